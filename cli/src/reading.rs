//! Takes `decode`, `explain` and `lint` through the messages of their input, in whatever layer.

use std::cell::RefCell;

use sigcodec::schema::Part;
use sigcodec::{Catalogue, Error, Options, Subject};
use sigcodec_capture::{Finder, Found, Remark};

use crate::failure::{Failure, Outcome};
use crate::hint::Hints;
use crate::output;
use crate::stream::Stream;
use crate::target::Target;

/// What a command has at hand for each message.
pub struct Reading<'s, 'c> {
    pub stream: &'s mut Stream,
    pub finder: &'s mut Finder<'c>,
    /// Whether a layer around the message has drawn a warning.
    pub is_damaged: bool,
    hints: &'s mut Hints<'c>,
}

impl<'c> Reading<'_, 'c> {
    /// Reports that `found` is bad, with what would read it and what can be read of it.
    pub fn refuse(&mut self, found: &Found<'_, 'c>, error: &Error) -> Outcome {
        let hint = self.hints.refusal(self.finder, found, error);
        self.stream.refuse(error, hint)
    }

    /// Notes the option that would read more of `found`, a few times at most.
    pub fn advise(&mut self, found: &Found<'_, 'c>) -> Outcome {
        match self.hints.note(self.finder, found) {
            Some(note) => self.stream.tell("note", note),
            None => Ok(()),
        }
    }
}

/// Gives `answer` each message that the input holds.
pub fn each<'c>(
    target: &Target,
    catalogue: &'c Catalogue,
    options: Options,
    stream: Stream,
    mut answer: impl FnMut(&mut Reading<'_, 'c>, &Found<'_, 'c>) -> Outcome,
) -> Outcome {
    let (subject, input) = target.resolve(catalogue)?;
    let options = target.form.limited(options);
    let variant = target.selection.variant.as_deref();
    let variant = variant.map(|name| catalogue.variant(name)).transpose();
    let variant = variant.map_err(Failure::unknown_name)?;
    let new_finder = || {
        let finder = subject
            .into_iter()
            .fold(Finder::new(catalogue, options), Finder::subject);
        variant.into_iter().fold(finder, Finder::variant)
    };
    let (mut finder, judge) = (new_finder(), RefCell::new(new_finder()));
    let mut hints = Hints::new("", catalogue, Subject::Tcap(None)).of(target);
    let contents_of = match subject {
        Some(Subject::Operation(schema)) if target.form.contents => Some(schema),
        _ => None,
    };
    let records = match subject {
        Some(Subject::Operation(schema))
            if schema.part() == Part::Type && contents_of.is_none() =>
        {
            Some((schema, target.form.limit()))
        }
        _ => None,
    };
    let mut has_message = false;
    let element = |octets: &[u8]| contents_of.and_then(|schema| schema.with_header(octets).ok());
    let is_whole = |octets: &[u8]| {
        let mut judge = judge.borrow_mut();
        judge.is_whole(element(octets).as_deref().unwrap_or(octets))
    };
    let outcome = stream.messages(input, records, &is_whole, |stream, octets| {
        let element = element(octets);
        let findings = finder.find(element.as_deref().unwrap_or(octets));
        let mut is_damaged = false;
        for remark in &findings.remarks {
            is_damaged |= matches!(remark, Remark::Warning(_));
            match remark {
                Remark::Error(text) => stream.refuse(text, None)?,
                _ => stream.tell(remark.level(), remark.text())?,
            }
        }
        has_message |= !findings.messages.is_empty();
        let mut reading = Reading {
            stream,
            finder: &mut finder,
            is_damaged,
            hints: &mut hints,
        };
        let mut messages = findings.messages.iter();
        messages.try_for_each(|found| answer(&mut reading, found))
    });
    if !matches!(outcome, Ok(()) | Err(Failure::Reported)) {
        return outcome;
    }
    let unfinished = finder.finish();
    unfinished.iter().for_each(output::note);
    match outcome {
        Ok(()) if !unfinished.is_empty() => Err(Failure::Reported),
        Ok(()) if !has_message => Err(Failure::Fault("the input holds no message".into())),
        outcome => outcome,
    }
}
