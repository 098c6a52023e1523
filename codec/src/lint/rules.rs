//! The rules that a schema states of a field, each with its clause.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use super::Report;
use crate::hex;
use crate::schema::rule::has;
use crate::schema::{Demand, Kind, State, Test};
use crate::tree::Field;
use crate::tree::path::{self, Trail};

/// The name of the rule, the path from the field on, and the message.
type Breach<'r> = (&'static str, &'r str, String);

pub(super) fn check(field: &Field<'_>, trail: Trail<'_>, report: &mut Report) {
    if !field.slot().rules.is_empty() {
        check_own(*field, trail, report);
    }
    for (index, child) in field.sent().enumerate() {
        if child.nodes.len() > 1 || !child.slot().rules.is_empty() {
            check(&child, trail.on(child.slot(), index), report);
        }
    }
}

#[inline(never)]
fn check_own(field: Field<'_>, trail: Trail<'_>, report: &mut Report) {
    if report.findings.len() > super::MOST_FINDINGS {
        return;
    }
    let path_to = |within| {
        let mut path = trail.path();
        path::push_key(&mut path, within);
        path
    };
    for rule in field.slot().rules.iter().filter(|rule| rule.is_binding) {
        if let Some((name, within, message)) = breach(field, &rule.demand) {
            report.add_cited(name, &path_to(within), message, &rule.clause);
        } else if !report.findings.is_empty()
            && let Some(within) = prescribed(field, &rule.demand)
        {
            // Such as a group id of nothing but fillers, which is no misfit here.
            let path = path_to(within);
            report
                .findings
                .retain(|one| one.rule != "contents" || one.path != path);
        }
    }
}

fn holds(test: &Test, field: Field<'_>) -> bool {
    let asks_presence = matches!(test.state, State::Present | State::Absent | State::Ignored);
    let found = |member| {
        if asks_presence {
            Vec::new()
        } else {
            numbers(member)
        }
    };
    test.holds(|path| member(&field, path.as_bytes()).map(found))
}

/// The member that is sent at a path of names. Most rules ask after one that is absent.
fn member<'a>(field: &Field<'a>, path: &[u8]) -> Option<Field<'a>> {
    for child in field.sent() {
        let name = child.name().as_bytes();
        // Most names differ in length, which spares comparing them.
        match path.split_at_checked(name.len()) {
            Some((start, [])) if start == name => return Some(child),
            Some((start, [b'.', rest @ ..])) if start == name => return member(&child, rest),
            _ => {}
        }
    }
    None
}

/// The member whose value a demand sets, if the demand applies.
fn prescribed<'r>(field: Field<'_>, demand: &'r Demand) -> Option<&'r str> {
    let Demand::Members { when, then } = demand else {
        return None;
    };
    let applies = || when.iter().all(|when| holds(when, field));
    (matches!(then.state, State::In(_)) && applies()).then_some(&then.path)
}

fn breach<'r>(field: Field<'_>, demand: &'r Demand) -> Option<Breach<'r>> {
    match demand {
        Demand::Values(values) => {
            let is_reserved = |&one: &i64| !has(values, one);
            let found = match field.integer() {
                Some(number) => Some(number).filter(is_reserved)?,
                None => sent(field).into_iter().find(is_reserved)?,
            };
            let message = match field.slot().kind {
                Kind::BitString => format!("bit {found} is set, which has no meaning"),
                _ => format!(
                    "expected {}, found {found}",
                    named(field.member().named_values(), values)
                ),
            };
            Some(("reserved-value", "", message))
        }
        Demand::Bits { mask, fill } => {
            let fill = fill.as_ref()?;
            let mut octets = field.contents().iter().zip(mask).zip(fill);
            let is_wrong = octets.any(|((octet, mask), fill)| (octet ^ fill) & !mask != 0);
            is_wrong.then(|| {
                let [mask, fill] = [mask, fill].map(|octets| hex::encode(octets));
                (
                    "spare-bits",
                    "",
                    format!("the bits outside {mask} must be those of {fill}"),
                )
            })
        }
        Demand::Members { when, then } => (when.iter().all(|when| holds(when, field))
            && !holds(then, field))
        .then(|| disagreement(field, when.as_ref(), then)),
        Demand::Distinct(name) => {
            let mut seen = HashSet::new();
            let mut all = field
                .children()
                .filter_map(|one| one.field(name)?.integer());
            let again = all.find(|&number| !seen.insert(number))?;
            let message = format!("two entries have the {name} {again}");
            Some(("repeated-entry", "", message))
        }
    }
}

