//! How each kind of input is changed. Most of libFuzzer's own changes break a length or a bracket,
//! and the reader stops there, so these keep the structure around the one place that they change.

mod calls;
mod capture;
mod json;
mod text;

use std::sync::OnceLock;

pub use calls::calls;
pub use capture::capture;
use fastrand::Rng;
pub(crate) use json::count_keys;
use sigcodec::{Catalogue, Converter, Options, Subject, View};
use sigcodec_conformance::fuzz::Mutator;
pub use text::{pasted_text, schema_text};

use crate::selector;

/// The means of one change.
pub struct Mutation<'a> {
    rng: Rng,
    most: usize,
    blind: &'a dyn Fn(&[u8]) -> Vec<u8>,
}

impl<'a> Mutation<'a> {
    /// The result is cut to `most` bytes. `blind` makes one of libFuzzer's own changes.
    pub fn new(seed: u64, most: usize, blind: &'a dyn Fn(&[u8]) -> Vec<u8>) -> Self {
        let rng = Rng::with_seed(seed);
        Self { rng, most, blind }
    }

    /// One of `0..count`, or 0 if that is empty.
    pub fn below(&mut self, count: usize) -> usize {
        self.rng.usize(..count.max(1))
    }

    fn one_of<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())].clone()
    }

    /// How often to repeat `size` bytes: a few times, around a usual limit, or seldom very often.
    fn times(&mut self, size: usize) -> usize {
        let limit = match self.below(200) {
            0..80 => 4,
            80..196 => self.one_of(&[16, 32, 64, 72, 100, 128, 256]),
            196..199 => self.one_of(&[1024, 4096]),
            _ => 1 << 16,
        };
        (limit + 2 - self.below(6)).min(self.most / 2 / size.max(1))
    }

    /// A number at the edge of some width of integer.
    fn edge(&mut self) -> i128 {
        let width = self.one_of(&[0, 1, 3, 4, 7, 8, 10, 15, 16, 30, 31, 32, 39, 53, 63, 64]);
        self.one_of(&[1, 1, -1]) * ((1 << width) + self.one_of(&[-1, 0, 1]))
    }

    /// A message of `subject` with one change, or a new one in place of none.
    fn ber(&mut self, subject: Subject<'static>, message: &[u8]) -> Vec<u8> {
        static TCAP: [OnceLock<Mutator<'static>>; 16] = [const { OnceLock::new() }; 16];
        let mutator = match subject {
            Subject::Operation(schema) => &Mutator::new(schema),
            Subject::Tcap(variant) => TCAP[usize::from(selector::variant_octet(variant))]
                .get_or_init(|| Mutator::tcap(Catalogue::builtin(), variant)),
        };
        let most = self.most.saturating_sub(2);
        mutator.mutate_with(message, most, self.rng.u64(..), Some(self.blind))
    }

    /// A tree of `subject` with one change, or a new one in place of none or of a huge one.
    fn tree(&mut self, subject: Subject<'static>, text: &[u8]) -> Vec<u8> {
        let odds_of_new = if text.len() > 4096 { 30 } else { 1 };
        if !text.is_empty() && self.below(32) >= odds_of_new {
            return json::change(text, self);
        }
        // A panic in a mutator saves the wrong input, so the codec is given nothing hostile here.
        let message = self.ber(subject, &[]);
        let view = self.one_of(&[View::Full, View::Raw, View::Edit, View::Edit]);
        let options = Options::new().lenient(true).view(view);
        let mut converter = Converter::new(Catalogue::builtin(), subject, options);
        let shown = converter.decode(&message).map(|content| content.to_json());
        shown.map_or(b"{}".into(), String::into_bytes)
    }

    /// What `input` picks and the rest of it, or now and then another subject and nothing.
    fn subject<'i>(&mut self, input: &'i [u8], tcap: bool) -> (Subject<'static>, &'i [u8]) {
        let kept = selector::split_subject(input).filter(|_| self.below(16) > 0);
        let kept = kept.filter(|(subject, _)| tcap || matches!(subject, Subject::Operation(_)));
        kept.unwrap_or_else(|| match self.below(8) {
            0 if tcap => (Subject::Tcap(None), &[]),
            _ => (Subject::Operation(selector::any(&mut self.rng)), &[]),
        })
    }
}

/// One of libFuzzer's own changes.
pub fn blindly(input: &[u8], mutation: &mut Mutation<'_>) -> Vec<u8> {
    (mutation.blind)(input)
}

fn selected_ber(input: &[u8], mutation: &mut Mutation<'_>, tcap: bool) -> Vec<u8> {
    if mutation.below(12) == 0 && input.len() < 1024 {
        return blindly(input, mutation);
    }
    let (subject, message) = mutation.subject(input, tcap);
    selector::join_subject(subject, &mutation.ber(subject, message))
}

/// For an operation's BER after its selector.
pub fn parameter(input: &[u8], mutation: &mut Mutation<'_>) -> Vec<u8> {
    selected_ber(input, mutation, false)
}

/// For the BER of an operation or of TCAP after its selector.
pub fn message(input: &[u8], mutation: &mut Mutation<'_>) -> Vec<u8> {
    selected_ber(input, mutation, true)
}

/// For an operation's JSON after its selector.
pub fn tree(input: &[u8], mutation: &mut Mutation<'_>) -> Vec<u8> {
    let (subject, text) = mutation.subject(input, false);
    selector::join_subject(subject, &mutation.tree(subject, text))
}

/// For a generator's decisions after a selector. Zeros follow the last decision and make the
/// simplest case, so a new input has many.
pub fn decisions(input: &[u8], mutation: &mut Mutation<'_>) -> Vec<u8> {
    let (subject, old) = mutation.subject(input, false);
    selector::join_subject(subject, &other_decisions(old, mutation))
}

fn other_decisions(old: &[u8], mutation: &mut Mutation<'_>) -> Vec<u8> {
    if !old.is_empty() && mutation.below(4) > 0 {
        return blindly(old, mutation);
    }
    let kept = old[..mutation.below(old.len())].iter().copied();
    let more = (0..mutation.below(400)).map(|_| mutation.rng.u8(..));
    kept.chain(more).collect()
}

/// For TCAP after the octet that picks its variant: BER, JSON, or a zero octet and decisions.
pub fn tcap(input: &[u8], mutation: &mut Mutation<'_>) -> Vec<u8> {
    let (variant, old) = match (input.split_first(), mutation.below(64)) {
        (_, 0) if input.len() < 1024 => return blindly(input, mutation),
        (Some((_, old)), 1) => (selector::variant(mutation.rng.u8(..)), old),
        (Some((&octet, old)), _) => (selector::variant(octet), old),
        (None, _) => (None, input),
    };
    let subject = Subject::Tcap(variant);
    let new = match old {
        [b'{', ..] => mutation.tree(subject, old),
        [0, decisions @ ..] => [vec![0], other_decisions(decisions, mutation)].concat(),
        _ if mutation.below(16) == 0 && old.len() < 1024 => blindly(old, mutation),
        _ => mutation.ber(subject, old),
    };
    selector::join_subject(subject, &new)
}
