//! What TCAP asks of the catalogue: the variant of a context, and operations and errors by name.

use super::lookup::Reading;
use super::{Catalogue, Operation, Variant, builtin};
use crate::error::{Error, ErrorKind, excerpt, suggestion};

impl Catalogue {
    /// The loaded variants, the last first, and then the built-in ones in the order of preference.
    fn preferred(&self) -> impl Iterator<Item = &Variant> {
        let builtin = builtin::PREFERRED
            .into_iter()
            .filter_map(|name| -> Option<&Variant> { Some(builtin::named(name)?.variant()) });
        self.loaded.iter().rev().chain(builtin)
    }

    /// The built-in variant `name`, or the last loaded one that extends it.
    pub(crate) fn standing_for(&self, name: &str) -> Option<&Variant> {
        self.loaded
            .iter()
            .rev()
            .find(|variant| variant.base() == name)
            .or_else(|| self.variant(name).ok())
    }

    /// The name and the variant of a dotted application context.
    pub(crate) fn context(&self, dotted: &str) -> Option<(&str, &Variant)> {
        self.preferred().find_map(|variant| {
            let (name, _) = variant.contexts().find(|&(_, known)| known == dotted)?;
            Some((
                name,
                if variant.is_loaded() {
                    variant
                } else {
                    self.standing_for(variant.name())?
                },
            ))
        })
    }

    /// The dotted application context with this name.
    pub(crate) fn context_named(&self, name: &str) -> Result<&str, Error> {
        let all = || self.preferred().flat_map(Variant::contexts);
        all()
            .find(|&(known, _)| known == name)
            .map(|(_, dotted)| dotted)
            .ok_or_else(|| {
                let message = format!(
                    "no application context is called `{}`{}",
                    excerpt(name),
                    suggestion(name, all().map(|(known, _)| known))
                );
                Error::new(ErrorKind::UnknownName, message)
            })
    }

    /// The operation or error with this name, in `variant` or else in the first that has it.
    pub(crate) fn operation<'a>(
        &'a self,
        name: &str,
        variant: Option<&'a Variant>,
        is_error: bool,
    ) -> Result<(&'a Variant, &'a Operation), Error> {
        let all = || {
            let variants = variant.into_iter().chain(
                variant
                    .is_none()
                    .then(|| self.preferred())
                    .into_iter()
                    .flatten(),
            );
            variants.flat_map(|variant| {
                if is_error {
                    variant.errors()
                } else {
                    variant.operations()
                }
                .iter()
                .map(move |operation| (variant, operation))
            })
        };
        let named = |reading: &Reading| {
            all().find(|(_, operation)| operation.names().any(|known| reading.is(known)))
        };
        Reading::all(name, false)
            .iter()
            .find_map(named)
            .ok_or_else(|| {
                let (place, what) = (
                    variant.map_or("the catalogue", Variant::name),
                    if is_error { "error" } else { "operation" },
                );
                let nearest = suggestion(name, all().map(|(_, operation)| operation.name()));
                Error::new(
                    ErrorKind::UnknownName,
                    format!("{place} has no {what} `{}`{nearest}", excerpt(name)),
                )
            })
    }
}
