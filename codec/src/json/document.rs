//! Parsed JSON as one flat vector that borrows its strings and keeps repeated keys.

mod scan;

use std::borrow::Cow;
use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::Value;

use crate::error::{Error, Limit};
use crate::options::Options;

/// The levels that JSON has beyond its tree's: `_unknown`, and the TCAP message around a parameter.
const EXTRA_LEVELS: u32 = 8;
/// A document may hold one value for this many bytes of its limit, which bounds the memory taken.
const BYTES_A_VALUE: u32 = 16;

#[derive(Debug, PartialEq)]
pub(crate) enum Json<'a> {
    Null,
    Boolean(bool),
    Integer(i64),
    /// Beyond `i64`.
    Large(u64),
    Decimal(f64),
    Text(Cow<'a, str>),
    Array,
    Object,
}

#[derive(Debug, PartialEq)]
struct Entry<'a> {
    key: Cow<'a, str>,
    json: Json<'a>,
    /// The count of entries in this subtree.
    size: u32,
}

pub(crate) struct Document<'a> {
    entries: Vec<Entry<'a>>,
}

impl<'a> Document<'a> {
    pub fn parse(text: &'a str, options: &Options) -> Result<Self, Error> {
        if text.len() > options.max_json as usize {
            let message = format!(
                "the JSON is longer than the limit of {} bytes",
                options.max_json
            );
            return Err(Error::past(Limit::Json, message));
        }
        let text = text.strip_prefix('\u{feff}').unwrap_or(text);
        let mut entries = Vec::with_capacity((text.len() / 16).clamp(16, 1024));
        // Each value takes a byte at least, so such a text cannot hold too many.
        if text.len() <= most_values(options) as usize
            && scan::append(text, options.max_depth + EXTRA_LEVELS, &mut entries).is_some()
        {
            debug_assert!(Self::parse_any(text, options).is_ok_and(|any| any.entries == entries));
            return Ok(Self { entries });
        }
        Self::parse_any(text, options)
    }

    #[inline(never)]
    fn parse_any(text: &'a str, options: &Options) -> Result<Self, Error> {
        let mut parser = serde_json::Deserializer::from_str(text);
        parser.disable_recursion_limit();
        let document = Self::collect(&mut parser, options, text.len() / 16)?;
        parser.end().map_err(|error| Error::of_json(&error))?;
        Ok(document)
    }

    pub fn of_value(value: &'a Value, options: &Options) -> Result<Self, Error> {
        Self::collect(value, options, 0)
    }

    fn collect(
        source: impl Deserializer<'a, Error = serde_json::Error>,
        options: &Options,
        likely_values: usize,
    ) -> Result<Self, Error> {
        let entries = Vec::with_capacity(likely_values.clamp(16, 1024));
        let mut collector = Collector {
            entries,
            options,
            depth: 0,
            limit: None,
        };
        match (Place {
            collector: &mut collector,
            key: Cow::Borrowed(""),
        })
        .deserialize(source)
        {
            Ok(()) => Ok(Self {
                entries: collector.entries,
            }),
            Err(error) => Err(collector.limit.unwrap_or_else(|| Error::of_json(&error))),
        }
    }

    pub fn root(&self) -> Item<'_> {
        Item(&self.entries)
    }
}

fn most_values(options: &Options) -> u32 {
    (options.max_json / BYTES_A_VALUE)
        .max(options.max_message)
        .max(1024)
}

/// A value in a [`Document`].
#[derive(Debug, Clone, Copy)]
pub(crate) struct Item<'a>(&'a [Entry<'a>]);

impl<'a> Item<'a> {
    /// Empty unless the parent is an object.
    pub fn key(self) -> &'a str {
        &self.0[0].key
    }

    pub fn json(self) -> &'a Json<'a> {
        &self.0[0].json
    }

    pub fn is_null(self) -> bool {
        matches!(self.json(), Json::Null)
    }

    pub fn is_empty_object(self) -> bool {
        matches!(
            self.0,
            [Entry {
                json: Json::Object,
                ..
            }]
        )
    }

    pub(super) fn children(self) -> impl Iterator<Item = Item<'a>> + Clone {
        let mut rest = &self.0[1..];
        std::iter::from_fn(move || {
            let child;
            (child, rest) = rest.split_at(rest.first()?.size as usize);
            Some(Item(child))
        })
    }
}

