//! Raw octets, as any operation of any variant.

use crate::subject::Parameter;
use crate::{Target, laws, mutate, selector};

/// Two octets pick the schema, and the rest are the message.
pub const TARGET: Target = Target {
    mutate: mutate::parameter,
    longest: super::PAST_THE_LIMIT,
    shares: &["decode"],
    ..Target::new("octets", check)
};

fn check(input: &[u8]) -> bool {
    selector::split(input)
        .is_some_and(|(schema, octets)| laws::of_octets(&Parameter::new(schema), octets))
}
