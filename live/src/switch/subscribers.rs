//! The service key and the subscribers that a service knows.

use std::path::Path;

use serde_json::{Map, Value};
use sigcodec::{Catalogue, Options, View};
use sigcodec_capture::{Item, Trace, text};

use crate::codes;
use crate::dialect::member_of;

const SYNTHETIC: usize = 100;
const MOST_SUBSCRIBERS: usize = 10_000;
/// The nature of an international address (Q.763 §3.9).
const INTERNATIONAL: u8 = 4;

/// One subscriber, and the party at the other end of its calls.
#[derive(Clone, Debug, PartialEq)]
pub struct Subscriber {
    pub service_key: i64,
    pub msisdn: String,
    /// The nature of address, as ISUP numbers it.
    pub nature: u8,
    pub imsi: String,
    pub other: String,
    pub other_nature: u8,
    /// The members of InitialDP that a capture had for the service, such as a vendor's.
    pub more: Map<String, Value>,
    /// The contents of an INAP charging report, which the operator defines, in hex.
    pub call_result: String,
}

impl Subscriber {
    /// The numbers are in the range that the United Kingdom keeps for drama, and in the test network.
    pub fn synthetic(place: usize) -> Self {
        Self {
            service_key: 100,
            msisdn: format!("447700900{}", 100 + (23 + place) % SYNTHETIC),
            nature: INTERNATIONAL,
            imsi: format!("0010101234{:05}", (56_789 + place) % 100_000),
            other: "447700900456".into(),
            other_nature: INTERNATIONAL,
            more: Map::new(),
            call_result: "00".into(),
        }
    }
}

/// Whose calls a [`CallSuite`](crate::CallSuite) makes. By default they are 447700900100 to
/// 447700900199, with the service key 100.
///
/// ```
/// use sigcodec_live::Subscribers;
///
/// let known = r#"{"serviceKey": 7, "subscribers": ["447700900123"]}"#;
/// assert_eq!(Subscribers::parse(known)?.count(), 1);
/// # Ok::<(), String>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Subscribers(pub(crate) Vec<Subscriber>);

impl Default for Subscribers {
    fn default() -> Self {
        Self((0..SYNTHETIC).map(Subscriber::synthetic).collect())
    }
}

/// Refuses an object that has any other key than these.
fn only(value: &Value, keys: &[&str]) -> Result<(), String> {
    let mut given = value.as_object().into_iter().flat_map(Map::keys);
    match given.find(|key| !keys.contains(&key.as_str())) {
        Some(key) => Err(format!(
            "expected one of the keys {}, found `{key}`",
            keys.join(", ")
        )),
        None => Ok(()),
    }
}

/// Digits, as a string or a number, and as people write them.
fn digits(value: &Value) -> Result<String, String> {
    let written = value
        .as_str()
        .map_or_else(|| value.to_string(), str::to_owned);
    let digits = written
        .trim()
        .trim_start_matches('+')
        .replace([' ', '-'], "");
    let is_number =
        (1..=15).contains(&digits.len()) && digits.bytes().all(|it| it.is_ascii_digit());
    is_number
        .then_some(digits)
        .ok_or_else(|| format!("expected 1 to 15 digits, found {value}"))
}

impl Subscribers {
    /// How many there are.
    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// Reads a capture, or a file as for [`parse`](Self::parse).
    pub fn open(catalogue: &Catalogue, path: impl AsRef<Path>) -> Result<Self, String> {
        let path = path.as_ref();
        let file =
            std::fs::File::open(path).map_err(|error| format!("{}: {error}", path.display()))?;
        let read = match text::read_to_string(file) {
            Ok(text) if text.trim_start().starts_with('{') => Self::parse(&text),
            _ => {
                let mut trace = Trace::new(catalogue, Options::new());
                trace.add_file(path);
                Self::of_trace(trace)
            }
        };
        read.map_err(|why| format!("{}: {why}", path.display()))
    }

