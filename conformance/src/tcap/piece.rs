//! A generated message. Its trees and its octets all follow from it, and none from the codec.

use serde_json::{Map, Value};
use sigcodec::schema::Kind;
use sigcodec::{Schema, hex};

use crate::ber::{Element, Tag, contents_of};
use crate::generate::{Node, joined};

/// The trees of one message.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    /// The tree to encode, with the sources that were drawn.
    Given,
    /// The full view without defaults.
    Full,
    Raw,
    RawWithDefaults,
    /// The oracle's: the raw view, with no schema for parameters.
    Plain,
}

/// The forms that have a key.
pub(crate) type Forms = &'static [Form];
pub(crate) const GIVEN: Forms = &[Form::Given];
pub(crate) const FULL: Forms = &[Form::Full];
/// What the codec shows.
pub(crate) const DECODED: Forms = &[Form::Full, Form::Raw, Form::RawWithDefaults];
/// What the codec or the oracle shows.
pub(crate) const SHOWN: Forms = &[Form::Full, Form::Raw, Form::RawWithDefaults, Form::Plain];

/// One element, and what it adds to the trees.
#[derive(Clone)]
pub(crate) struct Piece<'a> {
    /// Its step in a path, if it has one.
    pub name: &'static str,
    pub nest: Nest,
    pub need: Need,
    pub contents: Contents<'a>,
    /// They come before the keys of its contents.
    pub keys: Vec<(String, Value, Forms)>,
    /// The range of a number, or of the length of a string.
    pub range: Option<(i64, i64)>,
    /// The names of a number's values from 0 on.
    pub names: &'static [&'static str],
}

/// Where the keys of a piece go.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Nest {
    /// Into the object around it.
    Flat,
    /// Into an object of its own: under its name, or else as the root or a list's entry.
    Object,
    List,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Need {
    Optional,
    Required,
    /// Octets need it, and a tree does not.
    Implied,
}

#[derive(Clone)]
pub(crate) enum Contents<'a> {
    Primitive(Tag, Kind, Vec<u8>),
    Constructed(Tag, Vec<Piece<'a>>),
    /// A CHOICE without a tag.
    Alternative(Box<[Piece<'a>; 1]>),
    /// A component's parameter that the codec reads by its schema.
    Parameter(&'a Schema, Node<'a>),
    /// A SEQUENCE of a schema, under an implicit tag.
    Implicit(Tag, &'a Schema, Node<'a>),
    Verbatim(Vec<u8>),
}

impl<'a> Piece<'a> {
    pub fn new(name: &'static str, contents: Contents<'a>) -> Self {
        Self {
            name,
            nest: Nest::Flat,
            need: Need::Optional,
            contents,
            keys: Vec::new(),
            range: None,
            names: &[],
        }
    }

    pub fn around(name: &'static str, tag: Tag, inner: Vec<Self>) -> Self {
        Self::new(name, Contents::Constructed(tag, inner))
    }

    pub fn primitive(name: &'static str, tag: Tag, kind: Kind, contents: Vec<u8>) -> Self {
        Self::new(name, Contents::Primitive(tag, kind, contents))
    }

    /// It has no keys yet.
    pub fn integer(name: &'static str, tag: Tag, value: i64) -> Self {
        Self::primitive(name, tag, Kind::Integer, contents_of(&value))
    }

    /// It has no keys yet.
    pub fn object_identifier(name: &'static str, dotted: &str) -> Self {
        let value = asn1::ObjectIdentifier::from_string(dotted);
        let contents = value
            .expect("a context has a short identifier")
            .as_der()
            .to_vec();
        Self::primitive(
            name,
            Tag::OBJECT_IDENTIFIER,
            Kind::ObjectIdentifier,
            contents,
        )
    }

    /// An element that every tree has as hex, under `key`.
    pub fn kept(name: &'static str, key: &str, octets: Vec<u8>) -> Self {
        let hex = hex::encode(&octets);
        Self::new(name, Contents::Verbatim(octets)).stating(key, hex)
    }

    pub fn nested(self, nest: Nest) -> Self {
        Self { nest, ..self }
    }

    pub fn needed(self, need: Need) -> Self {
        Self { need, ..self }
    }

    pub fn within(self, range: (i64, i64)) -> Self {
        let range = Some(range);
        Self { range, ..self }
    }

    pub fn with(mut self, key: &str, value: impl Into<Value>, forms: Forms) -> Self {
        self.keys.push((key.to_owned(), value.into(), forms));
        self
    }

    /// Adds a key that every tree has.
    pub fn stating(self, key: &str, value: impl Into<Value>) -> Self {
        let value = value.into();
        self.with(key, value.clone(), SHOWN).with(key, value, GIVEN)
    }

    pub fn inner(&self) -> &[Self] {
        match &self.contents {
            Contents::Constructed(_, inner) => inner,
            Contents::Alternative(inner) => &inner[..],
            _ => &[],
        }
    }

    pub fn inner_mut(&mut self) -> &mut [Self] {
        match &mut self.contents {
            Contents::Constructed(_, inner) => inner,
            Contents::Alternative(inner) => &mut inner[..],
            _ => &mut [],
        }
    }

    /// The path of the piece that the indexes of `route` lead to.
    pub fn path(&self, route: &[usize]) -> String {
        let (mut piece, mut path) = (self, String::new());
        for &index in route {
            if piece.nest == Nest::List {
                path += &format!("[{index}]");
            }
            piece = &piece.inner()[index];
            if !piece.name.is_empty() {
                path = joined(&path, piece.name);
            }
        }
        path
    }

    pub fn element(&self) -> Element {
        match &self.contents {
            Contents::Primitive(tag, kind, octets) => {
                Element::Primitive(*tag, *kind, octets.clone())
            }
            Contents::Constructed(tag, inner) => {
                Element::Constructed(*tag, inner.iter().map(Self::element).collect())
            }
            Contents::Alternative(inner) => inner[0].element(),
            Contents::Parameter(_, node) => node.element(),
            Contents::Implicit(tag, _, node) => {
                Element::Constructed(*tag, node.children.iter().map(Node::element).collect())
            }
            Contents::Verbatim(octets) => Element::Verbatim(octets.clone()),
        }
    }

    /// The tree of a piece that is an object or a list.
    pub fn tree(&self, form: Form) -> Value {
        if self.nest == Nest::List {
            return self.inner().iter().map(|entry| entry.tree(form)).collect();
        }
        let mut object = Map::new();
        self.add_keys(form, &mut object);
        object.into()
    }

    fn add_keys(&self, form: Form, object: &mut Map<String, Value>) {
        let own = self.keys.iter().filter(|(.., forms)| forms.contains(&form));
        object.extend(own.map(|(key, value, _)| (key.clone(), value.clone())));
        let of_schema = match (&self.contents, form) {
            (Contents::Parameter(_, node), Form::Plain) => Some((
                "parameter_hex",
                hex::encode(&node.element().octets()).into(),
            )),
            (Contents::Parameter(_, node) | Contents::Implicit(.., node), _) => Some((
                self.name,
                match form {
                    Form::Given => node.given(),
                    Form::Full => node.full(),
                    _ => node.raw(form == Form::RawWithDefaults),
                },
            )),
            _ => None,
        };
        object.extend(of_schema.map(|(key, value)| (key.to_owned(), value)));
        for piece in self.inner() {
            if piece.nest == Nest::Flat {
                piece.add_keys(form, object);
            } else {
                object.insert(piece.name.to_owned(), piece.tree(form));
            }
        }
    }
}
