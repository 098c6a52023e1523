//! Walks a plan and decides which members, alternatives and entries a case has.

use sigcodec::schema::Kind;

use super::family::{Alphabet, USSD_CODING, USSD_LANGUAGE, USSD_STRING};
use super::steer::Steer;
use super::{Body, Goals, Node, Plan};
use crate::dice::Dice;

/// Below this level a value is as simple as it can be, which ends a type that contains itself.
pub(super) const DEEPEST: usize = 24;
/// The values that a random case may have before it takes no more optional ones.
const ROOM: usize = 64;
/// The optional members that a random SEQUENCE has on average, if it has twice as many to pick from.
const DENSITIES: [usize; 5] = [1, 2, 3, 5, usize::MAX];

impl<'a> Plan<'a> {
    /// The simplest value of a member that a rule needs. Each such value counts for many levels,
    /// which ends a type that needs itself.
    pub(super) fn added(&self, place: usize, depth: usize) -> Option<Node<'a>> {
        let mut dice = Dice::replaying(&[]);
        let mut walk = Walk::new(self, &mut dice, None);
        walk.depth = depth + DEEPEST / 4;
        (depth < DEEPEST).then(|| walk.node(place, true))
    }
}

pub(super) struct Walk<'w, 'a, 'd> {
    pub plan: &'w Plan<'a>,
    pub dice: &'w mut Dice<'d>,
    pub steer: Option<&'w mut Steer>,
    /// That of a USSD string, as the members before it have set it.
    pub alphabet: Alphabet,
    /// The coding scheme that comes next is to put a language before the text.
    pub wants_language: bool,
    density: usize,
    pub room: usize,
    depth: usize,
}

impl<'w, 'a, 'd> Walk<'w, 'a, 'd> {
    pub fn new(plan: &'w Plan<'a>, dice: &'w mut Dice<'d>, steer: Option<&'w mut Steer>) -> Self {
        Self {
            plan,
            density: dice.one_of(&DENSITIES),
            dice,
            steer,
            alphabet: Alphabet::Gsm,
            wants_language: false,
            room: ROOM,
            depth: 0,
        }
    }

