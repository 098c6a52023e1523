//! The Rust examples of the manual and of the crates' documentation, as they were released. Each
//! module is named for the file that held its example.

#![allow(unused, clippy::all)]

/// Stands for the user's own codec in the examples that name one.
mod my_codec {
    use sigcodec::{Catalogue, Error};

    pub struct Recoded(Vec<u8>);
    pub struct ReleaseCall;
    pub struct InitialDp;

    fn recode(operation: &str, variant: &str, octets: &[u8]) -> Result<Recoded, Error> {
        let schema = Catalogue::builtin().argument(operation, Some(variant))?;
        Ok(Recoded(schema.decode(octets)?.encode()))
    }

    impl ReleaseCall {
        pub fn decode(octets: &[u8]) -> Result<Recoded, Error> {
            recode("ReleaseCall", "camel2", octets)
        }
    }

    impl InitialDp {
        pub fn decode(octets: &[u8]) -> Result<Recoded, Error> {
            recode("InitialDP", "camel4", octets)
        }
    }

    impl Recoded {
        pub fn encode(self) -> Vec<u8> {
            self.0
        }
    }
}

/// The two macros of `libfuzzer-sys`, which here run their closure once.
mod libfuzzer_sys {
    macro_rules! fuzz_target {
        ($target:expr) => {
            #[test]
            fn target() {
                ($target)(&[0x30, 0x03, 0x80, 0x01, 0x07]);
            }
        };
    }
    macro_rules! fuzz_mutator {
        ($mutator:expr) => {
            #[test]
            fn mutator() {
                let mut buffer = [0; 64];
                buffer[..5].copy_from_slice(&[0x30, 0x03, 0x80, 0x01, 0x07]);
                assert!(($mutator)(&mut buffer, 5, 64, 1) <= 64);
            }
        };
    }
    pub(super) use {fuzz_mutator, fuzz_target};
}

mod readme {
    use serde_json::json;
    use sigcodec::{Catalogue, hex};

    #[test]
    fn main() -> Result<(), sigcodec::Error> {
        let schema = Catalogue::builtin().argument("ReleaseCall", Some("camel2"))?;

        let octets = schema.encode(&json!({"initialCallSegment_cause": 16}))?;
        assert_eq!(hex::encode(&octets), "04028090");

        let tree = schema.decode(&octets)?;
        assert_eq!(tree.get("initialCallSegment_cause"), Some(json!(16)));
        Ok(())
    }
}

mod capture_anonymise {
    #[test]
    fn runs() -> Result<(), Box<dyn std::error::Error>> {
        use sigcodec::{Catalogue, Options};
        use sigcodec_capture::{AnonymousWriter, Item, Trace};

        let mut trace = Trace::new(Catalogue::builtin(), Options::new());
        trace.add_file("../samples/prepaid-call.pcap");
        let mut writer = AnonymousWriter::new(Vec::new())?;
        while let Some(item) = trace.read() {
            if let Item::Read(entry) = item {
                writer.write(&entry)?;
            }
        }
        let title = [0x44, 0x77, 0x00, 0x09, 0x00, 0x10];
        assert!(!writer.finish()?.windows(6).any(|octets| octets == title));
        Ok(())
    }
}

mod capture_calls {
    #[test]
    fn runs() {
        use sigcodec::{Catalogue, Options};
        use sigcodec_capture::calls::{Calls, Outcome};
        use sigcodec_capture::{Item, Trace};

        let mut trace = Trace::new(Catalogue::builtin(), Options::new());
        trace.add_file("../samples/prepaid-call.pcap");
        let mut calls = Calls::new(trace).number("447700900123");
        for item in &mut calls {
            match item {
                Item::Read(call) => {
                    assert_eq!((call.outcome, call.cause), (Outcome::Ended, Some(16)));
                    assert_eq!(call.charged.unwrap().as_secs_f64(), 83.4);
                    assert!(call.findings.is_empty());
                }
                Item::Notice(notice) => panic!("{notice}"),
            }
        }
        assert_eq!(calls.summary().dialogues(), 1);
    }
}

mod capture_calls_rule {
    #[test]
    fn runs() {
        use sigcodec_capture::calls::Rule;

        let rule = Rule::all()
            .find(|rule| rule.name() == "event-mode")
            .unwrap();
        assert_eq!(
            rule.clauses().next(),
            Some(("CAMEL", "TS 29.078 §11.18.1.1"))
        );
    }
}

mod capture_calls_show_ladder {
    #[test]
    fn runs() {
        use sigcodec::{Catalogue, Options};
        use sigcodec_capture::calls::{Calls, Ladder};
        use sigcodec_capture::{Item, Trace};

        let mut trace = Trace::new(Catalogue::builtin(), Options::new());
        trace.add_file("../samples/prepaid-call.pcap");
        let Some(Item::Read(call)) = Calls::new(trace).ladders().next() else {
            panic!()
        };
        assert!(
            Ladder::new(&call, Catalogue::builtin())
                .to_string()
                .contains("grants 60 s")
        );
    }
}

