//! A program written against the three libraries as they were released.

use std::num::NonZero;
use std::time::Duration;

use serde_json::{Value, json};
use sigcodec::schema::{Class, Kind, Part};
use sigcodec::{Catalogue, Codec, Error, ErrorKind, Options, Schema, View, hex, tcap};
use sigcodec_capture::{End, Event, Reader, Writer};
use sigcodec_conformance::adapter::Declined;
use sigcodec_conformance::{Generator, Report, Suite};

fn is_shared<T: Send + Sync>(_: &T) {}

#[test]
fn an_operation_is_encoded_decoded_and_inspected() -> Result<(), Error> {
    let catalogue = Catalogue::builtin();
    let schema: &Schema = catalogue.argument("EventReportBCSM", Some("cs1"))?;
    is_shared(schema);
    assert_eq!(
        (schema.code(), schema.part(), schema.variant()),
        (24, Part::Argument, "cs1")
    );
    let first = schema.root().members().next().unwrap();
    assert_eq!(
        (first.kind(), first.tag().unwrap().class()),
        (Kind::Enumerated, Class::Context)
    );

    let octets = schema.encode(&json!({"eventTypeBCSM_name": "oDisconnect"}))?;
    assert_eq!(schema.encode_json(r#"{"eventTypeBCSM":9}"#)?, octets);
    assert_eq!(hex::encode(&octets), "3003800109");

    let mut codec = Codec::new(Options::new().view(View::Raw).defaults(false).max_depth(8));
    let tree = codec.decode(schema, &octets)?;
    assert_eq!(tree.to_json(), r#"{"eventTypeBCSM":9}"#);
    assert_eq!(
        tree.field("eventTypeBCSM")
            .and_then(|field| field.integer()),
        Some(9)
    );
    assert_eq!(
        tree.deserialize::<Value>()?,
        serde_json::to_value(&tree).unwrap()
    );
    let camel3 = catalogue.argument("EventReportBCSM", Some("camel3"))?;
    assert_eq!(
        camel3.decode(&octets)?.lint().findings()[0].rule(),
        "leg-required"
    );
    assert_eq!(
        codec.explain(schema, &octets).rows()[1].path(),
        "eventTypeBCSM"
    );

    let error = schema.decode(&octets[..4]).unwrap_err();
    assert_eq!(
        (error.kind(), error.offset()),
        (ErrorKind::Truncated, Some(0))
    );
    Ok(())
}

#[test]
fn a_name_without_a_variant_finds_the_same_schema() -> Result<(), Error> {
    for (operation, variant) in [
        ("initialDP", "camel3"),
        ("eventReportBCSM", "camel3"),
        ("applyChargingReport", "camel3"),
        ("connect", "camel3"),
        ("collectedInformation", "cs1"),
        ("disconnectLeg", "camel4"),
        ("splitLeg", "camel4"),
        ("continueWithArgument", "camel3"),
        ("anyTimeInterrogation", "map3"),
        ("forwardSM", "map2"),
    ] {
        assert_eq!(
            Catalogue::builtin().argument(operation, None)?.variant(),
            variant,
            "{operation}"
        );
    }
    Ok(())
}

#[test]
fn a_message_goes_through_a_capture() -> Result<(), Box<dyn std::error::Error>> {
    let octets = hex::decode("64114901016c0ca10a02010102011604028090")?;
    let end = |point_code| End {
        point_code,
        ssn: 146,
        global_title: Some("447700900001"),
    };
    let mut writer = Writer::new(Vec::new())?;
    writer.write(Duration::from_secs(1), &end(1), &end(2), &octets)?;
    let file = writer.finish()?;

    let (mut reader, mut payloads) = (Reader::new(&file[..], None)?, Vec::new());
    while reader.read_record(|event| match event {
        Event::Message(message) => payloads.push((message.called.ssn, message.payload.to_vec())),
        Event::Fault(fault) => panic!("{fault}"),
    }) {}
    assert_eq!(payloads, [(Some(146), octets.clone())]);
    assert_eq!(reader.counts().frames, 1);

    let mut codec = tcap::Codec::new(Catalogue::builtin(), Options::new());
    let message = codec.decode(&octets, Some(Catalogue::builtin().variant("camel2")?))?;
    let component = message.components().next().unwrap();
    assert_eq!(
        (message.kind(), component.kind()),
        (tcap::MessageKind::End, tcap::ComponentKind::Invoke)
    );
    assert_eq!(
        component
            .parameter()
            .unwrap()
            .get("initialCallSegment_cause"),
        Some(json!(16))
    );
    assert_eq!(message.encode(), octets);
    Ok(())
}

#[test]
fn a_codec_is_put_through_the_suite() -> Result<(), Error> {
    let schema = Catalogue::builtin().argument("ApplyChargingReport", Some("camel2"))?;
    for case in Generator::standard(schema).cases(1).take(5) {
        assert_eq!(schema.encode(case.tree())?, case.octets());
    }
    assert_eq!(Generator::new(schema).invalid_cases(1).take(2).count(), 2);

    let suite = Suite::new([schema])
        .cases(5)
        .seed(7)
        .jobs(NonZero::<usize>::MIN)
        .shard(1, 1);
    is_shared(&suite);
    let report: Report = suite.clone().run();
    assert!(report.passed(), "{report}");
    let sound = |schema: &Schema, octets: &[u8]| Ok(schema.decode(octets)?.encode());
    assert!(suite.against(&sound).passed());
    let broken = |_: &Schema, _: &[u8]| Err(Declined::refused("no"));
    assert!(!suite.against(&broken).passed());
    Ok(())
}
