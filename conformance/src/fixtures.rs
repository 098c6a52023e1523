//! Vectors from traffic, one for each shape of message.

use std::collections::{BTreeSet, HashSet};
use std::fmt::{self, Write as _};
use std::fs;
use std::io;
use std::path::PathBuf;

use serde_json::{Value, json};
use sigcodec::schema::Part;
use sigcodec::tcap::{self, Component, ComponentKind, Message};
use sigcodec::{Catalogue, Converter, Field, Options, Subject, View, ber, hex};
use sigcodec_capture::Entry;

use crate::dice::Stream;
use crate::report::slug;

/// Bounds the memory, and the files that one run can make.
const MOST_SHAPES: usize = 20_000;
const LONGEST_NAME: usize = 60;

/// Writes the first message and the first parameter of each shape as a vector. This is
/// `sigcodec capture --save`, and it displays as that option's closing line.
///
/// A shape is which members are there, whatever their values. A file is named for its shape, and
/// one that exists is left as it is. [`Suite::replay`](crate::Suite::replay) reads the folder.
///
/// ```
/// use sigcodec::{Catalogue, Options};
/// use sigcodec_capture::{Item, Trace};
///
/// let folder = tempfile::tempdir()?;
/// let mut fixtures = sigcodec_conformance::Fixtures::new(Catalogue::builtin(), folder.path())?;
/// let mut trace = Trace::new(Catalogue::builtin(), Options::new());
/// trace.add_file("../samples/prepaid-call.pcap");
/// while let Some(Item::Read(entry)) = trace.read() {
///     fixtures.add(&entry)?;
/// }
/// assert!(folder.path().join("valid/camel2/initialDP").is_dir());
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct Fixtures<'c> {
    catalogue: &'c Catalogue,
    folder: PathBuf,
    /// Decodes with no variant, which leaves each parameter as it was sent.
    codec: tcap::Codec<'c>,
    seen: HashSet<u64>,
    written: usize,
    is_full: bool,
}

/// A message or a parameter that may become a vector.
struct Sample<'a, 'c> {
    subject: Subject<'c>,
    octets: &'a [u8],
    name: String,
    shape: String,
}

impl<'c> Fixtures<'c> {
    /// Makes `folder` if it is not there.
    pub fn new(catalogue: &'c Catalogue, folder: impl Into<PathBuf>) -> io::Result<Self> {
        let folder = folder.into();
        fs::create_dir_all(&folder)?;
        Ok(Self {
            catalogue,
            folder,
            codec: tcap::Codec::new(catalogue, Options::new().lenient(true).view(View::Raw)),
            seen: HashSet::new(),
            written: 0,
            is_full: false,
        })
    }

    /// Writes the vectors of the message and of its parameters, where their shapes are new.
    pub fn add(&mut self, entry: &Entry<'_, 'c>) -> io::Result<()> {
        let octets = entry.carrier().payload;
        let Some(message) = entry.message() else {
            let kind = entry.error().map_or("", |error| error.kind().name());
            return self.save(Sample {
                subject: Subject::Tcap(None),
                octets,
                name: kind.into(),
                shape: format!("{kind} {:?}", octets.first()),
            });
        };
        let bare = self
            .codec
            .decode_with(octets, |_| None)
            .map_err(io::Error::other)?;
        let sent: Vec<_> = bare
            .components()
            .map(|component| component.parameter_octets().map(<[u8]>::to_vec))
            .collect();
        let mut whole = Sample {
            subject: Subject::Tcap(message.variant()),
            octets,
            name: message.kind().name().into(),
            shape: head_shape(&message, &bare, octets),
        };
        for (component, sent) in message.components().zip(&sent) {
            let shape = parameter_shape(&component, sent.as_deref());
            let (kind, operation) = (component.kind(), component.operation());
            let _ = write!(
                whole.shape,
                " {} {:?} {shape}",
                kind.name(),
                component.code()
            );
            let _ = write!(
                whole.name,
                " {}",
                operation.map_or(kind.name(), |it| it.name())
            );
            let is_result = matches!(
                kind,
                ComponentKind::ReturnResultLast | ComponentKind::ReturnResultNotLast
            );
            let schema = operation.and_then(|operation| match is_result {
                true => operation.result(),
                false => operation.argument(),
            });
            if let (Some(schema), Some(octets)) = (schema, sent) {
                self.save(Sample {
                    subject: Subject::Operation(schema),
                    octets,
                    name: if is_result { "result" } else { "parameter" }.into(),
                    shape: format!("{} {} {shape}", schema.variant(), schema.name()),
                })?;
            }
        }
        self.save(whole)
    }

