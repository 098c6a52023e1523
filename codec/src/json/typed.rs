//! Between trees and a user's own serde types.

use std::fmt;

use serde::Serialize;
use serde::de::{self, DeserializeOwned, DeserializeSeed, Deserializer, Visitor};
use serde_json::Value;

use crate::error::{Error, ErrorKind};
use crate::schema::Schema;
use crate::tree::Tree;

impl Tree<'_> {
    /// Fills a type of your own from the tree as JSON shows it. An error has the path at fault.
    ///
    /// A BOOLEAN, a NULL or a flag fills a `bool` or a number, and a CHOICE an enum or a struct.
    /// Under `#[serde(flatten)]` and in an untagged enum, serde sees a BOOLEAN only as a number.
    ///
    /// ```
    /// #[derive(serde::Deserialize)]
    /// struct Release {
    ///     #[serde(rename = "initialCallSegment_cause")]
    ///     cause: u8,
    /// }
    ///
    /// let schema = sigcodec::Catalogue::builtin().argument("ReleaseCall", Some("camel2"))?;
    /// let release: Release = schema.decode(&[0x04, 0x02, 0x80, 0x90])?.deserialize()?;
    /// assert_eq!(release.cause, 16);
    /// # Ok::<(), sigcodec::Error>(())
    /// ```
    pub fn deserialize<T: DeserializeOwned>(&self) -> Result<T, Error> {
        from_value(&self.to_value())
    }
}

impl Schema {
    /// Encodes a type of your own that serialises as an attribute tree.
    ///
    /// A member that serialises as `null`, as `None` and `()` do, is left out. So give a NULL as
    /// `Some(true)`.
    ///
    /// ```
    /// #[derive(serde::Serialize)]
    /// struct Release {
    ///     #[serde(rename = "initialCallSegment_cause")]
    ///     cause: u8,
    /// }
    ///
    /// let schema = sigcodec::Catalogue::builtin().argument("ReleaseCall", Some("camel2"))?;
    /// assert_eq!(schema.encode_from(&Release { cause: 16 })?, [0x04, 0x02, 0x80, 0x90]);
    /// # Ok::<(), sigcodec::Error>(())
    /// ```
    pub fn encode_from(&self, tree: &impl Serialize) -> Result<Vec<u8>, Error> {
        self.encode(&to_value(tree)?)
    }
}

pub(crate) fn to_value(tree: &impl Serialize) -> Result<Value, Error> {
    let mut tree =
        serde_json::to_value(tree).map_err(|error| <Misfit as de::Error>::custom(error).0)?;
    drop_nulls(&mut tree);
    Ok(tree)
}

/// Null is a value of its own only as a reject's invoke id and as an unknown element's place.
fn drop_nulls(tree: &mut Value) {
    match tree {
        Value::Object(members) => members.retain(|key, value| {
            drop_nulls(value);
            !value.is_null() || matches!(key.as_str(), "invokeID" | "after")
        }),
        Value::Array(entries) => entries.iter_mut().for_each(drop_nulls),
        _ => {}
    }
}

pub(crate) fn from_value<T: DeserializeOwned>(tree: &Value) -> Result<T, Error> {
    T::deserialize(Source(tree)).map_err(|misfit| misfit.0)
}

/// Keeps serde's error trait off the public [`Error`].
#[derive(Debug)]
struct Misfit(Error);

impl fmt::Display for Misfit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl std::error::Error for Misfit {}

impl de::Error for Misfit {
    fn custom<T: fmt::Display>(message: T) -> Self {
        Self(Error::new(ErrorKind::WrongType, message.to_string()))
    }

    fn missing_field(field: &'static str) -> Self {
        Self(
            Self::custom(format_args!("missing field `{field}`"))
                .0
                .under(field),
        )
    }
}

/// A JSON value that takes 0 and 1 for a `bool`, and puts the path into errors.
struct Source<'v>(&'v Value);

