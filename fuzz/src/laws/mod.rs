//! What must hold of a codec, whatever it is given. A broken law panics.

use serde_json::Value;
use sigcodec::{Error, ErrorKind, Options, View, hex};
use sigcodec_conformance::Case;

use crate::subject::{Input, Parts, Reading, Subject};

const STRICT: Options = Options::new();
const LENIENT: Options = Options::new().lenient(true);
const WIDEST: Options = STRICT.max_depth(usize::MAX).max_message(usize::MAX);
/// A message of this size takes too long to read and show in every way.
const HUGE: usize = 2048;

/// Panics with the law, the subject and the evidence unless the condition holds.
macro_rules! law {
    ($holds:expr, $law:expr, $subject:expr, $($evidence:tt)+) => {
        assert!($holds, "{} ({:?})\n{}", $law, $subject, format_args!($($evidence)+))
    };
}

pub(crate) mod access;
pub(crate) mod reference;
mod text;

pub use text::of_text;

/// Checks any octets, and tells whether they decode, leniently at least.
pub fn of_octets(subject: &dyn Subject, octets: &[u8]) -> bool {
    let (strict, lenient) = read_both_ways(subject, Input::Octets(octets));
    // Leniency has nothing to do in a valid message, so each of the two explains half of those.
    for (turn, (options, outcome)) in [(STRICT, &strict), (LENIENT, &lenient)]
        .into_iter()
        .enumerate()
    {
        if strict.is_err() || octets.len() % 2 == turn {
            explains(subject, octets, options, outcome);
        }
    }
    // The oracle has no limits, so past one it judges the reading under the widest. What passes those
    // too has over 256 levels or a tag of over 30 bits, which the reference decoder must confirm.
    let limit = |read: &Result<Reading, Error>| read.as_ref().err().and_then(Error::limit);
    let wider = limit(&strict).map(|_| subject.read(Input::Octets(octets), WIDEST, Parts::Tree));
    let judged = wider.as_ref().unwrap_or(&strict);
    if limit(judged).is_none() {
        agrees_with_the_oracle(subject, octets, judged.as_ref().ok());
    }
    subject.judge_by_reference(octets, strict.as_ref().ok());
    if octets.len() < HUGE {
        subject.judge_access(octets);
    }
    let Some((reading, options)) = strictest(subject, strict, lenient) else {
        return false;
    };
    let views = [View::Full, View::Raw, View::Edit];
    let ways = views.map(|view| [(view, true), (view, false)]);
    let ways = match octets.len() {
        ..HUGE => ways.as_flattened(),
        size => &ways.as_flattened()[size % 6..][..1],
    };
    // Most messages look alike in several of the ways, and each text is checked once.
    let mut checked = [Vec::new(), Vec::new()];
    if ways.contains(&(View::Full, true)) {
        survives_json(subject, &reading, options, true);
        checked[0].push(reading.text.clone());
    }
    for &(view, defaults) in ways.iter().filter(|&&way| way != (View::Full, true)) {
        let options = options.view(view).defaults(defaults);
        let shown = accepted(
            subject,
            Input::Octets(octets),
            options,
            Parts::Shown(&checked[0]),
        );
        law!(
            shown.octets == reading.octets,
            "a view changes no octet",
            subject,
            "{options:?}: {}",
            shown.text
        );
        if !checked[usize::from(!defaults)].contains(&shown.text) {
            survives_json(subject, &shown, options, defaults);
            checked[usize::from(!defaults)].push(shown.text);
        }
    }
    survives_ber(subject, &reading, options);
    true
}

/// The strict reading and the lenient one. Only the stricter of two readings has its tree.
fn read_both_ways(
    subject: &dyn Subject,
    input: Input<'_>,
) -> (Result<Reading, Error>, Result<Reading, Error>) {
    let strict = subject.read(input, STRICT, Parts::All);
    let parts = if strict.is_ok() {
        Parts::Findings
    } else {
        Parts::All
    };
    (strict, subject.read(input, LENIENT, parts))
}

fn agrees_with_the_oracle(subject: &dyn Subject, octets: &[u8], strict: Option<&Reading>) {
    let verdict = subject.judge_decoding(octets, strict.map(|read| &read.tree));
    law!(
        verdict.is_ok(),
        "decoding agrees with the oracle",
        subject,
        "{}: {verdict:?}\n{strict:?}",
        hex::encode(octets)
    );
}

/// Checks a generated case against the octets and tree that were worked out without the codec.
pub fn of_case(subject: &dyn Subject, case: &Case) {
    let written = accepted(subject, Input::Value(case.tree()), STRICT, Parts::Octets).octets;
    law!(
        written == case.octets(),
        "a tree encodes to its octets",
        subject,
        "{case:?}, not {}",
        hex::encode(&written)
    );
    let read = accepted(
        subject,
        Input::Octets(case.octets()),
        STRICT.view(View::Raw),
        Parts::Tree,
    )
    .tree;
    law!(
        read == *case.decoded(),
        "octets decode to their tree",
        subject,
        "{case:?}\n{}, not\n{read}",
        case.decoded()
    );
    of_text(
        subject,
        &serde_json::to_string(case.tree()).expect("a value can be written"),
    );
}

fn accepted(
    subject: &dyn Subject,
    input: Input<'_>,
    options: Options,
    parts: Parts<'_>,
) -> Reading {
    subject.read(input, options, parts).unwrap_or_else(|error| {
        let input = match input {
            Input::Octets(octets) => hex::encode(octets),
            Input::Text(text) => text.into(),
            Input::Value(tree) => tree.to_string(),
        };
        panic!("valid input is accepted ({subject:?})\n{input}: {error}\n{options:?}")
    })
}

