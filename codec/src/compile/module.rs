//! A variant's definitions, linked to those that they build on.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock, Weak};

use super::answers::Answers;
use super::contexts;
use crate::error::suggestion;
use crate::notation::SchemaError;
use crate::notation::facts::STANDARD;
use crate::notation::protocol::{Class, Protocol};
use crate::notation::syntax::{Definitions, Extension, Name, Operation, Type};
use crate::schema::context::Context;
use crate::schema::fact::Facts;

/// Finds a built-in variant by name, or else gives the names that there are.
type Builtins = fn(&str) -> Result<&'static Arc<Module>, Vec<&'static str>>;

#[derive(Debug)]
pub(crate) struct Module {
    pub definitions: Definitions,
    pub parent: Option<Arc<Module>>,
    /// The users' variants that were loaded before this one.
    earlier: Vec<Arc<Module>>,
    builtins: Builtins,
    /// The module itself, for what is compiled later.
    pub(super) own: Weak<Module>,
    answers: OnceLock<Answers>,
    /// The code of each operation by its name, and that of each error.
    codes: [OnceLock<HashMap<Box<str>, i64>>; 2],
    contexts: OnceLock<Result<Vec<Context>, SchemaError>>,
}

impl Module {
    pub fn link(
        definitions: Definitions,
        earlier: Vec<Arc<Module>>,
        builtins: Builtins,
    ) -> Result<Arc<Self>, SchemaError> {
        let mut module = Self {
            definitions,
            parent: None,
            earlier,
            builtins,
            own: Weak::new(),
            answers: OnceLock::new(),
            codes: Default::default(),
            contexts: OnceLock::new(),
        };
        if let Some(name) = &module.definitions.parent {
            module.parent = Some(Arc::clone(module.other(name)?));
        }
        Ok(Arc::new_cyclic(|own| Self {
            own: own.clone(),
            ..module
        }))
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
            .map_or_else(|| (self.builtins)(&name.text), Ok)
            .map_err(|builtins| {
                let known = self.earlier.iter().map(|module| module.name());
                let nearest = suggestion(&name.text, known.chain(builtins));
                name.place
                    .error(format!("there is no variant `{}`{nearest}", name.text))
            })
    }

    /// This module, then its parent, and so on.
    pub fn lineage(&self) -> impl Iterator<Item = &Module> {
        std::iter::successors(Some(self), |module| module.parent.as_deref())
    }

    /// The modules that this one extends, the nearest first.
    pub fn ancestors(&self) -> impl Iterator<Item = &Module> {
        self.lineage().map_while(|module| {
            module
                .parent
                .as_deref()
                .filter(|_| module.definitions.inherits_operations)
        })
    }

    /// The nearest statement of something about the protocol.
    pub fn stated<'a, T>(&'a self, pick: impl Fn(&'a Protocol) -> Option<T>) -> Option<T> {
        self.lineage()
            .find_map(|module| pick(&module.definitions.protocol))
    }

    pub fn contexts(&self) -> Result<&[Context], SchemaError> {
        let resolved = self.contexts.get_or_init(|| contexts::resolve(self));
        resolved.as_deref().map_err(Clone::clone)
    }

    /// The operations or the errors that it states or inherits, the nearest first.
    pub fn operations(&self, is_error: bool) -> impl Iterator<Item = &Operation> {
        let layers = [self].into_iter().chain(self.ancestors());
        let all = layers.flat_map(|module| &module.definitions.operations);
        all.filter(move |operation| operation.is_error == is_error)
    }

    /// The extensions that it states or has from its parents, the nearest first.
    pub fn extensions(&self) -> impl Iterator<Item = &Extension> {
        (self.lineage()).flat_map(|module| &module.definitions.extensions)
    }

    /// The CLASS statements that it makes or inherits, the last first.
    pub(super) fn classes(&self) -> impl Iterator<Item = &Class> {
        let layers = [self].into_iter().chain(self.ancestors());
        let all = layers.flat_map(|module| module.definitions.protocol.classes.iter().rev());
        all.map(|class| class.get())
    }

    pub fn answers(&self) -> &Answers {
        self.answers.get_or_init(|| Answers::new(self))
    }

    /// Each abbreviation that it states or inherits, the nearest first, with its operation's name.
    pub fn abbreviations(&self) -> impl Iterator<Item = &[Name; 2]> {
        let all = self
            .lineage()
            .flat_map(|module| &module.definitions.protocol.abbreviations);
        all.flat_map(|pairs| pairs.get())
    }

    /// The code of an operation or error that this module states or inherits.
    pub fn code(&self, name: &Name, is_error: bool) -> Result<i64, SchemaError> {
        let known = || self.operations(is_error);
        let codes = self.codes[usize::from(is_error)].get_or_init(|| {
            let mut codes = HashMap::new();
            for operation in known() {
                codes
                    .entry(operation.name.text.clone())
                    .or_insert(operation.code);
            }
            codes
        });
        codes.get(&name.text).copied().ok_or_else(|| {
            let what = if is_error { "error" } else { "operation" };
            let nearest = suggestion(&name.text, known().map(|operation| &operation.name.text));
            name.place
                .error(format!("there is no {what} `{}`{nearest}", name.text))
        })
    }

    /// The nearest definition of a type, with its name and the module that states it.
    pub fn find_type(&self, name: &str) -> Option<(&Module, &str, &Type)> {
        self.lineage().find_map(|module| {
            let (name, definition) = module.definitions.types.get_key_value(name)?;
            Some((module, &**name, definition.get()))
        })
    }

    /// The facts of a member or a type of this name. `home` is the variant that defines it, which
    /// is another one for a type such as `map3.IMSI`.
    pub fn facts(&self, home: &Module, name: &str) -> Facts {
        let layers = self.lineage().chain(home.lineage());
        let tables = layers.map(|module| &module.definitions.facts);
        let mut facts = Facts::NONE;
        for stated in tables
            .chain([&*STANDARD])
            .filter_map(|table| table.get(name))
        {
            facts |= stated.facts;
            if stated.ends_inherited {
                break;
            }
        }
        facts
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
