use super::hex::{LONG, SHORT, at, read};

/// An End with ReleaseCall in a UDT, in an M3UA DATA message (RFC 4666 §3.3.1, Q.713 §4.10).
const M3UA: &str = "01000101000000380210002f0000000100000002030200000900030507024292024292\
    1364114901016c0ca10a0201010201160402809000";

#[test]
fn lists_are_read_as_each_language_writes_them() {
    for form in [
        "48,3,128,1,7",
        "48 3 128 1 7",
        "[48 3 128 1 7]",
        "<<48,3,128,1,7>>",
        "Bin = <<16#30,3,16#80,1,7>>. % answer",
        "{ok,<<48,3,128,1,7>>}",
        "[48, 3, -128, 1, 7]",
        "return new byte[] { 48, 3, (byte) 128, 1, 7 };",
        "byte[] data = {(byte)0x30, 3, (byte)0x80, 1, 7}; // answer",
        "byteArrayOf(0x30, 3, 0x80.toByte(), 1, 7)",
        "[]byte{0x30, 0x3, 0x80, 0x1, 0x7}",
        "[]uint8{48, 3, 128, 1, 7}",
        "let octets: [u8; 5] = [0x30u8, 3, 128, 1, 7];",
        "&[48, 3, 128, 1, 7]",
        "vec![0x30, 0x03, 0x80, 0x01, 0x07]",
        "bytearray([48, 3, 128, 1, 7])",
        "Uint8Array(5) [ 48, 3, 128, 1, 7 ]",
        "<Buffer 30 03 80 01 07>",
        "[30, 3, 80, 1, 7]",
        "30 3 80 1 7",
        "30h, 03h, 80h, 01h, 07h",
        "<<48,3,\n  128,1,7>>",
        "48, 3,\n128, 1,\n7",
        "48 3 128\n1 7",
    ] {
        assert_eq!(read(form), [at(1, SHORT)], "{form}");
    }
    assert_eq!(
        read("[\n    48,\n    3,\n    128,\n    1,\n    7,\n]"),
        [at(2, SHORT)]
    );
}

#[test]
fn two_digit_numbers_stay_hex_unless_only_decimal_makes_a_message() {
    assert_eq!(read("{30, 12, 34}"), [at(1, "301234")]);
    let list = "{48, 10, 0x80, 0x08, 11, 12, 13, 14, 15, 16, 17, 18}";
    assert_eq!(read(list), [at(1, "300a80080b0c0d0e0f101112")]);
}

#[test]
fn a_list_with_two_readings_or_none_is_refused() {
    let both =
        "the numbers may be decimal (0c0122) or hex (120134); write two hex digits for each octet";
    assert_eq!(read("12 1 34"), [at(1, both)]);
    let misfit = "300 is not an octet, which is -128 to 255";
    assert_eq!(read("[48, 3, 300, 1, 7]"), [at(1, misfit)]);
    assert_eq!(
        read(format!("[48, 3,\n{SHORT}")),
        [at(1, "3003"), at(2, SHORT)]
    );
}

