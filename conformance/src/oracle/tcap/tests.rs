//! The oracle against the TCAP vectors.

use serde_json::Value;

use super::{Refusal, read, write};
use crate::oracle::tests::vectors::files;
use crate::oracle::{agrees, hex};

fn octets(text: &Value) -> Vec<u8> {
    hex::decode(text.as_str().unwrap()).unwrap()
}

/// The vector's tree as the oracle has it, each parameter being given by `hex_of`.
fn without_schemas(mut tree: Value, hex_of: &Value) -> Value {
    let components = tree.get_mut("components").and_then(Value::as_array_mut);
    for (index, component) in components.into_iter().flatten().enumerate() {
        let component = component.as_object_mut().unwrap();
        component.retain(|key, _| !["operation", "error", "variant"].contains(&key.as_str()));
        if component.remove("parameter").is_some() {
            let hex = hex_of["components"][index]["parameter_hex"].clone();
            component.insert("parameter_hex".to_owned(), hex);
        }
    }
    tree
}

#[test]
fn the_oracle_reads_and_writes_the_valid_vectors() {
    let vectors = files("valid/tcap");
    assert!(!vectors.is_empty());
    for (file, vector) in vectors {
        let der = octets(vector.get("canonical").unwrap_or(&vector["hex"]));
        let tree = read(&der).unwrap_or_else(|refusal| panic!("{file:?}: {refusal}"));
        let stated = without_schemas(vector["tree"].clone(), &tree);
        assert_eq!(agrees(&stated, &tree), Ok(()), "{file:?}");
        assert_eq!(write(&stated), Ok(der), "{file:?}");
        match read(&octets(&vector["hex"])) {
            Err(Refusal::OutsideTable(_)) => {}
            respelt => assert_eq!(respelt, Ok(tree), "{file:?}"),
        }
    }
}

#[test]
fn the_oracle_refuses_the_invalid_octets_outside_parameters() {
    let vectors = files("invalid/tcap");
    assert!(!vectors.is_empty());
    for (file, vector) in vectors {
        let path = vector["error"]["path"].as_str().unwrap();
        if let Some(hex) = vector.get("hex").filter(|_| !path.contains("parameter")) {
            assert!(read(&octets(hex)).is_err(), "{file:?}");
        }
    }
}
