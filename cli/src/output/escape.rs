//! Keeps control codes in input and decoded text away from the terminal.

use std::borrow::Cow;
use std::fmt::Write;

/// C0 and C1 controls drive a terminal; the rest break a line or reorder what is shown.
fn is_unsafe(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// `text` with each control code as `\uXXXX`. Compact JSON keeps its meaning.
pub fn visible(text: &str) -> Cow<'_, str> {
    // No early exit, so that the compiler can test many octets at a time.
    let plain = text
        .bytes()
        .fold(true, |plain, octet| plain & matches!(octet, b' '..=b'~'));
    if plain {
        return Cow::Borrowed(text);
    }
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        if is_unsafe(character) {
            let _ = write!(shown, "\\u{:04x}", u32::from(character));
        } else {
            shown.push(character);
        }
    }
    Cow::Owned(shown)
}

#[cfg(test)]
mod tests {
    use super::visible;

    #[test]
    fn control_codes_are_spelt_out_and_letters_are_kept() {
        assert_eq!(
            visible("é\x1b[2J\x7f\u{9b}\u{202e}\n"),
            "é\\u001b[2J\\u007f\\u009b\\u202e\\u000a"
        );
    }
}
