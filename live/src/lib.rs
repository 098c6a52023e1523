//! Tests a running service over M3UA. This is `sigcodec play` and `sigcodec serve`.
//!
//! It is for a lab, and not for a network with subscribers. Here one thread answers the sample
//! call, and another plays it:
//!
//! ```
//! use sigcodec::{Catalogue, Side};
//! use sigcodec_live::{Scenarios, Settings, Socket};
//!
//! let sample = |side| Scenarios::open(Catalogue::builtin(), side, "../samples/prepaid-call.pcap");
//! let (switch, service) = (sample(Side::Initiator)?, sample(Side::Responder)?);
//! let mut listening = Socket::listen(&"tcp://127.0.0.1:0".parse()?)?;
//! let mut connecting = Socket::connect(listening.address())?;
//!
//! let report = std::thread::scope(|threads| {
//!     threads.spawn(|| service.play(&mut listening, Settings::default()));
//!     switch.play(&mut connecting, Settings::default())
//! });
//! assert!(report.passed(), "{report}");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A [`Tester`] is one end of a link. It does no I/O and reads no clock: a [`Socket`] drives it, or
//! in tests a [`Simulation`]. What it says in each dialogue is up to a [`Role`], such as the
//! [`Player`] of [`Scenarios`].

mod address;
mod call;
mod check;
mod codes;
mod dialect;
mod draft;
mod fault;
mod judge;
mod link;
mod load;
mod player;
mod prepaid;
mod role;
mod scenario;
mod settings;
mod simulation;
mod socket;
mod statistics;
mod switch;
mod tester;
mod transactions;
mod verdicts;

pub use address::{Ends, Overrides};
pub use call::{Call, CallId, Ending, Logged};
pub use check::{CallReport, CallSuite};
pub use draft::Draft;
pub use fault::{Fault, Source};
pub use load::Load;
pub use player::Player;
pub use prepaid::Prepaid;
pub use role::{Role, Start, Transport};
pub use scenario::{ScenarioError, Scenarios};
pub use settings::Settings;
pub use simulation::Simulation;
pub use socket::{Socket, Url};
pub use statistics::{Statistics, Threshold, Totals};
pub use switch::subscribers::Subscribers;
pub use tester::Tester;
pub use transactions::{SendError, Transactions};
pub use verdicts::finding_ids;
