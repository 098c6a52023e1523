//! Faults of charging periods and of call information.

use super::{Fault, any, camel};
use crate::traffic::machine::Party::{Service, Switch};
use crate::traffic::machine::{Connection, Event, Machine, NO_INFORMATION, Phase, need};
use crate::traffic::switch::Usage;
use crate::traffic::wire::{self, APPLY_CHARGING, CHARGING_REPORT, INFORMATION_REPORT};

/// Holds if a period runs for the first called party, with no tariff switch so far, and the call
/// will go on after it.
fn in_plain_period(call: &Machine<'_>) -> Option<()> {
    let (connection, routings) = (call.connection, call.invoked.iter());
    need(call.is_evident && call.phase == Phase::Talking && connection.period.is_some())?;
    need(
        routings
            .filter(|&&code| code == wire::CONNECT || code == wire::CONTINUE)
            .count()
            == 1,
    )?;
    need(connection.switched.is_none() && !connection.releases_at_expiry)?;
    call.never(wire::CONNECT_RESOURCE)
}

/// Lets the period run out, and sends a report on it that is wrong in some way.
fn misreport(call: &mut Machine<'_>, wrong: impl FnOnce(Usage) -> Usage) -> Option<()> {
    call.await_expiry()?;
    let usage = call.measure(true);
    call.report_usage(wrong(usage));
    call.caught(Switch)
}

fn with_no_tariff(call: &Machine<'_>) -> Option<()> {
    in_plain_period(call).and(need(call.connection.tariff_switch_due.is_none()))
}

pub const FAULTS: &[Fault] = &[
    camel("period-pending", |call| {
        call.connection.period?;
        call.monitoring(APPLY_CHARGING)?;
        call.apply_charging();
        call.caught(Service)
    }),
    any("charging-not-requested", |call| {
        call.never(APPLY_CHARGING)
            .and(need(call.phase == Phase::Talking))?;
        call.monitoring(CHARGING_REPORT)?;
        let usage = call.measure(true);
        call.report_usage(usage);
        call.caught(Switch)
    }),
    camel("charged-party", |call| {
        in_plain_period(call)?;
        misreport(call, |usage| Usage {
            party: 3 - usage.party,
            ..usage
        })
    }),
    // The switch overruns the period, and the call goes on.
    camel("time-exceeds-grant", |call| {
        with_no_tariff(call)?;
        call.await_expiry();
        call.now += 10_000 + call.random.up_to(900_000);
        let usage = call.measure(true);
        call.report_usage(usage);
        call.unnoticed();
        call.renew();
        Some(())
    }),
    // The switch reports a whole period long before its end.
    camel("time-exceeds-clock", |call| {
        with_no_tariff(call)?;
        let Connection {
            period,
            reported,
            last_report,
            ..
        } = call.connection;
        need(call.now + 3000 + 15_000 < last_report.unwrap_or(0) + period?)?;
        call.flush();
        call.now += 3000;
        let (elapsed, usage) = (reported + period? / 100, call.measure(true));
        call.report_usage(Usage { elapsed, ..usage });
        call.caught(Switch)
    }),
    // The switch reports the last period alone.
    camel("time-decreased", |call| {
        with_no_tariff(call)?;
        let (earlier, period) = (call.connection.reported, call.connection.period? / 100);
        need(period < earlier)?;
        misreport(call, |usage| Usage {
            elapsed: period,
            ..usage
        })
    }),
    camel("time-without-answer", |call| {
        let connection = call.connection;
        need(call.phase == Phase::Ringing && connection.tariff_switch_due.is_none())?;
        need(connection.period.is_some() && call.mode(Event::Answer).is_some())?;
        call.monitoring(CHARGING_REPORT)?;
        // An answer that is armed later may have come before that.
        need(call.sent.len() <= 2).and(call.never(wire::CONNECT_RESOURCE))?;
        let usage = call.measure(false);
        call.report_usage(Usage {
            elapsed: 30,
            ..usage
        });
        call.caught(Switch)
    }),
    camel("tariff-switch-not-set", |call| {
        with_no_tariff(call).and(need(call.connection.reported == 0))?;
        misreport(call, |usage| Usage {
            elapsed: usage.elapsed - 100,
            has_switched: true,
            interval: Some(100),
            ..usage
        })
    }),
    camel("tariff-switch-missed", |call| {
        in_plain_period(call).and(need(call.connection.reported == 0))?;
        let (due, period) = (call.connection.tariff_switch_due?, call.connection.period?);
        need(due + 5000 < period)?;
        misreport(call, |usage| Usage {
            elapsed: period / 100,
            has_switched: false,
            interval: None,
            ..usage
        })
    }),
    camel("charging-report-missing", |call| {
        need(call.connection.period.is_some() && call.information == NO_INFORMATION)?;
        call.monitoring(CHARGING_REPORT)?;
        call.blame();
        call.end(Switch);
        Some(())
    }),
    camel("report-order", |call| {
        need(call.is_evident && call.dialect.marks_expiry && call.connection.releases_at_expiry)?;
        need(!call.information[1].is_empty()).and(call.never(wire::CONNECT_RESOURCE))?;
        call.await_expiry()?;
        call.report_pending_information(2, 31);
        call.end_connection(true);
        call.blame();
        call.clear_call(31);
        Some(())
    }),
    any("information-not-requested", |call| {
        call.never(wire::INFORMATION_REQUEST)?;
        call.monitoring(INFORMATION_REPORT)?;
        call.report_information(2, &[2], 16);
        call.unnoticed()
    }),
    any("information-incomplete", |call| {
        let [_, rest @ ..] = call.information[1] else {
            return None;
        };
        need(!rest.is_empty())?;
        call.monitoring(INFORMATION_REPORT)?;
        call.information[1] = rest;
        call.clear_call(16);
        call.blame();
        Some(())
    }),
    camel("information-report-missing", |call| {
        need(call.information[0].is_empty() != call.information[1].is_empty())?;
        call.monitoring(INFORMATION_REPORT)?;
        call.end_connection(false);
        call.blame();
        call.end(Switch);
        Some(())
    }),
];
