//! From an application context to its variant, and from an operation to its context.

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
        let dotted = contents::dotted(octets);
        let context = match self.catalogue.context(&dotted) {
            Some((name, variant)) => Context {
                name: Some(name),
                variant: Some(variant),
            },
            None => Context {
                name: None,
                variant: self.catalogue.under_arc(&dotted),
            },
        };
        if self.seen.len() < MOST_KEPT && octets.len() <= MOST_OCTETS {
            self.seen.push((octets.into(), context));
        }
        Ok(context)
    }
}

/// The dotted form of an application context that holds the operation with this code in `variant`.
///
/// With no code, as for an error, it is the variant's main context. A vendor's variant has one if
/// it extends a standard one or lists its own.
///
/// ```
/// use sigcodec::{Catalogue, tcap};
///
/// let map3 = Catalogue::builtin().variant("map3")?;
/// assert_eq!(tcap::usual_context(map3, Some(45)).unwrap(), "0.4.0.0.1.0.20.3");
/// # Ok::<(), sigcodec::Error>(())
/// ```
pub fn usual_context(variant: &Variant, code: Option<i64>) -> Option<String> {
    let context = crate::Context::usual(variant.application_contexts(), code)?;
    Some(context.dotted().to_owned())
}

/// The context decides, unless its variant gives way to the given one.
#[inline]
pub(super) fn settle<'c>(
    of_context: Option<&'c Variant>,
    given: Option<&'c Variant>,
) -> Option<&'c Variant> {
    match (of_context, given) {
        (Some(of_context), Some(given)) if of_context.gives_way_to(given) => Some(given),
        _ => of_context.or(given),
    }
}
