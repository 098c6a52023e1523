//! `play` against `serve`, over TCP on loopback.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use anyhow::{Context, Result, ensure};

use crate::process::{Sigcodec, race, repository};
use crate::table::{self, whole};

const CALLS: u32 = 100_000;

pub fn run() -> Result<()> {
    let sigcodec = Sigcodec::build()?;
    let command = |words: &str| {
        let mut command = sigcodec.command(words);
        command.current_dir(repository().join("samples"));
        command
    };
    let mut serve = command("serve prepaid-call.pcap --listen tcp://127.0.0.1:0 --link-timeout 10");
    let mut serve = serve.stdout(Stdio::null()).stderr(Stdio::piped()).spawn()?;
    let mut remarks = BufReader::new(serve.stderr.take().context("no pipe")?).lines();
    let first = remarks.next().context("`serve` says nothing")??;
    let url = first.rsplit(' ').next().unwrap_or_default();
    let play = format!("play prepaid-call.pcap --connect {url} --calls {CALLS} --max-open 500");
    let played = race(1, [&mut command(&play)]);
    ensure!(serve.wait()?.success(), "`serve` failed");
    let [cost] = played?;
    table::heading(
        "A running service",
        &["Work", "Calls a second", "MB of `play`"],
    );
    table::row(
        &format!("`play` against `serve`, {CALLS} prepaid calls"),
        [f64::from(CALLS) / cost.seconds, cost.megabytes].map(whole),
    );
    Ok(())
}
