//! An adapter that is a command: started, timed, restarted, and at last given up.

use std::sync::{Mutex, MutexGuard};
use std::time::{Duration, Instant};

use serde_json::Value;
use sigcodec::{Schema, Subject, Variant, hex};

use super::child::Child;
use super::protocol::{self, Greeting};
use super::{Adapter, Breakdown, Declined, Reason, excerpt};

/// An adapter is given up when its hangs and restarts have cost this many timeouts.
const PATIENCE: u32 = 24;

/// An [`Adapter`] that is a command, which exchanges one JSON object a line.
///
/// A copy runs for each thread that asks. One that hangs, dies or writes nonsense is killed with
/// its children and started again.
pub struct Program {
    command: String,
    timeout: Duration,
    greeting: Greeting,
    state: Mutex<State>,
}

struct State {
    idle: Vec<Child>,
    lost: Duration,
    abandoned: Option<String>,
}

/// A command that cannot be started, or does not answer `hello`.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct StartError(String);

impl Program {
    /// Starts `command` through the shell and greets it. Each reply may take up to `timeout`.
    pub fn start(command: &str, timeout: Duration) -> Result<Self, StartError> {
        let (child, greeting) = greet(command, timeout)?;
        Ok(Self {
            command: command.into(),
            timeout,
            greeting,
            state: Mutex::new(State {
                idle: vec![child],
                lost: Duration::ZERO,
                abandoned: None,
            }),
        })
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().expect("no holder panics")
    }

    fn ask<T>(
        &self,
        action: &str,
        subject: Subject<'_>,
        (key, input): (&str, Value),
        read: fn(&[u8]) -> Result<T, Declined>,
    ) -> Result<T, Declined> {
        if !self.greeting.actions.contains(&action) {
            return Err(Declined::unsupported());
        }
        let mut child = self.take_child()?;
        let start = Instant::now();
        let request = protocol::request(action, subject, key, input);
        let answer = exchange(&mut child, &request, self.timeout)
            .map_err(|(breakdown, complaint)| Declined(Reason::Broke(breakdown, complaint)))
            .and_then(|line| read(&line));
        if matches!(answer, Err(Declined(Reason::Broke(..)))) {
            drop(child);
            self.replace_child(start);
        } else {
            self.state().idle.push(child);
        }
        answer
    }

    fn take_child(&self) -> Result<Child, Declined> {
        let abandoned = |reason: &String| Declined(Reason::Abandoned(reason.clone()));
        let mut state = self.state();
        if let Some(reason) = &state.abandoned {
            return Err(abandoned(reason));
        }
        if let Some(child) = state.idle.pop() {
            return Ok(child);
        }
        drop(state);
        greet(&self.command, self.timeout)
            .map(|(child, _)| child)
            .map_err(|error| abandoned(self.state().abandoned.insert(error.0)))
    }

    /// Starts a copy in place of one that broke down on a request sent at `since`.
    fn replace_child(&self, since: Instant) {
        let fresh = greet(&self.command, self.timeout);
        let mut state = self.state();
        state.lost += since.elapsed();
        match fresh {
            Err(error) => state.abandoned = Some(error.0),
            Ok(_) if state.lost / PATIENCE >= self.timeout => {
                let reason = format!("hangs and restarts have cost {PATIENCE} times the timeout");
                state.abandoned = Some(reason);
            }
            Ok((child, _)) => state.idle.push(child),
        }
    }
}

fn greet(command: &str, timeout: Duration) -> Result<(Child, Greeting), StartError> {
    let shown = excerpt(command);
    let mut child = Child::spawn(command)
        .map_err(|error| StartError(format!("cannot start the adapter `{shown}`: {error}")))?;
    let greeting = child
        .exchange(protocol::HELLO, timeout)
        .map_err(|(_, complaint)| format!("it {complaint}"))
        .and_then(|line| protocol::greeting(&line))
        .map_err(|why| StartError(format!("the adapter `{shown}` did not answer hello: {why}")))?;
    Ok((child, greeting))
}

fn exchange(
    child: &mut Child,
    request: &str,
    timeout: Duration,
) -> Result<Vec<u8>, (Breakdown, String)> {
    match child.stray_line() {
        None => child.exchange(request, timeout),
        Some(line) => {
            let line = excerpt(&String::from_utf8_lossy(&line));
            let complaint = format!("wrote a line that no request asked for: {line}");
            Err((Breakdown::Nonsense, complaint))
        }
    }
}

impl Adapter for Program {
    fn name(&self) -> String {
        self.greeting.name.clone()
    }

    fn supports(&self, subject: Subject<'_>) -> Option<bool> {
        self.greeting.supports(subject)
    }

    fn recode(&self, schema: &Schema, octets: &[u8]) -> Result<Vec<u8>, Declined> {
        let input = ("hex", hex::encode(octets).into());
        self.ask(
            "recode",
            Subject::Operation(schema),
            input,
            protocol::octets,
        )
    }

    fn decode(&self, schema: &Schema, octets: &[u8]) -> Result<Value, Declined> {
        let input = ("hex", hex::encode(octets).into());
        self.ask("decode", Subject::Operation(schema), input, protocol::tree)
    }

    fn encode(&self, schema: &Schema, tree: &Value) -> Result<Vec<u8>, Declined> {
        self.ask(
            "encode",
            Subject::Operation(schema),
            ("tree", tree.clone()),
            protocol::octets,
        )
    }

    fn recode_tcap(&self, variant: Option<&Variant>, octets: &[u8]) -> Result<Vec<u8>, Declined> {
        let input = ("hex", hex::encode(octets).into());
        self.ask("recode", Subject::Tcap(variant), input, protocol::octets)
    }

    fn decode_tcap(&self, variant: Option<&Variant>, octets: &[u8]) -> Result<Value, Declined> {
        let input = ("hex", hex::encode(octets).into());
        self.ask("decode", Subject::Tcap(variant), input, protocol::tree)
    }

    fn encode_tcap(&self, variant: Option<&Variant>, tree: &Value) -> Result<Vec<u8>, Declined> {
        let input = ("tree", tree.clone());
        self.ask("encode", Subject::Tcap(variant), input, protocol::octets)
    }
}

impl Drop for Program {
    fn drop(&mut self) {
        self.state().idle.drain(..).for_each(Child::finish);
    }
}
