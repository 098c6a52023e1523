//! `sigcodec calls` and `sigcodec generate CALL`.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use serde_json::{Value, json};
use sigcodec_capture::calls::Rule;

use crate::examples::page;
use crate::run::{BINARY, Folder, repository, sh};

fn lines(text: &str) -> Vec<Value> {
    let mut all = Vec::from_iter(text.lines().map(|line| line.parse::<Value>().unwrap()));
    all.sort_by_key(|line| line["dialogue"].as_u64());
    all
}

/// A folder with `calls.pcap`, and the lines that say what is in it.
fn generated(options: &str) -> (Folder, Vec<Value>) {
    let folder = Folder::new();
    let said = folder.sh(&format!(
        "sigcodec generate CALL {options} --pcap calls.pcap"
    ));
    (folder, lines(&said.quiet()))
}

#[test]
fn generated_calls_are_read_as_what_they_were_said_to_be() {
    let (folder, said) = generated("--count 200 --seed 3");
    let ran = folder
        .sh("sigcodec calls calls.pcap --json")
        .says(0, "; 0 findings");
    let seen = lines(&ran.stdout);
    assert_eq!(seen.len(), 200);
    for (seen, said) in seen.iter().zip(&said) {
        for key in ["dialogue", "variant", "frames", "outcome", "cause"] {
            assert_eq!(seen[key], said[key], "{seen}");
        }
        assert_eq!(
            seen["chargedSeconds"].as_f64(),
            said["chargedSeconds"].as_f64()
        );
        assert_eq!(seen["numbers"]["calling"], json!([said["calling"]]));
    }
    let again =
        folder.sh("sigcodec generate call --count 200 --seed 3 --pcap - | cmp - calls.pcap");
    again.quiet();
}

#[test]
fn each_rule_is_broken_by_one_call_and_found_there() {
    let (folder, said) = generated("--invalid --cover");
    let count = Rule::all().len();
    let ran = folder
        .sh("sigcodec calls calls.pcap --json")
        .says(1, &format!("{count} findings"));
    let mut rules = Vec::new();
    for (seen, said) in lines(&ran.stdout).iter().zip(&said) {
        let found = &seen["findings"][0];
        assert_eq!(
            json!({"rule": found["rule"], "frame": found["frame"]}),
            said["finding"]
        );
        rules.push(found["rule"].to_string());
    }
    rules.sort();
    rules.dedup();
    assert_eq!(rules.len(), count);
}

#[test]
fn the_output_is_the_same_on_any_number_of_threads_and_from_rotated_files() {
    let (folder, _) = generated("--count 300 --invalid");
    let file = folder.read("calls.pcap");
    let mut cut = 24;
    while cut < file.len() / 2 {
        cut += 16 + u32::from_le_bytes(file[cut + 8..cut + 12].try_into().unwrap()) as usize;
    }
    let folder = folder
        .with("1.pcap", &file[..cut])
        .with("2.pcap", [&file[..24], &file[cut..]].concat());
    let [one, many, rotated] = [
        "calls.pcap --jobs 1",
        "calls.pcap --jobs 5",
        "1.pcap 2.pcap",
    ]
    .map(|input| folder.sh(&format!("sigcodec calls {input} --json")));
    assert_eq!(
        (&one.stdout, &one.stderr, one.code),
        (&many.stdout, &many.stderr, 1)
    );
    assert_eq!(one.stdout, rotated.stdout);
}

