//! What tshark and Wireshark print around a frame's octets:
//!
//! ```text
//! Frame 1: 138 bytes on wire (1104 bits), ...      -V, a dissection
//!     1   0.000000   101 → 202   Camel 138 ...     -P, a summary
//! "frame_raw": [ "0200...", 0, 138, 0, 1 ]         -T json -x, on several lines
//! "frame_raw":"0200..."                            -T ek -x
//! ```
//!
//! The fields of a dissection repeat parts of the frame, so only the dump after it is read.

use super::hex_line::{count_digits, read_nibbles, read_plain};
use super::{MESSAGE_LIMIT, too_long};

const FRAME_KEY: &str = "\"frame_raw\"";

/// A frame, or why it cannot be read.
type Frame = Result<Vec<u8>, String>;

/// Follows tshark's output from its first line.
#[derive(Default)]
pub(super) struct Tshark {
    /// The line on which it began, until a frame's octets have come.
    without_octets: Option<u64>,
    pub is_open: bool,
    /// The next string of the JSON is a frame.
    expects_frame: bool,
}

impl Tshark {
    /// The frames in `line`, if it is a line of tshark's output. Its number is `number`.
    pub fn read(&mut self, line: &str, number: u64) -> Option<Vec<Frame>> {
        if !self.is_open && opens(line) {
            (self.is_open, self.without_octets) = (true, Some(number));
        }
        self.is_open = self.is_open && !is_hex(line);
        self.is_open.then(|| self.frames_in(line))
    }

    fn frames_in(&mut self, mut rest: &str) -> Vec<Frame> {
        let mut frames = Vec::new();
        while let Some((_, after)) =
            rest.split_once(if self.expects_frame { "\"" } else { FRAME_KEY })
        {
            rest = after;
            if !std::mem::replace(&mut self.expects_frame, true) {
                continue;
            }
            let ((digits, after), mut octets) = (rest.split_at(count_digits(rest)), Vec::new());
            frames.push(
                match after.starts_with('"') && read_plain(digits.as_bytes(), &mut octets) {
                    _ if octets.len() > MESSAGE_LIMIT => Err(too_long("message", MESSAGE_LIMIT)),
                    true => Ok(octets),
                    false => Err("`frame_raw` is cut short, or is not hex".into()),
                },
            );
            (self.expects_frame, self.without_octets) = (false, None);
        }
        frames
    }

    /// Notes that a dump has come.
    pub fn has_dump(&mut self) {
        self.without_octets = None;
    }

    /// At the end of the input, the line and the complaint if the output had no octets.
    pub fn lack(&mut self) -> Option<(u64, String)> {
        let complaint = "this is tshark's output without the octets; run tshark with -x";
        Some((self.without_octets.take()?, complaint.into()))
    }
}

fn opens(line: &str) -> bool {
    let mut words = line.split_whitespace();
    let first = words.next().unwrap_or_default();
    match first {
        "Frame" | "Packet" => line.contains(" on wire ("),
        "No." => line.contains("Protocol"),
        _ if first.starts_with(['{', '[', '"']) => ["\"_index\"", "\"layers\"", FRAME_KEY]
            .iter()
            .any(|key| line.contains(key)),
        _ => first.bytes().all(|digit| digit.is_ascii_digit()) && words.any(|word| word == "→"),
    }
}

/// Whether `line` is hex that somebody has put after the output. tshark indents what looks so.
fn is_hex(line: &str) -> bool {
    let mut nibbles = Vec::new();
    line.starts_with(|first: char| first.is_ascii_hexdigit())
        && read_nibbles(line, &mut false, &mut nibbles).is_ok()
        && nibbles.len() > 3
        && !line.contains('=')
}
