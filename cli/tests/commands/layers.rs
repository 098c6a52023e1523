//! Input from below TCAP, and less than a message.

use serde_json::{Value, json};

use crate::run::{Ran, TCAP_END, fed, sh};

/// A UDT between two ends that are routed on subsystem 146, with the length of `TCAP_END`.
const SCCP: &str = "098103050702429202429213";
const M3UA: &str = "01000101000000380210002f000000010000000203000000";

fn lines(ran: &Ran) -> Vec<Value> {
    let lines = ran.stdout.lines();
    lines.map(|line| line.parse().unwrap()).collect()
}

#[test]
fn each_command_reads_a_lower_layer_and_says_once_what_it_assumed() {
    let input = format!("{M3UA}{SCCP}{TCAP_END}00\n").repeat(2);
    for (command, answer) in [
        ("decode", r#""variant":"camel3""#),
        ("decode TCAP", r#""initialCallSegment_cause":16"#),
        ("explain", "releaseCall in camel3"),
        ("lint TCAP", r#""findings":[]"#),
    ] {
        let ran = fed(command, &input);
        assert_eq!((ran.code, ran.stdout.matches(answer).count()), (0, 2));
        assert_eq!(
            ran.stderr,
            "note: line 1: read as an M3UA message; camel3 is a guess from subsystem 146, \
             and --variant names another\n"
        );
    }
    let told = fed("decode --variant camel2", &input);
    assert_eq!(lines(&told)[0]["components"][0]["variant"], "camel2");
}

#[test]
fn a_named_operation_is_found_in_a_component_a_message_or_a_frame() {
    let frame = format!("{SCCP}{TCAP_END}");
    for input in [&TCAP_END[14..], &TCAP_END[10..], TCAP_END, &frame] {
        let ran = fed("decode ReleaseCall --view raw", input).says(0, "found releaseCall");
        assert_eq!(lines(&ran), [json!({"initialCallSegment": "8090"})]);
        fed("decode InitialDP", input).says(1, "no parameter of initialDP; it has releaseCall");
    }
}

#[test]
fn the_only_argument_is_the_input_unless_it_is_a_name() {
    let ran = sh(&format!("sigcodec decode --variant cs1 {TCAP_END}"));
    assert_eq!(ran.json()["dtid"], "01");
    let ran = sh(&format!(
        "echo {TCAP_END} > end; sigcodec decode end --variant cs1"
    ));
    assert_eq!(ran.json()["dtid"], "01");
    sh("sigcodec decode InitalDP").says(2, "did you mean `initialDP`");
    sh("sigcodec decode 999").says(2, "no operation `999`");
    sh("sigcodec decode no-such.hex").says(2, "cannot read no-such.hex");
    sh("sigcodec decode --result 3000").says(2, "--result needs OPERATION");
}

#[test]
fn input_with_no_tcap_or_half_a_message_fails() {
    fed("decode", "0100030300000008")
        .says(1, "no TCAP in it")
        .says(1, "holds no message");
    // The first of two segments, in an XUDT.
    let segment = "11810f04060809024292024292016210048100000100";
    fed("decode", segment).says(1, "never completed");
    fed("decode --lenient", &TCAP_END[..34])
        .says(1, "truncated")
        .says(
            1,
            r#"can be read is {"type":"end","dtid":"01","components":[{"kind":"invoke""#,
        );
}

#[test]
fn padding_passes_only_when_lenient() {
    for (name, input) in [
        ("TCAP --variant cs1", TCAP_END),
        ("ReleaseCall", "04028090"),
    ] {
        fed(&format!("decode {name}"), format!("{input}00")).says(1, "trailing-octets");
        let lenient = format!("decode {name} --lenient");
        let ran = fed(&lenient, format!("{input}0000")).says(0, "warning: line 1: trailing");
        assert!(ran.stdout.contains("8090"));
        fed(&lenient, format!("{input}{input}")).says(1, "trailing-octets");
    }
}

#[test]
fn a_type_is_read_alone_with_or_without_its_header() {
    let ran = sh("sigcodec decode --type IMSI 040800010100000000f1");
    assert_eq!(ran.json()["IMSI_digits"], "001010000000001");
    let ran = sh("sigcodec decode --type CalledPartyNumber --contents 0410447700091032");
    assert_eq!(ran.json()["CalledPartyNumber_digits"], "447700900123");
    sh("sigcodec decode --type IMSY 0400").says(2, "did you mean `IMSI`");
    sh("sigcodec decode --type LegID --contents 01").says(2, "no one tag");
}
