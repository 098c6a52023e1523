//! The source of every decision that makes a case.
//!
//! A case is a function of the numbers that its dice gave, and zero is always the simplest answer.
//! So one generator serves a seed, a fuzzer's bytes and a directed route, and any case shrinks by
//! editing its [`Tape`] and playing that again.

mod shrink;
mod stream;

use std::ops::Range;

use arbitrary::Unstructured;
pub(crate) use shrink::Shrinker;
pub use stream::Stream;

/// The answers that made a case.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tape {
    pub answers: Vec<u64>,
    /// The runs of answers that each made one member, and so can be taken out together.
    spans: Vec<Range<usize>>,
}

/// Answers the decisions that make one case, and records them.
pub struct Dice<'a> {
    script: &'a [u64],
    after_script: Supply<'a>,
    forced: Option<u64>,
    tape: Tape,
}

enum Supply<'a> {
    Random(Stream),
    /// Zeros follow the last byte.
    Bytes(&'a [u8]),
}

impl<'a> Dice<'a> {
    fn new(script: &'a [u64], after_script: Supply<'a>) -> Self {
        Self {
            script,
            after_script,
            forced: None,
            tape: Tape {
                answers: Vec::with_capacity(128),
                spans: Vec::with_capacity(32),
            },
        }
    }

    /// Gives random answers.
    pub fn random(stream: Stream) -> Self {
        Self::resuming(&[], stream)
    }

    /// Gives the answers of `script`, then random ones.
    pub fn resuming(script: &'a [u64], stream: Stream) -> Self {
        Self::new(script, Supply::Random(stream))
    }

    /// Gives the answers of `script`, then the simplest ones.
    pub fn replaying(script: &'a [u64]) -> Self {
        Self::new(script, Supply::Bytes(&[]))
    }

    /// Lends out dice that take their answers from a fuzzer's bytes.
    pub fn consuming<T>(bytes: &mut Unstructured<'a>, work: impl FnOnce(&mut Self) -> T) -> T {
        let all = bytes.peek_bytes(bytes.len()).unwrap_or_default();
        let mut dice = Self::new(&[], Supply::Bytes(all));
        let made = work(&mut dice);
        if let Supply::Bytes(rest) = dice.after_script {
            // They were peeked at, so they are there to take.
            let _ = bytes.bytes(all.len() - rest.len());
        }
        made
    }

    pub(crate) fn into_tape(self) -> Tape {
        self.tape
    }

    pub(crate) fn tape(&self) -> &Tape {
        &self.tape
    }

    /// Gives all the answers of `tape` at once, if the dice are new and their script starts so.
    pub(crate) fn skip(&mut self, tape: &Tape) -> bool {
        let is_next = self.mark() == 0 && self.script.starts_with(&tape.answers);
        if is_next {
            self.tape.answers.extend_from_slice(&tape.answers);
            self.tape.spans.extend_from_slice(&tape.spans);
        }
        is_next
    }

    /// The next answer, if the script has one.
    pub fn scripted(&self) -> Option<u64> {
        self.script.get(self.mark()).copied()
    }

    /// Fixes the next answer, if one is given.
    pub fn steered(&mut self, answer: Option<impl Into<usize>>) -> &mut Self {
        self.forced = answer.map(|answer| answer.into() as u64);
        self
    }

    /// The odds apply to random answers only, so they may depend on what a replay does not know.
    fn answer(&mut self, most: u64, odds: impl FnOnce(&mut Stream) -> u64) -> u64 {
        let known = self.forced.take().or(self.scripted());
        let answer = match (known, &mut self.after_script) {
            (Some(answer), _) => answer.min(most),
            (None, Supply::Random(stream)) => odds(stream),
            (None, Supply::Bytes(bytes)) => {
                let width = (u64::BITS - most.leading_zeros()).div_ceil(8) as usize;
                let (taken, rest) = bytes.split_at(width.min(bytes.len()));
                *bytes = rest;
                let number = taken
                    .iter()
                    .fold(0, |sum, &byte| sum << 8 | u64::from(byte));
                most.checked_add(1).map_or(number, |count| number % count)
            }
        };
        self.tape.answers.push(answer);
        answer
    }

    /// One of `0..=most`.
    pub fn up_to(&mut self, most: u64) -> u64 {
        self.answer(most, |stream| stream.up_to(most))
    }

    /// One of `0..count`, or 0 if that is empty.
    pub fn below(&mut self, count: usize) -> usize {
        self.up_to(count.saturating_sub(1) as u64) as usize
    }

    /// One of `least..=most`.
    pub fn between(&mut self, least: i64, most: i64) -> i64 {
        least.wrapping_add_unsigned(self.up_to(most.abs_diff(least)))
    }

    /// One of `options`, which must not be empty.
    pub fn one_of<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }

    /// True about `times` in `out_of`.
    pub fn chance(&mut self, times: usize, out_of: usize) -> bool {
        self.answer(1, |stream| (stream.below(out_of) < times).into()) == 1
    }

    /// An index into `weights`.
    pub fn weighted(&mut self, weights: &[usize]) -> usize {
        self.answer(weights.len() as u64 - 1, |stream| {
            let (ticket, mut sum) = (stream.below(weights.iter().sum()), 0);
            let passed = weights.iter().take_while(|&&weight| {
                sum += weight;
                sum <= ticket
            });
            passed.count() as u64
        }) as usize
    }

    /// One of `options`. The tape holds its key, so it stays chosen while others shrink away.
    pub fn keyed<'o, T>(&mut self, options: &'o [T], key: impl Fn(&T) -> u32) -> Option<&'o T> {
        if options.is_empty() {
            return None;
        }
        let answer = self.answer(u32::MAX.into(), |stream| {
            key(&options[stream.below(options.len())]).into()
        });
        let named = options
            .iter()
            .find(|option| u64::from(key(option)) == answer);
        named.or(options.get(answer as usize % options.len()))
    }

    /// A stream for bulk contents. It takes one answer, and the simplest gives only zeros.
    pub fn filler(&mut self) -> Stream {
        Stream::filler(self.up_to(u32::MAX.into()))
    }

    /// Where a [`span`](Self::span) starts.
    pub fn mark(&self) -> usize {
        self.tape.answers.len()
    }

    /// Notes that the answers since `mark` belong together.
    pub fn span(&mut self, mark: usize) {
        if self.mark() > mark + 1 {
            self.tape.spans.push(mark..self.mark());
        }
    }
}
