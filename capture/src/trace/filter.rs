//! Selects messages by their operations.

use sigcodec::tcap::{Component, ComponentKind, Message};
use sigcodec::{Catalogue, Error, Operation};

/// The operations that are asked for. With none, everything passes.
#[derive(Clone, Default)]
pub struct Filter<'c> {
    operations: Vec<&'c Operation>,
    codes: Vec<i64>,
}

impl<'c> Filter<'c> {
    pub fn add(&mut self, catalogue: &'c Catalogue, name: &str) -> Result<(), Error> {
        if let Ok(code) = name.parse() {
            self.codes.push(code);
            return Ok(());
        }
        let before = self.operations.len();
        let found = catalogue
            .variants()
            .filter_map(|variant| variant.named(name));
        self.operations.extend(found);
        if self.operations.len() == before {
            // The catalogue's refusal suggests the nearest name.
            catalogue.argument(name, None)?;
        }
        Ok(())
    }

    pub fn is_empty(&self) -> bool {
        self.operations.is_empty() && self.codes.is_empty()
    }

    pub fn passes(&self, message: &Message<'_, '_>) -> bool {
        self.is_empty() || message.components().any(|component| self.wants(&component))
    }

    pub fn wants(&self, component: &Component<'_, '_>) -> bool {
        let by_name = |found: &Operation| {
            self.operations
                .iter()
                .any(|&wanted| std::ptr::eq(wanted, found))
        };
        // The code of an error is not that of an operation.
        let code = component
            .code()
            .filter(|_| component.kind() != ComponentKind::ReturnError);
        self.is_empty()
            || component.operation().is_some_and(by_name)
            || code.is_some_and(|code| self.codes.contains(&code))
    }
}
