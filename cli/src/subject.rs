//! What OPERATION stands for: one operation's argument or result, or a whole TCAP message.

use sigcodec::Catalogue;
pub use sigcodec::Subject;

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

impl Naming {
    pub fn subject<'a>(&self, catalogue: &'a Catalogue) -> Outcome<Subject<'a>> {
        named(&self.operation, &self.selection, catalogue)
    }
}

pub fn named<'a>(
    operation: &str,
    selection: &Selection,
    catalogue: &'a Catalogue,
) -> Outcome<Subject<'a>> {
    if !is_tcap(operation) {
        return Ok(Subject::Operation(selection.schema(catalogue, operation)?));
    }
    if selection.result {
        return Err(Failure::Usage(
            "--result does not go with TCAP, whose components say what they are".into(),
        ));
    }
    let name = selection.variant.as_deref();
    let variant = name.map(|name| catalogue.variant(name)).transpose();
    Ok(Subject::Tcap(variant.map_err(Failure::unknown_name)?))
}
