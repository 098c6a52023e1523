//! Finds an operation by the name, table name, abbreviation or code that a user gives.

use super::{Operation, Variant};

/// Endings that ask for the result. The attribute tables say `RequestResult` of some operations.
const RESULT_ENDINGS: [&str; 3] = ["result", "response", "res"];
const ARGUMENT_ENDINGS: [&str; 3] = ["request", "argument", "arg"];

/// Without case, hyphens and underscores.
fn folded(name: &str) -> impl Iterator<Item = u8> {
    name.bytes()
        .filter(|byte| !b"-_ ".contains(byte))
        .map(|byte| byte.to_ascii_lowercase())
}

/// One way to read what the user gave.
pub(super) struct Reading {
    name: String,
    code: Option<i64>,
    pub result: bool,
}

impl Reading {
    /// The readings of `given`, the most literal first.
    pub fn all(given: &str, result: bool) -> Vec<Self> {
        let name = String::from_utf8_lossy(&folded(given).collect::<Vec<_>>()).into_owned();
        let mut readings = vec![Self {
            code: given.trim().parse().ok(),
            name,
            result,
        }];
        for (endings, asks_result) in [(RESULT_ENDINGS, true), (ARGUMENT_ENDINGS, false)] {
            for index in 0..readings.len() {
                let longer = &readings[index];
                if let Some(name) = endings
                    .iter()
                    .find_map(|ending| longer.name.strip_suffix(ending))
                {
                    let result = longer.result || asks_result;
                    readings.push(Self {
                        name: name.into(),
                        code: name.parse().ok(),
                        result,
                    });
                }
            }
        }
        readings
    }

    pub fn is(&self, name: &str) -> bool {
        folded(name).eq(self.name.bytes())
    }

    pub fn find<'a>(&self, variant: &'a Variant) -> Option<&'a Operation> {
        if let Some(code) = self.code {
            return variant.operation(code);
        }
        let named = |is_meant: &dyn Fn(&str) -> bool| {
            let mut all = variant.operations().iter().chain(variant.errors());
            all.find(|operation| operation.names().any(is_meant))
        };
        named(&|name| self.is(name)).or_else(|| {
            let all = variant.module.abbreviations();
            all.filter(|[short, _]| self.is(&short.text))
                .find_map(|[_, long]| named(&|name| folded(name).eq(folded(&long.text))))
        })
    }
}
