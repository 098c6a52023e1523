//! From text to scenarios. Every step is checked here, so that a mistake shows before a link is up.

use std::sync::Arc;

use serde_json::value::RawValue;
use sigcodec::tcap::{self, MessageKind};
use sigcodec::{Catalogue, Operation, Options, Side, Variant};

use super::header::Header;
use super::node::{Mistake, Node, Read, is_set};
use super::variables::{Amount, Files, Variables};
use super::{MOST_BLOCKS, Rounds, Scenario, ScenarioError, Step};

pub(super) const MESSAGE_KINDS: [MessageKind; 5] = [
    MessageKind::Begin,
    MessageKind::Continue,
    MessageKind::End,
    MessageKind::Abort,
    MessageKind::Unidirectional,
];

/// Whether text starts as a file of scenarios does. A list of octets starts otherwise.
pub(super) fn is_json(text: &str) -> bool {
    let mut start = text.chars().filter(|c| !c.is_whitespace());
    matches!(
        [start.next(), start.next()],
        [Some('{'), Some('"')] | [Some('['), Some('{')]
    )
}

/// Counts lines. It is quick for addresses that come in the order of the text.
pub(super) struct Lines<'t> {
    text: &'t str,
    offset: usize,
    line: usize,
}

impl Lines<'_> {
    fn at(&mut self, address: usize) -> usize {
        let offset = address - self.text.as_ptr().addr();
        if offset < self.offset {
            (self.offset, self.line) = (0, 1);
        }
        self.line += self.text[self.offset..offset].matches('\n').count();
        self.offset = offset;
        self.line
    }

    pub fn of(&mut self, node: Node<'_>) -> usize {
        self.at(node.text.as_ptr().addr())
    }
}

pub(super) fn scenarios<'c>(
    catalogue: &'c Catalogue,
    file: &str,
    text: &str,
    files: Files<'_>,
) -> Result<Vec<Scenario<'c>>, ScenarioError> {
    let (offset, line) = (0, 1);
    let mut lines = Lines { text, offset, line };
    let at = |line, message| ScenarioError {
        line: Some(line),
        ..ScenarioError::of_file(file, message)
    };
    let mut nodes = Vec::new();
    for raw in serde_json::Deserializer::from_str(text).into_iter::<&RawValue>() {
        let raw = raw.map_err(|error| at(error.line(), format!("this is not JSON: {error}")))?;
        nodes.push(Node::new(raw));
    }
    let read = all(catalogue, &nodes, &mut lines, files);
    let mut scenarios = read.map_err(|mistake| at(lines.at(mistake.at), mistake.message))?;
    let file = Some(Arc::from(file));
    scenarios
        .iter_mut()
        .for_each(|it| it.file.clone_from(&file));
    Ok(scenarios)
}

fn all<'c>(
    catalogue: &'c Catalogue,
    nodes: &[Node<'_>],
    lines: &mut Lines<'_>,
    files: Files<'_>,
) -> Read<Vec<Scenario<'c>>> {
    let mut objects = Vec::new();
    for &node in nodes {
        for node in if node.is_list() {
            node.entries()?
        } else {
            vec![node]
        } {
            objects.push((
                node,
                node.members()?.iter().any(|(key, _)| key == "scenario"),
            ));
        }
    }
    let mut scenarios = Vec::new();
    for objects in objects.chunk_by(|_, (_, is_header)| !is_header) {
        let (node, is_header) = objects[0];
        if !is_header {
            return Err(node.mistake(
                "a scenario starts with an object such as \
                 {\"scenario\":\"NAME\",\"variant\":\"camel2\"}",
            ));
        }
        let mut header = Header::read(node, catalogue, files)?;
        let mut reader = StepReader {
            catalogue,
            codec: tcap::Codec::new(catalogue, Options::new()),
            variant: header.scenario.variant,
            variables: &mut header.scenario.variables,
            lines,
            steps: Vec::new(),
            phase: Phase::Idle,
            expected: Vec::new(),
            expects_any: false,
            first_operation: None,
            tracks_invokes: false,
        };
        for &(node, _) in &objects[1..] {
            reader.step(node, 0)?;
        }
        let side = match reader.steps.first() {
            Some(Step::Send(_)) => Side::Initiator,
            Some(_) => Side::Responder,
            None => return Err(header.node.mistake("the scenario has no steps")),
        };
        let (steps, operation) = (reader.steps.into(), reader.first_operation);
        (header.scenario.tracks_invokes, header.scenario.steps) = (reader.tracks_invokes, steps);
        header.settle(side, operation)?;
        scenarios.push(header.scenario);
    }
    Ok(scenarios)
}

/// How far the dialogue is sure to have come at a step.
#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Idle,
    /// The Begin was sent, so there is no transaction id to send to yet.
    Begun,
    Open,
    Closed,
}

/// Reads the steps of one scenario.
pub(super) struct StepReader<'a, 't, 'c> {
    pub catalogue: &'c Catalogue,
    pub codec: tcap::Codec<'c>,
    pub variant: &'c Variant,
    pub variables: &'a mut Variables,
    pub lines: &'a mut Lines<'t>,
    steps: Vec<Step>,
    phase: Phase,
    /// The code of each invoke that the steps so far expect, and its operation.
    pub expected: Vec<(i64, Option<&'c Operation>)>,
    pub expects_any: bool,
    pub first_operation: Option<i64>,
    pub tracks_invokes: bool,
}

