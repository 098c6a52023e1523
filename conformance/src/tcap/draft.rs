//! The decisions that make a message, each of whose options is a goal.

use serde_json::Value;
use sigcodec::schema::Class;

use super::goals::{Goal, GoalsSeen};
use super::piece::{FULL, GIVEN, Piece, SHOWN};
use super::{Messages, Setting};
use crate::ber::Tag;
use crate::coverage::{ALTERNATIVES, MEMBERS, RANGE_ENDS, SOURCES};
use crate::dice::Dice;
use crate::generate::any_number;

/// Under the arc that X.660 keeps for examples.
pub(super) const PRIVATE_IDENTIFIER: &str = "2.999.1";

pub(super) const fn application(number: u32) -> Tag {
    Tag(Class::Application, number)
}

pub(super) const fn context(number: u32) -> Tag {
    Tag(Class::Context, number)
}

/// The name of a number, and those of its values from 0 on.
pub(super) type Term = (&'static str, &'static [&'static str]);

pub(super) struct MessageDraft<'w, 'a, 'd> {
    pub messages: &'w Messages<'a>,
    pub setting: &'w Setting<'a>,
    pub dice: &'w mut Dice<'d>,
    /// Whether decoding will know the variant of the setting.
    pub variant_is_known: bool,
    steer: Option<&'w mut GoalsSeen<'a>>,
    pub reached: Vec<Goal<'a>>,
}

impl<'w, 'a, 'd> MessageDraft<'w, 'a, 'd> {
    /// The first answer of the dice picks the setting.
    pub fn new(
        messages: &'w Messages<'a>,
        dice: &'w mut Dice<'d>,
        steer: Option<&'w mut GoalsSeen<'a>>,
    ) -> Self {
        Self {
            messages,
            setting: &messages.settings[dice.weighted(&messages.odds)],
            dice,
            variant_is_known: messages.variant.is_some(),
            steer,
            reached: Vec::new(),
        }
    }

    /// One of the goals, at these odds unless a directed case has yet to reach one.
    pub fn decide(&mut self, odds: &[usize], goal: impl Fn(usize) -> Goal<'a>) -> usize {
        let steer = self.steer.as_deref_mut();
        let wish = steer.and_then(|steer| steer.choose((0..odds.len()).map(&goal)));
        let index = self.dice.steered(wish).weighted(odds);
        self.reached.push(goal(index));
        index
    }

    /// One of `options`, each with its odds. Those with none are not on offer.
    pub fn option(
        &mut self,
        category: usize,
        [place, what]: [&'a str; 2],
        options: &[(&'a str, usize)],
    ) -> &'a str {
        let offered = options.iter().copied().filter(|&(_, odds)| odds > 0);
        let (names, odds): (Vec<_>, Vec<_>) = offered.unzip();
        let words = |index: usize| [place, what, names[index]];
        names[self.decide(&odds, |index| Goal {
            category,
            words: words(index),
        })]
    }

    pub fn alternative(&mut self, subject: [&'a str; 2], options: &[(&'a str, usize)]) -> &'a str {
        self.option(ALTERNATIVES, subject, options)
    }

    /// Whether an optional member is there, at the odds of absent and present.
    pub fn has(&mut self, subject: [&'a str; 2], [absent, present]: [usize; 2]) -> bool {
        self.option(
            MEMBERS,
            subject,
            &[("absent", absent), ("present", present)],
        ) == "present"
    }

    /// The odds of what the standard does not allow, or no stack sends.
    pub fn nonstandard(&self, odds: usize) -> usize {
        if self.messages.standard { 0 } else { odds }
    }

    pub fn number(&mut self, subject: [&'a str; 2], (least, most): (i64, i64)) -> i64 {
        let ends = [
            ("within its range", 4),
            ("at its least", 1),
            ("at its most", 1),
        ];
        match self.option(RANGE_ENDS, subject, &ends) {
            "at its least" => least,
            "at its most" => most,
            _ => any_number(self.dice, least, most),
        }
    }

    /// Adds the keys of a value that has a name, and draws which of them encoding is given.
    pub fn sourced(&mut self, piece: Piece<'a>, value: Value, name: Option<&str>) -> Piece<'a> {
        let (key, name_key) = (piece.name, format!("{}_name", piece.name));
        let Some(name) = name else {
            return piece.stating(key, value);
        };
        let piece = piece
            .with(key, value.clone(), SHOWN)
            .with(&name_key, name, FULL);
        let sources = [
            ("raw", 3),
            ("_name", 1),
            ("both", 1),
            ("a name", self.nonstandard(1)),
        ];
        match self.option(SOURCES, [key, "given as"], &sources) {
            "raw" => piece.with(key, value, GIVEN),
            "_name" => piece.with(&name_key, name, GIVEN),
            "both" => piece.with(key, value, GIVEN).with(&name_key, name, GIVEN),
            _ => piece.with(key, name, GIVEN),
        }
    }

    /// A value of a term: one with a name, or any within `range`.
    pub fn term_value(&mut self, (key, names): Term, range: (i64, i64)) -> i64 {
        let named = names.iter().map(|&name| (name, 2));
        let options: Vec<_> = named.chain([("any number", self.nonstandard(3))]).collect();
        let chosen = self.alternative([key, "is"], &options);
        match names.iter().position(|&name| name == chosen) {
            Some(value) => value as i64,
            None => self.number([key, "is"], range),
        }
    }

    /// The piece of a term whose INTEGER has this tag, or with `explicit` lies within it.
    pub fn term(&mut self, (key, names): Term, tag: Tag, explicit: bool, value: i64) -> Piece<'a> {
        let piece = if explicit {
            Piece::around(key, tag, vec![Piece::integer("", Tag::INTEGER, value)])
        } else {
            Piece::integer(key, tag, value)
        };
        let name = usize::try_from(value).ok().and_then(|at| names.get(at));
        self.sourced(Piece { names, ..piece }, value.into(), name.copied())
    }

    /// One of some terms, and its index.
    pub fn one_term(&mut self, choice: &'a str, terms: &[Term]) -> (u32, Term) {
        let words = |index: usize| [choice, "is", terms[index].0];
        let goal = |index| Goal {
            category: ALTERNATIVES,
            words: words(index),
        };
        let index = self.decide(&vec![1; terms.len()], goal);
        (index as u32, terms[index])
    }

    /// The entries of a list: `least` of them, and then each further one at these odds.
    pub fn entries(
        &mut self,
        least: usize,
        (times, out_of): (usize, usize),
        mut entry: impl FnMut(&mut Self) -> Piece<'a>,
    ) -> Vec<Piece<'a>> {
        const MOST: usize = 12;
        let mut entries = Vec::new();
        while entries.len() < MOST {
            let mark = self.dice.mark();
            if entries.len() >= least && !self.dice.chance(times, out_of) {
                break;
            }
            entries.push(entry(self));
            self.dice.span(mark);
        }
        entries
    }
}
