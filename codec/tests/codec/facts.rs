//! `FACT` statements.

use serde_json::json;
use sigcodec::schema::Fact;
use sigcodec::{Anonymiser, Catalogue};

const ACME: &str = "VARIANT acme EXTENDS camel2
    topUp OPERATION ::= { CODE 120 ARGUMENT TopUp }
    TopUp ::= SEQUENCE {
        payer [0] OCTET STRING AS address, amount [1] INTEGER, duration [2] INTEGER, stamp [3] Stamp,
        serviceKey [4] INTEGER }
    Stamp ::= INTEGER
    FACT calling { payer }
    FACT quantity { amount }
    FACT volatile { Stamp }
    FACT NONE { duration }";

fn catalogue(more: &str) -> Catalogue {
    let mut catalogue = Catalogue::new();
    catalogue.load(ACME).unwrap();
    catalogue.load(more).unwrap();
    catalogue
}

#[test]
fn a_variant_inherits_facts_and_may_add_to_them_or_end_them() {
    let catalogue = catalogue(
        "VARIANT later EXTENDS acme FACT volatile { amount } FACT NONE { payer } FACT called { payer }",
    );
    let member = |variant, name| {
        let root = catalogue.argument("topUp", Some(variant)).unwrap().root();
        root.members().find(|member| member.name() == name).unwrap()
    };
    assert_eq!(member("acme", "payer").party(), Some(Fact::Calling));
    assert_eq!(member("later", "payer").party(), Some(Fact::Called));
    assert_eq!(member("later", "amount").party(), None);
    assert!(!member("acme", "amount").has(Fact::Volatile));
    assert!(member("later", "amount").has(Fact::Volatile));
    assert!(member("later", "amount").has(Fact::Quantity));
    assert!(member("later", "stamp").has(Fact::Volatile));
    assert!(member("later", "serviceKey").has(Fact::ServiceKey));
    assert!(!member("later", "duration").has(Fact::Quantity));
}

#[test]
fn a_variant_without_a_parent_has_the_facts_of_the_standards_and_of_the_types_that_it_borrows() {
    let catalogue = catalogue("VARIANT alone pay OPERATION ::= { CODE 1 ARGUMENT acme.TopUp }");
    let root = catalogue.argument("pay", None).unwrap().root();
    let with = |fact| Vec::from_iter(root.members().filter(|m| m.has(fact)).map(|m| m.name()));
    assert_eq!(with(Fact::Calling), ["payer"]);
    assert_eq!(with(Fact::ServiceKey), ["serviceKey"]);
    assert_eq!(with(Fact::Quantity), ["amount", "serviceKey"]);
}

#[test]
fn the_anonymiser_copies_what_a_vendor_declares_harmless() {
    let catalogue = catalogue("VARIANT later EXTENDS acme");
    let schema = catalogue.argument("topUp", None).unwrap();
    let tree = json!({"payer_digits": "447700900123", "amount": 250_000, "duration": 7_700_900, "stamp": 0, "serviceKey": 1});
    let real = schema.encode(&tree).unwrap();
    let octets = Anonymiser::new([7; 16]).tree(&schema.decode(&real).unwrap());
    let tree = schema.decode(&octets).unwrap();
    assert_eq!(tree.get("amount"), Some(json!(250_000)));
    assert_ne!(tree.get("duration"), Some(json!(7_700_900)));
}

#[test]
fn a_mistyped_fact_or_name_is_refused() {
    for (statement, complaint) in [
        ("FACT caling { iMSI }", "there is no fact `caling`"),
        (
            "FACT calling { iMSIx }",
            "no member or type is called `iMSIx`",
        ),
    ] {
        let text = format!("VARIANT acme EXTENDS camel2\n{statement}");
        let error = Catalogue::new().load(&text).unwrap_err();
        assert!(error.message().starts_with(complaint), "{error}");
        assert_eq!(error.line(), 2);
    }
}
