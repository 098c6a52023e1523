//! SCCP, MTP3 and the four adaptation layers, as a sender writes them.

use sigcodec_capture::Label;

use super::{Network, Party, Sent, Unit, be16, join, padded};

/// What leaves room in an XUDT for two long addresses before the pointer to its optional part.
const SEGMENT: usize = 200;

impl Network<'_> {
    /// The segments of a payload, each with the first octet of its segmentation parameter and a
    /// local reference (Q.713 §3.17).
    fn segments<'o>(&mut self, payload: &'o [u8]) -> Vec<([u8; 4], &'o [u8])> {
        let size = self.pieces(payload, 1, 16)[0].1.len().min(SEGMENT);
        let (count, [a, b, c, _]) = (payload.len().div_ceil(size), self.next().to_le_bytes());
        let numbered = payload.chunks(size).enumerate().map(|(index, data)| {
            let first = if index == 0 { 0x80 } else { 0 };
            ([first | (count - 1 - index) as u8, a, b, c], data)
        });
        self.reordered(numbered.collect())
    }

    /// Q.713 §4.10, §4.11 and §4.18 to §4.21.
    fn unitdata(&mut self, sent: &Sent) -> Vec<Vec<u8>> {
        let [calling, called] = sent.parties.each_ref().map(|party| self.address(party));
        let start = |kind: u8| match sent.return_cause {
            Some(cause) => [kind + 1, cause],
            None => [kind, 0x81],
        };
        let with_pointers = |fixed: &[u8], width: usize, data: &[u8], optional: Option<&[u8]>| {
            let data = join![data.len().to_le_bytes()[..width], data];
            let parts = Vec::from_iter([&called[..], &calling, &data].into_iter().chain(optional));
            let (mut out, mut distance) = (fixed.to_vec(), parts.len() * width + 1 - width);
            for part in &parts {
                let pointer = if part.is_empty() { 0 } else { distance };
                out.extend(&pointer.to_le_bytes()[..width]);
                distance = distance + part.len() - width;
            }
            join![out, parts.concat()]
        };
        let all = match (self.below(3), &sent.payload[..]) {
            (0, whole) if whole.len() < 256 => vec![with_pointers(&start(0x09), 1, whole, None)],
            (1, whole) => vec![with_pointers(
                &join![start(0x13), [15]],
                2,
                whole,
                Some(&[]),
            )],
            (_, whole) => {
                let xudt = |(mark, data): ([u8; 4], &[u8])| {
                    let optional = join![[0x12, 1, 3, 0x10, 4], mark, [0]];
                    with_pointers(&join![start(0x11), [15]], 1, data, Some(&optional))
                };
                self.segments(whole).into_iter().map(xudt).collect()
            }
        };
        self.all_passed(Unit::Sccp, all)
    }

    /// Q.713 §3.4, with its length. Each format of title says in its own way that the count is odd.
    fn address(&mut self, party: &Party) -> Vec<u8> {
        let digits = party.digits.as_deref().unwrap_or_default();
        let odd = digits.len() as u8 % 2;
        let (indicator, title) = match self.below(3) {
            _ if digits.is_empty() => (0x42, vec![]),
            0 => (0x12, vec![0, 0x12 - odd, 4]),
            1 => (0x0e, vec![0, 0x12 - odd]),
            _ => (0x06, vec![odd << 7 | 4]),
        };
        let width = if self.label == Label::Itu { 2 } else { 3 };
        let point_code = &[0x34, 0x12, 0x56][..self.one_of(&[0, width])];
        let indicator = indicator | u8::from(!point_code.is_empty());
        let all = join![
            [indicator],
            point_code,
            party.ssn.as_slice(),
            title,
            packed(digits)
        ];
        let all = self.passed(Unit::Address, all);
        join![[all.len() as u8], all]
    }

    /// Q.704 §2.2, and the same with point codes of 24 bits.
    pub(super) fn over_mtp3(&mut self, all: &[Sent]) -> Vec<Vec<u8>> {
        let mut messages = Vec::new();
        for sent in all {
            let ([opc, dpc], link) = (sent.route.map(Option::unwrap_or_default), self.number(4));
            let label = match self.label {
                Label::Itu => (link << 28 | opc << 14 | dpc).to_le_bytes().to_vec(),
                _ => join![dpc.to_le_bytes()[..3], opc.to_le_bytes()[..3], [link as u8]],
            };
            messages.extend(
                self.unitdata(sent)
                    .iter()
                    .map(|sccp| join![[0x83], label, sccp]),
            );
        }
        self.all_passed(Unit::Mtp3, messages)
    }

    /// The payload protocol identifier of M2UA, M3UA, SUA or M2PA, and the messages in it.
    pub(super) fn adapted(&mut self, all: &[Sent]) -> (u32, Vec<Vec<u8>>) {
        let (protocol, mut messages) = (self.one_of(&[3, 2, 4, 5]), Vec::new());
        // An information string of any length, so that padding is passed over.
        let other = parameter(0x0004, &b"note"[..self.below(5)]);
        let other = self.passed(Unit::Parameter, other);
        for sent in all {
            let route = sent
                .route
                .map(|code| code.unwrap_or_default().to_be_bytes());
            let carried = match protocol {
                3 => self.unitdata(sent),
                4 => self.sua_parameters(sent),
                _ => self.over_mtp3(std::slice::from_ref(sent)),
            };
            messages.extend(carried.iter().map(|inner| match protocol {
                2 => sigtran(6, 1, &join![other, parameter(0x0300, inner)]),
                3 => {
                    let data = join![route.as_flattened(), [3, 2, 0, 5], inner];
                    sigtran(1, 1, &join![other, parameter(0x0210, &data)])
                }
                4 => sigtran(
                    7,
                    1 + u8::from(sent.return_cause.is_some()),
                    &join![other, inner],
                ),
                _ => sigtran(11, 1, &join![[0, 0, 0, 7, 0, 0, 0, 8, 0], inner]),
            }));
        }
        (protocol, messages)
    }

    /// RFC 3868 §3.2 and §3.10.2.
    fn sua_parameters(&mut self, sent: &Sent) -> Vec<Vec<u8>> {
        let mut common = Vec::new();
        for (tag, (party, point_code)) in (0x0102..).zip(sent.parties.iter().zip(sent.route)) {
            let title = party.digits.as_ref().map_or(Vec::new(), |digits| {
                let count = digits.len() as u8;
                parameter(0x8001, &join![[0, 0, 0, 4, count, 0, 1, 4], packed(digits)])
            });
            let address = join![
                if title.is_empty() {
                    [0, 2, 0, 3]
                } else {
                    [0, 1, 0, 7]
                },
                title,
                parameter(0x8002, &point_code.unwrap_or_default().to_be_bytes()),
                parameter(0x8003, &[0, 0, 0, party.ssn.unwrap_or_default()]),
            ];
            common.extend(parameter(tag, &self.passed(Unit::Address, address)));
        }
        if let Some(cause) = sent.return_cause {
            common.extend(parameter(0x0106, &[0, 0, 1, cause]));
        }
        let body = |(mark, data): ([u8; 4], &[u8])| {
            join![common, parameter(0x0117, &mark), parameter(0x010b, data)]
        };
        self.segments(&sent.payload).into_iter().map(body).collect()
    }
}

fn packed(digits: &str) -> Vec<u8> {
    let pair = |pair: &[u8]| pair[0] & 15 | pair.get(1).map_or(0, |high| high << 4);
    digits.as_bytes().chunks(2).map(pair).collect()
}

fn parameter(tag: usize, value: &[u8]) -> Vec<u8> {
    padded(join![be16(tag), be16(4 + value.len()), value])
}

fn sigtran(class: u8, kind: u8, body: &[u8]) -> Vec<u8> {
    join![[1, 0, class, kind, 0, 0], be16(8 + body.len()), body]
}
