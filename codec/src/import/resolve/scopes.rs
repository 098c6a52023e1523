//! Binds the parameters of an assignment (X.683 §9).

use std::collections::HashMap;

use super::{Found, Id, Library, is_capital};
use crate::import::fault::{At, Fault, Outcome};
use crate::import::read::{Lexeme, Reference, Span};

/// The most instances that may each take a new parameter from the one before.
const MAX_GENERATIONS: u32 = 24;

/// The first scopes are those of the modules, by the same numbers.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::import) struct Scope(usize);

impl Scope {
    pub fn of(module: usize) -> Self {
        Self(module)
    }
}

struct Bindings<'a> {
    module: usize,
    /// The assignment whose parameters they are.
    owner: Option<Id>,
    bound: HashMap<&'a str, Found>,
    generation: u32,
}

pub(super) struct Scopes<'a> {
    all: Vec<Bindings<'a>>,
    known: HashMap<(Id, Vec<Found>), Scope>,
    /// The first actual parameter that has these words in this scope.
    spellings: HashMap<(Vec<&'a str>, Scope), Span>,
}

impl Scopes<'_> {
    pub fn new(modules: usize) -> Self {
        let plain = |module| Bindings {
            module,
            owner: None,
            bound: HashMap::new(),
            generation: 0,
        };
        Self {
            all: (0..modules).map(plain).collect(),
            known: HashMap::new(),
            spellings: HashMap::new(),
        }
    }
}

impl Library<'_> {
    pub fn module_of(&self, scope: Scope) -> usize {
        self.scopes.borrow().all[scope.0].module
    }

    pub fn bound_to(&self, name: &str, scope: Scope) -> Option<Found> {
        self.scopes.borrow().all[scope.0].bound.get(name).copied()
    }

    /// What stands before the colon of the parameter `name`.
    pub fn governor_of(&self, name: &str, scope: Scope) -> Option<Span> {
        let mut parameters = self
            .assignment(self.scopes.borrow().all[scope.0].owner?)
            .parameters
            .iter();
        parameters
            .find(|parameter| self.text(parameter.name) == name)?
            .governor
    }

    /// The scope of the assignment `id`, as `reference` calls it from the scope `from`.
    pub fn instance(&self, id: Id, reference: &Reference, from: Scope) -> Outcome<Scope> {
        let (count, name) = (self.assignment(id).parameters.len(), self.name(id));
        let actuals = match reference.actuals {
            Some(list) => self.cursor(list)?.items()?,
            None => Vec::new(),
        };
        if actuals.len() > count {
            let message =
                format!("`{name}` is given more parameters than its {count}; the rest are ignored");
            self.note(reference.name, message);
        }
        let lacking = || {
            let message = format!(
                "`{name}` needs {count} parameters, and is given {}",
                actuals.len()
            );
            Fault::new(reference.name, message)
        };
        if actuals.is_empty() {
            return self.with_bounds(id)?.ok_or_else(lacking);
        }
        let actuals = actuals.get(..count).ok_or_else(lacking)?.iter();
        let bound = actuals.map(|&actual| self.actual(actual, from));
        self.bind(id, bound.collect::<Outcome<_>>()?, reference.name)
    }

    fn actual(&self, span: Span, from: Scope) -> Outcome<Found> {
        let cursor = self.cursor(span)?;
        let is_dummy = |at: At| self.bound_to(self.text(at), from).is_some();
        // `{Set}` passes a set on unchanged.
        let name = match span.len() {
            1 if cursor.lexeme(0) == Lexeme::Word => Some(span.start),
            3 if cursor.peek() == "{" && is_capital(cursor.ahead(1)) => Some(span.start + 1),
            _ => None,
        };
        match name
            .map(|name| self.visible(name, from))
            .transpose()?
            .flatten()
        {
            Some(Found::Missing(import)) if cursor.at_identifier() => {
                self.miss(import, "the sizes and ranges that it sets are left open");
                return Ok(Found::Unbound);
            }
            Some(found) => return Ok(found),
            None => {}
        }
        let scope = match (span.start..span.end).any(is_dummy) {
            true => from,
            false => Scope::of(self.module_of(from)),
        };
        let words = (span.start..span.end).map(|at| self.text(at)).collect();
        let mut scopes = self.scopes.borrow_mut();
        let first = *scopes.spellings.entry((words, scope)).or_insert(span);
        Ok(Found::Argument(first, scope))
    }

    pub(super) fn bind(&self, id: Id, bound: Vec<Found>, at: At) -> Outcome<Scope> {
        if bound.is_empty() {
            return Ok(Scope::of(id.module));
        }
        self.spend(8 * bound.len(), at)?;
        let (mut scopes, key) = (self.scopes.borrow_mut(), (id, bound));
        if let Some(&known) = scopes.known.get(&key) {
            return Ok(known);
        }
        let generations = key.1.iter().map(|found| match found {
            Found::Argument(_, scope) => scopes.all[scope.0].generation + 1,
            _ => 0,
        });
        let generation = generations.max().unwrap_or(0);
        if generation > MAX_GENERATIONS {
            let message = format!("`{}` expands without end", self.name(id));
            return Err(Fault::limit(at, message));
        }
        let names = self.assignment(id).parameters.iter();
        let names = names.map(|parameter| self.text(parameter.name));
        let scope = Scope(scopes.all.len());
        scopes.all.push(Bindings {
            module: id.module,
            owner: Some(id),
            bound: names.zip(key.1.iter().copied()).collect(),
            generation,
        });
        scopes.known.insert(key, scope);
        Ok(scope)
    }
}
