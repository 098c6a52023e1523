//! The units of the short message transfer layer (TS 23.040 §9.2.2).

use sigcodec::hex;

use super::{Bias, Draft, Part, gsm, number, time};

const STAMP: [&str; 2] = ["yymmddhhmmss", "offset_minutes"];
const DISCHARGE: [&str; 2] = ["discharged", "discharged_offset"];
const MOST_OCTETS: usize = 140;
/// The edges of a part that may hold any octet.
const OCTETS: [u8; 6] = [0, 1, 127, 128, 200, 255];

/// §9.2.3.9: the plain one, some devices, the types of message, and the downloads.
const PROTOCOLS: [u8; 19] = [
    0x00, 0x20, 0x21, 0x22, 0x24, 0x32, 0x3f, 0x40, 0x41, 0x42, 0x43, 0x44, 0x45, 0x46, 0x47, 0x5f,
    0x7d, 0x7e, 0x7f,
];
/// §9.2.3.15
const STATUSES: [u8; 25] = [
    0x00, 0x01, 0x02, 0x20, 0x21, 0x22, 0x23, 0x24, 0x25, 0x40, 0x41, 0x42, 0x43, 0x44, 0x45, 0x46,
    0x47, 0x48, 0x49, 0x60, 0x61, 0x62, 0x63, 0x64, 0x65,
];
/// §9.2.3.22
const FAILURES: [u8; 25] = [
    0x80, 0x81, 0x82, 0x8f, 0x90, 0x91, 0x9f, 0xa0, 0xa1, 0xaf, 0xb0, 0xc0, 0xc1, 0xc2, 0xc3, 0xc4,
    0xc5, 0xc6, 0xc7, 0xd0, 0xd1, 0xd2, 0xd3, 0xd4, 0xff,
];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Unit {
    Deliver,
    Submit,
    StatusReport,
    Command,
}

/// The way that an operation carries its messages.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    ToCentre,
    ToHandset,
    Either,
}

/// The length of a status report whose address is empty and which has no optional part.
const SHORTEST_STATUS_REPORT: usize = 19;

/// §9.1.2.5. `text` is the suffix of an alphanumeric address.
pub(super) fn party(draft: &mut Draft<'_, '_>, text: &'static str) -> Vec<u8> {
    party_within(draft, text, 11)
}

/// An address of at most `most` octets after its count.
fn party_within(draft: &mut Draft<'_, '_>, text: &'static str, most: usize) -> Vec<u8> {
    let whole = draft.length;
    let drawn = 2 + draft.dice.below(10);
    draft.length = if draft.sweep.is_some() {
        most
    } else {
        drawn.min(most)
    };
    let (address, halves) = number::typed_address(draft, text, true);
    draft.length = whole;
    [vec![halves as u8], address].concat()
}

fn octet(
    draft: &mut Draft<'_, '_>,
    suffix: &'static str,
    default: Option<u8>,
    assigned: &[u8],
) -> u8 {
    draft.bits(suffix, 8, default, assigned)
}

fn flag(draft: &mut Draft<'_, '_>, suffix: &'static str) -> u8 {
    draft.bits(suffix, 1, Some(0), &[0, 1])
}

/// Whether an optional part is there: always if the helper in the lead is one of `suffixes`.
fn includes(draft: &mut Draft<'_, '_>, suffixes: &[&str]) -> bool {
    suffixes.contains(&draft.lead) || (draft.bias == Bias::Mixed && draft.dice.chance(1, 3))
}

/// A unit that has the helper in the lead. A standard one goes the way that `usual` does.
fn unit(draft: &mut Draft<'_, '_>, usual: Unit) -> Unit {
    use Unit::{Command, Deliver, StatusReport, Submit};
    let able: &[Unit] = match draft.lead {
        "validity" | "reject_duplicates" => &[Submit],
        "status" | "discharged" | "discharged_offset" => &[StatusReport],
        "command" | "message_number" | "ambiguous" => &[Command],
        "yymmddhhmmss" | "offset_minutes" | "more_messages" | "loop_prevention" => {
            &[Deliver, StatusReport]
        }
        "reference" => &[Submit, StatusReport, Command],
        "type" | "digits" | "party_text" | "noa" | "npi" | "status_report" => {
            &[Deliver, Submit, StatusReport, Command]
        }
        _ => &[Deliver, Submit],
    };
    let goes_out = |unit| matches!(unit, Deliver | StatusReport);
    let fits = |unit: &Unit| !draft.standard || goes_out(*unit) == goes_out(usual);
    match Vec::from_iter(able.iter().copied().filter(fits)) {
        units if units.is_empty() => usual,
        units => draft.one_of("type", &units),
    }
}

