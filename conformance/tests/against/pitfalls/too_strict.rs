//! Refusals of what real switches send.

use super::*;

#[test]
fn only_one_spelling_is_read() {
    let adapter =
        refusing(|schema, octets| faithful(schema, octets).is_ok_and(|own| own != octets));
    let report = run(EVENT, adapter);
    for spelling in [
        "an indefinite length",
        "a padded length",
        "a constructed string",
    ] {
        fails(
            report.clone(),
            &format!("valid input with {spelling} is refused"),
        );
    }
}

#[test]
fn an_over_long_number_is_refused() {
    let adapter = refusing(|schema, octets| {
        let is_too_long = |tree: sigcodec::Tree| {
            tree.lint()
                .findings()
                .iter()
                .any(|one| one.rule() == "size")
        };
        schema.decode(octets).is_ok_and(is_too_long)
    });
    advises(
        replay(EVENT, adapter),
        "with a value beyond the standard is refused",
    );
}
