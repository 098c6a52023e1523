//! The moves of the service (the SCF), and what each makes the switch do.

use super::machine::Party::{Service, Switch};
use super::machine::{
    Connection, Event, INTERRUPT, Kind, Machine, NO_INFORMATION, NOTIFY, Phase, Point, TRANSPARENT,
    need, subscriber,
};
use super::wire::{self, integer, tlv, when};

/// What the service may say while the call goes on.
#[derive(Clone, Copy)]
enum Intervention {
    Arm(Event, u8),
    Cancel,
    Release,
    Test,
}

const DISCONNECTS: [Event; 2] = [Event::Disconnect(1), Event::Disconnect(2)];
const OF_SETUP: [Event; 5] = [
    Event::NoRoute,
    Event::Busy,
    Event::NoAnswer,
    Event::Answer,
    Event::Abandon,
];

impl Machine<'_> {
    /// Whether the call is suspended and has a caller.
    fn is_steerable(&self) -> bool {
        matches!(self.phase, Phase::Waiting(point) if point != Point::CallerGone)
    }

    /// Whether the service controls the call, and does not only monitor it.
    pub fn has_control(&self) -> bool {
        self.armed.iter().any(|&(_, mode)| mode == INTERRUPT)
    }

    /// The events that can still happen, and that the variant has.
    fn possible_events(&self) -> Vec<Event> {
        let of_setup = OF_SETUP
            .into_iter()
            .filter(|_| self.connection.answered.is_none());
        of_setup
            .chain(DISCONNECTS)
            .filter(|&event| self.number(event).is_some())
            .collect()
    }

    pub fn arm(&mut self) -> Option<()> {
        need(self.is_steerable() && (self.armed.is_empty() || self.chance(8)))?;
        let mut armings = Vec::new();
        for event in self.possible_events() {
            let mode = match event {
                Event::Abandon => NOTIFY,
                Event::Answer => self.random.one_of(&[NOTIFY, NOTIFY, NOTIFY, INTERRUPT]),
                _ => self.random.one_of(&[NOTIFY, INTERRUPT, INTERRUPT]),
            };
            armings.extend(self.chance(85).then_some((event, mode)));
        }
        need(!armings.is_empty())?;
        self.request_events(&armings);
        armings
            .into_iter()
            .for_each(|(event, mode)| self.set_mode(event, mode));
        Some(())
    }

    pub fn request_events(&mut self, armings: &[(Event, u8)]) {
        let mut list = Vec::new();
        for &(event, mode) in armings {
            // CAMEL has a default leg for all but the disconnections (tables 11-1 and 11-2).
            let names_leg =
                matches!(event, Event::Disconnect(_)) || !self.dialect.is_camel || self.chance(80);
            let leg = when(names_leg, || wire::sending(0xa2, event.leg()));
            let number = self.number(event).unwrap_or_default();
            list.extend(tlv(0x30, &[&[0x80, 1, number, 0x81, 1, mode], &leg]));
            self.named.push(event);
        }
        self.invoke(
            Service,
            wire::REQUEST_EVENTS,
            &tlv(0x30, &[&tlv(0xa0, &[&list])]),
        );
    }

    pub fn set_mode(&mut self, event: Event, mode: u8) {
        self.armed.retain(|&(armed, _)| armed != event);
        self.armed
            .extend((mode != TRANSPARENT).then_some((event, mode)));
    }

    pub fn grant(&mut self) -> Option<()> {
        need(self.is_steerable() && self.dialect.has(wire::APPLY_CHARGING))?;
        need(self.connection.period.is_none()).map(|()| self.apply_charging())
    }

    pub fn apply_charging(&mut self) {
        self.turn(Service);
        let (seconds, dialect) = (self.random.one_of(&[30, 60, 60, 120, 300]), self.dialect);
        let releases = dialect.is_camel && self.chance(25);
        self.pass_unreported_tariff_switch();
        let sets_tariff =
            dialect.is_camel && self.connection.tariff_switch_due.is_none() && self.chance(35);
        // A switch after a whole period falls between that period's report and the next period.
        let tariff = sets_tariff.then(|| match self.chance(25) {
            true => seconds,
            false => 1 + self.random.up_to(2 * seconds),
        });
        let argument = if dialect.is_camel {
            let release = when(releases, || dialect.release_at_expiry.clone());
            let tariff = tariff.map_or(Vec::new(), |seconds| integer(0x82, seconds));
            let charging = tlv(0xa0, &[&integer(0x80, seconds * 10), &release, &tariff]);
            let party = when(self.is_terminating, || wire::sending(0xa2, 2));
            tlv(0x30, &[&tlv(0x80, &[&charging]), &party])
        } else {
            tlv(0x30, &[&integer(0x80, seconds)])
        };
        self.invoke(Service, wire::APPLY_CHARGING, &argument);
        let connection = &mut self.connection;
        (connection.period, connection.awaits_period) = (Some(seconds * 1000), false);
        connection.releases_at_expiry = releases;
        if let Some(seconds) = tariff {
            connection.tariff_switch_due = Some(self.now + seconds * 1000);
        }
    }

    /// Answers the report on a period, if the switch waits for that.
    pub fn renew(&mut self) {
        if self.connection.awaits_period && self.phase != Phase::Closed {
            match self.chance(85) {
                true => self.apply_charging(),
                false => self.intervene_with(Intervention::Release),
            }
        }
    }

    pub fn ask_information(&mut self) -> Option<()> {
        need(self.is_steerable() && self.dialect.has(wire::INFORMATION_REQUEST))?;
        let leg = if self.dialect.is_camel && self.chance(30) {
            1
        } else {
            2
        };
        need(self.information[leg - 1].is_empty())?;
        let items = self
            .random
            .one_of::<&[u8]>(&[&[0, 2, 30], &[2, 30], &[2], &[0, 2]]);
        let list = Vec::from_iter(items.iter().flat_map(|&item| [0x0a, 1, item]));
        let named_leg = when(leg == 1, || wire::sending(0xa3, 1));
        let argument = tlv(0x30, &[&tlv(0xa0, &[&list]), &named_leg]);
        self.invoke(Service, wire::INFORMATION_REQUEST, &argument);
        self.information[leg - 1] = items;
        Some(())
    }

    pub fn connect(&mut self) -> u8 {
        let number = wire::digits(0x04, &[0x04, 0x10], &subscriber(&mut self.random));
        self.invoke(
            Service,
            wire::CONNECT,
            &tlv(0x30, &[&tlv(0xa0, &[&number])]),
        )
    }

    pub fn resume(&mut self) -> Option<()> {
        let Phase::Waiting(point) = self.phase else {
            return None;
        };
        // Most services arm something first.
        need(point != Point::Start || !self.armed.is_empty() || self.chance(30))?;
        let connects = matches!(point, Point::Start | Point::CalledGone) && self.chance(60);
        match connects {
            true => self.connect(),
            false => self.invoke(Service, wire::CONTINUE, &[]),
        };
        match point {
            Point::Answer => self.phase = Phase::Talking,
            _ if connects || point == Point::Start => {
                (self.phase, self.connection.routed) = (Phase::Ringing, Some(self.now));
            }
            _ => self.clear_call(self.reported_cause.unwrap_or(16)),
        }
        Some(())
    }

    /// Writes a call record, which the switch sometimes refuses.
    pub fn furnish(&mut self) -> Option<()> {
        need(self.dialect.has(wire::FURNISH))?;
        let is_refused = self.chance(15);
        if is_refused {
            // An error would make the switch discard the rest of the message.
            self.flush();
        }
        let record = tlv(0xa0, &[&tlv(0x80, &[b"rate 1"])]);
        let id = self.invoke(Service, wire::FURNISH, &tlv(0x04, &[&record]));
        if is_refused {
            self.say(Switch, &wire::error(id, wire::UNEXPECTED_DATA_VALUE));
            self.is_evident = false;
        }
        Some(())
    }

    pub fn reset_timer(&mut self) -> Option<()> {
        need(self.dialect.has(wire::RESET_TIMER))?;
        self.invoke(
            Service,
            wire::RESET_TIMER,
            &tlv(0x30, &[&integer(0x81, 30)]),
        );
        Some(())
    }

    pub fn test_activity(&mut self) -> Option<()> {
        need(self.is_established).map(|()| self.intervene_with(Intervention::Test))
    }

    pub fn cancel(&mut self) -> Option<()> {
        need(self.dialect.has(wire::CANCEL) && !self.armed.is_empty())?;
        self.intervene_with(Intervention::Cancel);
        Some(())
    }

    pub fn release(&mut self) -> Option<()> {
        self.intervene_with(Intervention::Release);
        Some(())
    }

    /// Turns the call down at its first message, or gives it up later.
    pub fn refuse(&mut self) -> Option<()> {
        match self.random.below(3) {
            _ if self.is_established => self.abort(Service),
            _ if !self.invoked.is_empty() => return None,
            0 => {
                self.say(Service, &wire::error(1, wire::MISSING_CUSTOMER_RECORD));
                self.end(Service);
            }
            1 => {
                self.say(Service, &wire::reject(1));
                self.end(Service);
                self.outcome = "rejected";
            }
            _ => self.refuse_context(&self.dialect.context),
        }
        Some(())
    }

    pub fn refuse_context(&mut self, named: &[u8]) {
        self.send(Service, Kind::Abort, Some(&wire::response(named, false)));
        self.outcome = "rejected";
    }

    pub fn connect_resource(&mut self) -> Option<()> {
        let Phase::Waiting(point @ (Point::Start | Point::CalledGone)) = self.phase else {
            return None;
        };
        // A pending period would count the time at the resource.
        need(self.dialect.has(wire::CONNECT_RESOURCE) && self.connection.period.is_none())?;
        self.invoke(Service, wire::CONNECT_RESOURCE, &[0x30, 2, 0x83, 0]);
        self.phase = Phase::Interaction(point);
        Some(())
    }

    /// Charges the time at a resource, as phases 2 and 3 do with the one account of a call.
    pub fn charge_announcement(&mut self) -> Option<()> {
        let (dialect, phase) = (self.dialect, self.phase);
        need(
            dialect.is_camel && dialect.has(wire::APPLY_CHARGING) && !dialect.has(wire::SPLIT_LEG),
        )?;
        self.connect_resource()?;
        self.apply_charging();
        let connected = self.now;
        self.play_announcement(false, false);
        (self.connection.answered, self.phase) = (Some(connected), Phase::Talking);
        if self.chance(60) {
            self.report_period();
        }
        if self.phase != Phase::Idle {
            self.invoke(Service, wire::DISCONNECT_RESOURCE, &[]);
            // With no period pending, some switches send no closing report.
            self.connection.awaits_period &= self.chance(50);
            self.end_connection(false);
            (self.connection, self.phase) = (Connection::default(), phase);
        }
        Some(())
    }

    pub fn disconnect_resource(&mut self) -> Option<()> {
        let Phase::Interaction(point) = self.phase else {
            return None;
        };
        self.invoke(Service, wire::DISCONNECT_RESOURCE, &[]);
        self.phase = Phase::Waiting(point);
        Some(())
    }

    /// Sends an announcement and lets it play.
    pub fn play_announcement(&mut self, asks_for_report: bool, disconnects: bool) -> u8 {
        let message = [
            0xa0,
            7,
            0xa0,
            5,
            0xa0,
            3,
            0x80,
            1,
            self.random.below(100) as u8,
        ];
        let disconnect = when(disconnects, || vec![0x81, 1, 0]);
        let report = when(!asks_for_report, || vec![0x82, 1, 0]);
        let id = self.invoke(
            Service,
            wire::PLAY,
            &tlv(0x30, &[&message, &disconnect, &report]),
        );
        self.flush();
        self.now += 3000 + self.random.up_to(5000);
        id
    }

    pub fn announce(&mut self) -> Option<()> {
        let Phase::Interaction(point) = self.phase else {
            return None;
        };
        let asks_for_report = self.chance(80);
        let disconnects = asks_for_report && self.chance(25);
        let id = self.play_announcement(asks_for_report, disconnects);
        if asks_for_report {
            self.report_announcement(Some(id));
        }
        if disconnects {
            self.phase = Phase::Waiting(point);
        }
        Some(())
    }

    /// Asks for four digits and waits for them.
    pub fn send_prompt(&mut self) -> u8 {
        let id = self.invoke(
            Service,
            wire::PROMPT,
            &[0x30, 7, 0xa0, 5, 0xa0, 3, 0x81, 1, 4],
        );
        self.flush();
        self.now += 3000 + self.random.up_to(12_000);
        id
    }

    pub fn prompt(&mut self) -> Option<()> {
        let id = self.send_prompt();
        match self.chance(80) {
            true => self.say(Switch, &wire::collected(0xa2, id)),
            false => self.say(Switch, &wire::error(id, wire::IMPROPER_CALLER_RESPONSE)),
        }
        Some(())
    }

    fn pick_intervention(&mut self) -> Option<Intervention> {
        let events = self.possible_events();
        let event = *events.get(self.random.below(events.len()))?;
        Some(match self.random.below(8) {
            _ if !self.has_control() => Intervention::Test,
            0 | 1 => Intervention::Arm(event, TRANSPARENT),
            2 => Intervention::Arm(event, NOTIFY),
            3 if self.dialect.has(wire::CANCEL) => Intervention::Cancel,
            4 | 5 => Intervention::Release,
            _ => Intervention::Test,
        })
    }

    pub fn intervene(&mut self) -> Option<()> {
        let intervention = self.pick_intervention()?;
        self.pause().map(|()| self.intervene_with(intervention))
    }

    fn intervene_with(&mut self, intervention: Intervention) {
        let id = self.send_intervention(intervention);
        self.obey(intervention, id);
    }

    pub fn send_release(&mut self) -> u8 {
        let cause = self.random.one_of(&[16, 16, 21, 31]);
        self.release_cause = Some(cause);
        self.invoke(Service, wire::RELEASE, &wire::cause(0x04, cause))
    }

    /// Gives the invoke id, where an answer needs it.
    fn send_intervention(&mut self, intervention: Intervention) -> u8 {
        match intervention {
            Intervention::Arm(event, mode) => {
                self.request_events(&[(event, mode)]);
                0
            }
            Intervention::Cancel => self.invoke(Service, wire::CANCEL, &[0x81, 0]),
            Intervention::Release => self.send_release(),
            Intervention::Test => self.invoke(Service, wire::ACTIVITY_TEST, &[]),
        }
    }

    fn obey(&mut self, intervention: Intervention, id: u8) {
        match intervention {
            Intervention::Arm(event, mode) => self.set_mode(event, mode),
            Intervention::Cancel => {
                let connection = &mut self.connection;
                (connection.period, connection.awaits_period) = (None, false);
                (self.armed, self.information, self.is_evident) =
                    (Vec::new(), NO_INFORMATION, false);
            }
            Intervention::Release => self.clear_call(self.release_cause.unwrap_or(16)),
            Intervention::Test => self.say(Switch, &wire::empty_result(id)),
        }
    }

    /// The switch reports something while an instruction is on its way to it. A probe between the
    /// two may see either first.
    pub fn cross(&mut self) -> Option<()> {
        let intervention = self.pick_intervention()?;
        self.flush();
        let before = self.sent.len();
        match self.chance(30) {
            true => self.report_period()?,
            false => self.progress()?,
        }
        match self.is_idle() {
            true => self.end(Switch),
            false => self.flush(),
        }
        let id = self.send_intervention(intervention);
        self.flush();
        if self.chance(50)
            && let [report, instruction] = &mut self.sent[before..]
        {
            std::mem::swap(&mut report.time, &mut instruction.time);
            std::mem::swap(report, instruction);
        }
        self.is_evident = false;
        if self.phase == Phase::Closed {
            self.send(Switch, Kind::Abort, Some(&wire::UNKNOWN_TRANSACTION));
        } else {
            self.obey(intervention, id);
            self.renew();
        }
        Some(())
    }
}
