//! The kinds of fault that have been reported against SS7 codecs.

use serde_json::Value;
use sigcodec::{Codec, Options, Schema, View};
use sigcodec_conformance::adapter::{Adapter, Declined};

use crate::element::{Element, shortest};
use crate::planted::*;

const EVENT: &str = "cs1 eventReportBCSM";
const LOCATION: &str = "map3 anyTimeInterrogationResult";
const INVALID: &str = "the answer is invalid";

/// The headers of a message's elements, as far as it can be read.
fn headers<'o>(schema: &Schema, octets: &'o [u8]) -> Vec<&'o [u8]> {
    let explanation = Codec::default().explain(schema, octets);
    explanation
        .rows()
        .iter()
        .map(|row| &octets[row.header()])
        .collect()
}

fn is_indefinite(header: &[u8]) -> bool {
    matches!(header, [_, 0x80])
}

mod tags_and_wrappers {
    use super::*;

    #[test]
    fn an_implicit_tag_on_a_choice() {
        let adapter = writing(|element| {
            if let ([0xa3], [side]) = (&element.tag[..], &element.inner[..])
                && side.inner.is_empty()
            {
                *element = Element {
                    tag: vec![0x83],
                    ..side.clone()
                };
            }
        });
        fails(run(EVENT, adapter), INVALID);
    }

    #[test]
    fn an_implicit_tag_that_loses_the_constructed_bit() {
        let adapter = writing(|element| {
            if element.tag == [0xa4] {
                element.tag = vec![0x84];
            }
        });
        fails(run(EVENT, adapter), "wrong-form at miscCallInfo");
    }

    #[test]
    fn members_in_the_order_of_their_tags() {
        let adapter = writing(|element| {
            element
                .inner
                .sort_by_key(|inner| (inner.tag[0] & !0x20, inner.tag.clone()));
        });
        fails(run("camel2 connect", adapter), "out-of-order");
    }

    #[test]
    fn a_sequence_around_a_bare_argument() {
        let adapter = |schema: &Schema, octets: &[u8]| {
            let bare = faithful(schema, octets)?;
            Ok([vec![0x30], shortest(bare.len()), bare].concat())
        };
        for title in [
            "camel2 releaseCall",
            "camel2 applyChargingReport",
            "camel3 furnishChargingInformation",
        ] {
            fails(run(title, adapter), "the answer is invalid: unexpected-tag");
        }
    }
}

#[test]
fn the_type_of_another_version() {
    for (operation, asked, taken) in [
        ("applyCharging", "camel2", "camel3"),
        ("applyCharging", "camel3", "camel2"),
        ("applyCharging", "camel4", "camel3"),
        ("initialDP", "camel2", "camel3"),
        ("sendRoutingInfo", "map2", "map3"),
    ] {
        let other = schema(&format!("{taken} {operation}"));
        let adapter = |_: &Schema, octets: &[u8]| faithful(other, octets);
        fails(
            run(&format!("{asked} {operation}"), adapter),
            "valid input is refused",
        );
    }
}

mod lengths {
    use super::*;

    fn with_lengths(length: fn(usize) -> Vec<u8>) -> impl Adapter {
        move |schema: &Schema, octets: &[u8]| {
            let written = faithful(schema, octets)?;
            Ok(Element::read(&mut &written[..]).map_or(written, |root| root.write(length)))
        }
    }

    #[test]
    fn the_short_form_for_128_octets() {
        let adapter = with_lengths(|length| {
            if length == 128 {
                vec![128]
            } else {
                shortest(length)
            }
        });
        fails(run("map3 processAccessSignalling", adapter), INVALID);
    }

    #[test]
    fn one_length_octet_for_256() {
        let adapter = with_lengths(|length| {
            if length == 256 {
                vec![0x81, 0]
            } else {
                shortest(length)
            }
        });
        fails(run("map3 processAccessSignalling", adapter), INVALID);
    }

    #[test]
    fn an_indefinite_length_within_a_definite_one() {
        let adapter = refusing(|schema, octets| {
            let headers = headers(schema, octets);
            octets.get(1) != Some(&0x80) && headers.into_iter().any(is_indefinite)
        });
        fails(run(EVENT, adapter), "with an indefinite length is refused");
    }

