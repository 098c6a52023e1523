//! Finds a named operation's parameter in a message, and the operation of a bare parameter.

use sigcodec::tcap::{Component, ComponentKind};
use sigcodec::{Field, Operation, Schema, Variant};

use super::{Finder, Findings, Form, Found, Remark};
use crate::stack::outermost::element_size;

/// How many operations an error names.
const MOST_NAMED: usize = 6;

/// Whether `octets` are one element of a universal or context tag, as every parameter is.
pub(super) fn is_one(octets: &[u8]) -> bool {
    let is_whole =
        element_size(octets) == Some(octets.len()) || matches!(octets, [_, 0x80, .., 0, 0]);
    is_whole && octets[0] & 0x40 == 0
}

impl<'c> Finder<'c> {
    pub(super) fn bare_parameter<'a>(
        &self,
        schema: &'c Schema,
        octets: &'a [u8],
        findings: &mut Findings<'a, 'c>,
    ) {
        let is_lenient = self.options == self.options.lenient(true);
        let padded = is_lenient.then(|| octets.split_at_checked(element_size(octets)?));
        let octets = match padded.flatten() {
            Some((element, padding @ [filler @ (0x00 | 0xff), ..]))
                if padding.iter().all(|octet| octet == filler) =>
            {
                let at = element.len();
                let text = format!("trailing-octets at offset {at}: the padding is left out");
                findings.remarks.push(Remark::Warning(text));
                element
            }
            _ => octets,
        };
        findings.add(octets, Form::Parameter(schema));
    }

    /// Adds each parameter in `wrapper` that is of the same operation and part as `wanted`.
    pub(super) fn parameters_in(
        &mut self,
        wrapper: &Found<'_, 'c>,
        wanted: &'c Schema,
        findings: &mut Findings<'_, 'c>,
    ) {
        let (message, variant) = match wrapper.look(&mut self.probe) {
            Ok(seen) => seen,
            Err(error) => {
                let text = format!("{error} (read as TCAP around {})", wanted.name());
                return findings.remarks.push(Remark::Error(text));
            }
        };
        let variant = variant.or_else(|| self.catalogue.variant(wanted.variant()).ok());
        let (before, mut others) = (findings.messages.len(), Vec::new());
        for component in message.components() {
            let Some((schema, octets)) = variant
                .and_then(|variant| schema_of(&component, variant))
                .zip(component.parameter_octets())
            else {
                continue;
            };
            let is_same = schema.operation().eq_ignore_ascii_case(wanted.operation())
                || (schema.code(), schema.family()) == (wanted.code(), wanted.family());
            if !is_same || schema.part() != wanted.part() {
                others.push(schema.name());
                continue;
            }
            let schema = self.variant.map_or(schema, |_| wanted);
            findings.note(format!(
                "found {} in a component, and read it as {}",
                schema.name(),
                schema.variant()
            ));
            findings.add(octets.to_vec(), Form::Parameter(schema));
        }
        if findings.messages.len() == before {
            let mut text = format!("this is TCAP with no parameter of {}", wanted.name());
            if !others.is_empty() {
                text += &format!("; it has {}", listed(others, "and"));
            }
            text += "; name TCAP to read all of it";
            findings.remarks.push(Remark::Error(text));
        }
    }

    /// Adds a bare parameter if no subject was named and only one operation reads it.
    pub(super) fn unnamed_parameter<'a>(
        &mut self,
        octets: &'a [u8],
        findings: &mut Findings<'a, 'c>,
    ) {
        let mut readers = self.readers(octets);
        if let ([schema], None) = (&readers[..], self.subject) {
            findings.note(format!(
                "read as {} in {}, the only operation that fits",
                schema.name(),
                schema.variant()
            ));
            return findings.add(octets, Form::Parameter(schema));
        }
        let mut hint =
            "this looks like an operation's argument or result; name the operation".to_owned();
        if !readers.is_empty() {
            let names = readers.drain(..).map(Schema::name).collect();
            hint += &format!(": it decodes as {}", listed(names, "or"));
        }
        if let Err(error) = self.tcap.decode(octets, None) {
            findings
                .remarks
                .push(Remark::Error(format!("{error} ({hint})")));
        }
    }

    /// One schema for each operation that reads `octets` with nothing unknown: the schema that the
    /// operation's name finds, if that is among them.
    fn readers(&self, octets: &[u8]) -> Vec<&'c Schema> {
        let is_tried =
            |variant: &&Variant| self.variant.is_none_or(|told| std::ptr::eq(told, *variant));
        let all = self.catalogue.variants().filter(is_tried);
        let mut readers: Vec<&Schema> = Vec::new();
        for schema in all.flat_map(Variant::schemas) {
            if !schema
                .decode(octets)
                .is_ok_and(|tree| is_known(tree.root()))
            {
                continue;
            }
            let name = schema.name();
            let is_usual = || {
                let usual = self.catalogue.argument(&name, None);
                usual.is_ok_and(|usual| std::ptr::eq(usual, schema))
            };
            match readers
                .iter_mut()
                .find(|other| other.name().eq_ignore_ascii_case(&name))
            {
                Some(other) if is_usual() => *other = schema,
                Some(_) => {}
                None => readers.push(schema),
            }
        }
        readers
    }
}

pub(super) fn schema_of<'c>(
    component: &Component<'_, '_>,
    variant: &'c Variant,
) -> Option<&'c Schema> {
    let code = component.code()?;
    match component.kind() {
        ComponentKind::Invoke => variant.operation(code).and_then(Operation::argument),
        ComponentKind::ReturnError => variant.error(code).and_then(Operation::argument),
        _ => variant.operation(code).and_then(Operation::result),
    }
}

pub(super) fn is_known(field: Field<'_>) -> bool {
    field.unknown().next().is_none() && field.children().all(is_known)
}

/// `a, b or c`, cut short if there are many.
pub(super) fn listed(mut names: Vec<String>, conjunction: &str) -> String {
    names.dedup();
    if names.len() > MOST_NAMED {
        let more = names.split_off(MOST_NAMED - 1).len();
        names.push(format!("{more} more"));
    }
    match names.pop() {
        Some(last) if !names.is_empty() => format!("{} {conjunction} {last}", names.join(", ")),
        last => last.unwrap_or_default(),
    }
}
