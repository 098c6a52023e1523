//! The test that docs/adapters.md shows.

use sigcodec_conformance::sigcodec::{Catalogue, Schema};
use sigcodec_conformance::{Suite, adapter::Declined};

#[test]
fn my_codec_conforms() {
    let recode = |schema: &Schema, octets: &[u8]| match schema.operation() {
        "releaseCall" => Ok(my_codec::ReleaseCall::decode(octets)?.encode()),
        _ => Err(Declined::unsupported()),
    };
    let camel2 = Catalogue::builtin().variant("camel2").unwrap();
    let report = Suite::new(camel2.schemas()).against(&recode);
    assert!(report.passed(), "{report}");
}

mod my_codec {
    use sigcodec::{Catalogue, Error};

    pub struct ReleaseCall(Vec<u8>);

    impl ReleaseCall {
        pub fn decode(octets: &[u8]) -> Result<Self, Error> {
            let schema = Catalogue::builtin().argument("releaseCall", Some("camel2"))?;
            Ok(Self(schema.decode(octets)?.encode()))
        }

        pub fn encode(self) -> Vec<u8> {
            self.0
        }
    }
}
