//! Members of later releases and of vendors.

use super::*;

fn has(text: &'static str) -> impl Fn(&Schema, &[u8]) -> bool {
    move |schema, octets| {
        schema
            .decode(octets)
            .is_ok_and(|tree| tree.to_json().contains(text))
    }
}

#[test]
fn a_later_release_is_refused() {
    fails(
        run(LOCATION, refusing(has("_unknown"))),
        "with an unknown extension is refused",
    );
}

#[test]
fn a_later_release_is_dropped() {
    let adapter = editing(View::Raw, "_unknown", |value| *value = Value::Null);
    advises(run(LOCATION, adapter), "unknown elements are dropped");
}

#[test]
fn private_tags_are_refused() {
    let adapter = refusing(has(r#""hex":"c1"#));
    advises(
        replay(EVENT, adapter),
        "an unknown element that is no extension",
    );
}

#[test]
fn private_extensions_are_dropped() {
    let adapter = editing(View::Raw, "privateExtensionList", |value| {
        *value = Value::Null
    });
    // TS 29.002 §17.7.11 has a receiver discard those that it does not support.
    advises(
        run("map3 purgeMS", adapter),
        "a value is lost at privateExtensionList",
    );
}