    /// Reads a JSON object with any of `serviceKey`, `subscribers` and `called`. A subscriber is an
    /// international number, or an object with `msisdn` and `imsi`.
    pub fn parse(text: &str) -> Result<Self, String> {
        let known: Map<_, _> = serde_json::from_str(text).map_err(|error| error.to_string())?;
        let known = Value::Object(known);
        only(&known, &["serviceKey", "subscribers", "called"])?;
        let mut all = Self::default().0;
        if let Some(list) = known.get("subscribers") {
            let list = list
                .as_array()
                .filter(|it| (1..=MOST_SUBSCRIBERS).contains(&it.len()));
            let list = list.ok_or(format!(
                "expected a list of 1 to {MOST_SUBSCRIBERS} subscribers"
            ))?;
            all = (0..list.len()).map(Subscriber::synthetic).collect();
            for (subscriber, given) in all.iter_mut().zip(list) {
                only(given, &["msisdn", "imsi"])?;
                subscriber.msisdn = digits(given.get("msisdn").unwrap_or(given))?;
                if let Some(imsi) = given.get("imsi") {
                    subscriber.imsi = digits(imsi)?;
                }
            }
        }
        let service_key = known.get("serviceKey").map(|key| {
            let number = digits(key).ok().and_then(|it| it.parse::<i32>().ok());
            number.ok_or_else(|| format!("expected a serviceKey of 0 to {}, found {key}", i32::MAX))
        });
        let (service_key, called) = (
            service_key.transpose()?,
            known.get("called").map(digits).transpose()?,
        );
        for subscriber in &mut all {
            subscriber.service_key = service_key.map_or(subscriber.service_key, i64::from);
            called
                .iter()
                .for_each(|called| subscriber.other.clone_from(called));
        }
        Ok(Self(all))
    }

    /// Takes the service key and the two parties of each InitialDP in a trace.
    pub fn of_trace(mut trace: Trace<'_>) -> Result<Self, String> {
        let (mut all, mut call_result, mut notice) = (Vec::<Subscriber>::new(), None, None);
        let mut seen = foldhash::HashSet::default();
        while let Some(item) = trace.read().filter(|_| all.len() < MOST_SUBSCRIBERS) {
            let entry = match item {
                Item::Read(entry) => entry,
                Item::Notice(first) => {
                    notice.get_or_insert(format!(": {first}"));
                    continue;
                }
            };
            for component in entry.message().into_iter().flat_map(|it| it.components()) {
                let tree = component
                    .parameter()
                    .map(|it| it.with_view(View::Edit).to_value());
                match (
                    component.operation().map(|it| it.name()),
                    component.code(),
                    tree,
                ) {
                    (Some("initialDP"), _, Some(tree)) => {
                        let subscriber = of_initial_dp(&tree, all.len());
                        all.extend(
                            subscriber
                                .filter(|it| seen.insert((it.service_key, it.msisdn.clone()))),
                        );
                    }
                    (_, Some(codes::CHARGING_REPORT), Some(tree)) => {
                        call_result = tree["CallResult"]
                            .as_str()
                            .map(str::to_owned)
                            .or(call_result);
                    }
                    _ => {}
                }
            }
        }
        if all.is_empty() {
            return Err(format!(
                "no InitialDP with a subscriber's number was read{}",
                notice.unwrap_or_default()
            ));
        }
        if let Some(call_result) = call_result {
            all.iter_mut()
                .for_each(|it| it.call_result.clone_from(&call_result));
        }
        Ok(Self(all))
    }
}

fn of_initial_dp(tree: &Value, place: usize) -> Option<Subscriber> {
    let number = |name: &str| {
        let digits = tree[format!("{name}_digits")]
            .as_str()?
            .trim_end_matches('f');
        let nature = match (name, tree[format!("{name}_noa")].as_u64()? as u8) {
            ("calledPartyBCDNumber", 1) => INTERNATIONAL,
            ("calledPartyBCDNumber", 2) => 3,
            ("calledPartyBCDNumber", _) => 2,
            (_, nature) => nature,
        };
        let is_number =
            (1..=16).contains(&digits.len()) && digits.bytes().all(|it| it.is_ascii_digit());
        is_number.then(|| (digits.to_owned(), nature))
    };
    let calling = number("callingPartyNumber");
    let called = number("calledPartyBCDNumber").or_else(|| number("calledPartyNumber"));
    let (served, other) = match tree["eventTypeBCSM_name"].as_str() {
        Some("termAttemptAuthorized") => (called, calling),
        _ => (number("redirectingPartyID").or(calling), called),
    };
    // These describe one call, and the switch sets them for each of its own.
    let is_of_call = |name: &str| {
        [
            "calling",
            "called",
            "original",
            "redirect",
            "eventType",
            "iMSI",
            "timeAnd",
            "callReference",
        ]
        .iter()
        .any(|start| name.starts_with(start))
    };
    let mut more = tree.as_object()?.clone();
    more.retain(|key, _| !is_of_call(member_of(key)) && key != "_unknown");
    let usual = Subscriber::synthetic(place);
    let ((msisdn, nature), (other, other_nature)) =
        (served?, other.unwrap_or((usual.other, usual.other_nature)));
    Some(Subscriber {
        service_key: tree["serviceKey"].as_i64().unwrap_or(usual.service_key),
        imsi: tree["iMSI_digits"]
            .as_str()
            .map_or(usual.imsi, str::to_owned),
        call_result: usual.call_result,
        msisdn,
        nature,
        other,
        other_nature,
        more,
    })
}
