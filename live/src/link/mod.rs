//! One M3UA association (RFC 4666) with connectionless SCCP on it, as a machine with no I/O.
//!
//! The end that connects sends ASP Up and ASP Active, as an ASP or an IPSP does. Either end answers
//! them, so a peer may also bring up its own direction (§5.6.2).

mod sccp;

use std::borrow::Cow;
use std::time::Duration;

use sigcodec::hex;
use sigcodec_capture::wire::Reassembler;
use sigcodec_capture::wire::m3ua::{self, Kind, Message, ProtocolData};
use sigcodec_capture::wire::sccp::Unitdata;

use crate::fault::Fault;
use crate::settings::Settings;

/// T(ack) of §4.3.4.1.
const RESEND: Duration = Duration::from_secs(2);
/// How long the tester waits for the peer to see it off.
const FAREWELL: Duration = Duration::from_secs(1);
const MOST_UNSENT: usize = 64 << 20;
const MOST_MANAGEMENT_A_SECOND: u32 = 5000;
const UNSUPPORTED_TYPE: u32 = 0x04;
const UNEXPECTED_MESSAGE: u32 = 0x06;
const INVALID_ROUTING_CONTEXT: u32 = 0x19;
const AS_INACTIVE: (u16, u16) = (1, 2);
const AS_ACTIVE: (u16, u16) = (1, 3);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum State {
    /// There is no connection.
    Closed,
    Down,
    Inactive,
    Active,
    Leaving,
}

/// What a message of the peer means to the layer above.
pub(crate) enum Event<'a> {
    Nothing,
    Up,
    /// The peer has taken its side out of service.
    Left,
    Data(Delivery<'a>),
    /// The peer cannot reach these point codes. Each has a mask octet before it.
    Unreachable(&'a [[u8; 4]]),
    Fault(Fault),
    /// The link is of no more use.
    Broken(Fault),
}

pub(crate) struct Delivery<'a> {
    pub label: ProtocolData<'a>,
    pub unitdata: Unitdata<'a>,
    /// The whole TCAP message.
    pub payload: Cow<'a, [u8]>,
}

pub(crate) struct Link {
    pub state: State,
    pub is_client: bool,
    /// Whether it has been active on this connection.
    pub was_up: bool,
    settings: Settings,
    routing_context: Option<[u8; 4]>,
    network_appearance: Option<u32>,
    /// When the state last changed, and when the peer was last asked for the next one.
    since: Duration,
    asked: Duration,
    heard: Duration,
    heartbeat_sent: Option<Duration>,
    /// The present second, and the count of management messages in it.
    management: (u64, u32),
    output: Vec<u8>,
    written: usize,
    /// Since when there has been output of which the peer has taken nothing.
    stalled: Option<Duration>,
    segments: Reassembler,
    reference: u32,
    scratch: Vec<u8>,
}

impl Link {
    pub fn new(settings: &Settings) -> Self {
        Self {
            state: State::Closed,
            is_client: true,
            was_up: false,
            settings: settings.clone(),
            routing_context: settings.routing_context.map(u32::to_be_bytes),
            network_appearance: settings.network_appearance,
            since: Duration::ZERO,
            asked: Duration::ZERO,
            heard: Duration::ZERO,
            heartbeat_sent: None,
            management: (0, 0),
            output: Vec::new(),
            written: 0,
            stalled: None,
            segments: Reassembler::default(),
            reference: 0,
            scratch: Vec::new(),
        }
    }

    pub fn open(&mut self, now: Duration) {
        self.close();
        self.heard = now;
        self.enter(State::Down, now);
    }

    pub fn close(&mut self) {
        (*self, self.is_client) = (Self::new(&self.settings), self.is_client);
    }

    /// Tells the peer that the tester is going, or as a listener gives the peer time to go first.
    pub fn leave(&mut self, now: Duration) {
        match self.state {
            State::Active => self.enter(State::Leaving, now),
            State::Leaving | State::Closed => {}
            State::Down | State::Inactive if self.unsent().is_empty() => self.close(),
            // What is left to write may be the answer to the peer's own ASP Down.
            State::Down | State::Inactive => {
                (self.state, self.since, self.asked) = (State::Leaving, now, now)
            }
        }
    }

