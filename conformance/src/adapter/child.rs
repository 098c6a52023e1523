//! One running copy of an adapter. Its pipes are served by threads, so no wait is endless.

use std::io::{self, BufReader, Read, Write};
use std::process::{self, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, SyncSender};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::line::{self, Line};
use super::{Breakdown, excerpt};

/// How long a process that is ending by itself is given to do so.
const GRACE: Duration = Duration::from_millis(500);

/// The bytes of standard error that are kept, to say why an adapter died.
const LAST_WORDS: usize = 240;

enum Event {
    Line(Vec<u8>),
    TooLong,
    Closed(&'static str),
}

pub(super) struct Child {
    process: process::Child,
    guard: Option<process::Child>,
    requests: Option<Sender<String>>,
    events: Receiver<Event>,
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
        let (report, events) = mpsc::sync_channel(1);
        let last_words = Arc::default();
        let (report_write, kept) = (report.clone(), Arc::clone(&last_words));
        thread::spawn(move || write(stdin, queue, &report_write));
        thread::spawn(move || read(stdout, &report));
        Ok(Self {
            process,
            guard,
            requests: Some(requests),
            events,
            last_words,
            listener: thread::spawn(move || listen(stderr, &kept)),
        })
    }

    /// Sends one line and waits for one. After an error the child is of no more use.
    pub fn exchange(
        &mut self,
        request: &str,
        timeout: Duration,
    ) -> Result<Vec<u8>, (Breakdown, String)> {
        if let Some(requests) = &self.requests {
            // A writer that has gone has left an event that says why.
            let _ = requests.send(format!("{request}\n"));
        }
        match self.events.recv_timeout(timeout) {
            Ok(Event::Line(line)) => Ok(line),
            Ok(Event::TooLong) => Err((Breakdown::Nonsense, format!("wrote {}", line::TOO_LONG))),
            Ok(Event::Closed(pipe)) => Err(self.death(pipe)),
            Err(RecvTimeoutError::Disconnected) => Err(self.death("output")),
            Err(RecvTimeoutError::Timeout) => {
                let seconds = timeout.as_secs_f64();
                let complaint = format!("gave no reply within {seconds} s{}", self.last_words());
                Err((Breakdown::Hung, complaint))
            }
        }
    }

    /// A line that no request asked for. It would be taken for the next reply.
    pub fn stray_line(&mut self) -> Option<Vec<u8>> {
        match self.events.try_recv() {
            Ok(Event::Line(line)) => Some(line),
            Ok(_) => {
                // The next exchange then finds that the child has gone.
                self.requests = None;
                None
            }
            Err(_) => None,
        }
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

fn within_grace<T>(mut poll: impl FnMut() -> Option<T>) -> Option<T> {
    let start = Instant::now();
    loop {
        match poll() {
            None if start.elapsed() < GRACE => thread::sleep(Duration::from_millis(1)),
            outcome => return outcome,
        }
    }
}

fn write(mut stdin: impl Write, queue: Receiver<String>, report: &SyncSender<Event>) {
    for request in queue {
        if stdin.write_all(request.as_bytes()).is_err() {
            let _ = report.send(Event::Closed("input"));
            return;
        }
    }
}

fn read(stdout: impl Read, report: &SyncSender<Event>) {
    let mut stdout = BufReader::new(stdout);
    let last = loop {
        match line::next(&mut stdout) {
            Ok(Some(Line::Text(line))) => {
                if report.send(Event::Line(line)).is_err() {
                    return;
                }
            }
            Ok(Some(Line::TooLong)) => break Event::TooLong,
            Ok(None) | Err(_) => break Event::Closed("output"),
        }
    };
    let _ = report.send(last);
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
