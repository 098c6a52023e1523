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
mod numbers;
mod rule;
mod show;
mod step;
mod summary;

pub use crate::trace::Calls;
pub use checker::{Checker, Sighting};
pub use dialogue::{Answer, Dialogue, Finding, Invoke, Kept, Node, Outcome};
pub use failure::{Cause, FailureKind};
pub use numbers::Number;
pub use rule::Rule;
pub use show::{Ladder, Page};
pub use summary::Summary;
