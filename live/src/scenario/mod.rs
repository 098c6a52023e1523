//! Scenarios: what one side of a dialogue sends and expects. `docs/live.md` has the format.

mod capture;
mod component;
pub(crate) mod expect;
mod header;
mod node;
pub(crate) mod pattern;
mod read;
pub(crate) mod send;
pub(crate) mod variables;
mod write;

use std::fs::File;
use std::path::Path;
use std::sync::Arc;

use expect::Expectation;
use send::Sending;
use sigcodec::{Catalogue, Options, Side, Variant};
use sigcodec_capture::{Trace, text};
use variables::{Amount, Variables};

use crate::address::Ends;

/// The version of the format that this release writes, and the latest that it reads.
const VERSION: u32 = 1;
/// How deeply blocks of steps may nest.
pub(crate) const MOST_BLOCKS: usize = 4;

/// Why scenarios cannot be read. It displays with the file and the line.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{file}{}: {message}", line.map(|line| format!(":{line}")).unwrap_or_default())]
#[non_exhaustive]
pub struct ScenarioError {
    /// The name of the file.
    pub file: String,
    /// The line of the mistake, from 1.
    pub line: Option<usize>,
    /// What is wrong.
    pub message: String,
}

impl ScenarioError {
    fn of_file(file: &str, message: impl ToString) -> Self {
        Self {
            file: file.to_owned(),
            line: None,
            message: message.to_string(),
        }
    }
}

/// The scenarios of one side, checked and ready to play.
///
/// ```
/// use sigcodec::{Catalogue, Side};
/// use sigcodec_live::Scenarios;
///
/// let mut scenarios = Scenarios::new(Catalogue::builtin(), Side::Initiator);
/// let mistake = scenarios.add_text("busy.json", r#"{"scenario":"busy","variant":"camel2"}
///     {"send":"begin","components":[{"operation":"initialPD"}]}"#);
/// assert_eq!(mistake.unwrap_err().line, Some(2));
/// ```
#[derive(Debug)]
pub struct Scenarios<'c> {
    pub(crate) catalogue: &'c Catalogue,
    pub(crate) side: Side,
    pub(crate) list: Vec<Scenario<'c>>,
    /// What the inputs held that will not be played.
    pub(crate) notes: Vec<String>,
    /// The scenarios that were made of captures.
    written: String,
}

#[derive(Debug)]
pub(crate) struct Scenario<'c> {
    pub name: Arc<str>,
    /// The file that its lines are counted in. A capture has none.
    pub file: Option<Arc<str>>,
    pub side: Side,
    pub variant: &'c Variant,
    /// The application context, dotted.
    pub context: Option<Box<str>>,
    /// Whether the scenario says what the context is, or that there is none.
    pub states_context: bool,
    pub ends: Arc<Ends>,
    pub variables: Variables,
    pub steps: Box<[Step]>,
    /// Whether a step needs to know which operation has which invoke id.
    pub tracks_invokes: bool,
}

/// The steps lie in one list, and a block's stand between its `Block` and its `Again`.
#[derive(Debug)]
pub(crate) enum Step {
    Send(Sending),
    Expect(Expectation),
    Block {
        rounds: Rounds,
        level: usize,
        /// The place after its `Again`.
        exit: usize,
    },
    Again {
        block: usize,
    },
}

#[derive(Debug)]
pub(crate) enum Rounds {
    Counted(Amount),
    /// One, if the block's first step matches.
    Optional,
    /// As many as the block's first step matches.
    Any,
}

impl<'c> Scenarios<'c> {
    /// No scenarios yet. Of each input, only those in which `side` is played are taken.
    pub fn new(catalogue: &'c Catalogue, side: Side) -> Self {
        Self {
            catalogue,
            side,
            list: Vec::new(),
            notes: Vec::new(),
            written: String::new(),
        }
    }

    /// The scenarios of one file, which is a capture or a file of scenarios.
    pub fn open(
        catalogue: &'c Catalogue,
        side: Side,
        path: impl AsRef<Path>,
    ) -> Result<Self, ScenarioError> {
        let mut scenarios = Self::new(catalogue, side);
        scenarios.add_path(path).map(|()| scenarios)
    }

    /// Adds those of another such file.
    pub fn add_path(&mut self, path: impl AsRef<Path>) -> Result<(), ScenarioError> {
        let path = path.as_ref();
        if self.add_file(path, &mut |path| {
            File::open(path).map_err(|it| it.to_string())
        })? {
            return Ok(());
        }
        let mut trace = Trace::new(self.catalogue, Options::new());
        trace.add_file(path);
        self.add_trace(&path.display().to_string(), trace)
    }

    /// Adds a file of scenarios. `open` opens it, and each CSV file that it names. If the file does
    /// not start as JSON does, nothing is added and the result is `false`.
    pub fn add_file(
        &mut self,
        path: &Path,
        open: &mut dyn FnMut(&Path) -> Result<File, String>,
    ) -> Result<bool, ScenarioError> {
        let name = path.display().to_string();
        let file = open(path).map_err(|why| ScenarioError::of_file(&name, why))?;
        let is_named = path
            .extension()
            .is_some_and(|it| it == "json" || it == "jsonl");
        let text = match text::read_to_string(file) {
            Ok(text) if is_named || read::is_json(&text) => text,
            Err(error) if is_named => return Err(ScenarioError::of_file(&name, error)),
            _ => return Ok(false),
        };
        let mut files = |named: &str| {
            let file = open(&path.parent().unwrap_or(path).join(named))?;
            text::read_to_string(file).map_err(|error| error.to_string())
        };
        self.add(&name, &text, &mut files).map(|()| true)
    }

    /// Adds the scenarios in `text`, which can name no CSV file. `name` is for messages.
    pub fn add_text(&mut self, name: &str, text: &str) -> Result<(), ScenarioError> {
        let mut files = |_: &str| Err("only a scenario in a file can name another file".into());
        self.add(name, text.trim_start_matches('\u{feff}'), &mut files)
    }

    fn add(
        &mut self,
        name: &str,
        text: &str,
        files: variables::Files<'_>,
    ) -> Result<(), ScenarioError> {
        let mut read = read::scenarios(self.catalogue, name, text, files)?;
        read.retain(|scenario| scenario.side == self.side);
        if read.is_empty() {
            let message = match self.side {
                Side::Initiator => {
                    "no scenario here sends a begin; `serve` plays those that answer"
                }
                Side::Responder => {
                    "no scenario here expects a begin; `play` plays those that send one"
                }
            };
            return Err(ScenarioError::of_file(name, message));
        }
        self.list.append(&mut read);
        Ok(())
    }

    /// The scenarios that were made of captures, as the text of a file to edit.
    pub fn written(&self) -> &str {
        &self.written
    }

    /// What the inputs held that will not be played, such as dialogues with no Begin.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The name of each scenario.
    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.list.iter().map(|scenario| &*scenario.name)
    }
}
