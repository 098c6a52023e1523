//! Says which option or command would read what was refused or left unread.

mod sibling;
mod tree;

use std::collections::HashSet;

use sigcodec::schema::Part;
use sigcodec::{Catalogue, Content, Error, ErrorKind, Limit, Schema, Subject};
use sigcodec_capture::{Finder, Found, text};

use crate::stream::RAISE_LIMIT;
use crate::target::Target;
use sibling::Siblings;

/// A hint costs several decodings, and after this many it is no news.
const MOST_HINTS: u32 = 100;
const MOST_NOTES: usize = 5;
/// No message of SS7 is longer, so longer input is not worth reading again.
const LONGEST: usize = 64 << 10;

/// The hints for one run of a command.
pub struct Hints<'c> {
    catalogue: &'c Catalogue,
    subject: Subject<'c>,
    names_variant: bool,
    names_code: bool,
    left: u32,
    notes_left: u32,
    noted: HashSet<String>,
}

/// Whether some of `content` is hex or `_unknown`, so that a note may help.
pub fn has_unread(content: &Content) -> bool {
    match content {
        Content::Operation(tree) => tree.root().has_unknown(),
        Content::Tcap(message) => message.components().any(|component| {
            let tree = component.parameter();
            component.parameter_octets().is_some()
                || tree.is_some_and(|tree| tree.root().has_unknown())
        }),
    }
}

impl<'c> Hints<'c> {
    pub fn new(_command: &str, catalogue: &'c Catalogue, subject: Subject<'c>) -> Self {
        Self {
            catalogue,
            subject,
            names_variant: false,
            names_code: false,
            left: MOST_HINTS,
            notes_left: MOST_HINTS,
            noted: HashSet::new(),
        }
    }

    /// Takes account of what the command line has said already.
    pub fn of(self, target: &Target) -> Self {
        Self {
            names_variant: target.selection.variant.is_some(),
            names_code: target.is_code(),
            ..self
        }
    }

    fn afford(&mut self, error: &Error, length: usize) -> Option<()> {
        self.left = self.left.checked_sub(1)?;
        (length <= LONGEST && error.kind() != ErrorKind::Limit).then_some(())
    }

    fn siblings(&self, schema: &'c Schema) -> Siblings<'c> {
        Siblings::new(self.catalogue, schema, self.names_code)
    }

    /// For what was refused with `error`.
    pub fn refusal(
        &mut self,
        finder: &mut Finder<'c>,
        found: &Found<'_, 'c>,
        error: &Error,
    ) -> Option<String> {
        self.afford(error, found.octets().len())?;
        if matches!(
            text::Messages::new(found.octets()),
            Err(text::Error::Capture)
        ) {
            let hint =
                "this looks like the hex of a capture file; `sigcodec capture` reads the file";
            return Some(hint.into());
        }
        let rest = error.offset().and_then(|at| found.octets().get(at..));
        if let Some(rest @ [filler @ (0x00 | 0xff), ..]) = rest
            && error.kind() == ErrorKind::TrailingOctets
            && error.path().is_empty()
            && rest.iter().all(|octet| octet == filler)
        {
            return Some("this looks like padding, which --lenient leaves out".into());
        }
        match found.schema() {
            Some(schema) => self.siblings(schema).reading_octets(found.octets()),
            None => finder
                .advice(found)
                .filter(|_| error.path().contains(".parameter")),
        }
    }

    /// For a JSON tree that was refused with `error`.
    pub fn tree(&mut self, text: &str, error: &Error) -> Option<String> {
        if let (Some(Limit::Message | Limit::Json), Subject::Operation(schema)) =
            (error.limit(), self.subject)
        {
            return (schema.part() == Part::Type).then(|| RAISE_LIMIT.to_owned());
        }
        self.afford(error, text.len())?;
        match self.subject {
            Subject::Tcap(_) => tree::looks_like(text, true),
            Subject::Operation(schema) => {
                tree::looks_like(text, false).or_else(|| self.siblings(schema).reading_tree(text))
            }
        }
    }

    /// For what was read in part. Each note is given once.
    pub fn note(&mut self, finder: &mut Finder<'c>, found: &Found<'_, 'c>) -> Option<String> {
        self.notes_left = self.notes_left.checked_sub(1)?;
        let note = match found.schema() {
            _ if found.octets().len() > LONGEST || self.noted.len() == MOST_NOTES => None,
            Some(_) if self.names_variant => None,
            Some(schema) => self.siblings(schema).knowing_all(found.octets()),
            None => finder.advice(found),
        }?;
        self.noted.insert(note.clone()).then_some(note)
    }
}
