//! A dialogue as a row of the table that `sigcodec calls` prints.

use std::fmt::{self, Display};
use std::time::Duration;

use sigcodec::Variant;

use super::clock::clock;
use crate::calls::{Dialogue, FailureKind};

/// The roles of the subscriber's number and of the called one, the likeliest first.
const PARTIES: [&[&str]; 2] = [
    &["calling", "msisdn", "imsi", "reference"],
    &["called", "destination"],
];

/// The columns so far. Padding them through `format!` would take a tenth of a run.
struct Row(String);

impl Row {
    fn gap(&mut self, count: usize) -> &mut Self {
        self.0.push_str(&"                "[..count]);
        self
    }

    fn left(&mut self, width: usize, text: Option<&str>, mark: &str) -> &mut Self {
        let [text, mark] = text.map_or(["-", ""], |text| [text, mark]);
        self.0.extend([text, mark]);
        self.gap(width.saturating_sub(text.len() + mark.len()))
    }

    /// A number whose last digits are `decimals`.
    fn right(&mut self, width: usize, number: Option<u64>, decimals: usize) -> &mut Self {
        let mut digits = itoa::Buffer::new();
        let digits = number.map_or("-", |number| digits.format(number));
        let pieces = match digits.len().checked_sub(decimals) {
            _ if decimals == 0 || number.is_none() => [digits, "", ""],
            Some(whole @ 1..) => [&digits[..whole], ".", &digits[whole..]],
            _ => ["0.", &"000"[digits.len()..decimals], digits],
        };
        self.gap(width.saturating_sub(pieces.map(str::len).iter().sum()));
        self.0.extend(pieces);
        self
    }
}

fn or_dash(value: Option<impl Display>) -> String {
    value.map_or("-".to_owned(), |value| value.to_string())
}

impl Dialogue<'_> {
    /// The headings of the columns that a dialogue displays as.
    pub const HEADINGS: &'static str = "DIALOGUE   FRAME  START (UTC)   SECONDS  VARIANT  \
        SUBSCRIBER       CALLED           OUTCOME   CAUSE  CHARGED  OPERATIONS";

    /// The subscriber's number and the called one.
    pub(super) fn parties(&self) -> [String; 2] {
        PARTIES.map(|roles| or_dash(self.number_as(roles)))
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
        let mut row = Row(String::with_capacity(160));
        row.right(8, Some(self.number), 0).gap(1);
        row.right(7, self.frames.first().copied(), 0).gap(2);
        row.left(12, self.start.map(clock).as_deref(), "").gap(1);
        let millis = |time: Option<Duration>| time.map(|it| it.as_millis() as u64);
        row.right(8, millis(self.duration), 3).gap(2);
        let guess = if self.is_guess { "?" } else { "" };
        row.left(8, self.variant.map(Variant::name), guess).gap(1);
        for roles in PARTIES {
            row.left(16, self.number_as(roles), "").gap(1);
        }
        row.left(9, Some(self.outcome.name()), "").gap(1);
        row.right(5, self.cause.map(u64::from), 0).gap(1);
        row.right(8, millis(self.charged).map(|it| it / 100), 1)
            .gap(2);
        f.write_str(&row.0)?;
        match &self.operations[..] {
            [] => f.write_str("-")?,
            [only] => only.fmt(f)?,
            [first, more @ ..] => write!(f, "{first} +{}", more.len())?,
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
