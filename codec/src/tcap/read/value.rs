//! The kinds of value that a TCAP tree is made of.

use crate::ber::{Tag, contents, read};
use crate::error::{Error, ErrorKind, excerpt, suggestion};
use crate::json;
use crate::json::document::{Item, Json};
use crate::schema::Schema;
use crate::schema::table::Table;
use crate::store::Span;
use crate::tcap::parts::{MessageBuilder, missing};
use crate::tcap::terms::{ANY_INTEGER, Term, Terms};
use crate::tree::builder::both;

pub(super) fn required<'d>(item: Option<Item<'d>>, key: &str) -> Result<Item<'d>, Error> {
    item.ok_or_else(|| missing("this key").under(key))
}

/// Refuses keys that belong to another type than `owner`.
pub(super) fn absent<const N: usize>(
    items: [Option<Item<'_>>; N],
    owner: &str,
) -> Result<(), Error> {
    match items.into_iter().flatten().next() {
        Some(item) => Err(item.blame(Error::new(
            ErrorKind::UnknownKey,
            format!("`{}` does not go with `{owner}`", item.key()),
        ))),
        None => Ok(()),
    }
}

/// The one of `all` that `item` names.
pub(super) fn one_of<T: Copy>(
    item: Item<'_>,
    all: &[T],
    name: impl Fn(&T) -> &'static str,
) -> Result<T, Error> {
    let given = item.text("a name")?;
    all.iter()
        .find(|one| name(one) == given)
        .copied()
        .ok_or_else(|| {
            let names: Vec<_> = all.iter().map(&name).collect();
            let message = format!(
                "expected one of {}, found `{}`{}",
                names.join(", "),
                excerpt(given),
                suggestion(given, names.iter())
            );
            Error::new(ErrorKind::InvalidValue, message)
        })
}

fn named(term: &Term, item: Item<'_>) -> Result<i64, Error> {
    let values: Vec<_> = (0..).zip(term.names).collect();
    one_of(item, &values, |(_, name)| name).map(|(value, _)| value)
}

impl MessageBuilder<'_, '_> {
    pub(super) fn member<'d, T>(
        &mut self,
        item: Item<'d>,
        read: impl FnOnce(&mut Self, Item<'d>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.under(item.key(), |builder| read(builder, item))
    }

    pub(super) fn optional<'d, T>(
        &mut self,
        item: Option<Item<'d>>,
        read: impl FnOnce(&mut Self, Item<'d>) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        item.map(|item| self.member(item, read)).transpose()
    }

    pub(super) fn number(&mut self, item: Item<'_>, range: (i64, i64)) -> Result<i64, Error> {
        self.check_range(item.integer(range)?, range, None)
    }

    pub(super) fn octets(&mut self, item: Item<'_>) -> Result<Span, Error> {
        let start = self.parts.store.octets.len();
        item.hex_into(&mut self.parts.store.octets)?;
        Ok(self.parts.store.span_from(start))
    }

    pub(super) fn object_identifier(&mut self, dotted: &str) -> Result<Span, Error> {
        let start = self.parts.store.octets.len();
        contents::parse_oid(dotted, &mut self.parts.store.octets)?;
        Ok(self.parts.store.span_from(start))
    }

    /// The hex of a whole element. Lenient reading takes any octets, to make bad messages with.
    pub(super) fn element(&mut self, item: Item<'_>, tag: Option<Tag>) -> Result<Span, Error> {
        let span = self.octets(item)?;
        let complaint = match (
            read::single(span.of(&[], &self.parts.store.octets), 0, 0, self.options),
            tag,
        ) {
            (Err(error), _) if error.kind() == ErrorKind::Limit => {
                return self.tolerate(self.options.too_deep()).map(|()| span);
            }
            (Err(error), _) => {
                format!("expected one whole element with its tag and length: {error}")
            }
            (Ok(element), Some(tag)) if element.tag != tag => {
                format!("expected an element {tag}, found {}", element.label())
            }
            _ => return Ok(span),
        };
        self.tolerate(Error::new(ErrorKind::InvalidValue, complaint))
            .map(|()| span)
    }

    /// An attribute tree. It gives the root's place in the store.
    pub(super) fn read_tree(&mut self, item: Item<'_>, schema: &Schema) -> Result<u32, Error> {
        let root = self.parts.store.nodes.len() as u32;
        json::read::append(
            &schema.table,
            Table::ROOT,
            item,
            self.options,
            &mut self.parts.store,
        )
        .map(|()| root)
    }

    /// A number, its name, or both.
    pub(super) fn term(
        &mut self,
        term: &Term,
        raw: Option<Item<'_>>,
        name: Option<Item<'_>>,
        range: (i64, i64),
    ) -> Result<Option<i64>, Error> {
        let value = self.optional(raw, |builder, item| match item.json() {
            Json::Text(text) if text.starts_with(char::is_alphabetic) => named(term, item),
            _ => builder.number(item, range),
        })?;
        let of_name = self.optional(name, |builder, item| match (named(term, item)?, value) {
            (number, Some(raw)) if number != raw => {
                let message = format!(
                    "this name is {number}, but {} is {raw}; give one of them",
                    term.key
                );
                builder
                    .tolerate(Error::new(ErrorKind::Conflict, message))
                    .map(|()| raw)
            }
            (number, _) => Ok(number),
        })?;
        Ok(value.or(of_name))
    }

    /// An object with one of the terms: the alternative and its value.
    pub(super) fn choice(
        &mut self,
        object: Item<'_>,
        terms: &Terms,
    ) -> Result<(usize, i64), Error> {
        let keys = || terms.alternatives.iter().map(|term| term.key);
        let mut chosen = None;
        for item in object.members()? {
            let key = item.key().strip_suffix("_name").unwrap_or(item.key());
            let alternative = keys()
                .position(|known| known == key)
                .ok_or_else(|| item.unknown_key(keys()))?;
            if let Some(other) = chosen
                .replace(alternative)
                .filter(|&other| other != alternative)
            {
                return Err(both(terms.alternatives[other].key, key));
            }
        }
        let none = || {
            Error::new(
                ErrorKind::MissingMember,
                format!(
                    "expected one alternative of {}",
                    keys().collect::<Vec<_>>().join(", ")
                ),
            )
        };
        let alternative = chosen.ok_or_else(none)?;
        let term = &terms.alternatives[alternative];
        let [raw, name] = object.record([term.key, &format!("{}_name", term.key)])?;
        Ok((
            alternative,
            self.term(term, raw, name, ANY_INTEGER)?.ok_or_else(none)?,
        ))
    }
}
