//! Finds what an adapter refuses in a whole message, which has no schema to build small ones from.

use serde_json::{Value, json};

use super::members::{FaultyMember, Trigger};
use crate::adapter::Action;
use crate::against::place::{self, pointers, split, with};
use crate::against::tester::Tester;

/// The most faults that are looked for in one message.
const MOST_FAULTS: usize = 6;

/// `tree` without the value at `pointer`, and without a list that this leaves empty.
fn without(tree: &Value, pointer: &str) -> Option<Value> {
    let (rest, holder) = (place::without(tree, pointer)?, split(pointer).0);
    match rest.pointer(holder) {
        Some(Value::Array(list)) if list.is_empty() => place::without(&rest, holder),
        _ => Some(rest),
    }
}

/// What is at fault in a refused tree, and the tree without it.
pub fn faulty_members(
    tester: &Tester<'_>,
    action: Action,
    tree: &Value,
) -> (Vec<FaultyMember>, Option<Value>) {
    let is_stuck = |tree: &Value| tester.is_stuck(action, tree);
    let (mut all, mut rest) = (Vec::new(), tree.clone());
    while all.len() < MOST_FAULTS && is_stuck(&rest) == Some(true) {
        let (member, plain) = first_fault(tester, &rest, &is_stuck);
        let label = tester.target.place(&member.example, &member.pointer).label;
        all.push(member);
        let before = rest.clone();
        for pointer in pointers(&before).iter().rev() {
            if tester.target.place(&before, pointer).label == label {
                let mended = match &plain {
                    Some(plain) => Some(with(&rest, pointer, plain)),
                    None => without(&rest, pointer),
                };
                let is_valid = |tree: &Value| tester.target.encode(tree).is_ok();
                rest = mended.filter(is_valid).unwrap_or(rest);
            }
        }
        if rest == before {
            return (all, None);
        }
    }
    (all, Some(rest))
}

/// One thing at fault. If that is a value, it comes with one that is taken in its place.
fn first_fault(
    tester: &Tester<'_>,
    tree: &Value,
    is_stuck: &dyn Fn(&Value) -> Option<bool>,
) -> (FaultyMember, Option<Value>) {
    let (mut least, mut next) = (tree.clone(), 1);
    while let Some(pointer) = pointers(&least).get(next) {
        match without(&least, pointer).filter(|smaller| is_stuck(smaller) == Some(true)) {
            Some(smaller) => least = smaller,
            None => next += 1,
        }
    }
    // Keys that encoding implies have gone too, and a place needs them.
    let octets = tester.target.encode(&least).unwrap_or_default();
    let example = tester.target.sent(&octets).unwrap_or(least);
    let cures = |tree: &Value| is_stuck(tree) == Some(false);
    let mut found = (String::new(), Trigger::Always, None);
    for pointer in pointers(&example).into_iter().skip(1).rev() {
        let others = match example.pointer(&pointer) {
            Some(Value::Number(_)) => vec![json!(1), json!(0)],
            Some(Value::Null) => vec![json!(1)],
            _ if pointer.ends_with("tid") => vec![json!("00000001")],
            _ => Vec::new(),
        };
        let mut others = others.into_iter();
        if let Some(plain) = others.find(|other| cures(&with(&example, &pointer, other))) {
            found = (pointer, Trigger::SomeValues, Some(plain));
            break;
        }
        let is_deeper = pointer.matches('/').count() > found.0.matches('/').count();
        if is_deeper && without(&example, &pointer).is_some_and(|tree| cures(&tree)) {
            found.0 = pointer;
        }
    }
    let (pointer, trigger, plain) = found;
    let member = FaultyMember {
        pointer,
        trigger,
        example,
    };
    (member, plain)
}
