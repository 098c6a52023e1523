//! Input as people have it gives what clean input gives.

use crate::run::{Folder, fed};

const TREE: &str = "{\"initialCallSegment\":\"8090\"}\n";

/// `text` as editors save it.
pub fn savings(text: &str) -> Vec<Vec<u8>> {
    let windows = format!("\u{feff}# a comment\n\n{text}\n\n").replace('\n', "\r\n");
    let utf_16 = |order: fn(u16) -> [u8; 2]| windows.encode_utf16().flat_map(order).collect();
    vec![
        text.into(),
        utf_16(u16::to_le_bytes),
        utf_16(u16::to_be_bytes),
        windows.into(),
    ]
}

#[test]
fn every_spelling_of_hex_decodes_alike() {
    for text in [
        "04 02 80 90",
        "04:02:80:90",
        "0x04028090",
        r#""\x04\x02\x80\x90""#,
        "unsigned char cause[] = {\n  0x04, 0x02,\n  0x80, 0x90\n};",
        "'04028090'H",
        "0402\n8090",
        "0000   04 02 80 90                                       ....",
        "00000000: 0402 8090                                ....",
        "00000000  04 02 80 90                                       |....|\n00000004",
    ] {
        for saved in savings(text) {
            assert_eq!(
                fed("decode ReleaseCall --view raw", saved).quiet(),
                TREE,
                "{text}"
            );
        }
    }
}

#[test]
fn input_is_the_text_itself_a_file_or_standard_input() {
    let folder = Folder::new()
        .with("ber", b"\x04\x02\x80\x90")
        .with("hex", "04028090");
    for input in ["'04 02 80 90'", "hex", "ber", "- < hex", "< ber"] {
        assert_eq!(
            folder
                .sh(&format!("sigcodec decode ReleaseCall --view raw {input}"))
                .quiet(),
            TREE
        );
    }
}

#[test]
fn every_layout_of_json_encodes_alike() {
    let (first, second) = (
        r#"{"initialCallSegment_cause":16}"#,
        "{\n  \"initialCallSegment_cause\": \"17\"\n}",
    );
    for text in [format!("{first}\n{second}"), format!("[{first}, {second}]")] {
        for saved in savings(&text) {
            assert_eq!(
                fed("encode ReleaseCall", saved).quiet(),
                "04028090\n04028091\n",
                "{text}"
            );
        }
    }
}

#[test]
fn digits_may_be_a_number() {
    let tree = r#"{"serviceKey":1,"iMSI_digits":1234}"#;
    assert_eq!(
        fed("encode InitialDP", tree).quiet(),
        "30088001019f32022143\n"
    );
}

#[test]
fn a_syntax_error_names_its_line_in_the_input() {
    let trees = "# causes\n{\n  \"initialCallSegment\": \"8090\"\n}\n{\n  # busy\n  \"initialCallSegment_cause\" 17\n}\n  {,}";
    fed("encode ReleaseCall", trees)
        .says(1, "line 7: invalid-json: expected `:` at column 30\n")
        .says(
            1,
            "line 9: invalid-json: key must be a string at column 2 of the tree\n",
        );
}

#[test]
fn an_abbreviation_names_its_operation_in_every_variant_that_has_it() {
    for (short, long) in [
        ("idp", "initialDP"),
        ("RRBE --variant cs2", "requestReportBCSMEvent"),
        ("SRI-SM", "sendRoutingInfoForSM"),
        ("sri_sm_res", "sendRoutingInfoForSM"),
        ("MT-FSM --variant map2", "forwardSM"),
    ] {
        let table = fed(&format!("describe --json {short}"), "");
        assert!(
            table
                .quiet()
                .starts_with(&format!(r#"{{"operation":"{long}""#)),
            "{short}"
        );
    }
}

#[test]
fn contents_one_a_line_are_not_joined() {
    let imsis = "00010100000000f1\n32140500000000f2\n".repeat(2);
    let ran = fed("decode --type IMSI --contents", imsis);
    assert_eq!(ran.quiet().matches("234150000000002").count(), 2);
}
