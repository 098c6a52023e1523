//! The arguments that pick a variant and an operation.

use std::path::{Path, PathBuf};

use sigcodec::{Catalogue, Options, Schema};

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
    /// The protocol and phase: cs1 to cs4, cs1plus, camel1 to camel4, camel-draft, map2, map3, or a loaded variant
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

/// `--type`, which takes the place of OPERATION.
#[derive(clap::Args)]
pub struct TypeFlag {
    /// Take one type alone, such as CalledPartyNumber, in place of an operation
    #[arg(long = "type", value_name = "NAME", conflicts_with = "result")]
    pub type_name: Option<String>,
}

impl TypeFlag {
    /// The type, if one is named. `has_operation` says that OPERATION is given too.
    pub fn schema<'a>(
        &self,
        catalogue: &'a Catalogue,
        selection: &Selection,
        has_operation: bool,
    ) -> Outcome<Option<&'a Schema>> {
        if self.type_name.is_some() && has_operation {
            return Err(Failure::Usage("--type takes the place of OPERATION".into()));
        }
        let find = |name| catalogue.type_schema(name, selection.variant.as_deref());
        let schema = self.type_name.as_deref().map(find).transpose();
        schema.map_err(Failure::unknown_name)
    }
}

/// `--contents` and `--max-size`, which say how the values of a `--type` are written.
#[derive(clap::Args)]
pub struct TypeForm {
    /// Take only the type's contents, with no tag and length
    #[arg(long, requires = "type_name")]
    pub contents: bool,
    /// The most MiB in one value of the type, up to 256; its JSON may have 16 times as many [default: 1]
    #[arg(long, value_name = "MIB", requires = "type_name", value_parser = clap::value_parser!(u16).range(1..=256))]
    max_size: Option<u16>,
}

impl TypeForm {
    /// The most octets in a message.
    pub fn limit(&self) -> usize {
        usize::from(self.max_size.unwrap_or(1)) << 20
    }

    pub fn limited(&self, options: Options) -> Options {
        (options.max_message(self.limit())).max_json(self.limit().saturating_mul(16))
    }

    /// Refuses `--contents` for a type whose contents do not say what they are.
    pub fn admit(&self, schema: &Schema) -> Outcome {
        match self.contents {
            true => schema
                .with_header(&[])
                .map(drop)
                .map_err(Failure::unknown_name),
            false => Ok(()),
        }
    }
}

/// Whether an OPERATION argument stands for a whole TCAP message.
pub fn is_tcap(operation: &str) -> bool {
    operation.eq_ignore_ascii_case("tcap")
}
