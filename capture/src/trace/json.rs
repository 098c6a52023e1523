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

fn carriage(line: &mut Object<'_>, carrier: &Message<'_>) {
    line.number("frame", carrier.frame);
    match carrier.time {
        Some(time) => seconds(line.key("time"), time),
        None => line.literal("time", "null"),
    }
    for (key, point_code) in [("opc", carrier.opc), ("dpc", carrier.dpc)] {
        match point_code {
            Some(point_code) => line.number(key, point_code),
            None => line.literal(key, "null"),
        }
    }
    for (key, party) in [("calling", &carrier.calling), ("called", &carrier.called)] {
        match carrier.is_bare && party.ssn.is_none() {
            true => line.literal(key, "null"),
            false => address(line.key(key), party),
        }
    }
    line.number_if_any("returnCause", carrier.return_cause);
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
    object(out, |members| {
        members.literal(
            "route",
            if address.route_on_ssn {
                "\"ssn\""
            } else {
                "\"gt\""
            },
        );
        members.number_if_any("pc", address.point_code);
        members.number_if_any("ssn", address.ssn);
        if let Some(title) = address.global_title {
            members.digits("gt", title.digits);
            members.number_if_any("tt", title.translation_type);
            members.number_if_any("npi", title.numbering_plan);
            members.number_if_any("noa", title.nature_of_address);
        }
    });
}

fn fault(out: &mut Vec<u8>, error: &Error) {
    object(out, |members| {
        members.text("kind", error.kind().name());
        members.text("path", error.path());
        members.number_if_any("offset", error.offset().map(|offset| offset as u64));
        members.text("message", error.message());
    });
}
