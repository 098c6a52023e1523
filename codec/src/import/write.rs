//! Writes a draft in the schema notation, for a person to review and edit.

use std::collections::HashMap;
use std::fmt::Write;

use super::Diagnostic;
use super::draft::{Body, Class, Core, Draft, Extension, Operation, Presence, Type};
use super::fault::{At, Fault, NOWHERE, Outcome};
use super::read::Structure;
use super::resolve::{Library, Limits, Range};
use crate::ber::Tag;

const WIDTH: usize = 100;
/// No schema file of this size can be loaded.
const MAX_TEXT: usize = 8 << 20;
const MAX_LEVELS: usize = 32;

/// What a line of the file says: a token of the modules, and the definition that holds it.
pub(super) type Origin = (At, Option<usize>);

struct Writer<'w, 'a> {
    draft: &'w Draft,
    library: &'w Library<'a>,
    text: String,
    /// One for each line so far.
    origins: Vec<Origin>,
    definition: Option<usize>,
    /// A comment for the end of the line.
    remark: Option<String>,
}

/// The text, and the origin of each of its lines.
pub(super) fn write(draft: &Draft, library: &Library) -> Outcome<(String, Vec<Origin>)> {
    let mut writer = Writer {
        draft,
        library,
        text: "-- Written by `sigcodec import`.".to_owned(),
        origins: vec![(NOWHERE, None)],
        definition: None,
        remark: None,
    };
    writer.heading();
    writer.contexts();
    writer.operations()?;
    writer.extensions()?;
    writer.definitions()?;
    writer.line(0, NOWHERE);
    Ok((writer.text, writer.origins))
}

pub(super) fn notes(notes: &[Diagnostic], text: &mut String) {
    text.push_str(if notes.is_empty() { "" } else { "\n-- Notes\n" });
    for note in notes {
        _ = writeln!(
            text,
            "-- {}",
            note.to_string().replace(char::is_control, " ")
        );
    }
}

impl Writer<'_, '_> {
    fn put(&mut self, text: impl std::fmt::Display) {
        _ = write!(self.text, "{text}");
    }

    fn line(&mut self, level: usize, at: At) {
        if let Some(remark) = self.remark.take() {
            self.put(format_args!(" -- {remark}"));
        }
        self.put(format_args!("\n{:1$}", "", 4 * level));
        self.origins.push((at, self.definition));
    }

    fn section(&mut self, title: &str) {
        self.line(0, NOWHERE);
        self.line(0, NOWHERE);
        self.put(format_args!("-- {title}"));
    }

    fn column(&self) -> usize {
        self.text.len() - self.text.rfind('\n').map_or(0, |end| end + 1)
    }

    /// ` { a, b }` on this line if it fits, and else on lines of its own.
    fn list(&mut self, items: &[String], level: usize, at: At) {
        let width: usize = items.iter().map(|item| item.len() + 2).sum();
        if self.column() + width + 3 <= WIDTH {
            return self.put(format_args!(" {{ {} }}", items.join(", ")));
        }
        self.put(" {");
        for (index, item) in items.iter().enumerate() {
            self.put(if index > 0 { "," } else { "" });
            match index == 0 || self.column() + item.len() + 2 > WIDTH {
                true => self.line(level + 1, at),
                false => self.put(" "),
            }
            self.put(item);
        }
        self.line(level, at);
        self.put("}");
    }

    /// The operations or errors after a keyword, on a line of their own, if there are any.
    fn clause(&mut self, keyword: &str, indexes: &[usize], at: At) {
        if !indexes.is_empty() {
            self.line(1, at);
            self.put(keyword);
            self.list(&self.names(indexes), 1, at);
        }
    }

    fn names(&self, indexes: &[usize]) -> Vec<String> {
        indexes
            .iter()
            .map(|&index| self.draft.operations[index].name.clone())
            .collect()
    }

    fn heading(&mut self) {
        let draft = self.draft;
        self.line(0, NOWHERE);
        self.put(format_args!("VARIANT {}", draft.name));
        if let Some(like) = &draft.like {
            let verb = if draft.extends { "EXTENDS" } else { "USES" };
            self.put(format_args!(" {verb} {like}"));
        }
        if let Some((family, subsystems)) = &draft.protocol {
            self.line(0, NOWHERE);
            self.put(format_args!(
                "FAMILY {}",
                format!("{family:?}").to_lowercase()
            ));
            if !subsystems.is_empty() {
                self.line(0, NOWHERE);
                self.put("SUBSYSTEMS");
                self.list(
                    &Vec::from_iter(subsystems.iter().map(u8::to_string)),
                    0,
                    NOWHERE,
                );
            }
        }
    }

    fn contexts(&mut self) {
        for (index, context) in self.draft.contexts.iter().enumerate() {
            if index == 0 {
                self.section("Application contexts");
            }
            self.line(0, context.at);
            self.put(format_args!(
                "{} CONTEXT ::= {}",
                context.name, context.dotted
            ));
            self.clause("INITIATOR", &context.invoked[0], context.at);
            self.clause("RESPONDER", &context.invoked[1], context.at);
        }
    }

