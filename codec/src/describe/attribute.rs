//! Flattens a schema into attributes, each with its path.

use crate::schema::{Extension, Kind, Member, Part};
use crate::{Error, ErrorKind, Schema, hex};

/// A few vendor types that each use the next twice have more paths than could ever be listed.
const MOST_ATTRIBUTES: usize = 20_000;
/// No tree within the limit on nesting has a longer path.
const MOST_LEVELS: usize = 64;

pub struct Attribute<'a> {
    /// `extensions[].type`; empty for the root.
    pub path: String,
    pub member: Member<'a>,
    /// For a type that contains itself, the path of the attribute whose members these are again.
    pub repeats: Option<String>,
}

/// The root and everything in it, each attribute before its members.
pub fn attributes(schema: &Schema) -> Result<Vec<Attribute<'_>>, Error> {
    let mut all = Vec::new();
    add(schema.root(), String::new(), &mut Vec::new(), &mut all).ok_or_else(|| {
        let limits = format!("{MOST_ATTRIBUTES} attributes or {MOST_LEVELS} levels");
        Error::new(
            ErrorKind::Limit,
            format!("{} has more than {limits}", schema.name()),
        )
    })?;
    Ok(all)
}

/// `within` holds the shape and path of each attribute around this one.
fn add<'a>(
    member: Member<'a>,
    path: String,
    within: &mut Vec<(usize, String)>,
    all: &mut Vec<Attribute<'a>>,
) -> Option<()> {
    if all.len() >= MOST_ATTRIBUTES || within.len() > MOST_LEVELS {
        return None;
    }
    let shape = shape(member);
    let outer = within.iter().find(|(outer, _)| Some(*outer) == shape);
    all.push(Attribute {
        path: path.clone(),
        member,
        repeats: outer.map(|(_, path)| path.clone()),
    });
    let (Some(shape), None) = (shape, outer) else {
        return Some(());
    };
    within.push((shape, path.clone()));
    if let Some(entry) = member.entry() {
        add(entry, format!("{path}[]"), within, all)?;
    }
    let dot = if path.is_empty() { "" } else { "." };
    for inner in member.members() {
        add(inner, format!("{path}{dot}{}", inner.name()), within, all)?;
    }
    within.pop().map(drop)
}

/// A number that is the same wherever one set of members, or one list's entry, occurs.
pub fn shape(member: Member) -> Option<usize> {
    let first = member.entry().or_else(|| member.members().next());
    first.map(Member::id)
}

/// The identifier octets of each element that the member is written with, outermost first.
pub fn identifiers(member: Member) -> Vec<String> {
    let wrappers = member.wrappers().iter();
    let constructed = matches!(member.kind(), Kind::Sequence | Kind::List) || member.is_segmented();
    wrappers
        .map(|wrapper| wrapper.tag().identifier(!wrapper.is_octet_string()))
        .chain(member.tag().map(|tag| tag.identifier(constructed)))
        .map(|identifier| hex::encode(&identifier))
        .collect()
}

pub fn part_name(schema: &Schema) -> &'static str {
    match schema.part() {
        Part::Argument => "argument",
        Part::Result => "result",
        Part::Error => "error",
        _ => "type",
    }
}

/// `initialDP (0), argument, camel2`
pub fn title(schema: &Schema) -> String {
    let (operation, code, variant) = (schema.operation(), schema.code(), schema.variant());
    match schema.part() {
        Part::Type => format!("{operation}, type, {variant}"),
        _ => format!("{operation} ({code}), {}, {variant}", part_name(schema)),
    }
}

/// Whether `_names` may stand beside the member.
pub fn takes_names(member: Member) -> bool {
    crate::json::names::are_taken(member.table, member.table.slot(member.id))
}

/// The name of an extension's type, if it has one.
pub fn type_name(extension: &Extension) -> Option<&str> {
    let root = extension.schema().root();
    // A bare value or list is the one alternative of the root.
    let bare = root
        .members()
        .next()
        .filter(|only| only.type_name() == Some(only.name()));
    root.type_name().or(bare.map(Member::name))
}