    #[test]
    fn two_zero_octets_in_a_value_taken_for_the_end() {
        let adapter = refusing(|schema, octets| {
            let explanation = Codec::default().explain(schema, octets);
            let mut values = explanation.rows().iter().map(|row| &octets[row.contents()]);
            octets.get(1) == Some(&0x80)
                && values.any(|value| value.windows(2).any(|two| two == [0, 0]))
        });
        fails(
            run(LOCATION, adapter),
            "with an indefinite length is refused",
        );
    }

    #[test]
    fn an_extension_in_a_sequence_of_indefinite_length() {
        let adapter = refusing(|schema, octets| {
            let is_extended = |tree: Value| tree.get("_unknown").is_some();
            octets.get(1) == Some(&0x80) && tree(schema, octets, View::Raw).is_ok_and(is_extended)
        });
        let cause = "with an unknown extension and an indefinite length is refused";
        let failure = fails(run("camel2 resetTimer", adapter), cause);
        assert_eq!(failure["hex"], "30808101009f63000000");
    }
}

mod unknown_members {
    use super::*;

    fn has(text: &'static str) -> impl Fn(&Schema, &[u8]) -> bool {
        move |schema, octets| {
            schema
                .decode(octets)
                .is_ok_and(|tree| tree.to_json().contains(text))
        }
    }

    #[test]
    fn a_later_release_is_refused() {
        fails(
            run(LOCATION, refusing(has("_unknown"))),
            "with an unknown extension is refused",
        );
    }

    #[test]
    fn a_later_release_is_dropped() {
        let adapter = editing(View::Raw, "_unknown", |value| *value = Value::Null);
        advises(run(LOCATION, adapter), "unknown elements are dropped");
    }

