//! The examples in `--help` and in the manual.

use std::fs;

use crate::run::{Folder, repository, sh};

pub fn page(name: &str) -> String {
    fs::read_to_string(repository().join("docs").join(name)).unwrap()
}

/// The contents of the fenced blocks of one language.
pub fn blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    let fenced = page.split("```").skip(1).step_by(2);
    fenced
        .filter_map(|block| block.strip_prefix(language))
        .collect()
}

fn run_transcripts(page: &str, folder: &Folder) {
    let blocks = blocks(page, "console");
    assert!(!blocks.is_empty());
    for transcript in blocks.iter().flat_map(|block| block.split("\n$ ").skip(1)) {
        let (command, shown) = transcript.split_once('\n').unwrap();
        let ran = folder.sh(command);
        assert_eq!(
            (ran.stdout + &ran.stderr).trim_end(),
            shown.trim_end(),
            "{command}"
        );
    }
}

#[test]
fn each_help_ends_with_examples_that_work() {
    let overview = sh("sigcodec --help").quiet();
    let listed = overview.split_once("Commands:\n").unwrap().1.lines();
    let commands: Vec<_> = listed
        .map_while(|line| line.split_whitespace().next())
        .filter(|&command| command != "help")
        .collect();
    assert!(commands.contains(&"check"));
    for command in commands.into_iter().chain([""]) {
        let help = sh(&format!("sigcodec {command} --help")).quiet();
        let (_, examples) = help.split_once("\nExample").unwrap();
        assert!(examples.contains(&format!("sigcodec {command}")));
        for example in examples.lines().skip(1) {
            let is_long = example.contains("sigcodec check");
            let shard = if is_long { "--shard 1/100" } else { "" };
            let ran = Folder::with_sample().sh(&format!("{example} {shard}"));
            assert!(
                ran.code == 0 && !ran.stdout.is_empty(),
                "{example}: {ran:?}"
            );
        }
    }
}

#[test]
fn the_manual_shows_what_the_commands_write() {
    for name in [
        "../README.md",
        "captures.md",
        "cli.md",
        "fixtures.md",
        "import.md",
        "tcap.md",
        "trees.md",
    ] {
        run_transcripts(&page(name), &Folder::with_sample());
    }
}

#[test]
fn the_worked_schema_does_what_the_manual_shows() {
    let page = page("schemas.md");
    run_transcripts(
        &page,
        &Folder::new().with("acme.asn", blocks(&page, "asn1")[0]),
    );
}

#[test]
fn every_family_in_the_manual_can_be_asked_for() {
    let page = page("schemas.md");
    let rows = page.split_once("| `AS` |").unwrap().1.lines().skip(2);
    let cells = rows.map_while(|row| row.split('|').nth(1));
    let families = cells.flat_map(|cell| cell.split('`').skip(1).step_by(2));
    let types: Vec<_> = families
        .map(|name| format!("T-{name} ::= OCTET STRING AS {name}\n"))
        .collect();
    assert!(!types.is_empty());
    let folder = Folder::new().with("all.asn", format!("VARIANT all\n{}", types.concat()));
    folder
        .sh("sigcodec --schema all.asn list --variant all")
        .quiet();
}
