//! What the fuzz targets assert, and the seeds and dictionaries that they start from.
//!
//! Nothing here needs libFuzzer, so `cargo test` replays the seeds with the same assertions.

pub mod dictionary;
mod laws;
pub mod mutate;
mod network;
pub mod seeds;
mod selector;
mod small;
mod subject;
mod target;
pub mod targets;
#[cfg(test)]
mod tests;
mod warm;

use std::path::{Path, PathBuf};
use std::{fs, io};

pub use target::Target;

/// The file at `path`, or all those below it, in order of name.
pub fn files(path: &Path) -> io::Result<Vec<PathBuf>> {
    if !fs::metadata(path)?.is_dir() {
        return Ok(vec![path.into()]);
    }
    let mut found = Vec::new();
    for entry in fs::read_dir(path)? {
        found.extend(files(&entry?.path())?);
    }
    found.sort();
    Ok(found)
}

/// The folder of this crate, which holds the seeds, the dictionaries and the regressions.
pub fn home() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}
