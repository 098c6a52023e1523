//! Small schemas, and short ways to convert with them.

use serde_json::Value;
use sigcodec::{Catalogue, Codec, Error, Options, Schema, View, hex};

pub const RAW: Options = Options::new().view(View::Raw);
pub const LENIENT: Options = RAW.lenient(true);

/// The schema of the type `T ::= definition`. Further definitions may follow it.
pub fn of(definition: &str) -> &'static Schema {
    let text = format!("VARIANT t op OPERATION ::= {{ CODE 1 ARGUMENT T }} T ::= {definition}");
    let catalogue = Box::leak(Box::new(Catalogue::new()));
    catalogue.load(&text).unwrap();
    catalogue.argument("op", Some("t")).unwrap()
}

/// A SEQUENCE with the one member `f [0]`.
pub fn member(definition: &str) -> &'static Schema {
    of(&format!("SEQUENCE {{ f [0] {definition} }}"))
}

pub fn builtin(operation: &str, variant: &str) -> &'static Schema {
    Catalogue::builtin()
        .argument(operation, Some(variant))
        .unwrap()
}

/// Hex that may have spaces.
pub fn octets(text: &str) -> Vec<u8> {
    hex::decode(&text.replace(' ', "")).unwrap()
}

/// The hex of an element with a definite, shortest length (X.690 §8.1.3).
pub fn element(identifier: &str, contents: &str) -> String {
    let contents = contents.replace(' ', "");
    match contents.len() / 2 {
        length @ ..0x80 => format!("{identifier}{length:02x}{contents}"),
        length @ ..0x100 => format!("{identifier}81{length:02x}{contents}"),
        length @ ..0x10000 => format!("{identifier}82{length:04x}{contents}"),
        length => format!("{identifier}83{length:06x}{contents}"),
    }
}

pub fn sequence(contents: &str) -> String {
    element("30", contents)
}

pub fn decode(schema: &Schema, options: Options, message: &str) -> Result<Value, Error> {
    Ok(Codec::new(options)
        .decode(schema, &octets(message))?
        .to_value())
}

pub fn encode(schema: &Schema, options: Options, tree: &str) -> Result<String, Error> {
    Ok(hex::encode(
        &Codec::new(options).read_json(schema, tree)?.encode(),
    ))
}

/// `kind path offset`, less the parts that the error lacks.
pub fn place(error: &Error) -> String {
    let offset = error
        .offset()
        .map_or(String::new(), |offset| offset.to_string());
    let parts = [error.kind().name(), error.path(), &offset];
    let parts: Vec<_> = parts.into_iter().filter(|part| !part.is_empty()).collect();
    parts.join(" ")
}

/// Requires a refusal at this [`place`] whose message has `words`.
#[track_caller]
pub fn refused<T: std::fmt::Debug>(outcome: Result<T, Error>, at: &str, words: &str) {
    let error = outcome.expect_err(at);
    assert_eq!(place(&error), at, "{error}");
    assert!(
        error.message().contains(words),
        "`{words}` is not in: {error}"
    );
}
