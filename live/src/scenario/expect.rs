//! A step that expects components, however the other side bundles them into messages.

use sigcodec::tcap::{ComponentKind, MessageKind};

pub(crate) use super::component::{is_result, name};
use super::node::{Node, Read, is_set};
use super::pattern::{Pattern, PatternReader};
use super::read::{MESSAGE_KINDS, StepReader};
use super::variables::Amount;

/// A call keeps a bit for each entry of its present step, and one for the type of message.
pub(crate) const MOST_ENTRIES: usize = 63;
pub(crate) const MESSAGE_BIT: u64 = 1 << MOST_ENTRIES;

#[derive(Debug)]
pub(crate) struct Expectation {
    pub line: usize,
    pub entries: Box<[Entry]>,
    /// The bits that must be seen before the step is done.
    pub required: u64,
    pub kind: Option<MessageKind>,
    /// For the step's first message: its dialogue portion, or the cause of its abort.
    pub details: Option<Pattern>,
    /// The other side's own wait.
    pub after: Amount,
    pub within: Option<Amount>,
    pub is_optional: bool,
    pub is_ordered: bool,
    pub is_exact: bool,
    /// Whether any message will do, with any components.
    pub takes_any: bool,
    /// Whether other components may come beside its own.
    pub takes_others: bool,
}

impl Expectation {
    /// The entries that have not come, each with its place.
    pub fn unseen(&self, seen: u64) -> impl Iterator<Item = (usize, &Entry)> {
        let entries = self.entries.iter().enumerate();
        entries.filter(move |(at, _)| seen >> at & 1 == 0)
    }

    pub fn requires(&self, entry: usize) -> bool {
        self.required >> entry & 1 == 1
    }
}

/// One expected component.
#[derive(Debug)]
pub(crate) struct Entry {
    pub name: Box<str>,
    pub kind: ComponentKind,
    /// With none, any code will do.
    pub codes: Box<[i64]>,
    /// The operation that it answers or is linked to. The inner none stands for no link.
    pub to: Option<Option<i64>>,
    pub parameter: Option<Pattern>,
    /// For the component's other keys, as JSON shows them.
    pub others: Option<Pattern>,
}

impl StepReader<'_, '_, '_> {
    pub(super) fn expectation(&mut self, node: Node<'_>) -> Read<Expectation> {
        #[rustfmt::skip]
        let [list, kind, after, within, optional, any_order, exact, others, dialogue, cause, cause_name] =
            node.record([
                "expect", "type", "after", "within", "optional", "anyOrder", "exact", "others",
                "dialogue", "pAbortCause", "pAbortCause_name",
            ])?;
        let (list, is_exact) = (list.unwrap_or(node), is_set(exact)?);
        let (after, within) = (self.seconds(after)?, self.seconds(within)?);
        let takes_any = list.text == "\"any\"";
        self.expects_any |= takes_any;
        let nodes = if takes_any {
            Vec::new()
        } else {
            list.entries()?
        };
        if nodes.len() > MOST_ENTRIES {
            return Err(list.mistake(format_args!(
                "a step expects at most {MOST_ENTRIES} components"
            )));
        }
        let kind = kind.map(|node| node.one_of(&MESSAGE_KINDS, MessageKind::name));
        let kind = kind.transpose()?;
        let needs_message = kind.is_some() || nodes.is_empty();
        let mut required = if needs_message { MESSAGE_BIT } else { 0 };
        let mut entries = Vec::with_capacity(nodes.len());
        for node in nodes {
            let (entry, is_optional) = self.entry(node, is_exact)?;
            required |= u64::from(!is_optional) << entries.len();
            entries.push(entry);
        }
        let details = [
            ("dialogue", dialogue),
            ("pAbortCause", cause),
            ("pAbortCause_name", cause_name),
        ];
        let variables = &mut *self.variables;
        Ok(Expectation {
            details: PatternReader { variables }.members(&details)?,
            line: self.lines.of(node),
            entries: entries.into(),
            required,
            kind,
            after: after.unwrap_or(Amount::ZERO),
            within,
            is_optional: is_set(optional)? || required == 0,
            is_ordered: !is_set(any_order)?,
            is_exact,
            takes_any,
            takes_others: takes_any || is_set(others)?,
        })
    }

    fn entry(&mut self, node: Node<'_>, is_exact: bool) -> Read<(Entry, bool)> {
        let stated = self.component(node)?;
        if stated.kind == ComponentKind::Invoke {
            self.expected
                .retain(|old| stated.codes.iter().all(|new| new.0 != old.0));
            self.expected.extend(&stated.codes);
        }
        self.tracks_invokes |= stated.to.is_some();
        let variables = &mut *self.variables;
        let mut reader = PatternReader { variables };
        let tree = |node| reader.tree(node, stated.schema(node)?, is_exact);
        let entry = Entry {
            parameter: stated.parameter.map(tree).transpose()?,
            others: reader.members(&stated.others)?,
            name: stated.name().into(),
            kind: stated.kind,
            codes: stated.codes.iter().map(|it| it.0).collect(),
            to: stated.to,
        };
        Ok((entry, is_set(stated.optional)?))
    }
}
