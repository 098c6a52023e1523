//! One TCAP message of a trace.

use sigcodec::{Error, tcap};

use super::choice::Placing;
use super::{Membership, Notice, json};
use crate::{Message, Party};

/// A TCAP message and how it travelled. It lives until the trace is read again.
#[derive(Debug)]
pub struct Entry<'a, 'c> {
    carrier: Message<'a>,
    decoded: Result<tcap::Message<'a, 'c>, Error>,
    partial: Option<tcap::Message<'a, 'c>>,
    placing: Placing<'c>,
}

impl<'a, 'c> Entry<'a, 'c> {
    pub(super) fn new(
        carrier: Message<'a>,
        decoded: Result<tcap::Message<'a, 'c>, Error>,
        partial: Option<tcap::Message<'a, 'c>>,
        placing: Placing<'c>,
    ) -> Self {
        Self {
            carrier,
            decoded,
            partial,
            placing,
        }
    }

    /// The frame, the time, the addresses and the octets.
    pub fn carrier(&self) -> &Message<'a> {
        &self.carrier
    }

    /// The message, unless it has an [`error`](Self::error).
    pub fn message(&self) -> Option<tcap::Message<'a, 'c>> {
        self.decoded.as_ref().ok().copied()
    }

    /// Why the message cannot be read.
    pub fn error(&self) -> Option<&Error> {
        self.decoded.as_ref().err()
    }

    /// What can be read of a message that has an [`error`](Self::error), such as one that is cut.
    pub fn partial(&self) -> Option<tcap::Message<'a, 'c>> {
        self.partial
    }

    /// The dialogue that it belongs to, unless not even its transaction ids can be read.
    pub fn dialogue(&self) -> Option<Membership> {
        self.placing.dialogue
    }

    /// Whether the variant of the components is a guess.
    pub fn is_guess(&self) -> bool {
        self.placing.choice.is_guess && self.has_components()
    }

    /// Who wrote the message: the calling party, unless the network returned it.
    pub fn author(&self) -> Party<'a> {
        Party::both(&self.carrier)[0]
    }

    /// Whom the message was written for.
    pub fn addressee(&self) -> Party<'a> {
        Party::both(&self.carrier)[1]
    }

    /// Appends the line that `sigcodec capture` prints, with no line end.
    pub fn write_json(&self, out: &mut Vec<u8>) {
        json::write(out, self);
    }

    /// The line that `sigcodec capture` prints.
    pub fn to_json(&self) -> String {
        crate::object::to_string(|out| self.write_json(out))
    }

    pub(super) fn has_components(&self) -> bool {
        self.message()
            .or(self.partial)
            .is_some_and(|message| message.components().len() > 0)
    }

    /// The error, for where there is no line to hold it.
    pub(super) fn as_notice(&self) -> Option<Notice> {
        let (frame, error) = (self.carrier.frame, self.error()?.clone());
        Some(Notice::Unreadable { frame, error })
    }
}
