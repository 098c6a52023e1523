//! What the switch does on each instruction of the service (TS 29.078 §11), and how it refuses one
//! (§10 and §14.1).

use std::time::Duration;

use serde_json::{Value, json};
use sigcodec::tcap::Component;
use sigcodec::{Field, Operation};

use super::charging::Meter;
use super::plan::Twist;
use super::{Stage, Switch, Topic, events};
use crate::codes::{self, error, problem};
use crate::dialect::{leg_in, reject};

/// Why the switch does not carry an instruction out.
#[derive(Clone, Copy, Debug)]
pub enum Refusal {
    Error(i64),
    /// No announcement or prompt has this invoke id.
    CancelFailed(i64),
    Reject(i64),
    /// This switch lacks the operation.
    NotModelled,
}

impl<'c> Switch<'_, 'c> {
    /// Takes an invoke, and says whether to go on with the rest of its message (§14.1.1.2).
    /// `routes` says that the message also sets up a connection.
    pub(super) fn take_invoke(&mut self, invoke: Component<'_, 'c>, routes: bool) -> bool {
        let id = invoke.invoke_id().unwrap_or(0);
        let Some(operation) = invoke.operation() else {
            self.say(reject(id, problem::UNRECOGNIZED_OPERATION));
            (self.is_excused, self.has_objected) = (true, true);
            return false;
        };
        self.reach(operation.name());
        let count = self.record.instructions;
        self.record.instructions = count.saturating_add(1);
        // A period for a connection that has just ended must not be taken for the next one's.
        let is_crossing = operation.code() == codes::APPLY_CHARGING
            && std::mem::take(&mut self.is_period_crossing)
            && !routes;
        let parameter = invoke.parameter();
        let is_planned = |twist| self.plan.has(twist) && !self.is_closed;
        let outcome = if is_planned(Twist::Reject(count)) {
            Err(Refusal::Reject(problem::RESOURCE_LIMITATION))
        } else if is_planned(Twist::Error(count)) && matches!(operation.class(), Some(1 | 2)) {
            Err(Refusal::Error(error::SYSTEM_FAILURE))
        } else if is_crossing {
            Err(Refusal::Error(error::UNEXPECTED_SEQUENCE))
        } else {
            let outcome = self.obey(id, operation.code(), parameter.as_ref().map(|it| it.root()));
            self.has_objected |= outcome.is_err();
            outcome
        };
        outcome.map_or_else(|refusal| self.refuse(id, operation, refusal), |()| true)
    }

    fn obey(&mut self, id: i64, code: i64, argument: Option<Field<'_>>) -> Result<(), Refusal> {
        let given = || argument.ok_or(Refusal::Reject(problem::MISTYPED_PARAMETER));
        let is_suspended = self.requests > 0;
        let is_camel = self.dialect.is_camel();
        match code {
            codes::ACTIVITY_TEST => self.say(self.dialect.result(id, code, Value::Null)),
            // These change nothing that the service can see.
            codes::FURNISH_CHARGING
            | codes::SEND_CHARGING
            | codes::REQUEST_CHARGING_EVENTS
            | codes::PLAY_TONE => {}
            _ if self.stage == Stage::Over => self.require(false)?,
            codes::RELEASE_CALL => self.release_call(argument.and_then(cause_in).unwrap_or(31)),
            codes::CONTINUE | codes::CONTINUE_WITH_ARGUMENT => self.resume()?,
            codes::CONNECT => self.connect()?,
            codes::REQUEST_EVENTS => {
                let armings = events::requested(given()?, self.is_terminating);
                let interrupts = armings
                    .iter()
                    .any(|(_, it)| it.is_some_and(|it| it.interrupts));
                self.require(is_suspended || !interrupts || !is_camel)?;
                for (event, arming) in armings {
                    self.armed.retain(|it| it.event != event);
                    self.armed.extend(arming);
                }
            }
            codes::APPLY_CHARGING => self.apply_charging(given()?)?,
            codes::INFORMATION_REQUEST => {
                self.require(is_suspended || !is_camel)?;
                self.request_information(given()?)?;
            }
            codes::RESET_TIMER => {
                self.require(is_suspended)?;
                let seconds = given()?.field("timervalue").and_then(Field::integer);
                self.timer_until =
                    self.now + Duration::from_secs(seconds.unwrap_or(0).unsigned_abs());
            }
            codes::CANCEL => self.cancel(given()?)?,
            codes::CONNECT_RESOURCE => {
                self.require(is_suspended)?;
                self.connect_resource()?;
            }
            codes::DISCONNECT_RESOURCE | codes::DISCONNECT_RESOURCE_WITH_ARGUMENT => {
                self.require(self.resource.is_some())?;
                self.disconnect_resource();
            }
            codes::PLAY_ANNOUNCEMENT | codes::PROMPT => self.order(id, code, given()?)?,
            codes::DISCONNECT_LEG if is_camel => self.disconnect_leg(id, given()?)?,
            _ => return Err(Refusal::NotModelled),
        }
        Ok(())
    }

    /// Refuses an instruction unless the state of the call allows it.
    pub(super) fn require(&self, is_allowed: bool) -> Result<(), Refusal> {
        is_allowed
            .then_some(())
            .ok_or(Refusal::Error(error::UNEXPECTED_SEQUENCE))
    }

    pub(super) fn known_leg(leg: u8) -> Result<u8, Refusal> {
        matches!(leg, 1 | 2)
            .then_some(leg)
            .ok_or(Refusal::Error(error::UNKNOWN_LEG))
    }

    fn resume(&mut self) -> Result<(), Refusal> {
        self.require(self.requests > 0)?;
        self.requests -= 1;
        match self.stage {
            Stage::CallerGone => self.release_call(16),
            _ if self.requests > 0 => {}
            Stage::CalledGone => self.release_call(16),
            Stage::Start => self.route(),
            _ => {}
        }
        if self.requests == 0 {
            self.disconnect_resource();
        }
        Ok(())
    }

    fn connect(&mut self) -> Result<(), Refusal> {
        self.require(self.requests > 0 && self.resource.is_none())?;
        match self.stage {
            // It answers an earlier request, and has crossed the report that the caller is gone.
            Stage::CallerGone if self.requests > 1 => self.requests -= 1,
            Stage::CallerGone => self.require(false)?,
            stage => {
                if matches!(stage, Stage::Ringing | Stage::Talking) {
                    self.close_meters(|meter| meter.expiry().is_some());
                }
                self.requests = 0;
                self.route();
            }
        }
        Ok(())
    }

    fn cancel(&mut self, argument: Field<'_>) -> Result<(), Refusal> {
        let named = ["invokeID", "callSegmentToCancel.invokeID"].map(|path| argument.field(path));
        match named.into_iter().flatten().find_map(Field::integer) {
            Some(id) => return self.cancel_order(id),
            None if argument.field("allRequests").is_none() => return Err(Refusal::NotModelled),
            None => (self.armed, self.meters, self.information) = Default::default(),
        }
        Ok(())
    }

    fn disconnect_leg(&mut self, id: i64, argument: Field<'_>) -> Result<(), Refusal> {
        let leg = argument.field("legToBeReleased").and_then(leg_in);
        let leg = Self::known_leg(leg.unwrap_or(0))?;
        self.require(self.resource.is_none())?;
        let cause = argument
            .field("releaseCause")
            .and_then(cause_in)
            .unwrap_or(31);
        let has_both = matches!(self.stage, Stage::Ringing | Stage::Talking);
        match (leg, self.stage) {
            (1, _) if !has_both => self.release_call(cause),
            (2, Stage::CallerGone) => self.release_call(cause),
            _ => {
                self.release_leg(leg, cause);
                self.requests = self.requests.max(1);
                self.ask(Topic::Leg);
            }
        }
        self.say(self.dialect.result(id, codes::DISCONNECT_LEG, Value::Null));
        Ok(())
    }

    /// Answers with an error or a reject, and says whether the rest of the message still counts.
    fn refuse(&mut self, id: i64, operation: &'c Operation, refusal: Refusal) -> bool {
        let (wanted, parameter) = match refusal {
            Refusal::Reject(problem) => {
                self.say(reject(id, problem));
                self.refused(Topic::Reject);
                return false;
            }
            Refusal::Error(code) => (code, Value::Null),
            Refusal::CancelFailed(order) => (
                error::CANCEL_FAILED,
                json!({"problem": 1, "operation": order}),
            ),
            Refusal::NotModelled => {
                self.record.not_modelled.push(operation.name());
                self.is_excused = true;
                let is_assist = operation.code() == codes::TEMPORARY_CONNECTION;
                (
                    if is_assist {
                        error::ETC_FAILED
                    } else {
                        error::TASK_REFUSED
                    },
                    Value::Null,
                )
            }
        };
        let is_listed = |code: &i64| {
            self.dialect.variant.error(*code).is_some()
                && operation.may_return(*code) != Some(false)
        };
        let errors = [wanted, error::TASK_REFUSED, error::UNEXPECTED_SEQUENCE];
        match errors.into_iter().find(is_listed) {
            _ if operation.class() == Some(4) => return true,
            Some(code) => self.say(self.dialect.error(id, code, parameter)),
            None => self.say(reject(id, problem::RESOURCE_LIMITATION)),
        }
        self.refused(Topic::Error);
        false
    }

    /// After a refusal it is for the service to say whether the call gets another period.
    fn refused(&mut self, topic: Topic) {
        self.reach(if topic == Topic::Error {
            "error"
        } else {
            "reject"
        });
        self.is_excused |= self.requests == 0 && self.meters.iter().any(Meter::awaits_period);
        self.topic = topic;
        // A refusal of what crossed the caller's hanging up leaves that report to be answered.
        if self.stage != Stage::CallerGone {
            (self.awaited, self.asked_at) = (topic, None);
        }
    }
}

/// The cause value in a Cause, or in the argument of ReleaseCall.
fn cause_in(field: Field<'_>) -> Option<u8> {
    match field.octets() {
        Some(octets) => octets.get(1).map(|value| value & 0x7f),
        None => field.children().find_map(cause_in),
    }
}
