//! Follows a type's references and applies its modifiers, one level of members at a time.

use super::demands::Stated;
use super::module::Module;
use crate::ber::Tag;
use crate::error::suggestion;
use crate::helpers::{self, Family, NAMED_BITS};
use crate::notation::rules::Body;
use crate::notation::syntax::{
    Member, Members, Modifier, Name, Place, Position, Tagging, Type, TypeForm,
};
use crate::notation::{MAX_MEMBERS, SchemaError};
use crate::schema::table::Starts;
use crate::schema::{Kind, Wrapper};

const MAX_STEPS: u32 = 128;
/// What the attribute tables allow an ENUMERATED that has no range of its own: five octets.
const ENUMERATED_RANGE: (i64, i64) = (-(1 << 39), (1 << 39) - 1);

/// Where a type's text stands.
#[derive(Clone, Copy)]
pub(super) struct Scope<'m> {
    /// The variant whose definitions its names mean.
    pub root: &'m Module,
    /// The module and name of the definition that holds it.
    pub definition: Option<(&'m Module, &'m str)>,
}

pub(super) struct Shape<'m> {
    pub kind: Kind,
    pub tag: Option<Tag>,
    pub wrappers: Vec<Wrapper>,
    pub segmented: bool,
    pub set: bool,
    /// The tags of an ANY that does not take them all.
    pub opaque: Option<Starts>,
    /// The member that holds the code of an ANY's extension.
    pub defined_by: Option<&'m Name>,
    pub range: (i64, i64),
    pub size: Option<(usize, usize)>,
    pub names: Vec<(&'m str, i64)>,
    pub added_values: Vec<i64>,
    pub rules: Vec<Stated<'m>>,
    pub family: Option<&'static Family>,
    pub type_name: Option<&'m str>,
    pub members: Vec<(&'m Member, Scope<'m>)>,
    pub entry: Option<(&'m Type, Scope<'m>)>,
    pub extensible: bool,
    /// The text that settled the members, and its variant. Equal origins give equal members.
    pub origin: (&'m Type, &'m Module),
}

pub(super) fn resolve<'m>(ty: &'m Type, scope: Scope<'m>) -> Result<Shape<'m>, SchemaError> {
    step(ty, scope, 0)
}

fn step<'m>(ty: &'m Type, scope: Scope<'m>, steps: u32) -> Result<Shape<'m>, SchemaError> {
    // The definition of `name` that `nearest` has, in the variant `root`.
    let follow = |root: &'m Module, nearest: &'m Module, name: &str| {
        let found = nearest.find_type(name);
        let (module, name, definition) =
            found.ok_or_else(|| ty.place.error(nearest.no_such_type(name)))?;
        if steps > MAX_STEPS {
            return Err(ty
                .place
                .error(format!("`{name}` is defined by itself without end")));
        }
        let scope = Scope {
            root,
            definition: Some((module, name)),
        };
        let mut shape = step(definition, scope, steps + 1)?;
        shape.type_name = Some(name);
        shape.take_rules(nearest, scope, definition);
        Ok(shape)
    };
    let fresh = |kind, tag| Shape::new(kind, tag, (ty, scope.root));
    match &ty.form {
        TypeForm::Leaf(kind, tag) => Ok(fresh(*kind, *tag)),
        TypeForm::Structure(tag, members) => {
            let mut shape = fresh(tag.map_or(Kind::Choice, |_| Kind::Sequence), *tag);
            shape.amend(members, scope)?;
            Ok(shape)
        }
        TypeForm::List(tag, entry) => Ok(Shape {
            entry: Some((entry, scope)),
            ..fresh(Kind::List, Some(*tag))
        }),
        TypeForm::Containing(inner) => {
            let mut shape = step(inner, scope, steps + 1)?;
            shape.refuse_opaque(ty.place)?;
            shape.wrappers.insert(
                0,
                Wrapper {
                    tag: Tag::OCTET_STRING,
                    containing: true,
                    size: None,
                },
            );
            Ok(shape)
        }
        TypeForm::Reference { variant, name } => {
            let root = match variant {
                Some(text) => scope.root.other(&Name {
                    text: text.clone(),
                    place: ty.place,
                })?,
                None => scope.root,
            };
            follow(root, root, name)
        }
        TypeForm::Inherited => {
            let parent = scope
                .definition
                .and_then(|(module, name)| Some((module.parent.as_deref()?, name)));
            let Some((parent, name)) = parent else {
                return Err(ty.place.error(
                    "INHERITED belongs in a type's definition, in a variant with a parent",
                ));
            };
            follow(scope.root, parent, name)
        }
        TypeForm::Modified(inner, modifier) => {
            let mut shape = step(inner, scope, steps + 1)?;
            shape.modify(modifier, scope, ty.place)?;
            if matches!(modifier, Modifier::With(_) | Modifier::Without(_)) {
                shape.origin = (ty, scope.root);
                shape.rules.iter_mut().for_each(|one| one.must_fit = false);
            }
            Ok(shape)
        }
    }
}

