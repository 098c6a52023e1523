//! A variant's CLASS statements, indexed by operation and with their names resolved to codes.

use std::collections::{HashMap, HashSet};

use super::Module;
use crate::notation::syntax::Name;

/// One CLASS statement.
#[derive(Debug)]
pub(crate) struct Answer {
    pub class: u8,
    pub errors: HashSet<i64>,
    pub linked: HashSet<i64>,
}

#[derive(Debug, Default)]
pub(crate) struct Answers {
    statements: Vec<Answer>,
    /// The statements about each operation, the one that counts most first.
    by_operation: HashMap<Box<str>, Vec<usize>>,
    /// The errors that any operation lists.
    pub listed_errors: HashSet<i64>,
    /// The operations that have a class.
    pub classed: HashSet<i64>,
}

impl Answers {
    pub(super) fn new(module: &Module) -> Self {
        // A code means the nearest operation or error that has it.
        let [operations, errors] = [false, true].map(|is_error| {
            let (mut codes, mut seen) = (HashMap::<&str, Vec<i64>>::new(), HashSet::new());
            for one in module
                .operations(is_error)
                .filter(|one| seen.insert(one.code))
            {
                codes.entry(&one.name.text).or_default().push(one.code);
            }
            move |names: &[Name]| -> HashSet<i64> {
                let known = names.iter().filter_map(|name| codes.get(&*name.text));
                known.flatten().copied().collect()
            }
        });
        let mut answers = Self::default();
        for (index, class) in module.classes().enumerate() {
            for name in &class.operations {
                let statements = answers.by_operation.entry(name.text.clone());
                statements.or_default().push(index);
            }
            answers.classed.extend(operations(&class.operations));
            answers.listed_errors.extend(errors(&class.errors));
            answers.statements.push(Answer {
                class: class.number,
                errors: errors(&class.errors),
                linked: operations(&class.linked),
            });
        }
        answers
    }

    pub fn of(&self, operation: &str) -> impl Iterator<Item = &Answer> {
        let indexes = self.by_operation.get(operation).into_iter().flatten();
        indexes.map(|&index| &self.statements[index])
    }
}
