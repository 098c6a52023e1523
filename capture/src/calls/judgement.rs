//! Makes a [`Dialogue`] of a record: decodes its messages, orders them and applies the rules.

use std::time::Duration;

use sigcodec::{Catalogue, Options, tcap};

use super::check::{MOST_ENTRIES, Progress};
use super::checker::Sighting;
use super::dialogue::{Dialogue, Finding};
use super::loss::Links;
use super::numbers::Number;
use super::order::{self, Sides, Signs};
use super::record::{Record, Role, Stored};
use super::rule::{self, Rule};
use super::step::{Step, index};

const MOST_NUMBERS: usize = 64;
const MOST_PATHS: usize = 64;

/// How near in time another dialogue has come that had one of a dialogue's ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Rivalry {
    /// It was still open, or could still get copies.
    Near,
    /// Within the error that the clocks of its links may have.
    Close,
}

/// The rules that a message of another dialogue is likely to break.
const OF_STRANGERS: [&Rule; 7] = [
    rule::AFTER_END,
    rule::CONTEXT_MISSING,
    rule::CONTEXT_CHANGED,
    rule::CONTEXT_OFFERED,
    rule::CONTEXT_LATE,
    rule::OPERATION_NOT_IN_CONTEXT,
    rule::WRONG_INVOKER,
];

/// What has been made of the messages that were judged so far.
#[derive(Debug, Default)]
pub(super) struct Judgement<'c> {
    dialogue: Dialogue<'c>,
    progress: Progress<'c>,
    signs: Signs,
    /// The times of the earliest and the latest message that is no copy.
    span: Option<[Duration; 2]>,
    paths: smallvec::SmallVec<[[u32; 2]; 4]>,
    /// How many frames could not be read before the first message, and whether more came later.
    losses: Option<u32>,
    spans_damage: bool,
    pub rivalry: Option<Rivalry>,
    has_copies: bool,
    /// A second probe has seen it between the same point codes.
    has_twin_links: bool,
}

/// Decodes and judges records, and keeps its memory from one to the next.
pub(super) struct Bench<'c> {
    codec: tcap::Codec<'c>,
    pub crossing: Duration,
    /// How many messages could not be decoded, of those that no trace has counted.
    pub unreadable: u64,
    /// Whether any dialogue has had copies, or an answer before its Begin.
    pub has_seen_disorder: bool,
    sides: Sides<'c>,
    taken: Vec<(usize, bool)>,
    numbers: Vec<Number>,
}

impl<'c> Bench<'c> {
    pub fn new(catalogue: &'c Catalogue, crossing: Duration) -> Self {
        // The rules know the defaults, and a tree without them is quicker to make and to search.
        let options = Options::new().lenient(true).defaults(false);
        Self {
            codec: tcap::Codec::new(catalogue, options),
            crossing,
            unreadable: 0,
            has_seen_disorder: false,
            sides: Sides::default(),
            taken: Vec::new(),
            numbers: Vec::new(),
        }
    }

    /// Adds the messages of `record` that have not been judged yet.
    pub fn judge(&mut self, record: &mut Record<'c>, judgement: &mut Judgement<'c>) {
        self.has_seen_disorder |= record.find_copies();
        self.read(record, judgement);
        for steps in &mut self.sides {
            order::sort_side(steps, &mut judgement.signs);
        }
        let clocks = order::clocks(&self.sides, judgement.signs, self.crossing);
        self.has_seen_disorder |= !clocks.lead.is_zero() || judgement.signs.is_shared;
        let dialogue = &mut judgement.dialogue;
        let state = (&mut judgement.progress, &mut dialogue.findings);
        order::judge(&self.sides, &clocks, state, &mut self.taken);
        if let Some(excess @ 1..) = dialogue.findings.len().checked_sub(MOST_ENTRIES) {
            dialogue.findings.truncate(MOST_ENTRIES);
            dialogue.omitted += excess as u64;
        }
        self.list(record, dialogue);
    }

    /// Decodes the messages into steps, and notes what needs no rule.
    fn read(&mut self, record: &Record<'c>, judgement: &mut Judgement<'c>) {
        self.sides.iter_mut().for_each(Vec::clear);
        // A message that came before its dialogue's context was read by a guess.
        let known = record
            .messages
            .iter()
            .filter(|it| !it.is_guess && it.variant.is_some());
        let known = known.max_by_key(|it| it.frame);
        for (place, stored) in record.messages.iter().enumerate() {
            judgement.note_route(stored);
            if matches!(stored.role, Role::Copy | Role::Judged) {
                continue;
            }
            let is_unsure = stored.is_guess || stored.variant.is_none();
            let chosen = known
                .filter(|it| is_unsure && stored.frame < it.frame)
                .unwrap_or(stored);
            let dialogue = &mut judgement.dialogue;
            let mut sighting = Sighting::new(dialogue.number, stored.side, record.octets(stored))
                .frame(stored.frame)
                .time(stored.time())
                .variant(chosen.variant)
                .returned(stored.return_cause);
            sighting.is_guess = chosen.is_guess;
            let message = self
                .codec
                .decode_with(sighting.octets, |_| chosen.variant)
                .ok();
            self.unreadable += u64::from(message.is_none() && !stored.is_counted);
            super::note::note(dialogue, message.as_ref(), &sighting);
            let mut step = Step::new(&sighting, message, &mut self.numbers);
            (step.place, step.route) = (place, stored.route);
            step.is_repeat = stored.role == Role::Repeat;
            if step.variant.is_some() && (dialogue.variant.is_none() || !step.parts.is_empty()) {
                (dialogue.variant, dialogue.is_guess) = (step.variant, step.is_guess);
            }
            for number in self.numbers.drain(..) {
                match dialogue.numbers.len() {
                    _ if dialogue.numbers.contains(&number) => {}
                    MOST_NUMBERS => dialogue.omitted += 1,
                    _ => dialogue.numbers.push(number),
                }
            }
            if let Some(time) = step.time.filter(|_| !step.is_repeat) {
                let [first, last] = judgement.span.unwrap_or([time; 2]);
                judgement.span = Some([first.min(time), last.max(time)]);
            }
            self.sides[index(step.side)].push(step);
        }
    }

