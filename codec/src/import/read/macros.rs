//! Parses the macros that stood for operations, errors and contexts before 1994.
//!
//! ```text
//! Ping ::= OPERATION ARGUMENT arg PingArg RESULT ERRORS { Busy }
//! ping Ping ::= localValue 1
//! ```
//!
//! Nothing marks the end of a macro, and a RESULT may have no type, so the parser looks ahead for
//! the start of the next assignment.

use super::{Body, Cursor, Lexeme, Span};
use crate::import::fault::Outcome;

const SIDES: &[&str] = &["OPERATIONS", "CONSUMER INVOKES", "SUPPLIER INVOKES"];

/// Each macro of X.219, Q.773 and Q.1400, and its clauses. One that starts another comes after it.
const MACROS: [(&str, &[&str]); 8] = [
    (
        "OPERATION",
        &["ARGUMENT", "PARAMETER", "RESULT", "ERRORS", "LINKED"],
    ),
    ("ERROR", &["PARAMETER"]),
    ("OPERATION-PACKAGE", SIDES),
    ("APPLICATION-SERVICE-ELEMENT", SIDES),
    (
        "APPLICATION-CONTEXT",
        &[
            "APPLICATION SERVICE ELEMENTS",
            "APPLICATION-SERVICE-ELEMENTS",
            "BIND",
            "UNBIND",
            "REMOTE OPERATIONS",
            "OPERATIONS OF",
            "INITIATOR CONSUMER OF",
            "RESPONDER CONSUMER OF",
            "ABSTRACT SYNTAXES",
        ],
    ),
    ("EXTENSION", &["EXTENSION-SYNTAX", "CRITICALITY"]),
    ("BIND", &["ARGUMENT", "RESULT", "BIND-ERROR"]),
    ("UNBIND", &["ARGUMENT", "RESULT", "UNBIND-ERROR"]),
];

impl Cursor<'_> {
    /// Passes the grammar of a macro. Those that matter are known already.
    pub(super) fn macro_definition(&mut self) -> Outcome<Body> {
        if self.take("BEGIN") {
            while !self.is_done() && self.peek() != "END" {
                self.at += 1;
            }
            self.expect("END")?;
        } else {
            self.reference("`BEGIN`")?;
        }
        Ok(Body::MacroDefinition)
    }

    /// What follows `Name ::=`, if it is a macro.
    pub(super) fn macro_type(&mut self) -> Outcome<Option<Body>> {
        self.macro_use(false)
    }

    /// What follows `name`, if it is a macro with clauses.
    pub(super) fn macro_value(&mut self) -> Outcome<Option<Body>> {
        self.macro_use(true)
    }

    fn macro_use(&mut self, has_value: bool) -> Outcome<Option<Body>> {
        let Some(&(class, phrases)) = MACROS.iter().find(|(name, _)| *name == self.peek()) else {
            return Ok(None);
        };
        let mut after = *self;
        after.at += 1;
        let mut clauses = Vec::new();
        while let Some(&phrase) = phrases.iter().find(|phrase| after.take(phrase)) {
            clauses.push((phrase, after.clause(phrase, phrases, has_value)?));
        }
        // Without clauses it reads as well as the name of a class.
        if clauses.is_empty() {
            return Ok(None);
        }
        let value = has_value.then(|| after.expect("::=").and_then(|()| after.value()));
        let value = value.transpose()?;
        *self = after;
        Ok(Some(Body::Macro {
            class,
            clauses,
            value,
        }))
    }

    fn clause(&mut self, phrase: &str, phrases: &[&str], has_value: bool) -> Outcome<Span> {
        if self.peek() == "{" || phrase == "CRITICALITY" {
            return self.value();
        }
        let mut after = *self;
        after.at += usize::from(after.at_member_name());
        let (start, first) = (after.at, after.peek());
        let is_absent = phrases.contains(&self.peek())
            || matches!(self.peek(), "::=" | "END")
            || first == "{"
            || MACROS.iter().any(|(name, _)| *name == first);
        if phrase == "RESULT" && is_absent {
            return Ok(self.since(self.at));
        }
        after.ty()?;
        let is_next = !has_value && matches!(after.peek(), "::=" | "MACRO");
        if phrase == "RESULT" && is_next {
            return Ok(self.since(self.at));
        }
        // Some modules say in a word what others say in a comment.
        after.at += usize::from(after.peek() == "OPTIONAL" && after.lexeme(1) != Lexeme::End);
        *self = after;
        Ok(self.since(start))
    }
}