impl StepReader<'_, '_, '_> {
    fn step(&mut self, node: Node<'_>, level: usize) -> Read<()> {
        if self.phase == Phase::Closed {
            return Err(node.mistake("the dialogue has ended before this step"));
        }
        let members = node.members()?;
        let has = |name: &str| members.iter().any(|(key, _)| key == name);
        let step = if has("send") {
            let sending = self.sending(node)?;
            self.phase = self
                .after_sending(sending.kind)
                .map_err(|why| node.mistake(why))?;
            Step::Send(sending)
        } else if has("expect") {
            let expectation = self.expectation(node)?;
            let phase = self.after_expecting(expectation.kind, expectation.is_optional);
            self.phase = phase.map_err(|why| node.mistake(why))?;
            Step::Expect(expectation)
        } else if has("steps") && self.phase != Phase::Idle {
            return self.block(node, level);
        } else if has("steps") {
            return Err(node.mistake("the first step sends or expects a begin"));
        } else {
            node.record(["send", "expect", "steps", "repeat", "optional"])?;
            return Err(node.mistake("a step has `send`, `expect` or `steps`"));
        };
        self.steps.push(step);
        Ok(())
    }

    fn after_sending(&self, kind: MessageKind) -> Result<Phase, &'static str> {
        match (self.phase, kind) {
            (Phase::Idle, MessageKind::Begin) => Ok(Phase::Begun),
            (Phase::Idle, MessageKind::Unidirectional) => Ok(Phase::Closed),
            (Phase::Idle, _) => Err("the first step sends or expects a begin"),
            (_, MessageKind::Begin | MessageKind::Unidirectional) => {
                Err("a scenario is one dialogue; start another scenario for another begin")
            }
            (Phase::Begun, _) => {
                Err("nothing can be sent before the begin has an answer; expect one")
            }
            (_, MessageKind::Continue) => Ok(Phase::Open),
            _ => Ok(Phase::Closed),
        }
    }

    fn after_expecting(
        &self,
        kind: Option<MessageKind>,
        is_optional: bool,
    ) -> Result<Phase, &'static str> {
        let opens = matches!(kind, Some(MessageKind::Begin | MessageKind::Unidirectional));
        match (self.phase, kind) {
            (Phase::Idle, Some(_)) if !opens => Err("the first step sends or expects a begin"),
            (Phase::Idle, Some(MessageKind::Unidirectional)) => Ok(Phase::Closed),
            (Phase::Idle, _) => Ok(Phase::Open),
            _ if opens => {
                Err("a scenario is one dialogue; start another scenario for another begin")
            }
            (phase, _) if is_optional => Ok(phase),
            (_, Some(MessageKind::End | MessageKind::Abort)) => Ok(Phase::Closed),
            _ => Ok(Phase::Open),
        }
    }

    fn block(&mut self, node: Node<'_>, level: usize) -> Read<()> {
        if level == MOST_BLOCKS {
            return Err(node.mistake(format_args!("blocks nest at most {MOST_BLOCKS} deep")));
        }
        let [steps, repeat, optional] = node.record(["steps", "repeat", "optional"])?;
        let rounds = match (repeat, is_set(optional)?) {
            (Some(count), false) if count.text == "\"any\"" => Rounds::Any,
            (Some(count), false) => Rounds::Counted(self.count(count)?),
            (None, true) => Rounds::Optional,
            _ => return Err(node.mistake("a block of `steps` has either `repeat` or `optional`")),
        };
        let (block, before) = (self.steps.len(), self.phase);
        self.steps.push(Step::Again { block });
        for node in steps.unwrap_or(node).entries()? {
            self.step(node, level + 1)?;
        }
        // The player looks ahead past optional steps, and must not go round a block for ever.
        match (&rounds, self.steps.get(block + 1)) {
            (_, Some(Step::Expect(first))) if !first.is_optional => {}
            (Rounds::Counted(_), Some(Step::Send(_))) => {}
            (Rounds::Counted(_), _) => return Err(starts(node, "a `send` or an `expect`")),
            _ => return Err(starts(node, "an `expect`")),
        }
        match rounds {
            Rounds::Counted(Amount::Fixed(1.0..)) => {}
            _ => self.phase = before,
        }
        self.steps.push(Step::Again { block });
        let exit = self.steps.len();
        self.steps[block] = Step::Block {
            rounds,
            level,
            exit,
        };
        Ok(())
    }

    fn count(&self, node: Node<'_>) -> Read<Amount> {
        match Amount::read(node, 1.0, self.variables)? {
            Amount::Fixed(count) if count.fract() != 0.0 => Err(node.expected("a whole number")),
            count => Ok(count),
        }
    }

    pub fn seconds(&self, node: Option<Node<'_>>) -> Read<Option<Amount>> {
        let read = node.map(|node| Amount::seconds(node, self.variables));
        read.transpose()
    }
}

fn starts(block: Node<'_>, with: &str) -> Mistake {
    block.mistake(format_args!(
        "this block must start with {with} that is not optional"
    ))
}
