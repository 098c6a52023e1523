//! Compares operations, errors and application contexts.

use super::values::{Values, described};
use super::{Aspect, BOTH_WAYS, Found, HARMLESS, Place, Sides, are_alike, pair};
use crate::{Context, Operation, Schema, Side, Variant};

pub(super) fn compare(variants: Sides<&Variant>, found: &mut Found) {
    let operations = by_name_or_code(variants.map(Variant::operations));
    let errors = by_name_or_code(variants.map(Variant::errors));
    let (shared, shared_errors) = (shared(&operations), shared(&errors));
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
                |side, code| both[side].may_return(code),
                found,
            );
            allowed(
                &place,
                Aspect::Linked,
                &shared,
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
    let by_name = |a: &Operation, b: &Operation| {
        a.names()
            .any(|one| b.names().any(|other| are_alike(one, other)))
    };
    let by_code = |a: &Operation, b: &Operation| a.code() == b.code();
    let pairs = pair(lists, &[&by_name, &by_code]).into_iter();
    let mut pairs =
        Vec::from_iter(pairs.map(|pair| [0, 1].map(|side| Some(&lists[side][pair[side]?]))));
    pairs.sort_by_key(|[a, b]| a.or(*b).map(Operation::code));
    pairs
}

fn shared<'v>(pairs: &[Sides<Option<&'v Operation>>]) -> Vec<Sides<&'v Operation>> {
    pairs.iter().filter_map(|&[a, b]| Some([a?, b?])).collect()
}

/// Adds those of the `shared` operations or errors that one side allows and the other forbids.
fn allowed(
    place: &Place,
    aspect: Aspect,
    shared: &[Sides<&Operation>],
    allows: impl Fn(usize, i64) -> Option<bool>,
    found: &mut Found,
) {
    for (side, other) in [(0, 1), (1, 0)] {
        let differs = |both: &&Sides<&Operation>| {
            allows(side, both[side].code()) == Some(true)
                && allows(other, both[other].code()) == Some(false)
        };
        let names = Vec::from_iter(shared.iter().filter(differs).map(|both| both[side].name()));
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

fn contexts(lists: Sides<&[Context]>, shared: &[Sides<&Operation>], found: &mut Found) {
    for pair in pair(lists, &[&|a, b| a.dotted() == b.dotted()]) {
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
                    allows,
                    found,
                );
            }
            continue;
        }
        for (side, context) in contexts.iter().enumerate() {
            // A variant may state a context that it also inherits.
            let is_shared = |own: &&Context| {
                lists[1 - side]
                    .iter()
                    .any(|other| other.dotted() == own.dotted())
            };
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