#[test]
fn a_live_pipe_gets_the_line_of_a_call_that_has_ended() {
    let mut command = Command::new(BINARY);
    let command = command.args(["calls", "-", "--json"]).stderr(Stdio::null());
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut input = child.stdin.take().unwrap();
    input
        .write_all(&std::fs::read(repository().join("samples/prepaid-call.pcap")).unwrap())
        .unwrap();
    let mut output = BufReader::new(child.stdout.take().unwrap()).lines();
    assert!(
        output
            .next()
            .unwrap()
            .unwrap()
            .contains(r#""outcome":"ended""#)
    );
    drop(input);
    assert!(output.next().is_none() && child.wait().unwrap().success());
}

#[test]
fn a_baseline_lets_known_findings_pass_and_junit_says_so() {
    let (folder, _) = generated("--invalid --cover --variant cs1");
    let calls = |options: &str| folder.sh(&format!("sigcodec calls calls.pcap {options}"));
    let junit = calls("--junit -").says(1, "findings").stdout;
    assert!(
        junit.contains(r#"<testcase name="event-not-armed/eventReportBCSM" classname="calls">"#)
    );
    assert!(junit.contains("<failure") && !junit.contains("<skipped"));
    calls("--write-baseline known.txt").says(0, "entries written");
    assert!(
        calls("--baseline known.txt --junit out.xml")
            .quiet()
            .contains("event-not-armed (known): ")
    );
    let junit = String::from_utf8(folder.read("out.xml")).unwrap();
    assert!(junit.contains("<skipped") && !junit.contains("<failure"));

    folder.sh("grep -v event-not-armed known.txt > less.txt; echo report-order >> less.txt");
    calls("--baseline less.txt").says(1, "report-order no longer occurs");
    calls("--baseline less.txt --skip event-not-armed").says(0, "");
    folder.sh("echo 'event-not-armed  # by its rule alone' >> less.txt");
    assert!(
        calls("--baseline less.txt --junit -")
            .says(0, "")
            .stdout
            .contains("known: by its rule alone")
    );
    assert!(
        calls("--only 'result-un*' --json")
            .says(1, "; 1 finding")
            .stdout
            .contains("result-unexpected")
    );
}

#[test]
fn wrong_arguments_and_bad_input_are_refused_in_words() {
    let calls = |options| {
        Folder::with_sample().sh(&format!(
            "sigcodec calls samples/prepaid-call.pcap {options}"
        ))
    };
    calls("--dialogue 2").says(1, "there is no dialogue 2");
    calls("--number me").says(2, "expected the digits");
    calls("--json --html -").says(2, "only one report");
    assert_eq!(
        calls("--html absent/calls.html")
            .says(1, "cannot write absent")
            .stdout,
        ""
    );
    assert_eq!(
        sh("echo text | sigcodec calls - --junit -")
            .says(1, "error: standard input")
            .stdout,
        ""
    );
    let bare = Folder::new().with("bare.asn", "VARIANT bare USES camel2");
    let generated = bare.sh("sigcodec --schema bare.asn generate CALL --variant bare");
    generated.says(2, "does not control calls");
    let cut = Folder::with_sample().sh("head -c 900 samples/prepaid-call.pcap | sigcodec calls -");
    assert!(cut.says(1, "cut short").stdout.contains("1 open"));
}

#[test]
fn the_manual_lists_every_rule_with_its_clauses() {
    let page = page("calls.md");
    for rule in Rule::all() {
        let clause = |(protocol, clause): (&str, &str)| {
            let clause = clause.replace("TS 29.078 ", "").replace("TS 29.002 ", "");
            match protocol {
                "INAP" => protocol.to_owned(),
                _ => format!("{protocol}: {}", clause.split(" ASN.1").next().unwrap()),
            }
        };
        let clauses = Vec::from_iter(rule.clauses().map(clause)).join("; ");
        let row = format!("| `{}` | {} | {clauses} |", rule.name(), rule.meaning());
        assert!(page.contains(&row), "{row}");
    }
}

#[test]
fn a_doubt_is_shown_apart_and_fails_only_a_strict_run() {
    let (folder, said) = generated("--invalid --cover");
    let is_wanted = |call: &&Value| call["finding"]["rule"] == "event-not-armed";
    let frames = said.iter().find(is_wanted).unwrap()["frames"].clone();
    let file = folder.read("calls.pcap");
    let (mut own, mut rest, mut frame) = (file[..24].to_vec(), &file[24..], 0);
    while let Some(&length) = rest.get(8..).and_then(<[u8]>::first_chunk) {
        let record;
        (record, rest) = rest.split_at(16 + u32::from_le_bytes(length) as usize);
        frame += 1;
        if frames.as_array().unwrap().contains(&json!(frame)) {
            own.extend(record);
        }
    }
    let folder = folder.with("own.pcap", own);
    let shown = folder.sh("sigcodec calls own.pcap").quiet();
    assert!(shown.contains("? doubt: event-not-armed"), "{shown}");
    assert!(shown.contains("0 findings; 1 doubt"), "{shown}");
    assert_eq!(folder.sh("sigcodec calls own.pcap --strict").code, 1);
    let skipped = "sigcodec calls own.pcap --strict --skip event-not-armed";
    assert_eq!(folder.sh(skipped).code, 0);
}
