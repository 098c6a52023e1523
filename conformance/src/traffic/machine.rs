//! The true state of one call, and the messages that it has sent.
//!
//! A call is a list of numbers, each of which seeds one move. A move is a method that gives `None`,
//! and changes nothing, where the state does not allow it. When the list ends the call is wound
//! down, so any list is a whole call, and proptest shrinks a call by taking moves out.

use super::faults::Fault;
use super::map::Request;
use super::wire::{self, Dialect, tlv, when};
use crate::dice::Stream;

pub type Move<'d> = fn(&mut Machine<'d>) -> Option<()>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Party {
    Switch,
    Service,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    /// The call is suspended, and the switch waits for instructions.
    Waiting(Point),
    /// The caller is connected to a resource, and the call is suspended.
    Interaction(Point),
    Ringing,
    Talking,
    /// The switch has nothing more to report.
    Idle,
    Closed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Point {
    Start,
    Answer,
    /// The called party is gone, and the caller can be connected to another.
    CalledGone,
    CallerGone,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    NoRoute,
    Busy,
    NoAnswer,
    Answer,
    /// Of this leg.
    Disconnect(u8),
    Abandon,
}

pub const NO_INFORMATION: [&[u8]; 2] = [&[]; 2];

/// Monitor modes.
pub const INTERRUPT: u8 = 0;
pub const NOTIFY: u8 = 1;
pub const TRANSPARENT: u8 = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Begin = 0x62,
    End = 0x64,
    Continue = 0x65,
    Abort = 0x67,
}

#[derive(Clone, Debug)]
pub struct Sent {
    /// In milliseconds since the Begin.
    pub time: u64,
    pub from: Party,
    pub octets: Vec<u8>,
}

/// The connection to the present called party. Times are in milliseconds.
#[derive(Clone, Copy, Debug, Default)]
pub struct Connection {
    pub routed: Option<u64>,
    pub answered: Option<u64>,
    /// The length of the period that runs, or will run from the answer.
    pub period: Option<u64>,
    pub releases_at_expiry: bool,
    /// A period has been reported, and the switch waits for the next.
    pub awaits_period: bool,
    pub last_report: Option<u64>,
    pub tariff_switch_due: Option<u64>,
    /// The last switch, in tenths of a second since the answer. 0 if it came before that.
    pub switched: Option<u64>,
    /// The interval that the last switch closed.
    pub last_interval: Option<u64>,
    /// Tenths of a second since the answer, as last reported.
    pub reported: u64,
}

pub struct Machine<'d> {
    pub dialect: &'d Dialect<'d>,
    pub random: Stream,
    pub now: u64,
    pub phase: Phase,
    pub is_terminating: bool,
    /// The switch gives the interval of its last tariff switch in every later report.
    pub repeats_interval: bool,
    /// The called party is in a call segment of its own.
    pub is_split: bool,
    pub has_third_leg: bool,
    pub armed: Vec<(Event, u8)>,
    pub connection: Connection,
    /// The items of call information that are pending for legs 1 and 2.
    pub information: [&'static [u8]; 2],
    /// The codes of the operations that the service has invoked, and the events that it has named.
    pub invoked: Vec<u8>,
    pub named: Vec<Event>,
    /// Nothing has failed, crossed or been cancelled, so the messages tell the whole state.
    pub is_evident: bool,

    /// The transaction ids of the switch and of the service.
    ids: [u32; 2],
    pub context: Vec<u8>,
    pub is_established: bool,
    last_ids: [u8; 2],
    /// The components that have not been sent yet.
    draft: Option<(Party, Vec<u8>)>,
    pub sent: Vec<Sent>,
    /// The place in `sent` of the message that breaks a rule.
    pub blamed: Option<usize>,

    /// A fault has put a dialogue of MAP in the place of the call.
    pub is_replaced: bool,
    /// What a dialogue of a MAP variant asks.
    pub request: Option<Request>,
    pub caller: String,
    pub outcome: &'static str,
    pub release_cause: Option<u8>,
    pub reported_cause: Option<u8>,
    /// Tenths of a second.
    pub charged: Option<u64>,
}

