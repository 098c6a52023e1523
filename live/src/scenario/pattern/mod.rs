//! What an `expect` says of a tree, and how a received tree differs from it.

mod read;

use std::borrow::Cow;
use std::fmt::{self, Write};

pub(super) use read::{PatternReader, without};
use serde_json::Value;
use sigcodec::Field;
use sigcodec::schema::{Fact, Kind};

use super::variables::{Template, Values, number, plain};

#[derive(Debug)]
pub(crate) enum Pattern {
    Members(Box<[Key]>),
    /// The entries of a list, in order.
    Entries(Box<[Pattern]>),
    /// The whole value, and its text for people.
    Is(Literal, Box<str>),
    /// A string with variables, and whether its case does not matter.
    Variable(Box<Template>, bool),
    /// An object of operators, and its text for people.
    Operators(Box<[Operator]>, Box<str>),
}

#[derive(Debug)]
pub(crate) enum Literal {
    Integer(i64),
    Octets(Box<[u8]>),
    Json(Box<Value>),
}

#[derive(Debug)]
pub(crate) enum Operator {
    Min(f64),
    Max(f64),
    In(Box<[Pattern]>),
    Not(Pattern),
    Has(Box<[Pattern]>),
    Prefix(Box<str>),
    Present(bool),
    Any,
    Keep(usize),
    Add(usize),
}

/// All that a pattern says of one member.
#[derive(Debug)]
pub(crate) struct Key {
    name: Box<str>,
    /// The suffix of each helper, or none for the member itself.
    tests: Vec<(Option<&'static str>, Pattern)>,
    /// In an exact pattern, the octets that the helpers stand for.
    octets: Option<Box<[u8]>>,
}

/// The part of a message that a pattern is held against.
#[derive(Clone, Copy)]
pub(crate) enum Found<'a> {
    Absent,
    Field(Field<'a>),
    Json(&'a Value),
}

impl<'a> Found<'a> {
    pub fn of(value: Option<&'a Value>) -> Self {
        value.map_or(Self::Absent, Self::Json)
    }

    fn value(self) -> Option<Cow<'a, Value>> {
        match self {
            Self::Absent => None,
            Self::Field(field) => Some(Cow::Owned(field.to_value())),
            Self::Json(value) => Some(Cow::Borrowed(value)),
        }
    }

    fn number(self) -> Option<f64> {
        match self {
            Self::Field(field) => field.integer().map(|integer| integer as f64),
            _ => number(self.value()?.as_ref()),
        }
    }

    /// The name that the schema gives to the value.
    fn name(self) -> Option<&'a str> {
        let Self::Field(field) = self else {
            return None;
        };
        let mut names = field.member().named_values();
        Some(names.find(|&(_, value)| Some(value) == field.integer())?.0)
    }

    fn entries(self) -> impl Iterator<Item = Self> + Clone {
        let (list, values) = match self {
            Self::Field(field) => (Some(field), None),
            Self::Json(value) => (None, value.as_array()),
            Self::Absent => (None, None),
        };
        let fields = list.map(Field::children).into_iter().flatten();
        let values = values.into_iter().flatten().map(Self::Json);
        fields.map(Self::Field).chain(values)
    }
}

impl fmt::Display for Found<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.name(), self.value()) {
            (Some(name), _) => f.write_str(name),
            (None, Some(value)) => write!(f, "{:.200}", plain(&value)),
            (None, None) => f.write_str("nothing"),
        }
    }
}

/// One place at which a tree is not as expected.
pub(crate) struct Difference {
    /// The path, with indexes and any helper's suffix.
    pub path: String,
    /// The path of the member alone, which is the same for each entry of a list.
    pub member: String,
    pub expected: String,
    pub found: String,
}

/// The way to a value. It is spelt out only for a difference.
#[derive(Clone, Copy)]
enum Trail<'a> {
    Root,
    Member(&'a Trail<'a>, &'a str),
    Helper(&'a Trail<'a>, &'a str),
    Entry(&'a Trail<'a>, usize),
}

impl Trail<'_> {
    fn spell(self, is_whole: bool) -> String {
        let (Self::Member(parent, _) | Self::Helper(parent, _) | Self::Entry(parent, _)) = self
        else {
            return String::new();
        };
        let mut path = parent.spell(is_whole);
        _ = match self {
            Self::Member(_, name) if path.is_empty() => write!(path, "{name}"),
            Self::Member(_, name) => write!(path, ".{name}"),
            Self::Helper(_, suffix) if is_whole => write!(path, "_{suffix}"),
            Self::Entry(_, index) if is_whole => write!(path, "[{index}]"),
            _ => Ok(()),
        };
        path
    }
}

