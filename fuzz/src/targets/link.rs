//! What a peer sends over a link, to a tester that plays the sample scenarios.

use std::sync::LazyLock;
use std::time::Duration;

use sigcodec::{Catalogue, Side};
use sigcodec_capture::wire::Label;
use sigcodec_capture::wire::m3ua::{Message, ProtocolData};
use sigcodec_capture::wire::sccp::Unitdata;
use sigcodec_capture::wire::sigtran::Splitter;
use sigcodec_conformance::Report;
use sigcodec_live::{Player, Role, Scenarios, Settings, Tester, Transport};

use crate::Target;
use crate::mutate::{self, Mutation};
use crate::seeds::SCENARIO_FILES;

/// The first octet says whether the tester begins the calls. The rest is what the peer sends.
pub const TARGET: Target = Target {
    mutate: mutated,
    ..Target::new("link", check)
};

static SIDES: LazyLock<[Scenarios<'static>; 2]> = LazyLock::new(|| {
    [Side::Responder, Side::Initiator].map(|side| {
        let mut scenarios = Scenarios::new(Catalogue::builtin(), side);
        for (name, text) in SCENARIO_FILES {
            scenarios.add_text(name, text).expect("a sample is sound");
        }
        scenarios
    })
});

fn end<'c>(begins: bool) -> (Tester<'c>, Player<'c>) {
    let mut settings = Settings::default();
    (settings.load.calls, settings.load.max_open) = (Some(8).filter(|_| begins), Some(3));
    let mut tester = Tester::new(Catalogue::builtin(), settings);
    tester.attach(begins, Duration::ZERO);
    tester.connected(Duration::ZERO);
    (tester, Player::new(&SIDES[usize::from(begins)]))
}

/// Lets the tester act, and takes what it sends.
fn turn<'c>(tester: &mut Tester<'c>, now: Duration, player: &mut Player<'c>) -> Vec<u8> {
    tester.handle_timeout(now, player);
    let sent = tester.unsent().to_vec();
    tester.mark_sent(sent.len());
    sent
}

/// The inputs in which each side hears what the other says in the sample calls.
pub(crate) fn conversation(turns: usize) -> [Vec<u8>; 2] {
    let (mut ends, mut heard) = ([false, true].map(end), [vec![0], vec![1]]);
    for speaker in (0..turns).map(|turn| 1 - turn % 2) {
        let (tester, player) = &mut ends[speaker];
        let said = turn(tester, Duration::ZERO, player);
        let (tester, player) = &mut ends[1 - speaker];
        tester.receive(Duration::ZERO, &said, player);
        heard[1 - speaker].extend(said);
    }
    heard
}

/// The whole messages that a stream starts with, and the rest.
fn split(stream: &[u8]) -> (Vec<Vec<u8>>, Vec<u8>) {
    let (mut splitter, mut messages) = (Splitter::default(), Vec::new());
    splitter.push(stream);
    while let Ok(Some(message)) = splitter.next_message() {
        messages.push(message.to_vec());
    }
    (messages, splitter.pending().to_vec())
}

fn mutated(input: &[u8], mutation: &mut Mutation<'_>) -> Vec<u8> {
    let (side, stream) = input.split_at(input.len().min(1));
    let (mut messages, rest) = split(stream);
    let [at, other] = [(); 2].map(|()| mutation.below(messages.len()));
    match (messages.get(at).cloned(), mutation.below(10)) {
        (None, _) | (_, 0) => return mutate::blindly(input, mutation),
        (Some(message), 1) => messages[at] = mutate::blindly(&message, mutation),
        (Some(message), 2) => messages.insert(other, message),
        (_, 3) => drop(messages.remove(at)),
        (_, 4) => messages.swap(at, other),
        (Some(message), _) => messages[at] = with_other_tcap(&message, mutation).unwrap_or(message),
    }
    [side, &messages.concat(), &rest].concat()
}

fn with_other_tcap(message: &[u8], mutation: &mut Mutation<'_>) -> Option<Vec<u8>> {
    let label = Message::parse(message).ok()?.data?;
    let old = Unitdata::parse(label.user, Label::Itu).ok()?;
    let tcap = mutate::tcap(&[&[0], old.data].concat(), mutation);
    let (new, mut out) = (
        Unitdata::new(old.calling, old.called, tcap.get(1..)?),
        Vec::new(),
    );
    let send = |user: &[u8]| _ = Message::data(ProtocolData { user, ..label }).emit(&mut out);
    new.emit_narrowband(Label::Itu, 1, &mut Vec::new(), send)
        .ok()?;
    Some(out)
}

/// A peer that says no more.
struct Silence(Duration);

impl<'c> Transport<'c> for Silence {
    fn run(&mut self, tester: &mut Tester<'c>, role: &mut dyn Role<'c>) {
        while !tester.is_done() {
            let next = tester.next_timeout().expect("an open call has a timer");
            assert!(next < Duration::from_secs(200), "a silent peer is given up");
            self.0 = self.0.max(next);
            tester.handle_timeout(self.0, role);
            tester.mark_sent(tester.unsent().len());
        }
    }
}

/// All that the tester sends and finds, if it gets each message in pieces of this size.
fn hear(begins: bool, stream: &[u8], piece: usize) -> (Vec<u8>, Report, Vec<u8>) {
    let (mut sent, mut recording) = (Vec::new(), Vec::new());
    let mut report = Report::new("play", "", "call");
    let (tester, mut player) = end(begins);
    let (mut tester, (messages, rest)) = (tester.record(&mut recording), split(stream));
    for message in messages.iter().chain([&rest]) {
        for piece in message.chunks(piece) {
            tester.receive(Duration::ZERO, piece, &mut player);
        }
        sent.extend(turn(&mut tester, Duration::ZERO, &mut player));
    }
    tester.finish(&mut Silence(Duration::ZERO), &mut player, &mut report);
    drop((tester, player));
    (sent, report, recording)
}

fn check(input: &[u8]) -> bool {
    let Some((side, stream)) = input.split_first() else {
        return false;
    };
    let (sent, report, recording) = hear(side % 2 == 1, stream, usize::MAX);
    let (cut_sent, cut_report, _) = hear(side % 2 == 1, stream, 7);
    let ids =
        |report: &Report| Vec::from_iter(report.findings().iter().map(|it| it.id().to_owned()));
    assert_eq!(
        (&sent, ids(&report)),
        (&cut_sent, ids(&cut_report)),
        "how TCP cuts a stream is no matter"
    );
    let (messages, rest) = split(&sent);
    assert!(
        rest.is_empty() && messages.iter().all(|it| Message::parse(it).is_ok()),
        "the tester sends M3UA"
    );
    super::scenario::check_outputs(&report, &recording) > 0
}
