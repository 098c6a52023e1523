//! The state of the switch, and the instructions that it admits (TS 29.078 clauses 11 and 12).
//!
//! Where the messages leave doubt, the state errs towards allowing more: an event counts as armed
//! until a clause surely disarms it, and a call as suspended until every request has had its
//! instruction.

use super::charging::Accounts;
use super::events::Events;
use super::information::Requests;
use super::judge::{Judge, Mark};
use crate::calls::action::{Action, Leg};
use crate::calls::rule::{self, Protocol};

/// All that a gap takes away.
#[derive(Clone, Debug, Default)]
pub struct Known {
    /// Everything since InitialDP was seen.
    pub is_whole: bool,
    /// Everything was seen, and the call has one segment, and no operation of unknown effect.
    pub is_plain: bool,
    pub may_have_more_legs: bool,
    /// The requests of the switch that no instruction has resumed yet.
    pub waiting: u32,
    pub last_request: Mark,
    pub last_report: Mark,
    /// The first and the last instruction that resumed the call.
    pub resumed: Option<[Mark; 2]>,
    pub released: Option<Mark>,
    /// The order of the last message with an instruction that left the switch idle.
    pub idle_from: u32,
    pub resource: Resource,
    pub events: Events,
    pub requests: Requests,
}

#[derive(Debug, Default, Clone, Copy, PartialEq)]
pub enum Resource {
    #[default]
    None,
    Connected,
    /// It was connected, and may have hung up with no message.
    Perhaps,
}

impl Resource {
    pub fn loosen(&mut self) {
        if *self == Self::Connected {
            *self = Self::Perhaps;
        }
    }
}

impl Known {
    pub fn is_idle(&self, accounts: &Accounts) -> bool {
        self.is_plain
            && self.waiting == 0
            && self.resource == Resource::None
            && !(self.events.has_armed() || self.requests.has_pending() || accounts.is_running())
    }

    pub fn check_leg(&self, leg: Option<Leg>, judge: &mut Judge<'_, '_>) {
        if let Some(leg @ 3..) = leg.filter(|_| self.is_whole && !self.may_have_more_legs) {
            judge.find(
                rule::UNKNOWN_LEG,
                format_args!("no InitiateCallAttempt has created leg {leg}"),
            );
        }
    }

    /// Checks an instruction against the state, and says whether to go on with it.
    pub fn admits(
        &mut self,
        action: &Action,
        accounts: &Accounts,
        judge: &mut Judge<'_, '_>,
    ) -> bool {
        let name = judge.name();
        // Charging operations may run in parallel with the others of their message (§4.2.2).
        let is_charging = matches!(action, Action::Grant(_) | Action::Record { .. });
        let now = judge.now.order;
        let is_beside = |order| is_charging && order == now;
        if let Some(Mark { order, frame, .. }) = self.released {
            if !is_beside(order) {
                judge.find(
                    rule::AFTER_RELEASE,
                    format_args!("{name} follows the release in frame {frame}"),
                );
            }
            return is_beside(order);
        }
        if !self.is_plain {
            return true;
        }
        if judge.protocol != Protocol::Inap
            && self.is_idle(accounts)
            && judge.has_heard(self.last_report)
            && !is_beside(self.idle_from)
        {
            judge.find(
                rule::AFTER_IDLE,
                format_args!("{name} comes with nothing armed and no report pending"),
            );
            self.is_plain = false;
            return true;
        }
        if let Some((rule, reason)) = self.objection(action, judge.protocol) {
            judge.find(rule, format_args!("{name} {reason}"));
        }
        true
    }

    fn objection(
        &self,
        action: &Action,
        protocol: Protocol,
    ) -> Option<(&'static rule::Rule, &'static str)> {
        let is_monitoring = self.waiting == 0;
        let is_connected = self.resource == Resource::Connected;
        let needs_waiting = match action {
            Action::Continue => true,
            Action::Release(_) | Action::Arm(_) => protocol == Protocol::Sms,
            Action::Route | Action::ConnectResource { .. } | Action::AskInformation(_) => {
                protocol == Protocol::Camel
            }
            _ => false,
        };
        Some(match action {
            _ if needs_waiting && is_monitoring => {
                (rule::NOT_WAITING, "comes while the call is not suspended")
            }
            Action::ResetTimer if is_monitoring && self.resource == Resource::None => (
                rule::TIMER_WHILE_MONITORING,
                "comes while the call is not suspended",
            ),
            Action::Arm(armings) if is_monitoring && armings.iter().any(|it| it.mode == 0) => (
                rule::ARMING_WHILE_MONITORING,
                "may only disarm or ask for notifications while the call is not suspended",
            ),
            Action::Route | Action::ConnectResource { .. } if is_connected => (
                rule::DURING_INTERACTION,
                "comes before the resource is disconnected",
            ),
            Action::ChangeLegs { adds_leg: false } if is_connected => (
                rule::LEGS_DURING_INTERACTION,
                "comes before the resource is disconnected",
            ),
            Action::DisconnectResource if self.resource == Resource::None => (
                rule::DISCONNECT_WITHOUT_RESOURCE,
                "comes with no resource connected",
            ),
            Action::Play(play)
                if self.resource == Resource::None
                    && (protocol == Protocol::Camel || !play.is_prompt) =>
            {
                (
                    rule::ANNOUNCEMENT_WITHOUT_RESOURCE,
                    "comes with no resource connected",
                )
            }
            _ => return None,
        })
    }
}
