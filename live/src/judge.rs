//! Holds the other side to `lint` and to the rules of calls, and records what it has judged.
//!
//! An open call keeps only its octets. The checker reads them when the call closes, with the times
//! that the recording gets, so `calls` comes to the same verdicts on that file.

use std::collections::VecDeque;
use std::io::Write;
use std::time::Duration;

use foldhash::HashMap;
use sigcodec::Catalogue;
use sigcodec::tcap::Message;
use sigcodec_capture::calls::{Checker, Rule, Sighting};
use sigcodec_capture::{Envelope, WriteError, Writer};

use crate::call::{Call, CallId};
use crate::fault::{Fault, Source};
use crate::scenario::expect::name;

/// How many judged calls wait for a late message, and the octets that they may take.
const MOST_RECENT: usize = 1024;
const RECENT_OCTETS: usize = 16 << 20;

pub(crate) struct Judge<'c> {
    checker: Checker<'c>,
    pub recent: HashMap<CallId, Box<Call<'c>>>,
    /// The recent calls by age, each with its size when it closed.
    order: VecDeque<(CallId, usize)>,
    octets: usize,
    recording: Option<Result<Writer<Box<dyn Write + 'c>>, WriteError>>,
    /// The time since 1970 at which the clock of the run started.
    pub epoch: Duration,
}

/// What `lint` finds in a message of the other side.
pub(crate) fn lint(message: &Message<'_, '_>, mut found: impl FnMut(Fault)) {
    for finding in message.lint().findings() {
        let component = finding
            .component()
            .and_then(|at| message.components().nth(at));
        let subject = component.map(|it| name(it.kind(), it.code(), it.operation()));
        let path = finding
            .path()
            .split_once("].parameter.")
            .map_or(finding.path(), |it| it.1);
        let steps = path
            .split('.')
            .map(|step| step.split('[').next().unwrap_or(step));
        let member = Vec::from_iter(steps).join(".");
        let (rule, subject) = (finding.rule(), subject.unwrap_or_else(|| "TCAP".into()));
        let mut fault = Fault::new(
            format!("lint/{rule}/{subject}/{member}").trim_end_matches('/'),
            format!("{subject} breaks the rule `{rule}` of lint"),
            format!("{path}: {}", finding.message()),
        );
        fault.clause = finding.clause().map(str::to_owned);
        found(fault.from(Source::Lint));
    }
}

impl<'c> Judge<'c> {
    pub fn new(catalogue: &'c Catalogue) -> Self {
        Self {
            checker: Checker::new(catalogue),
            recent: HashMap::default(),
            order: VecDeque::new(),
            octets: 0,
            recording: None,
            epoch: Duration::ZERO,
        }
    }

    pub fn record(&mut self, output: Box<dyn Write + 'c>) {
        self.recording = Some(Writer::new(output).map_err(WriteError::Io));
    }

    /// Adds the rules that a call breaks in its messages from this position on.
    pub fn check(&mut self, call: &mut Call<'c>, from: u32) {
        for (frame, logged) in (1..).zip(call.messages()) {
            let sighting = Sighting::new(0, logged.side, logged.octets).frame(frame);
            let sighting = sighting
                .time(self.epoch + logged.time)
                .variant(call.variant);
            self.checker
                .handle(Duration::ZERO, &sighting.returned(logged.return_cause));
        }
        let Some(dialogue) = self.checker.finish(0) else {
            return;
        };
        let findings = dialogue.findings.iter().map(|it| (it, false));
        let all = findings.chain(dialogue.doubts.iter().map(|it| (it, true)));
        for (finding, is_doubt) in all.filter(|(it, _)| it.frame >= from.max(1).into()) {
            let position = finding.frame as u32;
            let author = call.messages().nth(position as usize - 1).map(|it| it.side);
            let is_own = author == Some(call.side);
            if is_own && is_doubt {
                continue;
            }
            let rule = Rule::all().find(|rule| rule.name() == finding.rule);
            let cause = rule.map_or(finding.rule, Rule::meaning);
            let (id, cause) = match is_own {
                true => (
                    format!("own/{}", finding.id()),
                    format!("in the tester's own message, {cause}"),
                ),
                false => (finding.id(), cause.to_owned()),
            };
            let fault = Fault::new(id, cause, &finding.message).citing(finding.clause);
            call.add_fault(Fault {
                position,
                is_own,
                is_doubt,
                ..fault.from(Source::Rule)
            });
        }
    }

    /// Keeps a judged call for a while. It is recorded when it has waited long enough.
    pub fn keep(&mut self, call: Box<Call<'c>>) {
        self.octets += call.size();
        self.order.push_back((call.id, call.size()));
        self.recent.insert(call.id, call);
        while self.order.len() > MOST_RECENT || self.octets > RECENT_OCTETS {
            self.release();
        }
    }

    fn release(&mut self) {
        let Some((id, size)) = self.order.pop_front() else {
            return;
        };
        self.octets -= size;
        if let (Some(call), Some(Ok(writer))) = (self.recent.remove(&id), &mut self.recording)
            && let Err(error) = write(writer, &call, self.epoch)
        {
            self.recording = Some(Err(error));
        }
    }

    /// Records the calls that are left.
    pub fn finish(&mut self) -> Result<(), WriteError> {
        while !self.order.is_empty() {
            self.release();
        }
        if let Some(writer) = self.recording.take() {
            writer?.finish()?;
        }
        Ok(())
    }
}

fn write(
    writer: &mut Writer<impl Write>,
    call: &Call<'_>,
    epoch: Duration,
) -> Result<(), WriteError> {
    let (first, later) = (&*call.ends, call.present_ends());
    let pairs = [
        [&first.local, &first.remote],
        [&later.local, &later.remote],
        [&later.remote, &later.local],
    ];
    let mut envelopes = pairs.map(|[calling, called]| Envelope {
        time: epoch,
        calling: calling.clone(),
        called: called.clone(),
        return_cause: None,
    });
    for (at, logged) in call.messages().enumerate() {
        let is_received = logged.side != call.side || logged.return_cause.is_some();
        let envelope = &mut envelopes[if is_received { 2 } else { at.min(1) }];
        (envelope.time, envelope.return_cause) = (epoch + logged.time, logged.return_cause);
        match writer.write_exactly(envelope, logged.octets) {
            // What the peer sent cannot cost the recording. The report has a finding for it.
            Err(WriteError::Length(_) | WriteError::GlobalTitle(_) | WriteError::PointCode(_)) => {}
            written => written?,
        }
    }
    Ok(())
}
