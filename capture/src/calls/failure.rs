//! What went wrong in a dialogue that may break no rule: errors, rejects, aborts and returns.

use std::fmt;

use serde_json::Value;
use sigcodec::schema::Kind;
use sigcodec::tcap::{Component, ComponentKind, Message, MessageKind};
use sigcodec::{Field, Side};

use super::checker::Sighting;
use super::dialogue::{Dialogue, Invoke, Named};
use super::step::opposite;
use crate::wire::sccp::return_cause_name;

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
        let lead = match self.kind {
            FailureKind::Return => "returned:",
            FailureKind::Unanswered => "no answer to",
            kind => kind.name(),
        };
        write!(f, "{lead} {}", self.name)?;
        self.detail.iter().try_for_each(|it| write!(f, " ({it})"))
    }
}

/// A failure of a [`Dialogue`]. It displays as its cause, after the operation that it befell.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Failure<'a, 'c> {
    /// What failed.
    pub cause: Cause,
    /// The frame that reports it, or that got no answer.
    pub frame: Option<u64>,
    /// The side that reported it, that could not be reached or that did not answer.
    pub peer: Side,
    /// The invoke that an error or a reject answers, or that got no answer.
    pub invoke: Option<&'a Invoke<'c>>,
}

impl fmt::Display for Failure<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let befallen = self
            .invoke
            .filter(|_| self.cause.kind != FailureKind::Unanswered);
        befallen.map_or(Ok(()), |invoke| write!(f, "{invoke}: "))?;
        self.cause.fmt(f)
    }
}

/// A failure as a message reports it.
#[derive(Clone, Debug)]
pub(super) struct Reported {
    cause: Cause,
    invoke_id: Option<i64>,
    frame: u64,
    author: Side,
    return_cause: Option<u8>,
}

impl Reported {
    pub fn new((cause, invoke_id): (Cause, Option<i64>), sighting: &Sighting<'_, '_>) -> Self {
        Self {
            cause,
            invoke_id,
            frame: sighting.frame,
            author: sighting.side,
            return_cause: sighting.return_cause,
        }
    }

    /// Whether `later` says the same, as a message does on its way out of a transfer point.
    pub fn is_repeated_by(&self, later: &Self) -> bool {
        (&self.cause, self.invoke_id, self.author) == (&later.cause, later.invoke_id, later.author)
    }
}

impl<'c> Dialogue<'c> {
    /// Its errors, rejects, aborts and returned messages, and then what got no answer. After an abort
    /// or a return no answer can come, so that is no further failure.
    pub fn failures(&self) -> impl Iterator<Item = Failure<'_, 'c>> {
        let reported = self.reported.iter().map(|it| {
            let is_answered = |invoke: &&Invoke<'c>| {
                let is_here = invoke.answer.is_some_and(|answer| answer.frame == it.frame);
                is_here && Some(invoke.id) == it.invoke_id && invoke.side != it.author
            };
            Failure {
                cause: it.cause.clone(),
                frame: Some(it.frame),
                peer: it.return_cause.map_or(it.author, |_| opposite(it.author)),
                invoke: self.operations.iter().find(is_answered),
            }
        });
        let is_final =
            |it: &Reported| matches!(it.cause.kind, FailureKind::Abort | FailureKind::Return);
        let waits = !self.reported.iter().any(is_final);
        let open = self.operations.iter().filter(|it| it.is_unanswered());
        // An operation of class 4 needs no answer, and a Begin with nothing else gets none.
        let needs_answer = |it: &&Invoke<'c>| it.operation.and_then(|it| it.class()) != Some(4);
        let first = self.operations.iter().find(needs_answer);
        let is_silent = self.has_only_begin
            && open.clone().next().is_none()
            && (first.is_some() || self.operations.is_empty());
        let unanswered = open.map(Some).chain(is_silent.then_some(first));
        reported.chain(unanswered.filter(move |_| waits).map(|invoke| Failure {
            cause: Cause {
                kind: FailureKind::Unanswered,
                name: invoke.map_or("Begin".to_owned(), ToString::to_string),
                detail: None,
            },
            frame: invoke.map_or(self.frames.first().copied(), |it| it.frame),
            peer: invoke.map_or(Side::Responder, |it| opposite(it.side)),
            invoke,
        }))
    }

    /// Whether it has a finding or a [failure](Self::failures).
    pub fn has_failed(&self) -> bool {
        !self.findings.is_empty() || self.failures().next().is_some()
    }

    /// The cause with which the network first returned one of its messages (Q.713 §3.12).
    pub fn return_cause(&self) -> Option<u8> {
        self.reported.iter().find_map(|it| it.return_cause)
    }
}

impl Cause {
    pub(super) fn of_return(cause: u8) -> Self {
        Self {
            kind: FailureKind::Return,
            name: return_cause_name(cause)
                .unwrap_or("of no known cause")
                .to_owned(),
            detail: Some(format!("returnCause {cause}")),
        }
    }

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
