//! JSON text, as any operation of any variant.

use crate::subject::Parameter;
use crate::{Target, laws, mutate, selector};

/// Two octets pick the schema, and the rest are the text.
pub const TARGET: Target = Target {
    mutate: mutate::tree,
    longest: super::LONG_TEXT,
    ..Target::new("json", check)
};

fn check(input: &[u8]) -> bool {
    selector::split(input).is_some_and(|(schema, text)| {
        laws::of_text(&Parameter::new(schema), &String::from_utf8_lossy(text))
    })
}
