//! Changes one place in a BER message, and mends the lengths around it.
//!
//! Most of libFuzzer's own changes break an outer length, and the decoder stops there.

use std::hash::{DefaultHasher, Hash, Hasher};

use sigcodec::ber::Header;

/// Changes octets that have no structure, as libFuzzer does.
pub type Blind<'a> = &'a dyn Fn(&[u8]) -> Vec<u8>;

const CONSTRUCTED: u8 = 0x20;

/// Changes `input`, of which the first `selector` octets are not BER. One time in three, the change
/// is left wholly to `blind`.
pub fn mutate(input: &[u8], selector: usize, seed: u32, blind: Blind<'_>) -> Vec<u8> {
    let mut mutator = Mutator {
        state: seed.into(),
        blind,
    };
    match input.split_at_checked(selector) {
        Some((head, message)) if mutator.below(3) > 0 => match elements(message).as_deref() {
            Some([root]) => [head, &mutator.inside(root)].concat(),
            _ => blind(input),
        },
        _ => blind(input),
    }
}

struct Element<'a> {
    identifier: &'a [u8],
    contents: &'a [u8],
}

/// The elements that fill `octets`, if they all have definite lengths.
fn elements(mut octets: &[u8]) -> Option<Vec<Element<'_>>> {
    let mut all = Vec::new();
    while !octets.is_empty() {
        let header = Header::read(octets).ok()?;
        let identifier = &octets[..header.identifier_size];
        let (contents, rest) = octets[header.size..].split_at_checked(header.length?)?;
        all.push(Element {
            identifier,
            contents,
        });
        octets = rest;
    }
    Some(all)
}

fn written(identifier: &[u8], contents: &[u8]) -> Vec<u8> {
    let length: &[u8] = match (contents.len() as u16).to_be_bytes() {
        [0, low @ ..0x80] => &[low],
        [0, low] => &[0x81, low],
        [high, low] => &[0x82, high, low],
    };
    [identifier, length, contents].concat()
}

struct Mutator<'a> {
    state: u64,
    blind: Blind<'a>,
}

impl Mutator<'_> {
    fn below(&mut self, count: usize) -> usize {
        let mut hasher = DefaultHasher::new();
        self.state.hash(&mut hasher);
        self.state = hasher.finish();
        (self.state % count as u64) as usize
    }

    /// The element with a change in its contents. A string that holds BER is opened too.
    fn inside(&mut self, element: &Element<'_>) -> Vec<u8> {
        let contents = match elements(element.contents) {
            Some(members) if !members.is_empty() => self.among(&members),
            _ if self.below(4) == 0 => (self.blind)(&[]),
            _ => (self.blind)(element.contents),
        };
        written(element.identifier, &contents)
    }

    /// The members, with a change to one of them.
    fn among(&mut self, members: &[Element<'_>]) -> Vec<u8> {
        let mut all: Vec<_> = members
            .iter()
            .map(|each| written(each.identifier, each.contents))
            .collect();
        let (at, other) = (self.below(all.len()), self.below(all.len()));
        let Element {
            identifier,
            contents,
        } = members[at];
        let constructed = [&[identifier[0] | CONSTRUCTED], &identifier[1..]].concat();
        match self.below(24) {
            0 => all[at].clear(),
            1 => all.swap(at, other),
            2 => all.insert(other, all[at].clone()),
            3 => all[at] = written(&[self.below(256) as u8], contents),
            4 | 5 => all[at].extend(written(&[self.below(256) as u8], &[])),
            6 if constructed == identifier => {
                all[at] = [identifier, &[0x80], contents, &[0, 0]].concat()
            }
            6 => all[at] = written(&constructed, &written(&[0x04], contents)),
            _ => all[at] = self.inside(&members[at]),
        }
        all.concat()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lengths_around_a_change_are_mended() {
        let input = [0xff, 0x30, 0x05, 0xa1, 0x03, 0x80, 0x01, 0x07];
        let mended = [
            &[0xff, 0x30, 0x81, 0x86, 0xa1, 0x81, 0x83, 0x80, 0x81, 0x80],
            &[9; 128][..],
        ]
        .concat();
        assert!((0..50).any(|seed| mutate(&input, 1, seed, &|_| vec![9; 128]) == mended));
    }
}
