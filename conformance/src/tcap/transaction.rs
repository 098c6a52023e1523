//! The transaction portion (Q.773 §3.1).

use sigcodec::hex;
use sigcodec::schema::Kind;

use super::draft::{MessageDraft, Term, application};
use super::goals::Goal;
use super::piece::{Need, Nest, Piece};

const P_ABORT_CAUSE: Term = (
    "pAbortCause",
    &[
        "unrecognizedMessageType",
        "unrecognizedTransactionID",
        "badlyFormattedTransactionPortion",
        "incorrectTransactionPortion",
        "resourceLimitation",
    ],
);

impl<'a> MessageDraft<'_, 'a, '_> {
    /// The message, and the goals that it reaches.
    pub fn message(mut self) -> (Piece<'a>, Vec<Goal<'a>>) {
        let kinds = [
            ("begin", 5),
            ("continue", 5),
            ("end", 5),
            ("abort", 3),
            ("unidirectional", 1),
        ];
        let kind = self.alternative(["type", "is"], &kinds);
        let (number, ids): (_, &[_]) = match kind {
            "unidirectional" => (1, &[]),
            "begin" => (2, &["otid"]),
            "end" => (4, &["dtid"]),
            "continue" => (5, &["otid", "dtid"]),
            _ => (7, &["dtid"]),
        };
        let mut members: Vec<_> = ids.iter().map(|id| self.transaction_id(id)).collect();
        let mark = self.dice.mark();
        if kind == "abort" {
            members.extend(self.abort_reason());
        } else {
            // A standard message says by its context how its parameters are to be read.
            if self.has([kind, "dialogue"], [self.nonstandard(1), 5]) {
                members.push(self.dialogue_portion(kind));
            }
            self.dice.span(mark);
            members.extend(self.component_portion(kind));
        }
        let message = Piece::around("", application(number), members).nested(Nest::Object);
        (message.stating("type", kind), self.reached)
    }

    fn transaction_id(&mut self, name: &'static str) -> Piece<'a> {
        let (tag, lengths) = (application(if name == "otid" { 8 } else { 9 }), (1, 4));
        let length = self.number([name, "length"], lengths);
        let id = self.dice.filler().octets(length as usize);
        let shown = hex::encode(&id);
        let piece = Piece::primitive(name, tag, Kind::OctetString, id).within(lengths);
        piece.needed(Need::Required).stating(name, shown)
    }

    fn abort_reason(&mut self) -> Option<Piece<'a>> {
        let reasons = [("absent", 1), ("pAbortCause", 3), ("dialogue", 5)];
        match self.alternative(["abort", "reason"], &reasons) {
            "pAbortCause" => {
                let range = (0, 127);
                let cause = self.term_value(P_ABORT_CAUSE, range);
                Some(
                    self.term(P_ABORT_CAUSE, application(10), false, cause)
                        .within(range),
                )
            }
            "dialogue" => Some(self.dialogue_portion("abort")),
            _ => None,
        }
    }

    fn component_portion(&mut self, kind: &'a str) -> Option<Piece<'a>> {
        let need = if kind == "unidirectional" {
            Need::Required
        } else {
            Need::Optional
        };
        if need == Need::Optional && !self.has([kind, "components"], [1, 12]) {
            return None;
        }
        let least = self
            .has(["components", "entry"], [self.nonstandard(1), 20])
            .into();
        let opens = matches!(kind, "begin" | "unidirectional");
        let components = self.entries(least, (least, 2), |draft| draft.component(opens));
        let portion = Piece::around("components", application(12), components);
        Some(portion.nested(Nest::List).needed(need))
    }
}
