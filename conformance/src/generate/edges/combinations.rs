//! Values of a SEQUENCE that between them have every combination of a few of its members.
//!
//! The goals are each triple of optional members, present and absent; each named value and each
//! alternative, with each optional member present and absent; and each pair of named values. Each
//! goal goes into the first row of a covering array that has room for it.

use sigcodec::schema::Kind;

use super::Edges;
use crate::coverage::COMBINATIONS;
use crate::dice::Stream;
use crate::generate::family::USSD_CODING;
use crate::generate::{Node, Plan};

/// A SEQUENCE with more optional members than this has their pairs covered, and not their triples.
const MOST_FOR_TRIPLES: usize = 96;
/// Two members are not crossed if that takes more rows than this.
const MOST_CROSSED: usize = 400;

/// What a row or a goal says of one member.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Cell {
    Free,
    Absent,
    /// It has any value.
    Present,
    /// It has the value with this index.
    Value(u16),
}

impl Cell {
    fn meets(self, wanted: Self) -> bool {
        self == wanted || (wanted == Self::Present && matches!(self, Self::Value(_)))
    }

    fn has_room_for(self, wanted: Self) -> bool {
        self == Self::Free || self.meets(wanted) || wanted.meets(self)
    }
}

/// The index of each member that a goal is about, and what it wants of it.
type Goal<'g> = &'g [(usize, Cell)];

fn meets(row: &[Cell], goal: Goal<'_>) -> bool {
    goal.iter().all(|&(at, wanted)| row[at].meets(wanted))
}

fn place_in(row: &mut [Cell], goal: Goal<'_>) {
    for &(at, wanted) in goal {
        if !row[at].meets(wanted) {
            row[at] = wanted;
        }
    }
}

/// For each member, a bit for each row that has it, and one for each row that lacks it. The triples
/// are millions, and each then takes a few words.
struct Presence(Vec<[Vec<u64>; 2]>);

impl Presence {
    fn new(columns: usize) -> Self {
        Self(vec![Default::default(); columns])
    }

    fn note(&mut self, row: usize, cells: impl Iterator<Item = (usize, Cell)>) {
        for (at, cell) in cells.filter(|&(_, cell)| cell != Cell::Free) {
            let bits = &mut self.0[at][usize::from(cell == Cell::Absent)];
            bits.resize(bits.len().max(row / 64 + 1), 0);
            bits[row / 64] |= 1 << (row % 64);
        }
    }

    /// The first of `count` rows that meets a goal.
    fn first<'r>(
        &self,
        goal: Goal<'_>,
        count: usize,
        cells_of: impl Fn(usize) -> &'r [Cell],
    ) -> Option<usize> {
        (0..count.div_ceil(64)).find_map(|word| {
            let bits = |&(at, cell): &(usize, Cell)| {
                let bits = &self.0[at][usize::from(cell == Cell::Absent)];
                bits.get(word).copied().unwrap_or(0)
            };
            let all = goal.iter().map(bits).fold(u64::MAX, |all, bits| all & bits);
            let left = std::iter::successors(Some(all), |left| Some(left & left.wrapping_sub(1)));
            let rows = left.take_while(|&left| left != 0);
            let mut rows = rows.map(|left| 64 * word + left.trailing_zeros() as usize);
            rows.find(|&row| !matches!(goal[0].1, Cell::Value(_)) || meets(cells_of(row), goal))
        })
    }
}

/// One member, or a member and its substitute.
struct Column<'a> {
    is_optional: bool,
    is_named: bool,
    values: Vec<Node<'a>>,
}

