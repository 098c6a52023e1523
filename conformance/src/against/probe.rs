//! One request to an adapter, and the answer that it must get.

use serde_json::Value;
use sigcodec::{Error, Schema};

use super::target::Target;
use crate::fault::InvalidCase;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Probe {
    pub request: Request,
    pub expected: Expected,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Request {
    Recode(Vec<u8>),
    Decode(Vec<u8>),
    Encode(Value),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Expected {
    /// The raw view with defaults, and the octets with the shortest, definite lengths.
    Value { tree: Value, plain: Vec<u8> },
    /// The kind and the path of the error, as a vector has them.
    Refusal { kind: String, path: String },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Action {
    Recode,
    Decode,
    Encode,
}

impl Action {
    pub const ALL: [Self; 3] = [Self::Recode, Self::Decode, Self::Encode];

    pub fn name(self) -> &'static str {
        match self {
            Self::Recode => "recode",
            Self::Decode => "decode",
            Self::Encode => "encode",
        }
    }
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
}

impl Request {
    /// Both ways to have a message read.
    pub fn reading(octets: Vec<u8>) -> [Self; 2] {
        [Self::Recode(octets.clone()), Self::Decode(octets)]
    }

    pub fn action(&self) -> Action {
        match self {
            Self::Recode(_) => Action::Recode,
            Self::Decode(_) => Action::Decode,
            Self::Encode(_) => Action::Encode,
        }
    }

    pub fn octets(&self) -> Option<&[u8]> {
        match self {
            Self::Recode(octets) | Self::Decode(octets) => Some(octets),
            Self::Encode(_) => None,
        }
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
            Self::Value { plain, .. } => Some(plain),
            Self::Refusal { .. } => None,
        }
    }
}

/// What sigcodec reads from a message.
pub(super) struct Reading {
    /// The raw view, with defaults.
    pub tree: Value,
    /// The same members with the shortest, definite lengths.
    pub plain: Vec<u8>,
}

impl Reading {
    pub fn of(schema: &Schema, octets: &[u8]) -> Result<Self, Error> {
        Target::Value(schema).read(octets)
    }
}
