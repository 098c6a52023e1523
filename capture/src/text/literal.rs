//! String literals as Python, Go, Rust, C and Java write them, and base64.

use base64::Engine;
use base64::alphabet::STANDARD;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};

/// What the literals of one line hold together.
pub(super) struct Literal {
    pub octets: Vec<u8>,
    /// Without an escape it is more likely text that spells the octets, as in `fromhex("3000")`.
    pub has_escape: bool,
}

impl Literal {
    pub fn find(line: &str) -> Result<Option<Self>, String> {
        let mut found = None;
        let mut rest = line;
        while let Some(start) = rest.find(['"', '\'', '#']) {
            let quote = char::from(rest.as_bytes()[start]);
            if quote == '#' || rest[..start].contains("//") {
                break;
            }
            let literal = found.get_or_insert(Self {
                octets: Vec::new(),
                has_escape: false,
            });
            match literal.read(&rest[start + 1..], quote)? {
                Some(after) => rest = after,
                None => return Ok(None),
            }
        }
        Ok(found)
    }

    /// Reads up to the closing quote, and gives what follows it.
    fn read<'a>(&mut self, mut rest: &'a str, quote: char) -> Result<Option<&'a str>, String> {
        while let Some(first) = rest.chars().next() {
            rest = &rest[first.len_utf8()..];
            if first == quote {
                return Ok(Some(rest));
            } else if first == '\\' {
                self.has_escape = true;
                rest = self.read_escape(rest).ok_or_else(|| {
                    let escape: String = rest.chars().take(3).collect();
                    format!("the escape `\\{}` gives no octet", escape.escape_debug())
                })?;
            } else if first == char::REPLACEMENT_CHARACTER {
                return Ok(None);
            } else {
                self.push_character(first);
            }
        }
        Ok(None)
    }

    fn read_escape<'a>(&mut self, rest: &'a str) -> Option<&'a str> {
        let digits = |text: &'a str, radix, most| {
            let count = text.chars().take(most).take_while(|c| c.is_digit(radix));
            let (digits, after) = text.split_at(count.count());
            Some((u32::from_str_radix(digits, radix).ok()?, after))
        };
        let letter = *rest.as_bytes().first()?;
        let (value, after) = match letter {
            b'x' => digits(&rest[1..], 16, 2)?,
            b'0'..=b'7' => digits(rest, 8, 3)?,
            // Go prints octets that happen to be UTF-8 as the character that they spell.
            b'u' | b'U' => {
                let (code, after) = digits(&rest[1..], 16, if letter == b'u' { 4 } else { 8 })?;
                self.push_character(char::from_u32(code)?);
                return Some(after);
            }
            b'\\' | b'\'' | b'"' | b'?' => (letter.into(), &rest[1..]),
            _ => {
                let at = b"abtnvfr".iter().position(|&known| known == letter)?;
                (7 + at as u32, &rest[1..])
            }
        };
        self.octets.push(value.try_into().ok()?);
        Some(after)
    }

    fn push_character(&mut self, character: char) {
        let mut buffer = [0; 4];
        self.octets
            .extend(character.encode_utf8(&mut buffer).bytes());
    }
}

/// The octets of base64 in either alphabet, padded or not (RFC 4648).
pub(super) fn base64(text: &str) -> Option<Vec<u8>> {
    let any_padding = DecodePaddingMode::Indifferent;
    let config = GeneralPurposeConfig::new().with_decode_padding_mode(any_padding);
    let standard = text.trim().replace('-', "+").replace('_', "/");
    let octets = GeneralPurpose::new(&STANDARD, config).decode(standard);
    octets.ok().filter(|octets| !octets.is_empty())
}
