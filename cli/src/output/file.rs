//! Output files. Each appears whole or not at all, and never in the place of an input, of another
//! output or of a file of another kind.

use std::collections::BTreeMap;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use sigcodec_conformance::files::{Draft, FileKind, real_path};

use crate::failure::{Failure, Outcome};

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Input,
    Output(FileKind),
}

/// The role of each file that the command has opened, by its real path.
fn roles() -> MutexGuard<'static, BTreeMap<PathBuf, Role>> {
    static ROLES: Mutex<BTreeMap<PathBuf, Role>> = Mutex::new(BTreeMap::new());
    ROLES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Refuses a file that has another role already. Either may come first, since no output is in
/// place until the work is done.
fn claim(path: &Path, role: Role) -> Outcome {
    let is_device = path.exists() && !path.is_file();
    let Some(real) = real_path(path).ok().filter(|_| !is_device) else {
        return Ok(());
    };
    let mut roles = roles();
    let problem = match (roles.get(&real), role) {
        (None, _) | (Some(Role::Input), Role::Input) => None,
        (Some(Role::Output(_)), Role::Output(_)) => Some("two outputs name the same file"),
        // A baseline is read and then written again, and its kind shows that it is one.
        (Some(&Role::Output(kind)), _) | (_, Role::Output(kind)) => {
            (kind != FileKind::Baseline).then_some("it is an input; name another file to write")
        }
    };
    if let Some(problem) = problem {
        return Err(Failure::Usage(format!("{}: {problem}", path.display())));
    }
    if role != Role::Input || !roles.contains_key(&real) {
        roles.insert(real, role);
    }
    Ok(())
}

/// Keeps every output of this run from replacing the file at `path`.
pub fn protect(path: &Path) -> Outcome {
    claim(path, Role::Input)
}

/// Says that a file which was read has turned out to be no input.
pub fn unprotect(path: &Path) {
    if let Ok(real) = real_path(path) {
        roles().remove(&real);
    }
}

/// A file being written. Dropping it without [`finish`](Self::finish) leaves the path as it was.
pub struct OutputFile {
    name: PathBuf,
    writer: BufWriter<Sink>,
}

enum Sink {
    Stdout(io::Stdout),
    Draft(Draft),
}

impl OutputFile {
    /// Starts writing `path`; `-` is standard output.
    pub fn create(path: &Path, kind: FileKind) -> Outcome<Self> {
        let sink = if Self::is_stdout(path) {
            Sink::Stdout(io::stdout())
        } else {
            // The shell may have opened a file as standard input.
            if Path::new("/dev/stdin").is_file() {
                protect(Path::new("/dev/stdin"))?;
            }
            claim(path, Role::Output(kind))?;
            if let Some(objection) = kind.objection(path) {
                return Err(Failure::Usage(objection));
            }
            let draft = Draft::create(path);
            Sink::Draft(draft.map_err(|error| Failure::writing(path.display(), &error))?)
        };
        Ok(Self {
            name: path.to_owned(),
            writer: BufWriter::with_capacity(64 << 10, sink),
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
        // A signal between the two steps that replace a file would leave the draft behind.
        crate::interrupt::flag();
        let flushed = self.writer.flush();
        let finished = flushed.and_then(|()| match self.writer.into_parts().0 {
            Sink::Draft(draft) => draft.finish(),
            Sink::Stdout(_) => Ok(()),
        });
        finished.map_err(|error| Failure::writing(self.name.display(), &error))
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

impl Write for Sink {
    fn write(&mut self, octets: &[u8]) -> io::Result<usize> {
        match self {
            Self::Stdout(stdout) => stdout.write(octets),
            Self::Draft(draft) => draft.write(octets),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        match self {
            Self::Stdout(stdout) => stdout.flush(),
            Self::Draft(draft) => draft.flush(),
        }
    }
}
