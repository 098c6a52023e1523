//! The dialogues of MAP: look-ups, short messages and USSD, with their usual failures.
//!
//! The switch stands for whichever node asks, and the service for the one that answers. The tags
//! are those of TS 29.002 §17.7.

use super::faults::{Fault, any};
use super::machine::Party::{Service, Switch};
use super::machine::{Kind, Machine, Phase, need, subscriber};
use super::wire::{self, tlv, when};

const ROUTING: u8 = 22;
const DELIVER: u8 = 44;
pub const ROUTING_FOR_SM: u8 = 45;
/// In version 2 it delivers short messages too.
const SUBMIT: u8 = 46;
const USSD: u8 = 59;
const USSD_MENU: u8 = 60;
const INTERROGATION: u8 = 71;

const SYSTEM_FAILURE: u8 = 34;
/// Errors with their parameters.
const UNKNOWN: Error = (1, &[]);
const BARRED: Error = (13, &[]);
const ABSENT: Error = (27, &[]);
const FAILED: Error = (SYSTEM_FAILURE, &[]);
/// absentSubscriberSM: the subscriber did not answer the paging, or is detached.
const NOT_PAGED: Error = (6, &[0x30, 3, 2, 1, 0]);
const DETACHED: Error = (6, &[0x30, 3, 2, 1, 1]);
/// sm-DeliveryFailure: the memory is full, the service centre is congested, the address is invalid.
const MEMORY_FULL: Error = (32, &[0x30, 3, 0x0a, 1, 0]);
const CONGESTED: Error = (32, &[0x30, 3, 0x0a, 1, 4]);
const BAD_ADDRESS: Error = (32, &[0x30, 3, 0x0a, 1, 5]);

const HLR: u8 = 6;
const MSC: u8 = 8;
const SCF: u8 = 147;
const NODE: &str = "447700900011";
const SERVICE_CENTRE: &str = "447700900003";

