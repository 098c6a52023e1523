//! Resizes a string so that an element around it is 127, 128, 255 or 256 octets long.

use sigcodec::hex;
use sigcodec::schema::Kind;

use super::string::EDGES;
use super::{Body, Leaf, Node, Plan, family, samples};
use crate::dice::Dice;

pub(super) fn stretch(plan: &Plan<'_>, root: &mut Node<'_>, dice: &mut Dice<'_>) {
    let strings = root.routes(|node, _| match node.member.family() {
        _ if node.member.kind() != Kind::OctetString => false,
        _ if plan.standard && !node.member.rules().is_empty() => false,
        Some("octets") if plan.standard => {
            node.member.size().is_some() && samples::of(node.member).is_none()
        }
        // The text beside a coding scheme depends on it.
        family => !plan.standard && family != Some(family::USSD_CODING),
    });
    let Some((_, route)) = dice.keyed(&strings, |&(place, _)| place) else {
        return;
    };
    let outer = &route[..dice.below(route.len() + 1)];
    let (target, filler) = (dice.one_of(&EDGES), dice.filler());
    let size = root.at(route).member.size().filter(|_| plan.standard);
    // The lengths in between may take another octet as they grow, which a further round takes off.
    for _ in 0..3 {
        let own = root.at(route).leaf().map_or(0, |leaf| leaf.contents.len());
        let length = (own + target).checked_sub(root.at(outer).element().length());
        let allowed = |length: &usize| size.as_ref().is_none_or(|size| size.contains(length));
        let Some(length) = length.filter(allowed).filter(|&length| length != own) else {
            return;
        };
        let contents = { filler }.octets(length);
        let raw = hex::encode(&contents).into();
        let leaf = Leaf {
            parts: None,
            ..Leaf::plain(contents, raw)
        };
        root.at_mut(route).body = Body::Leaf(leaf.into());
    }
}
