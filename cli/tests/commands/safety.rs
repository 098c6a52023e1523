//! No file is destroyed, no entry of a baseline is lost, and no run passes that tested nothing.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

use crate::run::{BINARY, Folder, repository};

const SAMPLE: &str = "samples/prepaid-call.pcap";
/// It answers each request with itself, so it accepts malformed messages.
const ECHO: &str = r#"read -r l; echo '{"actions":["recode"],"variants":["camel2"]}'; exec cat"#;

fn text(folder: &Folder, name: &str) -> String {
    String::from_utf8(folder.read(name)).unwrap()
}

fn entries(folder: &Folder) -> Vec<String> {
    let baseline = sigcodec_conformance::Baseline::parse(&text(folder, "known"));
    baseline.entries().map(str::to_owned).collect()
}

#[test]
fn an_output_replaces_neither_an_input_nor_a_file_of_another_kind() {
    let folder = Folder::with_sample()
        .with("dump.txt", "64114901016c0ca10a02010102011604028090\n")
        .with("tree.json", r#"{"initialCallSegment":"8090"}"#);
    let copies =
        format!("cp {SAMPLE} a.pcap; cp a.pcap b.pcap; ln -s a.pcap link; cp samples/*.asn m");
    folder.sh(&copies).quiet();
    let before = folder.sh("cksum *.* m; ls -A").quiet();
    for (command, complaint) in [
        ("calls --html *.pcap", "a.pcap exists and is not a page"),
        ("calls --junit *.pcap", "is not a JUnit report"),
        ("calls --write-baseline *.pcap", "is not a baseline"),
        (
            "calls b.pcap --write-baseline dump.txt",
            "is not a baseline",
        ),
        ("calls a.pcap --html link", "is not a page"),
        ("calls a.pcap --html new --junit ./new", "the same file"),
        (
            "calls a.pcap --write-baseline new --html new",
            "the same file",
        ),
        ("check ReleaseCall --html tree.json", "is not a page"),
        ("anonymise *.pcap", "b.pcap exists"),
        ("anonymise link a.pcap --force", "is an input"),
        ("anonymise - a.pcap --force < a.pcap", "is an input"),
        (
            "encode ReleaseCall tree.json --pcap tree.json",
            "is not such a capture",
        ),
        ("generate CALL --pcap dump.txt", "is not such a capture"),
        (
            "import samples/top-up.asn --name v --like camel2 -o m",
            "is not a schema file",
        ),
    ] {
        folder.sh(&format!("sigcodec {command}")).says(2, complaint);
        assert_eq!(folder.sh("cksum *.* m; ls -A").quiet(), before, "{command}");
    }
    for _ in 0..2 {
        let reports = "sigcodec calls a.pcap --html h --junit j --write-baseline k";
        folder.sh(reports).says(0, "");
        folder.sh("sigcodec anonymise *.pcap --force").says(0, "");
        folder.sh("sigcodec generate CALL --pcap g").quiet();
        folder
            .sh("sigcodec import samples --name v --like camel2 -o samples/v")
            .says(0, "");
    }
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_leaves_nothing_behind() {
    let folder = Folder::with_sample();
    for command in [
        format!("capture {SAMPLE} --save out/vectors"),
        format!("calls {SAMPLE} --html out/page"),
    ] {
        // The limit is of 512 octets, and the signal that it sends ends the command.
        folder.sh(&format!(
            "mkdir -p out; (ulimit -f 1; sigcodec {command} | cat >/dev/null)"
        ));
        let halves = "find out -type f ! -name '*.json'; find out -type f -size 512c";
        assert_eq!(folder.sh(halves).quiet(), "", "{command}");
    }
}

/// A command that has read the sample from a pipe that is still open.
fn waiting(folder: &Folder, arguments: &str) -> Child {
    let mut child = Command::new(BINARY)
        .args(arguments.split(' '))
        .current_dir(folder.sh("pwd").quiet().trim_end())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let sample = std::fs::read(repository().join(SAMPLE)).unwrap();
    child.stdin.as_ref().unwrap().write_all(&sample).unwrap();
    let mut output = BufReader::new(child.stdout.as_mut().unwrap());
    output.read_line(&mut String::new()).unwrap();
    child
}

#[cfg(unix)]
#[test]
fn ctrl_c_writes_the_page_of_what_was_seen_and_no_signal_leaves_a_draft() {
    for (signal, left) in [("KILL", ""), ("INT", "page\n"), ("TERM", "page\n")] {
        let folder = Folder::new();
        let mut child = waiting(&folder, "calls - --json --html page");
        let _open = child.stdin.take();
        folder.sh(&format!("kill -{signal} {}", child.id())).quiet();
        assert!(!child.wait().unwrap().success());
        assert_eq!(folder.sh("ls -A").quiet(), left, "{signal}");
        if !left.is_empty() {
            let page = text(&folder, "page");
            assert!(page.contains("83.4 s charged") && page.contains("interrupted"));
        }
    }
}

#[test]
fn a_run_changes_only_the_entries_that_it_could_have_found() {
    let folder = Folder::new().with("echo.sh", ECHO);
    let check = |operation: &str, adapter: &str, flags: &str| {
        let run = format!("sigcodec check {operation} --variant camel2 --against '{adapter}'");
        folder.sh(&format!("{run} {flags}"))
    };
    let (echo, sound, write) = (
        "sh echo.sh",
        "sigcodec adapter",
        "--cases 1 --write-baseline known",
    );
    check("ReleaseCall", echo, &format!("{write} --save found")).says(0, "");
    let first = entries(&folder);
    check("ResetTimer", echo, write).says(0, "");
    let both = entries(&folder);
    assert!(both.len() > first.len() && both.starts_with(&first));
    for flags in ["--cases 1 --shard 2/2", "--replay found", "--fuzz 0.01"] {
        let ran = check("ReleaseCall", sound, &format!("{flags} --baseline known"));
        assert!(!ran.stdout.contains("no longer occurs"), "{ran:#?}");
        check(
            "ReleaseCall",
            sound,
            &format!("{flags} --write-baseline known"),
        );
        assert_eq!(entries(&folder), both, "{flags}");
    }
    folder.sh("sigcodec check ReleaseCall --variant camel2 --write-baseline known");
    assert_eq!(entries(&folder), both);

    let mended = check("ReleaseCall", sound, &format!("{write} --baseline known")).stdout;
    assert!(mended.contains("no longer occurs: accepted/") && !mended.contains("ResetTimer"));
    assert!(!entries(&folder).iter().any(|it| it.contains("ReleaseCall")));
    let rest = check("ResetTimer", echo, "--cases 1 --baseline known").quiet();
    assert!(
        rest.lines().count() < 8 && !rest.contains("failed"),
        "{rest}"
    );
}

#[test]
fn a_capture_keeps_the_entries_of_operations_that_it_lacks() {
    let stored = "event-not-armed/eventReportBCSM\nresult-empty/sendRoutingInfo # theirs\n";
    let folder = Folder::with_sample().with("known", stored);
    folder
        .sh(&format!("head -c 24 {SAMPLE} > empty.pcap"))
        .quiet();
    let write = |input: &str| folder.sh(&format!("sigcodec calls {input} --write-baseline known"));
    write("empty.pcap").says(1, "no TCAP message was read: 0 frames");
    write(&format!("{SAMPLE} --dialogue 1")).says(0, "known: 2");
    write(SAMPLE).says(0, "known: 1");
    assert!(text(&folder, "known").starts_with("result-empty/sendRoutingInfo # theirs\n"));
}

#[test]
fn a_run_that_tests_less_than_its_baseline_records_fails() {
    let adapter = |operations: &str, actions: &str| {
        format!(
            r#"read -r l; echo '{{"actions":[{actions}],"operations":[{operations}]}}'; exec sigcodec adapter"#
        )
    };
    let (two, actions) = (r#""releaseCall","resetTimer""#, r#""recode","decode""#);
    let folder = Folder::new()
        .with("all.sh", adapter(two, actions))
        .with("one.sh", adapter(r#""releaseCall""#, actions))
        .with("recode.sh", adapter(two, r#""recode""#));
    let check = |flags: &str| {
        folder.sh(&format!(
            "sigcodec check --variant camel2 --cases 0 {flags}"
        ))
    };
    check("--against 'sh all.sh' --write-baseline known").says(0, "");
    for (adapter, lost) in [
        ("one", "recode/camel2/resetTimer"),
        ("recode", "decode/camel2/"),
    ] {
        let ran = check(&format!("--against 'sh {adapter}.sh' --baseline known")).says(1, "");
        assert!(
            ran.stdout.contains("less was tested") && ran.stdout.contains(lost),
            "{ran:#?}"
        );
    }
    check("ReleaseCall --against 'sh one.sh' --baseline known").quiet();
    check("--against 'sh one.sh' --write-baseline known").says(0, "");
    check("--against 'sh one.sh' --baseline known").quiet();
}

#[test]
fn a_run_that_checked_nothing_or_was_cut_short_fails() {
    let folder = Folder::with_sample();
    folder
        .sh(&format!("head -c 24 {SAMPLE} > empty.pcap"))
        .quiet();
    for (command, code, complaint) in [
        ("calls empty.pcap", 1, "no TCAP message was read"),
        ("capture empty.pcap --lint", 1, "no message was checked"),
        (
            "capture samples/*.pcap --lint --operation resetTimer",
            1,
            "no message was checked",
        ),
        (
            "calls samples/*.pcap --number 1234567",
            1,
            "no dialogue was tested",
        ),
        (
            "calls samples/*.pcap --only time-exceed",
            2,
            "the nearest is `time-exceeds-",
        ),
        (
            "calls samples/*.pcap --skip 'event-mode/eventReprt*'",
            2,
            "matches no id",
        ),
        (
            "check --against 'sigcodec adapter' --only 'lots/*'",
            2,
            "matches no id",
        ),
        (
            "check --against 'sigcodec adapter' --only 'lost/InitalDPArg.*'",
            2,
            "did you mean `InitialDPArg`?",
        ),
        (
            "compare samples/*.pcap samples/*.pcap --only 'changed/aplyCharging/*'",
            2,
            "did you mean `applyCharging`?",
        ),
        ("check ReleaseCall --cases 0 --shard 2/2", 1, ""),
    ] {
        folder
            .sh(&format!("sigcodec {command}"))
            .says(code, complaint);
    }
    folder
        .sh("sigcodec generate CALL --count 600 --pcap calls.pcap")
        .quiet();
    let cut = folder.sh("(sigcodec calls calls.pcap --json; echo $? >&2) | head -1");
    assert_eq!(cut.stderr, "1\n");
}
