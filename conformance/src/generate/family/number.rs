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

/// Q.850 table 1
const CAUSES: [u8; 71] = [
    1, 2, 3, 4, 5, 6, 7, 8, 9, 14, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31,
    34, 38, 39, 40, 41, 42, 43, 44, 46, 47, 49, 50, 53, 55, 57, 58, 62, 63, 65, 66, 69, 70, 79, 81,
    82, 83, 84, 85, 86, 87, 88, 90, 91, 95, 96, 97, 98, 99, 100, 101, 102, 103, 110, 111, 127,
];
/// Causes with their diagnostics: a condition, whether CCBS is possible, a message type, a timer.
const DIAGNOSED: [(u8, &[u8]); 5] = [
    (1, &[0x81]),
    (17, &[0x81]),
    (34, &[0x82]),
    (97, &[0x2c]),
    (102, b"303"),
];
/// The diagnostics of this cause are the names of any count of parameters.
const UNKNOWN_PARAMETERS: u8 = 99;

/// Digits for what is left after `header` octets. Random standard ones start with `prefix`.
fn digits(draft: &mut Draft<'_, '_>, header: usize, alphabet: &str, prefix: &[u8]) -> Vec<u8> {
    let octets = draft.length.saturating_sub(header).max(1);
    let count = 2 * octets - draft.dice.below(2);
    let digits = if draft.standard {
        let least = draft.member.size().map_or(0, |size| *size.start());
        let least = (2 * least.saturating_sub(header)).saturating_sub(1).max(1);
        // A field with room for a prefix holds more than the longest number.
        let most = if draft.fills && octets > 8 {
            2 * octets
        } else {
            MOST_DIGITS.min(2 * octets)
        };
        let most = most.max(least);
        let count = swept_count(draft, least, most).unwrap_or(count.clamp(least, most));
        signals(draft, count, prefix, (4..most).contains(&count))
    } else {
        draft.digits("digits", count, alphabet.len())
    };
    draft.state_digits("digits", &digits, alphabet);
    digits
}

/// In a sweep: each usual count of digits, then each greater one, then ten of the longest numbers,
/// which have each digit in each place. The other parts so come with numbers of a usual length, and
/// a codec that refuses long ones is still tested on them.
fn swept_count(draft: &mut Draft<'_, '_>, least: usize, most: usize) -> Option<usize> {
    draft.sweep.as_ref()?;
    let usual = MOST_DIGITS.clamp(least, most);
    let count = (draft
        .unseen("count of digits", usual - least + 1)
        .map(|more| least + more))
    .or_else(|| {
        draft
            .unseen("greater count", most - usual)
            .map(|more| usual + 1 + more)
    })
    .or_else(|| draft.unseen("longest number", 10).map(|_| most));
    Some(count.unwrap_or((most - 1).min(11).max(least)))
}

/// Decimal digits, of which one may be another signal that the field allows. A sweep puts such a
/// signal only into a number that `is_spare`.
fn signals(draft: &mut Draft<'_, '_>, count: usize, prefix: &[u8], is_spare: bool) -> Vec<u8> {
    const END_OF_PULSING: u8 = 15;
    let others: &[u8] = match (draft.member.family(), draft.member.type_name()) {
        // Q.763 §3.9: end of pulsing, code 11 and code 12
        (Some("isup-called"), _) => &[END_OF_PULSING, 11, 12],
        // TS 29.078 §5.1: `*` and `#`
        (Some("isup-generic-digits"), _) => &[11, 12],
        // TS 24.008 §10.5.4.7: `#`, `*`, a, b and c
        (_, Some("CalledPartyBCDNumber")) => &[11, 10, 12, 13, 14],
        _ => &[],
    };
    // A sweep has each in the first two places and in the last two.
    let swept = is_spare
        .then(|| draft.unseen("signal", 4 * others.len()))
        .flatten();
    let other = match swept {
        Some(option) => Some((
            others[option / 4],
            [0, 1, count.saturating_sub(2), count][option % 4],
        )),
        None if draft.fills || others.is_empty() || !draft.dice.chance(1, 3) => None,
        None => Some((draft.dice.one_of(others), count)),
    };
    let sweep = draft.sweep.take_if(|_| other.is_some());
    let mut digits = draft.digits("digits", count, 10);
    draft.sweep = draft.sweep.take().or(sweep);
    if !draft.fills {
        digits
            .iter_mut()
            .zip(prefix)
            .for_each(|(digit, fixed)| *digit = *fixed);
    }
    if let Some((signal, at)) = other {
        digits[if signal == END_OF_PULSING { count } else { at }.min(count - 1)] = signal;
    }
    digits
}

