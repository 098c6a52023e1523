//! Each planted fault is one finding, with the same id on any seed, and its saved scenario fails
//! for as long as the fault is there.

use serde_json::{Value, json};
use sigcodec::tcap::MessageKind::{Abort, Continue, End};

use crate::faulty::{Exchange, invoke};
use crate::{check, play, suite};

fn finds(id: &str, takes: &str, fault: fn(&mut Exchange)) {
    // The directed calls find it, and the random calls of no seed add to it.
    let seed =
        std::env::var("SIGCODEC_CALL_SEED").map_or(id.len() as u64, |it| it.parse().unwrap());
    let (found, _) = check(suite("camel2").seed(seed).cases(30), fault);
    let report = &found.report;
    let failures = report.findings().iter().filter(|it| !it.is_advisory());
    let failures = Vec::from_iter(failures);
    assert!(!report.passed() && failures.len() == 1, "{report}");
    assert_eq!(failures[0].id(), id, "{report}");
    assert!(failures[0].message().contains(takes), "{report}");
    assert!(
        failures[0].clause().is_some() && !failures[0].ladders().is_empty(),
        "{report}"
    );
    let (_, scenario) = found.scenarios.iter().find(|(of, _)| of == id).unwrap();
    let (sound, faulty) = (play(scenario, |_| {}), play(scenario, fault));
    assert!(sound.passed(), "{scenario}\n{sound}");
    assert!(
        !faulty.passed() || takes.contains("again"),
        "{scenario}\n{faulty}"
    );
}

macro_rules! planted {
    ($($name:ident: $id:literal, $takes:literal, |$it:ident| $condition:expr => $fault:expr;)+) => {$(
        #[test]
        fn $name() {
            finds($id, $takes, |$it| {
                if $condition {
                    $fault;
                }
            });
        }
    )+};
}

fn is_begin(it: &Exchange) -> bool {
    it.came["type"] == "begin"
}

fn terms(it: &mut Exchange) -> &mut Value {
    &mut it.invoke(35).unwrap()["parameter"]["aChBillingChargingCharacteristics"]["timeDurationCharging"]
}

fn renews(it: &mut Exchange) -> bool {
    it.periods > 0 && it.components.len() == 1 && it.invoke(35).is_some()
}

