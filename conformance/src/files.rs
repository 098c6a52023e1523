//! Writes files so that nothing is lost: a file appears whole or not at all, and takes the place
//! only of one of its own kind.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};

use crate::Baseline;

/// Linux gives up on a chain of symbolic links at the same count.
const MOST_LINKS: usize = 40;
/// How much of an existing file is read to tell its kind.
const HEAD: u64 = 64 << 10;

/// What a file holds, and so what it may replace. Any kind may replace an empty file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileKind {
    /// An HTML page.
    Page,
    /// JUnit XML.
    Junit,
    /// A [`Baseline`].
    Baseline,
    /// A table of comma-separated values with this first heading.
    Csv(&'static str),
    /// JSON whose first key is this.
    Json(&'static str),
    /// A pcap file.
    Capture,
    /// A schema file.
    Schema,
    /// One that cannot be told from its inputs, such as a capture made of captures.
    New {
        /// Whether the user has said that an existing file may go.
        force: bool,
    },
}

impl FileKind {
    /// Why a file of this kind must not take the place of what is at `path`, if there is a reason.
    pub fn objection(self, path: &Path) -> Option<String> {
        let mut head = Vec::new();
        if path.is_file() && !is_descriptor(&follow_links(path).ok()?) {
            // A file that cannot be read is of no known kind.
            let read = File::open(path).and_then(|file| file.take(HEAD).read_to_end(&mut head));
            head.extend(read.err().map(|_| u8::MAX));
        }
        let text = &sigcodec_capture::text::read_to_string(&head[..]).unwrap_or_default();
        let (is_alike, name) = match self {
            _ if head.is_empty() => return None,
            Self::New { force: true } => return None,
            Self::New { force: false } => {
                let path = path.display();
                return Some(format!("{path} exists; name a new file, or give --force"));
            }
            Self::Page => (text.to_lowercase().starts_with("<!doctype html"), "a page"),
            Self::Junit => (
                text.starts_with("<?xml") && text.contains("<testsuite"),
                "a JUnit report",
            ),
            Self::Baseline => (!text.is_empty() && Baseline::is_one(text), "a baseline"),
            Self::Csv(first) => (text.starts_with(&format!("{first},")), "such a table"),
            Self::Json(first) => {
                let members = text.trim_start().strip_prefix('{').unwrap_or_default();
                let key = format!("\"{first}\"");
                (members.trim_start().starts_with(&key), "such JSON")
            }
            Self::Capture => (
                head.starts_with(&[0xd4, 0xc3, 0xb2, 0xa1]),
                "such a capture",
            ),
            Self::Schema => (
                text.lines().any(|line| line.starts_with("VARIANT ")),
                "a schema file",
            ),
        };
        let path = path.display();
        (!is_alike).then(|| format!("{path} exists and is not {name}; name another file to write"))
    }
}

/// A file being written. Until it is [finished](Self::finish) it has no name, so neither a failure
/// nor a signal leaves any of it behind. A device or a pipe is written directly.
#[derive(Debug)]
pub struct Draft {
    file: File,
    target: Option<PathBuf>,
}

impl Draft {
    /// Starts a file that is to take the place of whatever is at `path`.
    pub fn create(path: &Path) -> io::Result<Self> {
        let target = follow_links(path)?;
        // Opening also refuses a read-only file, which a rename would replace.
        let permissions = match OpenOptions::new().append(true).open(path) {
            Ok(file) if is_descriptor(&target) || !path.is_file() => {
                return Ok(Self { file, target: None });
            }
            Ok(file) => Some(file.metadata()?.permissions()),
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        let folder = folder_of(&target);
        // This names the folder if it is missing, where tempfile would name a file of its own.
        fs::metadata(folder)?;
        let file = tempfile::tempfile_in(folder)?;
        permissions.map_or(Ok(()), |kept| file.set_permissions(kept))?;
        let target = Some(target);
        Ok(Self { file, target })
    }

    /// Puts the file in place.
    pub fn finish(self) -> io::Result<()> {
        if self.target.is_some() {
            // Some file systems report a full disk only here.
            self.file.sync_all()?;
        }
        self.put_in_place()
    }

    fn put_in_place(mut self) -> io::Result<()> {
        let Some(target) = self.target else {
            return Ok(());
        };
        if link(&self.file, &target).is_ok() {
            return Ok(());
        }
        // Only a rename replaces a file in one step, and it needs a name to start from.
        let mut names = tempfile::Builder::new();
        let (names, folder) = (names.prefix(".sigcodec-"), folder_of(&target));
        if let Ok(named) = names.make_in(folder, |path| link(&self.file, path)) {
            return Ok(named.into_temp_path().persist(target)?);
        }
        // `File::create_new` gives a new file the usual permissions, where tempfile's are private.
        let mut copy = names.make_in(folder, |path| File::create_new(path))?;
        if let Ok(replaced) = fs::metadata(&target) {
            copy.as_file().set_permissions(replaced.permissions())?;
        }
        self.file.rewind()?;
        io::copy(&mut self.file, copy.as_file_mut())?;
        copy.as_file().sync_all()?;
        Ok(copy.into_temp_path().persist(target)?)
    }
}

impl Write for Draft {
    fn write(&mut self, octets: &[u8]) -> io::Result<usize> {
        self.file.write(octets)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

/// Writes a small file whole or not at all, and makes its folders.
pub fn write_whole(path: impl AsRef<Path>, contents: impl AsRef<[u8]>) -> io::Result<()> {
    fs::create_dir_all(folder_of(path.as_ref()))?;
    let mut draft = Draft::create(path.as_ref())?;
    draft.write_all(contents.as_ref())?;
    draft.put_in_place()
}

/// Gives a file that has no name this one, which must be new.
#[cfg(target_os = "linux")]
fn link(file: &File, path: &Path) -> io::Result<()> {
    use rustix::fs::{AtFlags, CWD, linkat};
    let source = format!("/proc/self/fd/{}", std::os::fd::AsRawFd::as_raw_fd(file));
    Ok(linkat(CWD, source, CWD, path, AtFlags::SYMLINK_FOLLOW)?)
}

#[cfg(not(target_os = "linux"))]
fn link(_: &File, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

/// Whether `path` names a file that the shell has already opened for us.
fn is_descriptor(path: &Path) -> bool {
    path.starts_with("/dev/fd") || path.starts_with("/proc")
}

/// The file that a link leads to, existing or not, so that the link is kept.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        if is_descriptor(&path) || !path.is_symlink() {
            break;
        }
        path = folder_of(&path).join(fs::read_link(&path)?);
    }
    Ok(path)
}

/// The one name of the file at `path`, existing or not, by which two paths can be compared.
pub fn real_path(path: &Path) -> io::Result<PathBuf> {
    path.canonicalize().or_else(|_| {
        let target = follow_links(path)?;
        let name = target.file_name().unwrap_or_default();
        Ok(folder_of(&target).canonicalize()?.join(name))
    })
}

fn folder_of(path: &Path) -> &Path {
    match path.parent() {
        Some(folder) if !folder.as_os_str().is_empty() => folder,
        _ => Path::new("."),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn started(path: &Path) -> Draft {
        let mut file = Draft::create(path).unwrap();
        file.write_all(b"new").unwrap();
        file
    }

    #[test]
    fn an_existing_file_is_replaced_only_by_a_finished_one() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out");
        fs::write(&path, "old").unwrap();
        drop(started(&path));
        assert_eq!(fs::read(&path).unwrap(), b"old");
        started(&path).finish().unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"new");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }

    #[cfg(unix)]
    #[test]
    fn a_link_and_the_permissions_of_its_file_are_kept() {
        use std::os::unix::fs::{PermissionsExt, symlink};
        let folder = tempfile::tempdir().unwrap();
        let (real, link) = (folder.path().join("real"), folder.path().join("link"));
        fs::write(&real, "old").unwrap();
        fs::set_permissions(&real, fs::Permissions::from_mode(0o640)).unwrap();
        symlink("real", &link).unwrap();
        started(&link).finish().unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read(&real).unwrap(), b"new");
        assert_eq!(real.metadata().unwrap().permissions().mode() & 0o777, 0o640);
    }
}
