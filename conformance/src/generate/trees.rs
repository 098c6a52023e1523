//! The attribute trees of a generated value: the one to encode, and those that decoding must give.

use serde_json::{Map, Value, json};
use sigcodec::hex;
use sigcodec::schema::{Form, Kind};

use super::{Body, Leaf, Node};

/// In an expected tree, the suffix that lets a field have any helpers beside those stated.
pub(crate) const ANY_HELPERS: &str = "*";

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
        let show = |node: &Self| node.raw(defaults);
        match &self.body {
            Body::Object { .. } => {
                let mut entries = self.entries(|child, entries| {
                    entries.push((child.member.name().to_owned(), show(child)));
                });
                if defaults && self.member.kind() == Kind::Sequence {
                    self.fill_in_defaults(&mut entries);
                }
                Value::Object(Map::from_iter(entries))
            }
            Body::Leaf(leaf) => leaf.raw.clone(),
            _ => self.children.iter().map(show).collect(),
        }
    }

    fn fill_in_defaults(&self, entries: &mut Entries) {
        let mut at = 0;
        for member in self.member.members() {
            if entries.get(at).is_none_or(|(key, _)| key != member.name()) {
                let Some(default) = member.default() else {
                    continue;
                };
                entries.insert(at, (member.name().to_owned(), default));
            }
            at += 1;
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
        let (mut unknown, mut after) = (Vec::new(), None);
        for child in &self.children {
            if let Body::Unknown(octets) = &child.body {
                unknown.push(json!({"after": after, "hex": hex::encode(octets)}));
            } else {
                after = Some(child.member.name());
                add(child, &mut entries);
            }
        }
        if !unknown.is_empty() {
            entries.push(("_unknown".to_owned(), unknown.into()));
        }
        entries
    }
}
