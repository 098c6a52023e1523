//! What is told of one dialogue.

use std::fmt;
use std::time::Duration;

use sigcodec::{Operation, Side, Variant};

use super::action::Play;
use super::checker::Sighting;
use super::numbers::Number;
use crate::Party;
use crate::envelope::Envelope;

/// A TCAP dialogue from its first message to its last.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Dialogue<'c> {
    /// The number that its messages have in a [`Trace`](crate::Trace).
    pub number: u64,
    /// The frame of each message.
    pub frames: Vec<u64>,
    /// The time of the earliest message, since 1970.
    pub start: Option<Duration>,
    /// From the earliest message to the latest.
    pub duration: Option<Duration>,
    /// From the Begin to its first answer.
    pub answer_time: Option<Duration>,
    /// The variant of its operations.
    pub variant: Option<&'c Variant>,
    /// Whether that is a guess.
    pub is_guess: bool,
    /// The initiator and the responder. With no Begin, the first addressee counts as the initiator.
    pub nodes: [Node; 2],
    /// The numbers of the subscribers.
    pub numbers: Vec<Number>,
    /// The reference that the switch gave the call, as hex.
    pub call_reference: Option<String>,
    /// The digits of the address of the switch that serves the call.
    pub msc_address: Option<String>,
    /// The key that chose the service.
    pub service_key: Option<i64>,
    /// The operations, in order.
    pub operations: Vec<Invoke<'c>>,
    /// How it closed.
    pub outcome: Outcome,
    /// The Q.850 cause of ReleaseCall, or else the last one that the switch reported.
    pub cause: Option<u8>,
    /// The time in the charging reports of CAMEL, summed over connections and tariffs.
    pub charged: Option<Duration>,
    /// The time that ApplyCharging granted in CAMEL, summed over periods and legs.
    pub granted: Option<Duration>,
    /// When the switch first reported an answer, since 1970.
    pub answered_at: Option<Duration>,
    /// When the call was last released by ReleaseCall or reported as released, since 1970.
    pub released_at: Option<Duration>,
    /// Whether the capture may lack some of its messages, such as the report that closes its sum.
    pub is_partial: bool,
    /// The rules that it breaks.
    pub findings: Vec<Finding<'c>>,
    /// The rules that it seems to break, where a frame that the capture lacks could explain that.
    pub doubts: Vec<Finding<'c>>,
    /// How many frames, operations, numbers and findings the lists had no room for.
    pub omitted: u64,
    pub(crate) has_begin: bool,
    pub(super) has_only_begin: bool,
    /// Whether the message that would have its references has been seen.
    pub(super) has_references: bool,
    /// The IMSI in a result, as a look-up has.
    pub(super) returned_imsi: Option<String>,
    /// The failures that its messages report.
    pub(super) reported: Vec<super::failure::Reported>,
    /// Only if [ladders](super::Calls::ladders) were asked for.
    pub(super) messages: Vec<Kept<'c>>,
}

impl<'c> Dialogue<'c> {
    /// Its messages, if [ladders](super::Calls::ladders) were asked for.
    pub fn messages(&self) -> &[Kept<'c>] {
        &self.messages
    }

    /// Whether it names this number, in national or international form, or this IMSI.
    pub fn has_number(&self, digits: &str) -> bool {
        self.numbers.iter().any(|number| number.is(digits))
    }

    /// Whether its Begin got no answer.
    pub fn is_unanswered(&self) -> bool {
        self.has_only_begin
    }
}

/// How a dialogue closed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Outcome {
    /// With an End.
    Ended,
    /// With an Abort.
    Aborted,
    /// The responder refused the dialogue, or the End rejected a component.
    Rejected,
    /// With nothing that the capture shows. A prearranged end sends no message.
    #[default]
    Open,
}

impl Outcome {
    /// The value of `outcome` in JSON.
    pub fn name(self) -> &'static str {
        ["ended", "aborted", "rejected", "open"][self as usize]
    }
}

/// One end of a dialogue. It displays as its global title, or else as its point code.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Node {
    /// The digits of its global title.
    pub title: Option<String>,
    /// Its point code.
    pub point_code: Option<u32>,
    /// Its subsystem number.
    pub ssn: Option<u8>,
}

impl Node {
    pub(super) fn new(party: Party<'_>) -> Self {
        let text = |digits: crate::Digits<'_>| {
            let mut text = Vec::with_capacity(2 * digits.packed.len());
            digits.spell(&mut text);
            String::from_utf8(text).unwrap_or_default()
        };
        Self {
            title: party.title.map(text),
            point_code: party.point_code,
            ssn: party.ssn,
        }
    }
}

