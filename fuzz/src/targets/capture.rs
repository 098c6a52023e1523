//! Capture files, through every layer up to the lines that `sigcodec capture` prints.

use std::cell::LazyCell;
use std::io::{self, Read};
use std::time::Duration;

use serde_json::Value;
use sigcodec::{Catalogue, Options};
use sigcodec_capture::{
    End, Event, Fault, Item, Label, Layer, Problem, Reader, Trace, WriteError, Writer,
};

use crate::network::{Sent, Traffic};
use crate::{Target, laws, mutate};

const LABELS: [Label; 4] = [Label::Itu, Label::Ansi, Label::China, Label::Japan];
const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];

/// A message, kept beyond the reader's next step.
#[derive(Debug, PartialEq)]
struct Found {
    frame: u64,
    payload: Vec<u8>,
    /// Every field, the frame and the addresses included.
    description: String,
    /// A damaged record came before it, so the reader had to search for its frame.
    is_searched: bool,
}

/// The input is a whole file, or a zero octet and the decisions of a network that sends messages.
pub const TARGET: Target = Target {
    mutate: mutate::capture,
    longest: 1 << 20,
    ..Target::new("capture", check)
};

fn check(file: &[u8]) -> bool {
    if let [0, decisions @ ..] = file {
        let Traffic { file, label, sent } = Traffic::of(decisions);
        match sent {
            Some(sent) => arrives(&file, label, &sent),
            None => drop(read(&file[..], Some(label))),
        }
        return true;
    }
    let Some(messages) = read(file, None) else {
        return false;
    };
    read(file, Some(LABELS[file.len() % LABELS.len()]));
    // How much a damaged gzip stream yields before its fault depends on the size of the reads.
    if !file.starts_with(&GZIP_MAGIC) {
        let piped = read(Pipe(file), None);
        assert_eq!(
            piped.as_ref(),
            Some(&messages),
            "a pipe reads as a file does"
        );
        let mut before_cut = read(&file[..file.len() * 3 / 4], None).unwrap_or_default();
        // A cut record looks like one with a wrong length, and may hold what looks like a record.
        before_cut.retain(|message| !message.is_searched);
        assert!(
            messages.starts_with(&before_cut),
            "a cut changes nothing before it\n{before_cut:?}\n{messages:?}"
        );
    }
    survive_writing(&messages);
    // A trace sets up tables for the whole catalogue, which is wasted on a file with no message.
    if !messages.is_empty() {
        is_traced(file, &messages);
    }
    !messages.is_empty()
}

fn arrives(file: &[u8], label: Label, sent: &[Sent]) {
    let mut reader = Reader::new(file, Some(label)).expect("a sound file opens");
    let mut found = Vec::new();
    while reader.read_record(|event| match event {
        Event::Message(message) => found.push(Sent::of(message)),
        Event::Fault(fault) => panic!("sound traffic has no fault\n{fault}"),
    }) {}
    found.sort();
    assert!(found == sent, "what is sent arrives\n{sent:?}\n{found:?}");
}

/// A trace has the reader's messages in their order, each as a line of JSON, and counts them.
/// It also gives the start of a payload that is cut, where the reader has only a fault.
fn is_traced(file: &[u8], messages: &[Found]) {
    let new = || {
        let mut trace = Trace::new(Catalogue::builtin(), Options::new());
        trace.add("input", file);
        trace
    };
    let (mut trace, mut rest, mut count) = (new(), messages, 0);
    let faulty = LazyCell::new(|| faulty_frames(file));
    while let Some(item) = trace.read() {
        let line = match item {
            Item::Notice(notice) => notice.to_string(),
            Item::Read(entry) => {
                let (line, carrier) = (entry.to_json(), entry.carrier());
                let parsed = serde_json::from_str::<Value>(&line).unwrap_or_default();
                assert!(parsed["frame"] == carrier.frame, "a line is JSON\n{line}");
                let is_it = |found: &Found| {
                    found.frame == carrier.frame && found.payload == carrier.payload
                };
                if carrier.is_cut() {
                    let is_told = carrier.return_cause.is_some() || faulty.contains(&carrier.frame);
                    assert!(is_told, "a cut payload is a fault or was returned\n{line}");
                } else {
                    let at = rest.iter().position(is_it);
                    let at =
                        at.unwrap_or_else(|| panic!("a trace has the reader's messages\n{line}"));
                    assert_not_tcap(&rest[..at]);
                    rest = &rest[at + 1..];
                }
                count += 1;
                line
            }
        };
        assert!(laws::is_printable(&line), "a line is printable\n{line:?}");
    }
    assert_not_tcap(rest);
    let mut linted = new();
    let Ok(_) = linted.lint(|_| Ok::<(), std::convert::Infallible>(()));
    let counts = [trace.summary().messages, linted.summary().messages];
    assert_eq!(counts, [count; 2], "every message is counted");
}

