//! The C that `asn1c` generates, compiled when the benchmark runs and timed as a child process.
//!
//! Its module is written from the message. Each structure that the message enters lists all its
//! members, and an absent member is a NULL, since only the test of its tag costs time.

use std::fs;
use std::io::{Read, Write};
use std::process::{Child, Command, Stdio};

use anyhow::{Context, Result, ensure};
use sigcodec::schema::{Kind, Member};
use sigcodec::{Field, Tree};

use crate::process::output;
use crate::timing::Side;

/// A Begin with a dialogue request and one invoke (Q.773), around the type `Argument`.
const BEGIN: &str = "[APPLICATION 2] SEQUENCE {
    otid [APPLICATION 8] OCTET STRING,
    dialogue [APPLICATION 11] EXPLICIT External OPTIONAL,
    components [APPLICATION 12] SEQUENCE OF Invoke OPTIONAL }
External ::= [UNIVERSAL 8] SEQUENCE { syntax OBJECT IDENTIFIER, request [0] EXPLICIT Request }
Request ::= [APPLICATION 0] SEQUENCE { version [0] BIT STRING OPTIONAL, context [1] EXPLICIT OBJECT IDENTIFIER }
Invoke ::= [1] SEQUENCE { id INTEGER, code INTEGER, argument Argument }";

pub struct Decoder(Child);

impl Decoder {
    pub fn of_operation(tree: &Tree<'_>, octets: &[u8]) -> Result<Self> {
        let is_wrapped = !tree.root().member().wrappers().is_empty();
        Self::start(&bare_type(tree.root()), is_wrapped, octets)
    }

    pub fn of_begin(argument: &Tree<'_>, octets: &[u8]) -> Result<Self> {
        let argument = bare_type(argument.root());
        Self::start(&format!("{BEGIN}\nArgument ::= {argument}"), false, octets)
    }

    fn start(definition: &str, is_wrapped: bool, octets: &[u8]) -> Result<Self> {
        let folder = tempfile::tempdir()?;
        let module = format!("M DEFINITIONS IMPLICIT TAGS ::= BEGIN\nRoot ::= {definition}\nEND\n");
        fs::write(folder.path().join("m.asn"), module)?;
        fs::write(folder.path().join("message"), octets)?;
        fs::write(folder.path().join("driver.c"), include_str!("driver.c"))?;
        let build = format!(
            "asn1c -fcompound-names m.asn && rm converter-*.c && cc -O3 -w -I. -DWRAPPED={} *.c -o driver",
            u8::from(is_wrapped)
        );
        output(Command::new("sh").args(["-c", &build]).current_dir(&folder))?;
        let mut driver = Command::new(folder.path().join("driver"));
        driver
            .current_dir(&folder)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped());
        let mut decoder = Self(driver.spawn()?);
        decoder.decode(1).context("asn1c holds other values")?;
        Ok(decoder)
    }

    fn decode(&mut self, times: u32) -> Result<()> {
        writeln!(self.0.stdin.as_mut().context("no input")?, "{times}")?;
        let done = self
            .0
            .stdout
            .as_mut()
            .context("no output")?
            .read(&mut [0])?;
        ensure!(done == 1, "the driver has ended");
        Ok(())
    }

    pub fn side<'a>(mut self) -> Side<'a> {
        Box::new(move |times| self.decode(times).expect("the message has decoded before"))
    }
}

fn bare_type(field: Field<'_>) -> String {
    let member = field.member();
    let members = |optional| {
        let each = member.members().enumerate().filter_map(|(place, inner)| {
            let is_it = |child: &Field| child.name() == inner.name() && !child.is_default();
            let stated = field
                .children()
                .find(is_it)
                .map(tagged_type)
                .or_else(|| absent_type(inner))?;
            Some(format!(
                "m{place} {stated} {}",
                if inner.is_required() { "" } else { optional }
            ))
        });
        each.collect::<Vec<_>>().join(",\n")
    };
    match (member.kind(), field.children().next()) {
        (Kind::Sequence, _) => format!("SEQUENCE {{ {} }}", members("OPTIONAL")),
        (Kind::Choice, _) => format!("CHOICE {{ {} }}", members("")),
        (Kind::List, Some(entry)) => format!("SEQUENCE OF {}", tagged_type(entry)),
        (Kind::Enumerated, _) => "INTEGER".to_owned(),
        (kind, _) => kind.to_string(),
    }
}

fn tagged_type(field: Field<'_>) -> String {
    match (field.member().wrappers().first(), field.member().tag()) {
        (Some(wrapper), _) => format!("{} EXPLICIT {}", wrapper.tag(), bare_type(field)),
        (None, Some(tag)) => format!("{tag} {}", bare_type(field)),
        (None, None) => bare_type(field),
    }
}

fn absent_type(member: Member<'_>) -> Option<String> {
    let outermost = member.wrappers().first().map(|wrapper| wrapper.tag());
    Some(format!("{} NULL", outermost.or(member.tag())?))
}
