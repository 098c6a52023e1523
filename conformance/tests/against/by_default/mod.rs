//! Realistic faults, each planted in sigcodec's own codec. A run with default settings must fail on
//! each, with one or two findings whose ids are the same under every seed.

mod lengths;
mod meaning;
mod members;
mod numbers;
mod packed_fields;
mod spellings;
mod state;

use serde_json::Value;
use sigcodec::schema::{Kind, Member};
use sigcodec::{Codec, Schema, View};
use sigcodec_conformance::adapter::{Adapter, Declined};
use sigcodec_conformance::{Report, Suite};

use crate::element::{Element, shortest};
use crate::planted::*;

const ANNOUNCEMENT: &str = "camel2 playAnnouncement";
const CONNECT: &str = "camel1 connect";
const EVENTS: &str = "camel2 requestReportBCSMEvent";
const RELEASE: &str = "camel2 releaseCall";
const RESET: &str = "camel2 resetTimer";

/// Requires these findings and no other under each seed. Gives the last report.
#[track_caller]
fn caught<A: Adapter>(titles: &[&str], adapter: impl Fn() -> A, expected: &[&str]) -> Report {
    assert!((1..=2).contains(&expected.len()));
    let suite = Suite::new(titles.iter().map(|title| schema(title)));
    let [.., report] = [1, 7, 90210].map(|seed| {
        let report = suite.clone().seed(seed).against(&adapter());
        assert_eq!(ids(&report), expected, "{report}");
        assert!(!report.passed());
        report
    });
    report
}

/// Calls `edit` with each value of a raw tree, the innermost first. Null takes a member out.
fn visit(member: Member<'_>, value: &mut Value, edit: &impl Fn(Member<'_>, &mut Value)) {
    match value {
        Value::Array(all) => all
            .iter_mut()
            .for_each(|one| visit(member.entry().unwrap(), one, edit)),
        Value::Object(all) => all.retain(|key, one| {
            let child = member.members().find(|child| child.name() == key);
            child.into_iter().for_each(|child| visit(child, one, edit));
            !one.is_null()
        }),
        _ => {}
    }
    edit(member, value);
}

/// Edits each value between decoding and encoding.
fn values(edit: impl Fn(Member<'_>, &mut Value) + Sync) -> impl Adapter {
    move |schema: &Schema, octets: &[u8]| {
        let mut tree = tree(schema, octets, View::Raw)?;
        visit(schema.root(), &mut tree, &edit);
        Ok(schema.encode(&tree)?)
    }
}

/// Refuses a message if `dislikes` picks one of its values.
fn refusing_values(dislikes: impl Fn(Member<'_>, &Value) -> bool + Sync) -> impl Adapter {
    refusing(move |schema, octets| {
        let (mut tree, found) = (
            tree(schema, octets, View::Raw).unwrap_or_default(),
            std::cell::Cell::new(false),
        );
        visit(schema.root(), &mut tree, &|member, value| {
            found.set(found.get() || !value.is_null() && dislikes(member, value));
        });
        found.get()
    })
}

/// Edits the contents octets of each primitive member as it writes them.
fn contents(edit: impl Fn(Member<'_>, &mut Vec<u8>) + Sync) -> impl Adapter {
    fn each(element: &mut Element, visit: &mut impl FnMut(&mut Element)) {
        visit(element);
        element
            .inner
            .iter_mut()
            .for_each(|inner| each(inner, visit));
    }
    move |schema: &Schema, octets: &[u8]| {
        let written = faithful(schema, octets)?;
        let Some(mut root) = Element::read(&mut &written[..]) else {
            return Ok(written);
        };
        let explanation = Codec::default().explain(schema, &written);
        let mut rows = explanation.rows().iter();
        each(&mut root, &mut |element| {
            let mut steps = rows.next().unwrap().path().split(['.', '[']);
            let member = steps.try_fold(schema.root(), |parent, step| {
                parent
                    .entry()
                    .or_else(|| parent.members().find(|child| child.name() == step))
            });
            if let Some(member) = member.filter(|_| element.tag[0] & 0x20 == 0) {
                edit(member, &mut element.contents);
            }
        });
        Ok(root.write(shortest))
    }
}

/// Each element of a valid message: its header, and how many elements lie around it.
fn headers<'o>(schema: &Schema, octets: &'o [u8]) -> Vec<(&'o [u8], usize)> {
    let explanation = Codec::default().explain(schema, octets);
    let known = explanation
        .rows()
        .iter()
        .filter(|row| !row.header().is_empty());
    known
        .map(|row| (&octets[row.header()], row.depth()))
        .collect()
}

fn is_string(member: Member<'_>) -> bool {
    member.kind() == Kind::OctetString
}

fn refusal() -> Declined {
    Declined::refused("no")
}
