//! The words for a step that fails. The ids are those of `compare`.

use sigcodec::tcap::{Message, MessageKind};

use super::cursor::{Need, Stop};
use super::progress::Progress;
use crate::fault::Fault;
use crate::scenario::Scenario;
use crate::scenario::pattern::Difference;

impl Scenario<'_> {
    /// ` (FILE:LINE)`, unless the scenario was made of a capture.
    pub(super) fn place(&self, line: usize) -> String {
        let place = self.file.as_ref().map(|file| format!(" ({file}:{line})"));
        place.unwrap_or_default()
    }
}

/// The first thing that a call still waits for, and all of them with the place of their step.
fn awaited(scenario: &Scenario<'_>, progress: &Progress) -> Option<(String, String)> {
    let (cursor, Stop::Expect(step, Need::Required)) = progress.stops(scenario).last()? else {
        return None;
    };
    let required = step
        .unseen(cursor.seen)
        .filter(|&(at, _)| step.requires(at));
    let mut names = Vec::from_iter(required.map(|(_, entry)| &*entry.name));
    if names.is_empty() {
        names.push(step.kind.map_or("answer", MessageKind::name));
    }
    Some((
        names[0].to_owned(),
        names.join(", ") + &scenario.place(step.line),
    ))
}

pub(super) fn changed(subject: &str, place: &str, difference: &Difference) -> Fault {
    let what = |path: &str| format!("{subject} {path}").trim_end().to_owned();
    let (expected, found) = (&difference.expected, &difference.found);
    Fault::new(
        format!("changed/{subject}/{}", difference.member).trim_end_matches('/'),
        format!("{} is not as expected", what(&difference.member)),
        format!(
            "{}: expected {expected}{place}, and {found} came",
            what(&difference.path)
        ),
    )
}

pub(super) fn added(subject: &str, scenario: &Scenario<'_>, progress: &Progress) -> Fault {
    let expected = awaited(scenario, progress).map_or("nothing more".into(), |it| it.1);
    Fault::new(
        format!("added/{subject}"),
        format!("{subject} comes where it is not expected"),
        format!("expected {expected}, and {subject} came"),
    )
}

pub(super) fn moved(subject: &str, next: &str, place: &str) -> Fault {
    Fault::new(
        format!("moved/{subject}"),
        format!("{subject} comes out of order"),
        format!("expected {subject} before {next}{place}, and it came after"),
    )
}

/// The fault of a call that waits for something, of which `instead` says what happened.
pub(super) fn lost(scenario: &Scenario<'_>, progress: &Progress, instead: &str) -> Option<Fault> {
    let (subject, expected) = awaited(scenario, progress)?;
    Some(Fault::new(
        format!("lost/{}", subject.replace(" or ", ",")),
        format!("the expected {subject} does not come"),
        format!("expected {expected}, and {instead}"),
    ))
}

/// The fault of a call that the other side has closed, if its scenario had more.
pub(super) fn cut_short(
    scenario: &Scenario<'_>,
    progress: &Progress,
    last: &Message<'_, '_>,
) -> Option<Fault> {
    let expected = match progress.stops(scenario).last()?.1 {
        Stop::Expect(..) if last.kind() != MessageKind::Abort => {
            return lost(scenario, progress, "the dialogue ended");
        }
        Stop::Expect(..) => awaited(scenario, progress)?.1,
        Stop::Send(step) => format!(
            "to send `{}`{}",
            step.kind.name(),
            scenario.place(step.line)
        ),
        Stop::End if last.kind() == MessageKind::Abort => "nothing more".into(),
        Stop::End | Stop::Stuck(_) => return None,
    };
    if last.kind() != MessageKind::Abort {
        let message = format!("expected {expected}, and the dialogue ended");
        return Some(Fault::new(
            "ended",
            "the other side ends the dialogue early",
            message,
        ));
    }
    let mut reason = last.to_value();
    reason
        .as_object_mut()?
        .retain(|key, _| key != "type" && key != "dtid");
    let message = format!("expected {expected}, and an abort came: {reason}");
    Some(Fault::new(
        "aborted",
        "the other side aborts the dialogue",
        message,
    ))
}
