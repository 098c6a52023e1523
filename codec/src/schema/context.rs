//! Application contexts, with their operations resolved to codes.

use std::collections::{BTreeSet, HashSet};
use std::sync::Arc;

use super::Module;
use crate::error::suggestion;
use crate::notation::SchemaError;
use crate::notation::protocol::{self, Identity};
use crate::notation::syntax::Name;

/// The most contexts of one file that may have operations, since each keeps its own lists.
const MAX_LISTING: usize = 1024;

/// One end of a dialogue.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Side {
    /// The end that sent the Begin.
    Initiator,
    /// The end that received it.
    Responder,
}

/// An application context, and the operations that may travel under it.
///
/// ```
/// let camel2 = sigcodec::Catalogue::builtin().variant("camel2")?;
/// let assist = camel2.context("0.4.0.0.1.0.51.1").unwrap();
/// let (play_announcement, connect) = (47, 20);
/// assert_eq!(assist.holds(play_announcement), Some(true));
/// assert_eq!(assist.holds(connect), Some(false));
/// assert_eq!(assist.may_invoke(sigcodec::Side::Initiator, play_announcement), Some(false));
/// # Ok::<(), sigcodec::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Context {
    name: Box<str>,
    dotted: Box<str>,
    /// The codes that the initiator invokes, and those that the responder does.
    invoked: [BTreeSet<i64>; 2],
    /// The codes that go here when no context is asked for, though an earlier context holds them.
    usual: BTreeSet<i64>,
    /// The codes that any context of the variant holds.
    placed: Arc<BTreeSet<i64>>,
}

impl Context {
    /// The name, such as `cap-v2-gsmSSF-to-gsmSCF`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The object identifier, such as `0.4.0.0.1.0.50.1`.
    pub fn dotted(&self) -> &str {
        &self.dotted
    }

    /// Whether the operation with this code belongs here. That is unknown if the context lists no
    /// operations, or if no context of the variant lists this one, as with most of a vendor's own.
    pub fn holds(&self, code: i64) -> Option<bool> {
        Some(self.may_invoke(Side::Initiator, code)? || self.may_invoke(Side::Responder, code)?)
    }

    /// Whether this end may invoke the operation here. That is unknown where [`holds`](Self::holds) is.
    pub fn may_invoke(&self, side: Side, code: i64) -> Option<bool> {
        (self.has_operations() && self.placed.contains(&code))
            .then(|| self.invoked[side as usize].contains(&code))
    }

    fn has_operations(&self) -> bool {
        self.invoked.iter().any(|codes| !codes.is_empty())
    }

    /// The context for an operation, or with no code the main one.
    pub(crate) fn usual(all: &[Self], code: Option<i64>) -> Option<&Self> {
        let first = |test: &dyn Fn(&Self) -> bool| all.iter().find(|context| test(context));
        code.and_then(|code| {
            first(&|context| context.usual.contains(&code))
                .or_else(|| first(&|context| context.holds(code) == Some(true)))
        })
        .or_else(|| first(&Self::has_operations))
        .or(all.first())
    }
}

/// The contexts that `module` states, and then those that it inherits.
pub(super) fn resolve(module: &Module) -> Result<Vec<Context>, SchemaError> {
    let stated = &module.definitions.protocol.contexts;
    let mut listing = stated
        .iter()
        .filter(|one| one.operations.is_some() || matches!(one.identity, Identity::From(_)));
    if let Some(excess) = listing.nth(MAX_LISTING) {
        let message =
            format!("a variant may give the operations of {MAX_LISTING} contexts at most");
        return Err(excess.name.place.error(message));
    }
    // The contexts of one standard do not serve its next phase.
    let inherits = stated.is_empty() || !module.is_builtin();
    let mut all = Vec::new();
    for context in stated {
        all.push(resolve_one(module, context, &all)?);
    }
    if let Some(parent) = module.parent.as_ref().filter(|_| inherits) {
        let own: HashSet<_> = stated.iter().map(|context| &context.name.text).collect();
        let inherited = parent.contexts()?.iter();
        all.extend(inherited.filter(|one| !own.contains(&one.name)).cloned());
    }
    let placed = all.iter().flat_map(|context| &context.invoked).flatten();
    let placed = Arc::new(placed.copied().collect());
    for context in &mut all {
        context.placed = Arc::clone(&placed);
    }
    Ok(all)
}

fn resolve_one(
    module: &Module,
    stated: &protocol::Context,
    earlier: &[Context],
) -> Result<Context, SchemaError> {
    let mut context = match &stated.identity {
        Identity::Dotted(dotted) => Context {
            name: stated.name.text.clone(),
            dotted: dotted.clone(),
            ..Context::default()
        },
        Identity::From(variant) => {
            named(module.other(variant)?.contexts()?.iter(), &stated.name)?.clone()
        }
    };
    let Some(operations) = stated.operations.as_ref().map(|lazy| lazy.get()) else {
        return Ok(context);
    };
    if let Some(name) = &operations.like {
        // The parent is asked only if it must be, since it may take a context from this variant.
        let is_own = earlier.iter().any(|other| other.name == name.text);
        let inherited = module
            .parent
            .as_ref()
            .filter(|_| !is_own)
            .map(|parent| parent.contexts());
        let known = earlier
            .iter()
            .chain(inherited.transpose()?.unwrap_or_default());
        for (own, other) in context.invoked.iter_mut().zip(&named(known, name)?.invoked) {
            own.extend(other);
        }
    }
    let lists = context.invoked.iter_mut().chain([&mut context.usual]);
    for (codes, names) in lists.zip(&operations.lists) {
        for name in names {
            codes.insert(module.code(name, false)?);
        }
    }
    Ok(context)
}

fn named<'a>(
    known: impl Iterator<Item = &'a Context> + Clone,
    name: &Name,
) -> Result<&'a Context, SchemaError> {
    let found = known.clone().find(|context| context.name == name.text);
    found.ok_or_else(|| {
        let nearest = suggestion(&name.text, known.map(Context::name));
        name.place
            .error(format!("there is no context `{}`{nearest}", name.text))
    })
}
