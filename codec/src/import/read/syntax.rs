//! Modules as they are written. A name is the index of its token.

use std::rc::Rc;

use super::Span;
use crate::ber::Class;
use crate::import::fault::At;
use crate::schema::Kind;

pub(in crate::import) struct Module {
    pub name: At,
    pub tagging: Tagging,
    /// EXTENSIBILITY IMPLIED
    pub extensible: bool,
    pub imports: Vec<Import>,
    pub assignments: Vec<Assignment>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::import) enum Tagging {
    Explicit,
    Implicit,
    Automatic,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::import) struct Import {
    pub name: At,
    pub module: At,
}

pub(in crate::import) struct Assignment {
    pub name: At,
    pub parameters: Vec<Parameter>,
    pub body: Body,
}

pub(in crate::import) struct Parameter {
    pub governor: Option<Span>,
    pub name: At,
}

pub(in crate::import) enum Body {
    /// A type, or another name for a class.
    Type(Type),
    Class(ObjectClass),
    /// A value or an object, or under a name with a capital a set of them.
    Value {
        governor: Type,
        value: Span,
    },
    /// `Name ::= OPERATION ARGUMENT ...`, or `name OPERATION ARGUMENT ... ::= value`.
    Macro {
        class: &'static str,
        clauses: Vec<(&'static str, Span)>,
        value: Option<Span>,
    },
    /// `NAME MACRO ::= BEGIN ... END`
    MacroDefinition,
    /// It has a mistake of syntax.
    Broken,
}

pub(in crate::import) struct ObjectClass {
    pub fields: Vec<Field>,
    /// What stands in WITH SYNTAX.
    pub syntax: Option<Span>,
}

pub(in crate::import) struct Field {
    pub name: At,
    /// A field that holds a type has none.
    pub governor: Option<Span>,
    pub default: Option<Span>,
}

#[derive(Clone)]
pub(in crate::import) struct Reference {
    pub module: Option<At>,
    pub name: At,
    pub actuals: Option<Span>,
    pub fields: Vec<At>,
}

pub(in crate::import) struct Type {
    pub form: TypeForm,
    pub at: At,
}

pub(in crate::import) enum TypeForm {
    Leaf {
        leaf: Leaf,
        names: Vec<NamedNumber>,
    },
    /// With the name after `DEFINED BY`.
    Any(Option<At>),
    Structure {
        structure: Structure,
        components: Rc<[Component]>,
        extensible: bool,
    },
    List {
        structure: Structure,
        entry: Rc<Type>,
    },
    Reference(Reference),
    Tagged {
        class: Class,
        number: Span,
        stated: Option<Tagging>,
        inner: Box<Type>,
    },
    Constrained(Box<Type>, Span),
    /// `alternative < Choice`
    Selection(At, Box<Type>),
}

/// A type without members.
#[derive(Clone, Copy)]
pub(in crate::import) struct Leaf {
    /// As the schema notation has it.
    pub notation: &'static str,
    pub kind: Kind,
    /// The number of its universal tag.
    pub number: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::import) enum Structure {
    Sequence,
    Set,
    Choice,
}

pub(in crate::import) struct NamedNumber {
    pub name: At,
    pub number: Option<Span>,
    pub is_addition: bool,
}

pub(in crate::import) struct Component {
    pub label: Label,
    pub ty: Type,
    pub is_optional: bool,
    pub default: Option<Span>,
    /// It follows the extension marker, and no second one.
    pub is_addition: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::import) enum Label {
    Name(At),
    /// X.208 let a member go without a name.
    Unnamed,
    ComponentsOf,
}
