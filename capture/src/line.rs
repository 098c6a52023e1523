//! Reads back the line of JSON that a trace writes for a message.

mod members;

use std::borrow::Cow;
use std::time::Duration;

use members::Members;

use crate::envelope::Envelope;
use crate::wire::{DigitsBuf, Endpoint};

const LINE_KEYS: [&str; 9] = [
    "tcap",
    "hex",
    "warnings",
    "time",
    "opc",
    "dpc",
    "calling",
    "called",
    "returnCause",
];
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
        // A bare message has neither word, and is spared a second parsing.
        let is_likely = text.contains("\"calling\"") || text.contains("\"tcap\"");
        let Some(Some(members)) = is_likely.then(|| Members::of(text, &LINE_KEYS)) else {
            return Ok(None);
        };
        let [tree, hex, warnings, time, opc, dpc, calling, called, cause] = members.values;
        let carried = match (tree, given(hex)) {
            (Some(tree), None) => Carried::Tree(tree),
            (Some(_), _) => return Err(wrong("hex", "`tcap` or `hex`, not both")),
            (None, None) => return Ok(None),
            (None, Some(hex)) => {
                let octets = string(hex).and_then(|hex| sigcodec::hex::decode(&hex).ok());
                Carried::Octets(octets.ok_or_else(|| wrong("hex", "a string of hex"))?)
            }
        };
        let envelope = Envelope {
            time: given(time)
                .map_or(Some(Duration::ZERO), seconds)
                .ok_or_else(|| wrong("time", "a number of seconds since 1970"))?,
            calling: endpoint(number(opc, &["opc"], u32::MAX)?, calling, "calling")?,
            called: endpoint(number(dpc, &["dpc"], u32::MAX)?, called, "called")?,
            return_cause: number(cause, &["returnCause"], u8::MAX)?,
        };
        Ok(Some(Self {
            carried,
            has_warnings: warnings.is_some(),
            envelope,
        }))
    }

    /// The same line with no octets for its message, so that it no longer borrows its text.
    pub fn without_message(self) -> Line<'static> {
        Line {
            carried: Carried::Octets(Vec::new()),
            has_warnings: self.has_warnings,
            envelope: self.envelope,
        }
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
    let fraction = fraction.get(..9).unwrap_or(fraction);
    let digits = match fraction {
        "" => 0,
        _ => fraction.parse::<u32>().ok()?,
    };
    let nanoseconds =
        digits.checked_mul(10_u32.pow(9_usize.checked_sub(fraction.len())? as u32))?;
    Some(Duration::new(whole.parse().ok()?, nanoseconds))
}

/// The JSON text of a value, unless it is absent or `null`.
fn given(json: Option<&str>) -> Option<&str> {
    json.filter(|&json| json != "null")
}

fn string(json: &str) -> Option<Cow<'_, str>> {
    let inner = json.strip_prefix('"')?.strip_suffix('"')?;
    match inner.contains('\\') {
        true => serde_json::from_str(json).ok().map(Cow::Owned),
        false => Some(inner.into()),
    }
}

fn number<T: TryFrom<u64> + Into<u64> + Copy>(
    json: Option<&str>,
    path: &[&str],
    most: T,
) -> Result<Option<T>, LineError> {
    let Some(json) = given(json) else {
        return Ok(None);
    };
    // As in a tree, a number may be a string, or have a fraction of 0.
    let number = json.parse().ok().or_else(|| match string(json) {
        Some(text) => text.trim().parse().ok(),
        None => (json.parse().ok())
            .filter(|number: &f64| number.fract() == 0.0 && *number >= 0.0)
            .map(|number| number as u64),
    });
    match number.and_then(|number| T::try_from(number).ok()) {
        None => Err(wrong(
            &path.join("."),
            format!("a number of 0 to {}", most.into()),
        )),
        number => Ok(number),
    }
}

fn endpoint(label: Option<u32>, address: Option<&str>, path: &str) -> Result<Endpoint, LineError> {
    let members = Members::of(given(address).unwrap_or("{}"), &ADDRESS_KEYS);
    let members = members.ok_or_else(|| wrong(path, "an object"))?;
    let under = |key: &str| format!("{path}.{key}");
    if let Some(key) = members.other_key {
        let keys = ADDRESS_KEYS.join(", ");
        return Err(wrong(&under(&key), format!("one of the keys {keys}")));
    }
    let [route, point_code, ssn, title, translation, plan, nature] = members.values;
    let octet = |json, key| number(json, &[path, key], u8::MAX);
    let digits = given(title).map(|json| {
        let digits = string(json).and_then(|digits| DigitsBuf::parse(&digits));
        digits.ok_or_else(|| wrong(&under("gt"), "a string of digits (0-9, a-f)"))
    });
    let digits = digits.transpose()?;
    Ok(Endpoint {
        label: label.unwrap_or(0),
        ssn: octet(ssn, "ssn")?,
        route_on_ssn: match given(route).map(string) {
            None => digits.is_none(),
            Some(Some(route)) if route == "ssn" || route == "gt" => route == "ssn",
            _ => return Err(wrong(&under("route"), "\"gt\" or \"ssn\"")),
        },
        digits,
        point_code: number(point_code, &[path, "pc"], u32::MAX)?,
        translation_type: octet(translation, "tt")?,
        numbering_plan: octet(plan, "npi")?,
        nature_of_address: octet(nature, "noa")?,
    })
}
