//! Between JSON and trees. `document` and `read` lead in; `show` leads out, to `write`, `build`
//! or `pieces`.

pub(crate) mod build;
pub(crate) mod document;
pub(crate) mod names;
pub(crate) mod pieces;
pub(crate) mod read;
mod scalar;
pub(crate) mod show;
mod tree;
pub(crate) mod typed;
pub(crate) mod write;
