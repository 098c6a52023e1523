//! Several threads, several files, and the numbers of dialogues.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use crate::build::*;
use crate::run::{command, file, run};

fn numbers(capture: &Capture) -> Vec<u64> {
    let number = |line: &serde_json::Value| line["dialogue"].as_u64().unwrap_or(0);
    capture.run(&[]).lines.iter().map(number).collect()
}

#[test]
fn interleaved_dialogues_with_one_id_have_their_own_numbers() {
    let opening = request(CAMEL2);
    let capture = Capture::default()
        .send(SWITCH, SERVICE, begin(1, &opening, RELEASE))
        .send(OTHER, SERVICE, begin(1, &opening, RELEASE))
        .send(SERVICE, OTHER, proceed(8, 1, "", RELEASE))
        .send(SERVICE, SWITCH, proceed(9, 1, "", RELEASE))
        .send(OTHER, SERVICE, end(8, RELEASE))
        .send(SWITCH, SERVICE, end(7, RELEASE))
        .send(SWITCH, SERVICE, "3000")
        .send(SERVICE, SWITCH, abort(1));
    assert_eq!(numbers(&capture), [1, 2, 2, 1, 2, 3, 0, 1]);
}

#[test]
fn copies_returns_and_crossings_keep_the_number_and_a_reused_id_does_not() {
    let opening = begin(1, &request(CAMEL2), RELEASE);
    let capture = Capture::default()
        .send(SWITCH, SERVICE, &opening)
        .send(SWITCH, SERVICE, &opening)
        .wait(3)
        .give_back(SWITCH, SERVICE, &opening)
        // A copy may come 10 s late, and the clocks of two probes may differ.
        .wait(20)
        .send(SWITCH, SERVICE, &opening)
        .send(SWITCH, SERVICE, begin(1, &request(CAMEL2), ACTIVITY_TEST))
        .send(SERVICE, SWITCH, proceed(2, 1, "", RELEASE))
        .send(SERVICE, SWITCH, end(1, RELEASE))
        .send(SWITCH, SERVICE, proceed(1, 2, "", RELEASE))
        .wait(20)
        .send(SWITCH, SERVICE, proceed(1, 2, "", RELEASE));
    assert_eq!(numbers(&capture), [1, 1, 1, 2, 3, 3, 3, 3, 4]);
}

/// Many batches of messages, with findings, unreadable messages and damaged frames among them.
fn busy() -> Vec<u8> {
    let call = |capture: Capture<'static>, id| {
        let (components, last) = match id % 50 {
            0 => (BAD_KEY, "62104801".to_owned()),
            _ => (RELEASE, end(id, RELEASE)),
        };
        capture
            .send(SWITCH, SERVICE, begin(id, &request(CAMEL2), components))
            .send(SERVICE, SWITCH, last)
    };
    let mut file = (1..=1000).fold(Capture::default(), call).octets();
    for start in record_starts(&file).into_iter().skip(300).step_by(200) {
        file[start + SCCP_IN_RECORD + 4] = 0xff;
    }
    file
}

#[test]
fn the_output_does_not_depend_on_the_number_of_threads() {
    let file = busy();
    for options in [&[][..], &["--lint"], &["--operation", "InitialDP"]] {
        let [one, many] = ["1", "5"].map(|jobs| run(&file, &[options, &["--jobs", jobs]].concat()));
        assert!(one.closing_line().starts_with("2000 frames: 1991 messages"));
        assert_eq!(
            (one.stdout, one.stderr, one.code),
            (many.stdout, many.stderr, many.code)
        );
    }
    assert_eq!(run(&file, &["--jobs", "0"]).code, 2);
}

#[test]
fn a_fault_that_repeats_is_printed_five_times_and_then_counted() {
    let run = run(&busy(), &[]);
    assert_eq!(run.stderr.matches("error: frame").count(), 5);
    let note = "note: 4 more times, the last in frame 1901: SCCP: the data does not fit";
    assert!(run.stderr.contains(note), "{}", run.stderr);
    assert!(run.closing_line().ends_with(" 29 faults"));
}

#[test]
fn a_live_pipe_gets_each_line_at_once_when_the_threads_are_running() {
    let file = busy();
    let mut child = command()
        .args(["-", "--jobs", "3"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let (mut input, output) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let mut lines = BufReader::new(output).lines().map(Result::unwrap);
    let (starts, mut sent) = (record_starts(&file), 0);
    for frame in [60, 61, 62, 120] {
        input.write_all(&file[sent..starts[frame]]).unwrap();
        sent = starts[frame];
        assert!(lines.any(|line| line.starts_with(&format!("{{\"frame\":{frame},"))));
    }
    drop(input);
    child.wait().unwrap();
}

#[test]
fn rotated_files_read_as_the_whole_does_and_a_bad_one_costs_nothing_else() {
    let whole = Capture::default()
        .send(SWITCH, SERVICE, begin(1, &request(CAMEL2), RELEASE))
        .send(SERVICE, SWITCH, end(1, RELEASE))
        .octets();
    let (first, rest) = whole.split_at(record_starts(&whole)[1]);
    let (second, empty) = (file(&[&whole[..FILE_HEADER], rest].concat()), file(b""));
    let [second, empty] = [&second, &empty].map(|file| file.path().to_str().unwrap());
    let expected = run(&whole, &[]).stdout;

    let rotated = run(first, &[second]);
    assert_eq!((&rotated.stdout, rotated.code), (&expected, 0));
    assert!(
        rotated
            .stderr
            .contains(&format!("{second} starts at frame 2"))
    );

    let cut = run(&whole[..whole.len() - 9], &[empty, second]);
    assert_eq!((&cut.stdout, cut.code), (&expected, 1));
    assert!(cut.stderr.contains(&format!("{empty}: the input is empty")));
    assert_eq!(run(first, &["no-such-file.pcap"]).stdout, "");
}
