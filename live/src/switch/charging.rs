//! Call periods and tariff switches, and the reports on them (TS 29.078 §11.2 and §11.3).
//!
//! Times count tenths of a second on the call's own clock.

use serde_json::{Value, json};
use sigcodec::Field;

use super::plan::Twist;
use super::{Refusal, Stage, Switch, Topic};
use crate::codes::{self, error};
use crate::dialect::{leg_in, receiving_side};

/// What a meter measures. Before phase 4 that is always leg 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Address {
    Leg(u8),
    /// The connection to a specialised resource, in this call segment.
    Resource(i64),
}

#[derive(Clone, Copy, Debug)]
enum Period {
    /// It runs for this long from the answer or the last report.
    Timed { length: u64, releases: bool },
    /// INAP leaves the contents to the operator, so the switch reports only when the call ends.
    Opaque,
    /// The last period has been reported, and the call goes on.
    Awaited,
}

/// The time of one connection, from its first ApplyCharging to its last report.
#[derive(Clone, Debug)]
pub struct Meter {
    address: Address,
    party: u8,
    period: Period,
    /// The answer, or the ApplyCharging if that came later.
    started: Option<u64>,
    reported_at: u64,
    tariff_switch_due: Option<u64>,
    last_tariff_switch: Option<u64>,
    /// The interval that the last tariff switch closed, until it has been reported.
    closed_interval: Option<u64>,
}

impl Meter {
    pub fn is_of_resource(&self) -> bool {
        matches!(self.address, Address::Resource(_))
    }

    pub fn awaits_period(&self) -> bool {
        matches!(self.period, Period::Awaited)
    }

    pub fn start(&mut self, now: u64) {
        self.started.get_or_insert(now);
    }

    /// When the period that runs will end.
    pub fn expiry(&self) -> Option<u64> {
        match self.period {
            Period::Timed { length, .. } => Some(self.started?.max(self.reported_at) + length),
            Period::Opaque | Period::Awaited => None,
        }
    }

    fn switch_tariff(&mut self, now: u64) {
        if let Some(due) = self.tariff_switch_due.take_if(|due| *due <= now) {
            let since = self
                .started
                .map(|it| it.max(self.last_tariff_switch.unwrap_or(0)));
            self.closed_interval = since.filter(|&since| since < due).map(|since| due - since);
            self.last_tariff_switch = Some(due);
        }
    }

    fn time_information(&mut self, now: u64) -> Value {
        self.switch_tariff(now);
        let since = self.started.unwrap_or(now);
        match self.last_tariff_switch {
            None => json!({"timeIfNoTariffSwitch": now - since}),
            Some(switched) => json!({"timeIfTariffSwitch": {
                "timeSinceTariffSwitch": now - since.max(switched),
                "tariffSwitchInterval": self.closed_interval.take(),
            }}),
        }
    }
}

