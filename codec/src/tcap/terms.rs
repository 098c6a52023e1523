//! The tags, names and ranges of Q.773 §3.1, §3.2 and §4.2.

use crate::ber::{Class, Tag};

pub(super) const fn application(number: u32) -> Tag {
    Tag::new(Class::Application, number)
}

pub(super) const fn context(number: u32) -> Tag {
    Tag::new(Class::Context, number)
}

pub(super) const OTID: Tag = application(8);
pub(super) const DTID: Tag = application(9);
pub(super) const P_ABORT_CAUSE: Tag = application(10);
pub(super) const DIALOGUE: Tag = application(11);
pub(super) const COMPONENTS: Tag = application(12);

pub(super) const EXTERNAL: Tag = Tag::universal(8);
/// The `single-ASN1-type` encoding of an EXTERNAL.
pub(super) const SINGLE_TYPE: Tag = context(0);
/// Another encoding of the same value (X.690 §8.18), which is read but not written.
pub(super) const OCTET_ALIGNED: Tag = context(1);
pub(super) const PROTOCOL_VERSION: Tag = context(0);
pub(super) const ABORT_SOURCE: Tag = context(0);
pub(super) const CONTEXT: Tag = context(1);
pub(super) const RESULT: Tag = context(2);
pub(super) const DIAGNOSTIC: Tag = context(3);
pub(super) const USER_INFORMATION: Tag = context(30);

pub(super) const LINKED_ID: Tag = context(0);
/// X.880 §9.3 lets a linked id be a NULL.
pub(super) const NO_LINKED_ID: Tag = context(1);

/// The contents of an abstract syntax's OBJECT IDENTIFIER. Those that are known have one length.
pub(super) type Syntax = [u8; 7];
/// 0.0.17.773.1.1.1
const STRUCTURED_SYNTAX: Syntax = [0x00, 0x11, 0x86, 0x05, 0x01, 0x01, 0x01];
/// 0.0.17.773.1.2.1
const UNSTRUCTURED_SYNTAX: Syntax = [0x00, 0x11, 0x86, 0x05, 0x01, 0x02, 0x01];
/// 0.4.0.0.1.1.1.1, the MAP dialogue of TS 29.002 §17.4.
pub(super) const MAP_SYNTAX: Syntax = [0x04, 0x00, 0x00, 0x01, 0x01, 0x01, 0x01];

pub(super) const INVOKE_IDS: (i64, i64) = (-128, 127);
pub(super) const ANY_INTEGER: (i64, i64) = (i64::MIN, i64::MAX);

/// The type of a TCAP message.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum MessageKind {
    /// Outside any transaction.
    #[default]
    Unidirectional,
    /// Starts a transaction.
    Begin,
    /// Ends it.
    End,
    /// Goes on with it.
    Continue,
    /// Breaks it off.
    Abort,
}

impl MessageKind {
    pub(super) const ALL: [Self; 5] = [
        Self::Begin,
        Self::Continue,
        Self::End,
        Self::Abort,
        Self::Unidirectional,
    ];

    /// The value of `type` in a tree.
    pub fn name(self) -> &'static str {
        ["unidirectional", "begin", "end", "continue", "abort"][self as usize]
    }

    pub(super) fn tag(self) -> Tag {
        application([1, 2, 4, 5, 7][self as usize])
    }

    pub(super) fn has_otid(self) -> bool {
        matches!(self, Self::Begin | Self::Continue)
    }

    pub(super) fn has_dtid(self) -> bool {
        matches!(self, Self::Continue | Self::End | Self::Abort)
    }
}

/// The type of a [`Component`](super::Component).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ComponentKind {
    /// Asks for an operation.
    Invoke,
    /// Its result, or the last segment of that.
    ReturnResultLast,
    /// Its failure.
    ReturnError,
    /// Refuses a component.
    Reject,
    /// An earlier segment of a result.
    ReturnResultNotLast,
    /// An element of another tag, which lenient decoding keeps.
    Unknown,
}

impl ComponentKind {
    pub(super) const ALL: [Self; 6] = [
        Self::Invoke,
        Self::ReturnResultLast,
        Self::ReturnError,
        Self::Reject,
        Self::ReturnResultNotLast,
        Self::Unknown,
    ];

