//! SCCP management (Q.713 §5.3), the data of a message to subsystem 1, in the ITU form.
//!
//! ```text
//! type  affected subsystem  affected point code (2)  multiplicity
//! ```

use super::{Error, Layer, Reason};

pub const SUBSYSTEM_ALLOWED: u8 = 1;
pub const SUBSYSTEM_TEST: u8 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Message {
    pub kind: u8,
    pub ssn: u8,
    pub point_code: u16,
}

impl Message {
    pub fn parse(data: &[u8]) -> Result<Self, Error> {
        let Some(&[kind, ssn, low, high, _multiplicity]) = data.first_chunk() else {
            return Err(Layer::Sccp.damaged(Reason::CutMessageHeader));
        };
        let point_code = u16::from_le_bytes([low, high]) & 0x3fff;
        Ok(Self {
            kind,
            ssn,
            point_code,
        })
    }

    pub fn emit(&self, out: &mut Vec<u8>) {
        let [low, high] = self.point_code.to_le_bytes();
        out.extend([self.kind, self.ssn, low, high, 0]);
    }
}
