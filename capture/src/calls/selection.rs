//! Which dialogues are wanted.

use std::str::FromStr;
use std::time::Duration;

use chrono::{DateTime, NaiveDate, NaiveDateTime, NaiveTime};
use sigcodec::schema::Fact;

use super::Dialogue;

const DAY: u64 = 86_400;

/// A bound on the start of a dialogue: a date and time, or a clock time on any day. Both are UTC
/// unless they give an offset.
///
/// ```
/// use sigcodec_capture::calls::Moment;
///
/// let moment: Moment = "2026-03-01 13:00+01:00".parse()?;
/// assert_eq!(moment, "1772366400".parse()?);
/// assert!("12:00:05.5".parse::<Moment>().is_ok() && "noon".parse::<Moment>().is_err());
/// # Ok::<(), &str>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Moment {
    /// The time since 1970.
    At(Duration),
    /// The time since midnight.
    Daily(Duration),
}

impl FromStr for Moment {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let text = text
            .trim()
            .trim_end_matches("UTC")
            .trim_end()
            .replacen('T', " ", 1);
        let clock = ["%H:%M:%S%.f", "%H:%M"].into_iter().find_map(|form| {
            let zoned = DateTime::parse_from_str(&text, &format!("%F {form}%#z"));
            let plain = || NaiveDateTime::parse_from_str(&text, &format!("%F {form}"));
            let dated = zoned.map(|it| it.naive_utc()).or_else(|_| plain());
            let daily = NaiveTime::parse_from_str(text.trim_end_matches('Z'), form).ok();
            let daily = daily.and_then(|it| (it - NaiveTime::MIN).to_std().ok());
            dated.ok().and_then(since_1970).or(daily.map(Self::Daily))
        });
        let day = || since_1970(text.parse::<NaiveDate>().ok()?.into());
        // Fewer digits are likelier to be a date or a clock time that lacks its marks.
        let seconds = || {
            let (whole, fraction) = text.split_once('.').unwrap_or((&text, ""));
            let nanos = format!("{fraction:0<9}").get(..9)?.parse().ok()?;
            let whole = whole
                .parse()
                .ok()
                .filter(|_| (9..=10).contains(&whole.len()))?;
            Some(Self::At(Duration::new(whole, nanos)))
        };
        (clock.or_else(day).or_else(seconds))
            .ok_or("expected a time in UTC, such as 12:00:05, 2026-03-01T12:00 or 1772366400")
    }
}

fn since_1970(time: NaiveDateTime) -> Option<Moment> {
    (time.and_utc() - DateTime::UNIX_EPOCH)
        .to_std()
        .ok()
        .map(Moment::At)
}

impl Moment {
    fn is_after(self, time: Duration) -> bool {
        match self {
            Self::At(moment) => moment > time,
            Self::Daily(moment) => {
                moment > Duration::new(time.as_secs() % DAY, time.subsec_nanos())
            }
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Selection {
    pub dialogues: Vec<u64>,
    pub numbers: Vec<String>,
    /// What look-ups of those numbers have returned so far.
    pub imsis: Vec<String>,
    pub from: Option<Moment>,
    pub to: Option<Moment>,
}

impl Selection {
    /// Whether the dialogue is wanted. One that is not may still tell of an IMSI that is.
    pub fn takes(&mut self, dialogue: &Dialogue<'_>) -> bool {
        let is_asked = |own: &super::Number| {
            own.role == Fact::Msisdn.name() && self.numbers.iter().any(|it| own.is(it))
        };
        let returned = dialogue.returned_imsi.as_ref();
        if let Some(imsi) = returned.filter(|_| dialogue.numbers.iter().any(is_asked))
            && !self.imsis.contains(imsi)
        {
            self.imsis.push(imsi.clone());
        }
        let mut wanted = self.numbers.iter().chain(&self.imsis);
        (self.dialogues.is_empty() || self.dialogues.contains(&dialogue.number))
            && (self.numbers.is_empty() || wanted.any(|it| dialogue.has_number(it)))
            && self.spans(dialogue.start)
    }

    fn spans(&self, start: Option<Duration>) -> bool {
        let has_begun = self
            .from
            .is_none_or(|from| start.is_some_and(|it| !from.is_after(it)));
        let lasts = self
            .to
            .is_none_or(|to| start.is_some_and(|it| to.is_after(it)));
        match (self.from, self.to) {
            // The hours pass midnight.
            (Some(Moment::Daily(from)), Some(Moment::Daily(to))) if from > to => has_begun || lasts,
            _ => has_begun && lasts,
        }
    }
}
