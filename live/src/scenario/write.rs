//! From the messages of a dialogue to the text of a scenario for one of its sides.

use std::fmt::Write;
use std::time::Duration;

use serde_json::{Map, Value, json};
use sigcodec::schema::{Fact, Member};
use sigcodec::tcap::{self, Component, ComponentKind, Message, MessageKind};
use sigcodec::{Catalogue, Operation, Options, Side, Variant, View, hex};

use super::component::is_result;
use super::expect::MOST_ENTRIES;
use super::{VERSION, header};
use crate::address::Ends;
use crate::call::{Call, Logged};

/// A longer gap before a message of the other side is a wait of its own, and no answer time.
const OWN_WAIT: Duration = Duration::from_secs(1);

/// How a dialogue becomes a scenario.
pub(crate) struct Writer<'a, 'c> {
    pub catalogue: &'c Catalogue,
    pub name: &'a str,
    pub side: Side,
    pub variant: &'c Variant,
    pub ends: &'a Ends,
    /// The own and the other side's transaction id, if any answer will do and the own messages
    /// keep their spelling.
    pub loose_ids: Option<[&'a [u8]; 2]>,
}

impl<'c> Call<'c> {
    /// The lines of a scenario that plays the tester's side of this call again. Its messages keep
    /// their octets, and any answer will do, so `lint` and the rules of calls give the verdict.
    pub fn to_scenario(&self, name: &str, catalogue: &'c Catalogue) -> Option<String> {
        let id = self.id.octets();
        let writer = Writer {
            catalogue,
            name,
            side: self.side,
            variant: self.variant?,
            ends: &self.ends,
            loose_ids: Some([&id, self.remote_id().unwrap_or_default()]),
        };
        let messages = self.messages().filter(|it| it.return_cause.is_none());
        writer.write(messages).ok()
    }
}

/// An invoke that a later component may answer or be linked to.
struct Invoked<'c> {
    side: Side,
    id: i64,
    code: i64,
    operation: Option<&'c Operation>,
}