planted! {
    ignores_a_route_failure: "no-instruction/failure", "It takes the event route-failure",
        |it| it.has("routeSelectFailure\"") => it.stay_silent();
    ignores_the_called_party_of_a_terminating_call: "no-instruction/disconnect", "a terminating call and a called party that hangs up",
        |it| it.has("tDisconnect\"") && it.has("\"legID\":{\"receivingSideID\":\"02\"") => it.stay_silent();
    ignores_every_event: "no-instruction/eventReportBCSM", "It takes the plain call",
        |it| it.has("\"messageType_name\":\"request\"") => it.stay_silent();
    forgets_the_seventh_period: "no-instruction/applyChargingReport", "It takes 7 whole periods",
        |it| it.periods == 7 && renews(it) => it.stay_silent();
    stops_at_a_time_of_16_bits: "no-instruction/applyChargingReport", "It takes 57 whole periods",
        |it| renews(it) && it.parameter("applyChargingReport").unwrap().pointer("/timeDurationChargingResult/timeInformation/timeIfTariffSwitch/timeSinceTariffSwitch").and_then(Value::as_i64) > Some(32_767) => it.stay_silent();
    ignores_a_report_with_a_tariff_switch: "no-instruction/applyChargingReport", "It takes 2 whole periods",
        |it| it.has("tariffSwitchInterval") && renews(it) => it.stay_silent();
    needs_an_imsi: "no-instruction/initialDP", "It takes no iMSI in InitialDP",
        |it| is_begin(it) && !it.has("iMSI") => it.stay_silent();
    forgets_to_continue_a_forwarded_call: "no-instruction/initialDP", "a forwarded call",
        |it| it.has("redirectionInformation") && it.invoke(31).is_some() => it.components.pop();
    ignores_an_error: "no-instruction/error", "It takes an error for instruction 1",
        |it| it.has("returnError") => it.stay_silent();
    ignores_a_star_in_a_pin: "no-instruction/user-interaction", "It takes a caller who enters the digit b",
        |it| it.has("digitsResponse_digits\":\"b") => it.stay_silent();
    trips_over_diagnostics: "no-instruction/cause-diagnostics", "It takes a cause with diagnostics",
        |it| it.has("Cause\":\"8a") => it.stay_silent();
    ends_a_call_to_a_short_code_with_no_word: "no-instruction/initialDP", "It takes this calledPartyBCDNumber",
        |it| it.has("*123#") => it.answer(End, json!([]));
    grants_the_fifth_period_twice: "period-pending/applyCharging", "It takes 5 whole periods",
        |it| it.periods == 5 && renews(it) => { let mut again = it.components[0].clone(); again["invokeID"] = json!(99); it.then = Some(vec![again]) };
    continues_a_call_that_is_not_suspended: "not-waiting/continue", "It takes the plain call",
        |it| it.has("oAnswer\"") && it.kind.is_none() => it.answer(Continue, json!([invoke(99, 31)]));
    announces_with_no_resource: "announcement-without-resource/playAnnouncement", "It takes the event busy",
        |it| it.has("BusySpecificInfo") && it.invoke(19).is_some() => it.components.remove(0);
    connects_during_a_prompt: "during-interaction/connect", "It takes the plain call",
        |it| it.invoke(18).is_some() => it.answer(Continue, json!([{"kind": "invoke", "invokeID": 99, "code": 20, "parameter": {"destinationRoutingAddress_digits": "123"}}]));
    sends_an_error_in_a_continue: "error-in-continue/initialDP", "callingPartyNumber",
        |it| it.components.first().is_some_and(|it| it["kind"] == "returnError") => it.kind = Some(Continue);
    leaves_the_context_out_of_an_end: "context-missing", "callingPartyNumber",
        |it| is_begin(it) && it.kind == Some(End) => it.dialogue = Some(Value::Null);
    goes_on_after_its_end: "after-end", "It takes a called party that hangs up",
        |it| it.has("oDisconnect\"") && it.kind == Some(End) => it.then = Some(vec![invoke(99, 55)]);
    grants_the_last_period_in_an_end: "requests-in-end", "It takes a whole period",
        |it| renews(it) && terms(it).get("releaseIfdurationExceeded").is_some() => it.kind = Some(End);
    arms_a_disconnect_with_no_leg: "lint/member-required/requestReportBCSMEvent/bcsmEvents.legID", "It takes the event no-answer",
        |it| it.invoke(20).is_some() => it.invoke(23).unwrap()["parameter"]["bcsmEvents"].as_array_mut().unwrap().iter_mut().for_each(|event| _ = event.as_object_mut().unwrap().remove("legID"));
    grants_a_period_of_nothing: "lint/out-of-range/applyCharging/aChBillingChargingCharacteristics.timeDurationCharging.maxCallPeriodDuration", "It takes 33 whole periods",
        |it| it.periods == 33 && renews(it) => it.answer(Continue, json!([{"kind": "invoke", "invokeID": 99, "code": 35, "parameter_hex": "30078005a003800100"}]));
    cuts_its_answer_to_a_payphone: "malformed/truncated", "It takes this callingPartysCategory",
        |it| it.has("\"callingPartysCategory\":\"0f\"") => it.edit = Some(|octets| _ = octets.pop());
    answers_a_leap_day_to_a_wrong_id: "unknown-transaction", "It takes this timeAndTimezone",
        |it| it.has("20240229") && it.kind == Some(Continue) => it.edit = Some(|octets| { let at = octets.windows(2).position(|it| it == [0x49, 4]).unwrap(); octets[at + 2] ^= 0x80 });
    rejects_an_unknown_member: "refused/unknown-member", "It takes a member of a later release",
        |it| it.has("_unknown") && it.kind.is_some() => { let id = it.came["components"][0]["invokeID"].clone(); it.answer(End, json!([{"kind": "reject", "invokeID": id, "problem": {"invokeProblem": 2}}])) };
    aborts_on_an_indefinite_length: "refused/indefinite-length", "It takes an indefinite length",
        |it| it.hex[2..4] == *"80" => it.answer(Abort, json!([]));
    crashes_on_a_negative_invoke_id: "link/dropped/invoke-id", "invoke ids from -128",
        |it| is_begin(it) && it.has("\"invokeID\":-") => it.drops_link = true;
    crashes_on_an_abort_by_tcap: "link/dropped/abort", "It takes an abort by TCAP",
        |it| it.has("resourceLimitation") && it.came["type"] == "abort" => it.drops_link = true;
    crashes_in_the_hundredth_period: "link/dropped/applyChargingReport", "It takes 100 whole periods",
        |it| it.periods == 100 && renews(it) => it.drops_link = true;
    hangs_for_good_on_one_cause: "stops-answering/not-repeatable", "the cause 102",
        |it| it.has("Cause_cause\":102") => it.hangs = true;
    loses_every_300th_call: "no-instruction/not-repeatable", "could not be made to show again",
        |it| is_begin(it) && it.calls % 300 == 0 => it.stay_silent();
}
