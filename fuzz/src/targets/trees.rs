//! Valid trees, which the conformance generator makes from the fuzzer's bytes.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use arbitrary::Unstructured;
use sigcodec::Schema;
use sigcodec_conformance::Generator;

use crate::subject::Parameter;
use crate::{laws, selector};

/// Two octets pick the schema, and the rest make the generator's decisions.
pub fn check(input: &[u8]) -> bool {
    let Some((schema, decisions)) = selector::split(input) else {
        return false;
    };
    let case = generator(schema).arbitrary(&mut Unstructured::new(decisions));
    laws::of_case(&Parameter::new(schema), &case);
    true
}

/// Setting up a generator costs more than a case, so each is kept.
fn generator(schema: &'static Schema) -> Generator<'static> {
    static KEPT: Mutex<BTreeMap<Vec<u8>, Generator<'static>>> = Mutex::new(BTreeMap::new());
    let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
    let entry = kept.entry(selector::join(schema, &[]));
    entry.or_insert_with(|| Generator::new(schema)).clone()
}
