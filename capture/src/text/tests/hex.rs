use super::{Source, both_ways, encodings, jumbles, then_silence, whole};
use crate::text::extent::{Extent, measure};
use crate::text::{Error, Messages, TEXT_LIMIT};

pub const SHORT: &str = "3003800107";
pub const LONG: &str = "3015800104a206a70480028091a303810102a403800101";

/// Stands in for the codec: a whole SEQUENCE that starts with `[0]`.
fn recognise(octets: &[u8]) -> bool {
    matches!(octets, [0x30, _, 0x80, ..]) && measure(octets) == Extent::Whole(octets.len())
}

fn all(source: Source) -> Vec<String> {
    let mut messages = Messages::new(source).unwrap();
    let mut items = Vec::new();
    while let Ok(Some(item)) = messages.read(&recognise) {
        let hex = |octets: &[u8]| octets.iter().map(|octet| format!("{octet:02x}")).collect();
        let content: String = item.content.map_or_else(|problem| problem, hex);
        items.push(format!("{}: {content}", item.place));
    }
    items
}

pub fn read(input: impl AsRef<[u8]>) -> Vec<String> {
    both_ways(input.as_ref(), all)
}

pub fn at(line: u32, content: &str) -> String {
    format!("line {line}: {content}")
}

#[test]
fn separators_prefixes_and_quotes_are_passed_over() {
    for form in [
        "30 03 80 01 07",
        "\t30:03:80:01:07  # answer",
        "30-03-80-01-07",
        "3003 8001 07",
        "0x3003800107",
        "0X30,0x3, 0x80, 0x1, 0x07",
        r#""\x30\x03\x80\x01\x07""#,
        "'30 03 80 01 07'H",
        "value OCTET STRING ::= '3003800107'H -- answer",
        "“3003800107”",
        "30\u{a0}03\u{a0}80\u{a0}01\u{a0}07",
        "uint8_t face[5] = {0x30, 0x03, 0x80, 0x01, 0x07}; // answer",
        "\"\\x30\\x03\" \\\n\"\\x80\\x01\\x07\"",
        "300\n380\n\n# middle\n010\n7",
    ] {
        assert_eq!(read(form), [at(1, SHORT)], "{form}");
    }
    assert_eq!(read(LONG.to_uppercase()), [at(1, LONG)]);
}

#[test]
fn c_arrays_from_xxd_and_wireshark_are_read() {
    let text = "unsigned char a_ber[] = {\n  0x30, 0x03, 0x80,\n  0x01, 0x07\n};\n\
        unsigned int a_ber_len = 5;\n/* Frame\n (5 bytes) */\n\
        static const unsigned char pkt1[5] = {\n0x30, 0x03, 0x80, /* 0.. */\n0x01, 0x07 /* .. */\n};";
    assert_eq!(read(text), [at(2, SHORT), at(9, SHORT)]);
}

#[test]
fn every_encoding_and_line_end_gives_the_same_lines() {
    for end in ["\n", "\r\n", "\r"] {
        for input in encodings(&format!("{SHORT}{end}# é 😀{end}{end}{LONG}{end}")) {
            assert_eq!(read(&input), [at(1, SHORT), at(4, LONG)], "{input:02x?}");
        }
    }
    assert_eq!(read(b"# caf\xe9\n3003800107\n\x1a"), [at(2, SHORT)]);
}

#[test]
fn wide_text_that_is_not_read_is_refused_with_its_cause() {
    let marked = format!("\u{feff}{SHORT}");
    for input in [
        Vec::from_iter(SHORT.encode_utf16().flat_map(u16::to_le_bytes)),
        Vec::from_iter(SHORT.encode_utf16().flat_map(u16::to_be_bytes)),
        Vec::from_iter(marked.chars().flat_map(|c| u32::from(c).to_le_bytes())),
    ] {
        assert!(matches!(Messages::new(whole(input)), Err(Error::Encoding)));
    }
}

#[test]
fn a_message_wrapped_at_any_width_is_joined() {
    for message in [LONG, "3080800104a280a7048002000000000000"] {
        for width in 1..message.len() {
            let lines: Vec<_> = message.as_bytes().chunks(width).collect();
            let mut text = lines.join(&b'\n');
            text.push(b'\n');
            let second = lines.len() as u32 + 1;
            assert_eq!(read(text.repeat(2)), [at(1, message), at(second, message)]);
        }
    }
}

#[test]
fn a_cut_message_never_swallows_the_lines_after_it() {
    for cut in (2..LONG.len()).step_by(2).map(|end| &LONG[..end]) {
        assert_eq!(
            read(format!("{cut}\n{SHORT}\n{SHORT}\n")),
            [at(1, cut), at(2, SHORT), at(3, SHORT)]
        );
    }
    let wrapped = format!("3015800104\n{}\n{}", &LONG[..30], &LONG[30..]);
    assert_eq!(read(wrapped), [at(1, "3015800104"), at(2, LONG)]);
}

