//! Which faults each value of a case can have.

use std::rc::Rc;

use sigcodec::schema::{HelperRole, Kind, Member};

use super::Fault;
use crate::ber::Tag;
use crate::generate::{Goals, Leaf, Node, Plan};

pub(super) struct Site {
    /// The same for one fault at one place in every case.
    pub key: u32,
    pub route: Rc<[usize]>,
    pub fault: Fault,
}

/// The faults of one value. Every one is offered in turn, so that its number does not depend on
/// which others apply.
struct Offers {
    faults: Vec<(u32, Fault)>,
    count: u32,
}

/// More than the faults that are offered for one value.
pub(crate) const KEYS_A_PLACE: u32 = 64;

impl Offers {
    fn offer(&mut self, fault: Fault, applies: bool) {
        self.faults.extend(applies.then_some((self.count, fault)));
        self.count += 1;
    }
}

/// The sites of a case. If one has the `known` key, those at other places are not worked out.
pub(super) fn find(
    plan: &Plan<'_>,
    root: &Node<'_>,
    wanted: fn(Fault) -> bool,
    known: Option<u64>,
) -> Vec<Site> {
    if let Some(key) = known {
        let sites = find_at(plan, root, wanted, Some(key / u64::from(KEYS_A_PLACE)));
        if sites.iter().any(|site| u64::from(site.key) == key) {
            return sites;
        }
    }
    find_at(plan, root, wanted, None)
}

fn find_at(
    plan: &Plan<'_>,
    root: &Node<'_>,
    wanted: fn(Fault) -> bool,
    place: Option<u64>,
) -> Vec<Site> {
    let mut sites = Vec::new();
    let mut offers = Offers {
        faults: Vec::new(),
        count: 0,
    };
    root.visit(&mut |node, route| {
        if place.is_some_and(|place| place != node.place as u64) {
            return;
        }
        offers.count = 0;
        of_member(root, route, &mut offers);
        of_value(plan, node, &mut offers);
        // Only the first string of a list has helpers.
        let is_later_entry = node.member.name().is_empty() && route.last() != Some(&0);
        if let Some(leaf) = node.leaf().filter(|_| !is_later_entry) {
            of_sources(
                node.member,
                plan.places[node.place].goals,
                leaf,
                &mut offers,
            );
        }
        let route: Rc<[usize]> = route.into();
        let faults = offers.faults.drain(..).filter(|&(_, fault)| wanted(fault));
        sites.extend(faults.map(|(number, fault)| Site {
            key: node.place as u32 * KEYS_A_PLACE + number,
            route: Rc::clone(&route),
            fault,
        }));
    });
    sites
}

fn of_member(root: &Node<'_>, route: &[usize], offers: &mut Offers) {
    offers.offer(Fault::Cut, route.is_empty());
    offers.offer(Fault::TrailingOctet, route.is_empty());
    let parent = route
        .split_last()
        .map(|(&index, above)| (root.at(above), index));
    let parent = parent.filter(|(parent, _)| parent.member.kind() == Kind::Sequence);
    let member = root.at(route).member;
    let has_own_tag = |ahead: usize| {
        parent.is_some_and(|(parent, index)| {
            let child = parent.children.get(index + ahead);
            child.is_some_and(|child| is_known_by_tag(parent.member, child))
        })
    };
    let (is_movable, principal) = (has_own_tag(0), member.substitute_for().unwrap_or(member));
    offers.offer(Fault::Missing, principal.is_required());
    offers.offer(Fault::Repeated, is_movable);
    let is_ordered = parent.is_some_and(|(parent, _)| !parent.member.is_set());
    offers.offer(
        Fault::OutOfOrder,
        is_ordered && is_movable && has_own_tag(1),
    );
}

fn outer_tag(node: &Node<'_>) -> Option<Tag> {
    let wrapper = node.member.wrappers().first().map(|wrapper| wrapper.tag());
    match wrapper.or(node.member.tag()) {
        Some(tag) => Some(tag.into()),
        None => outer_tag(node.children.first()?),
    }
}

/// Whether no other member of `sequence` could be read from the element of `child`. Otherwise
/// moving that element may give another valid message, or another error.
pub(super) fn is_known_by_tag(sequence: Member<'_>, child: &Node<'_>) -> bool {
    outer_tag(child).is_some_and(|Tag(class, number)| {
        let rivals = sequence
            .members()
            .filter(|member| member.can_start_with(class, number));
        rivals.count() == 1
    })
}

fn of_value(plan: &Plan<'_>, node: &Node<'_>, offers: &mut Offers) {
    use Kind::{Boolean, Choice, Enumerated, Integer, List, Null, ObjectIdentifier, Sequence};
    let (member, kind) = (node.member, node.member.kind());
    let is_wrapped = !member.wrappers().is_empty();
    let is_fixed = matches!(kind, Integer | Enumerated | Boolean | Null);
    // A string may have either form.
    let has_one_form = match member.wrappers().first() {
        Some(wrapper) => !wrapper.is_octet_string(),
        None => is_fixed || matches!(kind, Sequence | List | ObjectIdentifier),
    };
    let (least, most) = member
        .range()
        .map_or((i64::MIN, i64::MAX), |range| range.into_inner());
    let alternatives = if kind == Choice {
        plan.places[node.place].children.len()
    } else {
        0
    };
    offers.offer(Fault::SurplusOctet, is_wrapped);
    offers.offer(Fault::WrongForm, has_one_form);
    offers.offer(Fault::WrongLength, is_fixed);
    offers.offer(Fault::TwoAlternatives, alternatives > 1);
    offers.offer(Fault::NoAlternative, kind == Choice && is_wrapped);
    offers.offer(Fault::BelowRange, least > i64::MIN);
    offers.offer(Fault::AboveRange, most < i64::MAX);
    offers.offer(Fault::UnknownKey, matches!(kind, Sequence | Choice));
    offers.offer(Fault::WrongType, node.leaf().is_some());
    offers.offer(
        Fault::OddHex,
        node.leaf().is_some() && !is_fixed && kind != ObjectIdentifier,
    );
}

fn of_sources(member: Member<'_>, allowed: Goals, leaf: &Leaf, offers: &mut Offers) {
    let has_other_name = member.named_values().any(|(_, value)| leaf.raw != value);
    offers.offer(Fault::HexDisagrees, allowed.has(Goals::HEX));
    offers.offer(
        Fault::NameDisagrees,
        allowed.has(Goals::NAME) && has_other_name,
    );
    let parts = leaf.parts.as_deref().unwrap_or_default();
    for (index, helper) in member.helpers().iter().enumerate() {
        let at = parts.iter().position(|part| part.suffix == helper.suffix());
        let at = at.filter(|_| allowed.has(Goals::helper(index)));
        let range = at.and_then(|at| parts[at].range);
        let (least, most) = range.unwrap_or((i64::MIN, i64::MAX));
        let is_qualifier = at.is_some() && helper.role() == HelperRole::Qualifier;
        let at = at.unwrap_or(0) as u8;
        offers.offer(Fault::HelperBelowRange(at), least > i64::MIN);
        offers.offer(Fault::HelperAboveRange(at), most < i64::MAX);
        offers.offer(Fault::HelperDisagrees(at), range.is_some());
        offers.offer(Fault::QualifierAlone(at), is_qualifier);
    }
}
