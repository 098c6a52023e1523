//! A mistake in a file has its line, and a file as people save it has none.

use sigcodec::{Catalogue, Side};
use sigcodec_live::{ScenarioError, Scenarios, Settings};

use crate::{assert_clean, lines, open, run};

const START: &str = r#"{"scenario":"test","variant":"camel2","vars":{"key":[1,-1]}}
{"send":"begin","components":[{"operation":"initialDP","parameter":{"serviceKey":1}}]}
"#;

fn refusal(text: &str) -> ScenarioError {
    let mut scenarios = Scenarios::new(Catalogue::builtin(), Side::Initiator);
    scenarios.add_text("test.json", text).expect_err(text)
}

#[test]
fn a_mistake_in_a_step_has_its_line() {
    let open =
        r#"{"expect":[{"operation":"resetTimer","parameter":{"timervalue":{"$keep":"t"}}}]}"#;
    // `|` stands for the start of the line of the mistake.
    for (steps, words) in [
        (r#"|{"expect":[},"#, "this is not JSON"),
        (r#"{|"expcet":[]}"#, "did you mean `expect`"),
        (
            r#"{"expect":[{|"operation":"conect"}]}"#,
            "did you mean `connect`",
        ),
        (r#"{"expect":[],|"expect":[]}"#, "given twice"),
        (
            r#"{"expect":[{"operation":"connect",|"invokeID":1}]}"#,
            "the tester supplies `invokeID`",
        ),
        (
            r#"{"expect":[{"operation":"resetTimer","parameter":{|"timervalu":1}}]}"#,
            "did you mean `timervalue`",
        ),
        (
            r#"{"expect":[{"operation":"resetTimer","parameter":{|"timerID_name":"tsf"}}]}"#,
            "did you mean `tssf`",
        ),
        (
            r#"{"expect":[{"operation":"resetTimer","parameter":{"timervalue":{|"$mim":1}}}]}"#,
            "did you mean `$min`",
        ),
        (
            r#"{"expect":[{"operation":"resetTimer","parameter":{|"timervalue":"${keys}"}}]}"#,
            "did you mean `key`",
        ),
        (
            r#"{"expect":[{"operation":"releaseCall","parameter":{"initialCallSegment":{|"$min":1}}}]}"#,
            "is for a number",
        ),
        (
            r#"{"expect":[{"operation":"continue",|"parameter":{}}]}"#,
            "continue has no parameter in camel2",
        ),
        (r#"{"expect":[],|"within":-1}"#, "expected a number of 0 to"),
        (r#"|{"send":"continue"}"#, "before the begin has an answer"),
        (
            r#"{"expect":[],"type":"end"}|{"send":"end"}"#,
            "has ended before this step",
        ),
        (
            r#"|{"repeat":"any","steps":[{"expect":[],"optional":true}]}"#,
            "must start with an `expect`",
        ),
        (
            r#"OPEN{"send":"end","components":[|{"kind":"returnResultLast","to":"activityTest"}]}"#,
            "no earlier step expects activityTest",
        ),
        (
            r#"OPEN{"send":"end","components":[{"operation":"resetTimer","parameter":{|"timervalue":"x"}}]}"#,
            "timervalue",
        ),
        (
            r#"OPEN{"send":"end","components":[{"operation":"resetTimer","parameter":{|"timervalue":"${key}"}}]}"#,
            "with the variables of call 2",
        ),
        (
            r#"OPEN{"send":"end","components":[{"operation":"resetTimer","parameter":{|"timervalu":"${t}"}}]}"#,
            "did you mean `timervalue`",
        ),
        (
            r#"OPEN{"send":"end","dialogue":{|"reslt":1}}"#,
            "did you mean `result`",
        ),
        (r#"OPEN{"send":"end",|"hex":"6"}"#, "hex"),
    ] {
        let error = refusal(&format!(
            "{START}{}",
            steps.replace("OPEN", open).replace('|', "\n")
        ));
        assert!(
            error.line == Some(4) && error.message.contains(words),
            "{steps}: {error}"
        );
    }
}

#[test]
fn a_mistake_in_a_header_has_its_line() {
    for (keys, words) in [
        (
            r#""version":2,"later":1"#,
            "reads scenarios of version 1, not 2",
        ),
        (r#""side":"service""#, "the first step is a `send`"),
        (r#""context":"cap-v9""#, "cap-v9"),
        (r#""remote":{"pc":"9-0-0"}"#, "expected a point code"),
        (r#""vars":{"n":{"from":"98","count":3}}"#, "more digits"),
        (r#""vars":{"n":[]}"#, "has no values"),
    ] {
        let header = format!("{{\"scenario\":\"\",\"variant\":\"camel2\",\n{keys}}}");
        let error = refusal(&format!("{header}\n{{\"send\":\"begin\"}}"));
        assert!(
            error.line == Some(2) && error.message.contains(words),
            "{keys}: {error}"
        );
    }
    assert!(
        refusal(r#"{"send":"begin"}"#)
            .message
            .contains("a scenario starts with")
    );
    let deep = format!(
        "{START}{{\"expect\":[],\"dialogue\":{}{}}}",
        "[".repeat(9999),
        "]".repeat(9999)
    );
    assert!(refusal(&deep).message.contains("deeper than the limit"));
}

#[test]
fn files_are_read_as_people_save_them() {
    let folder = tempfile::tempdir().unwrap();
    let (scenario, table) = (
        folder.path().join("lookup.txt"),
        folder.path().join("subscribers.csv"),
    );
    let text = std::fs::read_to_string("../samples/lookup.json").unwrap();
    let utf16 = |text: &str| {
        Vec::from_iter(
            format!("\u{feff}{text}")
                .encode_utf16()
                .flat_map(u16::to_le_bytes),
        )
    };
    let list = format!(
        "[{}]",
        text.trim()
            .replace("}\n{\"", "},\n{\"")
            .replace("}\n\n{", "},{")
    );
    let service = open(Side::Responder, "../samples/lookup.json");
    for (text, csv) in [
        (
            format!("\u{feff}{}", text.replace('\n', "\r\n")).into_bytes(),
            b"\xef\xbb\xbfMSISDN;name\r\n447700900777;a, b\r\n;\r\n".to_vec(),
        ),
        (utf16(&text), utf16("name\tmsisdn\r\na\t447700900777\r\n")),
        (
            list.into_bytes(),
            b"\"name\", msisdn\n\"a;b\", 447700900777 \n\n".to_vec(),
        ),
    ] {
        std::fs::write(&scenario, text).unwrap();
        std::fs::write(&table, csv).unwrap();
        let run = run(
            &open(Side::Initiator, scenario.to_str().unwrap()),
            &service,
            Settings::default(),
        );
        assert_clean(&run);
        assert_eq!(
            lines(&run.recording)[0]["tcap"]["components"][0]["parameter"]["msisdn_digits"],
            "447700900777"
        );
    }
    for (csv, words) in [
        (
            "msisdn\n447700900777\n4.47701E+11\n",
            "line 3: a spreadsheet has rounded",
        ),
        (
            "msisdn\n447700900777\n4477x\n",
            "with the variables of call 2",
        ),
        ("msidn\n1\n", "no heading `msisdn`"),
    ] {
        std::fs::write(&table, csv).unwrap();
        let error = Scenarios::open(Catalogue::builtin(), Side::Initiator, &scenario).unwrap_err();
        assert!(
            error.line.is_some() && error.message.contains(words),
            "{error}"
        );
    }
}
