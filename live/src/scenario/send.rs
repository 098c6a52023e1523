//! A step that sends a message. All that has no variable is encoded once, when it is read.

use serde_json::{Map, Value};
use sigcodec::tcap::{ComponentKind, MessageKind};
use sigcodec::{Codec, ErrorKind, Options, hex};

use super::component::Stated;
use super::node::{Node, Read};
use super::pattern::{PatternReader, without};
use super::read::{MESSAGE_KINDS, StepReader};
use super::variables::{Amount, Template, Values};
use crate::draft::Draft;

/// About what 16 segments hold of components, beside the addresses and the dialogue portion.
const MOST_OCTETS: usize = 3500;

#[derive(Debug)]
pub(crate) struct Sending {
    pub line: usize,
    pub kind: MessageKind,
    pub after: Amount,
    pub dialogue: Option<Template>,
    pub p_abort_cause: Option<Box<Value>>,
    pub components: Box<[Outgoing]>,
    /// The whole message, with `${otid}` and `${dtid}` for its transaction ids.
    pub hex: Option<Box<str>>,
}

#[derive(Debug)]
pub(crate) struct Outgoing {
    pub kind: ComponentKind,
    pub code: Option<i64>,
    pub to: To,
    /// The members of its JSON beside the kind and the ids.
    pub members: Template,
}

/// Which invoke of the other side a component answers or is linked to.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum To {
    Nothing,
    Latest,
    Operation(i64),
    /// As `Operation`, but an invoke goes unlinked if there is none.
    Parent(i64),
    /// The component is given as octets, ids and all.
    Given,
}

/// The octets that the hex of a whole message stands for.
pub(crate) fn verbatim(text: &str, otid: &[u8], dtid: &[u8]) -> Result<Vec<u8>, sigcodec::Error> {
    let text = text.replace("${otid}", &hex::encode(otid));
    hex::decode(&text.replace("${dtid}", &hex::encode(dtid)))
}

impl<'c> StepReader<'_, '_, 'c> {
    pub(super) fn sending(&mut self, node: Node<'_>) -> Read<Sending> {
        #[rustfmt::skip]
        let [kind, after, components, dialogue, cause, cause_name, hex] = node.record([
            "send", "after", "components", "dialogue", "pAbortCause", "pAbortCause_name", "hex",
        ])?;
        let kind = kind
            .unwrap_or(node)
            .one_of(&MESSAGE_KINDS, MessageKind::name)?;
        let cause = cause.or(cause_name);
        if let Some(hex) = hex {
            if let Some(other) = components.or(dialogue).or(cause) {
                return Err(other.mistake("`hex` is the whole message, so this has no place"));
            }
            match verbatim(&hex.string()?, &[0; 4], &[0; 4]) {
                Ok(octets) if (1..=MOST_OCTETS).contains(&octets.len()) => {}
                Ok(_) => return Err(hex.expected(format_args!("1 to {MOST_OCTETS} octets"))),
                Err(error) => return Err(hex.mistake(error.message())),
            }
        }
        let (mut outgoing, mut octets) = (Vec::new(), 0);
        for node in components.map_or(Ok(Vec::new()), Node::entries)? {
            if kind == MessageKind::Abort {
                return Err(node.mistake("an abort has no components"));
            }
            outgoing.push(self.outgoing(node, &mut octets)?);
            if octets > MOST_OCTETS {
                return Err(node.mistake(format_args!(
                    "a message holds at most {MOST_OCTETS} octets of components"
                )));
            }
        }
        let template = |node| Template::of(node, self.variables);
        let sending = Sending {
            line: self.lines.of(node),
            kind,
            after: self.seconds(after)?.unwrap_or(Amount::ZERO),
            dialogue: dialogue.map(template).transpose()?,
            p_abort_cause: cause.map(Node::value).transpose()?.map(Box::new),
            components: outgoing.into(),
            hex: hex.map(Node::string).transpose()?.map(Box::from),
        };
        if dialogue.or(cause).is_some() && !self.variables.is_late(dialogue.unwrap_or(node).text) {
            self.check_portion(node, &sending)?;
        }
        Ok(sending)
    }

    /// Encodes the dialogue portion or the cause of an abort, with each value of its variables.
    fn check_portion(&mut self, node: Node<'_>, sending: &Sending) -> Read<()> {
        let (fixed, mut text) = (Template::default(), String::new());
        for row in self
            .variables
            .rows(sending.dialogue.as_ref().unwrap_or(&fixed))
        {
            let mut draft = Draft::new(match sending.kind {
                // That would need components.
                MessageKind::Unidirectional => MessageKind::Begin,
                kind => kind,
            });
            let portion = sending.prepare(&mut draft, self.variables.at(row));
            portion.map_err(|why| node.mistake(why))?;
            draft.write([&[0], &[0]], Some("0.0"), true, &mut text);
            let read = self.codec.read_json(&text, Some(self.variant));
            read.map_err(|error| node.refusal(&error))?;
        }
        Ok(())
    }

