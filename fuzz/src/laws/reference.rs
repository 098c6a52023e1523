//! The laws that set strict decoding against the reference decoder, and those of the limits.

use sigcodec::{ErrorKind, Options, Schema, View, hex};
use sigcodec_conformance::verdict::{Reference, with_shortest_lengths};

use super::{STRICT, accepted};
use crate::subject::{Input, Parts, Reading, Subject};

/// The default of `Options::max_depth`.
const DEEPEST: usize = 64;
/// The default of `Options::max_message`.
const LONGEST: usize = 1 << 20;

/// The codec takes what the reference takes, with the same values, and within exactly the levels
/// that it counts.
pub(crate) fn of_schema(subject: &dyn Subject, schema: &Schema, octets: &[u8], is_taken: bool) {
    let expected = Reference::read(schema.root(), octets);
    let expected = expected.filter(|read| read.levels <= DEEPEST && octets.len() <= LONGEST);
    law!(
        is_taken == expected.is_some(),
        "the codec takes what the reference decoder takes",
        subject,
        "{}\n{expected:?}",
        hex::encode(octets)
    );
    let Some(expected) = expected else {
        return;
    };
    let options = STRICT.view(View::Raw).defaults(false);
    let found = accepted(
        subject,
        Input::Octets(octets),
        options.max_depth(expected.levels),
        Parts::Tree,
    );
    law!(
        found.tree == expected.tree && found.octets == expected.octets,
        "the codec reads what the reference decoder reads",
        subject,
        "{}\n{expected:?}\n{found:?}",
        hex::encode(octets)
    );
    if let Some(too_few) = expected.levels.checked_sub(1) {
        passes_a_limit(subject, octets, options.max_depth(too_few));
    }
    passes_a_limit(subject, octets, options.max_message(octets.len() - 1));
}

/// TCAP has no schema, and its oracle reads DER only. So a message must be BER, and must mean what
/// it does with the shortest lengths, on which the oracle is asked too.
pub(crate) fn of_tcap(subject: &dyn Subject, octets: &[u8], strict: Option<&Reading>) {
    if octets.len() > LONGEST {
        return passes_a_limit(subject, octets, STRICT);
    }
    let shortest = with_shortest_lengths(octets);
    if shortest.as_deref() != Some(octets) {
        let again = shortest.as_ref().and_then(|shortest| {
            let again = subject
                .read(Input::Octets(shortest), STRICT, Parts::Tree)
                .ok();
            super::agrees_with_the_oracle(subject, shortest, again.as_ref());
            again
        });
        let meaning = |reading: &Reading| with_shortest_lengths(&reading.octets);
        law!(
            strict.map(meaning) == again.as_ref().map(meaning),
            "the spelling of lengths changes nothing",
            subject,
            "{}\n{strict:?}\n{again:?}",
            hex::encode(octets)
        );
    }
    if strict.is_some() {
        passes_a_limit(subject, octets, STRICT.max_message(octets.len() - 1));
    }
}

fn passes_a_limit(subject: &dyn Subject, octets: &[u8], options: Options) {
    let outcome = subject.read(Input::Octets(octets), options, Parts::Octets);
    law!(
        matches!(&outcome, Err(error) if error.kind() == ErrorKind::Limit),
        "a limit holds",
        subject,
        "{}\n{options:?}\n{outcome:?}",
        hex::encode(octets)
    );
}
