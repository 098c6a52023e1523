//! The fast path: a small reader that follows a schema's [`Plan`] through a valid message.
//!
//! It makes every check, but explains nothing. At a fault, a constructed string or members out of
//! order it gives up, and the general decoder starts over. Debug builds, and so all tests and fuzz
//! targets, check that the two make the same tree.
//!
//! A member with a short length costs one look-up in its structure's index and one check of order.
//! Everything else is kept out of line, so that the loop over the members stays in registers. For
//! the event report `30 08 80 01 09 a3 03 81 01 01`:
//!
//! | Octets | The step says | Nodes |
//! |---|---|---|
//! | `30 08` | enter the root | the root is opened |
//! | `80 01 09` | an integer, at position 0 | `eventTypeBCSM` |
//! | `a3 03 81 01 01` | enter a CHOICE, which holds only a string | `legID` and `receivingSideID` |
//! | the end | | the root gets size 4 |

use crate::ber::{contents, read};
use crate::options::Options;
use crate::schema::plan::{self, Action, Index, Plan, Step};
use crate::store::{Node, Span};

/// Decodes the value at `at` into the room that `nodes` has, and gives the offset after it.
#[inline]
pub(super) fn append(
    plan: &Plan,
    input: &[u8],
    at: usize,
    options: &Options,
    nodes: &mut Vec<Node>,
) -> Option<usize> {
    // This also bounds the recursion, since a plan has few levels or is not used.
    let root = (plan.indexes.first()).filter(|_| plan.levels <= options.max_depth)?;
    let &[first, length] = input.get(at..)?.first_chunk()?;
    let mut reader = Reader {
        steps: &plan.steps,
        plan,
        options,
        nodes,
    };
    reader.element(root, input, at, [first, length], &mut 0)
}

/// Each method is given the input up to the end of what it may read, and gives the offset after
/// what it has read.
struct Reader<'a> {
    steps: &'a [Step],
    plan: &'a Plan,
    options: &'a Options,
    nodes: &'a mut Vec<Node>,
}

