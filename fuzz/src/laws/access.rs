//! The library has many ways to a value. Each must give what the JSON shows.

use std::fmt::Debug;

use serde_json::Value;
use sigcodec::tcap::{self, Message};
use sigcodec::{Catalogue, Codec, Field, Schema, Tree, Variant, hex};

use super::LENIENT;
use crate::warm;

fn same<T: PartialEq + Debug>(subject: &dyn Debug, way: &str, found: T, shown: T) {
    law!(
        found == shown,
        "every way to a value gives the same",
        subject,
        "{way}\n{found:?}\n{shown:?}"
    );
}

/// What `write` appends to a buffer that is in use.
fn appended(write: impl FnOnce(&mut Vec<u8>)) -> Option<Vec<u8>> {
    let mut out = b"before,".to_vec();
    write(&mut out);
    out.strip_prefix(b"before,").map(Vec::from)
}

pub(crate) fn of_parameter(schema: &Schema, octets: &[u8]) {
    let (mut fresh, mut used) = (
        Codec::new(LENIENT),
        warm::codec(LENIENT, warm::room_for(octets)),
    );
    // Nothing that a refused message leaves in the buffers may show.
    let _ = used.decode(schema, &octets[..octets.len().saturating_sub(1)]);
    let state = |one: &Tree<'_>| (one.to_json(), one.warnings().to_vec());
    let (tree, again) = (fresh.decode(schema, octets), used.decode(schema, octets));
    same(
        schema,
        "a used codec",
        again.as_ref().map(state),
        tree.as_ref().map(state),
    );
    let Ok(tree) = tree else {
        return;
    };
    let (text, strict) = (
        tree.to_json(),
        schema.decode(octets).ok().map(|tree| tree.to_json()),
    );
    let expected = tree.warnings().is_empty().then_some(&text);
    same(schema, "Schema::decode", strict.as_ref(), expected);
    of_tree(&tree, &tree.to_value());
    let (text, plain) = (text.into_bytes(), tree.encode());
    same(
        schema,
        "write_json",
        appended(|out| tree.write_json(out)),
        Some(text),
    );
    same(
        schema,
        "encode_into",
        appended(|out| tree.encode_into(out)),
        Some(plain),
    );
}

/// `shown` is its value.
fn of_tree(tree: &Tree<'_>, shown: &Value) {
    let schema = tree.schema();
    same(
        schema,
        "deserialize",
        tree.deserialize().ok().as_ref(),
        Some(shown),
    );
    same(
        schema,
        "serialize",
        serde_json::to_string(tree).ok(),
        serde_json::to_string(shown).ok(),
    );
    let [typed, plain] = [schema.encode_from(shown), schema.encode(shown)];
    same(schema, "encode_from", typed, plain);
    paths(tree, "", shown);
    fields(schema, tree.root(), shown);
}

fn paths(tree: &Tree<'_>, path: &str, shown: &Value) {
    same(tree.schema(), path, tree.get(path).as_ref(), Some(shown));
    for (key, value) in shown.as_object().into_iter().flatten() {
        let path = [path, ".", key].concat();
        // A helper is one value, whatever it holds.
        match key.find('_') {
            Some(1..) => same(tree.schema(), &path, tree.get(&path).as_ref(), Some(value)),
            _ => paths(tree, &path, value),
        }
    }
    for (index, value) in shown.as_array().into_iter().flatten().enumerate() {
        paths(tree, &format!("{path}[{index}]"), value);
    }
}

fn fields(schema: &Schema, field: Field<'_>, shown: &Value) {
    same(schema, "Field::integer", field.integer(), shown.as_i64());
    if let Some(octets) = shown.as_str().and_then(|text| hex::decode(text).ok()) {
        same(schema, "Field::octets", field.octets(), Some(&octets[..]));
    }
    let unknown = field
        .unknown()
        .map(|(after, octets)| (after, hex::encode(octets)));
    let entries = shown["_unknown"].as_array().into_iter().flatten();
    let entries =
        entries.filter_map(|one| Some((one["after"].as_str(), one["hex"].as_str()?.into())));
    same(
        schema,
        "Field::unknown",
        Vec::from_iter(unknown),
        entries.collect(),
    );
    for (index, child) in field.children().enumerate() {
        fields(
            schema,
            child,
            shown.get(index).unwrap_or(&shown[child.name()]),
        );
    }
}

pub(crate) fn of_message(subject: &dyn Debug, variant: Option<&'static Variant>, octets: &[u8]) {
    let mut fresh = tcap::Codec::new(Catalogue::builtin(), LENIENT);
    let mut used = warm::tcap_codec(LENIENT, warm::room_for(octets));
    let state = |one: &Message<'_, '_>| (one.to_json(), one.warnings().to_vec(), one.lint());
    let (message, again) = (fresh.decode(octets, variant), used.decode(octets, variant));
    same(
        subject,
        "a used codec",
        again.as_ref().map(state),
        message.as_ref().map(state),
    );
    let Ok(message) = message else {
        return;
    };
    let (shown, text) = (message.to_value(), message.to_json().into_bytes());
    let head = used.decode_head(octets, variant).ok();
    same(
        subject,
        "decode_head",
        head.map(head_of),
        Some(head_of(message)),
    );

    let (ids, context, _) = head_of(message);
    let text_at = |value: &Value| value.as_str().map(String::from);
    same(
        subject,
        "ids",
        ids,
        ["otid", "dtid"].map(|key| text_at(&shown[key])),
    );
    same(
        subject,
        "context",
        context,
        text_at(&shown["dialogue"]["context"]),
    );
    same(
        subject,
        "deserialize",
        message.deserialize().ok().as_ref(),
        Some(&shown),
    );
    same(
        subject,
        "write_json",
        appended(|out| message.write_json(out)),
        Some(text),
    );
    let written = appended(|out| message.encode_into(out));
    same(subject, "encode_into", written, Some(message.encode()));
    for (index, component) in message.components().enumerate() {
        let shown = &shown["components"][index];
        if shown.get("hex").is_none() {
            let numbers = ["invokeID", "code"].map(|key| shown[key].as_i64());
            same(
                subject,
                "numbers",
                [component.invoke_id(), component.code()],
                numbers,
            );
        }
        let Some(tree) = component.parameter() else {
            continue;
        };
        of_tree(&tree, &shown["parameter"]);
        // A parameter reads alone as it does in its message.
        let (mut codec, octets) = (Codec::new(LENIENT), tree.encode());
        let alone = codec
            .decode(tree.schema(), &octets)
            .map(|tree| tree.to_value());
        same(
            subject,
            "parameter",
            alone.as_ref(),
            Ok(&shown["parameter"]),
        );
    }
}

type Head = (
    [Option<String>; 2],
    Option<String>,
    (tcap::MessageKind, bool),
);

fn head_of(message: Message<'_, '_>) -> Head {
    let ids = [message.otid(), message.dtid()].map(|id| id.map(hex::encode));
    (
        ids,
        message.context(),
        (message.kind(), message.has_dialogue()),
    )
}
