//! What a schema's rules and extension markers allow a codec to lose or to change.

use serde_json::Value;
use sigcodec::schema::{Demand, Kind, Member, Rule, State, Test};
use sigcodec::{Field, hex};

/// A receiver passes over what follows the extension marker, if it does not know it.
pub const EXTENSIONS: &str = "TS 29.002 §17.1.4, TS 29.078 §4.1.4.2.3";

/// Why a difference is advice, and no failure.
#[derive(Clone, Debug, PartialEq)]
pub struct Allowance {
    pub reason: &'static str,
    pub clause: Option<String>,
}

impl Allowance {
    pub fn by(rule: &Rule, reason: &'static str) -> Self {
        let clause = Some(rule.clause().into());
        Self { reason, clause }
    }
}

/// Why a codec may have lost or changed a value.
pub enum Excuse {
    /// A rule of the standard lets a receiver discard it.
    Allowed(Allowance),
    /// It stands after an extension marker. That fails a run, until the baseline has it.
    LaterRelease,
}

/// Whether the tree breaks a rule on members that has exceptions. `lint` lets such a tree pass.
pub fn is_unusual(member: Member<'_>, tree: &Value) -> bool {
    let is_broken = |rule: &Rule| match rule.demand() {
        Demand::Members { when, then, .. } if !rule.is_binding() => {
            when.iter().all(|when| holds(when, member, tree)) && !holds(then, member, tree)
        }
        _ => false,
    };
    let within = |child: Member<'_>| {
        tree.get(child.name())
            .is_some_and(|own| is_unusual(child, own))
    };
    match member.entry().zip(tree.as_array()) {
        Some((entry, all)) => all.iter().any(|one| is_unusual(entry, one)),
        None => member.rules().iter().any(is_broken) || member.members().any(within),
    }
}

/// `tree` is a raw value of `owner`.
fn holds(test: &Test, owner: Member<'_>, tree: &Value) -> bool {
    test.holds(|path| {
        let (mut member, mut value) = (owner, tree);
        for name in path.split('.') {
            member = member.members().find(|one| one.name() == name)?;
            value = value.get(name)?;
        }
        Some(match (member.kind(), value) {
            (_, Value::Array(entries)) => vec![entries.len() as i64],
            (Kind::OctetString, Value::String(text)) => {
                hex::decode(text).ok()?.into_iter().map(i64::from).collect()
            }
            _ => Vec::from_iter(value.as_i64()),
        })
    })
}

pub fn has_an_added_value(field: Field<'_>) -> bool {
    let is_added = |number| field.member().added_values().contains(&number);
    field.integer().is_some_and(is_added) || field.children().any(has_an_added_value)
}

/// Why a codec may have dropped `child` from `tree`, which is a value of `parent`.
pub fn to_lose(parent: Member<'_>, child: Member<'_>, tree: &Value) -> Option<Excuse> {
    let excuse =
        to_ignore(parent, child, tree).or_else(|| is_dispensable(child, &tree[child.name()]));
    excuse.or(child.is_addition().then_some(Excuse::LaterRelease))
}

/// Why a codec may have given `child` another value.
pub fn to_change(parent: Member<'_>, child: Member<'_>, tree: &Value) -> Option<Excuse> {
    let value = &tree[child.name()];
    if value.is_object() || value.is_array() {
        return None;
    }
    to_ignore(parent, child, tree).or_else(|| is_dispensable(child, value))
}

/// The excuse of a value of a later release, or of one in which each member has an excuse.
fn is_dispensable(member: Member<'_>, value: &Value) -> Option<Excuse> {
    if let Some(number) = value.as_i64() {
        return member
            .added_values()
            .contains(&number)
            .then_some(Excuse::LaterRelease);
    }
    let is_sent = |child: &Member<'_>| {
        let own = value.get(child.name());
        own.is_some() && own != child.default().as_ref()
    };
    let sent = member.members().filter(is_sent);
    let all: Option<Vec<_>> = sent.map(|child| to_lose(member, child, value)).collect();
    all?.into_iter()
        .max_by_key(|one| matches!(one, Excuse::LaterRelease))
}

/// The rule by which `child` is not sent here, or is discarded.
fn to_ignore(parent: Member<'_>, child: Member<'_>, tree: &Value) -> Option<Excuse> {
    let applies = |rule: &&Rule| match rule.demand() {
        Demand::Members { when, then, .. } => {
            matches!(then.state, State::Ignored | State::Absent)
                && then.path == child.name()
                && tree.get(child.name()).is_some()
                && when.iter().all(|when| holds(when, parent, tree))
        }
        _ => false,
    };
    let rule = parent.rules().iter().find(applies)?;
    Some(Excuse::Allowed(Allowance::by(
        rule,
        "a receiver may discard the member",
    )))
}
