//! Makes a mutated message smaller and plainer while it still shows its fault.
//!
//! The suite shrinks a generated case by editing the decisions that made it. A mutated message has
//! none, so its elements are edited, the outer ones first, and the lengths around them are mended.

use std::iter::successors;

use crate::ber::{Layout, element};

/// The smallest message found for which `fails` gives true. It gives `None` to end the search.
pub(crate) fn shrink(message: &[u8], mut fails: impl FnMut(&[u8]) -> Option<bool>) -> Vec<u8> {
    let mut best = message.to_vec();
    // The turn counts through the elements, and the last is that of the octets as a whole.
    let (mut turn, mut has_improved) = (0, false);
    'search: loop {
        let layout = Layout::up_to(usize::MAX, &best);
        let mut order = Vec::from_iter(0..layout.spans.len());
        order.sort_by_key(|&index| layout.spans[index].level);
        while turn <= order.len() {
            let candidates: Box<dyn Iterator<Item = Vec<u8>>> = match order.get(turn) {
                Some(&index) => Box::new(edits(&layout, index)),
                None => Box::new(cuts(&best)),
            };
            let mut simpler = candidates.filter(|one| (one.len(), one) < (best.len(), &best));
            let found = simpler.find_map(|one| match fails(&one) {
                Some(is_failing) => is_failing.then_some(Some(one)),
                None => Some(None),
            });
            drop(simpler);
            match found {
                Some(Some(one)) => {
                    (best, has_improved) = (one, true);
                    continue 'search;
                }
                Some(None) => return best,
                None => turn += 1,
            }
        }
        if !has_improved {
            return best;
        }
        (turn, has_improved) = (0, false);
    }
}

/// How many of `count` to take away: all, all but 1, 2, 4 and so on, then a half down to a
/// sixteenth, then 1. A try that fails may cost a timeout and one that passes is cheap, so the
/// smallest results come first.
fn falling(count: usize) -> impl Iterator<Item = usize> {
    let kept = successors(Some(0), |&kept| Some(1.max(2 * kept)));
    let most = kept.take_while(move |&kept| kept < count / 2);
    let parts = (1..5).map(move |shift| count >> shift);
    (most.map(move |kept| count - kept))
        .chain(parts.filter(|&part| part > 1))
        .chain((count > 0).then_some(1))
}

/// The octets without some at their end.
fn cuts(octets: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    falling(octets.len()).map(|count| octets[..octets.len() - count].to_vec())
}

/// The message with the element at `index` gone, or simpler.
fn edits<'a>(layout: &'a Layout<'_>, index: usize) -> impl Iterator<Item = Vec<u8>> + 'a {
    let span = &layout.spans[index];
    let (whole, contents) = (layout.whole(span), layout.contents(span));
    let (identifier, after_tag) = whole.split_at(span.header.identifier);

    let later = layout.spans[index..].iter();
    let siblings = later.filter(|other| other.parent == span.parent);
    let ends = Vec::from_iter(siblings.map(|other| other.whole.end));
    let gone = falling(ends.len())
        .map(move |count| layout.splicing(span.parent, span.whole.start..ends[count - 1], &[]));

    let below = &layout.spans[index + 1..];
    let count = below
        .iter()
        .take_while(|one| one.level > span.level)
        .count();
    let inner = falling(count).map(move |steps| layout.whole(&below[steps - 1]).to_vec());

    // The high groups of a long tag go.
    let groups = identifier.len().saturating_sub(2);
    let retagged = falling(groups)
        .map(move |count| [&whole[..1], &identifier[1 + count..], after_tag].concat());
    let zeros = (count == 0).then(|| vec![0; contents.len()]);
    let others = cuts(contents).chain([contents.to_vec()]).chain(zeros);
    let respelt = others.map(move |contents| element(identifier, &contents));

    // The segments of a string become one primitive element.
    let joined = (count > 0).then(|| {
        let leaves = below[..count]
            .iter()
            .filter(|one| !one.header.is_constructed());
        let contents = Vec::from_iter(leaves.map(|leaf| layout.contents(leaf))).concat();
        element(
            &[&[identifier[0] & !0x20], &identifier[1..]].concat(),
            &contents,
        )
    });
    let replaced = inner.chain(retagged).chain(respelt).chain(joined);
    gone.chain(replaced.map(move |octets| layout.replacing(span, &octets)))
}

#[cfg(test)]
mod tests {
    use sigcodec::hex;

    use super::super::hazard;
    use super::*;

    /// The result, and how many candidates it took.
    fn shrunk(message: &[u8], fails: impl Fn(&[u8]) -> bool) -> (Vec<u8>, usize) {
        let mut tries = 0;
        let result = shrink(message, |candidate| {
            tries += 1;
            (tries <= 300).then(|| fails(candidate))
        });
        (result, tries)
    }

    #[test]
    fn members_go_and_lengths_are_mended() {
        let message = hex::decode("3080800107a1810a810203048204556677888301000000").unwrap();
        let has_member = |octets: &[u8]| {
            let spans = Layout::of(octets).spans;
            (spans.iter()).any(|span| (span.level, span.header.first) == (2, 0x82))
        };
        let (result, tries) = shrunk(&message, has_member);
        assert_eq!(hex::encode(&result), "3004a1028200");
        assert!(tries < 100, "{tries}");
    }

    #[test]
    fn a_nest_loses_the_levels_that_are_not_needed() {
        let levels = |octets: &[u8]| {
            let spans = Layout::up_to(usize::MAX, octets).spans;
            spans.iter().map(|span| span.level).max().unwrap_or(0)
        };
        for number in [9, 10] {
            let message = hazard::example(&[0x30, 0x03, 0x80, 0x01, 0x07], number);
            let (result, _) = shrunk(&message, |octets| levels(octets) >= 100);
            assert_eq!(levels(&result), 100);
        }
    }

    #[test]
    fn one_failing_try_takes_a_nest_to_twice_what_is_needed() {
        let message = hazard::example(&[0x30, 0x03, 0x80, 0x01, 0x07], 9);
        let mut has_failed = false;
        let result = shrink(&message, |octets| {
            (!has_failed).then(|| {
                has_failed = Layout::of(octets).spans.len() > 100;
                has_failed
            })
        });
        assert!(result.len() < 200 * 5, "{}", result.len());
    }

    #[test]
    fn octets_that_are_no_element_are_cut() {
        let message = hex::decode("3084ffffffff800107").unwrap();
        let (result, _) = shrunk(&message, |octets| octets.starts_with(&message[..6]));
        assert_eq!(hex::encode(&result), "3084ffffffff");
    }
}
