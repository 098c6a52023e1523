//! Mutates BER messages for fuzzing. The mutator picks an element, and changes it or splices in another.

mod change;
pub(crate) mod dictionary;
mod edges;
pub(crate) mod hazard;
pub(crate) mod quirk;
pub(crate) mod respell;
mod sample;
pub(crate) mod shrink;

use std::fmt;
use std::sync::{Arc, OnceLock};

use sigcodec::schema::{Kind, Member};
use sigcodec::{Catalogue, Schema, Variant};

use crate::Generator;
use crate::ber::{Layout, Span};
use crate::dice::Stream;
use change::{Blind, Change};
pub use dictionary::Dictionary;
use sample::{Role, sample};

/// A larger message is slow to decode, so it mostly gives way to a small one.
const LARGE: usize = 1024;
/// How many TCAP messages are kept to splice from.
const DONORS: usize = 4096;

/// Changes one place in a BER message in a way that breaks decoders, and mends the lengths around it.
///
/// It nests and repeats elements up to and past the usual limits, puts lengths, tags, integers and
/// arcs at the edge of each width, splits strings into segments, makes long values, and splices in
/// members from the schema. It needs no seeds: given no message, it makes one.
///
/// ```
/// use sigcodec::Catalogue;
/// use sigcodec_conformance::fuzz::Mutator;
///
/// let schema = Catalogue::builtin().argument("InitialDP", Some("camel2"))?;
/// let (mutator, mut message) = (Mutator::new(schema), Vec::new());
/// for seed in 0..1000 {
///     message = mutator.mutate(&message, 4096, seed);
///     let _ = schema.decode(&message);
/// }
/// # Ok::<(), sigcodec::Error>(())
/// ```
#[derive(Clone)]
pub struct Mutator<'a>(Donor<'a>);

/// Where new elements come from.
#[derive(Clone)]
enum Donor<'a> {
    Schema(&'a Schema),
    /// TCAP has no schema, so they are cut from generated messages, each made when first needed.
    Messages(Generator<'a>, Arc<[OnceLock<Vec<u8>>]>),
}

impl<'a> Mutator<'a> {
    /// For the messages of one schema. Making it costs nothing.
    pub fn new(schema: &'a Schema) -> Self {
        Self(Donor::Schema(schema))
    }

    /// For whole TCAP messages, like those of [`Generator::tcap`]. Make it once and keep it.
    pub fn tcap(catalogue: &'a Catalogue, variant: Option<&'a Variant>) -> Self {
        let donors = (0..DONORS).map(|_| OnceLock::new()).collect();
        Self(Donor::Messages(Generator::tcap(catalogue, variant), donors))
    }

    /// A changed copy of `message`, which may be any octets. The copy has at most `most` octets,
    /// and the same arguments give the same copy.
    pub fn mutate(&self, message: &[u8], most: usize, seed: u64) -> Vec<u8> {
        self.mutate_with(message, most, seed, None)
    }

    /// Changes the first `size` octets of `buffer`, and gives their new count. The arguments are
    /// those of `libfuzzer_sys::fuzz_mutator!`; the [module](crate::fuzz) has an example.
    pub fn mutate_in_place(&self, buffer: &mut [u8], size: usize, most: usize, seed: u32) -> usize {
        let message = &buffer[..size.min(buffer.len())];
        let changed = self.mutate(message, most.min(buffer.len()), seed.into());
        buffer[..changed.len()].copy_from_slice(&changed);
        changed.len()
    }

    /// Leaves some changes of contents to `blind`. This serves our own fuzz targets.
    #[doc(hidden)]
    pub fn mutate_with(
        &self,
        message: &[u8],
        most: usize,
        seed: u64,
        blind: Option<Blind<'_>>,
    ) -> Vec<u8> {
        let stream = &mut Stream::new(seed).fork(message.len() as u64);
        let odds_of_fresh = if message.len() > LARGE { 60 } else { 1 };
        let is_kept = stream.below(64) >= odds_of_fresh;
        let layout = Layout::of(if is_kept { message } else { &[] });
        let mut changed = match layout.spans.len() {
            0 => self.fresh(stream),
            count => {
                let index = stream.below(count);
                self.change(&layout, index, most, stream, blind)
            }
        };
        changed.truncate(most);
        changed
    }

    fn fresh(&self, stream: &mut Stream) -> Vec<u8> {
        match &self.0 {
            Donor::Schema(schema) => sample(schema.root(), stream),
            Donor::Messages(generator, donors) => {
                let seed = stream.below(donors.len());
                let case = || generator.cases(seed as u64).next();
                let made = || case().map_or(Vec::new(), |case| case.octets().to_vec());
                donors[seed].get_or_init(made).clone()
            }
        }
    }

    fn change(
        &self,
        layout: &Layout<'_>,
        index: usize,
        most: usize,
        stream: &mut Stream,
        blind: Option<Blind<'_>>,
    ) -> Vec<u8> {
        let span = &layout.spans[index];
        let role = match self.0 {
            Donor::Schema(schema) => Role::of(schema.root(), layout, index),
            Donor::Messages(..) => None,
        };
        let member = role.filter(|role| role.is_own()).map(|role| role.member);
        let spliced = match (stream.below(16), &self.0) {
            (0, _) => swapped(layout, span, stream),
            (1..4, Donor::Messages(..)) => crossed(layout, span, &self.fresh(stream), stream),
            (1, _) => role.map(|role| layout.replacing(span, &role.sample(stream))),
            (2..8, _) => member.and_then(|member| with_member(layout, index, member, stream)),
            _ => None,
        };
        spliced.unwrap_or_else(|| {
            // The lengths around the element may need more octets too.
            const FOR_LENGTHS: usize = 32;
            let mut change = Change {
                stream,
                header: span.header,
                whole: layout.whole(span),
                contents: layout.contents(span),
                member,
                room: most.saturating_sub(layout.message.len() + FOR_LENGTHS),
                blind,
            };
            layout.replacing(span, &change.any())
        })
    }
}

impl fmt::Debug for Mutator<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let source: &dyn fmt::Debug = match &self.0 {
            Donor::Schema(schema) => schema,
            Donor::Messages(generator, _) => generator,
        };
        f.debug_tuple("Mutator").field(source).finish()
    }
}

