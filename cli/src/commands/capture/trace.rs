//! Takes the command through a capture, and counts what it meets.

use std::fmt::Display;
use std::io::Read;

use sigcodec::tcap::Codec;
use sigcodec::{Error, ErrorKind};
use sigcodec_capture::{Counts, Event, Message, Reader};

use super::choice::{Choice, Chooser};
use super::filter::Filter;
use super::line;
use super::party::Party;
use super::report::Report;
use crate::failure::{Failure, Outcome};
use crate::output::{self, Stdout};

/// The first octets of the five message types (Q.773 §4.2.1).
const MESSAGE_TAGS: [u8; 5] = [0x61, 0x62, 0x64, 0x65, 0x67];

pub struct Trace<'c> {
    codec: Codec<'c>,
    chooser: Chooser<'c>,
    filter: Filter<'c>,
    /// With `--lint`, this takes the place of the lines.
    report: Option<Report<'c>>,
    stdout: Stdout,
    buffer: Vec<u8>,
    tally: Tally,
}

#[derive(Default)]
struct Tally {
    /// TCAP messages, good or bad.
    messages: u64,
    /// Those that passed the filter.
    selected: u64,
    refused: u64,
    /// Frames whose every payload was of another protocol.
    foreign_frames: u64,
    /// Messages with components and no variant, and the addressee's subsystem in the first.
    unplaced: u64,
    unplaced_ssn: Option<u8>,
}

impl<'c> Trace<'c> {
    pub fn new(
        codec: Codec<'c>,
        chooser: Chooser<'c>,
        filter: Filter<'c>,
        report: Option<Report<'c>>,
    ) -> Self {
        Self {
            codec,
            chooser,
            filter,
            report,
            stdout: Stdout::new(),
            buffer: Vec::new(),
            tally: Tally::default(),
        }
    }

    pub fn follow(mut self, mut reader: Reader<impl Read>) -> Outcome {
        loop {
            if reader.may_wait() {
                self.stdout.flush()?;
            }
            let (mut outcome, mut payloads, messages) = (Ok(()), 0, self.tally.messages);
            let goes_on = reader.read_record(|event| {
                if outcome.is_ok() {
                    outcome = match event {
                        Event::Message(carrier) => {
                            payloads += 1;
                            self.payload(carrier)
                        }
                        Event::Fault(fault) => self.complain(fault),
                    };
                }
            });
            outcome?;
            self.tally.foreign_frames += u64::from(payloads > 0 && self.tally.messages == messages);
            if !goes_on {
                return self.finish(reader.counts());
            }
        }
    }

    fn payload(&mut self, carrier: &Message<'_>) -> Outcome {
        let mut choice = Choice::default();
        let decoded = self.codec.decode_with(carrier.payload, |head| {
            choice = self.chooser.choose(head, carrier);
            choice.variant
        });
        let message = match decoded {
            Ok(message) => message,
            Err(error) => return self.refuse(carrier, &error),
        };
        self.tally.messages += 1;
        let has_components = message.components().len() > 0;
        if has_components && choice.variant.is_none() {
            self.tally.unplaced += 1;
            self.tally.unplaced_ssn = self.tally.unplaced_ssn.or(Party::both(carrier)[1].ssn);
        }
        if !self.filter.passes(&message) {
            return Ok(());
        }
        self.tally.selected += 1;
        let is_guess = choice.is_guess && has_components;
        if let Some(report) = &mut self.report {
            report.add(carrier, &message, is_guess, &self.filter);
            return Ok(());
        }
        line::decoded(&mut self.buffer, carrier, &message, is_guess);
        self.print()
    }

    fn refuse(&mut self, carrier: &Message<'_>, error: &Error) -> Outcome {
        let [_, addressee] = Party::both(carrier);
        let is_tcap = carrier
            .payload
            .first()
            .is_some_and(|tag| MESSAGE_TAGS.contains(tag))
            || error.kind() == ErrorKind::Unsupported
            || addressee
                .ssn
                .is_some_and(|ssn| self.chooser.expects_tcap(ssn));
        if !is_tcap {
            return Ok(());
        }
        self.tally.messages += 1;
        self.tally.refused += 1;
        // Of a segmented message the network returns only a part, which is not its author's fault.
        let is_blameless = self.report.is_some() && carrier.return_cause.is_some();
        if is_blameless || !self.filter.is_empty() {
            return self.complain(format_args!("frame {}: {error}", carrier.frame));
        }
        self.tally.selected += 1;
        if let Some(report) = &mut self.report {
            report.add_refusal(carrier, error);
            return Ok(());
        }
        line::refused(&mut self.buffer, carrier, error);
        self.print()
    }

    /// Prints the buffer and empties it.
    fn print(&mut self) -> Outcome {
        let json = str::from_utf8(&self.buffer).expect("JSON is written as UTF-8");
        let printed = self.stdout.json(json);
        self.buffer.clear();
        printed
    }

    fn complain(&self, problem: impl Display) -> Outcome {
        // Where both streams go to one place, the lines keep the order of the frames.
        self.stdout.flush()?;
        output::error(problem);
        Ok(())
    }

    fn finish(mut self, counts: Counts) -> Outcome {
        if let Some(report) = &self.report {
            report.write(&mut self.buffer, self.tally.selected);
            self.print()?;
        }
        self.stdout.flush()?;
        let tally = &self.tally;
        if tally.unplaced > 0 {
            let option = tally
                .unplaced_ssn
                .map_or("--variant V".into(), |ssn| format!("--ssn {ssn}=VARIANT"));
            output::note(format_args!(
                "note: no variant is known for {}, whose parameters stay as hex; name one with {option}",
                counted(tally.unplaced, "message")
            ));
        }
        let faults = counts.faults + tally.refused;
        let findings = self.report.as_ref().map(Report::findings);
        let parts = [
            Some(counted(tally.messages, "message")),
            (!self.filter.is_empty()).then(|| format!("{} selected", tally.selected)),
            Some(counted(
                counts.skipped + tally.foreign_frames,
                "skipped frame",
            )),
            Some(counted(counts.retransmissions, "retransmission")),
            Some(counted(faults, "fault")),
            findings.map(|findings| counted(findings, "finding")),
        ];
        let parts: Vec<_> = parts.into_iter().flatten().collect();
        output::note(format_args!(
            "{}: {}",
            counted(counts.frames, "frame"),
            parts.join(", ")
        ));
        if faults + findings.unwrap_or(0) > 0 {
            return Err(Failure::Reported);
        }
        Ok(())
    }
}

fn counted(count: u64, unit: &str) -> String {
    format!("{count} {unit}{}", if count == 1 { "" } else { "s" })
}
