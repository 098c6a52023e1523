//! The attribute trees of a generated value: the one to encode, and those that decoding must give.

use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::{Map, Value, json};
use sigcodec::hex;
use sigcodec::schema::{Form, Kind};

use super::{Body, Leaf, Node};

/// In an expected tree, the suffix that lets a field have any helpers beside those stated.
pub(crate) const ANY_HELPERS: &str = "*";

const UNKNOWN: &str = "_unknown";

type Entries = Vec<(String, Value)>;

fn key(name: &str, suffix: &str) -> String {
    let underscore = if suffix.is_empty() { "" } else { "_" };
    [name, underscore, suffix].concat()
}

impl Node<'_> {
    /// The tree to encode, with the sources that were drawn.
    pub fn given(&self) -> Value {
        match &self.body {
            Body::Object { shuffle, blank } => {
                let mut entries = self.entries(Self::give);
                entries.extend(blank.map(|name| (name.to_owned(), json!({}))));
                if let Some(mut random) = *shuffle {
                    for last in 1..entries.len() {
                        entries.swap(last, random.below(last + 1));
                    }
                }
                Value::Object(Map::from_iter(entries))
            }
            Body::Leaf(leaf) => {
                let raw = leaf.given.iter().find(|(suffix, _)| suffix.is_empty());
                raw.map_or(&leaf.raw, |(_, value)| value).clone()
            }
            _ => self.children.iter().map(Self::given).collect(),
        }
    }

    fn give(&self, entries: &mut Entries) {
        let (name, leaf) = (self.member.name(), self.described());
        if let Some(names) = self.names_to_give() {
            return entries.push((key(name, "names"), names));
        }
        // Helpers alone stand for a list of one string.
        if leaf.is_none_or(|leaf| leaf.gives("")) || self.children.len() > 1 {
            entries.push((name.to_owned(), self.given()));
        }
        let helpers = leaf.iter().flat_map(|leaf| &leaf.given);
        let helpers = helpers.filter(|(suffix, _)| !suffix.is_empty());
        entries.extend(helpers.map(|(suffix, value)| (key(name, suffix), value.clone())));
    }

    /// The raw view, with its keys in order.
    pub fn raw(&self, defaults: bool) -> Value {
        serde_json::to_value(self.raw_view(defaults)).expect("its keys are strings")
    }

    /// The same, to be written as text with no value in between.
    pub fn raw_view(&self, defaults: bool) -> impl Serialize {
        RawView {
            node: self,
            defaults,
        }
    }

    /// The full view without defaults.
    pub fn full(&self) -> Value {
        match &self.body {
            Body::Object { .. } => Value::Object(Map::from_iter(self.entries(Self::show))),
            Body::Leaf(leaf) => leaf.raw.clone(),
            _ => self.children.iter().map(Self::full).collect(),
        }
    }

    fn show(&self, entries: &mut Entries) {
        let name = self.member.name();
        entries.push((name.to_owned(), self.full()));
        if self.is_list_of_codes() {
            entries.push(match self.names() {
                Some(names) => (key(name, "names"), names.into()),
                None => (key(name, ANY_HELPERS), Value::Null),
            });
        }
        let Some(leaf) = self.described() else { return };
        if self.member.shows_hex() {
            entries.push((key(name, "hex"), leaf.raw.clone()));
        }
        // The other helpers of a known extension depend on its type, and any code may be a known one.
        if !self.member.extensions().is_empty() {
            entries.push((key(name, ANY_HELPERS), Value::Null));
        }
        match &leaf.parts {
            Some(parts) => {
                entries.extend(
                    parts
                        .iter()
                        .map(|part| (key(name, part.suffix), part.shown.clone())),
                );
            }
            None => entries.push((key(name, ANY_HELPERS), Value::Null)),
        }
    }

    fn is_list_of_codes(&self) -> bool {
        let is_code =
            matches!(self.member.helpers(), [only] if matches!(only.form(), Form::Name { .. }));
        is_code && self.member.kind() == Kind::List
    }

    /// The name of each code in a list, or null. Nothing is stated if one of them is arbitrary.
    fn names(&self) -> Option<Vec<Value>> {
        let name = |code: &Self| {
            Some(
                code.leaf()?
                    .parts
                    .as_ref()?
                    .first()
                    .map(|part| part.shown.clone())
                    .into(),
            )
        };
        self.children.iter().map(name).collect()
    }

    /// A list of several codes is given as `_names` if its first code is given by name alone.
    fn names_to_give(&self) -> Option<Value> {
        let (first, others) = self
            .children
            .split_first()
            .filter(|_| self.is_list_of_codes())?;
        let is_raw = |code: &Self| {
            code.leaf()
                .is_some_and(|leaf| leaf.given == [("", leaf.raw.clone())])
        };
        let names = self.names().filter(|names| !names.contains(&Value::Null))?;
        let by_name = first.leaf()?.given == [("name", names[0].clone())];
        (by_name && !others.is_empty() && others.iter().all(is_raw)).then(|| names.into())
    }

    /// The leaf whose helpers stand beside this member: its own, or a list's first string.
    fn described(&self) -> Option<&Leaf> {
        match self.body {
            Body::List => self.member.family().and(self.children.first()?.leaf()),
            _ => self.leaf(),
        }
    }

    /// What `add` makes of each member, then `_unknown`.
    fn entries(&self, add: impl Fn(&Self, &mut Entries)) -> Entries {
        let mut entries = Vec::with_capacity(2 * self.children.len());
        for child in self.children.iter().filter(|child| !child.is_unknown()) {
            add(child, &mut entries);
        }
        entries.extend(self.unknown().map(|all| (UNKNOWN.to_owned(), all)));
        entries
    }

    /// The unknown elements among its members, if it has any.
    fn unknown(&self) -> Option<Value> {
        let (mut unknown, mut after) = (Vec::new(), None);
        for child in &self.children {
            match &child.body {
                Body::Unknown(octets) => {
                    unknown.push(json!({"after": after, "hex": hex::encode(octets)}))
                }
                _ => after = Some(child.member.name()),
            }
        }
        (!unknown.is_empty()).then(|| unknown.into())
    }
}

struct RawView<'n, 'a> {
    node: &'n Node<'a>,
    defaults: bool,
}

impl Serialize for RawView<'_, '_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { node, defaults } = *self;
        match &node.body {
            Body::Object { .. } => {}
            Body::Leaf(leaf) => return leaf.raw.serialize(serializer),
            _ => {
                return serializer
                    .collect_seq(node.children.iter().map(|node| RawView { node, defaults }));
            }
        }
        let mut object = serializer.serialize_map(None)?;
        let mut present = node
            .children
            .iter()
            .filter(|child| !child.is_unknown())
            .peekable();
        if defaults && node.member.kind() == Kind::Sequence {
            for member in node.member.members() {
                match present.next_if(|child| child.member.id() == member.id()) {
                    Some(node) => {
                        object.serialize_entry(member.name(), &RawView { node, defaults })?
                    }
                    None => member.default().map_or(Ok(()), |default| {
                        object.serialize_entry(member.name(), &default)
                    })?,
                }
            }
        }
        for node in present {
            object.serialize_entry(node.member.name(), &RawView { node, defaults })?;
        }
        if let Some(unknown) = node.unknown() {
            object.serialize_entry(UNKNOWN, &unknown)?;
        }
        object.end()
    }
}
