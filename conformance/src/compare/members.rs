//! Compares parameters by their meaning, without the members that may differ.

use std::borrow::Cow;
use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};

use foldhash::quality::FixedState;
use serde_json::{Map, Value};
use sigcodec::schema::{Fact, Helper, Kind};
use sigcodec::tcap::Component;
use sigcodec::{Field, hex};
use smallvec::SmallVec;

use super::align::align;
use crate::baseline::fits;
use crate::reference::with_shortest_lengths;

const ABSENT: &str = "absent";
/// A value is cut short after this many characters.
const LONGEST_SHOWN: usize = 120;

/// The members whose differences do not count: those that the schema calls
/// [volatile](Fact::Volatile), and those that are named.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Ignored(Vec<Vec<String>>);

/// A member that differs. It displays as `maxCallPeriodDuration: 600 became 6000`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Change {
    path: String,
    /// The last name of the path, with the suffix of the helper that shows the change.
    name: String,
    values: [String; 2],
}

impl Change {
    pub(super) fn new(path: &str, values: [String; 2]) -> Self {
        let cut = |text: String| match text.char_indices().nth(LONGEST_SHOWN) {
            Some((at, _)) => format!("{}...", &text[..at]),
            None => text,
        };
        Self {
            path: path.to_owned(),
            name: path.rsplit('.').next().unwrap_or_default().to_owned(),
            values: values.map(cut),
        }
    }

    /// The member's path, without the places of lists' entries. It is empty for a whole parameter.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// The old value and the new one, for people.
    pub fn values(&self) -> &[String; 2] {
        &self.values
    }
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [old, new] = &self.values;
        write!(f, "{}: {old} became {new}", self.name)
    }
}

impl Ignored {
    /// Adds a member by its name, such as `maxCallPeriodDuration`, or one of its helpers, such as
    /// `callingPartyNumber_screening`. The names of its operation or of its parents may go before it,
    /// with `.` or `/` between. `*` stands for any characters, and case does not matter.
    pub fn path(mut self, path: &str) -> Self {
        let path = path.trim().to_ascii_lowercase();
        let steps = path
            .strip_prefix("changed/")
            .unwrap_or(&path)
            .split(['.', '/', ' ', '[', ']']);
        let names = steps.filter(|step| !step.bytes().all(|it| it.is_ascii_digit()));
        self.0.push(names.map(str::to_owned).collect());
        self
    }

    /// Whether the member at `path` is named. The path starts with the name of the operation.
    pub fn names(&self, path: &[&str]) -> bool {
        let is_named = |pattern: &String, name: &&str| match pattern.contains('*') {
            true => fits(pattern, &name.to_ascii_lowercase()),
            false => pattern.eq_ignore_ascii_case(name),
        };
        self.0.iter().any(|steps| {
            let (mut steps, mut names) = (steps.iter().rev(), path.iter().rev());
            let last = steps.next().zip(names.next());
            last.is_some_and(|(step, name)| is_named(step, name))
                && steps.all(|step| names.any(|name| is_named(step, name)))
        })
    }

    /// How the parameters of two components of `operation` differ.
    pub fn changes(&self, operation: &str, [old, new]: [&Component<'_, '_>; 2]) -> Vec<Change> {
        let (trees, mut changes) = ([old.parameter(), new.parameter()], Vec::new());
        if let [Some(old), Some(new)] = &trees {
            return self.changes_within(operation, [old.root(), new.root()]);
        }
        let values = [old, new].map(|it| match (it.parameter(), it.parameter_octets()) {
            (Some(tree), _) => shown(tree.root()),
            (_, Some(octets)) => hex::encode(&plain(octets)),
            _ => ABSENT.to_owned(),
        });
        if values[0] != values[1] && !self.names(&[operation]) {
            changes.push(Change::new("", values));
        }
        changes
    }

    pub(super) fn changes_within(&self, operation: &str, roots: [Field<'_>; 2]) -> Vec<Change> {
        let mut walk = Walk::new(self, operation);
        if !self.names(&[operation]) {
            walk.compare(roots);
        }
        walk.changes
    }

    /// A number that is the same for two parameters if they have no [changes](Self::changes).
    pub(super) fn digest(&self, operation: &str, component: &Component<'_, '_>) -> u64 {
        match component.parameter() {
            _ if self.names(&[operation]) => 0,
            Some(tree) => self.digest_of(operation, tree.root()),
            None => digest(component.parameter_octets().map(plain)),
        }
    }

    pub(super) fn digest_of(&self, operation: &str, root: Field<'_>) -> u64 {
        Walk::new(self, operation).digest(root)
    }
}

pub(super) fn digest(value: impl Hash) -> u64 {
    FixedState::default().hash_one(value)
}

/// BER that no schema has read, in one spelling of its lengths.
fn plain(element: &[u8]) -> Cow<'_, [u8]> {
    with_shortest_lengths(element).map_or(Cow::Borrowed(element), Cow::Owned)
}

