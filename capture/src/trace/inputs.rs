//! Merges the inputs of a trace by time, and numbers their frames.
//!
//! Inputs are put in the order of their first frames. Each has a block of frame numbers after that
//! of the one before it, so a number leads to one frame of one file however the files overlap.

use std::cmp::Ordering;
use std::collections::{BinaryHeap, HashMap, VecDeque};
use std::hash::{DefaultHasher, Hasher};
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::Notice;
use crate::file::File;
use crate::record::{Frame, OpenError, Record};
use crate::stack::Position;

/// A pipe cannot be counted ahead, so an input that overlaps one starts at a multiple of this.
const PIPE_BLOCK: u64 = 10_000_000_000;

type Octets<'c> = Box<dyn Read + Send + 'c>;

pub(super) enum Origin<'c> {
    Path(PathBuf),
    Reader(Octets<'c>),
}

fn open<'c>(path: &Path) -> Result<File<Octets<'c>>, OpenError> {
    File::open(Box::new(std::fs::File::open(path)?))
}

/// An input that is open.
struct Input<'c> {
    file: File<Octets<'c>>,
    /// `None` for an input that can be read only once.
    path: Option<PathBuf>,
    /// The record that was read ahead. Its octets are in `octets`.
    ahead: Option<Record<'static>>,
    octets: Vec<u8>,
    /// The time of the latest frame that had one.
    time: Option<Duration>,
    /// The position of the next frame.
    next: Position,
    first_frame: u64,
    has_ended: bool,
}

impl<'c> Input<'c> {
    fn new(file: File<Octets<'c>>, path: Option<PathBuf>) -> Box<Self> {
        Box::new(Self {
            file,
            path,
            ahead: None,
            octets: Vec::new(),
            time: None,
            next: Position::default(),
            first_frame: 0,
            has_ended: false,
        })
    }

    fn read_ahead(&mut self) {
        if self.ahead.is_none() {
            let record = self.file.next();
            self.octets.clear();
            self.octets.extend_from_slice(record.octets());
            if let Record::Frame(Frame {
                time: Some(time), ..
            }) = record
            {
                self.time = Some(time);
            }
            self.ahead = Some(record.with_octets(&[]));
        }
    }

    /// Reads ahead as far as the first record that is not a header.
    fn read_start(&mut self) {
        while matches!(self.ahead, None | Some(Record::Metadata)) {
            self.ahead = None;
            self.read_ahead();
        }
    }

    fn take(&mut self) -> (Record<'_>, Position) {
        let record = match self.ahead.take() {
            Some(record) => record.with_octets(&self.octets),
            None => self.file.next(),
        };
        let position = self.next;
        self.next.frame += u64::from(record.is_frame());
        self.has_ended = matches!(record, Record::End);
        (record, position)
    }

    /// The number after that of the input's last frame, which has not been reached yet.
    fn end_of_block(&self) -> u64 {
        let Some(Ok(mut file)) = self.path.as_deref().map(open) else {
            return self.next.frame.next_multiple_of(PIPE_BLOCK) + 1;
        };
        let mut end = self.first_frame;
        loop {
            match file.next() {
                Record::End => return end,
                record => end += u64::from(record.is_frame()),
            }
        }
    }
}

// The heap gives the greatest first, so the earliest input is the greatest.
impl Ord for Input<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        (other.time, other.next.input).cmp(&(self.time, self.next.input))
    }
}

impl PartialOrd for Input<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Input<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Input<'_> {}

/// An input whose first frame is still to come.
struct Waiting<'c> {
    name: String,
    /// An input with no times comes after the others.
    start: Duration,
    is_given_first: bool,
    /// A file is closed until its turn, so that a trace may have thousands.
    state: Result<Box<Input<'c>>, PathBuf>,
}

#[derive(Default)]
pub(super) struct Inputs<'c> {
    added: Vec<(String, Origin<'c>)>,
    waiting: VecDeque<Waiting<'c>>,
    /// The input that gives the next record.
    current: Option<Box<Input<'c>>>,
    /// The other inputs that have started and not ended.
    overlapping: BinaryHeap<Box<Input<'c>>>,
    /// The highest frame number of the inputs that have ended.
    numbered: u64,
    pub opened: u64,
    pub unopened: u64,
}

impl<'c> Inputs<'c> {
    pub fn add(&mut self, name: String, origin: Origin<'c>) {
        self.added.push((name, origin));
    }

    /// Whether [`next`](Self::next) can answer without waiting for input.
    pub fn has_record(&self) -> bool {
        self.current
            .as_ref()
            .is_some_and(|input| input.file.has_record())
    }

    /// The earliest record of any input, or `None` once all have ended.
    pub fn next(&mut self, tell: &mut impl FnMut(Notice)) -> Option<(Record<'_>, Position)> {
        if !self.added.is_empty() {
            self.arrange(tell);
        }
        let is_alone = self.waiting.is_empty() && self.overlapping.is_empty();
        if !is_alone || self.current.as_ref().is_none_or(|input| input.has_ended) {
            self.choose(tell);
        }
        self.current.as_mut().map(|input| input.take())
    }

