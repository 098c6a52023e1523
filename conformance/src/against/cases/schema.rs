//! The generated cases that another codec gets for one schema.

use serde_json::Value;
use sigcodec::explain::Explanation;
use sigcodec::schema::Kind;

use crate::adapter::{Action, Request};
use crate::against::judge;
use crate::against::place::with;
use crate::against::probe::{Expected, Probe};
use crate::against::rewrite::Rewrite;
use crate::against::tester::Tester;
use crate::ber::{Liberties, Spelling};
use crate::coverage::Coverage;
use crate::dice::Dice;
use crate::fault::{self, Fault, InvalidCase, Offence};
use crate::generate::unknown::{self, Placement};
use crate::generate::{Node, Plan};
use crate::report::{Failure, Heading};
use crate::runner::{Subject, Verdict};

const NAMES: [&str; 8] = [
    "recode",
    "members",
    "spellings",
    "extensions",
    "invalid",
    "decode",
    "encode",
    "invalid trees",
];
const RECODE: usize = 0;
const MEMBERS: usize = 1;
const SPELLINGS: usize = 2;
const EXTENSIONS: usize = 3;
const INVALID: usize = 4;
const DECODE: usize = 5;
const ENCODE: usize = 6;
const INVALID_TREES: usize = 7;

/// How many values of a member are drawn to find its extremes, and how many more for each name.
const DRAWS: usize = 24;
const DRAWS_A_NAME: usize = 8;

pub struct SchemaCases<'a> {
    tester: &'a Tester<'a>,
    /// Those that the adapter has for this schema.
    actions: Vec<Action>,
    valid: Vec<Vec<u64>>,
    /// For `invalid` and `invalid trees`: an index into `valid`, and the answer that breaks it.
    broken: [Vec<(usize, u64)>; 2],
    /// For `spellings` and `extensions`: each place with each rewrite that it can have.
    rewrites: [Vec<(usize, Rewrite)>; 2],
}

fn shows_in_octets(fault: Fault) -> bool {
    fault.offence() != Offence::Tree
}

fn shows_in_trees(fault: Fault) -> bool {
    fault.offence() != Offence::Structure
        || matches!(fault, Fault::Missing | Fault::TwoAlternatives)
}

impl<'a> SchemaCases<'a> {
    /// There is none if the adapter does not have the schema.
    pub fn new(tester: &'a Tester<'a>) -> Option<Self> {
        let actions = tester.actions()?;
        let plan = tester.plan()?;
        let valid = plan.directed();
        let has_trees = actions.contains(&Action::Encode);
        let broken = [
            fault::directed_answers(plan, &valid, shows_in_octets),
            fault::directed_answers(plan, if has_trees { &valid } else { &[] }, shows_in_trees),
        ];
        let rewrites = [&Rewrite::SPELLINGS[..], &Rewrite::EXTENSIONS].map(|all| {
            let pairs =
                (0..plan.places.len()).flat_map(|place| all.iter().map(move |&how| (place, how)));
            Vec::from_iter(pairs.filter(|&(place, how)| how.suits(plan.places[place].member)))
        });
        Some(Self {
            tester,
            actions,
            valid,
            broken,
            rewrites,
        })
    }

    fn plan(&self) -> &Plan<'a> {
        self.tester.plan().expect("a schema has a plan")
    }

    fn probes(&self, requests: Vec<Request>, expected: &Expected) -> Vec<Probe> {
        let is_sent = |request: &Request| {
            let octets = request.octets().or(expected.plain());
            self.actions.contains(&request.action())
                && octets.is_none_or(|octets| judge::is_standard(self.tester.target, octets))
        };
        Probe::each(requests.into_iter().filter(is_sent), expected).collect()
    }

    fn valid(&self, case: &Node<'_>, mut requests: Vec<Request>) -> Verdict {
        requests.dedup();
        let expected = Expected::Value(case.element().octets());
        self.tester.examine(self.probes(requests, &expected))
    }

    /// One member with nothing optional beside it, so that no fault at another hides its own.
    fn alone(&self, dice: &mut Dice<'_>) -> Verdict {
        let (plan, tester) = (self.plan(), self.tester);
        let place = dice.below(plan.places.len());
        let values = match dice.up_to(u32::MAX.into()) {
            0 => extremes(plan, place),
            seed => vec![plan.sample(place, seed).raw(false)],
        };
        let of_action = |&action: &Action| {
            let (around, pointer) = tester.opening(action, place)?;
            let mut all: Option<Vec<Failure>> = None;
            for value in &values {
                let Some(failures) = tester.value(action, &with(&around, &pointer, value)) else {
                    continue;
                };
                if failures.is_empty() {
                    let place = tester.target.place(&around, &pointer);
                    tester.session.names.note(&place.own_type, &place.label);
                }
                all.get_or_insert_default().extend(failures);
            }
            all.iter_mut()
                .flatten()
                .for_each(|one| one.is_minimal = true);
            all
        };
        self.actions.iter().map(of_action).collect()
    }

    /// A directed case has one rewrite at one place. A random one mixes many.
    fn rewrites(&self, property: usize, dice: &mut Dice<'_>) -> Verdict {
        if dice.chance(0, 1) {
            let (place, how) = dice.one_of(&self.rewrites[property - SPELLINGS]);
            let failures = self.tester.rewrite_alone(self.actions[0], place, how);
            return [failures].into_iter().collect();
        }
        let mut case = self.plan().draw(dice);
        let mut spelling = Spelling::canonical();
        if property == EXTENSIONS {
            if unknown::insert(&mut case, dice, Placement::Extension).is_none() {
                return Verdict::Skipped;
            }
            if dice.chance(1, 3) {
                unknown::insert(&mut case, dice, Placement::Extension);
            }
        }
        if property == SPELLINGS || dice.chance(1, 2) {
            spelling = Spelling::draw(dice, Liberties::LEGAL);
        }
        let requests = Request::reading(spelling.write(&case.element()));
        self.valid(&case, requests.into())
    }

    /// A fault goes first into a message with little else, which nothing else can get refused.
    fn invalid(&self, property: usize, dice: &mut Dice<'_>) -> Verdict {
        let wanted = match property {
            INVALID => shows_in_octets,
            _ => shows_in_trees,
        };
        let examine = |case: &InvalidCase, is_crowded| {
            let requests = match property {
                INVALID => case
                    .octets
                    .iter()
                    .cloned()
                    .flat_map(Request::reading)
                    .collect(),
                _ => case.tree.iter().cloned().map(Request::Encode).collect(),
            };
            let probes = self.probes(requests, &Expected::refusal_of(case));
            self.tester.examine_as(probes, is_crowded)
        };
        let [pruned, whole] = fault::draw_with_pruned(self.plan(), dice, wanted);
        match examine(&pruned, false) {
            Verdict::Passed if whole != pruned => match examine(&whole, true) {
                Verdict::Skipped => Verdict::Passed,
                verdict => verdict,
            },
            verdict => verdict,
        }
    }
}

