//! A dialogue as a row of a table, a line of JSON or CSV, a ladder, a page and a capture.

mod clock;
mod csv;
mod extract;
mod gist;
mod ladder;
mod line;
mod page;
mod row;

pub use csv::Csv;
pub use extract::Extract;
pub use ladder::Ladder;
pub use page::Page;
