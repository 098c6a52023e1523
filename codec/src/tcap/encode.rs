//! From a message to octets. The message is valid, so nothing here can fail.

use super::message::{Component, Message};
use super::parts::{self, Code, Dialogue, Extent, Kept};
use super::terms::{self, DialogueKind};
use crate::ber::{Tag, contents, write};

#[inline(always)]
fn constructed(tag: Tag, out: &mut Vec<u8>, members: impl FnOnce(&mut Vec<u8>)) {
    let start = write::open(tag, true, out);
    members(out);
    write::close(start, out);
}

#[inline(always)]
fn integer(tag: Tag, value: i64, out: &mut Vec<u8>) {
    let start = write::open(tag, false, out);
    contents::write_integer(value, out);
    write::close(start, out);
}

#[inline(always)]
fn external(syntax: terms::Syntax, out: &mut Vec<u8>, value: impl FnOnce(&mut Vec<u8>)) {
    constructed(terms::EXTERNAL, out, |out| {
        write::primitive(Tag::OBJECT_IDENTIFIER, &syntax, out);
        constructed(terms::SINGLE_TYPE, out, value);
    });
}

impl Message<'_, '_> {
    pub(super) fn write(&self, out: &mut Vec<u8>) {
        match self.parts.extent {
            Extent::Whole | Extent::Start => self.write_message(out),
            Extent::Portion => {
                constructed(terms::COMPONENTS, out, |out| self.write_components(out))
            }
            Extent::Components => self.write_components(out),
        }
    }

    #[inline(always)]
    fn write_components(&self, out: &mut Vec<u8>) {
        self.components().for_each(|component| component.write(out));
    }

    fn write_message(&self, out: &mut Vec<u8>) {
        constructed(self.kind().tag(), out, |out| {
            for (tag, id) in [(terms::OTID, self.otid()), (terms::DTID, self.dtid())] {
                id.into_iter().for_each(|id| write::primitive(tag, id, out));
            }
            if let Some(cause) = self.parts.p_abort_cause {
                integer(terms::P_ABORT_CAUSE, cause, out);
            }
            match &self.parts.dialogue {
                Some(Kept::Read(dialogue)) => constructed(terms::DIALOGUE, out, |out| {
                    external(dialogue.kind.syntax(), out, |out| {
                        constructed(dialogue.kind.tag(), out, |out| {
                            self.write_dialogue(dialogue, out)
                        })
                    });
                }),
                Some(Kept::Octets(octets)) => out.extend_from_slice(self.octets(*octets)),
                None => {}
            }
            if self.parts.has_components {
                constructed(terms::COMPONENTS, out, |out| self.write_components(out));
            }
        });
    }

    fn write_dialogue(&self, dialogue: &Dialogue<'_>, out: &mut Vec<u8>) {
        if let Some(version) = dialogue.protocol_version {
            write::primitive(terms::PROTOCOL_VERSION, self.octets(version), out);
        }
        if let Some((context, _)) = dialogue.context {
            constructed(terms::CONTEXT, out, |out| {
                write::primitive(Tag::OBJECT_IDENTIFIER, self.octets(context), out)
            });
        }
        match (dialogue.kind, dialogue.outcome) {
            (DialogueKind::Abort, Some(source)) => integer(terms::ABORT_SOURCE, source, out),
            (_, Some(result)) => {
                constructed(terms::RESULT, out, |out| integer(Tag::INTEGER, result, out))
            }
            (_, None) => {}
        }
        if let Some((alternative, value)) = dialogue.diagnostic {
            constructed(terms::DIAGNOSTIC, out, |out| {
                constructed(terms::DIAGNOSTICS.tag(alternative), out, |out| {
                    integer(Tag::INTEGER, value, out)
                })
            });
        }
        match dialogue.information {
            Some(Kept::Read(())) => constructed(terms::USER_INFORMATION, out, |out| {
                self.write_information(out)
            }),
            Some(Kept::Octets(octets)) => out.extend_from_slice(self.octets(octets)),
            None => {}
        }
    }

    fn write_information(&self, out: &mut Vec<u8>) {
        for &entry in &self.parts.information {
            match entry {
                Kept::Read(root) => external(terms::MAP_SYNTAX, out, |out| {
                    self.tree(parts::map_dialogue(), root).encode_into(out)
                }),
                Kept::Octets(octets) => out.extend_from_slice(self.octets(octets)),
            }
        }
    }
}

impl Component<'_, '_> {
    fn write(&self, out: &mut Vec<u8>) {
        let parts = self.parts;
        let (None, Some(tag)) = (parts.octets, parts.kind.tag()) else {
            return out.extend(
                parts
                    .octets
                    .into_iter()
                    .flat_map(|octets| self.message.octets(octets)),
            );
        };
        let id = |tag, null_tag, id, out: &mut Vec<u8>| match id {
            Some(id) => integer(tag, id, out),
            None => write::primitive(null_tag, &[], out),
        };
        constructed(tag, out, |out| {
            id(Tag::INTEGER, Tag::NULL, parts.invoke_id, out);
            if let Some(linked_id) = parts.linked_id {
                id(terms::LINKED_ID, terms::NO_LINKED_ID, linked_id, out);
            }
            match parts.code {
                Some(code) if parts.kind.is_result() => {
                    constructed(Tag::SEQUENCE, out, |out| self.write_operation(code, out))
                }
                Some(code) => self.write_operation(code, out),
                None => {}
            }
            if let Some((alternative, value)) = parts.problem {
                integer(terms::PROBLEMS.tag(alternative), value, out);
            }
        });
    }

    fn write_operation(&self, code: Code, out: &mut Vec<u8>) {
        match code {
            Code::Local(code) => integer(Tag::INTEGER, code, out),
            Code::Global(code) => {
                write::primitive(Tag::OBJECT_IDENTIFIER, self.message.octets(code), out)
            }
        }
        match self.parameter() {
            Some(tree) => tree.encode_into(out),
            None => out.extend_from_slice(self.parameter_octets().unwrap_or_default()),
        }
    }
}
