//! Judges the answer to any octets at all, by what sigcodec makes of them.
//!
//! Most are judged as generated cases are. Those with a [`Hazard`] or a [`Quirk`] go by its name,
//! and a codec that only differs from sigcodec on them gets advice.

use serde_json::Value;
use sigcodec::schema::Kind;
use sigcodec::{ErrorKind, Schema, hex};

use crate::adapter::{Action, Adapter, Request};
use crate::against::judge::{Mismatch, Symptom};
use crate::against::naming::Cause;
use crate::against::place::{is_within, pointer};
use crate::against::probe::{Expected, Probe};
use crate::against::session::Session;
use crate::against::target::Target;
use crate::against::tester::Tester;
use crate::against::vector::MUTATED;
use crate::baseline::Baseline;
use crate::ber::{HIGH_TAG, Liberty};
use crate::gate::{Gate, Standing};
use crate::mutator::hazard::{Hazard, has_a_long_tag};
use crate::mutator::quirk::{Quirk, is_passed_over};
use crate::report::{Failure, Rank, slug};
use crate::runner::Verdict;

/// Panics if a decoder of your own disagrees with sigcodec on `octets`, which may be any.
///
/// It serves as the body of a fuzz target. The verdict is that of [`Suite::fuzz`](crate::Suite::fuzz),
/// and the panic names the finding. Advice passes, and so does a finding that is in `known`, the
/// text of a [`Baseline`].
///
/// ```
/// use sigcodec::{Catalogue, Schema};
/// use sigcodec_conformance::fuzz::assert_agrees;
///
/// // It checks nothing, so it takes a message that is cut short.
/// let echo = |_: &Schema, octets: &[u8]| Ok(octets.to_vec());
/// let release = Catalogue::builtin().argument("ReleaseCall", Some("camel2"))?;
/// assert_agrees(release, &echo, &[0x04, 0x02, 0x80, 0x90], "");
/// assert_agrees(release, &echo, &[0x04, 0x02, 0x80], "accepted/truncated");
/// # Ok::<(), sigcodec::Error>(())
/// ```
#[track_caller]
pub fn assert_agrees(schema: &Schema, adapter: &dyn Adapter, octets: &[u8], known: &str) {
    let session = Session::new(adapter);
    let tester = Tester::new(&session, Target::Value(schema));
    let mut is_answered = false;
    for action in [Action::Recode, Action::Decode] {
        let probe = tester.probe_of(action, octets);
        let Some(mismatches) = tester.ask(&probe) else {
            continue;
        };
        is_answered = true;
        // Naming a finding takes many more requests.
        if mismatches.iter().all(|one| one.is_advice) {
            continue;
        }
        let gate = Gate::new().baseline(Baseline::parse(known));
        for failure in tester.diagnose_any(&probe).into_iter().flatten() {
            let ids = failure.ids();
            assert!(
                gate.standing(&ids, failure.advisory) != Standing::Fails,
                "{}: {}\n{}\ninput: {}",
                ids.join(" or "),
                failure.cause,
                failure.message,
                hex::encode(failure.octets.as_deref().unwrap_or(octets)),
            );
        }
    }
    assert!(is_answered, "the adapter does not read {}", schema.name());
}

