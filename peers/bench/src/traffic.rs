//! The commands that read a trace, on generated calls of every variant and course.

use std::fs::File;
use std::process::Command;

use anyhow::{Result, ensure};
use serde_json::Value;

use crate::commands::{COLUMNS, lines};
use crate::process::{Sigcodec, output, race};
use crate::table::{self, milliseconds, ratio, whole};

const CALLS: u32 = 30_000;
/// How many frames tshark must read as `capture` does before either is timed.
const COMPARED: usize = 5000;

fn row(work: &str, ours: &mut Command, peer: Option<(&str, &mut Command, usize)>) -> Result<()> {
    let [cost] = race(7, [ours])?;
    let mut cells = vec![milliseconds(cost.seconds), whole(cost.megabytes)];
    if let Some((name, command, rounds)) = peer {
        let [theirs] = race(rounds, [command])?;
        let times = ratio(theirs.seconds / cost.seconds);
        cells.extend([name.to_owned(), milliseconds(theirs.seconds), times]);
    }
    table::row(work, cells);
    Ok(())
}

pub fn run() -> Result<()> {
    let (sigcodec, earlier, folder) = (
        Sigcodec::build()?,
        Sigcodec::earlier(),
        tempfile::tempdir()?,
    );
    let command = |build: &Sigcodec, words: &str| {
        let mut command = build.command(words);
        command.current_dir(&folder);
        command
    };
    let ours = |words: &str| command(&sigcodec, words);
    let tshark = |words: &str| {
        let mut command = Command::new("tshark");
        command
            .current_dir(&folder)
            .args(["-r", "calls.pcap"])
            .args(words.split(' '));
        command
    };
    race(
        1,
        [&mut ours(&format!(
            "generate CALL --count {CALLS} --pcap calls.pcap"
        ))],
    )?;
    std::fs::copy(
        folder.path().join("calls.pcap"),
        folder.path().join("again.pcap"),
    )?;
    output(ours("capture calls.pcap").stdout(File::create(folder.path().join("lines.jsonl"))?))?;

    let fields = format!("-c {COMPARED} -T fields -e tcap.otid -e tcap.dtid -e e212.imsi");
    let mut agreed = 0;
    for (our_line, their_line) in lines(&mut ours("capture calls.pcap"))?
        .0
        .zip(lines(&mut tshark(&fields))?.0)
    {
        let message = &our_line.parse::<Value>()?["tcap"];
        let values = [
            &message["otid"],
            &message["dtid"],
            &message["components"][0]["parameter"]["iMSI_digits"],
        ];
        let values = values.map(|value| value.as_str().unwrap_or_default());
        ensure!(values.join("\t") == their_line, "tshark gives {their_line}");
        agreed += 1;
    }
    ensure!(agreed == COMPARED, "frames are missing");

    table::heading(&format!("A trace of {CALLS} generated calls"), &COLUMNS);
    for (work, words, rounds) in [("capture", "-T json", 1), ("calls", "-q -z camel,srt", 3)] {
        let (name, peer) = (format!("`tshark {words}`"), &mut tshark(words));
        let ours = &mut ours(&format!("{work} calls.pcap"));
        row(&format!("`{work}`"), ours, Some((&name, peer, rounds)))?;
    }
    for work in ["capture", "calls"] {
        let mut python = Command::new("python3");
        let script = format!("import sigcodec\nfor _ in sigcodec.{work}('calls.pcap'): pass");
        python.current_dir(&folder).args(["-c", &script]);
        let flag = if work == "calls" { " --json" } else { "" };
        let (name, mut peer) = (
            format!("`{work}{flag}`"),
            ours(&format!("{work} calls.pcap{flag}")),
        );
        row(
            &format!("`{work}` in Python"),
            &mut python,
            Some((&name, &mut peer, 3)),
        )?;
    }
    let once = Some((
        "`calls` on one of the two",
        &mut ours("calls calls.pcap"),
        7,
    ));
    row(
        "`compare`",
        &mut ours("compare calls.pcap again.pcap"),
        once,
    )?;
    for (work, words) in [
        ("anonymise", "anonymise calls.pcap -"),
        ("encode TCAP", "encode TCAP lines.jsonl"),
    ] {
        let mut peer = earlier.as_ref().map(|build| command(build, words));
        let peer = peer
            .as_mut()
            .map(|command| ("the earlier build", command, 3));
        row(&format!("`{work}`"), &mut ours(words), peer)?;
    }
    Ok(())
}
