//! Keeps the members whose tags are not known from leaving a decoder in doubt.
//!
//! Such a member takes any tag that the members around it do not have. That works for one of them
//! in each run of optional members, in each SET and in each CHOICE.

use super::Lowering;
use crate::import::draft::{Core, Presence};
use crate::import::fault::Outcome;
use crate::import::read::Structure;
use crate::schema::Kind;

impl Lowering<'_, '_> {
    pub(super) fn settle_opaque(&mut self) -> Outcome<()> {
        let mut settled = vec![None; self.draft.bodies.len()];
        (0..settled.len()).try_for_each(|index| self.settle(index, &mut settled).map(drop))
    }

    /// Says whether the body is a CHOICE that can start with a tag that is not known.
    fn settle(&mut self, index: usize, settled: &mut [Option<bool>]) -> Outcome<bool> {
        if let Some(is_open) = settled[index] {
            return Ok(is_open);
        }
        // A CHOICE within itself is reported when the schema is loaded.
        settled[index] = Some(false);
        let (library, at) = (self.library, self.draft.bodies[index].at);
        let structure = self.draft.bodies[index].structure;
        let (count, is_choice) = (
            self.draft.bodies[index].members.len(),
            structure == Structure::Choice,
        );
        let (mut start, mut open, mut is_open) = (0, Vec::new(), false);
        for position in 0..count {
            if library.nested(at, || self.is_open(index, position, settled))? {
                open.push(position);
            }
            let is_required = matches!(
                self.draft.bodies[index].members[position].presence,
                Presence::Required
            );
            if position + 1 == count || is_required && structure == Structure::Sequence {
                is_open |= !open.is_empty();
                self.settle_run(index, &open, is_choice || position > start);
                (start, open) = (position + 1, Vec::new());
            }
        }
        let body = &mut self.draft.bodies[index];
        if is_choice && count == 0 && !body.is_opaque {
            body.is_opaque = true;
            library.note(at, "this CHOICE has no alternative, so it is opaque");
        }
        is_open = is_choice && (is_open || body.is_opaque);
        settled[index] = Some(is_open);
        Ok(is_open)
    }

    fn is_open(
        &mut self,
        index: usize,
        position: usize,
        settled: &mut [Option<bool>],
    ) -> Outcome<bool> {
        let ty = &self.draft.bodies[index].members[position].ty;
        let base = self.draft.base(ty);
        match base.core {
            _ if self.draft.stated_tag(ty).is_some() => Ok(false),
            Core::Body(inner) if self.draft.bodies[inner].structure == Structure::Choice => {
                self.settle(inner, settled)
            }
            Core::Any | Core::Unknown(_) => Ok(true),
            _ => Ok(base
                .supplied()
                .is_some_and(|member| member.outer_tags().is_none())),
        }
    }

    /// `open` are the members of unknown tags among those that could stand in one place.
    fn settle_run(&mut self, index: usize, open: &[usize], has_rivals: bool) {
        for &position in open.iter().filter(|_| has_rivals) {
            let member = &self.draft.bodies[index].members[position];
            if self.draft.kind(&member.ty) == Some(Kind::Any) {
                self.draft.bodies[index].members[position].ty = Core::Unknown(member.at).into();
            }
        }
        let [first, second, ..] = *open else {
            return;
        };
        let members = &self.draft.bodies[index].members;
        let are_whole = open
            .iter()
            .all(|&position| self.draft.kind(&members[position].ty).is_none());
        let doubt = format!(
            "`{}` cannot be told from `{}` while their tags are not known",
            members[second].name, members[first].name
        );
        let at = members[second].at;
        let body = &mut self.draft.bodies[index];
        if body.structure == Structure::Choice && are_whole {
            let names = open
                .iter()
                .take(4)
                .map(|&position| body.members[position].name.as_str());
            let name = Vec::from_iter(names).join("-or-");
            self.library.note(
                at,
                format!("{doubt}, so they are one alternative, `{name}`"),
            );
            body.members[first].name = name;
            let mut positions = 0..;
            body.members.retain(|_| {
                positions
                    .next()
                    .is_none_or(|position| open[1..].binary_search(&position).is_err())
            });
        } else {
            self.library.note(
                at,
                format!("{doubt}, so the type that holds them is opaque"),
            );
            body.is_opaque = true;
        }
    }
}
