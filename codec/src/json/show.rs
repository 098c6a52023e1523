//! Walks a tree as JSON shows it, for any [`Sink`].

use super::names;
use crate::helpers::{Coding, Family, Form, HelperRole, Part, Workspace};
use crate::key::Suffix;
use crate::options::View;
use crate::schema::Kind;
use crate::schema::table::{Role, Slot};
use crate::store::{Node, Subtrees};
use crate::tree::{Field, Tree, number};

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
    Workspace::with(|work| Walker { work }.value(sink, Place::of(&field)));
}

/// The keys and values that stand beside `field` in the full view.
pub(crate) fn helpers(field: Field<'_>, sink: &mut impl Sink) {
    Workspace::with(|work| Walker { work }.helpers(sink, Place::of(&field)));
    extension(sink, field, |_| true);
}

/// Shows `_tree` if `field` holds a known extension that is `wanted`, and says whether it has.
#[inline(never)]
fn extension(sink: &mut impl Sink, field: Field<'_>, wanted: impl Fn(&Tree<'_>) -> bool) -> bool {
    let Some(tree) = field.extension_tree().and_then(Result::ok).filter(wanted) else {
        return false;
    };
    sink.member(field.slot(), &Suffix::TREE);
    value(tree.root(), sink);
    true
}

/// The key `_unknown` and its value, if `field` has such elements.
pub(crate) fn unknown(field: Field<'_>, sink: &mut impl Sink) {
    let mut elements = field.unknown().peekable();
    if elements.peek().is_none() {
        return;
    }
    sink.key("", "unknown");
    sink.open(true);
    elements.for_each(|element| unknown_entry(element, sink));
    sink.close(true);
}

/// One entry of `_unknown`.
pub(crate) fn unknown_entry((after, octets): (Option<&str>, &[u8]), sink: &mut impl Sink) {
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

/// A field in the few words that showing it takes, so that the walk copies no whole [`Field`].
#[derive(Clone, Copy)]
struct Place<'a> {
    /// The field itself, or its parent.
    near: &'a Field<'a>,
    nodes: &'a [Node],
    slot: &'a Slot,
    contents: &'a [u8],
    coding: Coding,
}

impl<'a> Place<'a> {
    #[inline(always)]
    fn of(field: &'a Field<'a>) -> Self {
        Self::near(field, field.nodes, field.coding)
    }

    #[inline(always)]
    fn near(near: &'a Field<'a>, nodes: &'a [Node], coding: Coding) -> Self {
        Self {
            near,
            nodes,
            slot: near.table.slot(nodes[0].slot),
            contents: nodes[0].contents.of(near.input, near.owned),
            coding,
        }
    }

    #[inline(always)]
    fn field(self) -> Field<'a> {
        self.near.at(self.nodes)
    }
}

/// The sink is an argument and not a field, so that the compiler can keep its state in registers.
struct Walker<'a> {
    work: &'a mut Workspace,
}

