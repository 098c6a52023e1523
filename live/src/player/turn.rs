//! The tester's turn in one call: it sends what is due, and then waits.

use std::time::Duration;

use sigcodec::tcap::ComponentKind;

use super::cursor::{Cursor, Need, Stop};
use super::faults;
use super::progress::{Passed, Progress};
use crate::call::{Call, CallId};
use crate::draft::Draft;
use crate::scenario::Scenario;
use crate::scenario::send::{Sending, To, verbatim};
use crate::transactions::Transactions;

/// How long an optional step is waited for, if nothing else is.
const OPTIONAL_WAIT: Duration = Duration::from_secs(1);

pub(super) struct Turn<'a, 'c> {
    pub call: CallId,
    pub scenario: &'a Scenario<'c>,
    pub progress: &'a mut Progress,
    pub calls: &'a mut Transactions<'c>,
}

/// What comes once the steps that may be passed have had their time.
enum Due<'a> {
    /// The other side is late.
    Fault,
    /// With what is left of the step's own wait.
    Send(Cursor, &'a Sending, Duration),
    Close,
}

impl<'a> Turn<'a, '_> {
    /// `is_woken` says that the last wait has run out. An error is why a step cannot be played.
    pub fn run(&mut self, draft: &mut Draft, mut is_woken: bool) -> Result<(), String> {
        while self.calls.is_open(self.call) {
            let (wait, due, passed) = self.look_ahead()?;
            match due {
                _ if !is_woken && (!wait.is_zero() || matches!(due, Due::Fault)) => {
                    self.calls.wake_after(self.call, wait);
                    break;
                }
                Due::Fault => {
                    let instead = format!("nothing came in {wait:?}");
                    if let Some(fault) = faults::lost(self.scenario, self.progress, &instead) {
                        self.calls.fault(self.call, fault.missing());
                    }
                    self.calls.abort(self.call);
                }
                Due::Close => self.calls.close(self.call),
                Due::Send(cursor, step, rest) => {
                    self.calls.skip(self.call, rest);
                    self.send(step, draft)
                        .map_err(|why| why + &self.scenario.place(step.line))?;
                    self.progress.passed = passed.or(self.progress.passed);
                    (self.progress.cursor, is_woken) = (cursor.next(), false);
                }
            }
        }
        Ok(())
    }

    /// How long to wait, what is due then, and the last step that it leaves with entries to come.
    fn look_ahead(&self) -> Result<(Duration, Due<'a>, Passed), String> {
        let (values, settings) = (self.progress.values(self.scenario), self.calls.settings());
        let (mut wait, mut due, mut passed) = (Duration::ZERO, Due::Fault, None);
        for (cursor, stop) in self.progress.stops(self.scenario) {
            match stop {
                Stop::Expect(step, need) => {
                    if need != Need::Met {
                        let usual = if need.is_choice() {
                            OPTIONAL_WAIT
                        } else {
                            settings.timeout
                        };
                        let within = step
                            .within
                            .as_ref()
                            .map_or(Ok(usual), |it| it.time(values))?;
                        wait = wait.max(step.after.time(values)? + within);
                    }
                    if need != Need::Branch && step.unseen(cursor.seen).next().is_some() {
                        passed = Some((cursor.step, cursor.seen));
                    }
                }
                Stop::Send(step) => {
                    let rest = step
                        .after
                        .time(values)?
                        .saturating_sub(self.calls.idle(self.call));
                    wait = if settings.real_time {
                        wait.max(rest)
                    } else {
                        wait
                    };
                    due = Due::Send(cursor, step, rest);
                }
                Stop::End => due = Due::Close,
                Stop::Stuck(why) => return Err(why),
            }
        }
        Ok((wait, due, passed))
    }

    fn send(&mut self, step: &Sending, draft: &mut Draft) -> Result<(), String> {
        let (call, scenario) = (self.call, self.scenario);
        if let Some(text) = &step.hex {
            let remote = self.calls.call(call).and_then(Call::remote_id);
            let octets = verbatim(text, &call.octets(), remote.unwrap_or_default());
            let octets = octets.map_err(|error| error.to_string())?;
            return (self.calls.send_octets(call, step.kind, &octets)).map_err(|it| it.to_string());
        }
        draft.reset(step.kind);
        step.prepare(draft, self.progress.values(scenario))?;
        for component in &step.components {
            let target = self.progress.target(component.to);
            if target.is_none() && matches!(component.to, To::Operation(_) | To::Latest) {
                return Err("the invoke that a component answers has not come".into());
            }
            let (id, linked) = match (component.kind, component.to) {
                (_, To::Given) => (None, None),
                (ComponentKind::Invoke, _) => {
                    let id = self.calls.invoke_id(call);
                    if scenario.tracks_invokes {
                        self.progress.add_invoke(true, id, component.code);
                    }
                    (Some(Some(id)), target)
                }
                _ => (Some(target), None),
            };
            let members = draft.component(component.kind, id, linked);
            component
                .members
                .write(self.progress.values(scenario), members)?;
        }
        self.calls
            .send(call, draft)
            .map_err(|error| error.to_string())
    }
}
