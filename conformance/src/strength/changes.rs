//! Every way to get one documented fact of a schema wrong.

use serde_json::{Value, json};
use sigcodec::schema::{Class, Kind};

use super::definition::{Definition, Presence, Tagging, bracketed};
use crate::ber::Tag;
use crate::oracle::Oracle;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fact {
    Tag,
    RangeEnd,
    Optionality,
    Default,
    Order,
}

impl Fact {
    pub const NAMES: [(Self, &str); 5] = [
        (Self::Tag, "tag"),
        (Self::RangeEnd, "range end"),
        (Self::Optionality, "optionality"),
        (Self::Default, "default"),
        (Self::Order, "order"),
    ];
}

pub(super) struct Change<'a> {
    pub fact: Fact,
    /// The path, and what is different there.
    pub description: String,
    /// The indexes that lead to the changed place, and what stands there now.
    route: Vec<usize>,
    changed: Definition<'a>,
}

impl<'a> Change<'a> {
    pub fn applied_to(&self, root: &Definition<'a>) -> Definition<'a> {
        let mut root = root.clone();
        let steps = self.route.iter();
        *steps.fold(&mut root, |at, &index| &mut at.inner[index]) = self.changed.clone();
        root
    }
}

/// The changes to each member that the oracle's table has a row for.
pub(super) fn all<'a>(root: &Definition<'a>, oracle: Oracle) -> Vec<Change<'a>> {
    let mut survey = Survey {
        oracle,
        route: Vec::new(),
        path: Vec::new(),
        changes: Vec::new(),
    };
    survey.visit(root, None);
    survey.changes
}

struct Survey<'a> {
    oracle: Oracle,
    route: Vec<usize>,
    path: Vec<&'a str>,
    changes: Vec<Change<'a>>,
}

impl<'a> Survey<'a> {
    fn visit(&mut self, place: &Definition<'a>, parent: Option<&Definition<'a>>) {
        self.tags(place, parent);
        self.range(place);
        if parent.is_some_and(|parent| parent.member.kind() == Kind::Sequence) {
            self.presence(place);
        }
        let mut previous = None;
        for (index, inner) in place.inner.iter().enumerate() {
            let (name, depth) = (inner.member.name(), self.path.len());
            if !name.is_empty() && !self.oracle.documents(&[&self.path[..], &[name]].concat()) {
                continue;
            }
            // The alternatives of a CHOICE have no order, in octets or in a tree.
            if let (Some(before), Kind::Sequence) = (previous.replace(index), place.member.kind()) {
                let what = format!("has {name} before {}", place.inner[before].member.name());
                self.offer(Fact::Order, place, what, |changed| {
                    changed.inner[before..=index].rotate_right(1);
                });
            }
            self.path.extend((!name.is_empty()).then_some(name));
            self.route.push(index);
            self.visit(inner, Some(place));
            self.route.pop();
            self.path.truncate(depth);
        }
    }

    fn offer(
        &mut self,
        fact: Fact,
        place: &Definition<'a>,
        what: String,
        change: impl FnOnce(&mut Definition<'a>),
    ) {
        let name = match (self.path.join("."), place.member.name()) {
            (path, _) if path.is_empty() => "the root".to_owned(),
            (path, "") => path + "[]",
            (path, _) => path,
        };
        let mut changed = place.clone();
        change(&mut changed);
        self.changes.push(Change {
            fact,
            description: format!("{name} {what}"),
            route: self.route.clone(),
            changed,
        });
    }

    fn tags(&mut self, place: &Definition<'a>, parent: Option<&Definition<'a>>) {
        // A tag that a sibling has would not load, which would say nothing of the suite.
        let is_free = |&Tag(class, number): &Tag| {
            let mut siblings = parent.iter().flat_map(|parent| parent.member.members());
            !siblings.any(|sibling| sibling.can_start_with(class, number))
        };
        for (at, &(tag, tagging)) in place.tags.iter().enumerate() {
            let (Tag(class, number), old) = (tag, bracketed(tag));
            let later = (1..100).map(|step| Tag(class, number + step)).find(is_free);
            for other in later.into_iter().chain([Tag(Class::Private, number)]) {
                let what = format!("has {} for {old}", bracketed(other));
                self.offer(Fact::Tag, place, what, |changed| changed.tags[at].0 = other);
            }
            let what = match tagging {
                Tagging::Implicit | Tagging::Constructed => format!("has an explicit {old}"),
                Tagging::Explicit | Tagging::Containing => format!("lacks its {old}"),
            };
            self.offer(Fact::Tag, place, what, |changed| match tagging {
                Tagging::Implicit | Tagging::Constructed => changed.tags[at].1 = Tagging::Explicit,
                Tagging::Explicit | Tagging::Containing => drop(changed.tags.remove(at)),
            });
            if tagging == Tagging::Constructed {
                self.offer(
                    Fact::Tag,
                    place,
                    format!("has a primitive {old}"),
                    |changed| {
                        changed.tags[at].1 = Tagging::Implicit;
                    },
                );
            }
        }
    }

    fn range(&mut self, place: &Definition<'a>) {
        let Some((least, most)) = place.range else {
            return;
        };
        for (down, up) in [(-1, 0), (1, 0), (0, -1), (0, 1)] {
            if let Some(range) = least.checked_add(down).zip(most.checked_add(up)) {
                let what = format!("takes {}..{} for {least}..{most}", range.0, range.1);
                self.offer(Fact::RangeEnd, place, what, |changed| {
                    changed.range = Some(range)
                });
            }
        }
    }

    fn presence(&mut self, place: &Definition<'a>) {
        use Presence::{Default, Optional, Required};
        let others = match &place.presence {
            Required => vec![(Fact::Optionality, Optional)],
            Optional => [(Fact::Optionality, Required)]
                .into_iter()
                .chain(any_value(place).map(|value| (Fact::Default, Default(value))))
                .collect(),
            Default(value) => vec![
                (Fact::Optionality, Required),
                (Fact::Default, Optional),
                (Fact::Default, Default(another(value))),
            ],
        };
        for (fact, presence) in others {
            let what = match &presence {
                Required => "is required".to_owned(),
                Optional => "is optional, with no default".to_owned(),
                Default(value) => format!("has the default {value}"),
            };
            self.offer(fact, place, what, |changed| changed.presence = presence);
        }
    }
}

/// A value that the notation can give as a default.
fn any_value(place: &Definition<'_>) -> Option<Value> {
    let entry = |inner: &Definition<'_>| Some((inner.member.name().to_owned(), any_value(inner)?));
    let required = place
        .inner
        .iter()
        .filter(|inner| inner.presence == Presence::Required);
    match place.member.kind() {
        Kind::Integer | Kind::Enumerated => place.range.map(|(least, _)| least.into()),
        Kind::Boolean | Kind::Null => Some(json!(1)),
        Kind::OctetString => Some(json!("01")),
        Kind::Sequence => required.map(entry).collect(),
        Kind::Choice => required.take(1).map(entry).collect(),
        _ => None,
    }
}

/// `value` with the lowest bit of each number turned over.
fn another(value: &Value) -> Value {
    match (value.as_i64(), value.as_object()) {
        (Some(number), _) => (number ^ 1).into(),
        (_, Some(object)) => object
            .iter()
            .map(|(key, inner)| (key, another(inner)))
            .collect(),
        _ => value.clone(),
    }
}