#[test]
fn a_bad_message_is_one_item() {
    let twice = SHORT.repeat(2);
    assert_eq!(
        read(format!("{twice}\n{SHORT}")),
        [at(1, &twice), at(2, SHORT)]
    );
    assert_eq!(
        read(format!("30158001\n04a206a7\n0480\n{SHORT}")),
        [at(1, &LONG[..20]), at(4, SHORT)]
    );
}

#[test]
fn unreadable_hex_is_refused_with_its_cause() {
    for (text, cause) in [
        ("30038g0107", "column 6: 'g' is not a hex digit"),
        ("300380010", "an odd number of hex digits (9)"),
        ("30 3 80 1 07", "column 4: a group has an odd number"),
        (r"0\x03\x80\x01\x07", "escape every octet"),
        ("0000000 0330 0180 0007\n0000005", "use `hexdump -C`"),
        ("0000  30 03\n0010  80 01 07", "goes on at offset 0010"),
        ("0000  30 0g 80 01 07", "not hex after 1 octets"),
        ("00000000  30 80\n*\nffffffff", "limit of 1 MiB"),
    ] {
        let items = read(format!("{text}\n{SHORT}"));
        assert!(items[0].contains(cause), "{items:?}");
        assert!(items.len() == 2 && items[1].ends_with(SHORT), "{items:?}");
    }
}

#[test]
fn dumps_lose_their_offsets_and_text_even_where_the_text_looks_like_hex() {
    let message = "3010800e3031323334353637383961626364";
    for dump in [
        "0000   30 10 80 0e 30 31 32 33 34 35 36 37 38 39 61 62   0...0123456789ab\n\
         0010   63 64                                             cd\n",
        "0000  30 10 80 0e 30 31 32 33  34 35 36 37 38 39 61 62   0...0123 456789ab\n\
         0010  63 64                                              cd\n",
        "0000   30 10 80 0e 30 31 32 33 34 35 36 37 38 39 61 62\n0010   63 64\n",
        "00000000: 3010 800e 3031 3233 3435 3637 3839 6162  0...0123456789ab\n\
         00000010: 6364                                     cd\n",
        "00000000  30 10 80 0e 30 31 32 33  34 35 36 37 38 39 61 62  |0...0123456789ab|\n\
         00000010  63 64                                             |cd|\n00000012\n",
        "0000000 30 10 80 0e 30 31 32 33 34 35 36 37 38 39 61 62\n0000020 63 64\n0000022\n",
    ] {
        let rows = dump.lines().count() as u32;
        assert_eq!(
            read(format!("{dump}{dump}{SHORT}")),
            [
                at(1, message),
                at(rows + 1, message),
                at(2 * rows + 1, SHORT)
            ]
        );
    }
}

#[test]
fn a_star_repeats_the_row_before_it() {
    let dump = "00000000  30 3e 80 3c 00 00 00 00  00 00 00 00 00 00 00 00  |0>.<............|\n\
        00000010  00 00 00 00 00 00 00 00  00 00 00 00 00 00 00 00  |................|\n*\n00000040\n";
    assert_eq!(read(dump), [at(1, &format!("303e803c{}", "00".repeat(60)))]);
}

#[test]
fn binary_input_is_split_by_its_lengths() {
    assert_eq!(
        read(b"\x30\x03\x80\x01\x07\x30\x80\x80\x01\x0a\x00\x00\x30\x05\x80"),
        [
            "message 1: 3003800107",
            "message 2: 308080010a0000",
            "message 3: 300580"
        ]
    );
    assert_eq!(
        read(b"\x30\x00\x30\x00"),
        ["message 1: 3000", "message 2: 3000"]
    );
    assert_eq!(
        read(b"\x01\x00\x01\x01\x00\x00"),
        ["message 1: 010001010000"]
    );
}

#[test]
fn a_whole_message_is_given_without_waiting_for_more() {
    let inputs: [&[u8]; 6] = [
        b"3003800107\n",
        b"3003800107\r",
        b"30 03\n80 01 07\n",
        b"3003800107ff\n",
        b"0000  30 03 80 01 07\n",
        b"\x30\x03\x80\x01\x07",
    ];
    for input in inputs {
        let mut messages = Messages::new(then_silence(input)).unwrap();
        assert!(messages.read(&recognise).unwrap().unwrap().content.is_ok());
    }
}

#[test]
fn a_line_past_the_limit_costs_only_itself() {
    let items = all(whole(format!(
        "{}\n{SHORT}",
        "0".repeat(TEXT_LIMIT + 70_000)
    )));
    let refusal = "the line is longer than the limit of 16 MiB";
    assert_eq!(items, [at(1, refusal), at(2, SHORT)]);
}

#[test]
fn a_good_line_is_found_after_any_jumble() {
    let pieces = [
        "30", "80", "03", "0", "0000", "0010", "  ", " ", ": ", "\n", "\n", "*", "0x", "\\x", "'",
        "é", "=", "a", "#", "|",
    ];
    for jumble in jumbles(&pieces) {
        let items = all(whole(format!("{jumble}\n{LONG}\n")));
        assert!(
            items.last().unwrap().ends_with(&format!(" {LONG}")),
            "{jumble:?}"
        );
    }
}
