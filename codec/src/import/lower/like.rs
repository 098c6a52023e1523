//! What the `like` variant gives: the imports that the modules lack, and helpers.

use std::collections::VecDeque;
use std::rc::Rc;

use super::Lowering;
use crate::import::draft::{Core, Draft, Type};
use crate::import::fault::{At, Outcome};
use crate::import::read::Import;
use crate::import::resolve::{Limits, folded, spelt};
use crate::schema::{Kind, Member, Schema};
use crate::{Operation, helpers};

impl<'l> Lowering<'l, '_> {
    /// The type for an import that no module holds.
    pub(super) fn missing(&mut self, import: Import) -> Outcome<Type> {
        let name = self.library.text(import.name);
        let index = match self.supplied.get(name) {
            Some(&known) => known,
            None => self.supply(import.name)?,
        };
        self.supplied.insert(name, index);
        let Some((index, like)) = index.zip(self.like) else {
            self.library.miss(import, "its values are opaque");
            return Ok(Core::Unknown(import.name).into());
        };
        self.library
            .miss(import, &format!("that of {} is taken", like.name()));
        Ok(self.named(index))
    }

    fn supply(&mut self, name: At) -> Outcome<Option<usize>> {
        let Some(schema) = self.like_type(name) else {
            return Ok(None);
        };
        let value = schema.value();
        let (mut limits, id) = (Limits::NONE, value.id);
        if let Some(range) = value.range() {
            limits.range = ((*range.start()).into(), (*range.end()).into());
        }
        if let Some(size) = value.size() {
            limits.size = (*size.start() as i128, *size.end() as i128);
        }
        let ty = Type {
            limits,
            ..Core::Supplied(Rc::new(schema), id).into()
        };
        self.define(name, None, ty).map(Some)
    }

    fn like_type(&self, name: At) -> Option<Schema> {
        let name = spelt(self.library.text(name));
        self.lenders
            .iter()
            .find(|lender| lender.has_type(&name))?
            .compile_type(&name)
            .ok()
    }

    /// The operation or error of `like` that has this name, and whether it is an error.
    pub(super) fn like_operation(&self, name: &str) -> Option<(&'l Operation, bool)> {
        let (like, name) = (self.like?, folded(name));
        let operations = like.operations().iter().map(|operation| (operation, false));
        let mut all = operations.chain(like.errors().iter().map(|error| (error, true)));
        all.find(|(operation, _)| operation.names().any(|known| folded(known) == name))
    }

    /// The argument and the result of an operation of `like`, whose import is at `at`.
    pub(super) fn like_parts(&self, operation: &Operation, at: At) -> [Option<(Type, bool)>; 2] {
        [operation.argument(), operation.result()].map(|schema| {
            let (schema, like) = schema.zip(self.like)?;
            let named = schema
                .value()
                .type_name()
                .and_then(|name| like.compile_type(name).ok());
            let is_same =
                |named: &Schema| named.value().outer_tags() == schema.value().outer_tags();
            let core = match named.filter(is_same) {
                Some(named) => {
                    let id = named.value().id;
                    Core::Supplied(Rc::new(named), id)
                }
                None => {
                    self.library.note(
                        at,
                        format!(
                            "{} has no name for the type of `{}`, so it is opaque",
                            like.name(),
                            schema.name()
                        ),
                    );
                    Core::Unknown(at)
                }
            };
            Some((core.into(), schema.is_optional()))
        })
    }

    /// Gives a string the helpers that `like` has for the type of that name. Then, since one type
    /// such as `Digits` can have several layouts, it gives them to the members of the same names.
    pub(super) fn give_helpers(&mut self) {
        let definitions = self.draft.definitions.iter();
        let namesakes =
            Vec::from_iter(definitions.map(|one| one.module.and_then(|_| self.like_type(one.at))));
        let mut pairs = VecDeque::new();
        for (index, namesake) in namesakes.iter().enumerate() {
            if let Some(namesake) = namesake {
                let family = compare(
                    &self.draft,
                    &self.draft.definitions[index].ty,
                    namesake.value(),
                    &mut pairs,
                );
                self.draft.definitions[index].ty.family = family;
            }
        }
        for index in 0..self.draft.operations.len() {
            let Some((other, _)) = self.like_operation(&self.draft.operations[index].name) else {
                continue;
            };
            for (part, schema) in [other.argument(), other.result()].into_iter().enumerate() {
                let own = self.draft.operations[index].parts[part]
                    .as_ref()
                    .zip(schema);
                let family = own.and_then(|((ty, _), schema)| {
                    compare(&self.draft, ty, schema.value(), &mut pairs)
                });
                if let Some((ty, _)) = &mut self.draft.operations[index].parts[part] {
                    ty.family = family;
                }
            }
        }
        let mut is_done = vec![false; self.draft.bodies.len()];
        while let Some((index, other)) = pairs.pop_front() {
            if std::mem::replace(&mut is_done[index], true) {
                continue;
            }
            for position in 0..self.draft.bodies[index].members.len() {
                let member = &self.draft.bodies[index].members[position];
                let name = folded(&member.name);
                let namesake = other
                    .members()
                    .chain(other.entry())
                    .find(|other| folded(other.name()) == name);
                let family =
                    namesake.and_then(|other| compare(&self.draft, &member.ty, other, &mut pairs));
                self.draft.bodies[index].members[position].ty.family = family;
            }
        }
    }
}

/// The family that `ty` needs to be like `other`. If it has members, they are left in `pairs`.
fn compare<'s>(
    draft: &Draft,
    ty: &Type,
    other: Member<'s>,
    pairs: &mut VecDeque<(usize, Member<'s>)>,
) -> Option<&'static str> {
    if let Core::Body(index) = draft.shown(ty).core {
        pairs.push_back((index, other));
    }
    let is_octets = matches!(draft.base(ty).core, Core::Leaf(leaf, _) if leaf.number == 4);
    let own = draft.chain(ty).find_map(|ty| ty.family);
    let family = other
        .family()
        .filter(|_| is_octets && other.kind() == Kind::OctetString);
    family.filter(|&family| family != helpers::OCTETS.name && Some(family) != own)
}
