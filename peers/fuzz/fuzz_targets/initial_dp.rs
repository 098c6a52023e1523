#![no_main]
use gsm_cap::{decode, encode, operations::InitialDpArg};
use sigcodec_conformance::fuzz::{Mutator, assert_agrees};
use sigcodec_conformance::sigcodec::{Catalogue, Schema};

fn schema() -> &'static Schema {
    let catalogue = Catalogue::builtin();
    catalogue.argument("InitialDP", Some("camel4")).unwrap()
}
libfuzzer_sys::fuzz_target!(|ber: &[u8]| {
    let recode = |_: &Schema, ber: &[u8]| Ok(encode(&decode::<InitialDpArg>(ber)?)?);
    assert_agrees(schema(), &recode, ber, include_str!("initial_dp.txt"));
});
libfuzzer_sys::fuzz_mutator!(|ber: &mut [u8], size: usize, most: usize, seed: u32| {
    Mutator::new(schema()).mutate_in_place(ber, size, most, seed)
});
