//! How two variants differ, and which of the differences break the wire.
//!
//! ```
//! use sigcodec::{Catalogue, diff::{Aspect, Diff}};
//!
//! let mut catalogue = Catalogue::new();
//! catalogue.load(
//!     "VARIANT acme EXTENDS camel2
//!      ConnectArg ::= INHERITED WITH { oCSIApplicable [60] NULL OPTIONAL }",
//! )?;
//! let diff = Diff::new(catalogue.variant("camel2")?, catalogue.variant("acme")?);
//! let [moved] = diff.differences() else { panic!() };
//! assert_eq!((moved.aspect(), moved.places()[0].as_str()), (Aspect::Tag, "connect.oCSIApplicable"));
//! assert_eq!((moved.a(), moved.b()), (Some("[56]"), Some("[60]")));
//! assert!(moved.breaks_wire());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod members;
mod operations;
mod values;

use std::collections::{HashMap, VecDeque};
use std::fmt;

use serde_json::{Value, json};

use crate::Variant;

/// What differs. It is displayed as its name in lower case.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Aspect {
    /// Only one variant has the operation.
    Operation,
    /// Only one has the error.
    Error,
    /// Only one has the application context.
    Context,
    /// The code of an operation or error.
    Code,
    /// The name of an operation, an error, a member or a value.
    Name,
    /// Whether an operation reports success and failure.
    Class,
    /// The errors that an operation may return.
    Errors,
    /// The operations that may be linked to one.
    Linked,
    /// The operations that one end may invoke under a context.
    Invoker,
    /// Only one has the argument, result or parameter.
    Data,
    /// Only one has the member or alternative.
    Member,
    /// Whether a value may be left out.
    Presence,
    /// The order of the members of a SEQUENCE.
    Order,
    /// The tags.
    Tag,
    /// The ASN.1 type.
    Type,
    /// The range of a number.
    Range,
    /// The bounds on the count of octets, bits or entries.
    Size,
    /// The default.
    Default,
    /// A named value or bit.
    Value,
    /// Whether there is an extension marker.
    Extensibility,
    /// The helper family.
    Helpers,
    /// Only one has a type for an extension's code.
    Extension,
}

impl fmt::Display for Aspect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

/// One difference, with every place where it shows.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Difference {
    aspect: Aspect,
    places: Vec<String>,
    stated: Stated,
    breaks: Breaks,
}

/// Something of the first variant, and the same of the second.
type Sides<T> = [T; 2];
/// Whether the other variant refuses or misreads something that this one may send.
type Breaks = Sides<bool>;
/// What each variant has at a place, if anything.
type Stated = Sides<Option<String>>;
/// Gives the keys of an item. Two items belong together if they share one.
type Keys<'k, T> = &'k dyn Fn(&T) -> Vec<String>;
const HARMLESS: Breaks = [false; 2];
const BOTH_WAYS: Breaks = [true; 2];

impl Difference {
    /// What differs.
    pub fn aspect(&self) -> Aspect {
        self.aspect
    }

    /// At least one. Each is the name of a context, or the [name of a schema](crate::Schema::name)
    /// and a path within it, such as `requestReportBCSMEvent.bcsmEvents[].legID`.
    pub fn places(&self) -> &[String] {
        &self.places
    }

    /// What the first variant has there, if anything.
    pub fn a(&self) -> Option<&str> {
        self.stated[0].as_deref()
    }

    /// What the second variant has there, if anything.
    pub fn b(&self) -> Option<&str> {
        self.stated[1].as_deref()
    }

    /// Whether the first variant may send something that the second refuses or misreads.
    pub fn breaks_a_to_b(&self) -> bool {
        self.breaks[0]
    }

    /// Whether the second variant may send something that the first refuses or misreads.
    pub fn breaks_b_to_a(&self) -> bool {
        self.breaks[1]
    }

    /// Whether it breaks in either direction.
    pub fn breaks_wire(&self) -> bool {
        self.breaks != HARMLESS
    }
}

/// The differences between two variants. It is displayed as a report for people.
#[derive(Debug, Clone)]
pub struct Diff {
    names: Sides<String>,
    differences: Vec<Difference>,
}

impl Diff {
    /// Compares the operations, errors and contexts of `a` and `b`, and all that they hold.
    pub fn new(a: &Variant, b: &Variant) -> Self {
        let mut found = Found::default();
        operations::compare([a, b], &mut found);
        Self {
            names: [a, b].map(|variant| variant.name().to_owned()),
            differences: found.all,
        }
    }

    /// The differences of the operations in order of code, then of the errors, then of the contexts.
    pub fn differences(&self) -> &[Difference] {
        &self.differences
    }

    /// Keeps only the differences that pass the test.
    pub fn retain(&mut self, test: impl FnMut(&Difference) -> bool) {
        self.differences.retain(test);
    }

    /// The report as JSON.
    pub fn to_value(&self) -> Value {
        let differences = self.differences.iter().map(|one| {
            json!({
                "aspect": one.aspect.to_string(),
                "places": one.places,
                "a": one.a(),
                "b": one.b(),
                "breaksWire": one.breaks_wire(),
                "breaksAToB": one.breaks[0],
                "breaksBToA": one.breaks[1],
            })
        });
        json!({ "a": self.names[0], "b": self.names[1], "differences": Value::from_iter(differences) })
    }
}