/// Calls `visit` with each goal. A goal comes after the shorter ones that it includes, and one that
/// wants a value does so first.
fn each_goal(columns: &[Column<'_>], mut visit: impl FnMut(Goal<'_>)) {
    let optional = Vec::from_iter((0..columns.len()).filter(|&at| columns[at].is_optional));
    let states = Vec::from_iter(
        optional
            .iter()
            .flat_map(|&at| [(at, Cell::Present), (at, Cell::Absent)]),
    );
    let varied = (0..columns.len()).filter(|&at| columns[at].values.len() > 1);
    let values = varied.flat_map(|at| {
        (0..columns[at].values.len()).map(move |index| (at, Cell::Value(index as u16)))
    });
    let values = Vec::from_iter(values);
    states.iter().chain(&values).for_each(|&one| visit(&[one]));
    for &value in &values {
        let own = &columns[value.0];
        let is_crossed = |&&(at, _): &&(usize, Cell)| {
            at > value.0
                && own.is_named
                && columns[at].is_named
                && own.values.len() * columns[at].values.len() <= MOST_CROSSED
        };
        let others = values
            .iter()
            .filter(is_crossed)
            .chain(states.iter().filter(|state| state.0 != value.0));
        others.for_each(|&other| visit(&[value, other]));
    }
    // The states of the members after that of `states[at]`.
    let after = |at: usize| (at | 1) + 1..states.len();
    let pairs =
        || (0..states.len()).flat_map(|first| after(first).map(move |second| (first, second)));
    pairs().for_each(|(first, second)| visit(&[states[first], states[second]]));
    for (first, second) in pairs().filter(|_| optional.len() <= MOST_FOR_TRIPLES) {
        after(second).for_each(|third| visit(&[states[first], states[second], states[third]]));
    }
}

/// A value of the SEQUENCE, what it has of each member, and the goals that it is the first to meet.
struct Row<'a> {
    node: Node<'a>,
    cells: Vec<Cell>,
    goals: usize,
}

impl<'a> Plan<'a> {
    pub(super) fn add_combinations(&self, place: usize, edges: &mut Edges<'a>) {
        if self.rivals(place).count() < 2 {
            return;
        }
        let columns = Vec::from_iter(self.rivals(place).map(|rivals| self.column(rivals)));
        let mut planned: Vec<Vec<Cell>> = Vec::new();
        let mut presence = Presence::new(columns.len());
        each_goal(&columns, |goal| {
            if (presence.first(goal, planned.len(), |row| &planned[row])).is_some() {
                return;
            }
            let has_room = |row: &Vec<Cell>| {
                goal.iter()
                    .all(|&(at, wanted)| row[at].has_room_for(wanted))
            };
            let at = planned.iter().position(has_room).unwrap_or_else(|| {
                planned.push(vec![Cell::Free; columns.len()]);
                planned.len() - 1
            });
            place_in(&mut planned[at], goal);
            presence.note(at, goal.iter().copied());
        });
        let built = planned
            .iter()
            .enumerate()
            .filter_map(|(turn, cells)| self.row(place, &columns, cells, turn));
        let mut rows = Vec::from_iter(built);
        // The rules have changed some rows, so the goals are counted on what came of them.
        let mut ruled_out: Vec<Vec<(usize, Cell)>> = Vec::new();
        let (mut presence, mut noted) = (Presence::new(columns.len()), 0);
        each_goal(&columns, |goal| {
            for (at, row) in (noted..).zip(&rows[noted..]) {
                presence.note(at, row.cells.iter().copied().enumerate());
            }
            noted = rows.len();
            if let Some(at) = presence.first(goal, noted, |row| &rows[row].cells) {
                return rows[at].goals += 1;
            }
            let is_implied = |&(at, cell): &(usize, Cell)| {
                goal.iter()
                    .any(|&(own, wanted)| own == at && wanted.meets(cell))
            };
            if !ruled_out.iter().any(|known| known.iter().all(is_implied)) {
                match self.row_for(place, &columns, goal, rows.len()) {
                    Some(row) => rows.push(Row { goals: 1, ..row }),
                    None => ruled_out.push(goal.into()),
                }
            }
        });
        for row in rows.into_iter().filter(|row| row.goals > 0) {
            edges.add(row.node, COMBINATIONS, row.goals);
        }
    }

    /// Looks for a row that the rules leave with `goal`. It tries the other members at random first,
    /// since such a row meets many more goals, and then without them and with each of their values.
    fn row_for(
        &self,
        place: usize,
        columns: &[Column<'a>],
        goal: Goal<'_>,
        seed: usize,
    ) -> Option<Row<'a>> {
        const RANDOM: usize = 6;
        let mut random = Stream::new(seed as u64);
        let turns = columns.iter().map(|column| column.values.len()).max()?;
        (0..RANDOM + turns).find_map(|turn| {
            let cell = |_| match turn < RANDOM && random.below(2 + turn) == 0 {
                true => Cell::Present,
                false => Cell::Free,
            };
            let mut cells = Vec::from_iter((0..columns.len()).map(cell));
            place_in(&mut cells, goal);
            self.row(place, columns, &cells, turn)
                .filter(|row| meets(&row.cells, goal))
        })
    }

