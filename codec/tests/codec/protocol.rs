//! What a variant states of its protocol, and what a vendor's variant inherits of that.

use sigcodec::{Catalogue, Family, Options, Variant, tcap};

fn builtin(name: &str) -> &'static Variant {
    Catalogue::builtin().variant(name).unwrap()
}

#[test]
fn a_variant_has_the_facts_of_its_parent_whatever_its_name() {
    let mut catalogue = Catalogue::new();
    catalogue.load("VARIANT acme EXTENDS map2").unwrap();
    let heir = catalogue.load("VARIANT camel9 EXTENDS acme").unwrap();
    assert_eq!(
        (heir.family(), heir.subsystems()[0]),
        (Some(Family::Map), 6)
    );
    assert!(heir.is_loaded() && heir.opens_without_context());
    assert!(heir.ancestors().eq(["acme", "map2"]));
    assert_eq!(
        tcap::usual_context(heir, Some(45)).unwrap(),
        "0.4.0.0.1.0.20.2"
    );
    let schema = heir.operation(45).unwrap().argument().unwrap();
    assert!(schema.family() == heir.family() && schema.ancestors().eq(heir.ancestors()));

    let orphan = catalogue.load("VARIANT mapless").unwrap();
    assert_eq!((orphan.family(), orphan.subsystems()), (None, &[][..]));
    assert_eq!(tcap::usual_context(orphan, None), None);
    assert!(!builtin("map3").opens_without_context());
}

