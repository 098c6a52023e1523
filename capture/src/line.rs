//! Reads back the line of JSON that a trace writes for a message.

use std::time::Duration;

use serde_json::value::RawValue;
use serde_json::{Map, Value};

use crate::envelope::Envelope;
use crate::wire::{DigitsBuf, Endpoint};

const ADDRESS_KEYS: [&str; 7] = ["route", "pc", "ssn", "gt", "tt", "npi", "noa"];

/// A line of `sigcodec capture`, to be encoded or [framed](crate::Framer::write_line) again.
///
/// ```
/// use sigcodec::{Catalogue, Options, tcap};
/// use sigcodec_capture::{Carried, Framer, Line};
///
/// let text = r#"{"time":1.5,"calling":{"ssn":8},"called":{"ssn":6},"tcap":{"type":"abort","dtid":"07"}}"#;
/// let line = Line::parse(text)?.unwrap();
/// let octets = match line.carried() {
///     Carried::Tree(json) => {
///         let mut codec = tcap::Codec::new(Catalogue::builtin(), Options::new());
///         codec.read_json(json, None)?.encode()
///     }
///     Carried::Octets(octets) => octets.clone(),
/// };
/// let mut framer = Framer::new(Vec::new(), Catalogue::builtin())?;
/// framer.write_line(&line, &octets)?;
/// assert!(framer.finish()?.windows(5).any(|found| found == [0x67, 3, 0x49, 1, 7]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Line<'a> {
    carried: Carried<'a>,
    has_warnings: bool,
    pub(crate) envelope: Envelope,
}

/// The message of a [`Line`].
#[derive(Debug)]
pub enum Carried<'a> {
    /// The JSON text of a message that was read.
    Tree(&'a str),
    /// The octets of one that was not.
    Octets(Vec<u8>),
}

/// A key of a [`Line`] has a value that it cannot have.
#[derive(Debug, thiserror::Error)]
#[error("invalid-value at {path}: expected {expected}")]
pub struct LineError {
    path: String,
    expected: String,
}

fn wrong(path: &str, expected: impl Into<String>) -> LineError {
    LineError {
        path: path.to_owned(),
        expected: expected.into(),
    }
}

impl<'a> Line<'a> {
    /// Gives `None` for any text but an object with `tcap`, or with `hex` and `calling`. Keys that
    /// say nothing of the message or its addresses, such as `frame`, are passed over.
    pub fn parse(text: &'a str) -> Result<Option<Self>, LineError> {
        type Members<'a> = std::collections::HashMap<String, &'a RawValue>;
        // A bare message has neither word, and is spared a second parsing.
        let is_likely = text.contains("\"tcap\"") || text.contains("\"calling\"");
        let Some(Ok(members)) = is_likely.then(|| serde_json::from_str::<Members<'a>>(text)) else {
            return Ok(None);
        };
        let raw = |key: &str| members.get(key).map(|&value| value.get());
        let value = |key| {
            raw(key)
                .and_then(|text| text.parse().ok())
                .unwrap_or(Value::Null)
        };
        let carried = match (raw("tcap"), value("hex")) {
            (Some(tree), Value::Null) => Carried::Tree(tree),
            (Some(_), _) => return Err(wrong("hex", "`tcap` or `hex`, not both")),
            (None, Value::Null) => return Ok(None),
            (None, hex) => {
                let octets = hex.as_str().and_then(|hex| sigcodec::hex::decode(hex).ok());
                Carried::Octets(octets.ok_or_else(|| wrong("hex", "a string of hex"))?)
            }
        };
        let end = |label, address| {
            let label = number(&value(label), label, u32::MAX)?;
            endpoint(label, &value(address), address)
        };
        let time = raw("time").filter(|&text| text != "null");
        let envelope = Envelope {
            time: time
                .map_or(Some(Duration::ZERO), seconds)
                .ok_or_else(|| wrong("time", "a number of seconds since 1970"))?,
            calling: end("opc", "calling")?,
            called: end("dpc", "called")?,
            return_cause: number(&value("returnCause"), "returnCause", u8::MAX)?,
        };
        Ok(Some(Self {
            carried,
            has_warnings: raw("warnings").is_some(),
            envelope,
        }))
    }

    /// The message.
    pub fn carried(&self) -> &Carried<'a> {
        &self.carried
    }

    /// Whether the message had faults, which only lenient encoding writes back.
    pub fn has_warnings(&self) -> bool {
        self.has_warnings
    }
}

/// A float would lose the nanoseconds, so it serves only for a number with an exponent.
fn seconds(text: &str) -> Option<Duration> {
    let text = text.trim_matches('"').trim();
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    if text.contains(['e', 'E']) {
        return Duration::try_from_secs_f64(text.parse().ok()?).ok();
    }
    let nanoseconds = format!("{fraction:0<9.9}").parse().ok()?;
    Some(Duration::new(whole.parse().ok()?, nanoseconds))
}

fn number<T: TryFrom<u64> + Into<u64> + Copy>(
    value: &Value,
    path: &str,
    most: T,
) -> Result<Option<T>, LineError> {
    // As in a tree, a number may be a string, or have a fraction of 0.
    let number = match value {
        Value::String(text) => text.trim().parse().ok(),
        _ => value
            .as_f64()
            .filter(|number| number.fract() == 0.0 && *number >= 0.0)
            .map(|number| number as u64),
    };
    match number.and_then(|number| T::try_from(number).ok()) {
        None if !value.is_null() => Err(wrong(path, format!("a number of 0 to {}", most.into()))),
        number => Ok(number),
    }
}

fn endpoint(label: Option<u32>, address: &Value, path: &str) -> Result<Endpoint, LineError> {
    let empty = Map::new();
    let members = address.as_object().or(address.is_null().then_some(&empty));
    let members = members.ok_or_else(|| wrong(path, "an object"))?;
    let under = |key: &str| format!("{path}.{key}");
    if let Some(key) = members.keys().find(|key| !ADDRESS_KEYS.contains(&&***key)) {
        return Err(wrong(
            &under(key),
            format!("one of the keys {}", ADDRESS_KEYS.join(", ")),
        ));
    }
    let octet = |key| number(&address[key], &under(key), u8::MAX);
    let digits = address["gt"].as_str().and_then(DigitsBuf::parse);
    if digits.is_none() && !address["gt"].is_null() {
        return Err(wrong(&under("gt"), "a string of digits (0-9, a-f)"));
    }
    Ok(Endpoint {
        label: label.unwrap_or(0),
        ssn: octet("ssn")?,
        route_on_ssn: match &address["route"] {
            Value::Null => digits.is_none(),
            route if route == "ssn" || route == "gt" => route == "ssn",
            _ => return Err(wrong(&under("route"), "\"gt\" or \"ssn\"")),
        },
        digits,
        point_code: number(&address["pc"], &under("pc"), u32::MAX)?,
        translation_type: octet("tt")?,
        numbering_plan: octet("npi")?,
        nature_of_address: octet("noa")?,
    })
}