impl Walker<'_> {
    #[inline(never)]
    fn object(&mut self, sink: &mut impl Sink, field: &Field<'_>) {
        let has_extensions = field.table.structure(field.slot()).has_extensions;
        if field.view == View::Edit || has_extensions || field.shows_defaults() {
            return self.any_object(sink, field);
        }
        sink.open(false);
        let (mut coding, mut has_unknown) = (Coding::default(), false);
        for nodes in Subtrees(&field.nodes[1..]) {
            if nodes[0].slot == Node::UNKNOWN {
                has_unknown = true;
                continue;
            }
            let place = Place::near(field, nodes, coding);
            self.member(sink, place);
            coding.follow(place.slot.family, || place.contents);
        }
        if has_unknown {
            unknown(*field, sink);
        }
        sink.close(false);
    }

    /// An object whose keys are not just those of its nodes.
    #[inline(never)]
    fn any_object(&mut self, sink: &mut impl Sink, field: &Field<'_>) {
        sink.open(false);
        for child in field.children() {
            let is_edited = field.view == View::Edit && !lacks_scheme(field, &child);
            if !is_edited || !self.instead_of_raw(sink, &child) {
                self.member(sink, Place::of(&child));
                if field.view == View::Full && child.extension().is_some() {
                    extension(sink, child, |_| true);
                }
            }
        }
        if field.unknown().next().is_some() {
            unknown(*field, sink);
        }
        sink.close(false);
    }

    #[inline(never)]
    fn list(&mut self, sink: &mut impl Sink, field: &Field<'_>) {
        sink.open(true);
        for entry in Subtrees(&field.nodes[1..]).filter(|nodes| nodes[0].slot != Node::UNKNOWN) {
            self.value(sink, Place::near(field, entry, Coding::default()));
        }
        sink.close(true);
    }

    #[inline(always)]
    fn value(&mut self, sink: &mut impl Sink, place: Place<'_>) {
        match place.slot.kind {
            Kind::Sequence | Kind::Choice => self.object(sink, &place.field()),
            Kind::List => self.list(sink, &place.field()),
            Kind::OctetString => sink.hex(place.contents),
            Kind::ObjectIdentifier => sink.object_identifier(place.contents),
            kind => match number(kind, place.contents) {
                Some(number) => sink.integer(number),
                None => sink.hex(place.contents),
            },
        }
    }

    #[inline(always)]
    fn member(&mut self, sink: &mut impl Sink, place: Place<'_>) {
        sink.member(place.slot, &Suffix::NONE);
        self.value(sink, place);
        if place.near.view == View::Full {
            self.helpers(sink, place);
        }
    }

    #[inline(always)]
    fn helpers(&mut self, sink: &mut impl Sink, place: Place<'_>) {
        let slot = place.slot;
        let Some(family) = place.near.table.described(slot).family else {
            if !slot.names.is_empty() && !name(sink, place) && slot.kind == Kind::BitString {
                names::show(sink, &place.field());
            }
            return;
        };
        let (contents, coding) = if slot.kind == Kind::List {
            names::show(sink, &place.field());
            let Some(first) = place.field().children().next() else {
                return;
            };
            (first.contents(), first.coding)
        } else {
            (place.contents, place.coding)
        };
        let fits = family.unpack(contents, coding, &mut self.work.found);
        if family.shows_hex || !fits {
            sink.member(slot, &Suffix::HEX);
            sink.hex(contents);
        }
        self.parts(sink, slot, family, true);
    }

    /// Shows the helpers if they alone give these octets back, and says whether they do.
    #[inline(never)]
    fn instead_of_raw(&mut self, sink: &mut impl Sink, field: &Field<'_>) -> bool {
        let slot = field.slot();
        if field.extension().is_some()
            && extension(sink, *field, |tree| tree.encode() == field.contents())
        {
            return true;
        }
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
                && name(sink, Place::of(field));
        };
        let reproduced = family.reproduces(string.contents(), string.coding, self.work);
        if reproduced {
            self.parts(sink, slot, family, false);
        }
        reproduced
    }

    #[inline(always)]
    fn parts(&mut self, sink: &mut impl Sink, slot: &Slot, family: &Family, with_aliases: bool) {
        for (index, part) in self.work.found.iter() {
            let helper = &family.helpers[index];
            if !with_aliases && helper.role() == HelperRole::Alias {
                continue;
            }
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

/// Whether `child` is a USSD string whose required coding scheme is missing. Its `_text` alone would
/// be encoded with a scheme.
fn lacks_scheme(parent: &Field<'_>, child: &Field<'_>) -> bool {
    let is_scheme = |slot: &Slot| slot.family.is_some_and(Family::is_ussd_coding);
    child.slot().family.is_some_and(Family::is_ussd_string) && {
        let mut earlier = parent.table.structure(parent.slot()).first..child.nodes[0].slot;
        let scheme = earlier.rfind(|&id| is_scheme(parent.table.slot(id)));
        scheme.is_some_and(|id| {
            parent.table.slot(id).role == Role::Required
                && parent.sent().all(|sent| sent.nodes[0].slot != id)
        })
    }
}

/// Shows `_name`, and says whether the value has one.
#[inline(always)]
fn name(sink: &mut impl Sink, Place { slot, contents, .. }: Place<'_>) -> bool {
    let name = number(slot.kind, contents).and_then(|number| slot.name_of(number));
    if let Some(name) = name {
        sink.member(slot, &Suffix::NAME);
        sink.word(name);
    }
    name.is_some()
}
