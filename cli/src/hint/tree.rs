//! Tells TCAP messages, components and parameters apart as JSON.

use serde_json::Value;

/// What a JSON tree looks like, if that is not what was wanted.
pub fn looks_like(text: &str, wants_tcap: bool) -> Option<String> {
    let Ok(Value::Object(tree)) = serde_json::from_str(text) else {
        return None;
    };
    let has = |key| tree.contains_key(key);
    let is_tcap = ["components", "dialogue", "otid", "dtid"]
        .into_iter()
        .any(has);
    let hint = if has("tcap") && !wants_tcap {
        "a line of `sigcodec capture`; `sigcodec encode TCAP` reads it"
    } else if has("tree") && has("operation") {
        "a line of `sigcodec generate`; `sigcodec encode` reads its `tree`"
    } else if has("kind") && has("invokeID") {
        "a TCAP component; `sigcodec encode TCAP` reads the whole message, \
         and `sigcodec encode OPERATION` its `parameter`"
    } else if is_tcap && !wants_tcap {
        "a TCAP message; `sigcodec encode TCAP` reads it"
    } else if wants_tcap && !is_tcap && !has("type") && !has("tcap") && !tree.is_empty() {
        "an operation's argument or result; `sigcodec encode OPERATION` reads it"
    } else {
        return None;
    };
    Some(format!("this looks like {hint}"))
}
