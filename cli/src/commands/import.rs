//! `sigcodec import`

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use sigcodec::Catalogue;
use sigcodec::import::{Importer, is_module};
use walkdir::{DirEntry, WalkDir};

use crate::failure::{Failure, Outcome};
use crate::input::read_module_file;
use crate::output::{self, FileKind, OutputFile};

const MAX_ENTRIES: usize = 20_000;
const MAX_TEXT: usize = 64 << 20;

/// Turn ASN.1 modules into a schema file, for --schema
#[derive(clap::Args)]
#[command(after_help = "Example:
  sigcodec import samples/top-up.asn --name acme --like camel2")]
pub struct Arguments {
    /// Files of ASN.1 modules, or folders that hold them
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// The name of the new variant
    #[arg(long)]
    name: String,
    /// Take helpers, and the imports that the modules lack, from this variant
    #[arg(long, value_name = "VARIANT")]
    like: Option<String>,
    /// Choose this set of bounds where there are several; may be repeated
    #[arg(long, value_name = "NAME")]
    bounds: Vec<String>,
    /// Go on after a mistake in the modules, with a note of what was lost
    #[arg(long)]
    lenient: bool,
    /// Write the schema to FILE, not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

/// The modules that the paths hold.
#[derive(Default)]
struct Files {
    /// The name and the text of each.
    texts: Vec<(String, String)>,
    /// Their paths without links, so that a file counts once.
    taken: HashSet<PathBuf>,
    size: usize,
}

impl Arguments {
    pub fn run(self, catalogue: &Catalogue) -> Outcome {
        let mut files = Files::default();
        for path in &self.paths {
            files.add(path)?;
        }
        let target = self.output.as_deref().unwrap_or(Path::new("-"));
        let mut importer = Importer::new(&self.name);
        for (name, text) in &files.texts {
            importer = importer.text(name, text);
        }
        importer = self
            .like
            .iter()
            .fold(importer, |importer, name| importer.like(name));
        importer = self
            .bounds
            .iter()
            .fold(importer, |importer, name| importer.bounds(name));
        if self.lenient {
            importer = importer.lenient();
        }
        let imported = importer
            .run(catalogue)
            .map_err(|mistake| Failure::Usage(mistake.to_string()))?;
        for note in imported.notes() {
            output::note(format_args!("note: {note}"));
        }
        OutputFile::create(target, FileKind::Schema)?.finish_with(imported.text())
    }
}

impl Files {
    fn add(&mut self, path: &Path) -> Outcome {
        if !path.is_dir() {
            return self.take(path, read_module_file(path)?);
        }
        let mut has_module = false;
        for path in walk(path)? {
            let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
            let is_named_so = extension.to_string_lossy().starts_with("asn");
            // Any other file of the folder need not be text, or even readable.
            let text = match read_module_file(&path) {
                Err(_) if !is_named_so => continue,
                text => text?,
            };
            if is_module(&text) || is_named_so && text.contains("DEFINITIONS") {
                has_module = true;
                self.take(&path, text)?;
                continue;
            }
            output::unprotect(&path);
            if is_named_so && !text.is_empty() {
                output::note(format_args!(
                    "note: {} is left out: it is not an ASN.1 module",
                    path.display()
                ));
            }
        }
        match has_module {
            true => Ok(()),
            false => Err(Failure::Usage(format!(
                "{} holds no ASN.1 module",
                path.display()
            ))),
        }
    }

    fn take(&mut self, path: &Path, text: String) -> Outcome {
        if self
            .taken
            .insert(path.canonicalize().unwrap_or(path.to_owned()))
        {
            self.size += text.len();
            self.texts.push((path.display().to_string(), text));
        }
        match self.size <= MAX_TEXT {
            true => Ok(()),
            false => Err(Failure::Usage(format!(
                "the modules may have {} MiB at most",
                MAX_TEXT >> 20
            ))),
        }
    }
}

/// The files in a folder by name, then those of its folders. Hidden ones are passed over.
fn walk(folder: &Path) -> Outcome<Vec<PathBuf>> {
    let order = |entry: &DirEntry| (entry.file_type().is_dir(), entry.file_name().to_owned());
    let is_shown = |entry: &DirEntry| !entry.file_name().as_encoded_bytes().starts_with(b".");
    let entries = WalkDir::new(folder).min_depth(1).follow_links(true);
    let entries = entries.sort_by_key(order).into_iter();
    let mut files = Vec::new();
    for (count, entry) in entries.filter_entry(is_shown).enumerate() {
        match entry {
            _ if count == MAX_ENTRIES => {
                return Err(Failure::Usage(format!(
                    "a folder may hold {MAX_ENTRIES} files at most; name the modules' own"
                )));
            }
            Ok(entry) if entry.file_type().is_file() => files.push(entry.into_path()),
            // A link may lead nowhere, or back to a folder that is being read.
            Err(error) if !error.path().is_some_and(Path::is_symlink) => {
                return Err(Failure::Usage(format!(
                    "cannot read {}: {error}",
                    folder.display()
                )));
            }
            _ => {}
        }
    }
    Ok(files)
}