impl<'c> Writer<'_, 'c> {
    /// The lines of the scenario, or why a message cannot be a step.
    pub fn write<'m>(
        &self,
        messages: impl Iterator<Item = Logged<'m>> + Clone,
    ) -> Result<String, sigcodec::Error> {
        let options = Options::new().lenient(true).defaults(false);
        let mut codec = tcap::Codec::new(self.catalogue, options.view(View::Edit));
        let is_respelt = |it: Logged<'_>| {
            let decoded = codec.decode_with(it.octets, |_| Some(self.variant));
            let is_plain = |read: Message<'_, '_>| {
                // The player numbers its invokes from 1 to 127.
                let first = if read.kind() == MessageKind::Begin {
                    1..=1
                } else {
                    1..=127
                };
                let invoke = read
                    .components()
                    .find(|it| it.kind() == ComponentKind::Invoke);
                invoke
                    .and_then(|it| it.invoke_id())
                    .is_none_or(|id| first.contains(&id))
                    && read.warnings().is_empty()
                    && read.encode() == it.octets
            };
            it.side == self.side && !decoded.is_ok_and(is_plain)
        };
        let is_verbatim = self.loose_ids.is_some() && messages.clone().any(is_respelt);
        let (mut steps, mut invoked) = (Vec::<Value>::new(), Vec::new());
        let (mut context, mut last, mut has_answer) = (None, None, false);
        for logged in messages {
            let gap = logged.time.saturating_sub(last.unwrap_or(logged.time));
            let (is_own, is_first) = (logged.side == self.side, last.is_none());
            let opens = is_first || logged.side == Side::Responder && !has_answer;
            (last, has_answer) = (
                Some(logged.time),
                has_answer || logged.side == Side::Responder,
            );
            let decoded = codec.decode_with(logged.octets, |_| Some(self.variant));
            if is_first {
                context = decoded.as_ref().ok().and_then(Message::context);
            }
            let mut step = if self.loose_ids.is_some() && !is_own {
                if let Ok(message) = &decoded {
                    self.components(message, logged.side, &mut invoked);
                }
                json!({"expect": "any"})
            } else if is_verbatim {
                self.verbatim(&logged)
            } else {
                let message = decoded?;
                let components = self.components(&message, logged.side, &mut invoked);
                let details = details(&message, context.as_deref(), opens, is_own);
                self.step(message.kind(), components, details, is_own)
            };
            if gap
                >= if is_own {
                    Duration::from_millis(1)
                } else {
                    OWN_WAIT
                }
            {
                let seconds = gap.as_micros() as f64 / 1e6;
                let members = step.as_object_mut().expect("a step is an object");
                let at = if is_own { 1 } else { members.len() };
                members.shift_insert(at, "after".into(), json!(seconds));
            }
            append(&mut steps, step);
            if !matches!(
                logged.kind,
                None | Some(MessageKind::Begin | MessageKind::Continue)
            ) {
                break;
            }
        }
        let mut text = format!("{}\n", self.header(context));
        for step in steps {
            let step = step.to_string();
            _ = match is_verbatim {
                true => writeln!(text, "{step}"),
                false => writeln!(text, "{}", step.replace("${", "$${")),
            };
        }
        Ok(text)
    }

    fn header(&self, context: Option<String>) -> Value {
        let named = context.as_ref().and_then(|it| self.variant.context(it));
        let mut header = json!({
            "scenario": self.name,
            "version": VERSION,
            "variant": self.variant.name(),
            "context": named.map(|it| it.name().to_owned()).or(context),
        });
        // The side that answers takes the addresses of each Begin.
        if self.side == Side::Initiator {
            header["local"] = header::write_end(&self.ends.local);
            header["remote"] = header::write_end(&self.ends.remote);
        }
        header
    }

    fn verbatim(&self, logged: &Logged<'_>) -> Value {
        let mut text = hex::encode(logged.octets);
        for (name, id) in ["${otid}", "${dtid}"]
            .into_iter()
            .zip(self.loose_ids.unwrap_or_default())
        {
            let id = hex::encode(id);
            let mut places = (0..text.len()).step_by(2);
            if let Some(at) = places.find(|&at| !id.is_empty() && text[at..].starts_with(&id)) {
                // The name has an odd length, and the next search steps by whole octets.
                text.replace_range(at..at + id.len(), &format!("{name} "));
            }
        }
        let kind = logged.kind.unwrap_or(MessageKind::Continue);
        json!({"send": kind.name(), "hex": text.replace(' ', "")})
    }

    fn step(
        &self,
        kind: MessageKind,
        components: Vec<Value>,
        details: Map<String, Value>,
        is_own: bool,
    ) -> Value {
        let mut step = Map::new();
        if is_own {
            step.insert("send".into(), kind.name().into());
            step.extend(details);
            step.extend((!components.is_empty()).then(|| ("components".into(), components.into())));
        } else {
            let is_plain = matches!(kind, MessageKind::Begin | MessageKind::Continue);
            step.insert("expect".into(), components.into());
            step.extend((!is_plain).then(|| ("type".into(), kind.name().into())));
            step.insert("exact".into(), true.into());
            step.extend(details);
        }
        step.into()
    }

    fn components(
        &self,
        message: &Message<'_, 'c>,
        side: Side,
        invoked: &mut Vec<Invoked<'c>>,
    ) -> Vec<Value> {
        let mut all = match message.to_value().get_mut("components").map(Value::take) {
            Some(Value::Array(all)) => all,
            _ => Vec::new(),
        };
        for (component, value) in message.components().zip(&mut all) {
            let Some(members) = value.as_object_mut() else {
                continue;
            };
            let (kind, is_own) = (component.kind(), side == self.side);
            let is_implied = !is_result(kind) && !members.contains_key("hex");
            members.retain(|key, _| match key.as_str() {
                "kind" => {
                    !is_implied
                        || kind == ComponentKind::ReturnError && component.operation().is_none()
                }
                key => !matches!(key, "invokeID" | "linkedID" | "variant"),
            });
            if let Some(to) = target(&component, side, invoked) {
                members.insert("to".into(), to);
            }
            if let Some(tree) = component.parameter() {
                if !is_own {
                    remove_volatile(&mut members["parameter"], tree.schema().root());
                } else if !message.warnings().is_empty() {
                    members.shift_remove("parameter");
                    members.insert("parameter_hex".into(), hex::encode(&tree.encode()).into());
                }
            }
            if let (ComponentKind::Invoke, Some(id), Some(code)) =
                (kind, component.invoke_id(), component.code())
            {
                let operation = component.operation();
                invoked.retain(|it| (it.side, it.id) != (side, id));
                invoked.push(Invoked {
                    side,
                    id,
                    code,
                    operation,
                });
            }
        }
        all
    }
}

