//! A variant's definitions, linked to those that they build on.

use std::sync::Arc;

use super::builtin;
use crate::error::suggestion;
use crate::notation::SchemaError;
use crate::notation::syntax::{Definitions, Name, Type};

#[derive(Debug)]
pub(crate) struct Module {
    pub definitions: Definitions,
    pub parent: Option<Arc<Module>>,
    /// The users' variants that were loaded before this one.
    earlier: Vec<Arc<Module>>,
}

impl Module {
    pub(super) fn link(
        definitions: Definitions,
        earlier: Vec<Arc<Module>>,
    ) -> Result<Arc<Self>, SchemaError> {
        let mut module = Self {
            definitions,
            parent: None,
            earlier,
        };
        if let Some(name) = &module.definitions.parent {
            module.parent = Some(Arc::clone(module.other(name)?));
        }
        Ok(Arc::new(module))
    }

    pub fn name(&self) -> &str {
        &self.definitions.name.text
    }

    pub fn is_builtin(&self) -> bool {
        self.definitions.name.place.file.is_some()
    }

    /// The variant that this one's text calls `name`.
    pub fn other(&self, name: &Name) -> Result<&Arc<Module>, SchemaError> {
        let loaded = self
            .earlier
            .iter()
            .find(|module| module.name().eq_ignore_ascii_case(&name.text));
        loaded
            .or_else(|| Some(builtin::named(&name.text)?.module()))
            .ok_or_else(|| {
                let builtin = builtin::VARIANTS.iter().map(|builtin| builtin.name);
                let nearest = suggestion(
                    &name.text,
                    self.earlier
                        .iter()
                        .map(|module| module.name())
                        .chain(builtin.map(|name| -> &str { name })),
                );
                name.place
                    .error(format!("there is no variant `{}`{nearest}", name.text))
            })
    }

    /// This module, then its parent, and so on.
    pub fn lineage(&self) -> impl Iterator<Item = &Module> {
        std::iter::successors(Some(self), |module| module.parent.as_deref())
    }

    /// The nearest definition of a type, with its name and the module that states it.
    pub fn find_type(&self, name: &str) -> Option<(&Module, &str, &Type)> {
        self.lineage().find_map(|module| {
            let (name, definition) = module.definitions.types.get_key_value(name)?;
            Some((module, &**name, definition.ty()))
        })
    }

    /// The complaint that no type is called `name`.
    pub fn no_such_type(&self, name: &str) -> String {
        let mut known: Vec<_> = self
            .lineage()
            .flat_map(|module| module.definitions.types.keys())
            .collect();
        known.sort();
        let nearest = suggestion(name, known.into_iter());
        format!(
            "{} has no type `{}`{nearest}",
            self.name(),
            crate::error::excerpt(name)
        )
    }
}
