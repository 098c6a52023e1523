//! The oracle's verdict on a codec's answer to any input at all.
//!
//! This module serves the fuzz targets. It is not a stable interface.

use serde_json::Value;
use sigcodec::{Schema, hex};

pub use crate::mutator::dictionary::{members, range_ends};
use crate::oracle::{Refusal, agrees};
pub use crate::property::fuzzed::Fuzzed;
use crate::property::oracle_of;
pub use crate::reference::{Reference, with_shortest_lengths};

/// Judges the full tree that a strict codec read from `octets`, or with `None` its refusal.
pub fn on_decoding(schema: &Schema, octets: &[u8], tree: Option<&Value>) -> Result<(), String> {
    let expected = oracle_of(schema).map(|oracle| oracle.read(octets));
    judge(expected, tree, agrees)
}

/// Judges the octets that a strict codec wrote for `tree`.
///
/// A refusal is not judged: the oracle passes over helpers that its table lacks.
pub fn on_encoding(schema: &Schema, tree: &Value, octets: &[u8]) -> Result<(), String> {
    let expected = oracle_of(schema).map(|oracle| oracle.write(tree));
    judge(expected, Some(octets), |expected, found| {
        let complaint = || format!("the oracle writes {}", hex::encode(expected));
        (expected == found).then_some(()).ok_or_else(complaint)
    })
}

/// Judges how sigcodec reads `octets` as a TCAP message, its parameters aside.
pub fn on_tcap(octets: &[u8]) -> Result<(), String> {
    crate::tcap::agreement(octets)
}

fn judge<E, F>(
    expected: Option<Result<E, Refusal>>,
    found: Option<F>,
    compare: impl FnOnce(&E, F) -> Result<(), String>,
) -> Result<(), String> {
    match (expected, found) {
        (Some(Ok(expected)), Some(found)) => compare(&expected, found),
        (Some(Ok(_)), None) => Err("the oracle accepts what the codec refuses".into()),
        (Some(Err(Refusal::Invalid(reason))), Some(_)) => Err(format!(
            "the codec accepts what the oracle refuses: {reason}"
        )),
        _ => Ok(()),
    }
}
