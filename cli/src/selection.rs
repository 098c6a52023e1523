//! The arguments that pick a variant and an operation.

use std::path::{Path, PathBuf};

use sigcodec::{Catalogue, Schema};

use crate::failure::{Failure, Outcome};
use crate::input;

/// `--schema`, which every command takes.
#[derive(clap::Args)]
pub struct SchemaFiles {
    /// Load a vendor variant from FILE; may be repeated
    #[arg(long = "schema", value_name = "FILE", global = true)]
    pub files: Vec<PathBuf>,
}

impl SchemaFiles {
    /// The built-in variants and those of the files.
    pub fn catalogue(&self) -> Outcome<Catalogue> {
        let mut catalogue = Catalogue::new();
        for path in &self.files {
            load(&mut catalogue, path)?;
        }
        Ok(catalogue)
    }
}

/// Loads a schema file, and gives the name of its variant.
pub fn load(catalogue: &mut Catalogue, path: &Path) -> Outcome<String> {
    let file = path.display();
    let advice = |what| {
        Failure::Usage(format!(
            "{file} is {what}, not a schema file; `sigcodec import {file} --name NAME` makes one of ASN.1 modules"
        ))
    };
    if path.is_dir() {
        return Err(advice("a directory"));
    }
    let text = input::read_text_file(path)?;
    match catalogue.load(&text) {
        Ok(variant) => Ok(variant.name().to_owned()),
        Err(_) if sigcodec::import::is_module(&text) => Err(advice("an ASN.1 module")),
        Err(error) => {
            let (line, column) = (error.line(), error.column());
            Err(Failure::Usage(format!(
                "{file}:{line}:{column}: {}",
                error.message()
            )))
        }
    }
}

/// `--variant` and `--result`.
#[derive(clap::Args)]
pub struct Selection {
    /// cs1 to cs4, cs1plus, camel1 to camel4, camel-draft, map2, map3, or a loaded variant
    #[arg(long, value_name = "V")]
    pub variant: Option<String>,
    /// Take the operation's result, not its argument
    #[arg(long)]
    pub result: bool,
}

impl Selection {
    pub fn schema<'a>(&self, catalogue: &'a Catalogue, operation: &str) -> Outcome<&'a Schema> {
        let find = if self.result {
            Catalogue::result
        } else {
            Catalogue::argument
        };
        find(catalogue, operation, self.variant.as_deref()).map_err(Failure::unknown_name)
    }
}

/// Whether an OPERATION argument stands for a whole TCAP message.
pub fn is_tcap(operation: &str) -> bool {
    operation.eq_ignore_ascii_case("tcap")
}
