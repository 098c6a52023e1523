//! What is less than a whole message: bare components, and the start of a damaged message.

use super::parts::{Extent, MessageBuilder};
use super::{Codec, Message, decode, explain};
use crate::catalogue::Variant;
use crate::error::Error;
use crate::explain::Explanation;

impl<'c> Codec<'c> {
    /// Decodes a component portion, or one or more components, with no message around them. The
    /// result shows only `components`, and its kind is
    /// [`Unidirectional`](super::MessageKind::Unidirectional).
    ///
    /// ```
    /// use sigcodec::{Catalogue, Options, tcap};
    ///
    /// let mut codec = tcap::Codec::new(Catalogue::builtin(), Options::new());
    /// let result = codec.decode_components(&[0xa2, 0x03, 0x02, 0x01, 0x07], None)?;
    /// assert_eq!(result.to_json(), r#"{"components":[{"kind":"returnResultLast","invokeID":7}]}"#);
    /// # Ok::<(), sigcodec::Error>(())
    /// ```
    pub fn decode_components<'a>(
        &'a mut self,
        octets: &'a [u8],
        variant: Option<&'c Variant>,
    ) -> Result<Message<'a, 'c>, Error> {
        self.options.admit_message(octets.len())?;
        self.builder(octets).decode_bare(variant)?;
        Ok(Message::new(&self.parts, octets, self.options))
    }

    /// Does as [`explain`](Self::explain) for what
    /// [`decode_components`](Self::decode_components) takes.
    pub fn explain_components(
        &mut self,
        octets: &[u8],
        variant: Option<&'c Variant>,
    ) -> Explanation {
        let verdict = self
            .decode_components(octets, variant)
            .map(|message| message.warnings().to_vec());
        explain::components(octets, verdict, &self.options, &mut self.contexts, variant)
    }

    /// Reads what can be read of a message that [`decode_with`](Self::decode_with) refuses: all
    /// that comes before a cut, whatever the lengths around it say. A value that is cut is left
    /// out, and no default is filled in. `None` if not even a transaction id or a portion is there.
    ///
    /// ```
    /// use sigcodec::{Catalogue, Options, tcap};
    ///
    /// let mut codec = tcap::Codec::new(Catalogue::builtin(), Options::new());
    /// let cut = [0x65, 0x20, 0x48, 0x01, 0x07, 0x49, 0x04, 0x00];
    /// let start = codec.salvage(&cut, |head| head.variant()).unwrap();
    /// assert_eq!(start.to_json(), r#"{"type":"continue","otid":"07"}"#);
    /// ```
    pub fn salvage(
        &mut self,
        octets: &[u8],
        choose: impl FnOnce(&Message<'_, 'c>) -> Option<&'c Variant>,
    ) -> Option<Message<'_, 'c>> {
        let options = self.options.lenient(true).defaults(false);
        options.admit_message(octets.len()).ok()?;
        octets.clone_into(&mut self.mended);
        decode::mend(&mut self.mended, &options);
        self.parts.clear();
        self.parts.extent = Extent::Start;
        let mut builder = MessageBuilder {
            parts: &mut self.parts,
            contexts: &mut self.contexts,
            options: &options,
            input: &self.mended,
        };
        if let Ok(rest) = builder.decode_head() {
            builder.parts.variant = choose(&Message::new(builder.parts, builder.input, options));
            // The parts that come before a fault have been stored.
            let _ = builder.decode_rest(rest);
        }
        // Most would only say that what came after the cut is missing.
        self.parts.store.warnings.clear();
        let parts = &self.parts;
        let has_id = parts.otid.or(parts.dtid).is_some();
        (has_id || parts.dialogue.is_some() || parts.has_components)
            .then(|| Message::new(parts, &self.mended, options))
    }
}
