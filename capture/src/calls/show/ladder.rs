//! A dialogue as arrows between its two sides.

use std::fmt;
use std::time::Duration;

use serde_json::{Value, json};
use sigcodec::display::printable;
use sigcodec::{Catalogue, Options, Side, hex, tcap};

use super::clock::date_and_clock;
use super::gist;
use crate::calls::{Cause, Dialogue, FailureKind};
use crate::html::{escaped, preformatted};

/// The characters between the two posts.
const WIDTH: usize = 62;
const MARGIN: usize = 17;

/// The messages of a dialogue as arrows. It displays as `sigcodec calls --dialogue` draws it, with
/// every control code spelt out.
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
#[derive(Clone, Debug)]
pub struct Ladder {
    title: String,
    /// The time of the first message, since 1970.
    start: Option<Duration>,
    sides: [String; 2],
    arrows: Vec<Arrow>,
}

/// One message.
#[derive(Clone, Debug, Default)]
struct Arrow {
    frame: Option<u64>,
    /// The time since the start of the dialogue.
    offset: Option<Duration>,
    is_forward: bool,
    /// Whether it is an abort, or has an error or a reject.
    has_failure: bool,
    heading: String,
    components: Vec<(String, Vec<String>)>,
    /// What is wrong with the message.
    marks: Vec<String>,
    tree: Option<Value>,
}

impl Ladder {
    /// The ladder of a dialogue that was read with [`ladders`](crate::calls::Calls::ladders). It
    /// decodes the messages again, with the catalogue that their trace had.
    pub fn new<'c>(dialogue: &Dialogue<'c>, catalogue: &'c Catalogue) -> Self {
        let title = format!("Dialogue {}: {}", dialogue.number, facts(dialogue));
        let mut ladder = Self::between(title, dialogue.nodes.each_ref().map(ToString::to_string));
        ladder.start = dialogue.start;
        let mut codec = tcap::Codec::new(catalogue, Options::new().lenient(true));
        for kept in &dialogue.messages {
            let times = kept.time.zip(dialogue.start);
            let offset = times.map(|(time, start)| time.saturating_sub(start));
            let arrow = match codec.decode_with(&kept.octets, |_| kept.variant) {
                Ok(message) => ladder.decoded(offset, kept.side, &message),
                Err(error) => {
                    let arrow = ladder.arrow(offset, kept.side, "unreadable".into());
                    let hex = hex::encode(&kept.octets);
                    arrow.tree = Some(json!({"error": error.to_string(), "hex": hex}));
                    arrow
                }
            };
            arrow.frame = Some(kept.frame);
            if let Some(remark) = kept.remark {
                arrow.heading += &format!(" ({remark})");
            }
        }
        // The arrows show the other failures by themselves.
        for failure in dialogue.failures() {
            if let FailureKind::Return | FailureKind::Unanswered = failure.cause.kind {
                ladder.mark_frame(failure.frame.unwrap_or_default(), failure.to_string());
            }
        }
        for doubt in &dialogue.doubts {
            ladder.mark_frame(doubt.frame, format!("doubt: {doubt}"));
        }
        for finding in &dialogue.findings {
            ladder.mark_frame(finding.frame, finding.to_string());
        }
        ladder
    }

    /// A ladder with no arrow yet, between the initiator and the responder.
    pub fn between(title: impl Into<String>, sides: [impl Into<String>; 2]) -> Self {
        Self {
            title: title.into(),
            start: None,
            sides: sides.map(Into::into),
            arrows: Vec::new(),
        }
    }

    /// Adds a message that `side` sent, `offset` after the start.
    pub fn message(&mut self, offset: Option<Duration>, side: Side, message: &tcap::Message) {
        self.decoded(offset, side, message);
    }

    /// Adds an arrow for a message that `side` did not send, or that cannot be read, and says why.
    pub fn missing(&mut self, side: Side, text: impl Into<String>) {
        self.arrow(None, side, "?".into()).marks.push(text.into());
    }

    /// Sets the time of the first message, since 1970.
    pub fn set_start(&mut self, start: Option<Duration>) {
        self.start = start;
    }

    fn began(&self) -> Option<String> {
        (self.start).map(|start| format!("Began {} UTC", date_and_clock(start)))
    }

    /// Gives the last message the number of its frame.
    pub fn set_frame(&mut self, frame: u64) {
        (self.arrows.last_mut().into_iter()).for_each(|arrow| arrow.frame = Some(frame));
    }

    /// Says what is wrong with the last message.
    pub fn mark(&mut self, text: impl Into<String>) {
        if let Some(arrow) = self.arrows.last_mut() {
            arrow.marks.push(text.into());
        }
    }

    /// Says what is wrong with the message of a frame: with the last one if the frame bundles
    /// several, and with the ladder's last if it does not have the frame.
    pub fn mark_frame(&mut self, frame: u64, text: impl Into<String>) {
        match self.arrows.iter_mut().rfind(|it| it.frame == Some(frame)) {
            Some(arrow) => arrow.marks.push(text.into()),
            None => self.mark(text),
        }
    }

    /// The same ladder under another title.
    #[must_use]
    pub fn titled(mut self, title: impl Into<String>) -> Self {
        self.title = title.into();
        self
    }

    /// The line above the arrows.
    pub fn title(&self) -> &str {
        &self.title
    }

    fn arrow(&mut self, offset: Option<Duration>, side: Side, heading: String) -> &mut Arrow {
        self.arrows.push(Arrow {
            offset,
            is_forward: side == Side::Initiator,
            heading,
            ..Arrow::default()
        });
        self.arrows.last_mut().expect("an arrow was just added")
    }

    fn decoded(
        &mut self,
        offset: Option<Duration>,
        side: Side,
        message: &tcap::Message,
    ) -> &mut Arrow {
        let arrow = self.arrow(offset, side, gist::heading(message));
        let components = message.components().map(|it| gist::component(&it));
        let abort = Cause::of_message(message).map(|cause| (cause.to_string(), Vec::new()));
        arrow.components = components.chain(abort).collect();
        let fails = |it: tcap::Component| Cause::of_component(&it).is_some();
        arrow.has_failure = Cause::of_message(message).is_some() || message.components().any(fails);
        arrow.tree = Some(message.to_value());
        arrow
    }

    /// The arrows for a [page](crate::html::page), without the title. Each opens to its message's
    /// tree.
    pub fn to_html(&self) -> String {
        let [left, right] = self.sides.each_ref().map(|side| escaped(side));
        format!(
            "<div class=\"ladder\"><small>{}</small><div class=\"row head\"><span>frame</span><span>seconds</span>\
             <div><b>{left}</b><b>{right}</b></div></div>\n{}</div>\n",
            self.began().unwrap_or_default(),
            String::from_iter(self.arrows.iter().map(Arrow::to_html))
        )
    }
}

