//! Changes the values and the order of generated calls, so that they stay calls and reach the rules.

use std::io::Cursor;
use std::time::Duration;

use serde_json::Value;
use sigcodec::{Catalogue, Options, Variant, View, tcap};
use sigcodec_capture::{End, Item, Trace, WriteError, Writer};
use sigcodec_conformance::calls::Traffic;

use super::Mutation;

const VARIANTS: [&str; 8] = [
    "camel2", "camel2", "camel3", "camel4", "camel4", "cs1", "camel1", "map3",
];

#[derive(Clone)]
struct Message {
    time: Duration,
    ends: [End<'static>; 2],
    variant: Option<&'static Variant>,
    tree: Value,
}

/// For a capture file of calls.
pub fn calls(file: &[u8], mutation: &mut Mutation<'_>) -> Vec<u8> {
    let changed = match mutation.below(16) {
        0..4 => None,
        4 => generated(mutation).and_then(|file| with_other_call(&file, mutation)),
        _ => with_other_call(file, mutation),
    };
    changed.unwrap_or_else(|| super::capture(file, mutation))
}

fn generated(mutation: &mut Mutation<'_>) -> Option<Vec<u8>> {
    let variant = Catalogue::builtin()
        .variant(mutation.one_of(&VARIANTS))
        .ok()?;
    let (traffic, mut file) = (
        Traffic::of_variant(variant)?.seed(mutation.rng.u64(..)),
        Vec::new(),
    );
    let written = traffic.write(
        1 + mutation.below(3),
        &mut file,
        |_| Ok::<_, WriteError>(()),
    );
    written.ok().map(|()| file)
}

fn options() -> Options {
    Options::new().lenient(true).view(View::Raw)
}

fn messages(file: &[u8]) -> Vec<Message> {
    let (mut trace, mut all) = (Trace::new(Catalogue::builtin(), options()), Vec::new());
    trace.add("input", Cursor::new(file.to_vec()));
    while let Some(item) = trace.read() {
        if let Item::Read(entry) = item
            && let Some(message) = entry.message()
        {
            all.push(Message {
                time: entry.carrier().time.unwrap_or_default(),
                ends: [entry.author(), entry.addressee()].map(|party| End {
                    point_code: party.point_code.unwrap_or(1) & 0x3fff,
                    ssn: party.ssn.unwrap_or(146),
                    global_title: None,
                }),
                variant: message.variant(),
                tree: message.to_value(),
            });
        }
    }
    all
}

fn with_other_call(file: &[u8], mutation: &mut Mutation<'_>) -> Option<Vec<u8>> {
    let mut all = messages(file);
    for _ in 0..1 + mutation.below(2) {
        let (at, other) = (mutation.below(all.len()), mutation.below(all.len()));
        let mut message = all.get(at)?.clone();
        let delay =
            Duration::from_millis(mutation.one_of(&[5, 40, 700, 2900, 3100, 10_000, 16_000]));
        match mutation.below(16) {
            0 => drop(all.remove(at)),
            1 => (all[at].time, all[other].time) = (all[other].time, message.time),
            2 => {
                message.time = message.time.saturating_add(delay);
                all.push(message);
            }
            // The clock of one direction is ahead, or everything from here on comes later.
            3 | 4 => {
                let is_skew = mutation.below(2) == 0;
                let is_late = |it: &&mut Message| match is_skew {
                    true => it.ends[0].point_code == message.ends[0].point_code,
                    false => it.time >= message.time,
                };
                all.iter_mut()
                    .filter(is_late)
                    .for_each(|it| it.time = it.time.saturating_add(delay));
            }
            5 | 6 => drop(move_component(&mut all, [at, other], mutation)),
            7 | 8 => drop(repeat_time(&mut all, mutation)),
            _ => drop(change_number(&mut all, mutation)),
        }
    }
    all.sort_by_key(|message| message.time);
    let mut codec = tcap::Codec::new(Catalogue::builtin(), options());
    let mut writer = Writer::new(Vec::new()).ok()?;
    for Message {
        time,
        ends,
        variant,
        tree,
    } in &all
    {
        let octets = codec.read_value(tree, *variant).ok()?.encode();
        writer.write(*time, &ends[0], &ends[1], &octets).ok()?;
    }
    writer.finish().ok()
}

/// Moves or copies a component to any place in any message.
fn move_component(
    all: &mut [Message],
    [from, to]: [usize; 2],
    mutation: &mut Mutation<'_>,
) -> Option<()> {
    let source = all[from].tree.get_mut("components")?.as_array_mut()?;
    let at = mutation.below(source.len());
    let component = source.get(at)?.clone();
    if source.len() > 1 && mutation.below(2) == 0 {
        source.remove(at);
    }
    let target = all[to].tree.get_mut("components")?.as_array_mut()?;
    target.insert(mutation.below(target.len() + 1), component);
    Some(())
}

/// Adds each value in `tree` that `wants` takes, with its key.
fn gather<'a>(
    tree: &'a mut Value,
    wants: &impl Fn(&str, &Value) -> bool,
    found: &mut Vec<(&'a str, &'a mut Value)>,
) {
    match tree {
        Value::Array(entries) => entries.iter_mut().for_each(|it| gather(it, wants, found)),
        Value::Object(members) => {
            for (key, value) in members {
                match wants(key, value) {
                    true => found.push((key, value)),
                    false => gather(value, wants, found),
                }
            }
        }
        _ => {}
    }
}

