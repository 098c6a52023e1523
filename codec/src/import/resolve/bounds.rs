//! Sets of bounds: the objects that give a network's sizes to parameterised types and operations.

use std::collections::HashSet;

use super::{Found, Id, Library, Scope, is_capital};
use crate::import::fault::{Fault, NOWHERE, Outcome};
use crate::import::read::{Body, Parameter, TypeForm};

impl Library<'_> {
    pub(super) fn find_bounds(&mut self) -> Outcome<()> {
        for id in self.assignments() {
            let assignment = self.assignment(id);
            if let Body::Value { governor, .. } = &assignment.body
                && let TypeForm::Reference(reference) = &governor.form
                && assignment.parameters.is_empty()
                && !is_capital(self.name(id))
                && let Some(class) = self.class(reference, Scope::of(id.module))?
                && self.is_of_bounds(class)?
            {
                self.bounds.entry(class).or_default().push(id);
            }
        }
        let mut all: Vec<_> = self
            .bounds
            .values()
            .flatten()
            .map(|&id| self.name(id))
            .collect();
        all.sort_unstable();
        all.dedup();
        match self.chosen.iter().find(|name| !all.contains(name)) {
            Some(name) => {
                let known = if all.is_empty() {
                    "none".to_owned()
                } else {
                    all.join(", ")
                };
                let message =
                    format!("there is no set of bounds `{name}`; the modules have {known}");
                Err(Fault::new(NOWHERE, message))
            }
            None => Ok(()),
        }
    }

    /// Whether the class has only fields that hold one value, and one of them an INTEGER.
    fn is_of_bounds(&self, class: Id) -> Outcome<bool> {
        let Body::Class(class) = &self.assignment(class).body else {
            return Ok(false);
        };
        let fields = || class.fields.iter();
        self.spend(class.fields.len(), NOWHERE)?;
        let mut types = fields().filter_map(|field| Some(self.text(field.governor?.start)));
        Ok(!fields().any(|field| is_capital(self.text(field.name)))
            && types.any(|name| name.to_ascii_uppercase().starts_with("INT")))
    }

    /// The scope of an assignment that has no parameters but sets of bounds.
    pub fn with_bounds(&self, id: Id) -> Outcome<Option<Scope>> {
        let assignment = self.assignment(id);
        let mut bound = Vec::new();
        for parameter in &assignment.parameters {
            match self.bounds_for(parameter, Scope::of(id.module))? {
                Some(found) => bound.push(found),
                None => return Ok(None),
            }
        }
        self.bind(id, bound, assignment.name).map(Some)
    }

    fn bounds_for(&self, parameter: &Parameter, scope: Scope) -> Outcome<Option<Found>> {
        const OPEN: &str = "the sizes and ranges that it sets are left open";
        let governor = parameter
            .governor
            .filter(|_| !is_capital(self.text(parameter.name)));
        let Some(Ok(reference)) = governor.map(|span| self.cursor(span)?.reference("")) else {
            return Ok(None);
        };
        let class = match self.class_or_missing(&reference, scope)? {
            Some(Found::Assignment(class)) if self.is_of_bounds(class)? => class,
            // A class has no small letters in its name (X.681 §7.1).
            Some(Found::Missing(import))
                if !self.text(import.name).contains(char::is_lowercase) =>
            {
                self.miss(import, OPEN);
                return Ok(Some(Found::Unbound));
            }
            _ => return Ok(None),
        };
        let all = self.bounds.get(&class).map_or(&[][..], Vec::as_slice);
        self.spend(all.len(), parameter.name)?;
        let (at, name) = (self.assignment(class).name, self.name(class));
        match self.choice(all)[..] {
            [] => {
                self.note(at, format!("no object of {name} is given; {OPEN}"));
                Ok(Some(Found::Unbound))
            }
            [id] => {
                if all
                    .iter()
                    .any(|&other| other != id && self.name(other) == self.name(id))
                {
                    let (set, module) = (self.name(id), self.module_name(id.module));
                    self.note(
                        at,
                        format!(
                            "several sets of bounds are called `{set}`; that of {module} is taken"
                        ),
                    );
                }
                Ok(Some(Found::Assignment(id)))
            }
            _ => {
                let mut open = Vec::from_iter(
                    self.bounds
                        .iter()
                        .map(|(&class, all)| (class, self.choice(all))),
                );
                open.retain(|(_, sets)| sets.len() > 1);
                open.sort();
                let lists = open.iter().map(|(class, sets)| {
                    let names = Vec::from_iter(sets.iter().map(|&id| self.name(id)));
                    format!("for {} one of {}", self.name(*class), names.join(", "))
                });
                let lists = Vec::from_iter(lists).join("; ");
                Err(Fault::limit(
                    at,
                    format!("there are several sets of bounds; choose with `--bounds` {lists}"),
                ))
            }
        }
    }

    /// Narrows the bound sets of one class to those that the user chose, if any, and keeps one
    /// set of each name.
    fn choice(&self, all: &[Id]) -> Vec<Id> {
        let is_chosen = |id: &Id| self.chosen.contains(&self.name(*id));
        let (has_chosen, mut names) = (all.iter().any(is_chosen), HashSet::new());
        let sets = all
            .iter()
            .copied()
            .filter(|id| !has_chosen || is_chosen(id));
        sets.filter(|&id| names.insert(self.name(id))).collect()
    }
}
