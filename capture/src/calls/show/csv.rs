//! Dialogues as a table for a spreadsheet.

use std::fmt::Display;
use std::io::{self, Write};
use std::time::Duration;

use super::line::tenths;
use crate::calls::{Dialogue, Finding};
use crate::object::to_string;
use crate::trace::seconds;

type Cell = fn(&Dialogue<'_>) -> String;

/// Each has the name and the value that it has in the line of JSON. A list has `; ` between its entries.
const COLUMNS: [(&str, Cell); 30] = [
    ("dialogue", |it| it.number.to_string()),
    ("start", |it| time(it.start, seconds)),
    ("duration", |it| time(it.duration, seconds)),
    ("answerSeconds", |it| time(it.answer_time, seconds)),
    ("variant", |it| list(it.variant.map(|it| it.name()))),
    ("initiator", |it| it.nodes[0].to_string()),
    ("responder", |it| it.nodes[1].to_string()),
    ("calling", |it| numbers(it, "calling")),
    ("called", |it| numbers(it, "called")),
    ("destination", |it| numbers(it, "destination")),
    ("redirecting", |it| numbers(it, "redirecting")),
    ("msisdn", |it| numbers(it, "msisdn")),
    ("imsi", |it| numbers(it, "imsi")),
    ("reference", |it| numbers(it, "reference")),
    ("callReference", |it| list(&it.call_reference)),
    ("mscAddress", |it| list(&it.msc_address)),
    ("serviceKey", |it| list(it.service_key)),
    ("answerTime", |it| time(it.answered_at, seconds)),
    ("releaseTime", |it| time(it.released_at, seconds)),
    ("grantedSeconds", |it| time(it.granted, tenths)),
    ("chargedSeconds", |it| time(it.charged, tenths)),
    ("outcome", |it| it.outcome.name().to_owned()),
    ("cause", |it| list(it.cause)),
    ("returnCause", |it| list(it.return_cause())),
    ("partial", |it| it.is_partial.to_string()),
    ("operations", |it| list(&it.operations)),
    ("failures", |it| list(it.failures().map(|it| it.cause))),
    ("findings", |it| list(it.findings.iter().map(Finding::id))),
    ("doubts", |it| list(it.doubts.iter().map(Finding::id))),
    ("frames", |it| list(&it.frames)),
];

fn time(time: Option<Duration>, write: fn(&mut Vec<u8>, Duration)) -> String {
    to_string(|out| time.into_iter().for_each(|time| write(out, time)))
}

fn list(entries: impl IntoIterator<Item = impl Display>) -> String {
    Vec::from_iter(entries.into_iter().map(|it| it.to_string())).join("; ")
}

fn numbers(dialogue: &Dialogue<'_>, role: &str) -> String {
    let all = dialogue.numbers.iter().filter(|it| it.role == role);
    list(all.map(|it| &it.digits))
}

/// Writes a row for each dialogue, as `sigcodec calls --csv` does.
///
/// ```
/// use sigcodec::{Catalogue, Options};
/// use sigcodec_capture::calls::{Calls, Csv};
/// use sigcodec_capture::{Item, Trace};
///
/// let mut trace = Trace::new(Catalogue::builtin(), Options::new());
/// trace.add_file("../samples/prepaid-call.pcap");
/// let mut table = Csv::new(Vec::new())?;
/// for item in Calls::new(trace) {
///     if let Item::Read(call) = item {
///         table.add(&call)?;
///     }
/// }
/// assert!(table.finish()?.starts_with(b"dialogue,start,"));
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct Csv<W: Write>(csv::Writer<W>);

/// The kind of a failed write, such as a closed pipe, is kept.
fn unwritten(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    }
}

impl<W: Write> Csv<W> {
    /// Writes the headings.
    pub fn new(output: W) -> io::Result<Self> {
        let mut writer = csv::Writer::from_writer(output);
        writer
            .write_record(COLUMNS.map(|(name, _)| name))
            .map_err(unwritten)?;
        Ok(Self(writer))
    }

    /// Writes a row. A cell that a spreadsheet would run as a formula gets a `'` before it.
    pub fn add(&mut self, dialogue: &Dialogue<'_>) -> io::Result<()> {
        let cells = COLUMNS.iter().map(|(_, cell)| match cell(dialogue) {
            text if text.starts_with(['=', '+', '-', '@', '\t', '\r']) => format!("'{text}"),
            text => text,
        });
        self.0.write_record(cells).map_err(unwritten)
    }

    /// Sends on the rows so far.
    pub fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }

    /// Flushes the output and gives it back.
    pub fn finish(self) -> io::Result<W> {
        self.0.into_inner().map_err(|error| error.into_error())
    }
}
