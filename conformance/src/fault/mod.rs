//! Trees and messages that are broken in exactly one way, and the refusal that each must get.

mod apply;
mod sites;

use std::collections::HashSet;

pub(crate) use apply::{STRANGER, damage, past};
use serde_json::Value;
use sigcodec::ErrorKind;
use sigcodec::schema::Kind;
pub(crate) use sites::KEYS_A_PLACE;

use crate::dice::Dice;
use crate::generate::{Node, Plan};

/// One way to break a value. A number is the index of a helper among the value's parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    Cut,
    TrailingOctet,
    /// An octet follows the value within its explicit tag or OCTET STRING.
    SurplusOctet,
    WrongForm,
    /// A required element of a TCAP message has a tag that belongs nowhere.
    ForeignTag,
    /// An INTEGER without contents, a NULL with some, a BOOLEAN of two octets.
    WrongLength,
    Missing,
    Repeated,
    /// The member changes places with the next.
    OutOfOrder,
    TwoAlternatives,
    NoAlternative,
    BelowRange,
    AboveRange,
    UnknownKey,
    WrongType,
    OddHex,
    HexDisagrees,
    NameDisagrees,
    HelperBelowRange(u8),
    HelperAboveRange(u8),
    HelperDisagrees(u8),
    QualifierAlone(u8),
}

/// What a fault offends against.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Offence {
    /// X.690, or the structure of the type. No codec may take it.
    Structure,
    /// Only the range of a number.
    Range,
    /// The rules of attribute trees. It has no octets.
    Tree,
}

impl Fault {
    pub fn offence(self) -> Offence {
        self.facts().2
    }

    pub fn description(self) -> &'static str {
        self.facts().0
    }

    fn facts(self) -> (&'static str, ErrorKind, Offence) {
        use ErrorKind as Kind;
        use Offence::{Range, Structure, Tree};
        match self {
            Self::Cut => ("a cut", Kind::Truncated, Structure),
            Self::TrailingOctet => ("a trailing octet", Kind::TrailingOctets, Structure),
            Self::SurplusOctet => (
                "an octet after an inner value",
                Kind::TrailingOctets,
                Structure,
            ),
            Self::WrongForm => ("the wrong form", Kind::WrongForm, Structure),
            Self::ForeignTag => ("a foreign tag", Kind::UnexpectedTag, Structure),
            Self::WrongLength => ("contents of the wrong length", Kind::Malformed, Structure),
            Self::Missing => ("a missing member", Kind::MissingMember, Structure),
            Self::Repeated => ("a repeated member", Kind::RepeatedMember, Structure),
            Self::OutOfOrder => ("members out of order", Kind::OutOfOrder, Structure),
            Self::TwoAlternatives => ("two alternatives", Kind::MultipleAlternatives, Structure),
            Self::NoAlternative => ("no alternative", Kind::MissingMember, Structure),
            Self::BelowRange => ("a number below its range", Kind::OutOfRange, Range),
            Self::AboveRange => ("a number above its range", Kind::OutOfRange, Range),
            Self::UnknownKey => ("an unknown key", Kind::UnknownKey, Tree),
            Self::WrongType => ("the wrong JSON type", Kind::WrongType, Tree),
            Self::OddHex => ("an odd count of hex digits", Kind::InvalidValue, Tree),
            Self::HexDisagrees | Self::NameDisagrees | Self::HelperDisagrees(_) => {
                ("sources that disagree", Kind::Conflict, Tree)
            }
            Self::HelperBelowRange(_) => ("a helper below its range", Kind::OutOfRange, Tree),
            Self::HelperAboveRange(_) => ("a helper above its range", Kind::OutOfRange, Tree),
            Self::QualifierAlone(_) => ("a qualifier alone", Kind::NoSource, Tree),
        }
    }
}

/// A tree or a message that is broken in one way, and the error that it must get.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InvalidCase {
    pub(crate) fault: Fault,
    pub(crate) tree: Option<Value>,
    pub(crate) octets: Option<Vec<u8>>,
    pub(crate) path: String,
}

impl InvalidCase {
    /// The tree that encoding must refuse, if a tree can have this fault.
    pub fn tree(&self) -> Option<&Value> {
        self.tree.as_ref()
    }

    /// The octets that decoding must refuse, if octets can have this fault.
    pub fn octets(&self) -> Option<&[u8]> {
        self.octets.as_deref()
    }

