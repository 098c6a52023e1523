//! A model that generates whole calls, and writes many of them as one capture.
//!
//! The checker is [`sigcodec_capture::calls`]. The model shares nothing with it. It keeps the true
//! state of a switch and makes the moves that the state allows, where the checker works the state
//! out from messages.

mod faults;
mod legs;
mod machine;
mod map;
mod service;
mod switch;
#[cfg(test)]
mod tests;
mod vendor;
mod wire;

use std::collections::{BTreeMap, VecDeque};
use std::io::Write;
use std::time::Duration;

use serde_json::{Value, json};
use sigcodec::{Catalogue, Operation, Variant, hex};
use sigcodec_capture::{End, WriteError, Writer};

use crate::dice::Stream;
use faults::Fault;
use machine::{Machine, Party, Sent};
use wire::Dialect;

/// Those that the model plays unless it is given a variant.
const USUAL: [&str; 5] = ["camel2", "camel3", "camel4", "cs1", "camel1"];
/// 2025-01-15 12:00 UTC, in milliseconds.
const START: u64 = 1_736_942_400_000;
/// Enough to find a place for the rarest fault, if the variant can have it at all.
const ATTEMPTS: usize = 4000;
const MAP_SUBSYSTEM: u8 = 7;
const SERVICE: &str = "447700900002";
const SWITCHES: [&str; 3] = ["447700900011", "447700900012", "447700900013"];

/// Generated calls that overlap in time. This is
/// `sigcodec generate CALL`.
///
/// ```
/// use sigcodec::{Catalogue, Options};
/// use sigcodec_capture::{Item, Trace, calls::Calls};
/// use sigcodec_conformance::calls::Traffic;
///
/// let (mut capture, mut broken) = (Vec::new(), Vec::new());
/// let traffic = Traffic::new(Catalogue::builtin()).seed(7).invalid();
/// traffic.write(10, &mut capture, |call| {
///     broken.extend(call.finding);
///     Ok::<_, sigcodec_capture::WriteError>(())
/// })?;
///
/// let mut trace = Trace::new(Catalogue::builtin(), Options::new());
/// trace.add("generated", &capture[..]);
/// for item in Calls::new(trace) {
///     let Item::Read(call) = item else { panic!() };
///     let found = (call.findings[0].rule, call.findings[0].frame);
///     assert_eq!(found, broken[call.number as usize - 1]);
/// }
/// # Ok::<(), sigcodec_capture::WriteError>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Traffic<'c> {
    dialects: Vec<Dialect<'c>>,
    seed: u64,
    is_invalid: bool,
}

/// What happened in a generated call, which is what a probe or a billing system should find.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Call<'c> {
    /// Its place among the calls, from 1, which is its dialogue's number in a trace.
    pub number: u64,
    /// Its variant, unless a fault made it a dialogue of MAP.
    pub variant: Option<&'c Variant>,
    /// The calling party's number, unless it is a dialogue of MAP.
    pub calling: Option<String>,
    /// In a MAP variant, the operation that opens it.
    pub operation: Option<&'c Operation>,
    /// The error that answers that operation.
    pub error: Option<&'c Operation>,
    /// The MSISDN or the IMSI that the operation is about.
    pub subscriber: Option<String>,
    /// The frame of each message.
    pub frames: Vec<u64>,
    /// The octets of each TCAP message.
    pub messages: Vec<Vec<u8>>,
    /// `ended`, `aborted`, `rejected` or `open`.
    pub outcome: &'static str,
    /// The Q.850 cause of ReleaseCall, or else the last one that the switch reported.
    pub cause: Option<u8>,
    /// In CAMEL, the true time from each answer to its last charging report.
    pub charged: Option<Duration>,
    /// The rule that it breaks, and the frame that does.
    pub finding: Option<(&'static str, u64)>,
}

