//! The argument of InitialDP: its plain form, and the values that a twist can give each member.

use serde_json::{Map, Value, json};
use sigcodec_conformance::Generator;

use super::plan::{Plan, Twist};
use super::subscribers::Subscriber;
use crate::dialect::{Dialect, fit, member_of};

type Members = Map<String, Value>;

/// The global title of the switch, in the range that is kept for drama.
const SWITCH_NUMBER: &str = "447700900001";
/// How many generated trees are searched for the members that `members.json` lacks.
const GENERATED_TREES: usize = 200;

/// For each optional member of a variant's InitialDP, values that a real switch sends.
#[derive(Debug)]
pub struct Values<'c> {
    members: Vec<(&'c str, Vec<Members>)>,
    /// CAMEL has the dialled number as the handset sent it, and INAP as an ISUP number.
    dials_in_bcd: bool,
}

impl<'c> Values<'c> {
    pub fn of(dialect: &Dialect<'c>) -> Self {
        let (schema, root) = (dialect.initial_dp, dialect.initial_dp.root());
        let listed: Vec<Value> =
            serde_json::from_str(include_str!("members.json")).expect("it is JSON");
        let listed = Vec::from_iter(listed.into_iter().filter_map(|value| fit(root, value)));
        let generator = Generator::standard(schema);
        let generated = generator.covering_cases().take(GENERATED_TREES);
        let generated = Vec::from_iter(generated.map(|case| case.decoded().clone()));
        let dials_in_bcd = dialect.is_camel();
        let sample = Subscriber::synthetic(0);
        let is_sound = |value: &Members| {
            let mut members = plain(&Plan::default(), &sample, 0, dials_in_bcd);
            patch(&mut members, value);
            let octets = schema.encode(&dialect.tree(schema, members.into()));
            octets.is_ok_and(|octets| {
                schema
                    .decode(&octets)
                    .is_ok_and(|it| it.lint().findings().is_empty())
            })
        };
        // These say which service is meant, and at which point of the call.
        let is_fixed = |name| {
            matches!(
                name,
                "serviceKey" | "eventTypeBCSM" | "extensions" | "miscCallInfo"
            )
        };
        let names = root
            .members()
            .map(|member| member.name())
            .filter(|name| !is_fixed(name));
        let values = names.map(|name| {
            let among = |trees: &[Value], most| {
                let keys = trees.iter().filter_map(Value::as_object).map(|tree| {
                    let own = tree.iter().filter(|(key, _)| member_of(key) == name);
                    Members::from_iter(own.map(|(key, value)| (key.clone(), value.clone())))
                });
                Vec::from_iter(keys.filter(|it| !it.is_empty() && is_sound(it)).take(most))
            };
            let known = among(&listed, usize::MAX);
            (
                name,
                if known.is_empty() {
                    among(&generated, 1)
                } else {
                    known
                },
            )
        });
        Self {
            members: values.collect(),
            dials_in_bcd,
        }
    }

    /// Each twist that gives a member a value.
    pub fn twists(&self) -> impl Iterator<Item = Twist<'c>> {
        (self.members.iter())
            .flat_map(|(name, values)| (0..values.len()).map(|place| Twist::With(name, place)))
    }

    /// Each twist that takes a member from the plain call of this plan.
    pub fn omissions(&self, plan: &Plan<'c>, subscriber: &Subscriber) -> Vec<Twist<'c>> {
        let members = plain(plan, subscriber, 0, self.dials_in_bcd);
        let names = self.members.iter().map(|(name, _)| *name);
        let present = names.filter(|name| members.keys().any(|key| member_of(key) == *name));
        present.map(Twist::Without).collect()
    }

    /// The argument of one call, for every variant at once.
    pub fn argument(&self, plan: &Plan<'c>, subscriber: &Subscriber, reference: u32) -> Value {
        let mut members = plain(plan, subscriber, reference, self.dials_in_bcd);
        for twist in plan.twists() {
            match *twist {
                Twist::Without(name) => members.retain(|key, _| member_of(key) != name),
                Twist::With(name, place) => {
                    let values = self.members.iter().filter(|(known, _)| *known == name);
                    values.for_each(|(_, values)| patch(&mut members, &values[place]));
                }
                _ => {}
            }
        }
        members.into()
    }
}

/// Sets the keys of one member. A qualifier alone, such as `_pri`, changes a number that is there.
fn patch(members: &mut Members, value: &Members) {
    for key in value.keys() {
        let name = member_of(key);
        let is_qualifier = ["_pri", "_si", "_npi"]
            .iter()
            .any(|suffix| key.ends_with(suffix));
        if name == key {
            members.retain(|key, _| member_of(key) != name);
        } else if is_qualifier
            && value.len() == 1
            && !members.keys().any(|key| member_of(key) == name)
        {
            return;
        }
        members.shift_remove(name);
    }
    members.extend(value.clone());
}

/// What a switch sends for the kind of call that the plan has.
fn plain(plan: &Plan<'_>, subscriber: &Subscriber, reference: u32, dials_in_bcd: bool) -> Members {
    let mut members = Members::new();
    let mut set = |more: Value| members.extend(more.as_object().cloned().unwrap_or_default());
    let number = |name: &str, digits: &str, nature: u8| json!({format!("{name}_digits"): digits, format!("{name}_noa"): nature});
    let served = |name| number(name, &subscriber.msisdn, subscriber.nature);
    let other = |name| number(name, &subscriber.other, subscriber.other_nature);
    set(json!({
        "serviceKey": subscriber.service_key,
        "callingPartysCategory": "0a",
        "bearerCapability": {"bearerCap": "8090a3"},
        "eventTypeBCSM": 2,
        "iMSI_digits": subscriber.imsi,
        "locationInformation": {
            "ageOfLocationInformation": 0,
            "vlr-number_digits": SWITCH_NUMBER,
            "vlr-number_noa": 1,
            "cellGlobalIdOrServiceAreaIdOrLAI": {"cellGlobalIdOrServiceAreaIdFixedLength": "00f11000010101"},
        },
        "ext-basicServiceCode": {"ext-Teleservice": "11"},
        "callReferenceNumber": format!("{reference:08x}"),
        "timeAndTimezone_yyyymmddhhmmss": "20250115120000",
    }));
    set(number("mscAddress", SWITCH_NUMBER, 1));
    if plan.has(Twist::Terminating) {
        set(json!({"eventTypeBCSM": 12}));
        set(other("callingPartyNumber"));
        set(served("calledPartyNumber"));
    } else if plan.has(Twist::Forwarded) {
        set(number("callingPartyNumber", "447700900789", 4));
        set(other("calledPartyNumber"));
        set(served("originalCalledPartyID"));
        set(served("redirectingPartyID"));
        set(json!({"redirectionInformation_indicator": 3, "redirectionInformation_reason": 3}));
    } else if dials_in_bcd {
        set(served("callingPartyNumber"));
        // TS 24.008 numbers the natures of an address otherwise than Q.763 does.
        let nature = match subscriber.other_nature {
            4 => 1,
            3 => 2,
            _ => 0,
        };
        set(number("calledPartyBCDNumber", &subscriber.other, nature));
    } else {
        set(served("callingPartyNumber"));
        set(other("calledPartyNumber"));
    }
    members.retain(|key, _| {
        !subscriber
            .more
            .keys()
            .any(|more| member_of(more) == member_of(key))
    });
    members.extend(subscriber.more.clone());
    members
}
