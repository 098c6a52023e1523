//! Vector files as the cases of a run.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::Value;
use sigcodec::hex;

use super::stored::is_respelt;
use super::{Case, Source, meaning};
use crate::adapter::{families, parse_request};
use crate::against::probe::{Expected, Probe};
use crate::against::session::Sent;
use crate::against::tester::Tester;
use crate::against::vector::{self, MUTATED, wrong};
use crate::dice::Dice;
use crate::runner::Verdict;

/// The vectors of one schema, or of whole messages.
pub struct Replay<'a> {
    tester: &'a Tester<'a>,
    vectors: Vec<Vector<'a>>,
}

struct Vector<'a> {
    file: PathBuf,
    before: Vec<Sent<'a>>,
    probes: Vec<Probe>,
    is_mutated: bool,
}

fn probes(vector: &Value, tester: &Tester<'_>) -> Result<Vec<Probe>, String> {
    let mut all = match vector["family"].as_str() {
        None => vector::probes(vector, tester.target)?,
        Some(name) => {
            let family = families::named(name).ok_or("`family` is none that has helpers")?;
            let contents = vector["hex"]
                .as_str()
                .and_then(|text| hex::decode(text).ok());
            meaning::probes(family, &contents.ok_or("`hex` is not hex")?)
        }
    };
    if let Some(action) = vector["action"].as_str() {
        all.retain(|probe| probe.request.action().name() == action);
    }
    Ok(all)
}

/// A request that comes before a vector's own, unless it is of a schema that the run leaves out.
fn earlier<'a>(request: &Value, own: &Tester<'a>, all: &[Tester<'a>]) -> Option<Sent<'a>> {
    let tester = match request.get("family") {
        Some(_) => own,
        None => all.iter().find(|one| vector::is_of(request, one.target))?,
    };
    let request = parse_request(request)?;
    // Its answer is not judged.
    let expected = Expected::Refusal {
        kind: String::new(),
        path: String::new(),
    };
    Some(tester.addressed(Arc::new(Probe { request, expected })))
}

impl<'a> Replay<'a> {
    /// One for each of the `testers` whose target has a vector at or under `path`.
    pub fn all(testers: &'a [Tester<'a>], path: &Path) -> io::Result<Vec<Self>> {
        let empty = |tester| Self {
            tester,
            vectors: Vec::new(),
        };
        let mut all: Vec<_> = testers.iter().map(empty).collect();
        for file in vector::files(path, "json")? {
            let vector = vector::read(&file)?;
            if is_respelt(&vector) {
                continue;
            }
            if let Some(own) = all
                .iter_mut()
                .find(|own| vector::is_of(&vector, own.tester.target))
            {
                let probes = probes(&vector, own.tester).map_err(|why| wrong(&file, why))?;
                let before = vector["before"].as_array().into_iter().flatten();
                let before = before.filter_map(|request| earlier(request, own.tester, testers));
                let (before, is_mutated) = (before.collect(), vector[MUTATED] == true);
                own.vectors.push(Vector {
                    file,
                    before,
                    probes,
                    is_mutated,
                });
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

impl<'a> Source<'a> for Replay<'a> {
    fn tester(&self) -> &'a Tester<'a> {
        self.tester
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

    fn cases(&self, _: usize, dice: &mut Dice<'_>) -> Vec<Case<'a, '_>> {
        let vector = &self.vectors[dice.below(self.vectors.len())];
        let is_sent = |probe: &&Probe| !vector.is_mutated || probe.request.octets().is_some();
        let diagnosis = |probes: &[Arc<Probe>]| {
            let probes = probes.iter().map(Arc::as_ref);
            let mut verdict = match vector.is_mutated {
                true => probes
                    .map(|probe| self.tester.diagnose_any(probe))
                    .collect(),
                false => self.tester.examine(probes),
            };
            if let Verdict::Failed(failures) = &mut verdict {
                for failure in failures {
                    failure.message = format!("{}: {}", vector.file.display(), failure.message);
                }
            }
            verdict.minimal()
        };
        let case = Case::new(vector.probes.iter().filter(is_sent).cloned(), diagnosis);
        vec![Case {
            before: vector.before.clone(),
            ..case
        }]
    }
}
