//! Makes a standard case keep to the rules that its schema states.
//!
//! A value is drawn freely and then mended, without dice, so a script replays as before. Mending
//! adds a member or changes a value. It seldom drops one, since a directed case would lose its goal:
//! the walk asks [`Plan::admits`] before it takes a member that another excludes.

use std::ops::RangeInclusive;

use sigcodec::hex;
use sigcodec::schema::{Demand, Kind, Member, State, Test};

use super::scalar::named_leaf;
use super::{Leaf, Node, Plan};

/// Mending one rule may break another. A vendor's rules may even contradict each other.
const MOST_MENDS: usize = 64;
/// The most entries that a list is filled to.
const LONGEST: i64 = 64;

type Values = [RangeInclusive<i64>];

/// The conditions and demands on the members of `owner`.
fn tests<'a>(owner: Member<'a>) -> impl Iterator<Item = (Option<&'a Test>, &'a Test)> {
    owner.rules().iter().filter_map(|rule| match rule.demand() {
        Demand::Members { when, then, .. } => Some((when.as_ref(), then)),
        _ => None,
    })
}

/// Whether `owner` never has this member. A rule that would leave no value at all is passed over.
pub(super) fn forbids(owner: Member<'_>, child: Member<'_>) -> bool {
    let is_forbidden = |member: Member<'_>| {
        let is_absent = |then: &Test| then.state == State::Absent && then.path == member.name();
        tests(owner).any(|(when, then)| when.is_none() && is_absent(then))
    };
    let is_needed = || match owner.kind() {
        Kind::Choice => owner.members().all(is_forbidden),
        _ => child.is_required(),
    };
    is_forbidden(child) && !is_needed()
}

/// Whether every rule on the values of `member` allows this number, or this bit.
pub(super) fn allows(member: Member<'_>, number: i64) -> bool {
    member.rules().iter().all(|rule| match rule.demand() {
        Demand::Values(values) => has(values, number),
        _ => true,
    })
}

fn has(values: &Values, number: i64) -> bool {
    values.iter().any(|range| range.contains(&number))
}

