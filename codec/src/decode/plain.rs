//! The fast path: a tight loop for a message that is valid and plainly spelt.
//!
//! It makes every check, but explains nothing. At a fault, an unknown element, an indefinite
//! length or a constructed string it gives up, and the general decoder starts over. Debug builds,
//! and so all tests and fuzz targets, check that the two make the same tree.

use crate::ber::{contents, read};
use crate::options::Options;
use crate::schema::plan::{self, Action, Doors, Key, Plan, Step};
use crate::tree::store::{Node, Span};

/// Decodes `input` from `at` to its end into the room that `nodes` has.
#[inline(always)]
pub(super) fn append(
    plan: &Plan,
    input: &[u8],
    at: usize,
    options: &Options,
    nodes: &mut Vec<Node>,
) -> Option<()> {
    let root = plan
        .doors
        .last()
        .filter(|_| plan.levels <= options.max_depth)?;
    let reached = Plain {
        plan,
        origin: input.as_ptr().addr(),
        options,
    }
    .elements(input.get(at..)?, root, nodes)?;
    (reached != 0).then_some(())
}

/// Splits off the first element: its key, its contents, and what follows it.
#[inline(always)]
fn split(octets: &[u8]) -> Option<(Key, &[u8], &[u8])> {
    let (key, length, rest) = match *octets {
        [first, length, ref rest @ ..] if first & 0x1f != 0x1f => (first.into(), length, rest),
        [first, number, length, ref rest @ ..] => (plan::high_key(first, number)?, length, rest),
        _ => return None,
    };
    let (contents, rest) = match (length, rest) {
        (0..=0x7f, _) => rest.split_at_checked(length.into())?,
        (0x81, &[length, ref rest @ ..]) => rest.split_at_checked(length.into())?,
        (0x82, &[high, low, ref rest @ ..]) => {
            rest.split_at_checked(u16::from_be_bytes([high, low]).into())?
        }
        _ => return None,
    };
    Some((key, contents, rest))
}

/// Growing is left to the general decoder, which keeps that call out of the loop.
#[inline(always)]
fn push(nodes: &mut Vec<Node>, slot: u16, contents: Span) -> Option<()> {
    (nodes.len() != nodes.capacity()).then(|| {
        nodes.push(Node {
            slot: slot.into(),
            size: 1,
            contents,
        })
    })
}

struct Plain<'a> {
    plan: &'a Plan,
    /// The address of the input, from which a slice's offset is counted.
    origin: usize,
    options: &'a Options,
}

impl Plain<'_> {
    /// Reads the contents of a structure, and gives the position that its members have reached.
    fn elements(&self, mut octets: &[u8], doors: &Doors, nodes: &mut Vec<Node>) -> Option<u8> {
        let mut next = 0u8;
        while !octets.is_empty() {
            let (key, mut contents, rest) = split(octets)?;
            let mut id = doors[key];
            let mut step = self.plan.steps.get(usize::from(id))?;
            while next.wrapping_sub(step.earliest) > step.slack {
                id = step.twin;
                step = self.plan.steps.get(usize::from(id))?;
            }
            next = step.resume;
            if step.action >= Action::Unwrap {
                (step, contents) =
                    self.unwrap(step, &octets[..octets.len() - rest.len()], contents)?;
            }
            octets = rest;
            if step.action == Action::Enter {
                let node = nodes.len();
                push(nodes, id, Span::default())?;
                if self.elements(
                    contents,
                    self.plan.doors.get(usize::from(step.inner))?,
                    nodes,
                )? < step.required_end
                {
                    return None;
                }
                nodes.get_mut(node)?.size = (nodes.len() - node) as u32;
            } else if step.action == Action::String || self.is_valid(step, contents) {
                push(
                    nodes,
                    id,
                    Span {
                        start: (contents.as_ptr().addr() - self.origin) as u32,
                        length: contents.len() as u32,
                    },
                )?;
            } else {
                return None;
            }
        }
        Some(next)
    }

    /// From an element to the step and the octets of its value, where those are not its own.
    #[inline(never)]
    fn unwrap<'o>(
        &self,
        step: &Step,
        element: &'o [u8],
        contents: &'o [u8],
    ) -> Option<(&Step, &'o [u8])> {
        let inner = self.plan.steps.get(usize::from(step.inner))?;
        if step.action == Action::Whole {
            return Some((inner, element));
        }
        match split(contents)? {
            (_, value, []) if inner.action == Action::Whole => self.unwrap(inner, contents, value),
            (key, value, []) if key == Key::from(inner.key) => match inner.action {
                Action::Unwrap => self.unwrap(inner, contents, value),
                _ => Some((inner, value)),
            },
            _ => None,
        }
    }

    #[inline(always)]
    fn is_valid(&self, step: &Step, contents: &[u8]) -> bool {
        match (step.action, contents) {
            (Action::Integer, &[value]) => step.admits((value as i8).into()),
            (Action::Integer, &[high, low]) => step.admits(i16::from_be_bytes([high, low]).into()),
            (Action::Null, []) | (Action::Boolean, [_]) => true,
            _ => self.is_valid_rarer(step, contents),
        }
    }

    #[inline(never)]
    fn is_valid_rarer(&self, step: &Step, contents: &[u8]) -> bool {
        match step.action {
            Action::Integer => contents::integer(contents).is_some_and(|value| step.admits(value)),
            Action::Bits => contents::check_bits(contents).is_ok(),
            Action::ObjectIdentifier => contents::check_oid(contents).is_ok(),
            Action::Any => read::single(contents, 0, self.plan.levels, self.options).is_ok(),
            _ => false,
        }
    }
}
