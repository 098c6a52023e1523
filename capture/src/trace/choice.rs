//! Picks the variant of each message: by its context, its dialogue, the options, or a guess.

use sigcodec::tcap::{Codec, Message};
use sigcodec::{Catalogue, ErrorKind, Options, Variant};

use super::clocks::Clock;
use super::dialogues::{Changes, Dialogues, Head, Membership};
use super::guess::Guesser;
use crate::Party;

/// The first octets of the five message types (Q.773 §4.2.1).
const MESSAGE_TAGS: [u8; 5] = [0x61, 0x62, 0x64, 0x65, 0x67];

#[derive(Clone, Copy, Debug, Default)]
pub struct Choice<'c> {
    pub variant: Option<&'c Variant>,
    pub is_guess: bool,
}

/// Where a message belongs.
#[derive(Clone, Copy, Debug, Default)]
pub struct Placing<'c> {
    pub choice: Choice<'c>,
    pub dialogue: Option<Membership>,
    pub changes: Changes,
    /// The faults of the layers before it, each of which may have cost a message.
    pub losses: u64,
}

pub struct Chooser<'c> {
    subsystems: Vec<(u8, &'c Variant)>,
    otherwise: Option<&'c Variant>,
    pub(super) dialogues: Dialogues<Choice<'c>>,
    /// That of the link of the next message, if the clocks of links are followed.
    pub(super) clock: Option<Clock>,
    guesser: Guesser<'c>,
    /// For trial readings, while the caller's codec is busy with the message.
    codec: Codec<'c>,
}

impl<'c> Chooser<'c> {
    pub fn new(catalogue: &'c Catalogue) -> Self {
        Self {
            subsystems: Vec::new(),
            otherwise: None,
            dialogues: Dialogues::new(),
            clock: None,
            guesser: Guesser::new(catalogue),
            codec: Codec::new(catalogue, Options::new().lenient(true)),
        }
    }

    /// Names the variant of one subsystem, or of all the others.
    pub fn set(&mut self, ssn: Option<u8>, variant: &'c Variant) {
        match ssn {
            Some(ssn) => self.subsystems.insert(0, (ssn, variant)),
            None => self.otherwise = Some(variant),
        }
    }

    /// The dialogue and the variant of a payload, or `None` if it is of another protocol than TCAP.
    pub fn place(
        &mut self,
        codec: &mut Codec<'c>,
        carrier: &crate::Message<'_>,
    ) -> Option<Placing<'c>> {
        let error = match codec.decode_head(carrier.payload, None) {
            Ok(head) => return Some(self.choose(&head, carrier)),
            Err(error) => error,
        };
        let mut placing = None;
        let start = codec.salvage(carrier.payload, |head| {
            placing = Some(self.choose(head, carrier));
            None
        });
        if start.is_some() || carrier.is_cut {
            return start.map(|_| placing.unwrap_or_default());
        }
        let ([_, addressee], tag) = (Party::both(carrier), carrier.payload.first());
        let is_tcap = tag.is_some_and(|tag| MESSAGE_TAGS.contains(tag))
            || error.kind() == ErrorKind::Unsupported
            || addressee
                .ssn
                .map_or(carrier.is_bare, |ssn| self.expects_tcap(ssn));
        is_tcap.then(Placing::default)
    }

    /// Whether whatever is sent to this subsystem should be TCAP.
    fn expects_tcap(&self, ssn: u8) -> bool {
        self.guesser.knows(ssn) || self.told_of(ssn).is_some()
    }

    fn told_of(&self, ssn: u8) -> Option<&'c Variant> {
        let found = self.subsystems.iter().find(|&&(named, _)| named == ssn);
        found.map(|&(_, told)| told)
    }

    /// Picks the variant for the components that follow `head`, and remembers it for the dialogue.
    fn choose(&mut self, head: &Message<'_, 'c>, carrier: &crate::Message<'_>) -> Placing<'c> {
        let parties @ [from, to] = Party::both(carrier);
        let mut own = Head::new(head, parties, carrier);
        if let Some(clock) = self.clock {
            (own.time, own.slack) = (own.time - clock.ahead, clock.error);
        }
        let placed = self.dialogues.place(&own);
        let choice = self.decide(head, carrier.payload, [to.ssn, from.ssn], placed.value);
        self.dialogues.keep(&placed, choice);
        Placing {
            choice,
            dialogue: Some(placed.membership),
            changes: placed.changes,
            losses: 0,
        }
    }

    fn decide(
        &mut self,
        head: &Message<'_, 'c>,
        payload: &[u8],
        subsystems: [Option<u8>; 2],
        earlier: Choice<'c>,
    ) -> Choice<'c> {
        let told = subsystems.iter().find_map(|&ssn| self.told_of(ssn?));
        let told = told.or(self.otherwise);
        // A context that no variant has still overrules the dialogue's earlier one.
        let is_replaced = || head.has_dialogue() && head.context().is_some();
        let known = match (head.variant(), earlier.variant) {
            (Some(of_context), _) => {
                self.guesser.learn(subsystems, of_context);
                Some(self.vendor_form(payload, told).unwrap_or(of_context))
            }
            (None, Some(variant)) if !earlier.is_guess && !is_replaced() => Some(variant),
            _ => told,
        };
        let variant = known.or_else(|| {
            let earlier = earlier.variant.filter(|_| earlier.is_guess);
            self.guesser
                .guess(&mut self.codec, (head, payload), subsystems, earlier)
        });
        Choice {
            variant,
            is_guess: known.is_none() && variant.is_some(),
        }
    }

    /// The codec lets a loaded variant serve the contexts of the one that it extends.
    fn vendor_form(&mut self, payload: &[u8], told: Option<&'c Variant>) -> Option<&'c Variant> {
        let told = told.filter(|told| told.is_loaded())?;
        let head = self.codec.decode_head(payload, Some(told));
        head.ok()?.variant()
    }
}