    #[test]
    fn private_tags_are_refused() {
        let adapter = refusing(has(r#""hex":"c1"#));
        advises(
            replay(EVENT, adapter),
            "an unknown element that is no extension",
        );
    }

    #[test]
    fn private_extensions_are_dropped() {
        let adapter = editing(View::Raw, "privateExtensionList", |value| {
            *value = Value::Null
        });
        fails(
            run("map3 purgeMS", adapter),
            "a value is lost at privateExtensionList",
        );
    }
}

mod silent_loss {
    use super::*;

    /// Takes an element out of a bad message, if `is_spared` allows it and the rest then reads.
    fn forgiving(is_spared: fn(&Element, usize) -> bool) -> impl Adapter {
        move |schema: &Schema, octets: &[u8]| {
            faithful(schema, octets).or_else(|refusal| {
                let mut rest = octets;
                let root = Element::read(&mut rest).filter(|_| rest.is_empty());
                let without = |mut victim: isize| {
                    let mut root = root.clone()?;
                    root.edit(&mut |parent| {
                        let at = usize::try_from(victim).unwrap_or(usize::MAX);
                        victim -= parent.inner.len() as isize;
                        if at < parent.inner.len() && is_spared(parent, at) {
                            parent.inner.remove(at);
                        }
                    });
                    faithful(schema, &root.write(shortest)).ok()
                };
                (0..40).find_map(without).ok_or(refusal)
            })
        }
    }

    #[test]
    fn a_bad_optional_member_is_read_as_absent() {
        let adapter = forgiving(|parent, at| parent.inner[at].tag == [0xa4]);
        fails(run(EVENT, adapter), "invalid input is accepted: malformed");
    }

    #[test]
    fn a_bad_last_entry_is_dropped() {
        let adapter = forgiving(|list, at| list.tag == [0xa0] && at + 1 == list.inner.len());
        let report = run("camel1 requestReportBCSMEvent", adapter);
        fails(report, "invalid input is accepted: missing-member");
    }

    #[test]
    fn trailing_octets_are_ignored() {
        let adapter = |schema: &Schema, octets: &[u8]| {
            let mut rest = octets;
            let surplus = Element::read(&mut rest).map_or(0, |_| rest.len());
            faithful(schema, &octets[..octets.len() - surplus])
        };
        let failure = fails(
            run(EVENT, adapter),
            "invalid input is accepted: trailing-octets",
        );
        assert_eq!(failure["hex"], "300380010100");
    }

    #[test]
    fn trees_are_checked_less_than_octets() {
        struct Lax;
        impl Adapter for Lax {
            fn encode(&self, schema: &Schema, tree: &Value) -> Result<Vec<u8>, Declined> {
                Ok(Codec::new(Options::new().lenient(true))
                    .read_value(schema, tree)?
                    .encode())
            }
        }
        fails(run(EVENT, Lax), "invalid input is accepted: missing-member");
    }
}

mod digits {
    use super::*;

    #[test]
    fn tbcd_padded_with_zero() {
        let adapter = editing(View::Raw, "imsi", |raw| {
            edit_text(raw, |hex| hex.replace('f', "0"))
        });
        fails(run("map3 purgeMS", adapter), "a value changes at imsi");
    }

    #[test]
    fn the_odd_flag_ignored() {
        let adapter = Showing("PartyNumber_digits", |digits| {
            edit_text(digits, |text| text.to_owned() + &"0".repeat(text.len() % 2));
        });
        fails(run(EVENT, adapter), "the answer is invalid: conflict");
    }

    #[test]
    fn the_final_signal_taken_for_padding() {
        let adapter = editing(View::Edit, "PartyNumber_digits", |digits| {
            edit_text(digits, |text| text.trim_end_matches('f').into());
        });
        fails(run(EVENT, adapter), "a value changes at calledPartyNumber");
    }

    #[test]
    fn nibbles_above_nine_lost() {
        let adapter = editing(View::Edit, "BCDNumber_digits", |digits| {
            edit_text(digits, |text| text.replace(['*', '#'], "0"));
        });
        fails(
            run("camel1 initialDP", adapter),
            "a value changes at calledPartyBCDNumber",
        );
    }
}

mod packed_fields {
    use super::*;

    #[test]
    fn every_network_code_has_two_digits() {
        let adapter = editing(View::Edit, "_mnc", |mnc| {
            edit_text(mnc, |text| format!("{}f", &text[..2]))
        });
        fails(run(LOCATION, adapter), "a value changes");
    }

    #[test]
    fn every_network_code_has_three_digits() {
        let adapter = Showing("_mnc", |mnc| edit_text(mnc, |text| text.replace('f', "0")));
        fails(run(LOCATION, adapter), "the answer is invalid: conflict");
    }

    #[test]
    fn a_location_area_in_place_of_a_cell() {
        let adapter = refusing(|schema, octets| {
            schema
                .decode(octets)
                .is_ok_and(|tree| tree.to_json().contains("laiFixedLength"))
        });
        fails(run(LOCATION, adapter), "valid input is refused");
    }

    #[test]
    fn a_western_longitude() {
        let adapter = editing(View::Edit, "_longitude", |east| {
            *east = east.as_f64().map(f64::abs).into()
        });
        fails(
            run(LOCATION, adapter),
            "a value changes at geographicalInformation",
        );
    }

    #[test]
    fn ussd_padding_shown_as_a_character() {
        let adapter = Showing("ussd-String_text", |text| {
            edit_text(text, |text| match text.chars().count() % 8 {
                7 => format!("{text}@"),
                _ => text.into(),
            });
        });
        fails(
            run("map3 processUnstructuredSS-Request", adapter),
            "conflict",
        );
    }

    #[test]
    fn a_negative_time_zone() {
        let adapter = editing(View::Edit, "_offset_minutes", |east| {
            *east = east.as_i64().map(i64::abs).into()
        });
        fails(
            run("camel3 initialDPSMS", adapter),
            "a value changes at timeAndTimezone",
        );
    }
}

mod too_strict {
    use super::*;

    #[test]
    fn only_one_spelling_is_read() {
        let adapter =
            refusing(|schema, octets| faithful(schema, octets).is_ok_and(|own| own != octets));
        let report = run(EVENT, adapter);
        for spelling in [
            "an indefinite length",
            "a padded length",
            "a constructed string",
        ] {
            fails(
                report.clone(),
                &format!("valid input with {spelling} is refused"),
            );
        }
    }

    #[test]
    fn an_over_long_number_is_refused() {
        let adapter = refusing(|schema, octets| {
            let is_too_long = |tree: sigcodec::Tree| {
                tree.lint()
                    .findings()
                    .iter()
                    .any(|one| one.rule() == "size")
            };
            schema.decode(octets).is_ok_and(is_too_long)
        });
        advises(
            replay(EVENT, adapter),
            "with a value beyond the standard is refused",
        );
    }
}

#[test]
fn a_component_is_taken_for_its_argument() {
    let adapter = |schema: &Schema, octets: &[u8]| match Element::read(&mut &octets[..]) {
        Some(invoke) if invoke.tag == [0xa1] => faithful(schema, &invoke.inner[2].write(shortest)),
        _ => faithful(schema, octets),
    };
    fails(
        replay(EVENT, adapter),
        "invalid input is accepted: unexpected-tag",
    );
}