mod capture_calls_show_page {
    #[test]
    fn runs() -> Result<(), std::io::Error> {
        use sigcodec::{Catalogue, Options};
        use sigcodec_capture::calls::{Calls, Page};
        use sigcodec_capture::{Item, Trace};

        let mut trace = Trace::new(Catalogue::builtin(), Options::new());
        trace.add_file("../samples/prepaid-call.pcap");
        let mut calls = Calls::new(trace).ladders();
        let mut page = Page::new(Vec::new(), Catalogue::builtin())?;
        for item in &mut calls {
            if let Item::Read(call) = item {
                page.add(&call)?;
            }
        }
        assert!(
            page.finish(calls.summary())?
                .starts_with(b"<!doctype html>")
        );
        Ok(())
    }
}

mod capture_finder {
    #[test]
    fn runs() -> Result<(), sigcodec::Error> {
        use sigcodec::{Catalogue, Options, hex};

        let sccp = hex::decode("09000305070242920242921364114901016c0ca10a02010102011604028090")?;
        let mut finder = sigcodec_capture::Finder::new(Catalogue::builtin(), Options::new());
        let findings = finder.find(&sccp);
        assert!(
            findings.remarks[0]
                .to_string()
                .starts_with("note: read as an SCCP message")
        );
        let message = finder.decode(&findings.messages[0])?.to_value();
        assert_eq!(
            message["components"][0]["parameter"]["initialCallSegment_cause"],
            16
        );
        Ok(())
    }
}

mod capture_framer {
    #[test]
    fn runs() -> Result<(), Box<dyn std::error::Error>> {
        let catalogue = sigcodec::Catalogue::builtin();
        let mut framer = sigcodec_capture::Framer::new(Vec::new(), catalogue)?;
        framer.write_parameter(
            catalogue.argument("ReleaseCall", None)?,
            &[4, 2, 0x80, 0x90],
        )?;
        assert!(
            framer
                .finish()?
                .windows(4)
                .any(|octets| octets == [4, 2, 0x80, 0x90])
        );
        Ok(())
    }
}

mod capture_lib {
    #[test]
    fn runs() {
        use sigcodec::{Catalogue, Options};
        use sigcodec_capture::{Item, Trace};

        let mut trace = Trace::new(Catalogue::builtin(), Options::new());
        trace.add_file("../samples/prepaid-call.pcap");
        while let Some(item) = trace.read() {
            match item {
                Item::Read(entry) => println!("{}", entry.to_json()),
                Item::Notice(notice) => eprintln!("{notice}"),
            }
        }
        eprintln!("{}", trace.summary());
        assert_eq!((trace.summary().messages, trace.summary().faults), (7, 0));
    }
}

mod capture_lib_2 {
    #[test]
    fn runs() -> Result<(), Box<dyn std::error::Error>> {
        use sigcodec_capture::{End, Event, Reader, Writer};
        use std::time::Duration;

        let switch = End {
            point_code: 1,
            ssn: 146,
            global_title: Some("447700900001"),
        };
        let service = End {
            point_code: 2,
            ssn: 146,
            global_title: None,
        };
        let abort = [0x67, 0x03, 0x49, 0x01, 0x07];
        let mut writer = Writer::new(Vec::new())?;
        writer.write(Duration::from_secs(1), &switch, &service, &abort)?;
        let file = writer.finish()?;

        let mut reader = Reader::new(&file[..], None)?;
        while reader.read_record(|event| match event {
            Event::Message(message) => assert_eq!(message.payload, abort),
            Event::Fault(fault) => panic!("{fault}"),
        }) {}
        assert_eq!(reader.counts().messages, 1);
        Ok(())
    }
}

mod capture_line {
    #[test]
    fn runs() -> Result<(), Box<dyn std::error::Error>> {
        use sigcodec::{Catalogue, Options, tcap};
        use sigcodec_capture::{Carried, Framer, Line};

        let text = r#"{"time":1.5,"calling":{"ssn":8},"called":{"ssn":6},"tcap":{"type":"abort","dtid":"07"}}"#;
        let line = Line::parse(text)?.unwrap();
        let octets = match line.carried() {
            Carried::Tree(json) => {
                let mut codec = tcap::Codec::new(Catalogue::builtin(), Options::new());
                codec.read_json(json, None)?.encode()
            }
            Carried::Octets(octets) => octets.clone(),
        };
        let mut framer = Framer::new(Vec::new(), Catalogue::builtin())?;
        framer.write_line(&line, &octets)?;
        assert!(
            framer
                .finish()?
                .windows(5)
                .any(|found| found == [0x67, 3, 0x49, 1, 7])
        );
        Ok(())
    }
}

mod capture_text {
    #[test]
    fn runs() -> Result<(), Box<dyn std::error::Error>> {
        use sigcodec_capture::text::Messages;

        let pasted = "> new byte[] {4, 2, -128, -112}\n> b'\\x04\\x02\\x80\\x90'\n> BAKAkA==\n";
        let mut messages = Messages::new(pasted.as_bytes())?;
        let is_cause = |octets: &[u8]| matches!(octets, [4, 2, _, _]);
        while let Some(item) = messages.read(&is_cause)? {
            assert_eq!(item.content?, [0x04, 0x02, 0x80, 0x90]);
        }
        Ok(())
    }
}

