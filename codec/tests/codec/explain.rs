//! Octets beside their paths.

use sigcodec::Codec;
use sigcodec::explain::Explanation;

use crate::fixture::*;

fn explain(message: &str) -> Explanation {
    let schema = of(
        "SEQUENCE { a [0] CHOICE { b [1] OCTET STRING AS cause }, c [1] SEQUENCE OF INTEGER (0..9) }",
    );
    Codec::default().explain(schema, &octets(message))
}

/// Each row's end, depth and path, once it is seen to start where the last one ended.
fn outline(explanation: &Explanation) -> Vec<(usize, usize, &str)> {
    let mut at = 0;
    let rows = explanation.rows().iter().map(|row| {
        assert_eq!(
            (row.header().start, row.header().end),
            (at, row.contents().start)
        );
        at = row.contents().end;
        (at, row.depth(), row.path())
    });
    rows.collect()
}

#[test]
fn rows_cover_each_octet_once() {
    let explanation = explain("3013 a004 81028090 c10100 a180 020101 020102 0000");
    assert_eq!(explanation.error(), None);
    assert_eq!(
        outline(&explanation),
        [
            (2, 0, ""),
            (4, 1, "a"),
            (8, 2, "a.b"),
            (11, 1, "_unknown"),
            (13, 1, "c"),
            (16, 2, "c[0]"),
            (19, 2, "c[1]"),
            (21, 1, "c"),
        ]
    );
    assert!(explanation.rows()[2].meaning().contains("cause 16"));
}

#[test]
fn rows_stop_at_the_fault() {
    let explanation = explain("3011 a004 81028090 a109 020101 02010a 020102");
    assert_eq!(place(explanation.error().unwrap()), "out-of-range c[1] 13");
    assert_eq!(outline(&explanation).last(), Some(&(13, 2, "c[0]")));
}

#[test]
fn malformed_named_bits_are_a_fault_and_have_no_meaning() {
    let schema = of("SEQUENCE { a [0] BIT STRING { x(0) } }");
    for message in ["3003 800107", "3004 8002ff00"] {
        let explanation = Codec::default().explain(schema, &octets(message));
        assert_eq!(place(explanation.error().unwrap()), "malformed a 2");
    }
}
