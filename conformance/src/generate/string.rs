//! Strings: their length, their contents, and the sources that they are given by.

use serde_json::Value;
use sigcodec::hex;
use sigcodec::schema::{Kind, Member};

use super::family::{self, Alphabet, Bias, Draft};
use super::walk::Walk;
use super::{Goals, Leaf, Part, samples};

/// On either side of the lengths at which BER takes another length octet.
pub(crate) const EDGES: [usize; 4] = [127, 128, 255, 256];
/// No string is made longer than this unless its size demands it.
const LONGEST: usize = 4096;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Source {
    Raw,
    Hex,
    Helpers,
    /// The raw field or `_hex`, and others that agree with it.
    Several,
}

const SOURCES: [Source; 4] = [Source::Raw, Source::Hex, Source::Helpers, Source::Several];
const BIASES: [Bias; 4] = [Bias::Defaults, Bias::Mixed, Bias::Least, Bias::Most];

/// How a string is to be given.
#[derive(Clone, Copy)]
struct Recipe {
    source: Source,
    /// The index of the helper that the string must have.
    lead: usize,
    bias: Bias,
}

/// For a coding scheme that puts a language before the text.
const WITH_LANGUAGE: Recipe = Recipe {
    source: Source::Helpers,
    lead: 0,
    bias: Bias::Mixed,
};

