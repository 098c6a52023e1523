//! From the modules to a [`Draft`].
//!
//! A type's tags, constraints and references are lowered at once. The members of a structure wait
//! in a queue, so that a type may contain itself and the depth of the work stays small.
//!
//! The operations go first. Published modules often have a mistake in a type that no operation
//! uses, so after them the work is always lenient.

mod contexts;
mod defaults;
mod extensions;
mod like;
mod members;
mod opaque;
mod operations;
mod types;

use std::collections::{HashMap, HashSet};

use super::draft::{Core, Definition, Draft, Type};
use super::fault::{At, Fault, NOWHERE, Outcome};
use super::read::Body;
use super::resolve::{Id, Library, Scope, is_capital, spelt};
use crate::{Catalogue, Variant};

/// Words that the schema notation would not take for the name of a type.
const KEYWORDS: &str = "AFTER ANY AS CONSTRUCTED FIRST INHERITED INSTEAD REMOVE WITH WITHOUT BOOLEAN \
    NULL INTEGER ENUMERATED OBJECT BIT OCTET CHOICE SEQUENCE SET UTF8String NumericString \
    PrintableString IA5String UTCTime GeneralizedTime GraphicString VisibleString EXTENDS USES";

struct Lowering<'l, 'a> {
    library: &'l Library<'a>,
    like: Option<&'l Variant>,
    /// `like`, and then the variants that it takes types from.
    lenders: Vec<&'l Variant>,
    draft: Draft,
    /// The definition of each instance of an assignment, which is none while it is being made.
    instances: HashMap<(Id, Scope), Option<usize>>,
    /// The definition for each name that was asked of `like`.
    supplied: HashMap<&'a str, Option<usize>>,
    /// What each body is yet to be filled from.
    waiting: Vec<members::Source>,
    /// The bodies before this one are filled.
    filled: usize,
    type_names: Names,
}

/// Gives out names that differ from each other.
#[derive(Default)]
struct Names(HashSet<String>, HashMap<String, u32>);

impl Names {
    fn unique(&mut self, wanted: &str) -> String {
        let wanted = spelt(wanted);
        let mut name = wanted.clone();
        while !self.0.insert(name.clone()) {
            let count = self.1.entry(wanted.clone()).or_insert(1);
            *count += 1;
            name = format!("{wanted}-{count}");
        }
        name
    }
}

pub(super) fn lower(
    library: &Library,
    name: &str,
    like: Option<&Variant>,
    catalogue: &Catalogue,
) -> Outcome<Draft> {
    let mut lowering = Lowering {
        library,
        like,
        lenders: like.map_or(Vec::new(), |like| {
            let others = like
                .lenders()
                .filter_map(|name| catalogue.variant(name).ok());
            [like].into_iter().chain(others).collect()
        }),
        draft: Draft {
            name: name.to_owned(),
            like: like.map(|variant| variant.name().to_owned()),
            ..Draft::default()
        },
        instances: HashMap::new(),
        supplied: HashMap::new(),
        waiting: Vec::new(),
        filled: 0,
        type_names: Names(
            KEYWORDS.split(' ').map(str::to_owned).collect(),
            HashMap::new(),
        ),
    };
    let mut contexts = lowering.stated_contexts()?;
    contexts.extend(lowering.bare_contexts()?);
    if like.is_none() {
        lowering.find_protocol(&contexts, catalogue);
    }
    let placed = lowering.operations(&contexts)?;
    // A context selects its variant, which is of no use without operations.
    if !lowering.draft.operations.is_empty() {
        lowering.contexts(contexts, &placed);
    }
    lowering.fill_all()?;
    lowering.other_types()?;
    lowering.extensions()?;
    lowering.settle_opaque()?;
    lowering.read_defaults()?;
    lowering.give_helpers();
    if lowering.draft.operations.is_empty() && !lowering.draft.extends {
        library.note(
            NOWHERE,
            "the modules define no operation with a local code, so the schema has types only",
        );
    }
    Ok(lowering.draft)
}

impl Lowering<'_, '_> {
    /// Lowers the types that no operation uses.
    fn other_types(&mut self) -> Outcome<()> {
        let library = self.library;
        let has_operations = !self.draft.operations.is_empty();
        if !library.is_lenient.get() {
            self.draft.strict = if has_operations {
                self.draft.definitions.len()
            } else {
                usize::MAX
            };
            library.is_lenient.set(has_operations);
        }
        for id in library.assignments() {
            let assignment = library.assignment(id);
            // A type with other parameters than bounds is written for each use of it.
            if !self.is_type(id)? {
                continue;
            }
            let Some(scope) = library.with_bounds(id)? else {
                continue;
            };
            let outcome = self.definition(id, scope, assignment.name);
            library.tolerate(outcome, &format!("`{}` is left out", library.name(id)))?;
            self.fill_all()?;
        }
        Ok(())
    }

    /// Whether it assigns a type or a set of values, rather than a class, a macro or objects.
    fn is_type(&self, id: Id) -> Outcome<bool> {
        let ty = match &self.library.assignment(id).body {
            Body::Type(ty) => ty,
            Body::Value { governor, .. } if is_capital(self.library.name(id)) => governor,
            _ => return Ok(false),
        };
        Ok(!self.library.is_class(ty, Scope::of(id.module))?)
    }

    /// The definition of one instance of an assignment, which `at` refers to.
    fn definition(&mut self, id: Id, scope: Scope, at: At) -> Outcome<usize> {
        let (library, key) = (self.library, (id, scope));
        let (assignment, name) = (library.assignment(id), library.name(id));
        match self.instances.get(&key) {
            Some(&Some(index)) => return Ok(index),
            Some(None) => {
                return Err(Fault::new(
                    at,
                    format!("`{name}` is defined by itself without end"),
                ));
            }
            None => self.instances.insert(key, None),
        };
        let ty = library.nested(at, || match &assignment.body {
            Body::Type(ty) => self.ty(ty, scope),
            Body::Value { governor, value } if is_capital(name) => {
                let ty = self.ty(governor, scope)?;
                self.constrain(ty, library.cursor(*value)?.group("{")?, scope)
            }
            Body::Broken => Err(Fault::new(at, format!("`{name}` has a mistake"))),
            _ => Err(Fault::new(at, format!("`{name}` is not a type"))),
        });
        self.instances.remove(&key);
        let index = self.define(assignment.name, Some(id.module), ty?)?;
        self.instances.insert(key, Some(index));
        Ok(index)
    }

    fn define(&mut self, at: At, module: Option<usize>, ty: Type) -> Outcome<usize> {
        self.library.spend_on_output(at)?;
        // Each use of a type follows its chain of names.
        if self.draft.chain(&ty).nth(48).is_some() {
            return Err(Fault::limit(
                at,
                "a type may be defined through 48 others at most",
            ));
        }
        let name = self.type_names.unique(self.library.text(at));
        self.draft.definitions.push(Definition {
            name,
            at,
            module,
            ty,
        });
        Ok(self.draft.definitions.len() - 1)
    }

    fn named(&self, index: usize) -> Type {
        Type {
            limits: self.draft.definitions[index].ty.limits,
            ..Core::Named(index).into()
        }
    }
}
