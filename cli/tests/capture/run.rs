//! Runs the command and takes its output apart.

use std::io::Write;
use std::process::Command;

use serde_json::Value;
use tempfile::NamedTempFile;

use crate::build::Capture;

pub struct Run {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
    pub lines: Vec<Value>,
}

pub fn command() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_sigcodec"));
    command.arg("capture");
    command
}

pub fn file(contents: &[u8]) -> NamedTempFile {
    let mut file = NamedTempFile::new().unwrap();
    file.write_all(contents).unwrap();
    file
}

pub fn run(capture: &[u8], arguments: &[&str]) -> Run {
    let file = file(capture);
    let output = command().arg(file.path()).args(arguments).output().unwrap();
    let stdout = String::from_utf8(output.stdout).unwrap();
    Run {
        code: output.status.code().unwrap(),
        lines: stdout
            .lines()
            .map(|line| serde_json::from_str(line).unwrap())
            .collect(),
        stdout,
        stderr: String::from_utf8(output.stderr).unwrap(),
    }
}

impl Capture<'_> {
    pub fn run(&self, arguments: &[&str]) -> Run {
        run(&self.octets(), arguments)
    }

    /// The variant of each line's first component, `-` for none, with `?` after a guess.
    pub fn variants(&self, arguments: &[&str]) -> String {
        let variant = |line: &Value| {
            let name = line["tcap"]["components"][0]["variant"]
                .as_str()
                .unwrap_or("-");
            format!("{name}{}", if line["guess"] == true { "?" } else { "" })
        };
        let run = self.run(arguments);
        assert_eq!(run.code, 0, "{}", run.stderr);
        run.lines.iter().map(variant).collect::<Vec<_>>().join(" ")
    }
}

impl Run {
    pub fn frames(&self) -> Vec<u64> {
        self.lines
            .iter()
            .map(|line| line["frame"].as_u64().unwrap())
            .collect()
    }

    pub fn closing_line(&self) -> &str {
        self.stderr.lines().last().unwrap()
    }
}
