//! The commands that the last release showed in its manual and in `--help`.

use std::fs;

use serde_json::Value;

use crate::run::{Folder, repository};

#[test]
fn the_released_examples_still_run() {
    let path = repository().join("conformance/tests/release/0605566/commands.jsonl");
    for line in fs::read_to_string(path).unwrap().lines() {
        let example: Value = line.parse().unwrap();
        let mut folder = Folder::with_sample();
        for (name, text) in example["files"].as_object().unwrap() {
            folder = folder.with(name, text.as_str().unwrap());
        }
        for step in example["steps"].as_array().unwrap() {
            let ran = folder.sh(step["command"].as_str().unwrap());
            assert_eq!(ran.code, step["code"], "{step}: {ran:?}");
            if let Some(printed) = step["stdout"].as_str() {
                assert_eq!(ran.stdout, printed, "{step}");
            }
            let words = || ran.stdout.split([' ', '\n']);
            for flag in step["flags"].as_array().into_iter().flatten() {
                assert!(words().any(|word| word == flag), "{step} lacks {flag}");
            }
        }
    }
}
