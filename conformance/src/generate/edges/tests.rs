//! What the edge cases hold, read from their octets by the `asn1` crate or by the codec.

use std::collections::{BTreeSet, HashSet};

use serde_json::Value;
use sigcodec::{Catalogue, Codec, Options, Schema};

use crate::Generator;
use crate::oracle::generic::{self, Contents, Element};

fn schema(operation: &str, variant: &str) -> &'static Schema {
    Catalogue::builtin()
        .argument(operation, Some(variant))
        .unwrap()
}

/// The full view of each edge case, without defaults.
fn trees(schema: &Schema) -> Vec<Value> {
    let mut codec = Codec::new(Options::new().defaults(false));
    let generator = Generator::standard(schema);
    let tree = |case: crate::Case| codec.decode(schema, case.octets()).unwrap().to_value();
    generator.edge_cases().map(tree).collect()
}

fn texts(trees: &[Value], pointer: &str) -> BTreeSet<String> {
    let text = |value: &Value| value.as_str().map_or(value.to_string(), str::to_owned);
    trees
        .iter()
        .filter_map(|tree| tree.pointer(pointer))
        .map(text)
        .collect()
}

fn assert_has(found: &BTreeSet<String>, wanted: &str) {
    for one in wanted.split(' ') {
        assert!(found.contains(one), "no {one} in {found:?}");
    }
}

/// The length of each element, by the tag numbers that lead to it.
fn lengths(generator: &Generator<'_>) -> HashSet<(Vec<u32>, usize)> {
    fn note(element: &Element, above: &[u32], seen: &mut HashSet<(Vec<u32>, usize)>) {
        let path = [above, &[element.number]].concat();
        let length = match &element.contents {
            Contents::Primitive(octets) => octets.len(),
            Contents::Constructed(inner) => {
                inner.iter().for_each(|inner| note(inner, &path, seen));
                inner
                    .iter()
                    .map(|inner| generic::write(inner).unwrap().len())
                    .sum()
            }
        };
        seen.insert((path, length));
    }
    let mut seen = HashSet::new();
    for case in generator.edge_cases() {
        note(&generic::read(case.octets()).unwrap(), &[], &mut seen);
    }
    seen
}

fn assert_edges_at(generator: &Generator<'_>, paths: &[&[u32]]) {
    let seen = lengths(generator);
    for (path, length) in paths
        .iter()
        .flat_map(|path| [127, 128, 255, 256].map(|length| (path.to_vec(), length)))
    {
        assert!(
            seen.contains(&(path.clone(), length)),
            "{length} at {path:?}"
        );
    }
}

#[test]
fn each_level_has_each_length_at_which_ber_takes_another_octet() {
    let events = Generator::standard(schema("requestReportBCSMEvent", "camel4"));
    // The argument, its events, its extensions, one of those, its explicit tag and its value.
    assert_edges_at(
        &events,
        &[
            &[16],
            &[16, 0],
            &[16, 2],
            &[16, 2, 16],
            &[16, 2, 16, 1],
            &[16, 2, 16, 1, 4],
        ],
    );
}

#[test]
fn so_has_each_level_of_a_whole_message() {
    let messages = Generator::standard_tcap(Catalogue::builtin(), None);
    // Begin with its dialogue, Continue with an invoke, and End with a result.
    assert_edges_at(
        &messages,
        &[
            &[2],
            &[2, 11],
            &[2, 11, 8, 0, 0],
            &[5],
            &[5, 12],
            &[5, 12, 1],
            &[4, 12, 2, 16],
        ],
    );
    let trees = Vec::from_iter(messages.edge_cases().map(|case| case.decoded().clone()));
    assert_has(&texts(&trees, "/components/0/invokeID"), "-128 -1 0 127");
    assert_has(&texts(&trees, "/otid"), "00 000001 80000000 ffffffff");
}

#[test]
fn lists_and_strings_reach_their_greatest_size() {
    let events = trees(schema("requestReportBCSMEvent", "camel4"));
    assert!(
        events
            .iter()
            .any(|tree| tree.pointer("/bcsmEvents/29").is_some())
    );
    let longest = |trees: &[Value], at| texts(trees, at).iter().map(|hex| hex.len() / 2).max();
    // TS 29.078 §5.5, TS 29.002 §17.7.4 and TS 23.040 §9.2.2.1
    assert_eq!(
        longest(
            &trees(schema("releaseCall", "camel3")),
            "/initialCallSegment"
        ),
        Some(32)
    );
    assert_eq!(
        longest(
            &trees(schema("processUnstructuredSS-Request", "map2")),
            "/ussd-String"
        ),
        Some(160)
    );
    assert_eq!(
        longest(&trees(schema("mt-ForwardSM", "map3")), "/sm-RP-UI"),
        Some(163)
    );
}

#[test]
fn an_integer_is_at_each_edge_of_each_width() {
    let volumes = trees(schema("applyChargingGPRS", "camel3"));
    let found = texts(&volumes, "/chargingCharacteristics/maxTransferredVolume");
    assert_has(
        &found,
        "1 127 128 255 256 32767 32768 65535 65536 8388607 8388608",
    );
    assert_has(&found, "16777215 16777216 2147483647 2147483648 4294967295");
}

