//! Builds frames and files. It shares no code with the crate.

use flate2::{Compression, write::GzEncoder};
use std::io::Write;

pub const ETHERNET: u16 = 1;
pub const RAW_IP: u16 = 101;
pub const MTP2: u16 = 140;
pub const MTP3: u16 = 141;
pub const SCCP: u16 = 142;
pub const SCTP: u16 = 248;
pub const START: u32 = 1_700_000_000;

/// Route on a title of format 4: SSN 146, E.164, international, 447700900001.
pub const CALLED: &str = "12 92 00 12 04 447700090010";
/// The same with SSN 8 and the odd number 15555550100.
pub const CALLING: &str = "12 08 00 11 04 515555050100";
/// How those two read, sent from point code 101 to 202.
pub const ENDS: &str = "101>202 gt/-/8/4,0,1,1,4,15555550100>gt/-/146/4,0,1,2,4,447700900001";

/// Joins anything that is octets.
macro_rules! join {
    ($($part:expr),* $(,)?) => { [$(&$part[..]),*].concat() };
}
pub(crate) use join;

pub fn hex(text: &str) -> Vec<u8> {
    let text = text.replace(' ', "");
    (0..text.len())
        .step_by(2)
        .map(|at| u8::from_str_radix(&text[at..at + 2], 16).unwrap())
        .collect()
}

pub fn be16(number: usize) -> [u8; 2] {
    u16::try_from(number).unwrap().to_be_bytes()
}

pub fn padded(mut octets: Vec<u8>) -> Vec<u8> {
    octets.resize(octets.len().next_multiple_of(4), 0);
    octets
}

pub fn with_length(octets: &[u8]) -> Vec<u8> {
    join![[u8::try_from(octets.len()).unwrap()], octets]
}

/// A TCAP Begin that invokes activityTest.
pub fn begin() -> Vec<u8> {
    hex("6210 480400000001 6c08 a106 020101 020137")
}

pub fn udt_between(called: &[u8], calling: &[u8], data: &[u8]) -> Vec<u8> {
    let (a, b) = (called.len() as u8, calling.len() as u8);
    let header = [0x09, 0x80, 3, 3 + a, 3 + a + b];
    join![
        header,
        with_length(called),
        with_length(calling),
        with_length(data)
    ]
}

pub fn udt() -> Vec<u8> {
    udt_between(&hex(CALLED), &hex(CALLING), &begin())
}

pub fn xudt(data: &[u8], optional: &[u8]) -> Vec<u8> {
    let last = if optional.is_empty() {
        0
    } else {
        26 + data.len() as u8
    };
    let addresses = join![[11], hex(CALLED), [11], hex(CALLING)];
    join![
        [0x11, 0x81, 15, 4, 15, 26, last],
        addresses,
        with_length(data),
        optional
    ]
}

/// An optional part with importance, segmentation and the end marker.
pub fn segmentation(count: u8, reference: u8) -> Vec<u8> {
    vec![0x12, 1, 3, 0x10, 4, count | 0x40, reference, 0, 0, 0]
}

pub fn ludt(data: &[u8], optional: &[u8]) -> Vec<u8> {
    let length = data.len() as u16;
    let last = if optional.is_empty() { 0 } else { 27 + length };
    let header = join![[0x13, 0x81, 15, 7, 0, 17, 0, 27, 0], last.to_le_bytes()];
    join![
        header,
        [11],
        hex(CALLED),
        [11],
        hex(CALLING),
        length.to_le_bytes(),
        data,
        optional
    ]
}

/// An ITU label from 101 to 202.
pub fn mtp3(sccp: &[u8]) -> Vec<u8> {
    join![hex("83 ca401950"), sccp]
}

pub fn mtp2(message: &[u8]) -> Vec<u8> {
    join![[0x85, 0x86, message.len().min(63) as u8], message]
}

pub fn parameter(tag: usize, value: &[u8]) -> Vec<u8> {
    padded(join![be16(tag), be16(4 + value.len()), value])
}

