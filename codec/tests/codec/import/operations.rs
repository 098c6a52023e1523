//! Operations, errors and contexts, as objects and as the older macros.

use sigcodec::diff::Diff;
use sigcodec::{Family, Side};

use super::*;

const OBJECTS: &str = include_str!("objects.asn");
const MACROS: &str = include_str!("macros.asn");

#[test]
fn objects_give_codes_data_classes_errors_and_invokers() {
    let (variant, notes) = loaded(importer(OBJECTS));
    assert_eq!(notes, "");
    let [top_up, warn, confirm] = [120, 121, 122].map(|code| variant.operation(code).unwrap());
    assert_eq!(
        [top_up, warn, confirm].map(|one| one.class()),
        [1, 4, 3].map(Some)
    );
    assert_eq!(
        [top_up.argument(), top_up.result()].map(|part| part.unwrap().is_optional()),
        [false, true]
    );
    assert_eq!(
        (
            top_up.may_return(7),
            top_up.may_link(121),
            top_up.may_link(122)
        ),
        (Some(true), Some(true), Some(false))
    );
    converts(
        variant.error(7).unwrap().argument().unwrap(),
        r#"{"value":1}"#,
        "0a0101",
    );
    let context = variant.context("1.2.999.5.1").unwrap();
    let invoked = |side| [120, 121, 122].map(|code| context.may_invoke(side, code).unwrap());
    assert_eq!(
        (invoked(Side::Initiator), invoked(Side::Responder)),
        ([true, false, false], [false, true, true])
    );
}

#[test]
fn macros_say_the_same_as_objects() {
    let ((objects, _), (macros, notes)) = (loaded(importer(OBJECTS)), loaded(importer(MACROS)));
    assert_eq!(
        (
            Diff::new(objects, macros).to_string().as_str(),
            notes.as_str()
        ),
        ("no differences", "")
    );
}

#[test]
fn a_bare_identifier_is_a_context_by_its_name_and_a_known_one_gives_the_family() {
    let definitions = "T ::= NULL map-ac OBJECT IDENTIFIER ::= { 0 4 0 0 1 0 } other OBJECT IDENTIFIER ::= { 1 2 }
        ussdContext-v2 OBJECT IDENTIFIER ::= { map-ac ussd (19) 2 }";
    let (variant, _) = loaded(importer(&with_operation("", definitions)));
    assert_eq!(
        Vec::from_iter(variant.contexts()),
        [("ussdContext-v2", "0.4.0.0.1.0.19.2")]
    );
    assert_eq!(variant.family(), Some(Family::Map));
    // In MAP an operation that states no result has none.
    assert_eq!(variant.operation(1).unwrap().class(), Some(4));
}

#[test]
fn an_operation_that_the_variant_cannot_hold_has_a_note() {
    let definitions = "a OPERATION ::= { CODE local:1 }\nb OPERATION ::= { CODE local:1 }
c OPERATION ::= { CODE global:{ 1 2 } }\nD ::= OPERATION RESULT\ne {X} OPERATION ::= { ARGUMENT X CODE local:2 }";
    let (variant, notes) = loaded(importer(&module("", definitions)));
    assert_eq!(variant.operations().len(), 1);
    let expected = "m.asn:3:1: `b` is left out: its code 1 is that of `a` in m.asn
m.asn:4:1: `c` is left out: its code is global, and a schema has local codes only
m.asn:5:1: `D` is left out: nothing gives it a code
m.asn:6:1: `e` is left out: nothing gives its parameters\n";
    assert_eq!(notes, expected);
}

#[test]
fn the_operations_of_x880_itself_are_no_part_of_a_variant() {
    let own = with_operation("", "T ::= NULL");
    let ros = "Remote-Operations-Useful-Definitions DEFINITIONS ::= BEGIN \
        idle OPERATION ::= { CODE local:-1 } END";
    let (variant, _) = loaded(importer(&own).text("ros.asn", ros));
    assert_eq!(variant.operations().len(), 1);
}
