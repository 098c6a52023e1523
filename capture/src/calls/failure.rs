//! What went wrong in a dialogue that may break no rule: errors, rejects, aborts and returns.

use std::fmt;

use serde_json::Value;
use sigcodec::Field;
use sigcodec::schema::Kind;
use sigcodec::tcap::{Component, ComponentKind, Message, MessageKind};

use super::dialogue::Named;

/// The ways in which a dialogue fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum FailureKind {
    /// An operation got an error.
    Error,
    /// A component was rejected.
    Reject,
    /// The dialogue was aborted or refused.
    Abort,
    /// The network returned a message.
    Return,
    /// A Begin, or an operation that has a result, got no answer.
    Unanswered,
}

impl FailureKind {
    /// The value of `kind` in JSON.
    pub fn name(self) -> &'static str {
        ["error", "reject", "abort", "return", "unanswered"][self as usize]
    }
}

/// What failed, in the standard's words. It displays as `error absentSubscriber (imsiDetach)`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Cause {
    /// How it failed.
    pub kind: FailureKind,
    /// The error, the problem, the cause of the abort or the return, or what got no answer.
    pub name: String,
    /// The cause that an error's parameter gives, or the number of a return cause.
    pub detail: Option<String>,
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.kind.name(), self.name)?;
        self.detail.iter().try_for_each(|it| write!(f, " ({it})"))
    }
}

impl Cause {
    /// The failure that a component reports, if it is an error or a reject.
    pub fn of_component(component: &Component<'_, '_>) -> Option<Self> {
        let (kind, name, detail) = match component.kind() {
            ComponentKind::ReturnError => {
                let name = Named(component.operation(), component.code()).to_string();
                let detail = component.parameter().and_then(|it| cause_in(it.root()));
                (FailureKind::Error, name, detail)
            }
            ComponentKind::Reject => {
                let json = format!("{component:?}").parse::<Value>().ok()?;
                (FailureKind::Reject, term(&json["problem"])?, None)
            }
            _ => return None,
        };
        Some(Self { kind, name, detail })
    }

    /// The failure that a message reports, if it aborts or refuses its dialogue.
    pub fn of_message(message: &Message<'_, '_>) -> Option<Self> {
        (message.kind() == MessageKind::Abort || message.refuses_dialogue()).then_some(())?;
        let json = message.to_value();
        let (portion, provider) = (&json["dialogue"], json.get("pAbortCause"));
        let named = json["pAbortCause_name"].as_str().map(str::to_owned);
        let name = (named.or(provider.map(|cause| format!("pAbortCause {cause}"))))
            .or_else(|| term(&portion["diagnostic"]).map(|why| format!("refused, {why}")))
            .unwrap_or_else(|| match portion["abortSource"].as_i64() {
                Some(1) => "by the provider".into(),
                _ => "by the user".into(),
            });
        let detail = message.map_dialogue().find_map(|pdu| cause_in(pdu.root()));
        let kind = FailureKind::Abort;
        Some(Self { kind, name, detail })
    }
}

/// The name of the one term of a choice, or else its key and its number.
fn term(choice: &Value) -> Option<String> {
    let (key, value) = choice.as_object()?.iter().next_back()?;
    Some(
        value
            .as_str()
            .map_or_else(|| format!("{key} {value}"), str::to_owned),
    )
}

/// The first code in an error's parameter. The standards put the cause or the diagnostic there.
fn cause_in(field: Field<'_>) -> Option<String> {
    let (member, number) = (field.member(), field.integer());
    let named = member
        .named_values()
        .find(|&(_, value)| Some(value) == number);
    match member.kind() {
        _ if field.is_default() || field.name().starts_with("extension") => None,
        _ if named.is_some() => named.map(|(name, _)| name.to_owned()),
        Kind::Integer | Kind::Enumerated => {
            Some(format!("{} {}", field.name(), number?).trim().into())
        }
        // A NULL is a cause only as the alternative of a choice.
        Kind::Choice => field.children().next().and_then(|chosen| {
            let is_null = chosen.member().kind() == Kind::Null;
            cause_in(chosen).or(is_null.then(|| chosen.name().to_owned()))
        }),
        Kind::Sequence => field.children().find_map(cause_in),
        _ => None,
    }
}
