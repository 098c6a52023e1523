//! A dialogue as a row of a table, a line of JSON, a ladder and a page.

mod gist;
mod ladder;
mod line;
mod page;
mod row;

pub use ladder::Ladder;
pub use page::Page;