    fn save(&mut self, sample: Sample<'_, 'c>) -> io::Result<()> {
        let digest = Stream::new(0).named(&sample.shape).up_to((1 << 48) - 1);
        if self.seen.contains(&digest) {
            return Ok(());
        }
        if self.seen.len() == MOST_SHAPES {
            self.is_full = true;
            return Ok(());
        }
        self.seen.insert(digest);
        let vector = vector(self.catalogue, &sample);
        let side = vector.get("error").map_or("valid", |_| "invalid");
        let folder = self.folder.join(side).join(match sample.subject {
            Subject::Operation(schema) => PathBuf::from(schema.variant()).join(schema.operation()),
            Subject::Tcap(_) => "tcap".into(),
        });
        let mut name = slug(&sample.name);
        name.truncate(LONGEST_NAME);
        let path = folder.join(format!("{}-{digest:012x}.json", name.trim_end_matches('-')));
        if !path.exists() {
            crate::files::write_whole(path, format!("{vector:#}\n"))?;
            self.written += 1;
        }
        Ok(())
    }
}

impl fmt::Display for Fixtures<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (folder, written) = (self.folder.display(), self.written);
        let earlier = self.seen.len() - written;
        let plural = if written == 1 { "" } else { "s" };
        write!(
            f,
            "{folder}: {written} vector{plural} written, {earlier} there already"
        )?;
        if self.is_full {
            write!(
                f,
                "; the shapes after the first {MOST_SHAPES} were left out"
            )?;
        }
        Ok(())
    }
}

/// What strict decoding makes of the octets, in the form of `vectors/`.
fn vector(catalogue: &Catalogue, sample: &Sample<'_, '_>) -> Value {
    let (operation, variant, is_result) = match sample.subject {
        Subject::Operation(schema) => (
            schema.operation(),
            Some(schema.variant()),
            schema.part() == Part::Result,
        ),
        Subject::Tcap(variant) => ("TCAP", variant.map(|variant| variant.name()), false),
    };
    let mut vector = json!({
        "description": format!("From a capture: {}.", sample.name),
        "operation": operation,
        "variant": variant,
        "result": is_result,
        "hex": hex::encode(sample.octets),
    });
    let mut converter = Converter::new(catalogue, sample.subject, Options::new().view(View::Raw));
    match converter.decode(sample.octets) {
        Ok(content) => {
            if content.encode() != sample.octets {
                vector["canonical"] = hex::encode(&content.encode()).into();
            }
            vector["tree"] = content.to_value();
            vector["confirmed_by"] = json!([]);
        }
        Err(error) => vector["error"] = json!({"kind": error.kind().name(), "path": error.path()}),
    }
    vector
}

/// `bare` is the message decoded with no variant.
fn head_shape(message: &Message<'_, '_>, bare: &Message<'_, '_>, sent: &[u8]) -> String {
    let mut shape = format!(
        "{} {:?} {:?} {}",
        message.kind().name(),
        message.variant().map(|variant| variant.name()),
        message.context(),
        message.encode() == sent,
    );
    for warning in message.warnings() {
        let _ = write!(shape, " {} {}", warning.kind().name(), warning.path());
    }
    shape + &keys(&bare.to_value())
}

/// The keys of the transaction, the dialogue and the components, which only the JSON shows.
fn keys(value: &Value) -> String {
    let shapes: BTreeSet<_> = match value {
        Value::Object(members) => members
            .iter()
            .map(|(key, value)| key.clone() + &keys(value))
            .collect(),
        Value::Array(entries) => entries.iter().map(keys).collect(),
        _ => BTreeSet::new(),
    };
    format!("({})", Vec::from_iter(shapes).join(" "))
}

fn parameter_shape(component: &Component<'_, '_>, sent: Option<&[u8]>) -> String {
    match (component.parameter(), sent) {
        (Some(tree), Some(sent)) => format!("{} {}", members(tree.root()), tree.encode() == sent),
        (_, sent) => sent.map(tag).unwrap_or_default(),
    }
}

/// The names of the members that were sent. A list counts as the set of its entries' shapes.
fn members(field: Field<'_>) -> String {
    let sent = field.children().filter(|child| !child.is_default());
    let unknown = field.unknown().map(|(_, element)| tag(element));
    let shapes: BTreeSet<_> = sent.map(members).chain(unknown).collect();
    format!("{}({})", field.name(), Vec::from_iter(shapes).join(" "))
}

fn tag(element: &[u8]) -> String {
    ber::Header::read(element).map_or(String::new(), |header| header.tag.to_string())
}
