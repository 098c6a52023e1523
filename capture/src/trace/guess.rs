//! Guesses a variant from the subsystem numbers and from how well each candidate reads a message.

use std::cell::OnceCell;

use sigcodec::tcap::{Codec, Message, MessageKind};
use sigcodec::{Catalogue, Field, Variant};

/// The variants that share subsystem numbers.
struct Family {
    /// From TS 23.003 §8, and for INAP from common use.
    subsystems: &'static [u8],
    /// The likeliest first.
    variants: &'static [&'static str],
}

const FAMILIES: [Family; 3] = [
    Family {
        subsystems: &[146],
        variants: &["camel3", "camel2", "camel4"],
    },
    Family {
        subsystems: &[12, 106, 241],
        variants: &["cs1"],
    },
    Family {
        subsystems: &[5, 6, 7, 8, 9, 10, 145, 147, 148, 149, 150],
        variants: &["map3", MAP_VERSION_1],
    },
];
const MAP_VERSION_1: &str = "map2";

/// Whether the subsystem is known to be a user of TCAP.
pub fn knows(ssn: u8) -> bool {
    FAMILIES
        .iter()
        .any(|family| family.subsystems.contains(&ssn))
}

/// A variant to try, and the built-in one that it is or stands for.
type Candidate<'c> = (&'c Variant, &'static str);

pub struct Guesser<'c> {
    catalogue: &'c Catalogue,
    /// Of each family. A variant is parsed when first asked for, and most captures need no guess.
    candidates: [OnceCell<Vec<Candidate<'c>>>; 3],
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
            let Ok(message) = codec.decode_with(payload, |_| Some(variant)) else {
                return Some(variant);
            };
            let misfit = misfit(&message);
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
        // TS 29.002 §15.2.2: a MAP dialogue that opens without a context is of version 1.
        let is_version_1 = head.kind() == MessageKind::Begin && !head.has_dialogue();
        self.order.clear();
        self.order.extend(earlier);
        for (family, candidates) in FAMILIES.iter().zip(&self.candidates) {
            let mut subsystems = subsystems.iter().flatten();
            if !subsystems.any(|ssn| family.subsystems.contains(ssn)) {
                continue;
            }
            let all = candidates.get_or_init(|| family.candidates(self.catalogue));
            let first = all
                .iter()
                .filter(|(_, base)| is_version_1 && *base == MAP_VERSION_1);
            for &(variant, _) in first.chain(all) {
                if !self.order.iter().any(|known| std::ptr::eq(*known, variant)) {
                    self.order.push(variant);
                }
            }
        }
        if self.order.is_empty() {
            let mut subsystems = subsystems.into_iter().flatten();
            self.order
                .extend(subsystems.find_map(|ssn| self.seen[usize::from(ssn)]));
        }
    }
}

impl Family {
    /// A loaded variant comes before the built-in one that it extends, as it does for a context.
    fn candidates<'c>(&self, catalogue: &'c Catalogue) -> Vec<Candidate<'c>> {
        let mut all = Vec::new();
        for &name in self.variants {
            let start = all.len();
            let kin = catalogue
                .variants()
                .filter(|variant| variant.lineage().find(|name| is_builtin(name)) == Some(name));
            all.extend(kin.map(|variant| (variant, name)));
            all[start..].reverse();
        }
        all
    }
}

pub fn is_builtin(variant: &str) -> bool {
    Catalogue::builtin().variant(variant).is_ok()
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
    let unknown = trees.map(|tree| unknown_elements(tree.root())).sum();
    [unread.count(), message.warnings().len(), unknown]
}

fn unknown_elements(field: Field<'_>) -> usize {
    field.unknown().count() + field.children().map(unknown_elements).sum::<usize>()
}
