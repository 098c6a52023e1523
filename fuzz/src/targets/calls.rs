//! Capture files, through the checker of whole calls, all that shows its results, and the anonymiser.

use std::io::Cursor;

use serde_json::Value;
use sigcodec::{Anonymiser, Catalogue, Options};
use sigcodec_capture::calls::{Calls, Dialogue, Ladder, Page};
use sigcodec_capture::{AnonymousWriter, Entry, Framer, Item, Line, Trace};

use crate::{Target, mutate};

/// The input is a whole file.
pub const TARGET: Target = Target {
    mutate: mutate::calls,
    longest: 1 << 16,
    ..Target::new("calls", check)
};

fn trace(file: &[u8]) -> Trace<'static> {
    let mut trace = Trace::new(Catalogue::builtin(), Options::new());
    trace.add("input", Cursor::new(file.to_vec()));
    trace
}

fn check(file: &[u8]) -> bool {
    let mut all = Calls::new(trace(file)).ladders();
    let mut page = Page::new(Vec::new(), Catalogue::builtin()).expect("a vector takes any write");
    let mut lines = Vec::new();
    for item in &mut all {
        if let Item::Read(dialogue) = item {
            holds_together(&dialogue);
            page.add(&dialogue).expect("a vector takes any write");
            lines.push(dialogue.to_json());
        }
    }
    let summary = all.summary();
    assert_eq!(
        summary.dialogues(),
        lines.len() as u64,
        "every dialogue is counted"
    );
    summary
        .to_json()
        .parse::<Value>()
        .expect("the summary is JSON");
    let page = page.finish(summary).expect("a vector takes any write");
    let page = String::from_utf8(page).expect("the page is text");
    assert!(
        is_plain(&page) && !page.contains("<script"),
        "decoded text stays text\n{page}"
    );

    let mut processed = Vec::new();
    let Ok(()) = Calls::new(trace(file)).process(|item| {
        if let Item::Read(dialogues) = item {
            processed.extend(dialogues.iter().map(Dialogue::to_json));
        }
        Ok::<_, std::convert::Infallible>(())
    });
    assert_eq!(processed, lines, "processing gives what iterating gives");
    is_written_again(file);
    !lines.is_empty()
}

fn each_entry(file: &[u8], mut take: impl FnMut(&Entry<'_, '_>)) {
    let mut trace = trace(file);
    while let Some(item) = trace.read() {
        if let Item::Read(entry) = item {
            take(&entry);
        }
    }
}

/// Each line reads back and is framed without a panic. A message that is read is still read when
/// it is anonymous.
fn is_written_again(file: &[u8]) {
    let mut framer =
        Framer::new(Vec::new(), Catalogue::builtin()).expect("a vector takes any write");
    let mut anonymous = AnonymousWriter::with(Vec::new(), Anonymiser::new([7; 16]));
    let (mut before, mut after) = (0, 0);
    each_entry(file, |entry| {
        let text = entry.to_json();
        match Line::parse(&text) {
            // A message may be too long for one frame, or its time too late for a pcap file.
            Ok(Some(line)) => drop(framer.write_line(&line, entry.carrier().payload)),
            other => panic!("a line reads back\n{text}\n{other:?}"),
        }
        let is_written = anonymous.write(entry).is_ok();
        before += usize::from(is_written && entry.message().is_some());
    });
    let written = anonymous.finish().expect("a vector takes any write");
    each_entry(&written, |entry| {
        after += usize::from(entry.message().is_some())
    });
    assert!(
        after >= before,
        "anonymous messages are read: {after} of {before}"
    );
}

fn is_plain(text: &str) -> bool {
    text.chars()
        .all(|character| character == '\n' || !character.is_control())
}

fn holds_together(dialogue: &Dialogue<'static>) {
    let line = dialogue.to_json();
    line.parse::<Value>().expect("the line is JSON");
    assert!(
        !dialogue.frames.is_empty() && dialogue.frames.is_sorted(),
        "frames come in order\n{line}"
    );
    let of_findings =
        (dialogue.findings.iter().chain(&dialogue.doubts)).map(|finding| finding.frame);
    let mut named = of_findings.chain(dialogue.operations.iter().filter_map(|it| it.frame));
    assert!(
        dialogue.omitted > 0 || named.all(|frame| dialogue.frames.contains(&frame)),
        "a dialogue names only its own frames\n{line}"
    );
    let shown = format!(
        "{dialogue}\n{}",
        Ladder::new(dialogue, Catalogue::builtin())
    );
    assert!(
        is_plain(&shown),
        "no control code reaches a terminal\n{shown:?}"
    );
}
