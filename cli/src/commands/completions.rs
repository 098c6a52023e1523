//! `sigcodec completions`

use clap::CommandFactory;
use clap_complete::Shell;

use super::Cli;
use crate::failure::Outcome;
use crate::output::Stdout;

/// Write a shell's completion script
#[derive(clap::Args)]
#[command(after_help = "Example:
  sigcodec completions bash")]
pub struct Arguments {
    /// The shell that will load the script
    shell: Shell,
}

impl Arguments {
    pub fn run(self) -> Outcome {
        // The generator panics on a failed write, so it gets memory to write to.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "sigcodec", &mut script);
        let stdout = Stdout::new();
        stdout.line(String::from_utf8_lossy(&script).trim_end())?;
        stdout.flush()
    }
}