    /// The value of `kind` in a tree.
    pub fn name(self) -> &'static str {
        [
            "invoke",
            "returnResultLast",
            "returnError",
            "reject",
            "returnResultNotLast",
            "unknown",
        ][self as usize]
    }

    pub(super) fn tag(self) -> Option<Tag> {
        [1, 2, 3, 4, 7].get(self as usize).copied().map(context)
    }

    pub(super) fn of(tag: Tag) -> Self {
        Self::ALL
            .into_iter()
            .find(|kind| kind.tag() == Some(tag))
            .unwrap_or(Self::Unknown)
    }

    pub(super) fn is_result(self) -> bool {
        matches!(self, Self::ReturnResultLast | Self::ReturnResultNotLast)
    }

    /// The key that names the code.
    pub(super) fn name_key(self) -> &'static str {
        if self == Self::ReturnError {
            "error"
        } else {
            "operation"
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum DialogueKind {
    Request,
    Response,
    Abort,
    Unidirectional,
}

impl DialogueKind {
    pub const ALL: [Self; 4] = [
        Self::Request,
        Self::Response,
        Self::Abort,
        Self::Unidirectional,
    ];

    pub fn name(self) -> &'static str {
        ["request", "response", "abort", "unidirectional"][self as usize]
    }

    pub fn tag(self) -> Tag {
        application([0, 1, 4, 0][self as usize])
    }

    pub fn syntax(self) -> Syntax {
        if self == Self::Unidirectional {
            UNSTRUCTURED_SYNTAX
        } else {
            STRUCTURED_SYNTAX
        }
    }
}

/// An integer whose values from 0 on have names.
#[derive(Debug)]
pub(super) struct Term {
    pub key: &'static str,
    pub names: &'static [&'static str],
}

impl Term {
    pub fn name(&self, value: i64) -> Option<&'static str> {
        self.names.get(usize::try_from(value).ok()?).copied()
    }
}

/// A CHOICE of terms, whose context tags count up from `first_tag`.
#[derive(Debug)]
pub(super) struct Terms {
    pub first_tag: u32,
    pub alternatives: &'static [Term],
}

impl Terms {
    pub fn tag(&self, alternative: usize) -> Tag {
        context(self.first_tag + alternative as u32)
    }

    pub fn of(&self, tag: Tag) -> Option<usize> {
        (0..self.alternatives.len()).find(|&alternative| self.tag(alternative) == tag)
    }
}

pub(super) const P_ABORT_CAUSES: Term = Term {
    key: "pAbortCause",
    names: &[
        "unrecognizedMessageType",
        "unrecognizedTransactionID",
        "badlyFormattedTransactionPortion",
        "incorrectTransactionPortion",
        "resourceLimitation",
    ],
};
pub(super) const P_ABORT_RANGE: (i64, i64) = (0, 127);
pub(super) const RESULTS: Term = Term {
    key: "result",
    names: &["accepted", "reject-permanent"],
};
pub(super) const ABORT_SOURCES: Term = Term {
    key: "abortSource",
    names: &["dialogue-service-user", "dialogue-service-provider"],
};

pub(super) const DIAGNOSTICS: Terms = Terms {
    first_tag: 1,
    alternatives: &[
        Term {
            key: "serviceUser",
            names: &[
                "null",
                "no-reason-given",
                "application-context-name-not-supported",
            ],
        },
        Term {
            key: "serviceProvider",
            names: &["null", "no-reason-given", "no-common-dialogue-portion"],
        },
    ],
};

pub(super) const PROBLEMS: Terms = Terms {
    first_tag: 0,
    alternatives: &[
        Term {
            key: "generalProblem",
            names: &[
                "unrecognizedComponent",
                "mistypedComponent",
                "badlyStructuredComponent",
            ],
        },
        Term {
            key: "invokeProblem",
            names: &[
                "duplicateInvokeID",
                "unrecognizedOperation",
                "mistypedParameter",
                "resourceLimitation",
                "initiatingRelease",
                "unrecognizedLinkedID",
                "linkedResponseUnexpected",
                "unexpectedLinkedOperation",
            ],
        },
        Term {
            key: "returnResultProblem",
            names: &[
                "unrecognizedInvokeID",
                "returnResultUnexpected",
                "mistypedParameter",
            ],
        },
        Term {
            key: "returnErrorProblem",
            names: &[
                "unrecognizedInvokeID",
                "returnErrorUnexpected",
                "unrecognizedError",
                "unexpectedError",
                "mistypedParameter",
            ],
        },
    ],
};

/// The name of an ANSI package (T1.114.3 §3.1) that starts with this octet.
pub(super) fn ansi_package(first: u8) -> Option<&'static str> {
    Some(match first {
        0xe1 => "Unidirectional",
        0xe2 | 0xe3 => "Query",
        0xe4 => "Response",
        0xe5 | 0xe6 => "Conversation",
        0xf6 => "Abort",
        _ => return None,
    })
}
