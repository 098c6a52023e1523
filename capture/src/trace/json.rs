//! The line of JSON for one message.

use std::time::Duration;

use sigcodec::{Error, hex};

use super::Entry;
use crate::object::{Object, array, number, object};
use crate::{Address, Message};

pub fn write(out: &mut Vec<u8>, entry: &Entry<'_, '_>) {
    object(out, |line| {
        carriage(line, entry.carrier());
        if entry.is_guess() {
            line.literal("guess", "true");
        }
        if let Some(message) = entry.message() {
            message.write_json(line.key("tcap"));
            let overruns = entry.carrier().overruns.warning();
            if overruns.is_some() || !message.warnings().is_empty() {
                let all = overruns
                    .iter()
                    .map(Err)
                    .chain(message.warnings().iter().map(Ok));
                array(line.key("warnings"), all, |out, warning| match warning {
                    Ok(warning) => fault(out, warning),
                    Err(text) => object(out, |members| {
                        members.text("kind", "outer-length");
                        members.text("path", "");
                        members.text("message", text);
                    }),
                });
            }
        }
        if let Some(error) = entry.error() {
            fault(line.key("error"), error);
            line.text("hex", &hex::encode(entry.carrier().payload));
        }
        if let Some(partial) = entry.partial() {
            partial.write_json(line.key("partial"));
        }
        line.number_if_any("dialogue", entry.dialogue().map(|dialogue| dialogue.number));
    });
}

/// These keys are a third of a line, so each is written with its punctuation in one piece.
fn carriage(line: &mut Object<'_>, carrier: &Message<'_>) {
    let out = line.key("frame");
    number(out, carrier.frame);
    or_null(out, b",\"time\":", carrier.time, seconds);
    or_null(out, b",\"opc\":", carrier.opc.map(u64::from), number);
    or_null(out, b",\"dpc\":", carrier.dpc.map(u64::from), number);
    let [calling, called] = [&carrier.calling, &carrier.called];
    let is_known = |party: &&Address<'_>| !carrier.is_bare || party.ssn.is_some();
    or_null(
        out,
        b",\"calling\":",
        Some(calling).filter(is_known),
        address,
    );
    or_null(out, b",\"called\":", Some(called).filter(is_known), address);
    if_any(out, b",\"returnCause\":", carrier.return_cause);
}

#[inline(always)]
fn or_null<T>(out: &mut Vec<u8>, key: &[u8], value: Option<T>, write: impl Fn(&mut Vec<u8>, T)) {
    out.extend_from_slice(key);
    match value {
        Some(value) => write(out, value),
        None => out.extend_from_slice(b"null"),
    }
}

#[inline(always)]
fn if_any(out: &mut Vec<u8>, key: &[u8], value: Option<impl Into<u64>>) {
    if let Some(value) = value {
        out.extend_from_slice(key);
        number(out, value.into());
    }
}

/// With six decimals, or nine where the capture has them.
pub fn seconds(out: &mut Vec<u8>, time: Duration) {
    number(out, time.as_secs());
    // A leading 1 keeps the fraction's zeros, and becomes the point.
    let point = out.len();
    let fraction = match time.subsec_nanos() {
        nanos if nanos % 1000 == 0 => 1_000_000 + nanos / 1000,
        nanos => 1_000_000_000 + nanos,
    };
    number(out, fraction.into());
    out[point] = b'.';
}

fn address(out: &mut Vec<u8>, address: &Address<'_>) {
    match address.route_on_ssn {
        true => out.extend_from_slice(b"{\"route\":\"ssn\""),
        false => out.extend_from_slice(b"{\"route\":\"gt\""),
    }
    if_any(out, b",\"pc\":", address.point_code);
    if_any(out, b",\"ssn\":", address.ssn);
    if let Some(title) = &address.global_title {
        out.extend_from_slice(b",\"gt\":\"");
        title.digits.spell(out);
        out.push(b'"');
        if_any(out, b",\"tt\":", title.translation_type);
        if_any(out, b",\"npi\":", title.numbering_plan);
        if_any(out, b",\"noa\":", title.nature_of_address);
    }
    out.push(b'}');
}

fn fault(out: &mut Vec<u8>, error: &Error) {
    object(out, |members| {
        members.text("kind", error.kind().name());
        members.text("path", error.path());
        members.number_if_any("offset", error.offset().map(|offset| offset as u64));
        members.text("message", error.message());
    });
}
