//! Messages among the other fields of a line, as `tshark -T fields`, a CSV file or a log has them.

use super::hex_line::read_nibbles;
use super::notation::octets_of;

/// Longer fields are not frame numbers, times or addresses.
const LEAST_PAYLOAD: usize = 12;
/// Each candidate costs a decoding.
const MOST_FIELDS: usize = 1000;

/// Every field of `line` that `is_good` takes. Spaces part the fields only if `by_spaces`.
pub(super) fn find(line: &str, by_spaces: bool, is_good: impl Fn(&[u8]) -> bool) -> Vec<Vec<u8>> {
    let good = |text: &str| hex(text).filter(|octets| octets.len() > 1 && is_good(octets));
    let mut found = Vec::new();
    for field in fields(line) {
        if let Some(octets) = good(field).or_else(|| good(after_label(field)?)) {
            found.push(octets);
        } else if by_spaces && !is_mistyped_hex(field) {
            let words = field.split([' ', '=']).take(MOST_FIELDS);
            found.extend(words.filter_map(good));
        }
    }
    found
}

/// In a row that has no good message, the field that is meant to be one.
pub(super) fn bad_payload(line: &str) -> Option<Vec<u8>> {
    let all = fields(line).filter_map(|field| hex(field).or_else(|| hex(after_label(field)?)));
    all.filter(|octets| octets.len() >= LEAST_PAYLOAD)
        .max_by_key(Vec::len)
}

/// Whether `line` names the fields, or is the row of a frame that lacks the last of them.
pub(super) fn has_no_payload(line: &str) -> bool {
    let is_name = |field: &str| {
        let is_allowed = |c: char| c.is_ascii_alphanumeric() || "._-".contains(c);
        let field = field.trim_matches('"');
        field.starts_with(|c: char| c == '_' || c.is_ascii_lowercase())
            && field.chars().all(is_allowed)
            && hex(field).is_none()
    };
    let is_heading = line.contains('.') && fields(line).all(is_name);
    let is_empty_row =
        line.ends_with('\t') && fields(line).all(|field| hex(field).is_none() || is_count(field));
    is_heading || is_empty_row
}

/// Whether `line` starts with a frame's number and a tab.
pub(super) fn is_row(line: &str) -> bool {
    line.split_once('\t')
        .is_some_and(|(first, _)| is_count(first))
}

fn is_count(field: &str) -> bool {
    !field.starts_with('0') && field.len() <= 8 && field.bytes().all(|c| c.is_ascii_digit())
}

fn fields(line: &str) -> impl Iterator<Item = &str> {
    line.split(['\t', ',', ';', '|']).take(MOST_FIELDS)
}

fn hex(field: &str) -> Option<Vec<u8>> {
    let mut nibbles = Vec::new();
    read_nibbles(field, &mut false, &mut nibbles).ok()?;
    octets_of(&nibbles).filter(|octets| !octets.is_empty())
}

/// What follows the `Data:` or `rx=` of a log.
fn after_label(field: &str) -> Option<&str> {
    let start = field.rfind(": ").max(field.rfind(['=', '>']))?;
    Some(&field[start + 1..])
}

/// An element inside a message with a slip of the finger must not pass for the message.
fn is_mistyped_hex(field: &str) -> bool {
    field.split(' ').any(|word| {
        let digits = word.bytes().filter(u8::is_ascii_hexdigit).count();
        word.bytes().all(|c| c.is_ascii_alphanumeric())
            && digits + 1 == word.len()
            && word.starts_with(|first: char| first.is_ascii_digit())
    })
}
