//! Extension objects and macros, and macros that have no code.

use serde_json::json;

use super::{importer, loaded, module, with_operation};
use crate::fixture::octets;

#[test]
fn extension_objects_give_the_types_of_an_open_member() {
    let text = with_operation(
        "IMPLICIT TAGS",
        "T ::= SEQUENCE { criticality BOOLEAN OPTIONAL, type EXTENSION.&id ({Known}),
            value [1] EXTENSION.&ExtensionType ({Known}{@type}) }
        Known EXTENSION ::= { zone | { EXTENSION-SYNTAX BOOLEAN IDENTIFIED BY global : payer }, ... }
        zone EXTENSION ::= { EXTENSION-SYNTAX Zone CRITICALITY ignore IDENTIFIED BY local : 7 }
        again EXTENSION ::= { EXTENSION-SYNTAX NULL IDENTIFIED BY local : 7 }
        payer OBJECT IDENTIFIER ::= { 1 2 3 }
        Zone ::= INTEGER (0..9)",
    );
    let (variant, notes) = loaded(importer(&text));
    assert!(
        notes.contains("`again` is left out: its code 7 is that of `zone`"),
        "{notes}"
    );
    for (message, tree) in [
        ("3008 020107 a103020104", json!({"Zone": 4})),
        ("3009 06022a03 a1030101ff", json!({"value": 1})),
    ] {
        let message = octets(message);
        let decoded = super::argument(variant).decode(&message).unwrap();
        assert_eq!(decoded.get("value_tree"), Some(tree));
    }
}

#[test]
fn a_module_of_extensions_alone_extends_the_variant_that_it_is_like() {
    for definitions in [
        "IMPORTS EXTENSION FROM CAP-classes;
        zone EXTENSION ::= { EXTENSION-SYNTAX Zone IDENTIFIED BY local : 7 }",
        "zone EXTENSION EXTENSION-SYNTAX Zone CRITICALITY ignore ::= 7",
        "ZoneExtension ::= EXTENSION EXTENSION-SYNTAX Zone  zone ZoneExtension ::= 7",
    ] {
        let text = module("", &format!("{definitions}\nZone ::= INTEGER"));
        let (variant, _) = loaded(importer(&text).like("camel2"));
        let schema = variant.named("ResetTimer").unwrap().argument().unwrap();
        let message = octets("300f 810105 a20a 3008 020107 a103020104");
        let zone = schema
            .decode(&message)
            .unwrap()
            .get("extensions[0].value_tree.Zone");
        assert_eq!(zone, Some(json!(4)), "{definitions}");
    }
}

#[test]
fn a_macro_without_a_code_takes_that_of_its_namesake() {
    let text = module(
        "IMPLICIT TAGS",
        "ResetTimer ::= OPERATION ARGUMENT INTEGER ERRORS { TaskRefused }
        TaskRefused ::= ERROR PARAMETER BOOLEAN
        TopUp ::= OPERATION ARGUMENT INTEGER",
    );
    let (variant, notes) = loaded(importer(&text).like("cs1"));
    let [operation] = variant.operations() else {
        panic!("{notes}");
    };
    assert_eq!((operation.name(), operation.code()), ("resetTimer", 33));
    assert_eq!(operation.may_return(12), Some(true));
    assert!(notes.contains("`TopUp` is left out: nothing gives it a code"));
}
