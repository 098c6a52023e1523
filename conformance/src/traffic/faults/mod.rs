//! The ways to break a call: one for each rule of the checker, and known to it only by name.
//!
//! A fault is a move like any other. Its preconditions choose a place where the messages alone show
//! it, and it marks the message that is to blame.

mod call;
mod charging;
mod dialogue;

use super::machine::{Machine, Party, Phase, Point, need};

pub struct Fault {
    pub rule: &'static str,
    /// Whether INAP has the rule too.
    pub is_of_inap: bool,
    pub commit: fn(&mut Machine<'_>) -> Option<()>,
}

pub const fn any(rule: &'static str, commit: fn(&mut Machine<'_>) -> Option<()>) -> Fault {
    Fault {
        rule,
        is_of_inap: true,
        commit,
    }
}

const fn camel(rule: &'static str, commit: fn(&mut Machine<'_>) -> Option<()>) -> Fault {
    Fault {
        is_of_inap: false,
        ..any(rule, commit)
    }
}

pub fn all() -> impl Iterator<Item = &'static Fault> + Clone {
    [dialogue::FAULTS, call::FAULTS, charging::FAULTS]
        .into_iter()
        .flatten()
}

impl Machine<'_> {
    /// Marks the message that will be sent next.
    fn blame(&mut self) {
        self.blamed = Some(self.sent.len());
    }

    /// Blames the draft of `party`, which the other party answers with an Abort.
    fn caught(&mut self, party: Party) -> Option<()> {
        self.blame();
        self.abort(party.other());
        Some(())
    }

    /// Blames the draft, and lets the call go on.
    fn unnoticed(&mut self) -> Option<()> {
        self.blame();
        self.flush();
        Some(())
    }

    /// Holds if the service has not said anything yet.
    fn at_first_answer(&self) -> Option<()> {
        need(!self.is_established && self.invoked.is_empty())
    }

    fn waiting(&self) -> Option<()> {
        need(self.is_evident && self.phase == Phase::Waiting(Point::Start))
    }

    fn interacting(&self) -> Option<()> {
        need(self.is_evident && matches!(self.phase, Phase::Interaction(_)))
    }

    /// Holds if the call goes on and the variant has this operation. Some seconds then pass.
    fn monitoring(&mut self, code: u8) -> Option<()> {
        need(self.is_evident && self.is_monitoring() && self.dialect.has(code))?;
        self.pause()
    }

    fn never(&self, code: u8) -> Option<()> {
        need(!self.invoked.contains(&code))
    }
}
