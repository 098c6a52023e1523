//! A schema before it is text: no parameters, no value references, and every tag's mode settled.

use std::rc::Rc;

use super::fault::At;
use super::read::{Leaf, Span, Structure};
use super::resolve::{Limits, Scope};
use crate::Family;
use crate::ber::Tag;
use crate::schema::{self, ExtensionCode, Kind, Schema};

#[derive(Default)]
pub(super) struct Draft {
    pub name: String,
    pub like: Option<String>,
    /// The family and the subsystems, where `like` does not give them.
    pub protocol: Option<(Family, Vec<u8>)>,
    pub contexts: Vec<Context>,
    pub operations: Vec<Operation>,
    pub extensions: Vec<Extension>,
    /// The variant has the operations of `like`, to which it only adds extensions.
    pub extends: bool,
    pub definitions: Vec<Definition>,
    /// So many of the definitions, from the first, must have no mistake.
    pub strict: usize,
    pub bodies: Vec<Body>,
}

pub(super) struct Context {
    pub name: String,
    pub at: At,
    pub dotted: String,
    /// The operations that the initiator invokes, and those that the responder does.
    pub invoked: [Vec<usize>; 2],
}

/// An operation or an error.
pub(super) struct Operation {
    pub name: String,
    pub at: At,
    pub is_error: bool,
    pub code: i64,
    /// The argument or parameter and the result, each with whether it may be left out.
    pub parts: [Option<(Type, bool)>; 2],
    pub class: Option<Class>,
}

pub(super) struct Extension {
    pub name: String,
    pub at: At,
    pub code: ExtensionCode,
    pub ty: Type,
}

/// How an operation is answered (Q.771 §3.1.2.1.2).
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Class {
    pub number: u8,
    pub errors: Vec<usize>,
    pub linked: Vec<usize>,
}

pub(super) struct Definition {
    /// In the schema file, where no two are alike.
    pub name: String,
    /// The token of its name in the modules.
    pub at: At,
    /// A type that `like` supplies has none.
    pub module: Option<usize>,
    pub ty: Type,
}

#[derive(Clone)]
pub(super) struct Type {
    /// Outermost first, each with whether it is explicit.
    pub tags: Vec<(Tag, bool)>,
    pub core: Core,
    /// The limits that hold here, including the limits of the type that it names.
    pub limits: Limits,
    pub family: Option<&'static str>,
}

#[derive(Clone)]
pub(super) enum Core {
    Leaf(Leaf, Rc<[(String, i64)]>),
    Any,
    /// A type that is not known, with the token that names it.
    Unknown(At),
    /// One of [`Draft::bodies`].
    Body(usize),
    Containing(Box<Type>),
    /// One of [`Draft::definitions`].
    Named(usize),
    /// A member of a schema of the `like` variant.
    Supplied(Rc<Schema>, u32),
}

/// The inside of a SEQUENCE, SET, CHOICE or list.
pub(super) struct Body {
    pub at: At,
    pub structure: Structure,
    /// Its one member is the entry.
    pub is_list: bool,
    pub members: Vec<Member>,
    pub extensible: bool,
    /// A supplied type whose members it has too, and how many of its own come before them.
    pub includes: Option<(usize, usize)>,
    /// It has further members that are not known.
    pub is_partial: bool,
    /// Its members cannot be read, so it keeps its octets.
    pub is_opaque: bool,
}

#[derive(Clone)]
pub(super) struct Member {
    pub name: String,
    pub at: At,
    pub ty: Type,
    pub presence: Presence,
    /// It follows the extension marker.
    pub is_addition: bool,
    /// For an open type, the earlier member that holds the code of its extension.
    pub defined_by: Option<String>,
}

#[derive(Clone)]
pub(super) enum Presence {
    Required,
    Optional,
    /// An addition that a peer of an earlier version cannot send, and that any other must.
    Added,
    /// A default as the module has it, which is read once every type is known.
    Unread(Span, Scope),
    Default(String),
}

impl From<Core> for Type {
    fn from(core: Core) -> Self {
        Self {
            tags: Vec::new(),
            core,
            limits: Limits::NONE,
            family: None,
        }
    }
}

impl Type {
    pub fn supplied(&self) -> Option<schema::Member<'_>> {
        match &self.core {
            Core::Supplied(schema, id) => Some(schema::Member {
                table: &schema.table,
                id: *id,
            }),
            _ => None,
        }
    }
}

impl Draft {
    /// A type, then the one that it names, and so on. A name always leads to an earlier definition.
    pub fn chain<'d>(&'d self, ty: &'d Type) -> impl Iterator<Item = &'d Type> {
        std::iter::successors(Some(ty), |ty| match ty.core {
            Core::Named(index) => Some(&self.definitions[index].ty),
            _ => None,
        })
    }

    pub fn base<'d>(&'d self, ty: &'d Type) -> &'d Type {
        self.chain(ty).last().unwrap_or(ty)
    }

    /// The base of the value that a tree shows, which may lie within strings.
    pub fn shown<'d>(&'d self, ty: &'d Type) -> &'d Type {
        let base = self.base(ty);
        match &base.core {
            Core::Containing(inner) => self.shown(inner),
            _ => base,
        }
    }

    pub fn body(&self, ty: &Type) -> Option<usize> {
        match self.base(ty).core {
            Core::Body(index) => Some(index),
            _ => None,
        }
    }

    pub fn stated_tag(&self, ty: &Type) -> Option<Tag> {
        self.chain(ty).find_map(|ty| Some(ty.tags.first()?.0))
    }

    /// None if the type is unknown.
    pub fn kind(&self, ty: &Type) -> Option<Kind> {
        let base = self.base(ty);
        Some(match &base.core {
            Core::Leaf(leaf, _) => leaf.kind,
            Core::Any => Kind::Any,
            Core::Containing(_) => Kind::OctetString,
            &Core::Body(index) => match &self.bodies[index] {
                body if body.is_opaque => return None,
                body if body.is_list => Kind::List,
                body if body.structure == Structure::Choice => Kind::Choice,
                _ => Kind::Sequence,
            },
            _ => base.supplied()?.kind(),
        })
    }

    /// The named values or bits.
    pub fn names(&self, ty: &Type) -> Rc<[(String, i64)]> {
        let base = self.base(ty);
        match (&base.core, base.supplied()) {
            (Core::Leaf(_, names), _) => Rc::clone(names),
            (_, Some(member)) => {
                let all = member.named_values().chain(member.named_bits());
                all.map(|(name, number)| (name.to_owned(), number))
                    .collect()
            }
            _ => Rc::default(),
        }
    }

    /// If the type is unknown, the tag of its element, if that at least is known.
    pub fn opaque(&self, ty: &Type) -> Option<Option<Tag>> {
        let own = self
            .body(ty)
            .and_then(|index| match self.bodies[index].structure {
                Structure::Sequence => Some(Tag::SEQUENCE),
                Structure::Set => Some(Tag::SET),
                Structure::Choice => None,
            });
        self.kind(ty).is_none().then(|| self.stated_tag(ty).or(own))
    }
}