    /// Reads a component, and adds its greatest length to `octets`.
    fn outgoing(&mut self, node: Node<'_>, octets: &mut usize) -> Read<Outgoing> {
        let stated = self.component(node)?;
        if let Some(optional) = stated.optional {
            return Err(optional.mistake("only what is expected can be optional"));
        }
        if stated.codes.len() > 1 {
            return Err(node.mistake("`$in` is for an `expect`"));
        }
        let mut members = Map::new();
        for (key, node) in stated.others {
            members.extend(
                node.map(Node::value)
                    .transpose()?
                    .map(|it| (key.into(), it)),
            );
        }
        let code = stated.codes.first().map(|it| it.0);
        // A result with no value names no operation (Q.773 §3.1).
        let has_value = stated.parameter.is_some() || members.contains_key("parameter_hex");
        if let Some(code) = code.filter(|_| has_value || !stated.is_result()) {
            members.insert("code".into(), code.into());
        }
        let to = match members.contains_key("hex") {
            true => To::Given,
            false => self.target(&stated)?,
        };
        if let Some(parameter) = stated.parameter {
            members.insert("variant".into(), stated.variant.name().into());
            members.insert("parameter".into(), parameter.value()?);
        }
        let template = |members: &Map<_, _>, reader: &Self| {
            let text = Value::from(members.clone()).to_string();
            Template::new(&text[1..text.len() - 1], reader.variables, node)
        };
        let mut outgoing = Outgoing {
            kind: stated.kind,
            code,
            to,
            members: template(&members, self)?,
        };
        if self.variables.is_late(node.text) {
            self.check_early_members(&stated)?;
        } else if let Some(encoded) = self.check(node, &outgoing, octets)?
            && outgoing.members.is_fixed()
        {
            members.retain(|key, _| key != "parameter" && key != "variant");
            members.insert("parameter_hex".into(), hex::encode(&encoded).into());
            outgoing.members = template(&members, self)?;
        }
        self.tracks_invokes |= !matches!(to, To::Nothing | To::Given);
        Ok(outgoing)
    }

    fn target(&self, stated: &Stated<'_, 'c>) -> Read<To> {
        let code = stated.codes.first().map(|it| it.0);
        let named = match (stated.to, stated.kind) {
            (Some(Some(code)), _) => code,
            (Some(None), ComponentKind::Invoke | ComponentKind::Reject) => return Ok(To::Nothing),
            (Some(None), _) => {
                return Err(stated.node.mistake("an answer needs an invoke in `to`"));
            }
            (None, ComponentKind::Invoke) => {
                let links = |it: &sigcodec::Operation| code.and_then(|code| it.may_link(code));
                let mut expected = self.expected.iter().rev();
                let parent = expected.find(|(_, it)| it.and_then(links) == Some(true));
                return Ok(parent.map_or(To::Nothing, |it| To::Parent(it.0)));
            }
            (None, _) => match code.filter(|_| stated.is_result()) {
                Some(code) => code,
                None if self.expects_any || !self.expected.is_empty() => return Ok(To::Latest),
                None => {
                    return Err(stated
                        .node
                        .mistake("no earlier step expects an invoke to answer"));
                }
            },
        };
        if !self.expects_any && self.expected.iter().all(|it| it.0 != named) {
            let operation = stated.variant.operation(named);
            let name = super::component::name(ComponentKind::Invoke, Some(named), operation);
            return Err(stated
                .node
                .mistake(format_args!("no earlier step expects {name}")));
        }
        Ok(To::Operation(named))
    }

    /// Encodes a component with each value of its variables, and gives the last parameter.
    fn check(
        &mut self,
        node: Node<'_>,
        outgoing: &Outgoing,
        octets: &mut usize,
    ) -> Read<Option<Vec<u8>>> {
        let (mut text, mut parameter, mut longest) = (String::new(), None, 0);
        for row in self.variables.rows(&outgoing.members) {
            let mut draft = Draft::new(MessageKind::Unidirectional);
            let id = (outgoing.to != To::Given).then_some(Some(1));
            let members = draft.component(outgoing.kind, id, None);
            let written = outgoing.members.write(self.variables.at(row), members);
            written.map_err(|why| node.mistake(why))?;
            draft.write([&[], &[]], None, false, &mut text);
            let message = self.codec.read_json(&text, None).map_err(|error| {
                let mut mistake = node.refusal(&error);
                mistake.message = mistake.message.replacen("components[0].", "", 1);
                if !outgoing.members.is_fixed() {
                    mistake.message += &format!(" (with the variables of call {})", row + 1);
                }
                mistake
            })?;
            longest = longest.max(message.encode().len() - 4);
            parameter = message
                .components()
                .find_map(|it| Some(it.parameter()?.encode()));
        }
        *octets += longest;
        Ok(parameter)
    }

    /// Checks what can be checked of a parameter that has a value from a later message.
    fn check_early_members(&mut self, stated: &Stated<'_, 'c>) -> Read<()> {
        let Some(node) = stated.parameter else {
            return Ok(());
        };
        let (schema, variables) = (stated.schema(node)?, &mut *self.variables);
        PatternReader { variables }.tree(node, schema, false)?;
        let is_late = |it: &Value| it.as_str().is_some_and(|it| self.variables.is_late(it));
        let Some(early) = without(node.value()?, &is_late) else {
            return Ok(());
        };
        let template = Template::new(&early.to_string(), self.variables, node)?;
        let mut codec = Codec::new(Options::new().lenient(true));
        for row in self.variables.rows(&template) {
            let tree = template.value(self.variables.at(row));
            let read = codec.read_value(schema, &tree.map_err(|why| node.mistake(why))?);
            let faults = read.map_or_else(|error| vec![error], |tree| tree.warnings().to_vec());
            if let Some(error) = faults
                .iter()
                .find(|it| it.kind() != ErrorKind::MissingMember)
            {
                return Err(node.refusal(error));
            }
        }
        Ok(())
    }
}

impl Sending {
    /// Gives a draft what this step says beside its components.
    pub fn prepare(&self, draft: &mut Draft, values: Values<'_>) -> Result<(), String> {
        if let Some(template) = &self.dialogue {
            draft.dialogue(template.value(values)?);
        }
        if let Some(cause) = &self.p_abort_cause {
            draft.p_abort_cause(Value::clone(cause));
        }
        Ok(())
    }
}
