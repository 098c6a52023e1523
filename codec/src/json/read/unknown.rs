//! `_unknown`: the elements that the schema does not know, each with the member that it follows.

use super::Reader;
use crate::ber::read;
use crate::error::{Error, ErrorKind, excerpt, suggestion};
use crate::json::document::Item;
use crate::key::alike;
use crate::schema::Kind;
use crate::schema::table::{Slot, Structure, Table};
use crate::store::Node;

pub(super) const KEY: &str = "_unknown";

pub(super) struct Element<'a> {
    /// It goes before the member at this position.
    pub place: u8,
    index: usize,
    hex: Item<'a>,
}

/// The elements of `parent` in the order that they are written in.
pub(super) fn collect<'a>(
    table: &Table,
    parent: &Slot,
    list: Item<'a>,
) -> Result<Vec<Element<'a>>, Error> {
    let members = table.members(table.structure(parent));
    let entries = list
        .entries()
        .map_err(|error| error.under(KEY))?
        .enumerate();
    let entries = entries.map(|(index, entry)| {
        element(members, index, entry).map_err(|error| error.under(&format!("{KEY}[{index}]")))
    });
    let mut elements = entries.collect::<Result<Vec<_>, _>>()?;
    if parent.kind == Kind::Choice && !parent.takes_unknown_alternative() && !elements.is_empty() {
        let message = "this CHOICE has no tag of its own, so an unknown element could not be told to belong to it";
        return Err(Error::new(ErrorKind::UnknownKey, message).under(KEY));
    }
    elements.sort_by_key(|element| element.place);
    Ok(elements)
}

fn element<'a>(members: &[Slot], index: usize, entry: Item<'a>) -> Result<Element<'a>, Error> {
    let [after, hex] = entry.record(["after", "hex"])?;
    let hex = hex.ok_or_else(|| {
        Error::new(
            ErrorKind::MissingMember,
            "expected the hex of the whole element",
        )
        .under("hex")
    })?;
    let place = match after.filter(|after| !after.is_null()) {
        Some(after) => place_after(members, after).map_err(|error| after.blame(error))?,
        None => 0,
    };
    Ok(Element { place, index, hex })
}

fn place_after(members: &[Slot], after: Item<'_>) -> Result<u8, Error> {
    let name = after.text("a member's name or null")?;
    members
        .iter()
        .find(|member| *member.name == *name)
        .or_else(|| {
            let mut alike = members.iter().filter(|member| alike(&member.name, name));
            alike.next().filter(|_| alike.next().is_none())
        })
        .map(|member| member.resume)
        .ok_or_else(|| {
            let nearest = suggestion(name, members.iter().map(|member| &member.name));
            Error::new(
                ErrorKind::InvalidValue,
                format!("there is no member `{}`{nearest}", excerpt(name)),
            )
        })
}

impl Reader<'_> {
    pub(super) fn unknown(
        &mut self,
        structure: &Structure,
        element: &Element<'_>,
        depth: u32,
    ) -> Result<(), Error> {
        let start = self.tree.store.octets.len();
        self.unknown_contents(structure, element.hex, depth)
            .map_err(|error| error.under(&format!("{KEY}[{}].hex", element.index)))?;
        self.tree
            .options
            .admit_message(self.tree.store.octets.len())?;
        let node = self.tree.open(Node::UNKNOWN);
        self.finish(node, start)
    }

    fn unknown_contents(
        &mut self,
        structure: &Structure,
        hex: Item<'_>,
        depth: u32,
    ) -> Result<(), Error> {
        let start = self.tree.store.octets.len();
        hex.hex_into(&mut self.tree.store.octets)?;
        self.element(start, false, depth)?;
        let (tag, _) = read::identifier(&self.tree.store.octets, start)?;
        let octets = &self.tree.store.octets[start..];
        let is_misfit = |element| {
            self.tree
                .table
                .misfit(structure, &element, octets)
                .is_some()
        };
        let Some((_, member)) = self.tree.table.member_from(structure, 0, tag) else {
            return Ok(());
        };
        let message = format!(
            "{tag} is the tag of {}; give that member instead",
            member.name
        );
        let error = Error::new(ErrorKind::InvalidValue, message);
        match read::header(octets, 0).is_ok_and(is_misfit) {
            true => self.tree.tolerate(error),
            false => Err(error),
        }
    }
}
