//! `sigcodec encode`

use std::ffi::{OsStr, OsString};
use std::path::PathBuf;

use sigcodec::{Catalogue, Content, Converter, Options, hex};
use sigcodec_capture::{Carried, Line, LineError};

use crate::failure::Outcome;
use crate::hint::Hints;
use crate::output::OutputFile;
use crate::pcap::PcapFile;
use crate::selection::TypeForm;
use crate::stream::Stream;
use crate::subject::{Naming, Subject};

/// Turn attribute trees into BER, one line of hex a tree
#[derive(clap::Args)]
#[command(after_help = r#"Examples:
  sigcodec encode --type IMSI '{"IMSI_digits":"001010123456789"}'
  sigcodec encode ReleaseCall --variant camel2 '{"initialCallSegment_cause":16}'"#)]
pub struct Arguments {
    #[command(flatten)]
    naming: Naming,
    /// JSON, or a file of it; TCAP also takes the lines of `capture` [default: standard input]
    input: Option<OsString>,
    #[command(flatten)]
    form: TypeForm,
    /// Warn of values out of range, missing members and helpers that disagree, and go on
    #[arg(long)]
    lenient: bool,
    /// Also write a capture for Wireshark, with TCAP around each bare operation; - writes it in place of the hex
    #[arg(long, value_name = "FILE", conflicts_with = "type_name")]
    pcap: Option<PathBuf>,
}

impl Arguments {
    pub fn run(self, catalogue: &Catalogue) -> Outcome {
        let (subject, input) = self.naming.with_input(catalogue, self.input.as_deref())?;
        if let Subject::Operation(schema) = subject {
            self.form.admit(schema)?;
        }
        PcapFile::with(self.pcap.as_deref(), catalogue, |pcap| {
            self.encode(catalogue, subject, input, pcap)
        })
    }

    fn encode(
        &self,
        catalogue: &Catalogue,
        subject: Subject,
        input: Option<&OsStr>,
        mut pcap: Option<&mut PcapFile>,
    ) -> Outcome {
        let options = self.form.limited(Options::new());
        let converter = |lenient| Converter::new(catalogue, subject, options.lenient(lenient));
        let mut converters = [self.lenient, true].map(converter);
        let mut hints = Hints::new("encode", catalogue, subject);
        let shows_hex = !self.pcap.as_deref().is_some_and(OutputFile::is_stdout);
        let needs_line = pcap.is_some();
        // A tree that draws no remark, and that needs no addresses made up, is encoded on any thread.
        let preparer = || {
            let mut converter = converter(false);
            move |json: &str| {
                let line = line_of(subject, json).ok()?;
                let tree = match line.as_ref().map(Line::carried) {
                    Some(&Carried::Tree(tree)) => tree,
                    None if !needs_line => json,
                    _ => return None,
                };
                let content = converter.read_json(tree).ok()?;
                let octets = (content.warnings().is_empty()).then(|| self.octets(&content))?;
                Some((line.map(|line| line.without_message()), octets))
            }
        };
        let limit = self.form.limit();
        Stream::new().trees(input, limit, preparer, |stream, json, prepared| {
            let (line, octets) = match prepared {
                Some((line, octets)) => (line, Some(octets)),
                None => match line_of(subject, json) {
                    Ok(line) => (line, None),
                    Err(error) => return stream.refuse(error, None),
                },
            };
            let converter =
                &mut converters[usize::from(line.as_ref().is_some_and(Line::has_warnings))];
            let (content, octets) = match (
                octets,
                line.as_ref().map_or(&Carried::Tree(json), Line::carried),
            ) {
                (Some(octets), _) => (None, octets),
                (None, Carried::Octets(octets)) => (None, octets.clone()),
                (None, Carried::Tree(json)) => match converter.read_json(json) {
                    Ok(content) => {
                        stream.warn(content.warnings())?;
                        let octets = self.octets(&content);
                        (Some(content), octets)
                    }
                    Err(error) => return stream.refuse_tree(&error, hints.tree(json, &error)),
                },
            };
            if let Some(pcap) = &mut pcap {
                pcap.write(|framer| match (&line, &content) {
                    (Some(line), _) => framer.write_line(line, &octets),
                    (_, Some(Content::Operation(tree))) => {
                        framer.write_parameter(tree.schema(), &octets)
                    }
                    (_, Some(Content::Tcap(message))) => framer.write_message(message),
                    (None, None) => framer.write_lone(&octets, None),
                })?;
            }
            if shows_hex {
                stream.stdout.line(&hex::encode(&octets))?;
            }
            Ok(())
        })
    }

    fn octets(&self, content: &Content) -> Vec<u8> {
        match content {
            Content::Operation(tree) if self.form.contents => tree.encode_contents(),
            _ => content.encode(),
        }
    }
}

/// The line of `capture` that `json` is, if it is one and whole messages are wanted.
fn line_of<'a>(subject: Subject, json: &'a str) -> Result<Option<Line<'a>>, LineError> {
    match subject {
        Subject::Tcap(_) => Line::parse(json),
        _ => Ok(None),
    }
}
