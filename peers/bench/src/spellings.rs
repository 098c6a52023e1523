//! A message as real traffic also spells it.

use sigcodec::ber::Header;

/// `[99]`, which no structure of the benchmark's messages has.
const UNKNOWN: [u8; 5] = [0x9f, 0x63, 0x02, 0x12, 0x34];

/// The identifier and the contents of each element.
fn elements(mut octets: &[u8]) -> impl Iterator<Item = (&[u8], &[u8])> {
    std::iter::from_fn(move || {
        let header = Header::read(octets).ok()?;
        let element = octets.split_off(..header.size + header.length?)?;
        Some((&element[..header.identifier_size], &element[header.size..]))
    })
}

pub fn definite(identifier: &[u8], contents: &[u8]) -> Vec<u8> {
    let digits = contents.len().to_be_bytes();
    let digits = &digits[contents.len().leading_zeros() as usize / 8..];
    match contents.len() {
        short @ ..0x80 => [identifier, &[short as u8], contents].concat(),
        _ => [identifier, &[0x80 | digits.len() as u8], digits, contents].concat(),
    }
}

/// With an indefinite length on every constructed element, those in an outermost OCTET STRING too.
pub fn indefinite(octets: &[u8]) -> Vec<u8> {
    fn within(octets: &[u8]) -> Vec<u8> {
        let spelt = |(identifier, contents): (&[u8], &[u8])| match identifier[0] & 0x20 {
            0 => definite(identifier, contents),
            _ => [identifier, &[0x80], &within(contents), &[0, 0]].concat(),
        };
        elements(octets).flat_map(spelt).collect()
    }
    match elements(octets).next() {
        Some((string @ [0x04], contents)) => definite(string, &within(contents)),
        _ => within(octets),
    }
}

/// With an unknown member at the end of the SEQUENCE that is the last element, `levels` levels in.
pub fn with_unknown(octets: &[u8], levels: usize) -> Vec<u8> {
    let count = elements(octets).count();
    let spelt =
        elements(octets)
            .enumerate()
            .flat_map(|(place, (identifier, contents))| match levels {
                _ if place + 1 < count => definite(identifier, contents),
                0 => definite(identifier, &[contents, &UNKNOWN].concat()),
                _ => definite(identifier, &with_unknown(contents, levels - 1)),
            });
    spelt.collect()
}
