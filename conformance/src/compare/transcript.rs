//! A dialogue as the events that are compared: what each side said, however it was bundled.

use std::fmt;
use std::ops::Range;
use std::time::Duration;

use sigcodec::tcap::{self, Component, ComponentKind, Message, MessageKind};
use sigcodec::{Side, Variant};
use sigcodec_capture::calls::{Cause, Dialogue, Ladder};

use super::members::{Ignored, digest};

/// The name of the event of a dialogue portion.
pub(super) const PORTION: &str = "dialoguePortion";

/// A dialogue keeps at most this many messages.
const MOST_KEPT: usize = 2000;

/// Two traces of many calls are held at once, so this is far smaller than a [`Dialogue`].
pub(super) struct Transcript<'c> {
    pub number: u64,
    pub events: Box<[Event<'c>]>,
    /// Digests of the first message and of the first component, by which dialogues are paired.
    pub openings: [u64; 2],
    /// A digest of the subscribers' numbers.
    pub subscribers: u64,
    /// A digest of all the events.
    pub digest: u64,
    /// Whether the dialogue had more messages than were kept.
    pub is_cut: bool,
    start: Option<Duration>,
    messages: Box<[Sent<'c>]>,
    octets: Box<[u8]>,
    nodes: [String; 2],
}

struct Sent<'c> {
    frame: u64,
    /// The time since the start of the dialogue.
    offset: Option<Duration>,
    side: Side,
    variant: Option<&'c Variant>,
    octets: Range<u32>,
}

/// A component, a dialogue portion, or the way in which a message ends its dialogue.
#[derive(Clone, Copy)]
pub(super) struct Event<'c> {
    pub name: Name<'c>,
    pub side: Side,
    /// A digest of its contents.
    pub digest: u64,
    pub message: u32,
    pub component: Option<u32>,
}

/// It displays as an id has it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Name<'c> {
    word: &'c str,
    /// The code of an operation that the variant does not have.
    code: Option<i32>,
    /// It is the result, the error or the reject that answers the operation.
    is_answer: bool,
}

impl<'c> Name<'c> {
    pub fn of(word: &'c str) -> Self {
        let (code, is_answer) = (None, false);
        Self {
            word,
            code,
            is_answer,
        }
    }

    fn of_operation(component: &Component<'_, 'c>) -> Self {
        let code = component.code().and_then(|it| it.try_into().ok());
        let unknown = Self {
            code,
            ..Self::of("operation")
        };
        component
            .operation()
            .map_or(unknown, |it| Self::of(it.name()))
    }

    /// The first step of the paths of its members.
    pub fn word(self) -> &'c str {
        self.word
    }
}

impl fmt::Display for Name<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.word)?;
        self.code.map_or(Ok(()), |code| write!(f, "{code}"))?;
        f.write_str(if self.is_answer { "Result" } else { "" })
    }
}

/// What a component is beside its parameter, in words. It is nothing for a plain invoke.
pub(super) fn nature(component: &Component<'_, '_>) -> Option<String> {
    match component.kind() {
        ComponentKind::Invoke => component.linked_id().map(|_| "a linked invoke".into()),
        ComponentKind::ReturnResultLast => Some("a result".into()),
        ComponentKind::ReturnResultNotLast => Some("a segment of a result".into()),
        _ => Some(
            Cause::of_component(component)
                .map_or_else(|| format!("{component:?}"), |it| it.to_string()),
        ),
    }
}

/// What a message is beside its components, in words.
pub(super) fn standing(name: Name<'_>, message: &Message<'_, '_>) -> String {
    let words = match name.word {
        PORTION => message.context(),
        _ => Cause::of_message(message).map(|it| it.to_string()),
    };
    words.unwrap_or_else(|| format!("a plain {}", name.word))
}

impl<'c> Transcript<'c> {
    pub fn new(dialogue: &Dialogue<'c>, codec: &mut tcap::Codec<'c>, ignored: &Ignored) -> Self {
        let kept = dialogue
            .messages()
            .iter()
            .filter(|it| it.remark != Some("copy"));
        let mut octets = Vec::with_capacity(kept.clone().map(|it| it.octets.len()).sum());
        let mut messages = Vec::with_capacity(dialogue.messages().len());
        let mut listing = Listing {
            ignored,
            events: Vec::with_capacity(24),
            invokes: Vec::new(),
        };
        for (kept, at) in kept.zip(0..) {
            let start = octets.len() as u32;
            octets.extend_from_slice(&kept.octets);
            let times = kept.time.zip(dialogue.start);
            messages.push(Sent {
                frame: kept.frame,
                offset: times.map(|(time, start)| time.saturating_sub(start)),
                side: kept.side,
                variant: kept.variant,
                octets: start..octets.len() as u32,
            });
            let event = Event {
                name: Name::of(kept.remark.unwrap_or("unreadable")),
                side: kept.side,
                digest: 0,
                message: at,
                component: None,
            };
            match codec.decode_with(&kept.octets, |_| kept.variant) {
                Ok(message) if kept.remark.is_none() => listing.add(&message, event),
                _ => listing.events.push(event),
            }
        }
        let events = listing.events;
        let numbers = dialogue.numbers.iter().take(2);
        Self {
            number: dialogue.number,
            openings: openings(&events, reference(dialogue)),
            subscribers: numbers.fold(0, |sum, it| digest((sum, &it.digits))),
            digest: (events.iter()).fold(0, |sum, it| digest((sum, it.key(), it.digest))),
            is_cut: dialogue.omitted > 0 && dialogue.messages().len() >= MOST_KEPT,
            events: events.into(),
            start: dialogue.start,
            messages: messages.into(),
            octets: octets.into(),
            nodes: dialogue.nodes.each_ref().map(ToString::to_string),
        }
    }

