//! The generated cases that another codec gets for one schema.

use std::sync::Arc;

use sigcodec::Schema;

use super::meaning::PackedField;
use super::{Case, Source};
use crate::adapter::{Action, Request};
use crate::against::judge;
use crate::against::place::{Place, with};
use crate::against::probe::{Expected, Probe};
use crate::against::rewrite::{Rewrite, rewritten};
use crate::against::tester::Tester;
use crate::ber::{Liberties, Spelling};
use crate::dice::Dice;
use crate::fault::{self, Fault, InvalidCase, Offence};
use crate::generate::unknown::{self, Placement};
use crate::generate::{Node, Plan};
use crate::runner::Verdict;

const NAMES: [&str; 10] = [
    "recode",
    "members",
    "spellings",
    "extensions",
    "invalid",
    "decode",
    "encode",
    "invalid trees",
    "meaning",
    "state",
];
const RECODE: usize = 0;
const MEMBERS: usize = 1;
const SPELLINGS: usize = 2;
const EXTENSIONS: usize = 3;
const INVALID: usize = 4;
const DECODE: usize = 5;
const ENCODE: usize = 6;
const INVALID_TREES: usize = 7;
const MEANING: usize = 8;
const STATE: usize = 9;

/// A type does well at a place if one of its first so many values there passes.
const TELLING_VALUES: usize = 8;

pub struct SchemaCases<'a> {
    pub(super) tester: &'a Tester<'a>,
    schema: &'a Schema,
    pub(super) plan: &'a Plan<'a>,
    pub(super) valid: Vec<Vec<u64>>,
    /// For `invalid` and `invalid trees`: an index into `valid`, and the answer that breaks it.
    pub(super) broken: [Vec<(usize, u64)>; 2],
    /// For `spellings` and `extensions`: each place with each rewrite that it can have.
    rewrites: [Vec<(usize, Rewrite)>; 2],
    fields: &'a [PackedField],
    /// The scripts of `state`.
    sequences: Vec<Vec<u64>>,
}

fn shows_in_octets(fault: Fault) -> bool {
    fault.offence() != Offence::Tree
}

fn shows_in_trees(fault: Fault) -> bool {
    fault.offence() != Offence::Structure
        || matches!(fault, Fault::Missing | Fault::TwoAlternatives)
}

impl<'a> SchemaCases<'a> {
    pub fn new(tester: &'a Tester<'a>, schema: &'a Schema, fields: &'a [PackedField]) -> Self {
        let plan = tester.plan().expect("a schema has a plan");
        let valid = plan.directed();
        let has_trees = tester.actions().contains(&Action::Encode);
        let broken = [
            fault::directed_answers(plan, &valid, shows_in_octets),
            fault::directed_answers(plan, if has_trees { &valid } else { &[] }, shows_in_trees),
        ];
        let rewrites = [&Rewrite::SPELLINGS[..], &Rewrite::EXTENSIONS].map(|all| {
            let pairs =
                (0..plan.places.len()).flat_map(|place| all.iter().map(move |&how| (place, how)));
            Vec::from_iter(pairs.filter(|&(place, how)| how.suits(plan.places[place].member)))
        });
        let mut own = Self {
            tester,
            schema,
            plan,
            valid,
            broken,
            rewrites,
            fields,
            sequences: Vec::new(),
        };
        own.sequences = own.state_scripts();
        own
    }

    /// The requests that put a value to each of these actions, if the adapter has it.
    pub(super) fn requests(
        &self,
        value: &Node<'_>,
        plain: &[u8],
        actions: &[Action],
    ) -> Vec<Request> {
        let mut requests = Vec::new();
        for action in actions
            .iter()
            .filter(|one| self.tester.actions().contains(one))
        {
            match action {
                Action::Recode => requests.push(Request::Recode(plain.into())),
                Action::Decode => requests.push(Request::Decode(plain.into())),
                _ => requests.extend([value.raw(false), value.given()].map(Request::Encode)),
            }
        }
        requests.dedup();
        requests
    }

    /// With `is_minimal`, the input of a failure needs no shrinking.
    pub(super) fn valid(
        &self,
        value: &Node<'_>,
        actions: &[Action],
        is_minimal: bool,
    ) -> Case<'a, '_> {
        let plain = value.element().octets();
        let requests = self.requests(value, &plain, actions);
        self.case(Probe::each(requests, &Expected::Value(plain)), is_minimal)
    }

