//! Finds a name among the parameters, the module's assignments and its imports.

use std::collections::{HashMap, HashSet};

use super::{Id, Library, Scope, folded};
use crate::error::suggestion;
use crate::import::fault::{At, Fault, Outcome};
use crate::import::read::{Body, Import, Reference, Span};

/// The most modules that may pass one name on to each other.
const MAX_HOPS: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::import) enum Found {
    Assignment(Id),
    /// An actual parameter, with the scope that it is written in.
    Argument(Span, Scope),
    /// An import that the given modules do not hold.
    Missing(Import),
    /// A set of bounds, or a value, that nothing gives.
    Unbound,
}

impl<'a> Library<'a> {
    pub(super) fn index(&mut self) -> Outcome<()> {
        let mut names = HashSet::new();
        for (module, given) in self.modules.iter().enumerate() {
            let mut defined = HashMap::new();
            for (index, assignment) in given.assignments.iter().enumerate() {
                let (id, name) = (Id { module, index }, self.text(assignment.name));
                // The prelude has the classes that took the place of the macros.
                if matches!(assignment.body, Body::MacroDefinition) {
                    continue;
                }
                if *defined.entry(name).or_insert(id) != id {
                    let name = crate::error::excerpt(name);
                    let twice = Fault::new(assignment.name, format!("`{name}` is defined twice"));
                    self.tolerate::<()>(Err(twice), "the first definition is taken")?;
                    continue;
                }
                if !self.is_prelude(module) {
                    self.anywhere.entry(name).or_default().push(id);
                }
            }
            self.defined.push(defined);
            let imports = given.imports.iter().rev();
            let imports = imports.map(|&import| (self.text(import.name), import));
            self.imported.push(imports.collect());
            let name = self.module_name(module);
            let namesakes = self.named.entry(folded(name)).or_default();
            namesakes.push(module);
            if !names.insert(name) && !self.is_prelude(module) {
                let message = format!("{name} is given twice; a module imports from the nearer");
                self.note(given.name, message);
            }
        }
        for (module, given) in self.modules.iter().enumerate() {
            for &import in &given.imports {
                self.follow(import, module)?;
            }
        }
        Ok(())
    }

    pub fn in_prelude(&self, name: &str) -> Option<Id> {
        self.defined.last()?.get(name).copied()
    }

    /// Finds the module that an import comes from. Several modules may have that name and hold the
    /// import: then the one whose file name starts most like the importing file's is taken.
    fn exporter(&self, import: Import, importer: usize) -> Outcome<Option<usize>> {
        let file = |module: usize| self.file_of(self.modules[module].name);
        let shared = |module: usize| {
            let pairs = file(module).bytes().zip(file(importer).bytes());
            pairs.take_while(|(one, other)| one == other).count()
        };
        let name = self.text(import.name);
        let namesakes = self.named.get(&folded(self.text(import.module)));
        self.spend(namesakes.map_or(0, Vec::len), import.name)?;
        let holders = namesakes.into_iter().flatten().copied().filter(|&module| {
            self.defined[module].contains_key(name) || self.imported[module].contains_key(name)
        });
        Ok(holders.rev().max_by_key(|&module| {
            (
                self.module_name(module) == self.text(import.module),
                shared(module),
            )
        }))
    }

    pub fn follow(&self, first: Import, mut importer: usize) -> Outcome<Found> {
        let (mut import, name) = (first, self.text(first.name));
        for _ in 0..MAX_HOPS {
            let Some(module) = self.exporter(import, importer)? else {
                return Ok(self
                    .in_prelude(name)
                    .map_or(Found::Missing(import), Found::Assignment));
            };
            match self.defined[module].get(name) {
                Some(&id) => return Ok(Found::Assignment(id)),
                None => (import, importer) = (self.imported[module][name], module),
            }
        }
        let message = format!("the modules import `{name}` from each other without end");
        Err(Fault::limit(first.name, message))
    }

    /// What the module or its parameters give this name to, if anything.
    pub(super) fn visible(&self, name: At, scope: Scope) -> Outcome<Option<Found>> {
        let (text, module) = (self.text(name), self.module_of(scope));
        let own = || {
            self.defined[module]
                .get(text)
                .copied()
                .map(Found::Assignment)
        };
        match (
            self.bound_to(text, scope).or_else(own),
            self.imported[module].get(text),
        ) {
            (None, Some(&import)) => self.follow(import, module).map(Some),
            (None, None) => Ok(self.in_prelude(text).map(Found::Assignment)),
            (found, _) => Ok(found),
        }
    }

    /// Whether [`find`](Self::find) has an answer.
    pub fn knows(&self, name: At, scope: Scope) -> Outcome<bool> {
        Ok(self.visible(name, scope)?.is_some())
    }

    pub fn find(&self, reference: &Reference, scope: Scope) -> Outcome<Found> {
        let (name, text) = (reference.name, self.text(reference.name));
        if let Some(module) = reference.module {
            return self.follow(Import { name, module }, self.module_of(scope));
        }
        if let Some(found) = self.visible(name, scope)? {
            return Ok(found);
        }
        // Modules that were only ever compiled together often lack an import.
        let message = match self.anywhere.get(text).map(Vec::as_slice) {
            Some(&[id]) => {
                let (here, there) = (self.module_of(scope), self.module_name(id.module));
                let message = format!("`{text}` is not imported; that of {there} is taken");
                self.note(self.modules[here].name, message);
                return Ok(Found::Assignment(id));
            }
            Some(_) => format!("`{text}` is not imported, and several modules define it"),
            None => {
                let module = &self.modules[self.module_of(scope)];
                let defined = module.assignments.iter().map(|assignment| assignment.name);
                let known = defined.chain(module.imports.iter().map(|import| import.name));
                self.spend(16 * known.clone().count(), name)?;
                let short = known
                    .map(|name| self.text(name))
                    .filter(|name| name.len() < 100);
                format!(
                    "`{text}` is neither defined nor imported{}",
                    suggestion(text, short)
                )
            }
        };
        Err(Fault::new(name, message))
    }

    /// Notes that an import is missing, and what comes of that.
    pub fn miss(&self, import: Import, so: &str) {
        let (name, module) = (self.text(import.name), self.text(import.module));
        let reason = match self.named.contains_key(&folded(module)) {
            true => "which does not define it",
            false => "which is not given",
        };
        if self
            .missed
            .borrow_mut()
            .insert((name, module, so.to_owned()))
        {
            self.note(
                import.name,
                format!("`{name}` is from {module}, {reason}; {so}"),
            );
        }
    }
}
