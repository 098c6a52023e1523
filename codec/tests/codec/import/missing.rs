//! Imports that the modules lack, with and without a variant to be like.

use super::*;

const IMPORTS: &str = "IMPORTS IMSI, Secret, Hidden, most FROM Elsewhere;";

fn lacking(definition: &str) -> (&'static Schema, String) {
    let text = with_operation("IMPLICIT TAGS", &format!("{IMPORTS} T ::= {definition}"));
    let (variant, notes) = loaded(importer(&text));
    (argument(variant), notes)
}

#[test]
fn only_the_members_of_a_missing_type_are_opaque() {
    let (schema, notes) =
        lacking("SEQUENCE { a [0] Secret, b Secret OPTIONAL, c [1] INTEGER (0..most) }");
    converts(
        schema,
        r#"{"a":"a0020500","b":"0400","c":99}"#,
        "3009 a0020500 0400 810163",
    );
    converts(schema, r#"{"a":"8000","c":0}"#, "3005 8000 810100");
    let expected =
        "m.asn:2:15: `Secret` is from Elsewhere, which is not given; its values are opaque
m.asn:2:31: `most` is from Elsewhere, which is not given; what it sets is left open\n";
    assert_eq!(notes, expected);
}

#[test]
fn opaque_members_that_cannot_be_told_apart_keep_their_octets_together() {
    let (choice, notes) = lacking("CHOICE { a Secret, b Hidden, c NULL }");
    converts(choice, r#"{"a-or-b":"0400"}"#, "0400");
    assert!(notes.contains("so they are one alternative"), "{notes}");
    let (sequence, notes) =
        lacking("SEQUENCE { a [0] SEQUENCE { x Secret OPTIONAL, y Hidden }, b NULL }");
    converts(sequence, r#"{"a":"a0020400","b":1}"#, "3006 a0020400 0500");
    assert!(
        notes.contains("so the type that holds them is opaque"),
        "{notes}"
    );
}

#[test]
fn like_supplies_types_and_gives_helpers_by_type_and_by_member() {
    let definitions = "IMPORTS IMSI, AddressString, MonitorMode FROM Elsewhere;
        T ::= SEQUENCE { a [0] IMSI, b [1] Cause, c [2] AddressString, d [3] MonitorMode DEFAULT transparent, e [4] AssistRequestInstructionsArg }
        Cause ::= OCTET STRING
        AssistRequestInstructionsArg ::= SEQUENCE { correlationID [0] Digits } Digits ::= OCTET STRING";
    let (variant, notes) =
        loaded(importer(&with_operation("IMPLICIT TAGS", definitions)).like("camel4"));
    let members = Vec::from_iter(argument(variant).root().members());
    let families = [
        members[0],
        members[1],
        members[2],
        members[4].members().next().unwrap(),
    ]
    .map(|member| member.family());
    assert_eq!(
        families,
        ["tbcd", "cause", "address", "isup-generic-number"].map(Some)
    );
    assert_eq!(members[3].default(), Some(2.into()));
    assert_eq!(
        notes.matches("that of camel4 is taken").count(),
        3,
        "{notes}"
    );
}

#[test]
fn like_supplies_errors_codes_and_the_members_to_take_in() {
    let definitions = "IMPORTS systemFailure, opcode-resetTimer, ResetTimerArg FROM Elsewhere;
        resetTimer OPERATION ::= { ARGUMENT Longer ERRORS { systemFailure } CODE opcode-resetTimer }
        Longer ::= SEQUENCE { zone [PRIVATE 1] NULL, COMPONENTS OF ResetTimerArg, plan [PRIVATE 2] NULL }";
    let (variant, _) = loaded(importer(&module("IMPLICIT TAGS", definitions)).like("camel2"));
    let operation = variant.operation(33).unwrap();
    let tree = r#"{"zone":1,"timerID":0,"timervalue":5,"plan":1}"#;
    converts(
        operation.argument().unwrap(),
        tree,
        "300a c100 800100 810105 c200",
    );
    assert_eq!(operation.may_return(11), Some(true));
    assert!(variant.error(11).unwrap().argument().is_some());
}
