//! Where a run looked, so that it changes only the entries of a baseline that it could have found.
//!
//! A place is an operation of a variant, a scenario or the like. A baseline records the places that
//! its runs tested, and for each entry the places where it was found. An entry is stale once every
//! one of those has been tested again without it.

use std::collections::{BTreeMap, BTreeSet};

use sigcodec::display::counted;

use super::{Failure, Finding, Heading, Report, Row};
use crate::baseline::{Baseline, fits};
use crate::gate::Standing;

/// The properties that show what an adapter can do. Each is recorded as tested by itself.
const ACTIONS: [&str; 6] = ["recode", "decode", "encode", "unpack", "pack", "meaning"];
/// An entry that was found at more places is recorded as found at [`MANY`].
const MOST_PLACES: usize = 8;
/// It stands for all the places that the baseline records as tested.
const MANY: &str = "many";
/// The place of an entry that no recorded run has found.
const UNKNOWN: &str = "unknown";

type Places = BTreeSet<String>;

#[derive(Clone, Debug, Default)]
pub(super) struct Scope {
    tested: Places,
    /// What the run set out to test, and could not.
    untested: Places,
    /// The run took a sample of what it tested, and so cannot say that a fault is gone.
    is_partial: bool,
    /// It could have found any entry.
    is_exhaustive: bool,
    /// The ids that it could have found, for entries whose place is unknown.
    pub findable: BTreeSet<String>,
    /// Its count of random cases. A place such as `camel2/connect@70` needs that many.
    depth: u64,
}

impl Scope {
    /// The tested places, also without their action.
    fn covered(&self) -> BTreeSet<&str> {
        let bare = self.tested.iter().map(|place| match place.split_once('/') {
            Some((action, rest)) if ACTIONS.contains(&action) => rest,
            _ => place,
        });
        bare.chain(self.tested.iter().map(String::as_str)).collect()
    }
}

fn place_of(heading: &Heading) -> String {
    format!(
        "{}/{}",
        heading.variant().unwrap_or("any"),
        heading.operation
    )
}

/// Where an entry that was written by hand may be: at the recorded places of the operation that it
/// names, and at any of them if it names no place.
fn presumed_places(entry: &str, known: &Baseline) -> Places {
    let last = entry.rsplit('/').next().unwrap_or_default();
    let is_named = |place: &&String| {
        let operation = place.rsplit('/').next().unwrap_or_default();
        last.to_lowercase().starts_with(&operation.to_lowercase())
    };
    let named = Places::from_iter(known.tested.iter().filter(is_named).cloned());
    if !named.is_empty() {
        named
    } else if known.tested.is_empty() || last.contains(char::is_uppercase) {
        [UNKNOWN.to_owned()].into()
    } else {
        [MANY.to_owned()].into()
    }
}

impl Report {
    /// Says that the run tested this place, such as a scenario, so that a finding which is no longer
    /// found [at](Finding::at) it is [stale](Self::stale).
    pub fn tested(&mut self, place: &str) {
        self.scope.tested.insert(word(place));
    }

    /// Says that the run set out to test this place, and could not. It then fails if its baseline
    /// records the place as tested.
    pub fn untested(&mut self, place: &str) {
        self.scope.untested.insert(word(place));
    }

    /// Says that the run took only a part of its input, so that no entry is stale.
    pub fn set_partial(&mut self) {
        self.scope.is_partial = true;
    }

    /// The scope that was stated, with that of the rows.
    fn whole_scope(&self) -> Scope {
        let mut scope = self.scope.clone();
        scope.is_partial |= !self.is_complete();
        let Some(settings) = &self.settings else {
            scope.is_exhaustive = scope.tested.is_empty();
            return scope;
        };
        scope.is_partial |= settings.shard.1 > 1 || self.sample().is_some();
        scope.is_exhaustive = settings.takes_catalogue && self.is_of_adapter;
        scope.depth = settings.cases.into();
        let every_action = |place: String| ACTIONS.map(|action| format!("{action}/{place}"));
        let unsupported = self.unsupported.iter().map(place_of);
        scope.untested.extend(unsupported.flat_map(every_action));
        // An adapter that does not offer whole messages is not asked for them.
        let has_messages = self.rows.iter().any(|row| row.heading.operation == "TCAP");
        if settings.takes_catalogue
            && self.is_of_adapter
            && !has_messages
            && self.sample().is_none()
        {
            scope.untested.extend(every_action("any/TCAP".into()));
        }
        for row in self.rows.iter().filter(|_| self.sample().is_none()) {
            if !self.is_of_adapter {
                scope.tested.insert(self.place_of_row(row));
                continue;
            }
            for (action, place) in ACTIONS.iter().zip(every_action(place_of(&row.heading))) {
                match row.cells.iter().find(|cell| cell.property == *action) {
                    Some(cell) if cell.cases > 0 => scope.tested.insert(place),
                    // Another shard has its cases.
                    Some(cell) if cell.skipped == 0 => continue,
                    _ => scope.untested.insert(place),
                };
            }
        }
        scope
    }

