//! Picks the variant of each message: by its context, its dialogue, the options, or a guess.

use sigcodec::tcap::{Codec, Message};
use sigcodec::{Catalogue, Options, Variant};

use super::dialogues::{Dialogue, Dialogues, Step};
use super::guess::{self, Guesser};
use super::party::Party;

#[derive(Clone, Copy, Debug, Default)]
pub struct Choice<'c> {
    pub variant: Option<&'c Variant>,
    pub is_guess: bool,
}

/// Where a message belongs.
#[derive(Clone, Copy, Debug, Default)]
pub struct Placing<'c> {
    pub choice: Choice<'c>,
    pub dialogue: Option<Dialogue>,
}

/// A variant that an option names.
#[derive(Clone, Copy)]
struct Told<'c> {
    variant: &'c Variant,
    is_loaded: bool,
}

pub struct Chooser<'c> {
    subsystems: Vec<(u8, Told<'c>)>,
    otherwise: Option<Told<'c>>,
    dialogues: Dialogues<Choice<'c>>,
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
            guesser: Guesser::new(catalogue),
            codec: Codec::new(catalogue, Options::new().lenient(true)),
        }
    }

    /// Names the variant of one subsystem, or of all the others.
    pub fn set(&mut self, ssn: Option<u8>, variant: &'c Variant) {
        let is_loaded = !guess::is_builtin(variant.name());
        let told = Told { variant, is_loaded };
        match ssn {
            Some(ssn) => self.subsystems.insert(0, (ssn, told)),
            None => self.otherwise = Some(told),
        }
    }

    /// Whether whatever is sent to this subsystem should be TCAP.
    pub fn expects_tcap(&self, ssn: u8) -> bool {
        guess::knows(ssn) || self.told_of(ssn).is_some()
    }

    fn told_of(&self, ssn: u8) -> Option<Told<'c>> {
        let found = self.subsystems.iter().find(|&&(named, _)| named == ssn);
        found.map(|&(_, told)| told)
    }

    /// Picks the variant for the components that follow `head`, and remembers it for the dialogue.
    pub fn choose(&mut self, head: &Message<'_, 'c>, carrier: &crate::Message<'_>) -> Placing<'c> {
        let parties @ [from, to] = Party::both(carrier);
        let step = Step::new(head, parties, carrier);
        let recalled = self.dialogues.recall(&step);
        let earlier = recalled.value.unwrap_or_default();
        let choice = self.decide(head, carrier.payload, [to.ssn, from.ssn], earlier);
        self.dialogues.record(&step, recalled, choice);
        let dialogue = Some(recalled.dialogue);
        Placing { choice, dialogue }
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
            _ => told.map(|told| told.variant),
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
    fn vendor_form(&mut self, payload: &[u8], told: Option<Told<'c>>) -> Option<&'c Variant> {
        let told = told.filter(|told| told.is_loaded)?;
        self.codec
            .decode_head(payload, Some(told.variant))
            .ok()?
            .variant()
    }
}
