//! `sigcodec decode` and `explain` beside pycrate, and the time that the command takes to start.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::process::Command;

use anyhow::{Result, ensure};
use serde_json::Value;
use sigcodec::hex;
use tempfile::NamedTempFile;

use crate::inputs;
use crate::messages::{self, Sample};
use crate::process::{Sigcodec, output, race, repository};
use crate::table::{self, milliseconds, ratio, whole};

const LINES: u32 = 50_000;
/// The columns of a table that sets a command beside a peer.
pub const COLUMNS: [&str; 6] = [
    "Work",
    "sigcodec, ms",
    "MB",
    "Peer",
    "Peer, ms",
    "Peer ÷ sigcodec",
];

/// Runs `command`, and gives the lines that it wrote and its standard error. The lines come from
/// a file, so that this process stays small.
pub fn lines(command: &mut Command) -> Result<(impl Iterator<Item = String> + use<>, String)> {
    let file = NamedTempFile::new()?;
    let ran = command.stdout(file.reopen()?).output()?;
    let remarks = String::from_utf8(ran.stderr)?;
    ensure!(ran.status.success(), "{command:?} failed: {remarks}");
    Ok((
        BufReader::new(file.into_file())
            .lines()
            .map_while(Result::ok),
        remarks,
    ))
}

/// Whether `ours` holds each value of `theirs`, which spells a named number by its name.
fn holds(ours: &Value, theirs: &Value) -> bool {
    match theirs {
        Value::Object(members) => members
            .iter()
            .all(|(key, value)| holds(&ours[key], value) || ours[format!("{key}_name")] == *value),
        _ => ours == theirs,
    }
}

/// Times `decode` or `explain` on so many lines.
fn convert(sigcodec: &Sigcodec, work: &str, sample: &Sample, count: u32) -> Result<()> {
    let (input, variant) = (inputs::hex_lines(sample, count)?, sample.schema.variant());
    let mut ours = sigcodec.command(&format!("{work} {} --variant {variant}", sample.name));
    ours.arg(input.path());
    let mut pycrate = Command::new("python3");
    pycrate.arg(repository().join("peers/decode_pycrate.py"));
    pycrate
        .args([variant, &sample.schema.code().to_string(), work])
        .stdin(File::open(input.path())?);

    let (their_lines, seconds) = lines(&mut pycrate)?;
    if work == "decode" {
        let mut agreed = 0;
        for (our_line, their_line) in lines(&mut ours)?.0.zip(their_lines) {
            ensure!(
                holds(&our_line.parse()?, &their_line.parse()?),
                "pycrate gives {their_line}"
            );
            agreed += 1;
        }
        ensure!(agreed == count, "lines are missing");
    }

    let ([cost], seconds) = (race(21, [&mut ours])?, seconds.trim().parse()?);
    table::row(
        &format!("`{work}`, {count} lines of {}", sample.name),
        [
            milliseconds(cost.seconds),
            whole(cost.megabytes),
            "pycrate".into(),
            milliseconds(seconds),
            ratio(seconds / cost.seconds),
        ],
    );
    Ok(())
}

fn start_up(sigcodec: &Sigcodec) -> Result<()> {
    table::heading(
        "One message, in milliseconds",
        &["Message", "`decode`", "`--version`", "Difference"],
    );
    let begin = sigcodec
        .command("encode TCAP")
        .arg(messages::begin()?.to_string())
        .output()?
        .stdout;
    let mut cases = vec![("TCAP", "camel4", String::from_utf8(begin)?)];
    for sample in [messages::event_report()?, messages::subscriber_data()?] {
        cases.push((
            sample.name,
            sample.schema.variant(),
            hex::encode(&sample.octets),
        ));
    }
    for (name, variant, message) in cases {
        let mut decode = sigcodec.command(&format!(
            "decode {name} --variant {variant} {}",
            message.trim()
        ));
        output(&mut decode)?;
        let [one, none] = race(101, [&mut decode, &mut sigcodec.command("--version")])?;
        table::row(
            name,
            [one.seconds, none.seconds, one.seconds - none.seconds].map(milliseconds),
        );
    }
    Ok(())
}

pub fn run() -> Result<()> {
    let sigcodec = Sigcodec::build()?;
    table::heading("Commands", &COLUMNS);
    convert(&sigcodec, "decode", &messages::event_report()?, LINES)?;
    convert(&sigcodec, "decode", &messages::initial_dp()?, LINES)?;
    convert(&sigcodec, "explain", &messages::initial_dp()?, LINES / 20)?;
    start_up(&sigcodec)
}
