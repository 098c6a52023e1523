//! What OPERATION stands for: one operation's argument or result, or a whole TCAP message.

use std::ffi::{OsStr, OsString};

use sigcodec::Catalogue;
pub use sigcodec::Subject;

use crate::failure::{Failure, Outcome};
use crate::selection::{Selection, TypeFlag, is_tcap};

/// OPERATION or `--type`, `--variant` and `--result`.
#[derive(clap::Args)]
pub struct Naming {
    /// An operation's name or code, such as InitialDP or 0, or TCAP for a whole message
    #[arg(required_unless_present = "type_name")]
    operation: Option<OsString>,
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    type_flag: TypeFlag,
}

impl Naming {
    pub fn subject<'a>(&self, catalogue: &'a Catalogue) -> Outcome<Subject<'a>> {
        self.named(catalogue, self.operation.is_some())
    }

    /// The subject and INPUT, which with `--type` is the first argument and else the `second`.
    pub fn with_input<'a, 'i>(
        &'i self,
        catalogue: &'a Catalogue,
        second: Option<&'i OsStr>,
    ) -> Outcome<(Subject<'a>, Option<&'i OsStr>)> {
        let input = match self.type_flag.type_name {
            Some(_) => self.operation.as_deref(),
            None => second,
        };
        Ok((self.named(catalogue, second.is_some())?, input))
    }

    fn named<'a>(&self, catalogue: &'a Catalogue, has_operation: bool) -> Outcome<Subject<'a>> {
        if let Some(schema) = (self.type_flag).schema(catalogue, &self.selection, has_operation)? {
            return Ok(Subject::Operation(schema));
        }
        let operation = self.operation.as_deref().unwrap_or_default();
        named(&operation.to_string_lossy(), &self.selection, catalogue)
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
