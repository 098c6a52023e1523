//! The four properties, on whole messages.

use std::collections::HashSet;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use serde_json::Value;
use sigcodec::explain::Explanation;
use sigcodec::{Catalogue, Error, Options, Variant, View, tcap};

use super::goals::{self, Goal};
use super::piece::{Contents, Form, Piece};
use super::{Messages, fault};
use crate::ber::{Liberties, Spelling};
use crate::coverage::Coverage;
use crate::dice::Dice;
use crate::fault::InvalidCase;
use crate::generate::Edge;
use crate::generate::unknown::{self, Placement};
use crate::oracle::{self, Refusal, agrees};
use crate::property::expect::{self, Checked, WITHOUT_DEFAULTS};
use crate::property::{EDGES_OF, NAMES, ORACLE, ROUND_TRIP, SPELLINGS, refusal};
use crate::report::Heading;
use crate::runner::{Subject, Verdict};

const OTHER_TREE: &str = "decoding gives another tree";

pub(crate) struct Properties<'a> {
    messages: Messages<'a>,
    valid: Vec<Vec<u64>>,
    invalid: Vec<Vec<u64>>,
    goals: Vec<Goal<'a>>,
    edges: Vec<Edge<Piece<'a>>>,
    /// Whether each of the edge messages has been tested.
    tested: Vec<AtomicBool>,
    reached: Mutex<HashSet<Goal<'a>>>,
}

/// Whether the oracle and the codec make the same of any octets, parameters aside: both refuse
/// them, or both read the same values. It passes where the oracle has no view.
pub(crate) fn agreement(octets: &[u8]) -> Result<(), String> {
    let widest = Options::new().max_depth(usize::MAX).max_message(usize::MAX);
    let mut codec = tcap::Codec::new(Catalogue::builtin(), widest);
    match (
        oracle::tcap::read(octets),
        codec.decode_with(octets, |_| None),
    ) {
        (Ok(theirs), Ok(ours)) => agrees(&theirs, &ours.to_value()),
        (Ok(theirs), Err(error)) => {
            Err(format!("the oracle reads {theirs}, the codec says {error}"))
        }
        (Err(Refusal::Invalid(reason)), Ok(ours)) => Err(format!(
            "the oracle says {reason}, the codec reads {ours:?}"
        )),
        (Err(_), _) => Ok(()),
    }
}

/// Puts unknown elements into the parameters and MAP dialogue PDUs.
fn extend(piece: &mut Piece<'_>, dice: &mut Dice<'_>) {
    if let Contents::Parameter(_, node) | Contents::Implicit(.., node) = &mut piece.contents
        && dice.chance(1, 3)
    {
        unknown::insert(node, dice, Placement::Anywhere);
    }
    piece
        .inner_mut()
        .iter_mut()
        .for_each(|inner| extend(inner, dice));
}

impl<'a> Properties<'a> {
    pub fn new(catalogue: &'a Catalogue, variant: Option<&'a Variant>) -> Self {
        let messages = Messages::new(catalogue, variant, false);
        let (valid, goals) = messages.survey();
        let edges = messages.edge_messages();
        Self {
            tested: edges.iter().map(|_| AtomicBool::default()).collect(),
            edges,
            invalid: messages.breaking(&valid),
            messages,
            valid,
            goals,
            reached: Mutex::default(),
        }
    }

