//! Values that have no helper family: numbers, flags, bit strings and object identifiers.

use serde_json::Value;
use sigcodec::hex;
use sigcodec::schema::{Kind, Member};

use super::walk::Walk;
use super::{Goals, Leaf, Part, rules};
use crate::ber::contents_of;
use crate::dice::Dice;

/// The ways to draw a number, in the order of their weights.
const SMALL: usize = 0;
const LEAST: usize = 1;
const MOST: usize = 2;
const NAMED: usize = 3;
const WIDTH: usize = 4;
const WEIGHTS: [usize; 6] = [2, 2, 2, 3, 2, 3];
/// A longer BIT STRING has no `_names`.
const MOST_NAMED_BITS: usize = 1024;

/// A number that favours the ends of its range and those at which it takes another octet.
pub(super) fn number(dice: &mut Dice<'_>, way: usize, least: i64, most: i64) -> i64 {
    let value = match way {
        SMALL => 0.clamp(least, most).saturating_add(dice.between(0, 3)),
        LEAST => least,
        MOST => most,
        WIDTH => {
            let bits = dice.one_of(&[7, 8, 15, 16, 23, 24, 31, 32, 39]);
            let edge = (1 << bits) - dice.between(0, 1);
            if least < 0 && dice.chance(1, 2) {
                !edge
            } else {
                edge
            }
        }
        _ => dice.between(least, most),
    };
    value.clamp(least, most)
}

pub(crate) fn any_number(dice: &mut Dice<'_>, least: i64, most: i64) -> i64 {
    let way = dice.weighted(&WEIGHTS);
    number(dice, way, least, most)
}

pub(crate) fn integer_leaf(value: i64) -> Leaf {
    Leaf::plain(contents_of(&value), value.into())
}

/// A number with its name, if it has one.
pub(super) fn named_leaf(member: Member<'_>, value: i64) -> Leaf {
    let name = member.named_values().find(|&(_, named)| named == value);
    Leaf {
        parts: Some(Vec::from_iter(
            name.map(|(name, _)| Part::new("name", name)),
        )),
        ..integer_leaf(value)
    }
}

/// A BOOLEAN, or a NULL.
pub(super) fn flag_leaf(member: Member<'_>, truth: bool) -> Leaf {
    let contents = (member.kind() == Kind::Boolean).then(|| contents_of(&truth));
    Leaf::plain(contents.unwrap_or_default(), u8::from(truth).into())
}

pub(super) fn bits_leaf(member: Member<'_>, bits: &[bool]) -> Leaf {
    let mut contents = vec![(bits.len().next_multiple_of(8) - bits.len()) as u8];
    for eight in bits.chunks(8) {
        let weighted = eight.iter().zip([128, 64, 32, 16, 8, 4, 2, 1]);
        contents.push(weighted.map(|(&bit, weight)| u8::from(bit) * weight).sum());
    }
    let raw = hex::encode(&contents).into();
    let mut leaf = Leaf::plain(contents, raw);
    if member.named_bits().len() > 0 && bits.len() <= MOST_NAMED_BITS {
        let name = |bit: usize| match member.named_bits().find(|named| named.1 == bit as i64) {
            Some((name, _)) => name.to_owned(),
            None => bit.to_string(),
        };
        let names: Value = (0..bits.len()).filter(|&bit| bits[bit]).map(name).collect();
        leaf.parts = Some(vec![Part::new("names", names)]);
    }
    leaf
}

/// Whether a standard value may set this bit. Where some bits have names, the others are spare.
pub(super) fn is_sent_bit(member: Member<'_>, bit: usize) -> bool {
    let mut named = member.named_bits();
    (named.len() == 0 || named.any(|(_, named)| named == bit as i64))
        && rules::allows(member, bit as i64)
}

pub(super) fn identifier_leaf(dotted: String) -> Leaf {
    let identifier = asn1::ObjectIdentifier::from_string(&dotted);
    let identifier = identifier.expect("a few arcs of 32 bits are an object identifier");
    Leaf::plain(contents_of(&identifier), dotted.into())
}

/// The range of a standard number. Where a standard sets no end the schemas have one of 40 or 64
/// bits, and peers keep 32.
pub(super) fn standard_range(member: Member<'_>) -> (i64, i64) {
    const WIDE: i64 = (1 << 39) - 1;
    let (mut least, mut most) = member.range().map_or((0, 0), |range| range.into_inner());
    if [i64::MIN, !WIDE].contains(&least) {
        least = i64::from(i32::MIN).min(most);
    }
    if [i64::MAX, WIDE].contains(&most) {
        most = i64::from(i32::MAX).max(least);
    }
    (least, most)
}

/// Every number of a short range. Of a longer one: its ends, -1 to 1, and both sides of each place
/// where a number takes another octet, with a sign or without.
pub(crate) fn width_edges(least: i64, most: i64) -> Vec<i64> {
    if most.abs_diff(least) < 16 {
        return (least..=most).collect();
    }
    let powers = (1..8).flat_map(|octets| [1 << (8 * octets - 1), 1 << (8 * octets)]);
    let mut all = Vec::from_iter(powers.flat_map(|power: i64| [power - 1, power, -power, !power]));
    all.extend([least, -1, 0, 1, most]);
    all.retain(|number| (least..=most).contains(number));
    all.sort_unstable();
    all.dedup();
    all
}

