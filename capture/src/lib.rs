//! Reads and writes SS7 and SIGTRAN capture files.
//!
//! A [`Trace`] gives the TCAP messages of a capture, decoded. This is `sigcodec capture`:
//!
//! ```
//! use sigcodec::{Catalogue, Options};
//! use sigcodec_capture::{Item, Trace};
//!
//! let mut trace = Trace::new(Catalogue::builtin(), Options::new());
//! trace.add_file("../samples/prepaid-call.pcap");
//! while let Some(item) = trace.read() {
//!     match item {
//!         Item::Read(entry) => println!("{}", entry.to_json()),
//!         Item::Notice(notice) => eprintln!("{notice}"),
//!     }
//! }
//! eprintln!("{}", trace.summary());
//! # assert_eq!((trace.summary().messages, trace.summary().faults), (7, 0));
//! ```
//!
//! A [`Finder`] gives those in one frame, or in octets of any other layer, and [`text`] reads
//! those octets from hex, lists and dumps.
//!
//! Below both, a [`Reader`] turns a pcap or pcapng stream into the payloads that SCCP and SUA carry,
//! and a [`Writer`] does the reverse. No input causes a panic or takes more than a fixed amount of
//! memory.
//!
//! ```
//! use sigcodec_capture::{End, Event, Reader, Writer};
//! use std::time::Duration;
//!
//! let switch = End { point_code: 1, ssn: 146, global_title: Some("447700900001") };
//! let service = End { point_code: 2, ssn: 146, global_title: None };
//! let abort = [0x67, 0x03, 0x49, 0x01, 0x07];
//! let mut writer = Writer::new(Vec::new())?;
//! writer.write(Duration::from_secs(1), &switch, &service, &abort)?;
//! let file = writer.finish()?;
//!
//! let mut reader = Reader::new(&file[..], None)?;
//! while reader.read_record(|event| match event {
//!     Event::Message(message) => assert_eq!(message.payload, abort),
//!     Event::Fault(fault) => panic!("{fault}"),
//! }) {}
//! assert_eq!(reader.counts().messages, 1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod anonymise;
pub mod calls;
mod envelope;
mod event;
mod file;
mod finder;
mod framer;
#[doc(hidden)]
pub mod html;
mod line;
mod object;
#[doc(hidden)]
pub mod parallel;
mod party;
mod reader;
mod record;
mod skipped;
mod stack;
mod table;
pub mod text;
mod trace;
#[doc(hidden)]
pub mod wire;
mod writer;

pub use anonymise::{AnonymiseError, AnonymousWriter};
#[doc(hidden)]
pub use envelope::Envelope;
pub use event::{Counts, Event, Fault, Message, Problem};
pub use finder::{Finder, Findings, Found, Remark};
pub use framer::Framer;
pub use line::{Carried, Line, LineError};
pub use party::Party;
pub use reader::Reader;
pub use record::OpenError;
pub use skipped::Skipped;
#[doc(hidden)]
pub use stack::Gap;
#[doc(hidden)]
pub use table::BoundedTable;
pub use trace::{Entry, Item, LintReport, Membership, Notice, Side, Trace, TraceSummary};
pub use wire::{Address, Digits, GlobalTitle, Label, Layer, Reason};
pub use writer::{End, WriteError, Writer};
