//! Whole TCAP messages, as octets, as JSON and from the conformance generator.

use std::sync::LazyLock;

use arbitrary::Unstructured;
use sigcodec::Catalogue;
use sigcodec_conformance::Generator;

use crate::subject::Tcap;
use crate::{Target, laws, mutate, selector};

static GENERATOR: LazyLock<Generator<'static>> =
    LazyLock::new(|| Generator::tcap(Catalogue::builtin(), None));

/// One octet picks the variant, or none. The rest are a message, which is JSON if it starts with
/// a brace, or after a zero octet the generator's decisions.
pub const TARGET: Target = Target {
    mutate: mutate::tcap,
    longest: super::PAST_THE_LIMIT,
    shares: &["decode"],
    ..Target::new("tcap", check)
};

fn check(input: &[u8]) -> bool {
    let Some((&variant, message)) = input.split_first() else {
        return false;
    };
    let subject = Tcap(selector::variant(variant));
    match message {
        [b'{', ..] => laws::of_text(&subject, &String::from_utf8_lossy(message)),
        [0, decisions @ ..] => {
            laws::of_case(
                &Tcap(None),
                &GENERATOR.arbitrary(&mut Unstructured::new(decisions)),
            );
            true
        }
        _ => laws::of_octets(&subject, message),
    }
}
