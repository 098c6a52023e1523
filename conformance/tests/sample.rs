//! The prepaid call in `samples/`.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde_json::Value;
use sigcodec::{Catalogue, Options, tcap};
use sigcodec_capture::{End, Item, Trace, Writer};

fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

fn sample() -> Vec<u8> {
    fs::read(repository("samples/prepaid-call.pcap")).unwrap()
}

fn trace() -> Trace<'static> {
    let mut trace = Trace::new(Catalogue::builtin(), Options::new());
    trace.add_file(repository("samples/prepaid-call.pcap"));
    trace
}

fn end<'a>(point_code: &Value, address: &'a Value) -> End<'a> {
    End {
        point_code: point_code.as_u64().unwrap() as u32,
        ssn: address["ssn"].as_u64().unwrap() as u8,
        global_title: address["gt"].as_str(),
    }
}

#[test]
fn the_sample_is_what_its_source_builds() {
    let catalogue = Catalogue::builtin();
    let mut codec = tcap::Codec::new(catalogue, Options::new());
    let mut writer = Writer::new(Vec::new()).unwrap();
    let source = fs::read_to_string(repository("samples/prepaid-call.jsonl")).unwrap();
    for line in source.lines() {
        let line: Value = serde_json::from_str(line).unwrap();
        let message = codec
            .read_value(&line["tcap"], catalogue.variant("camel2").ok())
            .unwrap();
        let time = Duration::from_micros((line["time"].as_f64().unwrap() * 1e6).round() as u64);
        let (from, to) = (
            end(&line["opc"], &line["calling"]),
            end(&line["dpc"], &line["called"]),
        );
        writer.write(time, &from, &to, &message.encode()).unwrap();
    }
    let built = writer.finish().unwrap();
    if built != sample() {
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("prepaid-call.pcap");
        fs::write(&path, built).unwrap();
        panic!(
            "the source builds another capture, which is now in {}",
            path.display()
        );
    }
}

#[test]
fn the_sample_has_no_finding() {
    let report = trace().lint(Err).unwrap();
    assert_eq!(report.to_json(), r#"{"messages":7,"findings":[]}"#);
}

#[test]
fn the_sample_decodes_as_its_snapshot() {
    let (mut trace, mut printed) = (trace(), String::new());
    while let Some(item) = trace.read() {
        printed += &match item {
            Item::Read(entry) => format!("{:#}\n", entry.to_json().parse::<Value>().unwrap()),
            Item::Notice(notice) => format!("{notice}\n"),
        };
    }
    insta::with_settings!({
        snapshot_path => repository("snapshots/captures"),
        prepend_module_to_snapshot => false,
        omit_expression => true,
    }, {
        insta::assert_snapshot!("prepaid-call", format!("{printed}{}\n", trace.summary()));
    });
}
