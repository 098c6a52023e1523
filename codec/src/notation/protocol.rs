//! Parses what a variant states of its protocol: its family, subsystems, application contexts,
//! and the classes and abbreviations of operations.

use std::ops::RangeInclusive;

use super::lazy::{Keep, Lazy};
use super::lexer::Token;
use super::parser::{Parsed, Parser};
use super::syntax::Name;
use crate::ber::contents;
use crate::schema::Family;

#[derive(Debug, Default)]
pub(crate) struct Protocol {
    pub family: Option<Family>,
    pub subsystems: Option<Vec<u8>>,
    pub opens_without_context: bool,
    pub contexts: Vec<Context>,
    pub arcs: Vec<Arcs>,
    pub classes: Vec<Lazy<Class>>,
    /// Each abbreviation, and the operation that it stands for.
    pub abbreviations: Vec<Lazy<Vec<[Name; 2]>>>,
}

/// How some operations are answered.
#[derive(Debug)]
pub(crate) struct Class {
    pub number: u8,
    pub operations: Vec<Name>,
    pub errors: Vec<Name>,
    pub linked: Vec<Name>,
}

#[derive(Debug)]
pub(crate) struct Context {
    pub name: Name,
    pub identity: Identity,
    pub operations: Option<Lazy<Operations>>,
}

#[derive(Debug)]
pub(crate) enum Identity {
    Dotted(Box<str>),
    /// The context of the same name in this variant, which it goes on selecting.
    From(Name),
}

/// The operations of a context.
#[derive(Debug)]
pub(crate) struct Operations {
    pub like: Option<Name>,
    /// The operations after `INITIATOR`, after `RESPONDER` and after `USUAL`.
    pub lists: [Vec<Name>; 3],
}

/// A pattern of object identifiers.
#[derive(Debug)]
pub(crate) struct Arcs {
    ranges: Vec<RangeInclusive<i64>>,
    /// Any arcs may follow.
    is_open: bool,
}

impl Arcs {
    pub fn cover(&self, dotted: &str) -> bool {
        let mut arcs = dotted.split('.').map(|arc| arc.parse().ok());
        let mut ranges = self.ranges.iter();
        ranges.all(|range| {
            arcs.next()
                .flatten()
                .is_some_and(|arc| range.contains(&arc))
        }) && (self.is_open || arcs.next().is_none())
    }
}

const LISTS: [&str; 3] = ["INITIATOR", "RESPONDER", "USUAL"];

impl<'a> Parser<'a> {
    /// Reads a statement that starts with a keyword of the protocol, if one comes next.
    pub(super) fn protocol(&mut self, protocol: &mut Protocol, keep: Keep<'a>) -> Parsed<bool> {
        if self.take_keyword("FAMILY")? {
            protocol.family = Some(match self.token {
                Token::Word("inap") => Family::Inap,
                Token::Word("camel") => Family::Camel,
                Token::Word("map") => Family::Map,
                _ => return Err(self.expected("`inap`, `camel` or `map`")),
            });
            self.advance()?;
        } else if self.take_keyword("SUBSYSTEMS")? {
            let all = protocol.subsystems.get_or_insert_default();
            self.braced(|parser| {
                let mistake = parser.expected("a subsystem number from 1 to 255");
                let number = u8::try_from(parser.number()?).ok().filter(|&ssn| ssn != 0);
                number.map(|ssn| all.push(ssn)).ok_or(mistake)
            })?;
        } else if self.take_keyword("ARCS")? {
            self.braced(|parser| parser.arcs().map(|arcs| protocol.arcs.push(arcs)))?;
        } else if self.take_keyword("OPENS")? {
            self.expect("WITHOUT")?;
            self.expect("CONTEXT")?;
            protocol.opens_without_context = true;
        } else if self.token == Token::Word("CLASS") && !self.is_at_definition()? {
            let class = Lazy::new(self, keep, |parser| parser.class())?;
            protocol.classes.push(class);
        } else if self.token == Token::Word("ABBREVIATIONS") && !self.is_at_definition()? {
            let pairs = Lazy::new(self, keep, |parser| parser.abbreviations())?;
            protocol.abbreviations.push(pairs);
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    fn abbreviations(&mut self) -> Parsed<Vec<[Name; 2]>> {
        self.expect("ABBREVIATIONS")?;
        let mut pairs = Vec::new();
        self.braced(|parser| {
            pairs.push([
                parser.name("an abbreviation")?,
                parser.name("an operation's name")?,
            ]);
            Ok(())
        })?;
        Ok(pairs)
    }

    fn class(&mut self) -> Parsed<Class> {
        self.expect("CLASS")?;
        let number = match self.token {
            Token::Number("1" | "2" | "3" | "4") => self.number()? as u8,
            _ => return Err(self.expected("a class from 1 to 4")),
        };
        let operations = self.names()?;
        let [errors, linked] = self.lists(["ERRORS", "LINKED"])?;
        if let Some(error) = errors.first().filter(|_| number > 2) {
            let message = format!("an operation of class {number} returns no error");
            return Err(error.place.error(message));
        }
        Ok(Class {
            number,
            operations,
            errors,
            linked,
        })
    }

    fn arcs(&mut self) -> Parsed<Arcs> {
        let mut ranges = Vec::new();
        while ranges.is_empty() || self.take(".")? {
            let is_range = self.take("(")?;
            let least = self.number()?;
            ranges.push(least..=least);
            if is_range {
                self.expect("..")?;
                ranges.pop();
                ranges.push(least..=self.number()?);
                self.expect(")")?;
            }
        }
        let is_open = self.take("...")?;
        Ok(Arcs { ranges, is_open })
    }

    pub(super) fn context(&mut self, name: Name, keep: Keep<'a>) -> Parsed<Context> {
        self.expect("::=")?;
        let identity = match self.take("FROM")? {
            true => Identity::From(self.name("the name of a variant")?),
            false => Identity::Dotted(self.dotted()?),
        };
        let has_operations = matches!(self.token, Token::Word(word) if word == "LIKE" || LISTS.contains(&word))
            && !self.is_at_definition()?;
        let operations =
            has_operations.then(|| Lazy::new(self, keep, |parser| parser.operations()));
        Ok(Context {
            name,
            identity,
            operations: operations.transpose()?,
        })
    }

    pub(super) fn dotted(&mut self) -> Parsed<Box<str>> {
        let place = self.place;
        let mut dotted = self.number()?.to_string();
        while self.take(".")? {
            dotted.push('.');
            dotted.push_str(itoa::Buffer::new().format(self.number()?));
        }
        contents::parse_oid(&dotted, &mut Vec::new())
            .map_err(|error| place.error(error.message()))?;
        Ok(dotted.into())
    }

    fn operations(&mut self) -> Parsed<Operations> {
        let like = self.take_keyword("LIKE")?;
        let like = like.then(|| self.name("a context's name")).transpose()?;
        let lists = self.lists(LISTS)?;
        Ok(Operations { like, lists })
    }

    /// `KEYWORD { names }` for any of the keywords, in any order.
    fn lists<const N: usize>(&mut self, keywords: [&str; N]) -> Parsed<[Vec<Name>; N]> {
        let mut lists = [const { Vec::new() }; N];
        while let Some(at) = keywords
            .iter()
            .position(|&word| self.token == Token::Word(word))
            && self.take_keyword(keywords[at])?
        {
            lists[at].extend(self.names()?);
        }
        Ok(lists)
    }
}
