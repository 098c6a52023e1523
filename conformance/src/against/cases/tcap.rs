//! The generated cases that another codec gets for whole TCAP messages.

use sigcodec::explain::Explanation;
use sigcodec::{Catalogue, Variant};

use crate::adapter::{Action, Request};
use crate::against::probe::{Expected, Probe};
use crate::against::tester::Tester;
use crate::ber::{Liberties, Spelling};
use crate::coverage::Coverage;
use crate::dice::Dice;
use crate::report::Heading;
use crate::runner::{Subject, Verdict};
use crate::tcap::{self, Form, Messages};

const NAMES: [&str; 5] = ["recode", "spellings", "invalid", "decode", "encode"];
const RECODE: usize = 0;
const SPELLINGS: usize = 1;
const INVALID: usize = 2;
const DECODE: usize = 3;

/// The first directed cases have every kind of message and component. Later ones add operations.
const SPELT: usize = 60;

pub struct TcapCases<'a> {
    tester: &'a Tester<'a>,
    actions: Vec<Action>,
    messages: Messages<'a>,
    valid: Vec<Vec<u64>>,
    invalid: Vec<Vec<u64>>,
}

impl<'a> TcapCases<'a> {
    /// There is none if the adapter does not take whole messages.
    pub fn new(
        tester: &'a Tester<'a>,
        catalogue: &'a Catalogue,
        variant: Option<&'a Variant>,
    ) -> Option<Self> {
        let actions = tester.actions()?;
        let messages = Messages::new(catalogue, variant, true);
        let (valid, _) = messages.survey();
        Some(Self {
            tester,
            actions,
            invalid: messages.breaking(&valid),
            messages,
            valid,
        })
    }

    fn scripts(&self, property: usize) -> &[Vec<u64>] {
        match property {
            INVALID => &self.invalid,
            SPELLINGS => &self.valid[..self.valid.len().min(SPELT)],
            _ => &self.valid,
        }
    }

    fn ask(&self, requests: Vec<Request>, expected: &Expected) -> Verdict {
        let requests = requests.into_iter();
        let offered = requests.filter(|request| self.actions.contains(&request.action()));
        self.tester.examine(Probe::each(offered, expected))
    }
}

impl Subject for TcapCases<'_> {
    fn heading(&self) -> Heading {
        self.tester.target.heading()
    }

    fn properties(&self) -> &'static [&'static str] {
        &NAMES
    }

    fn has(&self, property: usize) -> bool {
        self.actions.iter().any(|&action| match property {
            SPELLINGS | INVALID => action != Action::Encode,
            _ => action.name() == NAMES[property],
        })
    }

    fn directed(&self, property: usize) -> usize {
        self.scripts(property).len()
    }

    fn script(&self, property: usize, index: usize) -> Vec<u64> {
        self.scripts(property)[index].clone()
    }

    fn test(&self, property: usize, dice: &mut Dice<'_>) -> Verdict {
        if property == INVALID {
            // A fault that only a tree can have is passed over.
            let drawn = std::iter::repeat_with(|| tcap::fault::draw(&self.messages, dice));
            let Some(case) = drawn.take(8).find(|case| case.octets.is_some()) else {
                return Verdict::Skipped;
            };
            let requests = case.octets.iter().cloned().flat_map(Request::reading);
            return self.ask(requests.collect(), &Expected::refusal_of(&case));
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
        self.ask(requests, &Expected::Value(plain))
    }

    fn coverage(&self) -> Option<Coverage> {
        None
    }

    fn explain(&self, octets: &[u8]) -> Explanation {
        self.tester.target.explain(octets)
    }
}
