//! Raw octets, as any operation of any variant.

use crate::subject::Parameter;
use crate::{laws, selector};

/// Two octets pick the schema, and the rest are the message.
pub fn check(input: &[u8]) -> bool {
    selector::split(input)
        .is_some_and(|(schema, octets)| laws::of_octets(&Parameter::new(schema), octets))
}
