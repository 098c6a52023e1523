//! What a ladder says of a message, in a few words for each component.

use serde_json::Value;
use sigcodec::Field;
use sigcodec::tcap::{Component, ComponentKind, Message};

use crate::calls::action::{Action, Usage};
use crate::calls::check::Seconds;
use crate::calls::dialogue::Named;
use crate::calls::{Cause, numbers};

/// The type of a message, and what its dialogue portion says.
pub fn heading(message: &Message<'_, '_>) -> String {
    let mut heading = message.kind().name().to_owned();
    if message.refuses_dialogue() {
        heading.push_str(", refused");
    }
    heading
}

/// The name of a component, and the gist of its parameter.
pub fn component(component: &Component<'_, '_>) -> (String, Vec<String>) {
    let name = Named(component.operation(), component.code());
    let id = component
        .invoke_id()
        .map_or("#?".into(), |id| format!("#{id}"));
    let tree = component.parameter();
    let root = tree.as_ref().map(|tree| tree.root());
    let mut words = Vec::new();
    let title = match component.kind() {
        ComponentKind::Invoke => {
            let action = component.operation().map(|it| Action::of(it.name(), root));
            words.extend(action.iter().flat_map(|it| of_action(it, component)));
            name.to_string()
        }
        ComponentKind::ReturnError => {
            words.extend(Cause::of_component(component).and_then(|it| it.detail));
            format!("error {name}")
        }
        ComponentKind::Reject => {
            words.extend(Cause::of_component(component).map(|it| it.name));
            "reject".to_owned()
        }
        ComponentKind::Unknown => "unknown component".to_owned(),
        _ if component.code().is_some() => format!("result of {name}"),
        _ => "result".to_owned(),
    };
    if let Some(root) = root {
        let mut found = Vec::new();
        numbers::gather(root, &mut found);
        words.extend(found.iter().map(|it| format!("{} {}", it.role, it.digits)));
        texts(root, &mut words);
    }
    (format!("{id} {title}"), words)
}

fn texts(field: Field<'_>, words: &mut Vec<String>) {
    match field.octets().and_then(|_| field.helper("text")) {
        Some(Value::String(text)) => words.push(format!("\"{text}\"")),
        _ => field.children().for_each(|child| texts(child, words)),
    }
}

fn of_action(action: &Action, component: &Component<'_, '_>) -> Vec<String> {
    let operation = component.operation();
    let cause = |cause: Option<u8>| cause.map(|cause| format!("cause {cause}"));
    let words = match *action {
        Action::Arm(ref armings) => {
            let modes = ["interrupt", "notify", "disarm"];
            let all = armings.iter();
            let all =
                all.map(|it| format!("{} {}", modes[it.mode as usize], it.event.named(operation)));
            return all.collect();
        }
        Action::Event(report) => [
            Some(report.event.named(operation).to_string()),
            Some(["notification", "request"][usize::from(report.is_request)].into()),
            cause(report.cause),
        ],
        Action::Grant(grant) => [
            grant.period.map(|it| format!("grants {}", Seconds(it))),
            grant
                .tariff_switch
                .map(|it| format!("tariff switch in {}", Seconds(it))),
            None,
        ],
        Action::Charged(usage) => of_usage(usage),
        Action::Release(given) | Action::Information(_, given) => [cause(given), None, None],
        Action::CancelAll => [Some("all requests".into()), None, None],
        _ => return Vec::new(),
    };
    words.into_iter().flatten().collect()
}

fn of_usage(usage: Usage) -> [Option<String>; 3] {
    let since = ["the answer", "the tariff switch"][usize::from(usage.has_switched)];
    [
        usage
            .elapsed
            .map(|it| format!("{} since {since}", Seconds(it))),
        usage
            .interval
            .map(|it| format!("{} before it", Seconds(it))),
        (!usage.is_active).then(|| "released".into()),
    ]
}
