//! What the names in the modules stand for.
//!
//! Tokens are read in a [`Scope`]: their module, and within a parameterised assignment what its
//! parameters stand for. In `Cause {cAPSpecificBoundSet}` the body of `Cause` is read in a scope
//! that binds `bound`. Equal bindings give the same scope, so an instance is made once.

mod bounds;
mod classes;
mod constraints;
mod names;
mod objects;
mod scopes;
mod sets;
mod settings;
mod values;

use std::cell::{Cell, RefCell};
use std::collections::{BTreeSet, HashMap, HashSet};
use std::rc::Rc;

pub(super) use constraints::{Limits, Range};
pub(super) use names::Found;
use objects::Setting;
pub(super) use objects::{Element, Object};
pub(super) use scopes::Scope;
pub(super) use values::NoCode;

use super::fault::{At, Fault, Outcome};
use super::read::{Assignment, Cursor, Import, Module, Span, Token};

/// Reading a token is one step. All of MAP takes under a twentieth of these.
const MAX_STEPS: usize = 8_000_000;
const MAX_DEPTH: u32 = 100;

/// An assignment: its module, and its position there.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Id {
    pub module: usize,
    index: usize,
}

pub(super) struct Library<'a> {
    pub tokens: &'a [Token<'a>],
    /// The last is the prelude.
    pub modules: &'a [Module],
    files: &'a [&'a str],
    /// The modules by their names, without case and hyphens.
    named: HashMap<String, Vec<usize>>,
    defined: Vec<HashMap<&'a str, Id>>,
    imported: Vec<HashMap<&'a str, Import>>,
    /// Each name's assignments in all the modules.
    anywhere: HashMap<&'a str, Vec<Id>>,
    /// The sets of bounds by their class, and the names that choose among them.
    bounds: HashMap<Id, Vec<Id>>,
    chosen: &'a [&'a str],
    scopes: RefCell<scopes::Scopes<'a>>,
    objects: RefCell<HashMap<(Span, Scope), Rc<Object<'a>>>>,
    notes: RefCell<BTreeSet<(At, String)>>,
    /// The missing imports that have a note: the name, its module, and what comes of it.
    missed: RefCell<HashSet<(&'a str, &'a str, String)>>,
    /// A mistake costs only the member or definition that has it.
    pub is_lenient: Cell<bool>,
    steps: Cell<usize>,
    depth: Cell<u32>,
}