/// Takes out of an expected tree what changes on every call.
fn remove_volatile(tree: &mut Value, parent: Member<'_>) {
    if let (Value::Array(entries), Some(entry)) = (&mut *tree, parent.entry()) {
        entries.iter_mut().for_each(|it| remove_volatile(it, entry));
    }
    let Value::Object(members) = tree else { return };
    members.retain(|key, value| {
        let Ok((member, suffix)) = parent.key(key) else {
            return true;
        };
        remove_volatile(value, member);
        let mut helpers = member.helpers().iter();
        !member.has(Fact::Volatile)
            && !helpers.any(|it| it.is_volatile() && Some(it.suffix()) == suffix)
    });
}

/// The value of `to` for a component, unless the player would assume it.
fn target(component: &Component<'_, '_>, side: Side, invoked: &[Invoked<'_>]) -> Option<Value> {
    let mut theirs = invoked.iter().filter(|it| it.side != side);
    let id = match component.kind() {
        ComponentKind::Invoke => component.linked_id(),
        _ => component.invoke_id(),
    };
    let Some(id) = id else {
        let may_link = |it: &Invoked<'_>| it.operation?.may_link(component.code()?);
        let would_link = theirs.any(|it| may_link(it) == Some(true));
        return (would_link || component.kind() == ComponentKind::Reject).then_some(Value::Null);
    };
    let parent = theirs.find(|it| it.id == id)?;
    let is_named = is_result(component.kind()) && component.code() == Some(parent.code);
    let name = parent.operation.map(|it| it.name().into());
    (!is_named).then(|| name.unwrap_or(parent.code.into()))
}

/// What a message says beside its components, without what the tester supplies.
fn details(
    message: &Message<'_, '_>,
    context: Option<&str>,
    opens: bool,
    is_own: bool,
) -> Map<String, Value> {
    let is_abort = message.kind() == MessageKind::Abort;
    let is_supplied = context.is_some() && (opens || is_abort);
    let mut details = match message.has_dialogue() || is_abort {
        true => message.to_value().as_object_mut().map(std::mem::take),
        false => None,
    }
    .unwrap_or_default();
    details.retain(|key, _| key.starts_with("pAbortCause") || key.starts_with("dialogue"));
    if let Some(octets) = details.shift_remove("dialogue_hex").filter(|_| is_own) {
        details.insert("dialogue".into(), octets);
    }
    if let Some(Value::Object(portion)) = details.get_mut("dialogue") {
        let refuses = message.refuses_dialogue();
        portion.retain(|key, value| match key.as_str() {
            _ if is_own && !is_supplied => true,
            "type" | "protocolVersion" | "context_name" => false,
            "context" => value.as_str() != context,
            "result_name" => refuses,
            "diagnostic" => *value != json!({"serviceUser_name": "null"}),
            "abortSource_name" => *value != "dialogue-service-user",
            _ => true,
        });
        if portion.is_empty() {
            details.shift_remove("dialogue");
        }
    } else if is_own && is_supplied && details.is_empty() {
        details.insert("dialogue".into(), Value::Null);
    }
    details
}

/// Adds a step. How the other side bundles its components is no difference, so an expectation joins
/// the one before it unless it says more of its own message.
fn append(steps: &mut Vec<Value>, mut step: Value) {
    if step["expect"] == "any" && steps.last().is_some_and(|last| last["expect"] == "any") {
        return;
    }
    let is_plain = |step: &Value| {
        let mut keys = step.as_object().into_iter().flat_map(Map::keys);
        keys.all(|key| matches!(key.as_str(), "expect" | "type" | "exact"))
    };
    let joins = steps.last().is_some_and(|last| last["expect"].is_array()) && is_plain(&step);
    let Some(entries) = step
        .get_mut("expect")
        .and_then(Value::as_array_mut)
        .map(std::mem::take)
    else {
        return steps.push(step);
    };
    let kind = step.as_object_mut().and_then(|it| it.shift_remove("type"));
    // An empty Continue matters only as the first answer.
    let is_established = steps.iter().any(|step| step.get("expect").is_some());
    let is_idle = is_established && is_plain(&step) && entries.is_empty() && kind.is_none();
    if !joins && !is_idle {
        steps.push(step);
    }
    for entry in entries {
        let last = steps.last_mut().and_then(|it| it["expect"].as_array_mut());
        match last.filter(|list| list.len() < MOST_ENTRIES) {
            Some(list) => list.push(entry),
            None => steps.push(json!({"expect": [entry], "exact": true})),
        }
    }
    if let (Some(kind), Some(last)) = (kind, steps.last_mut()) {
        last["type"] = kind;
    }
}
