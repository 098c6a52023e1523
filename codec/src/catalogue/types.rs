//! Finds a type by its name.

use std::collections::HashSet;
use std::sync::OnceLock;

use super::{Catalogue, Variant};
use crate::compile::compile;
use crate::error::{Error, ErrorKind, excerpt, suggestion};
use crate::notation::{SchemaError, syntax};
use crate::schema::Schema;

pub(super) type TypeSchema = OnceLock<Result<Box<Schema>, SchemaError>>;

impl Variant {
    /// The schema of one named type, such as `LocationInformation`.
    pub fn type_schema(&self, name: &str) -> Result<&Schema, Error> {
        let types = self.types.get_or_init(|| {
            let names = (self.module.lineage()).flat_map(|module| module.definitions.types.keys());
            names.map(|name| (name.clone(), OnceLock::new())).collect()
        });
        let unknown = || Error::new(ErrorKind::UnknownName, self.module.no_such_type(name));
        let schema = types.get(name).ok_or_else(unknown)?;
        let schema = schema.get_or_init(|| self.compile_type(name).map(Box::new));
        (schema.as_deref()).map_err(|error| Error::new(ErrorKind::Unsupported, error.to_string()))
    }

    pub(crate) fn compile_type(&self, name: &str) -> Result<Schema, SchemaError> {
        compile(
            &self.module,
            Some(&self.module),
            name,
            &self.reference(name),
        )
    }

    pub(super) fn reference(&self, name: &str) -> syntax::Type {
        let (variant, name) = (None, name.into());
        syntax::Type {
            form: syntax::TypeForm::Reference { variant, name },
            place: self.module.definitions.name.place,
        }
    }

    /// The names of the types that its own text defines, in the order of that text.
    pub(super) fn own_types(&self) -> Vec<&str> {
        let mut types = Vec::from_iter(&self.module.definitions.types);
        types.sort_by_key(|(_, definition)| {
            let place = definition.get().place;
            (place.file, place.line, place.column)
        });
        types.into_iter().map(|(name, _)| &**name).collect()
    }

    /// For a user's variant without operations, enough of its types to reach all the others.
    pub(super) fn outermost_types(&self) -> impl Iterator<Item = &Schema> {
        let has_types_only = self.is_loaded() && self.operations().is_empty();
        let mut names = if has_types_only {
            self.own_types()
        } else {
            Vec::new()
        };
        let definition = |name: &str| Some(self.module.definitions.types.get(name)?.get());
        let (mut held, mut reached) = (HashSet::new(), HashSet::new());
        for ty in names.iter().filter_map(|name| definition(name)) {
            ty.references(&mut |name| _ = held.insert(name));
        }
        // Types that hold each other in a circle may all be held. The first of them is taken.
        names.sort_by_key(|name| held.contains(name));
        names.retain(|&name| {
            let (is_new, mut waiting) = (!reached.contains(name), vec![name]);
            while let Some(name) = waiting.pop() {
                if let (true, Some(ty)) = (reached.insert(name), definition(name)) {
                    ty.references(&mut |inner| waiting.push(inner));
                }
            }
            is_new
        });
        // Loading has compiled each of them.
        (names.into_iter()).filter_map(|name| self.type_schema(name).ok())
    }
}

impl Catalogue {
    /// The schema of one named type, such as `CalledPartyNumber`. With no variant named,
    /// it is looked for in the order in which [`argument`](Self::argument) looks for an operation.
    pub fn type_schema(&self, name: &str, variant: Option<&str>) -> Result<&Schema, Error> {
        if let Some(variant) = variant {
            return self.variant(variant)?.type_schema(name);
        }
        let mut all = self.preferred().chain(self.variants());
        match all.find(|variant| variant.module.find_type(name).is_some()) {
            Some(variant) => variant.type_schema(name),
            None => {
                let modules = self.variants().flat_map(|variant| variant.module.lineage());
                let mut known: Vec<_> = modules
                    .flat_map(|module| module.definitions.types.keys())
                    .collect();
                known.sort();
                let nearest = suggestion(name, known.into_iter());
                let message = format!("there is no type `{}`{nearest}", excerpt(name));
                Err(Error::new(ErrorKind::UnknownName, message))
            }
        }
    }
}
