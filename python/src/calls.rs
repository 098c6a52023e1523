//! The dialogues of captures, and the files that `sigcodec calls` can write of them.

use std::io::{self, BufWriter};
use std::path::{Path, PathBuf};

use pyo3::exceptions::{PyFileExistsError, PyValueError};
use pyo3::prelude::*;
use sigcodec::Catalogue;
use sigcodec_capture::calls::{Calls, Csv, Dialogue, Extract, Moment, Page};
use sigcodec_capture::{Item, Trace};
use sigcodec_conformance::files::{Draft, FileKind};

use crate::lines::{Ending, Tracing, require_messages};

/// Which dialogues are wanted, and where they go beside the iterator.
pub struct Request {
    pub number: Option<String>,
    pub failed: bool,
    pub between: [Option<Moment>; 2],
    pub csv: Option<Draft>,
    pub html: Option<Draft>,
    pub pcap: Option<Draft>,
}

/// A `datetime`, a `time`, seconds since 1970, or a text as `--from` takes it.
pub fn moment(given: Option<&Bound<'_, PyAny>>) -> PyResult<Option<Moment>> {
    let read = |given: &Bound<'_, PyAny>| {
        given
            .str()?
            .to_cow()?
            .parse()
            .map_err(PyValueError::new_err)
    };
    given.map(read).transpose()
}

/// Starts a file that takes the place neither of an input nor of a file of another kind.
pub fn draft(path: Option<PathBuf>, kind: FileKind, tracing: &Tracing) -> PyResult<Option<Draft>> {
    let create = |path: &Path| match kind.objection(path) {
        _ if tracing.reads(path) => Err(PyFileExistsError::new_err(format!(
            "{} is an input",
            path.display()
        ))),
        Some(objection) => Err(PyFileExistsError::new_err(
            objection.replace("--force", "force=True"),
        )),
        None => Ok(Draft::create(path)?),
    };
    path.as_deref().map(create).transpose()
}

impl Request {
    /// Sends each dialogue's line. The files appear only if every line was wanted.
    pub fn read<'c>(
        self,
        tracing: &Tracing,
        catalogue: &'c Catalogue,
        trace: Trace<'c>,
        send: &dyn Fn(Item<String>) -> bool,
    ) -> Ending {
        let calls = Calls::new(trace).between(self.between[0], self.between[1]);
        let numbers = self.number.iter().map(|it| it.trim_start_matches('+'));
        let mut calls = numbers.fold(calls, Calls::number);
        calls = match tracing.trace(catalogue) {
            Ok(again) if !tracing.is_live() => calls.look_ahead(again),
            _ => calls.live(),
        };
        if self.pcap.is_some() || self.html.is_some() {
            calls = calls.frames();
        }
        let mut csv = self.csv.map(Csv::new).transpose()?;
        let mut page = self.html.map(|it| Page::new(it, catalogue)).transpose()?;
        let mut extract = self.pcap.map(|file| (file, Extract::default()));
        let mut write = |dialogue: &Dialogue<'c>| -> io::Result<String> {
            csv.iter_mut().try_for_each(|it| it.add(dialogue))?;
            page.iter_mut().try_for_each(|it| it.add(dialogue))?;
            extract.iter_mut().for_each(|(_, it)| it.add(dialogue));
            Ok(dialogue.to_json())
        };
        for item in &mut calls {
            let line = match item {
                Item::Read(dialogue) if self.failed && !dialogue.has_failed() => continue,
                Item::Read(dialogue) => Item::Read(write(&dialogue)?),
                Item::Notice(notice) => Item::Notice(notice),
            };
            if !send(line) {
                return Ok(None);
            }
        }
        require_messages(calls.trace())?;
        csv.map_or(Ok(()), |it| it.finish()?.finish())?;
        page.map_or(Ok(()), |it| it.finish(calls.summary())?.finish())?;
        if let Some((file, extract)) = extract {
            let file = extract
                .write(BufWriter::new(file))
                .map_err(io::Error::other)?;
            file.into_inner().map_err(io::Error::from)?.finish()?;
        }
        Ok(Some(calls.summary().to_json()))
    }
}
