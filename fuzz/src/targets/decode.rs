//! Decoding and showing, and nothing else: many times as fast as the targets that check the laws.
//!
//! By itself it finds panics, hangs and a fast path that disagrees with the general decoder. What it
//! adds to its corpus meets the laws when `octets` and `tcap` read that.

use std::cell::RefCell;

use sigcodec::{Codec, Options, Subject, tcap};

use crate::{Target, mutate, selector, warm};

/// A selector picks a schema or TCAP, and the rest are the message.
pub const TARGET: Target = Target {
    mutate: mutate::message,
    longest: super::PAST_THE_LIMIT,
    shares: &["octets", "tcap"],
    is_lean: true,
    ..Target::new("decode", check)
};

/// Lenient decoding goes wherever strict decoding does, and further.
const OPTIONS: Options = Options::new().lenient(true);

thread_local! {
    static BUFFERS: RefCell<(Codec, tcap::Codec<'static>, Vec<u8>)> = RefCell::new((
        warm::codec(OPTIONS, warm::VALUES),
        warm::tcap_codec(OPTIONS, warm::VALUES),
        Vec::new(),
    ));
}

fn check(input: &[u8]) -> bool {
    let Some((subject, octets)) = selector::split_subject(input) else {
        return false;
    };
    BUFFERS.with_borrow_mut(|(codec, messages, text)| {
        text.clear();
        let shown = match subject {
            Subject::Operation(schema) => {
                (codec.decode(schema, octets)).map(|tree| tree.write_json(text))
            }
            Subject::Tcap(variant) => {
                (messages.decode(octets, variant)).map(|message| message.write_json(text))
            }
        };
        shown.is_ok()
    })
}
