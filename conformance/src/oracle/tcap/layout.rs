//! How a TCAP tree lays out its ASN.1 types: flatter than an attribute tree does.

use crate::oracle::Refusal;
use crate::oracle::shape::Shape;

/// No attribute table describes TCAP, so nothing asks for the shape of its types.
pub(super) const UNSHAPED: &Shape = &Shape::Any(&[]);

/// The alternative that is given, of two that have a key each.
pub(super) fn at_most_one<T>(first: Option<T>, second: Option<T>) -> Result<Option<T>, Refusal> {
    match (first, second) {
        (Some(_), Some(_)) => Err(Refusal::invalid("more than one alternative")),
        (first, second) => Ok(first.or(second)),
    }
}

/// Declares an `asn1` derive struct whose fields stand in the object around it.
///
/// It is absent if its first field is required and absent.
macro_rules! record {
    ($(#[$doc:meta])* struct $record:ident {$(
        $(#[$mode:ident($tag:tt $(, $required:ident)?)])?
        $field:ident as $name:literal: $type:ty,
    )*}) => {
        $(#[$doc])*
        #[derive(asn1::Asn1Read, asn1::Asn1Write)]
        pub(super) struct $record {$(
            $(#[$mode($tag $(, $required)?)])?
            $field: $type,
        )*}

        const _: () = {
            use $crate::oracle::member::Member;
            use $crate::oracle::{Object, Refusal, shape::Shape};

            impl Member for $record {
                const SHAPE: &'static Shape = $crate::oracle::tcap::layout::UNSHAPED;

                fn take(object: &Object, _: &str) -> Result<Option<Self>, Refusal> {
                    $(let $field = <$type as Member>::take(object, $name).map_err(|r| r.within($name))?;)*
                    if [$($field.is_none()),*][0] {
                        return Ok(None);
                    }
                    let lacking = |name| Refusal::invalid("required").within(name);
                    Ok(Some(Self {$($field: $field.ok_or_else(|| lacking($name))?),*}))
                }

                fn show(&self, object: &mut Object, _: &str) -> Result<(), Refusal> {
                    $(self.$field.show(object, $name).map_err(|r| r.within($name))?;)*
                    Ok(())
                }
            }
        };
    };
}

/// Declares an `asn1` derive enum of records. It is an object, one of whose keys names the variant.
macro_rules! kinds {
    (enum $choice:ident by $key:literal {$(
        $(#[$mode:ident($tag:tt)])?
        $variant:ident($type:ty) as $name:literal,
    )*}) => {
        #[derive(asn1::Asn1Read, asn1::Asn1Write)]
        pub(super) enum $choice {$(
            $(#[$mode($tag)])?
            $variant($type),
        )*}

        const _: () = {
            use serde_json::Value;
            use $crate::oracle::member::{self, Member};
            use $crate::oracle::{Object, Refusal, shape::Shape};

            impl Member for $choice {
                const SHAPE: &'static Shape = $crate::oracle::tcap::layout::UNSHAPED;

                fn take(parent: &Object, name: &str) -> Result<Option<Self>, Refusal> {
                    let Some(value) = parent.get(name) else {
                        return Ok(None);
                    };
                    match (value.as_object(), value.get($key).and_then(Value::as_str)) {
                        $((Some(object), Some($name)) => {
                            member::required(object, $name).map(Self::$variant).map(Some)
                        })*
                        _ => Err(Refusal::invalid("not known").within($key)),
                    }
                }

                fn show(&self, parent: &mut Object, name: &str) -> Result<(), Refusal> {
                    let mut object = Object::new();
                    match self {$(
                        Self::$variant(record) => {
                            object.insert($key.to_owned(), $name.into());
                            record.show(&mut object, $name)?;
                        }
                    )*}
                    parent.insert(name.to_owned(), object.into());
                    Ok(())
                }
            }
        };
    };
}

pub(super) use {kinds, record};