#[test]
fn each_part_of_a_packed_field_has_each_legal_value_and_no_other() {
    let all = trees(schema("initialDP", "camel3"));
    let listed = |pointer| Vec::from_iter(texts(&all, pointer)).join(" ");
    // TS 29.002 §17.7.8 and Q.763 §3.10
    assert_eq!(listed("/mscAddress_npi"), "0 1 3 4 6 8 9");
    assert_eq!(listed("/mscAddress_noa"), "0 1 2 3 4 6");
    assert_eq!(listed("/callingPartyNumber_pri"), "0 1 2");
    assert_eq!(texts(&all, "/cause_cause").len(), 71);
    assert!(
        texts(&all, "/cause")
            .iter()
            .any(|hex| hex.ends_with("e6333033"))
    );
    let places = |pointer: &str| {
        let all = texts(&all, pointer);
        HashSet::<(usize, char)>::from_iter(all.iter().flat_map(|text| text.char_indices())).len()
    };
    assert_eq!(places("/iMSI_digits"), 15 * 10);
    let cell = "/locationInformation/cellGlobalIdOrServiceAreaIdOrLAI/cellGlobalIdOrServiceAreaIdFixedLength";
    assert_eq!(places(&format!("{cell}_mcc")), 8 + 10 + 10);
    assert_eq!(
        places(&format!("{cell}_mnc")),
        3 * 10 + 1,
        "with the filler"
    );
    assert_eq!(places(&format!("{cell}_lac")), 4 * 16);
    let times = texts(&all, "/timeAndTimezone_yyyymmddhhmmss");
    let field = |range: std::ops::Range<usize>| {
        BTreeSet::from_iter(times.iter().map(|time| time[range.clone()].to_owned()))
    };
    assert_has(&field(4..8), "0131 0228 0229 0430 0630 0930 1130 1231");
    assert_eq!(
        [6..8, 8..10, 10..12, 12..14].map(|range| field(range).len()),
        [31, 24, 60, 60]
    );
    assert_eq!(
        texts(&all, "/timeAndTimezone_offset_minutes").len(),
        48 + 1 + 56
    );
}

#[test]
fn every_triple_of_optional_members_and_every_named_value_beside_each_is_sent() {
    let mut catalogue = Catalogue::new();
    let members = String::from_iter((1..14).map(|at| format!(", m{at} [{at}] NULL OPTIONAL")));
    let text = format!(
        "VARIANT acme op OPERATION ::= {{ CODE 1 ARGUMENT T }}
         T ::= SEQUENCE {{ kind [0] ENUMERATED {{ a (0), b (1), c (5) }} {members} }}
         RULE T IF m1 THEN NO m2 RULE T IF m3 THEN kind IS {{ c }}"
    );
    let all = trees(catalogue.load(&text).unwrap().schemas().next().unwrap());
    let states = Vec::from_iter((1..14).flat_map(|at| [(at, true), (at, false)]));
    let has = |tree: &Value, &(at, is): &(u32, bool)| tree.get(format!("m{at}")).is_some() == is;
    for (first, second) in states
        .iter()
        .flat_map(|one| states.iter().map(move |other| (one, other)))
    {
        for third in states
            .iter()
            .filter(|third| first.0 < second.0 && second.0 < third.0)
        {
            let is_sent = all
                .iter()
                .any(|tree| [first, second, third].iter().all(|state| has(tree, state)));
            assert_eq!(is_sent, [*first, *second] != [(1, true), (2, true)]);
        }
    }
    for (kind, state) in [0, 1, 5]
        .into_iter()
        .flat_map(|kind| states.iter().map(move |state| (kind, state)))
    {
        let is_sent = all
            .iter()
            .any(|tree| tree["kind"] == kind && has(tree, state));
        assert_eq!(
            is_sent,
            kind == 5 || *state != (3, true),
            "{kind} {state:?}"
        );
    }
    assert!(all.len() < 100, "{}", all.len());
}

#[test]
fn a_mandatory_addition_is_sent_with_each_later_one() {
    let generator = Generator::standard(schema("requestReportBCSMEvent", "camel4"));
    let cases = generator.edge_cases().chain(generator.covering_cases());
    let at = "/bcsmEvents/0/dpSpecificCriteria/dpSpecificCriteriaAlt";
    let all = Vec::from_iter(cases.filter_map(|case| case.decoded().pointer(at).cloned()));
    assert!(all.iter().any(|one| one.get("interDigitTimeout").is_some()));
    for one in all
        .iter()
        .filter(|one| one.as_object().is_some_and(|keys| !keys.is_empty()))
    {
        assert!(one.get("changeOfPositionControlInfo").is_some(), "{one}");
    }
}

#[test]
fn edge_cases_keep_to_every_rule() {
    let variants = ["camel4", "map3"].map(|name| Catalogue::builtin().variant(name).unwrap());
    for schema in variants
        .into_iter()
        .flat_map(|variant| variant.schemas())
        .step_by(8)
    {
        for case in Generator::standard(schema).edge_cases() {
            let report = schema.decode(case.octets()).unwrap().lint();
            assert!(
                report.findings().is_empty(),
                "{schema:?} {report:?} {case:?}"
            );
        }
    }
}
