//! A dialogue as a row of the table that `sigcodec calls` prints.

use std::fmt::{self, Display};

use crate::calls::Dialogue;

fn or_dash(value: Option<impl Display>) -> String {
    value.map_or("-".to_owned(), |value| value.to_string())
}

impl Dialogue<'_> {
    /// The headings of the columns that a dialogue displays as.
    pub const HEADINGS: &'static str = "DIALOGUE   FRAME  START (UTC)   SECONDS  VARIANT  \
        SUBSCRIBER       CALLED           OUTCOME   CAUSE  CHARGED  OPERATIONS";

    /// The first number in the first of these roles that it has.
    fn number_as(&self, roles: &[&str]) -> Option<&str> {
        let of_role = |role: &&str| self.numbers.iter().find(|it| it.role == *role);
        roles.iter().find_map(of_role).map(|it| &*it.digits)
    }
}

/// One row, and below it a line for each invoke that got no answer and for each finding.
impl Display for Dialogue<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let start = self.start.map(|time| {
            let (seconds, millis) = (time.as_secs() % 86_400, time.subsec_millis());
            let (hours, minutes) = (seconds / 3600, seconds / 60 % 60);
            format!("{hours:02}:{minutes:02}:{:02}.{millis:03}", seconds % 60)
        });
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
            or_dash(self.number_as(&["calling", "msisdn", "imsi", "reference"])),
            or_dash(self.number_as(&["called", "destination"])),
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
        for invoke in self.operations.iter().filter(|it| it.is_unanswered()) {
            let frame = or_dash(invoke.frame);
            write!(
                f,
                "\n{frame:>16}  ? no answer to {invoke} #{} was seen",
                invoke.id
            )?;
        }
        let mut findings = self.findings.iter();
        findings.try_for_each(|it| write!(f, "\n{:>16}  ! {it}", it.frame))
    }
}
