//! The reader and the writer against frames built, octet by octet, from the standards' layouts.

mod build;
mod calls;
mod damage;
mod files;
mod finder;
mod labels;
mod links;
mod merging;
mod mirrors;
mod sccp;
mod sctp;
mod seeds;
mod sigtran;
mod table;
mod tcp;
mod trace;
mod wire;
mod writer;

use sigcodec_capture::{Address, Counts, Event, Label, Reader};
use std::{io::Read, time::Duration};

/// Everything that a capture gave.
#[derive(Debug, Default, PartialEq)]
struct Outcome {
    frames: Vec<u64>,
    times: Vec<Option<Duration>>,
    /// `opc>dpc calling>called`, see [`show`].
    ends: Vec<String>,
    causes: Vec<Option<u8>>,
    payloads: Vec<Vec<u8>>,
    faults: Vec<String>,
    counts: Counts,
}

impl Outcome {
    /// No fault, and the usual payload in just these frames.
    #[track_caller]
    fn assert_clean(&self, frames: &[u64]) {
        assert_eq!(self.faults, [""; 0]);
        assert_eq!(self.frames, frames);
        assert_eq!(self.payloads, vec![build::begin(); frames.len()]);
    }
}

fn field(value: Option<impl ToString>) -> String {
    value.map_or("-".into(), |value| value.to_string())
}

/// `routing/pc/ssn`, then any title as `/indicator,type,plan,scheme,nature,digits`.
fn show(address: &Address<'_>) -> String {
    let routing = if address.route_on_ssn { "ssn" } else { "gt" };
    let title = address.global_title.map_or(String::new(), |t| {
        let fields = [
            t.translation_type,
            t.numbering_plan,
            t.encoding_scheme,
            t.nature_of_address,
        ];
        format!(
            "/{},{},{}",
            t.indicator,
            fields.map(field).join(","),
            t.digits
        )
    });
    format!(
        "{routing}/{}/{}{title}",
        field(address.point_code),
        field(address.ssn)
    )
}

fn read_from(input: impl Read, label: Option<Label>) -> Outcome {
    let mut reader = Reader::new(input, label).unwrap();
    let mut outcome = Outcome::default();
    while reader.read_record(|event| match event {
        Event::Message(message) => {
            outcome.frames.push(message.frame);
            outcome.times.push(message.time);
            let (opc, dpc) = (field(message.opc), field(message.dpc));
            let (calling, called) = (show(&message.calling), show(&message.called));
            outcome.ends.push(format!("{opc}>{dpc} {calling}>{called}"));
            outcome.causes.push(message.return_cause);
            outcome.payloads.push(message.payload.to_vec());
        }
        Event::Fault(fault) => outcome.faults.push(fault.to_string()),
    }) {}
    outcome.counts = reader.counts();
    assert_eq!(outcome.counts.messages, outcome.frames.len() as u64);
    assert_eq!(outcome.counts.faults, outcome.faults.len() as u64);
    outcome
}

fn read(file: &[u8]) -> Outcome {
    read_from(file, None)
}

fn read_frames(link_type: u16, frames: &[Vec<u8>]) -> Outcome {
    read(&build::pcap(link_type, frames))
}

/// A seeded xorshift generator.
struct Random(u64);

impl Random {
    fn below(&mut self, limit: usize) -> usize {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        (self.0 >> 16) as usize % limit
    }

    fn octets(&mut self, count: usize) -> Vec<u8> {
        (0..count).map(|_| self.below(256) as u8).collect()
    }
}
