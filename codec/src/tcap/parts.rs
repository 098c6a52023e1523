//! The storage of a message, which is filled from octets or from JSON.

use std::fmt::Display;
use std::sync::OnceLock;

use super::context::{Context, Contexts};
use super::terms::{ComponentKind, DialogueKind, MessageKind};
use crate::catalogue::{Catalogue, Operation, Variant};
use crate::error::{Error, ErrorKind, out_of_range};
use crate::options::Options;
use crate::schema::Schema;
use crate::store::{Span, Store};

#[derive(Debug, Default)]
pub(super) struct Parts<'c> {
    pub kind: MessageKind,
    pub extent: Extent,
    pub otid: Option<Span>,
    pub dtid: Option<Span>,
    pub p_abort_cause: Option<i64>,
    pub dialogue: Option<Kept<Dialogue<'c>>>,
    /// The entries of the dialogue's user information. A MAP dialogue PDU is a node of `store`.
    pub information: Vec<Kept<u32>>,
    pub has_components: bool,
    pub components: Vec<Component<'c>>,
    /// The variant in which the components are looked up. Until they are read, it is the context's.
    pub variant: Option<&'c Variant>,
    pub store: Store,
}

/// How much of a message the parts are.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Extent {
    #[default]
    Whole,
    /// What comes before the damage.
    Start,
    /// A component portion alone.
    Portion,
    /// Components with nothing around them.
    Components,
}

impl Parts<'_> {
    #[inline]
    pub fn clear(&mut self) {
        (
            self.otid,
            self.dtid,
            self.p_abort_cause,
            self.dialogue,
            self.variant,
        ) = Default::default();
        (self.has_components, self.extent) = (false, Extent::Whole);
        self.information.clear();
        self.components.clear();
        self.store.clear();
    }

    /// A generous count of the values that are not nodes of the store.
    pub fn count(&self) -> usize {
        self.components.len() + self.information.len() + 4
    }
}

/// A part as it was read, or else its whole element.
#[derive(Debug, Clone, Copy)]
pub(super) enum Kept<T> {
    Read(T),
    Octets(Span),
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Dialogue<'c> {
    pub kind: DialogueKind,
    pub protocol_version: Option<Span>,
    pub context: Option<(Span, Context<'c>)>,
    /// A response's result, or an abort's source.
    pub outcome: Option<i64>,
    /// The alternative and its value.
    pub diagnostic: Option<(usize, i64)>,
    /// The entries are [`Parts::information`].
    pub information: Option<Kept<()>>,
}

impl Dialogue<'_> {
    pub fn new(kind: DialogueKind) -> Self {
        Self {
            kind,
            protocol_version: None,
            context: None,
            outcome: None,
            diagnostic: None,
            information: None,
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Code {
    Local(i64),
    Global(Span),
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Component<'c> {
    pub kind: ComponentKind,
    /// The whole element, if it could not be read. Then the rest is empty.
    pub octets: Option<Span>,
    /// None in a reject whose id is not derivable.
    pub invoke_id: Option<i64>,
    /// The inner none is the NULL form.
    pub linked_id: Option<Option<i64>>,
    pub code: Option<Code>,
    pub operation: Option<(&'c Variant, &'c Operation)>,
    /// The root of its tree in the store.
    pub parameter: Option<Kept<u32>>,
    /// The alternative and its value.
    pub problem: Option<(usize, i64)>,
}

impl<'c> Component<'c> {
    #[inline]
    pub fn new(kind: ComponentKind) -> Self {
        Self {
            kind,
            octets: None,
            invoke_id: None,
            linked_id: None,
            code: None,
            operation: None,
            parameter: None,
            problem: None,
        }
    }

    #[inline]
    pub fn set_code(&mut self, code: i64, variant: Option<&'c Variant>) {
        let find = if self.kind == ComponentKind::ReturnError {
            Variant::error
        } else {
            Variant::operation
        };
        self.code = Some(Code::Local(code));
        self.operation = variant.and_then(|variant| Some((variant, find(variant, code)?)));
    }

    #[inline]
    pub fn schema(&self) -> Option<&'c Schema> {
        self.operation?.1.schema(self.kind.is_result())
    }
}

pub(super) fn map_dialogue() -> &'static Schema {
    static SCHEMA: OnceLock<&Schema> = OnceLock::new();
    // The catalogue test compiles this type, so the panic cannot ship.
    let compile = || {
        Catalogue::builtin()
            .variant("map3")?
            .type_schema("MAP-DialoguePDU")
    };
    SCHEMA.get_or_init(|| compile().unwrap_or_else(|error| panic!("{error}")))
}

/// Fills [`Parts`], with the checks that octets and JSON have in common.
pub(super) struct MessageBuilder<'a, 'c> {
    pub parts: &'a mut Parts<'c>,
    pub contexts: &'a mut Contexts<'c>,
    pub options: &'a Options,
    pub input: &'a [u8],
}

impl MessageBuilder<'_, '_> {
    /// Does `work`, and puts `step` before the paths of its warnings and its error.
    #[inline(always)]
    pub fn under<T>(
        &mut self,
        step: impl Display,
        work: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let earlier = self.parts.store.warnings.len();
        let outcome = work(self);
        if self.parts.store.warnings.len() > earlier {
            self.parts
                .store
                .amend_warnings(earlier, |warning| warning.under(&step.to_string()));
        }
        outcome.map_err(|error| error.under(&step.to_string()))
    }

    #[cold]
    pub fn tolerate(&mut self, error: Error) -> Result<(), Error> {
        self.parts
            .store
            .tolerate(self.options, error, |_, warning| warning)
    }

    #[inline]
    pub fn check_range(
        &mut self,
        value: i64,
        (least, most): (i64, i64),
        offset: Option<usize>,
    ) -> Result<i64, Error> {
        if !(least..=most).contains(&value) {
            self.tolerate(out_of_range(least, most, value).at_any_offset(offset))?;
        }
        Ok(value)
    }

    #[inline]
    pub fn check_transaction_id(&mut self, id: Span, offset: Option<usize>) -> Result<Span, Error> {
        if !(1..=4).contains(&id.length) {
            let error = Error::new(
                ErrorKind::OutOfRange,
                format!("expected 1 to 4 octets, found {}", id.length),
            );
            self.tolerate(error.at_any_offset(offset))?;
        }
        Ok(id)
    }
}

/// The step of a path to a list's entry.
pub(super) struct Index(pub usize);

impl Display for Index {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "[{}]", self.0)
    }
}

#[cold]
pub(super) fn missing(what: &str) -> Error {
    Error::new(
        ErrorKind::MissingMember,
        format!("expected {what}, which is required"),
    )
}
