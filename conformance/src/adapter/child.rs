//! One running copy of an adapter. Its pipes are served by threads, so no wait is endless.

use std::fs;
use std::io::{self, BufRead, Cursor, Read, Write};
use std::path::PathBuf;
use std::process::{self, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, SyncSender};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::line::{self, Line};
use super::{Breakdown, excerpt};

/// How long a process that is ending by itself is given to do so.
const GRACE: Duration = Duration::from_millis(500);

/// A longer timeout would overflow a deadline.
const LONGEST_WAIT: Duration = Duration::from_secs(u32::MAX as u64);

/// The bytes of standard error that are kept, to say why an adapter died.
const LAST_WORDS: usize = 240;

enum Event {
    Wrote(Vec<u8>),
    Closed(&'static str),
}

/// The adapter's standard output, which ends at a deadline.
struct Output {
    events: Receiver<Event>,
    block: Cursor<Vec<u8>>,
    deadline: Instant,
    /// The pipe that the adapter has closed.
    closed: Option<&'static str>,
}

impl Output {
    fn take_in(&mut self, event: Event) {
        match event {
            Event::Wrote(block) => self.block = Cursor::new(block),
            Event::Closed(pipe) => self.closed = Some(pipe),
        }
    }

    fn is_drained(&self) -> bool {
        self.block.position() >= self.block.get_ref().len() as u64 && self.closed.is_none()
    }
}

impl BufRead for Output {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.is_drained() {
            let left = self.deadline.checked_duration_since(Instant::now());
            match left.map(|left| self.events.recv_timeout(left)) {
                Some(Ok(event)) => self.take_in(event),
                Some(Err(RecvTimeoutError::Disconnected)) => self.closed = Some("output"),
                _ => return Err(io::ErrorKind::TimedOut.into()),
            }
        }
        self.block.fill_buf()
    }

    fn consume(&mut self, count: usize) {
        self.block.consume(count);
    }
}

impl Read for Output {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.fill_buf()?;
        self.block.read(buffer)
    }
}

pub(super) struct Child {
    process: process::Child,
    guard: Option<process::Child>,
    requests: Option<Sender<Vec<u8>>>,
    output: Output,
    last_words: Arc<Mutex<Vec<u8>>>,
    listener: JoinHandle<()>,
}

impl Child {
    pub fn spawn(command: &str) -> io::Result<Self> {
        let (mut shell, guard) = shell(command)?;
        let mut process = shell
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()?;
        let stdin = process.stdin.take().expect("it is piped");
        let stdout = process.stdout.take().expect("it is piped");
        let stderr = process.stderr.take().expect("it is piped");

        let (requests, queue) = mpsc::channel();
        // Bounded, so that a flood fills the adapter's pipe and not our memory.
        let (report, events) = mpsc::sync_channel(64);
        let last_words = Arc::default();
        let (report_write, kept) = (report.clone(), Arc::clone(&last_words));
        thread::spawn(move || write(stdin, queue, &report_write));
        thread::spawn(move || read(stdout, &report));
        Ok(Self {
            process,
            guard,
            requests: Some(requests),
            output: Output {
                events,
                block: Cursor::default(),
                deadline: Instant::now(),
                closed: None,
            },
            last_words,
            listener: thread::spawn(move || listen(stderr, &kept)),
        })
    }

    /// Sends whole lines, and does not wait.
    pub fn send(&mut self, lines: Vec<u8>) {
        if let Some(requests) = &self.requests {
            // A writer that has gone has left an event that says why.
            let _ = requests.send(lines);
        }
    }

    /// Waits for one line. After an error the child is of no more use.
    pub fn receive(&mut self, timeout: Duration) -> Result<Vec<u8>, (Breakdown, String)> {
        self.output.deadline = Instant::now() + timeout.min(LONGEST_WAIT);
        match line::next(&mut self.output) {
            Ok(Some(Line::Text(line))) => Ok(line),
            Ok(Some(Line::TooLong)) => {
                Err((Breakdown::Nonsense, format!("wrote {}", line::TOO_LONG)))
            }
            Ok(None) => Err(self.death(self.output.closed.unwrap_or("output"))),
            Err(_) => {
                let seconds = timeout.as_secs_f64();
                let words = format!("gave no reply within {seconds} s{}", self.last_words());
                Err((Breakdown::Hung, words))
            }
        }
    }

    /// Text that no request asked for. It would be taken for the next reply.
    pub fn stray_text(&mut self) -> Option<String> {
        if self.output.is_drained()
            && let Ok(event) = self.output.events.try_recv()
        {
            self.output.take_in(event);
        }
        let rest = self.output.block.fill_buf().ok()?.trim_ascii();
        (!rest.is_empty()).then(|| excerpt(&String::from_utf8_lossy(rest)))
    }

