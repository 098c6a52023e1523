//! Finds the extension objects, and the members that hold them.

use std::collections::HashSet;

use super::{Lowering, Names};
use crate::import::draft::{Extension, Member};
use crate::import::fault::Outcome;
use crate::import::read::{self, Body, TypeForm};
use crate::import::resolve::{Element, Found, Id, Object, is_capital, spelt};

const TYPE: &[&str] = &["&ExtensionType", "EXTENSION-SYNTAX", "&Value"];
const CODE: &[&str] = &["&id", "&extensionId", "IDENTIFIED BY", "VALUE"];

impl<'a> Lowering<'_, 'a> {
    /// The member among `earlier` whose value says which extension a member of type `ty` holds.
    pub(super) fn selector(&self, ty: &read::Type, earlier: &[Member]) -> Option<String> {
        let library = self.library;
        let named = |at| {
            let name = spelt(library.text(at));
            earlier
                .iter()
                .any(|member| member.name == name)
                .then_some(name)
        };
        match &ty.form {
            TypeForm::Any(name) => named((*name)?),
            TypeForm::Tagged { inner, .. } => self.selector(inner, earlier),
            // X.682 §10: `({Set}{@code})` or `({Set}{@.code})`.
            TypeForm::Constrained(inner, constraint) => {
                let first = self.selector(inner, earlier)?;
                let tokens = constraint.start..constraint.end;
                let mut after = tokens.skip_while(|&at| library.text(at) != "@");
                Some(after.find_map(named).unwrap_or(first))
            }
            TypeForm::Reference(reference) => {
                let is_extension = library.text(reference.name).ends_with("EXTENSION")
                    && TYPE.contains(&library.text(*reference.fields.last()?));
                Some(earlier.first().filter(|_| is_extension)?.name.clone())
            }
            _ => None,
        }
    }

    pub(super) fn extensions(&mut self) -> Outcome<()> {
        let (library, mut objects) = (self.library, Vec::new());
        for id in library.assignments() {
            if (library.class_name(id)?).is_some_and(|class| class.ends_with("EXTENSION")) {
                let so = format!("the extensions of `{}` are left out", library.name(id));
                library.excuse(self.extension_objects(id, &mut objects), &so)?;
            }
        }
        let (mut seen, mut names) = (HashSet::new(), Names::default());
        for (name, element) in objects {
            if let Element::Object(object) = element
                && (seen.insert(object.at) || object.is_macro && name.is_some())
            {
                let name = name
                    .or(object.origin)
                    .map_or("extension", |id| library.name(id));
                let so = format!("the extension `{name}` is left out");
                let outcome = self.extension(&object, name, &mut names);
                library.excuse(outcome, &so)?;
            }
        }
        self.fill_all()?;
        // A type of the same name would replace the one in the inherited operations.
        let draft = &self.draft;
        let own = draft.definitions.iter().filter(|one| one.module.is_some());
        self.draft.extends = draft.operations.is_empty()
            && !draft.extensions.is_empty()
            && (self.like).is_some_and(|like| { own }.all(|one| !like.has_type(&one.name)));
        Ok(())
    }

    /// Appends the object that `id` names, or the objects of the set that it names.
    fn extension_objects(&self, id: Id, all: &mut Vec<(Option<Id>, Element<'a>)>) -> Outcome<()> {
        let library = self.library;
        let Some(scope) = library.with_bounds(id)? else {
            return Ok(());
        };
        match &library.assignment(id).body {
            Body::Macro { value: None, .. } => {}
            Body::Value { governor, value } if is_capital(library.name(id)) => {
                if let TypeForm::Reference(reference) = &governor.form
                    && let Found::Assignment(class) = library.governing_class(reference, scope)?
                {
                    let mut listed = Vec::new();
                    library.elements(*value, scope, Some(class), &mut listed)?;
                    all.extend(listed.into_iter().map(|element| (None, element)));
                }
            }
            _ => all.push((Some(id), library.assigned(id, scope)?)),
        }
        Ok(())
    }

    fn extension(&mut self, object: &Object<'a>, name: &str, names: &mut Names) -> Outcome<()> {
        let (library, at) = (self.library, object.at);
        let (Some(ty), Some(code)) = (object.get(TYPE), object.get(CODE)) else {
            return Ok(());
        };
        let Some(code) = library.extension_code(code.span, code.scope)? else {
            library.note(
                at,
                format!("the extension `{name}` is left out: its code is not given"),
            );
            return Ok(());
        };
        library.spend(self.draft.extensions.len(), at)?;
        if let Some(other) = self.draft.extensions.iter().find(|one| one.code == code) {
            let other = &other.name;
            let reason = format!("its code {code} is that of `{other}`");
            library.note(at, format!("the extension `{name}` is left out: {reason}"));
            return Ok(());
        }
        let (name, ty) = (names.unique(name), self.type_at(ty.span, ty.scope)?);
        self.draft.extensions.push(Extension { name, at, code, ty });
        Ok(())
    }
}
