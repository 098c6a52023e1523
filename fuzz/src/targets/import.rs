//! ASN.1 modules, and the schema files that are made of them.

use sigcodec::Catalogue;
use sigcodec::diff::Diff;
use sigcodec::import::{Diagnostic, Importer};

use crate::{Target, laws, mutate};

/// The input is a text of modules. Its length decides on leniency and on a variant to be like.
pub const TARGET: Target = Target {
    mutate: mutate::schema_text,
    longest: super::LONG_TEXT,
    ..Target::new("import", check)
};

fn check(input: &[u8]) -> bool {
    let text = String::from_utf8_lossy(input);
    let mut importer = Importer::new("imported").text("input", &text);
    if input.len() & 1 == 1 {
        importer = importer.lenient();
    }
    if input.len() & 2 == 2 {
        importer = importer.like("camel2");
    }
    let mut catalogue = Catalogue::new();
    let imported = match importer.run(&catalogue) {
        Ok(imported) => imported,
        Err(mistake) => {
            is_placed(&mistake, &text);
            return false;
        }
    };
    imported
        .notes()
        .iter()
        .for_each(|note| is_placed(note, &text));
    let variant = catalogue.load(imported.text());
    let variant =
        variant.unwrap_or_else(|mistake| panic!("an imported schema loads\n{mistake}\n{text}"));
    let diff = Diff::new(variant, variant);
    assert!(
        diff.differences().is_empty(),
        "a variant is like itself\n{diff}\n{text}"
    );
    true
}

fn is_placed(diagnostic: &Diagnostic, text: &str) {
    assert!(
        laws::is_printable(diagnostic.message()),
        "a mistake or note is printable\n{diagnostic:?}"
    );
    if let Some(place) = diagnostic.location().filter(|place| place.file == "input") {
        let lines = text.replace("\r\n", "\n");
        let line = lines.split(['\n', '\r']).nth(place.line - 1);
        let is_inside = line.is_some_and(|line| place.column <= line.chars().count() + 1);
        assert!(
            is_inside,
            "a mistake or note has a place in the file\n{diagnostic}\n{text}"
        );
    }
}
