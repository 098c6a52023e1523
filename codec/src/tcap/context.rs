//! From an application context to its variant.

use crate::ber::contents;
use crate::catalogue::{Catalogue, Variant};
use crate::error::Error;

/// Traffic has a few contexts. More than this many, or longer ones, are looked up each time.
const MOST_KEPT: usize = 64;
const MOST_OCTETS: usize = 32;

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Context<'c> {
    pub name: Option<&'c str>,
    pub variant: Option<&'c Variant>,
}

#[derive(Debug)]
pub(super) struct Contexts<'c> {
    pub catalogue: &'c Catalogue,
    seen: Vec<(Box<[u8]>, Context<'c>)>,
}

impl<'c> Contexts<'c> {
    pub fn new(catalogue: &'c Catalogue) -> Self {
        Self {
            catalogue,
            seen: Vec::new(),
        }
    }

    /// Checks the contents of an OBJECT IDENTIFIER, and looks it up.
    #[inline]
    pub fn find(&mut self, octets: &[u8]) -> Result<Context<'c>, Error> {
        match self.seen.iter().find(|(seen, _)| **seen == *octets) {
            Some(&(_, context)) => Ok(context),
            None => self.look_up(octets),
        }
    }

    #[cold]
    fn look_up(&mut self, octets: &[u8]) -> Result<Context<'c>, Error> {
        contents::check_oid(octets)?;
        let context = match self.catalogue.context(&contents::dotted(octets)) {
            Some((name, variant)) => Context {
                name: Some(name),
                variant: Some(variant),
            },
            None => Context {
                name: None,
                variant: unlisted(octets).and_then(|name| self.catalogue.standing_for(name)),
            },
        };
        if self.seen.len() < MOST_KEPT && octets.len() <= MOST_OCTETS {
            self.seen.push((octets.into(), context));
        }
        Ok(context)
    }
}

/// The variant of a context that no schema lists, by the arc that it lies under.
fn unlisted(octets: &[u8]) -> Option<&'static str> {
    match octets {
        [4, 0, 0, 1, 0, 0..50, 1 | 2] => Some("map2"),
        [4, 0, 0, 1, 0, 0..50, 3..0x80] => Some("map3"),
        [4, 0, 0, 1, 20 | 21, 3, _] => Some("camel3"),
        [4, 0, 0, 1, 22 | 23, 3, _] => Some("camel4"),
        [4, 0, 1, 1, 1, ..] => Some("cs1"),
        _ => None,
    }
}

/// The context decides, unless the given variant is a vendor's form of the same one.
#[inline]
pub(super) fn settle<'c>(
    of_context: Option<&'c Variant>,
    given: Option<&'c Variant>,
) -> Option<&'c Variant> {
    match (of_context, given) {
        (Some(of_context), Some(given))
            if given.is_loaded() && given.base() == of_context.base() =>
        {
            Some(given)
        }
        _ => of_context.or(given),
    }
}
