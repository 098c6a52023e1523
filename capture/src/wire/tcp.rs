//! TCP segments (RFC 9293 §3.1).

use etherparse::TcpHeaderSlice;

pub(crate) struct Segment<'a> {
    /// Source and destination.
    pub ports: [u16; 2],
    /// The sequence number of the first octet of `data`.
    pub sequence: u32,
    pub is_syn: bool,
    pub data: &'a [u8],
}

pub(super) fn parse(octets: &[u8]) -> Option<Segment<'_>> {
    let header = TcpHeaderSlice::from_slice(octets).ok()?;
    Some(Segment {
        ports: [header.source_port(), header.destination_port()],
        // A SYN takes a sequence number itself.
        sequence: header.sequence_number().wrapping_add(header.syn().into()),
        is_syn: header.syn(),
        data: &octets[header.slice().len()..],
    })
}
