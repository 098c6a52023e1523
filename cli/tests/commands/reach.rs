//! What `check --against` sends to an adapter, and the flags that gate a run.

use serde_json::{Value, json};

use crate::run::{Folder, sh};

const ACME: &str = "VARIANT acme EXTENDS camel2";

/// The requests that an adapter with this greeting gets, if it supports nothing.
fn requests(hello: &str, arguments: &str) -> Vec<Value> {
    let script = format!(
        r#"read -r line; echo '{{"actions":["recode"]{hello}}}'
        while read -r line; do echo "$line" >>log; echo '{{"unsupported":true}}'; done"#
    );
    let folder = Folder::new().with("mock.sh", script).with("acme.asn", ACME);
    let ran = folder.sh(&format!(
        "touch log; sigcodec --schema acme.asn check --against 'sh mock.sh' --jobs 1 {arguments}"
    ));
    assert!(ran.stdout.contains("supports none"), "{ran:#?}");
    let log = String::from_utf8(folder.read("log")).unwrap();
    log.lines().map(|line| line.parse().unwrap()).collect()
}

#[test]
fn only_what_hello_lists_is_asked_for_and_each_schema_once() {
    let hello = r#","variants":["camel2"],"operations":["releaseCall",33]"#;
    let name = |one: &Value| json!([one["variant"], one["ancestors"], one["operation"]]);
    let expected = [
        json!(["camel2", [], "releaseCall"]),
        json!(["camel2", [], "resetTimer"]),
        json!(["acme", ["camel2"], "releaseCall"]),
        json!(["acme", ["camel2"], "resetTimer"]),
    ];
    assert_eq!(
        Vec::from_iter(requests(hello, "").iter().map(name)),
        expected
    );
}

#[test]
fn whole_messages_go_to_an_adapter_that_offers_them_or_on_request() {
    let sent = |hello, arguments| {
        requests(hello, arguments)
            .iter()
            .any(|one| one["operation"] == "TCAP")
    };
    assert!(!sent(r#","variants":[]"#, ""));
    assert!(sent(r#","variants":[],"tcap":true"#, ""));
    assert!(sent("", "TCAP"));
}

#[test]
fn our_own_adapter_passes_on_whole_messages() {
    let check = "sigcodec check TCAP --variant camel1 --cases 5";
    let report = sh(&format!("{check} --against 'sigcodec adapter' --json")).json();
    assert!(
        report["findings"] == json!([]) && report["skipped"] == 0,
        "{report}"
    );
}

#[test]
fn a_baseline_passes_its_findings_and_no_other() {
    let script = r#"read -r line; echo '{"actions":["recode"]}'
        while read -r line; do
            case $line in *"$1"*) echo '{"error":"no"}';; *) echo "$line";; esac
        done"#;
    let folder = Folder::new().with("echo.sh", script);
    let check = |refused, flags| {
        folder.sh(&format!(
            "sigcodec check ReleaseCall --variant camel2 --against 'sh echo.sh {refused}' {flags}"
        ))
    };
    assert_eq!(check("none", "").code, 1);
    assert_eq!(check("none", "--write-baseline known").code, 0);
    let known = String::from_utf8(folder.read("known")).unwrap();
    assert!(known.contains("accepted/truncated/"), "{known}");
    assert_eq!(check("none", "--baseline known --seed 9 --strict").code, 0);

    let broken = check("04028081", "--baseline known");
    assert!(
        broken.code == 1 && broken.stdout.contains("failure: refused/some-values/"),
        "{broken:#?}"
    );
    assert_eq!(
        check("04028081", "--baseline known --skip 'refused/*'").code,
        0
    );
    assert_eq!(check("04028081", "--only 'lost/*'").code, 0);

    let own = "sigcodec check ReleaseCall --variant camel2 --against 'sigcodec adapter'";
    let mended = folder.sh(&format!("{own} --baseline known"));
    assert!(
        mended.code == 0
            && mended
                .stdout
                .contains("no longer occurs: accepted/truncated/"),
        "{mended:#?}"
    );
    folder
        .sh(&format!("{own} --baseline missing"))
        .says(2, "missing");
}
