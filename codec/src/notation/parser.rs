//! Parses the statements of a variant's files. The types in them are parsed in `types`.

use std::collections::{HashMap, HashSet};

use super::SchemaError;
use super::lazy::{Keep, Lazy};
use super::lexer::{Lexer, Token};
use super::syntax::{Definitions, Extension, Name, Operation, Parameter, Place};
use crate::schema::ExtensionCode;

/// Definitions take many times the memory of their text, so the size of a file does not bound them.
const MAX_TOKENS: u32 = 250_000;
/// Each has its own table of every type that it reaches.
const MAX_OPERATIONS: usize = 1024;
const MAX_EXTENSIONS: usize = 1024;

pub(super) type Parsed<T> = Result<T, SchemaError>;

/// Parses a user's file.
pub(crate) fn parse(text: &str) -> Parsed<Definitions> {
    parse_files(Lexer::new(text, None), std::iter::empty(), None)
}

/// Parses a built-in variant from its files' names and texts, all but its types and its lists of
/// operations. In these files each statement starts a line, and no other line starts with a letter.
pub(crate) fn parse_builtin(files: &'static [(&str, &str)]) -> Parsed<Definitions> {
    let lexer = |(name, text): &'static (&str, &str)| Lexer::new(text, Some(name));
    parse_files(
        lexer(&files[0]),
        files[1..].iter().map(lexer),
        Some(|text| text),
    )
}

/// `first` has the VARIANT statement.
fn parse_files<'a>(
    first: Lexer<'a>,
    others: impl Iterator<Item = Lexer<'a>>,
    keep: Keep<'a>,
) -> Parsed<Definitions> {
    let mut parser = Parser::new(first)?;
    let mut definitions = parser.heading()?;
    parser.statements(&mut definitions, keep)?;
    for file in others {
        Parser::new(file)?.statements(&mut definitions, keep)?;
    }
    let mut names = HashSet::new();
    match definitions
        .operations
        .iter()
        .find(|operation| !names.insert(&operation.name.text))
    {
        Some(again) => Err(defined_twice(&again.name)),
        None => Ok(definitions),
    }
}

pub(super) fn defined_twice(name: &Name) -> SchemaError {
    name.place
        .error(format!("`{}` is defined twice", name.text))
}

pub(super) struct Parser<'a> {
    lexer: Lexer<'a>,
    pub token: Token<'a>,
    pub place: Place,
    tokens_passed: u32,
}

impl<'a> Parser<'a> {
    pub fn new(mut lexer: Lexer<'a>) -> Parsed<Self> {
        let (token, place) = lexer.next()?;
        Ok(Self {
            lexer,
            token,
            place,
            tokens_passed: 0,
        })
    }

    pub fn advance(&mut self) -> Parsed<()> {
        if self.tokens_passed == MAX_TOKENS {
            let message = format!("a file may have {MAX_TOKENS} words, numbers and marks at most");
            return Err(SchemaError {
                is_too_long: true,
                ..self.place.error(message)
            });
        }
        self.tokens_passed += 1;
        (self.token, self.place) = self.lexer.next()?;
        Ok(())
    }