/// The reading under the strictest options that give one. Leniency may only add readings, each
/// with a warning.
fn strictest(
    subject: &dyn Subject,
    strict: Result<Reading, Error>,
    lenient: Result<Reading, Error>,
) -> Option<(Reading, Options)> {
    let warnings = lenient.iter().flat_map(|reading| &reading.warnings);
    for fault in [&strict, &lenient]
        .into_iter()
        .filter_map(|each| each.as_ref().err())
        .chain(warnings)
    {
        let is_fit = !fault.message().is_empty() && is_printable(&fault.to_string());
        law!(
            is_fit,
            "a fault is one printable line",
            subject,
            "{fault:?}"
        );
    }
    match (strict, lenient) {
        (Ok(strict), lenient) => {
            law!(
                lenient
                    .as_ref()
                    .is_ok_and(|lenient| lenient.shows_as(&strict)),
                "leniency changes nothing that is valid",
                subject,
                "{strict:?}\n{lenient:?}"
            );
            Some((strict, STRICT))
        }
        (Err(error), Ok(lenient)) => {
            law!(
                (1..=101).contains(&lenient.warnings.len()),
                "leniency warns, at most 100 times and once of that",
                subject,
                "{error}\n{}",
                lenient.text
            );
            Some((lenient, LENIENT))
        }
        (Err(_), Err(_)) => None,
    }
}

/// Encoding and decoding again gives the same tree and octets. Encoding mends some of what leniency
/// lets pass, so only a valid message must keep its findings.
fn survives_ber(subject: &dyn Subject, reading: &Reading, options: Options) {
    let again = accepted(
        subject,
        Input::Octets(&reading.octets),
        options,
        Parts::Findings,
    );
    law!(
        again.text == reading.text && again.octets == reading.octets,
        "a tree survives encoding",
        subject,
        "{}\n{}\n{}",
        reading.text,
        hex::encode(&reading.octets),
        again.text
    );
    law!(
        again.report == reading.report || !reading.warnings.is_empty(),
        "findings survive encoding",
        subject,
        "{}\n{:?}\n{:?}",
        reading.text,
        reading.report,
        again.report
    );
    for finding in reading.report.findings() {
        law!(
            is_printable(finding.message()),
            "a finding is printable",
            subject,
            "{finding:?}"
        );
    }
}

/// What is shown encodes to a message that shows the same, and with no defaults filled in, to the
/// very same octets.
fn survives_json(subject: &dyn Subject, shown: &Reading, options: Options, defaults: bool) {
    // A text that has been checked comes without its tree. Writing a tree is cheaper than parsing.
    let is_the_value = shown.tree.is_null()
        || serde_json::to_vec(&shown.tree).is_ok_and(|text| text == shown.text.as_bytes())
        || serde_json::from_str::<Value>(&shown.text).is_ok_and(|parsed| parsed == shown.tree);
    law!(
        is_the_value && is_printable(&shown.text),
        "the text is the value, and is printable",
        subject,
        "{}\n{}",
        shown.text,
        shown.tree
    );
    let octets = accepted(subject, Input::Text(&shown.text), options, Parts::Octets).octets;
    if octets == shown.octets {
        return;
    }
    let again = accepted(subject, Input::Octets(&octets), options, Parts::Findings);
    law!(
        defaults && again.text == shown.text,
        "a tree survives JSON",
        subject,
        "{options:?}\n{} = {}\n{} = {}",
        shown.text,
        hex::encode(&shown.octets),
        again.text,
        hex::encode(&octets)
    );
}

/// The explanation has the verdict of decoding, and rows that follow each other with no gap.
fn explains(
    subject: &dyn Subject,
    octets: &[u8],
    options: Options,
    outcome: &Result<Reading, Error>,
) {
    let explanation = subject.explain(octets, options);
    let evidence = || format!("{}\n{options:?}\n{explanation:?}", hex::encode(octets));
    law!(
        explanation.error() == outcome.as_ref().err(),
        "explain has the verdict",
        subject,
        "{}",
        evidence()
    );
    let mut reached = 0;
    for row in explanation.rows() {
        for range in [row.header(), row.contents()]
            .into_iter()
            .filter(|r| !r.is_empty())
        {
            law!(
                range.start == reached,
                "rows leave no gap",
                subject,
                "{}",
                evidence()
            );
            reached = range.end;
        }
        law!(
            is_printable(row.meaning()),
            "a row is printable",
            subject,
            "{row:?}"
        );
    }
    law!(
        reached == octets.len() || outcome.is_err() && reached < octets.len(),
        "rows cover the message",
        subject,
        "{}",
        evidence()
    );
    for fault in explanation.warnings().iter().chain(explanation.error()) {
        // The limits on a message's size and on its warnings belong to no one place.
        let is_inside = match fault.offset() {
            Some(offset) => offset <= octets.len(),
            None => fault.kind() == ErrorKind::Limit,
        };
        law!(
            is_inside,
            "a fault has an offset in the message",
            subject,
            "{}",
            evidence()
        );
    }
}

/// Whether `text` can go to a terminal as it is.
pub fn is_printable(text: &str) -> bool {
    // Each control character starts with one of these bytes. The test has no branch, for speed.
    let is_suspect = |byte: u8| (byte < 0x20) | (byte == 0x7f) | (byte == 0xc2);
    !text.bytes().fold(false, |any, byte| any | is_suspect(byte))
        || !text.contains(char::is_control)
}
