//! Mistakes that are made in both directions, so that every round trip is right.

use serde_json::json;
use sigcodec::{Catalogue, hex};
use sigcodec_conformance::adapter::replies;

use super::*;

/// It gets each helper with this suffix wrong, by a change that undoes itself.
struct Mistaking(&'static str, fn(&Value) -> Value);

impl Mistaking {
    fn ask(request: Value, key: &str) -> Result<Value, Declined> {
        let line = request.to_string();
        let reply: Value = replies(Catalogue::builtin(), line.as_bytes())
            .next()
            .unwrap()?
            .parse()?;
        reply.get(key).cloned().ok_or_else(refusal)
    }

    fn changed(&self, mut value: Value) -> Value {
        value
            .get_mut(self.0)
            .into_iter()
            .for_each(|part| *part = self.1(part));
        value
    }
}

impl Adapter for Mistaking {
    fn recode(&self, schema: &Schema, octets: &[u8]) -> Recoded {
        faithful(schema, octets)
    }

    fn unpack(&self, family: &str, octets: &[u8]) -> Result<Value, Declined> {
        let request = json!({"action": "unpack", "family": family, "hex": hex::encode(octets)});
        Ok(self.changed(Self::ask(request, "value")?))
    }

    fn pack(&self, family: &str, value: &Value) -> Recoded {
        let request =
            json!({"action": "pack", "family": family, "value": self.changed(value.clone())});
        Ok(hex::decode(Self::ask(request, "hex")?.as_str().unwrap())?)
    }
}

fn swap_pairs(digits: &Value) -> Value {
    let digits = Vec::from_iter(digits.as_str().unwrap().chars());
    String::from_iter(digits.chunks(2).flat_map(|pair| pair.iter().rev())).into()
}

#[test]
fn the_digits_of_every_number_are_swapped() {
    let report = caught(
        &[CONNECT],
        || Mistaking("digits", swap_pairs),
        &["wrong-meaning/_digits"],
    );
    let folder = tempfile::tempdir().unwrap();
    report.save_vectors(&folder).unwrap();
    let suite = Suite::new([schema(CONNECT)]);
    assert!(
        !suite
            .replay(&Mistaking("digits", swap_pairs), &folder)
            .unwrap()
            .passed()
    );
    assert!(
        suite
            .replay(&Mistaking("", swap_pairs), &folder)
            .unwrap()
            .passed()
    );
}

#[test]
fn national_and_international_change_places() {
    let swap = |nature: &Value| {
        nature
            .as_i64()
            .map(|it| if it == 1 || it == 2 { 3 - it } else { it })
            .into()
    };
    let _ = caught(
        &["map3 sendIMSI"],
        || Mistaking("noa", swap),
        &["wrong-meaning/address.noa"],
    );
}

#[test]
fn two_locations_of_a_cause_change_places() {
    let swap = |location: &Value| {
        location
            .as_i64()
            .map(|it| if it == 7 || it == 10 { 17 - it } else { it })
            .into()
    };
    let _ = caught(
        &[RELEASE],
        || Mistaking("location", swap),
        &["wrong-meaning/cause.location"],
    );
}

#[test]
fn only_a_run_that_compares_no_helper_says_that_meaning_was_not_tested() {
    let says = |adapter: &dyn Adapter| {
        let report = Suite::new([schema(RELEASE)]).cases(0).against(adapter);
        assert!(report.passed(), "{report}");
        report.to_string().contains("meaning was not tested")
    };
    assert!(says(&faithful));
    assert!(!says(&Mistaking("", swap_pairs)) && !says(&Showing("nothing", |_| {})));
}
