//! Guesses a variant from the subsystem numbers and from how well each candidate reads a message.

use std::cell::OnceCell;

use sigcodec::tcap::{Codec, Message, MessageKind};
use sigcodec::{Catalogue, Field, Variant};

pub struct Guesser<'c> {
    catalogue: &'c Catalogue,
    /// The likeliest first. A variant is parsed when first asked for, and most captures need no guess.
    candidates: OnceCell<Vec<&'c Variant>>,
    /// By subsystem number, the variant of the last context that was sent to or from it.
    seen: Box<[Option<&'c Variant>; 256]>,
    order: Vec<&'c Variant>,
}

impl<'c> Guesser<'c> {
    pub fn new(catalogue: &'c Catalogue) -> Self {
        Self {
            catalogue,
            candidates: Default::default(),
            seen: Box::new([None; 256]),
            order: Vec::new(),
        }
    }

    fn candidates(&self) -> &[&'c Variant] {
        self.candidates
            .get_or_init(|| self.catalogue.likeliest().collect())
    }

    /// Whether the subsystem is known to be a user of TCAP.
    pub fn knows(&self, ssn: u8) -> bool {
        let mut all = self.candidates().iter();
        all.any(|variant| variant.subsystems().contains(&ssn))
    }

    /// Notes that a context named `variant` between these subsystems.
    pub fn learn(&mut self, subsystems: [Option<u8>; 2], variant: &'c Variant) {
        // 0 stands for an unknown subsystem (Q.713 §3.4.2.2).
        for ssn in subsystems.into_iter().flatten().filter(|&ssn| ssn != 0) {
            self.seen[usize::from(ssn)] = Some(variant);
        }
    }

    /// The first candidate that reads `payload` cleanly, or else the one that reads it best. The
    /// `earlier` guess for its dialogue is tried first.
    pub fn guess(
        &mut self,
        codec: &mut Codec<'c>,
        (head, payload): (&Message<'_, 'c>, &[u8]),
        subsystems: [Option<u8>; 2],
        earlier: Option<&'c Variant>,
    ) -> Option<&'c Variant> {
        self.list(head, subsystems, earlier);
        if self.order.len() < 2 {
            return self.order.first().copied();
        }
        let mut best = None;
        for &variant in &self.order {
            let whole = codec.decode_with(payload, |_| Some(variant));
            let misfit = match whole.map(|message| misfit(&message)) {
                Ok(misfit) => misfit,
                Err(_) => codec
                    .salvage(payload, |_| Some(variant))
                    .map_or([0; 3], |start| misfit(&start)),
            };
            if misfit == [0; 3] {
                return Some(variant);
            }
            if best.is_none_or(|(least, _)| misfit < least) {
                best = Some((misfit, variant));
            }
        }
        best.map(|(_, variant)| variant)
    }

    fn list(
        &mut self,
        head: &Message<'_, 'c>,
        subsystems: [Option<u8>; 2],
        earlier: Option<&'c Variant>,
    ) {
        let mut order = std::mem::take(&mut self.order);
        order.clear();
        let is_served = |variant: &&Variant| {
            let mut subsystems = subsystems.iter().flatten();
            subsystems.any(|ssn| variant.subsystems().contains(ssn))
        };
        order.extend(self.candidates().iter().copied().filter(is_served));
        // TS 29.002 §15.2.2: a MAP dialogue that opens without a context is of version 1.
        if head.kind() == MessageKind::Begin && !head.has_dialogue() {
            order.sort_by_key(|variant| !variant.opens_without_context());
        }
        if let Some(earlier) = earlier {
            order.retain(|variant| !std::ptr::eq(*variant, earlier));
            order.insert(0, earlier);
        }
        self.order = order;
        if self.order.is_empty() {
            let mut subsystems = subsystems.into_iter().flatten();
            self.order
                .extend(subsystems.find_map(|ssn| self.seen[usize::from(ssn)]));
        }
    }
}

/// The variants that share a subsystem with the `guessed` one, and read `payload` cleanly.
pub(super) fn better_readers<'c>(
    catalogue: &'c Catalogue,
    codec: &mut Codec<'c>,
    guessed: &Variant,
    payload: &[u8],
) -> impl Iterator<Item = &'c Variant> {
    catalogue.variants().filter(move |&other| {
        let is_rival = !std::ptr::eq(other, guessed)
            && other
                .subsystems()
                .iter()
                .any(|ssn| guessed.subsystems().contains(ssn));
        is_rival
            && codec
                .decode_with(payload, |_| Some(other))
                .is_ok_and(|message| fits(&message))
    })
}

pub(super) fn fits(message: &Message<'_, '_>) -> bool {
    misfit(message) == [0; 3]
}

/// Components that were not read, warnings and unknown elements: the gravest first.
fn misfit(message: &Message<'_, '_>) -> [usize; 3] {
    let unread = message.components().filter(|component| {
        let is_unknown = component.code().is_some() && component.operation().is_none();
        is_unknown || component.parameter_octets().is_some()
    });
    let trees = message
        .components()
        .filter_map(|component| component.parameter());
    let trees = trees.filter(|tree| tree.root().has_unknown());
    let unknown = trees.map(|tree| unknown_elements(tree.root())).sum();
    [unread.count(), message.warnings().len(), unknown]
}

fn unknown_elements(field: Field<'_>) -> usize {
    field.unknown().count() + field.children().map(unknown_elements).sum::<usize>()
}
