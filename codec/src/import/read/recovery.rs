//! Finds where reading can go on after a mistake of syntax, which published modules do have.

use super::{Assignment, Body, Cursor, Lexeme, Module};
use crate::error::excerpt;
use crate::import::fault::{At, Fault, Outcome};

const MAX_MISTAKES: usize = 100;

/// The mistakes so far, each with what it costs.
pub(in crate::import) type Mistakes = Vec<(Fault, String)>;

fn record(mistakes: &mut Mistakes, fault: Fault, so: String) -> Outcome<()> {
    if fault.is_limit || mistakes.len() == MAX_MISTAKES {
        return Err(mistakes.first().map_or(fault, |first| first.0.clone()));
    }
    mistakes.push((fault, so));
    Ok(())
}

impl Cursor<'_> {
    /// Appends the modules of a file. Text that starts no module is passed over.
    pub fn modules(mut self, modules: &mut Vec<Module>, mistakes: &mut Mistakes) -> Outcome<()> {
        loop {
            let start = self.at;
            match self.module(mistakes) {
                Ok(module) => modules.push(module),
                Err(fault) => {
                    self.at = self.at.max(fault.at);
                    self.pass_to_heading(start);
                    let so = format!(
                        "lines {} to {} are left out",
                        self.line(start),
                        self.line(self.at.max(start + 1) - 1)
                    );
                    record(mistakes, fault, so)?;
                }
            }
            if self.is_done() {
                return Ok(());
            }
        }
    }

    fn pass_to_heading(&mut self, start: At) {
        let mut opening = start;
        while !self.is_done() {
            match self.peek() {
                "{" => opening = self.at,
                "DEFINITIONS" if self.at > start => {
                    let after_name = if self.text(self.at - 1) == "}" {
                        opening
                    } else {
                        self.at
                    };
                    if after_name > start + 1 {
                        self.at = after_name - 1;
                        return;
                    }
                }
                _ => {}
            }
            self.at += 1;
        }
    }

    /// Passes the assignment at `start`, which has a mistake, and keeps its name as that of nothing.
    pub(super) fn recover(
        &mut self,
        start: At,
        fault: Fault,
        all: &mut Vec<Assignment>,
        mistakes: &mut Mistakes,
    ) -> Outcome<()> {
        self.at = start;
        // What is left of the assignment before, such as the clauses after one brace too many.
        let is_stray = self.lexeme(0) != Lexeme::Word
            || !self.peek().contains(char::is_lowercase)
            || !self.starts_line(start);
        let (mut outermost, mut nearest, mut has_own) = (start, start, false);
        while !self.is_done() && (self.peek() != "END" || self.at == start) {
            if self.starts_line(self.at) && self.lexeme(0) == Lexeme::Word {
                nearest = self.at;
                if self.column(nearest) <= self.column(outermost) {
                    outermost = nearest;
                }
            }
            if self.peek() == "::=" {
                // A heading of several lines, as a macro has, starts on the least indented one.
                let is_whole =
                    self.line(nearest) == self.line(self.at) && self.text(nearest) != "OPERATION";
                let heading = if is_whole { nearest } else { outermost };
                if heading > start {
                    self.at = heading;
                    break;
                }
                has_own = true;
            }
            self.at += 1;
        }
        let (first, last) = (self.line(start), self.line(self.at - 1));
        let name = match all.last_mut() {
            _ if has_own || !is_stray => {
                all.push(Assignment {
                    name: start,
                    parameters: Vec::new(),
                    body: Body::Broken,
                });
                start
            }
            // A macro's instance is whole once it has its value.
            None
            | Some(Assignment {
                body: Body::Macro { value: Some(_), .. },
                ..
            }) => {
                return record(
                    mistakes,
                    fault,
                    format!("lines {first} to {last} are left out"),
                );
            }
            Some(before) => {
                before.body = Body::Broken;
                before.name
            }
        };
        let name = excerpt(self.text(name));
        record(
            mistakes,
            fault,
            format!("`{name}` is left out, up to line {last}"),
        )
    }

    fn starts_line(&self, at: At) -> bool {
        at == 0 || self.line(at - 1) != self.line(at)
    }
}

impl Module {
    pub fn has_operations(&self, cursor: Cursor) -> bool {
        self.assignments
            .iter()
            .any(|assignment| match &assignment.body {
                Body::Macro { class, .. } => *class == "OPERATION",
                Body::Value { governor, .. } => {
                    cursor.text(governor.at) == "OPERATION"
                        && !cursor.text(assignment.name).starts_with(char::is_uppercase)
                }
                _ => false,
            })
    }
}
