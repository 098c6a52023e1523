//! The application context under which an operation travels.

use crate::catalogue::{Catalogue, Variant};

const STANDARDS: [&str; 7] = [
    "cs1", "camel1", "camel2", "camel3", "camel4", "map2", "map3",
];

/// The number of each MAP context, and operations that it holds (TS 29.002 §17.3.2).
const MAP_CONTEXTS: [(u8, &[i64]); 46] = [
    (1, &[2, 38, 57]),
    (2, &[3]),
    (3, &[4]),
    (4, &[87]),
    (5, &[22]),
    (6, &[6]),
    (7, &[73, 74, 75]),
    (8, &[76, 77]),
    (9, &[88]),
    (10, &[37]),
    (11, &[28, 29, 30, 33, 34, 35, 52, 68, 69]),
    (12, &[31, 32]),
    (13, &[43]),
    (14, &[9, 56]),
    (15, &[55]),
    (16, &[7, 8]),
    (17, &[50, 51]),
    (18, &[10, 11, 12, 13, 14, 17, 18, 19, 54]),
    (19, &[59, 60, 61]),
    (20, &[45, 47, 63]),
    (21, &[46]),
    (22, &[5]),
    (23, &[49, 64]),
    (24, &[48, 66]),
    (25, &[44]),
    (26, &[58]),
    (27, &[67]),
    (28, &[70]),
    (29, &[71]),
    (31, &[39, 40, 41, 42]),
    (32, &[23]),
    (33, &[24]),
    (34, &[25]),
    (35, &[26]),
    (36, &[72]),
    (37, &[85]),
    (38, &[83, 86]),
    (39, &[15]),
    (40, &[78, 79, 80, 81]),
    (41, &[21]),
    (42, &[89]),
    (43, &[62, 65]),
    (44, &[20]),
    (45, &[84]),
    (46, &[53]),
    (47, &[36]),
];
/// For errors, which many contexts share, and for a vendor's operations.
const MAP_LOCATION_UPDATE: u8 = 1;
const MAP_VERSION_1_ONLY: [i64; 9] = [9, 19, 28, 30, 35, 48, 49, 52, 54];

/// The dotted form of an application context that holds the operation with this code in `variant`.
///
/// With no code, as for an error, it is the variant's main context. A vendor's variant has one if
/// it extends a standard one or lists its own.
///
/// ```
/// use sigcodec::{Catalogue, tcap};
///
/// let map3 = Catalogue::builtin().variant("map3")?;
/// assert_eq!(tcap::usual_context(map3, Some(45)).unwrap(), "0.4.0.0.1.0.20.3");
/// # Ok::<(), sigcodec::Error>(())
/// ```
pub fn usual_context(variant: &Variant, code: Option<i64>) -> Option<String> {
    let standard = variant.lineage().find(|name| STANDARDS.contains(name));
    let name = match (standard, code) {
        (Some(map @ ("map2" | "map3")), _) => return Some(of_map(map, code)),
        (Some("cs1"), Some(1..=15)) => "q1218-dp-specific-ssf-to-scf",
        (Some("cs1"), Some(16)) => "cs1-assist-handoff-ssp-to-scp",
        (Some("cs1"), Some(21 | 28..=30 | 37..=40 | 54)) => "q1218-generic-ssf-to-scf",
        (Some("cs1"), Some(32)) => "cs1-scp-to-ssp",
        (Some("cs1"), Some(42)) => "cs1-scp-to-ssp-service-management",
        (Some("cs1"), Some(43)) => "cs1-ssp-to-scp-service-management",
        (Some("cs1"), _) => "cs1-ssp-to-scp",
        (Some("camel1"), _) => "cap-v1-gsmSSF-to-gsmSCF",
        (Some("camel2"), Some(16)) => "cap-v2-assist-gsmSSF-to-gsmSCF",
        (Some("camel2"), _) => "cap-v2-gsmSSF-to-gsmSCF",
        // Phase 4 keeps the GPRS contexts of phase 3.
        (Some("camel3" | "camel4"), Some(70..=83)) => "cap3-gprsSSF-gsmSCF",
        (Some("camel3"), Some(16)) => "cap3-gsmSSF-scfAssistHandoff",
        (Some("camel3"), Some(60..=67)) => "cap3-sms",
        (Some("camel3"), _) => "cap3-gsmSSF-scfGeneric",
        (Some(_), Some(16)) => "cap4-gsmSSF-scfAssistHandoff",
        (Some(_), Some(32)) => "cap4-scf-gsmSSFGeneric",
        (Some(_), Some(60..=67)) => "cap4-sms",
        (Some(_), _) => "cap4-gsmSSF-scfGeneric",
        (None, _) => return Some(variant.contexts().next()?.1.to_owned()),
    };
    Catalogue::builtin()
        .context_named(name)
        .ok()
        .map(str::to_owned)
}

fn of_map(standard: &str, code: Option<i64>) -> String {
    let holds = |(_, codes): &&(u8, &[i64])| code.is_some_and(|code| codes.contains(&code));
    let number = MAP_CONTEXTS
        .iter()
        .find(holds)
        .map_or(MAP_LOCATION_UPDATE, |&(number, _)| number);
    let arc = format!("0.4.0.0.1.0.{number}.");
    if standard == "map2" && code.is_some_and(|code| MAP_VERSION_1_ONLY.contains(&code)) {
        return arc + "1";
    }
    let contexts = Catalogue::builtin()
        .variant(standard)
        .into_iter()
        .flat_map(Variant::contexts);
    let versions = contexts
        .map(|(_, dotted)| dotted)
        .filter(|dotted| dotted.starts_with(&arc));
    // Some contexts, such as that of USSD, never went past version 2.
    versions
        .max()
        .map_or_else(|| format!("{arc}2"), str::to_owned)
}
