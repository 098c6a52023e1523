//! Ties `asn1` derive types to the keys of an attribute tree.

use asn1::{
    Asn1Readable, Asn1Writable, Depth, ParseResult, SimpleAsn1Readable, SimpleAsn1Writable, Tag,
    WriteBuf, WriteError, WriteResult, Writer,
};
use serde_json::Value;

use super::shape::{Row, Shape};
use super::{Object, Refusal};

/// A type that stands under a name, with its helpers beside it, in an object of the tree.
pub(super) trait Member: Sized {
    const SHAPE: &'static Shape;

    /// The value that `object` gives for `name`, or `None` if it gives none.
    fn take(object: &Object, name: &str) -> Result<Option<Self>, Refusal>;

    /// Adds the value and its helpers to `object`, after checking its range.
    fn show(&self, object: &mut Object, name: &str) -> Result<(), Refusal>;
}

impl<T: Member> Member for Option<T> {
    const SHAPE: &'static Shape = T::SHAPE;

    fn take(object: &Object, name: &str) -> Result<Option<Self>, Refusal> {
        T::take(object, name).map(Some)
    }

    fn show(&self, object: &mut Object, name: &str) -> Result<(), Refusal> {
        self.as_ref().map_or(Ok(()), |v| v.show(object, name))
    }
}

pub(super) fn required<T: Member>(object: &Object, name: &str) -> Result<T, Refusal> {
    T::take(object, name)
        .and_then(|taken| taken.ok_or_else(|| Refusal::invalid("required")))
        .map_err(|refusal| refusal.within(name))
}

const ANONYMOUS: &str = "<anon>";

/// Reads what has no name: the root, or an entry of a list.
pub(super) fn from_value<T: Member>(value: &Value) -> Result<T, Refusal> {
    let holder = Object::from_iter([(ANONYMOUS.to_owned(), value.clone())]);
    T::take(&holder, ANONYMOUS)?.ok_or_else(|| Refusal::invalid("an alternative is required"))
}

pub(super) fn to_value<T: Member>(member: &T) -> Result<Value, Refusal> {
    let mut holder = Object::new();
    member.show(&mut holder, ANONYMOUS)?;
    Ok(holder.remove(ANONYMOUS).unwrap_or_default())
}

/// The object under `name`, if the table covers all its keys.
pub(super) fn open<'a>(
    parent: &'a Object,
    name: &str,
    shape: &Shape,
) -> Result<Option<&'a Object>, Refusal> {
    let Some(value) = parent.get(name) else {
        return Ok(None);
    };
    let object = value
        .as_object()
        .ok_or_else(|| Refusal::invalid("not an object"))?;
    let beside_its_field =
        |key: &str, row: &Row| suffix(key, row.name).is_some() && object.contains_key(row.name);
    match object.keys().find(|key| {
        !shape.documents(&[key]) && !shape.rows().iter().any(|row| beside_its_field(key, row))
    }) {
        Some(key) => Err(Refusal::outside(format!("key {key}"))),
        None => Ok(Some(object)),
    }
}

/// The suffix of `key` if it has the form of a helper of `field`.
pub(super) fn suffix<'a>(key: &'a str, field: &str) -> Option<&'a str> {
    key.strip_prefix(field)?.strip_prefix('_')
}

/// SEQUENCE OF, owned and both readable and writable, which `asn1`'s own two types are not.
pub(super) struct List<T>(Vec<T>);

impl<'a, T: Asn1Readable<'a>> SimpleAsn1Readable<'a> for List<T> {
    const TAG: Tag = <asn1::Sequence<'a> as SimpleAsn1Readable<'a>>::TAG;

    fn parse_data(data: &'a [u8], _: Depth) -> ParseResult<Self> {
        asn1::parse(data, |parser| {
            let mut entries = Vec::new();
            while !parser.is_empty() {
                entries.push(parser.read_element()?);
            }
            Ok(Self(entries))
        })
    }
}

impl<T: Asn1Writable<Error = WriteError>> SimpleAsn1Writable for List<T> {
    type Error = WriteError;
    const TAG: Tag = <asn1::Sequence<'_> as SimpleAsn1Writable>::TAG;

    fn write_data(&self, dest: &mut WriteBuf) -> WriteResult {
        let mut writer = Writer::new(dest);
        self.0.iter().try_for_each(|e| writer.write_element(e))
    }

    fn data_length(&self) -> Option<usize> {
        self.0.iter().map(Asn1Writable::encoded_length).sum()
    }
}

impl<T: Member> Member for List<T> {
    const SHAPE: &'static Shape = &Shape::List(T::SHAPE);

    fn take(object: &Object, name: &str) -> Result<Option<Self>, Refusal> {
        match object.get(name) {
            None => Ok(None),
            Some(Value::Array(entries)) => {
                let entries: Result<_, _> = entries.iter().map(from_value).collect();
                Ok(Some(Self(entries?)))
            }
            Some(_) => Err(Refusal::invalid("not an array")),
        }
    }

