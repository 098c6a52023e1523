//! TCAP messages of every type, with every kind of dialogue and component.

use serde_json::{Value, json};
use sigcodec::schema::Part;
use sigcodec::{Catalogue, Schema};

use super::{Extent, label, rich_case};
use crate::selector;

const CAMEL2: &str = "0.4.0.0.1.0.50.1";
const ANY_TIME_ENQUIRY: &str = "0.4.0.0.1.0.29.3";

/// Each message's name, the octet that picks its variant, and its tree.
pub(crate) fn messages(extent: Extent) -> Vec<(String, u8, Value)> {
    let no_variant = selector::named_octet("");
    let mut all = Vec::from(samples().map(|(name, tree)| (name.into(), no_variant, tree)));
    all.extend(extent.schemas().into_iter().filter_map(carrying));
    if extent == Extent::Catalogue {
        for (name, context) in Catalogue::builtin()
            .variants()
            .flat_map(|each| each.contexts())
        {
            let dialogue = json!({"type": "request", "context": context});
            let begin = json!({"type": "begin", "otid": "01", "dialogue": dialogue});
            all.push((format!("{name}-{context}"), no_variant, begin));
        }
    }
    all
}

fn carrying(schema: &Schema) -> Option<(String, u8, Value)> {
    let kind = match schema.part() {
        Part::Result => "returnResultLast",
        Part::Error => "returnError",
        _ => "invoke",
    };
    let case = rich_case(schema)?;
    let component =
        json!({"kind": kind, "invokeID": 1, "code": schema.code(), "parameter": case.tree()});
    let message = json!({"type": "end", "dtid": "01", "components": [component]});
    Some((
        label(schema),
        selector::named_octet(schema.variant()),
        message,
    ))
}

fn samples() -> [(&'static str, Value); 5] {
    [
        (
            "begin",
            json!({
                "type": "begin", "otid": "01020304",
                "dialogue": {
                    "type": "request", "protocolVersion": "0780", "context": ANY_TIME_ENQUIRY,
                    "userInformation": [{"map-open": {"destinationReference_digits": "001010123456789"}}],
                },
                "components": [{"kind": "invoke", "invokeID": -1, "linkedID": 2, "codeGlobal": "1.2.3"}],
            }),
        ),
        (
            "continue",
            json!({
                "type": "continue", "otid": "01", "dtid": "0203",
                "dialogue": {
                    "type": "response", "context": CAMEL2, "result": 0,
                    "diagnostic": {"serviceUser": 0},
                },
                "components": [
                    {"kind": "invoke", "invokeID": 1, "operation": "continue"},
                    {"kind": "returnResultNotLast", "invokeID": 2},
                    {"kind": "returnError", "invokeID": 3, "code": 99, "parameter_hex": "0a0101"},
                    {"kind": "reject", "invokeID": null, "problem": {"generalProblem": 1}},
                ],
            }),
        ),
        (
            "provider-abort",
            json!({"type": "abort", "dtid": "01", "pAbortCause": 1}),
        ),
        (
            "user-abort",
            json!({
                "type": "abort", "dtid": "01", "dialogue": {"type": "abort", "abortSource": 0},
            }),
        ),
        (
            "unidirectional",
            json!({
                "type": "unidirectional",
                "dialogue": {"type": "unidirectional", "context": CAMEL2},
                "components": [{"kind": "invoke", "invokeID": 1, "code": 55}],
            }),
        ),
    ]
}
