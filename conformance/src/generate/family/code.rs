//! Codes that have names. These are samples, from every part of each list.

use sigcodec::schema::Form;

use super::{Draft, Part};

type Codes = &'static [(u8, &'static str)];

/// TS 29.002 §17.7.5
pub(super) const SUPPLEMENTARY_SERVICES: Codes = &[
    (0b0001_0001, "clip"),
    (0b0010_0001, "cfu"),
    (0b0010_1010, "cfnry"),
    (0b0100_0010, "hold"),
    (0b1001_0010, "baoc"),
    (0b1011_0001, "universal"),
    (0b0000_0000, "allSS"),
    (0b1111_1111, "plmn-specificSS-F"),
];
/// TS 29.002 §17.7.9
pub(super) const TELESERVICES: Codes = &[
    (0b0001_0001, "telephony"),
    (0b0010_0001, "shortMessageMT-PP"),
    (0b0010_0010, "shortMessageMO-PP"),
    (0b0110_0010, "automaticFacsimileGroup3"),
    (0b1001_0001, "voiceGroupCall"),
    (0b1101_1010, "plmn-specificTS-A"),
];
/// TS 29.002 §17.7.10
pub(super) const BEARER_SERVICES: Codes = &[
    (0b0001_0110, "dataCDA-9600bps"),
    (0b0001_1111, "general-dataCDS"),
    (0b0010_1100, "dataPDS-2400bps"),
    (0b0110_1000, "allSynchronousServices"),
    (0b1101_0001, "plmn-specificBS-1"),
];
/// Q.763 §3.11
pub(super) const CATEGORIES: Codes = &[
    (10, "ordinarySubscriber"),
    (11, "prioritySubscriber"),
    (13, "testCall"),
    (15, "payphone"),
    (2, "operatorEnglish"),
];
/// TS 29.002 §17.7.5 names these, and reserves them for future use.
const RESERVED_SERVICES: [u8; 12] = [
    0x00, 0x10, 0x15, 0x19, 0x30, 0x32, 0x40, 0x50, 0x60, 0x70, 0x80, 0xa0,
];
/// None of the lists has a name for this.
const UNASSIGNED: u8 = 0xee;

pub(super) fn named(draft: &mut Draft<'_, '_>, codes: Codes) -> Vec<u8> {
    if !draft.exact && !draft.standard && draft.dice.chance(1, 6) {
        return vec![UNASSIGNED];
    }
    let mut codes = codes.to_vec();
    // A sweep takes the whole list from the schema. The samples check that list.
    if let (Some(_), Form::Name { names, .. }) = (&draft.sweep, draft.member.helpers()[0].form()) {
        codes = names.iter().map(|&(name, code)| (code, name)).collect();
    }
    if draft.standard && draft.member.family() == Some("ss-code") {
        codes.retain(|(code, _)| !RESERVED_SERVICES.contains(code));
    }
    let (code, name) = draft.one_of("name", &codes);
    draft.parts.push(Part::new("name", name));
    vec![code]
}
