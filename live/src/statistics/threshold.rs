//! A limit that a run must keep to pass.

use std::str::FromStr;

use super::Statistics;
use crate::fault::Fault;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Measure {
    /// The answer time at a percentile, in milliseconds.
    Answer(f64),
    /// Percentages of the calls.
    Failed,
    Missed,
}

/// The most that an answer time or a share of the calls may be, such as `p99=50ms`, `max=2s`,
/// `failed=0.1%` or `missed=1%`.
///
/// ```
/// assert!("p99.9=200ms".parse::<sigcodec_live::Threshold>().is_ok());
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Threshold {
    name: String,
    measure: Measure,
    most: f64,
}

impl FromStr for Threshold {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parsed = text.split_once('=').and_then(|(name, limit)| {
            let (name, limit) = (name.trim(), limit.trim());
            let number = |unit| limit.strip_suffix(unit)?.trim().parse::<f64>().ok();
            let time = || number("ms").or_else(|| Some(number("s")? * 1e3));
            let (measure, most) = match name {
                "failed" => (Measure::Failed, number("%")?),
                "missed" => (Measure::Missed, number("%")?),
                "max" => (Measure::Answer(100.0), time()?),
                _ => {
                    let percentile = name.strip_prefix('p')?.parse().ok();
                    (
                        Measure::Answer(percentile.filter(|it| (0.0..=100.0).contains(it))?),
                        time()?,
                    )
                }
            };
            let name = name.to_owned();
            (most >= 0.0 && most.is_finite()).then_some(Self {
                name,
                measure,
                most,
            })
        });
        parsed.ok_or("expected a limit such as p99=50ms, max=2s, failed=0.1% or missed=1%")
    }
}

impl Threshold {
    pub(crate) fn id(&self) -> String {
        format!("threshold/{}", self.name)
    }

    pub(crate) fn limits_failed(&self) -> bool {
        self.measure == Measure::Failed
    }

    pub(crate) fn limits_missed(&self) -> bool {
        self.measure == Measure::Missed
    }

    /// The fault of a run that is over the limit, or has no answer time to hold to it.
    pub(crate) fn check(&self, statistics: &Statistics) -> Option<Fault> {
        let totals = statistics.totals;
        let share = |part: u64, whole: u64| Some(100.0 * part as f64 / whole.max(1) as f64);
        let (found, unit) = match self.measure {
            Measure::Answer(percentile) => {
                let time = statistics.answer_time(percentile);
                (time.map(|time| time.as_micros() as f64 / 1e3), " ms")
            }
            Measure::Failed => (share(totals.failed, totals.ended), "%"),
            Measure::Missed => (share(totals.missed, totals.missed + totals.started), "%"),
        };
        let found = match found {
            Some(found) if found <= self.most => return None,
            Some(found) => format!("{}{unit}", (found * 1e4).ceil() / 1e4),
            None => "no answer to time".to_owned(),
        };
        let message = format!("expected at most {}{unit}, found {found}", self.most);
        Some(Fault::new(
            self.id(),
            format!("{} is over its threshold", self.name),
            message,
        ))
    }
}