pub fn sigtran(class: u8, kind: u8, body: &[u8]) -> Vec<u8> {
    join![[1, 0, class, kind, 0, 0], be16(8 + body.len()), body]
}

pub fn m3ua_between(opc: u32, dpc: u32, sccp: &[u8]) -> Vec<u8> {
    let data = join![opc.to_be_bytes(), dpc.to_be_bytes(), [3, 2, 0, 5], sccp];
    sigtran(
        1,
        1,
        &join![parameter(0x0006, &[0, 0, 0, 1]), parameter(0x0210, &data)],
    )
}

pub fn m3ua(sccp: &[u8]) -> Vec<u8> {
    m3ua_between(101, 202, sccp)
}

pub fn m2ua(message: &[u8]) -> Vec<u8> {
    sigtran(
        6,
        1,
        &join![parameter(0x0001, &[0, 0, 0, 7]), parameter(0x0300, message)],
    )
}

pub fn m2pa(message: &[u8]) -> Vec<u8> {
    sigtran(11, 1, &join![hex("00000007 00000008 00"), message])
}

/// From a title and SSN 8 to point code 202 and SSN 146.
pub fn sua(kind: u8, more: &[u8], data: &[u8]) -> Vec<u8> {
    let source = hex("0001 0005 80010012 00000004 0b000104 515555050100 0000 80030008 00000008");
    let destination = hex("0002 0003 80020008 000000ca 80030008 00000092");
    let (source, destination) = (parameter(0x0102, &source), parameter(0x0103, &destination));
    let context = parameter(0x0006, &[0, 0, 0, 1]);
    sigtran(
        7,
        kind,
        &join![context, source, destination, more, parameter(0x010b, data)],
    )
}

/// A DATA chunk on stream 1. The flags are 4 unordered, 2 first and 1 last.
pub fn data(flags: u8, tsn: u32, protocol: u32, octets: &[u8]) -> Vec<u8> {
    let header = join![
        [0, flags],
        be16(16 + octets.len()),
        tsn.to_be_bytes(),
        [0, 1, 0, 0]
    ];
    padded(join![header, protocol.to_be_bytes(), octets])
}

pub fn i_data(flags: u8, tsn: u32, message: u32, protocol_or_fsn: u32, octets: &[u8]) -> Vec<u8> {
    let header = join![
        [64, flags],
        be16(20 + octets.len()),
        tsn.to_be_bytes(),
        [0, 1, 0, 0]
    ];
    padded(join![
        header,
        message.to_be_bytes(),
        protocol_or_fsn.to_be_bytes(),
        octets
    ])
}

pub fn sctp_on(port: usize, tag: u32, chunks: &[u8]) -> Vec<u8> {
    join![be16(40000), be16(port), tag.to_be_bytes(), [0; 4], chunks]
}

pub fn sctp(chunks: &[u8]) -> Vec<u8> {
    sctp_on(2905, 7, chunks)
}

/// An SCTP packet with the usual message over M3UA.
pub fn packet(tsn: u32) -> Vec<u8> {
    sctp(&data(3, tsn, 3, &m3ua(&udt())))
}

/// `fragment` is the word of flags and offset.
pub fn ipv4_with(protocol: u8, fragment: usize, payload: &[u8]) -> Vec<u8> {
    let start = join![[0x45, 0], be16(20 + payload.len()), [0, 9], be16(fragment)];
    join![
        start,
        [64, protocol, 0, 0, 192, 0, 2, 1, 192, 0, 2, 2],
        payload
    ]
}

pub fn ipv4(payload: &[u8]) -> Vec<u8> {
    ipv4_with(132, 0x4000, payload)
}

pub fn ipv6(next: u8, payload: &[u8]) -> Vec<u8> {
    let host = |last: u8| join![hex("20010db8"), [0; 11], [last]];
    join![
        [0x60, 0, 0, 0],
        be16(payload.len()),
        [next, 64],
        host(1),
        host(2),
        payload
    ]
}

