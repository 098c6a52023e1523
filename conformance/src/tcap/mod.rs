//! Whole TCAP messages, generated without the codec's help, and their properties.

mod component;
mod dialogue;
mod draft;
mod edges;
pub(crate) mod fault;
mod goals;
mod piece;
mod properties;
#[cfg(test)]
mod tests;
mod transaction;

use std::collections::{HashMap, HashSet};
use std::sync::OnceLock;

use draft::MessageDraft;
use goals::{Goal, GoalsSeen};
pub(crate) use piece::{Form, Piece};
pub(crate) use properties::{Properties, agreement};
use sigcodec::{Catalogue, Operation, Options, Schema, Variant, tcap};

use crate::dice::{Dice, Stream};
use crate::generate::{Plan, Scope};

/// Directed cases end after this many in a row that reach nothing new: in any setting, and then in
/// each one.
const PATIENCE: [usize; 2] = [300, 8];

/// The messages that can be drawn.
pub(crate) struct Messages<'a> {
    catalogue: &'a Catalogue,
    /// The variant that the codec is given. Then all operations are of that variant.
    variant: Option<&'a Variant>,
    standard: bool,
    settings: Vec<Setting<'a>>,
    /// The odds of each setting, which even out the variants, and the operations of each.
    odds: Vec<usize>,
    /// By the address of the schema.
    plans: HashMap<usize, OnceLock<Plan<'a>>>,
}

/// An application context, and what may travel under it.
struct Setting<'a> {
    variant: &'a Variant,
    /// Its name and its dotted form. A variant may have none.
    context: Option<(&'a str, &'a str)>,
    uses: Vec<Use<'a>>,
}

/// An operation or error in one type of component.
#[derive(Clone, Copy)]
struct Use<'a> {
    role: Role,
    operation: &'a Operation,
    schema: Option<&'a Schema>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Invoke,
    Result,
    Error,
}

impl<'a> Setting<'a> {
    fn new(variant: &'a Variant, context: Option<(&'a str, &'a str)>, standard: bool) -> Self {
        let belongs = |operation: &&Operation| match context {
            Some((_, dotted)) if standard => {
                tcap::usual_context(variant, Some(operation.code())).is_some_and(|c| c == dotted)
            }
            _ => true,
        };
        let mut uses = Vec::new();
        let mut add = |role, operation, schema| {
            uses.push(Use {
                role,
                operation,
                schema,
            })
        };
        for operation in variant.operations().iter().filter(belongs) {
            add(Role::Invoke, operation, operation.argument());
            if operation.result().is_some() {
                add(Role::Result, operation, operation.result());
            }
        }
        for error in variant.errors() {
            add(Role::Error, error, error.argument());
        }
        Self {
            variant,
            context,
            uses,
        }
    }

    fn is_map(&self) -> bool {
        self.variant.family() == Some(sigcodec::Family::Map)
    }

    fn invokes(&self) -> usize {
        self.uses
            .iter()
            .filter(|used| used.role == Role::Invoke)
            .count()
    }

    fn all_of(variant: &'a Variant, standard: bool) -> Vec<Self> {
        let all = variant
            .contexts()
            .map(|context| Self::new(variant, Some(context), standard));
        all.filter(|setting| setting.invokes() > 0).collect()
    }
}

fn address(schema: &Schema) -> usize {
    std::ptr::from_ref(schema).addr()
}

impl<'a> Messages<'a> {
    /// Messages of the built-in variants under their contexts, or else those of `variant`.
    pub fn new(catalogue: &'a Catalogue, variant: Option<&'a Variant>, standard: bool) -> Self {
        // A loaded variant takes over the contexts of the one that it extends.
        let builtin = Catalogue::builtin();
        let is_loaded = variant.is_some_and(Variant::is_loaded);
        let variants = variant.map_or_else(|| builtin.variants().collect(), |only| vec![only]);
        let (mut settings, mut odds) = (Vec::new(), Vec::new());
        for &each in &variants {
            let mut own = Setting::all_of(each, standard);
            if own.is_empty() && variant.is_some() {
                own.push(Setting::new(each, None, standard));
            }
            let all: usize = own.iter().map(Setting::invokes).sum();
            odds.extend(
                own.iter()
                    .map(|setting| 1 + 1000 * setting.invokes() / all.max(1)),
            );
            settings.append(&mut own);
        }
        let schemas = variants.into_iter().flat_map(Variant::schemas);
        let schemas = schemas.chain(dialogue::map_schemas().iter().copied());
        Self {
            catalogue: if is_loaded { catalogue } else { builtin },
            variant,
            standard,
            settings,
            odds,
            plans: schemas
                .map(|schema| (address(schema), OnceLock::new()))
                .collect(),
        }
    }

    fn codec(&self, options: Options) -> tcap::Codec<'a> {
        tcap::Codec::new(self.catalogue, options)
    }

    fn plan(&self, schema: &'a Schema) -> &Plan<'a> {
        let scope = if self.standard {
            Scope::Standard
        } else {
            Scope::Schema
        };
        self.plans[&address(schema)].get_or_init(|| Plan::new(schema, scope))
    }

    /// A valid message, and the goals that it reaches.
    pub fn draw(&self, dice: &mut Dice<'_>) -> (Piece<'a>, Vec<Goal<'a>>) {
        MessageDraft::new(self, dice, None).message()
    }

    /// Scripts for [`draw`](Self::draw), and the goals that were seen on the way.
    pub fn survey(&self) -> (Vec<Vec<u64>>, Vec<Goal<'a>>) {
        let (mut steer, mut scripts, mut seeds) = (GoalsSeen::default(), Vec::new(), 0..);
        let each = (0..self.settings.len()).map(Some);
        for setting in [None].into_iter().chain(each) {
            let mut fruitless = 0;
            while fruitless < PATIENCE[usize::from(setting.is_some())] {
                let mut dice = Dice::random(Stream::new(seeds.next().unwrap_or_default()));
                let before = steer.count();
                MessageDraft::new(self, dice.steered(setting), Some(&mut steer)).message();
                fruitless += 1;
                if steer.count() > before {
                    scripts.push(dice.into_tape().answers);
                    fruitless = 0;
                }
            }
        }
        (scripts, steer.into_goals())
    }

    /// Scripts for [`fault::draw`] that break each place of the `valid` scripts once in each way.
    pub fn breaking(&self, valid: &[Vec<u64>]) -> Vec<Vec<u64>> {
        let (mut seen, mut scripts) = (HashSet::new(), Vec::new());
        for script in valid {
            let sites = fault::sites(&self.draw(&mut Dice::replaying(script)).0);
            let fresh = sites.iter().filter(|site| seen.insert(site.key));
            scripts.extend(fresh.map(|site| [script, &[site.key.into()][..]].concat()));
        }
        scripts
    }
}