impl Switch<'_, '_> {
    pub(super) fn apply_charging(&mut self, argument: Field<'_>) -> Result<(), Refusal> {
        let address = match argument.field("aChChargingAddress.srfConnection") {
            Some(segment) => Address::Resource(segment.integer().unwrap_or(1)),
            None => {
                let leg = argument.field("aChChargingAddress.legID").and_then(leg_in);
                Address::Leg(Self::known_leg(leg.unwrap_or(1))?)
            }
        };
        let terms = argument.field("aChBillingChargingCharacteristics.timeDurationCharging");
        let term = |name| terms.and_then(|terms| terms.field(name));
        let number = |name| term(name).and_then(Field::integer).map(i64::unsigned_abs);
        let period = number("maxCallPeriodDuration").map_or(Period::Opaque, |length| {
            // This member is a SEQUENCE in phase 2, and a BOOLEAN from phase 3.
            let releases =
                term("releaseIfdurationExceeded").is_some_and(|it| it.integer() != Some(0));
            Period::Timed { length, releases }
        });
        let place = self.meters.iter().position(|it| it.address == address);
        let is_pending = |place: usize| matches!(self.meters[place].period, Period::Timed { .. });
        if self.stage == Stage::CallerGone {
            return Err(Refusal::Error(error::UNEXPECTED_SEQUENCE));
        } else if place.is_some_and(is_pending) {
            return Err(Refusal::Error(error::TASK_REFUSED));
        }
        let place = place.unwrap_or_else(|| {
            self.meters.push(Meter {
                address,
                party: 1,
                period,
                started: None,
                reported_at: 0,
                tariff_switch_due: None,
                last_tariff_switch: None,
                closed_interval: None,
            });
            self.meters.len() - 1
        });
        let meter = &mut self.meters[place];
        meter.period = period;
        meter.party = argument
            .field("partyToCharge")
            .and_then(leg_in)
            .unwrap_or(1);
        if let Some(seconds) = number("tariffSwitchInterval") {
            meter.switch_tariff(self.clock);
            meter.tariff_switch_due = Some(self.clock + seconds * 10);
        }
        let is_connected = match address {
            Address::Resource(_) => self.resource.is_some(),
            Address::Leg(_) => self.stage == Stage::Talking,
        };
        if is_connected {
            meter.start(self.clock);
        }
        Ok(())
    }

    pub(super) fn next_expiry(&self) -> Option<u64> {
        self.meters.iter().filter_map(Meter::expiry).min()
    }

    /// Reports each period that has run out, or releases the call if the period says so.
    pub(super) fn expire(&mut self) {
        let now = self.clock;
        while let Some(place) =
            (self.meters.iter()).position(|it| it.expiry().is_some_and(|at| at <= now))
        {
            let mut meter = self.meters.remove(place);
            if !matches!(meter.period, Period::Timed { releases: true, .. }) {
                self.reach("period-ends");
                self.report_charging(&mut meter, true, false);
                (meter.period, meter.reported_at) = (Period::Awaited, now);
                self.meters.insert(place, meter);
                self.ask(Topic::Period);
                continue;
            }
            self.reach("credit-ends");
            self.report_charging(&mut meter, false, true);
            match meter.is_of_resource() {
                true => self.disconnect_resource(),
                false => self.release_call(31),
            }
        }
    }

    /// Sends the last report of each meter that `closes` picks.
    pub(super) fn close_meters(&mut self, closes: impl Fn(&Meter) -> bool) {
        while let Some(place) = self.meters.iter().position(&closes) {
            let mut meter = self.meters.remove(place);
            self.is_period_crossing |= meter.awaits_period();
            self.report_charging(&mut meter, false, false);
        }
    }

    fn report_charging(&mut self, meter: &mut Meter, is_active: bool, is_at_expiry: bool) {
        if meter
            .last_tariff_switch
            .or(meter.tariff_switch_due)
            .is_some_and(|at| at <= self.clock)
        {
            self.reach("tariff-switch");
        }
        let shows_defaults = !self.plan.has(Twist::NoDefaults);
        let active = (shows_defaults || !is_active).then_some(is_active);
        let at_expiry = is_at_expiry.then_some(1);
        let address = match meter.address {
            Address::Leg(1) if !shows_defaults => Value::Null,
            Address::Leg(leg) => json!({"legID": receiving_side(leg)}),
            Address::Resource(segment) => json!({"srfConnection": segment}),
        };
        let report = json!({
            "timeDurationChargingResult": {
                "partyToCharge": receiving_side(meter.party),
                "timeInformation": meter.time_information(self.clock),
                "callActive": active,
                "legActive": active,
                "callReleasedAtTcpExpiry": at_expiry,
                "callLegReleasedAtTcpExpiry": at_expiry,
                "aChChargingAddress": address,
            },
            "CallResult": self.subscriber.call_result,
        });
        self.invoke(codes::CHARGING_REPORT, report);
    }
}
