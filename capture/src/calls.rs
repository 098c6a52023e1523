//! Whole dialogues: what each call did, and which rules it broke. This is `sigcodec calls`.
//!
//! ```
//! use sigcodec::{Catalogue, Options};
//! use sigcodec_capture::calls::{Calls, Outcome};
//! use sigcodec_capture::{Item, Trace};
//!
//! let mut trace = Trace::new(Catalogue::builtin(), Options::new());
//! trace.add_file("../samples/prepaid-call.pcap");
//! let mut calls = Calls::new(trace).number("447700900123");
//! for item in &mut calls {
//!     match item {
//!         Item::Read(call) => {
//!             assert_eq!((call.outcome, call.cause), (Outcome::Ended, Some(16)));
//!             assert_eq!(call.charged.unwrap().as_secs_f64(), 83.4);
//!             assert!(call.findings.is_empty());
//!         }
//!         Item::Notice(notice) => panic!("{notice}"),
//!     }
//! }
//! assert_eq!(calls.summary().dialogues(), 1);
//! ```

mod action;
mod check;
mod checker;
mod dialogue;
mod failure;
mod judgement;
mod loss;
mod note;
mod numbers;
mod order;
mod record;
mod rule;
mod selection;
mod show;
mod step;
mod summary;

use std::time::Duration;

pub use crate::trace::Calls;
#[doc(hidden)]
pub use check::ReportedTime;
pub use checker::{Checker, Sighting};
pub use dialogue::{Answer, Dialogue, Finding, Invoke, Kept, Node, Outcome};
pub use failure::{Cause, Failure, FailureKind};
pub(crate) use judgement::Rivalry;
pub use numbers::Number;
pub use rule::Rule;
pub use selection::Moment;
pub(crate) use selection::Selection;
pub use show::{Csv, Extract, Ladder, Page};
pub use summary::Summary;

/// The most by which the clocks of two probes may differ.
pub(crate) const SKEW: Duration = Duration::from_secs(3);
/// A copy may come ten seconds after its original, and be stamped by another clock.
pub(crate) const LATEST_COPY: Duration = Duration::from_secs(13);
/// How long a closed dialogue may still get messages: the copy of one that crossed its End.
pub(crate) const AFTERMATH: Duration = Duration::from_secs(15);
/// After this long with every frame in its turn, a link is taken to keep its order.
pub(crate) const ORDERLY: Duration = Duration::from_secs(60);
/// How many closed dialogues wait at once. Beyond that, the earliest stop waiting.
pub(crate) const MOST_CLOSED: usize = 250_000;
