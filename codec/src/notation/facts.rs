//! Parses FACT statements, which say what the members of some names are for.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::lexer::{Lexer, Token};
use super::parser::{Parsed, Parser};
use super::syntax::Place;
use crate::error::suggestion;
use crate::schema::Fact;
use crate::schema::fact::Facts;

/// What one variant states, by the name of a member or a type.
pub(crate) type FactTable = HashMap<Box<str>, Stated>;

#[derive(Debug)]
pub(crate) struct Stated {
    pub facts: Facts,
    /// `FACT NONE` names it, so it inherits no fact.
    pub ends_inherited: bool,
    /// Where the name first stands.
    pub place: Place,
}

/// The facts that every variant starts with.
pub(crate) static STANDARD: LazyLock<FactTable> = LazyLock::new(|| {
    let text = include_str!("../../schemas/facts.asn");
    let read = |mut parser: Parser<'_>| {
        let mut table = FactTable::with_capacity(200);
        while parser.token != Token::End {
            parser.expect("FACT")?;
            parser.fact(&mut table)?;
        }
        Ok(table)
    };
    // Every test that compiles a schema reads the file, so this panic cannot ship.
    let table = Parser::new(Lexer::new(text, Some(&"facts.asn"))).and_then(read);
    table.unwrap_or_else(|error| panic!("{error}"))
});

impl Parser<'_> {
    /// Reads what follows the keyword `FACT`.
    pub(super) fn fact(&mut self, table: &mut FactTable) -> Parsed<()> {
        let word = self.name("the name of a fact")?;
        let fact = Fact::all().find(|fact| fact.name() == &*word.text);
        if fact.is_none() && &*word.text != "NONE" {
            let nearest = suggestion(&word.text, Fact::all().map(Fact::name));
            let message = format!("there is no fact `{}`{nearest}", word.text);
            return Err(word.place.error(message));
        }
        for name in self.names()? {
            let stated = table.entry(name.text).or_insert(Stated {
                facts: Facts::NONE,
                ends_inherited: false,
                place: name.place,
            });
            match fact {
                Some(fact) => stated.facts |= fact.into(),
                None => stated.ends_inherited = true,
            }
        }
        Ok(())
    }
}