    fn operations(&mut self) -> Outcome<()> {
        let mut all = Vec::from_iter(self.draft.operations.iter().enumerate());
        all.sort_by_key(|(_, operation)| (operation.is_error, operation.code));
        let (mut classes, mut known): (Vec<(&Class, Vec<usize>)>, HashMap<_, _>) =
            Default::default();
        for group in all.chunk_by(|one, other| one.1.is_error == other.1.is_error) {
            self.section(if group[0].1.is_error {
                "Errors"
            } else {
                "Operations"
            });
            for &(index, operation) in group {
                self.operation(operation)?;
                if let Some(class) = &operation.class {
                    let position = *known.entry(class).or_insert_with(|| {
                        classes.push((class, Vec::new()));
                        classes.len() - 1
                    });
                    classes[position].1.push(index);
                }
            }
        }
        if !classes.is_empty() {
            self.section("How the operations are answered");
        }
        for (class, indexes) in classes {
            let at = self.draft.operations[indexes[0]].at;
            self.line(0, at);
            self.put(format_args!("CLASS {}", class.number));
            self.list(&self.names(&indexes), 0, at);
            self.clause("ERRORS", &class.errors, at);
            self.clause("LINKED", &class.linked, at);
        }
        Ok(())
    }

    fn operation(&mut self, operation: &Operation) -> Outcome<()> {
        let [class, argument] = if operation.is_error {
            ["ERROR", "PARAMETER"]
        } else {
            ["OPERATION", "ARGUMENT"]
        };
        self.line(0, operation.at);
        self.put(format_args!(
            "{} {class} ::= {{ CODE {}",
            operation.name, operation.code
        ));
        for (keyword, part) in [argument, "RESULT"].iter().zip(&operation.parts) {
            if let Some((ty, is_optional)) = part {
                self.put(format_args!(" {keyword} "));
                self.ty(ty, 0, operation.at)?;
                self.put(if *is_optional { " OPTIONAL" } else { "" });
            }
        }
        self.put(" }");
        Ok(())
    }

    fn extensions(&mut self) -> Outcome<()> {
        for (index, Extension { name, at, code, ty }) in self.draft.extensions.iter().enumerate() {
            if index == 0 {
                self.section("Extensions");
            }
            self.line(0, *at);
            self.put(format_args!("{name} EXTENSION ::= {{ CODE {code} TYPE "));
            self.ty(ty, 0, *at)?;
            self.put(" }");
        }
        Ok(())
    }

    fn definitions(&mut self) -> Outcome<()> {
        let library = self.library;
        let mut all = Vec::from_iter(self.draft.definitions.iter().enumerate());
        all.sort_by_key(|(_, definition)| (definition.module, definition.at));
        for group in all.chunk_by(|one, other| one.1.module == other.1.module) {
            self.section(match group[0].1.module {
                None => "Imports that the modules lack",
                Some(module) if library.is_prelude(module) => {
                    "Types of ASN.1 and of remote operations"
                }
                Some(module) => library.module_name(module),
            });
            for &(index, definition) in group {
                self.definition = Some(index);
                self.line(0, definition.at);
                self.put(format_args!("{} ::= ", definition.name));
                self.ty(&definition.ty, 0, definition.at)?;
                self.rules(&definition.name, &definition.ty, true);
            }
        }
        Ok(())
    }

    /// X.680 §7: a value with an addition has every mandatory addition before it. A rule can name
    /// a type or one of its members, and nothing deeper.
    fn rules(&mut self, name: &str, ty: &Type, is_definition: bool) {
        let draft = self.draft;
        let Core::Body(index) = ty.core else { return };
        let (body, mut needed) = (&draft.bodies[index], None);
        if draft.opaque(ty).is_some() {
            return;
        }
        for member in body.members.iter().filter(|_| !body.is_list) {
            if let Some(earlier) = needed.filter(|_| member.is_addition) {
                self.line(0, member.at);
                self.put(format_args!(
                    "RULE {name} IF {} THEN {earlier}",
                    member.name
                ));
            }
            if matches!(member.presence, Presence::Added) {
                needed = Some(&member.name);
            }
            if is_definition {
                self.rules(&format!("{name}.{}", member.name), &member.ty, false);
            }
        }
        // The rules of a list are about its entries.
        if let (true, [entry]) = (body.is_list, &body.members[..]) {
            self.rules(name, &entry.ty, false);
        }
    }

