//! What a mutated message may have on which codecs rightly differ.
//!
//! sigcodec takes any contents in a string and any element that it does not know. Another codec may
//! refuse a reserved numbering plan, or know the tag from a later release.

use serde_json::Value;
use sigcodec::hex;
use sigcodec::schema::Kind;

use super::members::child;
use crate::against::judge::LegalContents;
use crate::against::place::{pointers, split};
use crate::against::session::locked;
use crate::against::tester::Tester;
use crate::ber::{Header, Layout};

/// No release has a context tag from here on, and the generated extensions use these.
const UNUSED_TAGS: u32 = 98;

impl Tester<'_> {
    /// The pointer of each doubtful value in a valid message, and its name as it follows "with".
    pub(super) fn doubts(&self, octets: &[u8]) -> Vec<(String, &'static str)> {
        let tree = self.target.sent(octets).unwrap_or_default();
        let doubt = |pointer: String| {
            let contents = hex::decode(tree.pointer(&pointer).and_then(Value::as_str)?).ok()?;
            if let Some((holder, _)) = pointer.split_once("/_unknown/") {
                let header = Header::read(&contents).filter(|_| split(&pointer).1 == "hex")?;
                return (header.number < UNUSED_TAGS)
                    .then(|| (holder.into(), "an unknown element"));
            }
            (!self.is_legal(&tree, &pointer, &contents)).then_some((pointer, "reserved contents"))
        };
        pointers(&tree).into_iter().filter_map(doubt).collect()
    }

    fn is_legal(&self, tree: &Value, pointer: &str, contents: &[u8]) -> bool {
        let member = self.target.place(tree, pointer).member;
        if !member
            .is_some_and(|one| matches!(one.kind(), Kind::OctetString | Kind::CharacterString))
        {
            return true;
        }
        // The parameters of a whole message have no plan. Their own schemas' runs judge them.
        let Some(plan) = self.plan() else {
            return false;
        };
        let mut steps = pointer.split('/').skip(1);
        let Some(place) = steps.try_fold(0, |place, step| child(plan, place, step)) else {
            return true;
        };
        let mut all = locked(&self.legal);
        let legal = all
            .entry(place)
            .or_insert_with(|| LegalContents::of(plan, place));
        legal.include(contents)
    }

    /// Whether an unknown element comes before the octet at `offset`, in an element around both. A
    /// codec may pass over all the rest of that element.
    pub(super) fn follows_an_unknown_element(&self, octets: &[u8], offset: usize) -> bool {
        let (explanation, layout) = (
            self.target.explain(octets),
            Layout::up_to(usize::MAX, octets),
        );
        let unknown = explanation
            .rows()
            .iter()
            .filter(|row| row.path().ends_with("_unknown"));
        unknown.map(|row| row.header().start).any(|start| {
            let span = layout.spans.iter().find(|span| span.whole.start == start);
            let parent = span.and_then(|span| span.parent);
            start < offset && parent.is_some_and(|at| layout.spans[at].contents.contains(&offset))
        })
    }
}