/// Whether the lengths in the octets after a unit's first are those of a command (§9.2.2.4).
fn has_lengths_of_command(rest: &[u8]) -> bool {
    let count = 6 + usize::from(rest[4]).div_ceil(2);
    (rest.get(count)).is_some_and(|&data| count + 1 + usize::from(data) == rest.len())
}

/// A command and a status report have the same type bits, and only the direction tells them apart
/// (§9.2.3.1). Where it does not, the unit is made to fit one type alone, unless `_ambiguous` leads.
pub(super) fn message(draft: &mut Draft<'_, '_>, direction: Direction) -> Vec<u8> {
    let usual = match direction {
        Direction::ToHandset => Unit::Deliver,
        _ => Unit::Submit,
    };
    let unit = unit(draft, usual);
    let is_ambiguous = draft.lead == "ambiguous";
    let (name, bits) = match unit {
        Unit::Deliver => ("deliver", 0),
        Unit::Submit => ("submit", 1),
        Unit::StatusReport => ("status-report", 2),
        Unit::Command => ("command", 2),
    };
    draft.parts.push(Part {
        omissible: unit == usual,
        ..Part::new("type", name)
    });
    let mut first = bits + 32 * flag(draft, "status_report");
    let mut rest = Vec::new();
    if unit == Unit::Deliver || unit == Unit::StatusReport {
        first += 4 * (1 - flag(draft, "more_messages")) + 8 * flag(draft, "loop_prevention");
    }
    if unit != Unit::Deliver {
        rest.push(octet(draft, "reference", Some(0), &OCTETS));
    }
    if is_ambiguous {
        // To a status report these two octets are an empty address of an unknown type.
        draft.state("protocol", 0, (0, 255), true);
        draft.state("command", 0, (0, 255), true);
        draft.parts.push(Part {
            omissible: true,
            ..Part::new("ambiguous", 1)
        });
        rest.extend([0, 0, octet(draft, "message_number", Some(0), &OCTETS)]);
    } else if unit == Unit::Command {
        rest.push(octet(draft, "protocol", Some(0), &[0]));
        rest.push(octet(draft, "command", Some(0), &[0, 1, 2, 3]));
        rest.push(octet(draft, "message_number", Some(0), &OCTETS));
    }
    let stays_short = unit == Unit::Command && direction != Direction::ToCentre;
    let longest_party = if stays_short { 8 } else { 11 };
    rest.extend(party_within(draft, "party_text", longest_party));
    match unit {
        Unit::Command => {
            let length = match is_ambiguous {
                true => SHORTEST_STATUS_REPORT - 2 - rest.len(),
                false => draft.length.min(3),
            };
            let data = draft.dice.filler().octets(length);
            draft.parts.push(Part::new("data", hex::encode(&data)));
            rest.extend([vec![data.len() as u8], data].concat());
        }
        Unit::StatusReport => {
            rest.extend(
                [STAMP, DISCHARGE]
                    .map(|suffixes| time::stamp(draft, suffixes))
                    .concat(),
            );
            rest.push(octet(draft, "status", Some(0), &STATUSES));
            if direction != Direction::ToHandset && has_lengths_of_command(&rest) {
                // §9.2.3.27: an indicator, and the protocol that it announces.
                rest.extend([1, octet(draft, "protocol", None, &[0, 0x40])]);
            }
        }
        Unit::Deliver | Unit::Submit => {
            first += 128 * flag(draft, "reply_path");
            rest.push(octet(draft, "protocol", Some(0), &PROTOCOLS));
            let (scheme, has_header, data) = user_data(draft, true);
            first += 64 * u8::from(has_header);
            rest.push(scheme);
            if unit == Unit::Deliver {
                rest.extend(time::stamp(draft, STAMP));
            } else {
                first += 4 * flag(draft, "reject_duplicates");
                if includes(draft, &["validity"]) {
                    first += 16;
                    rest.push(octet(
                        draft,
                        "validity",
                        None,
                        &[0, 127, 128, 143, 144, 167, 168, 196, 197, 255],
                    ));
                }
            }
            rest.extend(data);
        }
    }
    [vec![first], rest].concat()
}

