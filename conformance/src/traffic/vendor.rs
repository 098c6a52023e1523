//! Adds a vendor's own members to the standard arguments and results that the model writes.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use serde_json::Value;
use sigcodec::schema::{Class, Kind, Member};
use sigcodec::{Catalogue, Codec, Options, Schema, Variant, View};

use super::wire::INITIAL_DP;
use crate::dice::Stream;
use crate::{Case, Generator};

const SAMPLES: usize = 24;

/// An operation's code, and whether its result is meant.
type Place = (u8, bool);

/// The vendor's and the standard's type of each parameter. A standard variant has none.
#[derive(Clone, Debug, Default)]
pub struct Vendor<'c>(BTreeMap<Place, Extension<'c>>);

#[derive(Clone, Debug)]
struct Extension<'c> {
    schema: &'c Schema,
    standard: &'c Schema,
    /// Generated trees, from which the vendor's members are taken.
    samples: OnceLock<Vec<Case>>,
}

fn schema_of(variant: &Variant, (code, is_result): Place) -> Option<&Schema> {
    let operation = variant.operation(code.into())?;
    if is_result {
        operation.result()
    } else {
        operation.argument()
    }
}

/// The standard's member of the same name, or `None` if `member` is the vendor's own.
fn counterpart<'a>(member: Member<'_>, standard: Member<'a>) -> Option<Member<'a>> {
    standard.members().find(|it| it.name() == member.name())
}

/// Copies the vendor's members from `sample` to each structure that `tree` has too.
fn graft(tree: &mut Value, sample: &Value, parent: Member<'_>, standard: Member<'_>) {
    match (tree, parent.entry().zip(standard.entry())) {
        (Value::Array(entries), Some((entry, standard))) => {
            entries
                .iter_mut()
                .for_each(|it| graft(it, &sample[0], entry, standard));
        }
        (Value::Object(members), _) => {
            members.retain(|name, _| parent.members().any(|it| it.name() == name));
            for member in parent.members() {
                let (name, given) = (member.name(), &sample[member.name()]);
                match (members.get_mut(name), counterpart(member, standard)) {
                    (Some(child), Some(standard)) => graft(child, given, member, standard),
                    (None, None) if parent.kind() != Kind::Choice && !given.is_null() => {
                        members.insert(name.to_owned(), given.clone());
                    }
                    _ => {}
                }
            }
        }
        _ => {}
    }
}

impl<'c> Vendor<'c> {
    /// A variant is a vendor's if it was loaded, or has members with private tags.
    pub fn of(variant: &'c Variant) -> Self {
        let is_private = |it: Member<'_>| it.tag().is_some_and(|tag| tag.class() == Class::Private);
        let first = schema_of(variant, (INITIAL_DP, false));
        let is_vendors =
            variant.is_loaded() || first.is_some_and(|it| it.root().members().any(is_private));
        let standard = variant
            .ancestors()
            .find_map(|it| Catalogue::builtin().variant(it).ok());
        let extension = |place: Place| {
            let extension = Extension {
                standard: schema_of(standard.filter(|_| is_vendors)?, place)?,
                schema: schema_of(variant, place)?,
                samples: OnceLock::new(),
            };
            Some((place, extension))
        };
        let places = (0..=u8::MAX).flat_map(|code| [(code, false), (code, true)]);
        Self(places.filter_map(extension).collect())
    }

    /// The standard's `octets` as the vendor would write them, with some of its own members.
    pub fn extend(&self, place: Place, octets: &[u8], random: &mut Stream) -> Vec<u8> {
        let Some(extension) = self.0.get(&place).filter(|_| !octets.is_empty()) else {
            return octets.to_vec();
        };
        let Extension {
            schema,
            standard,
            samples,
        } = extension;
        let samples =
            samples.get_or_init(|| Generator::standard(schema).cases(1).take(SAMPLES).collect());
        let sample = &samples[random.below(samples.len())];
        let mut codec = Codec::new(Options::new().view(View::Raw).defaults(false));
        let extended = codec.decode(standard, octets).and_then(|tree| {
            let mut tree = tree.to_value();
            graft(&mut tree, sample.decoded(), schema.root(), standard.root());
            schema.encode(&tree)
        });
        // Where the vendor has changed a type beyond that, any value of its own type must do.
        let is_sound = |octets: &Vec<u8>| {
            let tree = schema.decode(octets);
            tree.is_ok_and(|tree| tree.lint().findings().is_empty())
        };
        let sound = extended.into_iter().chain([octets.to_vec()]).find(is_sound);
        sound.unwrap_or_else(|| sample.octets().to_vec())
    }
}
