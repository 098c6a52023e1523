//! SCTP, TCP, tunnels, IP, the links and the two formats of file, as a sender writes them.

use std::time::Duration;

use super::{Network, Unit, be16, join, padded};

pub(super) const SCTP: u8 = 132;
pub(super) const TCP: u8 = 6;

impl Network<'_> {
    /// Packets of DATA (RFC 9260 §3.3.1) or I-DATA (RFC 8260 §2.1), split, bundled and sent again.
    pub(super) fn over_sctp(&mut self, protocol: u32, messages: &[Vec<u8>]) -> Vec<Vec<u8>> {
        let (mut tsn, is_interleaved) = (self.number(32), self.below(4) == 3);
        let mut chunks = Vec::new();
        for (number, message) in (0u32..).zip(messages) {
            let pieces = self.pieces(message, 1, 5);
            for (index, (_, piece)) in (0u32..).zip(&pieces) {
                let (is_first, is_last) = (index == 0, index as usize + 1 == pieces.len());
                let (kind, words) = match (is_interleaved, is_first) {
                    (false, _) => (0, vec![tsn, 1 << 16 | number, protocol]),
                    (true, true) => (64, vec![tsn, 1 << 16, number, protocol]),
                    (true, false) => (64, vec![tsn, 1 << 16, number, index]),
                };
                let header = Vec::from_iter(words.into_iter().flat_map(u32::to_be_bytes));
                let flags = u8::from(is_first) << 1 | u8::from(is_last);
                let length = be16(4 + header.len() + piece.len());
                chunks.push(padded(join![[kind, flags], length, header, piece]));
                tsn = tsn.wrapping_add(1);
            }
        }
        let chunks = self.all_passed(Unit::Chunk, chunks);
        let mut chunks = self.reordered(chunks);
        if self.below(4) == 3 {
            let again = self.below(chunks.len());
            chunks.push(chunks[again].clone());
        }
        let heartbeat = &[4, 0, 0, 9, 0, 1, 0, 5, 1, 0, 0, 0][..self.one_of(&[0, 12])];
        let header = [0x9c, 0x40, 0x0b, 0x59, 0, 0, 0, 7, 0, 0, 0, 0];
        let bundles = chunks.chunks(1 + self.below(3));
        (bundles.map(|bundle| join![header, heartbeat, bundle.concat()])).collect()
    }

    /// RFC 791 §3.1, or RFC 8200 §3 and §4.5.
    fn over_ip(&mut self, is_version_6: bool, protocol: u8, packet: &[u8]) -> Vec<Vec<u8>> {
        let (id, options) = (self.next(), vec![1; 4 * self.one_of(&[0, 1, 10])]);
        let fragments = self.pieces(packet, 8, 6).into_iter().map(|(at, piece)| {
            let more = usize::from(at + piece.len() < packet.len());
            if !is_version_6 {
                let size = 20 + options.len();
                let start = join![[0x40 + size as u8 / 4, 0], be16(size + piece.len())];
                let place = join![be16(id as usize), be16(more << 13 | (at / 8))];
                let rest = [64, protocol, 0, 0, 192, 0, 2, 1, 192, 0, 2, 2];
                return join![start, place, rest, options, piece];
            }
            let (next, payload) = match piece.len() == packet.len() {
                true => (protocol, piece.to_vec()),
                false => (
                    44,
                    join![[protocol, 0], be16(at | more), id.to_be_bytes(), piece],
                ),
            };
            let [from, to] = [1, 2].map(|host| (0x2001_0db8_u128 << 96 | host).to_be_bytes());
            join![
                [0x60, 0, 0, 0],
                be16(payload.len()),
                [next, 64],
                from,
                to,
                payload
            ]
        });
        let fragments = self.all_passed(Unit::Ip, fragments.collect());
        self.reordered(fragments)
    }

    /// Segments (RFC 9293 §3.1) that cut the messages anywhere, and may overlap or come again.
    pub(super) fn over_tcp(&mut self, messages: &[Vec<u8>]) -> Vec<Vec<u8>> {
        let (stream, first) = (messages.concat(), self.number(32));
        let mut segments = Vec::new();
        for (at, piece) in self.pieces(&stream, 1, 9) {
            let start = at.saturating_sub(self.one_of(&[0, 0, 1, 50]));
            let sequence = first.wrapping_add(start as u32).to_be_bytes();
            let rest = [0, 0, 0, 1, 0x50, 0x18, 0xff, 0xff, 0, 0, 0, 0];
            segments.push(join![
                be16(40_000),
                be16(2905),
                sequence,
                rest,
                stream[start..at + piece.len()]
            ]);
        }
        if self.below(4) == 3 {
            let again = self.below(segments.len());
            segments.push(segments[again].clone());
        }
        let segments = self.all_passed(Unit::Chunk, segments);
        self.reordered(segments)
    }

    /// The packets inside UDP (RFC 6951), IP, GRE (RFC 2784), ERSPAN or VXLAN (RFC 7348), or as they are.
    fn tunnelled(&mut self, protocol: u8, packets: Vec<Vec<u8>>) -> (u8, Vec<Vec<u8>>) {
        let udp = |port| join![be16(50_000), be16(port), [0; 4]];
        let ethernet = join![[2; 12], [8, 0]];
        let (outer, header) = match self.below(12) {
            6 if protocol == SCTP => {
                return (
                    17,
                    packets.iter().map(|one| join![udp(9899), one]).collect(),
                );
            }
            7 => (4, Vec::new()),
            8 => (47, vec![0x20, 0, 8, 0, 0, 0, 0, 42]),
            9 => (
                47,
                join![[0x10, 0, 0x88, 0xbe, 0, 0, 0, 1, 0x10], [0; 7], ethernet],
            ),
            10 => (
                47,
                join![[0x10, 0, 0x22, 0xeb, 0, 0, 0, 1, 0x20], [0; 11], ethernet],
            ),
            11 => (17, join![udp(4789), [8, 0, 0, 0, 0, 0, 42, 0], ethernet]),
            _ => return (protocol, packets),
        };
        let inner = packets
            .iter()
            .flat_map(|one| self.over_ip(false, protocol, one));
        (outer, inner.map(|one| join![header, one]).collect())
    }

    /// A link type, and the frames.
    pub(super) fn over_a_link(
        &mut self,
        transport: u8,
        packets: Vec<Vec<u8>>,
    ) -> (u16, Vec<Vec<u8>>) {
        let (transport, packets) = self.tunnelled(transport, packets);
        let is_version_6 = self.below(2) == 1;
        let protocol = be16(if is_version_6 { 0x86dd } else { 0x0800 });
        let (link_type, header) = match self.below(6) {
            0 if transport == SCTP => return (248, packets),
            1 => (101, Vec::new()),
            2 => (113, join![[0, 0, 0, 1, 0, 6], [2; 8], protocol]),
            3 => (276, join![protocol, [0, 0, 0, 0, 0, 2, 0, 1, 0, 6], [2; 8]]),
            _ => (
                1,
                join![[2; 12], [0x81, 0, 0, 100].repeat(self.below(3)), protocol],
            ),
        };
        // Ethernet's check sequence lies beyond the length that IP gives.
        let trailer =
            &[0xde, 0xad, 0xbe, 0xef][..self.one_of(&[0, 4]) * usize::from(link_type == 1)];
        let all = packets
            .iter()
            .flat_map(|one| self.over_ip(is_version_6, transport, one));
        (
            link_type,
            all.map(|one| join![header, one, trailer]).collect(),
        )
    }

    /// pcap or pcapng, in either byte order, counting microseconds or nanoseconds.
    pub(super) fn file(&mut self, link_type: u16, time: Duration, frames: &[Vec<u8>]) -> Vec<u8> {
        let (is_big, is_fine) = (self.below(2) == 1, self.below(2) == 1);
        let order = if is_big {
            u32::to_be_bytes
        } else {
            u32::to_le_bytes
        };
        let words = |all: &[u32]| Vec::from_iter(all.iter().copied().flat_map(order));
        let halves = |first: u32, second: u32| match is_big {
            true => first << 16 | second,
            false => second << 16 | first,
        };
        let unit = if is_fine { 1 } else { 1000 };
        let record = |[high, low]: [u32; 2], frame: &[u8]| {
            join![
                words(&[high, low, frame.len() as u32, frame.len() as u32]),
                frame
            ]
        };
        if self.below(2) == 0 {
            let magic = if is_fine { 0xa1b2_3c4d } else { 0xa1b2_c3d4 };
            let header = words(&[magic, halves(2, 4), 0, 0, 65_535, link_type.into()]);
            let stamp = [time.as_secs() as u32, time.subsec_nanos() / unit];
            let records = frames.iter().map(|one| record(stamp, one)).collect();
            return join![header, self.all_passed(Unit::Record, records).concat()];
        }
        let block = |kind: u32, body: Vec<u8>| {
            let length = 12 + body.len().next_multiple_of(4) as u32;
            join![words(&[kind, length]), padded(body), order(length)]
        };
        let mut interface = words(&[halves(link_type.into(), 0), 0]);
        if is_fine {
            interface.extend(join![order(halves(9, 1)), [9, 0, 0, 0], [0; 4]]);
        }
        let section = words(&[0x1a2b_3c4d, halves(1, 0), u32::MAX, u32::MAX]);
        let ticks = time.as_nanos() / u128::from(unit);
        let stamp = [(ticks >> 32) as u32, ticks as u32];
        let packets = frames
            .iter()
            .map(|one| block(6, join![[0; 4], record(stamp, one)]));
        join![
            block(0x0a0d_0d0a, section),
            block(1, interface),
            self.all_passed(Unit::Record, packets.collect()).concat()
        ]
    }
}