    fn case(&self, probes: impl IntoIterator<Item = Probe>, is_minimal: bool) -> Case<'a, '_> {
        let tester = self.tester;
        Case::new(probes, move |probes| {
            let verdict = tester.examine(standard(tester, probes));
            if is_minimal {
                verdict.minimal()
            } else {
                verdict
            }
        })
    }

    /// Each edge value of one member, with nothing optional beside it, so that no fault at another
    /// member hides its own. A random case has one value.
    fn members(&self, dice: &mut Dice<'_>) -> Vec<Case<'a, '_>> {
        let (plan, tester) = (self.plan, self.tester);
        let index = dice.below(plan.places.len());
        if let seed @ 1.. = dice.up_to(u32::MAX.into()) {
            let value = plan.sample(index, seed).raw(false);
            let probe = |&action: &Action| {
                let (around, pointer) = tester.opening(action, index)?;
                let octets = tester
                    .target
                    .encode(&with(&around, &pointer, &value))
                    .ok()?;
                tester
                    .target
                    .probe(action, &octets)
                    .filter(|_| judge::is_standard(tester.target, &octets))
            };
            return vec![self.case(tester.actions().iter().filter_map(probe), true)];
        }
        let place = Place::in_plan(self.schema, plan, index);
        tester.session.names.note_tried(&place);
        let case = |(number, (message, goals)): (usize, (&Node<'_>, _))| Case {
            goals,
            proves: (number < TELLING_VALUES)
                .then(|| (place.own_type.clone(), place.label.clone())),
            ..self.valid(message, &Action::ON_MESSAGES, true)
        };
        let (simplest, edges) = (plan.simplest_message(index), plan.edge_messages(index));
        let edges = edges
            .iter()
            .map(|edge| (&edge.node, Some((edge.category, edge.goals))));
        let messages = simplest.iter().map(|message| (message, None)).chain(edges);
        messages.enumerate().map(case).collect()
    }

    /// One rewrite at one place, in a message that has little else.
    fn rewritten(&self, index: usize, how: Rewrite) -> Option<Case<'a, '_>> {
        let (tester, action) = (self.tester, self.tester.actions()[0]);
        let (tree, at) = &*tester.context(action, index)?;
        let (plain, place) = (
            tester.target.encode(tree).ok()?,
            tester.target.place(tree, at),
        );
        let all = rewritten(tester.target, &plain, at, &place, how);
        let probes = all
            .iter()
            .filter_map(|octets| tester.target.probe(action, octets));
        Some(Case {
            proves: Some(how.rule_at(&place)),
            ..Case::new(probes, move |_| {
                Verdict::from_iter([tester.rewrite_alone(action, index, how)])
            })
        })
    }

    /// Any value, with spellings and unknown extensions mixed.
    fn mixed(&self, property: usize, dice: &mut Dice<'_>) -> Option<Case<'a, '_>> {
        let mut value = self.plan.draw(dice);
        let mut spelling = Spelling::canonical();
        if property == EXTENSIONS {
            unknown::insert(&mut value, dice, Placement::Extension)?;
            if dice.chance(1, 3) {
                unknown::insert(&mut value, dice, Placement::Extension);
            }
        }
        if property == SPELLINGS || dice.chance(1, 2) {
            spelling = Spelling::draw(dice, Liberties::LEGAL);
        }
        let element = value.element();
        let requests = Request::reading(spelling.write(&element)).into_iter();
        let requests = requests.filter(|one| self.tester.actions().contains(&one.action()));
        let expected = Expected::Value(element.octets());
        Some(self.case(Probe::each(requests, &expected), false))
    }

    /// The same fault in a message with little else, and in a whole one.
    pub(super) fn broken(&self, of_trees: bool, dice: &mut Dice<'_>) -> [Vec<Probe>; 2] {
        let wanted = if of_trees {
            shows_in_trees
        } else {
            shows_in_octets
        };
        let probes = |case: InvalidCase| {
            let expected = Expected::refusal_of(&case);
            let mut requests = match of_trees {
                true => Vec::from_iter(case.tree.map(Request::Encode)),
                false => Vec::from_iter(case.octets.into_iter().flat_map(Request::reading)),
            };
            requests.retain(|one| self.tester.actions().contains(&one.action()));
            Vec::from_iter(Probe::each(requests, &expected))
        };
        let [pruned, whole] = fault::draw_with_pruned(self.plan, dice, wanted).map(probes);
        // A broken message cannot be read to its end, so a whole one may hide a member to avoid.
        let label = |place| Place::in_plan(self.plan.schema, self.plan, place).label;
        let labels = || Vec::from_iter((0..self.plan.places.len()).map(label));
        match self.tester.session.avoids(labels) {
            true => [pruned.clone(), pruned],
            false => [pruned, whole],
        }
    }

    /// A fault goes first into a message with little else, which nothing else can get refused.
    fn invalid(&self, property: usize, dice: &mut Dice<'_>) -> Case<'a, '_> {
        let (tester, is_directed) = (self.tester, dice.scripted().is_some());
        let [pruned, mut whole] = self.broken(property == INVALID_TREES, dice);
        whole.retain(|probe| !pruned.contains(probe));
        let count = pruned.len();
        let proves = pruned
            .first()
            .filter(|_| is_directed)
            .and_then(|one| tester.rule_broken_by(one));
        let diagnosis = move |probes: &[Arc<Probe>]| {
            let (pruned, whole) = probes.split_at(count);
            match tester.examine(standard(tester, pruned)) {
                Verdict::Passed => match tester.examine_as(standard(tester, whole), true) {
                    Verdict::Skipped => Verdict::Passed,
                    verdict => verdict,
                },
                verdict => verdict,
            }
        };
        Case {
            proves,
            ..Case::new(pruned.into_iter().chain(whole), diagnosis)
        }
    }
}

/// An extension can take a string with BER inside past its size. The answer is then not judged.
fn standard<'p>(tester: &Tester<'_>, probes: &'p [Arc<Probe>]) -> impl Iterator<Item = &'p Probe> {
    let is_standard = |probe: &&Probe| {
        probe
            .octets()
            .is_none_or(|octets| judge::is_standard(tester.target, octets))
    };
    probes.iter().map(Arc::as_ref).filter(is_standard)
}

impl<'a> Source<'a> for SchemaCases<'a> {
    fn tester(&self) -> &'a Tester<'a> {
        self.tester
    }

