//! The moves of the switch (the SSF): what the parties do, and the reports on it.

use super::machine::Party::Switch;
use super::machine::{
    Connection, Event, INTERRUPT, Kind, Machine, NOTIFY, Phase, Point, need, subscriber,
};
use super::wire::{self, integer, tlv, when};

/// No message is under way for as long as this, in milliseconds.
const SHORTEST_PAUSE: u64 = 3000;

/// What a charging report says. Times are in tenths of a second.
#[derive(Clone, Copy)]
pub struct Usage {
    pub party: u8,
    pub elapsed: u64,
    pub has_switched: bool,
    pub interval: Option<u64>,
    pub is_active: bool,
    pub is_at_expiry: bool,
}

impl Event {
    pub fn leg(self) -> u8 {
        match self {
            Self::Disconnect(leg) => leg,
            Self::Abandon => 1,
            _ => 2,
        }
    }

    /// The Q.850 cause with which it ends a leg.
    fn cause(self) -> u8 {
        match self {
            Self::NoRoute => 3,
            Self::Busy => 17,
            Self::NoAnswer => 19,
            _ => 16,
        }
    }
}

impl Machine<'_> {
    /// The EventTypeBCSM of an event in this call, if the variant has it.
    pub fn number(&self, event: Event) -> Option<u8> {
        let number = match event {
            Event::NoRoute if self.is_terminating => return None,
            Event::NoRoute => 4,
            Event::Busy => 5,
            Event::NoAnswer => 6,
            Event::Answer => 7,
            Event::Disconnect(_) => 9,
            Event::Abandon => 10,
        };
        let number = number + 8 * u8::from(self.is_terminating);
        self.dialect
            .events
            .contains(&number.into())
            .then_some(number)
    }

    pub fn begin(&mut self) {
        self.initial_dp();
        self.send(
            Switch,
            Kind::Begin,
            Some(&wire::request(&self.dialect.context)),
        );
    }

    pub fn initial_dp(&mut self) {
        let (called, is_camel) = (subscriber(&mut self.random), self.dialect.is_camel);
        let is_dialled = is_camel && !self.is_terminating;
        let served = if self.is_terminating {
            &called
        } else {
            &self.caller
        };
        let imsi = format!("001010000000{}", &served[9..]);
        let members: [&[u8]; 7] = [
            &integer(0x80, 100),
            &when(!is_dialled, || wire::digits(0x82, &[0x04, 0x10], &called)),
            &wire::digits(0x83, &[0x04, 0x13], &self.caller),
            &[0x85, 1, 10],
            &[0x9c, 1, if self.is_terminating { 12 } else { 2 }],
            &when(is_camel, || wire::digits(0x9f32, &[], &imsi)),
            &when(is_dialled, || wire::digits(0x9f38, &[0x91], &called)),
        ];
        self.invoke(Switch, wire::INITIAL_DP, &tlv(0x30, &members));
    }

    /// When the period that runs will end.
    pub fn expiry(&self) -> Option<u64> {
        let connection = self.connection;
        Some(connection.last_report.or(connection.answered)? + connection.period?)
    }

    /// Lets some seconds pass, unless the period would end first.
    pub fn pause(&mut self) -> Option<()> {
        let latest = self
            .expiry()
            .map_or(u64::MAX, |expiry| expiry.saturating_sub(1000));
        let room = latest.checked_sub(self.now + SHORTEST_PAUSE)?;
        self.flush();
        let most = if self.phase == Phase::Talking {
            90_000
        } else {
            9000
        };
        self.now += SHORTEST_PAUSE + self.random.up_to(room.min(most));
        Some(())
    }

    /// One of the parties does something.
    pub fn progress(&mut self) -> Option<()> {
        let event = match (self.phase, self.random.below(16)) {
            (Phase::Talking, draw) => Event::Disconnect(1 + draw as u8 % 2),
            (_, 0) if !self.is_terminating => Event::NoRoute,
            (_, 1) => Event::Busy,
            (_, 2) => Event::NoAnswer,
            (_, 3) => Event::Abandon,
            _ => Event::Answer,
        };
        self.pause().map(|()| self.happen(event))
    }

    pub fn hang_up(&mut self) -> Option<()> {
        let is_talking = self.phase == Phase::Talking;
        let event = if is_talking {
            Event::Disconnect(1)
        } else {
            Event::Abandon
        };
        self.pause().map(|()| self.happen(event))
    }

    pub fn mode(&self, event: Event) -> Option<u8> {
        self.armed
            .iter()
            .find(|&&(armed, _)| armed == event)
            .map(|&(_, mode)| mode)
    }

    pub fn happen(&mut self, event: Event) {
        let mode = self.mode(event);
        let suspends = mode == Some(INTERRUPT);
        match event {
            Event::Answer => {
                self.armed
                    .retain(|(armed, _)| matches!(armed, Event::Disconnect(_)));
                self.connection.answered = Some(self.now);
                self.phase = if suspends {
                    Phase::Waiting(Point::Answer)
                } else {
                    Phase::Talking
                };
            }
            _ if !suspends => self.clear_call(event.cause()),
            _ if event.leg() == 2 => {
                self.clear_called(event.cause());
                self.phase = Phase::Waiting(Point::CalledGone);
            }
            _ => {
                self.armed.retain(|(armed, _)| armed.leg() == 2);
                self.end_connection(false);
                self.report_pending_information(1, event.cause());
                self.phase = Phase::Waiting(Point::CallerGone);
            }
        }
        if let Some(mode) = mode {
            self.report_event(event, mode);
        }
    }

    pub fn report_event(&mut self, event: Event, mode: u8) {
        let number = self.number(event).unwrap_or_default();
        let alternative = match number {
            4 => Some(0xa2),
            5 => Some(0xa3),
            9 => Some(0xa7),
            13 => Some(0xa8),
            17 => Some(0xac),
            _ => None,
        };
        let specific = alternative.map_or(Vec::new(), |tag| {
            self.reported_cause = Some(event.cause());
            tlv(0xa2, &[&tlv(tag, &[&wire::cause(0x80, event.cause())])])
        });
        let kind = when(mode == NOTIFY, || vec![0xa4, 3, 0x80, 1, 1]);
        let leg = wire::receiving(0xa3, event.leg());
        let argument = tlv(0x30, &[&[0x80, 1, number], &specific, &leg, &kind]);
        self.invoke(Switch, wire::EVENT_REPORT, &argument);
    }

    /// Releases the called party, and sends the reports on it.
    pub fn clear_called(&mut self, cause: u8) {
        self.armed.retain(|(armed, _)| armed.leg() == 1);
        self.end_connection(false);
        self.report_pending_information(2, cause);
        (self.connection, self.is_split) = (Connection::default(), false);
    }

    /// Releases both parties, and sends all pending reports.
    pub fn clear_call(&mut self, cause: u8) {
        self.clear_called(cause);
        self.report_pending_information(1, cause);
        (self.armed, self.phase) = (Vec::new(), Phase::Idle);
    }

    pub fn end_connection(&mut self, is_at_expiry: bool) {
        if self.connection.period.is_some() || self.connection.awaits_period {
            let usage = self.measure(false);
            self.report_usage(Usage {
                is_at_expiry,
                ..usage
            });
        }
    }

    pub fn end_period(&mut self) -> Option<()> {
        self.report_period().map(|()| self.renew())
    }

    /// The called party hangs up between a report and the next period, with no closing report.
    pub fn hang_up_at_expiry(&mut self) -> Option<()> {
        need(self.mode(Event::Disconnect(2)).is_some() && !self.connection.releases_at_expiry)?;
        self.report_period()?;
        self.flush();
        self.connection.awaits_period = false;
        self.happen(Event::Disconnect(2));
        Some(())
    }

    /// Takes a tariff switch that fell after the last report, and so in no period that is reported.
    pub fn pass_unreported_tariff_switch(&mut self) {
        let (now, connection) = (self.now, &mut self.connection);
        let interval = connection.reported - connection.switched.unwrap_or(0);
        // Only the clock shows such a switch, and the clocks of two probes may hide a short interval.
        if interval >= 120
            && connection
                .tariff_switch_due
                .take_if(|due| *due <= now)
                .is_some()
        {
            (connection.switched, connection.last_interval) =
                (Some(connection.reported), Some(interval));
        }
    }

    /// Lets the period run out.
    pub fn report_period(&mut self) -> Option<()> {
        self.await_expiry()?;
        if self.connection.releases_at_expiry {
            self.end_connection(true);
            self.clear_call(31);
        } else {
            let usage = self.measure(true);
            self.report_usage(usage);
        }
        Some(())
    }

    pub fn await_expiry(&mut self) -> Option<()> {
        need(self.phase == Phase::Talking)?;
        let expiry = self.expiry()?;
        self.flush();
        self.now = self.now.max(expiry);
        Some(())
    }

    /// Closes the period, and gives the true report on it (TS 29.078 §11.3.1.1).
    pub fn measure(&mut self, is_active: bool) -> Usage {
        self.turn(Switch);
        let (now, connection) = (self.now, &mut self.connection);
        let answered = connection.answered.unwrap_or(now);
        let tenths = |time: u64| time.saturating_sub(answered) / 100;
        let mut interval = None;
        if let Some(due) = connection.tariff_switch_due.take_if(|due| *due <= now) {
            let earlier = connection.switched.replace(tenths(due)).unwrap_or(0);
            interval = Some(tenths(due) - earlier).filter(|&tenths| tenths > 0);
        }
        connection.last_interval = interval.or(connection.last_interval);
        if self.repeats_interval {
            interval = connection.last_interval;
        }
        let earlier = std::mem::replace(&mut connection.reported, tenths(now));
        (connection.period, connection.awaits_period) = (None, is_active);
        connection.last_report = Some(now);
        if self.dialect.is_camel {
            *self.charged.get_or_insert(0) += tenths(now) - earlier;
        }
        Usage {
            party: 1 + u8::from(self.is_terminating),
            elapsed: tenths(now) - connection.switched.unwrap_or(0),
            has_switched: connection.switched.is_some(),
            interval,
            is_active,
            is_at_expiry: false,
        }
    }

    pub fn report_usage(&mut self, usage: Usage) {
        let mut result = integer(0x80, usage.elapsed);
        if usage.has_switched {
            let interval = usage.interval.map_or(Vec::new(), |it| integer(0x81, it));
            result = tlv(0xa1, &[&result, &interval]);
        }
        // INAP leaves the contents to the operator, and here they are only the time.
        if self.dialect.is_camel {
            let members: [&[u8]; 4] = [
                &wire::receiving(0xa0, usage.party),
                &tlv(0xa1, &[&result]),
                &when(!usage.is_active, || vec![0x82, 1, 0]),
                &when(usage.is_at_expiry && self.dialect.marks_expiry, || {
                    vec![0x83, 0]
                }),
            ];
            result = tlv(0xa0, &members);
        }
        self.invoke(Switch, wire::CHARGING_REPORT, &tlv(0x04, &[&result]));
    }

    pub fn report_pending_information(&mut self, leg: u8, cause: u8) {
        if let items @ [_, ..] = std::mem::take(&mut self.information[usize::from(leg) - 1]) {
            self.report_information(leg, items, cause);
        }
    }

    pub fn report_information(&mut self, leg: u8, items: &[u8], cause: u8) {
        let answered = self.connection.answered.unwrap_or(self.now);
        let attempt = answered - self.connection.routed.unwrap_or(answered);
        // The caller counts as connected since InitialDP (TS 29.078 §11.7.1.1).
        let [attempt, connected] = if leg == 1 {
            [0, self.now]
        } else {
            [attempt, self.now - answered]
        };
        let mut list = Vec::new();
        for &item in items {
            let value = match item {
                0 => integer(0x80, (attempt / 1000).min(255)),
                2 => integer(0x82, connected / 100),
                _ => {
                    self.reported_cause = Some(cause);
                    wire::cause(0x9e, cause)
                }
            };
            list.extend(tlv(0x30, &[&[0x80, 1, item], &tlv(0xa1, &[&value])]));
        }
        let leg = when(leg == 1, || wire::receiving(0xa3, 1));
        self.invoke(
            Switch,
            wire::INFORMATION_REPORT,
            &tlv(0x30, &[&tlv(0xa0, &[&list]), &leg]),
        );
    }

    pub fn report_announcement(&mut self, linked: Option<u8>) {
        let (id, argument) = (self.next_id(Switch), &self.dialect.announcement_complete);
        self.say(
            Switch,
            &wire::invoke(id, linked, wire::RESOURCE_REPORT, argument),
        );
    }
}
