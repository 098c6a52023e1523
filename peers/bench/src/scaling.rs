//! What ten times the input costs.

use std::hint::black_box;

use anyhow::{Result, ensure};
use sigcodec::{Catalogue, Codec, Options, Schema};
use tempfile::NamedTempFile;

use crate::process::{self, Sigcodec};
use crate::table::{self, ratio};
use crate::timing::{race, side};
use crate::{inputs, messages};

const SCHEMA: &str = "VARIANT scaling op OPERATION ::= { CODE 1 ARGUMENT T }
    T ::= SEQUENCE { inner [0] T OPTIONAL, list [1] SEQUENCE OF INTEGER OPTIONAL }";

fn element(identifier: u8, contents: &[u8], indefinite: bool) -> Vec<u8> {
    if indefinite {
        return [&[identifier, 0x80], contents, &[0, 0]].concat();
    }
    [
        &[identifier, 0x84][..],
        &(contents.len() as u32).to_be_bytes(),
        contents,
    ]
    .concat()
}

fn long(entries: usize) -> Vec<u8> {
    element(
        0x30,
        &element(0xa1, &[2, 1, 7].repeat(entries), false),
        false,
    )
}

fn deep(levels: usize, identifier: u8, indefinite: bool) -> Vec<u8> {
    let inner = (1..levels).fold(Vec::new(), |inner, _| {
        element(identifier, &inner, indefinite)
    });
    element(0x30, &inner, indefinite)
}

/// Times decoding to JSON text and encoding that again.
fn message(name: &str, schema: &Schema, sizes: [Vec<u8>; 2]) -> Result<()> {
    let round_trip = |codec: &mut Codec, octets: &[u8]| -> Result<Vec<u8>> {
        let text = codec.decode(schema, octets)?.to_json();
        Ok(codec.read_json(schema, &text)?.encode())
    };
    let codec = || Codec::new(Options::new().max_depth(256));
    ensure!(
        round_trip(&mut codec(), &sizes[1])?.len() > 5 * round_trip(&mut codec(), &sizes[0])?.len()
    );
    let [small, large] = race(sizes.each_ref().map(|octets| {
        let mut codec = codec();
        side(&octets[..], move |octets| {
            _ = black_box(round_trip(&mut codec, octets))
        })
    }));
    table::row(name, [ratio(large / small), String::new()]);
    Ok(())
}

fn stream(name: &str, sigcodec: &Sigcodec, words: &str, files: [NamedTempFile; 2]) -> Result<()> {
    let [mut small, mut large] = files.each_ref().map(|file| {
        let mut command = sigcodec.command(words);
        command.arg(file.path());
        command
    });
    let [small, large] = process::race(5, [&mut small, &mut large])?;
    table::row(
        name,
        [
            large.seconds / small.seconds,
            large.megabytes / small.megabytes,
        ]
        .map(ratio),
    );
    Ok(())
}

pub fn run() -> Result<()> {
    let (sigcodec, sample) = (Sigcodec::build()?, messages::initial_dp()?);
    table::heading("Ten times the input", &["From", "Time", "Memory"]);
    let lines = [
        inputs::hex_lines(&sample, 50_000)?,
        inputs::hex_lines(&sample, 500_000)?,
    ];
    stream(
        "50000 lines",
        &sigcodec,
        "decode InitialDP --variant camel4",
        lines,
    )?;
    stream(
        "100000 frames",
        &sigcodec,
        "capture",
        [inputs::capture(100_000)?, inputs::capture(1_000_000)?],
    )?;

    let mut catalogue = Catalogue::new();
    catalogue.load(SCHEMA)?;
    let schema = catalogue.argument("op", None)?;
    message(
        "a list of 10000 entries",
        schema,
        [10_000, 100_000].map(long),
    )?;
    for (name, identifier, indefinite) in [
        ("25 levels", 0xa0, false),
        ("25 levels of indefinite length", 0xa0, true),
        ("25 unknown levels of indefinite length", 0xe1, true),
    ] {
        message(
            name,
            schema,
            [25, 250].map(|levels| deep(levels, identifier, indefinite)),
        )?;
    }
    Ok(())
}
