//! Compares the oracle's reading of a message with a codec's.

use serde_json::Value;

use super::member::suffix;

/// Passes if the codec's tree has every key of the oracle's with the same value, and beyond that
/// only further helpers of the same fields. The error names the first difference and its path.
pub(crate) fn agrees(oracle: &Value, codec: &Value) -> Result<(), String> {
    compare(oracle, codec).map_err(|found| found.trim_start_matches(['.', ':', ' ']).to_owned())
}

fn compare(oracle: &Value, codec: &Value) -> Result<(), String> {
    match (oracle, codec) {
        (Value::Object(expected), Value::Object(found)) => {
            for (key, value) in expected {
                let other = found
                    .get(key)
                    .ok_or_else(|| format!(".{key}: the oracle has {value}, the codec nothing"))?;
                compare(value, other).map_err(|difference| format!(".{key}{difference}"))?;
            }
            let is_known = |key: &str| {
                expected
                    .keys()
                    .any(|k| k == key || suffix(key, k).is_some())
            };
            match found.iter().find(|(key, _)| !is_known(key)) {
                Some((key, value)) => {
                    Err(format!(".{key}: the oracle has nothing, the codec {value}"))
                }
                None => Ok(()),
            }
        }
        (Value::Array(expected), Value::Array(found)) if expected.len() == found.len() => {
            let mut pairs = expected.iter().zip(found).enumerate();
            pairs.try_for_each(|(index, (value, other))| {
                compare(value, other).map_err(|difference| format!("[{index}]{difference}"))
            })
        }
        _ if oracle == codec => Ok(()),
        _ => Err(format!(": the oracle has {oracle}, the codec {codec}")),
    }
}
