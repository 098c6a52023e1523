//! The attribute table as JSON.

use crate::schema::{Form, Helper, HelperRole, Member, Part};
use crate::{Error, Schema};
use serde_json::{Map, Value, json};

use super::attribute::{Attribute, attributes, identifiers, part_name, takes_names, type_name};

pub fn of(schema: &Schema) -> Result<Value, Error> {
    Ok(json!({
        "operation": schema.operation(),
        "variant": schema.variant(),
        "code": (schema.part() != Part::Type).then_some(schema.code()),
        "part": part_name(schema),
        "attributes": attributes(schema)?.iter().map(attribute).collect::<Value>(),
    }))
}

fn attribute(attribute: &Attribute) -> Value {
    let member = attribute.member;
    let identifiers = identifiers(member);
    let entry = |(name, value): (&str, i64)| (name.to_owned(), value.into());
    let names: Map<_, _> = member.named_values().map(entry).collect();
    let bits: Map<_, _> = member.named_bits().map(entry).collect();
    let helpers = helpers(member);
    let extensions = Vec::from_iter(member.extensions().iter().map(|one| {
        json!({"name": one.name(), "code": one.code().to_string(), "typeName": type_name(one)})
    }));
    without_nulls(json!({
        "path": attribute.path,
        "type": member.kind().to_string(),
        "typeName": member.type_name(),
        "identifier": identifiers.first(),
        "identifiers": identifiers,
        "required": member.is_required(),
        "insteadOf": member.substitute_for().map(Member::name),
        "extensible": member.is_extensible().then_some(true),
        "range": member.range().map(|range| [*range.start(), *range.end()]),
        "size": member.size().map(|size| bounds(*size.start(), *size.end())),
        "names": (!names.is_empty()).then_some(names),
        "bits": (!bits.is_empty()).then_some(bits),
        "default": member.default(),
        "family": member.family(),
        "helpers": (!helpers.is_empty()).then_some(helpers),
        "extensions": (!extensions.is_empty()).then_some(extensions),
        "repeats": attribute.repeats,
    }))
}

fn helpers(member: Member) -> Vec<Value> {
    // A list's entry has no key for helpers to stand beside.
    if member.name().is_empty() {
        return Vec::new();
    }
    let name = (member.named_values().len() > 0)
        .then(|| json!({"suffix": "name", "role": "source", "form": "name"}));
    let names =
        takes_names(member).then(|| json!({"suffix": "names", "role": "source", "form": "names"}));
    let hex = member.hex_size().map(|size| {
        let size = bounds(*size.start(), *size.end());
        json!({"suffix": "hex", "role": "source", "form": "hex", "size": size})
    });
    let family = member.helpers().iter().map(helper);
    name.into_iter()
        .chain(names)
        .chain(hex)
        .chain(family)
        .collect()
}

fn helper(helper: &Helper) -> Value {
    let role = match helper.role() {
        HelperRole::Alias => "alias",
        HelperRole::Qualifier => "qualifier",
        _ => "source",
    };
    let mut facts = match helper.form() {
        Form::Integer {
            least, most, step, ..
        } => {
            json!({"form": "integer", "range": [least, most], "step": (step != 1).then_some(step)})
        }
        Form::Decimal { least, most, .. } => json!({"form": "decimal", "range": [least, most]}),
        Form::Digits {
            alphabet,
            least,
            most,
            ..
        } => {
            json!({"form": "digits", "alphabet": alphabet, "size": bounds(least, most)})
        }
        Form::Hex => json!({"form": "hex"}),
        Form::Name { names } => {
            let codes = names
                .iter()
                .map(|&(name, code)| (name.to_owned(), code.into()));
            json!({"form": "name", "names": codes.collect::<Map<_, _>>()})
        }
        Form::IpAddress => json!({"form": "ip-address"}),
        Form::Text => json!({"form": "text"}),
    };
    facts["suffix"] = helper.suffix().into();
    facts["role"] = role.into();
    facts["default"] = helper.encode_default().into();
    without_nulls(facts)
}

/// `[least, most]`, with null for no upper bound.
fn bounds(least: usize, most: usize) -> Value {
    json!([least, (most != usize::MAX).then_some(most)])
}

fn without_nulls(mut object: Value) -> Value {
    if let Value::Object(facts) = &mut object {
        facts.retain(|_, fact| !fact.is_null());
    }
    object
}
