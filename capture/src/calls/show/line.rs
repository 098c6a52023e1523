//! The line of JSON for one dialogue.

use std::time::Duration;

use sigcodec::tcap::ComponentKind;

use crate::calls::step::index;
use crate::calls::{Dialogue, Failure, Finding, Invoke, Node, Number};
use crate::object::{Object, array, number, object, to_string};
use crate::trace::seconds;
use crate::wire::sccp::return_cause_name;

const SIDES: [&str; 2] = ["initiator", "responder"];

impl Dialogue<'_> {
    /// The line that `sigcodec calls --json` prints.
    pub fn to_json(&self) -> String {
        to_string(|out| self.write_json(out))
    }

    /// Appends that line, with no line end.
    pub fn write_json(&self, out: &mut Vec<u8>) {
        object(out, |line| {
            line.number("dialogue", self.number);
            array(line.key("frames"), self.frames.iter().copied(), number);
            or_null(line, "start", self.start, seconds);
            or_null(line, "duration", self.duration, seconds);
            or_null(line, "answerSeconds", self.answer_time, seconds);
            or_null(line, "variant", self.variant.map(|it| it.name()), name);
            if self.is_guess {
                line.literal("guess", "true");
            }
            for (key, end) in SIDES.into_iter().zip(&self.nodes) {
                node(line.key(key), end);
            }
            numbers(line.key("numbers"), &self.numbers);
            or_null(line, "callReference", self.call_reference.as_deref(), name);
            or_null(line, "mscAddress", self.msc_address.as_deref(), name);
            or_null(line, "serviceKey", self.service_key, integer);
            let failures = Vec::from_iter(self.failures());
            array(line.key("operations"), &self.operations, |out, it| {
                invoke(out, it, &failures)
            });
            name(line.key("outcome"), self.outcome.name());
            or_null(line, "cause", self.cause.map(u64::from), number);
            if let Some(cause) = self.return_cause() {
                line.number("returnCause", cause);
                or_null(line, "returnCause_name", return_cause_name(cause), name);
            }
            or_null(line, "answerTime", self.answered_at, seconds);
            or_null(line, "releaseTime", self.released_at, seconds);
            or_null(line, "grantedSeconds", self.granted, tenths);
            or_null(line, "chargedSeconds", self.charged, tenths);
            line.literal("partial", if self.is_partial { "true" } else { "false" });
            line.number_if_any("omitted", Some(self.omitted).filter(|&count| count > 0));
            array(line.key("failures"), &failures, failure);
            array(line.key("findings"), &self.findings, finding);
            array(line.key("doubts"), &self.doubts, finding);
        });
    }
}

fn or_null<T>(
    members: &mut Object<'_>,
    key: &str,
    value: Option<T>,
    write: impl FnOnce(&mut Vec<u8>, T),
) {
    match value {
        Some(value) => write(members.key(key), value),
        None => members.literal(key, "null"),
    }
}

/// A name from a schema or a string of digits, neither of which needs escapes.
fn name(out: &mut Vec<u8>, name: &str) {
    out.push(b'"');
    out.extend_from_slice(name.as_bytes());
    out.push(b'"');
}

fn integer(out: &mut Vec<u8>, value: i64) {
    out.extend_from_slice(itoa::Buffer::new().format(value).as_bytes());
}

pub(super) fn tenths(out: &mut Vec<u8>, time: Duration) {
    number(out, time.as_secs());
    if let tenths @ 1.. = time.subsec_millis() / 100 {
        out.extend([b'.', b'0' + tenths as u8]);
    }
}

fn node(out: &mut Vec<u8>, node: &Node) {
    object(out, |members| {
        if let Some(title) = &node.title {
            name(members.key("gt"), title);
        }
        members.number_if_any("pc", node.point_code);
        members.number_if_any("ssn", node.ssn);
    });
}

fn numbers(out: &mut Vec<u8>, numbers: &[Number]) {
    object(out, |members| {
        for (at, first) in numbers.iter().enumerate() {
            let has_role = |number: &&Number| number.role == first.role;
            if !numbers[..at].iter().any(|number| has_role(&number)) {
                let all = numbers[at..].iter().filter(has_role);
                array(members.key(first.role), all.map(|it| &*it.digits), name);
            }
        }
    });
}

fn invoke(out: &mut Vec<u8>, invoke: &Invoke<'_>, failures: &[Failure<'_, '_>]) {
    object(out, |members| {
        match invoke.operation {
            Some(operation) => name(members.key("operation"), operation.name()),
            None => or_null(members, "code", invoke.code, integer),
        }
        or_null(members, "frame", invoke.frame, number);
        name(members.key("from"), SIDES[index(invoke.side)]);
        integer(members.key("invokeID"), invoke.id);
        if invoke.is_unanswered() {
            name(members.key("answer"), "none");
        }
        let Some(answer) = invoke.answer else { return };
        let kind = match answer.kind {
            ComponentKind::ReturnError => "error",
            ComponentKind::Reject => "reject",
            _ => "result",
        };
        name(members.key("answer"), kind);
        if let Some(error) = answer.error {
            name(members.key("error"), error.name());
        }
        let is_own = |it: &&Failure<'_, '_>| {
            it.invoke.is_some_and(|it| {
                (it.side, it.id, it.frame) == (invoke.side, invoke.id, invoke.frame)
            })
        };
        match failures.iter().find(is_own).map(|it| &it.cause) {
            Some(cause) if answer.kind == ComponentKind::Reject => {
                members.text("problem", &cause.name)
            }
            Some(cause) => cause
                .detail
                .iter()
                .for_each(|it| members.text("errorCause", it)),
            None => {}
        }
        members.number("answerFrame", answer.frame);
        or_null(members, "answerSeconds", answer.time, seconds);
    });
}

fn failure(out: &mut Vec<u8>, failure: &Failure<'_, '_>) {
    object(out, |members| {
        name(members.key("kind"), failure.cause.kind.name());
        members.text("name", &failure.cause.name);
        or_null(members, "cause", failure.cause.detail.as_deref(), name);
        or_null(
            members,
            "operation",
            failure.invoke.map(ToString::to_string).as_deref(),
            name,
        );
        or_null(members, "frame", failure.frame, number);
        name(members.key("peer"), SIDES[index(failure.peer)]);
    });
}

fn finding(out: &mut Vec<u8>, finding: &Finding<'_>) {
    object(out, |members| {
        members.text("id", &finding.id());
        members.text("rule", finding.rule);
        members.number("frame", finding.frame);
        members.text("message", &finding.message);
        members.text("clause", finding.clause);
        if finding.is_known {
            members.literal("known", "true");
        }
    });
}
