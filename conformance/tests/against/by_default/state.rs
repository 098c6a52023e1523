//! What one message leaves behind for the next.

use std::sync::Mutex;

use super::*;

/// A codec with a value that it keeps from one message to the next.
struct Keeping<T>(Mutex<T>, fn(&mut T, &Schema, &[u8]) -> Recoded);

impl<T: Default + Send> Adapter for Keeping<T> {
    fn recode(&self, schema: &Schema, octets: &[u8]) -> Recoded {
        self.1(&mut self.0.lock().unwrap(), schema, octets)
    }

    fn reset(&self) -> bool {
        *self.0.lock().unwrap() = T::default();
        true
    }
}

/// The finding has the message before it, and its saved vector shows it again.
#[track_caller]
fn leftover<T: Default + Send>(
    title: &str,
    recode: fn(&mut T, &Schema, &[u8]) -> Recoded,
    id: &str,
) {
    let adapter = || Keeping(Mutex::default(), recode);
    let report = caught(&[title], adapter, &[id]);
    assert!(
        report.to_json()["findings"][0]["before"][0].is_string(),
        "{report}"
    );
    let folder = tempfile::tempdir().unwrap();
    report.save_vectors(&folder).unwrap();
    let suite = Suite::new([schema(title)]);
    assert_eq!(ids(&suite.replay(&adapter(), &folder).unwrap()), [id]);
    assert!(suite.replay(&faithful, &folder).unwrap().passed());
}

#[test]
fn an_error_flag_stays_set_after_a_message_that_is_cut_short() {
    let recode = |is_set: &mut bool, schema: &Schema, octets: &[u8]| {
        let is_cut = schema
            .decode(octets)
            .is_err_and(|error| error.kind() == sigcodec::ErrorKind::Truncated);
        match std::mem::replace(is_set, is_cut) {
            true => Err(refusal()),
            false => faithful(schema, octets),
        }
    };
    leftover(EVENTS, recode, "leftover-state/refused");
}

#[test]
fn one_member_is_not_cleared() {
    let recode = |kept: &mut Option<Value>, schema: &Schema, octets: &[u8]| {
        let mut tree = tree(schema, octets, View::Raw)?;
        let own = tree.get("redirectingPartyID").cloned();
        if let Some(earlier) = std::mem::replace(kept, own.clone()).filter(|_| own.is_none()) {
            tree["redirectingPartyID"] = earlier;
        }
        Ok(schema.encode(&tree)?)
    };
    leftover(CONNECT, recode, "leftover-state/corrupted");
}

#[test]
fn every_message_is_decoded_into_the_same_object() {
    let recode = |kept: &mut serde_json::Map<_, _>, schema: &Schema, octets: &[u8]| {
        kept.shift_remove("_unknown");
        kept.append(tree(schema, octets, View::Raw)?.as_object_mut().unwrap());
        Ok(schema.encode(&kept.clone().into())?)
    };
    leftover(CONNECT, recode, "leftover-state/corrupted");
}

#[test]
fn a_codec_that_cannot_be_reset_is_found_out_too() {
    let adapter = || {
        let is_set = Mutex::new(false);
        move |schema: &Schema, octets: &[u8]| {
            let reply = faithful(schema, octets);
            match std::mem::replace(&mut *is_set.lock().unwrap(), reply.is_err()) {
                true => Err(refusal()),
                false => reply,
            }
        }
    };
    let _ = caught(&[RESET], adapter, &["leftover-state/refused"]);
}