type Error = (u8, &'static [u8]);

/// What is true of a dialogue of MAP.
#[derive(Clone, Debug, Default)]
pub struct Request {
    pub code: u8,
    pub error: Option<u8>,
    /// The MSISDN or the IMSI that it asks about.
    pub subscriber: String,
    pub subsystems: [u8; 2],
}

/// One operation, and the answers that it may get.
struct Exchange {
    request: Request,
    /// The last two arcs of its context.
    context: [u8; 2],
    argument: Vec<u8>,
    result: Vec<u8>,
    errors: &'static [Error],
    /// The longest that the answer takes, in milliseconds.
    patience: u64,
}

fn address(tag: u16, digits: &str) -> Vec<u8> {
    wire::digits(tag, &[0x91], digits)
}

/// Letters, digits and the signs that the GSM alphabet shares with ASCII, seven bits each.
fn septets(text: &str) -> Vec<u8> {
    let bit = |at: usize| {
        text.as_bytes()
            .get(at / 7)
            .map_or(0, |it| it >> (at % 7) & 1)
    };
    let octet = |at: usize| (0..8).fold(0, |octet, place| octet | bit(8 * at + place) << place);
    (0..(7 * text.len()).div_ceil(8)).map(octet).collect()
}

fn ussd(text: &str) -> Vec<u8> {
    // Seven spare bits would read as a character, so they hold a CR (TS 23.038 §6.1.2.3.1).
    let text = [text, if text.len() % 8 == 7 { "\r" } else { "" }].concat();
    tlv(0x30, &[&[4, 1, 0x0f], &tlv(0x04, &[&septets(&text)])])
}

fn context([number, version]: [u8; 2]) -> Vec<u8> {
    vec![0x06, 7, 4, 0, 0, 1, 0, number, version]
}

impl Machine<'_> {
    /// An SMS-SUBMIT or an SMS-DELIVER (TS 23.040 §9.2.2).
    fn short_message(&mut self, is_submit: bool) -> Vec<u8> {
        let text = (self.random).one_of(&[
            "See you at 8",
            "Your code is 482913",
            "Call me back, please",
        ]);
        let peer = address(0x04, &subscriber(&mut self.random));
        let (first, stamp): (&[u8], &[u8]) = match is_submit {
            true => (&[0x01, self.random.below(256) as u8], &[]),
            false => (&[0x04], &[0x52, 0x10, 0x51, 0x21, 0, 0, 0]),
        };
        let length = [text.len() as u8];
        tlv(
            0x04,
            &[
                first,
                &[12],
                &peer[2..],
                &[0, 0],
                stamp,
                &length,
                &septets(text),
            ],
        )
    }

    fn draw_exchange(&mut self) -> Exchange {
        let is_v3 = self.dialect.has(DELIVER);
        let (version, msisdn) = (2 + u8::from(is_v3), self.caller.clone());
        let digits = format!("001010000000{}", &msisdn[9..]);
        let imsi = |tag| wire::digits(tag, &[], &digits);
        let exchange = |code, subsystems, context, argument, result, errors| Exchange {
            request: Request {
                code,
                error: None,
                subscriber: msisdn.clone(),
                subsystems,
            },
            context,
            argument,
            result,
            errors,
            patience: 150,
        };
        match self.random.below(10) {
            0..=2 => {
                let members: [&[u8]; 3] = [
                    &address(0x80, &msisdn),
                    &[0x81, 1, 0xff],
                    &address(0x82, SERVICE_CENTRE),
                ];
                let result = tlv(0x30, &[&imsi(0x04), &tlv(0xa0, &[&address(0x81, NODE)])]);
                let errors = &[UNKNOWN, DETACHED, ABSENT, BARRED, (11, &[]), FAILED];
                exchange(
                    ROUTING_FOR_SM,
                    [MSC, HLR],
                    [20, version],
                    tlv(0x30, &members),
                    result,
                    errors,
                )
            }
            3 => {
                let gateway = when(is_v3, || [vec![0x83, 1, 0], address(0x86, NODE)].concat());
                let roaming = address(0x04, &subscriber(&mut self.random));
                let result = match is_v3 {
                    true => tlv(0xa3, &[&imsi(0x89), &roaming]),
                    false => tlv(0x30, &[&imsi(0x04), &roaming]),
                };
                let argument = tlv(0x30, &[&address(0x80, &msisdn), &gateway]);
                exchange(
                    ROUTING,
                    [MSC, HLR],
                    [5, version],
                    argument,
                    result,
                    &[UNKNOWN, ABSENT, BARRED, FAILED],
                )
            }
            4 if is_v3 => {
                let members: [&[u8]; 3] = [
                    &tlv(0xa0, &[&address(0x81, &msisdn)]),
                    &[0xa1, 4, 0x80, 0, 0x81, 0],
                    &address(0x83, NODE),
                ];
                let location = tlv(
                    0xa0,
                    &[&[2, 1, self.random.below(60) as u8], &address(0x81, NODE)],
                );
                let result = tlv(0x30, &[&tlv(0x30, &[&location, &[0xa1, 2, 0x80, 0]])]);
                exchange(
                    INTERROGATION,
                    [SCF, HLR],
                    [29, 3],
                    tlv(0x30, &members),
                    result,
                    &[UNKNOWN, (49, &[]), FAILED],
                )
            }
            4 | 5 => {
                let members: [&[u8]; 3] = [
                    &address(0x84, SERVICE_CENTRE),
                    &address(0x82, &msisdn),
                    &self.short_message(true),
                ];
                exchange(
                    SUBMIT,
                    [MSC; 2],
                    [21, version],
                    tlv(0x30, &members),
                    Vec::new(),
                    &[CONGESTED, BAD_ADDRESS, FAILED],
                )
            }
            6 | 7 => {
                let members: [&[u8]; 3] = [
                    &imsi(0x80),
                    &address(0x84, SERVICE_CENTRE),
                    &self.short_message(false),
                ];
                let (code, argument) = (if is_v3 { DELIVER } else { SUBMIT }, tlv(0x30, &members));
                let errors = &[NOT_PAGED, DETACHED, ABSENT, MEMORY_FULL, (31, &[]), FAILED];
                let mut delivery =
                    exchange(code, [MSC; 2], [25, version], argument, Vec::new(), errors);
                (delivery.request.subscriber, delivery.patience) = (digits, 6000);
                delivery
            }
            _ => {
                let balance = format!("Your balance is {}.50", self.random.below(100));
                let argument = ussd(self.random.one_of(&["*100#", "*101*1#"]));
                let mut session = exchange(
                    USSD,
                    [MSC, SCF],
                    [19, 2],
                    argument,
                    ussd(&balance),
                    &[FAILED, BARRED, (71, &[])],
                );
                session.request.subscriber = digits;
                session
            }
        }
    }

    /// Plays a whole dialogue. It gives `None` if the variant lacks the operation that was drawn,
    /// or the dialogue has no place for the fault.
    pub fn play_map(&mut self, fault: Option<&Fault>) -> Option<()> {
        let exchange = self.draw_exchange();
        let (code, variant) = (exchange.request.code, self.dialect.variant);
        let operation = variant.operation(code.into())?;
        (self.context, self.request) = (context(exchange.context), Some(exchange.request.clone()));
        // A session of USSD names its subscriber in a map-open (§7.3.1).
        let opening = when(code == USSD, || {
            let imsi = wire::digits(0x80, &[0x96], &exchange.request.subscriber);
            let pdu = tlv(0xa0, &[&tlv(0xa0, &[&imsi, &address(0x81, NODE)])]);
            tlv(
                0xbe,
                &[&tlv(0x28, &[&[0x06, 7, 4, 0, 0, 1, 1, 1, 1], &pdu])],
            )
        });
        let portion = wire::request_with(&self.context, &opening);
        // A short message that would not fit the Begin follows an empty one.
        let is_long = fault.is_none() && matches!(code, DELIVER | SUBMIT) && self.chance(20);
        if is_long {
            self.send(Switch, Kind::Begin, Some(&portion));
            self.send(Service, Kind::Continue, None);
        }
        let id = self.invoke(Switch, code, &exchange.argument);
        match is_long {
            true => self.flush(),
            false => self.send(Switch, Kind::Begin, Some(&portion)),
        }
        if let Some(fault) = fault {
            return (fault.commit)(self);
        }
        self.now += self.random.up_to(exchange.patience);
        let is_listed = |error: &&Error| {
            // Version 3 has absentSubscriberSM in the place of absentSubscriber for short messages.
            variant.error(error.0.into()).is_some()
                && operation.may_return(error.0.into()) != Some(false)
        };
        let errors = Vec::from_iter(exchange.errors.iter().filter(is_listed));
        match self.random.below(100) {
            0..3 => self.phase = Phase::Closed,
            3 if !is_long => {
                self.refuse_context(&context([exchange.context[0], exchange.context[1] - 1]))
            }
            4 => self.abort(Service),
            5..30 if !errors.is_empty() => {
                let &(error, parameter) = self.random.one_of(&errors);
                self.say(Service, &tlv(0xa3, &[&[2, 1, id, 2, 1, error], parameter]));
                self.end(Service);
                self.request.as_mut()?.error = Some(error);
            }
            _ => {
                while code == USSD && self.dialect.has(USSD_MENU) && self.chance(40) {
                    let menu = self.invoke(Service, USSD_MENU, &ussd("1 Balance, 2 Top up"));
                    self.flush();
                    self.now += 2000 + self.random.up_to(8000);
                    let choice = self.result(menu, USSD_MENU, &ussd("1"));
                    self.say(Switch, &choice);
                }
                let result = self.result(id, code, &exchange.result);
                self.say(Service, &result);
                self.end(Service);
            }
        }
        Some(())
    }

    fn result(&mut self, id: u8, code: u8, value: &[u8]) -> Vec<u8> {
        let value = self
            .dialect
            .vendor
            .extend((code, true), value, &mut self.random);
        let result = when(!value.is_empty(), || tlv(0x30, &[&[2, 1, code], &value]));
        tlv(0xa2, &[&[2, 1, id], &result])
    }

    /// Ends the dialogue with an answer that is to blame.
    fn misanswer(&mut self, component: &[u8], portion: Option<&[u8]>) -> Option<()> {
        self.say(Service, component);
        self.blamed = Some(self.sent.len());
        self.send(Service, Kind::End, portion);
        Some(())
    }
}

