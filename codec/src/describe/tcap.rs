//! The keys of a TCAP tree.

use serde_json::{Value, json};

/// Each key, where it occurs, and its values.
#[rustfmt::skip]
const KEYS: [[&str; 3]; 26] = [
    ["type", "all", "begin, continue, end, abort, unidirectional"],
    ["otid", "begin, continue", "hex of 1..4 octets"],
    ["dtid", "continue, end, abort", "hex of 1..4 octets"],
    ["pAbortCause", "abort", "0..127; has _name"],
    ["dialogue", "all", "an object"],
    ["dialogue.type", "all", "request, response, abort, unidirectional; implied by the message"],
    ["dialogue.protocolVersion", "all but abort", "hex of a BIT STRING: 0780"],
    ["dialogue.context", "all but abort", "dotted; has _name; picks the variant"],
    ["dialogue.result", "response", "0 accepted, 1 reject-permanent; has _name"],
    ["dialogue.diagnostic", "response", "one of serviceUser, serviceProvider; each has _name"],
    ["dialogue.abortSource", "abort", "0 user, 1 provider; has _name"],
    ["dialogue.userInformation[]", "all", "a MAP dialogue such as map-open, or the hex of an EXTERNAL"],
    ["dialogue.userInformation_hex", "all", "user information that was not read"],
    ["dialogue_hex", "all", "a dialogue portion that was not read"],
    ["components[].kind", "all", "invoke, returnResultLast, returnResultNotLast, returnError, reject"],
    ["components[].invokeID", "all", "-128..127; null in a reject that names none"],
    ["components[].linkedID", "invoke", "-128..127, or null"],
    ["components[].code", "all but reject", "the local code of the operation or error"],
    ["components[].codeGlobal", "all but reject", "dotted, in place of code"],
    ["components[].operation", "invoke, results", "the name, beside or in place of code"],
    ["components[].error", "returnError", "the name, beside or in place of code"],
    ["components[].variant", "all but reject", "the variant that has the operation or error"],
    ["components[].parameter", "all but reject", "a tree; see `sigcodec describe OPERATION`"],
    ["components[].parameter_hex", "all but reject", "a parameter that was not read"],
    ["components[].problem", "reject", "one of generalProblem, invokeProblem, returnResultProblem, returnErrorProblem"],
    ["components[].hex", "all", "a component that was not read"],
];

pub fn table() -> String {
    let rows = KEYS.map(|row| row.map(str::to_owned));
    super::columns(["ATTRIBUTE", "IN", "VALUES"], rows)
}

pub fn data() -> Value {
    let attribute =
        |[path, within, values]: [&str; 3]| json!({"path": path, "in": within, "values": values});
    json!({"operation": "TCAP", "attributes": KEYS.map(attribute).to_vec()})
}
