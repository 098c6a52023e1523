//! Vector files as the cases of a run.

use std::fmt::Display;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use serde_json::Value;
use sigcodec::explain::Explanation;
use sigcodec_capture::text::read_to_string;
use walkdir::WalkDir;

use super::stored::is_respelt;
use crate::against::probe::Probe;
use crate::against::tester::Tester;
use crate::against::vector::{self, MUTATED};
use crate::coverage::Coverage;
use crate::dice::Dice;
use crate::report::Heading;
use crate::runner::{Subject, Verdict};

/// The vectors of one schema, or of whole messages.
pub struct Replay<'a> {
    tester: &'a Tester<'a>,
    /// Each has its file, its probes, and whether it is a mutated message.
    vectors: Vec<(PathBuf, Vec<Probe>, bool)>,
}

fn wrong(path: &Path, why: impl Display) -> io::Error {
    io::Error::other(format!("{}: {why}", path.display()))
}

/// The file at `path`, or the JSON files under it by name. Links to folders are not followed.
fn files(path: &Path) -> io::Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in WalkDir::new(path).sort_by_file_name() {
        let entry = entry.map_err(|error| wrong(path, error))?;
        let is_vector = entry.depth() == 0 || entry.path().extension() == Some("json".as_ref());
        if is_vector && !entry.path().is_dir() {
            files.push(entry.into_path());
        }
    }
    Ok(files)
}

fn read(file: &Path) -> io::Result<Value> {
    let opened = fs::File::open(file).map_err(|error| wrong(file, error))?;
    let text = read_to_string(opened).map_err(|error| wrong(file, error))?;
    let vector: Value = serde_json::from_str(&text).map_err(|error| wrong(file, error))?;
    match vector["operation"] {
        Value::String(_) => Ok(vector),
        _ => Err(wrong(file, "a vector needs `operation`")),
    }
}

impl<'a> Replay<'a> {
    /// One for each of the `testers` whose target has a vector at or under `path`.
    pub fn all(testers: &'a [Tester<'a>], path: &Path) -> io::Result<Vec<Self>> {
        let empty = |tester| Self {
            tester,
            vectors: Vec::new(),
        };
        let mut all: Vec<_> = testers.iter().map(empty).collect();
        for file in files(path)? {
            let vector = read(&file)?;
            if is_respelt(&vector) {
                continue;
            }
            if let Some(own) = all
                .iter_mut()
                .find(|own| vector::is_of(&vector, own.tester.target))
            {
                let probes =
                    vector::probes(&vector, own.tester.target).map_err(|why| wrong(&file, why))?;
                own.vectors.push((file, probes, vector[MUTATED] == true));
            }
        }
        all.retain(|own| !own.vectors.is_empty());
        if all.is_empty() {
            return Err(wrong(
                path,
                "no vector is of the chosen operations and variants",
            ));
        }
        Ok(all)
    }
}

impl Subject for Replay<'_> {
    fn heading(&self) -> Heading {
        self.tester.target.heading()
    }

    fn properties(&self) -> &'static [&'static str] {
        &["vectors"]
    }

    fn directed(&self, _: usize) -> usize {
        self.vectors.len()
    }

    fn script(&self, _: usize, index: usize) -> Vec<u64> {
        vec![index as u64]
    }

    fn test(&self, _: usize, dice: &mut Dice<'_>) -> Verdict {
        let (file, probes, is_mutated) = &self.vectors[dice.below(self.vectors.len())];
        let mut verdict = match is_mutated {
            true => {
                let read = probes.iter().filter(|one| one.request.octets().is_some());
                read.map(|probe| self.tester.diagnose_any(probe)).collect()
            }
            false => self.tester.examine(probes.iter().cloned()),
        };
        if let Verdict::Failed(failures) = &mut verdict {
            for failure in failures {
                failure.is_minimal = true;
                failure.message = format!("{}: {}", file.display(), failure.message);
            }
        }
        verdict
    }

    fn coverage(&self) -> Option<Coverage> {
        None
    }

    fn explain(&self, octets: &[u8]) -> Explanation {
        self.tester.target.explain(octets)
    }
}
