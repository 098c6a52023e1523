//! Finds a type by its name.

use super::Catalogue;
use crate::error::{Error, ErrorKind, excerpt, suggestion};
use crate::schema::Schema;

impl Catalogue {
    /// Compiles a schema for one named type, such as `CalledPartyNumber`. With no variant named,
    /// it is looked for in the order in which [`argument`](Self::argument) looks for an operation.
    pub fn type_schema(&self, name: &str, variant: Option<&str>) -> Result<Schema, Error> {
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
