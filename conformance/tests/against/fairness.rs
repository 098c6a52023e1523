//! What the standards leave to a codec does not fail a run.

use serde_json::Value;
use sigcodec::{Codec, ErrorKind, Options, Schema, View};
use sigcodec_conformance::adapter::{Adapter, Declined};

use crate::element::Element;
use crate::planted::*;

const EVENT: &str = "cs1 eventReportBCSM";

#[track_caller]
fn passes_without_advice(title: &str, adapter: impl Adapter) {
    let report = run(title, adapter);
    assert!(report.passed() && findings(&report).is_empty(), "{report}");
}

#[test]
fn only_what_the_standard_allows_is_sent() {
    for title in [
        EVENT,
        "camel2 callInformationReport",
        "map3 anyTimeInterrogationResult",
    ] {
        let pedant = refusing(|schema, octets| {
            schema.decode(octets).is_ok_and(|tree| {
                let report = tree.lint();
                let mut rules = report.findings().iter().map(|finding| finding.rule());
                rules.any(|rule| ["size", "enumerated-value", "contents"].contains(&rule))
            })
        });
        passes_without_advice(title, pedant);
    }
}

#[test]
fn defaults_may_be_written_or_left_out() {
    let explicit =
        |schema: &Schema, octets: &[u8]| Ok(schema.encode(&schema.decode(octets)?.to_value())?);
    passes_without_advice("camel2 applyChargingReport", explicit);
    let terse = editing(View::Raw, "callActive", |active| {
        if *active == 1 {
            *active = Value::Null;
        }
    });
    passes_without_advice("camel2 applyChargingReport", terse);
}

#[test]
fn a_reply_may_have_any_legal_spelling() {
    let padded = |schema: &Schema, octets: &[u8]| {
        let written = faithful(schema, octets)?;
        let wide = |length: usize| vec![0x83, 0, (length >> 8) as u8, length as u8];
        Ok(Element::read(&mut &written[..]).map_or(written, |root| root.write(wide)))
    };
    passes_without_advice(EVENT, padded);
}

#[test]
fn a_set_may_come_back_in_another_order_and_a_sequence_may_not() {
    let reverse = |list: &mut Value| list.as_array_mut().unwrap().reverse();
    passes_without_advice(
        "camel1 connect",
        editing(View::Raw, "genericNumbers", reverse),
    );
    let adapter = editing(View::Raw, "bcsmEvents", reverse);
    fails(
        run("camel1 requestReportBCSMEvent", adapter),
        "a value changes",
    );
}

#[test]
fn charging_strings_keep_to_their_sizes_and_national_members_stay_out() {
    let adapter = refusing(|_, octets| {
        let root = Element::read(&mut &octets[..]);
        let members = root.map(|root| root.inner).unwrap_or_default();
        members.iter().any(|member| match member.tag[..] {
            [0x80] => !(5..=177).contains(&member.contents.len()),
            [0x9f, 64] => true,
            _ => false,
        })
    });
    passes_without_advice("camel4 applyCharging", adapter);
}

#[test]
fn a_padded_integer_is_no_legal_spelling() {
    let adapter = writing(|element| {
        if element.tag == [0x81] {
            element.contents.insert(0, 0);
        }
    });
    fails(
        run("camel2 resetTimer", adapter),
        "the answer is invalid: a padded integer",
    );
}

#[test]
fn a_tree_needs_no_helpers() {
    passes_without_advice(EVENT, Showing("_digits", |digits| *digits = Value::Null));

    struct Raw;
    impl Adapter for Raw {
        fn encode(&self, schema: &Schema, tree: &Value) -> Recoded {
            match tree.to_string().contains("_digits") {
                true => Err(Declined::refused("unknown key")),
                false => Ok(schema.encode(tree)?),
            }
        }
    }
    advises(run(EVENT, Raw), "valid input with helpers is refused");
}

/// Takes input whose only fault is of this kind.
fn overlooking(kind: ErrorKind) -> impl Adapter {
    move |schema: &Schema, octets: &[u8]| match schema.decode(octets) {
        Err(error) if error.kind() == kind => Ok(octets.to_vec()),
        tree => Ok(tree?.encode()),
    }
}

#[test]
fn ranges_need_not_be_enforced() {
    advises(
        run(EVENT, overlooking(ErrorKind::OutOfRange)),
        "accepted: out-of-range",
    );
}

#[test]
fn an_element_that_no_extension_could_be_must_be_refused() {
    let report = run("camel2 resetTimer", overlooking(ErrorKind::RepeatedMember));
    let expected = [
        "accepted/repeated-member",
        "advice/accepted/repeated-member",
    ];
    assert_eq!(ids(&report), expected, "{report}");
}

#[test]
fn ber_within_an_octet_string_may_stay_unread() {
    let mut catalogue = sigcodec::Catalogue::new();
    let text = "VARIANT opaque report OPERATION ::= { CODE 36 ARGUMENT OCTET STRING }";
    let opaque = catalogue.load(text).unwrap().schemas().next().unwrap();
    let adapter = |_: &Schema, octets: &[u8]| faithful(opaque, octets);
    advises(
        run("camel2 applyChargingReport", adapter),
        "within an OCTET STRING",
    );
}

#[test]
fn map_may_refuse_the_spellings_that_its_standard_forbids() {
    let adapter = || {
        refusing(|schema, octets| {
            let explanation = Codec::new(Options::new()).explain(schema, octets);
            explanation
                .rows()
                .iter()
                .any(|row| matches!(octets[row.header()], [_, 0x81, ..0x80]))
        })
    };
    advises(
        run("map3 purgeMS", adapter()),
        "with a padded length is refused",
    );
    fails(run(EVENT, adapter()), "with a padded length is refused");
}
