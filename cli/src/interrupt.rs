//! Ctrl-C and `kill`. They end a command at once, and no draft stays behind, until the command asks
//! for the [`flag`]. From then on the first of them only sets it, so that the command can report.

use std::io::{self, Cursor, Read};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::sync::{Arc, OnceLock};
use std::thread;
use std::time::Duration;

use signal_hook::consts::{SIGINT, SIGTERM};

/// How often a wait for input looks at the flag.
const PATIENCE: Duration = Duration::from_millis(50);
const CHUNK: usize = 64 << 10;

static FLAG: OnceLock<Arc<AtomicBool>> = OnceLock::new();

/// What the first signal sets. A second one ends the command.
pub fn flag() -> Arc<AtomicBool> {
    Arc::clone(FLAG.get_or_init(|| {
        let flag = Arc::<AtomicBool>::default();
        for signal in [SIGINT, SIGTERM] {
            // A signal that cannot be caught ends the command as it did before.
            let _ = signal_hook::flag::register_conditional_default(signal, Arc::clone(&flag))
                .and_then(|_| signal_hook::flag::register(signal, Arc::clone(&flag)));
        }
        flag
    }))
}

pub fn is_caught() -> bool {
    FLAG.get().is_some()
}

pub fn has_come() -> bool {
    FLAG.get().is_some_and(|flag| flag.load(Ordering::Relaxed))
}

/// An input that may keep its reader waiting, and that ends when the flag is set.
pub struct Pipe {
    chunks: Receiver<io::Result<Vec<u8>>>,
    chunk: Cursor<Vec<u8>>,
}

impl Pipe {
    /// Opens and reads the input on a thread, since a signal ends neither of those waits.
    pub fn new<R: Read>(open: impl FnOnce() -> io::Result<R> + Send + 'static) -> Self {
        let (sender, chunks) = sync_channel(4);
        thread::spawn(move || {
            let copied = open().and_then(|mut input| {
                let mut buffer = vec![0; CHUNK];
                while let count @ 1.. = input.read(&mut buffer)?
                    && sender.send(Ok(buffer[..count].to_vec())).is_ok()
                {}
                Ok(())
            });
            copied.or_else(|error| sender.send(Err(error)))
        });
        let chunk = Cursor::default();
        Self { chunks, chunk }
    }
}

impl Read for Pipe {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.chunk.position() == self.chunk.get_ref().len() as u64 && !has_come() {
            match self.chunks.recv_timeout(PATIENCE) {
                Ok(chunk) => self.chunk = Cursor::new(chunk?),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => break,
            }
        }
        self.chunk.read(buffer)
    }
}
