//! Breaks one value of a case.

use serde_json::{Value, json};
use sigcodec::schema::{Kind, Member};

use super::sites::is_known_by_tag;
use super::{Fault, InvalidCase, Offence};
use crate::ber::Element;
use crate::dice::Dice;
use crate::generate::{Body, Leaf, Node, Plan, USSD_CODING, integer_leaf, joined};

/// No member's name can start with a digit.
pub(crate) const STRANGER: &str = "0stranger";

pub(super) fn apply<'a>(
    plan: &Plan<'a>,
    mut root: Node<'a>,
    route: &[usize],
    fault: Fault,
    dice: &mut Dice<'_>,
) -> InvalidCase {
    let mut path = root.path(route);
    let (mut in_tree, mut in_octets) = (false, fault.offence() != Offence::Tree);
    let node = root.at_mut(route);
    let member = node.member;
    match (fault, route.split_last()) {
        (Fault::Missing, Some((&index, above))) => {
            let principal = member.substitute_for().unwrap_or(member);
            path = joined(&root.path(above), principal.name());
            let parent = root.at_mut(above);
            let mut children = parent.children.iter();
            in_octets = children.all(|child| is_known_by_tag(parent.member, child));
            parent.children.remove(index);
            if member.family() == Some(USSD_CODING) {
                // Text without its coding scheme could be a second fault.
                parent.children.iter_mut().for_each(give_raw);
            }
            in_tree = true;
        }
        (Fault::Repeated, Some((&index, above))) => {
            let again = node.clone();
            root.at_mut(above).children.insert(index, again);
        }
        (Fault::OutOfOrder, Some((&index, above))) => {
            root.at_mut(above).children.swap(index, index + 1);
        }
        (Fault::TwoAlternatives, _) => {
            let all = plan.places[node.place].children.iter().copied();
            let others: Vec<_> = all.filter(|&at| at != node.children[0].place).collect();
            node.children.push(plan.simplest(dice.one_of(&others)));
            (in_tree, in_octets) = (true, !member.wrappers().is_empty());
        }
        (Fault::NoAlternative, _) => node.children.clear(),
        (Fault::BelowRange | Fault::AboveRange, _) => {
            let ends = member.range().map_or((0, 0), |range| range.into_inner());
            node.body = Body::Leaf(integer_leaf(past(ends, fault == Fault::BelowRange)).into());
            in_tree = true;
        }
        (Fault::UnknownKey, _) => {
            node.body = Body::Object {
                shuffle: None,
                blank: Some(STRANGER),
            };
            (path, in_tree) = (joined(&path, STRANGER), true);
        }
        _ if in_octets => node.body = Body::Unknown(break_octets(node, fault, dice)),
        _ => {
            if let Some(leaf) = node.leaf_mut()
                && let suffix = break_sources(member, leaf, fault)
                && !suffix.is_empty()
            {
                // A helper of a list's first string stands beside the list.
                let is_entry = member.name().is_empty();
                let holder = &route[..route.len() - usize::from(is_entry)];
                path = format!("{}_{suffix}", root.path(holder));
                root.at_mut(holder).children.truncate(1);
            }
            in_tree = true;
        }
    }
    InvalidCase {
        fault,
        tree: in_tree.then(|| root.given()),
        octets: in_octets.then(|| root.element().octets()),
        path,
    }
}

fn give_raw(node: &mut Node<'_>) {
    if let Some(leaf) = node.leaf_mut() {
        leaf.given = vec![("", leaf.raw.clone())];
    }
}

pub(crate) fn past((least, most): (i64, i64), below: bool) -> i64 {
    if below { least - 1 } else { most + 1 }
}

/// The octets that stand in place of the value's.
fn break_octets(node: &mut Node<'_>, fault: Fault, dice: &mut Dice<'_>) -> Vec<u8> {
    let kind = node.member.kind();
    if fault == Fault::WrongLength
        && let Some(leaf) = node.leaf_mut()
    {
        match kind {
            Kind::Integer | Kind::Enumerated => leaf.contents.clear(),
            _ => leaf.contents.push(0),
        }
    }
    let mut element = node.element();
    if let (Fault::SurplusOctet, Element::Constructed(_, inner) | Element::Holding(_, inner)) =
        (fault, &mut element)
    {
        inner.push(Element::Verbatim(vec![0]));
    }
    let mut octets = element.octets();
    damage(&mut octets, fault, dice);
    octets
}

/// Makes the faults that need no knowledge of an element's type.
pub(crate) fn damage(octets: &mut Vec<u8>, fault: Fault, dice: &mut Dice<'_>) {
    match fault {
        // At least one octet stays, since a tool may take an empty line for no message.
        Fault::Cut => octets.truncate(octets.len() - 1 - dice.below(octets.len() - 1)),
        Fault::TrailingOctet => octets.push(dice.one_of(&[0x00, 0xff, 0x30, 0x80])),
        Fault::WrongForm => octets[0] ^= 0x20,
        _ => {}
    }
}

/// Gives the leaf other sources, and says which suffix is at fault.
fn break_sources(member: Member<'_>, leaf: &mut Leaf, fault: Fault) -> &'static str {
    let parts = leaf.parts.as_deref().unwrap_or_default();
    let part = |at: u8| &parts[usize::from(at)];
    let ends = |at| part(at).range.unwrap_or_default();
    let hex = leaf.raw.as_str().unwrap_or_default();
    let (suffix, value): (_, Value) = match fault {
        Fault::OddHex => ("", format!("{hex}0").into()),
        Fault::HexDisagrees => ("hex", format!("{hex}00").into()),
        Fault::NameDisagrees => {
            let other = member.named_values().find(|&(_, value)| leaf.raw != value);
            ("name", other.map(|(name, _)| name).into())
        }
        Fault::HelperBelowRange(at) => (part(at).suffix, past(ends(at), true).into()),
        Fault::HelperAboveRange(at) => (part(at).suffix, past(ends(at), false).into()),
        Fault::HelperDisagrees(at) => {
            let (least, most) = ends(at);
            let other = if part(at).shown == least { most } else { least };
            (part(at).suffix, other.into())
        }
        Fault::QualifierAlone(at) => (part(at).suffix, part(at).shown.clone()),
        _ => ("", json!([])),
    };
    leaf.given = vec![(suffix, value)];
    if !suffix.is_empty() && !matches!(fault, Fault::QualifierAlone(_)) {
        leaf.given.push(("", leaf.raw.clone()));
    }
    suffix
}
