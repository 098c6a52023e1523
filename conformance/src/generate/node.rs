//! A generated value. Its tree and its octets both follow from it, and neither from the codec.

use std::sync::Arc;

use serde_json::Value;
use sigcodec::schema::{Form, Member, Wrapper};

use super::Goals;
use crate::ber::{Element, Tag};
use crate::dice::Stream;

#[derive(Clone, Debug)]
pub(crate) struct Node<'a> {
    pub member: Member<'a>,
    /// Its index in the plan.
    pub place: usize,
    /// The members in declared order, the alternative, or the entries.
    pub children: Vec<Node<'a>>,
    pub body: Body<'a>,
}

#[derive(Clone, Debug)]
pub(crate) enum Body<'a> {
    Object {
        /// Puts the given keys in another order.
        shuffle: Option<Stream>,
        /// A key that is given as `{}`, which for a CHOICE means absent.
        blank: Option<&'a str>,
    },
    List,
    /// It is shared, since cases are copied far more often than a leaf is changed.
    Leaf(Arc<Leaf>),
    /// An element that the schema does not know. Its member and place are those of its parent.
    Unknown(Vec<u8>),
}

#[derive(Clone, Debug)]
pub(crate) struct Leaf {
    pub contents: Vec<u8>,
    /// The raw field, as decoding shows it.
    pub raw: Value,
    /// The helpers that decoding shows, `_hex` aside. Nothing is stated of arbitrary contents.
    pub parts: Option<Vec<Part>>,
    /// The sources to encode from, by suffix. That of the raw field is empty.
    pub given: Vec<(&'static str, Value)>,
}

/// The value of one helper.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub suffix: &'static str,
    pub shown: Value,
    /// Another spelling of it, to encode from.
    pub respelt: Option<Value>,
    /// The ends of its range, if it is a whole number.
    pub range: Option<(i64, i64)>,
    /// Encoding gives the same octets without it.
    pub omissible: bool,
}

impl Part {
    pub fn new(suffix: &'static str, shown: impl Into<Value>) -> Self {
        Self {
            suffix,
            shown: shown.into(),
            respelt: None,
            range: None,
            omissible: false,
        }
    }
}

impl Leaf {
    /// A value without helpers, given as it is shown.
    pub fn plain(contents: Vec<u8>, raw: Value) -> Self {
        Self {
            contents,
            given: vec![("", raw.clone())],
            raw,
            parts: Some(Vec::new()),
        }
    }

    pub fn gives(&self, suffix: &str) -> bool {
        self.given.iter().any(|(given, _)| *given == suffix)
    }

    pub fn reached(&self, member: Member<'_>) -> Goals {
        let ends = |value: &Value, (least, most), at_least: Goals, at_most: Goals| {
            let value = value.as_i64();
            at_least.when(value == Some(least)) | at_most.when(value == Some(most))
        };
        let mut goals = member.range().map_or(Goals::NONE, |range| {
            ends(&self.raw, range.into_inner(), Goals::LEAST, Goals::MOST)
        });
        if self.gives("") {
            return goals | Goals::RAW.when(self.given.len() == 1);
        }
        if self.gives("hex") {
            return goals | Goals::HEX;
        }
        goals |= Goals::NAME.when(self.gives("name") || self.gives("names"));
        for (index, helper) in member.helpers().iter().enumerate() {
            let mut parts = self.parts.iter().flatten();
            let part = parts.find(|part| part.suffix == helper.suffix() && self.gives(part.suffix));
            let Some(part) = part else { continue };
            goals |= Goals::helper(index);
            if let Form::Integer { least, most, .. } = helper.form() {
                let (low, high) = (Goals::helper_least(index), Goals::helper_most(index));
                goals |= ends(&part.shown, (least, most), low, high);
            }
        }
        goals
    }
}

impl<'a> Node<'a> {
    pub fn leaf(&self) -> Option<&Leaf> {
        match &self.body {
            Body::Leaf(leaf) => Some(leaf),
            _ => None,
        }
    }

    pub fn leaf_mut(&mut self) -> Option<&mut Leaf> {
        match &mut self.body {
            Body::Leaf(leaf) => Some(Arc::make_mut(leaf)),
            _ => None,
        }
    }

    pub fn is_unknown(&self) -> bool {
        matches!(self.body, Body::Unknown(_))
    }

