//! `sigcodec compare`, on copies of the sample call that are edited as capture lines.

use serde_json::{Value, json};

use crate::run::{Folder, repository};

type Call = Vec<Value>;
const PERIOD: &str = "changed/applyCharging/aChBillingChargingCharacteristics.timeDurationCharging.maxCallPeriodDuration";

/// The sample's seven messages, without the raw fields that its helpers stand for.
fn sample() -> Call {
    let path = repository().join("samples/prepaid-call.pcap");
    let ran = Folder::new().sh(&format!(
        "sigcodec capture --view edit '{}'",
        path.display()
    ));
    ran.stdout
        .lines()
        .map(|line| line.parse().unwrap())
        .collect()
}

/// Call `number`, with ids and times of its own.
fn call(sample: &Call, number: usize, build: usize) -> Call {
    let mut lines = sample.clone();
    for line in &mut lines {
        let time = line["time"].as_f64().unwrap() + (200 * number + 90_000 * build) as f64;
        line["time"] = json!(time);
        for key in ["otid", "dtid"] {
            if let Some(id) = line["tcap"].get_mut(key) {
                *id = json!(format!(
                    "{build:02x}{number:02x}{}",
                    &id.as_str().unwrap()[..4]
                ));
            }
        }
    }
    argument(&mut lines, 0, 0)["callingPartyNumber_digits"] =
        json!(format!("4477009001{number:02}"));
    lines
}

fn components(call: &mut Call, message: usize) -> &mut Vec<Value> {
    call[message]["tcap"]["components"].as_array_mut().unwrap()
}

fn argument(call: &mut Call, message: usize, at: usize) -> &mut Value {
    &mut components(call, message)[at]["parameter"]
}

fn period(call: &mut Call) -> &mut Value {
    &mut argument(call, 1, 1)["aChBillingChargingCharacteristics"]["timeDurationCharging"]["maxCallPeriodDuration"]
}

/// Four calls in `old.pcap`, and the same in `new.pcap` after `edit`.
fn builds(edit: impl Fn(usize, &mut Call)) -> Folder {
    let sample = sample();
    let [old, new] = [0, 1].map(|build| {
        let lines = (0..4).flat_map(|number| {
            let mut call = call(&sample, number, build);
            if build == 1 {
                edit(number, &mut call);
            }
            call
        });
        String::from_iter(lines.map(|line| format!("{line}\n")))
    });
    let folder = Folder::new().with("old", old).with("new", new);
    let encode = "for f in old new; do sigcodec encode TCAP $f --pcap $f.pcap || exit; done";
    folder.sh(encode).says(0, "");
    folder
}

fn report(folder: &Folder, flags: &str) -> Value {
    let ran = folder.sh(&format!(
        "sigcodec compare old.pcap new.pcap --json {flags}"
    ));
    let report: Value = ran.stdout.parse().unwrap_or_else(|_| panic!("{ran:?}"));
    assert_eq!(ran.code == 0, report["passed"] == true);
    report
}

/// Each finding as its id, its cause and its count.
fn found(folder: &Folder, flags: &str) -> Vec<String> {
    let report = report(folder, flags);
    let findings = report["findings"].as_array().unwrap().iter();
    let line =
        |it: &Value| format!("{}: {} {}", it["id"], it["cause"], it["cases"]).replace('"', "");
    findings.map(line).collect()
}

#[test]
fn ids_times_addresses_bundling_and_references_are_no_difference() {
    let folder = builds(|number, call| {
        argument(call, 0, 0)["callReferenceNumber"] = json!(format!("aabb{number:02x}"));
        let connect = components(call, 1).pop().unwrap();
        let mut second = call[1].clone();
        second["tcap"].as_object_mut().unwrap().remove("dialogue");
        second["tcap"]["components"] = json!([connect]);
        call.insert(2, second);
        for message in 0..call.len() {
            for component in components(call, message) {
                component["invokeID"] = json!(component["invokeID"].as_i64().unwrap() + 20);
            }
            let line = &mut call[message];
            line["time"] = json!(line["time"].as_f64().unwrap() + 0.2 * message as f64);
            *line = line
                .to_string()
                .replace("447700900002", "447700900777")
                .parse()
                .unwrap();
        }
    });
    let text = folder.sh("sigcodec compare old.pcap new.pcap").quiet();
    let note =
        "note: the answer time of initialDP changed: median 40 ms became 240 ms\npassed: 4 calls";
    assert!(text.starts_with(note), "{text}");
}

