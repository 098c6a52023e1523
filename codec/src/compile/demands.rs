//! Resolves the names in RULE statements against a table, and gives each slot its rules.

use std::ops::RangeInclusive;
use std::sync::Arc;

use crate::error::suggestion;
use crate::notation::SchemaError;
use crate::notation::rules::{self, Body, Item};
use crate::notation::syntax::Name;
use crate::schema::table::Table;
use crate::schema::{Demand, Kind, Member, Rule, State, Test};

/// Each place of a type keeps its own rules, so a short text could otherwise fill the memory.
const MAX_RULES: usize = 4096;

type Resolved<T> = Result<T, SchemaError>;

/// A statement on its way from a type to a slot.
#[derive(Clone, Copy)]
pub(super) struct Stated<'m> {
    pub rule: &'m rules::Rule,
    /// The member that it is about, until it has reached that member.
    pub member: Option<&'m Name>,
    /// A misfit is a mistake. Otherwise a later definition has changed the type, and the rule ends.
    pub must_fit: bool,
}

impl Stated<'_> {
    /// Whether it is about the entries of the list that has it.
    pub fn is_for_entries(&self) -> bool {
        self.member.is_none() && !matches!(self.rule.body.get(), Body::Distinct(_))
    }
}

pub(super) fn attach(table: &mut Table, all: &[(u32, Stated<'_>)]) -> Resolved<()> {
    let mut count = 0;
    for &(id, stated) in all {
        let demands = match demands(Member { table, id }, stated) {
            Err(_) if !stated.must_fit => continue,
            demands => demands?,
        };
        count += demands.len();
        if count > MAX_RULES {
            let message = format!("one value may have {MAX_RULES} rules at most");
            return Err(stated.rule.ty.place.error(message));
        }
        let rules = demands.into_iter().map(|demand| Rule {
            demand,
            clause: Arc::clone(&stated.rule.clause),
            is_binding: stated.rule.is_binding,
        });
        table.slots[id as usize].rules.extend(rules);
    }
    Ok(())
}

fn demands(owner: Member<'_>, stated: Stated<'_>) -> Resolved<Vec<Demand>> {
    use Kind::{BitString, Choice, Enumerated, Integer, List, OctetString, Sequence};
    if let Some(name) = stated.member {
        // The member has the rule itself, so all that is left is to say if there is none.
        return child(owner, name).map(|_| Vec::new());
    }
    Ok(match (stated.rule.body.get(), owner.kind()) {
        (Body::Values(items), Integer | Enumerated | BitString | OctetString) => {
            vec![Demand::Values(values(owner, items)?)]
        }
        (Body::Named(others), _) if !names(owner).is_empty() => {
            let others = others.iter().map(|name| number(owner, name));
            let others = others.collect::<Resolved<Vec<_>>>()?;
            let all = names(owner).iter().map(|&(_, number)| number);
            let kept: Vec<_> = all.filter(|number| !others.contains(number)).collect();
            let runs = kept.chunk_by(|one, next| one + 1 == *next);
            let runs = runs.map(|run| run[0]..=run[run.len() - 1]);
            vec![Demand::Values(runs.collect())]
        }
        (Body::Bits(mask, fill), OctetString) => vec![Demand::Bits {
            mask: mask.clone(),
            fill: fill.clone(),
        }],
        (Body::Members(when, all), Sequence | Choice) => {
            let when = when.as_ref().map(|when| test(owner, when)).transpose()?;
            let demand = |then| {
                let (when, then) = (when.clone(), test(owner, then)?);
                Ok(Demand::Members { when, then })
            };
            all.iter().map(demand).collect::<Resolved<_>>()?
        }
        (Body::Exclusive(all), Sequence) => {
            let mut demands = Vec::new();
            for (index, name) in all.iter().enumerate() {
                child(owner, name)?;
                let excludes = |other: &Name| implies(&name.text, &other.text, State::Absent);
                demands.extend(all[index + 1..].iter().map(excludes));
            }
            demands
        }
        (Body::Agrees(choice, selector), Sequence) => agreements(owner, choice, selector)?,
        (Body::Distinct(name), List) => {
            numeric(owner.entry().unwrap_or(owner), name)?;
            vec![Demand::Distinct(name.text.to_string())]
        }
        (_, kind) => return Err(misfit(&stated.rule.ty, kind)),
    })
}

fn misfit(name: &Name, kind: Kind) -> SchemaError {
    let message = format!("the rule does not apply to this {kind}");
    name.place.error(message)
}

/// If the first member is present, the second is in this state.
fn implies(first: &str, second: &str, state: State) -> Demand {
    let test = |path: &str, state| Test {
        path: path.into(),
        state,
    };
    Demand::Members {
        when: Some(test(first, State::Present)),
        then: test(second, state),
    }
}

/// An alternative goes with the longest name that starts its own, case and hyphens aside.
fn agreements(owner: Member<'_>, choice: &Name, selector: &Name) -> Resolved<Vec<Demand>> {
    fn letters(name: &str) -> impl Iterator<Item = u8> {
        let kept = name.bytes().filter(|&letter| letter != b'-');
        kept.map(|letter| letter.to_ascii_lowercase())
    }
    let (alternatives, values) = (child(owner, choice)?, names(numeric(owner, selector)?));
    if alternatives.kind() != Kind::Choice {
        return Err(misfit(choice, alternatives.kind()));
    }
    let demand = |alternative: Member<'_>| {
        let starts = |name: &str| {
            let mut own = letters(alternative.name());
            letters(name).all(|letter| own.next() == Some(letter))
        };
        let fitting = values.iter().filter(|(name, _)| starts(name));
        let &(_, number) = fitting.max_by_key(|(name, _)| name.len())?;
        let path = [&choice.text, alternative.name()].join(".");
        Some(implies(
            &path,
            &selector.text,
            State::In(vec![number..=number]),
        ))
    };
    Ok(alternatives.members().filter_map(demand).collect())
}

fn test(owner: Member<'_>, stated: &rules::Test) -> Resolved<Test> {
    use Kind::{Enumerated, Integer, List, OctetString};
    let member = stated.path.iter().try_fold(owner, child)?;
    let sibling = |name: &Name| numeric(owner, name).map(|_| name.text.to_string());
    let state = match (&stated.state, member.kind()) {
        (rules::State::Present, _) => State::Present,
        (rules::State::Absent, _) => State::Absent,
        (rules::State::Ignored, _) => State::Ignored,
        (rules::State::In(items), Integer | Enumerated | OctetString | List) => {
            State::In(values(member, items)?)
        }
        (rules::State::Equals(other), Integer | Enumerated) => State::Equals(sibling(other)?),
        (rules::State::AtMost(other), Integer | Enumerated) => State::AtMost(sibling(other)?),
        (_, kind) => return Err(misfit(&stated.path[0], kind)),
    };
    let steps: Vec<&str> = stated.path.iter().map(|name| &*name.text).collect();
    let path = steps.join(".");
    Ok(Test { path, state })
}

fn child<'t>(owner: Member<'t>, name: &Name) -> Resolved<Member<'t>> {
    let found = owner.members().find(|member| member.name() == &*name.text);
    found.ok_or_else(|| {
        let nearest = suggestion(&name.text, owner.members().map(Member::name));
        let message = format!("there is no member `{}`{nearest}", name.text);
        name.place.error(message)
    })
}

fn numeric<'t>(owner: Member<'t>, name: &Name) -> Resolved<Member<'t>> {
    let member = child(owner, name)?;
    let misfit = || misfit(name, member.kind());
    member.range().map(|_| member).ok_or_else(misfit)
}

fn names(member: Member<'_>) -> &[(Box<str>, i64)] {
    &member.table.slot(member.id).names
}

fn number(member: Member<'_>, name: &Name) -> Resolved<i64> {
    let found = names(member).iter().find(|(known, _)| *known == name.text);
    let complaint = || format!("no value is called `{}`", name.text);
    found
        .map(|&(_, number)| number)
        .ok_or_else(|| name.place.error(complaint()))
}

fn values(member: Member<'_>, items: &[Item]) -> Resolved<Vec<RangeInclusive<i64>>> {
    let range = |item: &Item| match item {
        Item::Name(name) => number(member, name).map(|number| number..=number),
        &Item::Range(least, most) => Ok(least..=most),
    };
    items.iter().map(range).collect()
}
