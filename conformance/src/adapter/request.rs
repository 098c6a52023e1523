//! What the suite asks of an adapter, and what it gets back.

use std::panic::{self, AssertUnwindSafe};

use serde_json::Value;
use sigcodec::Subject;

use super::{Adapter, Breakdown, Declined, Reason, excerpt};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Action {
    Recode,
    Decode,
    Encode,
    Unpack,
    Pack,
}

impl Action {
    pub const ALL: [Self; 5] = [
        Self::Recode,
        Self::Decode,
        Self::Encode,
        Self::Unpack,
        Self::Pack,
    ];
    /// The actions on a whole value. An adapter needs one of them.
    pub const ON_MESSAGES: [Self; 3] = [Self::Recode, Self::Decode, Self::Encode];

    pub fn name(self) -> &'static str {
        match self {
            Self::Recode => "recode",
            Self::Decode => "decode",
            Self::Encode => "encode",
            Self::Unpack => "unpack",
            Self::Pack => "pack",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Request {
    Recode(Vec<u8>),
    Decode(Vec<u8>),
    Encode(Value),
    /// The name of a family, and the contents of a field.
    Unpack(&'static str, Vec<u8>),
    /// The name of a family, and its helpers by their suffixes.
    Pack(&'static str, Value),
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
            Self::Unpack(..) => Action::Unpack,
            Self::Pack(..) => Action::Pack,
        }
    }

    /// Whether an adapter that supports one of the two requests must support the other.
    pub fn is_like(&self, other: &Self) -> bool {
        (self.action(), self.family()) == (other.action(), other.family())
    }

    pub fn family(&self) -> Option<&'static str> {
        match self {
            Self::Unpack(family, _) | Self::Pack(family, _) => Some(family),
            _ => None,
        }
    }

    /// The message that is to be read.
    pub fn octets(&self) -> Option<&[u8]> {
        match self {
            Self::Recode(octets) | Self::Decode(octets) => Some(octets),
            _ => None,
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
            (_, Self::Unpack(family, octets)) => adapter.unpack(family, octets).map(Tree),
            (_, Self::Pack(family, value)) => adapter.pack(family, value).map(Octets),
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
