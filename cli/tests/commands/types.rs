//! `--type`: any ASN.1 type, such as a billing record, in place of an operation.

use crate::run::Folder;

const USAGE: &str = "VARIANT usage
    Batch ::= [APPLICATION 1] SEQUENCE OF Record
    Record ::= CHOICE { seconds [0] INTEGER, note [1] OCTET STRING }
    High ::= [PRIVATE 40] SEQUENCE { seconds [0] INTEGER }";

fn folder() -> Folder {
    Folder::new().with("usage.asn", USAGE)
}

fn usage(arguments: &str) -> String {
    format!("sigcodec --schema usage.asn {arguments}")
}

#[test]
fn a_type_is_encoded_and_described() {
    let run = |arguments| folder().sh(&usage(arguments));
    assert_eq!(
        run(r#"encode --type Record '{"seconds":11}'"#).quiet(),
        "80010b\n"
    );
    let batch = r#"encode --type Batch --contents '{"Batch":[{"seconds":11}]}'"#;
    assert_eq!(run(batch).quiet(), "80010b\n");
    assert!(
        run("describe --type Batch")
            .quiet()
            .starts_with("Batch, type, usage")
    );
    run("encode --type Record InitialDP {}").says(2, "takes the place of OPERATION");
    run(r#"encode Record '{"seconds":1}' --pcap out.pcap"#).says(1, "Record is a type");
}

#[test]
fn filler_between_records_is_passed_over() {
    for filler in [0x00, 0xff] {
        for (name, header) in [("Record", &[][..]), ("High", &[0xff, 0x28, 0x03])] {
            let record = |seconds| [header, &[0x80, 0x01, seconds]].concat();
            let gap = |length| vec![filler; length];
            let file = [
                record(1),
                gap(1),
                record(2),
                record(3),
                gap(70_000),
                record(4),
                gap(9),
            ];
            let file = file.concat();
            let folder = folder()
                .with("hex", sigcodec::hex::encode(&file))
                .with("ber", file);
            for input in ["ber", "hex"] {
                let lines = folder.sh(&usage(&format!("decode --type {name} {input}")));
                let expected = [1, 2, 3, 4].map(|seconds| format!("{{\"seconds\":{seconds}}}\n"));
                assert_eq!(lines.quiet(), expected.concat(), "{name} {input} {filler}");
            }
        }
    }
}

#[test]
fn a_bad_record_costs_only_itself() {
    let file = [0x80, 1, 1, 0x85, 1, 2, 0xff, 0x80, 1, 3, 0x80, 2, 4];
    let ran = folder()
        .with("ber", file)
        .sh(&usage("decode --type Record ber"));
    let ran = ran
        .says(1, "message 2: unexpected-tag")
        .says(1, "message 4: truncated");
    assert_eq!(ran.stdout, "{\"seconds\":1}\n{\"seconds\":3}\n");
}

#[test]
fn max_size_raises_the_limit_in_both_directions() {
    let record = [&[0x81, 0x83, 0x11, 0x00, 0x00][..], &vec![7; 0x11_0000]].concat();
    let folder = folder().with("ber", &record);
    folder
        .sh(&usage("decode --type Record ber"))
        .says(1, "--max-size");
    let raised = |command| usage(&format!("{command} --type Record --max-size 2"));
    folder
        .sh(&(raised("decode --view raw") + " ber > json"))
        .quiet();
    folder
        .sh(&usage("encode --type Record json"))
        .says(1, "--max-size");
    folder.sh(&(raised("encode") + " json > hex")).quiet();
    assert!(folder.read("hex").trim_ascii() == sigcodec::hex::encode(&record).as_bytes());
    assert!(
        folder
            .sh(&(raised("decode --view raw") + " hex"))
            .quiet()
            .as_bytes()
            == folder.read("json")
    );
}

#[test]
fn a_type_is_generated_and_checked() {
    let run = |arguments| folder().sh(&usage(arguments)).quiet();
    assert_eq!(
        run("generate --type Batch --count 3")
            .matches(r#""hex":"61"#)
            .count(),
        3
    );
    assert!(run("check --type Record --cases 5").contains("usage Record"));
    assert!(run("check --variant usage --cases 5").contains("of 2 schemas"));
    let against = "check --type Record --cases 5 --against 'sigcodec --schema usage.asn adapter'";
    assert!(run(against).contains("passed"));
}

#[test]
fn generated_extensions_hold_their_types() {
    let acme = "VARIANT acme EXTENDS camel4
        zone EXTENSION ::= { CODE 1 TYPE INTEGER (0..9) }
        payer EXTENSION ::= { CODE 1.2.3 TYPE SEQUENCE { number [0] OCTET STRING AS address } }";
    let folder = Folder::new().with("acme.asn", acme);
    let run = |command: &str| {
        folder
            .sh(&command.replace("sigcodec", "sigcodec --schema acme.asn"))
            .quiet()
    };
    let cases = run("sigcodec generate --type ExtensionField --standard --count 60");
    let hex = |line: &str| {
        line.parse::<serde_json::Value>().unwrap()["hex"]
            .as_str()
            .unwrap()
            .to_owned()
            + "\n"
    };
    let trees = run(&format!(
        "sigcodec decode --type ExtensionField '{}'",
        String::from_iter(cases.lines().map(hex))
    ));
    for code in [r#""type":1,"#, r#""typeGlobal":"1.2.3","#] {
        let known = Vec::from_iter(trees.lines().filter(|tree| tree.contains(code)));
        assert!(
            known.len() > 3 && known.iter().all(|tree| tree.contains("value_tree")),
            "{trees}"
        );
    }
    run("sigcodec check ResetTimer --cases 200");
    run("sigcodec check --type PrivateExtension --variant map3 --cases 200");
}