struct Collector<'a, 'o> {
    entries: Vec<Entry<'a>>,
    options: &'o Options,
    depth: u32,
    /// The limit that stopped the parser.
    limit: Option<Error>,
}

impl Collector<'_, '_> {
    fn stop<E: de::Error>(&mut self, limit: Error) -> E {
        E::custom(self.limit.insert(limit))
    }
}

/// Where the next value goes.
struct Place<'c, 'a, 'o> {
    collector: &'c mut Collector<'a, 'o>,
    key: Cow<'a, str>,
}

impl<'c, 'a, 'o> Place<'c, 'a, 'o> {
    fn put<E: de::Error>(self, json: Json<'a>) -> Result<&'c mut Collector<'a, 'o>, E> {
        let Self { collector, key } = self;
        let most = most_values(collector.options);
        if collector.entries.len() == most as usize {
            return Err(collector.stop(Error::past(
                Limit::Json,
                format!("the JSON holds more than the limit of {most} values"),
            )));
        }
        collector.entries.push(Entry { key, json, size: 1 });
        Ok(collector)
    }

    fn scalar<E: de::Error>(self, json: Json<'a>) -> Result<(), E> {
        self.put(json).map(|_| ())
    }

    /// `next` collects one child, and says whether there was one.
    fn parent<E: de::Error>(
        self,
        json: Json<'a>,
        mut next: impl FnMut(&mut Collector<'a, 'o>) -> Result<bool, E>,
    ) -> Result<(), E> {
        let collector = self.put(json)?;
        let index = collector.entries.len() - 1;
        collector.depth += 1;
        if collector.depth > collector.options.max_depth + EXTRA_LEVELS {
            return Err(collector.stop(collector.options.too_deep()));
        }
        while next(collector)? {}
        collector.depth -= 1;
        collector.entries[index].size = (collector.entries.len() - index) as u32;
        Ok(())
    }
}

impl<'a> DeserializeSeed<'a> for Place<'_, 'a, '_> {
    type Value = ();

    fn deserialize<D: Deserializer<'a>>(self, source: D) -> Result<(), D::Error> {
        source.deserialize_any(self)
    }
}

impl<'a> Visitor<'a> for Place<'_, 'a, '_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a JSON value")
    }

    fn visit_unit<E: de::Error>(self) -> Result<(), E> {
        self.scalar(Json::Null)
    }

    fn visit_bool<E: de::Error>(self, value: bool) -> Result<(), E> {
        self.scalar(Json::Boolean(value))
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<(), E> {
        self.scalar(Json::Integer(value))
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> Result<(), E> {
        self.scalar(value.try_into().map_or(Json::Large(value), Json::Integer))
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<(), E> {
        self.scalar(Json::Decimal(value))
    }

    fn visit_borrowed_str<E: de::Error>(self, text: &'a str) -> Result<(), E> {
        self.scalar(Json::Text(text.into()))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<(), E> {
        self.scalar(Json::Text(text.to_owned().into()))
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut array: A) -> Result<(), A::Error> {
        self.parent(Json::Array, |collector| {
            Ok(array
                .next_element_seed(Place {
                    collector,
                    key: Cow::Borrowed(""),
                })?
                .is_some())
        })
    }

    fn visit_map<A: MapAccess<'a>>(self, mut object: A) -> Result<(), A::Error> {
        self.parent(Json::Object, |collector| {
            match object.next_key_seed(Key)? {
                Some(key) => object
                    .next_value_seed(Place { collector, key })
                    .map(|()| true),
                None => Ok(false),
            }
        })
    }
}

struct Key;

impl<'a> DeserializeSeed<'a> for Key {
    type Value = Cow<'a, str>;

    fn deserialize<D: Deserializer<'a>>(self, source: D) -> Result<Self::Value, D::Error> {
        source.deserialize_str(self)
    }
}

impl<'a> Visitor<'a> for Key {
    type Value = Cow<'a, str>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a key")
    }

    fn visit_borrowed_str<E: de::Error>(self, key: &'a str) -> Result<Self::Value, E> {
        Ok(key.into())
    }

    fn visit_str<E: de::Error>(self, key: &str) -> Result<Self::Value, E> {
        Ok(key.to_owned().into())
    }
}
