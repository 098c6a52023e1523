//! Finds the messages in octets of any layer.

mod advice;
mod frames;
mod parameters;

use std::borrow::Cow;
use std::collections::HashSet;
use std::fmt;

use sigcodec::explain::Explanation;
use sigcodec::schema::Part;
use sigcodec::{Catalogue, Codec, Content, Error, Options, Schema, Subject, Variant, tcap};

use crate::stack::is_whole_frame;
use crate::stack::outermost::{self, Outermost, opening_tags};
use frames::FrameOpener;

/// Each note is given once, and no more than this many.
const MOST_NOTES: usize = 100;

/// Finds and decodes the messages in octets of any layer: an Ethernet or Linux cooked frame, IP,
/// SCTP, M3UA, M2UA, M2PA, SUA, MTP2, MTP3, SCCP, TCAP, bare components, or a bare parameter.
///
/// From one frame to the next it joins fragments and follows dialogues, as a
/// [`Trace`](crate::Trace) does.
///
/// ```
/// use sigcodec::{Catalogue, Options, hex};
///
/// let sccp = hex::decode("09000305070242920242921364114901016c0ca10a02010102011604028090")?;
/// let mut finder = sigcodec_capture::Finder::new(Catalogue::builtin(), Options::new());
/// let findings = finder.find(&sccp);
/// assert!(findings.remarks[0].to_string().starts_with("note: read as an SCCP message"));
/// let message = finder.decode(&findings.messages[0])?.to_value();
/// assert_eq!(message["components"][0]["parameter"]["initialCallSegment_cause"], 16);
/// # Ok::<(), sigcodec::Error>(())
/// ```
pub struct Finder<'c> {
    catalogue: &'c Catalogue,
    options: Options,
    subject: Option<Subject<'c>>,
    variant: Option<&'c Variant>,
    codec: Codec,
    tcap: tcap::Codec<'c>,
    /// Lenient, for a look inside a message.
    probe: tcap::Codec<'c>,
    /// Made for the first frame.
    frames: Option<Box<FrameOpener<'c>>>,
    noted: HashSet<String>,
}

/// What [`Finder::find`] made of some octets.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Findings<'a, 'c> {
    /// In their order. Each may still be refused when it is decoded.
    pub messages: Vec<Found<'a, 'c>>,
    /// What is wrong with the layers around them, and what was assumed.
    pub remarks: Vec<Remark>,
}

/// A line for the user, in words that may change. It displays with its level.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Remark {
    /// Something could not be read.
    Error(String),
    /// Something is wrong, but no message was lost.
    Warning(String),
    /// What was assumed or passed over. A finder gives each note once.
    Note(String),
}

/// A TCAP message, bare components or a parameter, for [`Finder::decode`].
#[derive(Clone, Debug)]
pub struct Found<'a, 'c> {
    octets: Cow<'a, [u8]>,
    form: Form<'c>,
    /// The variant comes from a context that was seen earlier in the dialogue.
    is_settled: bool,
}