    /// The folder in `/proc` of each of the adapter's processes. Only Linux has them.
    fn processes(&self) -> Option<impl Iterator<Item = PathBuf>> {
        let group = self.guard.as_ref()?.id().to_string();
        let is_own = move |process: &PathBuf| {
            // proc_pid_stat(5): the group is the third field after the name.
            let stat = fs::read_to_string(process.join("stat")).unwrap_or_default();
            let fields = stat.rsplit_once(") ").unwrap_or_default().1;
            fields.split(' ').nth(2) == Some(&group)
        };
        Some(folders_in("/proc".into()).filter(is_own))
    }

    /// The bytes of memory that the adapter's processes hold.
    pub fn resident_memory(&self) -> Option<u64> {
        let kilobytes = |process: PathBuf| {
            let status = fs::read_to_string(process.join("status")).ok()?;
            status
                .split_once("VmRSS:")?
                .1
                .split_whitespace()
                .next()?
                .parse::<u64>()
                .ok()
        };
        Some(1024 * self.processes()?.filter_map(kilobytes).sum::<u64>())
    }

    /// How long the adapter's threads and ours have waited for a core so far.
    pub fn time_queued(&self) -> Duration {
        let processes = self
            .processes()
            .into_iter()
            .flatten()
            .chain(["/proc/self".into()]);
        let nanoseconds = |thread: PathBuf| {
            let counts = fs::read_to_string(thread.join("schedstat")).ok()?;
            counts.split(' ').nth(1)?.parse::<u64>().ok()
        };
        let threads = processes.flat_map(|process| folders_in(process.join("task")));
        Duration::from_nanos(threads.filter_map(nanoseconds).sum())
    }

    /// Closes the adapter's input and lets it end by itself, as it may have files to write.
    pub fn finish(mut self) {
        self.requests = None;
        self.exit_status();
    }

    fn death(&mut self, pipe: &str) -> (Breakdown, String) {
        let how = match self.exit_status() {
            Some(status) => format!("ended ({status})"),
            None => format!("closed its {pipe}"),
        };
        self.kill();
        within_grace(|| self.listener.is_finished().then_some(()));
        (Breakdown::Died, format!("{how}{}", self.last_words()))
    }

    fn exit_status(&mut self) -> Option<ExitStatus> {
        within_grace(|| self.process.try_wait().ok().flatten())
    }

    fn last_words(&self) -> String {
        let kept = self.last_words.lock().expect("no holder panics");
        match excerpt(&String::from_utf8_lossy(&kept)) {
            text if text.is_empty() => text,
            text => format!("; its standard error ends: {text}"),
        }
    }

    /// Errors here mean that the process has gone already.
    fn kill(&mut self) {
        if let Some(mut guard) = self.guard.take() {
            // Waiting closes its input first.
            let _ = guard.wait();
        }
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        self.kill();
    }
}

/// The shell that runs `command`, and the guard of its process group.
///
/// The guard leads a new group and kills it when its own input closes. That happens however we
/// end, so not even Ctrl-C leaves a hung adapter or its children behind.
#[cfg(unix)]
fn shell(command: &str) -> io::Result<(Command, Option<process::Child>)> {
    use std::os::unix::process::CommandExt;

    let guard = Command::new("/bin/sh")
        .args(["-c", "trap '' HUP INT TERM; read -r line; kill -s KILL 0"])
        .process_group(0)
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()?;
    let mut shell = Command::new("/bin/sh");
    shell.args(["-c", command]).process_group(guard.id() as i32);
    Ok((shell, Some(guard)))
}

#[cfg(windows)]
fn shell(command: &str) -> io::Result<(Command, Option<process::Child>)> {
    use std::os::windows::process::CommandExt;

    let mut shell = Command::new("cmd");
    shell.arg("/C").raw_arg(command);
    Ok((shell, None))
}

fn folders_in(folder: PathBuf) -> impl Iterator<Item = PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries.map(|entry| entry.path())
}

fn within_grace<T>(mut poll: impl FnMut() -> Option<T>) -> Option<T> {
    let start = Instant::now();
    loop {
        match poll() {
            None if start.elapsed() < GRACE => thread::sleep(Duration::from_millis(1)),
            outcome => return outcome,
        }
    }
}

fn write(mut stdin: impl Write, queue: Receiver<Vec<u8>>, report: &SyncSender<Event>) {
    for request in queue {
        if stdin.write_all(&request).is_err() {
            let _ = report.send(Event::Closed("input"));
            return;
        }
    }
}

fn read(mut stdout: impl Read, report: &SyncSender<Event>) {
    let mut block = vec![0; 1 << 16];
    while let Ok(length @ 1..) = stdout.read(&mut block) {
        if report.send(Event::Wrote(block[..length].into())).is_err() {
            return;
        }
    }
    let _ = report.send(Event::Closed("output"));
}

fn listen(mut stderr: impl Read, kept: &Mutex<Vec<u8>>) {
    let mut block = [0; 8192];
    while let Ok(length @ 1..) = stderr.read(&mut block) {
        let mut kept = kept.lock().expect("no holder panics");
        kept.extend_from_slice(&block[..length]);
        let surplus = kept.len().saturating_sub(LAST_WORDS);
        kept.drain(..surplus);
    }
}
