//! Extensions whose type a schema states.

use serde_json::{Value, json};
use sigcodec::{Catalogue, Codec, Options, Schema, View};

use crate::fixture::*;

const ACME: &str = "VARIANT acme EXTENDS camel2
    zone EXTENSION ::= { CODE 7 TYPE Zone }
    payer EXTENSION ::= { CODE 1.2.3 TYPE SEQUENCE { number [0] OCTET STRING (SIZE (2)) AS address } }
    Zone ::= INTEGER (0..9)";

fn reset_timer() -> &'static Schema {
    let catalogue = Box::leak(Box::new(Catalogue::new()));
    catalogue.load(ACME).unwrap();
    catalogue.argument("ResetTimer", None).unwrap()
}

/// A ResetTimer with one extension.
fn with(code: &str, value: &str) -> String {
    let field = sequence(&format!("{code} {}", element("a1", value)));
    sequence(&format!("810105 {}", element("a2", &field)))
}

fn shown(view: View, message: &str) -> Value {
    let options = Options::new().view(view).defaults(false);
    decode(reset_timer(), options, message).unwrap()["extensions"][0].take()
}

fn encoded(extension: Value) -> Result<String, sigcodec::Error> {
    let tree = json!({"timervalue": 5, "extensions": [extension]});
    encode(reset_timer(), RAW, &tree.to_string())
}

#[test]
fn a_known_extension_is_a_tree_in_both_directions() {
    let payer = json!({"number_digits": "12", "number_noa": 1, "number_npi": 1});
    for (message, edit) in [
        (
            with("020107", "020104"),
            json!({"type": 7, "value_tree": {"Zone": 4}}),
        ),
        (
            with("06022a03", "3004 80029121"),
            json!({"typeGlobal": "1.2.3", "value_tree": payer}),
        ),
    ] {
        assert_eq!(shown(View::Edit, &message), edit);
        assert_eq!(shown(View::Raw, &message).get("value_tree"), None);
        assert!(shown(View::Full, &message)["value_tree"].is_object());
        for view in [View::Edit, View::Raw, View::Full] {
            assert_eq!(encoded(shown(view, &message)).unwrap(), message);
        }
    }
}

#[test]
fn other_extensions_and_misfits_stay_as_they_are() {
    let other = shown(View::Full, &with("020108", "020104"));
    assert_eq!(
        other,
        json!({"type": 8, "value": "020104", "value_hex": "020104", "value_integer": 4})
    );
    let misfit = with("020107", "02010a");
    assert_eq!(
        shown(View::Edit, &misfit),
        json!({"type": 7, "value_integer": 10})
    );
    let findings = |message: &str| {
        let report = reset_timer().decode(&octets(message)).unwrap().lint();
        Vec::from_iter(
            report
                .findings()
                .iter()
                .map(|one| format!("{} {}", one.rule(), one.path())),
        )
    };
    assert_eq!(findings(&misfit), ["contents extensions[0].value"]);
    assert_eq!(
        findings(&with("06022a03", "3005 8003912143")),
        ["size extensions[0].value_tree.number"]
    );
}

#[test]
fn another_spelling_keeps_its_octets() {
    let message = with("020107", "02020004");
    assert_eq!(
        shown(View::Full, &message)["value_tree"],
        json!({"Zone": 4})
    );
    for view in [View::Edit, View::Full] {
        assert_eq!(encoded(shown(view, &message)).unwrap(), message);
    }
}

#[test]
fn a_tree_must_fit_its_code_and_the_raw_field() {
    for (extension, fault) in [
        (
            json!({"type": 8, "value_tree": {"Zone": 4}}),
            "unknown-name extensions[0].value_tree",
        ),
        (
            json!({"type": 7, "value_tree": {"Zone": 10}}),
            "out-of-range extensions[0].value_tree.Zone",
        ),
        (
            json!({"type": 7, "value": "020105", "value_tree": {"Zone": 4}}),
            "conflict extensions[0].value_tree",
        ),
    ] {
        refused(encoded(extension), fault, "");
    }
}

#[test]
fn explain_goes_into_an_extension() {
    let message = octets(&with("06022a03", "3004 80029121"));
    let explanation = Codec::default().explain(reset_timer(), &message);
    let last = explanation.rows().last().unwrap();
    assert_eq!(last.path(), "extensions[0].value_tree.number");
}

#[test]
fn ericssons_extension_is_built_in() {
    let schema = Catalogue::builtin()
        .type_schema("PrivateExtension", Some("map3"))
        .unwrap();
    let message = sequence("06092a863a0089613a0100 a70f 300d 81010f 8308 0010100000000000");
    let message = octets(&message);
    let imei = "extType_tree.ulArgType[0].privateFeatureUlArgData.adc_digits";
    assert_eq!(
        schema.decode(&message).unwrap().get(imei),
        Some(json!("0001010000000000"))
    );
}

#[test]
fn mistakes_in_extensions_are_found_at_load() {
    for (text, words) in [
        ("a EXTENSION ::= { CODE 1 TYPE Nope }", "no type `Nope`"),
        (
            "a EXTENSION ::= { CODE 1 TYPE NULL } b EXTENSION ::= { CODE 1 TYPE NULL }",
            "the code 1 of `a`",
        ),
        (
            "T ::= SEQUENCE { v [0] ANY DEFINED BY id, id INTEGER }",
            "an earlier member",
        ),
        (
            "T ::= SEQUENCE { id INTEGER, v NULL DEFINED BY id }",
            "does not apply",
        ),
    ] {
        let mistake = Catalogue::new()
            .load(&format!("VARIANT v {text}"))
            .unwrap_err();
        assert!(mistake.message().contains(words), "{mistake}");
    }
}

#[test]
fn a_variant_of_types_offers_those_that_reach_all_others() {
    let text = "VARIANT records  Name ::= OCTET STRING  Batch ::= SEQUENCE OF Record
        Record ::= SEQUENCE { name Name }  Chain ::= SEQUENCE { next Chain OPTIONAL }  Reset ::= NULL";
    let mut catalogue = Catalogue::new();
    let names = Vec::from_iter(catalogue.load(text).unwrap().schemas().map(Schema::name));
    assert_eq!(names, ["Batch", "Reset", "Chain"]);
    // MAP has an operation `reset`.
    assert_eq!(
        catalogue.argument("Reset", None).unwrap().variant(),
        "records"
    );
}

#[test]
fn diff_compares_the_types_of_extensions() {
    let mut catalogue = Catalogue::new();
    catalogue.load(ACME).unwrap();
    let wider = "VARIANT wider EXTENDS acme  Zone ::= INTEGER (0..99)  x EXTENSION ::= { CODE 9 TYPE NULL }";
    catalogue.load(wider).unwrap();
    let [a, b] = ["acme", "wider"].map(|name| catalogue.variant(name).unwrap());
    let diff = sigcodec::diff::Diff::new(a, b);
    let of_timer = diff.differences().iter().filter_map(|one| {
        let place = one
            .places()
            .iter()
            .find(|place| place.starts_with("resetTimer"))?;
        Some(format!("{} {place} {}", one.aspect(), one.breaks_wire()))
    });
    assert_eq!(
        Vec::from_iter(of_timer),
        [
            "range resetTimer.extensions[].value.zone true",
            "extension resetTimer.extensions[].value false"
        ]
    );
}