/// A variable to be set, its value, and whether that is to be added to what it has.
pub(crate) type Kept = (usize, Value, bool);

/// What a comparison has shown.
#[derive(Default)]
pub(crate) struct Differences {
    pub count: usize,
    /// The first of them, if they are to be explained.
    pub list: Vec<Difference>,
    pub kept: Vec<Kept>,
}

/// Holds trees against patterns, and gathers what that shows.
pub(crate) struct Comparison<'a> {
    values: Values<'a>,
    /// Whether a member that the pattern does not name is a difference.
    is_exact: bool,
    explains: bool,
    pub found: Differences,
}

impl<'a> Comparison<'a> {
    pub fn new(values: Values<'a>, is_exact: bool, explains: bool) -> Self {
        Self {
            values,
            is_exact,
            explains,
            found: Differences::default(),
        }
    }

    pub fn compare(&mut self, pattern: &Pattern, found: Found<'_>) {
        self.walk(pattern, found, Trail::Root);
    }

    /// Notes a value at the root of the tree where none was expected.
    pub fn refuse(&mut self, found: Found<'_>) {
        self.differ(Trail::Root, &"nothing", &found);
    }

    /// Notes a difference in a key that no pattern has.
    pub fn note(&mut self, key: &str, expected: &str, found: &str) {
        self.differ(Trail::Member(&Trail::Root, key), &expected, &found);
    }

    #[cold]
    fn differ(&mut self, trail: Trail<'_>, expected: &dyn fmt::Display, found: &dyn fmt::Display) {
        self.found.count += 1;
        if self.explains && self.found.list.len() < MOST_EXPLAINED {
            self.found.list.push(Difference {
                path: trail.spell(true),
                member: trail.spell(false),
                expected: expected.to_string(),
                found: found.to_string(),
            });
        }
    }

    fn walk(&mut self, pattern: &Pattern, found: Found<'_>, trail: Trail<'_>) {
        match (pattern, found) {
            (Pattern::Operators(operators, text), _) => {
                let holds = |all, operator| self.holds(operator, found) && all;
                if !operators.iter().fold(true, holds) {
                    self.differ(trail, text, &found);
                }
            }
            (Pattern::Is(literal, text), _) if !literal.is(found) => {
                self.differ(trail, text, &found)
            }
            (Pattern::Is(..), _) => {}
            (Pattern::Variable(template, is_caseless), _) => match template.value(self.values) {
                Ok(value) if is_alike(&value, found, *is_caseless) => {}
                Ok(value) => self.differ(trail, &plain(&value), &found),
                Err(why) => self.differ(trail, &format_args!("a variable ({why})"), &found),
            },
            (_, Found::Absent) => self.differ(trail, &"a value", &found),
            (Pattern::Members(keys), Found::Field(field)) => self.members(keys, field, trail),
            (Pattern::Members(keys), Found::Json(object)) => {
                for key in keys {
                    let found = Found::of(object.get(&*key.name));
                    self.tests(key, found, Trail::Member(&trail, &key.name));
                }
            }
            (Pattern::Entries(patterns), _) => {
                let (expected, count) = (patterns.len(), found.entries().count());
                if count != expected {
                    return self.differ(trail, &format_args!("a list of {expected}"), &count);
                }
                for (index, (pattern, entry)) in patterns.iter().zip(found.entries()).enumerate() {
                    self.walk(pattern, entry, Trail::Entry(&trail, index));
                }
            }
        }
    }

    fn members(&mut self, keys: &[Key], field: Field<'_>, trail: Trail<'_>) {
        let mut named = 0;
        for child in field.children() {
            let (trail, found) = (Trail::Member(&trail, child.name()), Found::Field(child));
            match keys.iter().find(|key| *key.name == *child.name()) {
                Some(key) => {
                    named += 1;
                    self.member(key, child, trail);
                }
                None if self.is_exact && counts(child) => self.differ(trail, &"nothing", &found),
                None => {}
            }
        }
        let has_unknown = self.is_exact && field.unknown().next().is_some();
        if named == keys.len() && !has_unknown {
            return;
        }
        let unknown = field.get(UNKNOWN);
        for key in keys {
            if field.children().all(|child| *child.name() != *key.name) {
                let found = Found::of(unknown.as_ref().filter(|_| *key.name == *UNKNOWN));
                self.tests(key, found, Trail::Member(&trail, &key.name));
            }
        }
        if has_unknown && keys.iter().all(|key| *key.name != *UNKNOWN) {
            let found = Found::of(unknown.as_ref());
            self.differ(Trail::Member(&trail, UNKNOWN), &"nothing", &found);
        }
    }

