//! A schema written out again in the notation, so that one fact of it can be changed.

use std::fmt::{self, Display, Formatter};

use serde_json::Value;
use sigcodec::schema::{Class, Kind, Member};
use sigcodec::{Catalogue, SchemaError};

use crate::ber::Tag;

/// One place of a schema. A type that occurs twice is defined twice, so each place changes alone.
#[derive(Clone)]
pub(super) struct Definition<'a> {
    /// The facts that stay as they are.
    pub member: Member<'a>,
    /// Outermost first.
    pub tags: Vec<(Tag, Tagging)>,
    pub range: Option<(i64, i64)>,
    pub presence: Presence,
    /// The members, the alternatives or the entry.
    pub inner: Vec<Self>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Tagging {
    Implicit,
    Explicit,
    /// A string of one segment.
    Constructed,
    /// An OCTET STRING around the value.
    Containing,
}

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Presence {
    Required,
    Optional,
    Default(Value),
}

impl<'a> Definition<'a> {
    /// The type of `member` must not contain itself.
    pub fn of(member: Member<'a>, parent: Option<Kind>) -> Self {
        let wrappers = member
            .wrappers()
            .iter()
            .map(|wrapper| match wrapper.is_octet_string() {
                true => (wrapper.tag().into(), Tagging::Containing),
                false => (wrapper.tag().into(), Tagging::Explicit),
            });
        let own = member.tag().map(|tag| match member.is_segmented() {
            true => (tag.into(), Tagging::Constructed),
            false => (tag.into(), Tagging::Implicit),
        });
        let inner = member.members().chain(member.entry());
        Self {
            member,
            tags: wrappers.chain(own).collect(),
            range: member.range().map(|range| range.into_inner()),
            presence: match member.default() {
                Some(value) => Presence::Default(value),
                None if member.is_required() || parent != Some(Kind::Sequence) => {
                    Presence::Required
                }
                None => Presence::Optional,
            },
            inner: inner.map(|m| Self::of(m, Some(member.kind()))).collect(),
        }
    }

    /// A catalogue in which this is the argument of `mutant`.
    pub fn load(&self) -> Result<Catalogue, SchemaError> {
        let mut catalogue = Catalogue::new();
        catalogue.load(&format!(
            "VARIANT mutant mutant OPERATION ::= {{ CODE 0 ARGUMENT {self} }}"
        ))?;
        Ok(catalogue)
    }

    fn untagged(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (member, kind) = (self.member, self.member.kind());
        let size = member
            .size()
            .map_or(String::new(), |size| match size.into_inner() {
                (least, usize::MAX) => format!(" (SIZE ({least}..MAX))"),
                (least, most) => format!(" (SIZE ({least}..{most}))"),
            });
        match (kind, member.family()) {
            (Kind::Sequence | Kind::Choice, _) => {
                let members = self.inner.iter().map(Self::as_member);
                let more = member.is_extensible().then(|| "...".to_owned());
                write!(f, "{kind} {}", braced(members.chain(more)))
            }
            (Kind::List, _) => write!(f, "SEQUENCE{size} OF {}", self.inner[0]),
            (Kind::CharacterString, Some("unicode")) => write!(f, "UTF8String{size}"),
            (Kind::CharacterString, _) => write!(f, "IA5String{size}"),
            (Kind::OctetString, Some(family)) => write!(f, "{kind}{size} AS {family}"),
            (Kind::BitString, _) if member.named_bits().len() > 0 => {
                let bits = member.named_bits().map(|(name, n)| format!("{name} ({n})"));
                write!(f, "{kind} {}{size}", braced(bits))
            }
            _ => write!(f, "{kind}{size}"),
        }?;
        if member.named_values().len() > 0 {
            let names = member.named_values();
            write!(
                f,
                " {}",
                braced(names.map(|(name, n)| format!("{name} ({n})")))
            )?;
        }
        match self.range {
            Some((least, most)) => write!(f, " ({least}..{most})"),
            None => Ok(()),
        }
    }

    fn as_member(&self) -> String {
        let presence = match (self.member.substitute_for(), &self.presence) {
            (Some(principal), _) => format!("INSTEAD OF {}", principal.name()),
            (_, Presence::Required) => String::new(),
            (_, Presence::Optional) => "OPTIONAL".to_owned(),
            (_, Presence::Default(value)) => format!("DEFAULT {}", self.notation(value)),
        };
        format!("{} {self} {presence}", self.member.name())
    }

    /// A value of the raw view, as the notation has it.
    fn notation(&self, value: &Value) -> String {
        let given = self.inner.iter().filter_map(|inner| {
            let name = inner.member.name();
            Some((name, inner.notation(value.get(name)?)))
        });
        match (self.member.kind(), value) {
            (Kind::Sequence, _) => braced(given.map(|(name, value)| format!("{name} {value}"))),
            (Kind::Choice, _) => given
                .map(|(name, value)| format!("{name} : {value}"))
                .collect(),
            (Kind::Null, _) => "NULL".to_owned(),
            (Kind::Boolean, _) => if *value == 0 { "FALSE" } else { "TRUE" }.to_owned(),
            (_, Value::String(hex)) => format!("'{}'H", hex.to_uppercase()),
            _ => value.to_string(),
        }
    }
}

fn braced(items: impl Iterator<Item = String>) -> String {
    format!("{{ {} }}", Vec::from_iter(items).join(", "))
}

pub(super) fn bracketed(Tag(class, number): Tag) -> String {
    let class = match class {
        Class::Universal => "UNIVERSAL ",
        Class::Application => "APPLICATION ",
        Class::Context => "",
        Class::Private => "PRIVATE ",
    };
    format!("[{class}{number}]")
}

impl Display for Definition<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let mut closing = String::new();
        for &(tag, tagging) in &self.tags {
            let words = match tagging {
                Tagging::Implicit => "",
                Tagging::Explicit => "EXPLICIT ",
                Tagging::Constructed => "CONSTRUCTED ",
                Tagging::Containing => "OCTET STRING (CONTAINING ",
            };
            closing.extend((tagging == Tagging::Containing).then_some(')'));
            write!(f, "{} {words}", bracketed(tag))?;
        }
        self.untagged(f)?;
        f.write_str(&closing)
    }
}