mod capture_trace_threads {
    #[test]
    fn runs() -> Result<(), sigcodec_capture::Notice> {
        use sigcodec::{Catalogue, Options};
        use sigcodec_capture::{Item, Trace};

        let mut trace = Trace::new(Catalogue::builtin(), Options::new()).jobs(4);
        trace.add_file("../samples/prepaid-call.pcap");
        let mut frames = Vec::new();
        trace.process(
            |entry, batch: &mut Vec<u64>| batch.push(entry.carrier().frame),
            |item| match item {
                Item::Read(batch) => Ok(frames.append(batch)),
                Item::Notice(notice) => Err(notice),
            },
        )?;
        assert_eq!(frames, [1, 2, 3, 4, 5, 6, 7]);
        Ok(())
    }
}

mod codec_anonymise {
    #[test]
    fn runs() -> Result<(), sigcodec::Error> {
        use serde_json::json;
        use sigcodec::{Anonymiser, Catalogue};

        let schema = Catalogue::builtin().argument("InitialDP", Some("camel2"))?;
        let real = schema.encode(&json!({"serviceKey": 7, "iMSI_digits": "001010123456789"}))?;

        let mut anonymiser = Anonymiser::new(*b"sixteen octets..");
        let octets = anonymiser.tree(&schema.decode(&real)?);
        let tree = schema.decode(&octets)?;
        assert_eq!(tree.get("serviceKey"), Some(json!(7)));
        assert_eq!(
            tree.get("iMSI_digits"),
            Some(json!(anonymiser.digits("001010123456789")))
        );
        assert_ne!(octets, real);
        Ok(())
    }
}

mod codec_ber_header {
    #[test]
    fn runs() -> Result<(), sigcodec::Error> {
        let header = sigcodec::ber::Header::read(&[0xbf, 0x32, 0x81, 0x80])?;
        assert_eq!((header.tag.number(), header.constructed), (50, true));
        assert_eq!(
            (header.identifier_size, header.size, header.length),
            (2, 4, Some(128))
        );
        Ok(())
    }
}

mod codec_catalogue_contexts {
    #[test]
    fn runs() {
        let all = sigcodec::Catalogue::builtin().likeliest();
        let at_an_hlr = all.filter(|variant| variant.subsystems().contains(&6));
        assert!(at_an_hlr.map(|variant| variant.name()).eq(["map3", "map2"]));
    }
}

mod codec_catalogue {
    #[test]
    fn runs() -> Result<(), Box<dyn std::error::Error>> {
        let mut catalogue = sigcodec::Catalogue::new();
        catalogue.load(
            "VARIANT acme EXTENDS camel2
     EventReportBCSMArg ::= INHERITED WITH { zone [PRIVATE 1] INTEGER (0..9) OPTIONAL }",
        )?;
        let schema = catalogue.argument("EventReportBCSM", Some("acme"))?;
        let tree = schema.decode(&[0x30, 0x06, 0x80, 0x01, 0x07, 0xc1, 0x01, 0x04])?;
        assert_eq!(tree.get("zone"), Some(4.into()));
        Ok(())
    }
}

mod codec_catalogue_operation {
    #[test]
    fn runs() -> Result<(), sigcodec::Error> {
        let camel2 = sigcodec::Catalogue::builtin().variant("camel2")?;
        let play_announcement = camel2.operation(47).unwrap();
        let (canceled, unknown_leg, specialized_resource_report) = (0, 17, 49);
        assert_eq!(play_announcement.class(), Some(2));
        assert_eq!(play_announcement.may_return(canceled), Some(true));
        assert_eq!(play_announcement.may_return(unknown_leg), Some(false));
        assert_eq!(
            play_announcement.may_link(specialized_resource_report),
            Some(true)
        );
        Ok(())
    }
}

mod codec_catalogue_variant {
    #[test]
    fn runs() -> Result<(), sigcodec::Error> {
        let camel2 = sigcodec::Catalogue::builtin().variant("camel2")?;
        assert_eq!(
            camel2.named("RRBE").map(|operation| operation.code()),
            Some(23)
        );
        Ok(())
    }
}

mod codec_codec {
    #[test]
    fn runs() -> Result<(), sigcodec::Error> {
        use sigcodec::{Catalogue, Codec, Options};

        let schema = Catalogue::builtin().argument("EventReportBCSM", Some("cs1"))?;
        let mut codec = Codec::new(Options::new().lenient(true));
        let tree = codec.decode(schema, &[0x30, 0x03, 0x80, 0x01, 0xff])?;
        assert_eq!(tree.get("eventTypeBCSM"), Some((-1).into()));
        assert_eq!(tree.warnings()[0].path(), "eventTypeBCSM");
        Ok(())
    }
}

mod codec_contents {
    #[test]
    fn runs() -> Result<(), sigcodec::Error> {
        let schema = sigcodec::Catalogue::builtin().type_schema("IMSI", None)?;
        let octets = schema.with_header(&[0x00, 0x01, 0x01])?;
        assert_eq!(octets, [0x04, 0x03, 0x00, 0x01, 0x01]);
        assert_eq!(
            schema.decode(&octets)?.encode_contents(),
            [0x00, 0x01, 0x01]
        );
        Ok(())
    }
}

