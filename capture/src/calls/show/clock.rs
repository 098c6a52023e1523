//! Times since 1970 as a calendar and a clock show them, in UTC.

use std::time::Duration;

use chrono::DateTime;

/// `12:00:05.250`
pub(super) fn clock(time: Duration) -> String {
    let (seconds, millis) = (time.as_secs() % 86_400, time.subsec_millis());
    let (hours, minutes) = (seconds / 3600, seconds / 60 % 60);
    let (seconds, millis) = (seconds % 60, u64::from(millis));
    let digit = |number: u64| char::from(b'0' + (number % 10) as u8);
    let mut text = String::with_capacity(12);
    for (number, after) in [(hours, ':'), (minutes, ':'), (seconds, '.')] {
        text.extend([digit(number / 10), digit(number), after]);
    }
    text.extend([100, 10, 1].map(|unit| digit(millis / unit)));
    text
}

/// `2026-03-01 12:00:05.250`
pub(super) fn date_and_clock(time: Duration) -> String {
    let date = i64::try_from(time.as_secs())
        .ok()
        .and_then(|it| DateTime::from_timestamp(it, 0));
    let date = date.map_or("?".to_owned(), |it| it.date_naive().to_string());
    format!("{date} {}", clock(time))
}