impl<'a> Library<'a> {
    pub fn new(
        tokens: &'a [Token<'a>],
        modules: &'a [Module],
        files: &'a [&'a str],
        chosen: &'a [&'a str],
        is_lenient: bool,
    ) -> Outcome<Self> {
        let mut library = Self {
            tokens,
            modules,
            files,
            named: HashMap::new(),
            defined: Vec::new(),
            imported: Vec::new(),
            anywhere: HashMap::new(),
            bounds: HashMap::new(),
            chosen,
            scopes: RefCell::new(scopes::Scopes::new(modules.len())),
            objects: RefCell::default(),
            notes: RefCell::default(),
            missed: RefCell::default(),
            is_lenient: Cell::new(is_lenient),
            steps: Cell::new(0),
            depth: Cell::new(0),
        };
        library.index()?;
        library.find_bounds()?;
        Ok(library)
    }

    pub fn text(&self, at: At) -> &'a str {
        self.tokens[at].text
    }

    pub fn assignment(&self, id: Id) -> &'a Assignment {
        &self.modules[id.module].assignments[id.index]
    }

    pub fn name(&self, id: Id) -> &'a str {
        self.text(self.assignment(id).name)
    }

    pub fn module_name(&self, module: usize) -> &'a str {
        self.text(self.modules[module].name)
    }

    pub fn is_prelude(&self, module: usize) -> bool {
        module + 1 == self.modules.len()
    }

    /// The assignments of the user's modules, in order.
    pub fn assignments(&self) -> impl Iterator<Item = Id> + use<'a> {
        let given = self.modules[..self.modules.len() - 1].iter().enumerate();
        given
            .flat_map(|(module, given)| {
                (0..given.assignments.len()).map(move |index| Id { module, index })
            })
            .filter(|&id| self.defined[id.module].get(self.name(id)) == Some(&id))
            .collect::<Vec<_>>()
            .into_iter()
    }

    /// Counts work against the limit.
    pub fn spend(&self, steps: usize, at: At) -> Outcome<()> {
        self.steps.set(self.steps.get().saturating_add(steps));
        match self.steps.get() <= MAX_STEPS {
            true => Ok(()),
            false => Err(Fault::limit(
                at,
                "the modules expand without end, or to more than can be loaded",
            )),
        }
    }

    /// Counts a member or a definition, of which a schema file can hold some tens of thousands.
    pub fn spend_on_output(&self, at: At) -> Outcome<()> {
        self.spend(64, at)
    }

    pub fn file_of(&self, at: At) -> &'a str {
        self.files[self.tokens[at].file as usize]
    }

    pub fn cursor(&self, span: Span) -> Outcome<Cursor<'a>> {
        self.spend(span.len() + 1, span.start)?;
        Ok(Cursor::new(self.tokens, span))
    }

    /// Does `work` one level deeper. Whatever follows a reference or enters a group does it so.
    pub fn nested<T>(&self, at: At, work: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
        self.enter(at)?;
        let outcome = work();
        self.leave();
        outcome
    }

    fn enter(&self, at: At) -> Outcome<()> {
        self.spend(1, at)?;
        if self.depth.get() >= MAX_DEPTH {
            let message =
                format!("this is defined by itself without end, or through over {MAX_DEPTH} steps");
            return Err(Fault::limit(at, message));
        }
        self.depth.set(self.depth.get() + 1);
        Ok(())
    }

    fn leave(&self) {
        self.depth.set(self.depth.get() - 1);
    }

    pub fn note(&self, at: At, message: impl Into<String>) {
        self.notes.borrow_mut().insert((at, message.into()));
    }

    /// Turns a mistake in what the schema can do without into a note that says what comes of it.
    pub fn excuse<T>(&self, outcome: Outcome<T>, so: &str) -> Outcome<Option<T>> {
        match outcome {
            Ok(value) => Ok(Some(value)),
            Err(fault) if fault.is_limit => Err(fault),
            Err(fault) => {
                self.note(fault.at, format!("{so}: {}", fault.message));
                Ok(None)
            }
        }
    }

    /// [Excuses](Self::excuse) a mistake only if the work is lenient.
    pub fn tolerate<T>(&self, outcome: Outcome<T>, so: &str) -> Outcome<Option<T>> {
        match self.is_lenient.get() {
            true => self.excuse(outcome, so),
            false => outcome.map(Some),
        }
    }

    pub fn notes(&self) -> Vec<(At, String)> {
        self.notes.borrow().iter().cloned().collect()
    }

    /// The tokens as one line of text, cut if it is long.
    pub fn quote(&self, span: Span) -> String {
        let mut text = String::new();
        for token in self.tokens[span.start..span.end].iter().take(60) {
            let is_joined =
                matches!(token.text, "," | ")" | "." | "..") || text.ends_with(['(', '.']);
            text.extend((!is_joined && !text.is_empty()).then_some(' '));
            text.push_str(token.text);
        }
        crate::error::excerpt(&text)
    }
}

/// A name without what tools spell differently.
pub(super) fn folded(name: &str) -> String {
    let letters = name.chars().filter(char::is_ascii_alphanumeric);
    letters.map(|letter| letter.to_ascii_lowercase()).collect()
}

/// A name as the schema notation allows it, where `_` starts a helper's suffix.
pub(super) fn spelt(name: &str) -> String {
    let words = name.split(['-', '_']).filter(|word| !word.is_empty());
    Vec::from_iter(words).join("-")
}

pub(super) fn is_capital(name: &str) -> bool {
    name.trim_start_matches('&')
        .starts_with(|c: char| c.is_ascii_uppercase())
}
