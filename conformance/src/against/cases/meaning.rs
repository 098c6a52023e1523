//! Packed fields by themselves, for the actions `unpack` and `pack`.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use sigcodec::schema::Kind;

use super::Case;
use crate::adapter::families::{self, Family};
use crate::adapter::{Action, Request};
use crate::against::probe::{Expected, Probe};
use crate::against::tester::Tester;
use crate::dice::Dice;
use crate::generate::Node;

/// A place of a schema whose family the adapter has.
pub struct PackedField {
    place: usize,
    family: Family,
    actions: Vec<Action>,
    /// No earlier schema of the run has such a field, so this one sends all its edge values.
    is_first: bool,
}

/// The probes of one field. It is packed only if its helpers alone give the same octets.
pub(super) fn probes(family: Family, contents: &[u8]) -> Vec<Probe> {
    let Some(value) = family.unpack(contents) else {
        return Vec::new();
    };
    let is_whole = family.pack(&value).is_ok_and(|packed| packed == contents);
    let unpack = Request::Unpack(family.name, contents.into());
    let requests = [unpack]
        .into_iter()
        .chain(is_whole.then_some(Request::Pack(family.name, value)));
    Probe::each(requests, &Expected::Value(contents.into())).collect()
}

/// For each tester, one field of each family and type. One value of each family is sent, to see
/// whether the adapter has it.
pub fn packed_fields(testers: &[Tester<'_>]) -> Vec<Vec<PackedField>> {
    let (mut offered, mut in_run) = (HashMap::new(), HashSet::new());
    let mut all = Vec::from_iter(testers.iter().map(|_| Vec::new()));
    for (tester, fields) in testers.iter().zip(&mut all) {
        let Some(plan) = (!tester.actions().is_empty())
            .then(|| tester.plan())
            .flatten()
        else {
            continue;
        };
        let mut in_schema = HashSet::new();
        for (place, member) in plan.places.iter().map(|place| place.member).enumerate() {
            let name = member
                .family()
                .filter(|_| member.kind() == Kind::OctetString);
            let kind = (name, member.type_name(), member.size());
            let Some(family) = name
                .and_then(families::named)
                .filter(|_| in_schema.insert(kind.clone()))
            else {
                continue;
            };
            let actions: &Vec<_> = offered.entry(family.name).or_insert_with(|| {
                let values = (0..8).map(|seed| plan.sample(place, seed));
                let each = values.map(|value| probes(family, contents(&value)));
                let answered = each.min_by_key(|all| 2 - all.len()).into_iter().flatten();
                let answered = answered.filter(|probe| tester.ask(probe).is_some());
                answered.map(|probe| probe.request.action()).collect()
            });
            if !actions.is_empty() {
                let (actions, is_first) = (actions.clone(), in_run.insert(kind));
                fields.push(PackedField {
                    place,
                    family,
                    actions,
                    is_first,
                });
            }
        }
    }
    all
}

fn contents<'n>(value: &'n Node<'_>) -> &'n [u8] {
    value.leaf().map_or(&[], |leaf| &leaf.contents)
}

impl PackedField {
    pub(super) fn cases<'a>(
        &self,
        tester: &'a Tester<'a>,
        dice: &mut Dice<'_>,
    ) -> Vec<Case<'a, 'a>> {
        let plan = tester.plan().expect("a field is of a schema");
        let seed = dice.up_to(u32::MAX.into());
        let mut values = vec![plan.sample(self.place, seed)];
        if seed == 0 && self.is_first {
            let edges = plan.edge_values(self.place).values.into_iter();
            values.extend(edges.map(|edge| edge.node));
        }
        let case = |value: &Node<'_>| {
            let mut all = probes(self.family, contents(value));
            all.retain(|probe| self.actions.contains(&probe.request.action()));
            Case::new(all, |probes| {
                tester.examine(probes.iter().map(Arc::as_ref)).minimal()
            })
        };
        values.iter().map(case).collect()
    }
}
