//! The server's half of the protocol, with sigcodec's own codec.

use std::collections::HashMap;
use std::io::{self, BufRead};

use serde_json::value::RawValue;
use serde_json::{Value, json};
use sigcodec::{Catalogue, Options, Schema, Variant, hex, tcap};

use super::line::{self, Line};
use super::protocol::ACTIONS;
use super::{Declined, Reason};

/// The reply of sigcodec's codec to each line of `input`, as one line of JSON.
///
/// ```
/// use sigcodec::Catalogue;
/// use sigcodec_conformance::adapter::replies;
///
/// let request = br#"{"action":"recode","operation":"releaseCall","hex":"0481028090"}"#;
/// let reply = replies(Catalogue::builtin(), &request[..]).next().unwrap()?;
/// assert_eq!(reply, r#"{"hex":"04028090"}"#);
/// # Ok::<(), std::io::Error>(())
/// ```
pub fn replies(
    catalogue: &Catalogue,
    mut input: impl BufRead,
) -> impl Iterator<Item = io::Result<String>> {
    let mut next = move || {
        let answer = match line::next(&mut input)? {
            None => return Ok(None),
            Some(Line::Text(line)) => answer(catalogue, &line),
            Some(Line::TooLong) => {
                input.skip_until(b'\n')?;
                Err(Declined::refused(line::TOO_LONG))
            }
        };
        let reply = match answer {
            Ok(reply) => reply,
            Err(Declined(Reason::Refused(error))) => json!({"error": error}),
            Err(_) => json!({"unsupported": true}),
        };
        Ok(Some(reply.to_string()))
    };
    std::iter::from_fn(move || next().transpose())
}

/// The values stay as text, so that a key that is repeated in a tree is seen by the codec.
struct Request<'a>(HashMap<String, &'a RawValue>);

impl Request<'_> {
    fn raw(&self, key: &str) -> Result<&str, Declined> {
        let missing = || Declined::refused(format!("the request has no `{key}`"));
        Ok(self.0.get(key).ok_or_else(missing)?.get())
    }

    fn optional<T: serde::de::DeserializeOwned>(&self, key: &str) -> Result<Option<T>, Declined> {
        serde_json::from_str(self.raw(key).unwrap_or("null"))
            .map_err(|error| Declined::refused(format!("the request's `{key}` is wrong: {error}")))
    }

    fn text(&self, key: &str) -> Result<String, Declined> {
        self.raw(key)?;
        Ok(self.optional(key)?.unwrap_or_default())
    }
}

