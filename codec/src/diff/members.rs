//! Pairs the members of two structures, by name or else by tag, and compares their places there.

use serde_json::Value;

use super::values::{Node, Values, tagged};
use super::{Aspect, BOTH_WAYS, HARMLESS, Place, Sides, folded, pair};
use crate::key::alike;
use crate::schema::Member;

impl<'s> Values<'s, '_> {
    pub(super) fn sequence(&mut self, owners: Sides<Member<'s>>, place: &Place) {
        let lists = owners.map(|owner| {
            let mut nodes: Vec<Node> = Vec::new();
            for member in owner.members() {
                match nodes
                    .last_mut()
                    .filter(|_| member.substitute_for().is_some())
                {
                    Some(before) => before.substitute = Some(member),
                    None => nodes.push(Node::new(member)),
                }
            }
            nodes
        });
        let extensible = owners.map(Member::is_extensible);
        self.extensibility(extensible, place);
        let pairs = self.members(&lists, extensible, true, place);
        for &[a, b] in &pairs {
            let members = [lists[0][a].member, lists[1][b].member];
            let (place, optional) = (
                place.join(members[0].name()),
                members.map(|member| !member.is_required()),
            );
            self.found.both(
                &place,
                Aspect::Presence,
                optional.map(|is| if is { "optional" } else { "required" }),
                optional,
            );
            let defaults = members.map(Member::default);
            let conflict = matches!(&defaults, [Some(a), Some(b)] if !are_equal(a, b));
            let stated = defaults.map(|value| Some(value?.to_string()));
            self.found
                .add(&place, Aspect::Default, stated, [conflict; 2]);
        }
        if owners.iter().all(|owner| owner.is_set()) {
            return;
        }
        for two in pairs.windows(2).filter(|two| two[0][1] > two[1][1]) {
            let [first, second] = [0, 1].map(|at| lists[0][two[at][0]].member.name());
            let stated = [format!("before {second}"), format!("after {second}")];
            self.found
                .both(&place.join(first), Aspect::Order, stated, BOTH_WAYS);
        }
    }

    /// Unless both sides `are_choices`, one has a lone value, whose name says nothing.
    pub(super) fn choice(
        &mut self,
        lists: Sides<Vec<Node<'s>>>,
        extensible: Sides<bool>,
        are_choices: bool,
        place: &Place,
    ) {
        if are_choices {
            self.extensibility(extensible, place);
        }
        self.members(&lists, extensible, are_choices, place);
    }

    fn extensibility(&mut self, extensible: Sides<bool>, place: &Place) {
        let stated = extensible.map(|is| is.then(|| "...".to_owned()));
        self.found
            .add(place, Aspect::Extensibility, stated, HARMLESS);
    }

    /// Reports the members that only one side has, and gives the positions of the others.
    fn members(
        &mut self,
        lists: &Sides<Vec<Node<'s>>>,
        extensible: Sides<bool>,
        by_name: bool,
        place: &Place,
    ) -> Vec<Sides<usize>> {
        let name = |one: &Node| Vec::from_iter(by_name.then(|| one.member.name().to_owned()));
        let folded_name = |one: &Node| Vec::from_iter(by_name.then(|| folded(one.member.name())));
        let mut shared = Vec::new();
        for positions in pair(
            [&lists[0][..], &lists[1][..]],
            &[&name, &folded_name, &first_tags],
        ) {
            if let [Some(a), Some(b)] = positions {
                let nodes = [lists[0][a], lists[1][b]];
                let names = nodes.map(|node| node.member.name());
                let place = if by_name {
                    place.join(names[0])
                } else {
                    place.clone()
                };
                if by_name {
                    self.found.both(&place, Aspect::Name, names, HARMLESS);
                }
                self.waiting.push_back((nodes, place));
                shared.push([a, b]);
                continue;
            }
            for (side, position) in positions.into_iter().enumerate() {
                let Some(node) = position.map(|position| lists[side][position]) else {
                    continue;
                };
                let mut others = lists[1 - side]
                    .iter()
                    .filter(|other| !other.member.is_required());
                let tags = first_tags(&node);
                let is_misread =
                    others.any(|other| first_tags(other).iter().any(|tag| tags.contains(tag)));
                let breaks = [
                    is_misread || !extensible[1 - side],
                    node.member.is_required(),
                ];
                let presence = if node.member.is_required() {
                    ", required"
                } else {
                    ""
                };
                let what = format!("{}{presence}", tagged(node));
                let place = if node.member.name().is_empty() {
                    place.clone()
                } else {
                    place.join(node.member.name())
                };
                self.found.only(&place, Aspect::Member, side, what, breaks);
            }
        }
        shared
    }
}

/// The tags that a member can start with. Where any will do, there is one empty string.
fn first_tags(node: &Node) -> Vec<String> {
    let outermost = node.wrappers.first().map(|wrapper| wrapper.tag());
    match (outermost.or(node.member.tag()), node.member.outer_tags()) {
        (Some(tag), _) => vec![tag.to_string()],
        (None, Some(tags)) => tags.iter().map(ToString::to_string).collect(),
        (None, None) => vec![String::new()],
    }
}

/// Whether two defaults are one value, whatever the case and hyphens of their keys.
fn are_equal(a: &Value, b: &Value) -> bool {
    match (a, b) {
        (Value::Object(a), Value::Object(b)) => {
            a.len() == b.len()
                && a.iter()
                    .zip(b)
                    .all(|(a, b)| alike(a.0, b.0) && are_equal(a.1, b.1))
        }
        (Value::Array(a), Value::Array(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| are_equal(a, b))
        }
        _ => a == b,
    }
}
