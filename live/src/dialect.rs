//! Call control in one variant: which events it has, and how its trees differ from the others'.

use serde_json::{Map, Value, json};
use sigcodec::schema::{Kind, Member};
use sigcodec::{Family, Operation, Schema, Variant};
use sigcodec_conformance::Generator;

use crate::codes;

/// A variant that controls calls.
#[derive(Debug)]
pub struct Dialect<'c> {
    pub variant: &'c Variant,
    pub initial_dp: &'c Schema,
    /// The values of EventTypeBCSM, with their names.
    events: Vec<(&'c str, i64)>,
    /// The simplest tree of each schema that has been asked for. It has the required members.
    simplest: std::sync::Mutex<Vec<(&'c Schema, Value)>>,
}

impl<'c> Dialect<'c> {
    /// Gives none for a variant that lacks the basic operations of a call, as MAP does.
    pub fn of(variant: &'c Variant) -> Option<Self> {
        let argument = |code| variant.operation(code)?.argument();
        let is_call_control = matches!(variant.family()?, Family::Camel | Family::Inap);
        argument(codes::RELEASE_CALL).filter(|_| is_call_control)?;
        let event_type = child(argument(codes::EVENT_REPORT)?.root(), "eventTypeBCSM")?;
        Some(Self {
            variant,
            initial_dp: argument(codes::INITIAL_DP)?,
            events: event_type.named_values().collect(),
            simplest: Default::default(),
        })
    }

    pub fn is_camel(&self) -> bool {
        self.variant.family() == Some(Family::Camel)
    }

    pub fn has(&self, code: i64) -> bool {
        self.variant.operation(code).is_some()
    }

    /// The name of a value of EventTypeBCSM, if the variant has it.
    pub fn event_name(&self, number: i64) -> Option<&'c str> {
        let named = self.events.iter().find(|(_, known)| *known == number);
        named.map(|(name, _)| *name)
    }

    /// The value of `releaseIfdurationExceeded`: a SEQUENCE in phase 2, and a BOOLEAN from phase 3.
    pub fn release_at_expiry(&self) -> Value {
        let argument = self
            .variant
            .operation(codes::APPLY_CHARGING)
            .and_then(Operation::argument);
        let path = [
            "aChBillingChargingCharacteristics",
            "timeDurationCharging",
            "releaseIfdurationExceeded",
        ];
        match argument
            .and_then(|it| path.into_iter().try_fold(it.root(), child))
            .map(Member::kind)
        {
            Some(Kind::Boolean) => json!(true),
            _ => json!({}),
        }
    }

    /// Makes a tree of `schema` from one that is written for every variant at once.
    ///
    /// It drops the keys that this variant lacks, keeps the first alternative that it has, and adds
    /// the members that a vendor has made required.
    pub fn tree(&self, schema: &'c Schema, general: Value) -> Value {
        let root = schema.root();
        let Some(Value::Object(mut members)) = fit(root, general) else {
            return self.simplest(schema);
        };
        for required in root.members().filter(|member| member.is_required()) {
            let belongs = |key: &String| member_of(key) == required.name();
            if root.kind() == Kind::Sequence
                && !members.keys().any(belongs)
                && let Value::Object(simplest) = self.simplest(schema)
            {
                members.extend(simplest.into_iter().filter(|(key, _)| belongs(key)));
            }
        }
        members.into()
    }

    fn simplest(&self, schema: &'c Schema) -> Value {
        let mut known = self.simplest.lock().unwrap_or_else(|it| it.into_inner());
        if let Some((_, tree)) = known.iter().find(|(it, _)| std::ptr::eq(*it, schema)) {
            return tree.clone();
        }
        let tree = Generator::standard(schema).simplest().tree().clone();
        known.push((schema, tree.clone()));
        tree
    }

    /// An invoke of the operation with this code. `general` is as for [`tree`](Self::tree).
    pub fn invoke(&self, id: i8, code: i64, general: Value) -> Value {
        let schema = self.variant.operation(code).and_then(Operation::argument);
        self.component("invoke", id.into(), code, schema, general)
    }

    pub fn result(&self, id: i64, code: i64, general: Value) -> Value {
        match self.variant.operation(code).and_then(Operation::result) {
            None => json!({"kind": "returnResultLast", "invokeID": id}),
            schema => self.component("returnResultLast", id, code, schema, general),
        }
    }

    pub fn error(&self, id: i64, code: i64, general: Value) -> Value {
        let schema = self.variant.error(code).and_then(Operation::argument);
        self.component("returnError", id, code, schema, general)
    }

    fn component(
        &self,
        kind: &str,
        id: i64,
        code: i64,
        schema: Option<&'c Schema>,
        general: Value,
    ) -> Value {
        let mut component = json!({"kind": kind, "invokeID": id, "code": code});
        if let Some(schema) = schema {
            component["parameter"] = self.tree(schema, general);
        }
        component
    }
}

pub fn reject(id: i64, problem: i64) -> Value {
    json!({"kind": "reject", "invokeID": id, "problem": {"invokeProblem": problem}})
}

/// The name of the member that a key or one of its helpers stands for.
pub fn member_of(key: &str) -> &str {
    key.split_once('_').map_or(key, |(name, _)| name)
}

pub fn child<'a>(parent: Member<'a>, name: &str) -> Option<Member<'a>> {
    parent.members().find(|member| member.name() == name)
}

/// Gives what `member` can hold of a value. Null stands for an absent member.
pub fn fit(member: Member<'_>, value: Value) -> Option<Value> {
    match (member.kind(), value) {
        (_, Value::Null) => None,
        (kind @ (Kind::Sequence | Kind::Choice), Value::Object(members)) => {
            let mut kept = Map::new();
            for (key, value) in members {
                let name = member_of(&key);
                let is_another = kept.keys().any(|first| member_of(first) != name);
                let fitted = match child(member, name) {
                    _ if kind == Kind::Choice && is_another => None,
                    Some(inner) if name == key => fit(inner, value),
                    Some(_) => Some(value).filter(|value| !value.is_null()),
                    None => None,
                };
                kept.extend(fitted.map(|value| (key, value)));
            }
            (kind == Kind::Sequence || !kept.is_empty()).then(|| kept.into())
        }
        (Kind::Sequence | Kind::Choice, _) | (_, Value::Object(_)) => None,
        (_, Value::Array(entries)) => {
            let entry = member.entry()?;
            let fitted = entries.into_iter().filter_map(|value| fit(entry, value));
            Some(Value::Array(fitted.collect()))
        }
        (_, value) => Some(value),
    }
}

/// A LegID as the switch writes it.
pub fn receiving_side(leg: u8) -> Value {
    json!({"receivingSideID": format!("{leg:02x}")})
}

/// A LegID as the service writes it.
pub fn sending_side(leg: u8) -> Value {
    json!({"sendingSideID": format!("{leg:02x}")})
}

/// The leg that a LegID names, whichever side wrote it.
pub fn leg_in(leg_id: sigcodec::Field<'_>) -> Option<u8> {
    leg_id.children().next()?.octets()?.first().copied()
}
