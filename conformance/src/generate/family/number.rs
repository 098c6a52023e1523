//! Numbers and the ISUP parameters around them.

use super::{Draft, HEX, Part, big_endian, gsm, semi_octets};

const TBCD: &str = "0123456789*#abc";
const IA5_DIGITS: &str = "0123456789abcdef*#";
/// TS 23.040 §9.1.2.5
const ALPHANUMERIC: u8 = 5;

/// A range that the United Kingdom keeps for drama, and the test network.
const TELEPHONE: &[u8] = &[4, 4, 7, 7, 0, 0, 9, 0, 0];
const SUBSCRIBER: &[u8] = &[0, 0, 1, 0, 1];
/// E.164 §6.1 and E.212 §6.1
const MOST_DIGITS: usize = 15;

/// Digits for what is left after `header` octets. Standard ones start with `prefix`.
fn digits(draft: &mut Draft<'_, '_>, header: usize, alphabet: &str, prefix: &[u8]) -> Vec<u8> {
    let octets = draft.length.saturating_sub(header).max(1);
    let mut count = 2 * octets - draft.dice.below(2);
    if draft.standard {
        let least = draft.member.size().map_or(0, |size| *size.start());
        let needed = (2 * least.saturating_sub(header)).saturating_sub(1);
        count = count.min(MOST_DIGITS).max(needed);
    }
    let mut digits = draft.digits(count, if draft.standard { 10 } else { alphabet.len() });
    if draft.standard {
        digits
            .iter_mut()
            .zip(prefix)
            .for_each(|(digit, fixed)| *digit = *fixed);
        let signals = final_signals(draft);
        if let Some(last) = digits
            .last_mut()
            .filter(|_| !signals.is_empty() && draft.dice.chance(1, 3))
        {
            *last = draft.dice.one_of(signals);
        }
    }
    draft.state_digits("digits", &digits, alphabet);
    digits
}

/// The signals beyond 9 that a dialled number may end in.
fn final_signals(draft: &Draft<'_, '_>) -> &'static [u8] {
    match (draft.member.family(), draft.member.type_name()) {
        // Q.763 §3.9: end of pulsing, code 11 and code 12
        (Some("isup-called"), _) => &[15, 11, 12],
        // TS 24.008 §10.5.4.7: `#` and `*`
        (_, Some("CalledPartyBCDNumber")) => &[11, 10],
        _ => &[],
    }
}

/// TS 29.002 §17.7.8
pub(super) fn tbcd(draft: &mut Draft<'_, '_>) -> Vec<u8> {
    semi_octets(&digits(draft, 0, TBCD, SUBSCRIBER), 15).collect()
}

/// TS 29.002 §17.7.1: fillers take the place of the digits that a group id lacks.
pub(super) fn group_id(draft: &mut Draft<'_, '_>, size: usize) -> Vec<u8> {
    let count = 1 + draft.dice.below(2 * size);
    let mut digits = draft.digits(count, 10);
    draft.state_digits("digits", &digits, TBCD);
    digits.resize(2 * size, 15);
    semi_octets(&digits, 15).collect()
}

/// TS 29.002 §17.7.8; TS 24.008 §10.5.4.7; TS 29.078 §5.1
pub(super) fn address(draft: &mut Draft<'_, '_>) -> Vec<u8> {
    let may_be_text = !draft.standard || draft.member.type_name() == Some("SMS-AddressString");
    typed_address(draft, "text", may_be_text).0
}

/// The type and the value of an address, and the count of half octets that the value takes.
/// `text` is the suffix of an alphanumeric one.
pub(super) fn typed_address(
    draft: &mut Draft<'_, '_>,
    text: &'static str,
    may_be_text: bool,
) -> (Vec<u8>, usize) {
    let nature = if may_be_text && draft.lead == text {
        draft.state("noa", ALPHANUMERIC.into(), (0, 7), true);
        ALPHANUMERIC
    } else {
        draft.bits("noa", 3, Some(0), &[0, 1, 2])
    };
    let (plan, value, halves) = if nature == ALPHANUMERIC {
        let count = (draft.length.saturating_sub(1) * 8 / 7).max(1);
        let (name, septets) = gsm::text(draft, count);
        draft.parts.push(Part::new(text, name));
        let plan = draft.bits("npi", 4, Some(0), &[0]);
        (plan, gsm::packed(&septets, 0), (7 * count).div_ceil(4))
    } else {
        let digits = digits(draft, 1, TBCD, TELEPHONE);
        let plan = draft.bits("npi", 4, Some(1), &[1]);
        (plan, semi_octets(&digits, 15).collect(), digits.len())
    };
    ([vec![128 + 16 * nature + plan], value].concat(), halves)
}

/// Q.763 §3.9. The second octet has the numbering plan, and `others` at either side of it.
fn isup(draft: &mut Draft<'_, '_>, signals: &[u8], others: u8) -> Vec<u8> {
    let nature = draft.bits("noa", 7, Some(2), &[1, 2, 3, 4]);
    let plan = draft.bits("npi", 3, Some(1), &[1]);
    let odd = (signals.len() % 2) as u8;
    let header = [128 * odd + nature, 16 * plan + others];
    header.into_iter().chain(semi_octets(signals, 0)).collect()
}

