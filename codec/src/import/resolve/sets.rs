//! Sets of objects (X.681 §12), and the lists of a macro.

use super::{Element, Found, Id, Library, Object, Scope, is_capital};
use crate::import::fault::Outcome;
use crate::import::read::{Body, Cursor, Lexeme, Reference, Span};

impl<'a> Library<'a> {
    /// The objects that a setting lists. One that is written in place is of the prelude's `class`.
    pub fn listed(
        &self,
        object: &Object<'a>,
        setting: &[&str],
        class: &str,
    ) -> Outcome<Vec<Element<'a>>> {
        let mut all = Vec::new();
        if let Some(setting) = object.get(setting) {
            self.elements(
                setting.span,
                setting.scope,
                self.in_prelude(class),
                &mut all,
            )?;
        }
        Ok(all)
    }

    /// Appends the objects of a set, or of a macro's list.
    pub fn elements(
        &self,
        span: Span,
        scope: Scope,
        class: Option<Id>,
        all: &mut Vec<Element<'a>>,
    ) -> Outcome<()> {
        let mut cursor = self.cursor(span)?;
        while !cursor.is_done() {
            match cursor.peek() {
                "|" | "," | "UNION" | "..." => cursor.at += 1,
                "{" if self.starts_object(cursor, class)? => {
                    all.push(self.object_at(cursor.value()?, scope, class, None)?);
                }
                opening @ ("{" | "(") => self.within(cursor.group(opening)?, scope, class, all)?,
                _ => self.named_elements(
                    &cursor.reference("the name of an object")?,
                    scope,
                    all,
                    class,
                )?,
            }
        }
        Ok(())
    }

    fn within(
        &self,
        span: Span,
        scope: Scope,
        class: Option<Id>,
        all: &mut Vec<Element<'a>>,
    ) -> Outcome<()> {
        self.nested(span.start, || self.elements(span, scope, class, all))
    }

    fn named_elements(
        &self,
        reference: &Reference,
        scope: Scope,
        all: &mut Vec<Element<'a>>,
        class: Option<Id>,
    ) -> Outcome<()> {
        if reference.fields.is_empty() && is_capital(self.text(reference.name)) {
            match self.find(reference, scope)? {
                Found::Argument(span, scope) => return self.within(span, scope, class, all),
                Found::Assignment(id) if is_capital(self.name(id)) => {
                    if let Body::Value { value, .. } = self.assignment(id).body {
                        return self.within(
                            value,
                            self.instance(id, reference, scope)?,
                            class,
                            all,
                        );
                    }
                }
                _ => {}
            }
        }
        match self.select(reference, scope)? {
            Ok(setting) => self.within(setting.span, setting.scope, class, all)?,
            Err(element) => all.push(element),
        }
        Ok(())
    }

    /// Whether the brace at `cursor` opens an object of the class, rather than a set.
    fn starts_object(&self, cursor: Cursor<'a>, class: Option<Id>) -> Outcome<bool> {
        let syntax = class.and_then(|class| self.class_body(class)?.syntax);
        let first = cursor.ahead(1);
        let is_keyword = |syntax: Span| (syntax.start..syntax.end).any(|at| self.text(at) == first);
        self.spend(syntax.map_or(0, Span::len), cursor.at)?;
        Ok(cursor.lexeme(1) == Lexeme::Field
            || cursor.lexeme(1) == Lexeme::Word && syntax.is_some_and(is_keyword))
    }
}
