//! A point on the ellipsoid (TS 23.032 §6, §7.3). Packing makes one with a circle of uncertainty.
//!
//! ```text
//! shape (4) | spare (4)
//! south | latitude (23)       steps of 90 / 2^23 degrees
//! longitude (24)              two's complement, steps of 360 / 2^24 degrees
//! spare | uncertainty (7)     a radius of 10 (1.1^k - 1) metres; other shapes go on differently
//! ```

use super::{BASE, Family, Given, Helper, HelperRole, Part, Parts};
use crate::error::{Error, ErrorKind};

const LATITUDE: usize = 0;
const LONGITUDE: usize = 1;
const UNCERTAINTY: usize = 2;

const CIRCLE: u8 = 1;
const MOST_STEPS: i64 = (1 << 23) - 1;
const SOUTH: i64 = 1 << 23;

pub(super) static GEOGRAPHICAL: Family = Family {
    name: "geographical",
    helpers: &[
        Helper::decimal("latitude", -90.0, 90.0, |value| {
            latitude(latitude_code(value))
        }),
        Helper::decimal("longitude", -180.0, 180.0, |value| {
            degrees(longitude_steps(value), 180)
        }),
        Helper::decimal("uncertainty", 0.0, 1_806_627.5, |value| {
            metres(uncertainty_code(value))
        })
        .or_part(Part::Decimal(0.0))
        .with_role(HelperRole::Qualifier),
    ],
    pack,
    unpack,
    ..BASE
};

/// The step that holds `degrees`, where 2^23 steps make `span` degrees. The addition makes up for
/// the error in a float that stands for a step's exact start.
fn steps(degrees: f64, span: i64) -> i64 {
    (degrees * SOUTH as f64 / span as f64 + 1e-6).floor() as i64
}

/// A step's start, rounded up to six decimals so that it still lies within the step.
fn degrees(steps: i64, span: i64) -> f64 {
    (steps * span * 1_000_000 + MOST_STEPS).div_euclid(SOUTH) as f64 / 1e6
}

fn latitude_code(degrees: f64) -> i64 {
    let magnitude = steps(degrees.abs(), 90).min(MOST_STEPS);
    if degrees < 0.0 {
        SOUTH + magnitude
    } else {
        magnitude
    }
}

fn latitude(code: i64) -> f64 {
    let magnitude = degrees(code & MOST_STEPS, 90);
    if code > SOUTH { -magnitude } else { magnitude }
}

/// 180 degrees east is 180 degrees west.
fn longitude_steps(degrees: f64) -> i64 {
    (steps(degrees, 180) + SOUTH).rem_euclid(2 * SOUTH) - SOUTH
}

fn uncertainty_code(metres: f64) -> u8 {
    (metres / 10.0 + 1.0).log(1.1).round() as u8
}

fn metres(code: u8) -> f64 {
    (100.0 * (1.1f64.powi(code.into()) - 1.0)).round() / 10.0
}

fn pack(given: Given<'_>, out: &mut Vec<u8>) -> Result<(), Error> {
    let parts = [LATITUDE, LONGITUDE, UNCERTAINTY].map(|index| given.decimal(index));
    let [Some(north), Some(east), Some(radius)] = parts else {
        return Err(Error::new(
            ErrorKind::NoSource,
            "a point needs both `_latitude` and `_longitude`",
        ));
    };
    out.push(CIRCLE << 4);
    out.extend(&latitude_code(north).to_be_bytes()[5..]);
    out.extend(&longitude_steps(east).to_be_bytes()[5..]);
    out.push(uncertainty_code(radius));
    Ok(())
}

fn unpack(octets: &[u8], found: &mut Parts) -> Option<()> {
    match (octets.first()? >> 4, octets.len()) {
        (CIRCLE, 8) => found.set_decimal(UNCERTAINTY, metres(octets[7] & 0x7f)),
        // Switches that have no position fill all eight octets of the field with zeros.
        (0, 7 | 8) => {}
        // An ellipse, a point with altitude, an ellipsoid and an arc all start with a point.
        (3, 11) | (8, 9) | (9, 14) | (10, 13) => {}
        // A polygon and the high-accuracy shapes have no point of this form.
        (5 | 11.., _) => return Some(()),
        _ => return None,
    }
    let three =
        |at: usize| i32::from_be_bytes([octets[at], octets[at + 1], octets[at + 2], 0]) >> 8;
    found.set_decimal(LATITUDE, latitude((three(1) & 0xff_ffff).into()));
    found.set_decimal(LONGITUDE, degrees(three(4).into(), 180));
    Some(())
}
