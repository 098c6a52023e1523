//! Bad input that is read as if it were good.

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
