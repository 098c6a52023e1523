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
fn each_help_ends_with_an_example_that_works() {
    for command in [
        "",
        "decode",
        "encode",
        "lint",
        "explain",
        "list",
        "describe",
        "capture",
        "completions",
    ] {
        let help = sh(&format!("sigcodec {command} --help")).quiet();
        let (_, example) = help.split_once("Example:\n").unwrap();
        assert!(example.trim().starts_with(&format!("sigcodec {command}")));
        let ran = Folder::with_sample().sh(example);
        assert!(
            ran.code == 0 && !ran.stdout.is_empty(),
            "{example}: {ran:?}"
        );
    }
}

#[test]
fn the_manual_shows_what_the_commands_write() {
    run_transcripts(&page("cli.md"), &Folder::new());
}

#[test]
fn the_page_on_captures_shows_what_the_commands_write() {
    run_transcripts(&page("captures.md"), &Folder::with_sample());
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
