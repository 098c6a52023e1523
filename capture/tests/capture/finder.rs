//! Octets of any layer, with nothing to say which.

use sigcodec::{Catalogue, Options};
use sigcodec_capture::{Finder, Remark};

use crate::build::*;

fn finder() -> Finder<'static> {
    Finder::new(Catalogue::builtin(), Options::new())
}

pub fn every_layer() -> Vec<(&'static str, Vec<u8>)> {
    let (ip, labelled) = (ipv4(&packet(1)), mtp3(&udt()));
    let extended = join![hex("0500 0600"), [labelled.len() as u8, 0], labelled];
    vec![
        ("an Ethernet frame", frame(1)),
        (
            "an Ethernet frame",
            ethernet("8100 0064 86dd", &ipv6(132, &packet(1))),
        ),
        // The address starts as a Begin does.
        (
            "an Ethernet frame",
            join![hex("621048040000"), frame(1)[6..]],
        ),
        (
            "a Linux cooked frame",
            join![hex("0000 0001 0006 0200000000010000 0800"), ip],
        ),
        (
            "a Linux cooked frame",
            join![hex("0800 0000 00000002 0001 00 06 0200000000010000"), ip],
        ),
        ("an IP packet", ip),
        ("an IP packet", ipv6(132, &packet(1))),
        (
            "an SCTP packet",
            sctp_on(5000, 7, &data(3, 1, 3, &m3ua(&udt()))),
        ),
        ("an M3UA message", m3ua(&udt())),
        ("an M2UA message", m2ua(&labelled)),
        ("an M2PA message", m2pa(&labelled)),
        ("an SUA message", sua(1, &[], &begin())),
        ("an MTP2 frame", mtp2(&labelled)),
        (
            "an MTP2 frame",
            join![hex("8383"), mtp2(&labelled)[2..], hex("1234")],
        ),
        ("an MTP2 frame", extended),
        ("an MTP3 message", join![hex("83 010203 040506 07"), udt()]),
        ("an MTP3 message", join![hex("03 0102 0304 05"), udt()]),
        ("an MTP3 message", labelled),
        ("an SCCP message", udt()),
        ("an SCCP message", xudt(&begin(), &[])),
        ("an SCCP message", ludt(&begin(), &[])),
    ]
}

#[test]
fn every_layer_is_known_by_its_octets() {
    for (layer, octets) in every_layer() {
        let mut finder = finder();
        assert!(finder.is_whole(&octets), "{layer}");
        let findings = finder.find(&octets);
        let [Remark::Note(note)] = &findings.remarks[..] else {
            panic!("{layer}: {findings:?}");
        };
        assert!(note.starts_with(&format!("read as {layer};")), "{note}");
        assert_eq!(findings.messages[0].octets(), begin());
        assert_eq!(finder.find(&octets).messages.len(), 1, "a repeat is read");
    }
}

#[test]
fn a_frame_cut_in_its_message_is_an_error_with_the_start_of_the_message() {
    // Only a length that fits tells the extended header of MTP2.
    let all = every_layer()
        .into_iter()
        .filter(|(_, octets)| octets[0] != 5);
    for (layer, octets) in all {
        let (mut finder, cut) = (finder(), &octets[..octets.len() - 6]);
        assert!(!finder.is_whole(cut), "{layer}");
        let findings = finder.find(cut);
        assert!(
            matches!(findings.remarks.last(), Some(Remark::Error(_))),
            "{layer}"
        );
        let found = findings.messages.first().expect(layer);
        assert!(finder.decode(found).is_err());
        assert_eq!(
            finder.salvage(found).unwrap().otid(),
            Some(&[0, 0, 0, 1][..])
        );
    }
}

#[test]
fn segments_are_joined_from_one_call_to_the_next() {
    let (mut finder, whole) = (finder(), begin());
    let first = xudt(&whole[..7], &segmentation(0x81, 1));
    assert!(finder.find(&first).messages.is_empty());
    let last = xudt(&whole[7..], &segmentation(0, 1));
    assert_eq!(finder.find(&last).messages[0].octets(), whole);
    assert_eq!(finder.finish(), []);
}

#[test]
fn bare_components_show_and_encode_with_no_message_around_them() {
    let two = "a106020101020137 a203020101";
    for octets in [hex(two), hex(&format!("6c0d {two}"))] {
        let mut finder = finder();
        let findings = finder.find(&octets);
        let content = finder.decode(&findings.messages[0]).unwrap();
        assert_eq!(
            content.to_json(),
            r#"{"components":[{"kind":"invoke","invokeID":1,"code":55},{"kind":"returnResultLast","invokeID":1}]}"#
        );
        assert_eq!(content.encode(), octets);
        let explanation = finder.explain(&findings.messages[0]);
        let last = explanation.rows().last().unwrap();
        assert_eq!(
            (last.path(), last.contents().end),
            ("components[1].invokeID", octets.len())
        );
    }
}

#[test]
fn a_bare_parameter_is_read_only_if_one_operation_fits() {
    let mut finder = finder();
    // Only ReleaseCall of phase 4 is a [2] that holds a cause.
    let release = hex("a204 80028090");
    let schema = finder.find(&release).messages[0].schema().unwrap();
    assert_eq!(schema.operation(), "releaseCall");
    let findings = finder.find(&[0x30, 0x00]);
    assert!(findings.messages.is_empty() && findings.remarks[0].text().contains(" or "));
}