    /// What a run sent in place of the generated cases. No run covers this as a place.
    fn sample(&self) -> Option<&'static str> {
        let is_timed = self.settings.as_ref()?.time.is_some();
        let first = self.rows.first().and_then(|row| row.cells.first());
        let replayed = first
            .map(|cell| cell.property)
            .filter(|it| *it == "vectors");
        is_timed.then_some("fuzzing").or(replayed)
    }

    fn place_of_row(&self, row: &Row) -> String {
        let codec = if self.is_of_adapter { "" } else { "sigcodec/" };
        format!("{codec}{}", place_of(&row.heading))
    }

    /// The places at which this run found each id.
    fn places_found(&self) -> BTreeMap<&str, Places> {
        let mut found = BTreeMap::<_, Places>::new();
        for row in &self.rows {
            let mut depths = BTreeMap::new();
            for failure in row.cells.iter().flat_map(|cell| &cell.failures) {
                for id in failure.stored_ids().into_iter().chain([&*failure.finding]) {
                    let least = depths.entry(id).or_insert(u64::MAX);
                    *least = failure.random_cases.min(*least);
                }
            }
            for (id, depth) in depths {
                found.entry(id).or_default().insert(match self.sample() {
                    Some(sample) => sample.to_owned(),
                    None if depth == 0 => self.place_of_row(row),
                    None => format!("{}@{depth}", self.place_of_row(row)),
                });
            }
        }
        for finding in self.added.values() {
            for id in Failure::stored_ids(&finding.example) {
                let places = found.entry(id).or_default();
                places.extend(finding.found_at.iter().cloned());
                places.extend(finding.found_at.is_empty().then(|| MANY.to_owned()));
            }
        }
        found
    }

    /// Each entry of `baseline`, with the places where it may still occur after this run.
    fn places_left<'b>(&self, baseline: &'b Baseline) -> Vec<(&'b str, Places)> {
        let (scope, found, known) = (self.whole_scope(), self.places_found(), &self.gate.known);
        let (covered, covers_all) = (scope.covered(), known.tested.is_subset(&scope.tested));
        let old = BTreeSet::from_iter(known.entries());
        let left = |entry: &'b str| {
            let is_covered = |place: &String| match place.rsplit_once('@') {
                _ if scope.is_partial || !self.gate.selects(entry) => false,
                _ if place == UNKNOWN => scope.is_exhaustive || scope.findable.contains(entry),
                _ if place == MANY => covers_all,
                Some((place, depth)) => {
                    covered.contains(place) && depth.parse().is_ok_and(|it: u64| it <= scope.depth)
                }
                None => covered.contains(&**place),
            };
            let mut places = match known.found.get(entry) {
                Some(places) => places.clone(),
                None if old.contains(entry) => presumed_places(entry, known),
                None => Places::new(),
            };
            places.retain(|place| !is_covered(place));
            // That a sample shows it too does not keep an entry once the generated cases pass.
            if self.sample().is_none() || places.is_empty() {
                let mut take = |at: &Places| places.extend(at.iter().cloned());
                match entry.contains('*') {
                    true => {
                        (found.iter().filter(|(id, _)| fits(entry, id))).for_each(|it| take(it.1))
                    }
                    false => found.get(entry).into_iter().for_each(take),
                }
            }
            if places.len() > MOST_PLACES || places.contains(MANY) {
                places.retain(|place| [UNKNOWN, "fuzzing", "vectors"].contains(&&**place));
                places.insert(MANY.to_owned());
            }
            (entry, places)
        };
        baseline.entries().map(left).collect()
    }

    /// The entries of the baseline that this run could have found, and that no longer occur. They
    /// fail no run. A shard, a run of mutated messages or of vectors, and one that broke off have none.
    pub fn stale(&self) -> Vec<&str> {
        if self.gate.known.entries().next().is_none() {
            return Vec::new();
        }
        let left = self.places_left(&self.gate.known).into_iter();
        left.filter_map(|(entry, places)| places.is_empty().then_some(entry))
            .collect()
    }

    /// The baseline under which every finding is known. It is the gate's own with its comments and
    /// patterns, without the [stale](Self::stale) entries, and with a record of what was tested.
    pub fn baseline(&self) -> Baseline {
        let is_fresh = |one: &&Finding| one.standing() <= Standing::Advice;
        let fresh = Vec::from_iter(self.all().filter(is_fresh).map(Finding::id));
        let mut baseline = self.gate.known.updated(&self.stale(), &fresh);
        let left = self.places_left(&baseline).into_iter();
        let found = left.map(|(entry, places)| (entry.to_owned(), places));
        baseline.found = BTreeMap::from_iter(found);
        let scope = self.whole_scope();
        if self.is_complete() {
            (baseline.tested).retain(|place| !scope.untested.contains(place));
        }
        baseline.tested.extend(scope.tested);
        baseline
    }

    /// What the baseline records as tested, and this run was to test and did not.
    pub(super) fn lapse(&self) -> Option<String> {
        let recorded = Some(&self.gate.known.tested).filter(|it| !it.is_empty())?;
        let scope = self.whole_scope();
        let lapsed = Vec::from_iter(recorded.intersection(&scope.untested).map(String::as_str));
        let (count, more) = (lapsed.len() as u64, lapsed.get(3).map_or("", |_| ", ..."));
        (count > 0).then(|| {
            format!(
                "less was tested than the baseline records, by {}: {}{more}",
                counted(count, "item"),
                lapsed[..lapsed.len().min(3)].join(", ")
            )
        })
    }
}

/// A place as a baseline can hold it.
pub(super) fn word(place: &str) -> String {
    place.replace(
        |it: char| it.is_whitespace() || it.is_control() || it == '@',
        "-",
    )
}
