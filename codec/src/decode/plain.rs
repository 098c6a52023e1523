//! The fast path: one loop that follows a schema's [`Plan`] through a valid message.
//!
//! It makes every check, but explains nothing. At a fault, a constructed string or members out of
//! order it gives up, and the general decoder starts over. Debug builds, and so all tests and fuzz
//! targets, check that the two make the same tree.
//!
//! The loop does not recurse, and has no stack of its own. While a structure is being read, its
//! node has no size or contents yet, so it holds the [`Place`] to go back to. For the event report
//! `30 08 80 01 09 a3 03 81 01 01`:
//!
//! | Octets | The step says | Nodes |
//! |---|---|---|
//! | `30 08` | enter the root | the root is opened |
//! | `80 01 09` | an integer, at position 0 | `eventTypeBCSM` |
//! | `a3 03` | enter a CHOICE, at a later position | `legID` is opened, and keeps the root's place |
//! | `81 01 01` | a string | `receivingSideID` |
//! | the end | | `legID` gets size 2, and the root size 4 |

use crate::ber::{contents, read};
use crate::options::Options;
use crate::schema::plan::{self, Action, Index, Plan, Step};
use crate::store::{Node, Span};

/// Which structure is being read.
#[derive(Clone, Copy)]
struct Place {
    /// The number of its [`Index`] in the upper half, and [`Place::INDEFINITE`].
    code: u32,
    node: u32,
}

impl Place {
    /// The structure ends at an end-of-contents mark.
    const INDEFINITE: u32 = 0x100;
    const NO_NODE: u32 = u32::MAX;
}

/// Decodes the value at `at` into the room that `nodes` has, and gives the offset after it.
pub(super) fn append(
    plan: &Plan,
    input: &[u8],
    mut at: usize,
    options: &Options,
    nodes: &mut Vec<Node>,
) -> Option<usize> {
    let (steps, indexes) = (&plan.steps[..], &plan.indexes[..]);
    let mut index = indexes
        .first()
        .filter(|_| plan.levels <= options.max_depth)?;
    let mut place = Place {
        code: 0,
        node: Place::NO_NODE,
    };
    // The input up to the end of the structure, and the position of the next member that may come.
    let (mut within, mut next) = (input, 0u8);
    loop {
        'elements: loop {
            if at + 1 >= within.len() {
                if at != within.len() || place.code & Place::INDEFINITE != 0 {
                    return None;
                }
                break;
            }
            let (first, mut length, mut start) = (within[at], within[at + 1], at + 2);
            let mut id = index.steps[usize::from(first)];
            let mut step = match steps.get(usize::from(id)) {
                Some(step) => step,
                None => 'step: {
                    if id == Index::HIGH_TAG {
                        id = index.steps[plan::high_key(first, length)];
                        length = *within.get(start)?;
                        start += 1;
                        if let Some(step) = steps.get(usize::from(id)) {
                            break 'step step;
                        }
                    }
                    if first == 0 && length == 0 && place.code & Place::INDEFINITE != 0 {
                        at = start;
                        break 'elements;
                    }
                    let end = match id {
                        Index::UNKNOWN if first & 0x20 == 0 && length < 0x80 => {
                            start + usize::from(length)
                        }
                        Index::UNKNOWN | Index::UNKEYED => {
                            unknown(plan, options, index, id, within, at)?
                        }
                        _ => return None,
                    };
                    within.get(..end)?;
                    push(nodes, Node::UNKNOWN, 1, Span::of_input(at, end))?;
                    at = end;
                    continue 'elements;
                }
            };
            while next.wrapping_sub(step.earliest) > step.leeway {
                id = step.same_key;
                step = steps.get(usize::from(id))?;
            }
            next = step.resume;

            let (mut end, mut indefinite) = (start + usize::from(length), 0);
            if length >= 0x80 || step.action >= Action::Unwrap {
                if length == 0x80 && step.action == Action::Enter && first & 0x20 != 0 {
                    (end, indefinite) = (within.len(), Place::INDEFINITE);
                } else if length == 0x81 && step.action < Action::Unwrap {
                    end = start + 1 + usize::from(*within.get(start)?);
                    start += 1;
                } else {
                    let value = unwrap(plan, options, step, within, at)?;
                    (step, start, end) = (value.step, value.start, value.end);
                    if value.after != end {
                        let valid = step.action == Action::String
                            || is_valid(plan, options, step, &within[start..end]);
                        valid.then(|| push(nodes, id.into(), 1, Span::of_input(start, end)))??;
                        at = value.after;
                        continue;
                    }
                }
            }
            let through = within.get(..end)?;
            if step.action != Action::String {
                if step.action == Action::Enter {
                    let outer = Span {
                        start: within.len() as u32,
                        length: place.code | u32::from(next),
                    };
                    let node = nodes.len() as u32;
                    push(nodes, id.into(), place.node, outer)?;
                    place = Place {
                        code: u32::from(step.inner) << 16 | indefinite,
                        node,
                    };
                    index = indexes.get(usize::from(step.inner))?;
                    (within, next, at) = (through, 0, start);
                    continue;
                }
                let valid = match (step.action, through.get(start..)?) {
                    (Action::Integer, &[value]) => step.admits((value as i8).into()),
                    (Action::Integer, &[high, low]) => {
                        step.admits(i16::from_be_bytes([high, low]).into())
                    }
                    (Action::Null, [])
                    | (Action::Boolean, [_])
                    | (Action::Bits, [0..=7, _, ..]) => true,
                    (_, contents) => is_valid(plan, options, step, contents),
                };
                if !valid {
                    return None;
                }
            }
            push(nodes, id.into(), 1, Span::of_input(start, end))?;
            at = end;
        }

        if next < index.required_end {
            return None;
        }
        let size = (nodes.len() as u32).wrapping_sub(place.node);
        let node = nodes.get_mut(place.node as usize)?;
        let outer = std::mem::take(&mut node.contents);
        place = Place {
            code: outer.length & !0xff,
            node: std::mem::replace(&mut node.size, size),
        };
        if place.node == Place::NO_NODE {
            return Some(at);
        }
        (within, next) = (input.get(..outer.start as usize)?, outer.length as u8);
        index = indexes.get((place.code >> 16) as usize)?;
    }
}

/// Growing is left to the general decoder, which keeps that call out of the loop.
#[inline(always)]
fn push(nodes: &mut Vec<Node>, slot: u32, size: u32, contents: Span) -> Option<()> {
    (nodes.len() != nodes.capacity()).then(|| {
        nodes.push(Node {
            slot,
            size,
            contents,
        })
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
