//! The JSON Schema (2020-12) of an attribute tree.
//!
//! It states keys, types, ranges, required members and alternatives. Whether a field's sources
//! agree, and whether hex holds good BER, only the encoder can tell.

use std::collections::{HashMap, VecDeque};

use crate::Schema;
use crate::schema::{HelperRole, Kind, Member};
use serde_json::{Map, Value, json};

use super::attribute::{shape, takes_names, title};
use super::value_schema;

const DIALECT: &str = "https://json-schema.org/draft/2020-12/schema";
const UNKNOWN: &str = "_unknown";

pub fn of(schema: &Schema) -> Value {
    let mut definitions = Definitions::default();
    let mut document = json!({"$schema": DIALECT, "title": title(schema)});
    if let (Value::Object(document), Value::Object(root)) =
        (&mut document, definitions.structure(schema.root()))
    {
        document.extend(root);
    }
    while let Some((name, member)) = definitions.pending.pop_front() {
        definitions.named[&name] = definitions.structure(member);
    }
    if !definitions.named.is_empty() {
        document["$defs"] = definitions.named.into();
    }
    document
}

/// `$defs`. Each set of members is stated once, which also ends a type that contains itself.
#[derive(Default)]
struct Definitions<'a> {
    named: Map<String, Value>,
    names_by_shape: HashMap<usize, String>,
    /// Named, but not yet stated.
    pending: VecDeque<(String, Member<'a>)>,
}

impl<'a> Definitions<'a> {
    fn value(&mut self, member: Member<'a>) -> Value {
        match (member.kind(), shape(member)) {
            (_, Some(shape)) => json!({"$ref": format!("#/$defs/{}", self.name(member, shape))}),
            (Kind::Sequence | Kind::Choice, None) => self.structure(member),
            _ => value_schema::leaf(member),
        }
    }

    fn name(&mut self, member: Member<'a>, shape: usize) -> &str {
        self.names_by_shape.entry(shape).or_insert_with(|| {
            let mut name = member.type_name().unwrap_or(member.name()).to_owned();
            if name.is_empty() || self.named.contains_key(&name) {
                name = format!("{name}_{}", self.named.len());
            }
            self.named.insert(name.clone(), Value::Null);
            self.pending.push_back((name.clone(), member));
            name
        })
    }

    fn structure(&mut self, parent: Member<'a>) -> Value {
        if let Some(entry) = parent.entry() {
            return json!({"type": "array", "items": self.value(entry)});
        }
        let (mut properties, mut qualified) = (Map::new(), Map::new());
        for member in parent.members() {
            properties.insert(member.name().into(), self.property(member));
            for (key, role, schema) in helpers(member) {
                if role == HelperRole::Qualifier {
                    qualified.insert(key.clone(), presence(member));
                }
                properties.insert(key, schema);
            }
        }
        properties.insert(UNKNOWN.into(), unknown(parent));
        let mut schema =
            json!({"type": "object", "properties": properties, "additionalProperties": false});
        if !qualified.is_empty() {
            schema["dependentSchemas"] = qualified.into();
        }
        if parent.kind() == Kind::Choice {
            let unknown = json!({"required": [UNKNOWN], "properties": {UNKNOWN: {"minItems": 1}}});
            schema["oneOf"] = parent.members().map(presence).chain([unknown]).collect();
        } else if let rules @ [_, ..] = &sequence_rules(parent)[..] {
            schema["allOf"] = rules.into();
        }
        schema
    }

    fn property(&mut self, member: Member<'a>) -> Value {
        let mut schema = self.value(member);
        if member.kind() == Kind::Choice {
            schema = json!({"anyOf": [schema, {"const": {}}]});
        }
        if let Some(default) = member.default() {
            schema["default"] = default;
        }
        schema
    }
}

/// The key, role and schema of each helper.
fn helpers(member: Member) -> impl Iterator<Item = (String, HelperRole, Value)> {
    let name = (member.named_values().len() > 0).then(|| ("name", value_schema::name(member)));
    let names = takes_names(member).then(|| ("names", value_schema::names(member)));
    let hex = member.family().map(|_| ("hex", value_schema::hex()));
    let tree = (member.extensions().first()).map(|_| ("tree", json!({"type": "object"})));
    let family = member.helpers().iter();
    (name.into_iter().chain(names).chain(hex).chain(tree))
        .map(|(suffix, schema)| (suffix, HelperRole::Source, schema))
        .chain(family.map(|helper| (helper.suffix(), helper.role(), value_schema::helper(helper))))
        .map(move |(suffix, role, schema)| (format!("{}_{suffix}", member.name()), role, schema))
}

/// Holds for an object that gives the member: by any of its sources, and not as `{}` for a CHOICE.
fn presence(member: Member) -> Value {
    let name = member.name();
    if member.kind() == Kind::Choice {
        return json!({"required": [name], "properties": {name: {"minProperties": 1}}});
    }
    let sources = helpers(member).filter(|(_, role, _)| *role != HelperRole::Qualifier);
    let keys = [name.to_owned()]
        .into_iter()
        .chain(sources.map(|(key, ..)| key));
    let mut ways: Vec<_> = keys.map(|key| json!({"required": [key]})).collect();
    match ways.len() {
        1 => ways.remove(0),
        _ => json!({"anyOf": ways}),
    }
}

/// A required member is there or has a substitute, and no member stands beside its substitute.
fn sequence_rules(sequence: Member) -> Vec<Value> {
    let members: Vec<_> = sequence.members().collect();
    let rule = |rivals: &[Member]| {
        let mut ways: Vec<_> = rivals.iter().copied().map(presence).collect();
        if let Some(text) = text_after(rivals[0], &members).filter(|_| rivals[0].is_required()) {
            ways.push(json!({"required": [format!("{}_text", text.name())]}));
            return Some(json!({"anyOf": ways}));
        }
        match (rivals[0].is_required(), rivals.len()) {
            (false, 1) => return None,
            (true, 1) => return ways.pop(),
            (false, _) => ways.push(json!({"not": {"anyOf": ways}})),
            (true, _) => {}
        }
        Some(json!({"oneOf": ways}))
    };
    let rivals = members.chunk_by(|_, next| next.substitute_for().is_some());
    rivals.filter_map(rule).collect()
}

/// The USSD string whose `_text` lets a coding `scheme` be left out.
fn text_after<'a>(scheme: Member<'a>, members: &[Member<'a>]) -> Option<Member<'a>> {
    let family = |member: &Member| member.table.slot(member.id).family;
    family(&scheme).filter(|family| family.is_ussd_coding())?;
    let mut later = members.iter().filter(|member| member.id() > scheme.id());
    later
        .find(|member| family(member).is_some_and(|family| family.is_ussd_string()))
        .copied()
}

fn unknown(parent: Member) -> Value {
    let names = parent.members().map(|member| member.name().into());
    let after: Vec<Value> = names.chain([Value::Null]).collect();
    let mut schema = json!({"type": "array", "items": {
        "type": "object",
        "properties": {"after": {"enum": after}, "hex": value_schema::element()},
        "required": ["hex"],
        "additionalProperties": false,
    }});
    if parent.kind() == Kind::Choice {
        schema["maxItems"] = 1.into();
    }
    schema
}
