//! A network that carries known messages, so that a capture has a right answer.
//!
//! A damaged file shows only that the reader survives. Here the fuzzer's bytes decide the messages,
//! the stack, where each layer splits them and in which order the pieces arrive, and the reader
//! must give back what was sent. It shares no code with the reader.
//!
//! It can also damage one unit of any layer, within outer layers that are sound.

mod signalling;
mod transport;

use std::time::Duration;

use arbitrary::Unstructured;
use sigcodec_capture::{Address, Label, Message};

/// Joins anything that is octets.
macro_rules! join {
    ($($part:expr),* $(,)?) => { [$(&$part[..]),*].concat() };
}
use join;

/// A capture, and what a reader must find in it.
pub struct Traffic {
    pub file: Vec<u8>,
    pub label: Label,
    /// In order of value, since pieces may overtake each other. After damage nothing is promised.
    pub sent: Option<Vec<Sent>>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Sent {
    time: Option<Duration>,
    /// The originating and the destination point code.
    route: [Option<u32>; 2],
    /// The calling and the called party.
    parties: [Party; 2],
    return_cause: Option<u8>,
    payload: Vec<u8>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Party {
    ssn: Option<u8>,
    digits: Option<String>,
}

impl Sent {
    pub fn of(message: &Message<'_>) -> Self {
        let party = |address: Address<'_>| Party {
            ssn: address.ssn,
            digits: address.global_title.map(|title| title.digits.to_string()),
        };
        Self {
            time: message.time,
            route: [message.opc, message.dpc],
            parties: [message.calling, message.called].map(party),
            return_cause: message.return_cause,
            payload: message.payload.into(),
        }
    }
}

struct Network<'a> {
    decisions: Unstructured<'a>,
    label: Label,
    /// Numbers whatever must differ from the last of its kind.
    count: u32,
    /// The layer whose next unit is damaged, and three numbers that say how.
    damage: Option<(Unit, [usize; 3])>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Unit {
    Address,
    Sccp,
    Mtp3,
    Parameter,
    Sigtran,
    Chunk,
    Ip,
    Record,
}

impl Traffic {
    pub fn of(decisions: &[u8]) -> Self {
        let mut network = Network {
            decisions: Unstructured::new(decisions),
            label: Label::Itu,
            count: 0,
            damage: None,
        };
        let is_damaged = network.below(2) == 1;
        if is_damaged {
            use Unit::*;
            let unit =
                network.one_of(&[Address, Sccp, Mtp3, Parameter, Sigtran, Chunk, Ip, Record]);
            network.damage = Some((unit, [(); 3].map(|()| network.below(256))));
        }
        network.label = network.one_of(&[Label::Itu, Label::China]);
        let micros = network.number(20) % 1_000_000;
        let time = Duration::new(network.number(32).into(), 1000 * micros);
        let count = 1 + network.below(3);
        let mut sent = Vec::from_iter((0..count).map(|_| network.message(time)));
        let (link_type, frames) = match network.below(8) {
            0 => (141, network.over_mtp3(&sent)),
            1 => {
                let unit =
                    |message: Vec<u8>| join![[0x85, 0x86, message.len().min(63) as u8], message];
                (
                    140,
                    network.over_mtp3(&sent).into_iter().map(unit).collect(),
                )
            }
            _ => {
                let (protocol, messages) = network.adapted(&sent);
                let messages = network.all_passed(Unit::Sigtran, messages);
                let (transport, packets) = match (protocol, network.below(4)) {
                    (3, 3) => (transport::TCP, network.over_tcp(&messages)),
                    _ => (transport::SCTP, network.over_sctp(protocol, &messages)),
                };
                network.over_a_link(transport, packets)
            }
        };
        sent.sort();
        Self {
            file: network.file(link_type, time, &frames),
            label: network.label,
            sent: (!is_damaged).then_some(sent),
        }
    }
}

impl Network<'_> {
    fn below(&mut self, count: usize) -> usize {
        self.decisions.choose_index(count).unwrap_or(0)
    }

    fn one_of<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }

    /// A number of so many bits, often one of the highest.
    fn number(&mut self, bits: u32) -> u32 {
        let most = u32::MAX >> (32 - bits);
        match self.below(4) {
            3 => most - self.below(4) as u32,
            _ => self.decisions.int_in_range(0..=most).unwrap_or(0),
        }
    }

    /// The octets of a unit, cut or with a changed field if they are the ones to be damaged.
    fn passed(&mut self, unit: Unit, mut octets: Vec<u8>) -> Vec<u8> {
        const EDGES: [u8; 12] = [0, 1, 2, 3, 4, 7, 8, 12, 16, 0x7f, 0x80, 0xff];
        let Some((_, [manner, place, value])) = self.damage.take_if(|(chosen, _)| *chosen == unit)
        else {
            return octets;
        };
        // Lengths and pointers lie near the start.
        let at = place % octets.len().min([8, 8, 24, 256][manner / 4 % 4]);
        match manner % 4 {
            0 => octets.truncate(at + 1),
            1 => octets[at] = octets[at].wrapping_add_signed([1, -1, 4, -4][value % 4]),
            _ => octets[at] = EDGES[value % EDGES.len()],
        }
        octets
    }

    fn all_passed(&mut self, unit: Unit, all: Vec<Vec<u8>>) -> Vec<Vec<u8>> {
        all.into_iter().map(|one| self.passed(unit, one)).collect()
    }

    fn next(&mut self) -> u32 {
        self.count += 1;
        self.count
    }

    fn message(&mut self, time: Duration) -> Sent {
        let bits = if self.label == Label::Itu { 14 } else { 24 };
        let size = self.one_of(&[8, 40, 130, 200, 258, 600, 3000]) - self.below(8);
        let step = 1 + 2 * self.next() as usize;
        Sent {
            time: Some(time),
            route: [(); 2].map(|()| Some(self.number(bits))),
            parties: [(); 2].map(|()| self.party()),
            return_cause: (self.below(8) == 7).then(|| self.below(15) as u8),
            payload: (0..size).map(|at| (1 + at * step % 251) as u8).collect(),
        }
    }

    fn party(&mut self) -> Party {
        let count = self.below(17);
        let digits = String::from_iter((0..count).map(|_| char::from(self.one_of(b"0123456789"))));
        Party {
            ssn: Some(self.one_of(&[146, 6, 8, 241, 255])),
            digits: (count > 0).then_some(digits),
        }
    }

    /// At most `most` pieces with their offsets, each but the last a multiple of `unit` octets.
    fn pieces<'o>(&mut self, whole: &'o [u8], unit: usize, most: usize) -> Vec<(usize, &'o [u8])> {
        let count = self.one_of(&[1, 1, 2, 3, most]);
        let size = whole.len().div_ceil(count).next_multiple_of(unit);
        (0..).step_by(size).zip(whole.chunks(size)).collect()
    }

    fn reordered<T>(&mut self, mut all: Vec<T>) -> Vec<T> {
        let turn = self.below(all.len());
        match self.below(4) {
            2 => all.reverse(),
            3 => all.rotate_left(turn),
            _ => {}
        }
        all
    }
}

fn be16(number: usize) -> [u8; 2] {
    (number as u16).to_be_bytes()
}

fn padded(mut octets: Vec<u8>) -> Vec<u8> {
    octets.resize(octets.len().next_multiple_of(4), 0);
    octets
}
