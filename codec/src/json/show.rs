//! Walks a tree as JSON shows it, for any [`Sink`].

use crate::helpers::{Family, HelperRole, Part, Workspace};
use crate::options::View;
use crate::schema::Kind;
use crate::tree::Field;

/// Takes JSON piece by piece. In an object each value follows its key.
pub(crate) trait Sink {
    fn open(&mut self, array: bool);
    fn close(&mut self, array: bool);
    /// `name`, or `name_suffix` if the suffix is not empty. Neither needs escaping.
    fn key(&mut self, name: &str, suffix: &str);
    fn null(&mut self);
    fn integer(&mut self, value: i64);
    fn decimal(&mut self, value: f64);
    fn text(&mut self, text: &str);
    fn hex(&mut self, octets: &[u8]);
    fn object_identifier(&mut self, contents: &[u8]);
}

pub(crate) fn object<S: Sink>(sink: &mut S, members: impl FnOnce(&mut S)) {
    sink.open(false);
    members(sink);
    sink.close(false);
}

pub(crate) fn value(field: Field<'_>, sink: &mut impl Sink) {
    Workspace::with(|work| Shower { sink, work }.value(field));
}

/// The keys and values that stand beside `field` in the full view.
pub(crate) fn helpers(field: Field<'_>, sink: &mut impl Sink) {
    Workspace::with(|work| Shower { sink, work }.helpers(field));
}

/// The key `_unknown` and its value, if `field` has such elements.
pub(crate) fn unknown(field: Field<'_>, sink: &mut impl Sink) {
    let mut elements = field.unknown().peekable();
    if elements.peek().is_none() {
        return;
    }
    sink.key("", "unknown");
    sink.open(true);
    for (after, octets) in elements {
        object(sink, |sink| {
            sink.key("after", "");
            match after {
                Some(name) => sink.text(name),
                None => sink.null(),
            }
            sink.key("hex", "");
            sink.hex(octets);
        });
    }
    sink.close(true);
}

struct Shower<'a, S> {
    sink: &'a mut S,
    work: &'a mut Workspace,
}

impl<S: Sink> Shower<'_, S> {
    fn value(&mut self, field: Field<'_>) {
        match field.slot().kind {
            Kind::Sequence | Kind::Choice => {
                self.sink.open(false);
                field.children().for_each(|child| self.member(child));
                unknown(field, self.sink);
                self.sink.close(false);
            }
            Kind::List => {
                self.sink.open(true);
                field.children().for_each(|entry| self.value(entry));
                self.sink.close(true);
            }
            Kind::ObjectIdentifier => self.sink.object_identifier(field.contents()),
            _ => match field.integer() {
                Some(number) => self.sink.integer(number),
                None => self.sink.hex(field.contents()),
            },
        }
    }

    fn member(&mut self, field: Field<'_>) {
        if field.view == View::Edit && self.instead_of_raw(field) {
            return;
        }
        self.sink.key(field.name(), "");
        self.value(field);
        if field.view == View::Full {
            self.helpers(field);
        }
    }

    fn helpers(&mut self, field: Field<'_>) {
        let slot = field.slot();
        let Some(family) = field.table.described(slot).family else {
            self.name(field);
            return;
        };
        let Some(string) = (if slot.kind == Kind::List {
            field.children().next()
        } else {
            Some(field)
        }) else {
            return;
        };
        let fits = family.unpack(string.contents(), string.coding, &mut self.work.found);
        if family.shows_hex || !fits {
            self.sink.key(&slot.name, "hex");
            self.sink.hex(string.contents());
        }
        self.parts(&slot.name, family, true);
    }

    /// Shows `_name`, and says whether the value has one.
    fn name(&mut self, field: Field<'_>) -> bool {
        let slot = field.slot();
        let name = if slot.names.is_empty() {
            None
        } else {
            field.integer().and_then(|number| slot.name_of(number))
        };
        if let Some(name) = name {
            self.sink.key(&slot.name, "name");
            self.sink.text(name);
        }
        name.is_some()
    }

    /// Shows the helpers if they alone give these octets back, and says whether they do.
    fn instead_of_raw(&mut self, field: Field<'_>) -> bool {
        let slot = field.slot();
        let Some(family) = slot.family else {
            return field.integer().is_some_and(|number| slot.admits(number)) && self.name(field);
        };
        let reproduced = family.reproduces(field.contents(), field.coding, self.work);
        if reproduced {
            self.parts(&slot.name, family, false);
        }
        reproduced
    }

    fn parts(&mut self, name: &str, family: &Family, with_aliases: bool) {
        for (index, helper) in family.helpers.iter().enumerate() {
            let Some(part) = self
                .work
                .found
                .get(index)
                .filter(|_| with_aliases || helper.role() != HelperRole::Alias)
            else {
                continue;
            };
            self.sink.key(name, helper.suffix());
            match part {
                Part::Integer(value) => self.sink.integer(value),
                Part::Decimal(value) => self.sink.decimal(value),
                Part::Text(text) => self.sink.text(text),
            }
        }
    }
}
