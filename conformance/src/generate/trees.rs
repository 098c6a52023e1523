//! The attribute trees of a generated value: the one to encode, and those that decoding must give.

use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::{Map, Value, json};
use sigcodec::hex;
use sigcodec::schema::{Form, Kind};

use super::{Body, Leaf, Node};

/// In an expected tree, the suffix that lets a field have any helpers beside those stated.
pub(crate) const ANY_HELPERS: &str = "*";

const UNKNOWN: &str = "_unknown";

enum Entry<'n, 'a> {
    Nested(TreeView<'n, 'a>),
    Stated(&'n Value),
    Made(Box<Value>),
}

/// Takes a member's name, a suffix and the value.
type Add<'f, 'n, 'a> = dyn FnMut(&'a str, &'static str, Entry<'n, 'a>) + 'f;

impl<'a> Node<'a> {
    /// The tree to encode, with the sources that were drawn.
    pub fn given(&self) -> Value {
        self.given_view().to_value()
    }

    /// The same, to be written as text with no value in between.
    pub fn given_view(&self) -> TreeView<'_, 'a> {
        TreeView {
            node: self,
            is_given: true,
        }
    }

    /// The raw view, with its keys in order.
    pub fn raw(&self, defaults: bool) -> Value {
        serde_json::to_value(self.raw_view(defaults)).expect("its keys are strings")
    }

    pub fn raw_view(&self, defaults: bool) -> impl Serialize {
        RawView {
            node: self,
            defaults,
        }
    }

    /// The full view without defaults.
    pub fn full(&self) -> Value {
        self.full_view().to_value()
    }

    pub fn full_view(&self) -> TreeView<'_, 'a> {
        TreeView {
            node: self,
            is_given: false,
        }
    }

    fn give<'n>(&'n self, add: &mut Add<'_, 'n, 'a>) {
        let (name, leaf) = (self.member.name(), self.described());
        if let Some(names) = self.names_to_give() {
            return add(name, "names", Entry::Made(names.into()));
        }
        // Helpers alone stand for a list of one string.
        if leaf.is_none_or(|leaf| leaf.gives("")) || self.children.len() > 1 {
            add(name, "", Entry::Nested(self.given_view()));
        }
        for (suffix, value) in leaf.iter().flat_map(|leaf| &leaf.given) {
            if !suffix.is_empty() {
                add(name, suffix, Entry::Stated(value));
            }
        }
    }

    fn show<'n>(&'n self, add: &mut Add<'_, 'n, 'a>) {
        let mut add = |suffix, entry| add(self.member.name(), suffix, entry);
        let any = || Entry::Stated(const { &Value::Null });
        add("", Entry::Nested(self.full_view()));
        match self.is_list_of_codes().then(|| self.names()) {
            Some(Some(names)) => add("names", Entry::Made(Box::new(names.into()))),
            Some(None) => add(ANY_HELPERS, any()),
            None => {}
        }
        let Some(leaf) = self.described() else { return };
        if self.member.shows_hex() {
            add("hex", Entry::Stated(&leaf.raw));
        }
        // The other helpers of a known extension depend on its type, and any code may be a known one.
        if !self.member.extensions().is_empty() || leaf.parts.is_none() {
            add(ANY_HELPERS, any());
        }
        for part in leaf.parts.iter().flatten() {
            add(part.suffix, Entry::Stated(&part.shown));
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

/// The tree to encode, or the full view without defaults.
#[derive(Clone, Copy)]
pub(crate) struct TreeView<'n, 'a> {
    node: &'n Node<'a>,
    is_given: bool,
}

impl<'n, 'a> TreeView<'n, 'a> {
    fn of_leaf(self, leaf: &'n Leaf) -> &'n Value {
        let mut given = leaf.given.iter().filter(|_| self.is_given);
        given
            .find(|it| it.0.is_empty())
            .map_or(&leaf.raw, |it| &it.1)
    }

    fn entries(self) -> impl Iterator<Item = Self> {
        (self.node.children.iter()).map(move |node| Self { node, ..self })
    }

    /// Calls `add` with each member of an object, in order.
    fn members(self, add: &mut Add<'_, 'n, 'a>) {
        let (shuffle, blank) = match self.node.body {
            Body::Object { shuffle, blank } if self.is_given => (shuffle, blank),
            _ => (None, None),
        };
        let in_order = |add: &mut Add<'_, 'n, 'a>| {
            for child in self.node.children.iter().filter(|it| !it.is_unknown()) {
                match self.is_given {
                    true => child.give(add),
                    false => child.show(add),
                }
            }
            let unknown = self.node.unknown().map(|all| (UNKNOWN, all));
            for (key, value) in unknown.into_iter().chain(blank.map(|key| (key, json!({})))) {
                add(key, "", Entry::Made(value.into()));
            }
        };
        let Some(mut random) = shuffle else {
            return in_order(add);
        };
        let mut all = Vec::with_capacity(2 * self.node.children.len());
        in_order(&mut |name, suffix, entry| all.push((name, suffix, entry)));
        for last in 1..all.len() {
            all.swap(last, random.below(last + 1));
        }
        (all.into_iter()).for_each(|(name, suffix, entry)| add(name, suffix, entry));
    }

    pub fn to_value(self) -> Value {
        match &self.node.body {
            Body::Object { .. } => {
                let mut object = Map::with_capacity(2 * self.node.children.len());
                self.members(&mut |name, suffix, entry| {
                    let key = [name, if suffix.is_empty() { "" } else { "_" }, suffix].concat();
                    let value = match entry {
                        Entry::Nested(view) => view.to_value(),
                        Entry::Stated(value) => value.clone(),
                        Entry::Made(value) => *value,
                    };
                    object.insert(key, value);
                });
                Value::Object(object)
            }
            Body::Leaf(leaf) => self.of_leaf(leaf).clone(),
            _ => self.entries().map(Self::to_value).collect(),
        }
    }

    /// Appends it as compact JSON, which takes a fraction of the time of making a value.
    pub fn write(self, out: &mut String) {
        let closing = match &self.node.body {
            Body::Leaf(leaf) => return write_value(self.of_leaf(leaf), out),
            Body::Object { .. } => {
                out.push('{');
                self.members(&mut |name, suffix, entry| {
                    out.push('"');
                    out.push_str(name);
                    if !suffix.is_empty() {
                        out.push('_');
                        out.push_str(suffix);
                    }
                    out.push_str("\":");
                    match entry {
                        Entry::Nested(view) => view.write(out),
                        Entry::Stated(value) => write_value(value, out),
                        Entry::Made(value) => write_value(&value, out),
                    }
                    out.push(',');
                });
                '}'
            }
            _ => {
                out.push('[');
                for entry in self.entries() {
                    entry.write(out);
                    out.push(',');
                }
                ']'
            }
        };
        out.truncate(out.len() - usize::from(out.ends_with(',')));
        out.push(closing);
    }
}

fn write_value(value: &Value, out: &mut String) {
    // There is no early exit, so that the compiler can test many octets at a time.
    let is_plain = |octet: u8| (octet >= b' ') & (octet != b'"') & (octet != b'\\');
    match (value, value.as_i64()) {
        (_, Some(number)) => out.push_str(itoa::Buffer::new().format(number)),
        (Value::String(text), _) if text.bytes().fold(true, |all, it| all & is_plain(it)) => {
            out.push('"');
            out.push_str(text);
            out.push('"');
        }
        _ => out.push_str(&value.to_string()),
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
