//! A copy of the prepaid service in which a fault can be planted.

use std::collections::{HashMap, HashSet};

use serde_json::{Value, json};
use sigcodec::tcap::{Message, MessageKind};
use sigcodec::{Catalogue, Variant, hex};
use sigcodec_live::{Call, CallId, Draft, Prepaid, Role, Transactions};

/// One message of the switch, and what the service is about to do.
pub struct Exchange {
    /// The message as JSON, and as it came in hex.
    pub came: Value,
    text: String,
    pub hex: String,
    /// How many periods this call has reported, and how many calls the service has had.
    pub periods: u32,
    pub calls: u32,
    pub kind: Option<MessageKind>,
    pub components: Vec<Value>,
    pub dialogue: Option<Value>,
    /// A second message, which is sent even if the first ends the dialogue.
    pub then: Option<Vec<Value>>,
    pub edit: Option<fn(&mut Vec<u8>)>,
    pub drops_link: bool,
    pub hangs: bool,
}

impl Exchange {
    pub fn has(&self, text: &str) -> bool {
        self.text.contains(text)
    }

    /// The parameter of an invoke that came.
    pub fn parameter(&self, operation: &str) -> Option<&Value> {
        let mut all = self.came["components"].as_array()?.iter();
        Some(&all.find(|it| it["operation"] == operation)?["parameter"])
    }

    /// The invoke with this code in the answer.
    pub fn invoke(&mut self, code: i64) -> Option<&mut Value> {
        self.components
            .iter_mut()
            .find(|it| it["kind"] == "invoke" && it["code"] == code)
    }

    pub fn stay_silent(&mut self) {
        self.kind = None;
    }

    pub fn answer(&mut self, kind: MessageKind, components: Value) {
        (self.kind, self.components) = (Some(kind), components.as_array().unwrap().clone());
    }
}

pub fn invoke(id: i64, code: i64) -> Value {
    json!({"kind": "invoke", "invokeID": id, "code": code})
}

pub struct Faulty<'c> {
    sound: Prepaid<'c>,
    fault: fn(&mut Exchange),
    periods: HashMap<CallId, u32>,
    pub open: HashSet<CallId>,
    calls: u32,
    is_hung: bool,
}

impl<'c> Faulty<'c> {
    pub fn new(catalogue: &'c Catalogue, fault: fn(&mut Exchange)) -> Self {
        let (periods, open) = Default::default();
        Self {
            sound: Prepaid::new(catalogue),
            fault,
            periods,
            open,
            calls: 0,
            is_hung: false,
        }
    }
}

impl<'c> Role<'c> for Faulty<'c> {
    fn variant(&mut self, begin: &[u8]) -> Option<&'c Variant> {
        Role::variant(&mut self.sound, begin)
    }

    fn receive(&mut self, call: CallId, message: &Message<'_, 'c>, calls: &mut Transactions<'c>) {
        if self.is_hung {
            return;
        }
        self.open.insert(call);
        self.calls += u32::from(message.kind() == MessageKind::Begin);
        let periods = self.periods.entry(call).or_default();
        *periods += message
            .components()
            .filter(|it| it.code() == Some(36))
            .count() as u32;
        let (kind, components) = self.sound.answer(call, message).unzip();
        let octets = calls
            .call(call)
            .and_then(|it| it.messages().last())
            .unwrap()
            .octets;
        let mut exchange = Exchange {
            came: message.to_value(),
            text: message.to_json(),
            hex: hex::encode(octets),
            periods: *periods,
            calls: self.calls,
            kind,
            components: components.unwrap_or_default(),
            dialogue: None,
            then: None,
            edit: None,
            drops_link: false,
            hangs: false,
        };
        (self.fault)(&mut exchange);
        self.is_hung = exchange.hangs;
        if exchange.drops_link {
            return calls.drop_link();
        }
        let Some(kind) = exchange
            .kind
            .filter(|_| !exchange.hangs && calls.is_open(call))
        else {
            return;
        };
        let mut messages = vec![(kind, exchange.components)];
        messages.extend(
            exchange
                .then
                .map(|components| (MessageKind::Continue, components)),
        );
        let last = messages.len() - 1;
        for (place, (kind, components)) in messages.into_iter().enumerate() {
            let (mut draft, mut octets) = (Draft::new(kind), Vec::new());
            components.iter().for_each(|it| _ = draft.push(it));
            exchange.dialogue.take().map(|it| draft.dialogue(it));
            calls.encode(call, &draft, &mut octets).unwrap();
            exchange.edit.inspect(|edit| edit(&mut octets));
            let kind = if place < last {
                MessageKind::Continue
            } else {
                kind
            };
            calls.send_octets(call, kind, &octets).unwrap();
        }
        if kind == MessageKind::End {
            calls.close(call);
        }
    }

    fn wake(&mut self, _call: CallId, _calls: &mut Transactions<'c>) {}

    fn judged(&mut self, call: &mut Call<'c>, calls: &mut Transactions<'c>) {
        self.open.remove(&call.id());
        self.sound.judged(call, calls);
        call.faults.clear();
    }
}