impl Tester<'_> {
    /// The request to read `octets`, with sigcodec's reading or refusal as the expected answer.
    pub fn probe_of(&self, action: Action, octets: &[u8]) -> Probe {
        let expected = match self.target.plain(octets) {
            Ok(plain) => Expected::Value(plain),
            Err(error) => Expected::Refusal {
                kind: error.kind().name().into(),
                path: error.path().into(),
            },
        };
        let request = match action {
            Action::Decode => Request::Decode(octets.into()),
            _ => Request::Recode(octets.into()),
        };
        Probe { request, expected }
    }

    /// The failures of a mutated message, unless it is not sent.
    pub fn diagnose_any(&self, probe: &Probe) -> Option<Vec<Failure>> {
        let octets = probe.request.octets()?;
        let mismatches = self.ask(probe)?;
        let gravest = mismatches
            .iter()
            .find(|one| one.symptom != Symptom::Dropped);
        let Some(first) = gravest.or(mismatches.first()) else {
            return Some(Vec::new());
        };
        let mut failures = match self.circumstance(octets, first) {
            Some((name, is_advice)) => vec![self.failure_with(probe, first, name, is_advice)],
            None => match self.examine([probe]) {
                Verdict::Failed(failures) => self.without_doubtful(failures, probe, &mismatches),
                Verdict::Passed => Vec::new(),
                Verdict::Skipped => return None,
            },
        };
        // A failure may have a plainer input of the tester's own making.
        let own = failures
            .iter_mut()
            .filter(|one| one.octets.as_deref() == Some(octets));
        for vector in own.filter_map(|one| one.vector.as_mut()) {
            vector[MUTATED] = true.into();
        }
        Some(failures)
    }

    /// A failure that goes by the `name` of what the input has.
    fn failure_with(
        &self,
        probe: &Probe,
        mismatch: &Mismatch,
        name: &str,
        is_advice: bool,
    ) -> Failure {
        let mismatch = Mismatch {
            cause: format!("{} with {name}", mismatch.symptom.phrase()),
            clause: None,
            is_advice,
            ..mismatch.clone()
        };
        let bare = ["a ", "an "].map(|article| name.strip_prefix(article));
        let rule = slug(bare.into_iter().flatten().next().unwrap_or(name));
        self.failure(probe, &mismatch, &Cause::Anywhere(&rule))
    }

    /// Puts one piece of advice in place of the failures that doubtful values may account for.
    fn without_doubtful(
        &self,
        mut failures: Vec<Failure>,
        probe: &Probe,
        mismatches: &[Mismatch],
    ) -> Vec<Failure> {
        let doubts = self.doubts(probe.octets().unwrap_or_default());
        let explained = mismatches.iter().find_map(|one| {
            let is_near =
                |(at, _): &&(String, _)| is_within(at, &one.pointer) || is_within(&one.pointer, at);
            let doubt = doubts
                .iter()
                .find(|doubt| one.symptom.is_fatal() || is_near(doubt));
            doubt
                .filter(|_| !one.is_advice && !one.is_breakdown())
                .map(|&(_, name)| (one, name))
        });
        let Some((mismatch, name)) = explained else {
            return failures;
        };
        let count = failures.len();
        failures.retain(|one| {
            one.rank == Rank::Breakdown
                || self
                    .doubts(one.octets.as_deref().unwrap_or_default())
                    .is_empty()
        });
        if failures.len() < count {
            failures.push(self.failure_with(probe, mismatch, name, true));
        }
        failures
    }

    /// What in the input accounts for a mismatch, and whether that makes it advice.
    fn circumstance(&self, octets: &[u8], mismatch: &Mismatch) -> Option<(&'static str, bool)> {
        let hazard = Hazard::of(octets);
        let excuse = match (mismatch.symptom, hazard) {
            _ if mismatch.is_breakdown() => return hazard.map(|one| (one.name(), false)),
            (Symptom::Refused, Some(hazard)) => hazard.name(),
            // X.690 sets no limit to a tag number, and sigcodec does.
            (Symptom::Accepted, Some(_)) if has_a_long_tag(octets) => Hazard::LongTag.name(),
            (Symptom::Accepted, _) => self.may_be_taken(octets)?,
            (Symptom::Dropped, _) => return None,
            (symptom, _) => match Quirk::of(self.plan(), octets)? {
                // A codec need not hold such a number, but must not take it for another.
                Quirk::WideNumber if symptom != Symptom::Refused => return None,
                quirk => quirk.name(),
            },
        };
        Some((excuse, true))
    }

    fn may_be_taken(&self, octets: &[u8]) -> Option<&'static str> {
        /// An arc of this many octets may pass sigcodec's limit of 128 bits. X.690 has none.
        const WIDEST_ARC: usize = 19;
        let error = self.target.plain(octets).err()?;
        if error.kind() == ErrorKind::Limit {
            return Hazard::of(octets).map(Hazard::name);
        }
        let offset = error.offset()?;
        let is_cut = error.kind() == ErrorKind::Truncated;
        // What is missing at the end of an element is blamed on the octet after it.
        let inside = offset.saturating_sub(is_cut.into());
        let place = pointer(error.path());
        let is_identifier = match self.target.place(&Value::Null, &place).member {
            Some(member) => member.kind() == Kind::ObjectIdentifier,
            None => octets.get(offset) == Some(&0x06),
        };
        let mut arcs = octets.get(offset..)?.split_inclusive(|&group| group < 0x80);
        match self.target {
            Target::Value(schema) if is_passed_over(schema.root(), octets, inside) => {
                Some("a fault in an opaque element")
            }
            // sigcodec itself takes a low number in the high form of a tag.
            _ if matches!(octets[offset..], [first, 0x80, ..] if first & HIGH_TAG == HIGH_TAG) => {
                Some(Liberty::PaddedTag.name())
            }
            _ if self.follows_an_unknown_element(octets, offset) => {
                Some("a fault after an unknown element")
            }
            _ if is_identifier && error.kind() == ErrorKind::Malformed => {
                (arcs.any(|arc| arc.len() >= WIDEST_ARC)).then_some(Quirk::WideNumber.name())
            }
            _ => None,
        }
    }
}
