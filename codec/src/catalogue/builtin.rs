//! The variants that are embedded in the crate. Each is parsed when it is first needed.

use std::sync::{Arc, OnceLock};

use super::Variant;
use crate::compile::Module;
use crate::notation;

pub(super) struct Builtin {
    pub name: &'static str,
    aliases: &'static [&'static str],
    files: &'static [(&'static str, &'static str)],
    module: OnceLock<Arc<Module>>,
    variant: OnceLock<Variant>,
}

macro_rules! builtin {
    ($name:literal $(or $alias:literal)*: $($file:literal)+) => {
        Builtin {
            name: $name,
            aliases: &[$($alias),*],
            files: &[$((concat!($file, ".asn"), include_str!(concat!("../../schemas/", $file, ".asn")))),+],
            module: OnceLock::new(),
            variant: OnceLock::new(),
        }
    };
}

pub(super) static BASE: Builtin = builtin!("in-base": "in-base");

pub(super) static VARIANTS: [Builtin; 13] = [
    builtin!("cs1" or "etsi": "cs1/operations" "cs1/arguments" "cs1/types"),
    builtin!("camel1": "camel1"),
    builtin!("camel2": "camel2"),
    builtin!("camel3" or "camel": "camel3/call" "camel3/sms" "camel3/gprs"),
    builtin!("camel4": "camel4/call" "camel4/sms"),
    builtin!("camel-draft": "camel-draft"),
    builtin!("map2": "map2/operations" "map2/classes" "map2/types"),
    builtin!("map3":
        "map3/operations" "map3/classes" "map3/contexts" "map3/errors" "map3/identities"
        "map3/mobility" "map3/authentication" "map3/subscriber-data" "map3/subscriber-information"
        "map3/call-handling" "map3/supplementary-services" "map3/short-messages"
        "map3/location-services" "map3/group-calls" "map3/maintenance" "map3/withdrawn"
        "map3/ericsson" "map3/rules"
    ),
    builtin!("map3-explicit": "map3-explicit"),
    builtin!("cs2":
        "cs2/operations" "cs2/classes" "cs2/contexts" "cs2/call" "cs2/legs" "cs2/interaction"
        "cs2/detection-points" "cs2/tariffs"
    ),
    builtin!("cs3": "cs3/operations" "cs3/arguments"),
    builtin!("cs4": "cs4/operations" "cs4/arguments"),
    builtin!("cs1plus": "cs1plus/operations" "cs1plus/arguments"),
];

/// The capability sets after the first. A stored schema file may have one of these names, and then
/// takes the place of the built-in variant.
pub(super) const LATER_SETS: [&str; 4] = ["cs2", "cs3", "cs4", "cs1plus"];

/// Where an operation is looked for when no variant is named.
pub(super) const PREFERRED: [&str; 11] = [
    "camel3", "map3", "camel4", "camel2", "camel1", "cs1", "map2", "cs2", "cs3", "cs4", "cs1plus",
];

/// The order in which variants are tried on a message that names no context.
pub(super) const LIKELIEST: [&str; 6] = ["camel3", "camel2", "camel4", "cs1", "map3", "map2"];

/// Names of attribute tables that depart from the standard, and the variant that follows each.
pub(super) const TABLE_VARIANTS: [(&str, &str); 1] =
    [("AnyTimeInterrogationRequest", "map3-explicit")];

pub(super) fn named(name: &str) -> Option<&'static Builtin> {
    VARIANTS.iter().chain([&BASE]).find(|builtin| {
        builtin
            .aliases
            .iter()
            .chain([&builtin.name])
            .any(|known| known.eq_ignore_ascii_case(name))
    })
}

/// The built-in variant of this name, if no other may take the name.
pub(super) fn reserved(name: &str) -> Option<&'static Builtin> {
    named(name).filter(|builtin| !LATER_SETS.contains(&builtin.name))
}

pub(super) fn module(name: &str) -> Result<&'static Arc<Module>, Vec<&'static str>> {
    let names = || VARIANTS.iter().map(|builtin| builtin.name).collect();
    named(name).map(Builtin::module).ok_or_else(names)
}

// The catalogue test loads and compiles every built-in file, so these panics cannot ship.
impl Builtin {
    pub fn module(&'static self) -> &'static Arc<Module> {
        self.module.get_or_init(|| {
            notation::parse_builtin(self.files)
                .and_then(|definitions| Module::link(definitions, Vec::new(), module))
                .unwrap_or_else(|error| panic!("{error}"))
        })
    }

    pub fn variant(&'static self) -> &'static Variant {
        self.variant
            .get_or_init(|| Variant::new(self.module()).unwrap_or_else(|error| panic!("{error}")))
    }
}