/// A trace may leave out a payload only if it has none of TCAP's message types (Q.773 §4.2.1).
fn assert_not_tcap(left_out: &[Found]) {
    let is_tcap =
        |found: &&Found| matches!(found.payload[..], [0x61 | 0x62 | 0x64 | 0x65 | 0x67, ..]);
    assert_eq!(
        left_out.iter().find(is_tcap),
        None,
        "a trace has every TCAP message"
    );
}

fn faulty_frames(file: &[u8]) -> Vec<u64> {
    let mut reader = Reader::new(file, None).expect("it has been read before");
    let mut frames = Vec::new();
    while reader.read_record(|event| {
        if let Event::Fault(fault) = event {
            frames.push(fault.frame);
        }
    }) {}
    frames
}

/// The messages of a capture, once they and its faults are seen to match the reader's counts.
fn read(input: impl Read, label: Option<Label>) -> Option<Vec<Found>> {
    let mut reader = Reader::new(input, label).ok()?;
    let (mut messages, mut frames, mut faults) = (Vec::new(), Vec::new(), Vec::new());
    while reader.read_record(|event| match event {
        Event::Message(message) => {
            frames.push(message.frame);
            messages.push(Found {
                frame: message.frame,
                payload: message.payload.to_vec(),
                description: format!("{message:?}"),
                is_searched: faults.iter().any(is_damaged_record),
            });
        }
        Event::Fault(fault) => faults.push(fault),
    }) {}
    let counts = reader.counts();
    let seen = (messages.len() as u64, faults.len() as u64);
    assert_eq!(
        (counts.messages, counts.faults),
        seen,
        "every event is counted"
    );
    frames.dedup();
    let is_a_frame = |frame| (1..=counts.frames).contains(frame);
    assert!(
        frames.is_sorted() && frames.iter().all(is_a_frame),
        "messages come in order of frame\n{frames:?}"
    );
    assert!(
        frames.len() as u64 + counts.skipped <= counts.frames,
        "a frame with a message is not skipped\n{counts:?}"
    );
    for fault in faults {
        assert!(
            (1..=counts.frames + 1).contains(&fault.frame),
            "a fault has a frame\n{fault}"
        );
    }
    Some(messages)
}

fn is_damaged_record(fault: &Fault) -> bool {
    matches!(
        fault.problem,
        Problem::Damaged {
            layer: Layer::File,
            ..
        }
    )
}

/// Payloads that are written to a capture of our own come back the same.
fn survive_writing(messages: &[Found]) {
    let end = |point_code, global_title| End {
        point_code,
        ssn: 146,
        global_title,
    };
    let (from, to) = (end(1, Some("447700900001")), end(2, None));
    let mut writer = Writer::new(Vec::new()).expect("a vector takes any write");
    let mut written = Vec::new();
    for Found { payload, .. } in messages {
        match writer.write(Duration::ZERO, &from, &to, payload) {
            Ok(()) => written.push(payload),
            Err(error) => assert!(matches!(error, WriteError::Length(_)), "{error}"),
        }
    }
    let file = writer.finish().expect("a vector takes any write");
    let again = read(&file[..], None).expect("our own capture opens");
    let again: Vec<_> = again.iter().map(|message| &message.payload).collect();
    assert_eq!(again, written, "payloads survive writing");
}

/// Gives a few octets at a time.
struct Pipe<'a>(&'a [u8]);

impl Read for Pipe<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let most = buffer.len().min(1 + self.0.len() % 7);
        self.0.read(&mut buffer[..most])
    }
}
