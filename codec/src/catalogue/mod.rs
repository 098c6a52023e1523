//! The variants and operations that are known, built in or loaded.

mod builtin;
mod contexts;
mod lookup;
mod operation;
mod types;
mod variant;

use std::sync::Arc;

use lookup::Reading;
pub use operation::Operation;
pub use variant::Variant;

use crate::compile::Module;
use crate::error::{Error, ErrorKind, excerpt, suggestion};
use crate::notation::{self, SchemaError};
use crate::schema::Schema;

/// The built-in variants, and any that are [loaded](Self::load) beside them.
///
/// A built-in variant costs nothing until it is used.
#[derive(Debug, Default)]
pub struct Catalogue {
    loaded: Vec<Variant>,
}

impl Catalogue {
    /// A catalogue of the built-in variants, to load others into.
    pub const fn new() -> Self {
        Self { loaded: Vec::new() }
    }

    /// The shared catalogue of the built-in variants.
    pub fn builtin() -> &'static Self {
        static BUILTIN: Catalogue = Catalogue::new();
        &BUILTIN
    }

    /// Adds the variant that `text` defines. From then on it is the first place to look for an
    /// operation when no variant is named.
    ///
    /// ```
    /// let mut catalogue = sigcodec::Catalogue::new();
    /// catalogue.load(
    ///     "VARIANT acme EXTENDS camel2
    ///      EventReportBCSMArg ::= INHERITED WITH { zone [PRIVATE 1] INTEGER (0..9) OPTIONAL }",
    /// )?;
    /// let schema = catalogue.argument("EventReportBCSM", Some("acme"))?;
    /// let tree = schema.decode(&[0x30, 0x06, 0x80, 0x01, 0x07, 0xc1, 0x01, 0x04])?;
    /// assert_eq!(tree.get("zone"), Some(4.into()));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn load(&mut self, text: &str) -> Result<&Variant, SchemaError> {
        let variant = self.link(text)?;
        let name = &variant.module.definitions.name;
        if let Some(mistake) = variant.mistakes(1).next() {
            return Err(match mistake.place.file {
                Some(_) => name.place.error(format!(
                    "an inherited definition no longer holds: {mistake}"
                )),
                None => mistake,
            });
        }
        self.loaded.push(variant);
        Ok(&self.loaded[self.loaded.len() - 1])
    }

    /// Everything for which [`load`](Self::load) would refuse `text`.
    #[cfg(feature = "import")]
    pub(crate) fn mistakes(&self, text: &str) -> Vec<SchemaError> {
        match self.link(text) {
            Ok(variant) => variant.mistakes(usize::MAX).collect(),
            Err(mistake) => vec![mistake],
        }
    }

    fn link(&self, text: &str) -> Result<Variant, SchemaError> {
        let definitions = notation::parse(text)?;
        let name = definitions.name.clone();
        if builtin::reserved(&name.text).is_some() || self.loaded_variant(&name.text).is_some() {
            return Err(name
                .place
                .error(format!("there is a variant `{}` already", name.text)));
        }
        let earlier = self
            .loaded
            .iter()
            .map(|variant| Arc::clone(&variant.module))
            .collect();
        Variant::new(&Module::link(definitions, earlier, builtin::module)?)
    }

    fn loaded_variant(&self, name: &str) -> Option<&Variant> {
        self.loaded
            .iter()
            .find(|variant| variant.name().eq_ignore_ascii_case(name))
    }

    /// Every variant: the built-in ones, then the loaded ones.
    pub fn variants(&self) -> impl Iterator<Item = &Variant> {
        builtin::VARIANTS
            .iter()
            .filter(|builtin| self.loaded_variant(builtin.name).is_none())
            .map(|builtin| -> &Variant { builtin.variant() })
            .chain(&self.loaded)
    }

    /// The variant with this name or alias.
    pub fn variant(&self, name: &str) -> Result<&Variant, Error> {
        self.loaded_variant(name)
            .or_else(|| Some(builtin::named(name)?.variant()))
            .ok_or_else(|| {
                let builtin = builtin::VARIANTS
                    .iter()
                    .map(|builtin| -> &str { builtin.name });
                let names: Vec<_> = builtin
                    .chain(self.loaded.iter().map(Variant::name))
                    .collect();
                let (list, nearest) = (names.join(", "), suggestion(name, names.iter()));
                let message = format!(
                    "there is no variant `{}` among {list}{nearest}",
                    excerpt(name)
                );
                Error::new(ErrorKind::UnknownName, message)
            })
    }

    /// The schema of an operation's argument, or of an error's parameter.
    ///
    /// `operation` is the attribute table's name, the ASN.1 name (case and hyphens are ignored)
    /// or the operation code. A name that ends in `Result` gives the result instead. With no
    /// variant named it is the last one loaded, then `camel3` or `map3`, then the newest that has
    /// the operation. A name that no operation has may be that of a [type](Self::type_schema).
    pub fn argument(&self, operation: &str, variant: Option<&str>) -> Result<&Schema, Error> {
        self.schema(operation, variant, false)
    }

    /// The schema of an operation's result. Names are read as in [`argument`](Self::argument).
    pub fn result(&self, operation: &str, variant: Option<&str>) -> Result<&Schema, Error> {
        self.schema(operation, variant, true)
    }

    fn schema(&self, given: &str, variant: Option<&str>, result: bool) -> Result<&Schema, Error> {
        let readings = Reading::all(given, result);
        let names: Vec<&str> = match variant {
            Some(name) => vec![name],
            None => {
                let tables = builtin::TABLE_VARIANTS.iter();
                let tables = tables.filter(|(table, _)| {
                    readings
                        .iter()
                        .any(|reading| reading.result && reading.is(table))
                });
                let builtin = tables
                    .map(|&(_, variant)| variant)
                    .chain(builtin::PREFERRED);
                self.loaded
                    .iter()
                    .rev()
                    .map(Variant::name)
                    .chain(builtin.map(|name| -> &str { name }))
                    .collect()
            }
        };
        let mut lacking = None;
        for name in names {
            // That `continue` has no argument is the answer, although CS1+ gives it one.
            if lacking.is_some()
                && builtin::LATER_SETS.contains(&name)
                && self.loaded_variant(name).is_none()
            {
                break;
            }
            let variant = self.variant(name)?;
            let found = readings
                .iter()
                .find_map(|reading| Some((reading.find(variant)?, reading.result)));
            let Some((operation, result)) = found else {
                // A user's own type comes before the operations of other variants.
                let types = &variant.module.definitions.types;
                if variant.is_loaded() && !result && types.contains_key(given) {
                    return variant.type_schema(given);
                }
                continue;
            };
            if let Some(schema) = operation.schema(result) {
                return Ok(schema);
            }
            // Another variant may have the part, but under this code it may be another operation.
            lacking.get_or_insert_with(|| lacks_part(variant, operation, result));
            if !result && given.trim().parse::<i64>().is_ok() {
                break;
            }
        }
        if lacking.is_none()
            && !result
            && let Ok(schema) = self.type_schema(given, variant)
        {
            return Ok(schema);
        }
        let message = lacking.unwrap_or_else(|| self.no_such_operation(given, &readings, variant));
        Err(Error::new(ErrorKind::UnknownName, message))
    }

    fn no_such_operation(
        &self,
        given: &str,
        readings: &[Reading],
        variant: Option<&str>,
    ) -> String {
        let given = excerpt(given);
        let has = |variant: &&Variant| {
            readings
                .iter()
                .any(|reading| reading.find(variant).is_some())
        };
        let others: Vec<_> = self.variants().filter(has).map(Variant::name).collect();
        let named = variant.and_then(|name| self.variant(name).ok());
        let searched = self
            .variants()
            .filter(|other| named.is_none_or(|named| std::ptr::eq(named, *other)));
        let hint = if others.is_empty() {
            suggestion(
                &given,
                searched.flat_map(Variant::operations).map(Operation::name),
            )
        } else {
            format!("; it is in {}", others.join(", "))
        };
        match named {
            Some(variant) => format!("{} has no operation `{given}`{hint}", variant.name()),
            None => format!("there is no operation `{given}`{hint}"),
        }
    }
}

fn lacks_part(variant: &Variant, operation: &Operation, result: bool) -> String {
    let (name, variant) = (operation.name(), variant.name());
    match (result, operation.result()) {
        (true, _) => format!("{name} has no result data in {variant}"),
        (false, Some(_)) => {
            format!("{name} has no argument in {variant}; its result is `{name}Result`")
        }
        (false, None) => format!("{name} has no argument in {variant}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_builtin_definition_compiles() {
        let mistakes = |builtin: &'static builtin::Builtin| -> Vec<String> {
            let all = || {
                builtin
                    .variant()
                    .mistakes(usize::MAX)
                    .map(|mistake| format!("{}: {mistake}", builtin.name))
                    .collect()
            };
            std::panic::catch_unwind(std::panic::AssertUnwindSafe(all))
                .unwrap_or_else(|_| vec![format!("{} does not load", builtin.name)])
        };
        let all = builtin::VARIANTS.iter().chain([&builtin::BASE]);
        let mut mistakes: Vec<_> = all.flat_map(mistakes).collect();
        mistakes.sort();
        mistakes.dedup();
        assert!(mistakes.is_empty(), "\n{}", mistakes.join("\n"));
    }
}
