//! The sizes of CAMEL's charging strings, which hold BER and have no size in the schemas.

use sigcodec::Schema;
use sigcodec::schema::Member;

use super::outline::Outline;

/// How an operation's name starts, and the least and most octets (`cAPSpecificBoundSet` of
/// TS 29.078).
const BOUNDS: [(&str, usize, usize); 4] = [
    ("applyChargingReport", 12, 193),
    ("applyCharging", 5, 177),
    ("furnishChargingInformation", 5, 225),
    ("sendChargingInformation", 4, 225),
];

/// Whether a message has a charging string that is shorter or longer than the standard allows.
pub(super) fn are_broken(schema: &Schema, octets: &[u8]) -> bool {
    let bounds = BOUNDS
        .iter()
        .find(|(name, ..)| schema.operation().starts_with(name));
    let broken = bounds.and_then(|&(_, least, most)| {
        let length = charging_length(schema.root(), &Outline::of(octets)?)?;
        Some(!(least..=most).contains(&length))
    });
    broken.unwrap_or(false)
}

/// The string is the whole argument, or else its member `[0]`.
fn charging_length(root: Member<'_>, message: &Outline<'_>) -> Option<usize> {
    let holds_ber = |member: Member<'_>| member.wrappers().iter().any(|one| one.is_octet_string());
    if holds_ber(root) {
        return message.string_length(0x04);
    }
    root.members().next().filter(|&first| holds_ber(first))?;
    message.first()?.string_length(0x80)
}
