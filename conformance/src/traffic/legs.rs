//! The moves of call party handling, which only CAMEL phase 4 has.

use super::machine::Party::{Service, Switch};
use super::machine::{Connection, INTERRUPT, Machine, NOTIFY, Phase, Point, need, subscriber};
use super::wire::{self, tlv};

const THIRD: u8 = 3;

impl Machine<'_> {
    fn may_handle_parties(&self) -> Option<()> {
        need(self.dialect.is_camel && self.dialect.has(wire::DISCONNECT_LEG))?;
        need(self.phase == Phase::Talking && self.has_control())
    }

    pub fn send_disconnect_leg(&mut self, leg: u8) -> u8 {
        let argument = tlv(0x30, &[&wire::sending(0xa0, leg)]);
        self.invoke(Service, wire::DISCONNECT_LEG, &argument)
    }

    pub fn disconnect_leg(&mut self) -> Option<()> {
        self.may_handle_parties()?;
        self.pause()?;
        let id = self.send_disconnect_leg(2);
        self.say(Switch, &wire::empty_result(id));
        self.clear_called(16);
        (self.phase, self.is_evident) = (Phase::Waiting(Point::CalledGone), false);
        Some(())
    }

    /// Puts the called party on hold, or takes it back. The time then starts anew (§11.3.1).
    pub fn split_or_move_leg(&mut self) -> Option<()> {
        self.may_handle_parties()?;
        self.pause()?;
        (self.is_split, self.is_evident) = (!self.is_split, false);
        let leg = wire::sending(0xa0, 2);
        let id = match self.is_split {
            true => self.invoke(Service, wire::SPLIT_LEG, &tlv(0x30, &[&leg, &[0x81, 1, 2]])),
            false => self.invoke(Service, wire::MOVE_LEG, &tlv(0x30, &[&leg])),
        };
        let attempt = (!self.has_third_leg && self.chance(40)).then(|| self.attempt_call());
        let is_report_first = self.chance(30);
        if is_report_first {
            self.settle_connection();
        }
        self.say(Switch, &wire::empty_result(id));
        attempt.inspect(|&id| self.confirm_attempt(id));
        if !is_report_first {
            self.settle_connection();
        }
        if self.connection.awaits_period {
            self.apply_charging();
        }
        let segments = [Some(1), self.is_split.then_some(2), attempt.map(|_| THIRD)];
        (segments.into_iter().flatten()).for_each(|segment| self.resume_segment(segment));
        Some(())
    }

    /// Reports the pending period, and takes this moment as the answer.
    fn settle_connection(&mut self) {
        self.turn(Switch);
        if self.connection.period.is_some() {
            let usage = self.measure(true);
            self.report_usage(usage);
        }
        self.connection = Connection {
            answered: Some(self.now),
            awaits_period: self.connection.awaits_period,
            tariff_switch_due: self.connection.tariff_switch_due,
            routed: self.connection.routed,
            ..Connection::default()
        };
    }

    /// Calls a third party, and gives up at about the end of the caller's period, whose time goes on.
    pub fn call_third_party(&mut self) -> Option<()> {
        self.may_handle_parties()?;
        let expiry = self.expiry().filter(|&expiry| expiry > self.now + 15_000)?;
        need(!self.has_third_leg && !self.connection.releases_at_expiry)?;
        self.flush();
        (self.now, self.is_evident) = (expiry - 8000 - self.random.up_to(4000), false);
        let id = self.attempt_call();
        self.confirm_attempt(id);
        self.resume_segment(THIRD);
        self.flush();
        self.now = expiry - self.random.up_to(1500);
        let id = self.send_disconnect_leg(THIRD);
        self.say(Switch, &wire::empty_result(id));
        self.has_third_leg = false;
        self.end_period()
    }

    fn attempt_call(&mut self) -> u8 {
        let number = wire::digits(0x04, &[0x04, 0x10], &subscriber(&mut self.random));
        let members: [&[u8]; 3] = [
            &tlv(0xa0, &[&number]),
            &wire::sending(0xa5, THIRD),
            &[0x86, 1, THIRD],
        ];
        let id = self.invoke(Service, wire::CALL_ATTEMPT, &tlv(0x30, &members));
        // The answer and the three failures must be armed for the new leg (§11.21.1).
        let entries =
            [(7, INTERRUPT), (4, NOTIFY), (5, NOTIFY), (6, NOTIFY)].map(|(event, mode)| {
                tlv(
                    0x30,
                    &[
                        &[0x80, 1, event, 0x81, 1, mode],
                        &wire::sending(0xa2, THIRD),
                    ],
                )
            });
        self.invoke(
            Service,
            wire::REQUEST_EVENTS,
            &tlv(0x30, &[&tlv(0xa0, &[&entries.concat()])]),
        );
        self.has_third_leg = true;
        id
    }

    fn confirm_attempt(&mut self, id: u8) {
        let result = tlv(0x30, &[&[2, 1, wire::CALL_ATTEMPT, 0x30, 0]]);
        self.say(Switch, &tlv(0xa2, &[&[2, 1, id], &result]));
    }

    fn resume_segment(&mut self, segment: u8) {
        let extension = tlv(0xbf3b, &[&tlv(0xa3, &[&[0x80, 1, segment]])]);
        self.invoke(
            Service,
            wire::CONTINUE_WITH_ARGUMENT,
            &tlv(0x30, &[&extension]),
        );
    }
}
