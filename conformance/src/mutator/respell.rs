//! Writes a valid message in another spelling.

use sigcodec::Schema;
use sigcodec::schema::{Kind, Member};

use super::sample::Role;
use crate::ber::{Element, Layout, Liberty, Spelling, Tag};

/// `octets`, which have definite lengths and primitive strings, with `liberty` taken at every
/// element that can have it. Without a schema no string or BOOLEAN is known, so only lengths change.
pub fn respelt(schema: Option<&Schema>, octets: &[u8], liberty: Liberty) -> Vec<u8> {
    let layout = Layout::up_to(usize::MAX, octets);
    match layout.spans.is_empty() {
        true => octets.into(),
        false => {
            Spelling::everywhere(liberty).write(&element(schema.map(Schema::root), &layout, 0))
        }
    }
}

fn element(root: Option<Member<'_>>, layout: &Layout<'_>, index: usize) -> Element {
    let span = &layout.spans[index];
    let tag = Tag(span.header.class(), span.header.number);
    let inner = || {
        let children =
            (index..layout.spans.len()).filter(|&at| layout.spans[at].parent == Some(index));
        children.map(|at| element(root, layout, at)).collect()
    };
    match root.and_then(|root| Role::of(root, layout, index)) {
        _ if span.header.is_constructed() => Element::Constructed(tag, inner()),
        Some(role) if role.is_holding() => Element::Holding(tag, inner()),
        role => {
            let kind = role.map_or(Kind::Any, |role| role.member.kind());
            Element::Primitive(tag, kind, layout.contents(span).into())
        }
    }
}

#[cfg(test)]
mod tests {
    use sigcodec::{Catalogue, hex};

    use super::*;
    use crate::ber::liberties_in;

    #[test]
    fn each_liberty_is_taken_and_the_value_stays() {
        let schema = Catalogue::builtin()
            .argument("ApplyChargingReport", Some("camel2"))
            .unwrap();
        let plain = hex::decode("040fa00da003810101a10380010a8201ff").unwrap();
        for liberty in Liberty::LEGAL {
            let octets = respelt(Some(schema), &plain, liberty);
            assert!(
                liberties_in(&octets, &plain).contains(&liberty),
                "{liberty:?}"
            );
            assert_eq!(schema.decode(&octets).unwrap().encode(), plain);
        }
        let indefinite = respelt(None, &[0x30, 3, 0x80, 1, 7], Liberty::IndefiniteLength);
        assert_eq!(hex::encode(&indefinite), "30808001070000");
    }
}
