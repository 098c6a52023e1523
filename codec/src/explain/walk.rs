//! Walks the elements of a message as far as they can be read. Decoding judges them; this does not.

use super::{Explanation, Row, meaning};
use crate::ber::read::{self, Header};
use crate::error::{Error, ErrorKind};
use crate::helpers::Coding;
use crate::options::Options;
use crate::schema::table::Table;
use crate::schema::{Extension, Kind};
use crate::tree::path;

/// An element, and where it stands. Each function gives the offset after it, or nothing at a fault.
#[derive(Clone, Copy)]
pub(crate) struct Spot<'p> {
    pub element: Header,
    pub depth: usize,
    pub path: &'p str,
}

impl Spot<'_> {
    /// Explains the same element under the path of `key`.
    pub fn step(self, key: &str, explain: impl FnOnce(Spot<'_>) -> Option<usize>) -> Option<usize> {
        let mut path = String::with_capacity(self.path.len() + 1 + key.len());
        path.push_str(self.path);
        path::push_key(&mut path, key);
        explain(Spot {
            path: &path,
            ..self
        })
    }
}

pub(crate) struct Walk<'a> {
    pub input: &'a [u8],
    /// No row starts here or later.
    stop: usize,
    max_depth: usize,
    explanation: Explanation,
    /// The kind and the contents of the last value without members.
    last_leaf: Option<(Kind, &'a [u8])>,
    /// The index of the extension that the next open type holds.
    extension: Option<usize>,
}

impl<'a> Walk<'a> {
    /// `verdict` is that of decoding: its warnings, or its error.
    pub fn new(input: &'a [u8], verdict: Result<Vec<Error>, Error>, options: &Options) -> Self {
        let (warnings, error) = verdict.map_or_else(
            |error| (Vec::new(), Some(error)),
            |warnings| (warnings, None),
        );
        let stop = match &error {
            // These are found at an element's end, so what comes before that is worth seeing.
            Some(error)
                if !matches!(
                    error.kind(),
                    ErrorKind::Truncated | ErrorKind::MissingMember
                ) =>
            {
                error.offset().unwrap_or(0)
            }
            _ => input.len(),
        };
        // Explicit tags are elements but no levels of the tree.
        let max_depth = 2 * options.max_depth as usize + 8;
        Self {
            input,
            stop,
            max_depth,
            last_leaf: None,
            extension: None,
            explanation: Explanation {
                rows: Vec::with_capacity((input.len() / 2).min(64)),
                warnings,
                error,
            },
        }
    }

