//! Serves `recode` with the crates `gsm_cap` (camel4), `gsm_map` (map2, map3) and `inap` (cs1).

mod camel;
mod cs1;
mod map;

use std::error::Error;
use std::io::{self, Write};

use serde_json::{Value, json};

type Recoded = Result<Vec<u8>, Box<dyn Error>>;

/// Decodes octets as one type and encodes the value again.
type Recode = fn(&[u8]) -> Recoded;

fn main() -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    for line in io::stdin().lines() {
        let reply = answer(&line?).unwrap_or_else(|error| json!({"error": error.to_string()}));
        writeln!(stdout, "{reply}")?;
    }
    Ok(())
}

fn answer(line: &str) -> Result<Value, Box<dyn Error>> {
    let request: Value = serde_json::from_str(line)?;
    if request["action"] == "hello" {
        let name = "gsm_cap 4.0.0, gsm_map 4.0.0, inap 3.0.0";
        return Ok(json!({"name": name, "actions": ["recode"]}));
    }
    let Some(recode) = find(&request) else {
        return Ok(json!({"unsupported": true}));
    };
    let octets = hex::decode(request["hex"].as_str().ok_or("the request has no hex")?)?;
    Ok(json!({"hex": hex::encode(recode(&octets)?)}))
}

fn find(request: &Value) -> Option<Recode> {
    let operation = request["operation"].as_str()?;
    let result = request["result"] == true;
    match (request["action"].as_str()?, request["variant"].as_str()?) {
        ("recode", "camel4") => camel::find(operation, result),
        ("recode", "cs1") => cs1::find(operation, result),
        ("recode", "map2") => map::version2(operation, result),
        ("recode", "map3") if result => map::result(operation),
        ("recode", "map3") => map::argument(operation).or_else(|| map::error(operation)),
        _ => None,
    }
}
