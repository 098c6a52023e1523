//! Faults against the state of the switch and its armed events.

use super::{Fault, any, camel};
use crate::traffic::machine::Party::{Service, Switch};
use crate::traffic::machine::{Event, INTERRUPT, Machine, NOTIFY, Phase, TRANSPARENT, need};
use crate::traffic::wire::{self, CONNECT_RESOURCE, REQUEST_EVENTS, tlv};

const HANG_UP: Event = Event::Disconnect(1);

/// Holds if the caller is at a resource that cannot have hung up.
fn held_at_resource(call: &mut Machine<'_>) -> Option<()> {
    call.waiting()?;
    call.connect_resource()?;
    call.play_announcement(false, false);
    Some(())
}

pub const FAULTS: &[Fault] = &[
    camel("initial-dp-late", |call| {
        call.monitoring(wire::INITIAL_DP)?;
        call.initial_dp();
        call.caught(Switch)
    }),
    any("not-waiting", |call| {
        call.monitoring(wire::CONTINUE)?;
        call.invoke(Service, wire::CONTINUE, &[]);
        call.unnoticed()
    }),
    camel("timer-while-monitoring", |call| {
        call.never(CONNECT_RESOURCE)?;
        call.monitoring(wire::RESET_TIMER)?;
        call.reset_timer();
        call.unnoticed()
    }),
    camel("after-release", |call| {
        call.waiting()?;
        call.send_release();
        call.flush();
        call.connect();
        call.caught(Service)
    }),
    camel("after-idle", |call| {
        call.at_first_answer()?;
        call.connect();
        call.pause();
        call.send_release();
        call.caught(Service)
    }),
    camel("during-interaction", |call| {
        held_at_resource(call)?;
        call.connect();
        call.caught(Service)
    }),
    camel("legs-during-interaction", |call| {
        need(call.dialect.has(wire::DISCONNECT_LEG))?;
        held_at_resource(call)?;
        call.send_disconnect_leg(1);
        call.caught(Service)
    }),
    any("disconnect-without-resource", |call| {
        call.waiting().and(call.never(CONNECT_RESOURCE))?;
        need(call.dialect.has(wire::DISCONNECT_RESOURCE))?;
        call.invoke(Service, wire::DISCONNECT_RESOURCE, &[]);
        call.caught(Service)
    }),
    any("announcement-without-resource", |call| {
        call.waiting().and(call.never(CONNECT_RESOURCE))?;
        need(call.dialect.has(wire::PLAY))?;
        call.turn(Service);
        call.blame();
        call.play_announcement(false, false);
        Some(())
    }),
    any("resource-report-not-requested", |call| {
        call.interacting()?;
        let id = call.play_announcement(false, false);
        call.report_announcement(Some(id));
        call.unnoticed()
    }),
    camel("unknown-leg", |call| {
        call.waiting()?;
        call.request_events(&[(Event::Disconnect(3), NOTIFY)]);
        call.caught(Service)
    }),
    camel("arming-while-monitoring", |call| {
        call.monitoring(REQUEST_EVENTS)?;
        call.request_events(&[(HANG_UP, INTERRUPT)]);
        call.caught(Service)
    }),
    camel("event-leg", |call| {
        call.waiting()?;
        let event = [0x80, 1, call.number(Event::Answer)?, 0x81, 1, NOTIFY];
        let entry = tlv(0x30, &[&event, &wire::sending(0xa2, 1)]);
        call.invoke(
            Service,
            REQUEST_EVENTS,
            &tlv(0x30, &[&tlv(0xa0, &[&entry])]),
        );
        call.caught(Service)
    }),
    any("event-not-armed", |call| {
        need(call.phase == Phase::Ringing && !call.named.contains(&Event::Answer))?;
        call.monitoring(wire::EVENT_REPORT)?;
        call.happen(Event::Answer);
        call.report_event(Event::Answer, NOTIFY);
        call.unnoticed()
    }),
    any("event-disarmed", |call| {
        need(call.phase == Phase::Ringing && call.has_control())?;
        let mode = call
            .mode(Event::Answer)
            .filter(|_| call.mode(HANG_UP).is_some())?;
        call.monitoring(REQUEST_EVENTS)?;
        call.request_events(&[(Event::Answer, TRANSPARENT)]);
        call.pause();
        call.report_event(Event::Answer, mode);
        call.caught(Switch)
    }),
    camel("event-mode", |call| {
        need(call.phase == Phase::Talking)?;
        let mode = call.mode(HANG_UP)?;
        call.monitoring(wire::EVENT_REPORT)?;
        call.report_event(HANG_UP, if mode == NOTIFY { INTERRUPT } else { NOTIFY });
        call.caught(Switch)
    }),
];
