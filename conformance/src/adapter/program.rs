//! An adapter that is a command: started, timed, restarted, and at last given up.

use std::sync::{Mutex, MutexGuard};
use std::time::{Duration, Instant};

use serde_json::Value;
use sigcodec::{Schema, Subject, Variant};

use super::child::Child;
use super::protocol::{self, Greeting};
use super::{Adapter, Answer, Declined, Link, Reason, Reply, Request, excerpt, families};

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
    /// Whether it answers several requests in flight as it does one at a time, once that is known.
    takes_flights: Option<bool>,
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
                takes_flights: None,
            }),
        })
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().expect("no holder panics")
    }

    pub(super) fn timeout(&self) -> Duration {
        self.timeout
    }

    pub(super) fn takes(&self, subject: Subject<'_>, request: &Request) -> bool {
        self.greeting.takes(subject, request)
    }

    pub(super) fn takes_flights(&self) -> Option<bool> {
        self.state().takes_flights
    }

    pub(super) fn set_takes_flights(&self, does: bool) {
        self.state().takes_flights = Some(does);
    }

    /// An idle copy, or else a new one.
    pub(super) fn lend(&self) -> Result<Child, Reason> {
        let idle = self.state().idle.pop();
        idle.map_or_else(|| self.start_copy(), Ok)
    }

    pub(super) fn take_back(&self, child: Child) {
        self.state().idle.push(child);
    }

    pub(super) fn start_copy(&self) -> Result<Child, Reason> {
        if let Some(reason) = &self.state().abandoned {
            return Err(Reason::Abandoned(reason.clone()));
        }
        let copy = greet(&self.command, self.timeout).map(|(child, _)| child);
        copy.map_err(|error| Reason::Abandoned(self.state().abandoned.insert(error.0).clone()))
    }

    /// A copy in place of one that broke down on a request sent at `since`.
    pub(super) fn replacement(&self, since: Instant) -> Option<Child> {
        let copy = self.start_copy().ok()?;
        let mut state = self.state();
        state.lost += since.elapsed();
        if state.lost / PATIENCE >= self.timeout {
            let reason = format!("hangs and restarts have cost {PATIENCE} times the timeout");
            state.abandoned = Some(reason);
        }
        state.abandoned.is_none().then_some(copy)
    }

    fn ask(&self, subject: Subject<'_>, request: Request) -> Result<Answer, Declined> {
        let mut link = Link::default();
        let reply: Option<Reply> = link.send(self, &[(subject, &request)]).pop();
        link.close(self);
        reply
            .expect("the first request gets a reply")
            .map_err(Declined)
    }

    fn octets(&self, subject: Subject<'_>, request: Request) -> Result<Vec<u8>, Declined> {
        match self.ask(subject, request)? {
            Answer::Octets(octets) => Ok(octets),
            Answer::Tree(_) => unreachable!("the reply is read by its action"),
        }
    }

    fn tree(&self, subject: Subject<'_>, request: Request) -> Result<Value, Declined> {
        match self.ask(subject, request)? {
            Answer::Tree(tree) => Ok(tree),
            Answer::Octets(_) => unreachable!("the reply is read by its action"),
        }
    }
}

fn greet(command: &str, timeout: Duration) -> Result<(Child, Greeting), StartError> {
    let shown = excerpt(command);
    let mut child = Child::spawn(command)
        .map_err(|error| StartError(format!("cannot start the adapter `{shown}`: {error}")))?;
    child.send(protocol::HELLO.into());
    let greeting = child
        .receive(timeout)
        .map_err(|(_, words)| format!("it {words}"))
        .and_then(|line| protocol::greeting(&line))
        .map_err(|why| StartError(format!("the adapter `{shown}` did not answer hello: {why}")))?;
    Ok((child, greeting))
}

impl Adapter for Program {
    fn name(&self) -> String {
        self.greeting.name.clone()
    }

    fn supports(&self, subject: Subject<'_>) -> Option<bool> {
        self.greeting.supports(subject)
    }

    fn recode(&self, schema: &Schema, octets: &[u8]) -> Result<Vec<u8>, Declined> {
        self.octets(Subject::Operation(schema), Request::Recode(octets.into()))
    }

    fn decode(&self, schema: &Schema, octets: &[u8]) -> Result<Value, Declined> {
        self.tree(Subject::Operation(schema), Request::Decode(octets.into()))
    }

    fn encode(&self, schema: &Schema, tree: &Value) -> Result<Vec<u8>, Declined> {
        self.octets(Subject::Operation(schema), Request::Encode(tree.clone()))
    }

    fn unpack(&self, family: &str, octets: &[u8]) -> Result<Value, Declined> {
        let family = families::named(family).ok_or_else(Declined::unsupported)?;
        self.tree(
            family.subject(),
            Request::Unpack(family.name, octets.into()),
        )
    }

    fn pack(&self, family: &str, value: &Value) -> Result<Vec<u8>, Declined> {
        let family = families::named(family).ok_or_else(Declined::unsupported)?;
        self.octets(family.subject(), Request::Pack(family.name, value.clone()))
    }

    fn recode_tcap(&self, variant: Option<&Variant>, octets: &[u8]) -> Result<Vec<u8>, Declined> {
        self.octets(Subject::Tcap(variant), Request::Recode(octets.into()))
    }

    fn decode_tcap(&self, variant: Option<&Variant>, octets: &[u8]) -> Result<Value, Declined> {
        self.tree(Subject::Tcap(variant), Request::Decode(octets.into()))
    }

    fn encode_tcap(&self, variant: Option<&Variant>, tree: &Value) -> Result<Vec<u8>, Declined> {
        self.octets(Subject::Tcap(variant), Request::Encode(tree.clone()))
    }

    fn as_program(&self) -> Option<&Program> {
        Some(self)
    }
}

impl Drop for Program {
    fn drop(&mut self) {
        self.state().idle.drain(..).for_each(Child::finish);
    }
}
