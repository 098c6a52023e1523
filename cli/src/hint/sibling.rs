//! Tries a message as the operation's other part, and as the same part in the other variants.

use sigcodec::schema::Part;
use sigcodec::{Catalogue, Codec, Schema, Tree};

/// The schemas that one may have been mistaken for.
pub struct Siblings<'a> {
    schema: &'a Schema,
    others: Vec<&'a Schema>,
    /// Of other operations with the same code, if that is how the operation was named.
    namesakes: Vec<&'a Schema>,
}

impl<'a> Siblings<'a> {
    /// This loads every variant, which a good message must not pay for.
    pub fn new(catalogue: &'a Catalogue, schema: &'a Schema, by_code: bool) -> Self {
        let is_named = |name: &str| name.eq_ignore_ascii_case(schema.operation());
        let (others, namesakes) = catalogue
            .variants()
            .flat_map(|variant| variant.operations().iter().chain(variant.errors()))
            .filter(|other| is_named(other.name()) || (by_code && other.code() == schema.code()))
            .flat_map(|other| [other.argument(), other.result()])
            .flatten()
            .filter(|other| !std::ptr::eq(*other, schema))
            .partition(|other| is_named(other.operation()));
        Self {
            schema,
            others,
            namesakes,
        }
    }

    pub fn reading_octets(&self, octets: &[u8]) -> Option<String> {
        self.advice("decodes", |schema| decodes_cleanly(schema, octets))
    }

    pub fn reading_tree(&self, text: &str) -> Option<String> {
        self.advice("encodes", |schema| {
            Codec::default().read_json(schema, text).is_ok()
        })
    }

    /// A note on the variants in which `octets` have no unknown element.
    pub fn knowing_all(&self, octets: &[u8]) -> Option<String> {
        let variants = self.variants(self.schema.part(), |other| decodes_cleanly(other, octets))?;
        Some(format!(
            "read as {}, this has `_unknown` elements; it has none with --variant {variants}",
            self.schema.variant()
        ))
    }

    fn advice(&self, verb: &str, accepts: impl Fn(&Schema) -> bool) -> Option<String> {
        let (operation, variant) = (self.schema.operation(), self.schema.variant());
        let other_part = match self.schema.part() {
            Part::Result => Part::Argument,
            _ => Part::Result,
        };
        let as_other_part = |options: &str| {
            let (part, ending) = match other_part {
                Part::Result => ("result", "Result"),
                _ => ("argument", ""),
            };
            format!("this looks like the {part}; it {verb} as `{operation}{ending}`{options}")
        };
        let is_other_part = |other: &&Schema| other.variant() == variant && accepts(other);
        if self.others(other_part).any(|other| is_other_part(&other)) {
            return Some(as_other_part(""));
        }
        if let Some(variants) = self.variants(self.schema.part(), &accepts) {
            return Some(format!(
                "read as {variant}; it {verb} with --variant {variants}"
            ));
        }
        if let Some(variants) = self.variants(other_part, &accepts) {
            return Some(as_other_part(&format!(" with --variant {variants}")));
        }
        let namesakes = self
            .namesakes
            .iter()
            .filter(|other| other.part() != Part::Error);
        // Of several variants of one operation, the newest comes last.
        let other = namesakes.rev().find(|other| accepts(other))?;
        Some(format!(
            "read as {operation} in {variant}; it {verb} as `{}`, which has that code in {}",
            other.name(),
            other.variant()
        ))
    }

    /// `a or b`: the variants whose `part` of the operation passes `accepts`.
    fn variants(&self, part: Part, accepts: impl Fn(&Schema) -> bool) -> Option<String> {
        let accepting = self.others(part).filter(|other| accepts(other));
        let names: Vec<_> = accepting.map(Schema::variant).collect();
        (!names.is_empty()).then(|| names.join(" or "))
    }

    fn others(&self, part: Part) -> impl Iterator<Item = &'a Schema> {
        let others = self.others.iter().copied();
        others.filter(move |other| other.part() == part)
    }
}

fn decodes_cleanly(schema: &Schema, octets: &[u8]) -> bool {
    let is_clean = |tree: Tree| !tree.root().has_unknown();
    schema.decode(octets).is_ok_and(is_clean)
}
