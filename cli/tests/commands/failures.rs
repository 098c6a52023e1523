//! What `sigcodec calls` shows of dialogues that fail, and what it gives a billing team.

use serde_json::{Value, json};

use crate::run::Folder;

const IMSI: &str = "001010000000007";
const CENTRE: &str = "447700900500";
const SWITCH: &str = "447700900600";

/// A capture line of dialogue `id`, which starts at that many minutes past noon.
fn line(id: u8, mut tcap: Value) -> Value {
    let is_begin = tcap["type"] == "begin";
    tcap[if is_begin { "otid" } else { "dtid" }] = json!(format!("{id:02x}"));
    let mut ends = [CENTRE, SWITCH].map(|digits| json!({"ssn": 8, "gt": digits}));
    ends.rotate_left(usize::from(!is_begin));
    let time = 1_772_366_400 + 60 * u64::from(id) + u64::from(!is_begin);
    json!({"time": time, "calling": ends[0], "called": ends[1], "tcap": tcap})
}

fn begin(id: u8, context: &str, operation: &str, parameter: Value) -> Value {
    let invoke =
        json!({"kind": "invoke", "invokeID": 1, "operation": operation, "parameter": parameter});
    let dialogue = json!({"type": "request", "context": context});
    line(
        id,
        json!({"type": "begin", "dialogue": dialogue, "components": [invoke]}),
    )
}

fn end(id: u8, context: &str, mut answer: Value) -> Value {
    answer["invokeID"] = json!(1);
    let dialogue = json!({"type": "response", "context": context, "result": 0, "diagnostic": {"serviceUser": 0}});
    line(
        id,
        json!({"type": "end", "dialogue": dialogue, "components": [answer]}),
    )
}

/// Six short messages of which only the first arrives, and then a look-up of the second's IMSI.
fn short_messages() -> Folder {
    let (relay, gateway) = ("0.4.0.0.1.0.25.3", "0.4.0.0.1.0.20.3");
    let forward = |id| {
        let imsi = if id == 2 { IMSI } else { "001010000000001" };
        let parameter = json!({"sm-RP-DA": {"imsi_digits": imsi}, "sm-RP-OA": {"noSM-RP-OA": 1}, "sm-RP-UI": "00"});
        begin(id, relay, "mt-forwardSM", parameter)
    };
    let mut returned = forward(5);
    (returned["calling"], returned["called"]) =
        (returned["called"].clone(), returned["calling"].clone());
    returned["returnCause"] = json!(1);
    let full = json!({"kind": "returnError", "code": 32, "parameter": {"sm-EnumeratedDeliveryFailureCause": 0}});
    let asked = json!({"msisdn_digits": "447700900123", "sm-RP-PRI": 1, "serviceCentreAddress_digits": CENTRE});
    let found =
        json!({"imsi_digits": IMSI, "locationInfoWithLMSI": {"networkNode-Number_digits": SWITCH}});
    let lines = [
        forward(1),
        end(1, relay, json!({"kind": "returnResultLast"})),
        forward(2),
        end(2, relay, full),
        forward(3),
        end(
            3,
            relay,
            json!({"kind": "reject", "problem": {"invokeProblem": 2}}),
        ),
        forward(4),
        line(4, json!({"type": "abort", "pAbortCause": 4})),
        forward(5),
        returned,
        forward(6),
        begin(7, gateway, "sendRoutingInfoForSM", asked),
        end(
            7,
            gateway,
            json!({"kind": "returnResultLast", "code": 45, "parameter": found}),
        ),
    ];
    let folder = Folder::new().with(
        "lines",
        String::from_iter(lines.map(|it| format!("{it}\n"))),
    );
    folder
        .sh("sigcodec encode TCAP lines --variant map3 --pcap sms.pcap")
        .says(0, "");
    folder
}

fn taken(folder: &Folder, flags: &str) -> Vec<Value> {
    let ran = folder.sh(&format!("sigcodec calls {flags} --json"));
    let mut lines = Vec::from_iter(ran.stdout.lines().map(|it| it.parse::<Value>().unwrap()));
    lines.sort_by_key(|it| it["dialogue"].as_u64());
    lines
}

fn numbers(folder: &Folder, flags: &str) -> Value {
    Value::from_iter(taken(folder, flags).iter().map(|it| it["dialogue"].clone()))
}

/// TS 29.002 §17.7.7, Q.773 §3.1 and Q.713 §3.12 name these.
const CAUSES: [&str; 5] = [
    "error sm-DeliveryFailure (memoryCapacityExceeded)",
    "reject mistypedParameter",
    "abort resourceLimitation",
    "returned: no translation for this specific address (returnCause 1)",
    "no answer to mt-ForwardSM",
];