    /// Builds a row. `turn` picks the values that `cells` leave open.
    fn row(
        &self,
        place: usize,
        columns: &[Column<'a>],
        cells: &[Cell],
        turn: usize,
    ) -> Option<Row<'a>> {
        let value = |(column, cell): (&Column<'a>, &Cell)| match *cell {
            Cell::Value(index) => column.values.get(usize::from(index)).cloned(),
            Cell::Free | Cell::Absent if column.is_optional => None,
            _ => column.values.get(turn % column.values.len()).cloned(),
        };
        let mut node = self.holding(place, columns.iter().zip(cells).filter_map(value).collect());
        self.follow_coding(&mut node);
        let mut children = node.children.iter().peekable();
        let cell = |(rivals, column): (&[usize], &Column<'a>)| match children
            .next_if(|child| rivals.contains(&child.place))
        {
            Some(child) => (column.values.iter().position(|value| value.is_same(child)))
                .map_or(Cell::Present, |index| Cell::Value(index as u16)),
            None => Cell::Absent,
        };
        let cells = self.rivals(place).zip(columns).map(cell).collect();
        node.fits_every_string().then_some(Row {
            node,
            cells,
            goals: 0,
        })
    }

    fn column(&self, rivals: &[usize]) -> Column<'a> {
        let member = self.places[rivals[0]].member;
        let mut values = Vec::from_iter(rivals.iter().flat_map(|&place| self.column_values(place)));
        values.truncate(MOST_CROSSED);
        Column {
            is_optional: !member.is_required(),
            is_named: !self.named_values(rivals[0]).is_empty(),
            values,
        }
    }

    /// The values of a BOOLEAN, or of a number that has names.
    fn named_values(&self, place: usize) -> Vec<Node<'a>> {
        let member = self.places[place].member;
        if member.kind() != Kind::Boolean && member.named_values().len() == 0 {
            return Vec::new();
        }
        let is_named = |node: &Node<'_>| {
            node.leaf()
                .and_then(|leaf| leaf.parts.as_ref())
                .is_some_and(|parts| !parts.is_empty())
        };
        let all = self.listed_values(place).into_iter();
        all.filter(|node| member.kind() == Kind::Boolean || is_named(node))
            .collect()
    }

    /// A member's named values or its alternatives. Those of a SEQUENCE are the named values of its
    /// own members, and any other member has one value.
    fn column_values(&self, place: usize) -> Vec<Node<'a>> {
        let (member, children) = (self.places[place].member, &self.places[place].children);
        let with = |child: Node<'a>| {
            let mut holder = self.simplest(place);
            self.put(&mut holder, child);
            self.holding(place, holder.children)
        };
        let mut all = match member.kind() {
            Kind::Choice => Vec::from_iter(children.iter().map(|&child| with(self.telling(child)))),
            Kind::Sequence => Vec::from_iter(
                children
                    .iter()
                    .flat_map(|&child| self.named_values(child))
                    .map(with),
            ),
            _ if member.family() == Some(USSD_CODING) => {
                let mut schemes = Edges::default();
                self.add_sweep(place, &mut schemes);
                schemes.values.into_iter().map(|edge| edge.node).collect()
            }
            _ => self.named_values(place),
        };
        if all.is_empty() {
            all.push(self.telling(place));
        }
        all
    }

    /// A small value that is not the member's default and, if it can be, not that of its neighbours.
    fn telling(&self, place: usize) -> Node<'a> {
        let (simplest, default) = (self.simplest(place), self.places[place].member.default());
        let room = simplest.element().size() + 12;
        let mut drawn = (0..8).map(|turn| self.sparse(place, 8 * place as u64 + turn));
        let tells = |node: &Node<'_>| {
            node.element().size() <= room
                && default
                    .as_ref()
                    .is_none_or(|default| *default != node.raw(true))
        };
        drawn.find(tells).unwrap_or(simplest)
    }
}