    fn ty(&mut self, ty: &Type, level: usize, at: At) -> Outcome<()> {
        let draft = self.draft;
        if level > MAX_LEVELS || self.text.len() > MAX_TEXT {
            return Err(Fault::limit(
                at,
                "this expands without end, or to more than can be loaded",
            ));
        }
        if let Some(tag) = draft.opaque(ty) {
            self.remark = match ty.core {
                Core::Named(index) => Some(draft.definitions[index].name.clone()),
                Core::Unknown(name) if name != at => Some(self.library.text(name).to_owned()),
                _ => None,
            };
            self.put(format_args!(
                "ANY (TAG {})",
                tag.map_or("OTHER".to_owned(), |tag| tag.to_string())
            ));
            return Ok(());
        }
        self.put(tags(&ty.tags));
        let mut implied = Limits::NONE;
        match &ty.core {
            Core::Leaf(leaf, names) => {
                self.put(leaf.notation);
                if !names.is_empty() {
                    self.list(
                        &Vec::from_iter(
                            names
                                .iter()
                                .map(|(name, number)| format!("{name} ({number})")),
                        ),
                        level,
                        at,
                    );
                }
            }
            Core::Any | Core::Unknown(_) => self.put("ANY"),
            Core::Containing(inner) => {
                self.put("OCTET STRING (CONTAINING ");
                match draft.opaque(inner) {
                    Some(_) => self.put("ANY"),
                    None => self.ty(inner, level + 1, at)?,
                }
                self.put(")");
            }
            &Core::Named(index) => {
                self.put(&draft.definitions[index].name);
                implied = draft.definitions[index].ty.limits;
            }
            Core::Supplied(schema, _) => {
                self.put(format_args!("{}.{}", schema.variant(), schema.operation()));
                implied = ty.limits;
            }
            &Core::Body(index) => return self.body(&draft.bodies[index], ty.limits.size, level),
        }
        if ty.limits.range != implied.range {
            self.put(format_args!(" ({})", range(ty.limits.range, i64::MIN)));
        }
        if ty.limits.size != implied.size {
            self.put(format_args!(" (SIZE ({}))", range(ty.limits.size, 0)));
        }
        if let Some(family) = ty.family {
            self.put(format_args!(" AS {family}"));
        }
        Ok(())
    }

    fn body(&mut self, body: &Body, size: Range, level: usize) -> Outcome<()> {
        let keyword = match body.structure {
            Structure::Sequence => "SEQUENCE",
            Structure::Set => "SET",
            Structure::Choice => "CHOICE",
        };
        match body.includes {
            Some((index, _)) => {
                self.put(format_args!("{} WITH", self.draft.definitions[index].name))
            }
            None => self.put(keyword),
        }
        if let (true, [entry]) = (body.is_list, &body.members[..]) {
            if size != Limits::NONE.size {
                self.put(format_args!(" SIZE ({})", range(size, 0)));
            }
            self.put(" OF ");
            return self
                .library
                .nested(entry.at, || self.ty(&entry.ty, level, entry.at));
        }
        let mut needs_marker = body.extensible || body.is_partial;
        if body.members.is_empty() {
            self.put(if needs_marker { " { ... }" } else { " {}" });
            return Ok(());
        }
        let width = body
            .members
            .iter()
            .map(|member| member.name.len())
            .max()
            .unwrap_or(0)
            .min(40);
        self.put(" {");
        for (position, member) in body.members.iter().enumerate() {
            if member.is_addition && std::mem::take(&mut needs_marker) {
                self.line(level + 1, body.at);
                self.put("...,");
            }
            self.line(level + 1, member.at);
            self.put(format_args!("{:width$} ", member.name));
            self.ty(&member.ty, level + 1, member.at)?;
            if let (Core::Any, Some(selector)) = (&member.ty.core, &member.defined_by) {
                self.put(format_args!(" DEFINED BY {selector}"));
            }
            match &member.presence {
                Presence::Required => {}
                Presence::Default(value) if self.draft.opaque(&member.ty).is_none() => {
                    self.put(format_args!(" DEFAULT {value}"))
                }
                _ => self.put(" OPTIONAL"),
            }
            match body.includes.filter(|&(_, before)| position < before) {
                Some(_) if position == 0 => self.put(" FIRST"),
                Some(_) => self.put(format_args!(" AFTER {}", body.members[position - 1].name)),
                None => {}
            }
            self.put(if needs_marker || position + 1 < body.members.len() {
                ","
            } else {
                ""
            });
        }
        if needs_marker {
            self.line(level + 1, body.at);
            self.put("...");
        }
        self.line(level, body.at);
        self.put("}");
        Ok(())
    }
}

/// An implicit tag takes the place of the one within it, which is then not written.
fn tags(all: &[(Tag, bool)]) -> String {
    let (mut text, mut outer) = (String::new(), None);
    for &(tag, is_explicit) in all {
        let tag = outer.take().unwrap_or(tag);
        match is_explicit {
            true => _ = write!(text, "{tag} EXPLICIT "),
            false => outer = Some(tag),
        }
    }
    outer.map_or(text.clone(), |tag| format!("{text}{tag} "))
}

fn range((least, most): Range, floor: i64) -> String {
    let end = |end: i128| match end.clamp(floor.into(), i64::MAX.into()) as i64 {
        i64::MIN => "MIN".to_owned(),
        i64::MAX => "MAX".to_owned(),
        number => number.to_string(),
    };
    match (end(least), end(most)) {
        (least, most) if most == "MIN" || least == "MAX" => "MIN..MAX".to_owned(),
        (least, most) if least == most => least,
        (least, most) => format!("{least}..{most}"),
    }
}
