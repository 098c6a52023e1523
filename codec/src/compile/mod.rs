//! Turns a type and all that it refers to into a [`Schema`].

mod contexts;
mod defaults;
mod demands;
mod module;
mod resolve;
mod soundness;

use std::collections::{HashMap, VecDeque};

use crate::notation::SchemaError;
use crate::notation::syntax::{Member, Place, Presence, Type, Value};
use crate::schema::fact::Facts;
use crate::schema::plan::Plan;
use crate::schema::table::{Role, Slot, Starts, Structure, Table};
use crate::schema::{Kind, Part, Schema};
use crate::store::Store;
use demands::Stated;
pub(crate) use module::Module;
use resolve::{Scope, Shape, resolve};

/// The schema of `ty` in the variant `module`. It is that of a type by itself, called `name`.
pub(crate) fn compile(module: &Module, name: &str, ty: &Type) -> Result<Schema, SchemaError> {
    let variants = [module].into_iter().chain(module.ancestors());
    Ok(Schema {
        table: table(module, ty)?,
        operation: name.into(),
        variants: variants.map(|variant| variant.name().into()).collect(),
        family: module.stated(|protocol| protocol.family),
        code: 0,
        part: Part::Type,
        optional: false,
        procedures: Vec::new(),
    })
}

fn table(module: &Module, ty: &Type) -> Result<Table, SchemaError> {
    let mut compiler = Compiler {
        module,
        table: Table {
            slots: Vec::new(),
            structures: Vec::new(),
            defaults: Store::default(),
            plan: Plan::default(),
        },
        places: Vec::new(),
        known: HashMap::new(),
        waiting: VecDeque::new(),
        defaults: Vec::new(),
        rules: Vec::new(),
    };
    compiler.root(
        resolve(
            ty,
            Scope {
                root: module,
                definition: None,
            },
        )?,
        ty.place,
    );
    while let Some((id, shape)) = compiler.waiting.pop_front() {
        compiler.structure(id, &shape)?;
    }
    let Compiler {
        mut table,
        places,
        defaults,
        rules,
        ..
    } = compiler;
    soundness::refuse_endless(&table, &places)?;
    soundness::index_tags(&mut table, &places)?;
    defaults::attach(&mut table, &defaults, &places)?;
    demands::attach(&mut table, &rules)?;
    table.plan = Plan::new(&table);
    Ok(table)
}

