//! What a tester needs on either side of it: somebody to speak for it, and a way to the peer.

use sigcodec::Variant;
use sigcodec::tcap::Message;

use crate::call::{Call, CallId};
use crate::tester::Tester;
use crate::transactions::Transactions;

/// What became of a chance to start a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Start {
    /// One was started.
    Started,
    /// There is none to start now. It is no missed start.
    Later,
    /// There will be no more, so the run ends with its open calls.
    Done,
}

/// One side of dialogues, as a machine with no I/O. It speaks through [`Transactions`].
///
/// A call is open until it is [judged](Self::judged). A role that waits for the other side asks to
/// be [woken](Transactions::wake_after), since nothing else ends a call that gets no answer.
pub trait Role<'c> {
    /// [Opens](Transactions::open) a call and sends its Begin, when the load has one due.
    fn start(&mut self, _calls: &mut Transactions<'c>) -> Start {
        Start::Later
    }

    /// The variant in which to read a Begin of the other side that names no known context.
    fn variant(&mut self, _begin: &[u8]) -> Option<&'c Variant> {
        None
    }

    /// Takes a message of the other side. A Begin has opened its call, and an End closes it.
    fn receive(&mut self, call: CallId, message: &Message<'_, 'c>, calls: &mut Transactions<'c>);

    /// The time that the role asked for has come.
    fn wake(&mut self, call: CallId, calls: &mut Transactions<'c>);

    /// Takes a call that has closed. The faults that the role leaves in it go into the report.
    ///
    /// If a message comes after that and has a fault, the call is given again, as
    /// [late](Call::is_late).
    fn judged(&mut self, call: &mut Call<'c>, calls: &mut Transactions<'c>);
}

/// Carries the octets of a [`Tester`], and tells it the time.
pub trait Transport<'c> {
    /// Drives the tester until it [is done](Tester::is_done). It brings the link up if it must, and
    /// leaves it up unless the tester [takes it down](Tester::leave).
    fn run(&mut self, tester: &mut Tester<'c>, role: &mut dyn Role<'c>);
}