fn octets(field: Field<'_>) -> Option<Cow<'_, [u8]>> {
    let is_element = field.member().kind() == Kind::Any;
    (field.octets()).map(|it| {
        if is_element {
            plain(it)
        } else {
            Cow::Borrowed(it)
        }
    })
}

fn unknown(field: Field<'_>) -> Vec<u8> {
    field
        .unknown()
        .flat_map(|(_, it)| plain(it).into_owned())
        .collect()
}

fn text(value: &Value) -> String {
    value
        .as_str()
        .map_or_else(|| value.to_string(), str::to_owned)
}

/// A value in the words that people know it by.
fn shown(field: Field<'_>) -> String {
    let mut names = field.member().named_values();
    match names.find(|&(_, value)| Some(value) == field.integer()) {
        Some((name, _)) => name.to_owned(),
        None => text(&field.helper("digits").unwrap_or_else(|| field.to_value())),
    }
}

/// A way through a parameter.
struct Walk<'a> {
    ignored: &'a Ignored,
    /// The operation, and the members down to the one in hand.
    path: SmallVec<[&'a str; 8]>,
    changes: Vec<Change>,
}

impl<'a> Walk<'a> {
    fn new(ignored: &'a Ignored, operation: &'a str) -> Self {
        let mut path = SmallVec::new();
        path.push(operation);
        let changes = Vec::new();
        Self {
            ignored,
            path,
            changes,
        }
    }

    /// Does `work` within a member, unless the member is named. An entry of a list has no name.
    fn within<T>(&mut self, name: &'a str, work: impl FnOnce(&mut Self) -> T) -> Option<T> {
        let depth = self.path.len();
        self.path.extend(Some(name).filter(|it| !it.is_empty()));
        let done = (!self.ignored.names(&self.path)).then(|| work(self));
        self.path.truncate(depth);
        done
    }

    fn skips(&self, helper: &Helper) -> bool {
        let is_named = || {
            let (name, parents) = self.path.split_last()?;
            let key = format!("{name}_{}", helper.suffix());
            Some(self.ignored.names(&[parents, &[key.as_str()]].concat()))
        };
        let names_helpers = || (self.ignored.0.iter().flatten()).any(|it| it.contains('_'));
        helper.is_volatile() || names_helpers() && is_named() == Some(true)
    }

    /// The parts of a packed field that count, by their suffixes.
    fn parts(&self, field: Field<'_>) -> Map<String, Value> {
        let mut parts = field.helpers();
        for helper in field.member().helpers().iter().filter(|it| self.skips(it)) {
            parts.shift_remove(helper.suffix());
        }
        parts.shift_remove("hex");
        parts
    }

    /// Those parts, if some other part does not count, so that the octets cannot be compared.
    fn parts_in_place_of_octets(&self, field: Field<'_>) -> Option<Map<String, Value>> {
        let skips_some = field.member().helpers().iter().any(|it| self.skips(it));
        skips_some
            .then(|| self.parts(field))
            .filter(|it| !it.is_empty())
    }

    fn digest(&mut self, field: Field<'a>) -> u64 {
        let member = field.member();
        match member.kind() {
            _ if member.has(Fact::Volatile) => 0,
            Kind::Sequence | Kind::Choice | Kind::List => {
                let (mut ordered, mut unordered) = (FixedState::default().build_hasher(), 0u64);
                for child in field.children() {
                    let name = child.name();
                    let own = match self.ignored.0.is_empty() {
                        true => Some(self.digest(child)),
                        false => self.within(name, |walk| walk.digest(child)),
                    };
                    match own.map(|own| (name, own)) {
                        Some(own) if member.is_set() => {
                            unordered = unordered.wrapping_add(digest(own))
                        }
                        Some(own) => own.hash(&mut ordered),
                        None => {}
                    }
                }
                if field.unknown().next().is_some() {
                    let own = self.within("_unknown", |_| unknown(field));
                    own.into_iter().for_each(|it| it.hash(&mut ordered));
                }
                ordered.finish() ^ unordered
            }
            _ => match self.parts_in_place_of_octets(field) {
                Some(parts) => digest(parts),
                None => digest((field.integer(), octets(field))),
            },
        }
    }

    fn change(&mut self, values: [String; 2]) -> &mut Change {
        let change = Change::new(&self.path[1..].join("."), values);
        self.changes.push(change);
        self.changes.last_mut().expect("a change was just added")
    }

    fn compare_or_note(&mut self, fields: [Option<Field<'a>>; 2]) {
        match fields {
            [Some(old), Some(new)] => self.compare([old, new]),
            _ => _ = self.change(fields.map(|it| it.map_or(ABSENT.to_owned(), shown))),
        }
    }

    fn compare(&mut self, fields @ [old, new]: [Field<'a>; 2]) {
        if self.digest(old) == self.digest(new) {
            return;
        }
        let chosen = fields.map(|it| it.children().next().map(Field::name));
        match fields.map(|it| it.member().kind()) {
            [Kind::List, Kind::List] => self.compare_entries(fields),
            [Kind::Choice, Kind::Choice] if chosen[0] != chosen[1] => {
                self.change(fields.map(shown));
            }
            [Kind::Sequence, Kind::Sequence] | [Kind::Choice, Kind::Choice] => {
                let find = |field: Field<'a>, name| field.children().find(|it| it.name() == name);
                let added = new.children().filter(|it| find(old, it.name()).is_none());
                for name in old.children().chain(added).map(Field::name) {
                    self.within(name, |walk| {
                        walk.compare_or_note(fields.map(|it| find(it, name)))
                    });
                }
                let elements = fields.map(unknown);
                if elements[0] != elements[1] {
                    let shown = |it: Vec<u8>| {
                        if it.is_empty() {
                            ABSENT.into()
                        } else {
                            hex::encode(&it)
                        }
                    };
                    self.within("_unknown", |walk| _ = walk.change(elements.map(shown)));
                }
            }
            _ => self.compare_values(fields),
        }
    }

    fn compare_entries(&mut self, lists: [Field<'a>; 2]) {
        let entries = lists.map(|list| Vec::from_iter(list.children()));
        let mut keyed =
            entries.map(|all| Vec::from_iter(all.into_iter().map(|it| (self.digest(it), it))));
        // Entries that both lists have, wherever they stand, are set aside.
        keyed.iter_mut().for_each(|all| all.sort_by_key(|it| it.0));
        let sorted = keyed
            .each_ref()
            .map(|all| Vec::from_iter(all.iter().map(|it| (it.0, 0))));
        let mut left = [Vec::new(), Vec::new()];
        for pair in align(&sorted[0], &sorted[1])
            .into_iter()
            .filter(|it| it.contains(&None))
        {
            (0..2).for_each(|build| left[build].extend(pair[build].map(|at| keyed[build][at].0)));
        }
        if left.iter().all(Vec::is_empty) {
            self.change(["the order".into(), "another order".into()]);
        }
        let [old, new] = [0, 1].map(|build| {
            let all = lists[build].children().filter(|&entry| {
                let at = left[build].binary_search(&self.digest(entry));
                at.map(|at| left[build].remove(at)).is_ok()
            });
            Vec::from_iter(all)
        });
        for at in 0..old.len().max(new.len()) {
            self.compare_or_note([old.get(at).copied(), new.get(at).copied()]);
        }
    }

    /// A packed field shows its change by the first part that differs.
    fn compare_values(&mut self, fields: [Field<'a>; 2]) {
        let parts = fields.map(|it| self.parts(it));
        let mut suffixes = parts[0].keys().chain(parts[1].keys());
        let differing = suffixes.find(|&it| parts[0].get(it) != parts[1].get(it));
        match differing.filter(|it| *it != "name" && parts.iter().all(|all| !all.is_empty())) {
            Some(suffix) => {
                let values = parts
                    .each_ref()
                    .map(|all| all.get(suffix).map_or(ABSENT.into(), text));
                let name = &mut self.change(values).name;
                *name += &format!("{}{suffix}", if name.is_empty() { "" } else { "_" });
            }
            None => {
                let (words, raw) = (fields.map(shown), fields.map(|it| text(&it.to_value())));
                self.change(if words[0] == words[1] { raw } else { words });
            }
        }
    }
}
