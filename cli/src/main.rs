//! The `sigcodec` command.
#![allow(dead_code, unused_imports)]

mod commands;
mod failure;
mod input;
mod output;
mod selection;

use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    commands::Cli::parse()
        .run()
        .map_or_else(failure::Failure::report, |()| ExitCode::SUCCESS)
}
