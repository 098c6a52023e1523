//! Reads what stands between an object's braces, by the syntax of its class (X.681 §10, §11).

use super::{Id, Library, Scope, Setting, is_capital};
use crate::import::fault::Outcome;
use crate::import::read::{Cursor, Lexeme, ObjectClass};

impl<'a> Library<'a> {
    /// Published objects do not always keep to the order of their class, so any order will do.
    pub(super) fn settings(
        &self,
        class: Id,
        mut cursor: Cursor<'a>,
        scope: Scope,
    ) -> Outcome<Vec<Setting<'a>>> {
        let Some(body) = self.class_body(class) else {
            return Ok(Vec::new());
        };
        let (clauses, mut next) = (self.clauses(body)?, 0);
        let mut settings: Vec<Setting> = Vec::new();
        while !cursor.is_done() {
            if cursor.take(",") {
                continue;
            }
            self.spend(clauses.len() + body.fields.len(), cursor.at)?;
            // Two clauses may have the same words, such as OPTIONAL. The next one in order is taken.
            let in_turn = (next..clauses.len()).chain(0..next).rev();
            let fits = |&index: &usize| match clauses[index].0.as_str() {
                "" => index == next,
                phrase => { cursor }.take(phrase),
            };
            let (phrase, field) = match in_turn
                .filter(fits)
                .max_by_key(|&index| clauses[index].0.len())
            {
                _ if cursor.lexeme(0) == Lexeme::Field => {
                    (String::new(), self.text(cursor.next(Lexeme::Field, "")?))
                }
                Some(index) => {
                    next = index + 1;
                    cursor.take(&clauses[index].0);
                    clauses[index].clone()
                }
                None => return Err(cursor.expected(&format!("a clause of {}", self.name(class)))),
            };
            let mut fields = body.fields.iter();
            let governor = fields
                .find(|known| self.text(known.name) == field)
                .and_then(|known| known.governor);
            // Some objects repeat the BOOLEAN and the OPTIONAL of their class's fields.
            let is_bare = phrase.is_empty() && governor.is_some();
            cursor.at += usize::from(is_bare && cursor.peek() == "BOOLEAN");
            let start = cursor.at;
            let has_truth = matches!(cursor.peek(), "TRUE" | "FALSE") || cursor.at_identifier();
            if field.is_empty() || phrase == "OPTIONAL" && !has_truth {
                // The words stand alone.
            } else if governor.is_none() && is_capital(field) {
                cursor.ty()?;
            } else {
                cursor.value()?;
            }
            let span = cursor.since(start);
            cursor.at += usize::from(
                phrase.is_empty() && cursor.peek() == "OPTIONAL" && cursor.ahead(1) == ",",
            );
            settings.push(Setting {
                is_default: false,
                field,
                phrase,
                span,
                scope,
            });
        }
        let defaults = body.fields.iter().filter_map(|field| {
            Some(Setting {
                field: self.text(field.name),
                phrase: String::new(),
                is_default: true,
                span: field.default?,
                scope: Scope::of(class.module),
            })
        });
        settings.extend(defaults);
        Ok(settings)
    }

    /// Each field of WITH SYNTAX with the words before it.
    fn clauses(&self, class: &ObjectClass) -> Outcome<Vec<(String, &'a str)>> {
        let (mut clauses, mut words) = (Vec::new(), Vec::new());
        let Some(syntax) = class.syntax else {
            return Ok(clauses);
        };
        self.spend(syntax.len(), syntax.start)?;
        for token in &self.tokens[syntax.start..syntax.end] {
            match token.lexeme {
                Lexeme::Word => words.push(token.text),
                Lexeme::Field => clauses.push((std::mem::take(&mut words).join(" "), token.text)),
                _ if words.is_empty() => {}
                _ => clauses.push((std::mem::take(&mut words).join(" "), "")),
            }
        }
        clauses.extend((!words.is_empty()).then(|| (words.join(" "), "")));
        Ok(clauses)
    }
}