#[test]
fn the_spelling_of_ber_is_no_difference() {
    // A Begin with ResetTimer: short lengths, and then indefinite ones with the default written out.
    let folder = Folder::new()
        .with("old", "62124801016c0da10b0201010201213003810105")
        .with(
            "new",
            "62804801096c80a18002010502012130808001008101050000000000000000",
        );
    folder
        .sh("sigcodec compare old new --variant camel2")
        .says(0, "");
}

#[test]
fn one_change_is_one_finding_with_a_pair_of_ladders() {
    let folder = builds(|number, call| *period(call) = json!(if number > 0 { 6000 } else { 600 }));
    let ran = folder
        .sh("sigcodec compare old.pcap new.pcap --html page --junit junit")
        .says(1, "");
    let cause = "applyCharging maxCallPeriodDuration: 600 became 6000";
    assert!(
        ran.stdout.contains(&format!("{cause} in 3 calls")),
        "{ran:?}"
    );
    assert!(
        ran.stdout
            .lines()
            .any(|it| it.contains("grants 60 s") && it.contains("grants 600 s"))
    );
    assert_eq!(found(&folder, ""), [format!("{PERIOD}: {cause} 3")]);
    for file in ["page", "junit"] {
        assert!(
            String::from_utf8(folder.read(file))
                .unwrap()
                .contains(cause)
        );
    }
    for path in [
        "maxCallPeriodDuration",
        "ApplyCharging.max*",
        PERIOD,
        "timeDurationCharging",
    ] {
        assert_eq!(
            report(&folder, &format!("--ignore '{path}'"))["passed"],
            true,
            "{path}"
        );
    }
    assert_eq!(
        report(&folder, "--ignore connect.maxCallPeriodDuration")["passed"],
        false
    );
    assert_eq!(report(&folder, "--write-baseline known")["passed"], true);
    assert_eq!(
        report(&folder, "--baseline known")["findings"][0]["known"],
        true
    );
    let same = folder
        .sh("sigcodec compare old.pcap old.pcap --baseline known")
        .quiet();
    assert!(
        same.contains(&format!("no longer occurs: {PERIOD}")),
        "{same}"
    );
}

#[test]
fn each_kind_of_difference_is_named() {
    type Edit = fn(&mut Call);
    let cases: [(Edit, &str); 8] = [
        (
            |call| drop(components(call, 1).remove(1)),
            "lost/applyCharging: applyCharging is lost",
        ),
        (
            |call| {
                components(call, 1).insert(0, json!({"kind": "invoke", "invokeID": 99, "code": 55}))
            },
            "added/activityTest: activityTest is added",
        ),
        (|call| components(call, 1).swap(0, 1), "moved/"),
        (
            |call| {
                let connect = components(call, 1).pop().unwrap();
                components(call, 4).insert(0, connect);
            },
            "moved/connect: connect is moved",
        ),
        (
            |call| {
                drop(
                    argument(call, 1, 0)["bcsmEvents"]
                        .as_array_mut()
                        .unwrap()
                        .remove(1),
                )
            },
            "changed/requestReportBCSMEvent/bcsmEvents: requestReportBCSMEvent bcsmEvents: {",
        ),
        (
            |call| argument(call, 1, 0)["bcsmEvents"][1]["monitorMode_name"] = json!("interrupted"),
            "monitorMode: notifyAndContinue became interrupted",
        ),
        (
            |call| argument(call, 6, 0)["initialCallSegment_cause"] = json!(31),
            "initialCallSegment_cause: 16 became 31",
        ),
        (
            |call| argument(call, 1, 2)["oCSIApplicable"] = json!(1),
            "changed/connect/oCSIApplicable: connect oCSIApplicable: absent became",
        ),
    ];
    for (edit, expected) in cases {
        let found = found(&builds(|_, call| edit(call)), "");
        let is_named = |it: &String| it.contains(expected) && it.ends_with(" 4");
        assert!(
            found.len() == 1 && is_named(&found[0]),
            "{expected}: {found:?}"
        );
    }
}

