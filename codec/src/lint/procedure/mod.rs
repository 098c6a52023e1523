//! Rules that need code. Each is one file here, which an operation names with `PROCEDURE`.

mod event_report;

use super::Report;
use crate::tree::Field;

/// Checks an operation's argument.
type Check = fn(Field<'_>, &mut Report);

pub(crate) const PROCEDURES: [(&str, Check); 1] = [("event-report", event_report::check)];

pub(super) fn check(names: &[Box<str>], argument: Field<'_>, report: &mut Report) {
    for (name, check) in PROCEDURES {
        if names.iter().any(|named| **named == *name) {
            check(argument, report);
        }
    }
}
