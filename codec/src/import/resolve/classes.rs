//! Tells classes and macros from types (X.681 §9), which look alike until their names are followed.

use super::{Found, Id, Library, Scope, is_capital};
use crate::import::fault::{Fault, Outcome};
use crate::import::read::{Body, Import, ObjectClass, Reference, Type, TypeForm};

impl<'a> Library<'a> {
    /// The class that `reference` names, if it names one.
    pub fn class(&self, reference: &Reference, scope: Scope) -> Outcome<Option<Id>> {
        Ok(match self.class_or_missing(reference, scope)? {
            Some(Found::Assignment(id)) if matches!(self.assignment(id).body, Body::Class(_)) => {
                Some(id)
            }
            _ => None,
        })
    }

    /// Follows other names to a class, a macro or a missing import.
    pub fn class_or_missing(&self, reference: &Reference, scope: Scope) -> Outcome<Option<Found>> {
        let name = self.text(reference.name);
        let is_known = self.anywhere.contains_key(name) || self.knows(reference.name, scope)?;
        if !is_known || !is_capital(name) {
            return Ok(None);
        }
        self.nested(reference.name, || match self.find(reference, scope) {
            Ok(found @ Found::Assignment(id)) => match &self.assignment(id).body {
                Body::Class(_) | Body::Macro { value: None, .. } => Ok(Some(found)),
                Body::Type(ty) => match &ty.form {
                    TypeForm::Reference(next) if next.fields.is_empty() => {
                        self.class_or_missing(next, Scope::of(id.module))
                    }
                    _ => Ok(None),
                },
                _ => Ok(None),
            },
            Ok(Found::Argument(span, scope)) => match self.cursor(span)?.reference("") {
                Ok(next) => self.class_or_missing(&next, scope),
                Err(_) => Ok(None),
            },
            Err(fault) if fault.is_limit => Err(fault),
            other => Ok(other.ok()),
        })
    }

    pub fn class_body(&self, class: Id) -> Option<&'a ObjectClass> {
        match &self.assignment(class).body {
            Body::Class(body) => Some(body),
            _ => None,
        }
    }

    /// The class or macro of the object or set that `id` assigns, if it assigns one.
    pub fn class_name(&self, id: Id) -> Outcome<Option<&'a str>> {
        let governor = match &self.assignment(id).body {
            Body::Macro { class, .. } => return Ok(Some(class)),
            Body::Value { governor, .. } => governor,
            _ => return Ok(None),
        };
        let TypeForm::Reference(reference) = &governor.form else {
            return Ok(None);
        };
        match self.class_or_missing(reference, Scope::of(id.module))? {
            Some(Found::Assignment(class)) if reference.fields.is_empty() => {
                Ok(Some(self.role(class)))
            }
            _ => Ok(None),
        }
    }

    /// The name of a class or macro. A vendor's class with the code of X.880 has X.880's name.
    pub(super) fn role(&self, class: Id) -> &'a str {
        let has = |body: &ObjectClass, name| {
            body.fields
                .iter()
                .any(|field| self.text(field.name) == name)
        };
        match &self.assignment(class).body {
            Body::Macro { class, .. } => class,
            Body::Class(body) if has(body, "&operationCode") => "OPERATION",
            Body::Class(body) if has(body, "&errorCode") => "ERROR",
            _ => self.name(class),
        }
    }

    /// Whether what was parsed as a type names a class or a macro.
    pub fn is_class(&self, ty: &Type, scope: Scope) -> Outcome<bool> {
        let TypeForm::Reference(reference) = &ty.form else {
            return Ok(false);
        };
        Ok(reference.fields.is_empty()
            && match self.class_or_missing(reference, scope)? {
                Some(Found::Assignment(_)) => true,
                // A class has no small letters in its name (X.681 §7.1), and most types do.
                Some(Found::Missing(import)) => {
                    !self.text(import.name).contains(char::is_lowercase)
                }
                _ => false,
            })
    }

    /// The import that a type is, if the modules do not hold it.
    pub fn missing_type(&self, ty: &Type, scope: Scope) -> Outcome<Option<Import>> {
        let TypeForm::Reference(reference) = &ty.form else {
            return Ok(None);
        };
        Ok(match self.visible(reference.name, scope)? {
            Some(Found::Missing(import)) => Some(import),
            _ => None,
        })
    }

    /// Where the macro OPERATION or ERROR stands as a type, it means a code (X.219 §11).
    pub fn as_type(&self, id: Id) -> Id {
        let is_macro = self.is_prelude(id.module) && matches!(self.name(id), "OPERATION" | "ERROR");
        self.in_prelude("Macro-Code")
            .filter(|_| is_macro)
            .unwrap_or(id)
    }

    /// The class that `reference` names, or that of the set that it names.
    pub fn governing_class(&self, reference: &Reference, scope: Scope) -> Outcome<Found> {
        let name = self.text(reference.name);
        self.nested(reference.name, || {
            if let Some(governor) = self.governor_of(name, scope) {
                return self.governing_class(&self.cursor(governor)?.reference("a class")?, scope);
            }
            if let Some(found) = self.class_or_missing(reference, scope)? {
                return Ok(found);
            }
            if let Found::Assignment(id) = self.find(reference, scope)?
                && let Body::Value { governor, .. } = &self.assignment(id).body
                && let TypeForm::Reference(class) = &governor.form
            {
                return self.governing_class(class, Scope::of(id.module));
            }
            Err(Fault::new(
                reference.name,
                format!("`{name}` is not a class"),
            ))
        })
    }
}