impl Reader<'_> {
    /// Reads a structure's members up to its end, or up to its end-of-contents mark.
    #[inline(never)]
    fn members<const INDEFINITE: bool>(
        &mut self,
        index: &Index,
        within: &[u8],
        mut at: usize,
    ) -> Option<usize> {
        let mut next = 0;
        while at < within.len() {
            let opening = [within[at], *within.get(at + 1)?];
            if INDEFINITE && opening == [0, 0] {
                return (next >= index.required_end).then_some(at + 2);
            }
            at = self.element(index, within, at, opening, &mut next)?;
        }
        (!INDEFINITE && next >= index.required_end).then_some(at)
    }

    /// Reads the element that starts with `opening`. `next` is the position of the first member
    /// that may come.
    #[inline(always)]
    fn element(
        &mut self,
        index: &Index,
        within: &[u8],
        at: usize,
        opening: [u8; 2],
        next: &mut u8,
    ) -> Option<usize> {
        let (id, length, start) = look_up(index, within, at, opening)?;
        if let Some(step) = self.steps.get(usize::from(id))
            && length < 0x80
            && step.action < Action::Unwrap
            && step.follows(*next)
        {
            *next = step.resume;
            return self.value(id, step, within.get(..start + usize::from(length))?, start);
        }
        let after;
        (after, *next) = self.unusual(index, within, at, *next)?;
        Some(after)
    }

    /// Reads an element that is unknown, has wrappers or a long length, or shares its tag with an
    /// earlier member. It also gives the new position.
    #[inline(never)]
    fn unusual(
        &mut self,
        index: &Index,
        within: &[u8],
        at: usize,
        next: u8,
    ) -> Option<(usize, u8)> {
        let (plan, options, opening) = (self.plan, self.options, *within.get(at..)?.first_chunk()?);
        let (mut id, length, start) = look_up(index, within, at, opening)?;
        let is_constructed = opening[0] & 0x20 != 0;
        let Some(mut step) = self.steps.get(usize::from(id)) else {
            let end = match id {
                Index::UNKNOWN if !is_constructed && length < 0x80 => start + usize::from(length),
                Index::UNKNOWN | Index::UNKEYED => unknown(plan, options, index, id, within, at)?,
                _ => return None,
            };
            within.get(..end)?;
            self.push(Node::UNKNOWN, 1, Span::of_input(at, end))?;
            return Some((end, next));
        };
        while !step.follows(next) {
            id = step.same_key;
            step = self.steps.get(usize::from(id))?;
        }
        let (own, start, end) = match length {
            0x80 if step.action == Action::Enter && is_constructed => {
                return Some((
                    self.structure::<true>(id, step, within, start)?,
                    step.resume,
                ));
            }
            0x81 if step.action < Action::Unwrap => (
                step,
                start + 1,
                start + 1 + usize::from(*within.get(start)?),
            ),
            _ => {
                let value = unwrap(plan, options, step, within, at)?;
                if value.after != value.end {
                    self.leaf(id, value.step, within.get(..value.end)?, value.start)?;
                    return Some((value.after, step.resume));
                }
                (value.step, value.start, value.end)
            }
        };
        Some((self.value(id, own, within.get(..end)?, start)?, step.resume))
    }

    /// Reads the value whose contents go from `start` to the end of `within`.
    #[inline(always)]
    fn value(&mut self, id: u16, step: &Step, within: &[u8], start: usize) -> Option<usize> {
        if step.action != Action::Enter {
            return self.leaf(id, step, within, start);
        }
        // Most CHOICEs hold one value without members, which is not worth a call.
        if let [first, length @ ..0x80, contents @ ..] = within.get(start..)?
            && usize::from(*length) == contents.len()
            && let index = self.plan.indexes.get(usize::from(step.inner))?
            && let only_id = index.steps[usize::from(*first)]
            && let Some(only) = self.steps.get(usize::from(only_id))
            && only.action < Action::Enter
            && only.earliest == 0
            && only.resume >= index.required_end
        {
            self.push(id.into(), 2, Span::default())?;
            return self.leaf(only_id, only, within, start + 2);
        }
        self.structure::<false>(id, step, within, start)
    }

    #[inline(always)]
    fn structure<const INDEFINITE: bool>(
        &mut self,
        id: u16,
        step: &Step,
        within: &[u8],
        start: usize,
    ) -> Option<usize> {
        let (node, index) = (
            self.nodes.len(),
            self.plan.indexes.get(usize::from(step.inner))?,
        );
        self.push(id.into(), 0, Span::default())?;
        let after = self.members::<INDEFINITE>(index, within, start)?;
        let subtree = self.nodes.get_mut(node..)?;
        let size = subtree.len() as u32;
        subtree.first_mut()?.size = size;
        Some(after)
    }

    #[inline(always)]
    fn leaf(&mut self, id: u16, step: &Step, within: &[u8], start: usize) -> Option<usize> {
        let is_valid = step.action == Action::String
            || match within.get(start..)? {
                &[value] if step.action == Action::Integer => step.admits((value as i8).into()),
                &[high, low] if step.action == Action::Integer => {
                    step.admits(i16::from_be_bytes([high, low]).into())
                }
                [] if step.action == Action::Null => true,
                [_] if step.action == Action::Boolean => true,
                [0..=7, _, ..] if step.action == Action::Bits => true,
                contents => is_valid(self.plan, self.options, step, contents),
            };
        is_valid.then(|| self.push(id.into(), 1, Span::of_input(start, within.len())))??;
        Some(within.len())
    }

    /// Growing is left to the general decoder, which keeps that call out of the loop.
    #[inline(always)]
    fn push(&mut self, slot: u32, size: u32, contents: Span) -> Option<()> {
        (self.nodes.len() != self.nodes.capacity()).then(|| {
            self.nodes.push(Node {
                slot,
                size,
                contents,
            })
        })
    }
}

/// The step or mark of the element that starts with `opening`, the first octet of its length, and
/// the offset after that octet.
#[inline(always)]
fn look_up(index: &Index, within: &[u8], at: usize, opening: [u8; 2]) -> Option<(u16, u8, usize)> {
    let [first, second] = opening;
    Some(match index.steps[usize::from(first)] {
        Index::HIGH_TAG => (
            index.steps[plan::high_key(first, second)],
            *within.get(at + 2)?,
            at + 3,
        ),
        id => (id, second, at + 2),
    })
}

