//! Lines up two sequences, so that one entry more or less does not shift the others.

/// Entries can be paired if their names are the same. The second number stands for their contents.
pub(super) type Key = (u64, u64);

/// The table has at most this many cells. Longer sequences are lined up a window at a time.
const MOST_CELLS: usize = 1 << 18;
const WINDOW: usize = 512;

/// The places of all entries in their order, as many as can be in pairs, and of those as many as
/// can be with the same contents.
pub(super) fn align(old: &[Key], new: &[Key]) -> Vec<[Option<usize>; 2]> {
    let mut pairs = Vec::with_capacity(old.len().max(new.len()));
    let (mut one, mut other) = (0, 0);
    while one < old.len() || other < new.len() {
        if old.get(one) == new.get(other) {
            pairs.push([Some(one), Some(other)]);
            (one, other) = (one + 1, other + 1);
            continue;
        }
        let (rest, other_rest) = (&old[one..], &new[other..]);
        let is_last = rest.len().saturating_mul(other_rest.len()) <= MOST_CELLS;
        let most = if is_last { usize::MAX } else { WINDOW };
        let window = |all: &[Key]| all.len().min(most);
        let found = by_table(&rest[..window(rest)], &other_rest[..window(other_rest)]);
        // The end of a window is lined up without knowing what follows, so it is done again.
        let (start, other_start) = (one, other);
        for [old_at, new_at] in found.into_iter().take(most / 2) {
            pairs.push([
                old_at.map(|at| at + start),
                new_at.map(|at| at + other_start),
            ]);
            one += usize::from(old_at.is_some());
            other += usize::from(new_at.is_some());
        }
    }
    pairs
}

fn by_table(old: &[Key], new: &[Key]) -> Vec<[Option<usize>; 2]> {
    let width = new.len() + 1;
    let worth = |one: usize, other: usize| {
        let (one, other) = (old.get(one)?, new.get(other)?);
        (one.0 == other.0).then_some(2 + u32::from(one.1 == other.1))
    };
    // The cell of (one, other) is the worth of the best pairs from those places on.
    let mut best = vec![0; (old.len() + 1) * width];
    for one in (0..old.len()).rev() {
        for other in (0..new.len()).rev() {
            let at = one * width + other;
            let paired = worth(one, other).map_or(0, |it| it + best[at + width + 1]);
            best[at] = paired.max(best[at + width]).max(best[at + 1]);
        }
    }
    let (mut pairs, mut one, mut other) = (Vec::new(), 0, 0);
    while one < old.len() || other < new.len() {
        let at = one * width + other;
        let is_pair = worth(one, other).is_some_and(|it| it + best[at + width + 1] == best[at]);
        let takes_old = is_pair || one < old.len() && best[at + width] == best[at];
        let takes_new = is_pair || !takes_old;
        pairs.push([takes_old.then_some(one), takes_new.then_some(other)]);
        (one, other) = (one + usize::from(takes_old), other + usize::from(takes_new));
    }
    pairs
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn entries_that_are_missing_from_a_long_sequence_shift_no_other() {
        let old = Vec::from_iter((0..5000).map(|contents| (0, contents)));
        let new = Vec::from_iter(old.iter().copied().filter(|it| it.1 % 1000 != 7));
        let pairs = align(&old, &new);
        let alone = pairs.iter().filter(|it| it[1].is_none());
        let alone = Vec::from_iter(alone.filter_map(|it| it[0]));
        assert_eq!(alone, [7, 1007, 2007, 3007, 4007]);
    }
}
