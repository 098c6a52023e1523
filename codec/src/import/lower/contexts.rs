//! Finds the application contexts, and who invokes which operation under each.

use std::collections::{BTreeSet, HashSet};

use super::operations::Placed;
use super::{Lowering, Names};
use crate::Catalogue;
use crate::import::draft::Context;
use crate::import::fault::{At, Outcome};
use crate::import::read::{Body, TypeForm};
use crate::import::resolve::{Element, Found, Id, Object, Scope, is_capital};
use crate::schema::Kind;

/// A context as the modules state it.
pub(super) struct Stated<'a> {
    at: At,
    dotted: String,
    /// The operations that the initiator invokes, and those that the responder does.
    pub invoked: [Vec<Element<'a>>; 2],
}

impl<'a> Lowering<'_, 'a> {
    /// The objects and macros of the class APPLICATION-CONTEXT.
    pub(super) fn stated_contexts(&self) -> Outcome<Vec<Stated<'a>>> {
        let (library, mut all) = (self.library, Vec::new());
        for id in library.assignments() {
            let is_set = is_capital(library.name(id))
                && !matches!(
                    library.assignment(id).body,
                    Body::Macro { value: Some(_), .. }
                );
            if library.class_name(id)? == Some("APPLICATION-CONTEXT") && !is_set {
                let so = format!("the context `{}` is left out", library.name(id));
                all.extend(library.excuse(self.stated_context(id), &so)?.flatten());
            }
        }
        Ok(all)
    }

    fn stated_context(&self, id: Id) -> Outcome<Option<Stated<'a>>> {
        let library = self.library;
        let (at, name) = (library.assignment(id).name, library.name(id));
        if let Some(scope) = library.with_bounds(id)?
            && let Element::Object(object) = library.assigned(id, scope)?
            && let Some(setting) = object.get(&[
                "&applicationContextName",
                "APPLICATION CONTEXT NAME",
                "VALUE",
            ])
            && let Some(dotted) = library.dotted(setting.span, setting.scope)?
        {
            let invoked = library.excuse(
                self.invoked(&object),
                &format!("`{name}` lists no operations"),
            )?;
            return Ok(Some(Stated {
                at,
                dotted,
                invoked: invoked.flatten().unwrap_or_default(),
            }));
        }
        library.note(
            at,
            format!("the context `{name}` is left out: its object identifier is not given"),
        );
        Ok(None)
    }

    /// None if a contract or package is missing, since part of a list would condemn the rest.
    fn invoked(&self, context: &Object<'a>) -> Outcome<Option<[Vec<Element<'a>>; 2]>> {
        let library = self.library;
        let present = |element| match element {
            Element::Object(object) => Some(object),
            Element::Absent(found) => {
                if let Found::Missing(import) = found {
                    library.miss(import, "the contexts that have it list no operations");
                }
                None
            }
        };
        let contract =
            library.listed(context, &["&associationContract", "CONTRACT"], "CONTRACT")?;
        let contract = contract.into_iter().next().map(present);
        let contract = match &contract {
            Some(None) => return Ok(None),
            Some(Some(contract)) => contract,
            None => context,
        };
        // Which ends are the consumer of a package, and which ends invoke a package's operations.
        let roles = [
            ("OPERATIONS OF", [true, true]),
            ("INITIATOR CONSUMER OF", [true, false]),
            ("RESPONDER CONSUMER OF", [false, true]),
        ];
        let lists = [
            ("OPERATIONS", [true, true]),
            ("CONSUMER INVOKES", [true, false]),
            ("SUPPLIER INVOKES", [false, true]),
        ];
        let mut invoked = [Vec::new(), Vec::new()];
        for (role, [initiator, responder]) in roles {
            for package in library.listed(contract, &[role], "OPERATION-PACKAGE")? {
                let Some(package) = present(package) else {
                    return Ok(None);
                };
                for (list, [consumer, supplier]) in lists {
                    let operations = library.listed(&package, &[list], "OPERATION")?;
                    let sides = [
                        initiator && consumer || responder && supplier,
                        responder && consumer || initiator && supplier,
                    ];
                    for (all, _) in invoked
                        .iter_mut()
                        .zip(sides)
                        .filter(|&(_, invokes)| invokes)
                    {
                        all.extend(operations.iter().cloned());
                    }
                }
            }
        }
        Ok(Some(invoked))
    }

    pub(super) fn contexts(&mut self, stated: Vec<Stated<'a>>, placed: &Placed) {
        let library = self.library;
        let (mut names, mut seen) = (Names::default(), HashSet::new());
        for Stated {
            at,
            dotted,
            invoked,
        } in stated
        {
            let name = library.text(at);
            if !seen.insert(dotted.clone()) {
                continue;
            }
            let [initiator, responder] =
                invoked.map(|elements| self.indexes(&elements, false, placed));
            if initiator.1 || responder.1 {
                library.note(at, format!("the context `{name}` is left out: another operation has the code of one of its own"));
                continue;
            }
            let invoked = [initiator.0, responder.0];
            self.draft.contexts.push(Context {
                name: names.unique(name),
                at,
                dotted,
                invoked,
            });
        }
    }

    /// The family and the subsystems of the first variant that has one of the contexts.
    pub(super) fn find_protocol(&mut self, contexts: &[Stated<'a>], catalogue: &Catalogue) {
        let mut known = contexts
            .iter()
            .take(256)
            .filter_map(|context| catalogue.context(&context.dotted));
        self.draft.protocol =
            known.find_map(|(_, variant)| Some((variant.family()?, variant.subsystems().to_vec())));
    }

    /// MAP and some vendors give a context as a bare object identifier, so only its name tells
    /// what it is. One that others continue is a branch, and no context.
    pub(super) fn bare_contexts(&self) -> Outcome<Vec<Stated<'a>>> {
        let (library, mut all) = (self.library, Vec::new());
        for id in library.assignments() {
            let (assignment, name) = (library.assignment(id), library.name(id));
            let is_context = |word: &str| {
                word.eq_ignore_ascii_case("ac") || word.ends_with("AC") || word.ends_with("Context")
            };
            let is_named_so = name.split(['-', '_']).any(is_context)
                || library
                    .module_name(id.module)
                    .contains("ApplicationContext");
            if let Body::Value { governor, value } = &assignment.body
                && matches!(&governor.form, TypeForm::Leaf { leaf, .. } if leaf.kind == Kind::ObjectIdentifier)
                && is_named_so
                && !is_capital(name)
            {
                let so = format!("the context `{name}` is left out");
                let dotted = library.excuse(library.dotted(*value, Scope::of(id.module)), &so)?;
                all.extend(dotted.flatten().map(|dotted| Stated {
                    at: assignment.name,
                    dotted,
                    invoked: Default::default(),
                }));
            }
        }
        let sorted: BTreeSet<String> = all.iter().map(|context| context.dotted.clone()).collect();
        all.retain(|context| {
            let branch = format!("{}.", context.dotted);
            !sorted
                .range(branch.clone()..)
                .next()
                .is_some_and(|next| next.starts_with(&branch))
        });
        Ok(all)
    }
}
