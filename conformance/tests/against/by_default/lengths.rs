//! Lengths at the edges of their forms, and buffers of a fixed size.

use super::*;

const SIGNAL: &[&str] = &["map3 processAccessSignalling"];

/// Writes `wrong` in place of the length `of`.
fn writing_length(of: usize, wrong: &'static [u8]) -> impl Adapter {
    move |schema: &Schema, octets: &[u8]| {
        let written = faithful(schema, octets)?;
        let length = |length| {
            if length == of {
                wrong.to_vec()
            } else {
                shortest(length)
            }
        };
        Ok(Element::read(&mut &written[..]).map_or(written, |root| root.write(length)))
    }
}

#[test]
fn a_length_of_128_is_written_in_the_short_form() {
    let _ = caught(
        &[CONNECT],
        || writing_length(128, &[0x80]),
        &["corrupted/length-128"],
    );
}

#[test]
fn a_length_of_256_is_written_in_one_octet() {
    let _ = caught(
        &[CONNECT],
        || writing_length(256, &[0x81, 0]),
        &["corrupted/length-256"],
    );
}

#[test]
fn a_length_of_255_is_taken_for_a_mark_of_error() {
    let adapter = || {
        refusing(|schema, octets| {
            headers(schema, octets)
                .iter()
                .any(|(header, _)| header.ends_with(&[0x81, 0xff]))
        })
    };
    let _ = caught(&[CONNECT], adapter, &["refused/length-255"]);
}

#[test]
fn an_inner_length_of_127_is_taken_for_the_long_form() {
    let is_it = |&(header, depth): &(&[u8], usize)| {
        depth > 0 && matches!(header, [0x20..0x3f | 0xa0..0xbf, 0x7f])
    };
    let adapter = || refusing(move |schema, octets| headers(schema, octets).iter().any(is_it));
    let _ = caught(&[EVENTS], adapter, &["refused/length-127"]);
}

#[test]
fn a_length_is_kept_in_one_octet() {
    let adapter =
        || refusing(|schema, octets| faithful(schema, octets).is_ok_and(|plain| plain.len() > 258));
    let _ = caught(&[CONNECT], adapter, &["refused/lengths-from-256"]);
}

#[test]
fn a_buffer_holds_200_octets() {
    let adapter =
        || refusing(|schema, octets| faithful(schema, octets).is_ok_and(|plain| plain.len() > 200));
    let _ = caught(SIGNAL, adapter, &["refused/long-messages"]);
}

#[test]
fn the_last_of_thirty_events_is_lost() {
    let adapter = || {
        values(|member, value| {
            if member.name() == "bcsmEvents" {
                value.as_array_mut().unwrap().truncate(29);
            }
        })
    };
    let _ = caught(
        &[EVENTS],
        adapter,
        &["lost/RequestReportBCSMEventArg.bcsmEvents"],
    );
}

#[test]
fn every_list_ends_after_four_entries() {
    let adapter = || {
        values(|member, value| {
            if member.kind() == Kind::List {
                value.as_array_mut().unwrap().truncate(4);
            }
        })
    };
    let _ = caught(&[ANNOUNCEMENT], adapter, &["corrupted/long-lists"]);
}

#[test]
fn a_check_of_sizes_is_one_too_strict() {
    let is_longest = |member: Member<'_>, value: &Value| {
        let most = member
            .size()
            .filter(|size| size.start() < size.end())
            .map(|size| *size.end());
        is_string(member) && most == value.as_str().map(|hex| hex.len() / 2)
    };
    let _ = caught(
        &[CONNECT],
        || refusing_values(is_longest),
        &["refused/greatest-values"],
    );
}

#[test]
fn a_tag_of_two_octets_is_refused() {
    let adapter = || {
        refusing(|schema, octets| {
            headers(schema, octets)
                .iter()
                .any(|(header, _)| header[0] & 0x1f == 0x1f)
        })
    };
    let _ = caught(
        &["camel2 establishTemporaryConnection", CONNECT],
        adapter,
        &["refused/high-tags"],
    );
}
