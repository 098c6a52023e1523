//! Numbers, object identifiers and codes. Each is `None` where it rests on a missing import.

use super::{Element, Found, Library, Scope, spelt};
use crate::ber::contents;
use crate::import::fault::{Fault, Outcome};
use crate::import::read::{Body, Lexeme, Span};
use crate::schema::ExtensionCode;

/// The arcs that X.660 lets a name stand for: the arcs before it, the name, and its number.
const NAMED_ARCS: [(&[u64], &str, u64); 14] = [
    (&[], "itu-t", 0),
    (&[], "ccitt", 0),
    (&[], "iso", 1),
    (&[], "joint-iso-itu-t", 2),
    (&[], "joint-iso-ccitt", 2),
    (&[0], "recommendation", 0),
    (&[0], "question", 1),
    (&[0], "administration", 2),
    (&[0], "network-operator", 3),
    (&[0], "identified-organization", 4),
    (&[1], "standard", 0),
    (&[1], "registration-authority", 1),
    (&[1], "member-body", 2),
    (&[1], "identified-organization", 3),
];

impl Library<'_> {
    /// Follows references until a value is written out, or is a word that `is_literal` takes.
    pub fn literal(
        &self,
        span: Span,
        scope: Scope,
        is_literal: &dyn Fn(&str) -> bool,
    ) -> Outcome<Option<(Span, Scope)>> {
        let mut cursor = self.cursor(span)?;
        let first = cursor.peek();
        let is_reference = cursor.at_identifier() || cursor.ahead(1) == ".";
        let reference = match cursor.reference("") {
            Ok(reference) if is_reference && cursor.is_done() && !is_literal(first) => reference,
            _ => return Ok(Some((span, scope))),
        };
        let found = match reference.fields.is_empty() {
            true => self.find(&reference, scope)?,
            false => match self.select(&reference, scope)? {
                Ok(setting) => Found::Argument(setting.span, setting.scope),
                Err(Element::Absent(absent)) => absent,
                Err(Element::Object(_)) => Found::Unbound,
            },
        };
        let (next, scope) = match found {
            Found::Argument(span, scope) => (span, scope),
            Found::Assignment(id) => match &self.assignment(id).body {
                Body::Value { value, .. } => (*value, self.instance(id, &reference, scope)?),
                _ => {
                    return Err(Fault::new(
                        span.start,
                        format!("`{}` is not a value", self.name(id)),
                    ));
                }
            },
            Found::Missing(import) => {
                self.miss(import, "what it sets is left open");
                return Ok(None);
            }
            Found::Unbound => return Ok(None),
        };
        self.nested(span.start, || self.literal(next, scope, is_literal))
    }

    /// A number, or one of the `names` of its type. One beyond 128 bits becomes the nearest within.
    pub fn integer(
        &self,
        span: Span,
        scope: Scope,
        names: &[(String, i64)],
    ) -> Outcome<Option<i128>> {
        let named = |word: &str| {
            let word = spelt(word);
            names.iter().find(|(name, _)| *name == word)
        };
        self.spend(names.len() / 8, span.start)?;
        let Some((span, _)) = self.literal(span, scope, &|word| named(word).is_some())? else {
            return Ok(None);
        };
        let mut cursor = self.cursor(span)?;
        if let (Some(&(_, number)), 1) = (named(cursor.peek()), span.len()) {
            return Ok(Some(number.into()));
        }
        let has_minus = cursor.take("-");
        let text = self.text(cursor.next(Lexeme::Number, "a number")?);
        cursor.expect_end("the number")?;
        let digits = text.trim_start_matches(|c: char| !c.is_ascii_digit());
        let size = digits.parse().unwrap_or(i128::MAX - 1).min(i128::MAX - 1);
        Ok(Some(if has_minus || digits != text {
            -size
        } else {
            size
        }))
    }

    pub fn boolean(&self, span: Span, scope: Scope) -> Outcome<Option<bool>> {
        let Some((span, _)) = self.literal(span, scope, &|_| false)? else {
            return Ok(None);
        };
        let cursor = self.cursor(span)?;
        match (cursor.peek(), span.len()) {
            (word @ ("TRUE" | "FALSE"), 1) => Ok(Some(word == "TRUE")),
            _ => Err(cursor.expected("`TRUE` or `FALSE`")),
        }
    }

    /// An object identifier, such as `0.4.0.1`.
    pub fn dotted(&self, span: Span, scope: Scope) -> Outcome<Option<String>> {
        let Some(arcs) = self.arcs(span, scope)? else {
            return Ok(None);
        };
        let dotted = Vec::from_iter(arcs.iter().map(u64::to_string)).join(".");
        contents::parse_oid(&dotted, &mut Vec::new())
            .map_err(|error| Fault::new(span.start, error.message()))?;
        Ok(Some(dotted))
    }

    /// The arcs of an object identifier (X.680 §32).
    fn arcs(&self, span: Span, scope: Scope) -> Outcome<Option<Vec<u64>>> {
        let Some((span, scope)) = self.literal(span, scope, &|_| false)? else {
            return Ok(None);
        };
        let mut cursor = self.cursor(self.cursor(span)?.group("{")?)?;
        let mut arcs = Vec::new();
        while !cursor.is_done() {
            let (start, word) = (cursor.at, cursor.peek());
            cursor.at += if cursor.ahead(1) == "." && cursor.lexeme(2) == Lexeme::Word {
                3
            } else {
                1
            };
            let mut number = cursor.since(start);
            if let Some(stated) = cursor.optional_group("(")? {
                number = stated;
            } else if let Some(arc) = named_arc(&arcs, word)
                .filter(|_| !self.knows(start, scope).unwrap_or(false) || !arcs.is_empty())
            {
                arcs.push(arc);
                continue;
            }
            let Some((value, scope)) = self.literal(number, scope, &|_| false)? else {
                return Ok(None);
            };
            let more = match self.text(value.start) {
                "{" => self.nested(start, || self.arcs(value, scope))?,
                _ => match self.integer(value, scope, &[])?.map(u64::try_from) {
                    Some(Err(_) | Ok(0x8000_0000_0000_0000..)) => {
                        return Err(Fault::new(start, "no arc has this number"));
                    }
                    arc => arc.map(|arc| Vec::from_iter(arc.ok())),
                },
            };
            match more {
                Some(more) => arcs.extend(more),
                None => return Ok(None),
            }
        }
        Ok(Some(arcs))
    }

    /// The local code of an operation or error, in any of its notations, or else why it has none.
    pub fn code(&self, span: Span, scope: Scope) -> Outcome<Result<i64, NoCode>> {
        let is_alternative =
            |word: &str| matches!(word, "local" | "global" | "localValue" | "globalValue");
        let Some((span, scope)) = self.literal(span, scope, &is_alternative)? else {
            return Ok(Err(NoCode::NotGiven));
        };
        let mut cursor = self.cursor(span)?;
        if cursor.peek().starts_with("global") || cursor.peek() == "{" {
            return Ok(Err(NoCode::Global));
        }
        if cursor.at_identifier() {
            cursor.at += 1;
            cursor.take(":");
        }
        match self.integer(cursor.rest(), scope, &[])?.map(i64::try_from) {
            Some(Ok(code)) => Ok(Ok(code)),
            Some(Err(_)) => Err(Fault::new(span.start, "a code may have 64 bits at most")),
            None => Ok(Err(NoCode::NotGiven)),
        }
    }

    /// The local or global code of an extension, if it is given.
    pub fn extension_code(&self, span: Span, scope: Scope) -> Outcome<Option<ExtensionCode>> {
        let global = match self.code(span, scope)? {
            Ok(code) => return Ok(Some(ExtensionCode::Local(code))),
            Err(NoCode::Global) => self.literal(span, scope, &|word| word.starts_with("global"))?,
            Err(_) => None,
        };
        let Some((span, scope)) = global else {
            return Ok(None);
        };
        let mut cursor = self.cursor(span)?;
        if cursor.take("global") || cursor.take("globalValue") {
            cursor.take(":");
        }
        let dotted = self.dotted(cursor.rest(), scope)?;
        Ok(dotted.map(|dotted| ExtensionCode::Global(dotted.into())))
    }
}

/// Why an operation or error has no local code.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::import) enum NoCode {
    /// Its definition has no clause for one.
    Unstated,
    /// The code is a value that no module holds.
    NotGiven,
    Global,
}

impl NoCode {
    pub fn reason(self) -> &'static str {
        match self {
            Self::Unstated => "it has no code",
            Self::NotGiven => "its code is not given",
            Self::Global => "its code is global, and a schema has local codes only",
        }
    }
}

fn named_arc(before: &[u64], word: &str) -> Option<u64> {
    match (before, word.as_bytes()) {
        // The series of ITU-T Recommendations.
        ([0, 0], &[letter @ b'a'..=b'z']) => Some(u64::from(letter - b'a') + 1),
        _ => NAMED_ARCS
            .iter()
            .find(|arc| arc.0 == before && arc.1 == word)
            .map(|arc| arc.2),
    }
}
