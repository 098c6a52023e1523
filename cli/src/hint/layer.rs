//! Tells TCAP messages, components and parameters apart, as octets and as JSON.

use serde_json::Value;

const INTEGER: u8 = 0x02;
const SEQUENCE: u8 = 0x30;
const COMPONENT_PORTION: u8 = 0x6c;

/// The offsets at which the contents of the element at `at` start and end. Contents of indefinite
/// length are taken to reach the end of `octets`.
fn contents(octets: &[u8], at: usize) -> Option<(usize, usize)> {
    let (start, length) = match *octets.get(at + 1..)? {
        [length @ ..0x80, ..] => (at + 2, length.into()),
        [0x80, ..] => (at + 2, octets.len() - at - 2),
        [0x81, length, ..] => (at + 3, length.into()),
        [0x82, high, low, ..] => (at + 4, u16::from_be_bytes([high, low]).into()),
        _ => return None,
    };
    Some((start, start + length))
}

/// The first octet of the outermost element, and of the first element in it.
fn opening_tags(octets: &[u8]) -> Option<(u8, u8)> {
    Some((*octets.first()?, *octets.get(contents(octets, 0)?.0)?))
}

/// A message type, then a transaction id or a portion (Q.773 §4.2.1).
pub fn opens_tcap(octets: &[u8]) -> bool {
    matches!(
        opening_tags(octets),
        Some((0x62 | 0x65, 0x48) | (0x64 | 0x67, 0x49) | (0x61, 0x6b | COMPONENT_PORTION))
    )
}

pub fn tcap(octets: &[u8], command: &str) -> Option<String> {
    // A package type, then a transaction id (T1.114.3).
    if matches!(opening_tags(octets), Some((0xe1..=0xe6 | 0xf6, 0xc7))) {
        return Some("this looks like an ANSI TCAP message; sigcodec reads only ITU TCAP".into());
    }
    opens_tcap(octets)
        .then(|| format!("this looks like a TCAP message; `sigcodec {command} TCAP` reads it"))
}

/// A component, or the portion that holds them (Q.773 §4.2.2).
pub fn component(octets: &[u8]) -> Option<String> {
    let (what, at) = match opening_tags(octets)? {
        (COMPONENT_PORTION, 0xa1..=0xa4 | 0xa7) => ("component portion", contents(octets, 0)?.0),
        (0xa1..=0xa4 | 0xa7, INTEGER) => ("component", 0),
        _ => return None,
    };
    let parameter = match parameter_offset(octets, at) {
        Some(offset) => format!("the parameter starts at offset {offset}, and "),
        None => String::new(),
    };
    Some(format!(
        "this looks like a TCAP {what}; {parameter}`sigcodec decode TCAP` reads the whole message"
    ))
}

fn parameter_offset(octets: &[u8], component: usize) -> Option<usize> {
    const LINKED_ID: u8 = 0x80;
    const REJECT: u8 = 0xa4;
    let (invoke_id, end) = contents(octets, component)?;
    let mut code = contents(octets, invoke_id)?.1;
    match *octets.get(code)? {
        LINKED_ID => code = contents(octets, code)?.1,
        SEQUENCE => code = contents(octets, code)?.0,
        _ => {}
    }
    let parameter = contents(octets, code)?.1;
    (octets[component] != REJECT && parameter < end.min(octets.len())).then_some(parameter)
}

/// One whole element of a universal or context tag, where a TCAP message was wanted.
pub fn parameter(octets: &[u8], command: &str) -> Option<String> {
    let is_whole = contents(octets, 0)?.1 == octets.len();
    (is_whole && octets[0] & 0x40 == 0).then(|| {
        format!(
            "this looks like an operation's argument or result; \
             `sigcodec {command} OPERATION` reads it"
        )
    })
}

/// What a JSON tree looks like, if that is not what was wanted.
pub fn of_tree(text: &str, wants_tcap: bool) -> Option<String> {
    let Ok(Value::Object(tree)) = serde_json::from_str(text) else {
        return None;
    };
    let has = |key| tree.contains_key(key);
    let is_tcap = ["components", "dialogue", "otid", "dtid"]
        .into_iter()
        .any(has);
    let hint = if has("tcap") {
        "a line of `sigcodec capture`; `sigcodec encode TCAP` reads its `tcap`"
    } else if has("tree") && has("operation") {
        "a line of `sigcodec generate`; `sigcodec encode` reads its `tree`"
    } else if has("kind") && has("invokeID") {
        "a TCAP component; `sigcodec encode TCAP` reads the whole message, \
         and `sigcodec encode OPERATION` its `parameter`"
    } else if is_tcap && !wants_tcap {
        "a TCAP message; `sigcodec encode TCAP` reads it"
    } else if wants_tcap && !is_tcap && !has("type") && !tree.is_empty() {
        "an operation's argument or result; `sigcodec encode OPERATION` reads it"
    } else {
        return None;
    };
    Some(format!("this looks like {hint}"))
}