/// TS 29.002 §17.7.8
pub(super) fn tbcd(draft: &mut Draft<'_, '_>) -> Vec<u8> {
    semi_octets(&digits(draft, 0, TBCD, SUBSCRIBER), 15).collect()
}

/// TS 29.002 §17.7.1: fillers take the place of the digits that a group id lacks.
pub(super) fn group_id(draft: &mut Draft<'_, '_>, size: usize) -> Vec<u8> {
    let drawn = 1 + draft.dice.below(2 * size);
    let usual = if draft.sweep.is_some() {
        2 * size
    } else {
        drawn
    };
    let count = draft.count("count of digits", 2 * size, usual);
    let mut digits = draft.digits("digits", count, 10);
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
    let (natures, plans): (&[u8], &[u8]) = match (draft.member.family(), draft.member.type_name()) {
        (_, Some("CalledPartyBCDNumber")) => (&[0, 1, 2, 3, 4], &[0, 1, 3, 4, 8, 9]),
        (Some("address"), _) => (&[0, 1, 2, 3, 4, 6], &[0, 1, 3, 4, 6, 8, 9]),
        // TS 23.040 §9.1.2.5
        _ => (&[0, 1, 2, 3, 4, 6], &[0, 1, 3, 4, 5, 6, 8, 9, 10]),
    };
    let nature = if may_be_text && draft.lead == text {
        draft.state("noa", ALPHANUMERIC.into(), (0, 7), true);
        ALPHANUMERIC
    } else {
        draft.bits("noa", 3, Some(0), natures)
    };
    let (plan, value, halves) = if nature == ALPHANUMERIC {
        let most = (draft.length.saturating_sub(1) * 8 / 7).max(1);
        let count = draft.count("length of the name", most, most);
        let (name, septets) = gsm::text(draft, count);
        draft.parts.push(Part::new(text, name));
        let plan = draft.bits("npi", 4, Some(0), &[0]);
        (plan, gsm::packed(&septets, 0), (7 * count).div_ceil(4))
    } else {
        let digits = digits(draft, 1, TBCD, TELEPHONE);
        // A number of E.212 starts with five digits of a network, so a shorter one is of E.164.
        let is_short = digits.len() < 6;
        let sweep = draft.sweep.take_if(|_| is_short);
        let plan = draft.bits("npi", 4, Some(1), if is_short { &[1] } else { plans });
        draft.sweep = draft.sweep.take().or(sweep);
        (plan, semi_octets(&digits, 15).collect(), digits.len())
    };
    ([vec![128 + 16 * nature + plan], value].concat(), halves)
}

/// Q.763 §3.9. The second octet has the numbering plan, and `others` at either side of it.
fn isup(draft: &mut Draft<'_, '_>, signals: &[u8], others: u8) -> Vec<u8> {
    let (natures, plans): (&[u8], &[u8]) = match draft.member.family() {
        // Routing numbers, and the values of national ISUPs that TS 29.078 §5.1 allows.
        Some("isup-called") => (
            &[
                1, 2, 3, 4, 5, 6, 7, 8, 112, 113, 114, 115, 118, 119, 120, 121, 122, 123, 124, 125,
                126,
            ],
            &[1, 3, 4],
        ),
        Some("isup-generic-number" | "isup-location") => (&[1, 2, 3, 4], &[1, 3, 4, 5]),
        _ => (&[1, 2, 3, 4], &[1, 3, 4]),
    };
    let nature = draft.bits("noa", 7, Some(2), natures);
    let plan = draft.bits("npi", 3, Some(1), plans);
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
    let is_generic = draft.member.family() == Some("isup-generic-number");
    draft.bits(
        "si",
        2,
        Some(3),
        if is_generic { &[0, 1, 2, 3] } else { &[1, 3] },
    )
}

pub(super) fn called(draft: &mut Draft<'_, '_>) -> Vec<u8> {
    let signals = digits(draft, 2, HEX, TELEPHONE);
    let others = flag(draft, "inn", 0);
    isup(draft, &signals, others)
}

/// Q.763 §3.10. Where the address is not available there are no signals.
pub(super) fn calling(draft: &mut Draft<'_, '_>) -> Vec<u8> {
    let may_be_empty = draft.member.size().is_none_or(|size| size.contains(&2));
    if may_be_empty && draft.unseen("address that is not available", 1).is_some() {
        draft.state_digits("digits", &[], HEX);
        for (suffix, value, most) in [
            ("noa", 0, 127),
            ("ni", 0, 1),
            ("npi", 0, 7),
            ("pri", 2, 3),
            ("si", 3, 3),
        ] {
            draft.state(suffix, value, (0, most), false);
        }
        return vec![0, 4 * 2 + 3];
    }
    calling_after(draft, 2)
}

