//! Contents for plain OCTET STRINGs whose layout another standard gives.
//!
//! Some have a helper family in the built-in schemas, and are here for schemas that name none.
//!
//! A peer that looks inside one of these would refuse arbitrary octets, so standard cases use these.

use sigcodec::hex;
use sigcodec::schema::Member;

use crate::dice::Dice;

/// The names of members or types, in lower case, and the contents that suit them.
const SAMPLES: &[(&[&str], &[&str])] = &[
    (&["legtype"], &["01", "02"]),
    // Q.763 §3.11, §3.23, §3.54; Q.931 §4.5.5, §4.5.17
    (
        &["callingpartyscategory"],
        &[
            "0a", "0b", "0c", "0d", "0f", "00", "01", "02", "03", "04", "05",
        ],
    ),
    (&["forwardcallindicators"], &["6001", "2001"]),
    (&["tmr"], &["00", "02", "03", "06", "07", "08", "09", "0a"]),
    (&["bearercap"], &["8090a3", "9090a3", "8890"]),
    (&["highlayercompatibility"], &["9181", "9184"]),
    (&["isdnaccessrelatedinformation"], &["7d029181"]),
    // Q.763 §3.88: a point with a circle of uncertainty
    (&["geodeticinformation"], &["0381493e93ffe93e1244"]),
    // TS 29.002 §17.7.13: a receiver takes other shapes and lengths for invalid. These are a point,
    // one with a circle of uncertainty, and a horizontal velocity.
    (
        &["ext-geographicalinformation", "add-geographicalinformation"],
        &["00493e93ffe93e", "10493e93ffe93e12"],
    ),
    (&["velocityestimate"], &["005a0032"]),
    // TS 29.002 §17.7.8: a subaddress that the user specifies
    (&["isdn-subaddressstring"], &["a01234", "a81230"]),
    // TS 29.078 §5.1: BCD in an announcement, and a selection with a carrier of ANSI T1.113
    (&["time"], &["2103", "3295", "0000"]),
    (
        &["date"],
        &["02421013", "02422092", "02002092", "91992113", "02831002"],
    ),
    (
        &["price"],
        &["00002105", "99999999", "21436587", "00000000"],
    ),
    (&["carrier"], &["01222143"]),
    // Earlier releases allow these fewer octets than Release 16 does. The names are those of hosts.
    (&["scfid"], &["2143", "21436587092143658709"]),
    (
        &["diameteridentity"],
        &[
            "612e6578616d706c65",
            "6d6d65312e6570632e6578616d706c652e6f7267",
        ],
    ),
    // TS 29.002 §17.7.5, §17.7.9, §17.7.10
    (&["ss-code"], &["11", "21", "29", "41", "92"]),
    (
        &["teleservicecode", "ext-teleservicecode"],
        &["11", "21", "22"],
    ),
    (
        &["bearerservicecode", "ext-bearerservicecode"],
        &["16", "1f"],
    ),
    // TS 23.003 §4.2, §5.1, §9.1, §12.1
    (&["raidentity", "routeingareaidentity"], &["00f110000102"]),
    (&["plmn-id"], &["00f110", "99f999", "130062"]),
    (&["gsn-address"], &["04c0000201", "04c6336407"]),
    (
        &["apn", "accesspointname"],
        &["0474657374", "08696e7465726e6574"],
    ),
    // TS 24.008 §10.5.6.4, §10.5.6.5
    (&["pdp-type"], &["f121"]),
    (&["ext-pdp-type"], &["f18d"]),
    (&["pdp-address"], &["c0000201"]),
    (&["qos-subscribed"], &["23921f"]),
    (&["ext-qos-subscribed"], &["02739640407403ffff"]),
];

pub(crate) fn of(member: Member<'_>) -> Option<&'static [&'static str]> {
    let is_known = |name: &str| {
        let mut own = member.type_name().into_iter().chain([member.name()]);
        own.any(|own| own.eq_ignore_ascii_case(name))
    };
    let mut rows = SAMPLES.iter().filter(|_| member.family() == Some("octets"));
    let (_, samples) = rows.find(|(names, _)| names.iter().any(|name| is_known(name)))?;
    Some(samples)
}

pub(super) fn draw(member: Member<'_>, dice: &mut Dice<'_>) -> Option<Vec<u8>> {
    let contents = hex::decode(dice.one_of(of(member)?)).ok()?;
    let size = member.size();
    size.is_none_or(|size| size.contains(&contents.len()))
        .then_some(contents)
}
