//! Components (Q.773 §3.1).

use serde_json::Value;
use sigcodec::hex;
use sigcodec::schema::Kind;

use super::draft::{MessageDraft, PRIVATE_IDENTIFIER, Term, context};
use super::goals::Goal;
use super::piece::{Contents, DECODED, GIVEN, Need, Nest, Piece, SHOWN};
use super::{Role, Use};
use crate::ber::Tag;
use crate::coverage::{ALTERNATIVES, SOURCES};
use crate::generate::any_element;

const INVOKE_IDS: (i64, i64) = (-128, 127);
/// In the order of their tags.
const PROBLEMS: [Term; 4] = [
    (
        "generalProblem",
        &[
            "unrecognizedComponent",
            "mistypedComponent",
            "badlyStructuredComponent",
        ],
    ),
    (
        "invokeProblem",
        &[
            "duplicateInvokeID",
            "unrecognizedOperation",
            "mistypedParameter",
            "resourceLimitation",
            "initiatingRelease",
            "unrecognizedLinkedID",
            "linkedResponseUnexpected",
            "unexpectedLinkedOperation",
        ],
    ),
    (
        "returnResultProblem",
        &[
            "unrecognizedInvokeID",
            "returnResultUnexpected",
            "mistypedParameter",
        ],
    ),
    (
        "returnErrorProblem",
        &[
            "unrecognizedInvokeID",
            "returnErrorUnexpected",
            "unrecognizedError",
            "unexpectedError",
            "mistypedParameter",
        ],
    ),
];

impl Role {
    fn word(self) -> &'static str {
        match self {
            Self::Invoke => "invoke",
            Self::Result => "result",
            Self::Error => "error",
        }
    }
}

