//! Output files that replace an existing file only once they are complete.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::failure::{Failure, Outcome};

/// Linux gives up on a chain of symbolic links at the same count.
const MOST_LINKS: usize = 40;

/// A file being written. Dropping it without [`finish`](Self::finish) leaves the path as it was.
pub struct OutputFile {
    name: PathBuf,
    writer: BufWriter<Box<dyn Write>>,
    draft: Option<Draft>,
}

/// The file beside the target that is renamed over it.
struct Draft {
    file: File,
    path: TempPath,
    target: PathBuf,
}

impl OutputFile {
    /// Starts writing `path`; `-` is standard output.
    pub fn create(path: &Path) -> Outcome<Self> {
        let (writer, draft) =
            open(path).map_err(|error| Failure::writing(path.display(), &error))?;
        Ok(Self {
            name: path.to_owned(),
            writer: BufWriter::new(writer),
            draft,
        })
    }

    /// Whether `path` stands for standard output.
    pub fn is_stdout(path: &Path) -> bool {
        path == Path::new("-") || path == Path::new("/dev/stdout")
    }

    pub fn name(&self) -> &Path {
        &self.name
    }

    /// Writes `text`, and puts the file in place.
    pub fn finish_with(mut self, text: &str) -> Outcome {
        let written = self.write_all(text.as_bytes());
        written.map_err(|error| Failure::writing(self.name.display(), &error))?;
        self.finish()
    }

    /// Puts the file in place.
    pub fn finish(mut self) -> Outcome {
        self.commit()
            .map_err(|error| Failure::writing(self.name.display(), &error))
    }

    fn commit(&mut self) -> io::Result<()> {
        self.writer.flush()?;
        if let Some(draft) = self.draft.take() {
            // Some file systems report a full disk only here.
            draft.file.sync_all()?;
            draft.path.persist(draft.target)?;
        }
        Ok(())
    }
}

impl Write for OutputFile {
    fn write(&mut self, octets: &[u8]) -> io::Result<usize> {
        self.writer.write(octets)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

fn open(path: &Path) -> io::Result<(Box<dyn Write>, Option<Draft>)> {
    if OutputFile::is_stdout(path) {
        return Ok((Box::new(io::stdout()), None));
    }
    let target = follow_links(path)?;
    let existing = match fs::metadata(path) {
        Ok(metadata) => Some(metadata),
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    if let Some(metadata) = &existing {
        // Opening also refuses a read-only file, which a rename would replace.
        let file = OpenOptions::new().append(true).open(path)?;
        if !metadata.is_file() || is_descriptor(&target) {
            return Ok((Box::new(file), None));
        }
    }
    let draft = draft_beside(target, existing)?;
    Ok((Box::new(draft.file.try_clone()?), Some(draft)))
}

/// Whether `path` names a file that the shell has already opened for us.
fn is_descriptor(path: &Path) -> bool {
    path.starts_with("/dev/fd") || path.starts_with("/proc")
}

/// The file that a link leads to, existing or not, so that the rename keeps the link.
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

fn folder_of(path: &Path) -> &Path {
    match path.parent() {
        Some(folder) if !folder.as_os_str().is_empty() => folder,
        _ => Path::new("."),
    }
}

fn draft_beside(target: PathBuf, existing: Option<Metadata>) -> io::Result<Draft> {
    // `File::create_new` gives a new file the usual permissions, where tempfile's are private.
    let (file, path) = tempfile::Builder::new()
        .prefix(".sigcodec-")
        .make_in(folder_of(&target), |path| File::create_new(path))?
        .into_parts();
    if let Some(metadata) = existing {
        file.set_permissions(metadata.permissions())?;
    }
    Ok(Draft { file, path, target })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn started(path: &Path) -> OutputFile {
        let mut file = OutputFile::create(path).unwrap();
        file.write_all(b"new").unwrap();
        file.flush().unwrap();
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

    #[test]
    fn a_missing_folder_is_an_error_that_names_the_path() {
        let folder = tempfile::tempdir().unwrap();
        let created = OutputFile::create(&folder.path().join("absent/out"));
        assert!(matches!(created, Err(Failure::Fault(text)) if text.contains("absent/out")));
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