    /// Adds the frames, and the kept messages in the order in which they were judged.
    fn list(&mut self, record: &mut Record<'c>, dialogue: &mut Dialogue<'c>) {
        let new = record.messages.iter().filter(|it| it.role != Role::Judged);
        dialogue.frames.extend(new.map(|it| it.frame));
        dialogue.frames.sort_unstable();
        dialogue.frames.dedup();
        dialogue.omitted += dialogue.frames.len().saturating_sub(MOST_ENTRIES) as u64;
        dialogue.frames.truncate(MOST_ENTRIES);
        let all = &mut record.messages;
        if all.iter().any(|it| it.kept.is_some()) {
            let copies = (0..all.len()).filter(|&at| all[at].role == Role::Copy);
            let mut copies = Vec::from_iter(copies).into_iter().peekable();
            let mut keep = |place: usize, is_copy: bool| {
                let Some(mut kept) = all[place].kept.take() else {
                    return;
                };
                kept.remark = kept.remark.or(is_copy.then_some("copy"));
                if dialogue.messages.len() < MOST_ENTRIES {
                    dialogue.messages.push(*kept);
                }
            };
            for &(place, is_copy) in &self.taken {
                while let Some(copy) = copies.next_if(|&copy| copy < place) {
                    keep(copy, true);
                }
                keep(place, is_copy);
            }
            copies.for_each(|copy| keep(copy, true));
        }
        all.iter_mut().for_each(|it| it.role = Role::Judged);
    }
}

impl<'c> Judgement<'c> {
    pub fn new(number: u64) -> Self {
        let mut judgement = Self::default();
        judgement.dialogue.number = number;
        judgement
    }

    /// Notes that the messages of one side may have several clocks, though they came by one link.
    pub fn doubt_clocks(&mut self) {
        self.signs.is_shared = true;
    }

    fn note_route(&mut self, stored: &Stored<'_>) {
        let path = stored.route.path();
        self.has_copies |= matches!(stored.role, Role::Copy | Role::Repeat);
        self.has_twin_links |= stored.role == Role::Copy
            && (self.paths.first()).is_some_and(|first| first[1] == path[1] && first[0] != path[0]);
        if !self.paths.contains(&path) && self.paths.len() < MOST_PATHS {
            self.paths.push(path);
        }
        self.spans_damage |= *self.losses.get_or_insert(stored.losses) != stored.losses;
    }

    pub fn finish(
        self,
        record: &mut Record<'c>,
        links: &Links,
        crossing: Duration,
    ) -> Dialogue<'c> {
        let (mut dialogue, signs) = (self.dialogue, self.signs);
        let [start, end] = self.span.unwrap_or_default();
        let may_lack = |until: Duration| {
            let lacks = |&path| links.may_lack(path, [start, until]);
            self.spans_damage
                || signs.hides_gap
                || !links.is_lossless() && self.paths.iter().any(lacks)
        };
        dialogue.findings.sort_by_key(|finding| finding.frame);
        // With one link each way, the order on the links tells two uses of an id apart.
        let most_links = if self.has_twin_links { 4 } else { 2 };
        let is_shared = |path: &[u32; 2]| signs.is_shared || links.count(path[1]) > most_links;
        let has_stranger =
            |it: &Finding<'_>| OF_STRANGERS.iter().any(|rule| rule.name() == it.rule);
        let may_be_mixed = self.rivalry.is_some_and(|rivalry| {
            let looks_mixed = signs.skips_id
                || self.progress.has_gap()
                || dialogue.findings.iter().any(has_stranger);
            (rivalry == Rivalry::Close || looks_mixed) && self.paths.iter().any(is_shared)
        });
        let is_doubt = |finding: &mut Finding<'_>| {
            let is_unsure = || signs.is_order_unsure || may_lack(finding.time.unwrap_or(end));
            // A copy whose original was lost stands in the wrong place.
            may_be_mixed || (!finding.is_certain || self.has_copies) && is_unsure()
        };
        dialogue.doubts = dialogue.findings.extract_if(.., is_doubt).collect();
        dialogue.nodes = std::mem::take(&mut record.nodes);
        dialogue.start = self.span.map(|_| start);
        dialogue.duration = self.span.map(|_| end - start);
        // The last messages of a dialogue that is still open may be missing at any later time.
        let is_open = !self.progress.has_closed();
        let has_loss = may_lack(if is_open { Duration::MAX } else { end });
        dialogue.is_partial = (self.spans_damage || may_be_mixed)
            || has_loss && (signs.skips_id || is_open || !dialogue.doubts.is_empty());
        self.progress.finish(&mut dialogue, has_loss, crossing);
        dialogue
    }
}
