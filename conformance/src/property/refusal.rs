//! A tree or message that is broken in one way is refused with the right kind and path.

use serde_json::Value;
use sigcodec::{Error, Schema};

use super::expect::{self, Checked};
use crate::fault::InvalidCase;
use crate::runner::Verdict;

pub(super) fn test(schema: &Schema, case: &InvalidCase) -> Verdict {
    expect::judge(
        || case.tree().cloned(),
        case.octets(),
        || {
            check(
                case,
                |tree| schema.encode(tree).err(),
                |octets| schema.decode(octets).err(),
            )
        },
    )
}

/// `encode` and `decode` give a codec's refusal.
pub(crate) fn check(
    case: &InvalidCase,
    encode: impl FnOnce(&Value) -> Option<Error>,
    decode: impl FnOnce(&[u8]) -> Option<Error>,
) -> Checked {
    if let Some(tree) = case.tree() {
        refused(case, "a tree", encode(tree), None)?;
    }
    case.octets().map_or(Ok(()), |octets| {
        refused(case, "a message", decode(octets), Some(octets.len()))
    })
}

/// The error for a message of `length` octets must also have an offset within it.
fn refused(
    case: &InvalidCase,
    input: &str,
    error: Option<Error>,
    length: Option<usize>,
) -> Checked {
    let is_placed = |error: &Error| match (error.offset(), length) {
        (Some(offset), Some(length)) => offset <= length,
        (offset, length) => offset == length,
    };
    let (kind, path) = (case.kind(), case.path());
    let (outcome, found) = match error {
        Some(error) if (error.kind(), error.path()) == (kind, path) && is_placed(&error) => {
            return Ok(());
        }
        Some(error) => ("gets the wrong error", error.to_string()),
        None => ("is accepted", "no error".to_owned()),
    };
    Err(expect::failure(
        &format!("{input} with {} {outcome}", case.fault.description()),
        format!("expected {kind} at `{path}`, found {found}"),
    ))
}
