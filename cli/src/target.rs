//! The arguments that say what to read, and as what: OPERATION or `--type`, and INPUT.

use std::ffi::{OsStr, OsString};
use std::path::Path;

use sigcodec::{Catalogue, Subject};

use crate::failure::{Failure, Outcome};
use crate::selection::Selection;
use crate::subject;

#[derive(clap::Args)]
pub struct Target {
    /// An operation's name or code, such as InitialDP or 0, or TCAP for a whole message
    operation: Option<OsString>,
    /// The text itself, or a file [default: standard input]
    input: Option<OsString>,
    #[command(flatten)]
    pub selection: Selection,
    /// Take one type alone, such as CalledPartyNumber, in place of an operation
    #[arg(long = "type", value_name = "NAME", conflicts_with = "result")]
    type_name: Option<String>,
    /// Take only the type's contents, with no tag and length
    #[arg(long, requires = "type_name")]
    pub contents: bool,
}

impl Target {
    /// The subject, unless it is left out, and INPUT.
    pub fn resolve<'c>(
        &self,
        catalogue: &'c Catalogue,
    ) -> Outcome<(Option<Subject<'c>>, Option<&OsStr>)> {
        let (first, second) = (self.operation.as_deref(), self.input.as_deref());
        if let Some(name) = &self.type_name {
            if second.is_some() {
                return Err(Failure::Usage("--type takes the place of OPERATION".into()));
            }
            return Ok((Some(self.named_type(name, catalogue)?), first));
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
        self.type_name.is_none() && name.is_some_and(|name| name.trim().parse::<i64>().is_ok())
    }

    fn named_type<'c>(&self, name: &str, catalogue: &'c Catalogue) -> Outcome<Subject<'c>> {
        let schema = catalogue.type_schema(name, self.selection.variant.as_deref());
        let schema = schema.map_err(Failure::unknown_name)?;
        if self.contents {
            schema.with_header(&[]).map_err(Failure::unknown_name)?;
        }
        Ok(Subject::Operation(schema))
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
