//! Which findings fail a run.

use crate::baseline::{Baseline, fits};

/// The start of the id of a doubt.
pub(crate) const DOUBT: &str = "doubt/";

/// What `--baseline`, `--only`, `--skip` and `--strict` say. By default each finding fails a run,
/// unless it is advice. [`Report::gated`](crate::Report::gated) applies it.
///
/// ```
/// use sigcodec_conformance::{Baseline, Gate};
///
/// let gate = Gate::new().baseline(Baseline::parse("lost/*")).skip("accepted/*");
/// assert!(gate.fails("changed/ConnectArg.oCSIApplicable", false));
/// assert!(!gate.fails("lost/ConnectArg.oCSIApplicable", false));
/// assert!(!gate.fails("accepted/truncated", false));
/// assert_eq!(gate.stale(&["accepted/truncated"]), ["lost/*"]);
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Gate {
    pub(crate) known: Baseline,
    pub(crate) only: Vec<String>,
    pub(crate) skip: Vec<String>,
    is_strict: bool,
}

/// What a gate makes of a finding. The gravest comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Standing {
    Fails,
    Advice,
    Doubt,
    Known,
    LeftOut,
}

impl Gate {
    /// A gate that knows no finding.
    pub fn new() -> Self {
        Self::default()
    }

    /// The findings that it matches are known, and fail no run.
    pub fn baseline(mut self, baseline: Baseline) -> Self {
        self.known = baseline;
        self
    }

    /// Leaves out each finding that no `only` pattern matches.
    pub fn only(mut self, pattern: &str) -> Self {
        self.only.push(pattern.trim().to_owned());
        self
    }

    /// Leaves out each finding that this pattern matches.
    pub fn skip(mut self, pattern: &str) -> Self {
        self.skip.push(pattern.trim().to_owned());
        self
    }

    /// Whether advice and doubts that are not known fail a run too.
    pub fn strict(mut self, is_strict: bool) -> Self {
        self.is_strict = is_strict;
        self
    }

    /// Whether [`only`](Self::only) and [`skip`](Self::skip) let this finding into a report. The
    /// first part of its id, which is the rule for a finding of `calls`, stands for it too.
    pub fn selects(&self, id: &str) -> bool {
        self.standing(&with_rule(id), false) != Standing::LeftOut
    }

    /// Whether the baseline has this finding, by its id or by the first part of that.
    pub fn knows(&self, id: &str) -> bool {
        with_rule(id).iter().any(|id| self.known.matches(id))
    }

    /// Whether this finding fails a run.
    pub fn fails(&self, id: &str, is_advisory: bool) -> bool {
        self.standing(&[id], is_advisory) == Standing::Fails
    }

    /// The entries of the baseline that match none of the `ids` that a run found.
    pub fn stale(&self, ids: &[&str]) -> Vec<&str> {
        let is_stale = |entry: &&str| !ids.iter().any(|id| fits(entry, id)) && self.selects(entry);
        self.known.entries().filter(is_stale).collect()
    }

    /// Whether some findings were asked for by [`only`](Self::only).
    pub(crate) fn is_narrowed(&self) -> bool {
        !self.only.is_empty()
    }

    /// A pattern applies to a finding if it matches any of the `ids` that the finding goes by.
    pub(crate) fn standing(&self, ids: &[&str], is_advisory: bool) -> Standing {
        let applies = |pattern: &String| ids.iter().any(|id| fits(pattern, id));
        if self.skip.iter().any(applies) || !(self.only.is_empty() || self.only.iter().any(applies))
        {
            Standing::LeftOut
        } else if ids.iter().any(|id| self.known.matches(id)) {
            Standing::Known
        } else if self.is_strict {
            Standing::Fails
        } else if ids.iter().any(|id| id.starts_with(DOUBT)) {
            Standing::Doubt
        } else if is_advisory {
            Standing::Advice
        } else {
            Standing::Fails
        }
    }
}

/// The id, that of the finding which it doubts, and their rule.
fn with_rule(id: &str) -> [&str; 3] {
    let certain = id.strip_prefix(DOUBT).unwrap_or(id);
    [id, certain, certain.split('/').next().unwrap_or(id)]
}
