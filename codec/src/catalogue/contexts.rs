//! What TCAP asks of the catalogue: the variant of a context, and operations and errors by name.

use super::lookup::Reading;
use super::{Catalogue, Operation, Variant, builtin};
use crate::error::{Error, ErrorKind, excerpt, suggestion};

impl Variant {
    /// Whether `other` is a vendor's form of this variant, and so serves under its contexts.
    pub(crate) fn gives_way_to(&self, other: &Self) -> bool {
        other.is_loaded() && other.base() == self.base()
    }
}

impl Catalogue {
    /// The loaded variants, the last first, and then the built-in ones in the order of preference.
    pub(super) fn preferred(&self) -> impl Iterator<Item = &Variant> {
        let builtin = builtin::PREFERRED
            .into_iter()
            .filter(|name| self.loaded_variant(name).is_none())
            .filter_map(|name| -> Option<&Variant> { Some(builtin::named(name)?.variant()) });
        self.loaded.iter().rev().chain(builtin)
    }

    /// The variants to try on a message that names no context, the likeliest first. A loaded
    /// variant comes before the one that it builds on. Those whose
    /// [subsystems](Variant::subsystems) include the message's are its candidates.
    ///
    /// ```
    /// let all = sigcodec::Catalogue::builtin().likeliest();
    /// let at_an_hlr = all.filter(|variant| variant.subsystems().contains(&6));
    /// assert!(at_an_hlr.map(|variant| variant.name()).eq(["map3", "map2"]));
    /// ```
    pub fn likeliest(&self) -> impl Iterator<Item = &Variant> {
        let rank = |variant: &Variant| {
            let builtin = variant.lineage().find_map(builtin::reserved)?;
            builtin::LIKELIEST
                .iter()
                .position(|&name| name == builtin.name)
        };
        let loaded = self.loaded.iter().rev();
        let loaded =
            loaded.filter(|variant| rank(variant).is_some() || variant.states_subsystems());
        let builtin = builtin::LIKELIEST
            .into_iter()
            .filter_map(|name| -> Option<&Variant> { Some(builtin::named(name)?.variant()) });
        let mut all: Vec<_> = loaded.chain(builtin).collect();
        all.sort_by_key(|variant| rank(variant));
        all.into_iter()
    }

    /// A built-in variant gives way to the last loaded one that extends it.
    fn standing_for<'a>(&'a self, variant: &'a Variant) -> &'a Variant {
        let mut loaded = self.loaded.iter().rev();
        let heir = loaded.find(|other| !variant.is_loaded() && variant.gives_way_to(other));
        heir.unwrap_or(variant)
    }

    /// The variant of a context that no schema lists, by the arc that it lies under.
    pub(crate) fn under_arc(&self, dotted: &str) -> Option<&Variant> {
        let variant = self.preferred().find(|variant| variant.covers(dotted))?;
        Some(self.standing_for(variant))
    }

    /// The name and the variant of a dotted application context.
    pub(crate) fn context(&self, dotted: &str) -> Option<(&str, &Variant)> {
        self.preferred().find_map(|variant| {
            let (name, _) = variant.contexts().find(|&(_, known)| known == dotted)?;
            Some((name, self.standing_for(variant)))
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
                let own = if is_error {
                    Variant::errors
                } else {
                    Variant::operations
                };
                let all = variant.with_served().flat_map(own);
                all.map(move |operation| (variant, operation))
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
