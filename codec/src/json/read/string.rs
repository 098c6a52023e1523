//! Strings, given raw or through their helpers.

use std::ops::Range;

use super::Reader;
use super::keys::{Given, Source};
use crate::ber::{contents, read};
use crate::error::{Error, ErrorKind};
use crate::helpers::{Coding, Family, HelperRole, migration};
use crate::json::document::Item;
use crate::schema::Kind;
use crate::schema::table::Slot;
use crate::store::Node;

impl Reader<'_> {
    /// Appends the contents that a raw field or `_hex` gives to the store's octets.
    pub(super) fn string(&mut self, slot: &Slot, item: Item<'_>, depth: u32) -> Result<(), Error> {
        let start = self.tree.store.octets.len();
        if slot.kind == Kind::ObjectIdentifier {
            return contents::parse_oid(item.text("a dotted string")?, &mut self.tree.store.octets);
        }
        item.hex_into(&mut self.tree.store.octets)?;
        match slot.kind {
            Kind::BitString => contents::check_bits(&self.tree.store.octets[start..])
                .map_err(|error| Error::new(ErrorKind::InvalidValue, error.message())),
            Kind::Any if slot.wrappers.is_empty() => {
                self.element(start, false, depth)?;
                self.opaque_tag(slot, start)
            }
            Kind::Any => self.element(start, true, depth),
            _ => Ok(()),
        }
    }

    /// Checks that a decoder would take the element at `start` for a value of `slot`.
    fn opaque_tag(&self, slot: &Slot, start: usize) -> Result<(), Error> {
        let (tag, _) = read::identifier(&self.tree.store.octets, start)?;
        let message = match slot.starts.tags() {
            _ if slot.starts.has(tag) => return Ok(()),
            Some([own]) => format!("expected an element with the tag {own}, found {tag}"),
            _ => format!("{tag} is the tag of another member"),
        };
        Err(Error::new(ErrorKind::InvalidValue, message))
    }

    /// Checks that the store's octets from `start` on are one element. Lenient reading lets pass
    /// what it could decode again: bad contents, or anything that a wrapper `delimits`.
    pub(super) fn element(
        &mut self,
        start: usize,
        delimits: bool,
        depth: u32,
    ) -> Result<(), Error> {
        let octets = &self.tree.store.octets[start..];
        let error = match read::single(octets, 0, depth, self.tree.options) {
            Ok(_) => return Ok(()),
            Err(error) if error.kind() == ErrorKind::Limit => {
                return Err(self.tree.options.too_deep());
            }
            Err(error) => Error::new(
                ErrorKind::InvalidValue,
                format!("expected one whole element with its tag and length: {error}"),
            ),
        };
        let whole = read::header(octets, 0)
            .is_ok_and(|element| !element.indefinite && element.end == octets.len());
        if delimits || whole {
            self.tree.tolerate(error)
        } else {
            Err(error)
        }
    }

    /// Reads the helpers of a string, or of a list of strings. `node` exists if it was given raw.
    pub(super) fn helpers(
        &mut self,
        id: u32,
        node: usize,
        sources: Range<usize>,
        coding: Coding,
        depth: u32,
    ) -> Result<(), Error> {
        let slot = self.tree.table.slot(id);
        let Some(family) = self.tree.table.described(slot).family else {
            return Ok(());
        };
        let (first, is_list) = (self.given[sources.start], slot.kind == Kind::List);
        let coding = if is_list { Coding::default() } else { coding };
        self.work.given.clear();
        for at in sources.clone() {
            let Given {
                source: Source::Helper(index),
                item,
                ..
            } = self.given[at]
            else {
                continue;
            };
            if let Err(error) =
                family.helpers[usize::from(index)].read(item, index.into(), &mut self.work.given)
            {
                self.overrule(first, item.blame(error))?;
            }
        }
        if !matches!(first.source, Source::Raw | Source::Names) {
            let start = self.tree.store.octets.len();
            self.pack(
                self.tree.table.described(slot),
                family,
                sources.clone(),
                coding,
                depth + u32::from(is_list),
            )?;
            self.tree.open(id);
            if is_list {
                let entry = self.tree.open(self.tree.table.structure(slot).first);
                self.finish(entry, start)?;
            }
            self.finish(node, start)?;
        }
        if sources.len() > 1 {
            self.agree(node + usize::from(is_list), family, sources, coding)
        } else {
            Ok(())
        }
    }

    /// Appends the contents that `_hex` or the other helpers describe.
    fn pack(
        &mut self,
        slot: &Slot,
        family: &Family,
        sources: Range<usize>,
        coding: Coding,
        depth: u32,
    ) -> Result<(), Error> {
        let (first, start) = (self.given[sources.start], self.tree.store.octets.len());
        if first.source == Source::Hex {
            self.string(slot, first.item, depth)
                .map_err(|error| first.item.blame(error))?;
            let outcome = family.admit_hex(self.tree.store.octets.len() - start);
            return outcome.or_else(|error| self.tree.tolerate(first.item.blame(error)));
        }
        let is_source = |given: &&Given| match given.source {
            Source::Helper(index) => {
                family.helpers[usize::from(index)].role() != HelperRole::Qualifier
            }
            source => source == Source::Assumed,
        };
        let Some(source) = self.given[sources].iter().find(is_source) else {
            let suffixes = family
                .helpers
                .iter()
                .filter(|helper| helper.role() == HelperRole::Source);
            let suffixes: Vec<_> = suffixes
                .map(|helper| format!("`_{}`", helper.suffix()))
                .collect();
            let message = format!(
                "this only qualifies a value; give {} or the raw field too",
                suffixes.join(" or ")
            );
            return Err(first.item.blame(Error::new(ErrorKind::NoSource, message)));
        };
        family
            .pack(&self.work.given, coding, &mut self.tree.store.octets)
            .map_err(|error| source.item.blame(error))
    }

    /// Checks each helper against the contents of `node`, which an empty list lacks.
    fn agree(
        &mut self,
        node: usize,
        family: &Family,
        sources: Range<usize>,
        coding: Coding,
    ) -> Result<(), Error> {
        let (first, node) = (
            self.given[sources.start],
            self.tree.store.nodes.get(node).copied(),
        );
        self.work.found.clear();
        if let Some(node) = node {
            let octets = node.contents.of(&[], &self.tree.store.octets);
            family.unpack_to_compare(octets, coding, self.work);
        }
        let helpers_agree = self.work.found.covers(&self.work.given)
            || node.is_some_and(|node| self.migrates(node, family, coding, first));
        for at in sources {
            let Given { source, item, .. } = self.given[at];
            if helpers_agree && source != Source::Hex {
                continue;
            }
            let octets = node.map(|node| node.contents.of(&[], &self.tree.store.octets));
            let found = match source {
                Source::Hex => {
                    self.work.octets.clear();
                    if let Err(error) = item.hex_into(&mut self.work.octets) {
                        self.overrule(first, item.blame(error))?;
                        continue;
                    }
                    (octets != Some(&self.work.octets))
                        .then(|| octets.map(|octets| format!("\"{}\"", crate::hex::encode(octets))))
                }
                Source::Helper(index) => {
                    let (given, found) = (
                        self.work.given.get(index.into()),
                        self.work.found.get(index.into()),
                    );
                    (given.is_some() && given != found)
                        .then(|| found.map(|found| found.to_string()))
                }
                _ => None,
            };
            if let Some(found) = found {
                let found = found.map_or("no such helper".to_owned(), |found| {
                    crate::error::excerpt(&found)
                });
                let by = if matches!(first.source, Source::Helper(_)) {
                    "the other helpers give".to_owned()
                } else {
                    format!("{} gives", first.item.key())
                };
                let message = format!("{by} {found}; make them agree, or leave one out");
                self.overrule(first, item.blame(Error::new(ErrorKind::Conflict, message)))?;
            }
        }
        Ok(())
    }

    /// Whether the helpers of `node` are those of a stored tree, which draws a warning.
    #[cold]
    fn migrates(&mut self, node: Node, family: &Family, coding: Coding, first: Given<'_>) -> bool {
        let octets = node.contents.of(&[], &self.tree.store.octets);
        let Some(alphabet) = migration::recognise(family, octets, coding, &self.work.given) else {
            return false;
        };
        self.migrated_coding = alphabet;
        let message = format!(
            "an earlier release showed {} with these helpers; decode it again to see today's",
            crate::error::excerpt(&crate::hex::encode(octets))
        );
        let warning = first.item.blame(Error::new(ErrorKind::Outdated, message));
        self.tree.warn(warning);
        true
    }

    /// Under lenient reading the raw field or `_hex` wins over a helper that is at fault.
    pub(super) fn overrule(&mut self, first: Given<'_>, error: Error) -> Result<(), Error> {
        if matches!(first.source, Source::Raw | Source::Hex) {
            self.tree.tolerate(error)
        } else {
            Err(error)
        }
    }
}
