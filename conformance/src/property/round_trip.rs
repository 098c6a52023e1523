//! Decoding an encoded tree gives the tree with its defaults and helpers, and that encodes again.

use sigcodec::{Codec, Schema, Tree, View};

use super::expect::{self, Checked, WITHOUT_DEFAULTS};
use crate::generate::Node;
use crate::runner::Verdict;

/// Codecs for a series of cases, whose buffers each case leaves to the next.
pub(super) struct RoundTrip<'a> {
    schema: &'a Schema,
    with_defaults: Codec,
    without_defaults: Codec,
    encoded: Vec<u8>,
    text: String,
}

/// How a tree is given to the codec and taken from it. One reader and one writer serve both forms.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    Value,
    Text,
}

impl<'a> RoundTrip<'a> {
    pub fn new(schema: &'a Schema) -> Self {
        Self {
            schema,
            with_defaults: Codec::default(),
            without_defaults: Codec::new(WITHOUT_DEFAULTS),
            encoded: Vec::with_capacity(512),
            text: String::with_capacity(2048),
        }
    }

    pub fn test(&mut self, case: &Node<'_>) -> Verdict {
        let octets = case.element().octets();
        let checks = || {
            self.check_views(case, &octets, Form::Value)?;
            self.check_defaults(case, &octets)
        };
        expect::judge(|| Some(case.given()), Some(&octets), checks)
    }

    /// An edge value differs from its neighbours in what it holds, and has the same defaults.
    pub fn test_edge(&mut self, case: &Node<'_>) -> Verdict {
        let octets = case.element().octets();
        let checks = || self.check_views(case, &octets, Form::Text);
        expect::judge(|| Some(case.given()), Some(&octets), checks).minimal()
    }

    fn check_views(&mut self, case: &Node<'_>, octets: &[u8], form: Form) -> Checked {
        let (schema, writer, out) = (self.schema, &mut self.with_defaults, &mut self.encoded);
        let text = &mut self.text;
        let mut encodes = |cause, read: Result<Tree<'_>, _>| {
            out.clear();
            expect::accepted(cause, read)?.encode_into(out);
            expect::same_octets(cause, octets, Ok::<_, &str>(&out))
        };
        let given = match form {
            Form::Value => writer.read_value(schema, &case.given()),
            Form::Text => {
                text.clear();
                case.given_view().write(text);
                writer.read_json(schema, text)
            }
        };
        encodes("the tree does not encode to its octets", given)?;

        let tree = expect::decoded(&mut self.without_defaults, schema, octets)?;
        let (full, cause) = (tree.to_json(), "decoding gives another tree");
        // The texts also differ where the case leaves some helpers open.
        text.clear();
        case.full_view().write(text);
        if *text != full {
            expect::same_tree(cause, &case.full(), &tree.to_value())?;
        } else if form == Form::Value {
            expect::same_json(cause, &tree.to_value(), &full)?;
        }
        let cause = "the full view does not encode to its octets";
        encodes(cause, writer.read_json(schema, &full))?;
        let cause = "the edit view does not encode to its octets";
        match tree.with_view(View::Edit).to_json() {
            edit if edit == full => Ok(()),
            edit => encodes(cause, writer.read_json(schema, &edit)),
        }
    }

    /// A default that is given is written, so the octets may grow once. The tree may not change.
    fn check_defaults(&mut self, case: &Node<'_>, octets: &[u8]) -> Checked {
        let (schema, codec) = (self.schema, &mut self.with_defaults);
        let text = expect::decoded(codec, schema, octets)?
            .with_view(View::Raw)
            .to_json();
        let expected = case.raw_view(true);
        expect::same_json(
            "decoding with defaults gives another tree",
            &expected,
            &text,
        )?;
        let unstable = "the tree with its defaults is not stable";
        let grown = expect::accepted(unstable, codec.read_json(schema, &text))?.encode();
        if grown == octets {
            return Ok(());
        }
        let raw = expect::accepted(unstable, codec.decode(schema, &grown))?.with_view(View::Raw);
        expect::same_json(unstable, &expected, &raw.to_json())
    }
}
