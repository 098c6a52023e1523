//! The inputs that one run of mutated messages leaves to the next.
//!
//! Nothing is known of the inside of a codec, so an input is kept if it is the first of its kind: the
//! first with some error at some member, or with some set of rare features. The smallest input of
//! each finding is kept too.

use std::collections::BTreeMap;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use sigcodec::hex;
use sigcodec_capture::text::read_to_string;

use crate::against::vector::wrong;
use crate::dice::Dice;
use crate::files::write_whole;
use crate::report::{Heading, slug};

/// The first line of a file. Each later one is a kind, a space and the octets in hex.
const HEAD: &str = "sigcodec corpus 1";
/// It starts the kind of an input that showed a finding.
const FINDING: &str = "finding:";
/// These bound a schema's file at 2 MB, beside its findings.
const MOST_INPUTS: usize = 1000;
const LONGEST: usize = 1000;

/// The inputs of one schema, or of whole messages.
#[derive(Default)]
pub struct Corpus {
    inputs: Vec<Vec<u8>>,
    /// The index of the input of each kind.
    kinds: BTreeMap<String, usize>,
    has_changed: bool,
}

pub fn file_of(folder: &Path, heading: &Heading) -> PathBuf {
    folder
        .join(&heading.variant)
        .join(format!("{}.corpus", heading.operation))
}

impl Corpus {
    /// A file that does not exist is an empty corpus.
    pub fn read(file: &Path) -> io::Result<Self> {
        let mut corpus = Self::default();
        let text = match File::open(file) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(corpus),
            opened => read_to_string(opened.map_err(|error| wrong(file, error))?)
                .map_err(|error| wrong(file, error))?,
        };
        let mut lines = text
            .lines()
            .map(str::trim_end)
            .zip(1..)
            .filter(|(line, _)| !line.is_empty());
        if lines.next().is_some_and(|(first, _)| first != HEAD) {
            return Err(wrong(file, format!("it does not start with `{HEAD}`")));
        }
        for (line, number) in lines {
            let (kind, octets) = line.split_once(' ').unwrap_or((line, ""));
            let octets = hex::decode(octets)
                .map_err(|error| wrong(file, format!("line {number}: {error}")))?;
            corpus.put(kind.into(), &octets);
        }
        corpus.has_changed = false;
        Ok(corpus)
    }

    pub fn write(&self, file: &Path) -> io::Result<()> {
        if !self.has_changed {
            return Ok(());
        }
        let line =
            |(kind, &at): (&String, &usize)| format!("{kind} {}\n", hex::encode(&self.inputs[at]));
        let text = format!("{HEAD}\n{}", String::from_iter(self.kinds.iter().map(line)));
        write_whole(file, text).map_err(|error| wrong(file, error))
    }

    /// Keeps the smaller of two inputs of one kind.
    fn put(&mut self, kind: String, octets: &[u8]) {
        let at = *self.kinds.entry(kind).or_insert(self.inputs.len());
        match self.inputs.get_mut(at) {
            Some(known) if known.len() <= octets.len() => return,
            Some(known) => *known = octets.into(),
            None => self.inputs.push(octets.into()),
        }
        self.has_changed = true;
    }

    /// `description` says what sets the input apart. Indexes in it do not count.
    pub fn offer(&mut self, description: &str, octets: &[u8]) {
        if self.inputs.len() < MOST_INPUTS && (1..=LONGEST).contains(&octets.len()) {
            let steps = description.split(['[', ']']).step_by(2);
            self.put(format!("input:{}", slug(&String::from_iter(steps))), octets);
        }
    }

    pub fn keep_finding(&mut self, id: &str, octets: &[u8]) {
        self.put(format!("{FINDING}{id}"), octets);
    }

    /// The inputs that have shown a finding.
    pub fn findings(&self) -> Vec<Vec<u8>> {
        let all = self
            .kinds
            .iter()
            .filter(|(kind, _)| kind.starts_with(FINDING));
        all.map(|(_, &at)| self.inputs[at].clone()).collect()
    }

    pub fn pick(&self, dice: &mut Dice<'_>) -> Option<Vec<u8>> {
        self.inputs.get(dice.below(self.inputs.len())).cloned()
    }
}
