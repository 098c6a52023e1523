//! From a capture to a scenario for each of its dialogues.

use std::collections::BTreeMap;
use std::time::Duration;

use sigcodec::display::counted;
use sigcodec::tcap::MessageKind;
use sigcodec::{Side, Variant};
use sigcodec_capture::calls::{Checker, Sighting};
use sigcodec_capture::{Entry, Envelope, Item, Trace};

use super::write::Writer;
use super::{ScenarioError, Scenarios, read};
use crate::address::Ends;
use crate::call::{Call, CallId, Logged};

const MOST_DIALOGUES: usize = 100_000;

impl<'c> Scenarios<'c> {
    /// Adds a scenario for each dialogue of a trace. It sends what this side sent, and expects
    /// exactly what the other side did. `name` is for messages.
    pub fn add_trace(&mut self, name: &str, mut trace: Trace<'c>) -> Result<(), ScenarioError> {
        let (mut dialogues, mut first_notice) = (BTreeMap::new(), None);
        while let Some(item) = trace.read() {
            match item {
                Item::Read(entry) => gather(&entry, &mut dialogues),
                Item::Notice(notice) => drop(first_notice.get_or_insert(notice.to_string())),
            }
            if dialogues.len() > MOST_DIALOGUES {
                let limit = format!(
                    "a capture to play has at most {MOST_DIALOGUES} dialogues; `calls --pcap` cuts one"
                );
                return Err(ScenarioError::of_file(name, limit));
            }
        }
        let (before, mut skipped) = (self.list.len(), BTreeMap::<_, u64>::new());
        let mut checker = Checker::new(self.catalogue).ladders();
        for (number, dialogue) in dialogues {
            if let Err(why) = self.add_dialogue(number, &dialogue, &mut checker) {
                *skipped.entry(why).or_default() += 1;
            }
        }
        let skipped = skipped.into_iter();
        let mut notes =
            Vec::from_iter(skipped.map(|(why, count)| {
                format!("{} cannot be played: {why}", counted(count, "dialogue"))
            }));
        let faults = trace.summary().faults;
        notes.extend(first_notice.filter(|_| faults > 0 || trace.summary().inputs == 0));
        if self.list.len() == before {
            let why = notes.into_iter().next();
            let why =
                why.unwrap_or_else(|| "there is no scenario and no TCAP dialogue here".into());
            return Err(ScenarioError::of_file(name, why));
        }
        self.notes
            .extend(notes.iter().map(|note| format!("{name}: {note}")));
        Ok(())
    }

    fn add_dialogue(
        &mut self,
        number: u64,
        dialogue: &Call<'c>,
        checker: &mut Checker<'c>,
    ) -> Result<(), String> {
        let variant = dialogue
            .variant
            .ok_or("no variant is known; name one with --variant")?;
        let messages = originals(dialogue, variant, checker);
        let first = messages.first().and_then(|first| first.kind);
        if !matches!(
            first,
            Some(MessageKind::Begin | MessageKind::Unidirectional)
        ) {
            return Err("the capture lacks the Begin".into());
        }
        let writer = Writer {
            catalogue: self.catalogue,
            name: &format!("dialogue {number}"),
            side: self.side,
            variant,
            ends: &dialogue.ends,
            loose_ids: None,
        };
        let text = writer.write(messages.into_iter());
        let text = text.map_err(|_| "a message cannot be read")?;
        let read = read::scenarios(self.catalogue, "", &text, &mut |_| Err(String::new()));
        for mut scenario in read.map_err(|error| error.message)? {
            scenario.file = None;
            self.list.push(scenario);
        }
        self.written += &text;
        Ok(())
    }
}

/// Adds a message to its dialogue, which is kept as the initiator would have it.
fn gather<'c>(entry: &Entry<'_, 'c>, dialogues: &mut BTreeMap<u64, Call<'c>>) {
    let (Some(place), carrier) = (entry.dialogue(), entry.carrier()) else {
        return;
    };
    let dialogue = dialogues.entry(place.number).or_insert_with(|| {
        let Envelope {
            calling, called, ..
        } = Envelope::of(carrier);
        let mut ends = Ends {
            local: calling,
            remote: called,
            network: 0,
        };
        // A capture of TCAP alone, or of SCCP with no MTP3, lacks these.
        let usual = entry.message().and_then(|it| it.variant()).map(Ends::usual);
        if let Some(usual) = usual {
            for (end, usual) in [
                (&mut ends.local, usual.local),
                (&mut ends.remote, usual.remote),
            ] {
                if end.ssn.is_none() && end.digits.is_none() {
                    *end = usual;
                } else if carrier.opc.is_none() || carrier.dpc.is_none() {
                    end.label = usual.label;
                }
            }
        }
        Call::new(CallId(0), place.number, Side::Initiator, ends.into())
    });
    let message = entry.message();
    dialogue.variant = dialogue.variant.or(message.and_then(|it| it.variant()));
    dialogue.append(Logged {
        side: place.side,
        time: carrier.time.unwrap_or_default(),
        kind: message.map(|it| it.kind()),
        return_cause: carrier.return_cause,
        octets: carrier.payload,
    });
}

/// The messages of a dialogue without those that were seen twice or were returned.
fn originals<'a, 'c>(
    dialogue: &'a Call<'c>,
    variant: &'c Variant,
    checker: &mut Checker<'c>,
) -> Vec<Logged<'a>> {
    let all = Vec::from_iter(dialogue.messages());
    for (frame, logged) in (0..).zip(&all) {
        let sighting = Sighting::new(0, logged.side, logged.octets).frame(frame);
        let sighting = sighting.time(logged.time).variant(Some(variant));
        checker.handle(Duration::ZERO, &sighting.returned(logged.return_cause));
    }
    let checked = checker.finish(0).unwrap_or_default();
    let kept = checked.messages().iter().filter(|it| it.remark.is_none());
    // The checker keeps the first messages of a very long dialogue, and the rest are taken whole.
    let rest = all.iter().skip(checked.messages().len());
    kept.map(|it| all[it.frame as usize])
        .chain(rest.copied())
        .collect()
}
