//! Valid and invalid cases, which the conformance generator makes from the fuzzer's bytes.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use arbitrary::Unstructured;
use sigcodec::Schema;
use sigcodec_conformance::Generator;
use sigcodec_conformance::verdict::Fuzzed;

use crate::subject::Parameter;
use crate::{Target, laws, mutate, selector};

/// Two octets pick the schema, and the rest make the generator's decisions.
pub const TARGET: Target = Target {
    mutate: mutate::decisions,
    ..Target::new("trees", check)
};

type Sources = Arc<(Generator<'static>, Fuzzed<'static>)>;

fn check(input: &[u8]) -> bool {
    let Some((schema, decisions)) = selector::split(input) else {
        return false;
    };
    let (generator, properties) = &*sources(schema);
    if let Err(failure) = properties.check(decisions) {
        panic!("the properties of the suite hold\n{failure}");
    }
    let case = generator.arbitrary(&mut Unstructured::new(decisions));
    laws::of_case(&Parameter::new(schema), &case);
    true
}

/// Setting them up costs more than a case, so they are kept.
fn sources(schema: &'static Schema) -> Sources {
    static KEPT: Mutex<BTreeMap<Vec<u8>, Sources>> = Mutex::new(BTreeMap::new());
    let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
    let entry = kept.entry(selector::join(schema, &[]));
    let new = || Arc::new((Generator::new(schema), Fuzzed::new(schema)));
    entry.or_insert_with(new).clone()
}
