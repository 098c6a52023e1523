//! The dialogue portion (Q.773 §3.2), and the MAP dialogue within it (TS 29.002 §17.4).

use std::sync::LazyLock;

use sigcodec::schema::Kind;
use sigcodec::{Catalogue, Schema, hex};

use super::draft::{MessageDraft, PRIVATE_IDENTIFIER, Term, application, context};
use super::piece::{Contents, Form, GIVEN, Need, Nest, Piece, SHOWN};
use crate::ber::Tag;
use crate::coverage::SOURCES;
use crate::generate::any_element;

const STRUCTURED: &str = "0.0.17.773.1.1.1";
const UNSTRUCTURED: &str = "0.0.17.773.1.2.1";
const MAP_DIALOGUE: &str = "0.4.0.0.1.1.1.1";

const ANY: (i64, i64) = (i64::MIN, i64::MAX);
const RESULT: Term = ("result", &["accepted", "reject-permanent"]);
const ABORT_SOURCE: Term = (
    "abortSource",
    &["dialogue-service-user", "dialogue-service-provider"],
);
const DIAGNOSTICS: [Term; 2] = [
    (
        "serviceUser",
        &[
            "null",
            "no-reason-given",
            "application-context-name-not-supported",
        ],
    ),
    (
        "serviceProvider",
        &["null", "no-reason-given", "no-common-dialogue-portion"],
    ),
];

/// In the order of their tags: the alternative, its type, and the message and PDU that carry it.
const MAP_PDUS: [(&str, &str, [&str; 2]); 6] = [
    ("map-open", "MAP-OpenInfo", ["begin", "request"]),
    ("map-accept", "MAP-AcceptInfo", ["continue", "response"]),
    ("map-close", "MAP-CloseInfo", ["end", "response"]),
    ("map-refuse", "MAP-RefuseInfo", ["abort", "response"]),
    ("map-userAbort", "MAP-UserAbortInfo", ["abort", "abort"]),
    (
        "map-providerAbort",
        "MAP-ProviderAbortInfo",
        ["abort", "abort"],
    ),
];

static MAP_SCHEMAS: LazyLock<[&Schema; 6]> = LazyLock::new(|| {
    let compile = |name| Catalogue::builtin().variant("map3")?.type_schema(name);
    MAP_PDUS.map(|(_, name, _)| compile(name).expect("map3 defines the MAP dialogue"))
});

pub(super) fn map_schemas<'a>() -> &'a [&'a Schema] {
    &*MAP_SCHEMAS
}

/// An EXTERNAL with a direct reference and a single ASN.1 type (X.690 §8.18).
fn external<'a>(syntax: &str, value: Piece<'a>) -> Piece<'a> {
    let encoding = Piece::around("", context(0), vec![value]);
    Piece::around(
        "",
        Tag::EXTERNAL,
        vec![Piece::object_identifier("", syntax), encoding],
    )
}

/// Leaves a piece out of the tree to encode.
fn imply(piece: &mut Piece<'_>) {
    piece
        .keys
        .retain(|(.., forms)| !forms.contains(&Form::Given));
}