impl<'m> Shape<'m> {
    pub fn new(kind: Kind, tag: Option<Tag>, origin: (&'m Type, &'m Module)) -> Self {
        Self {
            kind,
            tag,
            wrappers: Vec::new(),
            segmented: false,
            set: tag == Some(Tag::SET),
            opaque: None,
            defined_by: None,
            range: if kind == Kind::Enumerated {
                ENUMERATED_RANGE
            } else {
                (i64::MIN, i64::MAX)
            },
            size: None,
            names: Vec::new(),
            added_values: Vec::new(),
            rules: Vec::new(),
            family: match kind {
                Kind::OctetString => Some(&helpers::OCTETS),
                Kind::Any => Some(&helpers::ANY),
                Kind::CharacterString if tag == Some(Tag::UTF8_STRING) => Some(&helpers::UNICODE),
                Kind::CharacterString => Some(&helpers::ASCII),
                _ => None,
            },
            type_name: None,
            members: Vec::new(),
            entry: None,
            extensible: false,
            origin,
        }
    }

    /// Adds the rules that each module from the definition's own to `layer` states of it.
    fn take_rules(&mut self, layer: &'m Module, scope: Scope<'m>, definition: &'m Type) {
        let Some((home, name)) = scope.definition else {
            return;
        };
        if let Some(parent) = layer.parent.as_ref().filter(|_| !std::ptr::eq(layer, home)) {
            self.take_rules(parent, scope, definition);
        }
        for rule in layer.definitions.rules.get(name).into_iter().flatten() {
            match rule.body.get() {
                Body::None => self.rules.clear(),
                _ => self.rules.push(Stated {
                    rule,
                    member: rule.member.as_ref(),
                    must_fit: std::ptr::eq(layer, scope.root),
                }),
            }
            // Its members may get rules that those of a type of the same shape must not.
            self.origin = (definition, scope.root);
        }
    }

