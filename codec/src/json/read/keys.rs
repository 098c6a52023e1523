//! Matches an object's keys to members and their helpers.

use super::unknown;
use crate::error::{Error, ErrorKind, excerpt};
use crate::helpers::Family;
use crate::json::document::Item;
use crate::json::names;
use crate::json::scalar::no_such_key;
use crate::key::alike;
use crate::schema::table::{Role, Slot, Structure, Table};
use crate::schema::{Kind, Member};

/// The ways to give a member. Where several are given, the first decides.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Source {
    Raw,
    Names,
    Hex,
    /// A helper, with its index in the family.
    Helper(u8),
    Name,
    /// No key gives the member, and it has its helpers' defaults.
    Assumed,
    /// The value of an extension.
    Tree,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Given<'a> {
    /// The position of the member in its structure.
    pub position: u8,
    pub source: Source,
    pub item: Item<'a>,
}

/// The suffixes that a member takes.
fn suffixes(table: &Table, slot: &Slot) -> impl Iterator<Item = (&'static str, Source)> {
    let family = table.described(slot).family;
    let takes_names =
        matches!(slot.kind, Kind::List | Kind::BitString) && names::are_taken(table, slot);
    let helpers = family
        .into_iter()
        .flat_map(|family| (0..).zip(family.helpers));
    let helpers = helpers.map(|(index, helper)| (helper.suffix(), Source::Helper(index)));
    helpers
        .chain(family.map(|_| ("hex", Source::Hex)))
        .chain(
            (!slot.names.is_empty() && slot.kind != Kind::BitString)
                .then_some(("name", Source::Name)),
        )
        .chain(takes_names.then_some(("names", Source::Names)))
        .chain(slot.open.as_ref().map(|_| ("tree", Source::Tree)))
}

/// Appends the object's keys to `given` in declared order, and gives its `_unknown`.
pub(super) fn collect<'a>(
    table: &Table,
    structure: &Structure,
    object: Item<'a>,
    given: &mut Vec<Given<'a>>,
) -> Result<Option<Item<'a>>, Error> {
    let (members, base) = (table.members(structure), given.len());
    let (mut unknown, mut likely, mut absent) = (None, 0, false);
    for item in object.members()? {
        let (position, source) = match find(table, members, item.key(), likely) {
            Some(found) => found,
            None if alike(item.key(), unknown::KEY) => {
                if unknown.replace(item).is_some() {
                    return Err(item.repeated_key());
                }
                continue;
            }
            None => find_alike(table, members, item.key()).map_err(|error| item.blame(error))?,
        };
        given.push(Given {
            position: position as u8,
            source,
            item,
        });
        absent |= item.is_empty_object();
        likely = position;
    }
    let order = |given: &Given| (given.position, given.source);
    if !given[base..].is_sorted_by(|one, next| order(one) < order(next)) {
        given[base..].sort_unstable_by_key(order);
        let mut pairs = given[base..].windows(2);
        if let Some(pair) = pairs.find(|pair| order(&pair[0]) == order(&pair[1])) {
            return Err(pair[1].item.repeated_key());
        }
    }
    if absent {
        let is_absent = |given: &mut Given| {
            members[usize::from(given.position)].kind == Kind::Choice
                && given.item.is_empty_object()
        };
        given.extract_if(base.., is_absent).for_each(drop);
    }
    Ok(unknown)
}

impl Member<'_> {
    /// The member of this SEQUENCE or CHOICE that a key of a tree names, and the suffix of the
    /// key's helper. The key is matched as on input, whatever its hyphens and case.
    #[doc(hidden)]
    pub fn key(self, key: &str) -> Result<(Self, Option<&'static str>), Error> {
        let members = match self.kind() {
            Kind::Sequence | Kind::Choice => self
                .table
                .members(self.table.structure(self.table.slot(self.id))),
            _ => &[],
        };
        let found = find(self.table, members, key, 0).map(Ok);
        let (position, source) = found.unwrap_or_else(|| find_alike(self.table, members, key))?;
        let suffix = suffixes(self.table, &members[position]).find(|it| it.1 == source);
        let id = self.table.structure(self.table.slot(self.id)).first + position as u32;
        Ok((Self { id, ..self }, suffix.map(|it| it.0)))
    }
}

