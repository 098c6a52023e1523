//! The generated cases that another codec gets for whole TCAP messages.

use std::sync::Arc;

use sigcodec::{Catalogue, Variant};

use super::{Case, Source};
use crate::adapter::{Action, Request};
use crate::against::probe::{Expected, Probe};
use crate::against::tester::Tester;
use crate::ber::{Liberties, Spelling};
use crate::dice::Dice;
use crate::generate::Edge;
use crate::tcap::{self, Form, Messages, Piece};

const NAMES: [&str; 7] = [
    "recode",
    "members",
    "spellings",
    "invalid",
    "decode",
    "encode",
    "state",
];
const RECODE: usize = 0;
const MEMBERS: usize = 1;
const SPELLINGS: usize = 2;
const INVALID: usize = 3;
const DECODE: usize = 4;
const STATE: usize = 6;

/// The first directed cases have every kind of message and component. Later ones add operations.
const SPELT: usize = 60;

pub struct TcapCases<'a> {
    tester: &'a Tester<'a>,
    messages: Messages<'a>,
    valid: Vec<Vec<u64>>,
    invalid: Vec<Vec<u64>>,
}

impl<'a> TcapCases<'a> {
    pub fn new(
        tester: &'a Tester<'a>,
        catalogue: &'a Catalogue,
        variant: Option<&'a Variant>,
    ) -> Self {
        let messages = Messages::new(catalogue, variant, true);
        let (valid, _) = messages.survey();
        Self {
            tester,
            invalid: messages.breaking(&valid),
            messages,
            valid,
        }
    }

    fn probes(
        &self,
        requests: impl IntoIterator<Item = Request>,
        expected: &Expected,
    ) -> Vec<Probe> {
        let is_offered = |request: &Request| self.tester.actions().contains(&request.action());
        Probe::each(requests.into_iter().filter(is_offered), expected).collect()
    }

    fn case(&self, probes: Vec<Probe>, is_minimal: bool) -> Case<'a, '_> {
        Case::new(probes, move |probes| {
            let verdict = self.tester.examine(probes.iter().map(Arc::as_ref));
            if is_minimal {
                verdict.minimal()
            } else {
                verdict
            }
        })
    }

    /// The probes of a plain message, for every action.
    fn plain(&self, octets: &[u8]) -> Vec<Probe> {
        let actions = self.tester.actions().iter();
        Vec::from_iter(actions.filter_map(|&action| self.tester.target.probe(action, octets)))
    }

    fn broken(&self, dice: &mut Dice<'_>) -> Vec<Probe> {
        // A fault that only a tree can have is passed over.
        let drawn = std::iter::repeat_with(|| tcap::fault::draw(&self.messages, dice));
        let case = drawn.take(8).find(|case| case.octets.is_some());
        case.map_or(Vec::new(), |case| {
            let requests = case.octets.iter().cloned().flat_map(Request::reading);
            self.probes(requests, &Expected::refusal_of(&case))
        })
    }

    /// The plainest message after a refused one, or after any valid one.
    fn sequences(&self, dice: &mut Dice<'_>) -> Vec<Case<'a, '_>> {
        let firsts = match dice.chance(1, 2) {
            true => self.broken(dice),
            false => self.plain(&self.messages.draw(dice).0.element().octets()),
        };
        let case = |first: Probe| {
            let probe = self
                .tester
                .target
                .probe(first.request.action(), &self.tester.plainest());
            Case {
                before: vec![self.tester.addressed(Arc::new(first))],
                ..self.case(Vec::from_iter(probe), true)
            }
        };
        firsts.into_iter().map(case).collect()
    }
}

impl<'a> Source<'a> for TcapCases<'a> {
    fn tester(&self) -> &'a Tester<'a> {
        self.tester
    }

    fn properties(&self) -> &'static [&'static str] {
        &NAMES
    }

    fn has(&self, property: usize) -> bool {
        self.tester.actions().iter().any(|&action| match property {
            MEMBERS | STATE => true,
            SPELLINGS | INVALID => action != Action::Encode,
            _ => action.name() == NAMES[property],
        })
    }

    fn directed(&self, property: usize) -> usize {
        match property {
            MEMBERS => 1,
            INVALID => self.invalid.len(),
            SPELLINGS => self.valid.len().min(SPELT),
            STATE => self.invalid.len() + self.directed(SPELLINGS),
            _ => self.valid.len(),
        }
    }

    fn script(&self, property: usize, index: usize) -> Vec<u64> {
        match (property, index.checked_sub(self.invalid.len())) {
            (MEMBERS, _) => vec![1],
            (INVALID, _) => self.invalid[index].clone(),
            (STATE, None) => [&[1], &self.invalid[index][..]].concat(),
            (STATE, Some(index)) => [&[0], &self.valid[index][..]].concat(),
            _ => self.valid[index].clone(),
        }
    }

    fn cases(&self, property: usize, dice: &mut Dice<'_>) -> Vec<Case<'a, '_>> {
        match property {
            INVALID => return vec![self.case(self.broken(dice), false)],
            STATE => return self.sequences(dice),
            // The other properties have the random messages.
            MEMBERS if !dice.chance(0, 1) => return Vec::new(),
            MEMBERS => {
                let edges = self.messages.edge_messages().into_iter();
                let case = |edge: Edge<Piece<'_>>| Case {
                    goals: Some((edge.category, edge.goals)),
                    ..self.case(self.plain(&edge.node.element().octets()), true)
                };
                return edges.map(case).collect();
            }
            _ => {}
        }
        let (message, _) = self.messages.draw(dice);
        let element = message.element();
        let plain = element.octets();
        let requests = match property {
            RECODE => vec![Request::Recode(plain.clone())],
            DECODE => vec![Request::Decode(plain.clone())],
            SPELLINGS => {
                Request::reading(Spelling::draw(dice, Liberties::LEGAL).write(&element)).into()
            }
            _ => vec![Request::Encode(message.tree(Form::Raw))],
        };
        vec![self.case(self.probes(requests, &Expected::Value(plain)), false)]
    }
}
