//! Text for people: what a message or another program wrote must not drive a terminal.

use std::borrow::Cow;
use std::fmt::Write;

pub use crate::error::suggestion;

/// Whether a character drives a terminal, breaks a line, reorders what is shown, or is one that XML
/// cannot hold.
pub(crate) fn is_unprintable(character: char) -> bool {
    matches!(
        character,
        '\0'..='\u{1f}'
            | '\u{7f}'..='\u{9f}'
            | '\u{2028}'..='\u{202e}'
            | '\u{2066}'..='\u{2069}'
            | '\u{fffe}'..='\u{ffff}'
    )
}

/// `text` with each control code and reordering mark as `\uXXXX`. Compact JSON keeps its meaning.
pub fn printable(text: &str) -> Cow<'_, str> {
    // There is no early exit, so that the compiler can test many octets at a time.
    let is_plain = text
        .bytes()
        .fold(true, |plain, octet| plain & matches!(octet, b' '..=b'~'));
    if is_plain {
        return Cow::Borrowed(text);
    }
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        if is_unprintable(character) {
            let _ = write!(shown, "\\u{:04x}", u32::from(character));
        } else {
            shown.push(character);
        }
    }
    Cow::Owned(shown)
}

/// `1 case`, `2 cases`.
pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    #[test]
    fn control_codes_are_spelt_out_and_letters_are_kept() {
        assert_eq!(
            super::printable("é\x1b[2J\x7f\u{9b}\u{202e}\n"),
            "é\\u001b[2J\\u007f\\u009b\\u202e\\u000a"
        );
    }
}