fn disagreement<'r>(field: Field<'_>, when: Option<&'r Test>, then: &'r Test) -> Breach<'r> {
    let said = |test: &Test| match &test.state {
        State::Present | State::Ignored => "present".to_owned(),
        State::Absent => "absent".to_owned(),
        State::In(values) => {
            let steps = test.path.split('.');
            let member = steps.fold(field.member(), |owner, name| {
                let mut all = owner.members();
                all.find(|one| one.name() == name).unwrap_or(owner)
            });
            let length = (member.kind() == Kind::List).then_some("of length ");
            length.unwrap_or_default().to_owned() + &named(member.named_values(), values)
        }
        State::Equals(other) => format!("equal to {other}"),
        State::AtMost(other) => format!("at most {other}"),
    };
    let mut message = format!("{} must be {}", then.path, said(then));
    if let Some(when) = when {
        message += &format!(" when {} is {}", when.path, said(when));
    }
    let (rule, path): (_, &str) = match (&then.state, when) {
        (State::Present, _) => ("member-required", &then.path),
        (State::Absent, _) => {
            let outermost = then.path.split('.').next();
            ("member-unexpected", outermost.unwrap_or_default())
        }
        (State::In(_), Some(when)) => ("members-disagree", &when.path),
        _ => ("members-disagree", &then.path),
    };
    (rule, path, message)
}

fn named<'a>(
    names: impl Iterator<Item = (&'a str, i64)> + Clone,
    values: &[RangeInclusive<i64>],
) -> String {
    let one = |range: &RangeInclusive<i64>| match (*range.start(), *range.end()) {
        (least, most) if least < most => format!("{least}..{most}"),
        (only, _) => match names.clone().find(|&(_, number)| number == only) {
            Some((name, _)) => name.to_owned(),
            None => only.to_string(),
        },
    };
    Vec::from_iter(values.iter().map(one)).join(" or ")
}

/// What a [`Test`] asks of a field.
fn numbers(field: Field<'_>) -> Vec<i64> {
    match field.slot().kind {
        Kind::List => vec![field.children().count() as i64],
        Kind::OctetString => field.contents().iter().map(|&octet| octet.into()).collect(),
        _ => Vec::from_iter(field.integer()),
    }
}

/// What [`Demand::Values`] asks of a field.
fn sent(field: Field<'_>) -> Vec<i64> {
    let mask = field
        .slot()
        .rules
        .iter()
        .find_map(|rule| match &rule.demand {
            Demand::Bits { mask, .. } => Some(mask),
            _ => None,
        });
    match (field.slot().kind, mask) {
        (Kind::BitString, _) => {
            let contents = field.contents();
            let is_set = |bit: &usize| contents[1 + bit / 8] & (0x80 >> (bit % 8)) != 0;
            let all = 0..crate::ber::contents::bit_count(contents);
            all.filter(is_set).map(|bit| bit as i64).collect()
        }
        (_, Some(mask)) => {
            let pairs = field.contents().iter().zip(mask);
            let pairs = pairs.filter(|&(_, &mask)| mask != 0);
            pairs.map(|(octet, mask)| (octet & mask).into()).collect()
        }
        _ => numbers(field),
    }
}
