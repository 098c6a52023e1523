//! Each helper family, against contents worked out from its standard.

mod causes;
mod names;
mod numbers;
mod packet_data;
mod places;
mod short_messages;
mod sources;
mod text;
mod times;

use serde_json::{Map, Value};
use sigcodec::{Error, Options, Schema, hex};

use crate::fixture::*;

/// A string `f` with the helpers of one family. Helpers are named by their suffixes alone.
#[derive(Clone, Copy)]
struct Family {
    schema: &'static Schema,
    identifier: &'static str,
}

impl Family {
    fn named(name: &str) -> Self {
        Self::of_type(&format!("OCTET STRING AS {name}"), "80")
    }

    fn of_type(definition: &str, identifier: &'static str) -> Self {
        Self {
            schema: member(definition),
            identifier,
        }
    }

    /// The helpers of `contents`, but for `_hex`.
    fn unpack(self, contents: &str) -> Value {
        let tree = decode(
            self.schema,
            Options::new(),
            &sequence(&element(self.identifier, contents)),
        )
        .unwrap();
        assert_eq!(tree["f"], contents.replace(' ', ""));
        let helpers = tree.as_object().unwrap().iter().filter_map(|(key, value)| {
            let suffix = key.strip_prefix("f_").filter(|&suffix| suffix != "hex")?;
            Some((suffix.to_owned(), value.clone()))
        });
        helpers.collect()
    }

    fn pack(self, helpers: Value) -> Result<String, Error> {
        let keyed = helpers
            .as_object()
            .unwrap()
            .iter()
            .map(|(suffix, value)| (format!("f_{suffix}"), value.clone()));
        Ok(hex::encode(
            &self.schema.encode(&keyed.collect::<Map<_, _>>().into())?,
        ))
    }

    #[track_caller]
    fn packs(self, helpers: Value, contents: &str) {
        assert_eq!(
            self.pack(helpers).unwrap(),
            sequence(&element(self.identifier, contents))
        );
    }

    #[track_caller]
    fn both_ways(self, contents: &str, helpers: Value) {
        assert_eq!(self.unpack(contents), helpers);
        self.packs(helpers, contents);
    }

    /// Contents that do not fit keep the raw field and `_hex`, and `lint` reports them.
    #[track_caller]
    fn misfits(self, all: &[&str]) {
        for contents in all {
            let message = octets(&sequence(&element(self.identifier, contents)));
            let (tree, raw) = (
                self.schema.decode(&message).unwrap(),
                contents.replace(' ', ""),
            );
            assert_eq!(tree.to_value(), serde_json::json!({"f": raw, "f_hex": raw}));
            assert_eq!(tree.lint().findings()[0].rule(), "contents");
        }
    }
}