    fn properties(&self) -> &'static [&'static str] {
        &NAMES
    }

    fn has(&self, property: usize) -> bool {
        let is_offered = |&action: &Action| match property {
            MEMBERS | MEANING | STATE => true,
            SPELLINGS | EXTENSIONS | INVALID => action != Action::Encode,
            INVALID_TREES => action == Action::Encode,
            _ => action.name() == NAMES[property],
        };
        self.tester.actions().iter().any(is_offered) && self.directed(property) > 0
    }

    fn directed(&self, property: usize) -> usize {
        match property {
            MEMBERS => self.plan.places.len(),
            SPELLINGS | EXTENSIONS => self.rewrites[property - SPELLINGS].len(),
            INVALID | INVALID_TREES => self.broken[usize::from(property != INVALID)].len(),
            MEANING => self.fields.len(),
            STATE => self.sequences.len(),
            _ => self.valid.len(),
        }
    }

    fn script(&self, property: usize, index: usize) -> Vec<u64> {
        match property {
            MEMBERS | MEANING => vec![index as u64, 0],
            SPELLINGS | EXTENSIONS => vec![1, index as u64],
            INVALID | INVALID_TREES => {
                let (valid, answer) = self.broken[usize::from(property != INVALID)][index];
                // The zeros make the rest of the fault the same under every seed.
                [&self.valid[valid][..], &[answer, 0, 0]].concat()
            }
            STATE => self.sequences[index].clone(),
            _ => self.valid[index].clone(),
        }
    }

    fn cases(&self, property: usize, dice: &mut Dice<'_>) -> Vec<Case<'a, '_>> {
        let case = match property {
            MEMBERS => return self.members(dice),
            MEANING => return self.fields[dice.below(self.fields.len())].cases(self.tester, dice),
            STATE => return self.sequences(dice),
            SPELLINGS | EXTENSIONS if dice.chance(0, 1) => {
                let (place, how) = dice.one_of(&self.rewrites[property - SPELLINGS]);
                self.rewritten(place, how)
            }
            SPELLINGS | EXTENSIONS => self.mixed(property, dice),
            INVALID | INVALID_TREES => Some(self.invalid(property, dice)),
            RECODE => Some(self.valid(&self.plan.draw(dice), &[Action::Recode], false)),
            DECODE => Some(self.valid(&self.plan.draw(dice), &[Action::Decode], false)),
            ENCODE => Some(self.valid(&self.plan.draw(dice), &[Action::Encode], false)),
            _ => None,
        };
        vec![case.unwrap_or_else(Case::skipped)]
    }
}
