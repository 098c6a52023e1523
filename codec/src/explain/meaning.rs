//! A leaf's value in words: `cause 16, standard 0, location 0`.

use crate::ber::contents;
use crate::ber::read::{self, Header};
use crate::helpers::{Coding, Helper, HelperRole};
use crate::json::show::{self, Sink};
use crate::json::write;
use crate::options::Options;
use crate::schema::Kind;
use crate::schema::table::Table;
use crate::store::{Node, Span};
use crate::tree::Field;

/// Nothing if the octets say it all, or are not a value of their kind.
pub(super) fn of_leaf(
    table: &Table,
    id: u32,
    input: &[u8],
    element: &Header,
    coding: &mut Coding,
) -> Option<String> {
    let (slot, mut joined) = (table.slot(id), Vec::new());
    let octets = match (slot.kind, element.constructed) {
        (Kind::Any, _) => &input[element.offset..element.end],
        (_, false) => &input[element.start..element.end],
        (kind, true) => read::join(
            input,
            element,
            kind == Kind::BitString,
            0,
            &Options::new(),
            &mut joined,
        )
        .ok()
        .map(|_| &joined[..])?,
    };
    if slot.kind == Kind::BitString {
        contents::check_bits(octets).ok()?;
    }
    let node = [Node {
        slot: id,
        size: 1,
        contents: Span::of_input(0, octets.len()),
    }];
    let mut field = Field::of_nodes(table, &node, octets, &[]);
    field.coding = *coding;
    coding.follow(slot.family, || octets);
    let mut words = Words {
        text: match slot.kind {
            Kind::Null => "present".to_owned(),
            Kind::ObjectIdentifier if contents::check_oid(octets).is_ok() => {
                contents::dotted(octets)
            }
            _ => field
                .integer()
                .map_or_else(String::new, |number| number.to_string()),
        },
        helpers: field.member().helpers(),
        ..Words::default()
    };
    show::helpers(field, &mut words);
    (!words.text.is_empty()).then_some(words.text)
}

/// Writes each helper as its suffix and its value, but for `_hex` and aliases.
#[derive(Default)]
struct Words {
    text: String,
    helpers: &'static [Helper],
    is_skipped: bool,
    /// Strings are written as in JSON.
    is_quoted: bool,
    /// Within `_names`, what comes before the next name.
    separator: Option<&'static str>,
}

impl Words {
    fn put(&mut self, value: &str) {
        if let Some(separator) = &mut self.separator {
            self.text.push_str(std::mem::replace(separator, ","));
        }
        if !self.is_skipped {
            self.text.push_str(value);
        }
    }
}

impl Sink for Words {
    fn open(&mut self, _: bool) {
        self.put("[");
        (self.separator, self.is_quoted) = (Some(""), true);
    }

    fn close(&mut self, _: bool) {
        self.separator = None;
        self.put("]");
    }

    fn key(&mut self, _: &str, suffix: &str) {
        let is_alias = |one: &Helper| one.role() == HelperRole::Alias && one.suffix() == suffix;
        self.is_skipped = suffix == "hex" || self.helpers.iter().any(is_alias);
        self.is_quoted = suffix.ends_with("text");
        if !self.is_skipped {
            self.text.reserve(64);
            let comma = if self.text.is_empty() { "" } else { ", " };
            self.text.extend([comma, suffix, " "]);
        }
    }

    fn null(&mut self) {
        self.put("null");
    }

    fn integer(&mut self, value: i64) {
        self.put(itoa::Buffer::new().format(value));
    }

    fn decimal(&mut self, value: f64) {
        self.put(&serde_json::Value::from(value).to_string());
    }

    fn text(&mut self, text: &str) {
        match self.is_quoted {
            true => self.put(&write::to_string(|out| {
                write::append(out, |sink| sink.text(text))
            })),
            false => self.put(text),
        }
    }

    // Only `_hex` has octets, and no helper is an identifier.
    fn hex(&mut self, _: &[u8]) {}

    fn object_identifier(&mut self, _: &[u8]) {}
}
