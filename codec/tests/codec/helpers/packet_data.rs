//! TS 23.003 §5.1 and §9.1, and TS 29.060 §7.7.27.

use serde_json::json;

use super::Family;
use crate::fixture::refused;

const IPV6: &str = "20010db8 00000000 00000000 00000001";

#[test]
fn a_gsn_address_starts_with_its_version_and_length() {
    let gsn = Family::named("gsn-address");
    gsn.both_ways("04 c0000201", json!({"address": "192.0.2.1"}));
    gsn.both_ways(&format!("50 {IPV6}"), json!({"address": "2001:db8::1"}));
    gsn.packs(json!({"address": "2001:0DB8::0:1"}), &format!("50 {IPV6}"));
    gsn.misfits(&["c0000201", "50 c0000201", "04 c0000201 00"]);
    refused(
        gsn.pack(json!({"address": "192.0.2"})),
        "invalid-value f_address",
        "an IP address",
    );
}

#[test]
fn a_pdp_address_is_one_of_ip_by_its_length() {
    let pdp = Family::named("pdp-address");
    pdp.both_ways("c0000201", json!({"address": "192.0.2.1"}));
    pdp.both_ways(IPV6, json!({"address": "2001:db8::1"}));
    assert_eq!(pdp.unpack("214365"), json!({}));
}

#[test]
fn an_access_point_name_counts_each_label() {
    let apn = Family::named("apn");
    apn.both_ways("03 696d73 02 6e6c", json!({"text": "ims.nl"}));
    apn.both_ways("01 2a", json!({"text": "*"}));
    apn.misfits(&["", "00", "696d73", "03 692e73"]);
    for text in ["", "a..b", "é"] {
        refused(
            apn.pack(json!({"text": text})),
            "invalid-value f_text",
            "labels",
        );
    }
}