impl Walk<'_, '_, '_> {
    pub(super) fn leaf(&mut self, place: usize, keyed: bool) -> Leaf {
        let (member, goals) = (
            self.plan.places[place].member,
            self.plan.places[place].goals,
        );
        let mark = self.dice.mark();
        let leaf = match member.kind() {
            Kind::Integer | Kind::Enumerated => self.integer(place, goals.has(Goals::NAME)),
            Kind::Boolean => {
                let truth = self.dice.chance(1, 2);
                self.flag(member, truth)
            }
            Kind::Null => self.flag(member, true),
            Kind::BitString => self.bits(place, goals.has(Goals::NAME)),
            Kind::ObjectIdentifier => self.object_identifier(),
            _ => self.string(place, if keyed { goals } else { Goals::RAW }),
        };
        self.dice.span(mark);
        if let Some(steer) = &mut self.steer {
            steer.close(place, leaf.reached(member));
        }
        leaf
    }

    /// In a directed case, closes the first of `goals` that is open, and gives its index.
    pub(super) fn aim(&mut self, place: usize, goals: &[Goals]) -> Option<usize> {
        let steer = self.steer.as_deref_mut()?;
        goals.iter().position(|&goal| steer.close(place, goal))
    }

    fn integer(&mut self, place: usize, takes_name: bool) -> Leaf {
        let member = self.plan.places[place].member;
        let (mut least, mut most) = member.range().map_or((0, 0), |range| range.into_inner());
        let named = member.named_values().map(|(_, value)| value);
        let named: Vec<_> = named
            .filter(|value| (least..=most).contains(value))
            .filter(|&value| !self.plan.standard || rules::allows(member, value))
            .collect();
        if self.plan.standard {
            (least, most) = standard_range(member);
        }
        let aim = self.aim(place, &[Goals::NAME, Goals::LEAST, Goals::MOST, Goals::RAW]);
        let way = [NAMED, LEAST, MOST, NAMED][aim.unwrap_or(0)];
        let way = self.wishing(|_| way).weighted(&WEIGHTS);
        let value = if !named.is_empty() && (way == NAMED || self.plan.standard) {
            self.dice.one_of(&named)
        } else {
            number(self.dice, way, least, most)
        };
        let mut leaf = integer_leaf(value);
        if self.nonstandard(1, 8) {
            leaf.given[0].1 = value.to_string().into();
        }
        if let Some((name, _)) = member.named_values().find(|&(_, named)| named == value) {
            leaf.parts = Some(vec![Part::new("name", name)]);
            if takes_name {
                self.give_name(&mut leaf, name, aim == Some(0));
            }
        }
        leaf
    }

    fn give_name(&mut self, leaf: &mut Leaf, name: &str, is_aim: bool) {
        match self.wishing(|_| is_aim).weighted(&[3, 3, 1, 1]) {
            1 => leaf.given = vec![("name", name.into())],
            2 => leaf.given.push(("name", name.into())),
            3 if !self.plan.standard => leaf.given[0].1 = name.into(),
            _ => {}
        }
    }

    fn flag(&mut self, member: Member<'_>, truth: bool) -> Leaf {
        let mut leaf = flag_leaf(member, truth);
        if self.nonstandard(1, 3) {
            leaf.given[0].1 = Value::Bool(truth);
        }
        leaf
    }

    fn bits(&mut self, place: usize, takes_names: bool) -> Leaf {
        let member = self.plan.places[place].member;
        let aim = self.aim(place, &[Goals::NAME, Goals::RAW]);
        let by_names = takes_names && self.wishing(|_| aim == Some(0)).chance(1, 2);
        let (count, mut filler) = (self.length(member), self.dice.filler());
        let is_allowed = |bit: usize| !self.plan.standard || is_sent_bit(member, bit);
        let mut bits: Vec<_> = (0..count)
            .map(|bit| filler.below(2) == 1 && is_allowed(bit))
            .collect();
        if by_names {
            // Names alone give as few bits as the size allows.
            let least = member.size().map_or(0, |size| *size.start());
            let needed = bits.iter().rposition(|&bit| bit).map_or(0, |last| last + 1);
            bits.resize(needed.max(least), false);
        }
        let mut leaf = bits_leaf(member, &bits);
        if let Some([names]) = leaf.parts.as_deref() {
            if by_names {
                leaf.given = vec![("names", names.shown.clone())];
            } else if takes_names && self.undirected(1, 3) {
                leaf.given.push(("names", names.shown.clone()));
            }
        }
        leaf
    }

    /// Under 2.999, which X.660 keeps for examples, unless the first two arcs are to vary.
    fn object_identifier(&mut self) -> Leaf {
        let mut dotted = String::from(if self.nonstandard(1, 2) {
            self.dice
                .one_of(&["0.0", "0.39", "1.0", "1.39", "2.0", "2.47", "2.48"])
        } else {
            "2.999"
        });
        let most = if self.plan.standard {
            i32::MAX.into()
        } else {
            u32::MAX.into()
        };
        for _ in 0..self.dice.below(6) + usize::from(self.plan.standard) {
            dotted = format!("{dotted}.{}", any_number(self.dice, 0, most));
        }
        identifier_leaf(dotted)
    }
}
