//! The traffic of MAP and of vendors' variants.

use super::*;

/// The calls, each with its dialogue and the JSON of its messages, which must pass lint if `is_sound`.
fn written<'c>(
    catalogue: &'c Catalogue,
    traffic: &Traffic<'c>,
    is_sound: bool,
) -> Vec<(Call<'c>, Dialogue<'c>, String)> {
    let (mut file, mut calls) = (Vec::new(), Vec::new());
    let mut codec = tcap::Codec::new(catalogue, Options::new());
    let written = traffic.write(250, &mut file, |call| {
        let mut json = String::new();
        for octets in call.messages.iter().filter(|_| is_sound) {
            let message = codec.decode(octets, call.variant).unwrap();
            assert!(
                message.lint().findings().is_empty(),
                "{message:?} {:?}",
                message.lint()
            );
            json += &message.to_json();
        }
        assert!(
            !json.contains("_unknown") && !json.contains("parameter_hex"),
            "{json}"
        );
        calls.push((call, json));
        Ok::<_, WriteError>(())
    });
    written.unwrap();
    let mut trace = Trace::new(catalogue, Options::new());
    trace.add("model", std::io::Cursor::new(file));
    let mut dialogues = Vec::from_iter(Calls::new(trace).map(|item| match item {
        Item::Read(dialogue) => dialogue,
        Item::Notice(notice) => panic!("{notice}"),
    }));
    dialogues.sort_by_key(|dialogue| dialogue.number);
    assert_eq!(dialogues.len(), calls.len());
    let all = calls.into_iter().zip(dialogues);
    all.map(|((call, json), dialogue)| (call, dialogue, json))
        .collect()
}

fn traffic<'c>(catalogue: &'c Catalogue, name: &str) -> Traffic<'c> {
    Traffic::of_variant(catalogue.variant(name).unwrap()).unwrap()
}

#[test]
fn a_map_variant_has_look_ups_short_messages_and_ussd_with_their_failures() {
    let catalogue = Catalogue::builtin();
    for (name, operations, absent) in [
        ("map3", 6, "absentSubscriberSM"),
        ("map2", 4, "absentSubscriber"),
    ] {
        let all = written(catalogue, &traffic(catalogue, name), true);
        for (call, seen, _) in &all {
            assert_eq!(findings(std::slice::from_ref(seen)), []);
            assert_eq!(
                (seen.outcome.name(), &seen.frames),
                (call.outcome, &call.frames)
            );
            let first = &seen.operations[0];
            let names = [
                first.operation,
                first.answer.as_ref().and_then(|it| it.error),
            ];
            let truth = [call.operation, call.error];
            assert_eq!(
                names.map(|it| it.map(|it| it.code())),
                truth.map(|it| it.map(|it| it.code()))
            );
            assert!(seen.has_number(call.subscriber.as_ref().unwrap()));
        }
        let names = BTreeSet::from_iter(all.iter().map(|it| it.0.operation.unwrap().name()));
        let errors = BTreeSet::from_iter(all.iter().filter_map(|it| Some(it.0.error?.name())));
        assert_eq!(names.len(), operations, "{names:?}");
        assert!(
            errors.contains(absent) && errors.contains("sm-DeliveryFailure"),
            "{errors:?}"
        );
        for text in ["*101*1#", "Your code is 482913", "1 Balance, 2 Top up"] {
            assert!(
                all.iter().any(|it| it.2.contains(&format!("\"{text}\""))),
                "{text}"
            );
        }
    }
}

#[test]
fn a_broken_dialogue_of_map_gives_its_rule_at_its_frame() {
    let catalogue = Catalogue::builtin();
    for name in ["map3", "map2"] {
        for (call, seen, _) in written(catalogue, &traffic(catalogue, name).invalid(), false) {
            assert_eq!(findings(&[seen]), [call.finding.unwrap()]);
        }
    }
}

#[test]
fn a_vendors_variant_has_its_own_members_in_sound_calls() {
    let mut catalogue = Catalogue::new();
    let schemas = [
        "VARIANT acme EXTENDS camel2
        EventReportBCSMArg ::= INHERITED WITH { zone [PRIVATE 1] INTEGER (0..9) }
        BCSMEvent ::= INHERITED WITH { urgency [60] INTEGER (0..9) OPTIONAL }",
        "VARIANT acme-map EXTENDS map3
        RoutingInfoForSM-Res ::= INHERITED WITH { ported [PRIVATE 2] NULL OPTIONAL }",
    ];
    for schema in schemas {
        catalogue.load(schema).unwrap();
    }
    for (name, members) in [
        ("acme", &["zone", "urgency"][..]),
        ("acme-map", &["ported"]),
        ("cs1plus", &[]),
    ] {
        let all = written(&catalogue, &traffic(&catalogue, name), true);
        for (call, seen, _) in &all {
            assert_eq!(
                (findings(std::slice::from_ref(seen)), seen.charged),
                (vec![], call.charged)
            );
        }
        for member in members {
            assert!(
                all.iter()
                    .any(|it| it.2.contains(&format!("\"{member}\":"))),
                "{member}"
            );
        }
    }
}
