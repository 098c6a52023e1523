//! Faults of transactions, contexts and invokes.

use super::{Fault, any, camel};
use crate::traffic::machine::Party::{Service, Switch};
use crate::traffic::machine::{Event, Kind, Machine, need};
use crate::traffic::wire::{self, ACTIVITY_TEST, tlv};

/// The model's own ids stay below this.
const UNUSED_ID: u8 = 120;

/// The context of CAMEL phase 1, or else that of phase 2.
fn another_context(call: &Machine<'_>) -> Option<Vec<u8>> {
    let mut both = ["0.4.0.0.1.0.50.0", "0.4.0.0.1.0.50.1"]
        .into_iter()
        .filter_map(wire::identifier);
    both.find(|context| *context != call.dialect.context)
}

fn answer_with(call: &mut Machine<'_>, portion: &[u8]) -> Option<()> {
    call.at_first_answer()?;
    call.invoke(Service, wire::CONTINUE, &[]);
    call.blame();
    call.send(Service, Kind::End, Some(portion));
    Some(())
}

fn tested(call: &mut Machine<'_>) -> Option<u8> {
    call.monitoring(ACTIVITY_TEST)?;
    Some(call.invoke(Service, ACTIVITY_TEST, &[]))
}

pub const FAULTS: &[Fault] = &[
    any("after-end", |call| {
        need(call.has_control())?;
        call.monitoring(wire::RELEASE)?;
        call.send_release();
        call.end(Service);
        call.invoke(Service, ACTIVITY_TEST, &[]);
        call.unnoticed()
    }),
    camel("context-missing", |call| answer_with(call, &[])),
    camel("context-changed", |call| {
        answer_with(call, &wire::response(&another_context(call)?, true))
    }),
    camel("context-offered", |call| {
        call.at_first_answer()?;
        let offered = another_context(call)?;
        call.blame();
        call.refuse_context(&offered);
        Some(())
    }),
    camel("context-late", |call| {
        need(call.has_control())?;
        call.monitoring(wire::RELEASE)?;
        call.send_release();
        call.blame();
        call.send(
            Service,
            Kind::End,
            Some(&wire::response(&call.dialect.context, true)),
        );
        Some(())
    }),
    // The one rule that only MAP has. The call becomes the Begin of a cancelLocation.
    camel("context-version-1", |call| {
        call.at_first_answer()?;
        let context = wire::identifier("0.4.0.0.1.0.2.1")?;
        let imsi = wire::digits(0x04, &[], "001010000000001");
        (call.now, call.sent, call.is_replaced) = (0, Vec::new(), true);
        call.invoke(Switch, 3, &imsi);
        call.blame();
        call.send(Switch, Kind::Begin, Some(&wire::request(&context)));
        call.abort(Service);
        Some(())
    }),
    any("operation-not-in-context", |call| {
        call.monitoring(wire::ASSIST_REQUEST)?;
        let correlation = wire::digits(0x80, &[0, 0x04, 0x10], "1234");
        call.invoke(
            Switch,
            wire::ASSIST_REQUEST,
            &tlv(0x30, &[&correlation, &[0x82, 1, 0]]),
        );
        call.caught(Switch)
    }),
    any("wrong-invoker", |call| {
        call.monitoring(wire::RELEASE)?;
        call.invoke(Switch, wire::RELEASE, &wire::cause(0x04, 16));
        call.caught(Switch)
    }),
    any("duplicate-invoke-id", |call| {
        let id = tested(call)?;
        call.say(Service, &wire::invoke(id, None, ACTIVITY_TEST, &[]));
        call.caught(Service)
    }),
    any("linked-id-unknown", |call| {
        call.interacting()?;
        call.play_announcement(true, false);
        call.report_announcement(Some(UNUSED_ID));
        call.caught(Switch)
    }),
    any("linked-not-allowed", |call| {
        call.interacting()?;
        let id = call.invoke(Service, wire::RESET_TIMER, &[0x30, 3, 0x81, 1, 30]);
        call.play_announcement(true, false);
        call.report_announcement(Some(id));
        call.caught(Switch)
    }),
    camel("linked-id-missing", |call| {
        call.interacting()?;
        call.play_announcement(true, false);
        call.report_announcement(None);
        call.caught(Switch)
    }),
    any("result-without-invoke", |call| {
        call.monitoring(ACTIVITY_TEST)?;
        call.say(Switch, &wire::empty_result(UNUSED_ID));
        call.unnoticed()
    }),
    any("result-unexpected", |call| {
        call.waiting()?;
        let id = call.connect();
        call.say(Switch, &wire::empty_result(id));
        call.caught(Switch)
    }),
    any("result-operation", |call| {
        need(call.dialect.has(wire::PROMPT))?;
        let id = tested(call)?;
        call.say(Switch, &wire::collected(0xa2, id));
        call.caught(Switch)
    }),
    camel("result-empty", |call| {
        call.interacting()?;
        let id = call.send_prompt();
        call.say(Switch, &wire::empty_result(id));
        call.unnoticed()
    }),
    camel("result-segmented", |call| {
        call.interacting()?;
        let id = call.send_prompt();
        call.say(Switch, &wire::collected(0xa7, id));
        call.say(Switch, &wire::empty_result(id));
        call.unnoticed()
    }),
    camel("result-missing", |call| {
        let event = Event::Disconnect(1);
        need(call.connection.answered.is_some() && call.mode(event).is_some())?;
        need(call.expiry().is_none())?;
        tested(call)?;
        call.unnoticed();
        call.now += 15_000;
        call.happen(event);
        Some(())
    }),
    any("error-without-invoke", |call| {
        call.monitoring(ACTIVITY_TEST)?;
        call.say(Switch, &wire::error(UNUSED_ID, wire::UNEXPECTED_DATA_VALUE));
        call.unnoticed()
    }),
    any("error-unexpected", |call| {
        let id = tested(call)?;
        call.say(Switch, &wire::error(id, wire::UNEXPECTED_DATA_VALUE));
        call.caught(Switch)
    }),
    any("error-not-listed", |call| {
        call.waiting()?;
        let id = call.connect();
        call.say(Switch, &wire::error(id, wire::MISSING_CUSTOMER_RECORD));
        call.caught(Switch)
    }),
    camel("error-in-continue", |call| {
        call.at_first_answer()?;
        call.say(Service, &wire::error(1, wire::MISSING_CUSTOMER_RECORD));
        call.caught(Service)
    }),
    any("second-answer", |call| {
        need(call.expiry().is_none())?;
        let id = tested(call)?;
        call.say(Switch, &wire::empty_result(id));
        call.pause();
        call.say(Switch, &wire::empty_result(id));
        call.unnoticed()
    }),
];
