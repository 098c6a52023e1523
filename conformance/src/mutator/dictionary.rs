//! Tokens for a fuzzer to insert, in the format that libFuzzer and AFL++ share.

use std::collections::BTreeSet;
use std::fmt;

use sigcodec::schema::Member;
use sigcodec::{Schema, Variant};

use crate::ber::{self, INDEFINITE, groups};

/// libFuzzer ignores longer entries.
const MOST_OCTETS: usize = 64;

/// What no schema holds: lengths in each form and at each width's end, the end-of-contents mark,
/// string segments, and tags of many octets (X.690 §8.1).
const BER: [&[u8]; 16] = [
    b"\x80",
    b"\0\0",
    b"\x81\x01",
    b"\x81\x80",
    b"\x82\x01\0",
    b"\x82\xff\xff",
    b"\x83\x01\0\0",
    b"\x84\x7f\xff\xff\xff",
    b"\x84\x80\0\0\0",
    b"\x84\xff\xff\xff\xff",
    b"\x88\xff\xff\xff\xff\xff\xff\xff\xff",
    b"\x24\x80\x04\0",
    b"\x23\x80\x03\x01\0",
    b"\x30\x80\x30\x80\x30\x80\x30\x80",
    b"\x9f\x8f\xff\xff\xff\x7f\0",
    b"\xbf\xff\xff\xff\xff\xff\xff\xff\xff\xff\x7f\x80",
];

/// The identifiers of TCAP's messages, portions and components (Q.773 §3.1).
const TCAP: &[u8] = b"\x61\x62\x64\x65\x67\x48\x49\x4a\x6b\x6c\x28\x60\xbe\xa1\xa2\xa3\xa4\xa7";
/// The abstract syntaxes of the two kinds of dialogue (Q.773 §3.2).
const DIALOGUES: [&str; 2] = ["0.0.17.773.1.1.1", "0.0.17.773.1.2.1"];

/// A dictionary for libFuzzer, AFL++, Jazzer or Atheris. Its `Display` is the text of the file.
///
/// ```
/// use sigcodec::Catalogue;
/// use sigcodec_conformance::fuzz::Dictionary;
///
/// let mut dictionary = Dictionary::default();
/// dictionary.add_schema(Catalogue::builtin().argument("ApplyChargingReport", Some("camel2"))?);
/// // The longest duration, 864000.
/// assert!(dictionary.to_string().contains(r#""\x0d/\x00""#));
/// # Ok::<(), sigcodec::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Dictionary(BTreeSet<Vec<u8>>);

impl Dictionary {
    /// Adds one token, unless it is empty or longer than the 64 octets that libFuzzer takes.
    pub fn add(&mut self, token: impl Into<Vec<u8>>) {
        let token = token.into();
        if (1..=MOST_OCTETS).contains(&token.len()) {
            self.0.insert(token);
        }
    }

    /// Adds the tags of a schema, the numbers at and just outside the ends of its ranges, and the
    /// rarer forms of BER.
    pub fn add_schema(&mut self, schema: &Schema) {
        self.0.extend(BER.map(Vec::from));
        for member in members(schema) {
            let wrappers = member.wrappers().iter().map(|wrapper| wrapper.tag());
            for tag in wrappers.chain(member.tag()) {
                self.add([tag.identifier(false), vec![0]].concat());
                self.add([tag.identifier(true), vec![INDEFINITE]].concat());
            }
            range_ends(member).for_each(|number| self.add(ber::integer(number)));
        }
    }

    /// Adds the tags of TCAP, and a variant's application contexts and schemas.
    pub fn add_tcap(&mut self, variant: &Variant) {
        self.0.extend(TCAP.iter().map(|&first| vec![first, 0]));
        let contexts = variant.contexts().map(|(_, dotted)| dotted);
        for dotted in contexts.chain(DIALOGUES) {
            let arcs: Vec<u128> = dotted.split('.').flat_map(str::parse).collect();
            if let [root, second, ref rest @ ..] = arcs[..] {
                let first = groups(second.saturating_add(40 * root));
                self.add(Vec::from_iter(
                    first.chain(rest.iter().copied().flat_map(groups)),
                ));
            }
        }
        variant.schemas().for_each(|schema| self.add_schema(schema));
    }
}

impl fmt::Display for Dictionary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for token in &self.0 {
            f.write_str("\"")?;
            for &octet in token {
                match octet {
                    b'"' | b'\\' => write!(f, "\\{}", char::from(octet)),
                    b' '..=b'~' => write!(f, "{}", char::from(octet)),
                    _ => write!(f, "\\x{octet:02x}"),
                }?;
            }
            f.write_str("\"\n")?;
        }
        Ok(())
    }
}

/// Every member of a schema, once.
pub fn members(schema: &Schema) -> Vec<Member<'_>> {
    let (mut waiting, mut seen, mut all) = (vec![schema.root()], BTreeSet::new(), Vec::new());
    while let Some(member) = waiting.pop() {
        if seen.insert(member.id()) {
            waiting.extend(member.members().chain(member.entry()));
            all.push(member);
        }
    }
    all
}

/// The ends of a member's range, and the numbers just outside it.
pub fn range_ends(member: Member<'_>) -> impl Iterator<Item = i128> {
    member.range().into_iter().flat_map(|range| {
        let [least, most] = [*range.start(), *range.end()].map(i128::from);
        [least - 1, least, most, most + 1]
    })
}
