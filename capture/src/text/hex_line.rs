//! The hex digits of one line, whatever stands between them.

const NOT_HEX: u8 = 0xff;

const NIBBLES: [u8; 256] = {
    let mut table = [NOT_HEX; 256];
    let mut nibble = 0;
    while nibble < 16 {
        let digit = b"0123456789abcdef"[nibble as usize];
        table[digit as usize] = nibble;
        table[digit.to_ascii_uppercase() as usize] = nibble;
        nibble += 1;
    }
    table
};

/// Appends the octets of `text` if it is nothing but pairs of hex digits.
pub(super) fn read_plain(text: &[u8], octets: &mut Vec<u8>) -> bool {
    let (pairs, []) = text.as_chunks::<2>() else {
        return false;
    };
    // No table and no early exit, so that the compiler can take many digits at a time.
    let is_hex =
        |digit: u8| (digit.wrapping_sub(b'0') < 10) | ((digit | 0x20).wrapping_sub(b'a') < 6);
    let plain = text
        .iter()
        .fold(true, |plain, &digit| plain & is_hex(digit));
    if plain {
        octets.extend(pairs.iter().map(|&pair| {
            let digits = u16::from_le_bytes(pair);
            let nibbles = (digits & 0x0f0f) + 9 * (digits >> 6 & 0x0101);
            (nibbles << 4 | nibbles >> 8) as u8
        }));
    }
    plain
}

/// How many hex digits `text` starts with.
pub(super) fn count_digits(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_hexdigit).count()
}

/// `text` after `0x`, `0X` or `\x`.
pub(super) fn strip_hex_prefix(text: &str) -> Option<&str> {
    ["0x", "0X", "\\x"]
        .iter()
        .find_map(|prefix| text.strip_prefix(prefix))
}

/// Appends the value of each digit of `line`. `in_comment` says whether a C comment is open,
/// before and after.
pub(super) fn read_nibbles(
    line: &str,
    in_comment: &mut bool,
    nibbles: &mut Vec<u8>,
) -> Result<(), String> {
    let column = |rest: &str| line[..line.len() - rest.len()].chars().count() + 1;
    let mut rest = if *in_comment { line } else { value_of(line) };
    let (mut groups, mut odd_group, mut escapes) = (0, None, 0);
    loop {
        if *in_comment {
            let Some((_, after)) = rest.split_once("*/") else {
                break;
            };
            *in_comment = false;
            rest = if groups == 0 { value_of(after) } else { after };
        }
        let Some(first) = rest.chars().next() else {
            break;
        };
        let prefixed = strip_hex_prefix(rest).filter(|digits| count_digits(digits) > 0);
        if prefixed.is_some() || first.is_ascii_hexdigit() {
            let digits = prefixed.unwrap_or(rest);
            let (group, after) = digits.split_at(count_digits(digits));
            groups += 1;
            escapes += usize::from(first == '\\' && group.len() <= 2);
            if prefixed.is_some() && group.len() == 1 {
                nibbles.push(0);
            } else if group.len() % 2 == 1 {
                odd_group = odd_group.or(Some(rest));
            }
            nibbles.extend(group.bytes().map(|digit| NIBBLES[usize::from(digit)]));
            rest = after;
        } else if let Some(after) = rest.strip_prefix("/*") {
            *in_comment = true;
            rest = after;
        } else if first == '#' || rest.starts_with("//") || rest.starts_with("--") {
            break;
        } else if is_separator(first) || rest.trim_end() == "\\" {
            rest = &rest[first.len_utf8()..];
            if matches!(first, '\'' | '’') {
                rest = rest.strip_prefix(['H', 'h', 'O']).unwrap_or(rest);
            }
        } else {
            return Err(format!("column {}: {}", column(rest), not_hex(first)));
        }
    }
    // In "0\x03" the `0` is the octet 30, not a digit.
    if escapes > 0 && escapes < groups {
        return Err("`\\x` escapes are mixed with other characters; escape every octet".into());
    }
    match odd_group {
        Some(group) if groups > 1 => Err(format!(
            "column {}: a group has an odd number of hex digits; write two for each octet",
            column(group)
        )),
        _ => Ok(()),
    }
}

fn not_hex(character: char) -> String {
    match character {
        char::REPLACEMENT_CHARACTER => "an octet that is neither a hex digit nor UTF-8".into(),
        _ => format!("{character:?} is not a hex digit"),
    }
}

fn is_separator(character: char) -> bool {
    character.is_whitespace() || ":,;-\"'`{}[]()+‘’“”\u{200b}\u{feff}".contains(character)
}

/// `line` without the `unsigned char name[] =` of a declaration.
fn value_of(line: &str) -> &str {
    let Some((name, value)) = line.split_once('=') else {
        return line;
    };
    let is_declaration = name
        .trim_start()
        .starts_with(|first: char| first.is_ascii_alphabetic())
        && !name.contains(['#', '/', '"', '\'', '{', ','])
        // Base64 ends in `=` too.
        && (name.contains([' ', '[']) || !value.trim_matches(['=', ' ']).is_empty());
    if !is_declaration {
        line
    } else if name.trim_end().ends_with("_len") {
        // `xxd -i` follows the array with its length.
        ""
    } else {
        value
    }
}
