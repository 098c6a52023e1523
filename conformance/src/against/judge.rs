//! Puts a probe to an adapter and says what is wrong with the answer.

use std::panic::{self, AssertUnwindSafe};

use serde_json::Value;
use sigcodec::{Error, Schema, hex};

use super::fairness::{self, Duty, Feature};
use super::meaning::{Change, differences};
use super::outline::departures;
use super::probe::{Expected, Probe, Reading, Request};
use crate::adapter::{Adapter, Breakdown, Declined, Reason, excerpt};

pub(super) const HANGS: &str = "the adapter hangs";
pub(super) const DROPS_UNKNOWN: &str = "unknown elements are dropped";

/// How many words of an adapter's refusal go into its cause.
const GIST_WORDS: usize = 16;

pub(super) enum Judgement {
    Right,
    Unsupported,
    /// The adapter is no longer asked, for this reason.
    Abandoned(String),
    Wrong(Complaint),
}

#[derive(Clone, Debug)]
pub(super) struct Complaint {
    /// The same for every input that shows this fault, once the input has shrunk.
    pub cause: String,
    /// What happened with this input.
    pub detail: String,
    /// The standards allow the behaviour.
    pub is_advice: bool,
}

enum Answer {
    Octets(Vec<u8>),
    Tree(Value),
}

pub(super) fn judge(adapter: &dyn Adapter, schema: &Schema, probe: &Probe) -> Judgement {
    let request = &probe.request;
    let complaint = match (ask(adapter, schema, request), &probe.expected) {
        (Err(Reason::Unsupported), _) => return Judgement::Unsupported,
        (Err(Reason::Abandoned(reason)), _) => return Judgement::Abandoned(reason),
        (Err(Reason::Broke(breakdown, detail)), _) => Some(broke(breakdown, detail)),
        (Err(Reason::Refused(_)), Expected::Refusal { .. }) => None,
        (Err(Reason::Refused(words)), Expected::Value { tree, .. }) => {
            Some(refused(schema, request, tree, &words))
        }
        (Ok(answer), Expected::Refusal { kind, path }) => {
            Some(accepted(schema, request, kind, path, &answer))
        }
        (Ok(answer), Expected::Value { tree, .. }) => compare(schema, request, tree, &answer),
    };
    complaint.map_or(Judgement::Right, Judgement::Wrong)
}

fn ask(adapter: &dyn Adapter, schema: &Schema, request: &Request) -> Result<Answer, Reason> {
    let call = || match request {
        Request::Recode(octets) => adapter.recode(schema, octets).map(Answer::Octets),
        Request::Decode(octets) => adapter.decode(schema, octets).map(Answer::Tree),
        Request::Encode(tree) => adapter.encode(schema, tree).map(Answer::Octets),
    };
    let answer = panic::catch_unwind(AssertUnwindSafe(call)).map_err(|payload| {
        let owned = payload.downcast_ref::<String>().map(String::as_str);
        let words = owned.or(payload.downcast_ref::<&str>().copied());
        Reason::Broke(
            Breakdown::Died,
            format!("panicked: {}", excerpt(words.unwrap_or_default())),
        )
    })?;
    answer.map_err(|Declined(reason)| reason)
}

fn broke(breakdown: Breakdown, detail: String) -> Complaint {
    let cause = match breakdown {
        Breakdown::Hung => HANGS,
        Breakdown::Died => "the adapter dies",
        Breakdown::Nonsense => "the adapter writes nonsense",
    };
    Complaint {
        cause: cause.into(),
        detail,
        is_advice: false,
    }
}

/// ` with this and that`, or nothing.
fn with(features: &[Feature]) -> String {
    let names: Vec<_> = features.iter().map(|feature| feature.name).collect();
    if names.is_empty() {
        String::new()
    } else {
        format!(" with {}", names.join(" and "))
    }
}

fn cited(clause: Option<&String>) -> String {
    clause.map_or(String::new(), |clause| format!(" ({clause})"))
}

fn refused(schema: &Schema, request: &Request, tree: &Value, words: &str) -> Complaint {
    let features = fairness::features(schema, request, tree);
    // Only the adapter's words tell one refusal of a plain input from another.
    let reason = match gist(words) {
        gist if features.is_empty() && !gist.is_empty() => format!(": {gist}"),
        _ => String::new(),
    };
    let clause = cited(features.iter().find_map(|one| one.clause.as_ref()));
    Complaint {
        cause: format!("valid input{} is refused{reason}", with(&features)),
        detail: format!("the adapter says: {words}{clause}"),
        is_advice: features.iter().any(|feature| feature.duty != Duty::Take),
    }
}

