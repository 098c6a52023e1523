//! What the standards ask beyond structure: sizes, named values and procedure rules.
//!
//! ```
//! use sigcodec::{Catalogue, hex};
//!
//! let schema = Catalogue::builtin().argument("EventReportBCSM", Some("camel3"))?;
//!
//! let busy = hex::decode("3003800105")?;
//! let report = schema.decode(&busy)?.lint();
//! assert!(report.findings().is_empty());
//! assert_eq!((report.implied_leg(), report.implied_busy_cause()), (Some(2), Some(17)));
//!
//! let disconnect = hex::decode("3003800109")?;
//! assert_eq!(schema.decode(&disconnect)?.lint().findings()[0].rule(), "leg-required");
//! # Ok::<(), sigcodec::Error>(())
//! ```

pub(crate) mod procedure;
mod rules;
mod values;

use std::sync::Arc;

use serde_json::{Map, Value, json};

use crate::error::{Error, ErrorKind};
use crate::tree::Tree;
use crate::tree::path::Trail;

/// A long message may have a finding for every two octets, each far larger than those.
pub(crate) const MOST_FINDINGS: usize = 1000;

/// One departure from the standard.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Finding {
    rule: &'static str,
    path: String,
    message: String,
    clause: Option<Arc<str>>,
}

impl Finding {
    /// The rule's name, such as `size`. For a fault that lenient decoding let pass, it is the
    /// name of the [`ErrorKind`].
    pub fn rule(&self) -> &'static str {
        self.rule
    }

    /// The attribute path.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// In a TCAP message, the index of the component that it is about.
    pub fn component(&self) -> Option<usize> {
        self.path
            .strip_prefix("components[")?
            .split_once(']')?
            .0
            .parse()
            .ok()
    }

    /// What was expected and what was found.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The clause of the standard, where the schema gives one with its [rule](crate::schema::Rule).
    pub fn clause(&self) -> Option<&str> {
        self.clause.as_deref()
    }
}

/// The findings on a tree, and the values that its procedure assumes.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
pub struct Report {
    findings: Vec<Finding>,
    pub(crate) unchecked: Vec<String>,
    leg: Option<u8>,
    busy_cause: Option<u8>,
    message_type: Option<u8>,
}

impl Report {
    /// The departures from the standard. Past the first 1000, one of the rule `limit` stands for the rest.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// The paths of the parameters that no schema read, and that were therefore not checked.
    pub fn unchecked(&self) -> &[String] {
        &self.unchecked
    }

    /// The leg, 1 or 2, that an event report without `legID` is about.
    pub fn implied_leg(&self) -> Option<u8> {
        self.leg
    }

    /// 17 (user busy) for a busy event without a cause.
    pub fn implied_busy_cause(&self) -> Option<u8> {
        self.busy_cause
    }

    /// `{"findings":[{"rule","path","message"}],"implied":{"legID","busyCause","messageType"}}`,
    /// and `"unchecked"` if anything is.
    /// A finding with a [clause](Finding::clause) has `"clause"` too.
    pub fn to_value(&self) -> Value {
        let finding = |one: &Finding| {
            let mut value = json!({"rule": one.rule, "path": one.path, "message": one.message});
            if let Some(clause) = one.clause() {
                value["clause"] = clause.into();
            }
            value
        };
        let implied = [
            ("legID", self.leg),
            ("busyCause", self.busy_cause),
            ("messageType", self.message_type),
        ];
        let implied: Map<_, _> = implied
            .into_iter()
            .filter_map(|(key, value)| Some((key.to_owned(), value?.into())))
            .collect();
        let mut report = json!({"findings": self.findings.iter().map(finding).collect::<Vec<_>>(), "implied": implied});
        if !self.unchecked.is_empty() {
            report["unchecked"] = self.unchecked[..].into();
        }
        report
    }

    /// Takes over the report on a tree that lies at `place` in a message.
    pub(crate) fn absorb(&mut self, inner: Self, place: impl Fn() -> String) {
        for finding in inner.findings {
            let mut path = place();
            crate::tree::path::push_key(&mut path, &finding.path);
            self.push(Finding { path, ..finding });
        }
        if (self.leg, self.busy_cause, self.message_type) == (None, None, None) {
            (self.leg, self.busy_cause, self.message_type) =
                (inner.leg, inner.busy_cause, inner.message_type);
        }
    }

    pub(crate) fn add(&mut self, rule: &'static str, path: &str, message: String) {
        self.push(Finding {
            rule,
            path: path.to_owned(),
            message,
            clause: None,
        });
    }

    /// A procedure or an unnamed value may have given the same finding, which then gets the clause.
    fn add_cited(&mut self, rule: &'static str, path: &str, message: String, clause: &Arc<str>) {
        let clause = Some(Arc::clone(clause));
        let is_same =
            |one: &&mut Finding| one.path == path && !matches!(one.rule, "size" | "contents");
        match self.findings.iter_mut().find(is_same) {
            Some(earlier) => earlier.clause = earlier.clause.take().or(clause),
            None => self.push(Finding {
                rule,
                path: path.to_owned(),
                message,
                clause,
            }),
        }
    }

    fn push(&mut self, finding: Finding) {
        self.findings.push(match self.findings.len() {
            ..MOST_FINDINGS => finding,
            MOST_FINDINGS => Finding {
                rule: ErrorKind::Limit.name(),
                path: String::new(),
                message: format!("only the first {MOST_FINDINGS} findings are kept"),
                clause: None,
            },
            _ => return,
        });
    }

    pub(crate) fn add_fault(&mut self, fault: &Error) {
        self.add(
            fault.kind().name(),
            fault.path(),
            fault.message().to_owned(),
        );
    }
}

impl Tree<'_> {
    /// Checks what decoding does not: the standard's sizes, named values and procedure rules.
    pub fn lint(&self) -> Report {
        let mut report = Report::default();
        self.warnings()
            .iter()
            .for_each(|warning| report.add_fault(warning));
        let root = self.root().shown(crate::View::Raw, false);
        values::check(root, &mut report);
        procedure::check(&self.schema().procedures, root, &mut report);
        rules::check(&root, Trail::default(), &mut report);
        report
    }
}