impl Call<'_> {
    /// The line that `sigcodec generate CALL` prints.
    pub fn to_value(&self) -> Value {
        let mut line = json!({
            "dialogue": self.number,
            "variant": self.variant.map(Variant::name),
            "calling": self.calling,
            "frames": self.frames,
            "outcome": self.outcome,
            "cause": self.cause,
            "chargedSeconds": self.charged.map(|time| time.as_millis() as f64 / 1e3),
        });
        if let Some(operation) = self.operation {
            line["operation"] = operation.name().into();
            line["error"] = self.error.map(Operation::name).into();
            line["subscriber"] = self.subscriber.clone().into();
        }
        if let Some((rule, frame)) = self.finding {
            line["finding"] = json!({"rule": rule, "frame": frame});
        }
        line["hex"] = self.messages.iter().map(|it| hex::encode(it)).collect();
        line
    }
}

/// A call whose messages have not all been written.
struct Pending<'c> {
    call: Call<'c>,
    count: usize,
    /// The rule, and the place of the message that breaks it.
    blame: Option<(&'static str, usize)>,
    /// Of the switch and of the service.
    subsystems: [u8; 2],
}

/// Writes the messages of several calls in the order of their times.
struct Mixer<'c, W> {
    writer: Writer<W>,
    frames: u64,
    calls: VecDeque<Pending<'c>>,
    /// By time, call and place in the call.
    queue: BTreeMap<(u64, u64, usize), Sent>,
}

impl<'c, W: Write> Mixer<'c, W> {
    pub fn new(output: W) -> Result<Self, WriteError> {
        Ok(Self {
            writer: Writer::new(output)?,
            frames: 0,
            calls: VecDeque::new(),
            queue: BTreeMap::new(),
        })
    }

    /// Takes the next call, which starts `start` milliseconds into the capture.
    pub fn add(
        &mut self,
        (number, start): (u64, u64),
        variant: &'c Variant,
        played: Machine<'_>,
        fault: Option<&Fault>,
    ) {
        let variant = Some(variant).filter(|_| !played.is_replaced);
        let subsystem = variant.and_then(|variant| variant.subsystems().first());
        let (subsystem, request) = (
            subsystem.copied().unwrap_or(MAP_SUBSYSTEM),
            played.request.as_ref(),
        );
        self.calls.push_back(Pending {
            call: Call {
                number,
                variant,
                calling: variant.filter(|_| request.is_none()).map(|_| played.caller),
                operation: request.and_then(|it| variant?.operation(it.code.into())),
                error: request.and_then(|it| variant?.error(it.error?.into())),
                subscriber: request.map(|it| it.subscriber.clone()),
                frames: Vec::new(),
                messages: Vec::new(),
                outcome: played.outcome,
                cause: played.release_cause.or(played.reported_cause),
                charged: played
                    .charged
                    .map(|tenths| Duration::from_millis(tenths * 100)),
                finding: None,
            },
            count: played.sent.len(),
            blame: fault.map(|fault| fault.rule).zip(played.blamed),
            subsystems: request.map_or([subsystem; 2], |it| it.subsystems),
        });
        let all = played.sent.into_iter().enumerate();
        self.queue
            .extend(all.map(|(at, sent)| ((start + sent.time, number, at), sent)));
    }

    /// Writes the messages before `time`, and gives the next call if it is complete.
    pub fn advance(&mut self, time: u64) -> Result<Option<Call<'c>>, WriteError> {
        while let Some(first) = self.queue.first_entry().filter(|it| it.key().0 < time) {
            let ((time, number, at), sent) = first.remove_entry();
            let place = (number - self.calls[0].call.number) as usize;
            let Pending {
                call,
                blame,
                subsystems,
                ..
            } = &mut self.calls[place];
            let switch = number as usize % SWITCHES.len();
            let mut ends = [
                (11 + switch as u32, SWITCHES[switch], subsystems[0]),
                (2, SERVICE, subsystems[1]),
            ]
            .map(|(point_code, title, ssn)| End {
                point_code,
                ssn,
                global_title: Some(title),
            });
            ends.rotate_left(usize::from(sent.from == Party::Service));
            let time = Duration::from_millis(START + time);
            self.writer.write(time, &ends[0], &ends[1], &sent.octets)?;
            self.frames += 1;
            if let Some((rule, _)) = blame.filter(|&(_, blamed)| blamed == at) {
                call.finding = Some((rule, self.frames));
            }
            call.frames.push(self.frames);
            call.messages.push(sent.octets);
        }
        let is_complete = self
            .calls
            .front()
            .is_some_and(|it| it.call.frames.len() == it.count);
        Ok(is_complete
            .then(|| self.calls.pop_front())
            .flatten()
            .map(|it| it.call))
    }
}

