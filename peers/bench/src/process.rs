//! Runs and times whole commands.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use serde_json::Value;
use wait4::Wait4;

use crate::timing::median;

pub fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// The release build of the command.
pub struct Sigcodec(PathBuf);

impl Sigcodec {
    pub fn build() -> Result<Self> {
        let mut cargo = Command::new(env!("CARGO"));
        cargo
            .args(["build", "--release", "--message-format=json"])
            .current_dir(repository());
        let messages = output(&mut cargo)?;
        let executable =
            |line: &str| Some(line.parse::<Value>().ok()?["executable"].as_str()?.into());
        messages
            .lines()
            .find_map(executable)
            .map(Self)
            .context("cargo built no executable")
    }

    /// The build that `SIGCODEC_EARLIER` names, such as the last release, to compare with.
    pub fn earlier() -> Option<Self> {
        std::env::var_os("SIGCODEC_EARLIER").map(|path| Self(path.into()))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    /// `words` are separated by spaces.
    pub fn command(&self, words: &str) -> Command {
        let mut command = Command::new(&self.0);
        command.args(words.split(' '));
        command
    }
}

/// What a command writes to standard output.
pub fn output(command: &mut Command) -> Result<String> {
    let ran = command
        .output()
        .with_context(|| format!("cannot start {command:?}"))?;
    ensure!(
        ran.status.success(),
        "{command:?} failed: {}",
        String::from_utf8_lossy(&ran.stderr)
    );
    Ok(String::from_utf8(ran.stdout)?)
}

#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    /// Peak resident memory. It is never under that of this process, from which a child starts.
    pub megabytes: f64,
}

fn cost(command: &mut Command) -> Result<Cost> {
    let start = Instant::now();
    let ended = command
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()?
        .wait4()?;
    ensure!(ended.status.success(), "{command:?} failed");
    Ok(Cost {
        seconds: start.elapsed().as_secs_f64(),
        megabytes: ended.rusage.maxrss as f64 / 1e6,
    })
}

/// Each command's median cost, taking turns, with its output thrown away.
pub fn race<const N: usize>(rounds: usize, mut commands: [&mut Command; N]) -> Result<[Cost; N]> {
    let mut costs = [const { Vec::new() }; N];
    for _ in 0..rounds {
        for (command, costs) in commands.iter_mut().zip(&mut costs) {
            costs.push(cost(command)?);
        }
    }
    Ok(costs.map(|costs| Cost {
        seconds: median(costs.iter().map(|cost| cost.seconds).collect()),
        megabytes: median(costs.iter().map(|cost| cost.megabytes).collect()),
    }))
}
