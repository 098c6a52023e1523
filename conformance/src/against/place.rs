//! Names a member by the type that holds it, so that it has one name in every operation.
//!
//! `/bcsmEvents/2/legID` of RequestReportBCSMEvent is `BCSMEvent.legID`.

use serde_json::Value;
use sigcodec::schema::Member;
use sigcodec::{Catalogue, Schema};

use crate::generate::Plan;

#[derive(Clone)]
pub struct Place<'a> {
    /// The nearest named type around it, and the keys from there. An entry has the label of its list.
    pub label: String,
    /// The name of its own type, or else its label.
    pub own_type: String,
    /// The parts of a TCAP message have no member.
    pub member: Option<Member<'a>>,
    /// Where it lies in the tree at hand.
    pub pointer: String,
}

impl<'a> Place<'a> {
    /// A message, a dialogue PDU and a component go by their kind, as `TCAP.invoke.linkedID` does.
    pub fn in_message(catalogue: &'a Catalogue, tree: &Value, pointer: &str) -> Self {
        let steps = Vec::from_iter(pointer.split('/').skip(1));
        let kind = |holder: &Value, key: &str| holder[key].as_str().map(str::to_owned);
        let (first, rest) = match steps[..] {
            [] => (kind(tree, "type"), &[][..]),
            ["dialogue", ref rest @ ..] => {
                let pdu = kind(&tree["dialogue"], "type").filter(|_| rest.is_empty());
                (
                    Some(pdu.map_or("dialogue".into(), |pdu| format!("dialogue.{pdu}"))),
                    rest,
                )
            }
            ["components", index, ref rest @ ..] => {
                let component = &tree["components"][index.parse().unwrap_or(0)];
                if let (["parameter", inner @ ..], Some(schema)) =
                    (rest, schema_of(catalogue, component))
                    && !inner.is_empty()
                {
                    let place = Self::in_schema(schema, &format!("/{}", inner.join("/")));
                    return Self {
                        pointer: pointer.into(),
                        ..place
                    };
                }
                let kind = kind(component, "kind").unwrap_or("component".into());
                (Some(kind), &rest[..rest.len().min(1)])
            }
            ref rest => (None, rest),
        };
        let keys = rest.iter().filter(|step| step.parse::<usize>().is_err());
        let words = ["TCAP"]
            .into_iter()
            .chain(first.as_deref())
            .chain(keys.copied());
        let label = Vec::from_iter(words).join(".");
        Self {
            own_type: label.clone(),
            label,
            member: None,
            pointer: pointer.into(),
        }
    }

    /// A helper stands for its field, and any other foreign key for the value that holds it.
    pub fn in_schema(schema: &'a Schema, pointer: &str) -> Self {
        let mut member = schema.root();
        let mut label = member.type_name().map_or(schema.name(), str::to_owned);
        let mut own_type = label.clone();
        for step in pointer.split('/').skip(1) {
            let named = |name: &str| member.members().find(|child| child.name() == name);
            let child = member.entry().or_else(|| named(step));
            let Some(child) = child.or_else(|| named(step.split_once('_')?.0)) else {
                break;
            };
            if member.entry().is_none() {
                label = format!("{own_type}.{}", child.name());
                own_type.clone_from(&label);
            }
            if let Some(name) = child.type_name() {
                own_type = name.into();
            }
            member = child;
        }
        Self {
            label,
            own_type,
            member: Some(member),
            pointer: pointer.into(),
        }
    }

    /// The place with this index in a schema's plan.
    pub fn in_plan(schema: &'a Schema, plan: &Plan<'_>, mut index: usize) -> Self {
        let mut pointer = String::new();
        while index > 0 {
            let name = plan.places[index].member.name();
            pointer = format!("/{}{pointer}", if name.is_empty() { "0" } else { name });
            index = plan.places[index].holder;
        }
        Self::in_schema(schema, &pointer)
    }

    /// The type in whose definition it stands.
    pub fn holder(&self) -> &str {
        self.label.split('.').next().unwrap_or_default()
    }

    /// ` at` and its key, or nothing for a whole value.
    pub fn at(&self) -> String {
        let key = self.label.rsplit_once('.');
        key.map_or(String::new(), |(_, key)| format!(" at {key}"))
    }
}

/// The schema of a component's parameter.
pub fn schema_of<'a>(catalogue: &'a Catalogue, component: &Value) -> Option<&'a Schema> {
    let variant = catalogue.variant(component["variant"].as_str()?).ok()?;
    let code = component["code"].as_i64()?;
    match component["kind"].as_str()? {
        "invoke" => variant.operation(code)?.argument(),
        "returnError" => variant.error(code)?.argument(),
        _ => variant.operation(code)?.result(),
    }
}

/// An attribute path, such as `a[0].b`, as a JSON pointer.
pub fn pointer(path: &str) -> String {
    let steps = path.split(['.', '[', ']']).filter(|step| !step.is_empty());
    steps.flat_map(|step| ["/", step]).collect()
}

/// The pointer of what holds a value, and the value's key or index.
pub fn split(pointer: &str) -> (&str, &str) {
    pointer.rsplit_once('/').unwrap_or_default()
}

pub fn is_within(pointer: &str, outer: &str) -> bool {
    let rest = pointer.strip_prefix(outer);
    rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
}

/// The pointer of every value in `tree`, each before those within it.
pub fn pointers(tree: &Value) -> Vec<String> {
    fn add(value: &Value, pointer: String, all: &mut Vec<String>) {
        all.push(pointer.clone());
        for (key, inner) in value.as_object().into_iter().flatten() {
            add(inner, format!("{pointer}/{key}"), all);
        }
        for (index, inner) in value.as_array().into_iter().flatten().enumerate() {
            add(inner, format!("{pointer}/{index}"), all);
        }
    }
    let mut all = Vec::new();
    add(tree, String::new(), &mut all);
    all
}

/// `tree` with `value` in place of the one at `pointer`.
pub fn with(tree: &Value, pointer: &str, value: &Value) -> Value {
    let mut tree = tree.clone();
    if let Some(slot) = tree.pointer_mut(pointer) {
        slot.clone_from(value);
    }
    tree
}

/// `tree` without the value at `pointer`, if it has one there.
pub fn without(tree: &Value, pointer: &str) -> Option<Value> {
    let (mut tree, (holder, step)) = (tree.clone(), split(pointer));
    match tree.pointer_mut(holder)? {
        Value::Object(entries) => entries.shift_remove(step)?,
        Value::Array(list) => list.remove(step.parse().ok().filter(|&at| at < list.len())?),
        _ => return None,
    };
    Some(tree)
}
