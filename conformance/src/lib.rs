//! A property-based conformance suite for INAP, CAMEL and MAP codecs.
//!
//! ```
//! use sigcodec::Catalogue;
//! use sigcodec_conformance::Suite;
//!
//! let schema = Catalogue::builtin().argument("EventReportBCSM", Some("cs1"))?;
//! let report = Suite::new([schema]).cases(100).seed(7).run();
//! assert!(report.passed(), "{report}");
//! # Ok::<(), sigcodec::Error>(())
//! ```
//!
//! A [`Suite`] checks [`sigcodec`] on built-in or vendor schemas, or another codec through an
//! [`adapter`], and gives a [`Report`] of [`Finding`]s. A [`Gate`] lets those of a [`Baseline`]
//! pass. A [`Generator`] makes the same kinds of case for tests of your own.
//! A case's octets and trees are worked out without the codec, so they can disagree
//! with it.

pub mod adapter;
mod against;
mod baseline;
mod ber;
pub mod calls;
mod cases;
pub mod compare;
mod coverage;
mod dice;
mod fault;
#[doc(hidden)]
pub mod files;
mod fixtures;
pub mod fuzz;
mod gate;
mod generate;
mod mutator;
mod oracle;
mod property;
mod reference;
mod report;
mod runner;
mod slips;
mod strength;
mod suite;
mod tcap;
mod traffic;
#[doc(hidden)]
pub mod verdict;

pub use against::Snapshots;
pub use baseline::Baseline;
pub use cases::{Case, Generator};
pub use fault::InvalidCase;
pub use fixtures::Fixtures;
pub use gate::Gate;
pub use report::{Finding, Rank, Report, Section};
pub use sigcodec;
pub use strength::Strength;
pub use suite::Suite;
#[doc(hidden)]
pub use {ber::Liberty, dice::Dice, dice::Stream, mutator::respell::respelt};

#[cfg(doctest)]
#[doc = include_str!("../../docs/fixtures.md")]
struct FixturesPage;
