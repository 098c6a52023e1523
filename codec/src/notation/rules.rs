//! Parses RULE statements: what a standard's text demands of a type beyond its syntax.

use std::collections::HashMap;
use std::sync::Arc;

use super::lazy::{Keep, Lazy};
use super::lexer::Token;
use super::parser::{Parsed, Parser};
use super::syntax::Name;
use crate::hex;

/// The most items in one list of a rule. Each place of the rule's type keeps a copy.
const MAX_ITEMS: usize = 32;

/// The rules of each type, by its name and in the order of the text.
pub(crate) type Rules = HashMap<Box<str>, Vec<Rule>>;

#[derive(Debug)]
pub(crate) struct Rule {
    pub ty: Name,
    /// The member of the type that the rule is about, if it is not about the whole.
    pub member: Option<Name>,
    pub clause: Arc<str>,
    pub is_binding: bool,
    pub body: Arc<Lazy<Body>>,
}

#[derive(Debug)]
pub(crate) enum Body {
    /// Ends the rules that the type has so far.
    None,
    Values(Vec<Item>),
    /// The named values or bits, without these.
    Named(Vec<Name>),
    /// The mask, and the fill.
    Bits(Vec<u8>, Option<Vec<u8>>),
    Members(Option<Test>, Vec<Test>),
    Exclusive(Vec<Name>),
    /// A CHOICE, and the member whose named values its alternatives are called after.
    Agrees(Name, Name),
    Distinct(Name),
}

#[derive(Debug)]
pub(crate) enum Item {
    Name(Name),
    Range(i64, i64),
}

#[derive(Debug)]
pub(crate) struct Test {
    pub path: Vec<Name>,
    pub state: State,
}

#[derive(Debug)]
pub(crate) enum State {
    Present,
    Absent,
    Ignored,
    In(Vec<Item>),
    Equals(Name),
    AtMost(Name),
}

impl<'a> Parser<'a> {
    /// Reads a RULE if one comes next, or a CLAUSE, which the rules after it cite.
    pub(super) fn rule(
        &mut self,
        rules: &mut Rules,
        clause: &mut Arc<str>,
        keep: Keep<'a>,
    ) -> Parsed<bool> {
        if self.take_keyword("CLAUSE")? {
            let Token::Text(text) = self.token else {
                return Err(self.expected("a clause in double quotes"));
            };
            *clause = text.into();
            return self.advance().map(|()| true);
        }
        if !self.take_keyword("RULE")? {
            return Ok(false);
        }
        let mut targets = Vec::new();
        while targets.is_empty() || self.take(",")? {
            let ty = self.name("a type's name")?;
            let member = self.take(".")?.then(|| self.name("a member's name"));
            targets.push((ty, member.transpose()?));
        }
        let is_binding = !self.take("USUALLY")?;
        let body = Arc::new(Lazy::new(self, keep, |parser| parser.body())?);
        for (ty, member) in targets {
            rules.entry(ty.text.clone()).or_default().push(Rule {
                ty,
                member,
                clause: Arc::clone(clause),
                is_binding,
                body: Arc::clone(&body),
            });
        }
        Ok(true)
    }

    fn body(&mut self) -> Parsed<Body> {
        Ok(if self.take("NONE")? {
            Body::None
        } else if self.take("VALUES")? {
            Body::Values(self.items()?)
        } else if self.take("NAMED")? {
            let others = self.take_keyword("EXCEPT")?.then(|| self.names());
            Body::Named(others.transpose()?.unwrap_or_default())
        } else if self.take("BITS")? {
            let mask = self.octets(1..=MAX_ITEMS)?;
            let fill = self.take_keyword("FILL")?;
            let fill = fill.then(|| self.octets(mask.len()..=mask.len()));
            Body::Bits(mask, fill.transpose()?)
        } else if self.take("HAS")? {
            Body::Members(None, self.tests()?)
        } else if self.take("IF")? {
            if self.token == Token::Word("IGNORED") {
                return Err(self.expected("a member's name or `NO`"));
            }
            let when = self.test()?;
            self.expect("THEN")?;
            Body::Members(Some(when), self.tests()?)
        } else if self.take("EXCLUSIVE")? {
            let names = self.names()?;
            Body::Exclusive(self.few(names)?)
        } else if self.take("AGREES")? {
            let choice = self.name("a member's name")?;
            self.expect("WITH")?;
            Body::Agrees(choice, self.name("a member's name")?)
        } else if self.take("DISTINCT")? {
            Body::Distinct(self.name("a member's name")?)
        } else {
            return Err(self.expected(
                "`VALUES`, `NAMED`, `BITS`, `HAS`, `IF`, `EXCLUSIVE`, `AGREES`, `DISTINCT` or `NONE`",
            ));
        })
    }

    fn few<T>(&self, list: Vec<T>) -> Parsed<Vec<T>> {
        let complaint = || format!("the list before this must have 1 to {MAX_ITEMS} items");
        match list.len() {
            1..=MAX_ITEMS => Ok(list),
            _ => Err(self.place.error(complaint())),
        }
    }

    fn octets(&mut self, size: std::ops::RangeInclusive<usize>) -> Parsed<Vec<u8>> {
        let octets = match self.token {
            Token::Hex(digits) => hex::decode(digits).ok(),
            _ => None,
        };
        let Some(octets) = octets.filter(|octets| size.contains(&octets.len())) else {
            let count = crate::error::count(*size.start(), *size.end(), "octet");
            return Err(self.expected(&format!("a hex string of {count}")));
        };
        self.advance().map(|()| octets)
    }

    fn items(&mut self) -> Parsed<Vec<Item>> {
        let mut items = Vec::new();
        self.braced(|parser| {
            items.push(match parser.token {
                Token::Word(word) if word != "MIN" => Item::Name(parser.name("a value")?),
                Token::Hex(_) => {
                    let octet = parser.octets(1..=1)?[0].into();
                    Item::Range(octet, octet)
                }
                _ => parser
                    .bounds()
                    .map(|(least, most)| Item::Range(least, most))?,
            });
            Ok(())
        })?;
        self.few(items)
    }

    fn tests(&mut self) -> Parsed<Vec<Test>> {
        let mut tests = Vec::new();
        while tests.is_empty() || self.take(",")? {
            tests.push(self.test()?);
        }
        self.few(tests)
    }

    fn test(&mut self) -> Parsed<Test> {
        let is_absent = self.take("NO")?;
        let is_ignored = !is_absent && self.take("IGNORED")?;
        let mut path = Vec::new();
        while path.is_empty() || self.take(".")? {
            path.push(self.name("a member's name")?);
        }
        let state = if is_absent {
            State::Absent
        } else if is_ignored {
            State::Ignored
        } else if self.take_keyword("IS")? {
            State::In(self.items()?)
        } else if self.take_keyword("EQUALS")? {
            State::Equals(self.name("a member's name")?)
        } else if self.take_keyword("UPTO")? {
            State::AtMost(self.name("a member's name")?)
        } else {
            State::Present
        };
        let path = self.few(path)?;
        Ok(Test { path, state })
    }
}