/// §9.2.2.1a, §9.2.2.2a
pub(super) fn report(draft: &mut Draft<'_, '_>) -> Vec<u8> {
    let of_submit = includes(draft, &STAMP);
    let name = if of_submit {
        "submit-report"
    } else {
        "deliver-report"
    };
    draft.parts.push(Part::new("type", name));
    let mut contents = vec![u8::from(of_submit)];
    // Only the report in an error has a cause.
    let is_failure = match draft.member.name() {
        name if draft.standard => name == "diagnosticInfo",
        _ => includes(draft, &["failure"]),
    };
    if is_failure {
        let cause = match draft.standard {
            true => draft.one_of("failure", &FAILURES).into(),
            false => draft.biased("failure", 128, 255, None),
        };
        draft.state("failure", cause, (128, 255), false);
        contents.push(cause as u8);
    }
    let indicator = contents.len();
    contents.push(0);
    if of_submit {
        contents.extend(time::stamp(draft, STAMP));
    }
    // In a result, the cause 128 before an empty indicator would be an indicator of two octets.
    let is_twofold = contents[1] == 128 && draft.member.family() == Some("sms-ack");
    if includes(draft, &["protocol"]) || is_twofold {
        contents[indicator] += 1;
        contents.push(octet(draft, "protocol", None, &[0, 0x7f]));
    }
    if includes(draft, &["text", "data", "header", "coding"]) || draft.lead.starts_with("concat") {
        let (scheme, has_header, data) = user_data(draft, false);
        contents[0] += 64 * u8::from(has_header);
        contents[indicator] += 2 + 4;
        contents.extend([vec![scheme], data].concat());
    }
    contents
}

/// §9.2.3.24: a header's elements, after their length.
fn header(draft: &mut Draft<'_, '_>) -> Vec<u8> {
    let mut elements = Vec::new();
    if includes(draft, &["concat_reference", "concat_total", "concat_part"]) {
        // §9.2.3.24: of two elements of concatenation, the last counts.
        if !draft.standard && !draft.exact && draft.dice.chance(1, 3) {
            elements.extend(
                draft
                    .dice
                    .one_of(&[&[0, 3, 7, 2, 1][..], &[8, 4, 1, 7, 2, 2]]),
            );
        }
        let reference = draft.biased("concat_reference", 0, 65535, None);
        draft.state("concat_reference", reference, (0, 65535), false);
        elements.extend(match reference {
            ..256 => vec![0, 3, reference as u8],
            _ => vec![8, 4, (reference / 256) as u8, reference as u8],
        });
        elements.push(octet(draft, "concat_total", None, &[3, 255]));
        elements.push(octet(draft, "concat_part", None, &[1, 2, 3]));
    }
    if includes(draft, &["header"]) {
        // §9.2.3.24.2: so many voice messages are waiting.
        let waiting = [1, 2, 0, draft.dice.below(256) as u8];
        draft.parts.push(Part::new("header", hex::encode(&waiting)));
        elements.extend(waiting);
    }
    if !elements.is_empty() {
        elements.insert(0, elements.len() as u8);
    }
    elements
}

/// The coding scheme, whether there is a header, and the user data with its length.
/// `has_default` says that the scheme is there even if its helper is not given.
fn user_data(draft: &mut Draft<'_, '_>, has_default: bool) -> (u8, bool, Vec<u8>) {
    // TS 23.038 §4
    const GSM: [u8; 5] = [0x00, 0x11, 0xc8, 0xd0, 0xf1];
    const WIDE: [u8; 3] = [0x08, 0x1a, 0xe0];
    const DATA: [u8; 4] = [0x04, 0x15, 0xf5, 0x44];
    let scheme = match (draft.lead, draft.bias) {
        ("data", _) => draft.one_of("coding", &DATA),
        ("coding", Bias::Least) => 0,
        ("coding", Bias::Most) if !draft.standard => 255,
        ("text", _) => draft.one_of("coding", &[&GSM[..], &WIDE].concat()),
        _ => draft.one_of("coding", &[&GSM[..], &WIDE, &DATA].concat()),
    };
    draft.state(
        "coding",
        scheme.into(),
        (0, 255),
        scheme == 4 || (scheme == 0 && has_default),
    );
    let header = header(draft);
    let room = draft.length.clamp(2, MOST_OCTETS - header.len());
    let (length, body) = if GSM.contains(&scheme) {
        let fill = (7 - 8 * header.len() % 7) % 7;
        let most = (8 * room - fill) / 7;
        let count = draft.count("length of the text", most.min(16), most);
        let (text, septets) = gsm::text(draft, count);
        draft.parts.push(Part::new("text", text));
        (
            (8 * header.len() + fill) / 7 + septets.len(),
            gsm::packed(&septets, fill),
        )
    } else if WIDE.contains(&scheme) {
        let (text, octets) = gsm::wide_text(draft, room / 2, true);
        draft.parts.push(Part::new("text", text));
        (header.len() + octets.len(), octets)
    } else {
        let octets = draft.dice.filler().octets(room);
        draft.parts.push(Part::new("data", hex::encode(&octets)));
        (header.len() + room, octets)
    };
    (
        scheme,
        !header.is_empty(),
        [vec![length as u8], header, body].concat(),
    )
}
