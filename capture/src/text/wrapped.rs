//! Tells a message wrapped over lines from a cut message with others after it.
//!
//! Lines are joined only when the BER length of the first ends exactly at the end of a later one.
//! A frame of a lower layer ends with the first line at which its own lengths agree.
//! Otherwise the first is a bad message, and the others get their own turn.

use std::collections::VecDeque;

use super::extent::{Extent, Ruler};
use super::{Found, MESSAGE_LIMIT, Place, frames};

/// How often, on average, a digit may be looked at again after a failed join. It keeps the time
/// linear when every line claims a long message.
const RETRIES: usize = 64;

/// The most octets in a frame that is wrapped with no offsets and no brackets.
const LONGEST_FRAME: usize = 8 << 10;

struct HeldLine {
    line: u64,
    digits: usize,
}

/// Lines that are not yet known to be whole messages.
#[derive(Default)]
pub(super) struct Wrapped {
    pieces: VecDeque<HeldLine>,
    nibbles: VecDeque<u8>,
    join: Join,
    /// No later line can continue these.
    closed: bool,
    /// Digits that failed joins have looked at, less the allowance of those since passed on.
    wasted: usize,
}

/// The attempt to make a message that starts with the first piece.
#[derive(Default)]
struct Join {
    pieces: usize,
    digits: usize,
    octets: Vec<u8>,
    ruler: Ruler,
    /// How many pieces it took to know that they are no BER element.
    ber_failed_at: Option<usize>,
    is_no_frame: bool,
}

impl Wrapped {
    pub fn is_empty(&self) -> bool {
        self.pieces.is_empty()
    }

    pub fn push(&mut self, line: u64, nibbles: &[u8]) {
        self.closed = false;
        self.nibbles.extend(nibbles);
        self.pieces.push_back(HeldLine {
            line,
            digits: nibbles.len(),
        });
    }

    pub fn close(&mut self) {
        self.closed = true;
    }

    /// Moves the first message to `message`, unless that depends on lines still to come.
    pub fn take_message(&mut self, message: &mut Vec<u8>) -> Option<Found> {
        let place = Place::Line(self.pieces.front()?.line);
        let count = self.pieces_in_first_message()?;
        let digits: usize = self.pieces.drain(..count).map(|piece| piece.digits).sum();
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

    fn pieces_in_first_message(&mut self) -> Option<usize> {
        let join = &mut self.join;
        let tired = self.wasted > 8 * MESSAGE_LIMIT;
        while let Some(piece) = self.pieces.get(join.pieces) {
            join.pieces += 1;
            join.digits += piece.digits;
            let start = join.octets.len();
            let new = start..join.digits / 2;
            join.octets
                .extend(new.map(|index| octet(&self.nibbles, index * 2)));
            if !join.is_no_frame {
                // A line that starts as the first one did is the next frame, after a cut one.
                let layer = frames::layer(&join.octets[start..]);
                join.is_no_frame = tired
                    || join.octets.len() > LONGEST_FRAME
                    || (start > 0 && layer.is_some() && layer == frames::layer(&join.octets));
            }
            if !join.is_no_frame && frames::is_whole(&join.octets) {
                return Some(join.pieces);
            }
            join.is_no_frame = join.is_no_frame || !frames::may_go_on(&join.octets);
            match join.ruler.measure(&join.octets) {
                Extent::Whole(size)
                    if size * 2 == join.digits
                        && (join.is_no_frame || !frames::opens(&join.octets)) =>
                {
                    return Some(join.pieces);
                }
                Extent::Short if !tired => {}
                _ => {
                    join.ber_failed_at.get_or_insert(join.pieces);
                    if join.is_no_frame {
                        return Some(self.pieces_in_bad_message());
                    }
                }
            }
        }
        self.closed.then(|| self.pieces_in_bad_message())
    }

    /// Lines of one width, and a shorter last one, are one wrapped message even when it is bad,
    /// up to a line that starts with the same tag as the first.
    fn pieces_in_bad_message(&self) -> usize {
        let width = self.pieces[0].digits;
        let mut count = 1;
        let is_frame = frames::layer(&self.join.octets).is_some();
        let end = self.join.ber_failed_at.filter(|_| !is_frame);
        for piece in self.pieces.range(1..end.unwrap_or(self.join.pieces)) {
            let start = self.nibbles.range(count * width..).take(2);
            if piece.digits > width || start.eq(self.nibbles.iter().take(2)) {
                break;
            }
            if piece.digits < width {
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
