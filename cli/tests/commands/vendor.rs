//! `--schema`

use serde_json::json;

use crate::examples::{blocks, page};
use crate::input_forms::savings;
use crate::run::Folder;

fn acme() -> String {
    blocks(&page("schemas.md"), "asn1")[0].to_owned()
}

#[test]
fn a_vendor_variant_works_in_every_command() {
    let folder = Folder::new().with("acme.asn", acme());
    for (command, shown) in [
        ("decode topUp 3003800105", r#""amount":5"#),
        (r#"encode topUp '{"amount":5}' --pcap out"#, "3003800105"),
        ("lint topUp 3003800105", r#""findings":[]"#),
        ("explain topUp 3003800105", "amount: 5"),
        (
            "decode TCAP --variant acme 64124901016c0da10b0201010201783003800105",
            r#""amount":5"#,
        ),
        ("generate topUp", r#""variant":"acme""#),
        ("list", "topUp"),
        ("describe EventReportBCSM", "payerNumber_digits"),
        ("describe topUp --json-schema", r#""maximum":100000"#),
    ] {
        let output = folder
            .sh(&format!("sigcodec {command} --schema acme.asn"))
            .quiet();
        assert!(output.contains(shown), "{command}: {output}");
    }
    let request = r#"{"action":"decode","operation":"topUp","variant":"acme","opcode":120,"result":false,"hex":"3003800105"}"#;
    let folder = folder.with("request", request);
    for (command, shown) in [
        ("check topUp --cases 2", "acme topUp"),
        ("adapter < request", r#""amount":5"#),
        // The file that `encode` wrote above.
        ("capture out --operation topUp", r#""amount":5"#),
    ] {
        let ran = folder.sh(&format!("sigcodec --schema acme.asn {command}"));
        assert!(
            ran.code == 0 && ran.stdout.contains(shown),
            "{command}: {ran:?}"
        );
    }
}

#[test]
fn a_schema_file_may_be_saved_in_any_way() {
    for saved in savings(&acme()) {
        let folder = Folder::new().with("acme.asn", saved);
        let tree = folder
            .sh("sigcodec --schema acme.asn decode topUpResult 020107")
            .json();
        assert_eq!(tree, json!({"Balance": 7}));
    }
}

#[test]
fn a_mistake_is_reported_with_its_line_and_column() {
    for (definition, complaint) in [
        (
            "A ::= SEQUENCE { a INTEGER b NULL }",
            "2:28: expected `,` or `}`",
        ),
        (
            "A ::= CHOICE { a [0] NULL, b [0] NULL }",
            "2:28: the tags of `a` and `b` clash",
        ),
        (
            "A ::= SEQUENCE { a A }",
            "2:18: `A` contains itself without end",
        ),
        (
            "A ::= Caus",
            "2:7: bad has no type `Caus`; did you mean `Cause`?",
        ),
        (
            "A ::= OCTET STRING AS adress",
            "2:23: there is no helper family `adress`",
        ),
    ] {
        let folder = Folder::new().with(
            "bad.asn",
            format!("VARIANT bad EXTENDS camel2\n{definition}"),
        );
        folder
            .sh("sigcodec --schema bad.asn list")
            .says(2, &format!("error: bad.asn:{complaint}"));
    }
    Folder::new()
        .sh("sigcodec --schema absent list")
        .says(2, "cannot read absent");
}

#[test]
fn the_table_of_a_type_that_contains_itself_ends() {
    let schema = "VARIANT v\nnest OPERATION ::= { CODE 1 ARGUMENT Nest }\nNest ::= SEQUENCE { inner Nest OPTIONAL }";
    let data = Folder::new()
        .with("v", schema)
        .sh("sigcodec --schema v describe nest --json")
        .json();
    assert_eq!(data["attributes"].as_array().unwrap().len(), 2);
    assert_eq!(data["attributes"][1]["repeats"], "");
}

#[test]
fn a_table_too_large_to_list_is_refused() {
    let doubling = (0..40).map(|n| format!("T{n} ::= SEQUENCE {{ a T{0}, b T{0} }}\n", n + 1));
    let types: String = doubling.collect();
    let schema =
        format!("VARIANT v\nwide OPERATION ::= {{ CODE 1 ARGUMENT T0 }}\n{types}T40 ::= NULL");
    let folder = Folder::new().with("v", schema);
    folder
        .sh("sigcodec --schema v describe wide")
        .says(1, "more than 20000 attributes");
    folder
        .sh("sigcodec --schema v describe wide --json-schema")
        .quiet();
}

const MODULE: &str =
    "M DEFINITIONS ::= BEGIN IMPORTS T FROM N; op OPERATION ::= { ARGUMENT T CODE local:1 } END";

#[test]
fn a_folder_gives_its_modules_however_they_were_saved() {
    let text =
        "-- caf\u{e9}\r\nN DEFINITIONS ::= BEGIN T ::=\u{a0}SEQUENCE { a NULL, \u{2026} } END\r\n";
    let windows = text.chars().map(|c| u8::try_from(c).unwrap_or(0x85));
    let wide = format!("\u{feff}{text}");
    let wide = wide.encode_utf16().flat_map(u16::to_le_bytes);
    for saved in [
        windows.collect(),
        wide.collect(),
        format!("\u{feff}{text}").into_bytes(),
    ] {
        let folder = Folder::new()
            .with("m.asn1", MODULE)
            .with("n.txt", saved)
            .with("README", "Our DEFINITIONS, and more");
        let schema = folder.sh("mkdir deep && mv n.txt deep && ln -s .. deep/up && sigcodec import . m.asn1 --name v").quiet();
        assert!(
            schema.contains("T ::= SEQUENCE {\n    a NULL,\n    ...\n}"),
            "{schema}"
        );
    }
}

#[test]
fn a_failed_import_says_why_and_writes_nothing() {
    let folder = Folder::new()
        .with("m.asn", MODULE)
        .with("bad.asn", "N DEFINITIONS ::= BEGIN\nT ::= 5 END")
        .with("old", "kept");
    for (arguments, words) in [
        (
            "m.asn bad.asn --name v -o old",
            "bad.asn:2:7: expected a type, found `5`",
        ),
        ("m.asn --name v -o m.asn", "is an input"),
        (
            "m.asn --name camel2 -o old",
            "there is such a variant already",
        ),
        ("m.asn --name a_b -o old", "single hyphens"),
        (
            "m.asn --name v --like camel9 -o old",
            "there is no variant `camel9`",
        ),
        ("empty --name v -o old", "holds no ASN.1 module"),
    ] {
        folder
            .sh(&format!("mkdir -p empty && sigcodec import {arguments}"))
            .says(2, words);
    }
    assert_eq!(
        (folder.read("old"), folder.read("m.asn")),
        ("kept".into(), MODULE.into())
    );
    folder
        .sh("sigcodec --schema m.asn list")
        .says(2, "`sigcodec import m.asn --name NAME`");
}

#[test]
fn diff_can_fail_on_what_breaks_the_wire() {
    let renamed = "VARIANT v EXTENDS camel2 REMOVE { continue } goOn OPERATION ::= { CODE 31 }";
    let folder = Folder::new().with("v.asn", renamed);
    assert!(
        folder
            .sh("sigcodec diff camel2 v.asn")
            .quiet()
            .contains("name continue in camel2, goOn in v")
    );
    folder.sh("sigcodec diff camel2 v.asn --breaking").quiet();
    assert_eq!(folder.sh("sigcodec diff camel2 camel3 --breaking").code, 1);
    folder
        .sh("sigcodec diff camel2 camel9")
        .says(2, "there is no variant");
}
