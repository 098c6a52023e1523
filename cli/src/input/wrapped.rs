//! Tells a message wrapped over lines from a cut message with others after it.
//!
//! Lines are joined only when the BER length of the first ends exactly at the end of a later one.
//! Otherwise the first is a bad message, and the others get their own turn.

use std::collections::VecDeque;

use super::extent::{Extent, Ruler};
use super::{Found, MESSAGE_LIMIT, Place};

/// How often, on average, a digit may be looked at again after a failed join. It keeps the time
/// linear when every line claims a long message.
const RETRIES: usize = 64;

struct Piece {
    line: u64,
    digits: usize,
}

/// Lines that are not yet known to be whole messages.
#[derive(Default)]
pub(super) struct Wrapped {
    pieces: VecDeque<Piece>,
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
}

impl Wrapped {
    pub fn is_empty(&self) -> bool {
        self.pieces.is_empty()
    }

    pub fn push(&mut self, line: u64, nibbles: &[u8]) {
        self.closed = false;
        self.nibbles.extend(nibbles);
        self.pieces.push_back(Piece {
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
            let new = join.octets.len()..join.digits / 2;
            join.octets
                .extend(new.map(|index| octet(&self.nibbles, index * 2)));
            match join.ruler.measure(&join.octets) {
                Extent::Whole(size) if size * 2 == join.digits => return Some(join.pieces),
                Extent::Short if !tired => {}
                _ => return Some(self.pieces_in_bad_message()),
            }
        }
        self.closed.then(|| self.pieces_in_bad_message())
    }

    /// Lines of one width, and a shorter last one, are one wrapped message even when it is bad,
    /// up to a line that starts with the same tag as the first.
    fn pieces_in_bad_message(&self) -> usize {
        let width = self.pieces[0].digits;
        let mut count = 1;
        for piece in self.pieces.range(1..self.join.pieces) {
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
