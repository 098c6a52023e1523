//! Times sigcodec beside its peers, and prints Markdown tables. Arguments name the sections to run.
#![expect(
    clippy::result_large_err,
    reason = "asn1 is timed with its own error type"
)]

mod asn1c;
mod commands;
mod derived;
mod inputs;
mod library;
mod library_tables;
mod live;
mod messages;
mod process;
mod python;
mod scaling;
mod spellings;
mod suite;
mod table;
mod timing;
mod traffic;
mod walk;

use anyhow::{Result, ensure};

type Section = (&'static str, fn() -> Result<()>);

const SECTIONS: [Section; 7] = [
    ("library", library::run),
    ("commands", commands::run),
    ("traffic", traffic::run),
    ("python", python::run),
    ("suite", suite::run),
    ("live", live::run),
    ("scaling", scaling::run),
];

fn main() -> Result<()> {
    ensure!(!cfg!(debug_assertions), "run the benchmark with --release");
    let wanted: Vec<String> = std::env::args().skip(1).collect();
    let names = SECTIONS.map(|(name, _)| name);
    for name in &wanted {
        ensure!(
            names.contains(&&**name),
            "there is no section `{name}` among {}",
            names.join(", ")
        );
    }
    SECTIONS
        .iter()
        .filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|other| other == name))
        .try_for_each(|(_, run)| run())
}
