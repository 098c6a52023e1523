//! The whole messages at which a codec most often goes wrong. Every seed has the same ones.

use std::collections::HashSet;

use sigcodec::hex;
use sigcodec::schema::Kind;

use super::Messages;
use super::draft::MessageDraft;
use super::fault::at;
use super::goals::{Goal, GoalsSeen};
use super::piece::{Contents, Nest, Piece};
use crate::coverage::{ALTERNATIVES, COMBINATIONS, LENGTHS, MEMBERS, VALUES};
use crate::dice::{Dice, Stream};
use crate::generate::{EDGES, Edge, width_edges};

/// So many messages are drawn, and those that reach a new goal are kept.
const DRAWS: u64 = 4000;
/// Few stacks take more components than this in one message.
const MANY_COMPONENTS: usize = 16;
/// Each size of transaction id, with a leading zero and with its sign bit set.
const TRANSACTION_IDS: [&str; 11] = [
    "00", "ff", "0080", "8000", "000001", "ff0000", "00000000", "00000080", "7fffffff", "80000000",
    "ffffffff",
];

/// The messages found so far, and the goals that they reach, each by its hash.
struct Search<'m, 'a> {
    messages: &'m Messages<'a>,
    found: Vec<Edge<Piece<'a>>>,
    reached: HashSet<u64>,
}

fn hash(mut stream: Stream) -> u64 {
    stream.up_to(u64::MAX)
}

impl<'a> Messages<'a> {
    /// Messages with lengths of 127, 128, 255 and 256 at each level, with each id at the edges of
    /// its range, and with every combination of a few of their parts.
    pub fn edge_messages(&self) -> Vec<Edge<Piece<'a>>> {
        let mut search = Search {
            messages: self,
            found: Vec::new(),
            reached: HashSet::new(),
        };
        for seed in 0..DRAWS {
            let mut even = GoalsSeen::at_even_odds(Stream::new(!seed));
            let mut dice = Dice::random(Stream::new(seed));
            let (message, decisions) =
                MessageDraft::new(self, &mut dice, Some(&mut even)).message();
            search.add_combinations(&message, &decisions);
            search.visit(&message, &message, &mut Vec::new(), Stream::new(0));
        }
        search.found
    }
}

/// The route to the first value of a schema within `piece`.
fn route_to_a_value(piece: &Piece<'_>) -> Option<Vec<usize>> {
    if let Contents::Parameter(..) | Contents::Implicit(..) = piece.contents {
        return Some(Vec::new());
    }
    let mut inner = piece.inner().iter().enumerate();
    inner.find_map(|(index, piece)| Some([vec![index], route_to_a_value(piece)?].concat()))
}