fn calling_after(draft: &mut Draft<'_, '_>, header: usize) -> Vec<u8> {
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
    let qualifier = draft.bits("nqi", 8, Some(0), &[1, 5, 6]);
    [vec![qualifier], calling_after(draft, 3)].concat()
}

/// Q.763 §3.24. The schemes are BCD even, BCD odd, IA5 and binary.
pub(super) fn generic_digits(draft: &mut Draft<'_, '_>) -> Vec<u8> {
    // TS 29.078 §5.1: only the digits that a caller keys in may be other than BCD.
    let name = draft.member.name();
    let is_keyed = name == "digitsResponse" || name.starts_with("dTMF");
    let scheme = draft.bits(
        "scheme",
        3,
        None,
        if is_keyed { &[0, 1, 2, 3] } else { &[0, 1] },
    );
    // The count of digits tells the two BCD schemes apart.
    draft.parts[0].omissible = scheme < 2;
    let mut contents = vec![32 * scheme + draft.bits("type", 5, Some(0), &[0, 1, 2, 3])];
    let most = draft.length.saturating_sub(1).max(1);
    let least = draft
        .member
        .size()
        .map_or(1, |size| size.start().saturating_sub(1))
        .clamp(1, most);
    let octets = draft
        .unseen("length", most - least + 1)
        .map_or(most, |more| least + more);
    let (count, alphabet) = match scheme {
        1 => (2 * octets - 1, HEX),
        2 => (octets, IA5_DIGITS),
        _ => (2 * octets, HEX),
    };
    let digits = match scheme {
        0 | 1 if draft.standard && is_keyed => signals(draft, count, &[], count >= 4),
        2 if draft.standard => {
            let keys = draft.digits("keys", count, 16).into_iter();
            keys.map(|key| if key > 13 { key + 2 } else { key })
                .collect()
        }
        0 | 1 if draft.standard => draft.digits("digits", count, 10),
        _ => draft.digits("digits", count, alphabet.len()),
    };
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
    let diagnosed = diagnosed_cause(draft);
    let value = match &diagnosed {
        Some((value, _)) => {
            draft.state("cause", (*value).into(), (0, 127), false);
            *value
        }
        None => draft.bits("cause", 7, None, &CAUSES),
    };
    draft.parts[0].omissible = by_alias;
    draft.state("digits", value.into(), (0, 127), !by_alias);
    let standard = draft.bits("standard", 2, Some(0), &[0, 1, 2, 3]);
    let location = draft.bits("location", 4, Some(0), &[0, 1, 2, 3, 4, 5, 7, 10]);
    let mut contents = vec![128 + 32 * standard + location, 128 + value];
    contents.extend(
        diagnosed
            .into_iter()
            .flat_map(|(_, diagnostics)| diagnostics),
    );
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

/// Now and then, a standard cause that has diagnostics, with those. No helper gives them.
fn diagnosed_cause(draft: &mut Draft<'_, '_>) -> Option<(u8, Vec<u8>)> {
    let room = draft
        .length
        .min(32)
        .checked_sub(2)
        .filter(|&room| room > 0 && draft.standard)?;
    let fitting = Vec::from_iter(DIAGNOSED.iter().filter(|(_, own)| own.len() <= room));
    if let Some(at) = draft.unseen("diagnostic", fitting.len()) {
        draft.exact = false;
        return Some((fitting[at].0, fitting[at].1.into()));
    }
    let is_wanted = !draft.exact && (draft.fills || draft.dice.chance(1, 2));
    is_wanted.then(|| {
        (
            UNKNOWN_PARAMETERS,
            (1..=room as u8).map(|name| 0xc0 + name).collect(),
        )
    })
}

/// Q.763 §3.45
pub(super) fn redirection(draft: &mut Draft<'_, '_>) -> Vec<u8> {
    let indicator = draft.bits("indicator", 3, Some(0), &[0, 1, 2, 3, 4, 5, 6]);
    let original = draft.bits("original_reason", 4, Some(0), &[0, 1, 2, 3]);
    let counter = draft.bits("counter", 3, Some(1), &[1, 2, 3, 4, 5]);
    let reason = draft.bits("reason", 4, Some(0), &[0, 1, 2, 3, 4, 5, 6]);
    vec![16 * original + indicator, 16 * reason + counter]
}
