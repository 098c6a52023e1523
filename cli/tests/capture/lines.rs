//! What a line holds, which lines are printed, and when.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;
use std::sync::mpsc;
use std::time::Duration;

use serde_json::json;

use crate::build::*;
use crate::run::{command, run};

#[test]
fn a_line_has_the_frame_its_ends_and_the_message() {
    let run = Capture::default()
        .wait(7)
        .send(SWITCH, untitled(2, 106), abort(1))
        .run(&[]);
    let expected = concat!(
        r#"{"frame":1,"time":7.001000,"opc":1,"dpc":2,"#,
        r#""calling":{"route":"gt","ssn":146,"gt":"447700900001","tt":0,"npi":1,"noa":4},"#,
        r#""called":{"route":"ssn","ssn":106},"tcap":{"type":"abort","dtid":"00000001","#
    );
    assert!(run.stdout.starts_with(expected), "{}", run.stdout);
    assert_eq!(
        run.stderr,
        "1 frame: 1 message, 0 skipped frames, 0 retransmissions, 0 faults\n"
    );
    assert_eq!(run.code, 0);
}

#[test]
fn nanoseconds_are_kept() {
    let mut file = Capture::default().send(SWITCH, SERVICE, abort(1)).octets();
    file[..4].copy_from_slice(&0xa1b2_3c4d_u32.to_le_bytes());
    file[FILE_HEADER + 4..][..4].copy_from_slice(&42_u32.to_le_bytes());
    assert!(run(&file, &[]).stdout.contains(r#""time":0.000000042,"#));
}

#[test]
fn mtp3_sets_the_form_of_addresses() {
    let capture = Capture::default().send(untitled(1, 146), untitled(2, 146), abort(1));
    let mut file = capture.octets();
    // Only an address that is marked as national has the ANSI form (T1.112.3 §3.4.1).
    let called_indicator = FILE_HEADER + SCCP_IN_RECORD + 6;
    file[called_indicator] |= 0x80;
    assert_eq!(
        run(&file, &["--mtp3", "itu"]).lines[0]["called"]["ssn"],
        146
    );
    // There the same bit announces a point code, which is missing.
    assert_eq!(run(&file, &["--mtp3", "ansi"]).code, 1);
}

#[test]
fn view_and_no_defaults_shape_the_tree() {
    let capture = Capture::default().send(SWITCH, SERVICE, end(1, &invoke(24, "3003800107")));
    let parameter =
        |options| capture.run(options).lines[0]["tcap"]["components"][0]["parameter"].clone();
    assert_eq!(
        parameter(&["--view", "raw"]),
        json!({"eventTypeBCSM": 7, "miscCallInfo": {"messageType": 0}})
    );
    assert_eq!(
        parameter(&["--no-defaults"]),
        json!({"eventTypeBCSM": 7, "eventTypeBCSM_name": "oAnswer"})
    );
}

#[test]
fn operation_selects_by_name_or_code_and_keeps_the_context() {
    let error_22 = "a306020101020116";
    let capture = Capture::default()
        .send(SWITCH, SERVICE, begin(1, &request(CAMEL2), ACTIVITY_TEST))
        .send(SERVICE, SWITCH, proceed(2, 1, "", error_22))
        .send(SERVICE, SWITCH, end(1, &(invoke(31, "") + RELEASE)));
    let frames = |options| capture.run(options).frames();
    assert_eq!(frames(&["--operation", "Release-Call"]), [3]);
    assert_eq!(frames(&["--operation", "ReleaseCallArg"]), [3]);
    assert_eq!(frames(&["--operation", "22"]), [3]);
    assert_eq!(frames(&["--operation", "55,releaseCall"]), [1, 3]);
    assert_eq!(
        frames(&["--operation", "activityTest", "--operation", "Continue"]),
        [1, 3]
    );
    assert_eq!(capture.variants(&["--operation", "releaseCall"]), "camel2");
    let run = capture.run(&["--operation", "InitialDP"]);
    assert!(run.lines.is_empty() && run.closing_line().contains("3 messages, 0 selected"));
}

#[test]
fn a_live_pipe_shows_each_line_before_the_next_frame_comes() {
    let file = Capture::default()
        .send(SWITCH, SERVICE, abort(1))
        .send(SWITCH, SERVICE, abort(2))
        .octets();
    let mut child = command()
        .arg("-")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let (mut input, output) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let (sender, lines) = mpsc::channel();
    std::thread::spawn(move || {
        BufReader::new(output)
            .lines()
            .try_for_each(|line| sender.send(line.unwrap()))
    });
    // The first write ends inside the second record.
    let (first, second) = file.split_at(record_starts(&file)[1] + 20);
    for (octets, start) in [(first, r#"{"frame":1,"#), (second, r#"{"frame":2,"#)] {
        input.write_all(octets).unwrap();
        // The limit only keeps a failure from hanging.
        assert!(
            lines
                .recv_timeout(Duration::from_secs(60))
                .unwrap()
                .starts_with(start)
        );
    }
    drop(input);
    assert!(child.wait().unwrap().success());
}