impl fmt::Display for Diff {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [a, b] = &self.names;
        for one in &self.differences {
            let mark = if one.breaks_wire() { '!' } else { ' ' };
            write!(f, "{mark} {}: {}", one.places[0], one.aspect)?;
            match (one.a(), one.b()) {
                (Some(first), Some(second)) => write!(f, " {first} in {a}, {second} in {b}")?,
                (Some(first), None) => write!(f, " only in {a}: {first}")?,
                (_, second) => write!(f, " only in {b}: {}", second.unwrap_or_default())?,
            }
            match one.breaks {
                BOTH_WAYS => writeln!(f, " (breaks both ways)")?,
                [true, _] => writeln!(f, " (breaks {a} to {b})")?,
                [_, true] => writeln!(f, " (breaks {b} to {a})")?,
                _ => writeln!(f)?,
            }
            let others = one.places[1..]
                .iter()
                .filter_map(|place| place.split(['.', '[']).next());
            let mut others = Vec::from_iter(others);
            others.dedup();
            for (index, names) in others.chunks(4).enumerate() {
                writeln!(
                    f,
                    "    {} {}",
                    if index == 0 { "also in" } else { "       " },
                    names.join(", ")
                )?;
            }
        }
        let breaking = self
            .differences
            .iter()
            .filter(|one| one.breaks_wire())
            .count();
        match self.differences.len() {
            0 => write!(f, "no differences"),
            1 => write!(f, "1 difference, {breaking} breaking the wire"),
            count => write!(f, "{count} differences, {breaking} breaking the wire"),
        }
    }
}

/// Where two values are compared.
#[derive(Clone)]
struct Place {
    path: String,
    /// The same from the nearest named type on, which is equal wherever that type occurs.
    in_type: String,
}

impl Place {
    fn new(name: &str) -> Self {
        Self {
            path: name.to_owned(),
            in_type: name.to_owned(),
        }
    }

    fn join(&self, name: &str) -> Self {
        let join = |path: &str| {
            if name.is_empty() {
                format!("{path}[]")
            } else {
                format!("{path}.{name}")
            }
        };
        Self {
            path: join(&self.path),
            in_type: join(&self.in_type),
        }
    }
}

#[derive(Default)]
struct Found {
    all: Vec<Difference>,
    /// The index of each difference, by its place within its type and what is found there.
    positions: HashMap<(String, Aspect, Stated, Breaks), usize>,
}

impl Found {
    /// Adds a difference, unless both sides state the same.
    fn add(&mut self, place: &Place, aspect: Aspect, stated: Stated, breaks: Breaks) {
        if stated[0] == stated[1] {
            return;
        }
        let key = (place.in_type.clone(), aspect, stated.clone(), breaks);
        let position = *self.positions.entry(key).or_insert_with(|| {
            self.all.push(Difference {
                aspect,
                places: Vec::new(),
                stated,
                breaks,
            });
            self.all.len() - 1
        });
        self.all[position].places.push(place.path.clone());
    }

    fn both(
        &mut self,
        place: &Place,
        aspect: Aspect,
        stated: Sides<impl ToString>,
        breaks: Breaks,
    ) {
        self.add(
            place,
            aspect,
            stated.map(|one| Some(one.to_string())),
            breaks,
        );
    }

    /// Adds what only one side has. `breaks` starts with the direction from that side.
    fn only(
        &mut self,
        place: &Place,
        aspect: Aspect,
        side: usize,
        what: String,
        mut breaks: Breaks,
    ) {
        let mut stated = [Some(what), None];
        stated.rotate_left(side);
        breaks.rotate_left(side);
        self.add(place, aspect, stated, breaks);
    }
}

/// Pairs the items of two lists by each kind of key in turn. It gives the positions of each item of
/// the first list and of its partner, and then those of the second list that have none.
fn pair<T>([a, b]: Sides<&[T]>, kinds: &[Keys<T>]) -> Vec<Sides<Option<usize>>> {
    let mut pairs = Vec::from_iter((0..a.len()).map(|position| [Some(position), None]));
    let mut is_free = vec![true; b.len()];
    for keys in kinds {
        let mut holders = HashMap::<String, VecDeque<usize>>::new();
        for (position, other) in b.iter().enumerate().filter(|&(at, _)| is_free[at]) {
            for key in keys(other) {
                holders.entry(key).or_default().push_back(position);
            }
        }
        for (one, [_, partner]) in a
            .iter()
            .zip(&mut pairs)
            .filter(|(_, pair)| pair[1].is_none())
        {
            let first_free = |key: &String| {
                let positions = holders.get_mut(key)?;
                while !is_free[*positions.front()?] {
                    positions.pop_front();
                }
                positions.front().copied()
            };
            *partner = keys(one).iter().filter_map(first_free).min();
            partner.inspect(|&position| is_free[position] = false);
        }
    }
    pairs.extend(
        (0..b.len())
            .filter(|&at| is_free[at])
            .map(|at| [None, Some(at)]),
    );
    pairs
}

/// A name without its case and hyphens.
fn folded(name: &str) -> String {
    name.replace('-', "").to_ascii_lowercase()
}
