//! What OPERATION stands for: one operation's argument or result, or a whole TCAP message.

use sigcodec::{Catalogue, Schema, Variant};

use crate::failure::{Failure, Outcome};
use crate::selection::{Selection, is_tcap};

/// OPERATION, `--variant` and `--result`.
#[derive(clap::Args)]
pub struct Naming {
    /// An operation's name or code, such as InitialDP or 0, or TCAP for a whole message
    operation: String,
    #[command(flatten)]
    selection: Selection,
}

/// The kind of message that a command works on.
#[derive(Clone, Copy)]
pub enum Subject<'a> {
    Operation(&'a Schema),
    /// With the variant that serves where a message has no application context.
    Tcap(Option<&'a Variant>),
}

impl Naming {
    pub fn subject<'a>(&self, catalogue: &'a Catalogue) -> Outcome<Subject<'a>> {
        Subject::named(&self.operation, &self.selection, catalogue)
    }

    pub fn names_variant(&self) -> bool {
        self.selection.variant.is_some()
    }
}

impl<'a> Subject<'a> {
    pub fn named(
        operation: &str,
        selection: &Selection,
        catalogue: &'a Catalogue,
    ) -> Outcome<Self> {
        if !is_tcap(operation) {
            return Ok(Self::Operation(selection.schema(catalogue, operation)?));
        }
        if selection.result {
            return Err(Failure::Usage(
                "--result does not go with TCAP, whose components say what they are".into(),
            ));
        }
        let name = selection.variant.as_deref();
        let variant = name.map(|name| catalogue.variant(name)).transpose();
        Ok(Self::Tcap(variant.map_err(Failure::unknown_name)?))
    }
}
