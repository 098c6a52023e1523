//! What the fuzz targets assert, and the seeds and dictionaries that they start from.
//!
//! Nothing here needs libFuzzer, so `cargo test` replays the corpus with the same assertions.

pub mod dictionary;
mod laws;
pub mod mutator;
pub mod seeds;
mod selector;
mod subject;
pub mod targets;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};
use std::{fs, io};

/// Defines a target's binary. Under `cargo fuzz` it is a fuzzer. Built in the ordinary way, it
/// checks the files and folders that its arguments name.
///
/// `ber_after` adds the [`mutator`], for inputs that are BER after that many octets.
#[macro_export]
macro_rules! entry_point {
    ($check:path, ber_after = $selector:literal) => {
        $crate::entry_point!($check);

        #[cfg(fuzzing)]
        libfuzzer_sys::fuzz_mutator!(|buffer: &mut [u8], size: usize, most: usize, seed: u32| {
            let blind = |octets: &[u8]| {
                let (mut changed, room) = (octets.to_vec(), octets.len() + 64);
                changed.resize(room, 0);
                let size = libfuzzer_sys::fuzzer_mutate(&mut changed, octets.len(), room);
                changed.truncate(size);
                changed
            };
            let changed = $crate::mutator::mutate(&buffer[..size], $selector, seed, &blind);
            let size = changed.len().min(most);
            buffer[..size].copy_from_slice(&changed[..size]);
            size
        });
    };
    ($check:path) => {
        #[cfg(fuzzing)]
        libfuzzer_sys::fuzz_target!(|input: &[u8]| {
            $check(input);
        });

        #[cfg(not(fuzzing))]
        fn main() -> std::io::Result<()> {
            for argument in std::env::args_os().skip(1) {
                for file in $crate::files(argument.as_ref())? {
                    println!("{}", file.display());
                    $check(&std::fs::read(file)?);
                }
            }
            Ok(())
        }
    };
}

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

/// The folder of this crate, which holds the corpus, the dictionaries and the regressions.
pub fn home() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}
