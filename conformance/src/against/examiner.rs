//! Turns an adapter's answers into the runner's verdicts, and notes what spoils a whole run.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use sigcodec::Schema;

use super::judge::{self, Complaint, Judgement};
use super::probe::{Expected, Probe, Request};
use super::vector;
use crate::adapter::Adapter;
use crate::report::Failure;
use crate::runner::Verdict;

pub(super) struct Examiner<'a> {
    pub adapter: &'a dyn Adapter,
    has_asked: AtomicBool,
    has_answer: AtomicBool,
    abandoned: OnceLock<String>,
}

impl<'a> Examiner<'a> {
    pub fn new(adapter: &'a dyn Adapter) -> Self {
        Self {
            adapter,
            has_asked: false.into(),
            has_answer: false.into(),
            abandoned: OnceLock::new(),
        }
    }

    /// The verdict on the probes of one case: its first failure, or else its first advice.
    pub fn examine(&self, schema: &Schema, probes: impl IntoIterator<Item = Probe>) -> Verdict {
        let mut verdict = Verdict::Skipped;
        for probe in probes {
            self.has_asked.store(true, Relaxed);
            match (judge::judge(self.adapter, schema, &probe), &verdict) {
                (Judgement::Unsupported, _) => continue,
                (Judgement::Abandoned(reason), _) => {
                    self.abandoned.get_or_init(|| reason);
                    break;
                }
                (Judgement::Right, Verdict::Skipped) => verdict = Verdict::Passed,
                (Judgement::Right, _) => {}
                (Judgement::Wrong(complaint), Verdict::Failed(_)) if complaint.is_advice => {}
                (Judgement::Wrong(complaint), _) => {
                    verdict = Verdict::Failed(vec![failure(schema, probe, complaint)]);
                }
            }
            self.has_answer.store(true, Relaxed);
            if is_failure(&verdict) {
                break;
            }
        }
        verdict
    }

    /// Why the run proves less than it set out to, if it does.
    pub fn shortfall(&self) -> Option<String> {
        if let Some(reason) = self.abandoned.get() {
            return Some(format!("the adapter was given up: {reason}"));
        }
        let is_idle = self.has_asked.load(Relaxed) && !self.has_answer.load(Relaxed);
        is_idle.then(|| "the adapter supports none of these schemas".into())
    }
}

/// Whether it breaks a rule that must hold.
pub(super) fn is_failure(verdict: &Verdict) -> bool {
    matches!(verdict, Verdict::Failed(all) if !all[0].advisory)
}

fn failure(schema: &Schema, probe: Probe, complaint: Complaint) -> Failure {
    let message = format!("{}: {}", probe.request.action(), complaint.detail);
    let vector = vector::write(schema, &probe, &complaint.cause);
    let (mut tree, mut octets) = match probe.expected {
        Expected::Value { tree, plain } => (Some(tree), Some(plain)),
        Expected::Refusal { .. } => (None, None),
    };
    match probe.request {
        Request::Recode(sent) | Request::Decode(sent) => octets = Some(sent),
        Request::Encode(sent) => tree = Some(sent),
    }
    Failure {
        id: crate::report::slug(&complaint.cause),
        advisory: complaint.is_advice,
        tree,
        octets,
        vector: Some(vector),
        ..Failure::new(complaint.cause, message)
    }
}
