//! Looks for a simpler tape that still fails.

use super::Tape;

/// The most candidates tried for one failure.
const PATIENCE: usize = 3000;

/// Offers edits of the best tape so far: first whole members go, then single answers fall.
#[derive(Clone, Debug)]
pub(crate) struct Shrinker {
    best: Tape,
    /// Counts through the spans, then the answers.
    target: usize,
    /// Which edit of the target comes next.
    edit: u32,
    improved: bool,
    tried: usize,
}

/// Shorter is simpler, then lower. Zeros at the end are what a replay gives anyway.
fn complexity(answers: &[u64]) -> (usize, &[u64]) {
    let length = answers.iter().rposition(|&answer| answer != 0);
    let length = length.map_or(0, |last| last + 1);
    (length, &answers[..length])
}

impl Shrinker {
    pub fn new(tape: Tape) -> Self {
        Self {
            best: tape,
            target: 0,
            edit: 0,
            improved: false,
            tried: 0,
        }
    }

    /// The next script to replay, until no edit helps.
    pub fn candidate(&mut self) -> Option<Vec<u64>> {
        while self.tried < PATIENCE {
            if self.target >= self.best.spans.len() + self.best.answers.len() {
                if !std::mem::take(&mut self.improved) {
                    break;
                }
                (self.target, self.edit) = (0, 0);
            } else if let Some(script) = self.edited() {
                self.edit += 1;
                self.tried += 1;
                return Some(script);
            } else {
                (self.target, self.edit) = (self.target + 1, 0);
            }
        }
        None
    }

    fn edited(&self) -> Option<Vec<u64>> {
        let Tape { answers, spans } = &self.best;
        // An outer span ends after those within it, so from the back the large ones come first.
        if let Some(span) = spans.iter().rev().nth(self.target) {
            let zeros = *[1, 0, span.len()].get(self.edit as usize)?;
            return Some(
                [
                    &answers[..span.start],
                    &vec![0; zeros],
                    &answers[span.end..],
                ]
                .concat(),
            );
        }
        let at = self.target - spans.len();
        let fall = answers[at]
            .checked_shr(self.edit)
            .filter(|&fall| fall > 0)?;
        let mut script = answers.clone();
        script[at] -= fall;
        Some(script)
    }

    /// Whether the tape that a candidate left is worth testing.
    pub fn is_simpler(&self, tape: &Tape) -> bool {
        complexity(&tape.answers) < complexity(&self.best.answers)
    }

    /// Takes a simpler tape that still fails.
    pub fn accept(&mut self, tape: Tape) {
        (self.best, self.edit, self.improved) = (tape, self.edit.saturating_sub(1), true);
    }
}
