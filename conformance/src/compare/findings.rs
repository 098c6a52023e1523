//! Gathers the differences of all pairs, so that one change is one finding.

use std::cmp::Reverse;
use std::rc::Rc;

use foldhash::{HashMap, HashSet};
use sigcodec::display::counted;
use sigcodec::{Catalogue, tcap};

use super::members::{Change, Ignored};
use super::pair::{Difference, Places, differences};
use super::transcript::{self, Event, Name, PORTION, Transcript};
use super::{BUILDS, codec};
use crate::{Finding, Rank, Report};

/// How many different pairs of values are counted for one member, and how many are shown.
const MOST_COUNTED: usize = 64;
const MOST_SHOWN: usize = 4;
const MOST_REMEMBERED: usize = 10_000;

type Pair<'t, 'c> = [&'t Transcript<'c>; 2];

pub(super) struct Findings<'t, 'c> {
    ignored: &'t Ignored,
    codecs: [tcap::Codec<'c>; 2],
    /// By the difference, the operation and the path of the member.
    tallies: HashMap<(Difference, Name<'c>, String), Tally<'t, 'c>>,
    /// The changes between two digests. Most calls repeat those of an earlier one.
    remembered: HashMap<[u64; 3], Rc<[Change]>>,
    tested: HashSet<Name<'c>>,
    report: Report,
}

#[derive(Default)]
struct Tally<'t, 'c> {
    calls: u64,
    /// The old dialogue that was counted last, so that a call counts once.
    latest: Option<*const Transcript<'c>>,
    ways: Vec<Way<'t, 'c>>,
    kinds: HashSet<Name<'c>>,
}

/// One pair of values, and the first pair of dialogues that has it.
struct Way<'t, 'c> {
    change: Option<Change>,
    count: u64,
    pair: Pair<'t, 'c>,
    places: Places,
}

fn place(kind: Name<'_>) -> String {
    format!("compared/{kind}")
}

impl<'t, 'c> Findings<'t, 'c> {
    pub fn new(catalogue: &'c Catalogue, ignored: &'t Ignored) -> Self {
        Self {
            ignored,
            codecs: [codec(catalogue), codec(catalogue)],
            tallies: HashMap::default(),
            remembered: HashMap::default(),
            tested: HashSet::default(),
            report: Report::new("compare", "Comparison", "call"),
        }
    }

    pub fn compare(&mut self, pair: Pair<'t, 'c>) {
        self.tested.insert(pair[0].kind());
        if pair[0].digest == pair[1].digest {
            return;
        }
        for (difference, places) in differences(pair) {
            let events = [0, 1].map(|build| places[build].map(|at| &pair[build].events[at]));
            match events {
                [Some(old), Some(new)] if difference == Difference::Changed => {
                    for change in self.changes(pair, [old, new]).iter() {
                        self.count(difference, old.name, Some(change), pair, places);
                    }
                }
                [Some(event), _] | [_, Some(event)] => {
                    self.count(difference, event.name, None, pair, places)
                }
                [None, None] => {}
            }
        }
    }

    fn count(
        &mut self,
        difference: Difference,
        name: Name<'c>,
        change: Option<&Change>,
        pair: Pair<'t, 'c>,
        places: Places,
    ) {
        let path = change.map_or("", Change::path).to_owned();
        let tally = self.tallies.entry((difference, name, path)).or_default();
        if tally.latest.replace(pair[0]) == Some(pair[0]) {
            return;
        }
        tally.calls += 1;
        tally.kinds.insert(pair[0].kind());
        let has_room = tally.ways.len() < MOST_COUNTED;
        match tally
            .ways
            .iter_mut()
            .find(|it| it.change.as_ref() == change)
        {
            Some(way) => {
                way.count += 1;
                // The shortest call makes the plainest ladders.
                if pair[0].events.len() < way.pair[0].events.len() {
                    (way.pair, way.places) = (pair, places);
                }
            }
            None if has_room => tally.ways.push(Way {
                change: change.cloned(),
                count: 1,
                pair,
                places,
            }),
            None => {}
        }
    }

    fn changes(&mut self, pair: Pair<'_, 'c>, events: [&Event<'c>; 2]) -> Rc<[Change]> {
        let key = [events[0].key(), events[0].digest, events[1].digest];
        if let Some(changes) = self.remembered.get(&key) {
            return Rc::clone(changes);
        }
        let changes = Rc::from(self.decoded_changes(pair, events).unwrap_or_default());
        if self.remembered.len() < MOST_REMEMBERED {
            self.remembered.insert(key, Rc::clone(&changes));
        }
        changes
    }

    fn decoded_changes(
        &mut self,
        pair: Pair<'_, 'c>,
        events: [&Event<'c>; 2],
    ) -> Option<Vec<Change>> {
        let ([old, new], name) = (&mut self.codecs, events[0].name);
        let messages = [
            pair[0].message(events[0].message, old)?,
            pair[1].message(events[1].message, new)?,
        ];
        let component = |build: usize| {
            messages[build]
                .components()
                .nth(events[build].component? as usize)
        };
        let components = component(0).zip(component(1));
        let whole = match components {
            Some((old, new)) => {
                [old, new].map(|it| transcript::nature(&it).unwrap_or("an invoke".into()))
            }
            None => messages.map(|it| transcript::standing(name, &it)),
        };
        if whole[0] != whole[1] {
            return Some(vec![Change::new("", whole)]);
        }
        if let Some((old, new)) = components {
            return Some(self.ignored.changes(name.word(), [&old, &new]));
        }
        let pdus = messages.map(|it| Vec::from_iter(it.map_dialogue()));
        if pdus[0].len() != pdus[1].len() {
            return Some(vec![Change::new(
                "userInformation",
                pdus.map(|it| format!("{it:?}")),
            )]);
        }
        let pdus = pdus[0].iter().zip(&pdus[1]);
        let changes = pdus.flat_map(|(old, new)| {
            self.ignored
                .changes_within(PORTION, [old.root(), new.root()])
        });
        Some(changes.collect())
    }

    /// Adds the dialogues of each trace that have no partner.
    pub fn unpaired(&mut self, alone: &[Vec<&'t Transcript<'c>>; 2]) {
        for (build, name) in BUILDS.into_iter().enumerate() {
            let mut by_kind = HashMap::<_, (u64, &Transcript<'c>)>::default();
            (alone[build].iter()).for_each(|it| by_kind.entry(it.kind()).or_insert((0, it)).0 += 1);
            for (kind, (count, first)) in by_kind {
                let cause =
                    format!("only the {name} trace has the dialogue that begins with {kind}");
                let hint = self
                    .hint(build, first, &alone[1 - build])
                    .unwrap_or_default();
                let finding = Finding::new(format!("unpaired/{name}/{kind}"), cause)
                    .with_message(hint)
                    .with_cases(count)
                    .with_rank(Rank::Refused)
                    .with_ladder(first.ladder(name, None, &mut self.codecs[0]));
                self.tested.insert(kind);
                self.report.add(finding.at(&place(kind)));
            }
        }
    }

    /// What keeps a dialogue from one of the same subscribers that has no partner either.
    fn hint(
        &mut self,
        build: usize,
        own: &Transcript<'c>,
        others: &[&Transcript<'c>],
    ) -> Option<String> {
        let is_like =
            |it: &&&Transcript<'c>| (it.subscribers, it.kind()) == (own.subscribers, own.kind());
        let mut pair = [own, others.iter().find(is_like)?];
        pair.rotate_left(build);
        let changes = self.changes(pair, [pair[0].opening()?, pair[1].opening()?]);
        let change = changes.first()?;
        Some(format!(
            "dialogues {} and {} have the same numbers, and begin differently ({change}); try --ignore {}",
            pair[0].number,
            pair[1].number,
            Some(change.path())
                .filter(|it| !it.is_empty())
                .unwrap_or(own.kind().word()),
        ))
    }

    pub fn into_report(mut self) -> Report {
        self.tested
            .iter()
            .for_each(|&kind| self.report.tested(&place(kind)));
        for ((difference, name, path), mut tally) in self.tallies {
            tally.ways.sort_by_key(|way| Reverse(way.count));
            let Way {
                change,
                pair,
                places,
                ..
            } = &tally.ways[0];
            let (word, cause) = match (difference, change) {
                (_, Some(change)) => ("changed", format!("{name} {change}").replacen(" :", ":", 1)),
                (Difference::Lost, _) => ("lost", format!("{name} is lost")),
                (Difference::Added, _) => ("added", format!("{name} is added")),
                (Difference::Crossed, _) => (
                    "moved",
                    format!("{name} changes places with a message that it may have crossed"),
                ),
                _ => ("moved", format!("{name} is moved")),
            };
            let id = format!("{word}/{name}/{path}");
            let mut finding = match tally.ways.len() {
                1 => Finding::new(id.trim_end_matches('/'), &cause),
                _ => Finding::new(id.trim_end_matches('/'), format!("{cause}, or the like,"))
                    .with_message(ways(&tally)),
            };
            for (build, codec) in self.codecs.iter_mut().enumerate() {
                let mark = places[build].map(|at| (at, &*cause));
                finding = finding.with_ladder(pair[build].ladder(BUILDS[build], mark, codec));
            }
            let kinds = tally.kinds.iter();
            let finding = kinds.fold(finding.with_cases(tally.calls), |it, &kind| {
                it.at(&place(kind))
            });
            self.report.add(match difference {
                Difference::Crossed => finding.doubt(),
                _ => finding,
            });
        }
        self.report
    }
}

/// The commonest pairs of values.
fn ways(tally: &Tally<'_, '_>) -> String {
    let shown = &tally.ways[..tally.ways.len().min(MOST_SHOWN)];
    let mut words = Vec::from_iter(shown.iter().filter_map(|way| {
        let [old, new] = way.change.as_ref()?.values();
        Some(format!(
            "{old} became {new} in {}",
            counted(way.count, "call")
        ))
    }));
    let others = tally.calls - shown.iter().map(|way| way.count).sum::<u64>();
    words.extend((others > 0).then(|| format!("other values in {}", counted(others, "call"))));
    words.join("; ")
}