impl<'a> MessageDraft<'_, 'a, '_> {
    pub fn dialogue_portion(&mut self, message: &'a str) -> Piece<'a> {
        let usual: &[_] = match message {
            "unidirectional" => &["unidirectional"],
            "begin" => &["request"],
            "abort" => &["response", "abort"],
            _ => &["response"],
        };
        let kinds = [
            "request",
            "response",
            "abort",
            "unidirectional",
            "another syntax",
        ]
        .map(|kind| {
            (
                kind,
                if usual.contains(&kind) {
                    30
                } else {
                    self.nonstandard(1)
                },
            )
        });
        let kind = self.alternative([message, "dialogue is"], &kinds);
        let (number, mut members) = match kind {
            "request" | "unidirectional" => (0, self.association(kind)),
            "response" => (1, self.response(message)),
            "abort" => {
                let source = self.term_value(ABORT_SOURCE, ANY);
                let source = self.term(ABORT_SOURCE, context(0), false, source);
                (4, vec![source.needed(Need::Required)])
            }
            _ => {
                let portion = Piece::around("", application(11), vec![self.foreign_external()]);
                return Piece::kept("dialogue", "dialogue_hex", portion.element().octets());
            }
        };
        members.extend(self.user_information([message, kind]));
        let syntax = if kind == "unidirectional" {
            UNSTRUCTURED
        } else {
            STRUCTURED
        };
        let pdu = Piece::around("", application(number), members).needed(Need::Implied);
        let portion = Piece::around("dialogue", application(11), vec![external(syntax, pdu)]);
        let portion = portion.nested(Nest::Object).with("type", kind, SHOWN);
        if usual.last() == Some(&kind) && self.implies("type") {
            portion
        } else {
            portion.with("type", kind, GIVEN)
        }
    }

    fn implies(&mut self, key: &'a str) -> bool {
        self.option(SOURCES, ["dialogue", key], &[("given", 2), ("implied", 1)]) == "implied"
    }

    /// The protocol version and the application context.
    fn association(&mut self, kind: &'a str) -> Vec<Piece<'a>> {
        let versions = [
            ("absent", 2),
            ("0780", 6),
            ("00", self.nonstandard(1)),
            ("06c0", self.nonstandard(1)),
        ];
        let version = self.alternative([kind, "protocolVersion"], &versions);
        let version = hex::decode(version).ok().map(|bits| {
            let name = "protocolVersion";
            Piece::primitive(name, context(0), Kind::BitString, bits).stating(name, version)
        });
        let listed = self.setting.context;
        let contexts = [
            (
                listed.map_or("", |(name, _)| name),
                listed.map_or(0, |_| 12),
            ),
            ("private", listed.map_or(1, |_| self.nonstandard(1))),
        ];
        let is_listed = self.alternative(["context", "is"], &contexts) != "private";
        self.variant_is_known |= is_listed;
        let (name, dotted) = listed.filter(|_| is_listed).unzip();
        let dotted = dotted.unwrap_or(PRIVATE_IDENTIFIER);
        let piece = Piece::around(
            "context",
            context(1),
            vec![Piece::object_identifier("", dotted)],
        );
        let piece = self.sourced(piece.needed(Need::Required), dotted.into(), name);
        version.into_iter().chain([piece]).collect()
    }

    fn response(&mut self, message: &str) -> Vec<Piece<'a>> {
        let mut members = self.association("response");
        let usual = i64::from(message == "abort");
        let value = if self.messages.standard {
            usual
        } else {
            self.term_value(RESULT, ANY)
        };
        let mut result = self.term(RESULT, context(2), true, value);
        if value == usual && self.implies("result") {
            imply(&mut result);
        }
        let (index, source) = self.one_term("diagnostic", &DIAGNOSTICS);
        let value = if self.messages.standard && value == 0 {
            0
        } else {
            self.term_value(source, ANY)
        };
        let reason = self.term(source, context(1 + index), true, value);
        let diagnostic = Piece::around("diagnostic", context(3), vec![reason]).nested(Nest::Object);
        members.extend([result, diagnostic].map(|piece| piece.needed(Need::Implied)));
        members
    }

    fn user_information(&mut self, carrier: [&'a str; 2]) -> Option<Piece<'a>> {
        let is_map = self.setting.is_map();
        let belongs = |usual| {
            if is_map && usual == carrier {
                8
            } else {
                self.nonstandard(1)
            }
        };
        let pdus = MAP_PDUS
            .iter()
            .map(|&(name, _, usual)| (name, belongs(usual)));
        let options: Vec<_> = pdus
            .chain([("another syntax", self.nonstandard(2))])
            .collect();
        let is_possible = options.iter().any(|&(_, odds)| odds > 0);
        let mark = self.dice.mark();
        if !self.has([carrier[1], "userInformation"], [2, is_possible.into()]) {
            return None;
        }
        let least = self
            .has(["userInformation", "entry"], [self.nonstandard(1), 10])
            .into();
        let entries = self.entries(least, (self.nonstandard(least), 5), |draft| {
            let chosen = draft.alternative(["userInformation", "holds"], &options);
            let entry = match MAP_PDUS.iter().position(|&(name, ..)| name == chosen) {
                Some(index) => {
                    let node = draft.messages.plan(MAP_SCHEMAS[index]).draw(draft.dice);
                    let pdu = Contents::Implicit(context(index as u32), MAP_SCHEMAS[index], node);
                    external(MAP_DIALOGUE, Piece::new(MAP_PDUS[index].0, pdu))
                }
                None => Piece::kept("", "hex", draft.foreign_external().element().octets()),
            };
            entry.nested(Nest::Object)
        });
        self.dice.span(mark);
        Some(Piece::around("userInformation", context(30), entries).nested(Nest::List))
    }

    fn foreign_external(&mut self) -> Piece<'a> {
        let value = Contents::Verbatim(any_element(self.dice).octets());
        external(PRIVATE_IDENTIFIER, Piece::new("", value))
    }
}
