//! Tells a message wrapped over lines from a cut message with others after it.
//!
//! Lines are joined only when the BER length of the first ends exactly at the end of a later one.
//! A frame of a lower layer ends with the first line at which its own lengths agree.
//! Otherwise the first is a bad message, and the others get their own turn. A line that is a good
//! message by itself, as a component is, may be a part of such a join too.

use std::collections::VecDeque;

use super::extent::{Extent, Ruler};
use super::notation::Judge;
use super::{Found, MESSAGE_LIMIT, Place, frames};

/// How often, on average, a digit may be looked at again after a failed join. It keeps the time
/// linear when every line claims a long message.
const RETRIES: usize = 64;

/// The most octets in a frame that is wrapped with no offsets and no brackets.
const LONGEST_FRAME: usize = 8 << 10;

struct HeldLine {
    line: u64,
    digits: usize,
    /// It is a good message by itself.
    is_good: bool,
}

/// Lines that are not yet known to be whole messages.
#[derive(Default)]
pub(super) struct Wrapped {
    lines: VecDeque<HeldLine>,
    nibbles: VecDeque<u8>,
    join: Join,
    /// No later line can continue these.
    closed: bool,
    /// Digits that failed joins have looked at, less the allowance of those since passed on.
    wasted: usize,
}

/// The attempt to make a message that starts with the first line.
#[derive(Default)]
struct Join {
    lines: usize,
    digits: usize,
    octets: Vec<u8>,
    ruler: Ruler,
    /// How many lines it took to know that they are no BER element.
    ber_failed_at: Option<usize>,
    /// How many lines are a BER element that is no good message, and may start a frame.
    ber_ended_at: Option<usize>,
    is_no_frame: bool,
    /// The index and the offset of the first line that starts as the whole does. It is the next
    /// message after a cut one, unless the lines together hold a good message.
    restart: Option<(usize, usize)>,
    /// The lines are a whole frame, which so many octets of padding may still follow.
    padding: usize,
}

impl Join {
    /// Whether the line whose octets are those from `start` on has completed a frame.
    fn is_whole_frame(&mut self, start: usize, is_tired: bool) -> bool {
        if is_tired || self.octets.len() > LONGEST_FRAME {
            self.is_no_frame = true;
            return false;
        }
        let (before, new) = self.octets.split_at(start);
        if self.restart.is_none() && frames::are_alike(new, before) {
            self.restart = Some((self.lines - 1, start));
        }
        let is_next_whole = |(_, at)| {
            let next = &self.octets[at..];
            frames::is_whole(next) && frames::holds_message(next)
        };
        self.is_no_frame = self.is_no_frame || self.restart.is_some_and(is_next_whole);
        let is_whole = !self.is_no_frame
            && frames::is_whole(&self.octets)
            && (self.restart.is_none() || frames::holds_message(&self.octets));
        self.is_no_frame = self.is_no_frame || !(is_whole || frames::may_go_on(&self.octets));
        is_whole
    }
}

impl Wrapped {
    pub fn is_empty(&self) -> bool {
        self.lines.is_empty()
    }

    pub fn push(&mut self, line: u64, nibbles: &[u8], is_good: bool) {
        self.closed = false;
        self.nibbles.extend(nibbles);
        self.lines.push_back(HeldLine {
            line,
            digits: nibbles.len(),
            is_good,
        });
    }

    /// Whether a line that is a good message may be a part of what is held. If it is of the same
    /// kind, it is more likely the next message after a cut one.
    pub fn may_contain(&self, message: &[u8]) -> bool {
        let (held, width) = (&self.join.octets, self.lines[0].digits);
        let is_short = self.join.ber_failed_at.or(self.join.ber_ended_at).is_none();
        let has_layer = |octets| frames::layer(octets).is_some();
        let is_frame = has_layer(held) || (!self.join.is_no_frame && has_layer(message));
        // Rows of one width, or a header on a line of its own, are not how a message is cut.
        let is_laid_out = || {
            let second = self.lines.get(1).map(|line| line.digits);
            (second == Some(width) && message.len() * 2 <= width)
                || (width <= 8 && second.is_some())
        };
        (is_short || is_frame)
            && !frames::are_alike(held, message)
            && (held.first() != message.first() || is_laid_out())
    }