    /// The kind of the error.
    pub fn kind(&self) -> ErrorKind {
        self.fault.facts().1
    }

    /// The attribute path of the error.
    pub fn path(&self) -> &str {
        &self.path
    }
}

/// Draws a valid case and breaks it in a `wanted` way, or cuts it if there is none.
pub(crate) fn draw(plan: &Plan<'_>, dice: &mut Dice<'_>, wanted: fn(Fault) -> bool) -> InvalidCase {
    broken(plan, plan.draw(dice), dice, wanted)
}

/// The second half of [`draw`].
pub(crate) fn broken<'a>(
    plan: &Plan<'a>,
    root: Node<'a>,
    dice: &mut Dice<'_>,
    wanted: fn(Fault) -> bool,
) -> InvalidCase {
    let sites = sites::find(plan, &root, wanted, dice.scripted());
    let site = dice.keyed(&sites, |site| site.key);
    let (route, fault) = site.map_or((&[][..], Fault::Cut), |site| (&site.route, site.fault));
    apply::apply(plan, root, route, fault, dice)
}

/// Like [`draw`], and gives first the same fault with no optional member that it does not need.
pub(crate) fn draw_with_pruned(
    plan: &Plan<'_>,
    dice: &mut Dice<'_>,
    wanted: fn(Fault) -> bool,
) -> [InvalidCase; 2] {
    let root = plan.draw(dice);
    let sites = sites::find(plan, &root, wanted, dice.scripted());
    let site = dice.keyed(&sites, |site| site.key);
    let (route, fault) = site.map_or((&[][..], Fault::Cut), |site| (&site.route, site.fault));
    let (mut pruned, mut shorter) = (root.clone(), route.to_vec());
    prune(&mut pruned, &mut shorter, fault == Fault::OutOfOrder);
    let pruned = apply::apply(plan, pruned, &shorter, fault, &mut Dice::replaying(&[]));
    [pruned, apply::apply(plan, root, route, fault, dice)]
}

/// Takes out every optional member that is not on `route`, and corrects the route. `keeps_next`
/// spares the member after its end.
fn prune(node: &mut Node<'_>, route: &mut [usize], keeps_next: bool) {
    let is_sequence = node.member.kind() == Kind::Sequence;
    let (step, mut index, mut kept) = (route.first().copied(), 0, 0);
    let next = step
        .filter(|_| keeps_next && route.len() == 1)
        .map(|at| at + 1);
    node.children.retain_mut(|child| {
        let is_on_route = step == Some(index);
        if is_on_route {
            route[0] = kept;
            prune(child, &mut route[1..], keeps_next);
        } else {
            prune(child, &mut [], false);
        }
        let principal = child.member.substitute_for().unwrap_or(child.member);
        let stays = is_on_route || next == Some(index) || !is_sequence || principal.is_required();
        (index, kept) = (index + 1, kept + usize::from(stays));
        stays
    });
}

/// Scripts for [`draw`] that break each place of the `valid` scripts once in each way.
pub(crate) fn directed(
    plan: &Plan<'_>,
    valid: &[Vec<u64>],
    wanted: fn(Fault) -> bool,
) -> Vec<Vec<u64>> {
    let script = |(index, answer): (usize, u64)| [&valid[index][..], &[answer]].concat();
    Vec::from_iter(
        directed_answers(plan, valid, wanted)
            .into_iter()
            .map(script),
    )
}

/// The scripts of [`directed`] in short: an index into `valid`, and the answer that follows it.
pub(crate) fn directed_answers(
    plan: &Plan<'_>,
    valid: &[Vec<u64>],
    wanted: fn(Fault) -> bool,
) -> Vec<(usize, u64)> {
    let (mut seen, mut answers) = (HashSet::new(), Vec::new());
    // Each fault goes into the smallest case that can have it.
    let mut by_size: Vec<_> = valid.iter().enumerate().collect();
    by_size.sort_by_key(|(_, script)| script.len());
    for (index, script) in by_size {
        let root = plan.draw(&mut Dice::replaying(script));
        let sites = sites::find(plan, &root, wanted, None);
        let fresh = sites.iter().filter(|site| seen.insert(site.key));
        answers.extend(fresh.map(|site| (index, site.key.into())));
    }
    answers
}
