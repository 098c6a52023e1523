//! What the rules need of one message, in a form that outlives its tree.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::time::Duration;

use sigcodec::tcap::{self, ComponentKind, MessageKind};
use sigcodec::{Family, Operation, Side, Variant};

use super::action::Action;
use super::checker::Sighting;
use super::dialogue::Node;
use super::numbers::{self, Number};
use super::rule::Protocol;
use crate::Party;

#[derive(Debug)]
pub(super) struct Step<'c> {
    pub dialogue: u64,
    pub side: Side,
    pub frame: u64,
    pub time: Option<Duration>,
    /// None if the message cannot be read, or the network returned it.
    pub kind: Option<MessageKind>,
    /// Of the octets, to know a copy on a second link.
    pub digest: u64,
    pub label: [Option<u32>; 2],
    pub variant: Option<&'c Variant>,
    pub is_guess: bool,
    pub has_dialogue: bool,
    pub context: Option<String>,
    pub refuses: bool,
    pub parts: Vec<Part<'c>>,
    pub numbers: Vec<Number>,
    /// The initiator and the responder, if this is the first message of its dialogue.
    pub nodes: Option<[Node; 2]>,
    /// The message, if it is wanted for a ladder.
    pub octets: Option<Box<[u8]>>,
    pub is_returned: bool,
}

/// A component.
#[derive(Debug)]
pub(super) struct Part<'c> {
    pub kind: ComponentKind,
    /// None if the component cannot be read, or is a reject of something else than an invoke.
    pub id: Option<i64>,
    pub linked_id: Option<i64>,
    pub code: Option<i64>,
    pub has_parameter: bool,
    pub operation: Option<&'c Operation>,
    pub action: Action,
}

impl<'c> Step<'c> {
    /// `decoded` is the message, if it can be read.
    pub fn new(
        sighting: &Sighting<'_, 'c>,
        decoded: Option<tcap::Message<'_, 'c>>,
        is_first: bool,
        keeps_octets: bool,
    ) -> Self {
        let (carrier, is_returned) = (sighting.carrier, sighting.return_cause.is_some());
        let message = decoded.filter(|_| !is_returned);
        let mut step = Self {
            dialogue: sighting.dialogue,
            side: sighting.side,
            frame: sighting.frame,
            time: sighting.time,
            kind: message.map(|message| message.kind()),
            digest: BuildHasherDefault::<DefaultHasher>::new().hash_one(sighting.octets),
            label: carrier.map_or([None; 2], |carrier| [carrier.opc, carrier.dpc]),
            variant: decoded.and_then(|message| message.variant()),
            is_guess: sighting.is_guess && decoded.is_some_and(|it| it.components().len() > 0),
            has_dialogue: message.is_some_and(|message| message.has_dialogue()),
            context: message.and_then(|message| message.context()),
            refuses: message.is_some_and(|message| message.refuses_dialogue()),
            parts: Vec::new(),
            numbers: Vec::new(),
            nodes: carrier.filter(|_| is_first).map(|carrier| {
                let mut nodes = Party::both(carrier).map(Node::new);
                nodes.rotate_left(index(sighting.side));
                nodes
            }),
            octets: keeps_octets.then(|| sighting.octets.into()),
            is_returned,
        };
        if let Some(message) = message {
            step.read(&message);
        }
        step
    }

    fn read(&mut self, message: &tcap::Message<'_, 'c>) {
        let controls_calls = matches!(self.protocol(), Protocol::Camel | Protocol::Inap);
        for pdu in message.map_dialogue() {
            numbers::gather(pdu.root(), &mut self.numbers);
        }
        self.parts.reserve_exact(message.components().len());
        for component in message.components() {
            let (kind, operation) = (component.kind(), component.operation());
            let tree = component.parameter();
            let root = tree.as_ref().map(|tree| tree.root());
            let action = match operation {
                _ if kind != ComponentKind::Invoke || !controls_calls => Action::Neutral,
                Some(operation) => Action::of(operation.name(), root),
                None => Action::Other,
            };
            let has_no_numbers = matches!(
                action,
                Action::Arm(_) | Action::Grant(_) | Action::Charged(_)
            );
            if let Some(root) = root.filter(|_| !has_no_numbers) {
                numbers::gather(root, &mut self.numbers);
            }
            let names_invoke = component
                .problem()
                .is_none_or(|(key, _)| key == "invokeProblem");
            self.parts.push(Part {
                kind,
                id: component.invoke_id().filter(|_| names_invoke),
                linked_id: component.linked_id(),
                code: component.code(),
                has_parameter: root.is_some() || component.parameter_octets().is_some(),
                operation,
                action,
            });
        }
    }

    pub fn protocol(&self) -> Protocol {
        match self.variant.and_then(Variant::family) {
            Some(Family::Camel) => Protocol::Camel,
            Some(Family::Inap) => Protocol::Inap,
            Some(Family::Map) => Protocol::Map,
            _ => Protocol::Tcap,
        }
    }
}

impl Part<'_> {
    pub fn is_unreadable(&self) -> bool {
        self.id.is_none() && self.kind != ComponentKind::Reject
    }
}

/// The place of a side in a pair: the initiator comes first.
pub(super) fn index(side: Side) -> usize {
    usize::from(side != Side::Initiator)
}

pub(super) fn opposite(side: Side) -> Side {
    [Side::Responder, Side::Initiator][index(side)]
}
