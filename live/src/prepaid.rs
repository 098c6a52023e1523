//! A small prepaid service that keeps to the standard. This is `sigcodec serve` with no scenario.

use std::time::Duration;

use foldhash::HashMap;
use serde_json::{Value, json};
use sigcodec::tcap::{Component, ComponentKind, Message, MessageKind};
use sigcodec::{Catalogue, Field, Variant};
use sigcodec_conformance::Report;

use crate::call::{Call, CallId};
use crate::codes::{self, error, problem};
use crate::dialect::{Dialect, leg_in, reject, sending_side};
use crate::draft::Draft;
use crate::role::{Role, Transport};
use crate::tester::Tester;
use crate::transactions::Transactions;

/// Times in tenths of a second.
const PERIOD: i64 = 600;
const AMPLE_CREDIT: i64 = 200_000;
const LOW_CREDIT: i64 = 900;
/// The tariff changes this many seconds after the first period is granted.
const TARIFF_SWITCH: i64 = 100;
/// A call whose switch has been silent for this long is given up.
const PATIENCE: Duration = Duration::from_secs(180);
const MAILBOX: &str = "447700900901";
const BUSY_MESSAGE: i64 = 1;
const NO_CREDIT_MESSAGE: i64 = 2;
const PIN_MESSAGE: i64 = 3;

/// A prepaid service for CAMEL and INAP, to try [`CallSuite`](crate::CallSuite) and scenarios on.
///
/// It grants a minute at a time, announces a busy party, and sends a call that is not answered to a
/// mailbox. The last digit of the subscriber's number sets the account: 0 has no credit, 1 has 90
/// seconds, 2 is asked for a PIN, and the others have hours.
pub struct Prepaid<'c> {
    catalogue: &'c Catalogue,
    variant: Option<&'c Variant>,
    dialects: Vec<Dialect<'c>>,
    sessions: HashMap<CallId, Session>,
}

#[derive(Debug, Default)]
struct Session {
    /// The place of its variant among the dialects.
    dialect: usize,
    is_terminating: bool,
    credit: i64,
    has_forwarded: bool,
    /// The cause with which to release the call when the announcement has ended.
    after_announcement: Option<u8>,
    is_at_resource: bool,
    last_invoke_id: i8,
}

/// The service's answer to one message.
struct Reply<'a, 'c> {
    dialect: &'a Dialect<'c>,
    session: &'a mut Session,
    components: Vec<Value>,
    ends: bool,
}

impl<'c> Prepaid<'c> {
    /// A service with no calls yet.
    pub fn new(catalogue: &'c Catalogue) -> Self {
        Self {
            catalogue,
            variant: None,
            dialects: Vec::new(),
            sessions: HashMap::default(),
        }
    }

    /// Reads a Begin that names no known context in this variant. Unless set, that is `cs1`.
    #[must_use]
    pub fn variant(self, variant: &'c Variant) -> Self {
        Self {
            variant: Some(variant),
            ..self
        }
    }

    /// Answers calls until the tester's load or a stop ends the run, and judges the switch.
    pub fn serve(&mut self, tester: &mut Tester<'c>, transport: &mut dyn Transport<'c>) -> Report {
        let mut report = Report::new("serve", "The prepaid service", "call");
        transport.run(tester, self);
        tester.finish(transport, self, &mut report);
        report
    }

    /// The type and the components of the service's answer to a message, if it has one.
    ///
    /// A role that wraps this service can change them, to try what a switch makes of a fault.
    pub fn answer(
        &mut self,
        call: CallId,
        message: &Message<'_, 'c>,
    ) -> Option<(MessageKind, Vec<Value>)> {
        match message.kind() {
            MessageKind::Begin => {
                let Some(dialect) = message.variant().and_then(|it| self.dialect(it)) else {
                    return Some((MessageKind::Abort, Vec::new()));
                };
                self.sessions.insert(
                    call,
                    Session {
                        dialect,
                        ..Session::default()
                    },
                );
            }
            MessageKind::Continue => {}
            _ => return None,
        }
        let session = self.sessions.get_mut(&call)?;
        let dialect = &self.dialects[session.dialect];
        let mut reply = Reply {
            dialect,
            session,
            components: Vec::new(),
            ends: false,
        };
        for component in message.components() {
            if !reply.ends {
                reply.take(component, message.kind() == MessageKind::Begin);
            }
        }
        match (reply.ends, reply.components.is_empty()) {
            (true, _) => Some((MessageKind::End, reply.components)),
            (false, false) => Some((MessageKind::Continue, reply.components)),
            (false, true) => {
                (message.kind() == MessageKind::Begin).then_some((MessageKind::Abort, Vec::new()))
            }
        }
    }