impl Walk<'_, '_, '_> {
    /// A count of octets or bits.
    pub(super) fn length(&mut self, member: Member<'_>) -> usize {
        let (least, most) = match member.size() {
            Some(size) if !self.nonstandard(1, 6) => size.into_inner(),
            _ if self.plan.standard => (1, usize::MAX),
            _ => (0, usize::MAX),
        };
        let length = match self.wishing(|_| 1u8).weighted(&[2, 8, 2, 1]) {
            0 => least,
            2 if most <= LONGEST => most,
            // Where no size is stated, a network sets one, and that is never as large.
            3 if most <= LONGEST || !self.plan.standard => self.dice.one_of(&EDGES),
            _ => least + self.dice.below((most - least).min(10) + 1),
        };
        length.clamp(least, most)
    }

    /// `allowed` holds the sources that may be used.
    pub(super) fn string(&mut self, place: usize, mut allowed: Goals) -> Leaf {
        let member = self.plan.places[place].member;
        let name = member.family().unwrap_or_default();
        if name == family::USSD_STRING && self.alphabet == Alphabet::Other {
            allowed = allowed - Goals::helper(0);
        }
        let with_language = name == family::USSD_CODING && self.wants_language;
        let recipe = if with_language {
            WITH_LANGUAGE
        } else {
            self.recipe(place, allowed)
        };
        let length = self.length(member);
        let is_raw = matches!(recipe.source, Source::Raw | Source::Hex);
        let arbitrary = is_raw && member.kind() != Kind::Any && self.nonstandard(1, 4);
        let packed = (!arbitrary)
            .then(|| self.pack(place, recipe, length))
            .flatten();
        let (contents, parts) = match packed {
            Some((contents, parts)) => (contents, Some(parts)),
            None => (self.dice.filler().octets(length), None),
        };
        let mut leaf = Leaf {
            raw: hex::encode(&contents).into(),
            contents,
            parts,
            given: Vec::new(),
        };
        leaf.given = self.sources(member, &leaf, recipe, allowed);
        leaf
    }

    fn recipe(&mut self, place: usize, allowed: Goals) -> Recipe {
        let helpers = self.plan.places[place].member.helpers().len();
        let aim = self.aimed_recipe(place, allowed, helpers);
        let source = aim.and_then(|aim| SOURCES.iter().position(|&source| source == aim.source));
        let bias = aim.and_then(|aim| BIASES.iter().position(|&bias| bias == aim.bias));
        Recipe {
            source: SOURCES[self.dice.steered(source).weighted(&[2, 1, 5, 2])],
            lead: self.dice.steered(aim.map(|aim| aim.lead)).below(helpers),
            bias: BIASES[self.dice.steered(bias).weighted(&[2, 6, 1, 1])],
        }
    }

    fn aimed_recipe(&mut self, place: usize, allowed: Goals, helpers: usize) -> Option<Recipe> {
        let steer = self.steer.as_deref_mut()?;
        let recipe = |source, lead, bias| Recipe { source, lead, bias };
        let plain = recipe(Source::Raw, 0, Bias::Defaults);
        let of_helper = |lead| {
            [
                (Goals::helper(lead), Bias::Defaults),
                (Goals::helper_least(lead), Bias::Least),
                (Goals::helper_most(lead), Bias::Most),
            ]
            .map(|(goal, bias)| (goal, recipe(Source::Helpers, lead, bias)))
        };
        let whole = [
            (Goals::HEX, recipe(Source::Hex, 0, Bias::Mixed)),
            (Goals::RAW, plain),
        ];
        let open = steer.open(place) & allowed;
        let aim = (0..helpers)
            .flat_map(of_helper)
            .chain(whole)
            .find(|&(goal, _)| open.has(goal));
        Some(aim.map_or(plain, |(goal, recipe)| {
            steer.close(place, goal);
            recipe
        }))
    }

    /// Contents that fit the member's family, with their helpers.
    fn pack(
        &mut self,
        place: usize,
        recipe: Recipe,
        length: usize,
    ) -> Option<(Vec<u8>, Vec<Part>)> {
        let (member, standard) = (self.plan.places[place].member, self.plan.standard);
        if standard
            && !member.is_opaque()
            && let Some(sample) = samples::draw(member, self.dice)
        {
            return Some((sample, Vec::new()));
        }
        let mut draft = Draft {
            dice: self.dice,
            member,
            standard,
            exact: recipe.source == Source::Helpers,
            lead: member
                .helpers()
                .get(recipe.lead)
                .map_or("", |helper| helper.suffix()),
            bias: recipe.bias,
            length,
            alphabet: self.alphabet,
            wants_language: std::mem::take(&mut self.wants_language),
            fills: false,
            parts: Vec::new(),
            sweep: None,
        };
        let contents = family::pack(&mut draft)?;
        let fits = !standard
            || member
                .size()
                .is_none_or(|size| size.contains(&contents.len()));
        fits.then_some((contents, draft.parts))
    }

    fn sources(
        &mut self,
        member: Member<'_>,
        leaf: &Leaf,
        recipe: Recipe,
        allowed: Goals,
    ) -> Vec<(&'static str, Value)> {
        let index = |part: &Part| {
            member
                .helpers()
                .iter()
                .position(|h| h.suffix() == part.suffix)
        };
        let is_allowed = |part: &Part| index(part).is_some_and(|at| allowed.has(Goals::helper(at)));
        let parts = leaf.parts.as_deref().unwrap_or_default();
        let hex_fits = member
            .hex_size()
            .is_some_and(|size| size.contains(&leaf.contents.len()));
        let takes_hex = allowed.has(Goals::HEX) && hex_fits;
        let mut given = Vec::new();
        match recipe.source {
            Source::Helpers if !parts.is_empty() && parts.iter().all(is_allowed) => {
                let has_lead = parts.iter().any(|part| index(part) == Some(recipe.lead));
                for part in parts {
                    let is_needed =
                        !part.omissible || !has_lead || index(part) == Some(recipe.lead);
                    let is_given = match recipe.bias {
                        Bias::Defaults => is_needed,
                        Bias::Mixed => is_needed || self.dice.chance(1, 2),
                        Bias::Least | Bias::Most => true,
                    };
                    given.extend(is_given.then(|| self.spell(part)));
                }
            }
            Source::Hex if takes_hex => given.push(("hex", self.spell_hex(leaf))),
            Source::Several => {
                let whole = [&[""][..], &["hex"], &["", "hex"]];
                for &suffix in self.dice.one_of(&whole[..if takes_hex { 3 } else { 1 }]) {
                    given.push((suffix, self.spell_hex(leaf)));
                }
                for part in parts.iter().filter(|part| is_allowed(part)) {
                    given.extend(self.dice.chance(1, 2).then(|| self.spell(part)));
                }
            }
            _ => given.push(("", self.spell_hex(leaf))),
        }
        given
    }

    fn spell_hex(&mut self, leaf: &Leaf) -> Value {
        match &leaf.raw {
            Value::String(hex) if self.nonstandard(1, 8) => hex.to_ascii_uppercase().into(),
            raw => raw.clone(),
        }
    }

    fn spell(&mut self, part: &Part) -> (&'static str, Value) {
        let value = match &part.respelt {
            Some(other) if self.nonstandard(1, 3) => other.clone(),
            None if part.range.is_some() && self.nonstandard(1, 8) => part.shown.to_string().into(),
            _ => part.shown.clone(),
        };
        (part.suffix, value)
    }
}
