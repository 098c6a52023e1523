//! A variant of tiny operations: one for each rare type of ASN.1 and each helper family.
//!
//! In the standards a time zone or a BIT STRING lies deep in a few large types, where a mutator
//! seldom comes. Here each is a whole message.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use sigcodec::schema::Kind;
use sigcodec::{Catalogue, Variant};
use sigcodec_conformance::verdict::members;

use crate::selector;

pub const NAME: &str = "small";
/// The codes below it are those of `small.asn`.
const FIRST_FAMILY: usize = 32;

pub fn variant() -> &'static Variant {
    static VARIANT: LazyLock<&Variant> = LazyLock::new(|| {
        let catalogue = Box::leak(Box::new(Catalogue::new()));
        catalogue
            .load(&text())
            .unwrap_or_else(|error| panic!("{error}"))
    });
    &VARIANT
}

fn text() -> String {
    let all = selector::catalogue().flat_map(members);
    let strings = all.filter(|member| member.kind() == Kind::OctetString);
    let families = strings.filter_map(|member| Some((member.family()?, member.size()?)));
    let mut text = String::from(include_str!("small.asn"));
    for (code, (family, size)) in (FIRST_FAMILY..).zip(BTreeMap::from_iter(families)) {
        // A USSD string is read by the coding scheme before it.
        let before = match family {
            "ussd-string" => "coding OCTET STRING (SIZE (1)) AS ussd-coding,",
            _ => "",
        };
        let (least, most) = size.into_inner();
        let value = format!(
            "value [0] OCTET STRING (SIZE ({least}..{})) AS {family}",
            most.min(200).max(least)
        );
        text += &format!(
            "as-{family} OPERATION ::= {{ CODE {code} ARGUMENT SEQUENCE {{ {before} {value} }} }}\n"
        );
    }
    text
}