/// `Some` if a precondition holds.
pub fn need(holds: bool) -> Option<()> {
    holds.then_some(())
}

impl<'d> Machine<'d> {
    /// Plays a call. With a `fault`, it gives `None` if the call never offered a place for it.
    pub fn play(
        dialect: &'d Dialect<'d>,
        ids: [u32; 2],
        moves: &[u64],
        mut fault: Option<&Fault>,
    ) -> Option<Self> {
        let (&first, moves) = moves.split_first().unwrap_or((&0, &[]));
        let mut call = Self::new(dialect, ids, Stream::new(first));
        if dialect.is_map {
            return call.play_map(fault).map(|()| call);
        }
        call.begin();
        for &seed in moves {
            call.random = Stream::new(seed);
            if call.phase == Phase::Closed {
                break;
            } else if fault
                .is_some_and(|fault| call.chance(50) && (fault.commit)(&mut call).is_some())
            {
                fault = None;
            } else {
                call.step();
            }
            call.close_if_idle();
        }
        while call.phase != Phase::Closed {
            call.wind_down();
            call.close_if_idle();
        }
        fault.is_none().then_some(call)
    }

    fn new(dialect: &'d Dialect<'d>, ids: [u32; 2], mut random: Stream) -> Self {
        Self {
            dialect,
            now: 0,
            phase: Phase::Waiting(Point::Start),
            is_terminating: random.below(4) == 0,
            repeats_interval: random.below(4) == 0,
            is_split: false,
            has_third_leg: false,
            armed: Vec::new(),
            connection: Connection::default(),
            information: NO_INFORMATION,
            invoked: Vec::new(),
            named: Vec::new(),
            is_evident: true,
            ids,
            context: dialect.context.clone(),
            is_established: false,
            last_ids: [0; 2],
            draft: None,
            sent: Vec::new(),
            blamed: None,
            is_replaced: false,
            request: None,
            caller: subscriber(&mut random),
            outcome: "open",
            release_cause: None,
            reported_cause: None,
            charged: None,
            random,
        }
    }

