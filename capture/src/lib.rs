//! Reads and writes SS7 and SIGTRAN capture files.
//!
//! A [`Reader`] turns a pcap or pcapng stream into the payloads that SCCP and SUA carry, and a
//! [`Writer`] does the reverse. No input makes the reader panic or use more than a fixed amount of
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

mod address;
mod event;
mod file;
mod layer;
mod reader;
mod reassembly;
mod stack;
mod table;
mod writer;

pub use address::{Address, Digits, GlobalTitle};
pub use event::{Counts, Event, Fault, Layer, Message, Problem};
pub use file::OpenError;
pub use layer::mtp3::Label;
pub use reader::Reader;
#[doc(hidden)]
pub use table::BoundedTable;
pub use writer::{End, WriteError, Writer};