/// Keys mostly come in declared order, so the search starts at the last one's member.
fn find(table: &Table, members: &[Slot], key: &str, likely: usize) -> Option<(usize, Source)> {
    let (key, mut position) = (key.as_bytes(), likely);
    for _ in members {
        let member = &members[position];
        let name = member.name.as_bytes();
        match key.split_at_checked(name.len()) {
            Some((start, [])) if same(start, name) => return Some((position, Source::Raw)),
            Some((start, [b'_', suffix @ ..])) if same(start, name) => {
                let mut known = suffixes(table, member);
                let (_, source) = known.find(|(known, _)| same(known.as_bytes(), suffix))?;
                return Some((position, source));
            }
            _ => {}
        }
        position = if position + 1 == members.len() {
            0
        } else {
            position + 1
        };
    }
    None
}

/// Compares short names by their two ends, which overlap, and so without a call.
#[inline(always)]
fn same(one: &[u8], other: &[u8]) -> bool {
    #[inline(always)]
    fn ends<const N: usize>(one: &[u8], other: &[u8]) -> bool {
        one.first_chunk::<N>() == other.first_chunk() && one.last_chunk::<N>() == other.last_chunk()
    }
    one.len() == other.len()
        && match one.len() {
            2..4 => ends::<2>(one, other),
            4..8 => ends::<4>(one, other),
            8..16 => ends::<8>(one, other),
            16..=32 => ends::<16>(one, other),
            _ => one == other,
        }
}

/// Matches a key whatever its hyphens and case.
#[cold]
fn find_alike(table: &Table, members: &[Slot], key: &str) -> Result<(usize, Source), Error> {
    // No member's name has an underscore, so the first one starts a suffix.
    let split = key.split_once('_');
    let name = split.map_or(key, |(name, _)| name);
    let source = |member| match split {
        Some((_, suffix)) => Some(
            suffixes(table, member)
                .find(|(known, _)| alike(known, suffix))?
                .1,
        ),
        None => Some(Source::Raw),
    };
    let named = members
        .iter()
        .enumerate()
        .filter(|(_, member)| alike(&member.name, name));
    let mut found = named.filter_map(|(position, member)| Some((position, source(member)?)));
    match (found.next(), found.next()) {
        (Some(only), None) => Ok(only),
        (Some((one, _)), Some((other, _))) => {
            let (key, one, other) = (excerpt(name), &members[one].name, &members[other].name);
            let message = format!("`{key}` could be `{one}` or `{other}`; spell it as one of them");
            Err(Error::new(ErrorKind::UnknownKey, message))
        }
        _ => Err(unknown_key(table, members, key)),
    }
}

/// Gives a USSD text that has no coding scheme the default one. `given` holds the object's keys from
/// `base` on, and those before `at` have been read.
#[cold]
pub(super) fn assume_scheme<'a>(
    members: &[Slot],
    given: &mut Vec<Given<'a>>,
    base: usize,
    at: usize,
) {
    let is = |member: &Slot, test: fn(&Family) -> bool| member.family.is_some_and(test);
    let strings = given[at..].chunk_by(|one, next| one.position == next.position);
    let text = strings.map(|sources| sources[0]).find(|first| {
        matches!(first.source, Source::Helper(_))
            && is(
                &members[usize::from(first.position)],
                Family::is_ussd_string,
            )
    });
    let Some(text) = text else { return };
    let before = &members[..usize::from(text.position)];
    let scheme = before
        .iter()
        .rposition(|member| is(member, Family::is_ussd_coding));
    let Some(position) = scheme.filter(|&scheme| before[scheme].role == Role::Required) else {
        return;
    };
    let position = position as u8;
    let place = given[base..].binary_search_by_key(&position, |given| given.position);
    if place == Err(at - base) {
        let source = Source::Assumed;
        given.insert(
            at,
            Given {
                position,
                source,
                ..text
            },
        );
    }
}

#[cold]
fn unknown_key(table: &Table, members: &[Slot], key: &str) -> Error {
    let keys = members.iter().flat_map(|member| {
        let helpers =
            suffixes(table, member).map(|(suffix, _)| format!("{}_{suffix}", member.name));
        [member.name.to_string()].into_iter().chain(helpers)
    });
    no_such_key(key, keys.chain([unknown::KEY.to_owned()]))
}
