//! Files of many messages.

use std::io::{BufWriter, Write};
use std::time::Duration;

use anyhow::Result;
use sigcodec::{Catalogue, Options, hex, tcap};
use sigcodec_capture::{End, Writer};
use tempfile::NamedTempFile;

use crate::messages::{self, Sample};

pub fn hex_lines(sample: &Sample, count: u32) -> Result<NamedTempFile> {
    let (mut file, line) = (
        BufWriter::new(NamedTempFile::new()?),
        hex::encode(&sample.octets),
    );
    (0..count).try_for_each(|_| writeln!(file, "{line}"))?;
    Ok(file.into_inner()?)
}

/// Each frame begins a dialogue of its own with an InitialDP.
pub fn capture(frames: u32) -> Result<NamedTempFile> {
    let end = |point_code, number| End {
        point_code,
        ssn: 146,
        global_title: Some(number),
    };
    let (switch, service) = (end(101, "447700900001"), end(202, "447700900002"));
    let mut writer = Writer::new(BufWriter::new(NamedTempFile::new()?))?;
    let (mut codec, mut tree) = (
        tcap::Codec::new(Catalogue::builtin(), Options::new()),
        messages::begin()?,
    );
    for frame in 0..frames {
        tree["otid"] = format!("{frame:08x}").into();
        let message = codec.read_value(&tree, None)?.encode();
        writer.write(
            Duration::from_millis(frame.into()),
            &switch,
            &service,
            &message,
        )?;
    }
    Ok(writer.finish()?.into_inner()?)
}