    pub fn run(mut self, root: impl FnOnce(&mut Self, Spot<'_>) -> Option<usize>) -> Explanation {
        let end = self.input.len();
        let after = self.header(0, end).and_then(|element| {
            let (depth, path) = (0, "");
            root(
                &mut self,
                Spot {
                    element,
                    depth,
                    path,
                },
            )
        });
        if let Some(after) = after.filter(|&after| after < end && self.explanation.error.is_none())
        {
            self.explanation.rows.push(Row {
                header: after..after,
                contents: after..end,
                depth: 0,
                path: String::new(),
                meaning: "padding".to_owned(),
            });
        }
        self.explanation
    }

    /// Does as [`run`](Self::run) for each of several elements in a row.
    pub fn run_each(
        self,
        mut each: impl FnMut(&mut Self, Spot<'_>) -> Option<usize>,
    ) -> Explanation {
        self.run(|walk, mut spot| {
            loop {
                let after = each(walk, spot)?;
                spot.element = walk.header(after, walk.input.len())?;
            }
        })
    }

    /// A constructed element that is cut short is read as far as it goes.
    fn header(&self, at: usize, end: usize) -> Option<Header> {
        let element = read::unbounded_header(&self.input[..end], at)
            .ok()
            .filter(|_| at < self.stop)?;
        (element.constructed || element.end <= end).then_some(Header {
            end: element.end.min(end),
            ..element
        })
    }

    fn row(&mut self, spot: Spot<'_>, end: usize, meaning: String) {
        let (Header { offset, start, .. }, path) = (spot.element, spot.path.to_owned());
        self.explanation.rows.push(Row {
            header: offset..start,
            contents: start..end,
            depth: spot.depth,
            path,
            meaning,
        });
    }

    pub fn primitive(&mut self, spot: Spot<'_>, meaning: String) -> Option<usize> {
        self.row(spot, spot.element.end, meaning);
        Some(spot.element.end)
    }

    /// A row for the header, then `child` for each element inside.
    pub fn parent(
        &mut self,
        spot: Spot<'_>,
        meaning: String,
        mut child: impl FnMut(&mut Self, Spot<'_>) -> Option<usize>,
    ) -> Option<usize> {
        let Spot {
            element,
            depth,
            path,
        } = spot;
        // Lenient decoding reads elements in a primitive one, but what is in it may be anything.
        let rows = self.explanation.rows.len();
        self.row(spot, element.start, meaning);
        let mut at = element.start;
        let after = loop {
            if let Some(after) = element.closes_at(self.input, at) {
                break after;
            }
            let inner = self
                .header(at, element.end)
                .filter(|_| depth < self.max_depth);
            match inner.and_then(|element| {
                child(
                    self,
                    Spot {
                        element,
                        depth: depth + 1,
                        path,
                    },
                )
            }) {
                Some(next) => at = next,
                None if self.explanation.error.is_some() || element.indefinite => return None,
                None => {
                    self.explanation.rows.truncate(rows);
                    return self.primitive(spot, "contents that are not BER".to_owned());
                }
            }
        };
        if after > at {
            self.row(
                Spot {
                    element: Header {
                        offset: at,
                        start: after,
                        ..element
                    },
                    ..spot
                },
                after,
                "end of contents".to_owned(),
            );
        }
        Some(after)
    }

    /// An element that no schema describes.
    pub fn opaque(&mut self, spot: Spot<'_>, meaning: String) -> Option<usize> {
        if spot.element.constructed {
            self.parent(spot, meaning, |walk, inner| {
                walk.opaque(inner, inner.element.tag.to_string())
            })
        } else {
            self.primitive(spot, meaning)
        }
    }

    pub fn unknown(&mut self, spot: Spot<'_>) -> Option<usize> {
        spot.step("_unknown", |spot| {
            self.opaque(spot, format!("unknown element {}", spot.element.tag))
        })
    }

    pub fn list(
        &mut self,
        spot: Spot<'_>,
        meaning: &str,
        mut entry: impl FnMut(&mut Self, Spot<'_>) -> Option<usize>,
    ) -> Option<usize> {
        let mut indexes = 0..;
        self.parent(spot, meaning.to_owned(), |walk, inner| {
            entry(
                walk,
                Spot {
                    path: &format!("{}[{}]", spot.path, indexes.next()?),
                    ..inner
                },
            )
        })
    }

    pub fn root(&mut self, table: &Table, spot: Spot<'_>) -> Option<usize> {
        self.value(table, Table::ROOT, 0, spot, &mut Coding::default())
    }

    fn child(
        &mut self,
        table: &Table,
        id: u32,
        spot: Spot<'_>,
        coding: &mut Coding,
    ) -> Option<usize> {
        spot.step(&table.slot(id).name, |spot| {
            self.value(table, id, 0, spot, coding)
        })
    }

    /// The element is wrapper number `level` of slot `id`, or else the value's own.
    fn value(
        &mut self,
        table: &Table,
        id: u32,
        level: usize,
        spot: Spot<'_>,
        coding: &mut Coding,
    ) -> Option<usize> {
        let slot = table.slot(id);
        let title = || {
            slot.type_name
                .as_deref()
                .map_or_else(|| slot.kind.to_string(), str::to_owned)
        };
        match (slot.wrappers.get(level), slot.kind) {
            (Some(wrapper), _) if wrapper.containing && spot.element.constructed => {
                self.opaque(spot, "BER in segments".to_owned())
            }
            (Some(wrapper), _) => {
                let meaning = if wrapper.containing {
                    format!("{} inside an OCTET STRING", title())
                } else {
                    title()
                };
                self.parent(spot, meaning, |walk, inner| {
                    walk.value(table, id, level + 1, inner, coding)
                })
            }
            (None, Kind::Choice) => {
                match table.alternative(table.structure(slot), spot.element.tag) {
                    Some((id, _)) => self.child(table, id, spot, &mut Coding::default()),
                    None => self.unknown(spot),
                }
            }
            (None, Kind::List) => self.list(spot, &title(), |walk, entry| {
                walk.value(
                    table,
                    table.structure(slot).first,
                    0,
                    entry,
                    &mut Coding::default(),
                )
            }),
            (None, Kind::Sequence) => {
                let (structure, mut next, mut coding) =
                    (table.structure(slot), 0, Coding::default());
                let mut extension = None;
                self.parent(spot, title(), |walk, member| {
                    let from = |next| table.member_from(structure, next, member.element.tag);
                    let Some((id, slot)) = from(next).or_else(|| from(0)) else {
                        return walk.unknown(member);
                    };
                    next = next.max(slot.resume);
                    walk.extension = slot.open.as_ref().and(extension);
                    let after = walk.child(table, id, member, &mut coding)?;
                    if structure.has_extensions {
                        let mut open = table.members(structure).iter().flat_map(|slot| &slot.open);
                        if let Some(open) = open.find(|open| open.is_selector(table, id)) {
                            extension =
                                (walk.last_leaf).and_then(|(kind, code)| open.position(kind, code));
                        }
                    }
                    Some(after)
                })
            }
            (None, kind) => {
                let Header {
                    offset, start, end, ..
                } = spot.element;
                self.last_leaf = Some((kind, &self.input[start..end]));
                let extension = self
                    .extension
                    .take()
                    .and_then(|at| slot.extensions().get(at));
                if let Some(schema) = extension.map(Extension::schema)
                    && let Ok(end) = read::skip(self.input, &spot.element, 0, &Options::new())
                    && (schema.decode_extension(&self.input[offset..end], Options::new())).is_ok()
                {
                    let path = &format!("{}_tree", spot.path);
                    return self.root(&schema.table, Spot { path, ..spot });
                }
                let meaning = meaning::of_leaf(
                    table,
                    id,
                    &self.input[..spot.element.end],
                    &spot.element,
                    coding,
                );
                self.opaque(spot, meaning.unwrap_or_else(title))
            }
        }
    }
}