mod codec_converter {
    #[test]
    fn runs() -> Result<(), sigcodec::Error> {
        use sigcodec::{Catalogue, Converter, Options, Subject};

        let mut converter =
            Converter::new(Catalogue::builtin(), Subject::Tcap(None), Options::new());
        let abort = converter.decode(&[0x67, 0x03, 0x49, 0x01, 0x07])?;
        assert_eq!(abort.to_json(), r#"{"type":"abort","dtid":"07"}"#);
        Ok(())
    }
}

mod codec_describe {
    #[test]
    fn runs() -> Result<(), sigcodec::Error> {
        use sigcodec::{Catalogue, Subject, describe};

        let schema = Catalogue::builtin().argument("EventReportBCSM", Some("cs1"))?;
        let data = describe::attributes(Subject::Operation(schema))?;
        assert_eq!(data["attributes"][1]["path"], "eventTypeBCSM");
        assert_eq!(describe::json_schema(schema)["type"], "object");
        Ok(())
    }
}

mod codec_diff {
    #[test]
    fn runs() -> Result<(), Box<dyn std::error::Error>> {
        use sigcodec::{
            Catalogue,
            diff::{Aspect, Diff},
        };

        let mut catalogue = Catalogue::new();
        catalogue.load(
            "VARIANT acme EXTENDS camel2
     ConnectArg ::= INHERITED WITH { oCSIApplicable [60] NULL OPTIONAL }",
        )?;
        let diff = Diff::new(catalogue.variant("camel2")?, catalogue.variant("acme")?);
        let [moved] = diff.differences() else {
            panic!()
        };
        assert_eq!(
            (moved.aspect(), moved.places()[0].as_str()),
            (Aspect::Tag, "connect.oCSIApplicable")
        );
        assert_eq!((moved.a(), moved.b()), (Some("[56]"), Some("[60]")));
        assert!(moved.breaks_wire());
        Ok(())
    }
}

mod codec_explain {
    #[test]
    fn runs() -> Result<(), sigcodec::Error> {
        use sigcodec::{Catalogue, Codec, hex};

        let schema = Catalogue::builtin().argument("EventReportBCSM", Some("cs1"))?;
        let explanation = Codec::default().explain(schema, &hex::decode("3003800107")?);
        let row = &explanation.rows()[1];
        assert_eq!((row.header(), row.contents()), (2..4, 4..5));
        assert_eq!(
            (row.path(), row.meaning()),
            ("eventTypeBCSM", "7, name oAnswer")
        );
        Ok(())
    }
}

mod codec_hex {
    #[test]
    fn runs() -> Result<(), sigcodec::Error> {
        assert_eq!(sigcodec::hex::decode("80Ff")?, [0x80, 0xff]);
        assert_eq!(sigcodec::hex::encode(&[0x80, 0xff]), "80ff");
        Ok(())
    }
}

mod codec_import {
    #[test]
    fn runs() -> Result<(), Box<dyn std::error::Error>> {
        use sigcodec::{Catalogue, import::Importer};

        let module = "Acme DEFINITIONS IMPLICIT TAGS ::= BEGIN
    IMPORTS IMSI FROM MAP-CommonDataTypes;
    topUp OPERATION ::= { ARGUMENT TopUpArg CODE local:120 }
    TopUpArg ::= SEQUENCE { imsi [0] IMSI, amount [1] INTEGER (1..most) }
    most INTEGER ::= 500
END";

        let mut catalogue = Catalogue::new();
        let imported = Importer::new("acme")
            .text("acme.asn", module)
            .like("map3")
            .run(&catalogue)?;
        assert!(imported.text().contains("INTEGER (1..500)"));

        catalogue.load(imported.text())?;
        let octets = catalogue
            .argument("topUp", None)?
            .encode_json(r#"{"imsi_digits":"001011","amount":7}"#)?;
        assert_eq!(sigcodec::hex::encode(&octets), "30088003000111810107");
        Ok(())
    }
}

mod codec_import_2 {
    #[test]
    fn runs() {
        assert!(sigcodec::import::is_module(
            "-- ours\nAcme {1 2} DEFINITIONS ::= BEGIN END"
        ));
        assert!(!sigcodec::import::is_module("VARIANT acme EXTENDS camel2"));
    }
}

mod codec_json_typed {
    #[test]
    fn runs() -> Result<(), sigcodec::Error> {
        #[derive(serde::Deserialize)]
        struct Release {
            #[serde(rename = "initialCallSegment_cause")]
            cause: u8,
        }

        let schema = sigcodec::Catalogue::builtin().argument("ReleaseCall", Some("camel2"))?;
        let release: Release = schema.decode(&[0x04, 0x02, 0x80, 0x90])?.deserialize()?;
        assert_eq!(release.cause, 16);
        Ok(())
    }
}

mod codec_json_typed_2 {
    #[test]
    fn runs() -> Result<(), sigcodec::Error> {
        #[derive(serde::Serialize)]
        struct Release {
            #[serde(rename = "initialCallSegment_cause")]
            cause: u8,
        }

        let schema = sigcodec::Catalogue::builtin().argument("ReleaseCall", Some("camel2"))?;
        assert_eq!(
            schema.encode_from(&Release { cause: 16 })?,
            [0x04, 0x02, 0x80, 0x90]
        );
        Ok(())
    }
}

mod codec_lib {
    #[test]
    fn runs() -> Result<(), sigcodec::Error> {
        use serde_json::json;
        use sigcodec::{Catalogue, hex};

        let schema = Catalogue::builtin().argument("EventReportBCSM", Some("cs1"))?;

        let octets = schema.encode(&json!({
            "eventTypeBCSM": 9,
            "eventSpecificInformationBCSM": {"oDisconnectSpecificInfo": {"releaseCause_cause": 16}},
        }))?;
        assert_eq!(hex::encode(&octets), "300b800109a206a70480028090");

        let tree = schema.decode(&octets)?;
        assert_eq!(tree.get("eventTypeBCSM_name"), Some(json!("oDisconnect")));
        Ok(())
    }
}

mod codec_lint {
    #[test]
    fn runs() -> Result<(), sigcodec::Error> {
        use sigcodec::{Catalogue, hex};

        let schema = Catalogue::builtin().argument("EventReportBCSM", Some("camel3"))?;

        let busy = hex::decode("3003800105")?;
        let report = schema.decode(&busy)?.lint();
        assert!(report.findings().is_empty());
        assert_eq!(
            (report.implied_leg(), report.implied_busy_cause()),
            (Some(2), Some(17))
        );

        let disconnect = hex::decode("3003800109")?;
        assert_eq!(
            schema.decode(&disconnect)?.lint().findings()[0].rule(),
            "leg-required"
        );
        Ok(())
    }
}

mod codec_notation_protocol {
    #[test]
    fn runs() -> Result<(), sigcodec::SchemaError> {
        use sigcodec::{Catalogue, Family};

        let mut catalogue = Catalogue::new();
        assert_eq!(
            catalogue.load("VARIANT acme EXTENDS map3")?.family(),
            Some(Family::Map)
        );
        Ok(())
    }
}

mod codec_options {
    #[test]
    fn runs() {
        use sigcodec::{Options, View};

        let options = Options::new().lenient(true).view(View::Edit).max_depth(16);
    }
}

mod codec_schema_context {
    #[test]
    fn runs() -> Result<(), sigcodec::Error> {
        let camel2 = sigcodec::Catalogue::builtin().variant("camel2")?;
        let assist = camel2.context("0.4.0.0.1.0.51.1").unwrap();
        let (play_announcement, connect) = (47, 20);
        assert_eq!(assist.holds(play_announcement), Some(true));
        assert_eq!(assist.holds(connect), Some(false));
        assert_eq!(
            assist.may_invoke(sigcodec::Side::Initiator, play_announcement),
            Some(false)
        );
        Ok(())
    }
}

mod codec_schema_member {
    #[test]
    fn runs() -> Result<(), Box<dyn std::error::Error>> {
        let mut catalogue = sigcodec::Catalogue::new();
        catalogue
            .load("VARIANT acme bar OPERATION ::= { CODE 1 ARGUMENT BIT STRING { sms (2) } }")?;
        let bits = catalogue
            .argument("bar", None)?
            .root()
            .members()
            .next()
            .unwrap();
        assert_eq!(Vec::from_iter(bits.named_bits()), [("sms", 2)]);
        Ok(())
    }
}

mod codec_schema {
    #[test]
    fn runs() -> Result<(), sigcodec::Error> {
        use sigcodec::{Catalogue, schema::Kind};

        let schema = Catalogue::builtin().argument("EventReportBCSM", Some("cs1"))?;
        let first = schema.root().members().next().unwrap();
        assert_eq!(
            (first.name(), first.kind()),
            ("eventTypeBCSM", Kind::Enumerated)
        );
        assert!(first.is_required());
        Ok(())
    }
}

mod codec_schema_rule {
    #[test]
    fn runs() -> Result<(), sigcodec::Error> {
        use sigcodec::schema::Demand;

        let schema =
            sigcodec::Catalogue::builtin().argument("sendRoutingInfoForSM", Some("map3"))?;
        let kind = schema
            .root()
            .members()
            .find(|member| member.name() == "sm-RP-MTI")
            .unwrap();
        let rule = &kind.rules()[0];
        assert_eq!(rule.demand(), &Demand::Values(vec![0..=1]));
        assert_eq!(rule.clause(), "TS 29.002 §17.7.6");
        Ok(())
    }
}

mod codec_tcap_context {
    #[test]
    fn runs() -> Result<(), sigcodec::Error> {
        use sigcodec::{Catalogue, tcap};

        let map3 = Catalogue::builtin().variant("map3")?;
        assert_eq!(
            tcap::usual_context(map3, Some(45)).unwrap(),
            "0.4.0.0.1.0.20.3"
        );
        Ok(())
    }
}

mod codec_tcap_incomplete {
    #[test]
    fn runs() -> Result<(), sigcodec::Error> {
        use sigcodec::{Catalogue, Options, tcap};

        let mut codec = tcap::Codec::new(Catalogue::builtin(), Options::new());
        let result = codec.decode_components(&[0xa2, 0x03, 0x02, 0x01, 0x07], None)?;
        assert_eq!(
            result.to_json(),
            r#"{"components":[{"kind":"returnResultLast","invokeID":7}]}"#
        );
        Ok(())
    }
}

mod codec_tcap_incomplete_2 {
    #[test]
    fn runs() {
        use sigcodec::{Catalogue, Options, tcap};

        let mut codec = tcap::Codec::new(Catalogue::builtin(), Options::new());
        let cut = [0x65, 0x20, 0x48, 0x01, 0x07, 0x49, 0x04, 0x00];
        let start = codec.salvage(&cut, |head| head.variant()).unwrap();
        assert_eq!(start.to_json(), r#"{"type":"continue","otid":"07"}"#);
    }
}

mod codec_tcap {
    #[test]
    fn runs() -> Result<(), sigcodec::Error> {
        use serde_json::json;
        use sigcodec::{Catalogue, Options, hex, tcap};

        let mut codec = tcap::Codec::new(Catalogue::builtin(), Options::new());
        let release = json!({
            "type": "end",
            "dtid": "01",
            "components": [{
                "kind": "invoke",
                "invokeID": 1,
                "operation": "releaseCall",
                "parameter": {"initialCallSegment_cause": 16},
            }],
        });
        let octets = codec.read_value(&release, None)?.encode();
        assert_eq!(
            hex::encode(&octets),
            "64114901016c0ca10a02010102011604028090"
        );

        // This message has no application context to pick the variant.
        let camel2 = Catalogue::builtin().variant("camel2")?;
        let message = codec.decode(&octets, Some(camel2))?;
        let parameter = message.components().next().unwrap().parameter().unwrap();
        assert_eq!(parameter.get("initialCallSegment_cause"), Some(json!(16)));
        Ok(())
    }
}

mod codec_tree {
    #[test]
    fn runs() -> Result<(), sigcodec::Error> {
        use sigcodec::{Catalogue, View, hex};

        let schema = Catalogue::builtin().argument("ReleaseCall", Some("camel2"))?;
        let octets = hex::decode("04028090")?;
        let tree = schema.decode(&octets)?;
        assert_eq!(tree.get("initialCallSegment_cause"), Some(16.into()));
        assert_eq!(tree.encode(), octets);
        assert_eq!(
            tree.with_view(View::Raw).to_json(),
            r#"{"initialCallSegment":"8090"}"#
        );
        Ok(())
    }
}

mod conformance_adapter {
    #[test]
    fn runs() -> Result<(), sigcodec::Error> {
        use sigcodec::{Catalogue, Options, Variant, tcap};
        use sigcodec_conformance::Suite;
        use sigcodec_conformance::adapter::{Adapter, Declined};

        struct Stack;
        impl Adapter for Stack {
            fn recode_tcap(
                &self,
                of: Option<&Variant>,
                octets: &[u8],
            ) -> Result<Vec<u8>, Declined> {
                let mut codec = tcap::Codec::new(Catalogue::builtin(), Options::new());
                Ok(codec.decode(octets, of)?.encode())
            }
        }
        let all = Catalogue::builtin();
        let report = Suite::new([])
            .tcap(all, Some(all.variant("camel1")?))
            .against(&Stack);
        assert!(report.passed(), "{report}");
        Ok(())
    }
}

mod conformance_adapter_server {
    #[test]
    fn runs() -> Result<(), std::io::Error> {
        use sigcodec::Catalogue;
        use sigcodec_conformance::adapter::replies;

        let request = br#"{"action":"recode","operation":"releaseCall","hex":"0481028090"}"#;
        let reply = replies(Catalogue::builtin(), &request[..])
            .next()
            .unwrap()?;
        assert_eq!(reply, r#"{"hex":"04028090"}"#);
        Ok(())
    }
}

mod conformance_against_fuzzing {
    #[test]
    fn runs() -> Result<(), sigcodec::Error> {
        use std::time::Duration;

        use sigcodec::{Catalogue, Schema};
        use sigcodec_conformance::Suite;

        let own = |schema: &Schema, octets: &[u8]| Ok(schema.decode(octets)?.encode());
        let reset = Catalogue::builtin().argument("ResetTimer", Some("camel2"))?;
        let report = Suite::new([reset]).fuzz(&own, Duration::from_millis(100));
        assert!(report.passed(), "{report}");
        Ok(())
    }
}

mod conformance_against {
    #[test]
    fn runs() -> Result<(), sigcodec::Error> {
        use sigcodec::{Catalogue, Schema};
        use sigcodec_conformance::Suite;

        // It checks nothing, so it takes malformed messages too.
        let echo = |_: &Schema, octets: &[u8]| Ok(octets.to_vec());
        let release = Catalogue::builtin().argument("ReleaseCall", None)?;
        let report = Suite::new([release]).against(&echo);
        assert!(!report.passed());
        assert!(
            report
                .to_string()
                .contains("invalid input is accepted: truncated")
        );
        Ok(())
    }
}

mod conformance_against_mutated {
    #[test]
    fn runs() -> Result<(), sigcodec::Error> {
        use sigcodec::{Catalogue, Schema};
        use sigcodec_conformance::fuzz::assert_agrees;

        // It checks nothing, so it takes a message that is cut short.
        let echo = |_: &Schema, octets: &[u8]| Ok(octets.to_vec());
        let release = Catalogue::builtin().argument("ReleaseCall", Some("camel2"))?;
        assert_agrees(release, &echo, &[0x04, 0x02, 0x80, 0x90], "");
        assert_agrees(release, &echo, &[0x04, 0x02, 0x80], "accepted/truncated");
        Ok(())
    }
}

mod conformance_baseline {
    #[test]
    fn runs() {
        use sigcodec_conformance::Baseline;

        let baseline = Baseline::parse("lost/InitialDPArg.*  # we keep no location");
        assert!(baseline.matches("lost/InitialDPArg.locationNumber"));
        assert!(!baseline.matches("changed/InitialDPArg.locationNumber"));
        assert_eq!(
            baseline.reason("lost/InitialDPArg.iMSI"),
            Some("we keep no location")
        );
    }
}

mod conformance_calls_traffic {
    #[test]
    fn runs() -> Result<(), sigcodec_capture::WriteError> {
        use sigcodec::{Catalogue, Options};
        use sigcodec_capture::{Item, Trace, calls::Calls};
        use sigcodec_conformance::calls::Traffic;

        let (mut capture, mut broken) = (Vec::new(), Vec::new());
        let traffic = Traffic::new(Catalogue::builtin()).seed(7).invalid();
        traffic.write(10, &mut capture, |call| {
            broken.extend(call.finding);
            Ok::<_, sigcodec_capture::WriteError>(())
        })?;

        let mut trace = Trace::new(Catalogue::builtin(), Options::new());
        trace.add("generated", &capture[..]);
        for item in Calls::new(trace) {
            let Item::Read(call) = item else { panic!() };
            let found = (call.findings[0].rule, call.findings[0].frame);
            assert_eq!(found, broken[call.number as usize - 1]);
        }
        Ok(())
    }
}

mod conformance_calls_verdict {
    #[test]
    fn runs() {
        use sigcodec::{Catalogue, Options};
        use sigcodec_capture::{Item, Trace, calls::Calls};
        use sigcodec_conformance::{Gate, calls::Verdict};

        let mut trace = Trace::new(Catalogue::builtin(), Options::new());
        trace.add_file("../samples/prepaid-call.pcap");
        let mut verdict = Verdict::default();
        for item in Calls::new(trace) {
            if let Item::Read(call) = item {
                verdict.add(&call);
            }
        }
        assert!(
            verdict.passes(&Gate::new()),
            "{}",
            verdict.to_junit(&Gate::new())
        );
    }
}

mod conformance_fixtures {
    #[test]
    fn runs() -> Result<(), std::io::Error> {
        use sigcodec::{Catalogue, Options};
        use sigcodec_capture::{Item, Trace};

        let folder = tempfile::tempdir()?;
        let mut fixtures =
            sigcodec_conformance::Fixtures::new(Catalogue::builtin(), folder.path())?;
        let mut trace = Trace::new(Catalogue::builtin(), Options::new());
        trace.add_file("../samples/prepaid-call.pcap");
        while let Some(Item::Read(entry)) = trace.read() {
            fixtures.add(&entry)?;
        }
        assert!(folder.path().join("valid/camel2/initialDP").is_dir());
        Ok(())
    }
}

mod conformance_fuzz_dictionary {
    #[test]
    fn runs() -> Result<(), sigcodec::Error> {
        use sigcodec::Catalogue;
        use sigcodec_conformance::fuzz::Dictionary;

        let mut dictionary = Dictionary::default();
        dictionary
            .add_schema(Catalogue::builtin().argument("ApplyChargingReport", Some("camel2"))?);
        // The longest duration, 864000.
        assert!(dictionary.to_string().contains(r#""\x0d/\x00""#));
        Ok(())
    }
}

mod conformance_fuzz_mutator {
    #[test]
    fn runs() -> Result<(), sigcodec::Error> {
        use sigcodec::Catalogue;
        use sigcodec_conformance::fuzz::Mutator;

        let schema = Catalogue::builtin().argument("InitialDP", Some("camel2"))?;
        let (mutator, mut message) = (Mutator::new(schema), Vec::new());
        for seed in 0..1000 {
            message = mutator.mutate(&message, 4096, seed);
            let _ = schema.decode(&message);
        }
        Ok(())
    }
}

mod conformance_gate {
    #[test]
    fn runs() {
        use sigcodec_conformance::{Baseline, Gate};

        let gate = Gate::new()
            .baseline(Baseline::parse("lost/*"))
            .skip("accepted/*");
        assert!(gate.fails("changed/ConnectArg.oCSIApplicable", false));
        assert!(!gate.fails("lost/ConnectArg.oCSIApplicable", false));
        assert!(!gate.fails("accepted/truncated", false));
        assert_eq!(gate.stale(&["accepted/truncated"]), ["lost/*"]);
    }
}

mod conformance_generator {
    #[test]
    fn runs() -> Result<(), Box<dyn std::error::Error>> {
        use proptest::test_runner::TestRunner;
        use sigcodec::Catalogue;
        use sigcodec_conformance::Generator;

        let schema = Catalogue::builtin().argument("InitialDP", Some("camel2"))?;
        TestRunner::deterministic().run(&Generator::standard(schema), |case| {
            assert_eq!(schema.encode(case.tree())?, case.octets());
            Ok(())
        })?;
        Ok(())
    }
}

mod conformance_lib {
    #[test]
    fn runs() -> Result<(), sigcodec::Error> {
        use sigcodec::Catalogue;
        use sigcodec_conformance::Suite;

        let schema = Catalogue::builtin().argument("EventReportBCSM", Some("cs1"))?;
        let report = Suite::new([schema]).cases(100).seed(7).run();
        assert!(report.passed(), "{report}");
        Ok(())
    }
}

mod conformance_report_finding {
    #[test]
    fn runs() -> Result<(), sigcodec::Error> {
        use sigcodec::{Catalogue, Schema};
        use sigcodec_conformance::Suite;

        let forgetful = |schema: &Schema, octets: &[u8]| {
            let mut tree = schema
                .decode(octets)?
                .with_view(sigcodec::View::Raw)
                .to_value();
            tree.as_object_mut().unwrap().remove("extensions");
            Ok(schema.encode(&tree)?)
        };
        let reset = Catalogue::builtin().argument("ResetTimer", Some("camel2"))?;
        let report = Suite::new([reset]).cases(5).against(&forgetful);
        let finding = &report.findings()[0];
        assert!(
            finding.id().ends_with("lost/ResetTimerArg.extensions"),
            "{report}"
        );
        assert!(finding.schemas().eq([(Some("camel2"), "resetTimer")]));
        Ok(())
    }
}

mod conformance_report_finding_2 {
    #[test]
    fn runs() -> Result<(), sigcodec::Error> {
        use sigcodec::{Catalogue, Schema};
        use sigcodec_conformance::{Gate, Suite};

        let echo = |_: &Schema, octets: &[u8]| Ok(octets.to_vec());
        let suite = Suite::new([Catalogue::builtin().argument("ReleaseCall", None)?]).cases(5);
        let first = suite.against(&echo);
        assert!(!first.passed());

        let later = suite
            .seed(2)
            .against(&echo)
            .gated(Gate::new().baseline(first.baseline()));
        assert!(later.passed() && later.findings().iter().all(|finding| finding.is_known()));
        Ok(())
    }
}

mod conformance_suite {
    #[test]
    fn runs() -> Result<(), sigcodec::SchemaError> {
        use sigcodec::Catalogue;
        use sigcodec_conformance::Suite;

        let mut catalogue = Catalogue::new();
        let acme = catalogue.load(
            "VARIANT acme
     topUp OPERATION ::= { CODE 120 ARGUMENT SEQUENCE { amount [0] INTEGER (1..500) } }",
        )?;
        let report = Suite::new(acme.schemas()).cases(200).run();
        assert!(report.passed(), "{report}");
        Ok(())
    }
}

mod conformance_suite_2 {
    #[test]
    fn runs() -> Result<(), sigcodec::Error> {
        use sigcodec_conformance::{Suite, sigcodec::Catalogue};
        let suite = Suite::named(
            Catalogue::builtin(),
            Some("ReleaseCall"),
            Some("camel2"),
            false,
        )?;
        assert!(suite.run().passed());
        assert!(Suite::named(Catalogue::builtin(), None, Some("camel1"), true)?.is_empty());
        Ok(())
    }
}

mod docs_adapters {
    use super::my_codec;
    use sigcodec_conformance::sigcodec::{Catalogue, Schema};
    use sigcodec_conformance::{Suite, adapter::Declined};

    #[test]
    fn my_codec_conforms() {
        let recode = |schema: &Schema, octets: &[u8]| match schema.operation() {
            "releaseCall" => Ok(my_codec::ReleaseCall::decode(octets)?.encode()),
            _ => Err(Declined::unsupported()),
        };
        let camel2 = Catalogue::builtin().variant("camel2").unwrap();
        let report = Suite::new(camel2.schemas()).against(&recode);
        assert!(report.passed(), "{report}");
    }
}

mod docs_conformance {
    use sigcodec::Catalogue;
    use sigcodec_conformance::Suite;

    #[test]
    fn our_variant_conforms() {
        let mut catalogue = Catalogue::new();
        let acme = catalogue.load(include_str!("../a5fed91/acme.asn")).unwrap();
        let report = Suite::new(acme.schemas()).cases(200).run();
        assert!(report.passed(), "{report}");
    }
}

mod docs_fixtures {
    fn builds() {
        use sigcodec::{Catalogue, Options, hex, tcap};

        let mut codec = tcap::Codec::new(Catalogue::builtin(), Options::new());
        for file in std::fs::read_dir("fixtures/valid/tcap").unwrap() {
            let path = file.unwrap().path();
            let vector: serde_json::Value =
                std::fs::read_to_string(&path).unwrap().parse().unwrap();
            let variant = vector["variant"]
                .as_str()
                .map(|name| Catalogue::builtin().variant(name).unwrap());
            let message = codec
                .decode(
                    &hex::decode(vector["hex"].as_str().unwrap()).unwrap(),
                    variant,
                )
                .unwrap()
                .to_value();
            insta::assert_snapshot!(path.file_stem().unwrap().to_str(), format!("{message:#}"));
        }
    }
}

mod docs_fuzzing {
    use super::libfuzzer_sys::{fuzz_mutator, fuzz_target};
    use super::my_codec;
    use sigcodec_conformance::fuzz::{Mutator, assert_agrees};
    use sigcodec_conformance::sigcodec::{Catalogue, Schema};

    fn schema() -> &'static Schema {
        Catalogue::builtin()
            .argument("InitialDP", Some("camel4"))
            .unwrap()
    }
    fuzz_target!(|ber: &[u8]| {
        let recode = |_: &Schema, ber: &[u8]| Ok(my_codec::InitialDp::decode(ber)?.encode());
        assert_agrees(schema(), &recode, ber, "");
    });
    fuzz_mutator!(|ber: &mut [u8], size: usize, most: usize, seed: u32| {
        Mutator::new(schema()).mutate_in_place(ber, size, most, seed)
    });
}