    fn modify(
        &mut self,
        modifier: &'m Modifier,
        scope: Scope<'m>,
        place: Place,
    ) -> Result<(), SchemaError> {
        use Kind::{
            BitString, CharacterString, Choice, Enumerated, Integer, List, OctetString, Sequence,
        };
        match (modifier, self.kind) {
            (&Modifier::Tag(tag, tagging @ (Tagging::Implicit | Tagging::Explicit)), _) => {
                self.refuse_opaque(place)?;
                self.retag(tag, tagging)
            }
            (&Modifier::Tag(tag, tagging), OctetString) if self.wrappers.is_empty() => {
                self.retag(tag, tagging)
            }
            (&Modifier::Range(least, most), Integer | Enumerated) => self.range = (least, most),
            (&Modifier::Size(least, most), _)
                if self.wrappers.first().is_some_and(Wrapper::is_octet_string) =>
            {
                self.wrappers[0].size = Some((least, most));
            }
            (&Modifier::Size(least, most), OctetString | BitString | CharacterString | List) => {
                self.size = Some((least, most));
            }
            (&Modifier::Opaque(tag), Kind::Any) if self.wrappers.is_empty() => {
                self.opaque = Some(tag.map_or(Starts::Other(Box::default()), Starts::One));
                self.family = Some(&helpers::OCTETS);
            }
            (Modifier::DefinedBy(name), Kind::Any) => self.defined_by = Some(name),
            (Modifier::Family(family), OctetString) => self.family = Some(family),
            (Modifier::Names(names, additions), Integer | Enumerated | BitString) => {
                self.added_values.extend(additions);
                for (name, number) in names {
                    if self.kind == BitString && !(0..NAMED_BITS as i64).contains(number) {
                        let message = format!("a named bit is one of 0..{}", NAMED_BITS - 1);
                        return Err(name.place.error(message));
                    }
                    self.names
                        .retain(|&(other, value)| other != &*name.text && value != *number);
                    self.names.push((&name.text, *number));
                }
                self.names.sort_by_key(|&(_, number)| number);
            }
            (Modifier::With(members), Sequence | Choice) => self.amend(members, scope)?,
            (Modifier::Without(names), Sequence | Choice) => {
                for name in names {
                    self.members.remove(self.position(name)?);
                }
            }
            (Modifier::Without(names), Integer | Enumerated | BitString) => {
                for name in names {
                    let index = self
                        .names
                        .iter()
                        .position(|&(other, _)| other == &*name.text);
                    self.names.remove(index.ok_or_else(|| {
                        name.place
                            .error(format!("no value is called `{}`", name.text))
                    })?);
                }
            }
            _ => {
                let what = match modifier {
                    Modifier::Tag(..) => "CONSTRUCTED",
                    Modifier::Range(..) => "a range",
                    Modifier::Size(..) => "SIZE",
                    Modifier::Family(_) => "a helper family",
                    Modifier::Names(..) => "a list of named values",
                    Modifier::With(_) => "a list of members",
                    Modifier::Opaque(_) => "TAG",
                    Modifier::DefinedBy(_) => "DEFINED BY",
                    Modifier::Without(_) => "WITHOUT",
                };
                return Err(place.error(format!("{what} does not apply to this {}", self.kind)));
            }
        }
        Ok(())
    }

    fn refuse_opaque(&self, place: Place) -> Result<(), SchemaError> {
        match self.opaque {
            Some(_) => Err(place.error("an ANY with TAG cannot have another tag around it")),
            None => Ok(()),
        }
    }

    fn retag(&mut self, tag: Tag, tagging: Tagging) {
        self.segmented |= tagging == Tagging::Constructed;
        match self
            .wrappers
            .first_mut()
            .map(|wrapper| &mut wrapper.tag)
            .or(self.tag.as_mut())
        {
            Some(outermost) if tagging != Tagging::Explicit => *outermost = tag,
            // X.680 §31.2.7: a tag on an untagged CHOICE or open type is explicit.
            _ => self.wrappers.insert(
                0,
                Wrapper {
                    tag,
                    containing: false,
                    size: None,
                },
            ),
        }
    }

    fn position(&self, name: &Name) -> Result<usize, SchemaError> {
        let names = || self.members.iter().map(|(member, _)| &member.name.text);
        names()
            .position(|other| *other == name.text)
            .ok_or_else(|| {
                name.place.error(format!(
                    "there is no member `{}`{}",
                    name.text,
                    suggestion(&name.text, names())
                ))
            })
    }

    fn amend(&mut self, members: &'m Members, scope: Scope<'m>) -> Result<(), SchemaError> {
        self.extensible |= members.extensible;
        let amending = !self.members.is_empty();
        for member in &members.list {
            let same = |(other, _): &(&Member, Scope)| other.name.text == member.name.text;
            let replaced = if amending {
                self.members.iter().position(same)
            } else {
                None
            };
            if let Some(index) = replaced {
                self.members.remove(index);
            }
            let index = match &member.position {
                Position::Unstated => replaced.unwrap_or(self.members.len()),
                Position::First => 0,
                Position::After(name) => self.position(name)? + 1,
            };
            if self.members.len() == MAX_MEMBERS {
                return Err(member
                    .name
                    .place
                    .error(format!("a type may have {MAX_MEMBERS} members at most")));
            }
            self.members.insert(index, (member, scope));
        }
        Ok(())
    }
}