#[test]
fn a_vendor_may_state_its_own_subsystems_and_arcs() {
    let mut catalogue = Catalogue::new();
    catalogue.load("VARIANT plain EXTENDS camel2").unwrap();
    let text = "VARIANT own FAMILY inap SUBSYSTEMS { 146, 250 } ARCS { 1.2.(3..4), 1.3... }";
    catalogue.load(text).unwrap();
    let candidates = catalogue
        .likeliest()
        .filter(|variant| variant.subsystems().contains(&146));
    let names: Vec<_> = candidates.map(Variant::name).collect();
    assert_eq!(names, ["own", "camel3", "plain", "camel2", "camel4"]);

    let mut codec = tcap::Codec::new(&catalogue, Options::new());
    for (context, is_own) in [
        ("1.2.4", true),
        ("1.2.5", false),
        ("1.2.4.1", false),
        ("1.3.9.9", true),
    ] {
        let tree =
            format!(r#"{{"type":"begin","otid":"01","dialogue":{{"context":"{context}"}}}}"#);
        let message = codec.read_json(&tree, None).unwrap();
        assert_eq!(
            message.variant().map(Variant::name),
            is_own.then_some("own"),
            "{context}"
        );
    }
}

#[test]
fn every_operation_travels_under_a_context_that_holds_it() {
    for name in [
        "cs1", "camel1", "camel2", "camel3", "camel4", "map2", "map3",
    ] {
        let variant = builtin(name);
        for operation in variant.operations() {
            let dotted = tcap::usual_context(variant, Some(operation.code())).unwrap();
            let context = variant.context(&dotted).unwrap();
            assert_eq!(
                context.holds(operation.code()),
                Some(true),
                "{name} {operation:?}"
            );
        }
    }
    // TS 29.002 §17.3.2.19, and the contract capGsmScfToGprsSsf of TS 29.078.
    assert_eq!(
        tcap::usual_context(builtin("map2"), Some(19)).unwrap(),
        "0.4.0.0.1.0.18.1"
    );
    assert_eq!(
        tcap::usual_context(builtin("camel4"), Some(70)).unwrap(),
        "0.4.0.0.1.21.3.51"
    );
}

#[test]
fn the_place_of_a_vendors_operation_is_unknown_until_a_context_lists_it() {
    let mut catalogue = Catalogue::new();
    let (main, assist) = ("0.4.0.0.1.0.50.1", "0.4.0.0.1.0.51.1");
    let holds =
        |variant: &Variant| [main, assist].map(|id| variant.context(id).unwrap().holds(120));
    let silent = "VARIANT silent EXTENDS camel2 topUp OPERATION ::= { CODE 120 }";
    assert_eq!(holds(catalogue.load(silent).unwrap()), [None, None]);
    let listing = "VARIANT listing EXTENDS silent
        cap-v2-gsmSSF-to-gsmSCF CONTEXT ::= FROM camel2 RESPONDER { topUp }";
    let listing = catalogue.load(listing).unwrap();
    assert_eq!(holds(listing), [Some(true), Some(false)]);
    assert_eq!(listing.context(main).unwrap().holds(0), Some(true));
}

#[test]
fn the_keywords_of_the_protocol_remain_free_as_names() {
    let text = "VARIANT old FAMILY ::= NULL a CONTEXT ::= 1.2.3 LIKE ::= FAMILY
        b CONTEXT ::= 1.2.4 INITIATOR OPERATION ::= { CODE 1 ARGUMENT LIKE } ARCS ERROR ::= { CODE 1 }";
    let mut catalogue = Catalogue::new();
    let old = catalogue.load(text).unwrap();
    assert_eq!(old.operation(1).unwrap().name(), "INITIATOR");
    assert_eq!(tcap::usual_context(old, Some(1)).unwrap(), "1.2.3");
}

#[test]
fn an_operation_has_the_class_and_errors_of_its_standard() {
    let of = |variant, code| builtin(variant).operation(code).unwrap();
    // TS 29.078 §6.1.1: unknownCSID (51) came with phase 4, and continue is of class 4.
    assert_eq!(of("camel4", 35).may_return(51), Some(true));
    assert_eq!(of("camel3", 35).may_return(51), None);
    assert_eq!(of("camel4", 20).may_return(51), Some(false));
    assert_eq!(
        (of("camel4", 31).class(), of("camel4", 31).may_return(11)),
        (Some(4), Some(false))
    );
    // purgeMS has errors from version 3 on, and getPassword is linked to registerPassword alone.
    assert_eq!(
        [of("map2", 67).class(), of("map3", 67).class()],
        [Some(3), Some(1)]
    );
    assert_eq!(
        [17, 12].map(|code| of("map3", code).may_link(18)),
        [Some(true), Some(false)]
    );
    for name in ["camel1", "camel2", "camel3", "camel4", "map2", "map3"] {
        let withdrawn = |code| name == "map3" && matches!(code, 31 | 32 | 78..=81);
        for operation in builtin(name).operations() {
            assert_eq!(
                operation.class().is_none(),
                withdrawn(operation.code()),
                "{operation:?}"
            );
        }
    }
}

#[test]
fn a_vendor_adds_to_the_errors_that_it_inherits() {
    let mut catalogue = Catalogue::new();
    let text = "VARIANT acme EXTENDS camel2
        noCredit ERROR ::= { CODE 90 } unlisted ERROR ::= { CODE 91 }
        releaseCall OPERATION ::= { CODE 22 RESULT NULL }
        CLASS 2 { connect } ERRORS { noCredit }";
    let acme = catalogue.load(text).unwrap();
    let connect = acme.operation(20).unwrap();
    assert_eq!(
        [90, 11, 91].map(|error| connect.may_return(error)),
        [Some(true), Some(true), None]
    );
    assert_eq!(acme.operation(0).unwrap().may_return(90), Some(false));
    assert_eq!(acme.operation(22).unwrap().class(), Some(3));
    for (statement, complaint) in [
        ("CLASS 5 { connect }", "a class from 1 to 4"),
        ("CLASS 2 { conect }", "no operation `conect`"),
        (
            "CLASS 2 { connect } ERRORS { connect }",
            "no error `connect`",
        ),
        (
            "CLASS 4 { connect } ERRORS { canceled }",
            "returns no error",
        ),
    ] {
        let mistake = catalogue
            .load(&format!("VARIANT bad EXTENDS camel2 {statement}"))
            .unwrap_err();
        assert!(mistake.message().contains(complaint), "{mistake}");
    }
}
