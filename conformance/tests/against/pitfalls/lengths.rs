//! Lengths at the edges of their forms, and indefinite ones.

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