/// Plays a call that has `fault`, in any of the dialects that allows it.
fn play<'d>(
    dialects: &'d [Dialect<'d>],
    number: u64,
    fault: Option<&Fault>,
    random: &mut Stream,
) -> Option<(usize, Machine<'d>)> {
    (0..ATTEMPTS).find_map(|_| {
        // The last of the usual variants has little to show, and gets half a share.
        let at = random.below(2 * dialects.len() - 1) / 2;
        fault
            .is_none_or(|it| it.is_of_inap || dialects[at].is_camel)
            .then_some(())?;
        let ids = [number as u32 & 0x7fff_ffff, number as u32 | 1 << 31];
        let moves = [(); 32].map(|()| random.up_to(u64::MAX));
        Some((at, Machine::play(&dialects[at], ids, &moves, fault)?))
    })
}

impl<'c> Traffic<'c> {
    /// Sound calls of CAMEL phases 1 to 4 and of INAP CS1.
    pub fn new(catalogue: &'c Catalogue) -> Self {
        let variants = USUAL
            .into_iter()
            .filter_map(|name| catalogue.variant(name).ok());
        Self::of(variants.filter_map(Dialect::of).collect())
    }

    /// Sound calls of one variant, with a vendor's members if it is a vendor's. For MAP they are
    /// look-ups, short messages and USSD. `None` if the variant has the operations of neither.
    pub fn of_variant(variant: &'c Variant) -> Option<Self> {
        Some(Self::of(vec![Dialect::of(variant)?]))
    }

    fn of(dialects: Vec<Dialect<'c>>) -> Self {
        Self {
            dialects,
            seed: 1,
            is_invalid: false,
        }
    }

    /// The same seed gives the same calls. It is 1 unless set.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Breaks each call in one way. The calls take the [rules](Self::rules) in turn.
    pub fn invalid(mut self) -> Self {
        self.is_invalid = true;
        self
    }

    /// The names of the rules that calls of these variants can break.
    pub fn rules(&self) -> Vec<&'static str> {
        self.faults().iter().map(|fault| fault.rule).collect()
    }

    fn faults(&self) -> Vec<&'static Fault> {
        let is_possible = |fault: &&Fault| {
            let played = play(&self.dialects, 1, Some(fault), &mut Stream::new(0));
            played.is_some_and(|(_, call)| !call.is_replaced || self.dialects.len() > 1)
        };
        match self.dialects.iter().any(|it| it.is_map) {
            true => map::FAULTS.iter().filter(is_possible).collect(),
            false => faults::all().filter(is_possible).collect(),
        }
    }

    /// Writes the first `count` calls as a pcap file, in a fixed amount of memory. `each` gets them
    /// in order, once their frames are written. Its first error ends the writing.
    pub fn write<E: From<WriteError>>(
        &self,
        count: usize,
        output: impl Write,
        mut each: impl FnMut(Call<'c>) -> Result<(), E>,
    ) -> Result<(), E> {
        let (mut random, mut mixer) = (Stream::new(self.seed), Mixer::new(output)?);
        let faults = if self.is_invalid {
            self.faults()
        } else {
            Vec::new()
        };
        let mut faults = faults
            .iter()
            .copied()
            .cycle()
            .skip(random.below(faults.len()));
        let mut start = 0;
        for number in 1..=count as u64 {
            let (fault, (at, played)) = loop {
                let fault = faults.next();
                if let Some(played) = play(&self.dialects, number, fault, &mut random) {
                    break (fault, played);
                }
            };
            mixer.add((number, start), self.dialects[at].variant, played, fault);
            start += 1 + random.up_to(4000);
            while let Some(call) = mixer.advance(start)? {
                each(call)?;
            }
        }
        while let Some(call) = mixer.advance(u64::MAX)? {
            each(call)?;
        }
        mixer
            .writer
            .finish()
            .map(drop)
            .map_err(|error| WriteError::Io(error).into())
    }
}
