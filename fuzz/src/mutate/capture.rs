//! Changes one frame or record of a capture and mends its lengths, or one TCAP message within it.

use std::time::Duration;

use sigcodec::Subject;
use sigcodec_capture::{End, Event, Reader, Writer};

use super::{Mutation, blindly, other_decisions};
use crate::network::Traffic;

/// A little-endian pcap file with times in microseconds, as the seeds are.
const MAGIC: [u8; 4] = [0xd4, 0xc3, 0xb2, 0xa1];
const FILE_HEADER: usize = 24;

/// A record's time and its frame.
type Record = ([u8; 8], Vec<u8>);

/// For a capture file, or a zero octet and the decisions of a network.
pub fn capture(file: &[u8], mutation: &mut Mutation<'_>) -> Vec<u8> {
    match (file, mutation.below(32)) {
        ([0, decisions @ ..], ..4) => return Traffic::of(decisions).file,
        ([0, decisions @ ..], _) => {
            return [vec![0], other_decisions(decisions, mutation)].concat();
        }
        (_, ..4) => return [vec![0], other_decisions(&[], mutation)].concat(),
        _ => {}
    }
    let keeps_size = file.len() < 4096 || mutation.below(16) == 0;
    let file = if keeps_size { file } else { &file[..2048] };
    let changed = match mutation.below(16) {
        0 | 1 => None,
        2 => Some(with_other_field(file, mutation)),
        3 | 4 => with_other_message(file, mutation),
        _ => with_other_record(file, mutation),
    };
    changed.unwrap_or_else(|| other_bytes(file, mutation))
}

fn other_bytes(old: &[u8], mutation: &mut Mutation<'_>) -> Vec<u8> {
    match mutation.below(2) {
        0 => blindly(old, mutation),
        _ => with_other_field(old, mutation),
    }
}

/// Takes some bytes for a number in either order, and moves it a little or to an edge.
fn with_other_field(old: &[u8], mutation: &mut Mutation<'_>) -> Vec<u8> {
    let (mut new, width) = (old.to_vec(), mutation.one_of(&[1, 1, 2, 2, 4]));
    let at = mutation.below(old.len() / width) * width;
    let Some(field) = new.get_mut(at..at + width) else {
        return new;
    };
    let is_little = mutation.below(2) == 0;
    if is_little {
        field.reverse();
    }
    let own = field
        .iter()
        .fold(0, |sum, &byte| sum << 8 | i128::from(byte));
    let number = match mutation.below(4) {
        0 => mutation.edge(),
        1 => mutation.below(33) as i128,
        2 => own ^ 1 << mutation.below(8 * width),
        _ => own + mutation.one_of(&[-8, -4, -3, -2, -1, 1, 2, 3, 4, 8]),
    };
    field.copy_from_slice(&number.to_be_bytes()[16 - width..]);
    if is_little {
        field.reverse();
    }
    new
}

fn records(file: &[u8]) -> Option<Vec<Record>> {
    let mut rest = file
        .get(FILE_HEADER..)
        .filter(|_| file.starts_with(&MAGIC))?;
    let mut all = Vec::new();
    while let Some((header, more)) = rest.split_first_chunk::<16>() {
        let length = u32::from_le_bytes(*header[8..].first_chunk()?);
        let Some((frame, more)) = more.split_at_checked(length as usize) else {
            break;
        };
        all.push((*header.first_chunk()?, frame.to_vec()));
        rest = more;
    }
    Some(all).filter(|all| !all.is_empty())
}

fn with_other_record(file: &[u8], mutation: &mut Mutation<'_>) -> Option<Vec<u8>> {
    let mut all = records(file)?;
    let (at, other) = (mutation.below(all.len()), mutation.below(all.len()));
    let (time, frame) = all[at].clone();
    match mutation.below(16) {
        0 => drop(all.remove(at)),
        1 => all.swap(at, other),
        2 => all.insert(other, (time, frame)),
        3 => all[at].0 = *with_other_field(&time, mutation).first_chunk()?,
        4 | 5 => all[at].1.truncate(mutation.below(frame.len())),
        // Many frames that differ in one number fill the tables of fragments and dialogues.
        6 if frame.len() > 1 && mutation.below(4) == 0 => {
            let place = mutation.below(frame.len() - 1);
            for count in 1..mutation.times(frame.len() + 16) {
                let mut frame = frame.clone();
                let own = u16::from_be_bytes([frame[place], frame[place + 1]]);
                frame[place..place + 2]
                    .copy_from_slice(&own.wrapping_add(count as u16).to_be_bytes());
                all.push((time, frame));
            }
        }
        _ => all[at].1 = other_bytes(&frame, mutation),
    }
    let mut new = file[..FILE_HEADER].to_vec();
    for (time, frame) in all {
        let length = (frame.len() as u32).to_le_bytes();
        new.extend([&time[..], &length, &length, &frame].concat());
    }
    Some(new)
}

/// Every layer has a length around a message, so the messages are written into a new capture.
fn with_other_message(file: &[u8], mutation: &mut Mutation<'_>) -> Option<Vec<u8>> {
    let (mut reader, mut all) = (Reader::new(file, None).ok()?, Vec::new());
    let end = |point_code: Option<u32>, ssn: Option<u8>| End {
        point_code: point_code.unwrap_or(1) & 0x3fff,
        ssn: ssn.unwrap_or(146),
        global_title: None,
    };
    while reader.read_record(|event| {
        if let Event::Message(message) = event {
            let from = end(message.opc, message.calling.ssn);
            let to = end(message.dpc, message.called.ssn);
            let time = message.time.unwrap_or(Duration::ZERO);
            all.push((time, from, to, message.payload.to_vec()));
        }
    }) {}
    let at = mutation.below(all.len());
    let payload = &mut all.get_mut(at)?.3;
    *payload = mutation.ber(Subject::Tcap(None), payload);
    // A dialogue takes several messages, in both directions.
    if mutation.below(3) == 0 {
        let (time, from, to, payload) = all[at].clone();
        all.push((time, to, from, mutation.ber(Subject::Tcap(None), &payload)));
    }
    let mut writer = Writer::new(Vec::new()).ok()?;
    for (time, from, to, payload) in &all {
        writer.write(*time, from, to, payload).ok()?;
    }
    writer.finish().ok()
}