fn values(all: &mut [Message], wants: impl Fn(&str, &Value) -> bool) -> Vec<(&str, &mut Value)> {
    let mut found = Vec::new();
    all.iter_mut()
        .for_each(|it| gather(&mut it.tree, &wants, &mut found));
    found
}

/// Gives a time, an id, an event or a flag another value: a near one, or that of a namesake.
fn change_number(all: &mut [Message], mutation: &mut Mutation<'_>) -> Option<()> {
    let mut found = values(all, |key, value| value.is_i64() && key != "code");
    let at = mutation.below(found.len());
    let (key, own) = found.get(at).map(|(key, value)| (*key, value.as_i64()))?;
    let namesakes = Vec::from_iter(
        found
            .iter()
            .filter(|it| it.0 == key)
            .map(|it| it.1.as_i64()),
    );
    let number = match mutation.below(4) {
        0 => mutation.one_of(&namesakes)?,
        1 => own? ^ 1,
        2 => own?
            .saturating_add(mutation.one_of(&[-600, -21, -1, 1, 2, 21, 51, 600]))
            .max(0),
        _ => mutation.one_of(&[0, own? / 2, own?.saturating_mul(2)]),
    };
    *found[at].1 = number.into();
    Some(())
}

/// Makes a charging report say that a tariff switch has passed, often with an earlier interval.
fn repeat_time(all: &mut [Message], mutation: &mut Mutation<'_>) -> Option<()> {
    let mut reports = values(all, |key, _| key == "timeInformation");
    let at = mutation.below(reports.len());
    let switched = |at: usize| reports.get(at).map(|it| &it.1["timeIfTariffSwitch"]);
    let earlier = switched(at.saturating_sub(1))?["tariffSwitchInterval"].as_i64();
    let since = switched(at)?["timeSinceTariffSwitch"].as_i64();
    let since = since.or(reports[at].1["timeIfNoTariffSwitch"].as_i64())?;
    let mut time =
        serde_json::json!({"timeSinceTariffSwitch": since / mutation.one_of(&[1, 1, 2])});
    if let Some(interval) = mutation.one_of(&[earlier, earlier, Some(1 + since / 2), None]) {
        time["tariffSwitchInterval"] = interval.into();
    }
    *reports[at].1 = serde_json::json!({"timeIfTariffSwitch": time});
    Some(())
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use sigcodec_capture::calls::Calls;

    use super::*;

    #[test]
    fn changed_calls_pass_the_target_and_reach_the_rules_of_charging() {
        let (mut rules, mut repeats_interval) = (BTreeSet::new(), false);
        for seed in 0..120 {
            let mutation = &mut Mutation::new(seed, 1 << 16, &<[u8]>::to_vec);
            let mut file = generated(mutation).unwrap();
            for _ in 0..3 {
                file = with_other_call(&file, mutation).unwrap_or(file);
            }
            (crate::targets::calls::TARGET.check)(&file);
            let mut all = messages(&file);
            let switched = values(&mut all, |key, _| key == "timeIfTariffSwitch");
            let intervals = Vec::from_iter(
                switched
                    .iter()
                    .map(|it| it.1["tariffSwitchInterval"].as_i64()),
            );
            repeats_interval |= intervals
                .windows(2)
                .any(|it| it[0].is_some() && it[0] == it[1]);
            let mut trace = Trace::new(Catalogue::builtin(), options());
            trace.add("changed", Cursor::new(file));
            for item in Calls::new(trace) {
                if let Item::Read(dialogue) = item {
                    rules.extend(dialogue.findings.iter().map(|finding| finding.rule));
                }
            }
        }
        let of_charging = ["time-", "tariff-", "period-", "charg"];
        let reached = of_charging.map(|start| rules.iter().any(|rule| rule.starts_with(start)));
        assert!(
            repeats_interval && reached == [true; 4] && rules.len() >= 15,
            "{rules:?}"
        );
    }
}