/// Each is the answer to the invoke 1.
pub const FAULTS: &[Fault] = &[
    any("context-missing", |call| {
        call.misanswer(&wire::error(1, SYSTEM_FAILURE), Some(&[]))
    }),
    any("context-changed", |call| {
        // An alert to a service centre, which both versions know.
        let accepted = wire::response(&context([23, 2]), true);
        call.misanswer(&wire::reject(1), Some(&accepted))?;
        call.outcome = "rejected";
        Some(())
    }),
    // sendIMSI
    any("operation-not-in-context", |call| {
        call.misanswer(&wire::invoke(1, None, 58, &address(0x04, NODE)), None)
    }),
    any("result-without-invoke", |call| {
        call.misanswer(&wire::empty_result(9), None)
    }),
    any("result-empty", |call| {
        need(matches!(
            call.request.as_ref()?.code,
            ROUTING | ROUTING_FOR_SM
        ))?;
        call.misanswer(&wire::empty_result(1), None)
    }),
    any("error-without-invoke", |call| {
        call.misanswer(&wire::error(9, SYSTEM_FAILURE), None)
    }),
    // noRoamingNumberAvailable
    any("error-not-listed", |call| {
        call.misanswer(&wire::error(1, 39), None)
    }),
    any("second-answer", |call| {
        call.misanswer(&wire::error(1, SYSTEM_FAILURE).repeat(2), None)
    }),
];
