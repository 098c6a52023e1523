//! Parses modules and their assignments (X.680 §13, X.681 §9, X.683 §8).

use super::recovery::Mistakes;
use super::{Assignment, Body, Cursor, Field, Import, Lexeme, Module, ObjectClass};
use super::{Parameter, Span, Tagging};
use crate::import::fault::{Fault, Outcome};

impl Cursor<'_> {
    pub(super) fn module(&mut self, mistakes: &mut Mistakes) -> Outcome<Module> {
        let name = self.word("the name of an ASN.1 module")?;
        if self.text(name) == "VARIANT" && self.peek() != "DEFINITIONS" {
            let message = "this is a schema file, which `--schema` loads as it is";
            return Err(Fault::new(name, message));
        }
        self.optional_group("{")?;
        self.at += usize::from(self.lexeme(0) == Lexeme::Quoted);
        if !self.take("DEFINITION") {
            self.expect("DEFINITIONS")?;
        }
        self.at += if self.ahead(1) == "INSTRUCTIONS" {
            2
        } else {
            0
        };
        let modes = [
            ("EXPLICIT TAGS", Tagging::Explicit),
            ("IMPLICIT TAGS", Tagging::Implicit),
            ("AUTOMATIC TAGS", Tagging::Automatic),
        ];
        let tagging = modes.into_iter().find(|(phrase, _)| self.take(phrase));
        let extensible = self.take("EXTENSIBILITY IMPLIED");
        self.expect("::=")?;
        self.expect("BEGIN")?;
        let (mut imports, mut assignments) = (Vec::new(), Vec::new());
        while !self.take("END") {
            if self.take("EXPORTS") {
                self.until(&[";", "::=", "IMPORTS"])?;
                self.expect(";")?;
            } else if self.take("IMPORTS") {
                self.imports(&mut imports)?;
            } else if self.take("ENCODING-CONTROL") {
                // It concerns XER or PER alone.
                self.until(&["END"])?;
            } else if self.is_done() {
                mistakes.push((
                    self.expected("a definition or `END`"),
                    "the module may be cut short".to_owned(),
                ));
                break;
            } else {
                let start = self.at;
                match self.assignment() {
                    Ok(assignment) => assignments.push(assignment),
                    Err(fault) => self.recover(start, fault, &mut assignments, mistakes)?,
                }
            }
        }
        Ok(Module {
            name,
            tagging: tagging.map_or(Tagging::Explicit, |(_, mode)| mode),
            extensible,
            imports,
            assignments,
        })
    }

    fn imports(&mut self, imports: &mut Vec<Import>) -> Outcome<()> {
        while !self.take(";") {
            let mut names = Vec::new();
            while !self.take("FROM") {
                names.push(self.word("a name or `FROM`")?);
                self.take("{ }");
                // Published modules lack some of these commas, and nothing else could be meant.
                self.take(",");
            }
            let module = self.word("the name of a module")?;
            imports.extend(names.into_iter().map(|name| Import { name, module }));
            // X.680 §13.16: a value's name is the module's identifier, unless it starts a list.
            let starts_list = matches!(self.ahead(1), "," | "FROM" | "{");
            if self.optional_group("{")?.is_none() && self.at_identifier() && !starts_list {
                self.at += 1;
            }
            _ = self.take("WITH SUCCESSORS") || self.take("WITH DESCENDANTS");
        }
        Ok(())
    }

    fn assignment(&mut self) -> Outcome<Assignment> {
        let name = self.word("a definition or `END`")?;
        let parameters = match self.optional_group("{")? {
            Some(list) => self.parameters(list)?,
            None => Vec::new(),
        };
        let body = if self.take("MACRO ::=") {
            self.macro_definition()?
        } else if self.take("::= CLASS") {
            Body::Class(self.class()?)
        } else if self.take("::=") {
            match self.macro_type()? {
                Some(body) => body,
                None => Body::Type(self.ty()?),
            }
        } else if let Some(body) = self.macro_value()? {
            body
        } else if self.lexeme(0) == Lexeme::Word || self.peek() == "[" {
            let governor = self.ty()?;
            self.expect("::=")?;
            let value = self.value()?;
            Body::Value { governor, value }
        } else {
            return Err(self.expected("`::=`"));
        };
        Ok(Assignment {
            name,
            parameters,
            body,
        })
    }

    fn parameters(&self, list: Span) -> Outcome<Vec<Parameter>> {
        let parameter = |item: Span| {
            let mut cursor = self.within(item);
            let governor = (item.len() > 1).then(|| cursor.until(&[":"])).transpose()?;
            cursor.take(":");
            let name = cursor.word("the name of a parameter")?;
            cursor.expect_end("the parameter")?;
            Ok(Parameter { governor, name })
        };
        self.within(list)
            .items()?
            .into_iter()
            .map(parameter)
            .collect()
    }

    fn class(&mut self) -> Outcome<ObjectClass> {
        let field = |this: &Self, item| {
            let mut cursor = this.within(item);
            let name = cursor.next(Lexeme::Field, "a field such as `&id`")?;
            let governor = cursor.until(&["UNIQUE", "OPTIONAL", "DEFAULT"])?;
            cursor.take("UNIQUE");
            Ok(Field {
                name,
                governor: Some(governor).filter(|governor| governor.len() > 0),
                default: cursor.take("DEFAULT").then(|| cursor.rest()),
            })
        };
        let list = self.group("{")?;
        let items = self.within(list).items()?.into_iter();
        Ok(ObjectClass {
            fields: items
                .map(|item| field(self, item))
                .collect::<Outcome<_>>()?,
            syntax: self
                .take("WITH SYNTAX")
                .then(|| self.group("{"))
                .transpose()?,
        })
    }
}