    fn choose(&mut self, tell: &mut impl FnMut(Notice)) {
        loop {
            match self.current.take() {
                Some(input) if input.has_ended => {
                    self.numbered = self.numbered.max(input.next.frame - 1)
                }
                Some(mut input) => {
                    input.read_ahead();
                    self.overlapping.push(input);
                }
                None => {}
            }
            let earliest = self.overlapping.peek();
            let is_due =
                |next: &mut Waiting<'_>| earliest.is_none_or(|input| Some(next.start) < input.time);
            if !self.waiting.front_mut().is_some_and(is_due) {
                self.current = self.overlapping.pop();
                return;
            }
            if let Some(next) = self.waiting.pop_front() {
                self.start(next, tell);
            }
        }
    }

    fn start(&mut self, next: Waiting<'c>, tell: &mut impl FnMut(Notice)) {
        let (name, reopen) = (next.name, |path: PathBuf| {
            Ok(Input::new(open(&path)?, Some(path)))
        });
        let mut input = match next.state.or_else(reopen) {
            Ok(input) => input,
            Err(error) => return self.refuse(name, error, tell),
        };
        let previous = self
            .overlapping
            .iter()
            .find(|input| u64::from(input.next.input) + 1 == self.opened);
        let frame = previous.map_or(self.numbered + 1, |previous| previous.end_of_block());
        if self.opened > 0 || !next.is_given_first {
            tell(Notice::Note(format!("{name} starts at frame {frame}")));
        }
        (input.first_frame, input.next) = (
            frame,
            Position {
                frame,
                input: self.opened as u32,
            },
        );
        self.opened += 1;
        self.current = Some(input);
    }

    fn refuse(&mut self, name: String, error: OpenError, tell: &mut impl FnMut(Notice)) {
        self.unopened += 1;
        tell(Notice::Unopened { name, error });
    }

    /// Finds when each new input starts, and queues it.
    fn arrange(&mut self, tell: &mut impl FnMut(Notice)) {
        let (added, mut twins) = (std::mem::take(&mut self.added), Twins::default());
        let (is_alone, queued) = (added.len() == 1, self.waiting.len());
        for (name, origin) in added {
            let opened = match origin {
                Origin::Path(path) => {
                    open(&path).map(|file| Input::new(file, path.is_file().then_some(path)))
                }
                Origin::Reader(reader) => File::open(reader).map(|file| Input::new(file, None)),
            };
            let mut input = match opened {
                Ok(input) => input,
                Err(error) => {
                    self.refuse(name, error, tell);
                    continue;
                }
            };
            let mut path = None;
            if !is_alone {
                input.read_start();
                // A file is read again later, so a damaged start need not hide its time.
                while input.path.is_some()
                    && matches!(
                        input.ahead,
                        Some(Record::Fault(_) | Record::DamagedFrame(_))
                    )
                {
                    input.ahead = None;
                    input.read_start();
                }
                path = input.path.take();
            }
            let has_frames = input.ahead.as_ref().is_some_and(Record::is_frame);
            let start = input.time.unwrap_or(Duration::MAX);
            if let Some(twin) = path
                .as_deref()
                .filter(|_| has_frames)
                .and_then(|path| twins.find(&name, path, start))
            {
                tell(Notice::Note(format!(
                    "{name} is the same as {twin}, and is read once"
                )));
                continue;
            }
            let (is_given_first, state) =
                (self.waiting.len() == queued, path.map_or(Ok(input), Err));
            self.waiting.push_back(Waiting {
                name,
                start,
                is_given_first,
                state,
            });
        }
        self.waiting
            .make_contiguous()
            .sort_by_key(|input| input.start);
    }
}

/// Knows a file that is given twice, under any name. Only files that have the same size and start
/// at the same time are read for it.
#[derive(Default)]
struct Twins {
    /// The first file of each size and start, until a second one makes it worth reading.
    unread: HashMap<(u64, Duration), Option<(String, PathBuf)>>,
    names: HashMap<(u64, u64), String>,
}

impl Twins {
    fn find(&mut self, name: &str, path: &Path, start: Duration) -> Option<String> {
        let size = path.metadata().ok()?.len();
        let Some(first) = self.unread.get_mut(&(size, start)) else {
            self.unread
                .insert((size, start), Some((name.to_owned(), path.to_owned())));
            return None;
        };
        if let Some((name, path)) = first.take() {
            self.names.insert((size, digest(&path).ok()?), name);
        }
        let key = (size, digest(path).ok()?);
        let twin = self.names.get(&key).cloned();
        self.names.entry(key).or_insert_with(|| name.to_owned());
        twin
    }
}

fn digest(path: &Path) -> io::Result<u64> {
    let (mut file, mut hasher) = (
        BufReader::new(std::fs::File::open(path)?),
        DefaultHasher::new(),
    );
    while let block @ [_, ..] = file.fill_buf()? {
        hasher.write(block);
        let length = block.len();
        file.consume(length);
    }
    Ok(hasher.finish())
}