enum Subject<'c> {
    Value(&'c Schema),
    Tcap(Option<&'c Variant>),
}

fn answer(catalogue: &Catalogue, line: &[u8]) -> Result<Value, Declined> {
    let request = serde_json::from_slice(line)
        .map(Request)
        .map_err(|error| Declined::refused(format!("the request is no JSON object: {error}")))?;
    let action = request.text("action")?;
    if action == "hello" {
        let name = concat!("sigcodec ", env!("CARGO_PKG_VERSION"));
        return Ok(json!({"name": name, "actions": ACTIONS, "tcap": true}));
    }
    if !ACTIONS.contains(&&*action) {
        return Err(Declined::unsupported());
    }
    let subject = subject(catalogue, &request)?;
    let mut messages = tcap::Codec::new(catalogue, Options::new());
    let written = |octets: Vec<u8>| json!({"hex": hex::encode(&octets)});
    if action == "encode" {
        let tree = request.raw("tree")?;
        return Ok(written(match subject {
            Subject::Value(schema) => schema.encode_json(tree)?,
            Subject::Tcap(variant) => messages.read_json(tree, variant)?.encode(),
        }));
    }
    let octets = hex::decode(&request.text("hex")?)?;
    Ok(match (subject, action == "decode") {
        (Subject::Value(schema), true) => json!({"tree": schema.decode(&octets)?.to_value()}),
        (Subject::Value(schema), false) => written(schema.decode(&octets)?.encode()),
        (Subject::Tcap(variant), true) => {
            json!({"tree": messages.decode(&octets, variant)?.to_value()})
        }
        (Subject::Tcap(variant), false) => written(messages.decode(&octets, variant)?.encode()),
    })
}

fn subject<'c>(catalogue: &'c Catalogue, request: &Request) -> Result<Subject<'c>, Declined> {
    let own: Option<String> = request.optional("variant")?;
    let ancestors: Vec<String> = request.optional("ancestors")?.unwrap_or_default();
    let mut lineage = own.iter().chain(&ancestors);
    let known = lineage.find(|name| catalogue.variant(name).is_ok());
    let variant = known.or(own.as_ref()).cloned();
    let operation = match (
        request.optional("operation")?,
        request.optional::<i64>("opcode")?,
    ) {
        (Some(name), _) => name,
        (None, Some(code)) => code.to_string(),
        (None, None) => return Err(Declined::refused("the request has no `operation`")),
    };
    let found = if operation.eq_ignore_ascii_case("tcap") {
        let variant = variant.map(|name| catalogue.variant(&name));
        variant.transpose().map(Subject::Tcap)
    } else if request.optional("result")? == Some(true) {
        let schema = catalogue.result(&operation, variant.as_deref());
        schema.map(Subject::Value)
    } else {
        let schema = catalogue.argument(&operation, variant.as_deref());
        schema.map(Subject::Value)
    };
    found.map_err(|_| Declined::unsupported())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn replies_to(input: &str) -> Vec<Value> {
        replies(Catalogue::builtin(), input.as_bytes())
            .map(|reply| serde_json::from_str(&reply.unwrap()).unwrap())
            .collect()
    }

    fn reply(request: Value) -> Value {
        replies_to(&request.to_string()).remove(0)
    }

    #[test]
    fn an_operation_is_found_by_name_or_by_code() {
        let tree = json!({"initialCallSegment_cause": 16});
        let named = json!({"action": "encode", "operation": "releaseCall", "tree": tree});
        assert_eq!(reply(named), json!({"hex": "04028090"}));

        let coded = json!({
            "action": "decode", "variant": "map3", "opcode": 58, "result": true, "hex": "040300f110",
        });
        assert_eq!(reply(coded)["tree"]["IMSI"], "00f110");
    }

    #[test]
    fn a_whole_message_is_recoded() {
        let request = json!({"action": "recode", "operation": "TCAP", "hex": "64804901010000"});
        assert_eq!(reply(request), json!({"hex": "6403490101"}));
    }

    #[test]
    fn what_is_not_known_is_unsupported() {
        for request in [
            json!({"action": "dance"}),
            json!({"action": "recode", "operation": "dance", "hex": "00"}),
            json!({"action": "recode", "operation": "connect", "variant": "map3", "hex": "00"}),
        ] {
            assert_eq!(reply(request), json!({"unsupported": true}));
        }
    }

    #[test]
    fn each_bad_line_gets_one_error_and_the_rest_go_on() {
        let release = r#"{"operation":"releaseCall","action""#;
        let bad = [
            (r#"{"action":"#.into(), "no JSON object"),
            ("{}".into(), "no `action`"),
            (format!(r#"{release}:"decode"}}"#), "no `hex`"),
            (format!(r#"{release}:"decode","hex":4}}"#), "`hex` is wrong"),
            (format!(r#"{release}:"recode","hex":"0405"}}"#), "truncated"),
            (
                format!(
                    r#"{release}:"encode","tree":{{"initialCallSegment":"80","initialCallSegment":"81"}}}}"#
                ),
                "repeated-key",
            ),
            ("x".repeat(17 << 20), "16 MiB"),
        ];
        let lines: String = bad
            .iter()
            .map(|(line, _)| format!("{line}\r\n\n"))
            .collect();
        let replies = replies_to(&format!(r#"{lines}{{"action":"hello"}}"#));
        for ((_, words), reply) in bad.iter().zip(&replies) {
            assert!(reply["error"].as_str().unwrap().contains(words), "{reply}");
        }
        assert_eq!(replies[bad.len()]["actions"], json!(ACTIONS));
    }
}