    /// The token `count` places after the current one.
    pub fn ahead(&self, count: usize) -> Parsed<Token<'a>> {
        let mut lexer = self.lexer.clone();
        (0..count).try_fold(self.token, |_, _| Ok(lexer.next()?.0))
    }

    /// Passes a keyword or mark if it comes next.
    #[inline(always)]
    pub fn take(&mut self, text: &str) -> Parsed<bool> {
        let found = matches!(self.token, Token::Word(next) | Token::Mark(next) if next == text);
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    /// Whether the current word is the name of a definition.
    pub fn is_at_definition(&self) -> Parsed<bool> {
        Ok(matches!(
            self.ahead(1)?,
            Token::Mark("::=") | Token::Word("OPERATION" | "ERROR" | "CONTEXT" | "EXTENSION")
        ))
    }

    /// Passes a keyword that a file may also use as the name of a definition.
    pub fn take_keyword(&mut self, word: &str) -> Parsed<bool> {
        Ok(self.token == Token::Word(word) && !self.is_at_definition()? && self.take(word)?)
    }

    /// Passes the rest of a built-in statement, and gives a lexer of it from the current token on.
    pub fn skip_statement(&mut self) -> Parsed<Lexer<'a>> {
        let (Token::Word(current) | Token::Mark(current)) = self.token else {
            return Err(self.expected("a word or a mark"));
        };
        let text = self.lexer.split_off_indented(current.len());
        self.advance().map(|()| text)
    }

    pub fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.take(text)? {
            Ok(())
        } else {
            Err(self.expected(&format!("`{text}`")))
        }
    }

    pub fn expected(&self, what: &str) -> SchemaError {
        self.place
            .error(format!("expected {what}, found {}", self.token))
    }

    pub fn name(&mut self, what: &str) -> Parsed<Name> {
        let Token::Word(text) = self.token else {
            return Err(self.expected(what));
        };
        let name = Name {
            text: text.into(),
            place: self.place,
        };
        self.advance()?;
        Ok(name)
    }

    pub fn number(&mut self) -> Parsed<i64> {
        let Token::Number(text) = self.token else {
            return Err(self.expected("a number"));
        };
        let number = text
            .parse()
            .map_err(|_| self.expected("a number of at most 64 bits"))?;
        self.advance()?;
        Ok(number)
    }

    /// `{ item, item }`, perhaps with a comma after the last.
    pub fn braced(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<()>) -> Parsed<()> {
        self.expect("{")?;
        while !self.take("}")? {
            item(self)?;
            if !self.take(",")? && self.token != Token::Mark("}") {
                return Err(self.expected("`,` or `}`"));
            }
        }
        Ok(())
    }

    pub fn names(&mut self) -> Parsed<Vec<Name>> {
        let mut names = Vec::new();
        self.braced(|parser| parser.name("a name").map(|name| names.push(name)))?;
        Ok(names)
    }

    fn heading(&mut self) -> Parsed<Definitions> {
        if !self.take("VARIANT")? {
            return Err(self.expected("`VARIANT name EXTENDS parent`"));
        }
        let name = self.name("the variant's name")?;
        let inherits_operations = self.take("EXTENDS")?;
        let has_parent = inherits_operations || self.take("USES")?;
        let parent = has_parent
            .then(|| self.name("the name of a variant"))
            .transpose()?;
        Ok(Definitions {
            name,
            parent,
            inherits_operations,
            types: HashMap::new(),
            operations: Vec::new(),
            extensions: Vec::new(),
            removed: Vec::new(),
            protocol: Default::default(),
            rules: HashMap::new(),
            facts: HashMap::new(),
        })
    }

    fn statements(&mut self, definitions: &mut Definitions, keep: Keep<'a>) -> Parsed<()> {
        let mut clause = (*definitions.name.text).into();
        while self.token != Token::End {
            if self.take("REMOVE")? {
                definitions.removed.extend(self.names()?);
                continue;
            }
            if self.take_keyword("FACT")? {
                self.fact(&mut definitions.facts)?;
                continue;
            }
            if self.protocol(&mut definitions.protocol, keep)?
                || self.rule(&mut definitions.rules, &mut clause, keep)?
            {
                continue;
            }
            let name = self.name("the name of a definition")?;
            if self.token == Token::Mark("::=") {
                if definitions.types.contains_key(&name.text) {
                    return Err(defined_twice(&name));
                }
                let ty = Lazy::new(self, keep, |parser| {
                    parser.advance().and_then(|()| parser.ty(0))
                })?;
                definitions.types.insert(name.text, ty);
            } else if self.take("OPERATION")? {
                definitions.operations.push(self.operation(name, false)?);
            } else if self.take("ERROR")? {
                definitions.operations.push(self.operation(name, true)?);
            } else if self.take("CONTEXT")? {
                definitions
                    .protocol
                    .contexts
                    .push(self.context(name, keep)?);
            } else if self.take("EXTENSION")? {
                let extension = self.extension(name, &definitions.extensions)?;
                definitions.extensions.push(extension);
            } else {
                return Err(self.expected("`::=`, `OPERATION`, `ERROR`, `EXTENSION` or `CONTEXT`"));
            }
            if let Some(operation) = definitions.operations.get(MAX_OPERATIONS) {
                return Err(operation.name.place.error(format!(
                    "a variant may define {MAX_OPERATIONS} operations and errors at most"
                )));
            }
        }
        Ok(())
    }

    fn operation(&mut self, name: Name, is_error: bool) -> Parsed<Operation> {
        for opening in ["::=", "{", "CODE"] {
            self.expect(opening)?;
        }
        let mut operation = Operation {
            name,
            is_error,
            code: self.number()?,
            aliases: Vec::new(),
            argument: None,
            result: None,
            procedures: Vec::new(),
        };
        while !self.take("}")? {
            if operation.argument.is_none()
                && self.take(if is_error { "PARAMETER" } else { "ARGUMENT" })?
            {
                operation.argument = Some(self.parameter()?);
            } else if !is_error && operation.result.is_none() && self.take("RESULT")? {
                operation.result = Some(self.parameter()?);
            } else if self.take("ALIAS")? {
                operation.aliases.push(self.name("a name")?.text);
            } else if !is_error && self.take("PROCEDURE")? {
                operation
                    .procedures
                    .push(self.name("the name of a procedure")?);
            } else if is_error {
                return Err(self.expected("one `PARAMETER`, `ALIAS` or `}`"));
            } else {
                return Err(
                    self.expected("one `ARGUMENT`, one `RESULT`, `ALIAS`, `PROCEDURE` or `}`")
                );
            }
        }
        Ok(operation)
    }

    fn extension(&mut self, name: Name, earlier: &[Extension]) -> Parsed<Extension> {
        for opening in ["::=", "{", "CODE"] {
            self.expect(opening)?;
        }
        let code = match self.ahead(1)? {
            Token::Mark(".") => ExtensionCode::Global(self.dotted()?),
            _ => ExtensionCode::Local(self.number()?),
        };
        if let Some(other) = earlier.iter().find(|other| other.code == code) {
            let message = format!(
                "`{}` has the code {code} of `{}`",
                name.text, other.name.text
            );
            return Err(name.place.error(message));
        }
        if earlier.len() == MAX_EXTENSIONS {
            let message = format!("a variant may define {MAX_EXTENSIONS} extensions at most");
            return Err(name.place.error(message));
        }
        self.expect("TYPE")?;
        let ty = self.ty(0)?;
        self.expect("}").map(|()| Extension { name, code, ty })
    }

    fn parameter(&mut self) -> Parsed<Parameter> {
        Ok(Parameter {
            ty: self.ty(0)?,
            optional: self.take("OPTIONAL")?,
        })
    }
}