pub fn ethernet(types: &str, payload: &[u8]) -> Vec<u8> {
    join![hex("020000000002 020000000001"), hex(types), payload]
}

pub fn frame(tsn: u32) -> Vec<u8> {
    ethernet("0800", &ipv4(&packet(tsn)))
}

/// A byte order.
pub type Order = fn(u32) -> [u8; 4];
pub const ORDERS: [Order; 2] = [u32::to_le_bytes, u32::to_be_bytes];

pub fn halves(order: Order, first: u16, second: u16) -> Vec<u8> {
    let half = if order(1)[0] == 1 {
        u16::to_le_bytes
    } else {
        u16::to_be_bytes
    };
    join![half(first), half(second)]
}

pub fn words(order: Order, numbers: &[u32]) -> Vec<u8> {
    numbers.iter().flat_map(|&number| order(number)).collect()
}

pub fn pcap_header(order: Order, magic: u32, link_type: u16) -> Vec<u8> {
    join![
        order(magic),
        halves(order, 2, 4),
        words(order, &[0, 0, 65535, link_type.into()])
    ]
}

pub fn record(order: Order, seconds: u32, fraction: u32, frame: &[u8]) -> Vec<u8> {
    join![
        words(
            order,
            &[seconds, fraction, frame.len() as u32, frame.len() as u32]
        ),
        frame
    ]
}

pub fn pcap(link_type: u16, frames: &[Vec<u8>]) -> Vec<u8> {
    let mut file = pcap_header(ORDERS[0], 0xa1b2_c3d4, link_type);
    for (index, frame) in (0..).zip(frames) {
        file.extend(record(ORDERS[0], START, index, frame));
    }
    file
}

pub fn block(order: Order, kind: u32, body: &[u8]) -> Vec<u8> {
    let body = padded(body.to_vec());
    let length = order(12 + body.len() as u32);
    join![order(kind), length, body, length]
}

pub fn section(order: Order) -> Vec<u8> {
    block(
        order,
        0x0a0d_0d0a,
        &join![order(0x1a2b_3c4d), halves(order, 1, 0), [0xff; 8]],
    )
}

pub fn option(order: Order, code: u16, value: &[u8]) -> Vec<u8> {
    padded(join![halves(order, code, value.len() as u16), value])
}

pub fn interface(order: Order, link_type: u16, options: &[u8]) -> Vec<u8> {
    block(
        order,
        1,
        &join![halves(order, link_type, 0), order(0), options],
    )
}

pub fn enhanced(order: Order, interface: u32, ticks: u64, frame: &[u8]) -> Vec<u8> {
    let length = frame.len() as u32;
    let header = words(
        order,
        &[
            interface,
            (ticks >> 32) as u32,
            ticks as u32,
            length,
            length,
        ],
    );
    block(
        order,
        6,
        &join![
            header,
            padded(frame.to_vec()),
            option(order, 1, b"note"),
            [0; 4]
        ],
    )
}

pub fn pcapng(order: Order, link_type: u16, frames: &[Vec<u8>]) -> Vec<u8> {
    let packets: Vec<u8> = frames
        .iter()
        .flat_map(|frame| enhanced(order, 0, 1, frame))
        .collect();
    join![section(order), interface(order, link_type, &[]), packets]
}

pub fn gzip(octets: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(octets).unwrap();
    encoder.finish().unwrap()
}

pub fn udp(port: usize, payload: &[u8]) -> Vec<u8> {
    join![
        be16(50000),
        be16(port),
        be16(8 + payload.len()),
        [0, 0],
        payload
    ]
}

/// An IPv4 packet with a TCP segment. The flags are 0x02 SYN and 0x18 PSH with ACK.
pub fn tcp(port: usize, flags: u8, sequence: u32, payload: &[u8]) -> Vec<u8> {
    let header = join![
        be16(40000),
        be16(port),
        sequence.to_be_bytes(),
        [0, 0, 0, 1, 0x50, flags]
    ];
    ipv4_with(6, 0x4000, &join![header, hex("ffff 0000 0000"), payload])
}
