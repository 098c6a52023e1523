//! The public API of `sigcodec::tcap`. The octets are worked out from Q.773.

mod explain;
mod lenient;
mod limits;
mod lint;
mod variants;

use sigcodec::{Catalogue, Options, Variant, hex, tcap};

/// The contents of the OBJECT IDENTIFIER 0.4.0.0.1.0.50.1.
const CAMEL2: &str = "04000001003201";
const DTID: &str = "490101";
/// An invoke of ReleaseCall with cause 16.
const RELEASE: &str = "a10a02010102011604028090";

fn codec(options: Options) -> tcap::Codec<'static> {
    tcap::Codec::new(Catalogue::builtin(), options)
}

fn variant(name: &str) -> Option<&'static Variant> {
    Some(Catalogue::builtin().variant(name).unwrap())
}

/// The hex of an element with fewer than 128 octets of contents.
fn element(tag: &str, contents: &[&str]) -> String {
    let contents = contents.concat();
    assert!(contents.len() < 256);
    format!("{tag}{:02x}{contents}", contents.len() / 2)
}

/// A dialogue portion that requests `context`. `more` follows the context.
fn request(context: &str, more: &str) -> String {
    let name = element("a1", &[&element("06", &[context])]);
    let value = element("a0", &[&element("60", &[&name, more])]);
    element("6b", &[&element("28", &["060700118605010101", &value])])
}

/// User information that holds a MAP dialogue PDU.
fn map_information(pdu: &str) -> String {
    let value = element("a0", &[pdu]);
    element("be", &[&element("28", &["060704000001010101", &value])])
}

fn begin(dialogue: &str, components: &[&str]) -> Vec<u8> {
    let portion = element("6c", components);
    hex::decode(&element("62", &["480101", dialogue, &portion])).unwrap()
}
