//! The generated cases that another codec gets for one schema.

use std::collections::HashSet;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use sigcodec::Schema;
use sigcodec::explain::Explanation;
use sigcodec::schema::{Kind, Member};

use super::examiner::{Examiner, is_failure};
use super::fairness::breaks_a_size;
use super::judge::{DROPS_UNKNOWN, HANGS};
use super::probe::{Expected, Probe, Request};
use crate::coverage::Coverage;
use crate::dice::Dice;
use crate::fault::{self, Fault, Offence};
use crate::generate::unknown::{self, Placement};
use crate::generate::{Body, Node, Plan, Scope};
use crate::property::heading_of;
use crate::report::Heading;
use crate::runner::{Subject, Verdict};
use crate::wire::{Liberties, Spelling};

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

/// `[99]` with no contents.
const PLAINEST_EXTENSION: [u8; 3] = [0x9f, 0x63, 0x00];

pub(super) struct Battery<'a> {
    examiner: &'a Examiner<'a>,
    schema: &'a Schema,
    plan: Plan<'a>,
    valid: Vec<Vec<u64>>,
    /// For each property: an index into `valid`, and the answer that prunes, extends or breaks that case.
    directed: [Vec<(usize, Option<u64>)>; NAMES.len()],
    /// A hang costs a whole timeout, so it ends its property and is not shrunk.
    has_hung: [AtomicBool; NAMES.len()],
}

fn shows_in_octets(fault: Fault) -> bool {
    fault.offence() != Offence::Tree
}

fn shows_in_trees(fault: Fault) -> bool {
    fault.offence() != Offence::Structure
        || matches!(fault, Fault::Missing | Fault::TwoAlternatives)
}

fn takes_extensions(member: Member<'_>) -> bool {
    member.kind() == Kind::Sequence && member.is_extensible()
}

/// For each place that is `wanted`, a case that has it and the answer that picks it.
fn sites(plan: &Plan<'_>, valid: &[Vec<u64>], wanted: fn(Member<'_>) -> bool) -> Vec<(usize, u64)> {
    let (mut seen, mut sites) = (HashSet::new(), Vec::new());
    for (index, script) in valid.iter().enumerate() {
        let case = plan.draw(&mut Dice::replaying(script));
        case.visit(&mut |node, _| {
            if wanted(node.member) && seen.insert(node.place) {
                sites.push((index, node.place as u64));
            }
        });
    }
    sites
}

impl<'a> Battery<'a> {
    pub fn new(examiner: &'a Examiner<'a>, schema: &'a Schema) -> Self {
        let plan = Plan::new(schema, Scope::Standard);
        let valid = plan.directed();
        let directed = std::array::from_fn(|property| {
            let sites = match property {
                MEMBERS => sites(&plan, &valid, |_| true),
                EXTENSIONS => sites(&plan, &valid, takes_extensions),
                INVALID => fault::directed_answers(&plan, &valid, shows_in_octets),
                INVALID_TREES => fault::directed_answers(&plan, &valid, shows_in_trees),
                _ => return (0..valid.len()).map(|index| (index, None)).collect(),
            };
            sites
                .into_iter()
                .map(|(index, answer)| (index, Some(answer)))
                .collect()
        });
        Self {
            examiner,
            schema,
            plan,
            valid,
            directed,
            has_hung: Default::default(),
        }
    }

    fn ask(&self, requests: impl IntoIterator<Item = Request>, expected: &Expected) -> Verdict {
        let is_standard = |request: &Request| {
            let octets = request.octets().or(expected.plain());
            !octets.is_some_and(|octets| breaks_a_size(self.schema, octets))
        };
        let probes = Probe::each(requests.into_iter().filter(is_standard), expected);
        self.examiner.examine(self.schema, probes)
    }

    fn valid(&self, property: usize, case: &Node<'_>) -> Verdict {
        let octets = || case.element().octets();
        let mut requests = match property {
            RECODE => vec![Request::Recode(octets())],
            DECODE => vec![Request::Decode(octets())],
            _ => vec![
                Request::Encode(case.raw(false)),
                Request::Encode(case.given()),
            ],
        };
        requests.dedup();
        self.ask(requests, &expectation(case))
    }

    fn read(&self, case: &Node<'_>, spelling: Spelling) -> Verdict {
        self.ask(
            Request::reading(spelling.write(&case.element())),
            &expectation(case),
        )
    }

