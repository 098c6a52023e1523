//! What became of each mutant.

use std::fmt::{self, Display, Formatter};

use serde_json::{Value, json};

use super::changes::Fact;
use crate::report::columns;

/// The outcome of [`Suite::mutants`](crate::Suite::mutants). Its `Display` is the table that
/// `sigcodec check --mutants` prints.
#[derive(Clone, Debug)]
#[must_use]
pub struct Strength {
    pub(super) mutants: Vec<Mutant>,
    /// The schemas that fail with nothing changed, and why.
    pub(super) unsound: Vec<String>,
}

#[derive(Clone, Debug)]
pub(super) struct Mutant {
    pub schema: String,
    pub fact: Fact,
    pub change: String,
    pub fate: Fate,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Fate {
    /// With the cause of the first failure.
    Caught(String),
    /// The loader refuses it, so it counts neither for the suite nor against it.
    Unloadable(String),
    Survived,
}

impl Strength {
    /// Whether each schema passes unchanged, and no mutant does.
    pub fn passed(&self) -> bool {
        self.unsound.is_empty() && self.mutants.iter().all(|m| m.fate != Fate::Survived)
    }

    /// What `sigcodec check --mutants --json` prints.
    pub fn to_json(&self) -> Value {
        let entry = |mutant: &Mutant| {
            let (fate, reason) = match &mutant.fate {
                Fate::Caught(cause) => ("caught", Some(cause)),
                Fate::Unloadable(mistake) => ("unloadable", Some(mistake)),
                Fate::Survived => ("survived", None),
            };
            json!({"schema": mutant.schema, "change": mutant.change, "fate": fate, "reason": reason})
        };
        let mutants = Value::from_iter(self.mutants.iter().map(entry));
        json!({"passed": self.passed(), "unsound": self.unsound, "mutants": mutants})
    }
}

/// `caught/loaded`
fn score<'m>(mutants: impl Iterator<Item = &'m Mutant>) -> String {
    let (mut caught, mut loaded) = (0, 0);
    for mutant in mutants {
        caught += usize::from(matches!(mutant.fate, Fate::Caught(_)));
        loaded += usize::from(!matches!(mutant.fate, Fate::Unloadable(_)));
    }
    format!("{caught}/{loaded}")
}

fn line(title: &str, mutants: &[Mutant]) -> Vec<String> {
    let of_fact = |(fact, _)| score(mutants.iter().filter(|mutant| mutant.fact == fact));
    let scores = Fact::NAMES.map(of_fact).into_iter();
    let scores = scores.chain([score(mutants.iter())]);
    [title.to_owned()].into_iter().chain(scores).collect()
}

impl Display for Strength {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let headings = [
            &["mutants caught"][..],
            &Fact::NAMES.map(|(_, name)| name),
            &["all"],
        ];
        let mut lines = vec![headings.concat().into_iter().map(str::to_owned).collect()];
        let schemas = self.mutants.chunk_by(|one, next| one.schema == next.schema);
        lines.extend(schemas.map(|mutants| line(&mutants[0].schema, mutants)));
        lines.push(line("all", &self.mutants));
        columns(f, &lines)?;
        let mut notes = Vec::new();
        for Mutant {
            schema,
            change,
            fate,
            ..
        } in &self.mutants
        {
            match fate {
                Fate::Caught(_) => {}
                Fate::Unloadable(why) => {
                    notes.push(format!("does not load: {schema}: {change}: {why}"))
                }
                Fate::Survived => notes.push(format!("SURVIVED: {schema}: {change}")),
            }
        }
        notes.extend(
            self.unsound
                .iter()
                .map(|why| format!("FAILS UNCHANGED: {why}")),
        );
        if !notes.is_empty() {
            writeln!(f, "\n{}", notes.join("\n"))?;
        }
        let verdict = if self.passed() { "passed" } else { "FAILED" };
        write!(
            f,
            "\n{verdict}: {} mutants caught",
            score(self.mutants.iter())
        )
    }
}
