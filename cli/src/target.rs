//! The arguments that say what to read, and as what: OPERATION or `--type`, and INPUT.

use std::ffi::{OsStr, OsString};
use std::path::Path;

use sigcodec::{Catalogue, Subject};

use crate::failure::{Failure, Outcome};
use crate::selection::{Selection, TypeFlag, TypeForm};
use crate::subject;

#[derive(clap::Args)]
pub struct Target {
    /// An operation's name or code, such as InitialDP or 0, or TCAP for a whole message
    operation: Option<OsString>,
    /// The text itself, or a file [default: standard input]
    input: Option<OsString>,
    #[command(flatten)]
    pub selection: Selection,
    #[command(flatten)]
    type_flag: TypeFlag,
    #[command(flatten)]
    pub form: TypeForm,
}

impl Target {
    /// The subject, unless it is left out, and INPUT.
    pub fn resolve<'c>(
        &self,
        catalogue: &'c Catalogue,
    ) -> Outcome<(Option<Subject<'c>>, Option<&OsStr>)> {
        let (first, second) = (self.operation.as_deref(), self.input.as_deref());
        if let Some(schema) =
            (self.type_flag).schema(catalogue, &self.selection, second.is_some())?
        {
            self.form.admit(schema)?;
            return Ok((Some(Subject::Operation(schema)), first));
        }
        let named =
            first.map(|name| subject::named(&name.to_string_lossy(), &self.selection, catalogue));
        match named {
            Some(Ok(subject)) => Ok((Some(subject), second)),
            Some(Err(refusal)) if second.is_some() || first.is_some_and(is_name) => Err(refusal),
            _ if self.selection.result => Err(Failure::Usage("--result needs OPERATION".into())),
            _ => Ok((None, first)),
        }
    }

    /// Whether OPERATION is a code, which means another operation in another protocol.
    pub fn is_code(&self) -> bool {
        let name = self.operation.as_deref().and_then(OsStr::to_str);
        self.type_flag.type_name.is_none()
            && name.is_some_and(|name| name.trim().parse::<i64>().is_ok())
    }
}

/// Whether the only argument is a mistaken OPERATION rather than INPUT.
fn is_name(argument: &OsStr) -> bool {
    let Some(text) = argument.to_str().filter(|_| !Path::new(argument).exists()) else {
        return false;
    };
    let count = |test: fn(&u8) -> bool| text.bytes().filter(test).count();
    let is_word = text.starts_with(|first: char| first.is_ascii_alphabetic())
        && text.len() == count(|&c| c.is_ascii_alphanumeric() || b"-_".contains(&c));
    let is_hex = text.len() == count(|&c| c.is_ascii_hexdigit() || c == b'-');
    // Base64 is as much upper case as lower, and a name that long is not.
    let is_base64 = text.len() >= 20
        && 5 * count(u8::is_ascii_uppercase) > 2 * text.len()
        && count(u8::is_ascii_lowercase) > 0;
    match text.len() {
        ..4 => text != "-",
        _ => is_word && !is_hex && !is_base64,
    }
}
