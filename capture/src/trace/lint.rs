//! The findings of a whole capture, by rule, operation and sender.

use std::collections::BTreeMap;

use sigcodec::Operation;

use super::Entry;
use super::filter::Filter;
use crate::Party;
use crate::object::{Object, array, number, object, to_string};

/// Beyond this, new senders are counted together. Rules and operations are few.
const MOST_GROUPS: usize = 10_000;
const MOST_FRAMES: usize = 20;
const MOST_CHARACTERS: usize = 300;

/// What [`Trace::lint`](super::Trace::lint) found, by rule, operation and sender.
#[derive(Default)]
pub struct LintReport<'c> {
    messages: u64,
    groups: BTreeMap<Heading<'c>, Group>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Heading<'c> {
    rule: &'static str,
    operation: Option<&'c str>,
    sender: Option<Sender>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Sender {
    title: Option<String>,
    /// Only without a title: one sender's messages may come through several relays.
    point_code: Option<u32>,
    ssn: Option<u8>,
}

struct Group {
    count: u64,
    /// How many of the findings rest on a guessed variant.
    guessed: u64,
    frames: Vec<u64>,
    /// The path, message and clause are those of the first finding.
    path: String,
    message: String,
    clause: Option<String>,
}

/// The findings on consecutive messages, in their order.
#[derive(Default)]
pub(super) struct LintBatch<'c> {
    messages: u64,
    found: Vec<(Heading<'c>, Group)>,
}

impl<'c> LintBatch<'c> {
    pub fn add(&mut self, entry: &Entry<'_, 'c>, filter: &Filter<'_>) {
        self.messages += 1;
        let mut add = |rule,
                       operation: Option<&'c Operation>,
                       is_guess,
                       path: &str,
                       message: &str,
                       clause: Option<&str>| {
            let heading = Heading {
                rule,
                operation: operation.map(Operation::name),
                sender: Some(Sender::new(entry.author())),
            };
            let group = Group {
                count: 1,
                guessed: u64::from(is_guess),
                frames: vec![entry.carrier().frame],
                path: path.chars().take(MOST_CHARACTERS).collect(),
                message: message.chars().take(MOST_CHARACTERS).collect(),
                clause: clause.map(String::from),
            };
            self.found.push((heading, group));
        };
        if let Some(error) = entry.error() {
            add(
                error.kind().name(),
                None,
                false,
                error.path(),
                error.message(),
                None,
            );
        }
        let Some(message) = entry.message() else {
            return;
        };
        for finding in message.lint().findings() {
            let component = finding
                .component()
                .and_then(|at| message.components().nth(at));
            if component.is_none_or(|component| filter.wants(&component)) {
                let operation = component.and_then(|component| component.operation());
                let is_guess = entry.is_guess() && component.is_some();
                add(
                    finding.rule(),
                    operation,
                    is_guess,
                    finding.path(),
                    finding.message(),
                    finding.clause(),
                );
            }
        }
    }
}

impl<'c> LintReport<'c> {
    pub(super) fn absorb(&mut self, later: &mut LintBatch<'c>) {
        self.messages += std::mem::take(&mut later.messages);
        for (mut heading, one) in later.found.drain(..) {
            if self.groups.len() >= MOST_GROUPS && !self.groups.contains_key(&heading) {
                heading.sender = None;
            }
            let Some(group) = self.groups.get_mut(&heading) else {
                self.groups.insert(heading, one);
                continue;
            };
            group.count += one.count;
            group.guessed += one.guessed;
            if group.frames.len() < MOST_FRAMES && group.frames.last() != one.frames.last() {
                group.frames.extend(one.frames);
            }
        }
    }

    /// The number of findings.
    pub fn count(&self) -> u64 {
        self.groups.values().map(|group| group.count).sum()
    }

    /// The line that `sigcodec capture --lint` prints.
    pub fn to_json(&self) -> String {
        to_string(|out| self.write(out))
    }

    fn write(&self, out: &mut Vec<u8>) {
        object(out, |report| {
            report.number("messages", self.messages);
            array(
                report.key("findings"),
                &self.groups,
                |out, (heading, group)| {
                    object(out, |members| {
                        heading.write(members);
                        group.write(members);
                    });
                },
            );
        });
    }
}

impl Heading<'_> {
    fn write(&self, members: &mut Object<'_>) {
        members.text("rule", self.rule);
        match self.operation {
            Some(operation) => members.text("operation", operation),
            None => members.literal("operation", "null"),
        }
        match &self.sender {
            Some(sender) => object(members.key("sender"), |members| sender.write(members)),
            None => members.literal("sender", "null"),
        }
    }
}

impl Sender {
    fn new(party: Party<'_>) -> Self {
        Self {
            title: party.title.map(|digits| digits.to_string()),
            point_code: party.point_code.filter(|_| party.title.is_none()),
            ssn: party.ssn,
        }
    }

    fn write(&self, members: &mut Object<'_>) {
        if let Some(title) = &self.title {
            members.text("gt", title);
        }
        members.number_if_any("pc", self.point_code);
        members.number_if_any("ssn", self.ssn);
    }
}

impl Group {
    fn write(&self, members: &mut Object<'_>) {
        members.number("count", self.count);
        members.number_if_any("guessed", Some(self.guessed).filter(|&count| count > 0));
        array(members.key("frames"), self.frames.iter().copied(), number);
        members.text("path", &self.path);
        members.text("message", &self.message);
        if let Some(clause) = &self.clause {
            members.text("clause", clause);
        }
    }
}
