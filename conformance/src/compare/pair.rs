//! Which events of two paired dialogues differ.

use std::time::Duration;

use sigcodec::Side;

use super::align::align;
use super::transcript::Transcript;

/// Messages of the two sides that are sent within this time may have crossed on their way.
const CROSSING: Duration = Duration::from_secs(2);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Difference {
    Changed,
    Lost,
    Added,
    Moved,
    /// It changed places with a message of the other side, which their timing alone may explain.
    Crossed,
}

/// The places of an event in the old dialogue and in the new one.
pub(super) type Places = [Option<usize>; 2];

pub(super) fn differences(pair: [&Transcript<'_>; 2]) -> Vec<(Difference, Places)> {
    let mut found = Vec::new();
    // Each side is lined up by itself, since the order between the sides depends on timing too.
    let kept = [Side::Initiator, Side::Responder].map(|side| of_side(pair, side, &mut found));
    let displaced = [0, 1].map(|side| displaced(pair, &kept[side], &kept[1 - side]));
    // A move shows on both sides. The side with the fewer displaced events is taken to have made it.
    let [of_initiator, of_responder] = displaced;
    found.extend(match of_initiator.len() < of_responder.len() {
        true => of_initiator,
        false => of_responder,
    });
    found
}

/// Adds the differences among the events of one side, and gives the pairs that are in order.
fn of_side(
    pair: [&Transcript<'_>; 2],
    side: Side,
    found: &mut Vec<(Difference, Places)>,
) -> Vec<[usize; 2]> {
    let events = pair.map(|it| &it.events);
    let own = events.map(|all| Vec::from_iter((0..all.len()).filter(|&at| all[at].side == side)));
    let key = |build: usize, at: usize| (events[build][at].key(), events[build][at].digest);
    let keys = [0, 1].map(|build| Vec::from_iter(own[build].iter().map(|&at| key(build, at))));
    let (mut kept, mut lost, mut added) = (Vec::new(), Vec::new(), Vec::new());
    for [old, new] in align(&keys[0], &keys[1]) {
        match [old.map(|at| own[0][at]), new.map(|at| own[1][at])] {
            [Some(old), Some(new)] => kept.push([old, new]),
            [old, new] => {
                lost.extend(old);
                added.extend(new);
            }
        }
    }
    let mut moved = Vec::new();
    for old in lost {
        let same = added.iter().position(|&new| key(0, old) == key(1, new));
        match same.or_else(|| added.iter().position(|&new| key(0, old).0 == key(1, new).0)) {
            Some(at) => moved.push([old, added.remove(at)]),
            None => found.push((Difference::Lost, [Some(old), None])),
        }
    }
    found.extend(
        added
            .into_iter()
            .map(|new| (Difference::Added, [None, Some(new)])),
    );
    found.extend(moved.iter().map(|it| (Difference::Moved, it.map(Some))));
    let changed = kept
        .iter()
        .chain(&moved)
        .filter(|it| key(0, it[0]) != key(1, it[1]));
    found.extend(changed.map(|it| (Difference::Changed, it.map(Some))));
    kept
}

/// The events among `own` that come after other events of the other side than they did.
fn displaced(
    pair: [&Transcript<'_>; 2],
    own: &[[usize; 2]],
    others: &[[usize; 2]],
) -> Vec<(Difference, Places)> {
    let displaced = own.iter().filter_map(|event| {
        let [old, new] = [0, 1].map(|build| others.partition_point(|it| it[build] < event[build]));
        let is_near = |other: &[usize; 2]| {
            (0..2).all(|build| {
                let time = |at: &[usize; 2]| pair[build].offset(&pair[build].events[at[build]]);
                time(event)
                    .zip(time(other))
                    .is_none_or(|(a, b)| a.abs_diff(b) <= CROSSING)
            })
        };
        let difference = match &others[old.min(new)..old.max(new)] {
            [] => return None,
            passed if passed.iter().all(is_near) => Difference::Crossed,
            _ => Difference::Moved,
        };
        Some((difference, event.map(Some)))
    });
    displaced.collect()
}
