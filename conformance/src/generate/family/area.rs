//! Where a subscriber is: area and cell identities, and points.

use super::{Bias, Draft, HEX, Part, big_endian, semi_octets, spelt};

/// TS 24.008 §10.5.1.3; TS 29.118 §9.4.3a, §9.4.21a. `codes` are suffixes and counts of digits.
pub(super) fn identity(draft: &mut Draft<'_, '_>, codes: &[(&'static str, usize)]) -> Vec<u8> {
    let (country, network) = if draft.standard {
        // E.212 assigns no code that starts with 1 or 8. 001 is that of test networks.
        let country = match draft.one_of("mcc", &[0, 2, 3, 4, 5, 6, 7, 9]) {
            0 => vec![0, 0, 1],
            zone => [vec![zone], draft.digits("mcc", 2, 10)].concat(),
        };
        let count = draft.one_of("length of the mnc", &[2, 3]);
        let mut network = draft.digits("mnc", count, 10);
        network.resize(3, 15);
        (country, network)
    } else {
        let (country, mut network) = (code(draft, "mcc", 3), code(draft, "mnc", 3));
        if draft.bias == Bias::Mixed && draft.dice.chance(1, 2) {
            network[2] = 15;
        }
        (country, network)
    };
    state(draft, "mcc", &country, |text| format!("0{text}"));
    state(draft, "mnc", &network, str::to_ascii_uppercase);
    let digits = [
        country[0], country[1], country[2], network[2], network[0], network[1],
    ];
    let mut contents: Vec<u8> = semi_octets(&digits, 0).collect();
    for &(suffix, count) in codes {
        let digits = code(draft, suffix, count);
        state(draft, suffix, &digits, |text| {
            format!("{:0>1}", text.trim_start_matches('0'))
        });
        contents.extend(big_endian(&digits));
    }
    contents
}

/// TS 29.002 §17.7.8: a GlobalCellId of five octets ends after the LAC.
pub(super) fn cell_or_area(draft: &mut Draft<'_, '_>) -> Vec<u8> {
    let codes = [("lac", 4), ("ci_sac", 4)];
    let is_area = !draft.exact && draft.length == 5;
    identity(draft, &codes[..2 - usize::from(is_area)])
}

fn code(draft: &mut Draft<'_, '_>, suffix: &'static str, count: usize) -> Vec<u8> {
    match draft.bias {
        _ if draft.standard => {
            let mut digits = match draft.unseen(suffix, 2) {
                Some(end) => vec![15 * end as u8; count],
                None => draft.digits(suffix, count, 16),
            };
            // TS 23.003 §4.1 and §19.4.2.3 reserve the area codes 0000 and fffe.
            let (&last, others) = digits.split_last().unwrap_or((&1, &[]));
            let is_all = |digit| others.iter().all(|&other| other == digit);
            if matches!(suffix, "lac" | "tac")
                && (last == 0 && is_all(0) || last == 14 && is_all(15))
            {
                digits[count - 1] += 1;
            }
            digits
        }
        Bias::Defaults if suffix != draft.lead => vec![0; count],
        Bias::Least => vec![0; count],
        Bias::Most => vec![15; count],
        _ => draft.digits(suffix, count, 16),
    }
}

fn state(
    draft: &mut Draft<'_, '_>,
    suffix: &'static str,
    digits: &[u8],
    respell: fn(&str) -> String,
) {
    let text = spelt(digits, HEX);
    draft.parts.push(Part {
        respelt: Some(respell(&text).into()),
        omissible: digits.iter().all(|&digit| digit == 0),
        ..Part::new(suffix, text)
    });
}

/// TS 23.032 §6.1, §6.2, §7.3.2: a point with a circle of uncertainty.
pub(super) fn point(draft: &mut Draft<'_, '_>) -> Vec<u8> {
    const STEPS: i64 = 1 << 23;
    let north = draft.biased("latitude", 1 - STEPS, STEPS - 1, None);
    let east = draft.biased("longitude", -STEPS, STEPS - 1, None);
    let uncertainty = draft.biased("uncertainty", 0, 127, Some(0));
    // Latitude has a sign and a magnitude. Longitude is in two's complement.
    let sign = if north < 0 { -1.0 } else { 1.0 };
    degrees(draft, "latitude", north.abs(), sign, 90.0 / STEPS as f64);
    degrees(draft, "longitude", east, 1.0, 180.0 / STEPS as f64);
    let metres = 10.0 * (1.1f64.powi(uncertainty as i32) - 1.0);
    draft.parts.push(Part {
        omissible: uncertainty == 0,
        ..Part::new("uncertainty", (metres * 10.0).round() / 10.0)
    });
    let latitude = north.abs() + if north < 0 { STEPS } else { 0 };
    let (latitude, longitude) = (latitude.to_be_bytes(), east.to_be_bytes());
    [
        &[0x10],
        &latitude[5..],
        &longitude[5..],
        &[uncertainty as u8],
    ]
    .concat()
}

/// A code stands for every angle in its step. Decoding shows the first with six decimals.
fn degrees(draft: &mut Draft<'_, '_>, suffix: &'static str, code: i64, sign: f64, step: f64) {
    let first = (code as f64 * step * 1e6).ceil() / 1e6;
    draft.parts.push(Part {
        respelt: Some((sign * (code as f64 + 0.5) * step).into()),
        ..Part::new(suffix, sign * first)
    });
}
