//! Which octets differ between an input and its reply.

use super::Failure;

/// The table of common subsequences has at most this many entries. Beyond it, all that lies
/// between the first and the last difference is marked.
const MOST_ENTRIES: usize = 1 << 22;

/// For each octet of the input and of the reply, whether the other lacks it.
pub(super) fn of(failure: &Failure) -> [Vec<bool>; 2] {
    match (&failure.octets, &failure.reply) {
        (Some(input), Some(reply)) => differing(input, reply),
        _ => Default::default(),
    }
}

fn differing(left: &[u8], right: &[u8]) -> [Vec<bool>; 2] {
    let is_same = |(one, other): &(&u8, &u8)| one == other;
    let head = left.iter().zip(right).take_while(is_same).count();
    let (left, right) = (&left[head..], &right[head..]);
    let mut marks = [vec![true; left.len()], vec![true; right.len()]];
    let width = right.len() + 1;
    if (left.len() + 1).saturating_mul(width) > MOST_ENTRIES {
        let ends = left.iter().rev().zip(right.iter().rev());
        let tail = ends.take_while(is_same).count();
        for side in &mut marks {
            side.iter_mut().rev().take(tail).for_each(|m| *m = false);
        }
    } else {
        // The entry for (l, r) is the count of octets that `left[l..]` and `right[r..]` share.
        let mut shared = vec![0u16; (left.len() + 1) * width];
        for (l, r) in (0..left.len())
            .rev()
            .flat_map(|l| (0..right.len()).rev().map(move |r| (l, r)))
        {
            let at = l * width + r;
            shared[at] = match left[l] == right[r] {
                true => shared[at + width + 1] + 1,
                false => shared[at + width].max(shared[at + 1]),
            };
        }
        let (mut l, mut r) = (0, 0);
        while l < left.len() && r < right.len() {
            let at = l * width + r;
            if left[l] == right[r] {
                (marks[0][l], marks[1][r]) = (false, false);
                (l, r) = (l + 1, r + 1);
            } else if shared[at + width + 1] == shared[at] {
                (l, r) = (l + 1, r + 1);
            } else if shared[at + width] == shared[at] {
                l += 1;
            } else {
                r += 1;
            }
        }
    }
    marks.map(|side| [vec![false; head], side].concat())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn marked(left: &[u8], right: &[u8]) -> [Vec<usize>; 2] {
        differing(left, right).map(|side| (0..side.len()).filter(|&at| side[at]).collect())
    }

    #[test]
    fn a_lost_element_and_the_length_around_it_are_marked() {
        let input = [0x30, 5, 0x80, 0, 0x81, 1, 7];
        assert_eq!(
            marked(&input, &[0x30, 3, 0x81, 1, 7]),
            [vec![1, 2, 3], vec![1]]
        );
    }

    #[test]
    fn a_huge_reply_is_marked_between_its_ends() {
        let mut reply = vec![9; 5000];
        reply[1] = 0;
        assert_eq!(marked(&[9; 5000], &reply), [vec![1], vec![1]]);
    }
}
