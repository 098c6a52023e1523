//! Resolves the operations of a variant's application contexts to their codes.

use std::collections::HashSet;
use std::sync::Arc;

use super::Module;
use crate::error::suggestion;
use crate::notation::SchemaError;
use crate::notation::protocol::{self, Identity};
use crate::notation::syntax::Name;
use crate::schema::context::Context;

/// The most contexts of one file that may have operations, since each keeps its own lists.
const MAX_LISTING: usize = 1024;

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
