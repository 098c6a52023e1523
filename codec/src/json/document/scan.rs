//! The fast path for JSON text: one loop, for valid text without escapes.
//!
//! It explains nothing. At anything else it gives up, and `serde_json` starts over. Debug builds,
//! and so all tests and fuzz targets, check that the two make the same document.

use super::{Entry, Json};

const NO_PARENT: u32 = u32::MAX;

/// Appends the values of `text`, if at most `levels` objects and arrays are ever open.
pub(super) fn append<'a>(text: &'a str, levels: u32, entries: &mut Vec<Entry<'a>>) -> Option<()> {
    let bytes = text.as_bytes();
    if memchr::memchr(b'\\', bytes).is_some() {
        return None;
    }
    // While an object or an array is open, its entry holds its parent in place of its size.
    let (mut at, mut open, mut closer, mut level) = (0, NO_PARENT, 0, 0);
    loop {
        let mut key = "";
        if closer == b'}' {
            (token(bytes, &mut at)? == b'"').then_some(())?;
            key = string(text, &mut at)?;
            (token(bytes, &mut at)? == b':').then_some(())?;
        }
        let mut put = |json, size| {
            let key = key.into();
            entries.push(Entry { key, json, size });
        };
        match token(bytes, &mut at)? {
            b'"' => put(Json::Text(string(text, &mut at)?.into()), 1),
            digit @ b'0'..=b'9' if matches!(bytes.get(at), Some(b',' | b'}')) => {
                put(Json::Integer((digit - b'0').into()), 1);
            }
            opener @ (b'{' | b'[') => {
                match opener {
                    b'{' => put(Json::Object, open),
                    _ => put(Json::Array, open),
                }
                // In ASCII each closing bracket is two after its opening one.
                (open, closer, level) = (entries.len() as u32 - 1, opener + 2, level + 1);
                (level <= levels).then_some(())?;
                if token(bytes, &mut at.clone())? != closer {
                    continue;
                }
            }
            _ => {
                let (json, length) = scalar(text.get(at - 1..)?)?;
                at += length - 1;
                put(json, 1);
            }
        }
        loop {
            match token(bytes, &mut at) {
                None if open == NO_PARENT => return Some(()),
                Some(b',') if open != NO_PARENT => break,
                next => (next? == closer).then_some(())?,
            }
            let size = (entries.len() as u32).wrapping_sub(open);
            open = std::mem::replace(&mut entries.get_mut(open as usize)?.size, size);
            closer = match entries.get(open as usize).map(|parent| &parent.json) {
                Some(Json::Object) => b'}',
                Some(_) => b']',
                None => 0,
            };
            level -= 1;
        }
    }
}

/// Takes the next byte that is not white space.
#[inline(always)]
fn token(bytes: &[u8], at: &mut usize) -> Option<u8> {
    loop {
        let byte = *bytes.get(*at)?;
        *at += 1;
        if byte > b' ' || !matches!(byte, b' ' | b'\n' | b'\r' | b'\t') {
            return Some(byte);
        }
    }
}

/// Takes the rest of a string, eight bytes at a time.
#[inline(always)]
fn string<'a>(text: &'a str, at: &mut usize) -> Option<&'a str> {
    const EACH: u64 = u64::MAX / 255;
    let (bytes, start) = (text.as_bytes(), *at);
    let mut end = start;
    loop {
        let Some(eight) = bytes.get(end..end + 8) else {
            end += bytes[end..].iter().position(|byte| byte ^ 2 < 0x21)?;
            break;
        };
        // With bit 1 turned over, the quote and the control codes are the bytes below 0x21.
        let word = u64::from_le_bytes(eight.try_into().ok()?) ^ (2 * EACH);
        let below = word.wrapping_sub(0x21 * EACH) & !word & (0x80 * EACH);
        if below != 0 {
            end += below.trailing_zeros() as usize / 8;
            break;
        }
        end += 8;
    }
    *at = end + 1;
    text.get(start..end).filter(|_| bytes[end] == b'"')
}

/// The number or the word that `text` starts with, and its length.
#[inline(never)]
fn scalar(text: &str) -> Option<(Json<'static>, usize)> {
    let ends = |byte| matches!(byte, b',' | b'}' | b']' | ..=b' ');
    let word = &text[..text.bytes().position(ends).unwrap_or(text.len())];
    let json = match word.as_bytes() {
        b"null" => Json::Null,
        b"true" => Json::Boolean(true),
        b"false" => Json::Boolean(false),
        [b'1'..=b'9', ..] if word.len() < 19 && !word.contains(['.', 'e', 'E']) => {
            Json::Integer(word.parse().ok()?)
        }
        _ => {
            let number: serde_json::Number = word.parse().ok()?;
            let large = number.as_u64().map(Json::Large);
            let whole = number.as_i64().map(Json::Integer).or(large);
            whole.or(number.as_f64().map(Json::Decimal))?
        }
    };
    Some((json, word.len()))
}

#[cfg(test)]
mod tests {
    /// The count of values, if the fast path takes the text.
    fn values(text: &str) -> Option<usize> {
        let mut entries = Vec::new();
        super::append(text, 3, &mut entries).map(|()| entries.len())
    }

    #[test]
    fn it_takes_every_kind_of_value_and_white_space() {
        for (text, count) in [
            ("7", 1),
            (" { } ", 1),
            ("{\"a\":1,\"é!#\":\"0123456789 abcdef\"}", 3),
            ("[[], {\"a\" :\r\n\t[null, true]}, false, 0]", 8),
            ("[-0, 1.5, 2e3, 10, 18446744073709551615]", 6),
        ] {
            assert_eq!(values(text), Some(count), "{text}");
        }
    }

    #[test]
    fn it_leaves_whatever_is_not_json() {
        let texts = "|{|[1,]|[,1]|{\"a\":1,}|{\"a\"}|{1:2}|[1}|{\"a\":1]|1,2|[]]|[] []|1\0|01|[01]|1.|\
                     +1|1_0|nul|[1 2]|\"a|\"a\nb\"|\"0123456789\tabcdef\"|[[[[]]]]|é|[\"a\"\"b\"]";
        for text in texts.split('|') {
            assert_eq!(values(text), None, "{text:?}");
        }
    }
}