fn null(name: &'static str, tag: Tag) -> Piece<'static> {
    Piece::primitive(name, tag, Kind::Null, Vec::new()).stating(name, Value::Null)
}

impl<'a> MessageDraft<'_, 'a, '_> {
    /// In a message that `opens` a dialogue there is nothing to answer yet.
    pub fn component(&mut self, opens: bool) -> Piece<'a> {
        let answer = |odds| if opens { self.nonstandard(odds) } else { odds };
        let offers = |role| self.setting.uses.iter().any(|used| used.role == role);
        let known = |role, odds| {
            if offers(role) {
                odds
            } else {
                self.nonstandard(odds)
            }
        };
        // CAP and INAP never send a result in segments.
        let segment = if self.setting.is_map() {
            1
        } else {
            self.nonstandard(1)
        };
        let kinds = [
            ("invoke", 8),
            ("returnResultLast", answer(4)),
            ("returnResultNotLast", known(Role::Result, answer(segment))),
            ("returnError", known(Role::Error, answer(3))),
            ("reject", answer(2)),
        ];
        let has_results = offers(Role::Result);
        let kind = self.alternative(["kind", "is"], &kinds);
        let is_derivable = kind != "reject" || self.has([kind, "invokeID"], [1, 3]);
        let id = match is_derivable {
            true => self.id(kind, "invokeID", Tag::INTEGER),
            false => null("invokeID", Tag::NULL),
        };
        let mut members = vec![id.needed(Need::Required)];
        let number = match kind {
            "invoke" => {
                members.extend(self.linked_id());
                members.extend(self.operation(Role::Invoke));
                1
            }
            "returnError" => {
                members.extend(self.operation(Role::Error));
                3
            }
            "reject" => {
                members.push(self.problem());
                4
            }
            _ => {
                let present = if has_results { 6 } else { self.nonstandard(1) };
                if self.has([kind, "result"], [1, present]) {
                    members.push(Piece::around(
                        "",
                        Tag::SEQUENCE,
                        self.operation(Role::Result),
                    ));
                }
                if kind == "returnResultLast" { 2 } else { 7 }
            }
        };
        Piece::around("", context(number), members)
            .nested(Nest::Object)
            .stating("kind", kind)
    }

    fn id(&mut self, kind: &'a str, name: &'static str, tag: Tag) -> Piece<'a> {
        let id = self.number([kind, name], INVOKE_IDS);
        Piece::integer(name, tag, id)
            .within(INVOKE_IDS)
            .stating(name, id)
    }

    fn linked_id(&mut self) -> Option<Piece<'a>> {
        let forms = [("absent", 8), ("present", 2), ("null", self.nonstandard(1))];
        match self.alternative(["invoke", "linkedID"], &forms) {
            "present" => Some(self.id("invoke", "linkedID", context(0))),
            "null" => Some(null("linkedID", context(1))),
            _ => None,
        }
    }

    fn problem(&mut self) -> Piece<'a> {
        let (index, term) = self.one_term("problem", &PROBLEMS);
        let value = self.term_value(term, (i64::MIN, i64::MAX));
        let chosen =
            Contents::Alternative(Box::new([self.term(term, context(index), false, value)]));
        Piece::new("problem", chosen)
            .nested(Nest::Object)
            .needed(Need::Required)
    }

    /// A code, and its parameter if it has one.
    fn operation(&mut self, role: Role) -> Vec<Piece<'a>> {
        let (setting, word) = (self.setting, role.word());
        let uses: Vec<_> = setting
            .uses
            .iter()
            .filter(|used| used.role == role)
            .collect();
        let codes = [
            ("known", if uses.is_empty() { 0 } else { 14 }),
            ("unknown", self.nonstandard(1).max(uses.is_empty().into())),
            ("global", self.nonstandard(1)),
        ];
        let (code, parameter) = match self.alternative([word, "code"], &codes) {
            "known" => self.known(&uses),
            "unknown" => {
                let code = self.number([word, "code"], (i64::MIN, i64::MAX));
                let is_taken = |code| match role {
                    Role::Error => setting.variant.error(code).is_some(),
                    _ => setting.variant.operation(code).is_some(),
                };
                let code = (0..)
                    .map(|step| code.wrapping_add(step))
                    .find(|&code| !is_taken(code));
                let code = code.unwrap_or_default();
                let piece = Piece::integer("code", Tag::INTEGER, code).stating("code", code);
                (piece, self.opaque_parameter(word))
            }
            _ => {
                let piece = Piece::object_identifier("codeGlobal", PRIVATE_IDENTIFIER);
                let piece = piece.stating("codeGlobal", PRIVATE_IDENTIFIER);
                return [piece]
                    .into_iter()
                    .chain(self.opaque_parameter(word))
                    .collect();
            }
        };
        let may_go = role == Role::Result && parameter.is_none();
        let code = code.needed(if may_go {
            Need::Implied
        } else {
            Need::Required
        });
        [code].into_iter().chain(parameter).collect()
    }

    fn opaque_parameter(&mut self, word: &'a str) -> Option<Piece<'a>> {
        self.has([word, "parameter_hex"], [1, 2]).then(|| {
            Piece::kept(
                "parameter",
                "parameter_hex",
                any_element(self.dice).octets(),
            )
        })
    }

    /// One of the setting's operations or errors.
    fn known(&mut self, uses: &[&Use<'a>]) -> (Piece<'a>, Option<Piece<'a>>) {
        let (variant, odds) = (self.setting.variant.name(), vec![1; uses.len()]);
        let goal = |index: usize| Goal {
            category: ALTERNATIVES,
            words: [
                variant,
                uses[index].role.word(),
                uses[index].operation.name(),
            ],
        };
        // It is reached only where decoding has to find its schema.
        let index = match self.variant_is_known {
            true => self.decide(&odds, goal),
            false => self.dice.weighted(&odds),
        };
        let Use {
            role,
            operation,
            schema,
        } = *uses[index];
        let (code, name) = (operation.code(), operation.name());
        let name_key = if role == Role::Error {
            "error"
        } else {
            "operation"
        };
        let mut piece = Piece::integer("code", Tag::INTEGER, code).with("code", code, SHOWN);
        if self.variant_is_known {
            piece = piece
                .with(name_key, name, DECODED)
                .with("variant", variant, DECODED);
        }
        let sources = [("a number", 1), ("a name", 2), ("both", 1)];
        let source = self.option(SOURCES, ["code", "given as"], &sources);
        if source != "a name" {
            piece = piece.with("code", code, GIVEN);
        }
        if source != "a number" {
            piece = piece.with(name_key, name, GIVEN);
        }
        if source == "both" || !self.variant_is_known {
            piece = piece.with("variant", variant, GIVEN);
        }
        let parameter = schema.and_then(|schema| {
            let may_be_absent = schema.is_optional() && role != Role::Result;
            let absent = if may_be_absent {
                3
            } else {
                self.nonstandard(1)
            };
            if !self.has([role.word(), "parameter"], [absent, 15]) {
                return None;
            }
            let node = self.messages.plan(schema).draw(self.dice);
            if self.variant_is_known {
                return Some(Piece::new("parameter", Contents::Parameter(schema, node)));
            }
            let octets = node.element().octets();
            let shown = hex::encode(&octets);
            let piece = Piece::new("parameter", Contents::Verbatim(octets));
            Some(
                piece
                    .with("parameter", node.given(), GIVEN)
                    .with("parameter_hex", shown, SHOWN),
            )
        });
        (piece, parameter)
    }
}