    fn show(&self, object: &mut Object, name: &str) -> Result<(), Refusal> {
        let entries: Result<_, _> = self.0.iter().map(to_value).collect();
        object.insert(name.to_owned(), Value::Array(entries?));
        Ok(())
    }
}

/// The [`Row`] of a field or alternative, from its `asn1` attribute.
macro_rules! row {
    ($name:literal, $type:ty) => {
        $crate::oracle::member::row!(@ $name, $type, Universal)
    };
    ($name:literal, $type:ty, implicit $tag:tt) => {
        $crate::oracle::member::row!(@ $name, $type, Implicit($tag))
    };
    ($name:literal, $type:ty, explicit $tag:tt) => {
        $crate::oracle::member::row!(@ $name, $type, Explicit($tag))
    };
    (@ $name:literal, $type:ty, $($tagging:tt)+) => {
        $crate::oracle::shape::Row {
            name: $name,
            tagging: $crate::oracle::shape::Tagging::$($tagging)+,
            shape: <$type as $crate::oracle::member::Member>::SHAPE,
        }
    };
}

/// Declares an `asn1` derive struct whose fields are `field as "attribute": Type`.
///
/// A field is required unless it is an `Option`. `= json` gives a decode default: `asn1`'s own
/// `#[default]` would refuse the value when it is written out.
macro_rules! sequence {
    ($(#[$doc:meta])* struct $sequence:ident {$(
        $(#[$mode:ident($tag:tt $(, $required:ident)?)])?
        $field:ident as $name:literal: $type:ty $(= $default:tt)?,
    )*}) => {
        $(#[$doc])*
        #[derive(asn1::Asn1Read, asn1::Asn1Write)]
        pub(super) struct $sequence {$(
            $(#[$mode($tag $(, $required)?)])?
            pub(super) $field: $type,
        )*}

        const _: () = {
            use $crate::oracle::member::{self, Member};
            use $crate::oracle::{Object, Refusal, shape::Shape};

            impl Member for $sequence {
                const SHAPE: &'static Shape =
                    &Shape::Sequence(&[$(member::row!($name, $type $(, $mode $tag)?)),*]);

                fn take(parent: &Object, name: &str) -> Result<Option<Self>, Refusal> {
                    let Some(object) = member::open(parent, name, Self::SHAPE)? else {
                        return Ok(None);
                    };
                    Ok(Some(Self {$($field: member::required(object, $name)?),*}))
                }

                fn show(&self, parent: &mut Object, name: &str) -> Result<(), Refusal> {
                    let mut object = Object::new();
                    $(
                        self.$field.show(&mut object, $name).map_err(|r| r.within($name))?;
                        $(object.entry($name).or_insert(serde_json::json!($default));)?
                    )*
                    parent.insert(name.to_owned(), object.into());
                    Ok(())
                }
            }
        };
    };
}

/// Declares an `asn1` derive enum whose variants are `Variant(Type) as "attribute"`.
macro_rules! choice {
    ($(#[$doc:meta])* enum $choice:ident {$(
        $(#[$mode:ident($tag:tt)])?
        $variant:ident($type:ty) as $name:literal,
    )*}) => {
        $(#[$doc])*
        #[derive(asn1::Asn1Read, asn1::Asn1Write)]
        pub(super) enum $choice {$(
            $(#[$mode($tag)])?
            $variant($type),
        )*}

        const _: () = {
            use $crate::oracle::member::{self, Member};
            use $crate::oracle::{Object, Refusal, shape::Shape};

            impl Member for $choice {
                const SHAPE: &'static Shape =
                    &Shape::Choice(&[$(member::row!($name, $type $(, $mode $tag)?)),*]);

                fn take(parent: &Object, name: &str) -> Result<Option<Self>, Refusal> {
                    let Some(object) = member::open(parent, name, Self::SHAPE)? else {
                        return Ok(None);
                    };
                    let offered =
                        [$(member::required::<Option<$type>>(object, $name)?.map(Self::$variant)),*];
                    let mut chosen = offered.into_iter().flatten();
                    match (chosen.next(), chosen.next()) {
                        (only, None) => Ok(only),
                        _ => Err(Refusal::invalid("more than one alternative")),
                    }
                }

                fn show(&self, parent: &mut Object, name: &str) -> Result<(), Refusal> {
                    let mut object = Object::new();
                    match self {$(
                        Self::$variant(v) => v.show(&mut object, $name).map_err(|r| r.within($name))?,
                    )*}
                    parent.insert(name.to_owned(), object.into());
                    Ok(())
                }
            }
        };
    };
}

pub(super) use {choice, row, sequence};
