//! Dialogues that are written out here message by message, apart from the model of calls.

mod charging;
mod facts;
mod rules;

use std::time::Duration;

use serde_json::{Value, json};
use sigcodec::{Catalogue, Options, tcap};
use sigcodec_capture::calls::{Calls, Dialogue};
use sigcodec_capture::{End, Item, Notice, Trace, Writer};

const CAMEL1: &str = "0.4.0.0.1.0.50.0";
const CAMEL2: &str = "0.4.0.0.1.0.50.1";
const CAMEL4: &str = "0.4.0.0.1.23.3.4";

/// One dialogue. `a` is the initiator and `b` the responder.
#[derive(Clone)]
struct Script {
    context: &'static str,
    ssn: u8,
    /// The time, whether it is `a`'s, and the tree.
    messages: Vec<(f64, bool, Value)>,
}

impl Script {
    fn begin<const N: usize>(context: &'static str, ssn: u8, components: [Value; N]) -> Self {
        let (dialogue, components) = (json!({"context": context}), &components[..]);
        let tree =
            json!({"type": "begin", "otid": "0a", "dialogue": dialogue, "components": components});
        Self {
            context,
            ssn,
            messages: vec![(0.0, true, tree)],
        }
    }

    fn call(context: &'static str) -> Self {
        let argument = json!({"serviceKey": 1, "callingPartyNumber_digits": "447700900123"});
        Self::begin(context, 146, [invoke(1, "initialDP", argument)])
    }

    fn add(mut self, time: f64, is_of_a: bool, kind: &str, components: &[Value]) -> Self {
        let [own, other] = if is_of_a { ["0a", "0b"] } else { ["0b", "0a"] };
        let mut tree = json!({"type": kind, "dtid": other});
        if kind == "continue" {
            tree["otid"] = own.into();
        }
        if !is_of_a && self.messages.iter().all(|message| message.1) {
            tree["dialogue"] = json!({"context": self.context});
        }
        if !components.is_empty() {
            tree["components"] = components.into();
        }
        self.messages.push((time, is_of_a, tree));
        self
    }

    fn a(self, time: f64, components: &[Value]) -> Self {
        self.add(time, true, "continue", components)
    }

    fn b(self, time: f64, components: &[Value]) -> Self {
        self.add(time, false, "continue", components)
    }

    fn a_ends(self, time: f64, components: &[Value]) -> Self {
        self.add(time, true, "end", components)
    }

    fn b_ends(self, time: f64, components: &[Value]) -> Self {
        self.add(time, false, "end", components)
    }

    fn file(&self) -> Vec<u8> {
        let mut codec = tcap::Codec::new(Catalogue::builtin(), Options::new());
        let variant = codec
            .read_value(&self.messages[0].2, None)
            .unwrap()
            .variant();
        let mut writer = Writer::new(Vec::new()).unwrap();
        for (time, is_of_a, tree) in &self.messages {
            let [from, to] = [*is_of_a, !is_of_a].map(|is_a| End {
                point_code: 2 - u32::from(is_a),
                ssn: self.ssn,
                global_title: None,
            });
            let octets = codec.read_value(tree, variant).unwrap().encode();
            let time = Duration::from_millis(1_000_000 + (time * 1e3).round() as u64);
            writer.write(time, &from, &to, &octets).unwrap();
        }
        writer.finish().unwrap()
    }

    fn dialogue(&self) -> Dialogue<'static> {
        let [dialogue] = dialogues(calls(self.file()).ladders()).try_into().unwrap();
        dialogue
    }

    fn findings(&self) -> Vec<(&'static str, u64)> {
        findings(&self.dialogue())
    }
}

fn calls(file: Vec<u8>) -> Calls<'static> {
    // No rule may depend on the defaults being shown.
    let mut trace = Trace::new(Catalogue::builtin(), Options::new().defaults(false));
    trace.add("script", std::io::Cursor::new(file));
    Calls::new(trace)
}

fn dialogues(calls: Calls<'static>) -> Vec<Dialogue<'static>> {
    let read = |item| match item {
        Item::Read(dialogue) => Some(dialogue),
        Item::Notice(_) => None,
    };
    calls.filter_map(read).collect()
}

fn findings(dialogue: &Dialogue<'_>) -> Vec<(&'static str, u64)> {
    dialogue
        .findings
        .iter()
        .map(|it| (it.rule, it.frame))
        .collect()
}

fn invoke(id: i64, operation: &str, parameter: Value) -> Value {
    let mut component = json!({"kind": "invoke", "invokeID": id, "operation": operation});
    if !parameter.is_null() {
        component["parameter"] = parameter;
    }
    component
}

fn result(id: i64) -> Value {
    json!({"kind": "returnResultLast", "invokeID": id})
}

fn resume(id: i64) -> Value {
    invoke(id, "continue", Value::Null)
}

fn connect(id: i64) -> Value {
    invoke(
        id,
        "connect",
        json!({"destinationRoutingAddress_digits": "447700900456"}),
    )
}

fn release(id: i64) -> Value {
    invoke(id, "releaseCall", json!({"initialCallSegment_cause": 31}))
}

const INTERRUPT: u8 = 0;
const NOTIFY: u8 = 1;
const TRANSPARENT: u8 = 2;

fn arm(id: i64, events: &[(&str, u8, u8)]) -> Value {
    let entry = |&(name, leg, mode): &(&str, u8, u8)| json!({"eventTypeBCSM_name": name, "monitorMode": mode, "legID": {"sendingSideID": format!("0{leg}")}});
    invoke(
        id,
        "requestReportBCSMEvent",
        json!({"bcsmEvents": Vec::from_iter(events.iter().map(entry))}),
    )
}

fn event(id: i64, name: &str, leg: u8, mode: u8) -> Value {
    let (leg, kind) = (
        json!({"receivingSideID": format!("0{leg}")}),
        json!({"messageType": mode}),
    );
    invoke(
        id,
        "eventReportBCSM",
        json!({"eventTypeBCSM_name": name, "legID": leg, "miscCallInfo": kind}),
    )
}

fn grant(id: i64, seconds: u32, tariff_switch: Option<u32>) -> Value {
    let mut charging = json!({"maxCallPeriodDuration": seconds * 10});
    if let Some(seconds) = tariff_switch {
        charging["tariffSwitchInterval"] = seconds.into();
    }
    let characteristics = json!({"timeDurationCharging": charging});
    invoke(
        id,
        "applyCharging",
        json!({"aChBillingChargingCharacteristics": characteristics}),
    )
}

fn usage_of(id: i64, time: Value, is_active: bool) -> Value {
    let result = json!({
        "partyToCharge": {"receivingSideID": "01"},
        "timeInformation": time,
        "callActive": u8::from(is_active),
    });
    invoke(
        id,
        "applyChargingReport",
        json!({"timeDurationChargingResult": result}),
    )
}

fn usage(id: i64, seconds: u32, is_active: bool) -> Value {
    usage_of(id, json!({"timeIfNoTariffSwitch": seconds * 10}), is_active)
}

/// A call of phase 2 that was answered after 5 s, with 60 s granted, in three frames.
fn answered() -> Script {
    let events = [
        ("oAnswer", 2, NOTIFY),
        ("oDisconnect", 1, INTERRUPT),
        ("oDisconnect", 2, INTERRUPT),
    ];
    Script::call(CAMEL2)
        .b(0.1, &[arm(1, &events), grant(2, 60, None), connect(3)])
        .a(5.0, &[event(2, "oAnswer", 2, NOTIFY)])
}