fn flag(draft: &mut Draft<'_, '_>, suffix: &'static str, default: u8) -> u8 {
    128 * draft.bits(suffix, 1, Some(default), &[0, 1])
}

fn presentation(draft: &mut Draft<'_, '_>, default: u8) -> u8 {
    4 * draft.bits("pri", 2, Some(default), &[0, 1])
}

fn screening(draft: &mut Draft<'_, '_>) -> u8 {
    draft.bits("si", 2, Some(3), &[1, 3])
}

pub(super) fn called(draft: &mut Draft<'_, '_>) -> Vec<u8> {
    let signals = digits(draft, 2, HEX, TELEPHONE);
    let others = flag(draft, "inn", 0);
    isup(draft, &signals, others)
}

/// Q.763 §3.10. Where the address is not available there are no signals.
pub(super) fn calling(draft: &mut Draft<'_, '_>, header: usize) -> Vec<u8> {
    let signals = if draft.length == header && !draft.standard {
        draft.state_digits("digits", &[], HEX);
        Vec::new()
    } else {
        digits(draft, header, HEX, TELEPHONE)
    };
    let others = flag(draft, "ni", 0) + presentation(draft, 0) + screening(draft);
    isup(draft, &signals, others)
}

/// Q.763 §3.30
pub(super) fn location(draft: &mut Draft<'_, '_>) -> Vec<u8> {
    let signals = digits(draft, 2, HEX, TELEPHONE);
    let others = flag(draft, "inn", 1) + presentation(draft, 1) + screening(draft);
    isup(draft, &signals, others)
}

/// Q.763 §3.39, §3.44
pub(super) fn redirecting(draft: &mut Draft<'_, '_>) -> Vec<u8> {
    let signals = digits(draft, 2, HEX, TELEPHONE);
    let others = presentation(draft, 0);
    isup(draft, &signals, others)
}

/// Q.763 §3.26
pub(super) fn generic(draft: &mut Draft<'_, '_>) -> Vec<u8> {
    let qualifier = draft.bits("nqi", 8, Some(0), &[0, 1, 5, 6]);
    [vec![qualifier], calling(draft, 3)].concat()
}

/// Q.763 §3.24. The schemes are BCD even, BCD odd, IA5 and binary.
pub(super) fn generic_digits(draft: &mut Draft<'_, '_>) -> Vec<u8> {
    let scheme = draft.bits("scheme", 3, None, &[0, 1]);
    // The count of digits tells the two BCD schemes apart.
    draft.parts[0].omissible = scheme < 2;
    let mut contents = vec![32 * scheme + draft.bits("type", 5, Some(0), &[0, 1, 2])];
    let octets = draft.length.saturating_sub(1).max(1);
    let (count, alphabet) = match scheme {
        1 => (2 * octets - 1, HEX),
        2 => (octets, IA5_DIGITS),
        _ => (2 * octets, HEX),
    };
    let digits = draft.digits(count, if draft.standard { 10 } else { alphabet.len() });
    draft.state_digits("digits", &digits, alphabet);
    match scheme {
        0 | 1 => contents.extend(semi_octets(&digits, 0)),
        2 => contents.extend(super::spelt(&digits, alphabet).bytes()),
        _ => contents.extend(big_endian(&digits)),
    }
    contents
}

/// Q.850 §2.1
pub(super) fn cause(draft: &mut Draft<'_, '_>) -> Vec<u8> {
    let by_alias = draft.lead == "digits";
    let value = draft.bits("cause", 7, None, &[1, 16, 17, 18, 19, 21, 31, 34, 102, 127]);
    draft.parts[0].omissible = by_alias;
    draft.state("digits", value.into(), (0, 127), !by_alias);
    let standard = draft.bits("standard", 2, Some(0), &[0]);
    let location = draft.bits("location", 4, Some(0), &[0, 1, 2, 3, 4, 5, 7, 10]);
    let mut contents = vec![128 + 32 * standard + location, 128 + value];
    if !draft.exact && !draft.standard {
        if draft.dice.chance(1, 3) {
            // Octet 3a, the recommendation, moves the value along.
            contents.splice(..1, [contents[0] - 128, 128]);
        }
        let diagnostics = draft.length.min(32).saturating_sub(contents.len());
        contents.extend(draft.dice.filler().octets(diagnostics));
    }
    contents
}

/// Q.763 §3.45
pub(super) fn redirection(draft: &mut Draft<'_, '_>) -> Vec<u8> {
    let indicator = draft.bits("indicator", 3, Some(0), &[0, 1, 2, 3, 4, 5, 6]);
    let original = draft.bits("original_reason", 4, Some(0), &[0, 1, 2, 3]);
    let counter = draft.bits("counter", 3, Some(1), &[1, 2, 3, 4, 5]);
    let reason = draft.bits("reason", 4, Some(0), &[0, 1, 2, 3, 4, 5, 6]);
    vec![16 * original + indicator, 16 * reason + counter]
}