    pub fn close(&mut self) {
        self.closed = true;
    }

    /// Moves the first message to `message`, unless that depends on lines still to come.
    pub fn take_message(&mut self, message: &mut Vec<u8>, judge: Judge) -> Option<Found> {
        let place = Place::Line(self.lines.front()?.line);
        let count = self.lines_in_first_message(judge)?;
        let digits: usize = self.lines.drain(..count).map(|line| line.digits).sum();
        let looked_at = std::mem::take(&mut self.join).digits;
        self.wasted = (self.wasted + looked_at).saturating_sub(digits * RETRIES);
        message.clear();
        message.extend((0..digits / 2).map(|index| octet(&self.nibbles, index * 2)));
        self.nibbles.drain(..digits);
        if digits % 2 == 1 {
            return Some((
                place,
                Err(format!("an odd number of hex digits ({digits})")),
            ));
        }
        Some((place, Ok(())))
    }

    fn lines_in_first_message(&mut self, judge: Judge) -> Option<usize> {
        if self.lines[0].is_good {
            return Some(1);
        }
        let join = &mut self.join;
        let tired = self.wasted > 8 * MESSAGE_LIMIT;
        while let Some(line) = self.lines.get(join.lines) {
            if join.padding > 0 {
                let mut digits = self.nibbles.range(join.digits..).take(line.digits);
                if line.digits > 2 * join.padding || digits.any(|&digit| digit != 0) {
                    return Some(join.lines);
                }
            }
            join.lines += 1;
            join.digits += line.digits;
            let start = join.octets.len();
            let new = start..join.digits / 2;
            join.octets
                .extend(new.map(|index| octet(&self.nibbles, index * 2)));
            if join.is_whole_frame(start, tired) {
                join.padding = frames::missing_padding(&join.octets);
                if join.padding == 0 {
                    return Some(join.lines);
                }
                continue;
            }
            match join.ruler.measure(&join.octets) {
                Extent::Whole(size) if size * 2 == join.digits => {
                    let needs_proof = join.restart.is_some()
                        || self.lines.range(..join.lines).any(|line| line.is_good);
                    let is_proved = || match join.restart {
                        Some(_) => frames::is_faultless(&join.octets),
                        None => judge.is_good(&join.octets),
                    };
                    if (join.is_no_frame && !needs_proof) || is_proved() {
                        return Some(join.lines);
                    }
                    join.ber_ended_at = Some(join.lines).filter(|_| !needs_proof);
                }
                Extent::Short if !tired => {}
                _ => {
                    join.ber_failed_at.get_or_insert(join.lines);
                    if join.is_no_frame {
                        return Some(self.lines_in_bad_message());
                    }
                }
            }
        }
        self.closed.then(|| match self.join.padding {
            0 => self.lines_in_bad_message(),
            _ => self.join.lines,
        })
    }

    /// Lines of one width, and a shorter last one, are one wrapped message even when it is bad,
    /// up to a line that starts with the same tag as the first.
    fn lines_in_bad_message(&self) -> usize {
        let width = self.lines[0].digits;
        let mut count = 1;
        let is_frame = frames::layer(&self.join.octets).is_some();
        if let Some(count) = self.join.ber_ended_at.filter(|_| !is_frame) {
            return count;
        }
        let restart = self.join.restart.map(|(index, _)| index);
        let end = restart.or(self.join.ber_failed_at.filter(|_| !is_frame));
        for line in self.lines.range(1..end.unwrap_or(self.join.lines)) {
            let start = self.nibbles.range(count * width..).take(2);
            if line.is_good || line.digits > width || start.eq(self.nibbles.iter().take(2)) {
                break;
            }
            if line.digits < width {
                return count + usize::from(count > 1);
            }
            count += 1;
        }
        count
    }
}

fn octet(nibbles: &VecDeque<u8>, at: usize) -> u8 {
    nibbles[at] << 4 | nibbles[at + 1]
}
