//! Bad messages, damaged files and wrong usage.

use crate::build::*;
use crate::run::{command, run};

fn three_frames() -> Vec<u8> {
    let send = |capture: Capture<'static>, id| capture.send(SWITCH, SERVICE, end(id, RELEASE));
    (1..=3).fold(Capture::default(), send).octets()
}

#[test]
fn a_fault_that_leaves_the_rest_readable_is_a_warning_in_the_line() {
    let run = Capture::default()
        .send(SWITCH, SERVICE, begin(1, &request(CAMEL2), BAD_KEY))
        .run(&[]);
    let warning = &run.lines[0]["warnings"][0];
    assert_eq!(warning["kind"], "out-of-range");
    assert_eq!(warning["path"], "components[0].parameter.serviceKey");
    assert_eq!(
        run.lines[0]["tcap"]["components"][0]["parameter"]["serviceKey"],
        -1
    );
    assert_eq!(run.code, 0);
}

#[test]
fn an_unreadable_message_has_its_error_and_octets_in_the_line() {
    for (to, payload, kind, words) in [
        (untitled(2, 200), "62104801", "truncated", ""),
        (
            untitled(2, 200),
            "e206c70400000001",
            "unsupported",
            "ANSI TCAP",
        ),
        (SERVICE, "3000", "unexpected-tag", "a TCAP message"),
    ] {
        let capture = Capture::default()
            .send(SWITCH, to, payload)
            .send(SWITCH, SERVICE, abort(1));
        let run = capture.run(&[]);
        let line = &run.lines[0];
        assert!(
            line["error"]["kind"] == kind && line["hex"] == payload,
            "{line}"
        );
        assert!(line["error"]["message"].as_str().unwrap().contains(words));
        assert_eq!((run.frames(), run.code), (vec![1, 2], 1));
        assert!(run.closing_line().ends_with(" 1 fault"));

        let filtered = capture.run(&["--operation", "InitialDP"]);
        assert!(
            filtered
                .stderr
                .starts_with(&format!("error: frame 1: {kind}"))
        );
    }
}

#[test]
fn other_protocols_and_retransmissions_are_counted() {
    let (bssap_reset, ranap_paging, subsystem_test) =
        ("000430040120", "000e4003000000", "0392010000");
    let mut file = Capture::default()
        .send(untitled(1, 254), untitled(2, 254), bssap_reset)
        .send(untitled(1, 142), untitled(2, 142), ranap_paging)
        .send(untitled(1, 1), untitled(2, 1), subsystem_test)
        .send(SWITCH, SERVICE, abort(1))
        .octets();
    file.extend_from_within(record_starts(&file)[3]..);
    let run = run(&file, &[]);
    assert_eq!((run.frames(), run.code), (vec![4], 0));
    assert_eq!(
        run.stderr,
        "5 frames: 1 message, 4 skipped frames (2 SCCP with no TCAP, 1 retransmitted, 1 SCCP management), 1 retransmission, 0 faults\n"
    );
}

#[test]
fn a_damaged_frame_is_named_and_the_rest_goes_on() {
    let mut file = three_frames();
    let pointer_to_data = record_starts(&file)[1] + SCCP_IN_RECORD + 4;
    file[pointer_to_data] = 0xff;
    let run = run(&file, &[]);
    assert_eq!((run.frames(), run.code), (vec![1, 3], 1));
    assert!(
        run.stderr.starts_with("error: frame 2: SCCP"),
        "{}",
        run.stderr
    );
}

#[test]
fn a_cut_file_gives_all_before_the_cut() {
    let file = three_frames();
    let run = run(&file[..file.len() - 5], &[]);
    assert_eq!((run.frames(), run.code), (vec![1, 2], 1));
    assert!(
        run.stderr
            .starts_with("error: frame 3: the capture is cut short"),
        "{}",
        run.stderr
    );
}

#[test]
fn a_capture_without_frames_is_fine_and_another_file_is_not() {
    assert_eq!(run(&Capture::default().octets(), &[]).code, 0);
    for (contents, words) in [
        ("", "is empty"),
        ("300b800109a206a70480028090", "not a pcap"),
    ] {
        let run = run(contents.as_bytes(), &[]);
        assert!(
            run.code == 1 && run.stderr.contains(words),
            "{}",
            run.stderr
        );
    }
}

#[test]
fn wrong_usage_is_refused_before_anything_is_read() {
    for (options, words) in [
        (&["--ssn", "152"][..], "152=camel2"),
        (&["--ssn", "256=camel2"], "0 to 255"),
        (&["--ssn", "152=camel9"], "no variant `camel9`"),
        (&["--ssn", "6=map2", "--ssn", "6=map3"], "twice"),
        (&["--variant", "map"], "no variant `map`"),
        (&["--operation", "InitalDP"], "did you mean `initialDP`"),
    ] {
        let run = run(&three_frames(), options);
        assert!(
            run.code == 2 && run.lines.is_empty() && run.stderr.contains(words),
            "{}",
            run.stderr
        );
    }
    for path in ["no-such-file.pcap", "."] {
        assert_eq!(command().arg(path).output().unwrap().status.code(), Some(2));
    }
}
