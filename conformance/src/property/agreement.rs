//! The codec and the `asn1` crate write the same octets, and read each other's.

use sigcodec::schema::Class;
use sigcodec::{Codec, Schema, View};

use super::expect::{self, WITHOUT_DEFAULTS};
use crate::ber::{Element, Tag, octet_string};
use crate::fault::InvalidCase;
use crate::generate::Node;
use crate::oracle::generic::{self, Contents};
use crate::oracle::{Oracle, Refusal, agrees};
use crate::runner::Verdict;

const OTHER_OCTETS: &str = "the codec and the oracle write different octets";

/// A value that the schema takes, within what a table documents. The oracle is given only the
/// tree, so it judges the schema as well as the engine.
pub(super) fn on_valid(schema: &Schema, oracle: &Oracle, case: &Node<'_>) -> Verdict {
    let (given, octets) = (case.given(), case.element().octets());
    expect::judge(
        || Some(given.clone()),
        Some(&octets),
        || {
            let refused = "the oracle refuses what the schema takes";
            let theirs = expect::accepted(refused, oracle.write(&given))?;
            expect::same_octets(OTHER_OCTETS, &theirs, schema.encode(&given))?;
            let their_tree = expect::accepted(refused, oracle.read(&theirs))?;
            let our_tree = expect::decoded(&mut Codec::default(), schema, &theirs)?.to_value();
            let cause = "the codec and the oracle read different values";
            expect::accepted(cause, agrees(&their_tree, &our_tree))
        },
    )
}

/// What the schema forbids, the oracle must refuse too. Only this shows a schema that is too strict.
pub(super) fn on_invalid(oracle: &Oracle, case: &InvalidCase) -> Verdict {
    expect::judge(
        || case.tree().cloned(),
        case.octets(),
        || {
            let writes = case.tree().is_some_and(|tree| oracle.write(tree).is_ok());
            if writes
                || case
                    .octets()
                    .is_some_and(|octets| oracle.read(octets).is_ok())
            {
                let message = format!("{} at `{}`", case.fault.description(), case.path());
                return Err(expect::failure(
                    "the oracle takes what the schema refuses",
                    message,
                ));
            }
            Ok(())
        },
    )
}

/// Any value. Its tags come from the schema, so this judges the engine only.
pub(super) fn generic(schema: &Schema, case: &Node<'_>) -> Verdict {
    let (element, tree) = (case.element(), case.raw_view(false));
    expect::judge(
        || Some(case.raw(false)),
        Some(&element.octets()),
        || {
            let unfit = "the oracle cannot hold the case";
            let element = expect::accepted(unfit, translated(&element))?;
            let theirs = expect::accepted(unfit, generic::write(&element))?;
            let text = expect::accepted(unfit, serde_json::to_string(&tree))?;
            let mut reader = Codec::new(WITHOUT_DEFAULTS.view(View::Raw));
            let ours = reader.read_json(schema, &text).map(|tree| tree.encode());
            expect::same_octets(OTHER_OCTETS, &theirs, ours)?;
            if generic::read(&theirs).as_ref() != Ok(&element) {
                return Err(expect::failure(
                    unfit,
                    "it reads other elements than it wrote",
                ));
            }
            let ours = expect::decoded(&mut reader, schema, &theirs)?.to_json();
            expect::same_json("the oracle's octets decode to another tree", &tree, &ours)
        },
    )
}

fn translated(element: &Element) -> Result<generic::Element, Refusal> {
    let all = |inner: &[Element]| inner.iter().map(translated).collect::<Result<Vec<_>, _>>();
    let (Tag(class, number), contents) = match element {
        Element::Verbatim(octets) => return generic::read(octets),
        Element::Primitive(tag, _, octets) => (*tag, Contents::Primitive(octets.clone())),
        Element::Segmented(tag, octets) => (
            *tag,
            Contents::Constructed(all(&[octet_string(octets.clone())])?),
        ),
        Element::Constructed(tag, inner) => (*tag, Contents::Constructed(all(inner)?)),
        Element::Holding(tag, inner) => {
            let written: Result<Vec<_>, _> = all(inner)?.iter().map(generic::write).collect();
            (*tag, Contents::Primitive(written?.concat()))
        }
    };
    let class = match class {
        Class::Universal => generic::Class::Universal,
        Class::Application => generic::Class::Application,
        Class::Context => generic::Class::Context,
        Class::Private => generic::Class::Private,
    };
    Ok(generic::Element {
        class,
        number,
        contents,
    })
}
