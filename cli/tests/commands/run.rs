//! Starts the binary, and holds the messages that several tests use.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use serde_json::Value;
use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_sigcodec");

/// EventReportBCSM: oDisconnect with cause 16.
pub const DISCONNECT: &str = "300b800109a206a70480028090";
/// An End that invokes ReleaseCall with cause 16, without a dialogue portion.
pub const TCAP_END: &str = "64114901016c0ca10a02010102011604028090";

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// A working directory for shell commands.
pub struct Folder(TempDir);

#[derive(Debug)]
pub struct Ran {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

/// Runs a shell command in an empty folder.
pub fn sh(command: &str) -> Ran {
    Folder::new().sh(command)
}

/// Runs `sigcodec ARGUMENTS` with `input` on standard input.
pub fn fed(arguments: &str, input: impl AsRef<[u8]>) -> Ran {
    Folder::new()
        .with("input", input)
        .sh(&format!("sigcodec {arguments} < input"))
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With the samples where the repository has them.
    pub fn with_sample() -> Self {
        let folder = Self::new();
        fs::create_dir(folder.0.path().join("samples")).unwrap();
        let samples = ["samples/prepaid-call.pcap", "samples/top-up.asn"];
        samples.into_iter().fold(folder, |folder, sample| {
            folder.with(sample, fs::read(repository().join(sample)).unwrap())
        })
    }

    pub fn with(self, name: &str, contents: impl AsRef<[u8]>) -> Self {
        fs::write(self.0.path().join(name), contents).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }

    pub fn sh(&self, command: &str) -> Ran {
        let binaries = Path::new(BINARY).parent().unwrap().display();
        let output = Command::new("sh")
            .args(["-c", command])
            .env("PATH", format!("{binaries}:{}", env::var("PATH").unwrap()))
            .current_dir(&self.0)
            .output()
            .unwrap();
        Ran {
            code: output.status.code().expect("ended by a signal"),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }
}

impl Ran {
    /// The output of a command that must have succeeded without a word.
    #[track_caller]
    pub fn quiet(self) -> String {
        assert_eq!((self.code, &*self.stderr), (0, ""));
        self.stdout
    }

    #[track_caller]
    pub fn json(self) -> Value {
        self.quiet().parse().unwrap()
    }

    /// Requires this exit code, and `text` on standard error.
    #[track_caller]
    pub fn says(self, code: i32, text: &str) -> Self {
        assert!(
            self.code == code && self.stderr.contains(text),
            "wanted {code}, `{text}`: {self:#?}"
        );
        self
    }
}