#[test]
fn a_dialogue_with_no_partner_is_a_finding_that_says_what_keeps_it_from_one() {
    let folder = builds(|number, call| call.retain(|_| number != 1));
    assert!(
        matches!(&found(&folder, "")[..], [only] if only.starts_with("unpaired/old/initialDP") && only.ends_with(" 1"))
    );

    let folder = builds(|_, call| argument(call, 0, 0)["serviceKey"] = json!(7));
    let unpaired = report(&folder, "");
    assert_eq!(unpaired["pairs"], 0);
    assert!(
        unpaired["findings"][0]["message"]
            .as_str()
            .unwrap()
            .ends_with("try --ignore serviceKey")
    );
    assert_eq!(report(&folder, "--ignore serviceKey")["passed"], true);
}

#[test]
fn a_comparison_of_nothing_fails() {
    let folder = builds(|_, _| {});
    let ran = folder
        .sh("head -c 24 old.pcap > empty; sigcodec compare empty empty")
        .says(1, "");
    assert!(
        ran.stdout.contains("the old trace has no dialogue"),
        "{ran:?}"
    );
    folder.sh("sigcodec compare old.pcap").says(2, "2 values");
    folder
        .sh("sigcodec compare old.pcap new.pcap --only 'chnaged/*'")
        .says(2, "matches no id");
}

#[test]
fn a_short_message_is_compared_without_its_time_stamp_and_an_error_is_one_change() {
    // TS 23.040 §9.2.2.1: an SMS-DELIVER from 1234, with a time stamp that ends in `seconds`.
    let exchange = |seconds: &str, text: &str, answer: &str| {
        let unit = format!("040481214300006230102100{seconds}0001{text}");
        let parameter =
            json!({"sm-RP-DA": {"noSM-RP-DA": 1}, "sm-RP-OA": {"noSM-RP-OA": 1}, "sm-RP-UI": unit});
        let invoke = json!({"kind": "invoke", "invokeID": 1, "code": 44, "parameter": parameter});
        let begin = json!({"type": "begin", "otid": "01", "components": [invoke]});
        let end =
            format!(r#"{{"type":"end","dtid":"01","components":[{{"invokeID":1,{answer}}}]}}"#);
        format!("{begin}\n{end}\n")
    };
    let (result, error) = (
        r#""kind":"returnResultLast""#,
        r#""kind":"returnError","code":31"#,
    );
    let compared = |new: String| {
        let folder = Folder::new()
            .with("old", exchange("00", "41", result))
            .with("new", new);
        let encode = "for f in old new; do sigcodec encode TCAP $f --variant map3 --pcap $f.pcap || exit; done";
        folder.sh(encode).says(0, "");
        found(&folder, "--variant map3")
    };
    assert_eq!(compared(exchange("10", "41", result)), [""; 0]);
    assert!(compared(exchange("00", "42", result))[0].starts_with("unpaired/"));
    let change = "changed/mt-ForwardSMResult: mt-ForwardSMResult: a result became error subscriberBusyForMT-SMS 1";
    assert_eq!(compared(exchange("10", "41", error)), [change]);
}

#[test]
fn messages_that_may_have_crossed_are_a_doubt_that_fails_only_a_strict_run() {
    let folder = Folder::new();
    let folder = [("old", -0.01), ("new", 0.01)].into_iter().fold(folder, |folder, (name, lag)| {
        let mut call = sample();
        let mut record = call[4].clone();
        record["time"] = json!(call[2]["time"].as_f64().unwrap() + lag);
        record["tcap"]["components"] =
            json!([{"kind": "invoke", "invokeID": 9, "operation": "cancel", "parameter": {"invokeID": 1}}]);
        call.insert(if lag < 0.0 { 2 } else { 3 }, record);
        folder.with(name, String::from_iter(call.iter().map(|line| format!("{line}\n"))))
    });
    let encode = "for f in old new; do sigcodec encode TCAP $f --pcap $f.pcap || exit; done";
    folder.sh(encode).says(0, "");
    let lax = report(&folder, "");
    assert_eq!(
        (&lax["passed"], &lax["findings"]),
        (&json!(true), &json!([]))
    );
    let id = lax["doubts"][0]["id"].as_str().unwrap();
    assert!(id.starts_with("doubt/moved/"), "{lax}");
    assert_eq!(report(&folder, "--strict")["passed"], false);
}
