//! What a dialogue is told of each message beside the rules: its references and its failures.

use serde_json::Value;
use sigcodec::schema::Fact;
use sigcodec::tcap::{Component, ComponentKind, Message};
use sigcodec::{Field, hex};

use super::checker::Sighting;
use super::dialogue::Dialogue;
use super::failure::{Cause, Reported};

/// A dialogue keeps this many of its failures.
const MOST_FAILURES: usize = 100;

/// Takes a message that is no copy. `message` is `None` if it cannot be read.
pub(super) fn note<'c>(
    dialogue: &mut Dialogue<'c>,
    message: Option<&Message<'_, 'c>>,
    sighting: &Sighting<'_, 'c>,
) {
    let fail = |dialogue: &mut Dialogue<'c>, cause| {
        let reported = Reported::new(cause, sighting);
        match dialogue.reported.len() {
            MOST_FAILURES => dialogue.omitted += 1,
            _ if dialogue
                .reported
                .last()
                .is_some_and(|it| it.is_repeated_by(&reported)) => {}
            _ => dialogue.reported.push(reported),
        }
    };
    let message = match (sighting.return_cause, message) {
        (Some(cause), _) => return fail(dialogue, (Cause::of_return(cause), None)),
        (None, Some(message)) => message,
        (None, None) => return,
    };
    for component in message.components() {
        match component.kind() {
            ComponentKind::Invoke if !dialogue.has_references => references(dialogue, &component),
            ComponentKind::Invoke => {}
            ComponentKind::ReturnError | ComponentKind::Reject => {
                let cause = Cause::of_component(&component);
                (cause.into_iter()).for_each(|it| fail(dialogue, (it, component.invoke_id())));
            }
            _ if dialogue.returned_imsi.is_none() => {
                let result = component.parameter();
                dialogue.returned_imsi = result.and_then(|it| digits(it.root(), Fact::Imsi));
            }
            _ => {}
        }
    }
    // The references are in the first message that has components.
    dialogue.has_references |=
        message.components().len() > 0 && sighting.side == sigcodec::Side::Initiator;
    if let Some(cause) = Cause::of_message(message) {
        fail(dialogue, (cause, None));
    }
}

fn references(dialogue: &mut Dialogue<'_>, invoke: &Component<'_, '_>) {
    let Some(tree) = invoke.parameter() else {
        return;
    };
    let root = tree.root();
    let key = || root.find(Fact::ServiceKey)?.integer();
    let reference = || root.find(Fact::CallReference)?.octets().map(hex::encode);
    dialogue.service_key = dialogue.service_key.or_else(key);
    dialogue.call_reference = dialogue.call_reference.take().or_else(reference);
    dialogue.msc_address = (dialogue.msc_address.take()).or_else(|| digits(root, Fact::MscAddress));
}

fn digits(root: Field<'_>, fact: Fact) -> Option<String> {
    match root.find(fact)?.helper("digits")? {
        Value::String(digits) => Some(digits),
        _ => None,
    }
}
