//! The findings on a message: those on its parameters, and on what carries them.

use super::message::{Component, Message};
use super::parts::{self, Kept};
use super::terms::ComponentKind;
use crate::lint::{MOST_FINDINGS, Report};

pub(super) fn check(message: &Message<'_, '_>) -> Report {
    let mut report = Report::default();
    message
        .warnings()
        .iter()
        .for_each(|warning| report.add_fault(warning));
    if matches!(
        message.parts.dialogue,
        Some(Kept::Read(parts::Dialogue {
            information: Some(Kept::Read(())),
            ..
        }))
    ) {
        for (index, entry) in message.parts.information.iter().enumerate() {
            if let &Kept::Read(root) = entry {
                report.absorb(message.tree(parts::map_dialogue(), root).lint(), || {
                    format!("dialogue.userInformation[{index}]")
                });
            }
        }
    }
    if message.parts.has_components && message.components().len() == 0 {
        report.add(
            "size",
            "components",
            "expected at least 1 item, found 0".to_owned(),
        );
    }
    for (index, component) in message.components().enumerate() {
        if let Some(tree) = component.parameter() {
            report.absorb(tree.lint(), || format!("components[{index}].parameter"));
        } else if let Some((rule, key, complaint)) = mismatch(&component) {
            report.add(rule, &format!("components[{index}].{key}"), complaint);
        }
        if component.parameter_octets().is_some() && report.unchecked.len() < MOST_FINDINGS {
            report
                .unchecked
                .push(format!("components[{index}].parameter_hex"));
        }
    }
    report
}

/// Where a component and its variant differ on the code, or on whether there is a parameter.
fn mismatch(component: &Component<'_, '_>) -> Option<(&'static str, &'static str, String)> {
    let (parts, code) = (component.parts, component.code()?);
    let Some((_, operation)) = parts.operation else {
        let variant = component.message.variant()?.name();
        return Some((
            "unknown-code",
            "code",
            format!("{variant} has no {} {code}", parts.kind.name_key()),
        ));
    };
    match (parts.schema(), parts.parameter) {
        (Some(schema), None)
            if !schema.is_optional() && parts.kind != ComponentKind::ReturnResultNotLast =>
        {
            Some((
                "parameter-required",
                "parameter",
                format!("{} needs its parameter", operation.name()),
            ))
        }
        (None, Some(_)) => Some((
            "parameter-unexpected",
            "parameter_hex",
            format!("{} has no parameter here", operation.name()),
        )),
        _ => None,
    }
}
