//! `sigcodec generate --corpus`

use std::collections::HashSet;
use std::fs;
use std::hash::{DefaultHasher, Hasher};
use std::path::{Path, PathBuf};

use sigcodec::{Catalogue, Subject};
use sigcodec_conformance::files::write_whole;
use sigcodec_conformance::fuzz::Dictionary;

use crate::failure::{Failure, Outcome};
use crate::output::Stdout;

/// A folder with `seeds/` and `ber.dict`. They lie apart, since a fuzzer takes every file in its
/// folder for a seed.
pub struct Corpus {
    seeds: PathBuf,
    dictionary: Dictionary,
    written: HashSet<Vec<u8>>,
}

impl Corpus {
    pub fn create(folder: &Path) -> Outcome<Self> {
        let seeds = folder.join("seeds");
        fs::create_dir_all(&seeds).map_err(|error| Failure::writing(seeds.display(), &error))?;
        Ok(Self {
            seeds,
            dictionary: Dictionary::default(),
            written: HashSet::new(),
        })
    }

    /// Writes each message that is new. A file's name ends in a hash of its contents, so that a
    /// later run adds to the folder and overwrites no other seed.
    pub fn add(
        &mut self,
        catalogue: &Catalogue,
        subject: Subject<'_>,
        messages: impl Iterator<Item = Vec<u8>>,
    ) -> Outcome {
        let name = match subject {
            Subject::Operation(schema) => {
                self.dictionary.add_schema(schema);
                format!("{}-{}", schema.variant(), schema.name())
            }
            Subject::Tcap(Some(variant)) => {
                self.dictionary.add_tcap(variant);
                format!("{}-TCAP", variant.name())
            }
            Subject::Tcap(None) => {
                (catalogue.variants()).for_each(|variant| self.dictionary.add_tcap(variant));
                "TCAP".into()
            }
        };
        for message in messages.filter(|message| self.written.insert(message.clone())) {
            let mut hasher = DefaultHasher::new();
            hasher.write(&message);
            let file = format!("{name}-{:016x}.ber", hasher.finish());
            write(&self.seeds.join(file), &message)?;
        }
        Ok(())
    }

    pub fn finish(self) -> Outcome {
        let dictionary = self.seeds.with_file_name("ber.dict");
        write(&dictionary, self.dictionary.to_string().as_bytes())?;
        let (count, stdout) = (self.written.len(), Stdout::new());
        let (seeds, dictionary) = (self.seeds.display(), dictionary.display());
        let noun = if count == 1 { "seed" } else { "seeds" };
        stdout.line(&format!(
            "wrote {count} {noun} to {seeds} and a dictionary to {dictionary}"
        ))?;
        stdout.flush()
    }
}

fn write(path: &Path, contents: &[u8]) -> Outcome {
    write_whole(path, contents).map_err(|error| Failure::writing(path.display(), &error))
}
