//! Definitions as they are written, before names are resolved.

use std::collections::HashMap;

use super::SchemaError;
use super::facts::FactTable;
use super::lazy::Lazy;
use super::protocol::Protocol;
use super::rules::Rules;
use crate::ber::Tag;
use crate::helpers::Family;
use crate::schema::{ExtensionCode, Kind};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Place {
    /// The name of a built-in file; a user's text has none.
    pub file: Option<&'static &'static str>,
    pub line: u32,
    pub column: u32,
}

impl Place {
    pub fn error(self, message: impl Into<String>) -> SchemaError {
        SchemaError {
            place: self,
            message: message.into(),
            is_too_long: false,
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Name {
    pub text: Box<str>,
    pub place: Place,
}

/// Everything that the files of one variant state.
#[derive(Debug)]
pub(crate) struct Definitions {
    pub name: Name,
    pub parent: Option<Name>,
    /// EXTENDS, where USES takes over the parent's types alone.
    pub inherits_operations: bool,
    pub types: HashMap<Box<str>, Lazy<Type>>,
    pub operations: Vec<Operation>,
    pub extensions: Vec<Extension>,
    pub removed: Vec<Name>,
    pub protocol: Protocol,
    pub rules: Rules,
    pub facts: FactTable,
}

/// An OPERATION, or an ERROR with its parameter in the place of the argument.
#[derive(Debug)]
pub(crate) struct Operation {
    pub name: Name,
    pub is_error: bool,
    pub code: i64,
    pub aliases: Vec<Box<str>>,
    pub argument: Option<Parameter>,
    pub result: Option<Parameter>,
    pub procedures: Vec<Name>,
}

/// The type that an `ANY DEFINED BY` holds under one code.
#[derive(Debug)]
pub(crate) struct Extension {
    pub name: Name,
    pub code: ExtensionCode,
    pub ty: Type,
}

#[derive(Debug)]
pub(crate) struct Parameter {
    pub ty: Type,
    pub optional: bool,
}

#[derive(Debug)]
pub(crate) struct Type {
    pub form: TypeForm,
    pub place: Place,
}

impl Type {
    /// Calls `visit` with the name of each type of its own variant that the text refers to.
    pub fn references<'t>(&'t self, visit: &mut impl FnMut(&'t str)) {
        if let TypeForm::Structure(_, members) | TypeForm::Modified(_, Modifier::With(members)) =
            &self.form
        {
            (members.list.iter()).for_each(|member| member.ty.references(visit));
        }
        match &self.form {
            TypeForm::List(_, inner)
            | TypeForm::Containing(inner)
            | TypeForm::Modified(inner, _) => inner.references(visit),
            TypeForm::Reference {
                variant: None,
                name,
            } => visit(name),
            _ => {}
        }
    }
}

#[derive(Debug)]
pub(crate) enum TypeForm {
    /// A type without members. Only ANY has no tag.
    Leaf(Kind, Option<Tag>),
    /// A SEQUENCE or SET with its tag, or a CHOICE.
    Structure(Option<Tag>, Members),
    List(Tag, Box<Type>),
    Containing(Box<Type>),
    Reference {
        variant: Option<Box<str>>,
        name: Box<str>,
    },
    Inherited,
    Modified(Box<Type>, Modifier),
}

#[derive(Debug)]
pub(crate) enum Modifier {
    Tag(Tag, Tagging),
    Range(i64, i64),
    Size(usize, usize),
    /// The names, and the numbers of those that stand after the extension marker.
    Names(Vec<(Name, i64)>, Vec<i64>),
    With(Members),
    Without(Vec<Name>),
    Family(&'static Family),
    /// An ANY has this tag, or else one that the members around it cannot have.
    Opaque(Option<Tag>),
    /// An ANY holds the extension whose code is in this member.
    DefinedBy(Name),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Tagging {
    Implicit,
    Explicit,
    /// Implicit, and the string is written as a constructed one of a single segment.
    Constructed,
}

#[derive(Debug, Default)]
pub(crate) struct Members {
    pub list: Vec<Member>,
    pub extensible: bool,
}

#[derive(Debug)]
pub(crate) struct Member {
    pub name: Name,
    pub ty: Type,
    pub presence: Presence,
    pub position: Position,
    /// It stands after the extension marker in its own braces, and before any second one.
    pub is_addition: bool,
}

#[derive(Debug)]
pub(crate) enum Presence {
    Required,
    Optional,
    Default(Value),
    InsteadOf(Name),
}

/// Where WITH puts a member.
#[derive(Debug)]
pub(crate) enum Position {
    Unstated,
    First,
    After(Name),
}

/// A default, in the shape that it has in an attribute tree.
#[derive(Debug)]
pub(crate) enum Value {
    Number(i64),
    Text(Box<str>),
    Object(Vec<(Box<str>, Value)>),
    List(Vec<Value>),
}