/// The offset after the element at `at`, if no member has its tag and it is BER throughout.
#[cold]
#[inline(never)]
fn unknown(
    plan: &Plan,
    options: &Options,
    index: &Index,
    id: u16,
    within: &[u8],
    at: usize,
) -> Option<usize> {
    let element = read::header(within, at).ok()?;
    let is_unknown =
        id == Index::UNKNOWN || (index.all_keyed && plan::key(element.tag, false).is_none());
    is_unknown.then(|| read::skip(within, &element, plan.levels, options).ok())?
}

/// Where a value lies within its wrappers.
struct Value<'p> {
    step: &'p Step,
    start: usize,
    end: usize,
    /// The offset after the outermost wrapper, and so after any end-of-contents marks.
    after: usize,
}

/// From the element at `at` to its value, through wrappers and lengths of any form.
#[inline(never)]
fn unwrap<'p>(
    plan: &'p Plan,
    options: &Options,
    step: &'p Step,
    within: &[u8],
    at: usize,
) -> Option<Value<'p>> {
    let element = read::header(within, at).ok()?;
    let (start, mut end, mut after) = (element.start, element.end, element.end);
    if element.indefinite {
        after = read::skip(within, &element, plan.levels, options).ok()?;
        end = after - 2;
    }
    if step.action < Action::Unwrap {
        return Some(Value {
            step,
            start,
            end,
            after,
        });
    }
    let inner = plan.steps.get(usize::from(step.inner))?;
    if step.action == Action::Whole {
        return Some(Value {
            step: inner,
            start: at,
            end: after,
            after,
        });
    }
    let within = &within[..end];
    let key = match *within.get(start..)? {
        [first, number, ..] if first & 0x1f == 0x1f => plan::high_key(first, number),
        [first, ..] => first.into(),
        [] => return None,
    };
    if inner.action != Action::Whole && key != usize::from(inner.key) {
        return None;
    }
    let value = unwrap(plan, options, inner, within, start)?;
    (value.after == end).then_some(Value { after, ..value })
}

/// Whether `contents` are those of a valid value without members.
#[inline(never)]
fn is_valid(plan: &Plan, options: &Options, step: &Step, contents: &[u8]) -> bool {
    match step.action {
        Action::Integer => contents::integer(contents).is_some_and(|value| step.admits(value)),
        Action::Boolean => contents.len() == 1,
        Action::Null => contents.is_empty(),
        Action::Bits => contents::check_bits(contents).is_ok(),
        Action::ObjectIdentifier => contents::check_oid(contents).is_ok(),
        Action::Any => read::single(contents, 0, plan.levels, options).is_ok(),
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use crate::{Catalogue, Options, hex};

    /// The count of nodes, if the fast path takes the whole event report.
    fn nodes(spelling: &str) -> Option<usize> {
        let schema = Catalogue::builtin()
            .argument("EventReportBCSM", Some("cs1"))
            .unwrap();
        let (octets, mut nodes) = (
            hex::decode(&spelling.replace(' ', "")).unwrap(),
            Vec::with_capacity(16),
        );
        let after = super::append(&schema.table.plan, &octets, 0, &Options::new(), &mut nodes)?;
        (after == octets.len()).then_some(nodes.len())
    }

    #[test]
    fn it_takes_every_form_of_length_and_unknown_members() {
        for (spelling, count) in [
            ("3008 800109 a303810101", 4),
            ("3080 800109 a380810101 0000 0000", 4),
            ("30820009 80810109 a303810101", 4),
            ("3007 800109 9f630101", 3),
            ("300b 800109 ff8100 80 0500 0000", 3),
        ] {
            assert_eq!(nodes(spelling), Some(count), "{spelling}");
        }
    }

    #[test]
    fn it_leaves_stray_marks_and_disguised_members() {
        for spelling in [
            "3080 800109",
            "3005 800109 0000",
            "3080 800109 a303810101 a380 0000 0000",
            "3007 800109 9f000109",
            "3005 800109 2000",
            "3080 0000",
        ] {
            assert_eq!(nodes(spelling), None, "{spelling}");
        }
    }
}
