//! `sigcodec encode`

use std::ffi::{OsStr, OsString};
use std::path::PathBuf;

use sigcodec::{Catalogue, Content, Converter, Options, hex};
use sigcodec_capture::{Carried, Line};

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
        let mut converters = [self.lenient, true]
            .map(|lenient| Converter::new(catalogue, subject, options.lenient(lenient)));
        let mut hints = Hints::new("encode", catalogue, subject);
        let shows_hex = !self.pcap.as_deref().is_some_and(OutputFile::is_stdout);
        Stream::new().trees(input, self.form.limit(), |stream, json| {
            let line = match matches!(subject, Subject::Tcap(_)).then(|| Line::parse(json)) {
                Some(Err(error)) => return stream.refuse(error, None),
                Some(Ok(line)) => line,
                None => None,
            };
            let converter =
                &mut converters[usize::from(line.as_ref().is_some_and(Line::has_warnings))];
            let (content, octets) = match line.as_ref().map_or(&Carried::Tree(json), Line::carried)
            {
                Carried::Octets(octets) => (None, octets.clone()),
                Carried::Tree(json) => match converter.read_json(json) {
                    Ok(content) => {
                        stream.warn(content.warnings())?;
                        let octets = match &content {
                            Content::Operation(tree) if self.form.contents => {
                                tree.encode_contents()
                            }
                            _ => content.encode(),
                        };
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
}
