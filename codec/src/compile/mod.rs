//! Turns a type and all that it refers to into a [`Schema`].

mod answers;
mod contexts;
mod defaults;
mod demands;
mod extensions;
mod module;
mod resolve;
mod soundness;

use std::collections::{HashMap, VecDeque};
use std::sync::Arc;

use crate::notation::SchemaError;
use crate::notation::syntax::{Member, Name, Place, Presence, Type, Value};
use crate::schema::extension::OpenType;
use crate::schema::fact::Facts;
use crate::schema::plan::Plan;
use crate::schema::table::{Role, Slot, Starts, Structure, Table};
use crate::schema::{Extension, Kind, Part, Schema};
use crate::store::Store;
pub(crate) use answers::Answer;
use demands::Stated;
pub(crate) use module::Module;
use resolve::{Scope, Shape, resolve};

/// The schema of `ty` in the variant `module`, as that of a type called `name`. Its open types hold
/// the extensions of `extender`, if there is one.
pub(crate) fn compile(
    module: &Module,
    extender: Option<&Module>,
    name: &str,
    ty: &Type,
) -> Result<Schema, SchemaError> {
    let mut table = table(module, extender, &[ty])?;
    table.plan = Plan::new(&table);
    let variants = [module].into_iter().chain(module.ancestors());
    Ok(Schema {
        table,
        operation: name.into(),
        variants: variants.map(|variant| variant.name().into()).collect(),
        family: module.stated(|protocol| protocol.family),
        code: 0,
        part: Part::Type,
        optional: false,
        procedures: Vec::new(),
    })
}

/// The mistake in each of `types` that has one, in their order.
///
/// The types are compiled into one table, so a type that many others hold is compiled once. Only a
/// group that fails is split and tried again.
pub(crate) fn mistakes<'m>(
    module: &'m Module,
    types: Vec<&'m Type>,
) -> impl Iterator<Item = SchemaError> {
    let mut groups = Vec::from_iter(std::iter::once(0..types.len()));
    std::iter::from_fn(move || {
        while let Some(group) = groups.pop() {
            let middle = group.start.midpoint(group.end);
            match table(module, None, &types[group.clone()]) {
                Ok(_) => {}
                Err(mistake) if group.len() == 1 => return Some(mistake),
                Err(_) => groups.extend([middle..group.end, group.start..middle]),
            }
        }
        None
    })
}

/// A table with a root for each of `types`, and no plan.
fn table(
    module: &Module,
    extender: Option<&Module>,
    types: &[&Type],
) -> Result<Table, SchemaError> {
    let mut compiler = Compiler {
        module,
        extender,
        extensions: HashMap::new(),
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
    let scope = Scope {
        root: module,
        definition: None,
    };
    for ty in types {
        compiler.root(resolve(ty, scope)?, ty.place);
        while let Some((id, shape)) = compiler.waiting.pop_front() {
            compiler.structure(id, &shape)?;
        }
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
    Ok(table)
}

struct Compiler<'m> {
    module: &'m Module,
    extender: Option<&'m Module>,
    /// The extensions of an open type, by the variant that its text belongs to.
    extensions: HashMap<*const Module, Arc<[Extension]>>,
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
        let first = self.table.slots.len() as u32 + 1;
        let structure = &mut self.table.structures[holder as usize];
        (structure.first, structure.end) = (first, first + 1);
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
            has_extensions: false,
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
            open: None,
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
            let open = inner
                .defined_by
                .map(|name| self.open_type(name, first, scope));
            self.slot(&member.name.text, role, inner, member.name.place);
            self.table.slots[at].open = open.transpose()?.flatten();
            self.table.slots[at].is_addition = member.is_addition;
            self.table.slots[at].facts |= self.module.facts(scope.root, &member.name.text);
            previous = Some(member);
        }
        let end = self.table.slots.len() as u32;
        let structure = &mut self.table.structures[id as usize];
        (structure.first, structure.end) = (first as u32, end);
        structure.required_end = number_positions(&mut self.table.slots[first..]);
        structure.has_extensions = self.table.slots[first..]
            .iter()
            .any(|slot| slot.open.is_some());
        structure.extensible = shape.extensible;
        structure.unordered = shape.set;
        structure.has_defaults = shape
            .members
            .iter()
            .any(|(member, _)| matches!(member.presence, Presence::Default(_)));
        Ok(())
    }

    /// The open type whose code is in the member `name`, among the slots from `first` on.
    fn open_type(
        &mut self,
        name: &Name,
        first: usize,
        scope: Scope<'m>,
    ) -> Result<Option<Box<OpenType>>, SchemaError> {
        let mut earlier = self.table.slots[first..].iter();
        let Some(position) = earlier.position(|slot| slot.name == name.text) else {
            let message = format!(
                "DEFINED BY must name an earlier member, not `{}`",
                name.text
            );
            // A vendor may take the member away from a built-in type.
            return match name.place.file {
                Some(_) => Ok(None),
                None => Err(name.place.error(message)),
            };
        };
        let Some(extender) = self.extender else {
            return Ok(None);
        };
        let known = self.extensions.entry(std::ptr::from_ref(scope.root));
        let extensions = known.or_insert_with(|| extensions::of([extender, scope.root]));
        Ok((!extensions.is_empty()).then(|| {
            Box::new(OpenType {
                selector: (first + position) as u32,
                extensions: Arc::clone(extensions),
            })
        }))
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
