//! Whole TCAP messages (ITU-T Q.773): the transaction, the dialogue and the components.
//!
//! ```
//! use serde_json::json;
//! use sigcodec::{Catalogue, Options, hex, tcap};
//!
//! let mut codec = tcap::Codec::new(Catalogue::builtin(), Options::new());
//! let release = json!({
//!     "type": "end",
//!     "dtid": "01",
//!     "components": [{
//!         "kind": "invoke",
//!         "invokeID": 1,
//!         "operation": "releaseCall",
//!         "parameter": {"initialCallSegment_cause": 16},
//!     }],
//! });
//! let octets = codec.read_value(&release, None)?.encode();
//! assert_eq!(hex::encode(&octets), "64114901016c0ca10a02010102011604028090");
//!
//! // This message has no application context to pick the variant.
//! let camel2 = Catalogue::builtin().variant("camel2")?;
//! let message = codec.decode(&octets, Some(camel2))?;
//! let parameter = message.components().next().unwrap().parameter().unwrap();
//! assert_eq!(parameter.get("initialCallSegment_cause"), Some(json!(16)));
//! # Ok::<(), sigcodec::Error>(())
//! ```
//!
//! The application context picks the variant, and the operation code the schema. A parameter
//! without a schema keeps its octets as `parameter_hex`. Under [`Options::lenient`] so does one that
//! cannot be read, and so does a component, a dialogue or user information.

mod anonymise;
mod context;
mod decode;
mod encode;
mod explain;
mod incomplete;
mod lint;
mod message;
mod parts;
mod read;
mod show;
mod terms;

use context::Contexts;
pub use context::usual_context;
pub use message::{Component, Message};
use parts::{MessageBuilder, Parts};
use serde_json::Value;
pub use terms::{ComponentKind, MessageKind};

use crate::catalogue::{Catalogue, Variant};
use crate::error::Error;
use crate::explain::Explanation;
use crate::json::document::Document;
use crate::options::Options;

/// Decodes TCAP messages and reads their JSON, with buffers that it reuses.
///
/// Each method takes the variant that serves where a message has no known application context.
#[derive(Debug)]
pub struct Codec<'c> {
    options: Options,
    contexts: Contexts<'c>,
    parts: Parts<'c>,
    /// The octets of the message that was last salvaged.
    mended: Vec<u8>,
}

impl<'c> Codec<'c> {
    /// A codec for the variants of `catalogue`.
    pub fn new(catalogue: &'c Catalogue, options: Options) -> Self {
        Self {
            options,
            contexts: Contexts::new(catalogue),
            parts: Parts::default(),
            mended: Vec::new(),
        }
    }

    /// Decodes and validates a message with its parameters.
    #[inline]
    pub fn decode<'a>(
        &'a mut self,
        octets: &'a [u8],
        variant: Option<&'c Variant>,
    ) -> Result<Message<'a, 'c>, Error> {
        self.decode_with(octets, |head| context::settle(head.variant(), variant))
    }

    /// Decodes a message whose variant `choose` picks, such as from earlier messages of its
    /// dialogue. It is shown the message without the components, with the variant of its context.
    #[inline]
    pub fn decode_with<'a>(
        &'a mut self,
        octets: &'a [u8],
        choose: impl FnOnce(&Message<'_, 'c>) -> Option<&'c Variant>,
    ) -> Result<Message<'a, 'c>, Error> {
        self.options.admit_message(octets.len())?;
        let mut builder = self.builder(octets);
        let rest = builder.decode_head()?;
        builder.parts.variant = choose(&Message::new(builder.parts, octets, *builder.options));
        builder.decode_rest(rest)?;
        Ok(Message::new(&self.parts, octets, self.options))
    }

    /// Decodes a message up to its components, which costs little and is enough to follow a dialogue.
    #[inline]
    pub fn decode_head<'a>(
        &'a mut self,
        octets: &'a [u8],
        variant: Option<&'c Variant>,
    ) -> Result<Message<'a, 'c>, Error> {
        self.options.admit_message(octets.len())?;
        self.builder(octets).decode_head()?;
        self.parts.variant = context::settle(self.parts.variant, variant);
        Ok(Message::new(&self.parts, octets, self.options))
    }

    /// Reads and validates a message in JSON text. [`Message::encode`] then gives its octets.
    pub fn read_json(
        &mut self,
        text: &str,
        variant: Option<&'c Variant>,
    ) -> Result<Message<'_, 'c>, Error> {
        self.read(&Document::parse(text, &self.options)?, variant)
    }

    /// Reads and validates a message. [`Message::encode`] then gives its octets.
    pub fn read_value(
        &mut self,
        tree: &Value,
        variant: Option<&'c Variant>,
    ) -> Result<Message<'_, 'c>, Error> {
        self.read(&Document::of_value(tree, &self.options)?, variant)
    }

    fn read(
        &mut self,
        document: &Document,
        variant: Option<&'c Variant>,
    ) -> Result<Message<'_, 'c>, Error> {
        self.builder(&[]).read_message(document.root(), variant)?;
        if !self.parts.store.warnings.is_empty() {
            document.root().refuse_repeated_keys()?;
        }
        let message = Message::new(&self.parts, &[], self.options);
        if self
            .parts
            .store
            .may_exceed(self.options.max_message, self.parts.count())
        {
            self.options.admit_message(message.encode().len())?;
        }
        Ok(message)
    }

    /// Sets the octets beside their paths and meanings, up to the fault in a bad message.
    pub fn explain(&mut self, octets: &[u8], variant: Option<&'c Variant>) -> Explanation {
        let verdict = self
            .decode(octets, variant)
            .map(|message| message.warnings().to_vec());
        explain::message(octets, verdict, &self.options, &mut self.contexts, variant)
    }

    #[inline]
    fn builder<'a>(&'a mut self, input: &'a [u8]) -> MessageBuilder<'a, 'c> {
        self.parts.clear();
        MessageBuilder {
            parts: &mut self.parts,
            contexts: &mut self.contexts,
            options: &self.options,
            input,
        }
    }
}
