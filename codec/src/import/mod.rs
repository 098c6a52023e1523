//! Turns ASN.1 modules, as standards and vendors publish them, into a schema file.
//!
//! ```
//! use sigcodec::{Catalogue, import::Importer};
//!
//! let module = "Acme DEFINITIONS IMPLICIT TAGS ::= BEGIN
//!     IMPORTS IMSI FROM MAP-CommonDataTypes;
//!     topUp OPERATION ::= { ARGUMENT TopUpArg CODE local:120 }
//!     TopUpArg ::= SEQUENCE { imsi [0] IMSI, amount [1] INTEGER (1..most) }
//!     most INTEGER ::= 500
//! END";
//!
//! let mut catalogue = Catalogue::new();
//! let imported = Importer::new("acme").text("acme.asn", module).like("map3").run(&catalogue)?;
//! assert!(imported.text().contains("INTEGER (1..500)"));
//!
//! catalogue.load(imported.text())?;
//! let octets = catalogue.argument("topUp", None)?.encode_json(r#"{"imsi_digits":"001011","amount":7}"#)?;
//! assert_eq!(sigcodec::hex::encode(&octets), "30088003000111810107");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// `read` parses the modules and `resolve` says what their names stand for. `lower` makes a `draft`
// of that, which `write` turns into text and `verify` tries to load.
mod draft;
mod fault;
mod lower;
mod read;
mod resolve;
mod verify;
mod write;

use fault::{At, Fault, NOWHERE, Outcome};
pub use fault::{Diagnostic, Location};
use read::{Cursor, Module, Span, Token};
use resolve::{Library, spelt};

use crate::Catalogue;
use crate::error::excerpt;

const PRELUDE: (&str, &str) = ("(built in)", include_str!("prelude.asn"));

/// The modules to import, and how.
#[derive(Debug, Clone)]
pub struct Importer<'a> {
    name: &'a str,
    texts: Vec<(&'a str, &'a str)>,
    like: Option<&'a str>,
    bounds: Vec<&'a str>,
    is_lenient: bool,
}

/// A schema file, and what it does not say as the modules do.
#[derive(Debug, Clone)]
pub struct Imported {
    text: String,
    notes: Vec<Diagnostic>,
}

impl Imported {
    /// The schema file, which [`Catalogue::load`] takes. It ends with the notes, as comments.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Everything that was left out, left opaque or assumed, in the order of the files.
    pub fn notes(&self) -> &[Diagnostic] {
        &self.notes
    }
}

impl<'a> Importer<'a> {
    /// Starts a variant with this name.
    pub fn new(name: &'a str) -> Self {
        Self {
            name,
            texts: Vec::new(),
            like: None,
            bounds: Vec::new(),
            is_lenient: false,
        }
    }

    /// Adds a text of one or more modules. Mistakes and notes name it as `file`.
    #[must_use]
    pub fn text(mut self, file: &'a str, text: &'a str) -> Self {
        self.texts.push((file, text));
        self
    }

    /// Takes the helpers, and the imports that no text holds, from this variant.
    #[must_use]
    pub fn like(mut self, variant: &'a str) -> Self {
        self.like = Some(variant);
        self
    }

    /// Chooses a set of bounds, such as `cAPSpecificBoundSet`, where its class has several.
    #[must_use]
    pub fn bounds(mut self, name: &'a str) -> Self {
        self.bounds.push(name);
        self
    }

    /// Goes on after a mistake, with a note of what it cost. Where several modules define
    /// operations, that is done anyway.
    #[must_use]
    pub fn lenient(mut self) -> Self {
        self.is_lenient = true;
        self
    }

    /// Writes the schema file, and checks that it would load into `catalogue`.
    pub fn run(&self, catalogue: &Catalogue) -> Result<Imported, Diagnostic> {
        let texts = || self.texts.iter().copied().chain([PRELUDE]);
        let files = Vec::from_iter(texts().map(|(file, _)| file));
        let (mut tokens, mut spans) = (Vec::new(), Vec::new());
        let tokenised = (0..).zip(texts()).try_for_each(|(file, (_, text))| {
            let start = tokens.len();
            read::tokenise(text, file, &mut tokens)?;
            spans.push(Span {
                start,
                end: tokens.len() - 1,
            });
            Ok(())
        });
        let locate = |(at, message): (At, String)| Diagnostic {
            location: tokens.get(at).map(|token| Location {
                file: files[token.file as usize].to_owned(),
                line: token.line as usize,
                column: token.column as usize,
            }),
            message: crate::display::printable(&message).into_owned(),
        };
        let (mut text, notes) = tokenised
            .and_then(|()| self.convert(&tokens, &spans, &files, catalogue))
            .map_err(|fault| locate((fault.at, fault.message)))?;
        let notes = Vec::from_iter(notes.into_iter().map(locate));
        write::notes(&notes, &mut text);
        Ok(Imported { text, notes })
    }

    fn convert(
        &self,
        tokens: &[Token],
        spans: &[Span],
        files: &[&str],
        catalogue: &Catalogue,
    ) -> Outcome<(String, Vec<(At, String)>)> {
        self.check_name(catalogue)?;
        if self.texts.is_empty() {
            return Err(Fault::new(NOWHERE, "no module is given"));
        }
        let like = self.like.map(|name| catalogue.variant(name)).transpose();
        let like = like.map_err(|error| Fault::new(NOWHERE, error.message()))?;
        let (mut modules, mut mistakes) = (Vec::new(), Vec::new());
        for &span in spans {
            Cursor::new(tokens, span).modules(&mut modules, &mut mistakes)?;
        }
        // A standard of several interfaces is seldom free of mistakes, and seldom needed whole.
        let has_operations =
            |module: &&Module| module.has_operations(Cursor::new(tokens, spans[0]));
        let is_lenient = self.is_lenient || modules.iter().filter(has_operations).count() > 1;
        if let Some((fault, _)) = mistakes
            .first()
            .filter(|_| !is_lenient || modules.len() == 1)
        {
            return Err(fault.clone());
        }
        let library = Library::new(tokens, &modules, files, &self.bounds, is_lenient)?;
        for (fault, so) in mistakes {
            library.excuse::<()>(Err(fault), &so)?;
        }
        let draft = lower::lower(&library, self.name, like, catalogue)?;
        let text = verify::loadable(draft, &library, catalogue)?;
        Ok((text, library.notes()))
    }

    fn check_name(&self, catalogue: &Catalogue) -> Outcome<()> {
        let name = self.name;
        let is_word = name.starts_with(|c: char| c.is_ascii_alphabetic())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '-')
            && spelt(name) == name;
        let problem = match is_word {
            false => {
                "it must start with a letter, and have only letters, digits and single hyphens"
            }
            true if catalogue.variant(name).is_ok() => "there is such a variant already",
            true => return Ok(()),
        };
        Err(Fault::new(
            NOWHERE,
            format!(
                "the variant cannot be called `{}`: {problem}",
                excerpt(name)
            ),
        ))
    }
}

/// Whether the text starts as an ASN.1 module does, with a name and `DEFINITIONS`.
///
/// ```
/// assert!(sigcodec::import::is_module("-- ours\nAcme {1 2} DEFINITIONS ::= BEGIN END"));
/// assert!(!sigcodec::import::is_module("VARIANT acme EXTENDS camel2"));
/// ```
pub fn is_module(text: &str) -> bool {
    read::has_heading(text)
}
