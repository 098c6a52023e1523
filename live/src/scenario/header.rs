//! The object that starts a scenario.

use std::sync::Arc;

use serde_json::{Value, json};
use sigcodec::{Catalogue, Options, Side, tcap};
use sigcodec_capture::wire::Endpoint;

use super::node::{Node, Read};
use super::variables::{Files, Variables, plain};
use super::{Scenario, VERSION};
use crate::address::{self, Ends};

/// A scenario with no steps yet. Its side and its ends wait for the first step.
pub(super) struct Header<'t, 'c> {
    pub node: Node<'t>,
    pub scenario: Scenario<'c>,
    side: Option<Node<'t>>,
    ends: [Option<Node<'t>>; 2],
}

impl<'t, 'c> Header<'t, 'c> {
    pub fn read(node: Node<'t>, catalogue: &'c Catalogue, files: Files<'_>) -> Read<Self> {
        // A later version may have other keys, so the version is looked at first.
        let members = node.members()?;
        if let Some((_, version)) = members.iter().find(|(key, _)| key == "version")
            && !(1..=VERSION).contains(&version.number("a version")?)
        {
            return Err(version.mistake(format_args!(
                "this release reads scenarios of version {VERSION}, not {}",
                version.text
            )));
        }
        let [name, _, side, variant, context, local, remote, variables] = node.record([
            "scenario", "version", "side", "variant", "context", "local", "remote", "vars",
        ])?;
        let variant = variant.ok_or_else(|| node.mistake("a scenario needs its `variant`"))?;
        let found = catalogue.variant(&variant.string()?);
        let variables = variables.map(|node| Variables::read(node, files));
        let stated = context.filter(|node| !node.is_null());
        let scenario = Scenario {
            name: name.unwrap_or(node).string()?.into(),
            file: None,
            side: Side::Initiator,
            variant: found.map_err(|error| variant.mistake(error.message()))?,
            context: stated.map(|node| dotted(node, catalogue)).transpose()?,
            states_context: context.is_some(),
            ends: Arc::default(),
            variables: variables.transpose()?.unwrap_or_default(),
            steps: Box::default(),
            tracks_invokes: false,
        };
        let ends = [local, remote];
        Ok(Self {
            node,
            scenario,
            side,
            ends,
        })
    }

    /// Settles what follows from the first step: the side, and the operation that opens the call.
    pub fn settle(&mut self, side: Side, operation: Option<i64>) -> Read<()> {
        const SIDES: [(&str, Side); 4] = [
            ("switch", Side::Initiator),
            ("service", Side::Responder),
            ("initiator", Side::Initiator),
            ("responder", Side::Responder),
        ];
        if let Some(node) = self.side
            && node.one_of(&SIDES, |(name, _)| name)?.1 != side
        {
            return Err(node.mistake(match side {
                Side::Initiator => "this side answers, but the first step is a `send`",
                Side::Responder => "this side begins, but the first step is an `expect`",
            }));
        }
        let scenario = &mut self.scenario;
        if !scenario.states_context {
            scenario.context = tcap::usual_context(scenario.variant, operation).map(Box::from);
        }
        let mut ends = Ends::usual(scenario.variant);
        for (node, end) in self
            .ends
            .into_iter()
            .zip([&mut ends.local, &mut ends.remote])
        {
            node.map_or(Ok(()), |node| read_end(node, end))?;
        }
        (scenario.side, scenario.ends) = (side, Arc::new(ends));
        Ok(())
    }
}

/// The dotted form of a context that is given so or by name.
fn dotted(node: Node<'_>, catalogue: &Catalogue) -> Read<Box<str>> {
    let begin = json!({"type": "begin", "otid": "00", "dialogue": {"context": node.value()?}});
    let mut codec = tcap::Codec::new(catalogue, Options::new());
    let read = codec.read_value(&begin, None);
    let context = read
        .map_err(|error| node.mistake(error.message()))?
        .context();
    Ok(context.unwrap_or_default().into())
}

const END_KEYS: [&str; 8] = ["pc", "ssn", "gt", "route", "addressPC", "tt", "npi", "noa"];

/// Changes what an object states of an end. `null` leaves a part of the address out.
fn read_end(node: Node<'_>, end: &mut Endpoint) -> Read<()> {
    let [pc, ssn, gt, route, inner, tt, npi, noa] = node.record(END_KEYS)?;
    let code = |node: Node<'_>| {
        address::point_code(&plain(&node.value()?)).map_err(|why| node.mistake(why))
    };
    let given = |node: Node<'_>| !node.is_null();
    if let Some(node) = gt {
        let digits = |node: Node<'_>| {
            address::global_title(&plain(&node.value()?)).map_err(|why| node.mistake(why))
        };
        let digits = given(node).then(|| digits(node)).transpose()?;
        *end = Endpoint::new(end.label, end.ssn.unwrap_or(0), digits);
    }
    end.label = pc.map_or(Ok(end.label), code)?;
    end.point_code = inner.filter(|&node| given(node)).map(code).transpose()?;
    for (node, part, most) in [
        (ssn, &mut end.ssn, 255),
        (tt, &mut end.translation_type, 255),
        (npi, &mut end.numbering_plan, 15),
        (noa, &mut end.nature_of_address, 127),
    ] {
        let Some(node) = node else { continue };
        let range = format!("0 to {most}");
        *part = given(node).then(|| node.number(&range)).transpose()?;
        if *part > Some(most) {
            return Err(node.expected(range));
        }
    }
    if let Some(node) = route {
        end.route_on_ssn = node.one_of(&["gt", "ssn"], |name| name)? == "ssn";
        if !end.route_on_ssn && end.digits.is_none() {
            return Err(node.mistake("an end with no `gt` is routed on `ssn`"));
        }
    }
    Ok(())
}

/// An end as a header states it, with no more keys than it needs.
pub(super) fn write_end(end: &Endpoint) -> Value {
    let values = |end: &Endpoint| {
        [
            json!(end.label),
            json!(end.ssn),
            json!(end.digits.as_ref().map(ToString::to_string)),
            json!(if end.route_on_ssn { "ssn" } else { "gt" }),
            json!(end.point_code),
            json!(end.translation_type),
            json!(end.numbering_plan),
            json!(end.nature_of_address),
        ]
    };
    let usual = values(&Endpoint::new(0, 0, end.digits.clone()));
    let all = END_KEYS.into_iter().zip(values(end)).enumerate();
    let needed = all.filter(|(at, (_, value))| *at < 3 || *value != usual[*at]);
    needed.map(|(_, member)| member).collect()
}
