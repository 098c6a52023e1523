//! Faults in whole TCAP messages.

use serde_json::Value;
use sigcodec::{Catalogue, Options, Variant, View, tcap};
use sigcodec_conformance::adapter::{Adapter, Declined};
use sigcodec_conformance::{Report, Suite};

use crate::planted::*;

/// Edits each component, and refuses the message if that says no.
struct Stack(fn(&mut Value) -> bool);

impl Adapter for Stack {
    fn recode_tcap(&self, variant: Option<&Variant>, octets: &[u8]) -> Recoded {
        let options = Options::new().view(View::Raw).defaults(false);
        let mut codec = tcap::Codec::new(Catalogue::builtin(), options);
        let mut tree = codec.decode(octets, variant)?.to_value();
        let components = tree.get_mut("components").and_then(Value::as_array_mut);
        if !components.into_iter().flatten().all(self.0) {
            return Err(Declined::refused("no"));
        }
        Ok(codec.read_value(&tree, variant)?.encode())
    }
}

fn suite() -> Suite<'static> {
    let all = Catalogue::builtin();
    Suite::new([])
        .tcap(all, all.variant("camel1").ok())
        .cases(10)
}

fn with_faults() -> Stack {
    Stack(|component| {
        component.as_object_mut().unwrap().remove("linkedID");
        component["kind"] != "reject"
            && (component["kind"] != "invoke" || component["invokeID"] != -128)
    })
}

const FAULTS: [&str; 3] = [
    "lost/TCAP.invoke.linkedID",
    "refused/TCAP.reject",
    "refused/some-values/TCAP.invoke.invokeID",
];

#[test]
fn each_fault_has_its_place_and_its_saved_vector_shows_it_again() {
    let report: Report = suite().against(&with_faults());
    assert_eq!(ids(&report), FAULTS, "{report}");
    let folder = tempfile::tempdir().unwrap();
    report.save_vectors(&folder).unwrap();
    assert_eq!(
        ids(&suite().replay(&with_faults(), &folder).unwrap()),
        FAULTS
    );
    assert!(suite().replay(&Stack(|_| true), &folder).unwrap().passed());
}

#[test]
fn a_codec_of_operations_alone_gets_no_whole_message() {
    let both = Suite::new([schema("camel1 releaseCall")]).tcap(Catalogue::builtin(), None);
    let report = both.against(&faithful).to_json();
    assert!(report["passed"] == true && report["unsupported"] == serde_json::json!([]));
    assert!(!suite().against(&faithful).passed());
}