/// The values of a member at which a codec most often goes wrong: the plainest, each that has a
/// name, and the least and the most. They do not depend on the seed.
fn extremes(plan: &Plan<'_>, place: usize) -> Vec<Value> {
    let member = plan.places[place].member;
    let mut all = vec![plan.simplest(place).raw(false)];
    if matches!(member.kind(), Kind::Sequence | Kind::Choice) {
        return all;
    }
    let draws = 1..=(DRAWS + DRAWS_A_NAME * member.named_values().len()) as u64;
    let mut drawn = Vec::from_iter(draws.map(|seed| plan.sample(place, seed).raw(false)));
    drawn.sort_by_key(|value| match value {
        Value::String(text) => text.len() as i64,
        Value::Array(list) => list.len() as i64,
        value => value.as_i64().unwrap_or((*value == true).into()),
    });
    drawn.dedup();
    if member.kind() != Kind::Enumerated && drawn.len() > 2 {
        drawn.drain(1..drawn.len() - 1);
    }
    drawn.retain(|value| *value != all[0]);
    all.extend(drawn);
    all
}

impl Subject for SchemaCases<'_> {
    fn heading(&self) -> Heading {
        self.tester.target.heading()
    }

    fn properties(&self) -> &'static [&'static str] {
        &NAMES
    }

    fn has(&self, property: usize) -> bool {
        let is_offered = |&action: &Action| match property {
            MEMBERS => true,
            SPELLINGS | EXTENSIONS | INVALID => action != Action::Encode,
            INVALID_TREES => action == Action::Encode,
            _ => action.name() == NAMES[property],
        };
        self.actions.iter().any(is_offered) && self.directed(property) > 0
    }

    fn directed(&self, property: usize) -> usize {
        match property {
            MEMBERS => self.plan().places.len(),
            SPELLINGS | EXTENSIONS => self.rewrites[property - SPELLINGS].len(),
            INVALID | INVALID_TREES => self.broken[usize::from(property != INVALID)].len(),
            _ => self.valid.len(),
        }
    }

    fn script(&self, property: usize, index: usize) -> Vec<u64> {
        match property {
            MEMBERS => vec![index as u64, 0],
            SPELLINGS | EXTENSIONS => vec![1, index as u64],
            INVALID | INVALID_TREES => {
                let (valid, answer) = self.broken[usize::from(property != INVALID)][index];
                // The zeros make the rest of the fault the same under every seed.
                [&self.valid[valid][..], &[answer, 0, 0]].concat()
            }
            _ => self.valid[index].clone(),
        }
    }

    fn test(&self, property: usize, dice: &mut Dice<'_>) -> Verdict {
        let case = match property {
            MEMBERS => return self.alone(dice),
            SPELLINGS | EXTENSIONS => return self.rewrites(property, dice),
            INVALID | INVALID_TREES => return self.invalid(property, dice),
            _ => self.plan().draw(dice),
        };
        let requests = match property {
            RECODE => vec![Request::Recode(case.element().octets())],
            DECODE => vec![Request::Decode(case.element().octets())],
            ENCODE => [case.raw(false), case.given()].map(Request::Encode).into(),
            _ => unreachable!("the other properties have returned"),
        };
        self.valid(&case, requests)
    }

    fn coverage(&self) -> Option<Coverage> {
        None
    }

    fn explain(&self, octets: &[u8]) -> Explanation {
        self.tester.target.explain(octets)
    }
}
