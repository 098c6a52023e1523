//! Codecs whose buffers have grown, as they have in a running program.
//!
//! The fast path takes only what fits the room that a codec has. With a new codec a fault in it would
//! not show, or would depend on the inputs before.

use sigcodec::{Catalogue, Codec, Options, tcap};

/// More values than most inputs have.
pub const VALUES: usize = 500;

/// Room for the values of a message of this length, or for [`VALUES`].
pub fn room_for(octets: &[u8]) -> usize {
    VALUES.min(octets.len() / 2 + 16)
}

pub fn codec(options: Options, values: usize) -> Codec {
    let schema = Catalogue::builtin().argument("ResetTimer", Some("camel2"));
    let mut codec = Codec::new(options);
    let decoded = codec
        .decode(schema.expect("it is built in"), &reset_timer(values))
        .map(drop);
    decoded.expect("the message is valid");
    codec
}

/// It has read a Continue with every optional part, and nothing of that may stay.
pub fn tcap_codec(options: Options, values: usize) -> tcap::Codec<'static> {
    const HEAD: &str = "6580480401020304490105\
        6b2a2828060700118605010101a01d611b80020780a109060704000001003201a203020100a305a103020100\
        6c80a180020101800100020121";
    let head = sigcodec::hex::decode(HEAD).expect("it is hex");
    let mut codec = tcap::Codec::new(Catalogue::builtin(), options);
    let message = [head, reset_timer(values), vec![0; 6]].concat();
    codec.decode(&message, None).expect("the message is valid");
    codec
}

/// A timer and many unknown elements.
fn reset_timer(values: usize) -> Vec<u8> {
    [
        &[0x30, 0x80, 0x81, 0x01, 0x00][..],
        &[0x9e, 0x00].repeat(values),
        &[0, 0],
    ]
    .concat()
}
