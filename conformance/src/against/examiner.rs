//! What the cases of one run share: the adapter, the names of findings, and what spoils the run.

use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use super::flaw::Symptom;
use super::judge::{self, Complaint, Judgement};
use super::naming::Names;
use super::probe::Probe;
use super::target::Target;
use crate::adapter::{Adapter, Breakdown};

pub(super) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(super) struct Examiner<'a> {
    pub adapter: &'a dyn Adapter,
    pub names: Names,
    /// How many more breakdowns each member or rule may cause before it is no longer sent.
    chances: Mutex<HashMap<String, u32>>,
    abandoned: OnceLock<String>,
}

impl<'a> Examiner<'a> {
    pub fn new(adapter: &'a dyn Adapter) -> Self {
        Self {
            adapter,
            names: Names::default(),
            chances: Mutex::default(),
            abandoned: OnceLock::new(),
        }
    }

    /// All that is wrong with the answer, if there is one.
    pub fn ask(&self, target: Target<'_>, probe: &Probe) -> Option<Vec<Complaint>> {
        match judge::judge(self.adapter, target, probe) {
            Judgement::Answered(complaints) => return Some(complaints),
            Judgement::Abandoned(reason) => _ = self.abandoned.set(reason),
            Judgement::Unsupported => {}
        }
        None
    }

    /// Notes that a member or a rule has this symptom, with every value or with some. A hang or a
    /// restart costs too much to be repeated for each case.
    pub fn beware(&self, name: &str, symptom: Symptom, is_certain: bool) {
        let chances = match symptom {
            Symptom::Broke(_) if is_certain => 1,
            Symptom::Broke(Breakdown::Hung) => 3,
            _ => return,
        };
        let mut all = locked(&self.chances);
        let left = all.entry(name.into()).or_insert(chances);
        *left = left.saturating_sub(1);
    }

    /// Whether a case with any of these members or rules is skipped.
    pub fn shuns(&self, names: impl FnOnce() -> Vec<String>) -> bool {
        if !locked(&self.chances).values().any(|&left| left == 0) {
            return false;
        }
        let (names, all) = (names(), locked(&self.chances));
        names.iter().any(|name| all.get(name) == Some(&0))
    }

    /// Why the adapter is no longer asked, if it is not.
    pub fn shortfall(&self) -> Option<String> {
        let reason = self.abandoned.get()?;
        Some(format!("the adapter was given up: {reason}"))
    }
}