impl fmt::Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.title, self.point_code) {
            (Some(title), _) => f.write_str(title),
            (None, Some(point_code)) => write!(f, "point code {point_code}"),
            (None, None) => f.write_str("no address"),
        }
    }
}

/// An operation and what became of it. It displays as its name, or else as its code.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Invoke<'c> {
    /// The frame of the invoke, unless the capture holds only its answer.
    pub frame: Option<u64>,
    /// Who invoked it.
    pub side: Side,
    /// The invoke id.
    pub id: i64,
    /// The local operation code.
    pub code: Option<i64>,
    /// The operation that has the code in the dialogue's variant.
    pub operation: Option<&'c Operation>,
    /// Its result, error or reject.
    pub answer: Option<Answer<'c>>,
    pub(super) sent: super::check::Mark,
    pub(super) is_segmented: bool,
    pub(super) play: Option<Play>,
}

impl Invoke<'_> {
    /// Whether its class calls for a result, and no answer of any kind was seen.
    pub fn is_unanswered(&self) -> bool {
        let class = self.operation.and_then(Operation::class);
        self.answer.is_none() && matches!(class, Some(1 | 3))
    }
}

impl fmt::Display for Invoke<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Named(self.operation, self.code).fmt(f)
    }
}

/// An operation or error by its name, or else by its code.
pub(super) struct Named<'c>(pub Option<&'c Operation>, pub Option<i64>);

impl fmt::Display for Named<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self(Some(operation), _) => f.write_str(operation.name()),
            Self(None, Some(code)) => write!(f, "code {code}"),
            Self(None, None) => f.write_str("unknown"),
        }
    }
}

/// The component that closed an operation.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Answer<'c> {
    /// `ReturnResultLast`, `ReturnError` or `Reject`.
    pub kind: sigcodec::tcap::ComponentKind,
    /// Its frame.
    pub frame: u64,
    /// The time since the invoke.
    pub time: Option<Duration>,
    /// The error, if it is one that the variant has.
    pub error: Option<&'c Operation>,
}

/// A rule that a dialogue breaks. It displays as the rule, the message and the clause.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding<'c> {
    /// The name of the [`Rule`](super::Rule).
    pub rule: &'static str,
    /// The frame at fault.
    pub frame: u64,
    /// The operation at fault, if the fault lies in one.
    pub operation: Option<&'c Operation>,
    /// What happened, for people.
    pub message: String,
    /// Where the standard states the rule.
    pub clause: &'static str,
    /// Whether it is [known](super::Calls::known), and so fails no run.
    pub is_known: bool,
    /// When it was found.
    pub(super) time: Option<Duration>,
    /// No missing message could explain it.
    pub(super) is_certain: bool,
}

impl Finding<'_> {
    /// Its name in a baseline: `RULE/OPERATION`, or `RULE` alone. It does not depend on the frame.
    pub fn id(&self) -> String {
        match self.operation {
            Some(operation) => format!("{}/{}", self.rule, operation.name()),
            None => self.rule.to_owned(),
        }
    }
}

impl fmt::Display for Finding<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let known = if self.is_known { " (known)" } else { "" };
        write!(
            f,
            "{}{known}: {} ({})",
            self.rule, self.message, self.clause
        )
    }
}

/// A message that is kept for a ladder.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Kept<'c> {
    /// The frame that completed it.
    pub frame: u64,
    /// That frame's time since 1970.
    pub time: Option<Duration>,
    /// The side that wrote it.
    pub side: Side,
    /// The variant of its components.
    pub variant: Option<&'c Variant>,
    /// The TCAP message.
    pub octets: Box<[u8]>,
    /// `copy` if it had been seen before, and `returned` if the network returned it.
    pub remark: Option<&'static str>,
    /// Only if [frames](super::Calls::frames) were asked for.
    pub(super) envelope: Option<Box<Envelope>>,
}

impl<'c> Kept<'c> {
    pub(super) fn new(sighting: &Sighting<'_, 'c>, keeps_envelope: bool) -> Self {
        let carrier = sighting.carrier.filter(|_| keeps_envelope);
        Self {
            envelope: carrier.map(|it| Box::new(Envelope::of(it))),
            frame: sighting.frame,
            time: sighting.time,
            side: sighting.side,
            variant: sighting.variant,
            octets: sighting.octets.into(),
            remark: sighting.return_cause.map(|_| "returned"),
        }
    }
}