    fn enter(&mut self, state: State, now: Duration) {
        (self.state, self.since) = (state, now);
        self.was_up |= state == State::Active;
        self.ask(now);
    }

    fn ask(&mut self, now: Duration) {
        self.asked = now;
        let context = self.routing_context;
        let request = match self.state {
            _ if !self.is_client => return,
            State::Down => Message {
                asp_identifier: self.settings.asp_identifier,
                ..Message::new(m3ua::ASP_UP)
            },
            State::Inactive => Message {
                traffic_mode: self.settings.traffic_mode,
                routing_contexts: context.as_slice(),
                ..Message::new(m3ua::ASP_ACTIVE)
            },
            State::Leaving => Message::new(m3ua::ASP_DOWN),
            State::Active | State::Closed => return,
        };
        self.put(&request);
    }

    fn put(&mut self, message: &Message<'_>) {
        // What is echoed to the peer came in one parameter, and so fits one.
        _ = message.emit(&mut self.output);
    }

    fn refuse(&mut self, code: u32, routing_contexts: &[[u8; 4]]) {
        self.put(&Message {
            error_code: Some(code),
            routing_contexts,
            ..Message::new(m3ua::ERROR)
        });
    }

    fn notify(&mut self, status: (u16, u16)) {
        let context = self.routing_context;
        self.put(&Message {
            status: Some(status),
            routing_contexts: context.as_slice(),
            ..Message::new(m3ua::NOTIFY)
        });
    }

    pub fn unsent(&self) -> &[u8] {
        &self.output[self.written..]
    }

    pub fn mark_sent(&mut self, count: usize, now: Duration) {
        (self.written, self.stalled) = (self.written + count, None);
        if self.state == State::Leaving {
            self.since = self.since.max(now.min(self.asked + self.settings.timeout));
        }
        if self.written * 2 >= self.output.len() {
            self.output.drain(..std::mem::take(&mut self.written));
        }
    }

