//! What the rules need of one message, in a form that outlives its tree.

use std::time::Duration;

use sigcodec::tcap::{self, ComponentKind, MessageKind};
use sigcodec::{Family, Operation, Side, Variant};

use super::action::Action;
use super::checker::Sighting;
use super::numbers::{self, Number};
use super::record::Route;
use super::rule::Protocol;

#[derive(Debug)]
pub(super) struct Step<'c> {
    /// Its place in the record.
    pub place: usize,
    pub route: Route,
    /// It repeats an earlier message, and is a copy unless the dialogue calls for it again.
    pub is_repeat: bool,
    pub side: Side,
    pub frame: u64,
    pub time: Option<Duration>,
    /// None if the message cannot be read, or the network returned it.
    pub kind: Option<MessageKind>,
    pub variant: Option<&'c Variant>,
    pub is_guess: bool,
    pub has_dialogue: bool,
    pub context: Option<String>,
    pub refuses: bool,
    pub parts: Vec<Part<'c>>,
    /// The ids of its first and last invoke.
    pub ids: Option<[i8; 2]>,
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
    /// `decoded` is the message, if it can be read. The numbers in it are added to `numbers`.
    pub fn new(
        sighting: &Sighting<'_, 'c>,
        decoded: Option<tcap::Message<'_, 'c>>,
        numbers: &mut Vec<Number>,
    ) -> Self {
        let message = decoded.filter(|_| sighting.return_cause.is_none());
        let mut step = Self {
            place: 0,
            route: Route::default(),
            is_repeat: false,
            side: sighting.side,
            frame: sighting.frame,
            time: sighting.time,
            kind: message.map(|message| message.kind()),
            variant: decoded.and_then(|message| message.variant()),
            is_guess: sighting.is_guess && decoded.is_some_and(|it| it.components().len() > 0),
            has_dialogue: message.is_some_and(|message| message.has_dialogue()),
            context: message.and_then(|message| message.context()),
            refuses: message.is_some_and(|message| message.refuses_dialogue()),
            parts: Vec::new(),
            ids: None,
        };
        if let Some(message) = message {
            step.read(&message, numbers);
        }
        step
    }

    /// The time between two messages, in either order.
    pub fn distance(&self, other: &Self) -> Duration {
        (self.time.unwrap_or_default()).abs_diff(other.time.unwrap_or_default())
    }

    /// Whether it is surely the first message of its side.
    pub fn opens(&self) -> bool {
        self.kind == Some(MessageKind::Begin) || self.context.is_some()
    }

    fn read(&mut self, message: &tcap::Message<'_, 'c>, numbers: &mut Vec<Number>) {
        let controls_calls = matches!(self.protocol(), Protocol::Camel | Protocol::Inap);
        for pdu in message.map_dialogue() {
            numbers::gather(pdu.root(), numbers);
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
                numbers::gather(root, numbers);
            }
            if let Some(id) = component
                .invoke_id()
                .filter(|_| kind == ComponentKind::Invoke)
            {
                self.ids.get_or_insert([id as i8; 2])[1] = id as i8;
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
