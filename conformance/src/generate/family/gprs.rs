//! The addresses of packet data (TS 23.003 §5.1, §9.1; TS 29.060 §7.7.27).

use super::{Draft, Part};

const LABEL: &[u8] = b"abcdefghijklmnopqrstuvwxyz0123456789";
const LONGEST_LABEL: usize = 63;

/// One of the ranges that RFC 5737 and RFC 3849 keep for documentation.
pub(super) fn address(draft: &mut Draft<'_, '_>) -> Vec<u8> {
    let host = draft.biased(1, 254, None) as u8;
    if draft.dice.chance(1, 2) {
        draft.parts.push(Part {
            respelt: Some(format!("2001:0DB8:0:0:0:0:0:{host:04X}").into()),
            ..Part::new("address", format!("2001:db8::{host:x}"))
        });
        return [&[0x20, 0x01, 0x0d, 0xb8][..], &[0; 11], &[host]].concat();
    }
    draft
        .parts
        .push(Part::new("address", format!("192.0.2.{host}")));
    vec![192, 0, 2, host]
}

pub(super) fn gsn_address(draft: &mut Draft<'_, '_>) -> Vec<u8> {
    let address = address(draft);
    let version = u8::from(address.len() == 16);
    [vec![64 * version + address.len() as u8], address].concat()
}

pub(super) fn access_point(draft: &mut Draft<'_, '_>) -> Vec<u8> {
    let (mut left, mut filler) = (draft.length.max(2), draft.dice.filler());
    let (mut labels, mut contents) = (Vec::new(), Vec::new());
    while left > 0 {
        let mut length = 1 + filler.below((left - 1).min(LONGEST_LABEL - 1));
        // One octet is too few for another label.
        length += usize::from(left - length == 2);
        let label: Vec<u8> = (0..length).map(|_| filler.one_of(LABEL)).collect();
        contents.push(length as u8);
        contents.extend(&label);
        labels.push(String::from_iter(label.into_iter().map(char::from)));
        left -= 1 + length;
    }
    draft.parts.push(Part::new("text", labels.join(".")));
    contents
}
