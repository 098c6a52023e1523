//! Reduces a constraint (X.680 §49 to §51, X.682) to what a schema holds: one range and one size.
//!
//! The result never refuses a value that the constraint allows.

use super::{Library, Scope, is_capital};
use crate::import::fault::Outcome;
use crate::import::read::{Body, Cursor, Lexeme, Span, Type, TypeForm};

/// Both ends are included.
pub(in crate::import) type Range = (i128, i128);
const OPEN: Range = (i128::MIN, i128::MAX);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::import) struct Limits {
    pub range: Range,
    pub size: Range,
    /// The limits allow nothing that the constraint refuses.
    pub is_exact: bool,
}

impl Limits {
    pub const NONE: Self = Self {
        range: OPEN,
        size: OPEN,
        is_exact: true,
    };
    const UNCHECKED: Self = Self {
        is_exact: false,
        ..Self::NONE
    };

    pub fn and(self, other: Self) -> Self {
        let common = |one: Range, other: Range| (one.0.max(other.0), one.1.min(other.1));
        Self {
            range: common(self.range, other.range),
            size: common(self.size, other.size),
            is_exact: self.is_exact && other.is_exact,
        }
    }

    fn or(self, other: Self) -> Self {
        let both = |one: Range, other: Range| (one.0.min(other.0), one.1.max(other.1));
        let common = self.and(other);
        let has_gap = |(least, most): Range| least > most.saturating_add(1);
        Self {
            range: both(self.range, other.range),
            size: both(self.size, other.size),
            is_exact: common.is_exact && !has_gap(common.range) && !has_gap(common.size),
        }
    }
}

/// The named values of the type, if it is a number. Other types' values set no limits.
type Names<'n> = Option<&'n [(String, i64)]>;

impl<'a> Library<'a> {
    /// `span` is what stands between the parentheses.
    pub fn limits(&self, span: Span, scope: Scope, names: Names<'_>) -> Outcome<Limits> {
        self.nested(span.start, || {
            let mut cursor = self.cursor(span)?;
            let mut limits = None::<Limits>;
            while !cursor.is_done() && cursor.peek() != "!" {
                // A later version may send any value, and a decoder must take it.
                if cursor.take("...") || cursor.take(", ...") {
                    return Ok(Limits::NONE);
                }
                if limits.is_some() && !cursor.take("|") && !cursor.take("UNION") {
                    return Err(cursor.expected("`|` or the end of the constraint"));
                }
                let next = self.intersection(&mut cursor, scope, names)?;
                limits = Some(limits.map_or(next, |limits| limits.or(next)));
            }
            limits.ok_or_else(|| cursor.expected("a constraint"))
        })
    }

    fn intersection(
        &self,
        cursor: &mut Cursor<'a>,
        scope: Scope,
        names: Names<'_>,
    ) -> Outcome<Limits> {
        let mut limits = self.element(cursor, scope, names)?;
        loop {
            if cursor.take("EXCEPT") {
                self.element(cursor, scope, names)?;
                limits.is_exact = false;
            } else if cursor.take("^") || cursor.take("INTERSECTION") {
                limits = limits.and(self.element(cursor, scope, names)?);
            } else {
                return Ok(limits);
            }
        }
    }

    fn element(&self, cursor: &mut Cursor<'a>, scope: Scope, names: Names<'_>) -> Outcome<Limits> {
        const ENDS: [&str; 7] = ["|", "UNION", "^", "INTERSECTION", "EXCEPT", ",", "!"];
        if cursor.take("SIZE") {
            let inner = self.limits(cursor.group("(")?, scope, Some(&[]))?;
            return Ok(Limits {
                range: OPEN,
                size: inner.range,
                ..inner
            });
        }
        if let Some(inner) = cursor.optional_group("(")? {
            return self.limits(inner, scope, names);
        }
        let whole = cursor.until(&ENDS)?;
        let mut element = cursor.within(whole);
        let is_value = matches!(element.peek(), "MIN" | "MAX")
            || element.lexeme(2) == Lexeme::Word
                && element.ahead(1) == "."
                && !is_capital(element.ahead(2));
        match (element.peek(), names) {
            ("", _) => Err(cursor.expected("a constraint")),
            // A table says which type an open type holds, and that stays open.
            ("{", _) => Ok(Limits {
                is_exact: is_table(element),
                ..Limits::NONE
            }),
            (
                "ALL" | "FROM" | "WITH" | "PATTERN" | "SETTINGS" | "CONSTRAINED" | "CONTAINING"
                | "ENCODED",
                _,
            ) => Ok(Limits::UNCHECKED),
            (word, _) if is_capital(word) && !is_value && !matches!(word, "TRUE" | "FALSE") => {
                element.take("INCLUDES");
                self.included(&element.ty()?, scope, names)
            }
            (_, Some(names)) => self.range(element, scope, names),
            (_, None) => Ok(Limits::UNCHECKED),
        }
    }

