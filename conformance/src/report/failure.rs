//! One way in which a case went wrong.

use serde_json::Value;
use sigcodec::explain::Explanation;

use super::Rank;
use crate::gate::{Gate, Standing};

#[derive(Clone, Debug)]
pub(crate) struct Failure {
    /// The kind of fault and its place. The runner makes one from the cause if it is empty.
    pub id: String,
    /// The ids that it goes by if the same fault shows at every place of its kind.
    pub wider: Vec<String>,
    /// The ids that earlier releases gave it. Only a baseline finds it by them.
    pub former_ids: Vec<String>,
    /// What is wrong, in words that hold for every case that fails in this way.
    pub cause: String,
    /// What was expected of this case and what was found.
    pub message: String,
    /// Where the standard says so.
    pub clause: Option<String>,
    /// It breaks only what is advisable, so the run still passes.
    pub advisory: bool,
    pub rank: Rank,
    pub tree: Option<Value>,
    pub octets: Option<Vec<u8>>,
    /// The messages that must be sent first for it to show.
    pub before: Vec<String>,
    /// The octets that an adapter gave back.
    pub reply: Option<Vec<u8>>,
    /// The input as a vector file, if an adapter failed on it.
    pub vector: Option<Value>,
    /// The subject has shrunk the input, and the runner is not to try.
    pub is_minimal: bool,
    /// The id of its finding: its own, or a wider one. The runner fills in this and what follows.
    pub finding: String,
    /// How many cases failed in this way.
    pub cases: u64,
    /// How many random cases a run needs to show it. It is 0 if a directed case does.
    pub random_cases: u64,
    pub explanation: Option<Explanation>,
    pub replay: String,
    pub standing: Standing,
}

impl Failure {
    pub fn new(cause: impl Into<String>, message: impl Into<String>) -> Self {
        Self {
            id: String::new(),
            wider: Vec::new(),
            former_ids: Vec::new(),
            before: Vec::new(),
            cause: cause.into(),
            message: message.into(),
            clause: None,
            advisory: false,
            rank: Rank::default(),
            tree: None,
            octets: None,
            reply: None,
            vector: None,
            is_minimal: false,
            finding: String::new(),
            cases: 1,
            random_cases: 0,
            explanation: None,
            replay: String::new(),
            standing: Standing::Fails,
        }
    }

    /// Every id that a pattern may find it by.
    pub fn ids(&self) -> Vec<&str> {
        let wider = self.wider.iter().map(String::as_str);
        [self.id.as_str()].into_iter().chain(wider).collect()
    }

    /// Every id that a baseline may find it by.
    pub fn stored_ids(&self) -> Vec<&str> {
        let former = self.former_ids.iter().map(String::as_str);
        self.ids().into_iter().chain(former).collect()
    }

    pub fn standing_under(&self, gate: &Gate) -> Standing {
        match gate.standing(&self.ids(), self.advisory) {
            Standing::LeftOut => Standing::LeftOut,
            _ if self.former_ids.iter().any(|id| gate.known.matches(id)) => Standing::Known,
            standing => standing,
        }
    }

    /// A smaller input makes the better example. A tree without octets comes last.
    pub fn size(&self) -> usize {
        self.octets.as_ref().map_or(usize::MAX, Vec::len)
    }
}

/// `Two words` as `two-words`.
pub(crate) fn slug(text: &str) -> String {
    let words = text.split(|c: char| !c.is_ascii_alphanumeric());
    let words = Vec::from_iter(words.filter(|word| !word.is_empty()));
    words.join("-").to_ascii_lowercase()
}