impl<'v> Deserializer<'v> for Source<'v> {
    type Error = Misfit;

    fn deserialize_any<V: Visitor<'v>>(self, visitor: V) -> Result<V::Value, Misfit> {
        match self.0 {
            Value::Object(members) => visitor.visit_map(Members::new(members.iter())),
            Value::Array(entries) => {
                let mut unread = Entries(entries.iter().enumerate());
                let list = visitor.visit_seq(&mut unread)?;
                match unread.0.len() {
                    0 => Ok(list),
                    _ => Err(de::Error::invalid_length(entries.len(), &"fewer entries")),
                }
            }
            scalar => scalar.deserialize_any(visitor).map_err(de::Error::custom),
        }
    }

    fn deserialize_bool<V: Visitor<'v>>(self, visitor: V) -> Result<V::Value, Misfit> {
        match self.0.as_u64() {
            Some(flag @ (0 | 1)) => visitor.visit_bool(flag == 1),
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_option<V: Visitor<'v>>(self, visitor: V) -> Result<V::Value, Misfit> {
        match self.0 {
            Value::Null => visitor.visit_none(),
            _ => visitor.visit_some(self),
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'v>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, Misfit> {
        // serde_json's `RawValue` asks for its text under a reserved name.
        if name.starts_with("$serde_json") {
            return self
                .0
                .deserialize_newtype_struct(name, visitor)
                .map_err(de::Error::custom);
        }
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'v>>(
        self,
        name: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Misfit> {
        let Value::Object(members) = self.0 else {
            return self
                .0
                .deserialize_enum(name, variants, visitor)
                .map_err(de::Error::custom);
        };
        // An alternative's helpers stand beside it, so the enum takes the first key that it knows.
        let known = members
            .iter()
            .find(|(key, _)| variants.contains(&key.as_str()));
        let alternative = Members::new(known.or(members.iter().next()).into_iter());
        visitor.visit_enum(de::value::MapAccessDeserializer::new(alternative))
    }

    serde::forward_to_deserialize_any! {
        <W: Visitor<'v>>
        i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf unit
        unit_struct seq tuple tuple_struct map struct identifier ignored_any
    }
}

struct Members<'v, I> {
    unread: I,
    current: (&'v str, &'v Value),
}

impl<I> Members<'_, I> {
    fn new(unread: I) -> Self {
        Self {
            unread,
            current: ("", &Value::Null),
        }
    }
}

impl<'v, I: Iterator<Item = (&'v String, &'v Value)>> de::MapAccess<'v> for Members<'v, I> {
    type Error = Misfit;

    fn next_key_seed<K: DeserializeSeed<'v>>(
        &mut self,
        seed: K,
    ) -> Result<Option<K::Value>, Misfit> {
        let Some((key, value)) = self.unread.next() else {
            return Ok(None);
        };
        self.current = (key, value);
        seed.deserialize(Value::from(key.as_str()))
            .map(Some)
            .map_err(|error| Misfit(<Misfit as de::Error>::custom(error).0.under(key)))
    }

    fn next_value_seed<V: DeserializeSeed<'v>>(&mut self, seed: V) -> Result<V::Value, Misfit> {
        let (key, value) = self.current;
        seed.deserialize(Source(value))
            .map_err(|misfit| Misfit(misfit.0.under(key)))
    }
}

struct Entries<'v>(std::iter::Enumerate<std::slice::Iter<'v, Value>>);

impl<'v> de::SeqAccess<'v> for Entries<'v> {
    type Error = Misfit;

    fn next_element_seed<T: DeserializeSeed<'v>>(
        &mut self,
        seed: T,
    ) -> Result<Option<T::Value>, Misfit> {
        let read = self.0.next().map(|(index, entry)| {
            seed.deserialize(Source(entry))
                .map_err(|misfit| Misfit(misfit.0.under(&format!("[{index}]"))))
        });
        read.transpose()
    }
}