#[test]
fn a_failure_shows_with_its_cause_in_a_row_a_line_a_ladder_the_summary_and_the_page() {
    let folder = short_messages();
    let text = folder.sh("sigcodec calls sms.pcap --html page").quiet();
    let page = String::from_utf8(folder.read("page")).unwrap();
    for cause in CAUSES {
        assert!(text.contains(&format!("FAILED: {cause}\n")), "{text}");
        assert!(
            text.contains(&format!("       1  {cause}\n")) && page.contains(cause),
            "{text}"
        );
    }
    assert!(
        text.contains(&format!("PEER\n       5  {SWITCH}\n")),
        "{text}"
    );
    assert!(
        text.contains("3 invokes unanswered") && text.contains("; 5 failed;"),
        "{text}"
    );
    let rows = page.split("<a href=\"#d").skip(1).map(|rest| &rest[..1]);
    assert_eq!(String::from_iter(rows), "2345617");

    let lines = taken(&folder, "sms.pcap");
    let invoke = &lines[1]["operations"][0];
    assert_eq!(
        (&invoke["error"], &invoke["errorCause"]),
        (
            &json!("sm-DeliveryFailure"),
            &json!("memoryCapacityExceeded")
        )
    );
    assert_eq!(
        (&lines[1]["outcome"], &lines[1]["cause"]),
        (&json!("ended"), &Value::Null)
    );
    assert_eq!(lines[4]["returnCause"], 1);
    assert_eq!(
        lines[4]["returnCause_name"],
        "no translation for this specific address"
    );

    let ladders = folder
        .sh("sigcodec calls sms.pcap --dialogue 2,4,5")
        .quiet();
    for words in [
        "Began 2026-03-01 12:02:00.000 UTC",
        "memoryCapacityExceeded",
        "resourceLimitation",
        "no translation",
    ] {
        assert!(ladders.contains(words), "{ladders}");
    }
}

#[test]
fn dialogues_are_chosen_by_failure_by_time_and_by_the_imsi_of_a_number() {
    let folder = short_messages();
    for (flags, expected) in [
        ("--failed", json!([2, 3, 4, 5, 6])),
        ("--from 12:03 --to 12:05:00", json!([3, 4])),
        ("--from 2026-03-01T13:06+01:00", json!([6, 7])),
        (
            "--from '2026-03-01 12:02:00.001' --to 1772366640.5",
            json!([3, 4]),
        ),
        ("--from 12:07 --to 12:02", json!([1, 7])),
        ("--to 2026-03-01", json!([])),
        ("--number 07700900123", json!([2, 7])),
        ("--number 447700900123 --failed", json!([2])),
    ] {
        assert_eq!(
            numbers(&folder, &format!("sms.pcap {flags}")),
            expected,
            "{flags}"
        );
    }
    folder
        .sh("sigcodec calls sms.pcap --from 1203")
        .says(2, "expected a time");
}

#[test]
fn the_chosen_dialogues_are_written_as_a_capture_that_reads_the_same() {
    let folder = short_messages();
    folder
        .sh("sigcodec calls sms.pcap --failed --pcap out.pcap")
        .quiet();
    let facts = |flags| {
        let keys = [
            "start",
            "initiator",
            "responder",
            "numbers",
            "outcome",
            "returnCause",
        ];
        Vec::from_iter(
            taken(&folder, flags)
                .iter()
                .map(|it| keys.map(|key| it[key].clone())),
        )
    };
    assert_eq!(facts("out.pcap"), facts("sms.pcap --failed"));
    folder
        .sh("sigcodec calls --pcap *.pcap")
        .says(2, "out.pcap exists");
    folder
        .sh("sigcodec calls sms.pcap --pcap sms.pcap --force")
        .says(2, "is an input");
}

#[test]
fn a_row_of_csv_has_the_values_of_the_line_and_no_formula() {
    let folder = Folder::with_sample();
    let row = |input: &str| {
        let ran = folder
            .sh(&format!("sigcodec calls {input} --csv"))
            .says(0, "1 dialogue");
        let [headings, cells] = [0, 1].map(|at| ran.stdout.lines().nth(at).unwrap().split(','));
        Value::from_iter(
            headings
                .zip(cells)
                .map(|(key, cell)| (key, cell.to_owned())),
        )
    };
    let (cells, line) = (row("samples/*.pcap"), &taken(&folder, "samples/*.pcap")[0]);
    let source =
        std::fs::read_to_string(crate::run::repository().join("samples/prepaid-call.jsonl"))
            .unwrap();
    let opening: Value = source.lines().next().unwrap().parse().unwrap();
    let sent = &opening["tcap"]["components"][0]["parameter"];
    assert_eq!(line["callReference"], sent["callReferenceNumber"]);
    assert_eq!(line["mscAddress"], sent["mscAddress_digits"]);
    assert_eq!(line["serviceKey"], sent["serviceKey"]);
    assert!(!line["mscAddress"].is_null() && !line["callReference"].is_null());
    // The sample grants 60 s and 45 s, and is answered after 6.5 s.
    assert_eq!(line["grantedSeconds"], 105);
    assert_eq!(
        line["answerTime"].as_f64().unwrap() - line["start"].as_f64().unwrap(),
        6.5
    );
    for key in [
        "start",
        "answerTime",
        "releaseTime",
        "grantedSeconds",
        "chargedSeconds",
        "serviceKey",
    ] {
        assert_eq!(
            cells[key].as_str().unwrap().parse().ok(),
            line[key].as_f64(),
            "{key}"
        );
    }
    assert_eq!(cells["calling"], line["numbers"]["calling"][0]);

    // An InitialDP whose service key is -1.
    folder
        .sh("echo 62124801016c0da10b02010102010030038001ff > begin")
        .quiet();
    assert_eq!(row("begin --variant camel2")["serviceKey"], "'-1");
}
