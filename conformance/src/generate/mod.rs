//! Cases derived from a schema.

mod edges;
mod extension;
mod family;
mod goals;
mod node;
mod plan;
mod rules;
mod samples;
mod scalar;
mod steer;
mod stretch;
mod string;
mod trees;
pub(crate) mod unknown;
mod walk;

pub(crate) use edges::{Edge, Edges};
pub(crate) use family::USSD_CODING;
pub(crate) use family::any_element;
pub(crate) use goals::Goals;
pub(crate) use node::{Body, Leaf, Node, Part, joined};
pub(crate) use plan::{Place, Plan, Scope};
pub(crate) use samples::of as samples_of;
pub(crate) use scalar::{any_number, integer_leaf, width_edges};
use steer::Steer;
pub(crate) use string::EDGES;
pub(crate) use trees::ANY_HELPERS;
use walk::Walk;

use crate::dice::{Dice, Stream};

impl<'a> Plan<'a> {
    /// A valid value of the whole schema.
    pub fn draw(&self, dice: &mut Dice<'_>) -> Node<'a> {
        self.draw_steered(dice, None)
    }

    fn draw_steered(&self, dice: &mut Dice<'_>, steer: Option<&mut Steer>) -> Node<'a> {
        let is_directed = steer.is_some();
        let mut walk = Walk::new(self, dice, steer);
        let mut root = walk.node(0, false);
        if walk.undirected(1, 8) {
            stretch::stretch(self, &mut root, dice);
        }
        self.extend(&mut root, dice, is_directed);
        if self.standard {
            self.fit_strings(&mut root);
        }
        root
    }

    /// The size of BER within a string is known only once it is drawn. A value that misses it gives
    /// way to a fixed one, so that a script still replays.
    fn fit_strings(&self, node: &mut Node<'a>) {
        node.children
            .iter_mut()
            .for_each(|child| self.fit_strings(child));
        if node.fits_its_string() {
            return;
        }
        let draw = |seed| {
            Walk::new(self, &mut Dice::random(Stream::new(seed)), None).node(node.place, true)
        };
        if let Some(fitting) = (0..32).map(draw).find(Node::fits_its_string) {
            *node = fitting;
        }
    }

    /// The simplest value of one place.
    pub fn simplest(&self, place: usize) -> Node<'a> {
        Walk::new(self, &mut Dice::replaying(&[]), None).node(place, true)
    }

    /// A random value of one place.
    pub fn sample(&self, place: usize, seed: u64) -> Node<'a> {
        let mut node =
            Walk::new(self, &mut Dice::random(Stream::new(seed)), None).node(place, true);
        self.fit_strings(&mut node);
        node
    }

    /// Scripts for [`draw`](Self::draw) that between them reach every goal.
    pub fn directed(&self) -> Vec<Vec<u64>> {
        let (mut steer, mut scripts) = (Steer::new(self), Vec::new());
        while steer.begin(self) {
            let mut dice = Dice::random(Stream::new(scripts.len() as u64));
            self.draw_steered(&mut dice, Some(&mut steer));
            // What is left lies too deep. Coverage names it.
            if !steer.has_closed() {
                break;
            }
            scripts.push(dice.into_tape().answers);
        }
        scripts
    }
}