    fn member(&mut self, key: &Key, field: Field<'_>, trail: Trail<'_>) {
        let (before, octets) = (self.found.count, key.octets.as_deref());
        if octets.is_some() && octets == packed(field) {
            return;
        }
        if octets.is_none() || self.explains {
            self.tests(key, Found::Field(field), trail);
        }
        if let Some(octets) = octets.filter(|_| self.found.count == before) {
            self.differ(trail, &sigcodec::hex::encode(octets), &Found::Field(field));
        }
    }

    /// Applies the tests of one member. A member has one difference at most, however many helpers.
    fn tests(&mut self, key: &Key, found: Found<'_>, trail: Trail<'_>) {
        let before = self.found.count;
        for (suffix, pattern) in &key.tests {
            match (suffix, found) {
                _ if self.found.count > before => {}
                (Some(suffix), Found::Field(field)) => {
                    let helper = field.helper(suffix);
                    let trail = Trail::Helper(&trail, suffix);
                    self.walk(pattern, Found::of(helper.as_ref()), trail);
                }
                _ => self.walk(pattern, found, trail),
            }
        }
    }

    fn fits(&mut self, pattern: &Pattern, found: Found<'_>) -> bool {
        let mut trial = Comparison::new(self.values, false, false);
        trial.compare(pattern, found);
        if trial.found.count == 0 {
            self.found.kept.append(&mut trial.found.kept);
        }
        trial.found.count == 0
    }

    fn holds(&mut self, operator: &Operator, found: Found<'_>) -> bool {
        let is_present = !matches!(found, Found::Absent);
        match operator {
            Operator::Min(least) => found.number().is_some_and(|number| number >= *least),
            Operator::Max(most) => found.number().is_some_and(|number| number <= *most),
            Operator::In(choices) => choices.iter().any(|choice| self.fits(choice, found)),
            Operator::Not(pattern) => !self.fits(pattern, found),
            Operator::Has(patterns) => {
                let has = |pattern| found.entries().any(|entry| self.fits(pattern, entry));
                is_present && patterns.iter().all(has)
            }
            Operator::Prefix(prefix) => found
                .value()
                .is_some_and(|value| plain(&value).starts_with(&**prefix)),
            Operator::Present(is_wanted) => is_present == *is_wanted,
            Operator::Any => true,
            Operator::Keep(variable) | Operator::Add(variable) => {
                let adds = matches!(operator, Operator::Add(_));
                let kept = found.value().map(|it| (*variable, it.into_owned(), adds));
                self.found.kept.extend(kept);
                is_present
            }
        }
    }
}

const MOST_EXPLAINED: usize = 32;
const UNKNOWN: &str = "_unknown";

/// Whether an exact pattern must name this member.
fn counts(field: Field<'_>) -> bool {
    let member = field.member();
    let has_default = || match member.default() {
        Some(default) => is_within(&default, &field.to_value()),
        None => false,
    };
    !(field.is_default() || member.has(Fact::Volatile) || has_default())
}

/// Whether `full` is the value `raw`, with or without helpers beside its members.
fn is_within(raw: &Value, full: &Value) -> bool {
    let (Some(raw), Some(full)) = (raw.as_object(), full.as_object()) else {
        return raw == full;
    };
    let members = full
        .keys()
        .filter(|key| !key.contains('_') || *key == UNKNOWN);
    let is_same = |(key, value)| full.get(key).is_some_and(|it| is_within(value, it));
    members.count() == raw.len() && raw.iter().all(is_same)
}

/// The octets that the helpers of a field stand for: its own, or those of its only entry.
fn packed(field: Field<'_>) -> Option<&[u8]> {
    if field.member().kind() != Kind::List {
        return field.octets();
    }
    let mut entries = field.children();
    entries
        .next()
        .filter(|_| entries.next().is_none())?
        .octets()
}

impl Literal {
    fn is(&self, found: Found<'_>) -> bool {
        match (self, found) {
            (Self::Integer(value), Found::Field(field)) => field.integer() == Some(*value),
            (Self::Octets(octets), Found::Field(field)) => field.octets() == Some(octets),
            (Self::Json(value), _) => is_alike(value, found, false),
            _ => false,
        }
    }
}

/// Whether a value that a person wrote means the one that was found, as it would on input.
fn is_alike(expected: &Value, found: Found<'_>, is_caseless: bool) -> bool {
    let Some(value) = found.value() else {
        return false;
    };
    match &*value {
        Value::Number(_) if number(expected) == value.as_f64() => true,
        Value::Number(_) => expected.is_string() && expected.as_str() == found.name(),
        Value::String(text) if is_caseless => plain(expected).eq_ignore_ascii_case(text),
        Value::String(text) => plain(expected) == **text,
        value => value == expected,
    }
}