    fn range(
        &self,
        mut cursor: Cursor<'a>,
        scope: Scope,
        names: &[(String, i64)],
    ) -> Outcome<Limits> {
        let end = |span: Span, open: i128, step: i128| -> Outcome<i128> {
            let is_open = span.len() == 1 && matches!(self.text(span.start), "MIN" | "MAX");
            let number = if is_open {
                None
            } else {
                self.integer(span, scope, names)?
            };
            Ok(number.map_or(open, |number| number + step))
        };
        let least = cursor.until(&["..", "<"])?;
        let (mut most, mut steps) = (least, (0, 0));
        if !cursor.is_done() {
            steps.0 = cursor.take("<").into();
            cursor.expect("..")?;
            steps.1 = cursor.take("<").into();
            most = cursor.rest();
        }
        Ok(Limits {
            range: (end(least, OPEN.0, steps.0)?, end(most, OPEN.1, -steps.1)?),
            ..Limits::NONE
        })
    }

    /// The limits of a type that stands as a constraint.
    fn included(&self, ty: &Type, scope: Scope, names: Names<'_>) -> Outcome<Limits> {
        self.nested(ty.at, || match &ty.form {
            TypeForm::Constrained(inner, span) => Ok(self
                .included(inner, scope, names)?
                .and(self.limits(*span, scope, names)?)),
            TypeForm::Tagged { inner, .. } => self.included(inner, scope, names),
            TypeForm::Leaf { .. } => Ok(Limits::NONE),
            TypeForm::Reference(reference) if reference.fields.is_empty() => {
                let (body, scope) = match self.find(reference, scope)? {
                    super::Found::Assignment(id) => (
                        &self.assignment(id).body,
                        self.instance(id, reference, scope)?,
                    ),
                    _ => return Ok(Limits::UNCHECKED),
                };
                match body {
                    Body::Type(ty) => self.included(ty, scope, names),
                    Body::Value { value, .. } => {
                        self.limits(self.cursor(*value)?.group("{")?, scope, names)
                    }
                    _ => Ok(Limits::UNCHECKED),
                }
            }
            _ => Ok(Limits::UNCHECKED),
        })
    }

    /// The type whose BER a string holds: by CONTAINING, or as CAP says it, by CONSTRAINED BY.
    pub fn contained(&self, span: Span) -> Outcome<Option<Type>> {
        let mut cursor = self.cursor(span)?;
        if cursor.take("CONSTRAINED BY") {
            let inner = cursor.group("{")?;
            cursor = cursor.within(inner);
        } else if !cursor.take("CONTAINING") {
            return Ok(None);
        }
        let ty = cursor.ty().ok();
        let rules = cursor.take("ENCODED BY").then(|| self.quote(cursor.rest()));
        let is_ber = rules.is_none_or(|rules| {
            ["basic-enc", "distinguished", "canonical-enc", "ber", "der"]
                .iter()
                .any(|name| rules.contains(name))
                && !rules.contains("packed")
        });
        Ok(ty.filter(|_| is_ber && cursor.is_done()))
    }
}

/// `{Set}`, `{Set}{@member}` or `{}`, rather than a value in braces.
fn is_table(cursor: Cursor<'_>) -> bool {
    is_capital(cursor.ahead(1))
        || matches!(cursor.ahead(1), "..." | "}")
        || matches!(cursor.ahead(2), "." | "|")
}
