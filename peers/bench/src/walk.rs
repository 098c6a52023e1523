//! A bare walk over tags and lengths: the least that any decoder must do.

/// Counts the elements in `octets`, at every level.
pub fn count(mut octets: &[u8]) -> Option<usize> {
    let mut elements = 0;
    while let [first, rest @ ..] = octets {
        let mut rest = rest;
        if first & 0x1f == 0x1f {
            rest = &rest[rest.iter().position(|&octet| octet < 0x80)? + 1..];
        }
        let (length, rest) = match rest.split_first()? {
            (&short @ ..0x80, rest) => (short.into(), rest),
            (long, rest) => {
                let (length, rest) = rest.split_at_checked((long & 0x7f).into())?;
                (
                    length
                        .iter()
                        .fold(0, |sum, &octet| sum << 8 | usize::from(octet)),
                    rest,
                )
            }
        };
        let contents;
        (contents, octets) = rest.split_at_checked(length)?;
        elements += 1 + if first & 0x20 == 0 {
            0
        } else {
            count(contents)?
        };
    }
    Some(elements)
}

/// The same for an OCTET STRING of a short length with BER inside.
pub fn count_opened(octets: &[u8]) -> Option<usize> {
    Some(count(octets)? + count(octets.get(2..)?)?)
}
