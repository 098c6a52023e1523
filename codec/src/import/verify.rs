//! Loads the written file, so that what the engine refuses is reported at its place in the modules.

use super::draft::{Core, Draft, Type};
use super::fault::{Fault, NOWHERE, Outcome};
use super::resolve::Library;
use super::write::write;
use crate::Catalogue;

/// Loading compiles each type with all that it holds. For all of MAP that is about 15,000 members.
const MAX_COMPILED: usize = 1_000_000;
/// One mistake can hide another in the types around it.
const MAX_ROUNDS: usize = 8;

pub(super) fn loadable(
    mut draft: Draft,
    library: &Library,
    catalogue: &Catalogue,
) -> Outcome<String> {
    refuse_slow(&draft)?;
    let mut round = 0;
    loop {
        round += 1;
        let (text, origins) = write(&draft, library)?;
        let mistakes = catalogue.mistakes(&text);
        if mistakes.is_empty() {
            return Ok(text);
        }
        for mistake in mistakes {
            let origin = origins
                .get(mistake.line() - 1)
                .filter(|_| mistake.place.file.is_none());
            let (at, definition) = origin.copied().unwrap_or((NOWHERE, None));
            let Some(index) = definition.filter(|&index| {
                index >= draft.strict && round < MAX_ROUNDS && !mistake.is_too_long
            }) else {
                return Err(Fault::new(at, mistake.message()));
            };
            let definition = &mut draft.definitions[index];
            library.note(
                at,
                format!("`{}` is opaque: {}", definition.name, mistake.message()),
            );
            definition.ty.core = Core::Unknown(definition.at);
        }
    }
}

fn refuse_slow(draft: &Draft) -> Outcome<()> {
    let body = |ty: &Type| match draft.shown(ty).core {
        Core::Body(index) => Some(index),
        _ => None,
    };
    let definitions = draft
        .definitions
        .iter()
        .map(|definition| (&definition.ty, definition.at));
    let parts = draft
        .operations
        .iter()
        .flat_map(|one| one.parts.iter().flatten().map(|(ty, _)| (ty, one.at)));
    let (mut reached_by, mut compiled) = (vec![usize::MAX; draft.bodies.len()], 0);
    for (root, (ty, at)) in definitions.chain(parts).enumerate() {
        let mut waiting = Vec::from_iter(body(ty));
        while let Some(index) = waiting.pop() {
            if std::mem::replace(&mut reached_by[index], root) != root {
                let members = &draft.bodies[index].members;
                compiled += members.len();
                waiting.extend(members.iter().filter_map(|member| body(&member.ty)));
            }
        }
        if compiled > MAX_COMPILED {
            let message = format!(
                "the types may hold {MAX_COMPILED} members at most, counted for each type that holds them"
            );
            return Err(Fault::limit(at, message));
        }
    }
    Ok(())
}