    /// Decodes a message again.
    pub fn message<'a>(
        &'a self,
        at: u32,
        codec: &'a mut tcap::Codec<'c>,
    ) -> Option<Message<'a, 'c>> {
        let sent = self.messages.get(at as usize)?;
        let octets = &self.octets[sent.octets.start as usize..sent.octets.end as usize];
        codec.decode_with(octets, |_| sent.variant).ok()
    }

    pub fn offset(&self, event: &Event<'_>) -> Option<Duration> {
        self.messages[event.message as usize].offset
    }

    /// The first component, or else the first event.
    pub fn opening(&self) -> Option<&Event<'c>> {
        let mut events = self.events.iter();
        events
            .find(|it| it.component.is_some())
            .or(self.events.first())
    }

    /// The name of the opening, which is the place of the dialogue in a baseline.
    pub fn kind(&self) -> Name<'c> {
        self.opening().map_or(Name::of("empty"), |it| it.name)
    }

    /// Its ladder in the trace of `build`, with `mark` at the message of an event.
    pub fn ladder(
        &self,
        build: &str,
        mark: Option<(usize, &str)>,
        codec: &mut tcap::Codec<'c>,
    ) -> Ladder {
        let title = format!("The {build} trace, dialogue {}", self.number);
        let mut ladder = Ladder::between(title, self.nodes.clone());
        ladder.set_start(self.start);
        for (sent, at) in self.messages.iter().zip(0..) {
            match self.message(at, codec) {
                Some(message) => ladder.message(sent.offset, sent.side, &message),
                None => ladder.missing(sent.side, "the message cannot be read"),
            }
            ladder.set_frame(sent.frame);
            if let Some((_, text)) = mark.filter(|&(event, _)| self.events[event].message == at) {
                ladder.mark(text);
            }
        }
        ladder
    }
}

/// The subscriber whom a MAP dialogue names in its dialogue portion, and maybe nowhere else.
fn reference<'a>(dialogue: &'a Dialogue<'_>) -> Option<&'a str> {
    let first = dialogue.numbers.first().filter(|it| it.role == "reference");
    first.map(|it| &*it.digits)
}

/// A Begin with no component only asks for a context, so the first message that has one counts.
fn openings(events: &[Event<'_>], reference: Option<&str>) -> [u64; 2] {
    let mut components = events.iter().filter(|it| it.component.is_some()).peekable();
    let first = components.peek().map(|it| it.message);
    let bundled = components.take_while(|it| Some(it.message) == first);
    let fold = |sum: u64, event: &Event<'_>| digest((sum, event.key(), event.digest));
    let start = digest(reference);
    [
        bundled.clone().fold(start, fold),
        bundled.take(1).fold(start, fold),
    ]
}

impl Event<'_> {
    /// Two events with the same key are the same operation, whatever their contents.
    pub fn key(&self) -> u64 {
        digest((self.name, self.side == Side::Initiator))
    }
}

struct Listing<'a, 'c> {
    ignored: &'a Ignored,
    events: Vec<Event<'c>>,
    /// The side, the id and the name of each invoke so far.
    invokes: Vec<(Side, Option<i64>, Name<'c>)>,
}

impl<'c> Listing<'_, 'c> {
    /// `event` has the side and the place of the message.
    fn add(&mut self, message: &Message<'_, 'c>, event: Event<'c>) {
        let is_abort = message.kind() == MessageKind::Abort;
        if message.has_dialogue() && !is_abort && !self.ignored.names(&[PORTION]) {
            let name = Name::of(PORTION);
            let own = |sum, pdu: sigcodec::Tree<'_>| {
                digest((sum, self.ignored.digest_of(PORTION, pdu.root())))
            };
            let digest = message.map_dialogue().fold(digest(message.context()), own);
            self.events.push(Event {
                name,
                digest,
                ..event
            });
        }
        for (component, at) in message.components().zip(0..) {
            let name = self.name(&component, event.side);
            let digest = digest((
                nature(&component),
                self.ignored.digest(name.word, &component),
            ));
            self.events.push(Event {
                name,
                digest,
                component: Some(at),
                ..event
            });
        }
        if is_abort || message.kind() == MessageKind::End {
            // An End that became an Abort is one change.
            let (name, digest) = (Name::of("end"), digest(Cause::of_message(message)));
            self.events.push(Event {
                name,
                digest,
                ..event
            });
        }
    }

    /// An answer goes by the operation of its invoke, since its own code may be an error's or absent.
    fn name(&mut self, component: &Component<'_, 'c>, side: Side) -> Name<'c> {
        let (kind, id) = (component.kind(), component.invoke_id());
        if kind == ComponentKind::Invoke {
            let name = Name::of_operation(component);
            self.invokes.push((side, id, name));
            return name;
        }
        // An invoke id has 256 values, so an older invoke is no longer outstanding.
        let mut recent = self.invokes.iter().rev().take(512);
        let answered = recent.find(|it| it.0 != side && it.1 == id);
        answered.map_or(Name::of(kind.name()), |it| Name {
            is_answer: true,
            ..it.2
        })
    }
}
