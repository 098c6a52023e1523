//! Parses default values.

use super::lexer::Token;
use super::parser::{Parsed, Parser};
use super::syntax::Value;

impl Parser<'_> {
    pub(super) fn value(&mut self, depth: u32) -> Parsed<Value> {
        let depth = self.deeper(depth)?;
        let value = match self.token {
            Token::Number(_) if self.ahead(1)? == Token::Mark(".") => {
                let mut arcs = vec![self.number()?.to_string()];
                while self.take(".")? {
                    arcs.push(self.number()?.to_string());
                }
                return Ok(Value::Text(arcs.join(".").into()));
            }
            Token::Number(_) => return self.number().map(Value::Number),
            Token::Mark("{") => return self.members_or_entries(depth),
            Token::Word(name) if self.ahead(1)? == Token::Mark(":") => {
                self.advance()?;
                self.advance()?;
                return Ok(Value::Object(vec![(name.into(), self.value(depth)?)]));
            }
            Token::Word("TRUE" | "NULL") => Value::Number(1),
            Token::Word("FALSE") => Value::Number(0),
            Token::Word(text) | Token::Hex(text) => Value::Text(text.into()),
            _ => return Err(self.expected("a value")),
        };
        self.advance()?;
        Ok(value)
    }

    /// `{ name value, name value }` or `{ value, value }`.
    fn members_or_entries(&mut self, depth: u32) -> Parsed<Value> {
        let has_names = match self.ahead(1)? {
            Token::Word(_) => !matches!(self.ahead(2)?, Token::Mark("," | "}" | ":")),
            first => first == Token::Mark("}"),
        };
        if !has_names {
            let mut entries = Vec::new();
            self.braced(|parser| parser.value(depth).map(|entry| entries.push(entry)))?;
            return Ok(Value::List(entries));
        }
        let mut members = Vec::new();
        self.braced(|parser| {
            members.push((parser.name("a member's name")?.text, parser.value(depth)?));
            Ok(())
        })?;
        Ok(Value::Object(members))
    }
}
