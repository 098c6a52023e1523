//! Fills structures and lists with their members.

use std::rc::Rc;

use super::{Lowering, Names};
use crate::ber::{Class, Tag};
use crate::import::draft::{Body, Core, Member, Presence, Type};
use crate::import::fault::{At, Fault, Outcome};
use crate::import::read::{self, Component, Label, Structure, Tagging, TypeForm};
use crate::import::resolve::{Scope, spelt};
use crate::schema::Kind;

pub(super) enum Source {
    Components(Rc<[Component]>, Scope),
    Entry(Rc<read::Type>, Scope),
    Filling,
    Filled,
}

impl Lowering<'_, '_> {
    /// Makes the body of a structure or list, to be filled later.
    pub(super) fn queue(&mut self, ty: &read::Type, scope: Scope) -> Outcome<Type> {
        let is_implied = self.library.modules[self.library.module_of(scope)].extensible;
        let (structure, extensible, source) = match &ty.form {
            TypeForm::Structure {
                structure,
                components,
                extensible,
            } => (
                *structure,
                *extensible || is_implied,
                Source::Components(Rc::clone(components), scope),
            ),
            TypeForm::List { structure, entry } => {
                (*structure, false, Source::Entry(Rc::clone(entry), scope))
            }
            _ => return self.ty(ty, scope),
        };
        self.draft.bodies.push(Body {
            at: ty.at,
            structure,
            is_list: matches!(source, Source::Entry(..)),
            members: Vec::new(),
            extensible,
            includes: None,
            is_partial: false,
            is_opaque: false,
        });
        self.waiting.push(source);
        Ok(Core::Body(self.waiting.len() - 1).into())
    }

    pub(super) fn fill_all(&mut self) -> Outcome<()> {
        while let Some(body) = self.draft.bodies.get(self.filled) {
            let outcome = self.fill(self.filled, body.at);
            self.library
                .tolerate(outcome, "the type that holds this is opaque")?;
            self.filled += 1;
        }
        Ok(())
    }

    /// Fills one body, unless that is done. `at` is what needs its members.
    pub(super) fn fill(&mut self, index: usize, at: At) -> Outcome<()> {
        let library = self.library;
        let members = match std::mem::replace(&mut self.waiting[index], Source::Filling) {
            Source::Filling => {
                return Err(Fault::new(at, "this takes in its own members without end"));
            }
            Source::Filled => {
                self.waiting[index] = Source::Filled;
                return Ok(());
            }
            Source::Components(components, scope) => {
                library.nested(at, || self.members(index, &components, scope))
            }
            Source::Entry(entry, scope) => self.ty(&entry, scope).map(|ty| {
                let (name, at) = (String::new(), entry.at);
                vec![Member {
                    name,
                    at,
                    ty,
                    presence: Presence::Required,
                    is_addition: false,
                    defined_by: None,
                }]
            }),
        };
        self.waiting[index] = Source::Filled;
        self.draft.bodies[index].is_opaque = members.is_err();
        self.draft.bodies[index].members = members?;
        Ok(())
    }

    fn members(
        &mut self,
        index: usize,
        components: &[Component],
        scope: Scope,
    ) -> Outcome<Vec<Member>> {
        let library = self.library;
        let is_choice = self.draft.bodies[index].structure == Structure::Choice;
        let (mut members, mut parameters, mut unnamed) = (Vec::new(), Vec::new(), Names::default());
        for component in components {
            let ty = self.ty(&component.ty, scope)?;
            let (start, at) = (members.len(), component.ty.at);
            let (name, at) = match component.label {
                Label::ComponentsOf => {
                    self.include(index, &ty, at, &mut members)?;
                    (None, at)
                }
                Label::Name(at) => (Some(spelt(library.text(at))), at),
                Label::Unnamed => (Some(unnamed.unique(&self.name_from(&component.ty))), at),
            };
            if self.is_parameter(&component.ty, scope) {
                parameters.push(at);
            }
            let presence = match component.default {
                Some(value) => Presence::Unread(value, scope),
                None if component.is_optional => Presence::Optional,
                None => Presence::Required,
            };
            let defined_by = self
                .selector(&component.ty, &members)
                .filter(|_| !is_choice);
            members.extend(name.map(|name| Member {
                name,
                at,
                ty,
                presence,
                is_addition: false,
                defined_by,
            }));
            for member in &mut members[start..] {
                library.spend_on_output(at)?;
                member.is_addition = component.is_addition;
                // A peer of an earlier version cannot send an addition.
                if member.is_addition && !is_choice && matches!(member.presence, Presence::Required)
                {
                    member.presence = Presence::Added;
                }
            }
        }
        let is_tagged = |component: &Component| {
            component.label != Label::ComponentsOf
                && matches!(component.ty.form, TypeForm::Tagged { .. })
        };
        // X.680 §25.7: the tags are counted over the root first, and then over the additions.
        if self.tagging(scope) == Tagging::Automatic && !components.iter().any(is_tagged) {
            let mut order = Vec::from_iter(&mut members);
            order.sort_by_key(|member| member.is_addition);
            for (number, member) in (0..).zip(order) {
                let is_explicit = parameters.binary_search(&member.at).is_ok();
                member
                    .ty
                    .tags
                    .insert(0, (Tag::new(Class::Context, number), is_explicit));
            }
        }
        Ok(members)
    }

    /// COMPONENTS OF, which takes the members of the root alone (X.680 §25.5).
    fn include(
        &mut self,
        index: usize,
        ty: &Type,
        at: At,
        members: &mut Vec<Member>,
    ) -> Outcome<()> {
        let library = self.library;
        if self
            .draft
            .kind(ty)
            .is_some_and(|kind| kind != Kind::Sequence)
        {
            return Err(Fault::new(at, "COMPONENTS OF needs a SEQUENCE or a SET"));
        }
        if let Some(other) = self.draft.body(ty) {
            self.fill(other, at)?;
            let other = &self.draft.bodies[other];
            let (start, inherited) = (members.len(), other.includes);
            if !other.is_opaque
                && (inherited.is_none() || self.draft.bodies[index].includes.is_none())
            {
                members.extend(
                    other
                        .members
                        .iter()
                        .filter(|member| !member.is_addition)
                        .cloned(),
                );
                let is_partial = other.is_partial;
                let body = &mut self.draft.bodies[index];
                body.includes = body.includes.or(inherited
                    .map(|(supplied, before)| (supplied, (start + before).min(members.len()))));
                body.is_partial |= is_partial;
                return Ok(());
            }
        }
        let supplied = self.draft.chain(ty).filter_map(|ty| match ty.core {
            Core::Named(named) if self.draft.definitions[named].module.is_none() => Some(named),
            _ => None,
        });
        let supplied = supplied.last();
        let body = &mut self.draft.bodies[index];
        match supplied {
            Some(supplied) if body.includes.is_none() => {
                body.includes = Some((supplied, members.len()))
            }
            _ => {
                body.is_partial = true;
                library.note(
                    at,
                    format!(
                        "the members of `{}` are not known, so they are kept as unknown elements",
                        library.text(at)
                    ),
                );
            }
        }
        Ok(())
    }

    /// The name of a member that has none: that of its type, with a small first letter.
    fn name_from(&self, ty: &read::Type) -> String {
        match &ty.form {
            TypeForm::Tagged { inner, .. } => self.name_from(inner),
            _ => {
                let mut name = self.library.text(ty.at).to_owned();
                let end = if name.contains(char::is_lowercase) {
                    1
                } else {
                    name.len()
                };
                name[..end].make_ascii_lowercase();
                name
            }
        }
    }
}