    /// Takes one whole message of the peer.
    pub fn handle<'a>(&mut self, now: Duration, octets: &'a [u8]) -> Event<'a> {
        (self.heard, self.heartbeat_sent) = (now, None);
        if self.unsent().len() > MOST_UNSENT {
            return Event::Broken(self.not_reading());
        }
        match Message::parse(octets) {
            Ok(Message {
                data: Some(data),
                network_appearance,
                kind: m3ua::DATA,
                ..
            }) => {
                self.network_appearance = self.network_appearance.or(network_appearance);
                self.data(now, data)
            }
            _ if self.is_flooded(now) => Event::Broken(Fault::of_link(
                "link/flood",
                "the peer floods the link",
                format!("over {MOST_MANAGEMENT_A_SECOND} messages in a second carried no traffic"),
            )),
            Ok(message) => self.management(now, &message),
            Err(error) => Event::Fault(rubbish(error, octets)),
        }
    }

    fn is_flooded(&mut self, now: Duration) -> bool {
        let (second, count) = &mut self.management;
        *count = if *second == now.as_secs() {
            *count + 1
        } else {
            1
        };
        *second = now.as_secs();
        *count > MOST_MANAGEMENT_A_SECOND
    }

    fn management<'a>(&mut self, now: Duration, message: &Message<'a>) -> Event<'a> {
        let answer = |kind: Kind| Message {
            traffic_mode: message.traffic_mode,
            routing_contexts: message.routing_contexts,
            heartbeat_data: message.heartbeat_data,
            ..Message::new(kind)
        };
        let (is_client, was_active) = (self.is_client, self.state == State::Active);
        match (message.kind, self.state) {
            (m3ua::HEARTBEAT, _) => self.put(&answer(m3ua::HEARTBEAT_ACK)),
            (m3ua::ASP_UP_ACK, State::Down) if is_client => self.enter(State::Inactive, now),
            (m3ua::ASP_ACTIVE_ACK, State::Inactive) if is_client => {
                self.enter(State::Active, now);
                return Event::Up;
            }
            (m3ua::ASP_DOWN_ACK, State::Leaving) => self.close(),
            (m3ua::ASP_DOWN_ACK | m3ua::ASP_INACTIVE_ACK, State::Active) if is_client => {
                return Event::Broken(dropped("the peer took the tester out of service"));
            }
            (m3ua::ASP_UP, state) => {
                self.put(&Message::new(m3ua::ASP_UP_ACK));
                self.notify(AS_INACTIVE);
                if !is_client && state == State::Down {
                    self.enter(State::Inactive, now);
                }
            }
            (m3ua::ASP_ACTIVE, _) => return self.activate(now, answer(m3ua::ASP_ACTIVE_ACK)),
            (m3ua::ASP_DOWN | m3ua::ASP_INACTIVE, state) => {
                let (ack, next) = match message.kind {
                    m3ua::ASP_DOWN => (m3ua::ASP_DOWN_ACK, State::Down),
                    _ => (m3ua::ASP_INACTIVE_ACK, State::Inactive),
                };
                self.put(&answer(ack));
                if was_active || state == State::Inactive {
                    self.enter(next, now);
                }
                return if was_active {
                    Event::Left
                } else {
                    Event::Nothing
                };
            }
            (m3ua::DESTINATION_AUDIT, _) => self.put(&Message {
                affected_point_codes: message.affected_point_codes,
                ..answer(m3ua::DESTINATION_AVAILABLE)
            }),
            (m3ua::DESTINATION_UNAVAILABLE | m3ua::USER_PART_UNAVAILABLE, _) => {
                return Event::Unreachable(message.affected_point_codes);
            }
            (m3ua::ERROR, state) if state != State::Leaving => return self.error(message),
            ((0, ..=1) | (2, 1..=6) | (3, 1..=6) | (4, 1..=4), _) => {}
            ((class, kind), _) => {
                self.refuse(UNSUPPORTED_TYPE, &[]);
                return Event::Fault(Fault::of_link(
                    "link/unsupported",
                    "the peer sends a message that the tester does not take",
                    format!(
                        "M3UA class {class}, type {kind}; the link takes no SUA, M2PA or dynamic registration"
                    ),
                ));
            }
        }
        Event::Nothing
    }

    fn activate(&mut self, now: Duration, ack: Message<'_>) -> Event<'static> {
        let asked = ack.routing_contexts;
        if !self.is_client {
            match self.settings.routing_context {
                Some(own) if !asked.is_empty() && !asked.contains(&own.to_be_bytes()) => {
                    self.refuse(INVALID_ROUTING_CONTEXT, asked);
                    let asked = u32::from_be_bytes(asked[0]);
                    return Event::Fault(down(format!(
                        "the peer's ASP Active has routing context {asked}, and the tester has {own}"
                    )));
                }
                Some(_) => {}
                None => self.routing_context = asked.first().copied(),
            }
        }
        self.put(&ack);
        self.notify(AS_ACTIVE);
        if self.is_client || !matches!(self.state, State::Down | State::Inactive) {
            return Event::Nothing;
        }
        self.enter(State::Active, now);
        Event::Up
    }

    fn error(&self, message: &Message<'_>) -> Event<'static> {
        let code = message.error_code.unwrap_or(0);
        let name = m3ua::error_name(code).unwrap_or("unknown");
        let check = match code {
            0x05 => "; check --traffic-mode",
            0x0d => {
                "; check that the peer has this ASP configured, with the tester's address and --local-port"
            }
            0x0e | 0x0f => "; check --asp-id",
            0x15 => "; check --network-appearance",
            0x19 | 0x1a => "; check --routing-context",
            _ => "",
        };
        let error = format!("M3UA error {code} ({name}){check}");
        match self.state {
            State::Down if self.is_client => Event::Broken(down(format!("ASP Up got {error}"))),
            State::Inactive if self.is_client => {
                Event::Broken(down(format!("ASP Active got {error}")))
            }
            _ => Event::Fault(
                Fault::of_link(
                    &format!("link/error/{code}"),
                    "the peer refuses a message",
                    error,
                )
                .citing("RFC 4666 §3.8.1"),
            ),
        }
    }

    pub fn next_timeout(&self) -> Option<Duration> {
        let timeout = self.settings.timeout;
        let of_state = match self.state {
            State::Closed => return None,
            State::Down | State::Inactive if self.was_up && !self.is_client => None,
            State::Down | State::Inactive => Some((self.asked + RESEND).min(self.since + timeout)),
            State::Leaving => Some(self.since + FAREWELL),
            State::Active => match self.heartbeat_sent {
                Some(sent) => Some(sent + timeout),
                None => self.settings.heartbeat.map(|pause| self.heard + pause),
            },
        };
        of_state
            .into_iter()
            .chain(self.stalled.map(|it| it + timeout))
            .min()
    }

    /// Does what is due, and gives the fault that has broken the link, if one has.
    pub fn handle_timeout(&mut self, now: Duration) -> Option<Fault> {
        let timeout = self.settings.timeout;
        if !self.unsent().is_empty() {
            let stalled = *self.stalled.get_or_insert(now);
            if now >= stalled + timeout || self.unsent().len() > MOST_UNSENT {
                return Some(self.not_reading());
            }
        }
        if self.next_timeout().is_none_or(|due| now < due) {
            return None;
        }
        match self.state {
            State::Down | State::Inactive if now >= self.since + timeout => {
                return Some(down(self.step()));
            }
            State::Down | State::Inactive => self.ask(now),
            State::Active if self.heartbeat_sent.is_some() => {
                return Some(
                    Fault::of_link(
                        "link/silent",
                        "the peer does not answer a heartbeat",
                        format!("nothing came within {timeout:?} of a heartbeat"),
                    )
                    .citing("RFC 4666 §4.3.4.6"),
                );
            }
            State::Active => {
                self.heartbeat_sent = Some(now);
                self.put(&Message::new(m3ua::HEARTBEAT));
            }
            State::Leaving if !self.unsent().is_empty() => return Some(self.not_reading()),
            State::Leaving | State::Closed => self.close(),
        }
        None
    }

    fn not_reading(&self) -> Fault {
        let waiting = format!("{} octets wait to be sent", self.unsent().len());
        Fault::of_link(
            "link/not-reading",
            "the peer does not read what is sent",
            waiting,
        )
    }

    /// The step at which a link that is not up stands, and what to check.
    pub fn step(&self) -> &'static str {
        match (self.is_client, self.state) {
            (true, State::Down) => {
                "the connection was made, but ASP Up got no answer; check that the peer speaks M3UA \
                 at this port and knows the tester by its address, --local-port and --asp-id"
            }
            (true, _) => {
                "ASP Up was accepted, but ASP Active got no answer; check --routing-context and \
                 --traffic-mode"
            }
            (false, State::Down) => {
                "the peer connected, but sent no ASP Up; check that it is an ASP or an IPSP client, \
                 or let the tester connect"
            }
            (false, _) => {
                "the peer sent ASP Up, but no ASP Active; check that its ASP is in an AS and is started"
            }
        }
    }
}

pub(crate) fn down(why: impl Into<String>) -> Fault {
    Fault::of_link("link/down", "the link does not come up", why)
}

pub(crate) fn dropped(why: impl Into<String>) -> Fault {
    Fault::of_link("link/dropped", "the peer drops the link", why)
}

pub(crate) fn rubbish(why: impl std::fmt::Display, octets: &[u8]) -> Fault {
    let start = hex::encode(&octets[..octets.len().min(32)]);
    let message = format!("{why}; the octets start with {start}");
    Fault::of_link(
        "link/rubbish",
        "the peer sends what is no M3UA with SCCP",
        message,
    )
}
