use super::{Source, both_ways, encodings, jumbles, then_silence, whole};
use crate::text::Trees;

fn all(source: Source) -> Vec<String> {
    let mut documents = Trees::new(source).unwrap();
    let mut items = Vec::new();
    while let Some(item) = documents.read().unwrap() {
        let content = item.content.map_or_else(|problem| problem, str::to_owned);
        items.push(format!("{}: {content}", item.place));
    }
    items
}

fn read(input: impl AsRef<[u8]>) -> Vec<String> {
    both_ways(input.as_ref(), all)
}

#[test]
fn trees_are_found_in_each_layout() {
    let expected = [r#"line 1: {"a":1,"a":2}"#, r##"line 1: {"b":"}\"#"}"##];
    assert_eq!(read(r##"{"a":1,"a":2} {"b":"}\"#"}"##), expected);
    assert_eq!(read(r##"[{"a":1,"a":2},{"b":"}\"#"}]"##), expected);
    assert_eq!(
        read("# two\n[\n  {\n    \"a\": [1] # one\n  },\n\n  {}\n]\n"),
        ["line 3: {\n    \"a\": [1] \n  }", "line 7: {}"]
    );
    assert_eq!(read("```json\n{}\n```\n"), ["line 2: {}"]);
    let flush_left = "{\"a\":[\n{\"b\":1},\n{\"b\":2}\n],\"c\":\n{}\n}";
    assert_eq!(read(flush_left), [format!("line 1: {flush_left}")]);
}

#[test]
fn every_encoding_gives_the_same_text() {
    for input in encodings("{\"a\":\r\n\"é😀\"}\r\n") {
        assert_eq!(read(input), ["line 1: {\"a\":\n\"é😀\"}"]);
    }
    assert!(read(b"{\"a\":\"\xe9\"}")[0].contains("save it as UTF-8"));
}

#[test]
fn a_line_cut_anywhere_costs_only_itself() {
    let tree = r#"{"a":{"b":[{"c":"d\"e"},2]},"f":1}"#;
    for cut in (1..tree.len()).map(|end| &tree[..end]) {
        for good in 1..=2 {
            let mut expected = vec![format!("line 1: {cut}")];
            expected.extend((0..good).map(|index| format!("line {}: {tree}", index + 2)));
            assert_eq!(
                read(format!("{cut}{}", format!("\n{tree}").repeat(good))),
                expected
            );
        }
    }
}

#[test]
fn a_broken_indented_tree_is_one_item() {
    for broken in [
        "{\n  \"a: {\n    \"b\": [\n      {}\n    ]\n  }\n}",
        "{\n  \"a\": [\n    {}\n    {}\n  ]\n}",
        "{\n  \"a\": {\n    \"b\": 1\n}",
        "{\n  \"a\": [\n  }\n}",
        "{\"a\":{\"b\":1}},\"c\":2}",
    ] {
        let items = read(format!("{broken}\n{{\n  \"z\": 1\n}}"));
        assert!(
            items.len() == 2 && items[1].ends_with(": {\n  \"z\": 1\n}"),
            "{items:?}"
        );
    }
}

#[test]
fn what_is_not_a_tree_is_reported() {
    assert_eq!(
        read("[null, {},"),
        [
            "line 1: expected a JSON object, found `null`",
            "line 1: {}",
            "line 1: the array of trees is never closed"
        ]
    );
}

#[test]
fn a_whole_tree_is_given_without_waiting_for_more() {
    for input in ["{}\n", "[\n{\"a\":1},\n", "{\n\"a\":1\n}\n"] {
        let mut documents = Trees::new(then_silence(input)).unwrap();
        assert!(documents.read().unwrap().unwrap().content.is_ok());
    }
}

#[test]
fn a_tree_that_has_not_all_arrived_is_not_waited_for() {
    for rest in ["", "# more\r\n", "{\r\n\"a\":", "{}"] {
        let mut documents =
            Trees::new(then_silence(format!("{{\"a\":1}}\r\n{{}}\r\n{rest}"))).unwrap();
        assert!(documents.read().unwrap().is_some());
        assert_eq!(documents.read_arrived().unwrap().unwrap().content, Ok("{}"));
        assert!(documents.read_arrived().unwrap().is_none());
    }
}

#[test]
fn a_document_past_the_limit_costs_only_itself() {
    let member = format!("  \"a\": \"{}\",\n", "0".repeat(1 << 20));
    assert_eq!(
        all(whole(format!("{{\n{}}}\n{{}}", member.repeat(17)))),
        [
            "line 1: the JSON document is longer than the limit of 16 MiB",
            "line 20: {}"
        ]
    );
}

#[test]
fn a_good_line_is_found_after_any_jumble() {
    let pieces = [
        "{", "}", "[", "]", "\"", "\"k\"", ":", ",", "\n", " ", "\\", "#", "\u{a0}", "z",
    ];
    for jumble in jumbles(&pieces) {
        let items = all(whole(format!("{jumble}\n{{\"good\":1}}\n")));
        assert!(
            items.iter().any(|item| item.ends_with(": {\"good\":1}")),
            "{jumble:?}"
        );
    }
}
