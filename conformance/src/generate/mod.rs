//! Cases derived from a schema.

mod family;
mod generator;
mod goals;
mod node;
mod plan;
mod samples;
mod scalar;
mod steer;
mod strategy;
mod stretch;
mod string;
#[cfg(test)]
mod tests;
mod trees;
pub(crate) mod unknown;
mod walk;

pub(crate) use family::USSD_CODING;
pub(crate) use family::any_element;
pub(crate) use generator::Source;
pub use generator::{Case, Generator};
pub(crate) use goals::Goals;
pub(crate) use node::{Body, Leaf, Node, Part, joined};
pub(crate) use plan::{Place, Plan, Scope};
pub(crate) use scalar::{any_number, integer_leaf};
use steer::Steer;
pub(crate) use trees::ANY_HELPERS;
use walk::Walk;

use crate::dice::{Dice, Stream};

impl<'a> Plan<'a> {
    /// A valid value of the whole schema.
    pub fn draw(&self, dice: &mut Dice<'_>) -> Node<'a> {
        self.draw_steered(dice, None)
    }

    fn draw_steered(&self, dice: &mut Dice<'_>, steer: Option<&mut Steer>) -> Node<'a> {
        let mut walk = Walk::new(self, dice, steer);
        let mut root = walk.node(0, false);
        if walk.stray(1, 8) {
            stretch::stretch(self, &mut root, dice);
        }
        if self.standard {
            // The size of BER within a string is known only once it is drawn.
            while let Some((_, route)) = root.routes(|node, _| !node.fits_its_string()).pop() {
                let node = root.at_mut(&route);
                *node = self.simplest(node.place);
                if !node.fits_its_string() {
                    break;
                }
            }
        }
        root
    }

    /// The simplest value of one place.
    pub fn simplest(&self, place: usize) -> Node<'a> {
        Walk::new(self, &mut Dice::replaying(&[]), None).node(place, true)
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
