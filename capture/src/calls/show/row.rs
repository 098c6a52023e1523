//! A dialogue as a row of the table that `sigcodec calls` prints.

use std::fmt::{self, Display};

use super::clock::clock;
use crate::calls::{Dialogue, FailureKind};

fn or_dash(value: Option<impl Display>) -> String {
    value.map_or("-".to_owned(), |value| value.to_string())
}

impl Dialogue<'_> {
    /// The headings of the columns that a dialogue displays as.
    pub const HEADINGS: &'static str = "DIALOGUE   FRAME  START (UTC)   SECONDS  VARIANT  \
        SUBSCRIBER       CALLED           OUTCOME   CAUSE  CHARGED  OPERATIONS";

    /// The subscriber's number and the called one.
    pub(super) fn parties(&self) -> [String; 2] {
        let roles: [&[&str]; 2] = [
            &["calling", "msisdn", "imsi", "reference"],
            &["called", "destination"],
        ];
        roles.map(|roles| or_dash(self.number_as(roles)))
    }

    /// The first number in the first of these roles that it has.
    fn number_as(&self, roles: &[&str]) -> Option<&str> {
        let of_role = |role: &&str| self.numbers.iter().find(|it| it.role == *role);
        roles.iter().find_map(of_role).map(|it| &*it.digits)
    }
}

/// One row that ends with the first failure. Below it stands a line for each further failure, for
/// each finding and for each doubt.
impl Display for Dialogue<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (start, [subscriber, called]) = (self.start.map(clock), self.parties());
        let duration = self
            .duration
            .map(|it| format!("{}.{:03}", it.as_secs(), it.subsec_millis()));
        let charged = self
            .charged
            .map(|it| format!("{}.{}", it.as_secs(), it.subsec_millis() / 100));
        let guess = if self.is_guess { "?" } else { "" };
        write!(
            f,
            "{:>8} {:>7}  {:<12} {:>8}  {:<8} {:<16} {:<16} {:<9} {:>5} {:>8}  {}",
            self.number,
            or_dash(self.frames.first()),
            or_dash(start),
            or_dash(duration),
            or_dash(self.variant.map(|it| format!("{}{guess}", it.name()))),
            subscriber,
            called,
            self.outcome.name(),
            or_dash(self.cause),
            or_dash(charged),
            or_dash(self.operations.first()),
        )?;
        if let more @ 1.. = self.operations.len().saturating_sub(1) {
            write!(f, " +{more}")?;
        }
        if self.is_partial {
            f.write_str(" (seen in part)")?;
        }
        for (at, failure) in self.failures().enumerate() {
            match at {
                0 => write!(f, "  FAILED: {}", failure.cause)?,
                _ if failure.cause.kind == FailureKind::Unanswered => {}
                _ => write!(f, "\n{:>16}  x {failure}", or_dash(failure.frame))?,
            }
        }
        for invoke in self.operations.iter().filter(|it| it.is_unanswered()) {
            let frame = or_dash(invoke.frame);
            write!(
                f,
                "\n{frame:>16}  ? no answer to {invoke} #{} was seen",
                invoke.id
            )?;
        }
        (self.findings.iter()).try_for_each(|it| write!(f, "\n{:>16}  ! {it}", it.frame))?;
        (self.doubts.iter()).try_for_each(|it| write!(f, "\n{:>16}  ? doubt: {it}", it.frame))
    }
}