    fn dialect(&mut self, variant: &'c Variant) -> Option<usize> {
        let known = self
            .dialects
            .iter()
            .position(|it| std::ptr::eq(it.variant, variant));
        known.or_else(|| {
            self.dialects.push(Dialect::of(variant)?);
            Some(self.dialects.len() - 1)
        })
    }
}

impl Reply<'_, '_> {
    fn take(&mut self, component: Component<'_, '_>, is_first: bool) {
        let (id, tree) = (component.invoke_id().unwrap_or(0), component.parameter());
        let argument = tree.as_ref().map(|it| it.root());
        match (component.kind(), component.code(), argument) {
            (ComponentKind::Invoke, Some(codes::INITIAL_DP), Some(argument)) if is_first => {
                self.begin(id, argument)
            }
            _ if is_first => self.refuse(reject(id, problem::MISTYPED_PARAMETER)),
            (ComponentKind::Invoke, Some(codes::EVENT_REPORT), Some(argument)) => {
                self.event(argument)
            }
            (ComponentKind::Invoke, Some(codes::CHARGING_REPORT), Some(argument)) => {
                self.report(argument)
            }
            (ComponentKind::Invoke, Some(codes::RESOURCE_REPORT), _) => {
                let cause = self.session.after_announcement;
                self.release(cause.unwrap_or(31));
            }
            (ComponentKind::Invoke, Some(codes::INFORMATION_REPORT), _) => {}
            (ComponentKind::Invoke, ..) => self.refuse(reject(id, problem::UNRECOGNIZED_OPERATION)),
            (ComponentKind::ReturnResultLast, Some(codes::PROMPT), _)
                if self.session.is_at_resource =>
            {
                self.session.is_at_resource = false;
                self.invoke(codes::DISCONNECT_RESOURCE, Value::Null);
                self.route(None);
            }
            (ComponentKind::ReturnResultLast, ..) => {}
            // The switch has refused an instruction, so the call cannot be charged.
            _ => self.release(31),
        }
    }

    fn begin(&mut self, id: i64, argument: Field<'_>) {
        let event = argument.field("eventTypeBCSM").and_then(Field::integer);
        self.session.is_terminating = event == Some(12);
        let members: &[&str] = match self.session.is_terminating {
            true => &["calledPartyNumber"],
            false => &["redirectingPartyID", "callingPartyNumber"],
        };
        let number = members
            .iter()
            .find_map(|name| argument.get(&format!("{name}_digits")));
        let digit = number
            .as_ref()
            .and_then(|it| it.as_str()?.chars().rfind(char::is_ascii_digit));
        self.session.credit = if digit == Some('1') {
            LOW_CREDIT
        } else {
            AMPLE_CREDIT
        };
        match digit {
            None => self.refuse(
                self.dialect
                    .error(id, error::MISSING_PARAMETER, Value::Null),
            ),
            Some('0') => self.announce(NO_CREDIT_MESSAGE, 21),
            Some('2') if self.connect_resource() => {
                let digits =
                    json!({"collectedDigits": {"minimumNbOfDigits": 4, "maximumNbOfDigits": 6}});
                self.invoke(
                    codes::PROMPT,
                    json!({"collectedInfo": digits, "informationToSend": message(PIN_MESSAGE)}),
                );
            }
            Some(_) => self.route(None),
        }
    }

    /// Arms the events of one attempt, grants its first period, and lets it go on.
    fn route(&mut self, destination: Option<&str>) {
        let (interrupt, notify) = (0, 1);
        let shift = if self.session.is_terminating { 8 } else { 0 };
        let events = [
            (4, interrupt, 2),
            (5, interrupt, 2),
            (6, interrupt, 2),
            (7, notify, 2),
            (9, interrupt, 1),
            (9, interrupt, 2),
            (10, notify, 1),
        ];
        let events = events.into_iter().filter_map(|(number, mode, leg)| {
            self.dialect.event_name(number + shift).filter(|_| number + shift != 12)?;
            Some(json!({"eventTypeBCSM": number + shift, "monitorMode": mode, "legID": sending_side(leg)}))
        });
        self.invoke(
            codes::REQUEST_EVENTS,
            json!({"bcsmEvents": Vec::from_iter(events)}),
        );
        self.grant(destination.is_none().then_some(TARIFF_SWITCH));
        self.invoke(
            codes::INFORMATION_REQUEST,
            json!({"requestedInformationTypeList": [0, 1, 2, 30]}),
        );
        match destination {
            None => self.invoke(codes::CONTINUE, Value::Null),
            Some(digits) => {
                let address = json!({"destinationRoutingAddress_digits": digits, "destinationRoutingAddress_noa": 4});
                self.invoke(codes::CONNECT, address);
            }
        }
    }

