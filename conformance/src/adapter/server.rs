//! The server's half of the protocol, with sigcodec's own codec.

use std::collections::HashMap;
use std::io::{self, BufRead};

use serde_json::json;
use serde_json::value::RawValue;
use sigcodec::{Catalogue, Converter, Options, Subject, hex};

use super::line::{self, Line};
use super::{Action, Declined, Reason, families};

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
        Ok(Some(match answer {
            Ok(reply) => reply,
            Err(Declined(Reason::Refused(error))) => json!({"error": error}).to_string(),
            Err(_) => json!({"unsupported": true}).to_string(),
        }))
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

fn answer(catalogue: &Catalogue, line: &[u8]) -> Result<String, Declined> {
    let request = serde_json::from_slice(line)
        .map(Request)
        .map_err(|error| Declined::refused(format!("the request is no JSON object: {error}")))?;
    let action = request.text("action")?;
    if action == "hello" {
        let name = concat!("sigcodec ", env!("CARGO_PKG_VERSION"));
        let actions = Action::ALL.map(Action::name);
        return Ok(json!({"name": name, "actions": actions, "tcap": true}).to_string());
    }
    let action = Action::ALL.into_iter().find(|one| one.name() == action);
    let converter = || {
        Ok::<_, Declined>(Converter::new(
            catalogue,
            subject(catalogue, &request)?,
            Options::new(),
        ))
    };
    let family = || families::named(&request.text("family")?).ok_or_else(Declined::unsupported);
    let octets = || Ok::<_, Declined>(hex::decode(&request.text("hex")?)?);
    let written = match action.ok_or_else(Declined::unsupported)? {
        Action::Recode => converter()?.decode(&octets()?)?.encode(),
        Action::Encode => converter()?.read_json(request.raw("tree")?)?.encode(),
        Action::Pack => family()?.pack(&request.optional("value")?.unwrap_or_default())?,
        Action::Decode => {
            return Ok(format!(
                r#"{{"tree":{}}}"#,
                converter()?.decode(&octets()?)?.to_json()
            ));
        }
        Action::Unpack => {
            let value = family()?.unpack(&octets()?);
            let value =
                value.ok_or_else(|| Declined::refused("the octets do not fit the family"))?;
            return Ok(json!({"value": value}).to_string());
        }
    };
    Ok(format!(r#"{{"hex":"{}"}}"#, hex::encode(&written)))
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
    let is_result = request.optional("result")? == Some(true);
    let found = Subject::named(catalogue, &operation, variant.as_deref(), is_result);
    found.map_err(|_| Declined::unsupported())
}

#[cfg(test)]
mod tests {
    use serde_json::Value;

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
    fn a_packed_field_is_taken_apart_and_put_together() {
        // TS 29.002 §17.7.8: an international E.164 number, with the first digit in the low half.
        let (hex, value) = ("914477f0", json!({"digits": "44770", "noa": 1, "npi": 1}));
        let unpacked = reply(json!({"action": "unpack", "family": "address", "hex": hex}));
        assert_eq!(unpacked, json!({"value": value}));
        let packed = reply(json!({"action": "pack", "family": "address", "value": value}));
        assert_eq!(packed, json!({"hex": hex}));
    }

    #[test]
    fn what_is_not_known_is_unsupported() {
        for request in [
            json!({"action": "dance"}),
            json!({"action": "unpack", "family": "dance", "hex": "00"}),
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
        assert_eq!(
            replies[bad.len()]["actions"],
            json!(Action::ALL.map(Action::name))
        );
    }
}