    /// Calls `visit` with each known value and the indexes of the children that lead to it.
    pub fn visit(&self, visit: &mut impl FnMut(&Self, &[usize])) {
        self.visit_from(&mut Vec::with_capacity(16), visit);
    }

    fn visit_from(&self, route: &mut Vec<usize>, visit: &mut impl FnMut(&Self, &[usize])) {
        if !self.is_unknown() {
            visit(self, route);
        }
        for (index, child) in self.children.iter().enumerate() {
            route.push(index);
            child.visit_from(route, visit);
            route.pop();
        }
    }

    /// The place and the route of each value that `wanted` picks.
    pub fn routes(&self, wanted: impl Fn(&Self, &[usize]) -> bool) -> Vec<(u32, Vec<usize>)> {
        let mut routes = Vec::new();
        self.visit(&mut |node, route| {
            if wanted(node, route) {
                routes.push((node.place as u32, route.to_vec()));
            }
        });
        routes
    }

    pub fn at(&self, route: &[usize]) -> &Self {
        route
            .iter()
            .fold(self, |node, &index| &node.children[index])
    }

    pub fn at_mut(&mut self, route: &[usize]) -> &mut Self {
        route
            .iter()
            .fold(self, |node, &index| &mut node.children[index])
    }

    /// The attribute path of the value at `route`.
    pub fn path(&self, route: &[usize]) -> String {
        let (mut node, mut path) = (self, String::new());
        for &index in route {
            node = &node.children[index];
            path = match node.member.name() {
                "" => format!("{path}[{index}]"),
                name => joined(&path, name),
            };
        }
        path
    }

    /// The value as BER.
    pub fn element(&self) -> Element {
        let inner = || Vec::from_iter(self.children.iter().map(Self::element));
        let mut wrappers = self.member.wrappers().iter().rev();
        let own = match (&self.body, self.member.tag(), &self.children[..]) {
            (Body::Unknown(octets), ..) => return Element::Verbatim(octets.clone()),
            (Body::Leaf(leaf), None, _) => Element::Verbatim(leaf.contents.clone()),
            (Body::Leaf(leaf), Some(tag), _) => self.primitive(tag.into(), leaf.contents.clone()),
            (_, Some(tag), _) => Element::Constructed(tag.into(), inner()),
            (_, None, [alternative]) => alternative.element(),
            // A fault has left a CHOICE with more or fewer alternatives.
            (_, None, _) => match wrappers.next() {
                Some(wrapper) => wrapped(wrapper, inner()),
                None => Element::Verbatim(inner().iter().flat_map(Element::octets).collect()),
            },
        };
        wrappers.fold(own, |inner, wrapper| wrapped(wrapper, vec![inner]))
    }

    /// Whether the OCTET STRING that holds it as BER, if there is one, has a standard size.
    pub fn fits_its_string(&self) -> bool {
        let size = self.member.wrappers().first().and_then(Wrapper::size);
        size.is_none_or(|size| size.contains(&self.element().length()))
    }

    /// The same for every value within it too.
    pub fn fits_every_string(&self) -> bool {
        self.fits_its_string() && self.children.iter().all(Self::fits_every_string)
    }

    /// Whether the two are one value of one place, however each is given.
    pub fn is_same(&self, other: &Self) -> bool {
        self.place == other.place
            && self.leaf().map(|leaf| &leaf.contents) == other.leaf().map(|leaf| &leaf.contents)
            && self.children.len() == other.children.len()
            && (self.children.iter().zip(&other.children)).all(|(own, other)| own.is_same(other))
    }

    fn primitive(&self, tag: Tag, contents: Vec<u8>) -> Element {
        if self.member.is_segmented() {
            Element::Segmented(tag, contents)
        } else {
            Element::Primitive(tag, self.member.kind(), contents)
        }
    }
}

fn wrapped(wrapper: &Wrapper, inner: Vec<Element>) -> Element {
    if wrapper.is_octet_string() {
        Element::Holding(wrapper.tag().into(), inner)
    } else {
        Element::Constructed(wrapper.tag().into(), inner)
    }
}

/// The path of `key` in the object at `path`.
pub(crate) fn joined(path: &str, key: &str) -> String {
    let dot = if path.is_empty() { "" } else { "." };
    [path, dot, key].concat()
}
