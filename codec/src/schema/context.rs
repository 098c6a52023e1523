//! Application contexts, with their operations resolved to codes.

use std::collections::BTreeSet;
use std::sync::Arc;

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
    pub(crate) name: Box<str>,
    pub(crate) dotted: Box<str>,
    /// The codes that the initiator invokes, and those that the responder does.
    pub(crate) invoked: [BTreeSet<i64>; 2],
    /// The codes that go here when no context is asked for, though an earlier context holds them.
    pub(crate) usual: BTreeSet<i64>,
    /// The codes that any context of the variant holds.
    pub(crate) placed: Arc<BTreeSet<i64>>,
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
        let may = self.invoked[side as usize].contains(&code);
        (may || self.has_operations() && self.placed.contains(&code)).then_some(may)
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
