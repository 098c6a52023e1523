//! Valid and invalid cases, which the conformance generator makes from the fuzzer's bytes.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use sigcodec::Schema;
use sigcodec_conformance::verdict::Fuzzed;

use crate::subject::Parameter;
use crate::{Target, laws, mutate, selector};

/// Two octets pick the schema, and the rest make the generator's decisions.
pub const TARGET: Target = Target {
    mutate: mutate::decisions,
    ..Target::new("trees", check)
};

fn check(input: &[u8]) -> bool {
    let Some((schema, decisions)) = selector::split(input) else {
        return false;
    };
    let case = properties(schema).check(decisions);
    let case = case.unwrap_or_else(|failure| panic!("the properties of the suite hold\n{failure}"));
    laws::of_case(&Parameter::new(schema), &case);
    true
}

/// Setting them up costs more than a case, so they are kept.
fn properties(schema: &'static Schema) -> Arc<Fuzzed<'static>> {
    static KEPT: Mutex<BTreeMap<Vec<u8>, Arc<Fuzzed<'static>>>> = Mutex::new(BTreeMap::new());
    let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
    let entry = kept.entry(selector::join(schema, &[]));
    let new = || Arc::new(Fuzzed::new(schema));
    entry.or_insert_with(new).clone()
}
