//! One request to an adapter, and the answer that it must get.

use crate::adapter::Request;
use crate::fault::InvalidCase;

#[derive(Clone, Debug, PartialEq)]
pub struct Probe {
    pub request: Request,
    pub expected: Expected,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Expected {
    /// The value that these octets hold. They have the shortest, definite lengths, or are the
    /// contents of one packed field.
    Value(Vec<u8>),
    /// The kind and the path of the error, as a vector has them.
    Refusal { kind: String, path: String },
}

impl Probe {
    pub fn each(
        requests: impl IntoIterator<Item = Request>,
        expected: &Expected,
    ) -> impl Iterator<Item = Self> {
        requests.into_iter().map(|request| Self {
            request,
            expected: expected.clone(),
        })
    }

    /// The message that is sent, as octets or as a valid tree.
    pub fn octets(&self) -> Option<&[u8]> {
        let plain = self
            .expected
            .plain()
            .filter(|_| self.request.family().is_none());
        self.request.octets().or(plain)
    }
}

impl Expected {
    pub fn refusal_of(case: &InvalidCase) -> Self {
        Self::Refusal {
            kind: case.kind().name().into(),
            path: case.path().into(),
        }
    }

    pub fn plain(&self) -> Option<&[u8]> {
        match self {
            Self::Value(plain) => Some(plain),
            Self::Refusal { .. } => None,
        }
    }
}
