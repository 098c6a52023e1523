//! `sigcodec decode` beside pycrate, and `sigcodec capture` beside tshark.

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
const FRAMES: u32 = 40_000;

/// Runs `command`, and gives the lines that it wrote and its standard error. The lines come from
/// a file, so that this process stays small.
fn lines(command: &mut Command) -> Result<(impl Iterator<Item = String> + use<>, String)> {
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

fn decode(sigcodec: &Sigcodec, sample: &Sample) -> Result<()> {
    let (input, variant) = (inputs::hex_lines(sample, LINES)?, sample.schema.variant());
    let mut ours = sigcodec.command(&format!("decode {} --variant {variant}", sample.name));
    ours.arg(input.path());
    let mut pycrate = Command::new("python3");
    pycrate.arg(repository().join("peers/decode_pycrate.py"));
    pycrate
        .args([variant, &sample.schema.code().to_string()])
        .stdin(File::open(input.path())?);

    let (their_lines, seconds) = lines(&mut pycrate)?;
    let mut agreed = 0;
    for (our_line, their_line) in lines(&mut ours)?.0.zip(their_lines) {
        ensure!(
            holds(&our_line.parse()?, &their_line.parse()?),
            "pycrate gives {their_line}"
        );
        agreed += 1;
    }
    ensure!(agreed == LINES, "lines are missing");

    let ([cost], seconds) = (race(21, [&mut ours])?, seconds.trim().parse()?);
    table::row(
        &format!("`decode`, {LINES} lines of {}", sample.name),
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

fn capture(sigcodec: &Sigcodec) -> Result<()> {
    let input = inputs::capture(FRAMES)?;
    let tshark = |words: &str| {
        let mut command = Command::new("tshark");
        command.arg("-r").arg(input.path()).args(words.split(' '));
        command
    };
    let mut ours = sigcodec.command("capture");
    ours.arg(input.path());

    let fields = "-T fields -e tcap.otid -e camel.serviceKey -e e212.imsi -e isup.calling";
    let mut agreed = 0;
    for (our_line, their_line) in lines(&mut ours)?.0.zip(lines(&mut tshark(fields))?.0) {
        let message = &our_line.parse::<Value>()?["tcap"];
        let argument = &message["components"][0]["parameter"];
        let values = [
            &message["otid"],
            &argument["serviceKey"],
            &argument["iMSI_digits"],
            &argument["callingPartyNumber_digits"],
        ];
        let values = values.map(|value| value.to_string().replace('"', ""));
        ensure!(values.join("\t") == their_line, "tshark gives {their_line}");
        agreed += 1;
    }
    ensure!(agreed == FRAMES, "frames are missing");

    let [cost, theirs] = race(3, [&mut ours, &mut tshark("-T json")])?;
    table::row(
        &format!("`capture`, {FRAMES} frames"),
        [
            milliseconds(cost.seconds),
            whole(cost.megabytes),
            "`tshark -T json`".into(),
            milliseconds(theirs.seconds),
            ratio(theirs.seconds / cost.seconds),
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
    table::heading(
        "Commands",
        &[
            "Work",
            "sigcodec, ms",
            "MB",
            "Peer",
            "Peer, ms",
            "Peer ÷ sigcodec",
        ],
    );
    decode(&sigcodec, &messages::event_report()?)?;
    decode(&sigcodec, &messages::initial_dp()?)?;
    capture(&sigcodec)?;
    start_up(&sigcodec)
}
