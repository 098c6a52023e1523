//! The contents of a value without its tag and length, as tools show a field.

use crate::ber::{Header, write};
use crate::error::{Error, ErrorKind};
use crate::schema::{Kind, Schema};
use crate::tree::Tree;

impl Schema {
    /// Puts the outermost tag and a length before `contents`, which can then be decoded. A CHOICE
    /// is refused, since only a tag tells its alternatives apart.
    ///
    /// ```
    /// let schema = sigcodec::Catalogue::builtin().type_schema("IMSI", None)?;
    /// let octets = schema.with_header(&[0x00, 0x01, 0x01])?;
    /// assert_eq!(octets, [0x04, 0x03, 0x00, 0x01, 0x01]);
    /// assert_eq!(schema.decode(&octets)?.encode_contents(), [0x00, 0x01, 0x01]);
    /// # Ok::<(), sigcodec::Error>(())
    /// ```
    pub fn with_header(&self, contents: &[u8]) -> Result<Vec<u8>, Error> {
        let mut member = self.root();
        let (tag, constructed) = loop {
            let mut alternatives = member.members();
            match (member.wrappers(), member.tag()) {
                ([outermost, ..], _) => break (outermost.tag(), !outermost.is_octet_string()),
                ([], Some(tag)) => {
                    break (tag, matches!(member.kind(), Kind::Sequence | Kind::List));
                }
                ([], None) => match (alternatives.next(), alternatives.next()) {
                    (Some(only), None) => member = only,
                    _ => {
                        let name = self.name();
                        let message =
                            format!("{name} has no one tag, so its contents alone cannot be read");
                        return Err(Error::new(ErrorKind::Unsupported, message));
                    }
                },
            }
        };
        let mut octets = Vec::new();
        let start = write::open(tag, constructed, &mut octets);
        octets.extend_from_slice(contents);
        write::close(start, &mut octets);
        Ok(octets)
    }
}

impl Tree<'_> {
    /// What [`encode`](Self::encode) gives, without the outermost tag and length.
    pub fn encode_contents(&self) -> Vec<u8> {
        let mut octets = self.encode();
        let size = Header::read(&octets).map_or(0, |header| header.size);
        octets.split_off(size)
    }
}
