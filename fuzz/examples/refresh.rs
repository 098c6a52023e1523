//! Writes the seeds and the dictionaries afresh.
//!
//! With no argument it writes the small ones that are kept in git. Given a folder, it writes
//! those of the whole catalogue there.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use sigcodec_fuzz::seeds::{self, Extent};
use sigcodec_fuzz::{dictionary, home};

fn main() -> io::Result<()> {
    let (folder, extent) = match env::args_os().nth(1) {
        Some(folder) => (PathBuf::from(folder), Extent::Catalogue),
        None => (home().into(), Extent::Documented),
    };
    for seed in seeds::all(extent)? {
        write(
            &folder.join("seeds").join(seed.target),
            &seed.name,
            &seed.input,
        )?;
    }
    for (target, text) in dictionary::all(extent) {
        write(
            &folder.join("dictionaries"),
            &format!("{target}.dict"),
            text.as_bytes(),
        )?;
    }
    Ok(())
}

fn write(folder: &Path, name: &str, contents: &[u8]) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    fs::write(folder.join(name), contents)
}