    fn reached(&self) -> MutexGuard<'_, HashSet<Goal<'a>>> {
        self.reached.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn scripts(&self, property: usize) -> &[Vec<u64>] {
        match property {
            ROUND_TRIP | ORACLE | SPELLINGS => &self.valid,
            _ => &self.invalid,
        }
    }

    fn encode(&self, tree: &Value) -> Result<Vec<u8>, Error> {
        let mut codec = self.messages.codec(Options::new());
        Ok(codec.read_value(tree, self.messages.variant)?.encode())
    }

    /// Requires that what `octets` decode to encodes to `canonical`, directly and through its JSON
    /// text, and gives that text.
    fn recoded(&self, octets: &[u8], view: View, canonical: &[u8]) -> Checked<String> {
        let (mut codec, variant) = (
            self.messages.codec(WITHOUT_DEFAULTS.view(view)),
            self.messages.variant,
        );
        let message =
            expect::accepted("a valid message is refused", codec.decode(octets, variant))?;
        let (text, direct) = (message.to_json(), Ok::<_, Error>(message.encode()));
        let cause = "what is decoded does not encode to its shortest octets";
        expect::same_octets(cause, canonical, direct)?;
        expect::same_octets(
            cause,
            canonical,
            codec.read_json(&text, variant).map(|read| read.encode()),
        )?;
        Ok(text)
    }

    fn round_trip(&self, message: &Piece<'a>, given: &Value, octets: &[u8]) -> Checked {
        expect::same_octets(
            "the tree does not encode to its octets",
            octets,
            self.encode(given),
        )?;
        let full = self.recoded(octets, View::Full, octets)?.parse();
        expect::same_tree(
            OTHER_TREE,
            &message.tree(Form::Full),
            &expect::accepted(OTHER_TREE, full)?,
        )?;
        self.recoded(octets, View::Edit, octets)?;

        let mut codec = self.messages.codec(Options::new().view(View::Raw));
        let mut shows = |cause, octets: &[u8], expected: &Value| {
            let decoded = expect::accepted(cause, codec.decode(octets, self.messages.variant))?;
            expect::same_json(cause, expected, &decoded.to_json())
        };
        let filled = message.tree(Form::RawWithDefaults);
        shows("decoding with defaults gives another tree", octets, &filled)?;
        let unstable = "the tree with its defaults is not stable";
        shows(
            unstable,
            &expect::accepted(unstable, self.encode(&filled))?,
            &filled,
        )
    }

    fn oracle(&self, message: &Piece<'a>, given: &Value) -> Checked {
        let (plain, refused) = (
            message.tree(Form::Plain),
            "the oracle refuses a valid message",
        );
        let theirs = expect::accepted(refused, oracle::tcap::write(&plain))?;
        let cause = "the codec and the oracle write different octets";
        expect::same_octets(cause, &theirs, self.encode(given))?;
        let their_tree = expect::accepted(refused, oracle::tcap::read(&theirs))?;
        let cause = "the codec and the oracle read different values";
        expect::accepted(cause, agrees(&plain, &their_tree).and(agreement(&theirs)))
    }

    fn spellings(&self, mut message: Piece<'a>, dice: &mut Dice<'_>) -> Verdict {
        let spelling = Spelling::draw(dice, Liberties::TOLERATED);
        extend(&mut message, dice);
        let (element, expected) = (message.element(), message.tree(Form::Raw));
        let octets = spelling.write(&element);
        expect::judge(
            || Some(expected.clone()),
            Some(&octets),
            || {
                let text = self.recoded(&octets, View::Raw, &element.octets())?;
                expect::same_json(OTHER_TREE, &expected, &text)
            },
        )
    }

    fn refusals(&self, case: &InvalidCase) -> Verdict {
        let mut codec = self.messages.codec(Options::new());
        expect::judge(
            || case.tree().cloned(),
            case.octets(),
            || {
                let decode = |octets: &[u8]| codec.decode(octets, self.messages.variant).err();
                refusal::check(case, |tree| self.encode(tree).err(), decode)?;
                let cause = "the codec and the oracle differ on a bad message";
                case.octets()
                    .map_or(Ok(()), |octets| expect::accepted(cause, agreement(octets)))
            },
        )
    }
}

impl Subject for Properties<'_> {
    fn heading(&self) -> Heading {
        Heading {
            operation: "TCAP".to_owned(),
            variant: self.messages.variant.map_or("", Variant::name).to_owned(),
            documented: false,
        }
    }

    fn properties(&self) -> &'static [&'static str] {
        &NAMES
    }

    fn directed(&self, property: usize) -> usize {
        self.scripts(property).len()
            + if property == ROUND_TRIP {
                self.edges.len()
            } else {
                0
            }
    }

    fn script(&self, property: usize, index: usize) -> Vec<u64> {
        let scripts = self.scripts(property);
        (scripts.get(index).cloned())
            .unwrap_or_else(|| vec![EDGES_OF + (index - scripts.len()) as u64])
    }

    fn test_each(&self, property: usize, dice: &mut Dice<'_>) -> Vec<Verdict> {
        let Some(index) = dice
            .scripted()
            .and_then(|first| first.checked_sub(EDGES_OF))
        else {
            return vec![self.test(property, dice)];
        };
        let message = &self.edges[index as usize].node;
        let (given, octets) = (message.tree(Form::Given), message.element().octets());
        let checks = || {
            self.round_trip(message, &given, &octets)
                .and_then(|()| self.oracle(message, &given))
        };
        self.tested[index as usize].store(true, Relaxed);
        vec![expect::judge(|| Some(given.clone()), Some(&octets), checks).minimal()]
    }

    fn test(&self, property: usize, dice: &mut Dice<'_>) -> Verdict {
        if !matches!(property, ROUND_TRIP | ORACLE | SPELLINGS) {
            return self.refusals(&fault::draw(&self.messages, dice));
        }
        let (message, goals) = self.messages.draw(dice);
        if property == SPELLINGS {
            return self.spellings(message, dice);
        }
        let (given, octets) = (message.tree(Form::Given), message.element().octets());
        expect::judge(
            || Some(given.clone()),
            Some(&octets),
            || {
                if property == ORACLE {
                    return self.oracle(&message, &given);
                }
                self.reached().extend(goals);
                self.round_trip(&message, &given, &octets)
            },
        )
    }

    fn coverage(&self) -> Option<Coverage> {
        let mut coverage = goals::coverage(&self.goals, &self.reached());
        for (edge, is_tested) in self.edges.iter().zip(&self.tested) {
            coverage.shares[edge.category].count(edge.goals, is_tested.load(Relaxed));
        }
        Some(coverage.naming_untested())
    }

    fn explain(&self, octets: &[u8]) -> Explanation {
        self.messages
            .codec(Options::new())
            .explain(octets, self.messages.variant)
    }
}