    /// Reads the last of `cases`, each of which adds something to the one before. If that goes
    /// wrong, the plainest input that goes as wrong is reported, so that its cause names one thing.
    fn read_and_isolate(&self, cases: &[Node<'_>], spelling: Spelling) -> Verdict {
        let verdict = cases
            .last()
            .map_or(Verdict::Skipped, |case| self.read(case, spelling));
        let is_settled = |cause: &str| [HANGS, DROPS_UNKNOWN].contains(&cause);
        if !matches!(&verdict, Verdict::Failed(all) if !is_settled(&all[0].cause)) {
            return verdict;
        }
        let spellings = [Spelling::canonical()]
            .into_iter()
            .chain(spelling.one_by_one());
        let mut advice = None;
        for spelling in spellings.chain([spelling]) {
            for case in cases {
                match self.read(case, spelling) {
                    plainer if is_failure(&plainer) => return plainer,
                    plainer @ Verdict::Failed(_) => _ = advice.get_or_insert(plainer),
                    _ => {}
                }
            }
        }
        advice.filter(|_| !is_failure(&verdict)).unwrap_or(verdict)
    }

    /// One member with nothing optional beside it, so that no fault at another hides its own.
    fn alone(&self, dice: &mut Dice<'_>) -> Verdict {
        let mut case = self.plan.draw(dice);
        let routes = case.routes(|_, _| true);
        let route = dice.keyed(&routes, |&(place, _)| place);
        prune(&mut case, route.map_or(&[], |(_, route)| route));
        self.read(&case, Spelling::canonical())
    }

    fn extended(&self, dice: &mut Dice<'_>) -> Verdict {
        let bare = self.plan.draw(dice);
        let mut case = bare.clone();
        if unknown::insert(&mut case, dice, Placement::Extension).is_none() {
            return Verdict::Skipped;
        }
        let mut plainest = case.clone();
        simplify_extensions(&mut plainest);
        if dice.chance(1, 3) {
            unknown::insert(&mut case, dice, Placement::Extension);
        }
        let spelling = match dice.chance(1, 2) {
            true => Spelling::draw(dice, Liberties::LEGAL),
            false => Spelling::canonical(),
        };
        self.read_and_isolate(&[bare, plainest, case], spelling)
    }

    fn invalid(&self, property: usize, dice: &mut Dice<'_>) -> Verdict {
        let wanted = if property == INVALID {
            shows_in_octets
        } else {
            shows_in_trees
        };
        let case = fault::draw(&self.plan, dice, wanted);
        let expected = Expected::Refusal {
            kind: case.kind().name().into(),
            path: case.path().into(),
        };
        match property {
            INVALID => self.ask(
                case.octets.into_iter().flat_map(Request::reading),
                &expected,
            ),
            _ => self.ask(case.tree.map(Request::Encode), &expected),
        }
    }
}

fn expectation(case: &Node<'_>) -> Expected {
    Expected::Value {
        tree: case.raw(true),
        plain: case.element().octets(),
    }
}

/// Takes out every optional member that is not on `route`.
fn prune(node: &mut Node<'_>, route: &[usize]) {
    let (is_sequence, mut indexes) = (node.member.kind() == Kind::Sequence, 0..);
    node.children.retain_mut(|child| {
        let is_on_route = indexes.next().as_ref() == route.first();
        prune(child, if is_on_route { &route[1..] } else { &[] });
        let principal = child.member.substitute_for().unwrap_or(child.member);
        is_on_route || !is_sequence || principal.is_required()
    });
}

fn simplify_extensions(node: &mut Node<'_>) {
    if let Body::Unknown(octets) = &mut node.body {
        *octets = PLAINEST_EXTENSION.into();
    }
    node.children.iter_mut().for_each(simplify_extensions);
}

impl Subject for Battery<'_> {
    fn heading(&self) -> Heading {
        heading_of(self.schema)
    }

    fn properties(&self) -> &'static [&'static str] {
        &NAMES
    }

    fn directed(&self, property: usize) -> usize {
        self.directed[property].len()
    }

    fn script(&self, property: usize, index: usize) -> Vec<u64> {
        let (valid, answer) = self.directed[property][index];
        [&self.valid[valid], answer.as_slice()].concat()
    }

    fn test(&self, property: usize, dice: &mut Dice<'_>) -> Verdict {
        if self.has_hung[property].load(Relaxed) {
            return Verdict::Skipped;
        }
        let verdict = match property {
            RECODE | DECODE | ENCODE => self.valid(property, &self.plan.draw(dice)),
            MEMBERS => self.alone(dice),
            SPELLINGS => {
                let case = self.plan.draw(dice);
                self.read_and_isolate(&[case], Spelling::draw(dice, Liberties::LEGAL))
            }
            EXTENSIONS => self.extended(dice),
            _ => self.invalid(property, dice),
        };
        if matches!(&verdict, Verdict::Failed(all) if all[0].cause == HANGS) {
            self.has_hung[property].store(true, Relaxed);
        }
        verdict
    }

    fn coverage(&self) -> Option<Coverage> {
        None
    }

    fn explain(&self, octets: &[u8]) -> Explanation {
        sigcodec::Codec::default().explain(self.schema, octets)
    }
}
