//! What the suite asks of an adapter, and what it gets back.

use std::panic::{self, AssertUnwindSafe};

use serde_json::Value;
use sigcodec::Subject;

use super::{Adapter, Breakdown, Declined, Reason, excerpt};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Action {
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

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Request {
    Recode(Vec<u8>),
    Decode(Vec<u8>),
    Encode(Value),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Answer {
    Octets(Vec<u8>),
    Tree(Value),
}

pub(crate) type Reply = Result<Answer, Reason>;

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

    /// Whether an adapter that supports one of the two requests must support the other.
    pub fn is_like(&self, other: &Self) -> bool {
        self.action() == other.action()
    }

    pub fn octets(&self) -> Option<&[u8]> {
        match self {
            Self::Recode(octets) | Self::Decode(octets) => Some(octets),
            Self::Encode(_) => None,
        }
    }

    /// Calls the adapter's method for this request, and catches a panic.
    pub fn call(&self, adapter: &dyn Adapter, subject: Subject<'_>) -> Reply {
        use Answer::{Octets, Tree};
        use Subject::{Operation, Tcap};
        let call = || match (subject, self) {
            (Operation(schema), Self::Recode(octets)) => adapter.recode(schema, octets).map(Octets),
            (Operation(schema), Self::Decode(octets)) => adapter.decode(schema, octets).map(Tree),
            (Operation(schema), Self::Encode(tree)) => adapter.encode(schema, tree).map(Octets),
            _ if adapter.supports(subject) == Some(false) => Err(Declined::unsupported()),
            (Tcap(of), Self::Recode(octets)) => adapter.recode_tcap(of, octets).map(Octets),
            (Tcap(of), Self::Decode(octets)) => adapter.decode_tcap(of, octets).map(Tree),
            (Tcap(of), Self::Encode(tree)) => adapter.encode_tcap(of, tree).map(Octets),
        };
        let answer = panic::catch_unwind(AssertUnwindSafe(call)).map_err(|payload| {
            let owned = payload.downcast_ref::<String>().map(String::as_str);
            let words = owned.or(payload.downcast_ref::<&str>().copied());
            let detail = format!("panicked: {}", excerpt(words.unwrap_or_default()));
            Reason::Broke(Breakdown::Panicked, detail)
        });
        answer?.map_err(|Declined(reason)| reason)
    }
}