#[test]
fn string_literals_and_base64_are_read() {
    for form in [
        r"b'0\x03\x80\x01\x07'",
        r#"data = b"0\x03\x80\x01\x07"  # it's an answer"#,
        r"bytearray(b'0\x03\x80\x01\x07')",
        r#"[]byte("0\x03\x80\x01\a")"#,
        r#""0\003\200\001\007""#,
        "(b'0\\x03'\n b'\\x80\\x01\\x07')",
        "b'3003800107'",
        r#"bytes.fromhex("30 03 80 01 07")"#,
        r#"hex!("3003800107")"#,
        "MAOAAQc=",
        "MAOAAQc",
        "b64decode('MAOAAQc=')",
    ] {
        assert_eq!(read(form), [at(1, SHORT)], "{form}");
    }
    assert_eq!(
        read(r#"b'0\x06\x80\x04\'"\\\n'"#),
        [at(1, "3006800427225c0a")]
    );
    assert_eq!(
        read(r"b'0\q'"),
        [at(1, r"the escape `\q\'` gives no octet")]
    );
    let zeros = format!("303e803c{}", "00".repeat(60));
    let pem = format!(
        "-----BEGIN X-----\nMD6APA{}\n{}==\n-----END X-----",
        "A".repeat(58),
        "A".repeat(22)
    );
    assert_eq!(read(pem), [at(2, &zeros)]);
}

#[test]
fn a_message_is_found_among_other_fields() {
    for form in [
        "7\t3003800107",
        "48\t3003800107",
        "7\t0.000120\t192.0.2.1\t30:03:80:01:07\t22",
        "\"7\",\"3003800107\"",
        "2024-01-31 12:00:00.120 DEBUG rx: 30 03 80 01 07",
        "link=2 data=3003800107 len=5",
        "Parameter: 3003800107",
    ] {
        assert_eq!(read(form), [at(1, SHORT)], "{form}");
    }
    let table = format!("frame.number\ttcap.data\n1\t\n12\t\n13\t{SHORT},{LONG}\n");
    assert_eq!(read(table), [at(4, SHORT), at(4, LONG)]);
    assert_eq!(read(format!("7\t{}", &LONG[..30])), [at(1, &LONG[..30])]);
}

#[test]
fn an_element_of_a_mistyped_message_does_not_pass_for_the_message() {
    for text in ["300g 3003800107", "30 0g 30 03 80 01 07"] {
        assert_eq!(read(text).len(), 1);
        assert!(read(text)[0].ends_with("'g' is not a hex digit"), "{text}");
    }
    assert_eq!(read("3006 3003800107"), [at(1, "30063003800107")]);
}

#[test]
fn the_dumps_of_editors_and_libraries_are_read() {
    let message = "3010800e3031323334353637383961626364";
    let (first, text) = (
        "30 10 80 0E 30 31 32 33 34 35 36 37 38 39 61 62",
        "0...0123456789ab",
    );
    let ruler = "00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F";
    let halves = first.replace("33 34", "33-34");
    let quarters = "30 10 80 0E  30 31 32 33  34 35 36 37  38 39 61 62";
    for (line, dump) in [
        (
            1,
            format!("00000000h: {first} ; {text}\n00000010h: 63 64    ; cd"),
        ),
        (1, format!("0000h: {quarters}  {text}\n0010h: 63 64     cd")),
        (
            3,
            format!("Offset(h) {ruler}\n\n00000000  {first}  {text}\n00000010  63 64     cd"),
        ),
        (
            2,
            format!("           {ruler}\n00000000   {first}  {text}\n00000016   63 64     cd"),
        ),
        (1, format!("0000 - {halves}   {text}\n0010 - 63 64     cd")),
        (
            1,
            format!("0B3F:0000  {halves}   {text}\n0B3F:0010  63 64     cd"),
        ),
        (
            2,
            format!(
                "+----+----+\n|00000000| {first} |{text}|\n|00000010| 63 64    |cd              |\n+----+"
            ),
        ),
        (1, format!("> > 0000  {first}\n> > 0010  63 64")),
        (
            2,
            format!(
                "Frame (18 bytes):\n0000  {first}\n0010  63 64\nReassembled SCCP (2 bytes):\n0000  63 64"
            ),
        ),
    ] {
        assert_eq!(read(&dump), [at(line, message)], "{dump}");
    }
}

#[test]
fn quoted_mail_is_read_without_its_marks() {
    assert_eq!(read("```text\n3003\n800107\n```"), [at(2, SHORT)]);
    assert_eq!(
        read("> 3003\n>\n>> 800107\n> <<48,3,128,1,7>>"),
        [at(1, SHORT), at(4, SHORT)]
    );
}

#[test]
fn a_frame_wrapped_with_no_offsets_is_joined_by_its_own_lengths() {
    for width in [16, 20, 32, 60] {
        let lines: Vec<_> = M3UA.as_bytes().chunks(width).collect();
        let text = [lines.join(&b'\n'), b"\n".into()].concat();
        let second = lines.len() as u32 + 1;
        assert_eq!(read(text.repeat(2)), [at(1, M3UA), at(second, M3UA)]);
    }
    let cut = &M3UA[..80];
    assert_eq!(
        read(format!("{cut}\n{cut}\n{M3UA}")),
        [at(1, cut), at(2, cut), at(3, M3UA)]
    );
}

#[test]
fn of_tsharks_output_only_the_frames_are_read() {
    let dissection = "Frame 1: 5 bytes on wire (40 bits), 5 bytes captured (40 bits)\n\
        Camel\n    0000 00.. = Default (0)\n    dtid: 00000006\n    Parameter: 3003800109\n\n";
    let summary = "    1   0.000000   101 → 202   Camel 5 invoke\n\n";
    for above in [dissection, summary] {
        let frame = format!("{above}0000  30 03 80 01 07   0....\n\n");
        let lines = frame.lines().count() as u32;
        let expected = [
            at(lines - 1, SHORT),
            at(2 * lines - 1, SHORT),
            at(2 * lines + 1, LONG),
        ];
        assert_eq!(read(frame.repeat(2) + LONG), expected);
    }
    let packet = format!(
        "  {{\n    \"_index\": \"packets\",\n    \"frame_raw\": [\n      \"{SHORT}\",\n      0\n    ],\n    \
         \"eth_raw\": [\n      \"{LONG}\"\n    ]\n  }}"
    );
    assert_eq!(
        read(format!("[\n{packet},\n{packet}\n]")),
        [at(5, SHORT), at(15, SHORT)]
    );
    let one_line = format!("[{packet},{packet}]").replace('\n', "");
    assert_eq!(read(one_line), [at(1, SHORT), at(1, SHORT)]);
    let index = "{\"index\":{\"_index\":\"packets\"}}\n";
    let ek =
        format!("{index}{{\"layers\":{{\"frame_raw\":\"{SHORT}\",\"eth_raw\":\"{LONG}\"}}}}\n");
    assert_eq!(read(ek.repeat(2)), [at(2, SHORT), at(4, SHORT)]);

    for without_octets in [dissection, summary, index] {
        let complaint = "this is tshark's output without the octets; run tshark with -x";
        assert_eq!(read(without_octets.repeat(3)), [at(1, complaint)]);
    }
}

#[test]
fn text_without_octets_gets_one_error_and_each_mistyped_message_its_own() {
    let prose = "Hello,\n\nthe switch sends this (see\n2024\nadd\nthe log), and it's refused.\n";
    let error = at(1, "column 1: 'H' is not a hex digit");
    assert_eq!(read(prose.repeat(3)), [error.as_str()]);
    let items = read(format!("{prose}30038g0107\n30038h0107\n{SHORT}\n{prose}"));
    let lines = Vec::from_iter(items.iter().map(|item| item.split(':').next().unwrap()));
    assert_eq!(lines, ["line 1", "line 7", "line 8", "line 9", "line 10"]);
}
