//! Walks a tree as JSON shows it, for any [`Sink`].

use super::key::Suffix;
use super::names;
use crate::helpers::{Family, Form, HelperRole, Part, Workspace};
use crate::options::View;
use crate::schema::Kind;
use crate::schema::table::Slot;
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

    /// The key of a member or of one of its helpers.
    fn member(&mut self, slot: &Slot, suffix: &Suffix) {
        self.key(&slot.name, suffix.text);
    }

    /// Text that needs no escaping: digits, or a name from a schema.
    fn word(&mut self, text: &str) {
        self.text(text);
    }
}

pub(crate) fn object<S: Sink>(sink: &mut S, members: impl FnOnce(&mut S)) {
    sink.open(false);
    members(sink);
    sink.close(false);
}

pub(crate) fn value(field: Field<'_>, sink: &mut impl Sink) {
    Workspace::with(|work| Shower { work }.value(sink, &field));
}

/// The keys and values that stand beside `field` in the full view.
pub(crate) fn helpers(field: Field<'_>, sink: &mut impl Sink) {
    Workspace::with(|work| Shower { work }.helpers(sink, &field));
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

/// The sink is an argument and not a field, so that the compiler can keep its state in registers.
struct Shower<'a> {
    work: &'a mut Workspace,
}

impl Shower<'_> {
    fn object(&mut self, sink: &mut impl Sink, field: &Field<'_>) {
        sink.open(false);
        for child in field.children() {
            self.member(sink, &child);
        }
        if field.unknown().next().is_some() {
            unknown(*field, sink);
        }
        sink.close(false);
    }

    fn list(&mut self, sink: &mut impl Sink, field: &Field<'_>) {
        sink.open(true);
        field.children().for_each(|entry| self.value(sink, &entry));
        sink.close(true);
    }

    #[inline(always)]
    fn value(&mut self, sink: &mut impl Sink, field: &Field<'_>) {
        match field.slot().kind {
            Kind::Sequence | Kind::Choice => self.object(sink, field),
            Kind::List => self.list(sink, field),
            Kind::OctetString => sink.hex(field.contents()),
            Kind::ObjectIdentifier => sink.object_identifier(field.contents()),
            _ => match field.integer() {
                Some(number) => sink.integer(number),
                None => sink.hex(field.contents()),
            },
        }
    }

    #[inline(always)]
    fn member(&mut self, sink: &mut impl Sink, field: &Field<'_>) {
        if field.view == View::Edit && self.instead_of_raw(sink, field) {
            return;
        }
        sink.member(field.slot(), &Suffix::NONE);
        self.value(sink, field);
        if field.view == View::Full {
            self.helpers(sink, field);
        }
    }

    #[inline(always)]
    fn helpers(&mut self, sink: &mut impl Sink, field: &Field<'_>) {
        let slot = field.slot();
        let Some(family) = field.table.described(slot).family else {
            if !slot.names.is_empty() && !self.name(sink, field) && slot.kind == Kind::BitString {
                names::show(sink, field);
            }
            return;
        };
        let Some(string) = (if slot.kind == Kind::List {
            names::show(sink, field);
            field.children().next()
        } else {
            Some(*field)
        }) else {
            return;
        };
        let fits = family.unpack(string.contents(), string.coding, &mut self.work.found);
        if family.shows_hex || !fits {
            sink.member(slot, &Suffix::HEX);
            sink.hex(string.contents());
        }
        self.parts(sink, slot, family, true);
    }

    /// Shows `_name`, and says whether the value has one.
    #[inline(always)]
    fn name(&mut self, sink: &mut impl Sink, field: &Field<'_>) -> bool {
        let slot = field.slot();
        let name = if slot.names.is_empty() {
            None
        } else {
            field.integer().and_then(|number| slot.name_of(number))
        };
        if let Some(name) = name {
            sink.member(slot, &Suffix::NAME);
            sink.word(name);
        }
        name.is_some()
    }

    /// Shows the helpers if they alone give these octets back, and says whether they do.
    #[inline(never)]
    fn instead_of_raw(&mut self, sink: &mut impl Sink, field: &Field<'_>) -> bool {
        let slot = field.slot();
        if names::reproduce(field, &mut self.work.octets) {
            names::show(sink, field);
            return true;
        }
        // Helpers can stand for a list of one string.
        let mut entries = field.children();
        let string = match (slot.kind == Kind::List).then(|| [entries.next(), entries.next()]) {
            Some([Some(only), None]) => only,
            _ => *field,
        };
        let Some(family) = string.slot().family else {
            return field.integer().is_some_and(|number| slot.admits(number))
                && self.name(sink, field);
        };
        let reproduced = family.reproduces(string.contents(), string.coding, self.work);
        if reproduced {
            self.parts(sink, slot, family, false);
        }
        reproduced
    }

    fn parts(&mut self, sink: &mut impl Sink, slot: &Slot, family: &Family, with_aliases: bool) {
        for (index, helper) in family.helpers.iter().enumerate() {
            let Some(part) = self
                .work
                .found
                .get(index)
                .filter(|_| with_aliases || helper.role() != HelperRole::Alias)
            else {
                continue;
            };
            sink.member(slot, &helper.suffix);
            match part {
                Part::Integer(value) => sink.integer(value),
                Part::Decimal(value) => sink.decimal(value),
                Part::Text(text) if matches!(helper.form(), Form::Text) => sink.text(text),
                Part::Text(digits) => sink.word(digits),
            }
        }
    }
}
