//! Capture files, through the checker of whole calls and all that shows its results.

use std::io::Cursor;

use serde_json::Value;
use sigcodec::{Catalogue, Options};
use sigcodec_capture::calls::{Calls, Dialogue, Ladder, Page};
use sigcodec_capture::{Item, Trace};

use crate::{Target, mutate};

/// The input is a whole file.
pub const TARGET: Target = Target {
    mutate: mutate::capture,
    longest: 1 << 16,
    ..Target::new("calls", check)
};

fn calls(file: &[u8]) -> Calls<'static> {
    let mut trace = Trace::new(Catalogue::builtin(), Options::new());
    trace.add("input", Cursor::new(file.to_vec()));
    Calls::new(trace)
}

fn check(file: &[u8]) -> bool {
    let mut all = calls(file).ladders();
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
    let Ok(()) = calls(file).process(|item| {
        if let Item::Read(dialogues) = item {
            processed.extend(dialogues.iter().map(Dialogue::to_json));
        }
        Ok::<_, std::convert::Infallible>(())
    });
    assert_eq!(processed, lines, "processing gives what iterating gives");
    !lines.is_empty()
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
    let of_findings = dialogue.findings.iter().map(|finding| finding.frame);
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
