//! Gives an open type a value of one of the extensions that the schema knows.

use sigcodec::hex;
use sigcodec::schema::{Extension, ExtensionCode, Kind, Member};

use super::scalar::{identifier_leaf, named_leaf};
use super::{Body, Leaf, Node, Part, Plan, Scope};
use crate::dice::Dice;

impl<'a> Plan<'a> {
    /// Makes half of the open types within `node` known extensions. A directed case keeps its own,
    /// unless it is standard and has a known code by chance.
    pub(super) fn extend(&self, node: &mut Node<'a>, dice: &mut Dice<'_>, is_directed: bool) {
        for at in 0..node.children.len() {
            let open = node.children[at].member;
            let Some(selector) = open.defined_by() else {
                self.extend(&mut node.children[at], dice, is_directed);
                continue;
            };
            let is_selector = |member: Member<'_>| {
                member.substitute_for().unwrap_or(member).id() == selector.id()
            };
            let Some(held) = node.children.iter().position(|one| is_selector(one.member)) else {
                continue;
            };
            let is_drawn = dice.steered(is_directed.then_some(false)).chance(1, 2);
            let drawn = is_drawn.then(|| &open.extensions()[dice.below(open.extensions().len())]);
            let by_chance = named_by(&node.children[held], open).filter(|_| self.standard);
            let with_code = |extension: &'a Extension| {
                let places = self.places[node.place].children.iter();
                let mut selectors = places.filter(|&&place| is_selector(self.places[place].member));
                let code = selectors.find_map(|&place| self.code(place, extension.code()))?;
                Some((extension, code))
            };
            if let Some((extension, code)) = drawn.into_iter().chain(by_chance).find_map(with_code)
            {
                node.children[held] = code;
                node.children[at].body = Body::Leaf(self.value(extension, dice).into());
            }
        }
    }

    /// The code as a value of `place`, or of one of its alternatives, if any can hold it.
    fn code(&self, place: usize, code: &ExtensionCode) -> Option<Node<'a>> {
        let member = self.places[place].member;
        let leaf = match (member.kind(), code) {
            (Kind::Choice, _) => {
                let alternatives = self.places[place].children.iter();
                let mut leaves = alternatives.filter(|&&at| self.places[at].children.is_empty());
                let children = vec![leaves.find_map(|&at| self.code(at, code))?];
                return Some(Node {
                    children,
                    ..self.simplest(place)
                });
            }
            (Kind::ObjectIdentifier, ExtensionCode::Global(dotted)) => {
                asn1::ObjectIdentifier::from_string(dotted)?;
                identifier_leaf(dotted.to_string())
            }
            (_, ExtensionCode::Local(code)) if member.range()?.contains(code) => {
                named_leaf(member, *code)
            }
            _ => return None,
        };
        Some(Node {
            member,
            place,
            children: Vec::new(),
            body: Body::Leaf(leaf.into()),
        })
    }

    fn value(&self, extension: &Extension, dice: &mut Dice<'_>) -> Leaf {
        let scope = if self.standard {
            Scope::Standard
        } else {
            Scope::Schema
        };
        let plan = Plan::new(extension.schema(), scope);
        let value = plan.sample(0, dice.below(1 << 30) as u64);
        let contents = value.element().octets();
        let raw = hex::encode(&contents).into();
        Leaf {
            parts: Some(vec![Part::new("tree", value.full())]),
            ..Leaf::plain(contents, raw)
        }
    }
}

/// The extension of `open` whose code `selector` holds.
fn named_by<'a>(selector: &Node<'_>, open: Member<'a>) -> Option<&'a Extension> {
    let raw = &selector.children.first().unwrap_or(selector).leaf()?.raw;
    open.extensions().iter().find(|one| match one.code() {
        ExtensionCode::Local(code) => raw.as_i64() == Some(*code),
        code => raw.as_str() == Some(&code.to_string()),
    })
}
