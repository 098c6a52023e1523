//! Wrong tags, and wrappers that are missing or do not belong.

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
