//! The `sigcodec` command.

mod commands;
mod failure;
mod hint;
mod input;
mod interrupt;
mod link;
mod listing;
mod output;
mod pcap;
mod playing;
mod reading;
mod reporting;
mod selection;
mod showing;
mod stream;
mod subject;
mod target;
mod tracing;

use std::process::ExitCode;

use clap::Parser;

#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    commands::Cli::parse()
        .run()
        .map_or_else(failure::Failure::report, |()| ExitCode::SUCCESS)
}
