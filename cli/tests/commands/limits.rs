//! Input past a limit is refused, and the next message is still read.

use crate::run::{Folder, fed};

const MIB: usize = 1 << 20;

/// ReleaseCall of `length` octets in all.
fn release(length: usize) -> String {
    format!("0483{:06x}{}", length - 5, "80".repeat(length - 5))
}

#[test]
fn a_message_may_have_one_mib() {
    let input = [release(MIB + 1), release(MIB)].join("\n");
    let ran = fed("decode ReleaseCall --view raw", input)
        .says(1, "line 1: ")
        .says(1, "limit");
    assert_eq!(
        (ran.stdout.lines().count(), ran.stderr.lines().count()),
        (1, 1)
    );
    let tree = format!(r#"{{"initialCallSegment":"{}"}}"#, "80".repeat(MIB));
    fed("encode ReleaseCall", tree).says(1, "limit");
}

#[test]
fn a_line_may_have_sixteen_mib() {
    let long = " ".repeat(16 * MIB);
    for (command, message) in [
        ("decode", "04028090"),
        ("encode", r#"{"initialCallSegment":"8090"}"#),
    ] {
        let ran = fed(
            &format!("{command} ReleaseCall"),
            format!("{message}{long}\n{message}"),
        );
        let ran = ran.says(1, "line 1: the line is longer than the limit of 16 MiB");
        assert_eq!(ran.stdout.lines().count(), 1);
    }
}

#[test]
fn nesting_may_have_sixty_four_levels() {
    let schema = "VARIANT deep\nnest OPERATION ::= { CODE 1 ARGUMENT Nest }\nNest ::= SEQUENCE { inner Nest OPTIONAL }";
    let nested = |command, [open, innermost, close]: [&str; 3], levels: usize| {
        let input = open.repeat(levels - 1) + innermost + &close.repeat(levels - 1);
        let folder = Folder::new().with("deep.asn", schema).with("input", input);
        folder.sh(&format!("sigcodec --schema deep.asn {command} nest input"))
    };
    let (ber, json) = (["3080", "3000", "0000"], [r#"{"inner":"#, "{}", "}"]);
    for (command, parts) in [("decode", ber), ("explain", ber), ("encode", json)] {
        nested(command, parts, 64).quiet();
        nested(command, parts, 65).says(1, "limit of 64 levels");
        nested(command, parts, 50_000).says(1, "limit of 64 levels");
    }
}

/// Runs `sigcodec ARGUMENTS` in 256 MiB of address space, with `input` as the file of that name.
#[cfg(target_os = "linux")]
fn capped(arguments: &str, input: String) -> crate::run::Ran {
    let folder = Folder::new().with("input", input);
    folder.sh(&format!("ulimit -v 262144 && sigcodec {arguments}"))
}

#[cfg(target_os = "linux")]
#[test]
fn a_message_full_of_findings_is_reported_in_little_memory() {
    // Connect, with empty numbers as its destinationRoutingAddress.
    let (numbers, length) = ("0400".repeat(MIB / 2 - 5), MIB - 10);
    let connect = format!("3083{:06x}a083{length:06x}{numbers}", length + 5);
    let ran = capped("lint Connect input", connect).says(1, "");
    let report: serde_json::Value = ran.stdout.parse().unwrap();
    let findings = report["findings"].as_array().unwrap();
    assert_eq!(findings.len(), 1001);
    assert!(findings[0]["rule"] == "size" && findings[1000]["rule"] == "limit");
}

#[cfg(target_os = "linux")]
#[test]
fn text_that_would_swell_is_refused_in_little_memory() {
    let types = (0..1_000_000).map(|number| format!("T{number:x} ::= NULL\n"));
    let schema = format!("VARIANT v\n{}", types.collect::<String>());
    capped("--schema input list", schema).says(2, "input:83334:12: a file may have 250000 words");
    let operations = (1000..11_000)
        .map(|code| format!("op{code} OPERATION ::= {{ CODE {code} ARGUMENT InitialDPArg }}\n"));
    let schema = format!(
        "VARIANT v EXTENDS camel2\n{}",
        operations.collect::<String>()
    );
    capped("--schema input list", schema).says(2, "input:1026:1: a variant may define 1024");
    let tree = format!(r#"{{"bcsmEvents":[{}{{}}]}}"#, "{},".repeat(5 * MIB));
    capped("encode RequestReportBCSMEvent input", tree).says(1, "limit of 1048576 values");
}

#[test]
fn a_huge_length_is_refused_at_once() {
    fed("decode InitialDP", "3084ffffffff800101").says(1, "line 1: ");
}
