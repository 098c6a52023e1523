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

use std::io;
use std::path::{Path, PathBuf};

pub use target::Target;
use walkdir::{DirEntry, WalkDir};

/// The file at `path`, or all those below it, in order of name.
pub fn files(path: &Path) -> io::Result<Vec<PathBuf>> {
    let entries = WalkDir::new(path).follow_links(true).sort_by_file_name();
    let entries: Vec<_> = entries.into_iter().collect::<Result<_, _>>()?;
    let files = entries.into_iter().filter(|it| !it.file_type().is_dir());
    Ok(files.map(DirEntry::into_path).collect())
}

/// The folder of this crate, which holds the seeds, the dictionaries and the regressions.
pub fn home() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

#[cfg(fuzzing)]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;
