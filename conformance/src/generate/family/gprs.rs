//! The addresses of packet data (TS 23.003 §5.1, §9.1; TS 29.060 §7.7.27).

use std::net::Ipv6Addr;

use super::{Draft, Part};

const LABEL: &[u8] = b"abcdefghijklmnopqrstuvwxyz0123456789";
const LONGEST_LABEL: usize = 63;

/// For a sweep: each octet on both sides of its sign bit, and runs of zeros in each place.
const OTHER_IPV4: [[u8; 4]; 4] = [
    [10, 0, 0, 1],
    [10, 255, 128, 127],
    [172, 16, 255, 0],
    [203, 0, 113, 128],
];
const OTHER_IPV6: [Ipv6Addr; 3] = [
    Ipv6Addr::new(0x2001, 0xdb8, 0xffff, 0x8000, 0x7f, 0xff00, 0x100, 0xabcd),
    Ipv6Addr::new(0x2001, 0xdb8, 0, 1, 0, 0, 0, 0),
    Ipv6Addr::new(0xfd00, 0, 0, 1, 0, 0, 0, 1),
];

/// One of the ranges that RFC 5737 and RFC 3849 keep for documentation.
pub(super) fn address(draft: &mut Draft<'_, '_>) -> Vec<u8> {
    if let Some(at) = draft.unseen("IPv4 address", OTHER_IPV4.len()) {
        let dotted = OTHER_IPV4[at].map(|octet| octet.to_string()).join(".");
        draft.parts.push(Part::new("address", dotted));
        return OTHER_IPV4[at].into();
    }
    if let Some(at) = draft.unseen("IPv6 address", OTHER_IPV6.len()) {
        draft
            .parts
            .push(Part::new("address", OTHER_IPV6[at].to_string()));
        return OTHER_IPV6[at].octets().into();
    }
    let host = draft.dice.between(1, 254) as u8;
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
    // TS 23.003 §9.1: capitals and hyphens are allowed too.
    let names = ["Web-1.Example", "a.b.mnc001.mcc001.gprs", "0.9.example"];
    if let Some(at) = draft
        .unseen("name", names.len())
        .filter(|_| draft.length > 22)
    {
        draft.parts.push(Part::new("text", names[at]));
        let label = |label: &str| [&[label.len() as u8], label.as_bytes()].concat();
        return names[at].split('.').flat_map(label).collect();
    }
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