/// The message with an element and a later sibling in each other's places.
fn swapped(layout: &Layout<'_>, span: &Span, stream: &mut Stream) -> Option<Vec<u8>> {
    let siblings = layout.children(span.parent?);
    let mut later = siblings.filter(|other| other.whole.start > span.whole.start);
    let other = later.nth(stream.one_of(&[0, 0, 1, 2]))?;
    let between = &layout.message[span.whole.end..other.whole.start];
    let octets = [layout.whole(other), between, layout.whole(span)].concat();
    Some(layout.splicing(span.parent, span.whole.start..other.whole.end, &octets))
}

/// The message with one more member or entry in the element at `index`, where its type has it.
fn with_member(
    layout: &Layout<'_>,
    index: usize,
    parent: Member<'_>,
    stream: &mut Stream,
) -> Option<Vec<u8>> {
    let end = layout.spans[index].contents.end;
    let (member, place) = match parent.kind() {
        Kind::Sequence => {
            let mut onward = parent.members().skip(stream.below(parent.members().len()));
            let member = onward.next()?;
            let place = layout.children(index).find_map(|child| {
                let is_later = || onward.clone().any(|later| child.header.starts(later));
                match child.header.starts(member) {
                    true => Some(child.whole.clone()),
                    false => is_later().then_some(child.whole.start..child.whole.start),
                }
            });
            (member, place.unwrap_or(end..end))
        }
        _ => (parent.entry()?, end..end),
    };
    Some(layout.splicing(Some(index), place, &sample(member, stream)))
}

/// The message with an element of `donor` in the place of `span` or after it. The two have parents
/// of one tag, or now and then only the same level.
fn crossed(layout: &Layout<'_>, span: &Span, donor: &[u8], stream: &mut Stream) -> Option<Vec<u8>> {
    let donor = Layout::of(donor);
    let around = |layout: &Layout<'_>, span: &Span| Some(layout.spans[span.parent?].header.first);
    let is_foreign = stream.below(3) == 0;
    let fits = |other: &&Span| match is_foreign {
        true => other.level == span.level,
        false => around(&donor, other) == around(layout, span),
    };
    let candidates: Vec<_> = donor.spans.iter().filter(fits).collect();
    let other = candidates.get(stream.below(candidates.len()))?;
    let kept = layout.whole(span);
    let kept = stream.one_of(&[kept, &[], &[]]);
    Some(layout.replacing(span, &[kept, donor.whole(other)].concat()))
}
