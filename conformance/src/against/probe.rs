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
    /// The value that these octets hold. They have the shortest, definite lengths.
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

    /// The octets that are sent, or those of a valid tree that is sent.
    pub fn octets(&self) -> Option<&[u8]> {
        self.request.octets().or(self.expected.plain())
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
