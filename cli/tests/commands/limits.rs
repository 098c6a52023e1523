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

#[test]
fn a_huge_length_is_refused_at_once() {
    fed("decode InitialDP", "3084ffffffff800101").says(1, "line 1: ");
}
