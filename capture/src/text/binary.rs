//! Binary BER: one message, or several one after another.

use std::io::Read;

use super::extent::Run;
use super::fused::{Fused, read_into};
use super::records::Records;
use super::{Found, MESSAGE_LIMIT, Outcome, Place, Recogniser, too_long};

pub(super) struct Binary<R> {
    source: Fused<R>,
    run: Run,
    count: u64,
    ended: bool,
}

impl<R: Read> Binary<R> {
    /// `head` is what has been read from `source` already.
    pub fn new(head: Vec<u8>, source: Fused<R>) -> Self {
        let mut run = Run::default();
        run.octets = head;
        Self {
            source,
            run,
            count: 0,
            ended: false,
        }
    }

    pub fn next(&mut self, message: &mut Vec<u8>, recognise: Recogniser) -> Outcome<Option<Found>> {
        if self.ended {
            return Ok(None);
        }
        self.count += 1;
        let place = Place::Message(self.count);
        while !self.run.take_message(message, recognise) {
            // With no line ends, there is no way to find the message after a bad length.
            if self.run.rest().len() > MESSAGE_LIMIT {
                self.ended = true;
                return Ok(Some((place, Err(too_long("message", MESSAGE_LIMIT)))));
            }
            if !read_into(&mut self.source, &mut self.run.octets)? {
                self.ended = true;
                self.run.rest().clone_into(message);
                return Ok((!message.is_empty()).then_some((place, Ok(()))));
            }
        }
        Ok(Some((place, Ok(()))))
    }

    /// As [`next`](Self::next), for records.
    pub fn next_record(
        &mut self,
        record: &mut Vec<u8>,
        records: &mut Records,
    ) -> Outcome<Option<Found>> {
        records.octets.append(&mut self.run.octets);
        while !records.is_past_limit {
            if let Some(read) = records.take(record, self.ended) {
                self.count += 1;
                return Ok(Some((Place::Message(self.count), read)));
            }
            if self.ended {
                break;
            }
            self.ended = !read_into(&mut self.source, &mut records.octets)?;
        }
        Ok(None)
    }
}