/// The variant, the outcome and the totals.
fn facts(dialogue: &Dialogue<'_>) -> String {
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
    Vec::from_iter(facts.into_iter().flatten()).join(", ")
}

impl Arrow {
    /// The frame and the seconds, as the margin shows them.
    fn margin(&self) -> [String; 2] {
        let offset = self.offset.map(|it| format!("{:.3}", it.as_secs_f64()));
        [self.frame.map(|it| it.to_string()), offset].map(|it| it.unwrap_or("-".into()))
    }

    fn to_html(&self) -> String {
        let direction = if self.is_forward { "forward" } else { "back" };
        let fault = if self.marks.is_empty() && !self.has_failure {
            ""
        } else {
            " fault"
        };
        let [frame, offset] = self.margin();
        let components = self.components.iter().map(|(name, words)| {
            let (name, words) = (escaped(name), escaped(&words.join(", ")));
            format!("<p><b>{name}</b> {words}</p>")
        });
        let marks = self.marks.iter();
        let marks = marks.map(|mark| format!("<p class=\"finding\">{}</p>", escaped(mark)));
        let tree = self.tree.iter().map(|it| preformatted(&format!("{it:#}")));
        format!(
            "<details class=\"{direction}{fault}\"><summary class=\"row\"><span>{frame}</span>\
             <span>{offset}</span><div class=\"between\"><div class=\"arrow\"><i>{}</i></div>{}\
             </div></summary><div class=\"row\"><span></span><span></span>\
             <div class=\"between\">{}</div></div></details>\n",
            escaped(&self.heading),
            String::from_iter(components.chain(marks)),
            String::from_iter(tree),
        )
    }
}

/// Writes `pieces` between the posts, as many to a line as fit.
fn paragraph(f: &mut fmt::Formatter<'_>, lead: &str, pieces: &[String]) -> fmt::Result {
    let room = WIDTH - 2 - lead.len();
    let mut lines: Vec<Vec<char>> = Vec::new();
    for piece in pieces {
        let piece = Vec::from_iter(printable(piece).chars());
        match lines.last_mut() {
            Some(line) if line.len() + 1 + piece.len() <= room => {
                line.extend([' '].iter().chain(&piece))
            }
            _ => lines.extend(piece.chunks(room).map(<[char]>::to_vec)),
        }
    }
    let mut lines = lines.iter().map(String::from_iter);
    lines.try_for_each(|line| write!(f, "\n{:MARGIN$}│ {lead}{line:room$} │", ""))
}

impl fmt::Display for Ladder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [left, right] = self.sides.each_ref().map(|side| printable(side));
        writeln!(f, "{}", printable(&self.title))?;
        self.began().map_or(Ok(()), |it| writeln!(f, "{it}"))?;
        writeln!(f)?;
        let room = (WIDTH + 1).saturating_sub(left.len());
        write!(f, "{:>6} {:>9} {left} {right:>room$}", "FRAME", "SECONDS")?;
        for arrow in &self.arrows {
            let (label, room) = (format!(" {} ", arrow.heading), WIDTH - 3);
            let [frame, offset] = arrow.margin();
            write!(f, "\n{frame:>6} {offset:>9} ")?;
            match arrow.is_forward {
                true => write!(f, "├──{label:─<room$}▶│")?,
                false => write!(f, "│◀{label:─>room$}──┤")?,
            }
            for (name, words) in &arrow.components {
                paragraph(f, " ", std::slice::from_ref(name))?;
                let commas = words.iter().enumerate();
                let commas =
                    commas.map(|(at, it)| it.clone() + if at + 1 < words.len() { "," } else { "" });
                paragraph(f, "     ", &Vec::from_iter(commas))?;
            }
            for mark in &arrow.marks {
                let words = Vec::from_iter(mark.split(' ').map(str::to_owned));
                paragraph(f, " ! ", &words)?;
            }
        }
        Ok(())
    }
}