/// The start of a message, without the numbers and octets that differ from input to input.
fn gist(message: &str) -> String {
    let is_data = |word: &str| {
        word.contains(|c: char| c.is_ascii_digit() || c == '\\')
            || word
                .chars()
                .all(|c| c.is_ascii_hexdigit() || !c.is_alphabetic())
    };
    let words = message.split_whitespace().filter(|word| !is_data(word));
    Vec::from_iter(words.take(GIST_WORDS)).join(" ")
}

fn accepted(
    schema: &Schema,
    request: &Request,
    kind: &str,
    path: &str,
    answer: &Answer,
) -> Complaint {
    let allowance = fairness::allowance(schema, request);
    let reason = allowance
        .as_ref()
        .map_or(String::new(), |one| format!(" ({})", one.reason));
    let at = if path.is_empty() { "" } else { " at " };
    let clause = cited(allowance.as_ref().and_then(|one| one.clause.as_ref()));
    Complaint {
        cause: format!("invalid input is accepted: {kind}{reason}"),
        detail: format!("expected {kind}{at}{path}; {}{clause}", answer.shown()),
        is_advice: allowance.is_some(),
    }
}

/// How an answer departs from the expected value.
struct Flaw {
    what: String,
    path: String,
    detail: String,
    is_allowed: bool,
}

fn flaw(schema: &Schema, request: &Request, expected: &Value, answer: &Answer) -> Result<(), Flaw> {
    let invalid = |error: Error| Flaw {
        what: format!("the answer is invalid: {}", error.kind()),
        path: error.path().into(),
        detail: error.to_string(),
        is_allowed: false,
    };
    // A tree is read by encoding it, which also holds each helper in it against the raw field.
    let octets = match answer {
        Answer::Octets(octets) => octets,
        Answer::Tree(tree) => &schema.encode(tree).map_err(invalid)?,
    };
    let reading = Reading::of(schema, octets).map_err(invalid)?;
    let mut written = departures(octets, &reading.plain).into_iter();
    if request.octets() != Some(octets)
        && let Some(breach) = written.find(|one| one.is_forbidden())
    {
        return Err(Flaw {
            what: format!("the answer is invalid: {}", breach.name()),
            path: String::new(),
            detail: "X.690 §8.1.2 and §8.3.2 allow no padding".into(),
            is_allowed: false,
        });
    }
    let all = differences(schema.root(), expected, &reading.tree).into_iter();
    let Some(found) = all.min_by_key(|one| (one.allowance.is_some(), one.change)) else {
        return Ok(());
    };
    let what = match found.change {
        Change::Altered => "a value changes",
        Change::Lost => "a value is lost",
        Change::Added => "a value appears",
        Change::UnknownDropped => DROPS_UNKNOWN,
    };
    Err(Flaw {
        what: what.into(),
        detail: format!("{}: {}", found.path, found.detail),
        path: found.path,
        is_allowed: found.allowance.is_some(),
    })
}

fn compare(
    schema: &Schema,
    request: &Request,
    expected: &Value,
    answer: &Answer,
) -> Option<Complaint> {
    let Flaw {
        what,
        path,
        detail,
        is_allowed,
    } = flaw(schema, request, expected, answer).err()?;
    let features = fairness::features(schema, request, expected);
    let circumstance = match (&features[..], request) {
        _ if what == DROPS_UNKNOWN => String::new(),
        ([], _) | (_, Request::Encode(_)) => of_member(&path),
        _ => with(&features),
    };
    Some(Complaint {
        cause: format!("{what}{circumstance}"),
        detail: format!("{}; {}", excerpt(&detail), answer.shown()),
        is_advice: is_allowed
            || what == DROPS_UNKNOWN
            || features.iter().any(|one| one.duty == Duty::Nothing),
    })
}

/// Names the last member of a path, which is the same wherever its type is used.
fn of_member(path: &str) -> String {
    match path
        .rsplit('.')
        .next()
        .and_then(|last| last.split('[').next())
    {
        None | Some("") => String::new(),
        Some(name) => format!(" at {}", excerpt(name)),
    }
}

impl Answer {
    fn shown(&self) -> String {
        let text = match self {
            Self::Octets(octets) => hex::encode(octets),
            Self::Tree(tree) => tree.to_string(),
        };
        format!("the adapter gives {}", excerpt(&text))
    }
}
