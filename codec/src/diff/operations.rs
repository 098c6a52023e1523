//! Compares operations, errors and application contexts.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::values::{Values, described};
use super::{Aspect, BOTH_WAYS, Found, HARMLESS, Place, Sides, folded, pair};
use crate::{Context, Operation, Schema, Side, Variant};

pub(super) fn compare(variants: Sides<&Variant>, found: &mut Found) {
    let operations = by_name_or_code(variants.map(Variant::operations));
    let errors = by_name_or_code(variants.map(Variant::errors));
    let (shared, shared_errors) = (Shared::new(&operations), Shared::new(&errors));
    for (aspect, pairs) in [(Aspect::Operation, &operations), (Aspect::Error, &errors)] {
        for pair in pairs {
            let [Some(a), Some(b)] = *pair else {
                for (side, one) in pair
                    .iter()
                    .enumerate()
                    .filter_map(|(side, one)| Some((side, (*one)?)))
                {
                    found.only(
                        &Place::new(one.name()),
                        aspect,
                        side,
                        format!("code {}", one.code()),
                        [true, false],
                    );
                }
                continue;
            };
            let (place, both) = (Place::new(a.name()), [a, b]);
            found.both(&place, Aspect::Name, both.map(Operation::name), HARMLESS);
            found.both(&place, Aspect::Code, both.map(Operation::code), BOTH_WAYS);
            if let [Some(one), Some(other)] = both.map(Operation::class) {
                found.both(&place, Aspect::Class, [one, other], BOTH_WAYS);
            }
            allowed(
                &place,
                Aspect::Errors,
                &shared_errors,
                both.map(|one| one.answers().flat_map(|answer| &answer.errors)),
                |side, code| both[side].may_return(code),
                found,
            );
            allowed(
                &place,
                Aspect::Linked,
                &shared,
                both.map(|one| one.answers().flat_map(|answer| &answer.linked)),
                |side, code| both[side].may_link(code),
                found,
            );
            data(both.map(Operation::argument), found);
            data(both.map(Operation::result), found);
        }
    }
    contexts(variants.map(Variant::application_contexts), &shared, found);
}

fn by_name_or_code(lists: Sides<&[Operation]>) -> Vec<Sides<Option<&Operation>>> {
    let by_name = |one: &Operation| one.names().map(folded).collect();
    let by_code = |one: &Operation| vec![one.code().to_string()];
    let pairs = pair(lists, &[&by_name, &by_code]).into_iter();
    let mut pairs =
        Vec::from_iter(pairs.map(|pair| [0, 1].map(|side| Some(&lists[side][pair[side]?]))));
    pairs.sort_by_key(|[a, b]| a.or(*b).map(Operation::code));
    pairs
}

/// The operations or the errors that both variants have.
struct Shared<'v> {
    pairs: Vec<Sides<&'v Operation>>,
    /// The position of each pair, by its code on each side.
    positions: Sides<HashMap<i64, usize>>,
}

impl<'v> Shared<'v> {
    fn new(all: &[Sides<Option<&'v Operation>>]) -> Self {
        let pairs = Vec::from_iter(all.iter().filter_map(|&[a, b]| Some([a?, b?])));
        let positions = [0, 1].map(|side| {
            pairs
                .iter()
                .map(|both| both[side].code())
                .zip(0..)
                .collect()
        });
        Self { pairs, positions }
    }
}

/// Adds the `shared` operations or errors that one side has `listed` and the other forbids.
fn allowed<'l>(
    place: &Place,
    aspect: Aspect,
    shared: &Shared,
    listed: Sides<impl IntoIterator<Item = &'l i64>>,
    allows: impl Fn(usize, i64) -> Option<bool>,
    found: &mut Found,
) {
    for ((side, other), codes) in [(0, 1), (1, 0)].into_iter().zip(listed) {
        let differs = |&&position: &&usize| {
            let both = shared.pairs[position];
            allows(other, both[other].code()) == Some(false)
                && allows(side, both[side].code()) == Some(true)
        };
        let positions = codes
            .into_iter()
            .filter_map(|code| shared.positions[side].get(code));
        let positions = BTreeSet::from_iter(positions.filter(differs));
        let names = Vec::from_iter(positions.iter().map(|&&at| shared.pairs[at][side].name()));
        if !names.is_empty() {
            found.only(place, aspect, side, names.join(", "), [true, false]);
        }
    }
}

fn data(schemas: Sides<Option<&Schema>>, found: &mut Found) {
    let [Some(a), Some(b)] = schemas else {
        for (side, schema) in schemas.iter().enumerate() {
            if let Some(schema) = schema {
                let (place, what) = (Place::new(&schema.name()), described(schema.value()));
                found.only(
                    &place,
                    Aspect::Data,
                    side,
                    what,
                    [true, !schema.is_optional()],
                );
            }
        }
        return;
    };
    let (place, optional) = (Place::new(&a.name()), [a, b].map(Schema::is_optional));
    found.both(
        &place,
        Aspect::Presence,
        optional.map(|is| if is { "optional" } else { "required" }),
        optional,
    );
    Values::compare([a, b].map(Schema::value), place, found);
}

fn contexts(lists: Sides<&[Context]>, shared: &Shared, found: &mut Found) {
    let identifiers =
        lists.map(|list| HashSet::<&str>::from_iter(list.iter().map(Context::dotted)));
    for pair in pair(lists, &[&|one| vec![one.dotted().to_owned()]]) {
        let contexts = [0, 1].map(|side| Some(&lists[side][pair[side]?]));
        if let [Some(a), Some(b)] = contexts {
            for (end, name) in [
                (Side::Initiator, "initiator"),
                (Side::Responder, "responder"),
            ] {
                let allows = |side: usize, code| [a, b][side].may_invoke(end, code);
                allowed(
                    &Place::new(a.name()).join(name),
                    Aspect::Invoker,
                    shared,
                    [a, b].map(|context| &context.invoked[end as usize]),
                    allows,
                    found,
                );
            }
            continue;
        }
        for (side, context) in contexts.iter().enumerate() {
            // A variant may state a context that it also inherits.
            let is_shared = |own: &&Context| identifiers[1 - side].contains(own.dotted());
            if let Some(context) = context.filter(|own| !is_shared(own)) {
                found.only(
                    &Place::new(context.name()),
                    Aspect::Context,
                    side,
                    context.dotted().to_owned(),
                    [true, false],
                );
            }
        }
    }
}
