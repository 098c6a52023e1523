//! A message before it has its transaction ids and its dialogue portion.

use std::fmt::Write;

use serde_json::{Map, Value, json};
use sigcodec::hex;
use sigcodec::tcap::{ComponentKind, MessageKind};

/// A message for [`Transactions::send`](crate::Transactions::send). Its components are kept as the
/// JSON that `sigcodec encode TCAP` takes.
#[derive(Clone, Debug, Default)]
pub struct Draft {
    kind: MessageKind,
    /// Each component lacks its closing brace until the next one starts.
    components: String,
    dialogue: Option<Value>,
    p_abort_cause: Option<Value>,
}

impl Draft {
    /// A message with no components.
    pub fn new(kind: MessageKind) -> Self {
        Self {
            kind,
            ..Self::default()
        }
    }

    /// Empties the draft and keeps its buffer.
    pub fn reset(&mut self, kind: MessageKind) {
        (self.kind, self.dialogue, self.p_abort_cause) = (kind, None, None);
        self.components.clear();
    }

    /// The type of message.
    pub fn kind(&self) -> MessageKind {
        self.kind
    }

    /// Whether it has no components.
    pub fn is_empty(&self) -> bool {
        self.components.is_empty()
    }

    /// Adds an invoke.
    pub fn invoke(&mut self, id: i64, operation: &str, parameter: Option<&Value>) -> &mut Self {
        let text = self.component(ComponentKind::Invoke, Some(Some(id)), None);
        _ = write!(text, "\"operation\":{}", Value::from(operation));
        _ = parameter.map(|parameter| write!(text, ",\"parameter\":{parameter}"));
        self
    }

    /// Adds any component, as an object with its `kind` and `invokeID`.
    pub fn push(&mut self, component: &Value) -> &mut Self {
        _ = write!(self.next(), "{component}");
        self.components.pop();
        self
    }

    /// Sets members of the dialogue portion, beside those that the tester supplies. `null` leaves
    /// the portion out, and a string is all of it in hex.
    pub fn dialogue(&mut self, members: Value) -> &mut Self {
        self.dialogue = Some(members);
        self
    }

    /// Makes an abort one of the transaction layer, with this number or name as its cause.
    pub fn p_abort_cause(&mut self, cause: impl Into<Value>) -> &mut Self {
        self.p_abort_cause = Some(cause.into());
        self
    }

    fn next(&mut self) -> &mut String {
        if !self.components.is_empty() {
            self.close();
            self.components.push(',');
        }
        &mut self.components
    }

    fn close(&mut self) {
        let open = self.components.trim_end_matches(',').len();
        self.components.truncate(open);
        self.components.push('}');
    }

    /// Starts a component, and gives the text to which its other members may be added. The inner
    /// none of `id` is the NULL of a reject.
    pub(crate) fn component(
        &mut self,
        kind: ComponentKind,
        id: Option<Option<i64>>,
        linked: Option<i64>,
    ) -> &mut String {
        let (text, mut digits) = (self.next(), itoa::Buffer::new());
        text.extend(["{\"kind\":\"", kind.name(), "\","]);
        if let Some(id) = id {
            text.extend([
                "\"invokeID\":",
                id.map_or("null", |id| digits.format(id)),
                ",",
            ]);
        }
        if let Some(linked) = linked {
            text.extend(["\"linkedID\":", digits.format(linked), ","]);
        }
        text
    }

    /// Writes the whole message. `context` is that of the dialogue, and `opens` says whether this
    /// is the first message of its side.
    pub(crate) fn write(
        &self,
        ids: [&[u8]; 2],
        context: Option<&str>,
        opens: bool,
        out: &mut String,
    ) {
        use MessageKind::{Abort, Begin, Continue, End};
        out.clear();
        out.extend(["{\"type\":\"", self.kind.name(), "\""]);
        if matches!(self.kind, Begin | Continue) {
            out.extend([",\"otid\":\"", &hex::encode(ids[0]), "\""]);
        }
        if matches!(self.kind, Continue | End | Abort) {
            out.extend([",\"dtid\":\"", &hex::encode(ids[1]), "\""]);
        }
        if let Some(cause) = &self.p_abort_cause {
            let is_name = cause
                .as_str()
                .is_some_and(|it| it.starts_with(char::is_alphabetic));
            _ = write!(
                out,
                ",\"pAbortCause{}\":{cause}",
                if is_name { "_name" } else { "" }
            );
        }
        match (
            &self.dialogue,
            context.filter(|_| self.p_abort_cause.is_none()),
        ) {
            (None, Some(_)) if self.kind == Abort => *out += ",\"dialogue\":{\"abortSource\":0}",
            (None, Some(context)) if opens => {
                out.extend([
                    ",\"dialogue\":{\"protocolVersion\":\"0780\",\"context\":\"",
                    context,
                    "\"}",
                ]);
            }
            (None | Some(Value::Null), _) => {}
            (Some(octets @ Value::String(_)), _) => _ = write!(out, ",\"dialogue_hex\":{octets}"),
            (Some(Value::Object(given)), Some(context)) => {
                _ = write!(
                    out,
                    ",\"dialogue\":{}",
                    self.completed(given.clone(), context)
                );
            }
            (Some(other), _) => _ = write!(out, ",\"dialogue\":{other}"),
        }
        if !self.components.is_empty() {
            out.extend([
                ",\"components\":[",
                self.components.trim_end_matches(','),
                "}]",
            ]);
        }
        out.push('}');
    }

    /// A dialogue portion with what the tester supplies where `given` is silent.
    fn completed(&self, mut given: Map<String, Value>, context: &str) -> Value {
        let has = |given: &Map<_, _>, name| given.keys().any(|key: &String| key.starts_with(name));
        let responds = ["context", "result", "diagnostic"]
            .iter()
            .any(|&name| has(&given, name));
        let supplied = match self.kind != MessageKind::Abort || responds {
            true => vec![
                ("protocolVersion", json!("0780")),
                ("context", json!(context)),
            ],
            false => vec![("abortSource", json!(0))],
        };
        for (name, value) in supplied {
            if !has(&given, name) {
                given.insert(name.into(), value);
            }
        }
        given.into()
    }
}
