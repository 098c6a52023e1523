//! Where the cases of a run come from. Each source is a row of the report.

mod fuzzing;
mod replay;
mod schema;
mod stored;
mod tcap;

pub use fuzzing::{FuzzCases, FuzzState};
pub use replay::Replay;
pub use schema::SchemaCases;
pub use tcap::TcapCases;
