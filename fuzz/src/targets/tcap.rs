//! Whole TCAP messages, as octets and as JSON.

use crate::subject::Tcap;
use crate::{laws, selector};

/// One octet picks the variant, or none. The rest are a message, which is JSON if it starts with
/// a brace.
pub fn check(input: &[u8]) -> bool {
    let Some((&variant, message)) = input.split_first() else {
        return false;
    };
    let subject = Tcap(selector::variant(variant));
    match message {
        [b'{', ..] => laws::of_text(&subject, &String::from_utf8_lossy(message)),
        _ => laws::of_octets(&subject, message),
    }
}