impl<'a> Search<'_, 'a> {
    fn add(&mut self, message: Piece<'a>, category: usize, goals: usize) {
        self.found.push(Edge {
            node: message,
            category,
            goals,
        });
    }

    /// Keeps a message that has a new triple of optional parts, present or absent, or a new pair
    /// of such a part and a named value.
    fn add_combinations(&mut self, message: &Piece<'a>, decisions: &[Goal<'a>]) {
        // The operations and the contexts are too many, and each has a case of its own.
        let is_listed = |goal: &&Goal<'_>| {
            !matches!(
                goal.words,
                [_, "invoke" | "result" | "error", _] | ["context", ..]
            )
        };
        let hashes = |category| {
            let own = decisions
                .iter()
                .filter(|goal| goal.category == category)
                .filter(is_listed);
            let mut all = Vec::from_iter(
                own.map(|goal| hash(goal.words.into_iter().fold(Stream::new(0), Stream::named))),
            );
            all.sort_unstable();
            all.dedup();
            all
        };
        let (parts, values, before) = (hashes(MEMBERS), hashes(ALTERNATIVES), self.reached.len());
        for (at, first) in parts.iter().enumerate() {
            self.reached
                .extend(values.iter().map(|value| first ^ value));
            for (next, second) in parts.iter().enumerate().skip(at + 1) {
                self.reached
                    .extend(parts[next + 1..].iter().map(|third| first ^ second ^ third));
            }
        }
        if self.reached.len() > before {
            self.add(message.clone(), COMBINATIONS, self.reached.len() - before);
        }
    }

    /// Looks for the goals of `piece` and of those within it. `place` follows from the tags and
    /// names on `route`.
    fn visit(
        &mut self,
        message: &Piece<'a>,
        piece: &Piece<'a>,
        route: &mut Vec<usize>,
        place: Stream,
    ) {
        let (Contents::Primitive(tag, ..) | Contents::Constructed(tag, _)) = piece.contents else {
            return;
        };
        let place = place.named(piece.name).fork(tag.1.into());
        if piece.inner().is_empty() {
            if self.reached.insert(hash(place)) {
                self.add_values(message, piece, route);
            }
            return;
        }
        for length in EDGES {
            let goal = hash(place.fork(length as u64));
            if !self.reached.contains(&goal)
                && let Some(stretched) = self.stretched(message, piece, route, length)
            {
                self.reached.insert(goal);
                self.add(stretched, LENGTHS, 1);
            }
        }
        if piece.nest == Nest::List
            && piece.name == "components"
            && self.reached.insert(hash(place))
        {
            self.add_many_components(message, route);
        }
        for (index, inner) in piece.inner().iter().enumerate() {
            route.push(index);
            self.visit(message, inner, route, place);
            route.pop();
        }
    }

    /// The message with each edge value of an invoke id or a transaction id.
    fn add_values(&mut self, message: &Piece<'a>, piece: &Piece<'a>, route: &[usize]) {
        let others = match (&piece.contents, piece.range) {
            (&Contents::Primitive(tag, Kind::Integer, _), Some((least, most)))
                if piece.names.is_empty() =>
            {
                let id = |id| Piece::integer(piece.name, tag, id).stating(piece.name, id);
                Vec::from_iter(width_edges(least, most).into_iter().map(id))
            }
            (&Contents::Primitive(tag, kind @ Kind::OctetString, _), Some(_)) => {
                let id = |id: &str| {
                    Some(
                        Piece::primitive(piece.name, tag, kind, hex::decode(id).ok()?)
                            .stating(piece.name, id),
                    )
                };
                TRANSACTION_IDS.into_iter().filter_map(id).collect()
            }
            _ => Vec::new(),
        };
        for other in others {
            let mut message = message.clone();
            *at(&mut message, route) = other;
            self.add(message, VALUES, 1);
        }
    }

    /// The message with its first component many times over, each with its own invoke id.
    fn add_many_components(&mut self, message: &Piece<'a>, route: &[usize]) {
        let mut message = message.clone();
        if let Contents::Constructed(_, components) = &mut at(&mut message, route).contents {
            *components = vec![components[0].clone(); MANY_COMPONENTS];
            for (number, component) in (0..).zip(components) {
                let id = &mut component.inner_mut()[0];
                if let Contents::Primitive(tag, Kind::Integer, _) = id.contents {
                    *id = Piece::integer(id.name, tag, number).stating(id.name, number);
                }
            }
        }
        self.add(message, LENGTHS, 1);
    }

    /// The message with a value within `piece` resized, so that `piece` has this length.
    fn stretched(
        &self,
        message: &Piece<'a>,
        piece: &Piece<'a>,
        route: &[usize],
        length: usize,
    ) -> Option<Piece<'a>> {
        let inward = route_to_a_value(piece)?;
        let (mut message, mut piece) = (message.clone(), piece.clone());
        // The lengths in between may take another octet as they grow, which a further round takes off.
        for _ in 0..3 {
            let found = piece.element().length();
            if found == length {
                *at(&mut message, route) = piece;
                return Some(message);
            }
            let (Contents::Parameter(schema, node) | Contents::Implicit(_, schema, node)) =
                &mut at(&mut piece, &inward).contents
            else {
                return None;
            };
            let size = (node.element().size() + length).checked_sub(found)?;
            *node = self.messages.plan(schema).of_size(0, size)?;
        }
        None
    }
}
