//! Names the variants that read more of a TCAP message than its own does.

use sigcodec::tcap::{Component, Message};
use sigcodec::{Schema, Variant};

use super::parameters::{is_known, listed, schema_of};
use super::{Finder, Found};

impl<'c> Finder<'c> {
    /// For TCAP with a parameter that is refused, stays as hex or has unknown elements: the option
    /// of the command that would read it.
    pub fn advice(&mut self, found: &Found<'_, 'c>) -> Option<String> {
        let (unread, variant) = found.look(&mut self.probe).ok()?;
        let is_settled = found.is_settled || unread.context().is_some() && variant.is_some();
        let lacking = unread.components().find(|component| {
            component.parameter_octets().is_some()
                && variant.is_none_or(|variant| reader(component, variant).is_none())
        })?;
        let others = || self.catalogue.variants();
        let Some(variant) = variant else {
            let advice = variants(others().filter(|other| reads(&unread, other)))
                .map_or("name one with --variant".into(), |names| {
                    format!("it decodes with --variant {names}")
                });
            return Some(format!(
                "no variant is known, so parameters stay as hex; {advice}"
            ));
        };
        let name = variant.name();
        if !is_settled && let Some(names) = variants(others().filter(|other| reads(&unread, other)))
        {
            return Some(format!(
                "read as {name}; all of it decodes with --variant {names}"
            ));
        }
        let kin = || others().filter(|other| other.family() == variant.family());
        if let Some(schema) = kin().find_map(|other| reader(&lacking, other)) {
            let names = variants(kin().filter(|other| reader(&lacking, other).is_some()))?;
            return Some(format!(
                "read as {name}; for all of the parameter, name {} with --variant {names}",
                schema.name()
            ));
        }
        schema_of(&lacking, variant).is_none().then(|| {
            format!("a parameter that {name} lacks stays as hex; --schema loads a vendor's variant")
        })
    }
}

/// The schema in `variant`, if it reads the parameter with nothing unknown.
fn reader<'c>(component: &Component<'_, '_>, variant: &'c Variant) -> Option<&'c Schema> {
    let schema = schema_of(component, variant)?;
    let tree = schema.decode(component.parameter_octets()?).ok()?;
    is_known(tree.root()).then_some(schema)
}

fn reads(message: &Message<'_, '_>, variant: &Variant) -> bool {
    message.components().all(|component| {
        component.parameter_octets().is_none() || reader(&component, variant).is_some()
    })
}

fn variants<'c>(all: impl Iterator<Item = &'c Variant>) -> Option<String> {
    let names: Vec<_> = all.map(|variant| variant.name().to_owned()).collect();
    (!names.is_empty()).then(|| listed(names, "or"))
}
