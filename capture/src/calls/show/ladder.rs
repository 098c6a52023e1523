//! A dialogue as arrows between its two sides.

use std::fmt::{self, Write};

use serde_json::{Value, json};
use sigcodec::{Catalogue, Options, Side, hex, tcap};

use super::gist;
use crate::calls::dialogue::Kept;
use crate::calls::{Dialogue, Finding};

/// The characters between the two posts.
const WIDTH: usize = 62;
const MARGIN: usize = 17;

/// The ladder of a dialogue that was read with [`ladders`](crate::calls::Calls::ladders). It
/// displays as `sigcodec calls --dialogue` draws it, with every control code spelt out.
///
/// ```
/// use sigcodec::{Catalogue, Options};
/// use sigcodec_capture::calls::{Calls, Ladder};
/// use sigcodec_capture::{Item, Trace};
///
/// let mut trace = Trace::new(Catalogue::builtin(), Options::new());
/// trace.add_file("../samples/prepaid-call.pcap");
/// let Some(Item::Read(call)) = Calls::new(trace).ladders().next() else { panic!() };
/// assert!(Ladder::new(&call, Catalogue::builtin()).to_string().contains("grants 60 s"));
/// ```
#[derive(Debug)]
pub struct Ladder<'a, 'c> {
    pub(super) dialogue: &'a Dialogue<'c>,
    pub(super) rungs: Vec<Rung<'a, 'c>>,
}

/// One message.
#[derive(Debug)]
pub(super) struct Rung<'a, 'c> {
    pub frame: u64,
    /// Seconds since the start of the dialogue.
    pub offset: String,
    pub is_forward: bool,
    pub heading: String,
    pub components: Vec<(String, Vec<String>)>,
    pub findings: Vec<&'a Finding<'c>>,
    pub tree: Value,
}

impl<'a, 'c> Ladder<'a, 'c> {
    /// Decodes the messages again, with the catalogue that their trace had.
    pub fn new(dialogue: &'a Dialogue<'c>, catalogue: &'c Catalogue) -> Self {
        let mut codec = tcap::Codec::new(catalogue, Options::new().lenient(true));
        let all = dialogue.messages.iter();
        let mut rungs: Vec<_> = all.map(|kept| rung(kept, dialogue, &mut codec)).collect();
        for finding in &dialogue.findings {
            // A frame may bundle several messages. A finding with no frame left goes to the last.
            let own = rungs.iter().rposition(|rung| rung.frame == finding.frame);
            if let Some(at) = own.or(rungs.len().checked_sub(1)) {
                rungs[at].findings.push(finding);
            }
        }
        Self { dialogue, rungs }
    }

    /// The variant, the outcome and the totals.
    pub(super) fn facts(&self) -> Vec<String> {
        let dialogue = self.dialogue;
        let guess = if dialogue.is_guess { " (a guess)" } else { "" };
        let facts = [
            dialogue.variant.map(|it| format!("{}{guess}", it.name())),
            Some(dialogue.outcome.name().to_owned()),
            dialogue.cause.map(|cause| format!("cause {cause}")),
            dialogue
                .charged
                .map(|it| format!("{} s charged", it.as_millis() as f64 / 1e3)),
            dialogue.is_partial.then(|| "seen in part".to_owned()),
            (dialogue.omitted > 0).then(|| format!("{} entries omitted", dialogue.omitted)),
        ];
        facts.into_iter().flatten().collect()
    }
}

fn rung<'a, 'c>(
    kept: &Kept<'c>,
    dialogue: &Dialogue<'c>,
    codec: &mut tcap::Codec<'c>,
) -> Rung<'a, 'c> {
    let (mut heading, components, tree) = match codec.decode_with(&kept.octets, |_| kept.variant) {
        Ok(message) => {
            let components = message.components().map(|it| gist::component(&it));
            (
                gist::heading(&message),
                components.collect(),
                message.to_value(),
            )
        }
        Err(error) => {
            let tree = json!({"error": error.to_string(), "hex": hex::encode(&kept.octets)});
            ("unreadable".to_owned(), Vec::new(), tree)
        }
    };
    if let Some(remark) = kept.remark {
        heading = format!("{heading} ({remark})");
    }
    let offset = kept
        .time
        .zip(dialogue.start)
        .map(|(time, start)| time.saturating_sub(start));
    Rung {
        frame: kept.frame,
        offset: offset.map_or("-".into(), |it| format!("{:.3}", it.as_secs_f64())),
        is_forward: kept.side == Side::Initiator,
        heading,
        components,
        findings: Vec::new(),
        tree,
    }
}

/// `text` with `\uXXXX` for whatever would drive a terminal, break a line or reorder it.
pub(super) fn visible(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_control()
            || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
        {
            let _ = write!(shown, "\\u{:04x}", u32::from(character));
        } else {
            shown.push(character);
        }
    }
    shown
}

/// Writes `pieces` between the posts, as many to a line as fit.
fn paragraph(f: &mut fmt::Formatter<'_>, lead: &str, pieces: &[String]) -> fmt::Result {
    let room = WIDTH - 2 - lead.len();
    let mut lines: Vec<Vec<char>> = Vec::new();
    for piece in pieces {
        let piece = Vec::from_iter(visible(piece).chars());
        match lines.last_mut() {
            Some(line) if line.len() + 1 + piece.len() <= room => {
                line.extend([' '].iter().chain(&piece))
            }
            _ => lines.extend(piece.chunks(room).map(<[char]>::to_vec)),
        }
    }
    lines.iter().try_for_each(|line| {
        write!(
            f,
            "\n{:MARGIN$}│ {lead}{:room$} │",
            "",
            String::from_iter(line)
        )
    })
}

impl fmt::Display for Ladder<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [left, right] = self.dialogue.nodes.each_ref().map(ToString::to_string);
        writeln!(
            f,
            "Dialogue {}: {}\n",
            self.dialogue.number,
            self.facts().join(", ")
        )?;
        let room = (WIDTH + 1).saturating_sub(left.len());
        write!(f, "{:>6} {:>9} {left} {right:>room$}", "FRAME", "SECONDS")?;
        for rung in &self.rungs {
            let (label, room) = (format!(" {} ", rung.heading), WIDTH - 3);
            write!(f, "\n{:>6} {:>9} ", rung.frame, rung.offset)?;
            match rung.is_forward {
                true => write!(f, "├──{label:─<room$}▶│")?,
                false => write!(f, "│◀{label:─>room$}──┤")?,
            }
            for (name, words) in &rung.components {
                paragraph(f, " ", std::slice::from_ref(name))?;
                let commas = words.iter().enumerate();
                let commas =
                    commas.map(|(at, it)| it.clone() + if at + 1 < words.len() { "," } else { "" });
                paragraph(f, "     ", &Vec::from_iter(commas))?;
            }
            for finding in &rung.findings {
                let text = finding.to_string();
                paragraph(
                    f,
                    " ! ",
                    &Vec::from_iter(text.split(' ').map(str::to_owned)),
                )?;
            }
        }
        Ok(())
    }
}