    fn grant(&mut self, tariff_switch: Option<i64>) {
        // INAP leaves the contents of ApplyCharging to the operator.
        if !self.dialect.is_camel() {
            return;
        }
        let period = self.session.credit.clamp(1, PERIOD);
        self.session.credit -= period;
        let mut terms =
            json!({"maxCallPeriodDuration": period, "tariffSwitchInterval": tariff_switch});
        if self.session.credit <= 0 {
            terms["releaseIfdurationExceeded"] = self.dialect.release_at_expiry();
        }
        let party = sending_side(1 + u8::from(self.session.is_terminating));
        let characteristics = json!({"timeDurationCharging": terms});
        self.invoke(
            codes::APPLY_CHARGING,
            json!({"aChBillingChargingCharacteristics": characteristics, "partyToCharge": party}),
        );
    }

    fn report(&mut self, argument: Field<'_>) {
        let result = argument.field("timeDurationChargingResult");
        let active =
            ["callActive", "legActive"].map(|name| result.and_then(|it| it.field(name)?.integer()));
        if !active.contains(&Some(0)) {
            self.grant(None);
        }
    }

    fn event(&mut self, argument: Field<'_>) {
        let integer = |path| argument.field(path).and_then(Field::integer);
        let leg = argument.field("legID").and_then(leg_in);
        match integer("eventTypeBCSM") {
            _ if integer("miscCallInfo.messageType") == Some(1) => {}
            Some(5 | 13) => self.announce(BUSY_MESSAGE, 17),
            Some(6 | 14) if !std::mem::replace(&mut self.session.has_forwarded, true) => {
                self.route(Some(MAILBOX))
            }
            Some(9 | 17) if leg == Some(1) => {
                self.invoke(codes::CONTINUE, Value::Null);
            }
            _ => self.release(16),
        }
    }

    fn announce(&mut self, id: i64, cause: u8) {
        if !self.connect_resource() {
            return self.release(cause);
        }
        self.session.after_announcement = Some(cause);
        self.invoke(
            codes::PLAY_ANNOUNCEMENT,
            json!({"informationToSend": message(id)}),
        );
    }

    /// Connects the caller to a resource, if the variant has one.
    fn connect_resource(&mut self) -> bool {
        self.invoke(
            codes::CONNECT_RESOURCE,
            json!({"resourceAddress": {"none": 1}}),
        );
        self.session.is_at_resource = self.dialect.has(codes::CONNECT_RESOURCE);
        self.session.is_at_resource
    }

    fn release(&mut self, cause: u8) {
        self.invoke(
            codes::RELEASE_CALL,
            json!({"initialCallSegment_cause": cause}),
        );
        self.ends = true;
    }

    /// An error or a reject travels alone in an End (TS 29.078 §14.1.2.2.1).
    fn refuse(&mut self, component: Value) {
        (self.components, self.ends) = (vec![component], true);
    }

    /// Adds an invoke, unless the variant lacks the operation.
    fn invoke(&mut self, code: i64, argument: Value) {
        if self.dialect.has(code) {
            self.session.last_invoke_id = self.session.last_invoke_id.wrapping_add(1);
            self.components.push(
                self.dialect
                    .invoke(self.session.last_invoke_id, code, argument),
            );
        }
    }
}

fn message(id: i64) -> Value {
    json!({"inbandInfo": {"messageID": {"elementaryMessageID": id}}})
}

impl<'c> Role<'c> for Prepaid<'c> {
    fn variant(&mut self, _begin: &[u8]) -> Option<&'c Variant> {
        self.variant.or_else(|| self.catalogue.variant("cs1").ok())
    }

    fn receive(&mut self, call: CallId, message: &Message<'_, 'c>, calls: &mut Transactions<'c>) {
        if let Some(variant) = message.variant() {
            calls.set_variant(call, variant);
        }
        calls.wake_after(call, PATIENCE);
        if let Some((kind, components)) = self.answer(call, message) {
            let mut draft = Draft::new(kind);
            components
                .iter()
                .for_each(|component| _ = draft.push(component));
            if calls.send(call, &draft).is_err() {
                calls.abort(call);
            }
        }
    }

    fn wake(&mut self, call: CallId, calls: &mut Transactions<'c>) {
        calls.abort(call);
    }

    fn judged(&mut self, call: &mut Call<'c>, _calls: &mut Transactions<'c>) {
        self.sessions.remove(&call.id());
    }
}
