//! Explicit tags, and OCTET STRINGs with BER inside.

use super::{Decoder, unexpected};
use crate::ber::read::{self, Header};
use crate::error::{Error, ErrorKind, Limit};
use crate::schema::Kind;
use crate::schema::table::Slot;
use crate::store::Span;
use crate::tree::builder::{self, Builder};

impl Decoder<'_> {
    /// Reads `element`, which is wrapper number `level` of the open `node`.
    pub(super) fn wrapped(
        &mut self,
        node: usize,
        slot: &Slot,
        level: usize,
        element: &Header,
        depth: u32,
    ) -> Result<usize, Error> {
        match (slot.wrappers[level].containing, element.constructed) {
            (true, true) => return self.joined(node, slot, level, element, depth),
            (false, false) => self.primitive_for_constructed(element)?,
            _ => {}
        }
        self.inside(node, slot, level + 1, element, depth)
    }

    /// Reads the one element in `wrapper`: wrapper number `level`, or else the value's own.
    fn inside(
        &mut self,
        node: usize,
        slot: &Slot,
        level: usize,
        wrapper: &Header,
        depth: u32,
    ) -> Result<usize, Error> {
        if slot.kind == Kind::Any
            && level == slot.wrappers.len()
            && self.tree.options.lenient
            && !wrapper.indefinite
        {
            return self.anything(node, wrapper, depth);
        }
        let within = &self.input[..wrapper.end];
        if let Some(after) = wrapper.closes_at(within, wrapper.start) {
            return self.empty(node, slot, wrapper).map(|()| after);
        }
        let element = read::header(within, wrapper.start)
            .map_err(|error| self.blame_alternative(slot, level, wrapper, error))?;
        let at = match (slot.wrappers.get(level), slot.tag) {
            (Some(inner), _) if inner.tag == element.tag => {
                self.wrapped(node, slot, level, &element, depth)?
            }
            (Some(inner), _) => return Err(unexpected(&inner.tag.to_string(), &element)),
            (None, Some(tag)) if tag != element.tag => {
                return Err(unexpected(&format!("{} {tag}", slot.kind), &element));
            }
            (None, _) => self.bare(node, slot, &element, depth)?,
        };
        wrapper
            .closes_at(within, at)
            .ok_or_else(|| self.surplus(slot, level, &element, within, at))
    }

    /// Switches send bare contents where an ANY's element belongs. They are kept as they are.
    #[cold]
    fn anything(&mut self, node: usize, wrapper: &Header, depth: u32) -> Result<usize, Error> {
        match read::single(
            &self.input[..wrapper.end],
            wrapper.start,
            depth,
            self.tree.options,
        ) {
            Err(error) if error.kind() == ErrorKind::Limit => return Err(error),
            Err(error) => self.tree.tolerate(error)?,
            Ok(_) => {}
        }
        self.set_contents(node, wrapper.start, wrapper.end);
        Ok(wrapper.end)
    }

    #[cold]
    fn empty(&mut self, node: usize, slot: &Slot, wrapper: &Header) -> Result<(), Error> {
        if slot.kind != Kind::Choice {
            let message = format!("expected a value in {}, found none", wrapper.label());
            return Err(Error::new(ErrorKind::MissingMember, message).at_offset(wrapper.offset));
        }
        let error = self.tree.no_alternative(slot).at_offset(wrapper.offset);
        if !slot.role.in_sequence() {
            return Err(error);
        }
        self.tree.tolerate(error)?;
        self.tree.store.nodes.truncate(node);
        Ok(())
    }

    fn alternative_at(
        &self,
        slot: &Slot,
        level: usize,
        within: &[u8],
        at: usize,
    ) -> Option<(u32, &Slot)> {
        let (tag, _) = read::identifier(within, at)
            .ok()
            .filter(|_| slot.kind == Kind::Choice && level == slot.wrappers.len())?;
        self.tree
            .table
            .alternative(self.tree.table.structure(slot), tag)
    }

    #[cold]
    fn blame_alternative(
        &mut self,
        slot: &Slot,
        level: usize,
        wrapper: &Header,
        error: Error,
    ) -> Error {
        match self.alternative_at(slot, level, &self.input[..wrapper.end], wrapper.start) {
            Some((_, alternative)) => error.under(&alternative.name),
            None => error,
        }
    }

    /// The complaint about what follows `first` at `at`, where its wrapper should end.
    #[cold]
    fn surplus(
        &self,
        slot: &Slot,
        level: usize,
        first: &Header,
        within: &[u8],
        at: usize,
    ) -> Error {
        let name = |at| {
            self.alternative_at(slot, level, within, at)
                .map(|(_, alternative)| alternative.name.to_string())
        };
        match (
            read::header(within, at),
            name(at),
            read::nothing_after(within, at),
        ) {
            (Ok(_), Some(second), _) => builder::both(
                &name(first.offset).unwrap_or_else(|| first.label()),
                &second,
            )
            .at_offset(at),
            (_, _, Err(trailing)) => trailing,
            (_, _, Ok(())) => Error::new(
                ErrorKind::Truncated,
                "expected an end-of-contents mark, found no more octets",
            )
            .at_offset(at),
        }
    }

    /// BER in a constructed OCTET STRING may be split anywhere, so it is read from a joined copy.
    /// Faults in it have the offset of the string.
    #[cold]
    fn joined(
        &mut self,
        node: usize,
        slot: &Slot,
        level: usize,
        string: &Header,
        depth: u32,
    ) -> Result<usize, Error> {
        let Builder {
            table,
            options,
            root,
            ..
        } = self.tree;
        let store = &mut *self.tree.store;
        let mut input = Vec::new();
        let after = read::join(self.input, string, false, depth, options, &mut input)?;
        if store.octets.len() + input.len() > 4 * options.max_message as usize {
            return Err(Error::past(
                Limit::Message,
                "too many constructed strings lie within each other",
            )
            .at_offset(string.offset));
        }
        let (base, earlier_warnings) = (
            Span::OWNED | store.octets.len() as u32,
            store.warnings.len(),
        );
        store.octets.extend_from_slice(&input);
        let whole = Header {
            indefinite: false,
            offset: 0,
            start: 0,
            end: input.len(),
            ..*string
        };
        let mut inner = Decoder {
            tree: Builder {
                table,
                options,
                store,
                root,
            },
            input: &input,
            base,
        };
        let outcome = inner.inside(node, slot, level + 1, &whole, depth);
        self.tree
            .store
            .amend_warnings(earlier_warnings, |warning| warning.at_offset(string.offset));
        outcome
            .map(|_| after)
            .map_err(|error| error.at_offset(string.offset))
    }
}
