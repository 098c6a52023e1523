#![no_main]
use gsm_map::{decode, encode, operations::sri_sm::RoutingInfoForSmRes};
use sigcodec_conformance::fuzz::{Mutator, assert_agrees};
use sigcodec_conformance::sigcodec::{Catalogue, Schema};

fn schema() -> &'static Schema {
    let catalogue = Catalogue::builtin();
    catalogue
        .result("SendRoutingInfoForSM", Some("map3"))
        .unwrap()
}
libfuzzer_sys::fuzz_target!(|ber: &[u8]| {
    let recode = |_: &Schema, ber: &[u8]| Ok(encode(&decode::<RoutingInfoForSmRes>(ber)?)?);
    assert_agrees(schema(), &recode, ber, include_str!("routing_info.txt"));
});
libfuzzer_sys::fuzz_mutator!(|ber: &mut [u8], size: usize, most: usize, seed: u32| {
    Mutator::new(schema()).mutate_in_place(ber, size, most, seed)
});