struct Compiler<'m> {
    module: &'m Module,
    table: Table,
    /// Where each slot is written.
    places: Vec<Place>,
    /// The structure made for each origin, so that a type is compiled once and may be recursive.
    known: HashMap<(*const Type, *const Module), u32>,
    waiting: VecDeque<(u32, Shape<'m>)>,
    defaults: Vec<(u32, &'m Value)>,
    rules: Vec<(u32, Stated<'m>)>,
}

impl<'m> Compiler<'m> {
    /// A tree is an object, so a bare value or list becomes the only alternative of a CHOICE.
    fn root(&mut self, shape: Shape<'m>, place: Place) {
        if matches!(shape.kind, Kind::Sequence | Kind::Choice) {
            return self.slot("", Role::Root, shape, place);
        }
        let holder = self.empty_structure();
        let structure = &mut self.table.structures[holder as usize];
        (structure.first, structure.end) = (1, 2);
        self.push(
            "",
            Role::Root,
            &Shape::new(Kind::Choice, None, shape.origin),
            holder,
            place,
        );
        self.slot(
            shape.type_name.unwrap_or("value"),
            Role::Alternative,
            shape,
            place,
        );
    }

    fn empty_structure(&mut self) -> u32 {
        self.table.structures.push(Structure {
            first: 0,
            end: 0,
            required_end: 0,
            extensible: false,
            unordered: false,
            has_defaults: false,
            index: [Structure::NONE; 256],
        });
        self.table.structures.len() as u32 - 1
    }

    fn slot(&mut self, name: &str, role: Role, shape: Shape<'m>, place: Place) {
        if !shape.kind.has_members() {
            return self.push(name, role, &shape, 0, place);
        }
        let origin = (
            std::ptr::from_ref(shape.origin.0),
            std::ptr::from_ref(shape.origin.1),
        );
        if let Some(&known) = self.known.get(&origin) {
            return self.push(name, role, &shape, known, place);
        }
        let id = self.empty_structure();
        self.known.insert(origin, id);
        self.push(name, role, &shape, id, place);
        self.waiting.push_back((id, shape));
    }

    fn push(&mut self, name: &str, role: Role, shape: &Shape<'m>, structure: u32, place: Place) {
        let outermost = shape
            .wrappers
            .first()
            .map(|wrapper| wrapper.tag)
            .or(shape.tag);
        self.places.push(place);
        let id = self.table.slots.len() as u32;
        let own = shape
            .rules
            .iter()
            .filter(|one| shape.kind != Kind::List || !one.is_for_entries());
        self.rules.extend(own.map(|&one| (id, one)));
        self.table.slots.push(Slot {
            kind: shape.kind,
            role,
            earliest: 0,
            resume: 0,
            segmented: shape.segmented,
            set: shape.set,
            tag: shape.tag,
            structure,
            range: shape.range,
            wrappers: shape.wrappers.as_slice().into(),
            // An untagged CHOICE gets its alternatives' tags once they are all known.
            starts: (shape.opaque.clone())
                .unwrap_or(outermost.map_or(Starts::Anything, Starts::One)),
            name: name.into(),
            opening: crate::key::opening(name),
            type_name: shape.type_name.map(Into::into),
            size: shape.size,
            names: shape
                .names
                .iter()
                .map(|&(name, number)| (name.into(), number))
                .collect(),
            family: shape.family,
            default: None,
            is_addition: false,
            added_values: shape.added_values.as_slice().into(),
            rules: Vec::new(),
            facts: (shape.type_name)
                .map_or(Facts::NONE, |name| self.module.facts(shape.origin.1, name)),
        });
    }

    fn structure(&mut self, id: u32, shape: &Shape<'m>) -> Result<(), SchemaError> {
        let first = self.table.slots.len();
        if let Some((entry, scope)) = shape.entry {
            let mut inner = resolve(entry, scope)?;
            inner
                .rules
                .extend(shape.rules.iter().filter(|one| one.is_for_entries()));
            self.slot("", Role::Entry, inner, entry.place);
        }
        if shape.kind == Kind::Choice && shape.members.is_empty() {
            return Err(shape
                .origin
                .0
                .place
                .error("a CHOICE needs at least one alternative"));
        }
        let mut previous = None;
        for &(member, scope) in &shape.members {
            if let Presence::Default(value) = &member.presence {
                self.defaults.push((self.table.slots.len() as u32, value));
            }
            let role = role(member, previous, shape.kind)?;
            let (mut inner, at) = (resolve(&member.ty, scope)?, self.table.slots.len());
            for &one in &shape.rules {
                if one.member.is_some_and(|name| name.text == member.name.text) {
                    inner.rules.push(Stated {
                        member: None,
                        ..one
                    });
                    inner.origin = (&member.ty, shape.origin.1);
                }
            }
            self.slot(&member.name.text, role, inner, member.name.place);
            self.table.slots[at].is_addition = member.is_addition;
            self.table.slots[at].facts |= self.module.facts(scope.root, &member.name.text);
            previous = Some(member);
        }
        let end = self.table.slots.len() as u32;
        let structure = &mut self.table.structures[id as usize];
        (structure.first, structure.end) = (first as u32, end);
        structure.required_end = number_positions(&mut self.table.slots[first..]);
        structure.extensible = shape.extensible;
        structure.unordered = shape.set;
        structure.has_defaults = shape
            .members
            .iter()
            .any(|(member, _)| matches!(member.presence, Presence::Default(_)));
        Ok(())
    }
}

fn role(member: &Member, previous: Option<&Member>, parent: Kind) -> Result<Role, SchemaError> {
    match (&member.presence, parent) {
        (Presence::Required, Kind::Choice) => Ok(Role::Alternative),
        (_, Kind::Choice) => Err(member
            .name
            .place
            .error("an alternative of a CHOICE cannot be OPTIONAL or have a DEFAULT")),
        (Presence::Required, _) => Ok(Role::Required),
        (Presence::Optional | Presence::Default(_), _) => Ok(Role::Optional),
        (Presence::InsteadOf(name), _) => match previous {
            Some(other)
                if other.name.text == name.text
                    && matches!(other.presence, Presence::Required | Presence::Optional) =>
            {
                Ok(Role::Substitute)
            }
            _ => Err(name
                .place
                .error("INSTEAD OF must name the member just before, which has no DEFAULT")),
        },
    }
}

/// Sets each member's `earliest` and `resume`, and gives the position after the last required one.
fn number_positions(members: &mut [Slot]) -> u8 {
    let mut required_end = 0;
    for index in 0..members.len() {
        let after = index as u8 + 1;
        members[index].resume = after;
        members[index].earliest = required_end;
        match members[index].role {
            Role::Required => required_end = after,
            Role::Substitute => {
                members[index].earliest = members[index - 1].earliest;
                members[index - 1].resume = after;
            }
            _ => {}
        }
    }
    required_end
}
