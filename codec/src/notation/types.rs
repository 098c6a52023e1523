//! Parses types, their members and their default values.

use super::lexer::Token;
use super::parser::{Parsed, Parser, defined_twice};
use super::syntax::{
    Member, Members, Modifier, Name, Place, Position, Presence, Tagging, Type, TypeForm,
};
use crate::ber::{Class, Tag};
use crate::error::suggestion;
use crate::helpers::FAMILIES;
use crate::schema::Kind;

const MAX_NESTING: u32 = 64;
/// A member's position must fit one octet of a structure's index, beside the mark for "none".
pub(crate) const MAX_MEMBERS: usize = 255;
const MAX_NAMES: usize = 1024;

const CHARACTER_STRINGS: [(&str, u32); 8] = [
    ("UTF8String", 12),
    ("NumericString", 18),
    ("PrintableString", 19),
    ("IA5String", 22),
    ("UTCTime", 23),
    ("GeneralizedTime", 24),
    ("GraphicString", 25),
    ("VisibleString", 26),
];

fn modified(ty: Type, modifier: Modifier, place: Place) -> Type {
    Type {
        form: TypeForm::Modified(Box::new(ty), modifier),
        place,
    }
}

impl Parser<'_> {
    pub(super) fn deeper(&self, depth: u32) -> Parsed<u32> {
        if depth >= MAX_NESTING {
            return Err(self.place.error(format!(
                "a definition may nest {MAX_NESTING} levels at most"
            )));
        }
        Ok(depth + 1)
    }

    pub(super) fn ty(&mut self, depth: u32) -> Parsed<Type> {
        let mut depth = self.deeper(depth)?;
        let place = self.place;
        if self.take("[")? {
            let tag = Modifier::Tag(self.tag()?, self.tagging()?);
            return Ok(modified(self.ty(depth)?, tag, place));
        }
        let mut ty = Type {
            form: self.form(depth)?,
            place,
        };
        loop {
            let place = self.place;
            let Some(modifier) = self.modifier(&ty, depth)? else {
                return Ok(ty);
            };
            ty = modified(ty, modifier, place);
            depth = self.deeper(depth)?;
        }
    }

    /// What follows `[`.
    fn tag(&mut self) -> Parsed<Tag> {
        let class = if self.take("APPLICATION")? {
            Class::Application
        } else if self.take("PRIVATE")? {
            Class::Private
        } else if self.take("UNIVERSAL")? {
            Class::Universal
        } else {
            Class::Context
        };
        let place = self.place;
        let tag = u32::try_from(self.number()?)
            .ok()
            .filter(|&number| number <= Tag::MAX_NUMBER)
            .map(|number| Tag::new(class, number))
            .filter(|&tag| tag != Tag::END_OF_CONTENTS)
            .ok_or_else(|| place.error("no element can have this tag number"))?;
        self.expect("]")?;
        Ok(tag)
    }

    fn tagging(&mut self) -> Parsed<Tagging> {
        Ok(if self.take("EXPLICIT")? {
            Tagging::Explicit
        } else if self.take("CONSTRUCTED")? {
            Tagging::Constructed
        } else {
            self.take("IMPLICIT")?;
            Tagging::Implicit
        })
    }

    fn form(&mut self, depth: u32) -> Parsed<TypeForm> {
        let Token::Word(word) = self.token else {
            return Err(self.expected("a type"));
        };
        self.advance()?;
        let leaf = |kind, tag| TypeForm::Leaf(kind, Some(tag));
        Ok(match word {
            "BOOLEAN" => leaf(Kind::Boolean, Tag::BOOLEAN),
            "NULL" => leaf(Kind::Null, Tag::NULL),
            "INTEGER" => leaf(Kind::Integer, Tag::INTEGER),
            "ENUMERATED" => leaf(Kind::Enumerated, Tag::ENUMERATED),
            "ANY" => TypeForm::Leaf(Kind::Any, None),
            "INHERITED" => TypeForm::Inherited,
            "OBJECT" => self
                .expect("IDENTIFIER")
                .map(|()| leaf(Kind::ObjectIdentifier, Tag::OBJECT_IDENTIFIER))?,
            "BIT" => self
                .expect("STRING")
                .map(|()| leaf(Kind::BitString, Tag::BIT_STRING))?,
            "OCTET" => self.octet_string(depth)?,
            "CHOICE" => TypeForm::Structure(None, self.members(depth)?),
            "SEQUENCE" if self.token == Token::Mark("{") => {
                TypeForm::Structure(Some(Tag::SEQUENCE), self.members(depth)?)
            }
            "SET" if self.token == Token::Mark("{") => {
                TypeForm::Structure(Some(Tag::SET), self.members(depth)?)
            }
            "SEQUENCE" => self.list(Tag::SEQUENCE, depth)?,
            "SET" => self.list(Tag::SET, depth)?,
            _ => match CHARACTER_STRINGS.iter().find(|(name, _)| *name == word) {
                Some(&(_, number)) => leaf(Kind::CharacterString, Tag::universal(number)),
                None if self.take(".")? => TypeForm::Reference {
                    variant: Some(word.into()),
                    name: self.name("a type's name")?.text,
                },
                None => TypeForm::Reference {
                    variant: None,
                    name: word.into(),
                },
            },
        })
    }

    fn octet_string(&mut self, depth: u32) -> Parsed<TypeForm> {
        self.expect("STRING")?;
        if self.token != Token::Mark("(") || self.ahead(1)? != Token::Word("CONTAINING") {
            return Ok(TypeForm::Leaf(Kind::OctetString, Some(Tag::OCTET_STRING)));
        }
        self.expect("(")?;
        self.expect("CONTAINING")?;
        let inner = self.ty(depth)?;
        self.expect(")")?;
        Ok(TypeForm::Containing(Box::new(inner)))
    }

    fn list(&mut self, tag: Tag, depth: u32) -> Parsed<TypeForm> {
        let place = self.place;
        let size = match self.token {
            Token::Mark("(") | Token::Word("SIZE") => Some(self.constraint()?),
            _ => None,
        };
        self.expect("OF")?;
        let form = TypeForm::List(tag, Box::new(self.ty(depth)?));
        Ok(match size {
            Some(size) => modified(Type { form, place }, size, place).form,
            None => form,
        })
    }

    fn modifier(&mut self, ty: &Type, depth: u32) -> Parsed<Option<Modifier>> {
        let takes_names = matches!(
            ty.form,
            TypeForm::Leaf(Kind::Integer | Kind::Enumerated | Kind::BitString, _)
        );
        Ok(Some(if self.token == Token::Mark("(") {
            self.constraint()?
        } else if self.token == Token::Mark("{") && takes_names {
            self.named_numbers()?
        } else if self.take("WITH")? {
            let after_first_name = if self.ahead(1)? == Token::Mark("...") {
                4
            } else {
                2
            };
            if self.ahead(after_first_name)? == Token::Mark("(")
                && matches!(self.ahead(after_first_name - 1)?, Token::Word(_))
            {
                self.named_numbers()?
            } else {
                Modifier::With(self.members(depth)?)
            }
        } else if self.token == Token::Word("DEFINED") && self.ahead(1)? == Token::Word("BY") {
            self.advance().and_then(|()| self.advance())?;
            Modifier::DefinedBy(self.name("a member's name")?)
        } else if self.take("WITHOUT")? {
            Modifier::Without(self.names()?)
        } else if self.take("AS")? {
            let Name { text, place } = self.name("a helper family")?;
            let family = FAMILIES
                .iter()
                .find(|family| family.name == &*text)
                .ok_or_else(|| {
                    let nearest = suggestion(&text, FAMILIES.iter().map(|family| family.name));
                    place.error(format!("there is no helper family `{text}`{nearest}"))
                })?;
            Modifier::Family(family)
        } else {
            return Ok(None);
        }))
    }

    /// `(1..9)`, `(TAG [3])`, `(TAG OTHER)`, `(SIZE (1..9))` or, before OF, `SIZE (1..9)`.
    fn constraint(&mut self) -> Parsed<Modifier> {
        let enclosed = self.take("(")?;
        let constraint = if self.take("SIZE")? {
            self.expect("(")?;
            let place = self.place;
            let (least, most) = self.bounds()?;
            self.expect(")")?;
            let least =
                usize::try_from(least).map_err(|_| place.error("a size cannot be negative"))?;
            let most = usize::try_from(most).ok().filter(|_| most < i64::MAX);
            Modifier::Size(least, most.unwrap_or(usize::MAX))
        } else if self.take("TAG")? {
            let tag = self.take("[")?.then(|| self.tag()).transpose()?;
            if tag.is_none() && !self.take("OTHER")? {
                return Err(self.expected("a tag or `OTHER`"));
            }
            Modifier::Opaque(tag)
        } else {
            let (least, most) = self.bounds()?;
            Modifier::Range(least, most)
        };
        if enclosed {
            self.expect(")")?;
        }
        Ok(constraint)
    }

    pub(super) fn bounds(&mut self) -> Parsed<(i64, i64)> {
        let place = self.place;
        let least = if self.take("MIN")? {
            i64::MIN
        } else {
            self.number()?
        };
        if !self.take("..")? {
            return Ok((least, least));
        }
        let most = if self.take("MAX")? {
            i64::MAX
        } else {
            self.number()?
        };
        if least > most {
            return Err(place.error(format!("the range {least}..{most} is empty")));
        }
        Ok((least, most))
    }

    fn named_numbers(&mut self) -> Parsed<Modifier> {
        let mut names: Vec<(Name, i64)> = Vec::new();
        let (mut additions, mut is_addition) = (Vec::new(), false);
        self.braced(|parser| {
            if parser.take("...")? {
                is_addition = true;
                return Ok(());
            }
            let name = parser.name("the name of a value")?;
            parser.expect("(")?;
            let number = parser.number()?;
            if names.iter().any(|(other, _)| other.text == name.text) {
                return Err(defined_twice(&name));
            }
            if names.iter().any(|&(_, other)| other == number) {
                return Err(name
                    .place
                    .error(format!("the value {number} has two names")));
            }
            if names.len() == MAX_NAMES {
                return Err(name
                    .place
                    .error(format!("a type may name {MAX_NAMES} values at most")));
            }
            names.push((name, number));
            additions.extend(is_addition.then_some(number));
            parser.expect(")")
        })?;
        Ok(Modifier::Names(names, additions))
    }

    fn members(&mut self, depth: u32) -> Parsed<Members> {
        let (mut members, mut is_addition) = (Members::default(), false);
        self.braced(|parser| {
            if parser.take("...")? {
                (members.extensible, is_addition) = (true, !is_addition);
                return Ok(());
            }
            let member = parser.member(depth, is_addition)?;
            if members
                .list
                .iter()
                .any(|other| other.name.text == member.name.text)
            {
                return Err(defined_twice(&member.name));
            }
            if members.list.len() == MAX_MEMBERS {
                return Err(member
                    .name
                    .place
                    .error(format!("a type may have {MAX_MEMBERS} members at most")));
            }
            members.list.push(member);
            Ok(())
        })?;
        Ok(members)
    }

    fn member(&mut self, depth: u32, is_addition: bool) -> Parsed<Member> {
        let name = self.name("a member's name")?;
        let ty = self.ty(depth)?;
        let presence = if self.take("OPTIONAL")? {
            Presence::Optional
        } else if self.take("DEFAULT")? {
            Presence::Default(self.value(depth)?)
        } else if self.take("INSTEAD")? {
            self.expect("OF")?;
            Presence::InsteadOf(self.name("a member's name")?)
        } else {
            Presence::Required
        };
        let position = if self.take("AFTER")? {
            Position::After(self.name("a member's name")?)
        } else if self.take("FIRST")? {
            Position::First
        } else {
            Position::Unstated
        };
        Ok(Member {
            name,
            ty,
            presence,
            position,
            is_addition,
        })
    }
}