fn position(children: &[Node<'_>], name: &str) -> Option<usize> {
    let is_named = |child: &Node<'_>| !child.is_unknown() && child.member.name() == name;
    children.iter().position(is_named)
}

/// What a [`Test`] asks of the value at `path`.
fn numbers(children: &[Node<'_>], path: &str) -> Option<Vec<i64>> {
    let (name, rest) = path.split_once('.').unwrap_or((path, ""));
    let node = &children[position(children, name)?];
    if !rest.is_empty() {
        return numbers(&node.children, rest);
    }
    Some(match (node.member.kind(), node.leaf()) {
        (Kind::List, _) => vec![node.children.len() as i64],
        (Kind::OctetString, Some(leaf)) => leaf.contents.iter().map(|&one| one.into()).collect(),
        (_, leaf) => Vec::from_iter(leaf.and_then(|leaf| leaf.raw.as_i64())),
    })
}

fn holds(test: &Test, children: &[Node<'_>]) -> bool {
    test.holds(|path| numbers(children, path))
}

impl<'a> Plan<'a> {
    /// Whether the optional member at `place` may join those that `owner` has so far.
    pub(super) fn admits(&self, owner: usize, earlier: &[Node<'a>], place: usize) -> bool {
        let name = self.places[place].member.name();
        let excludes = |(when, then): (Option<&Test>, &Test)| match when {
            Some(when) if then.state == State::Absent => match when.state {
                State::Present if when.path == name => !holds(then, earlier),
                _ => then.path == name && when.state != State::Absent && holds(when, earlier),
            },
            _ => false,
        };
        !self.standard || !tests(self.places[owner].member).any(excludes)
    }

    /// Mends one value, whose own members keep to their rules. It lies `depth` levels deep.
    pub(super) fn mend(&self, node: &mut Node<'a>, depth: usize) {
        if !self.standard || node.is_unknown() || node.member.rules().is_empty() {
            return;
        }
        restrict(node, None);
        for rule in node.member.rules() {
            if let Demand::Distinct(name) = rule.demand() {
                let mut seen = std::collections::HashSet::new();
                let is_new = |entry: &Node<'_>| {
                    numbers(&entry.children, name).is_none_or(|number| seen.insert(number))
                };
                node.children.retain(is_new);
            }
        }
        for round in 0..MOST_MENDS {
            let is_broken = |(when, then): &(Option<&Test>, &Test)| {
                when.is_none_or(|when| holds(when, &node.children)) && !holds(then, &node.children)
            };
            let Some((when, then)) = tests(node.member).find(is_broken) else {
                return;
            };
            match when.filter(|_| round >= MOST_MENDS / 2) {
                Some(when) => self.remove(node, &when.path, depth),
                None => self.fulfil(node, then, depth),
            };
        }
    }

    fn fulfil(&self, node: &mut Node<'a>, test: &Test, depth: usize) -> Option<()> {
        let of = |other: &str| numbers(&node.children, other)?.first().copied();
        let values = match &test.state {
            State::Absent => return self.remove(node, &test.path, depth),
            State::In(values) => values.clone(),
            State::Equals(other) => vec![of(other)?..=of(other)?],
            State::AtMost(other) => vec![i64::MIN..=of(other)?],
            _ => return self.ensure(node, &test.path, depth).map(|_| ()),
        };
        let target = self.ensure(node, &test.path, depth)?;
        if target.member.kind() == Kind::List {
            let count = nearest(&values, target.children.len() as i64)?.clamp(0, LONGEST);
            let entry = self.added(self.places[target.place].children[0], depth)?;
            target.children.resize(count as usize, entry);
        }
        restrict(target, Some(&values));
        Some(())
    }

    /// The value at `path`, which is added if it is absent.
    fn ensure<'n>(
        &self,
        node: &'n mut Node<'a>,
        path: &str,
        depth: usize,
    ) -> Option<&'n mut Node<'a>> {
        path.split('.').try_fold(node, |node, name| {
            if position(&node.children, name).is_none() {
                let all = &self.places[node.place].children;
                let rank = |name: &str| {
                    let mut places = all.iter();
                    places.position(|&at| self.places[at].member.name() == name)
                };
                let added = self.added(all[rank(name)?], depth)?;
                if node.member.kind() == Kind::Choice {
                    node.children.clear();
                }
                let is_before = |child: &&Node<'_>| rank(child.member.name()) < rank(name);
                let at = node.children.iter().take_while(is_before).count();
                node.children.insert(at, added);
            }
            let at = position(&node.children, name)?;
            node.children.get_mut(at)
        })
    }

    /// Drops an optional member, or takes another alternative.
    fn remove(&self, node: &mut Node<'a>, path: &str, depth: usize) -> Option<()> {
        let (name, rest) = path.split_once('.').unwrap_or((path, ""));
        let at = position(&node.children, name)?;
        let member = node.children[at].member;
        if !rest.is_empty() {
            return self.remove(&mut node.children[at], rest, depth);
        } else if node.member.kind() == Kind::Choice {
            let mut all = self.places[node.place].children.iter();
            let other = all.find(|&&other| self.places[other].member.name() != name)?;
            node.children[at] = self.added(*other, depth)?;
        } else if !member.substitute_for().unwrap_or(member).is_required() {
            node.children.remove(at);
        }
        Some(())
    }
}

fn nearest(values: &Values, number: i64) -> Option<i64> {
    let closest = |range: &RangeInclusive<i64>| number.clamp(*range.start(), *range.end());
    values
        .iter()
        .map(closest)
        .min_by_key(|one| one.abs_diff(number))
}

/// Brings a number or an OCTET STRING within its own rules, and within `also`.
fn restrict(node: &mut Node<'_>, also: Option<&Values>) {
    let member = node.member;
    let Some(leaf) = node.leaf_mut() else {
        return;
    };
    let fits = |number: i64| allows(member, number) && also.is_none_or(|also| has(also, number));
    if let (Some(range), Some(drawn)) = (member.range(), leaf.raw.as_i64()) {
        let own = member
            .rules()
            .iter()
            .filter_map(|rule| match rule.demand() {
                Demand::Values(values) => Some(&values[..]),
                _ => None,
            });
        let near = own.chain(also).flatten();
        let near = near.map(|range| drawn.clamp(*range.start(), *range.end()));
        let named = member.named_values().map(|(_, number)| number);
        let candidates = named
            .chain(near)
            .filter(|&one| fits(one) && range.contains(&one));
        let is_unnamed = |one: i64| member.named_values().all(|(_, named)| named != one);
        let best = candidates.min_by_key(|&one| (is_unnamed(one), one.abs_diff(drawn)));
        if let Some(number) = best.filter(|_| !fits(drawn)) {
            *leaf = named_leaf(member, number);
        }
    } else if member.kind() == Kind::OctetString {
        let contents = octets(member, &leaf.contents, fits);
        if contents != leaf.contents {
            let raw = hex::encode(&contents).into();
            *leaf = Leaf::plain(contents, raw);
            leaf.parts = leaf.parts.take().filter(|_| member.helpers().is_empty());
        }
    }
}

/// The bits that do not matter get their fill or zeros, and the octets that do not are left out.
fn octets(member: Member<'_>, drawn: &[u8], fits: impl Fn(i64) -> bool) -> Vec<u8> {
    let bits = member.rules().iter().find_map(|rule| match rule.demand() {
        Demand::Bits { mask, fill, .. } => Some((mask, fill.as_deref().unwrap_or_default())),
        _ => None,
    });
    let least = member.size().map_or(0, |size| *size.start());
    let length = bits.map_or(drawn.len(), |(mask, _)| mask.len().max(least));
    let mended = |(at, &octet): (usize, &u8)| {
        let of = |octets: &[u8]| octets.get(at).copied().unwrap_or(0);
        let (mask, fill) = bits.map_or((0xff, 0), |(mask, fill)| (of(mask), of(fill)));
        let is_good = |one: &u8| one & !mask == 0 && fits((*one).into());
        let mut value = octet & mask;
        if !is_good(&value) {
            let good: Vec<_> = (0..=u8::MAX).filter(is_good).collect();
            value = *good
                .get(usize::from(octet) % good.len().max(1))
                .unwrap_or(&value);
        }
        value | (fill & !mask)
    };
    drawn.iter().take(length).enumerate().map(mended).collect()
}

#[cfg(test)]
mod tests {
    use sigcodec::Catalogue;

    use crate::dice::Dice;
    use crate::generate::{Plan, Scope};

    #[test]
    fn no_rule_keeps_a_member_out_of_the_directed_cases() {
        let all = Catalogue::builtin()
            .variants()
            .flat_map(|one| one.schemas());
        for schema in all {
            let plan = Plan::new(schema, Scope::Standard);
            if plan
                .places
                .iter()
                .all(|place| super::tests(place.member).next().is_none())
            {
                continue;
            }
            let mut unseen: Vec<_> = plan.places.iter().map(|place| Some(&place.path)).collect();
            for script in plan.directed() {
                let case = plan.draw(&mut Dice::replaying(&script));
                case.visit(&mut |node, _| unseen[node.place] = None);
            }
            // Which of these a `legID` has is ruled by the type that holds it.
            let is_a_side = |path: &[&str]| matches!(path, [.., "legID", _]);
            let unseen = unseen.into_iter().flatten();
            let unseen: Vec<_> = unseen.filter(|path| !is_a_side(path)).collect();
            assert!(unseen.is_empty(), "{schema:?} {unseen:?}");
        }
    }

    #[test]
    fn rules_that_cannot_be_kept_still_give_a_value() {
        let mut catalogue = Catalogue::new();
        let text = "VARIANT odd op OPERATION ::= { CODE 1 ARGUMENT T }
            T ::= SEQUENCE { a [0] T OPTIONAL, b [1] C, n [2] INTEGER (0..9) } C ::= CHOICE { x [0] NULL }
            RULE T HAS a, NO b, n IS { 20 } RULE C HAS NO x";
        let schema = catalogue.load(text).unwrap().schemas().next().unwrap();
        for case in crate::Generator::standard(schema).cases(1).take(5) {
            assert!(schema.decode(case.octets()).is_ok(), "{case:?}");
        }
    }
}