    /// The dice, which in a directed case give what `wish` asks for.
    pub fn wishing<T: Into<usize>>(&mut self, wish: impl FnOnce(&mut Steer) -> T) -> &mut Dice<'d> {
        self.dice.steered(self.steer.as_deref_mut().map(wish))
    }

    /// A chance that a directed case never takes.
    pub fn undirected(&mut self, times: usize, out_of: usize) -> bool {
        self.wishing(|_| false).chance(times, out_of)
    }

    /// A chance of something that the standard does not allow, or that no tool would write.
    pub fn nonstandard(&mut self, times: usize, out_of: usize) -> bool {
        !self.plan.standard && self.undirected(times, out_of)
    }

    /// `keyed` says whether helpers can stand beside the value.
    pub fn node(&mut self, place: usize, keyed: bool) -> Node<'a> {
        let member = self.plan.places[place].member;
        if let Some(steer) = &mut self.steer {
            steer.enter(place);
        }
        self.room = self.room.saturating_sub(1);
        let (children, body) = match member.kind() {
            Kind::Sequence => self.within(|walk| walk.sequence(place)),
            Kind::Choice => self.within(|walk| walk.choice(place)),
            Kind::List => self.within(|walk| walk.list(place)),
            _ => (Vec::new(), Body::Leaf(self.leaf(place, keyed).into())),
        };
        let mut node = Node {
            member,
            place,
            children,
            body,
        };
        self.plan.mend(&mut node, self.depth);
        if let Some(leaf) = node.leaf().filter(|_| member.family() == Some(USSD_CODING)) {
            self.alphabet = Alphabet::of(&leaf.contents);
        }
        node
    }

    fn within<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.alphabet, Alphabet::Gsm);
        self.depth += 1;
        let made = work(self);
        self.depth -= 1;
        self.alphabet = outer;
        made
    }

    fn sequence(&mut self, place: usize) -> (Vec<Node<'a>>, Body<'a>) {
        let places = &self.plan.places;
        let all = &places[place].children;
        let steer = self.steer.as_deref_mut();
        let full = steer.is_some_and(|steer| steer.close(place, Goals::FULL));
        let (mut children, mut absent_choice) = (Vec::new(), None);
        for rivals in self.plan.rivals(place) {
            let (mark, member) = (self.dice.mark(), places[rivals[0]].member);
            if member.is_required()
                || (self.plan.admits(place, &children, rivals[0])
                    && self.includes(rivals, all, full))
            {
                let chosen = match *rivals {
                    [_, substitute] if self.depth < DEEPEST => {
                        let wish = |steer: &mut Steer| steer.nearest(rivals) == Some(substitute);
                        rivals[usize::from(self.wishing(wish).chance(1, 4))]
                    }
                    _ => rivals[0],
                };
                if member.family() == Some(USSD_CODING) {
                    self.wants_language = self.decides_on_language(all);
                }
                children.push(self.node(chosen, true));
            } else if member.kind() == Kind::Choice {
                absent_choice = Some(member.name());
            }
            self.dice.span(mark);
        }
        let body = Body::Object {
            shuffle: self.nonstandard(1, 3).then(|| self.dice.filler()),
            blank: absent_choice.filter(|_| self.nonstandard(1, 16)),
        };
        (children, body)
    }

    /// Only the scheme before a USSD string can give that string a `_language`.
    fn decides_on_language(&mut self, siblings: &[usize]) -> bool {
        let places = &self.plan.places;
        let is_string = |at: usize| places[at].member.family() == Some(USSD_STRING);
        let wish = |steer: &mut Steer| {
            let mut strings = siblings.iter().filter(|&&at| is_string(at));
            strings.any(|&at| steer.open(at).has(USSD_LANGUAGE))
        };
        self.wishing(wish).chance(1, 8)
    }

    /// Whether an optional member, or its substitute, is there.
    fn includes(&mut self, rivals: &[usize], siblings: &[usize], full: bool) -> bool {
        let wish = |steer: &mut Steer| {
            full || !steer.close(rivals[0], Goals::ABSENT)
                && rivals.iter().any(|&rival| steer.leads(rival, siblings))
        };
        let times = if self.room > 0 { self.density } else { 0 };
        self.depth < DEEPEST && self.wishing(wish).chance(times, siblings.len().max(6))
    }

    fn choice(&mut self, place: usize) -> (Vec<Node<'a>>, Body<'a>) {
        let places = &self.plan.places;
        let all = &places[place].children;
        let count = all.len();
        let lightest = (0..count).min_by_key(|&index| places[all[index]].weight);
        let lightest = lightest.unwrap_or(0);
        let wish = |steer: &mut Steer| {
            let nearest = steer.nearest(all).filter(|&at| steer.leads(at, all));
            let index = all.iter().position(|&at| Some(at) == nearest);
            (index.unwrap_or(lightest) + count - lightest) % count
        };
        let mark = self.dice.mark();
        // Without room the odds favour the lightest, or a type that branches into itself would grow
        // at every level.
        let times = if self.room > 0 { count } else { 0 };
        let departs = self.depth < DEEPEST && self.wishing(|_| true).chance(times, count);
        let step = if departs {
            self.wishing(wish).below(count)
        } else {
            0
        };
        let chosen = self.node(all[(lightest + step) % count], true);
        self.dice.span(mark);
        let body = Body::Object {
            shuffle: None,
            blank: None,
        };
        (vec![chosen], body)
    }

    fn list(&mut self, place: usize) -> (Vec<Node<'a>>, Body<'a>) {
        let list = &self.plan.places[place];
        let (least, most) = match list.member.size() {
            Some(size) if !self.nonstandard(1, 12) => size.into_inner(),
            _ => (0, usize::MAX),
        };
        let fills = self.undirected(1, 16);
        let mut entries = Vec::new();
        while entries.len() < most {
            let (mark, first) = (self.dice.mark(), entries.is_empty());
            let times = match (self.room, fills, first) {
                (0, ..) => 0,
                (_, true, _) => 8,
                (_, _, true) => 7,
                _ => 3,
            };
            let wish = |steer: &mut Steer| first && steer.leads(list.children[0], &list.children);
            if entries.len() >= least
                && !(self.depth < DEEPEST && self.wishing(wish).chance(times, 8))
            {
                break;
            }
            self.alphabet = Alphabet::Gsm;
            entries.push(self.node(list.children[0], first));
            self.dice.span(mark);
        }
        (entries, Body::List)
    }
}