#[derive(Clone, Copy, Debug)]
enum Form<'c> {
    Parameter(&'c Schema),
    Message(Option<&'c Variant>),
    Components(Option<&'c Variant>),
}

/// What octets look like.
#[derive(Clone, Copy)]
enum Shape {
    Frame(Outermost),
    Message,
    Components,
    Other,
}

impl Shape {
    fn of(octets: &[u8]) -> Self {
        match (outermost::recognise(octets), opening_tags(octets)) {
            // The second is a package of ANSI TCAP (T1.114.3), which the codec refuses by name.
            (Some(Outermost::Tcap), _) | (None, Some((0xe1..=0xe6 | 0xf6, 0xc7))) => Self::Message,
            (Some(outermost), _) => Self::Frame(outermost),
            // A portion and a component, or a component and its invoke id (Q.773 §4.2.2).
            (None, Some((0x6c, 0xa1..=0xa4 | 0xa7) | (0xa1..=0xa4 | 0xa7, 2) | (0xa4, 5))) => {
                Self::Components
            }
            (None, _) => Self::Other,
        }
    }
}

impl<'c> Finder<'c> {
    /// A finder of TCAP messages and components. It takes a bare parameter too, if only one
    /// operation can read it.
    pub fn new(catalogue: &'c Catalogue, options: Options) -> Self {
        Self {
            catalogue,
            options,
            subject: None,
            variant: None,
            codec: Codec::new(options),
            tcap: tcap::Codec::new(catalogue, options),
            probe: tcap::Codec::new(catalogue, options.lenient(true)),
            frames: None,
            noted: HashSet::new(),
        }
    }

    /// Looks only for TCAP, or only for one operation's parameter, bare or inside any layer.
    #[must_use]
    pub fn subject(mut self, subject: Subject<'c>) -> Self {
        if let Subject::Tcap(Some(variant)) = subject {
            self.variant = Some(variant);
        }
        self.subject = Some(subject);
        self
    }

    /// Sets the variant of a message whose application context is not known. An operation that is
    /// the [`subject`](Self::subject) is then read by its own schema, whatever the context.
    #[must_use]
    pub fn variant(mut self, variant: &'c Variant) -> Self {
        self.variant = Some(variant);
        self
    }

    /// The messages in `octets`. A fragment gives none until its message is complete.
    pub fn find<'a>(&mut self, octets: &'a [u8]) -> Findings<'a, 'c> {
        let mut findings = Findings::default();
        let shape = Shape::of(octets);
        match (self.subject, shape) {
            (Some(Subject::Operation(schema)), _) if self.is_bare(schema, octets, shape) => {
                self.bare_parameter(schema, octets, &mut findings);
            }
            (Some(Subject::Operation(schema)), _) => {
                self.unwrap(octets, shape, &mut findings);
                for wrapper in std::mem::take(&mut findings.messages) {
                    self.parameters_in(&wrapper, schema, &mut findings);
                }
            }
            (_, Shape::Other) if parameters::is_one(octets) => {
                self.unnamed_parameter(octets, &mut findings);
            }
            _ => self.unwrap(octets, shape, &mut findings),
        }
        findings.remarks.retain(|remark| match remark {
            Remark::Note(text) => self.noted.len() < MOST_NOTES && self.noted.insert(text.clone()),
            _ => true,
        });
        findings
    }

    /// Ends the input, and reports the fragments that never made a message.
    pub fn finish(&mut self) -> Vec<Remark> {
        let frames = self.frames.take();
        frames.map_or_else(Vec::new, |mut frames| frames.finish())
    }

    /// Whether `octets` are whole: a frame whose lengths all agree, or what lenient decoding takes.
    /// It leaves no trace, and serves to tell where a message ends in text.
    pub fn is_whole(&mut self, octets: &[u8]) -> bool {
        let decodes = |schema| {
            let mut lenient = Codec::new(self.options.lenient(true));
            lenient.decode(schema, octets).is_ok()
        };
        match (self.subject, Shape::of(octets)) {
            (Some(Subject::Operation(schema)), _) if decodes(schema) => true,
            (_, Shape::Frame(_)) => is_whole_frame(octets),
            (_, Shape::Components) => self.probe.decode_components(octets, None).is_ok(),
            _ => self.probe.decode(octets, None).is_ok(),
        }
    }

    /// Decodes and validates what was found. Offsets count from the start of its own octets.
    pub fn decode<'a>(&'a mut self, found: &'a Found<'_, 'c>) -> Result<Content<'a, 'c>, Error> {
        let octets = found.octets();
        match found.form {
            Form::Parameter(schema) => self.codec.decode(schema, octets).map(Content::Operation),
            Form::Message(variant) => self.tcap.decode(octets, variant).map(Content::Tcap),
            Form::Components(variant) => {
                let components = self.tcap.decode_components(octets, variant);
                components.map(Content::Tcap)
            }
        }
    }

    /// Sets its octets beside their paths and meanings, up to the fault in a bad message.
    pub fn explain(&mut self, found: &Found<'_, 'c>) -> Explanation {
        match found.form {
            Form::Parameter(schema) => self.codec.explain(schema, found.octets()),
            Form::Message(variant) => self.tcap.explain(found.octets(), variant),
            Form::Components(variant) => self.tcap.explain_components(found.octets(), variant),
        }
    }

    /// What can be read of a TCAP message that [`decode`](Self::decode) refuses. See
    /// [`tcap::Codec::salvage`].
    pub fn salvage(&mut self, found: &Found<'_, 'c>) -> Option<tcap::Message<'_, 'c>> {
        let Form::Message(variant) = found.form else {
            return None;
        };
        self.tcap
            .salvage(found.octets(), |head| head.variant().or(variant))
    }

    /// What reads as the parameter itself is that, whatever else it looks like.
    fn is_bare(&self, schema: &Schema, octets: &[u8], shape: Shape) -> bool {
        matches!(shape, Shape::Other)
            || schema.part() == Part::Type
            || schema.decode(octets).is_ok()
    }

    fn unwrap<'a>(&mut self, octets: &'a [u8], shape: Shape, findings: &mut Findings<'a, 'c>) {
        match shape {
            Shape::Frame(outermost) => {
                let new = || Box::new(FrameOpener::new(self.catalogue, self.variant));
                let frames = self.frames.get_or_insert_with(new);
                frames.open(outermost, octets, &mut self.probe, findings);
            }
            Shape::Components => {
                findings.note("read as TCAP components with no message around them");
                findings.add(octets, Form::Components(self.variant));
            }
            Shape::Message | Shape::Other => findings.add(octets, Form::Message(self.variant)),
        }
    }
}

impl<'a, 'c> Findings<'a, 'c> {
    fn add(&mut self, octets: impl Into<Cow<'a, [u8]>>, form: Form<'c>) {
        let octets = octets.into();
        self.messages.push(Found {
            octets,
            form,
            is_settled: false,
        });
    }

    fn note(&mut self, text: impl Into<String>) {
        self.remarks.push(Remark::Note(text.into()));
    }
}

impl<'c> Found<'_, 'c> {
    /// Its octets, without the layers around them.
    pub fn octets(&self) -> &[u8] {
        &self.octets
    }

    /// The schema, if it is a parameter.
    pub fn schema(&self) -> Option<&'c Schema> {
        match self.form {
            Form::Parameter(schema) => Some(schema),
            _ => None,
        }
    }

    /// The message with every parameter as it came, and the variant that would read them.
    fn look<'a>(
        &'a self,
        codec: &'a mut tcap::Codec<'c>,
    ) -> Result<(tcap::Message<'a, 'c>, Option<&'c Variant>), Error> {
        let mut variant = match self.form {
            Form::Message(variant) | Form::Components(variant) => variant,
            Form::Parameter(_) => None,
        };
        let message = match self.form {
            Form::Components(_) => codec.decode_components(self.octets(), None),
            _ => codec.decode_with(self.octets(), |head| {
                variant = head.variant().or(variant);
                None
            }),
        }?;
        Ok((message, variant))
    }
}

impl Remark {
    /// `error`, `warning` or `note`.
    pub fn level(&self) -> &'static str {
        match self {
            Self::Error(_) => "error",
            Self::Warning(_) => "warning",
            Self::Note(_) => "note",
        }
    }

    /// The line without its level.
    pub fn text(&self) -> &str {
        let (Self::Error(text) | Self::Warning(text) | Self::Note(text)) = self;
        text
    }
}

impl fmt::Display for Remark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.level(), self.text())
    }
}