    /// Makes one of the moves that the state allows.
    fn step(&mut self) {
        let moves: &[(usize, Move<'d>)] = match self.phase {
            Phase::Waiting(_) => &[
                (60, Self::arm),
                (50, Self::grant),
                (16, Self::ask_information),
                (25, Self::resume),
                (6, Self::furnish),
                (3, Self::reset_timer),
                (7, Self::connect_resource),
                (5, Self::charge_announcement),
                (2, Self::test_activity),
                (1, Self::cancel),
                (4, Self::release),
                (2, Self::refuse),
                (8, Self::send_now),
            ],
            Phase::Interaction(_) => &[
                (4, Self::announce),
                (3, Self::prompt),
                (1, Self::reset_timer),
                (4, Self::disconnect_resource),
            ],
            _ => &[
                (30, Self::progress),
                (30, Self::end_period),
                (5, Self::intervene),
                (4, Self::cross),
                (2, Self::disconnect_leg),
                (4, Self::hang_up_at_expiry),
                (8, Self::split_or_move_leg),
                (4, Self::call_third_party),
            ],
        };
        let total = moves.iter().map(|(weight, _)| weight).sum();
        for _ in 0..8 {
            let mut ticket = self.random.below(total);
            let drawn = moves.iter().find(|&&(weight, _)| {
                let is_drawn = ticket < weight;
                ticket = ticket.wrapping_sub(weight);
                is_drawn
            });
            if drawn.is_some_and(|(_, make)| make(self).is_some()) {
                return;
            }
        }
    }

    fn wind_down(&mut self) {
        match self.phase {
            Phase::Waiting(_) => self.release(),
            Phase::Interaction(_) => self.disconnect_resource(),
            _ => self.hang_up().or_else(|| self.end_period()),
        };
    }

    pub fn is_monitoring(&self) -> bool {
        matches!(self.phase, Phase::Ringing | Phase::Talking)
    }

    pub fn is_idle(&self) -> bool {
        let has_reports = self.has_reports();
        self.phase == Phase::Idle || self.is_monitoring() && self.armed.is_empty() && !has_reports
    }

    pub fn has_reports(&self) -> bool {
        let Connection {
            period,
            awaits_period,
            ..
        } = self.connection;
        period.is_some() || awaits_period || self.information != NO_INFORMATION
    }

    /// Ends the dialogue in one of the ways of TS 29.078 §14.1.1.1.
    fn close_if_idle(&mut self) {
        if !self.is_idle() {
            return;
        }
        let last = self.draft.as_ref().map(|&(party, _)| party);
        match self.random.below(12) {
            // A prearranged end sends nothing.
            0 => self.flush(),
            1 | 2 => {
                self.flush();
                self.end(last.map_or(Party::Switch, Party::other));
            }
            _ => self.end(last.unwrap_or(Party::Switch)),
        }
        self.phase = Phase::Closed;
    }

    pub fn chance(&mut self, percent: usize) -> bool {
        self.random.below(100) < percent
    }

    /// Adds a component to the next message of `party`.
    pub fn say(&mut self, party: Party, component: &[u8]) {
        self.turn(party);
        self.draft
            .get_or_insert((party, Vec::new()))
            .1
            .extend(component);
    }

    /// Sends what the other party has drafted.
    pub fn turn(&mut self, party: Party) {
        if self
            .draft
            .as_ref()
            .is_some_and(|(author, _)| *author != party)
        {
            self.flush();
        }
    }

    pub fn next_id(&mut self, party: Party) -> u8 {
        let id = &mut self.last_ids[party as usize];
        *id = *id % 100 + 1;
        *id
    }

    pub fn invoke(&mut self, party: Party, code: u8, argument: &[u8]) -> u8 {
        let id = self.next_id(party);
        let argument = self
            .dialect
            .vendor
            .extend((code, false), argument, &mut self.random);
        self.say(party, &wire::invoke(id, None, code, &argument));
        self.invoked
            .extend((party == Party::Service).then_some(code));
        id
    }

    fn send_now(&mut self) -> Option<()> {
        need(self.draft.is_some()).map(|()| self.flush())
    }

    /// Sends the draft, if there is one, in a Continue.
    pub fn flush(&mut self) {
        if let Some((party, _)) = self.draft {
            self.send(party, Kind::Continue, None);
        }
    }

    pub fn end(&mut self, party: Party) {
        self.send(party, Kind::End, None);
    }

    pub fn abort(&mut self, party: Party) {
        self.flush();
        self.send(party, Kind::Abort, Some(&wire::user_abort()));
    }

    /// Sends a message with the draft. Unless a `portion` is given, the first answer accepts the
    /// context.
    pub fn send(&mut self, from: Party, kind: Kind, portion: Option<&[u8]>) {
        self.turn(from);
        let id = |tag, owner: Party| tlv(tag, &[&self.ids[owner as usize].to_be_bytes()]);
        let otid = when(matches!(kind, Kind::Begin | Kind::Continue), || {
            id(0x48, from)
        });
        let dtid = when(kind != Kind::Begin, || id(0x49, from.other()));
        let is_first_answer = from == Party::Service && !self.is_established;
        let usual = when(is_first_answer, || wire::response(&self.context, true));
        let components = self
            .draft
            .take()
            .map_or(Vec::new(), |(_, all)| tlv(0x6c, &[&all]));
        let octets = tlv(
            kind as u16,
            &[&otid, &dtid, portion.unwrap_or(&usual), &components],
        );
        self.sent.push(Sent {
            time: self.now,
            from,
            octets,
        });
        self.is_established |= is_first_answer;
        self.now += 10 + self.random.up_to(50);
        if matches!(kind, Kind::End | Kind::Abort) && self.outcome == "open" {
            self.outcome = if kind == Kind::End {
                "ended"
            } else {
                "aborted"
            };
            self.phase = Phase::Closed;
        }
    }
}

impl Party {
    pub fn other(self) -> Self {
        [Self::Service, Self::Switch][self as usize]
    }
}

/// A number from the range that Ofcom keeps for fiction.
pub fn subscriber(random: &mut Stream) -> String {
    format!("447700900{}", 100 + random.below(900))
}
