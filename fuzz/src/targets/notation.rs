//! Schema files, and the engine on the schemas that they define.

use arbitrary::Unstructured;
use sigcodec::{Catalogue, ErrorKind, Schema, SchemaError, Subject, Variant, describe};
use sigcodec_conformance::Generator;

use crate::subject::Parameter;
use crate::{Target, laws, mutate};

/// How many of a file's types are put to work.
const MOST_TYPES: usize = 3;

/// The input is a schema file. What follows a zero octet in it serves as a message, and as the
/// decisions that make a tree, for the first types that the file defines.
pub const TARGET: Target = Target {
    mutate: mutate::schema_text,
    longest: super::LONG_TEXT,
    ..Target::new("notation", check)
};

fn check(input: &[u8]) -> bool {
    let mut parts = input.splitn(2, |&octet| octet == 0);
    let text = String::from_utf8_lossy(parts.next().unwrap_or_default());
    match Catalogue::new().load(&text) {
        Ok(variant) => {
            has_no_wide_tag(&text);
            use_types(variant, &text, parts.next().unwrap_or_default());
            true
        }
        Err(mistake) => {
            is_placed(&mistake, &text);
            false
        }
    }
}

/// A number that did not fit its tag would pass every other law as a smaller one.
fn has_no_wide_tag(text: &str) {
    let code = text
        .lines()
        .filter(|line| !line.contains("--") && !line.contains(['#', '"']));
    let numbers = code
        .flat_map(|line| line.split('[').skip(1))
        .filter_map(|rest| rest.split_once(']')?.0.trim().parse::<u64>().ok());
    let fits = numbers.max() < Some(1 << 30);
    assert!(fits, "a tag number has at most 30 bits\n{text}");
}

fn is_placed(mistake: &SchemaError, text: &str) {
    let lines = text.replace("\r\n", "\n");
    let line = mistake.line().checked_sub(1);
    let line = line.and_then(|index| lines.split(['\n', '\r']).nth(index));
    let is_inside = |line: &str| (1..=line.chars().count() + 1).contains(&mistake.column());
    assert!(
        line.is_some_and(is_inside),
        "a mistake has a place in the file\n{mistake}\n{text}"
    );
    assert!(
        laws::is_printable(mistake.message()),
        "a mistake is printable\n{mistake:?}"
    );
}

fn use_types(variant: &Variant, text: &str, rest: &[u8]) {
    // Asking for a schema compiles it, and loading has promised that each will compile.
    for schema in variant.schemas() {
        assert_eq!(schema.variant(), variant.name());
    }
    let names = text
        .split("::=")
        .filter_map(|before| before.split_whitespace().next_back());
    let types = names.filter_map(|name| variant.type_schema(name).ok());
    for schema in types.take(MOST_TYPES) {
        is_described(schema);
        let subject = Parameter::new(schema);
        laws::of_octets(&subject, rest);
        let case = Generator::new(schema).arbitrary(&mut Unstructured::new(rest));
        // A chain of definitions can make a type whose every value is too deep or too long.
        let outcome = schema.encode(case.tree());
        if !outcome.is_err_and(|error| error.kind() == ErrorKind::Limit) {
            laws::of_case(&subject, &case);
        }
    }
}

/// The table and its data have the same limits, and the JSON Schema defines what it refers to.
fn is_described(schema: &Schema) {
    let subject = Subject::Operation(schema);
    let (table, data) = (describe::table(subject), describe::attributes(subject));
    assert_eq!(
        table.as_ref().err(),
        data.as_ref().err(),
        "a table has its data"
    );
    let table = table.unwrap_or_default();
    assert!(
        table.lines().all(laws::is_printable),
        "a table is printable\n{table:?}"
    );
    let rules = describe::json_schema(schema);
    for rest in rules.to_string().split(r##""$ref":"#"##).skip(1) {
        let pointer = rest.split('"').next().unwrap_or_default();
        assert!(
            rules.pointer(pointer).is_some(),
            "a reference is defined\n{rules}"
        );
    }
}
