//! The link against octets written from RFC 4666 and Q.713, and against peers that misbehave.

use std::time::Duration;

use sigcodec::{Catalogue, Side, hex};
use sigcodec_conformance::Report;
use sigcodec_live::{Overrides, Player, Scenarios, Settings, Tester};

use crate::{SAMPLE, Unplugged, ids, message, open};

const ASP_UP: &str = "0100030100000008";
const ASP_UP_ACK: &str = "0100030400000008";
const ASP_ACTIVE: &str = "0100040100000008";
const ASP_ACTIVE_ACK: &str = "0100040300000008";
const HEARTBEAT: &str = "0100030300000008";
const CONTEXT_7: &str = "0006000800000007";

/// A tester, with the test as its peer.
struct Bench<'c> {
    tester: Tester<'c>,
    player: Player<'c>,
    now: Duration,
}

impl<'c> Bench<'c> {
    fn new(
        scenarios: &'c Scenarios<'c>,
        is_client: bool,
        change: impl FnOnce(&mut Settings),
    ) -> Self {
        let mut settings = Settings::default();
        change(&mut settings);
        let mut tester = Tester::new(Catalogue::builtin(), settings);
        tester.attach(is_client, Duration::ZERO);
        tester.connected(Duration::ZERO);
        let (player, now) = (Player::new(scenarios), Duration::ZERO);
        Self {
            tester,
            player,
            now,
        }
    }

    /// A tester that listens, with its link up.
    fn serving(scenarios: &'c Scenarios<'c>, change: impl FnOnce(&mut Settings)) -> Self {
        let mut bench = Self::new(scenarios, false, change);
        bench.say(&format!("{ASP_UP}{ASP_ACTIVE}"));
        bench
    }

    /// A tester that has connected and sent the Begin of its first call.
    fn calling(scenarios: &'c Scenarios<'c>, calls: u64) -> Self {
        let mut bench = Self::new(scenarios, true, |it| it.load.calls = Some(calls));
        bench.say(&format!("{ASP_UP_ACK}{ASP_ACTIVE_ACK}"));
        bench
    }

    fn give(&mut self, text: &str) {
        self.tester
            .receive(self.now, &hex::decode(text).unwrap(), &mut self.player);
        self.tester.handle_timeout(self.now, &mut self.player);
    }

    /// Gives the tester these octets, and takes all that it has to send.
    fn say(&mut self, text: &str) -> String {
        self.give(text);
        let sent = hex::encode(self.tester.unsent());
        self.tester.mark_sent(sent.len() / 2);
        sent
    }

    /// Lets time pass to the tester's next timeout.
    fn wait(&mut self) -> String {
        self.now = self.tester.next_timeout().unwrap();
        self.say("")
    }

    fn report(mut self) -> Report {
        let mut report = Report::new("test", "", "call");
        self.tester
            .finish(&mut Unplugged, &mut self.player, &mut report);
        report
    }
}

/// A DATA message from point code 1 to 2 in the national network, around an SCCP message.
fn data(sccp: &str) -> String {
    let length = 16 + sccp.len() / 2;
    let padding = "00".repeat(length.next_multiple_of(4) - length);
    let whole = 8 + length.next_multiple_of(4);
    format!("01000101{whole:08x}0210{length:04x}000000010000000203020000{sccp}{padding}")
}

/// A UDT from subsystem 145 to 146.
fn udt(tcap: &str) -> String {
    data(&format!(
        "0900030507024292024291{:02x}{tcap}",
        tcap.len() / 2
    ))
}

/// A Begin with an InitialDP that has only its service key.
fn begin(id: u32) -> String {
    udt(&format!("62154804{id:08x}6c0da10b0201010201003003800164"))
}

#[test]
fn a_client_brings_the_link_up_with_its_parameters_and_takes_it_down() {
    let switch = open(Side::Initiator, SAMPLE);
    let mut bench = Bench::new(&switch, true, |it| {
        (it.routing_context, it.network_appearance) = (Some(7), Some(9));
        (it.asp_identifier, it.traffic_mode, it.network_indicator) = (Some(5), Some(2), Some(2));
        it.remote = Overrides::new(Some("2-0-1"), Some(106), None).unwrap();
        it.routes_on_ssn = true;
    });
    assert_eq!(bench.say(""), "01000301000000100011000800000005");
    assert_eq!(bench.wait(), "01000301000000100011000800000005");
    assert_eq!(
        bench.say(ASP_UP_ACK),
        format!("0100040100000018000b000800000002{CONTEXT_7}")
    );
    // A notification and a destination's state come among the replies, and cut anywhere.
    bench.say("0100000100000010000d000800010003010002020000001000120008000000ca010004");
    let begin = bench.say("0300000008");
    assert_eq!(begin[16..52], format!("0200000800000009{CONTEXT_7}0210"));
    assert_eq!(&begin[56..78], "0000006500001001030200");
    assert_eq!(&begin[80..110], "098103070b044301106a0443650092");
    assert_eq!(
        bench.say("010003030000001000090006abcd0000"),
        "010003060000001000090006abcd0000"
    );
    bench.tester.stop();
    bench.wait();
    assert!(bench.tester.is_done());
    bench.tester.leave();
    assert_eq!(bench.say(""), "0100030200000008");
    bench.say("0100030500000008");
    assert!(bench.tester.is_done() && ids(&bench.report()).is_empty());
}

#[test]
fn a_listener_answers_with_the_routing_context_and_the_addresses_that_came() {
    let service = open(Side::Responder, "../samples/prepaid.json");
    let mut bench = Bench::new(&service, false, |_| {});
    assert_eq!(
        bench.say(ASP_UP),
        format!("{ASP_UP_ACK}0100000100000010000d000800010002")
    );
    let notice = format!("0100000100000018000d000800010003{CONTEXT_7}");
    assert_eq!(
        bench.say(&format!("0100040100000010{CONTEXT_7}")),
        format!("0100040300000010{CONTEXT_7}{notice}")
    );
    let answer = bench.say(&begin(0xa1));
    assert_eq!(
        (&answer[16..32], &answer[40..62]),
        (CONTEXT_7, "0000000200000001030200")
    );
    assert_eq!(&answer[64..86], "0981030507024291024292");
    assert!(answer.contains("4904000000a1"));
    // A test of subsystem 146 gets "allowed".
    let allowed = bench.say(&data("0900030507024201024201050392020000"));
    assert!(allowed.contains("050192020000"), "{allowed}");
}

#[test]
fn a_link_that_does_not_come_up_says_at_which_step() {
    let switch = open(Side::Initiator, SAMPLE);
    let refusal = format!("{ASP_UP_ACK}0100000000000010000c000800000019");
    for (said, words) in [
        ("", "ASP Up got no answer"),
        (
            ASP_UP_ACK,
            "ASP Active got no answer; check --routing-context",
        ),
        (&refusal, "ASP Active got M3UA error 25"),
    ] {
        let mut bench = Bench::new(&switch, true, |_| {});
        bench.say(said);
        while !bench.tester.is_done() {
            bench.wait();
        }
        assert!(bench.now <= Duration::from_secs(5));
        let report = bench.report();
        assert!(
            message(&report, "link/down").contains(words) && !report.is_complete(),
            "{report}"
        );
    }
}

#[test]
fn rubbish_half_a_message_and_a_flood_each_have_their_finding() {
    let service = open(Side::Responder, "../samples/prepaid.json");
    let endless = udt("650c4804000000a1490450000001").repeat(10_001);
    for (said, id, stays_up) in [
        (hex::encode(b"GET / HTTP/1.1\r\n"), "link/rubbish", false),
        ("01000101ffffffff".into(), "link/rubbish", false),
        (data("ff"), "link/rubbish", true),
        (begin(1)[..40].into(), "link/half-message", false),
        (HEARTBEAT.repeat(5001), "link/flood", false),
        ("0100090100000008".into(), "link/unsupported", true),
        (udt("0102"), "malformed/unexpected-tag", true),
        (udt("6406490477777777"), "unknown-transaction", true),
        (
            data("11810f040608090242920242910162100481aabbcc00"),
            "link/segments",
            true,
        ),
        (String::from_iter((0..11).map(begin)), "flood/calls", true),
        (begin(0xa1) + &endless, "flood/messages", true),
    ] {
        let mut bench = Bench::serving(&service, |it| it.load.max_open = Some(10));
        bench.say(&said);
        bench.now += Duration::from_secs(5);
        bench.say("");
        assert_eq!(bench.tester.is_up(), stays_up, "{id}");
        assert_eq!(ids(&bench.report()), [id]);
    }
}

#[test]
fn a_peer_that_never_reads_or_is_silent_loses_the_link() {
    let service = open(Side::Responder, "../samples/prepaid.json");
    let mut bench = Bench::serving(&service, |_| {});
    bench.give(&begin(1));
    bench.now = bench.tester.next_timeout().unwrap();
    bench.give("");
    assert_eq!(ids(&bench.report()), ["link/not-reading"]);

    let mut bench = Bench::serving(&service, |_| {});
    assert_eq!((bench.wait(), bench.now.as_secs()), (HEARTBEAT.into(), 30));
    bench.say("0100030600000008");
    assert_eq!((bench.wait(), bench.now.as_secs()), (HEARTBEAT.into(), 60));
    bench.wait();
    assert_eq!(ids(&bench.report()), ["link/silent"]);
}

#[test]
fn a_dropped_link_is_one_finding_and_the_run_goes_on_when_it_is_back() {
    let switch = open(Side::Initiator, SAMPLE);
    let mut bench = Bench::calling(&switch, 3);
    bench
        .tester
        .disconnected(bench.now, "reset", &mut bench.player);
    bench.tester.connected(bench.now);
    assert!(
        bench
            .say(&format!("{ASP_UP_ACK}{ASP_ACTIVE_ACK}"))
            .contains("480410000002")
    );
    bench
        .tester
        .disconnected(bench.now, "reset", &mut bench.player);
    bench.say("");
    bench.wait();
    assert!(bench.tester.is_done());
    let report = bench.report();
    assert_eq!(ids(&report), ["link/down", "link/dropped"]);
    assert_eq!(report.shortfall().unwrap(), "the link did not come back");
}

#[test]
fn what_the_network_cannot_deliver_is_one_finding() {
    let switch = open(Side::Initiator, SAMPLE);
    for (said, id) in [
        (
            data("0a01030507024292024291086220480410000001"),
            "returned/1",
        ),
        (
            "010002010000001000120008000000ca".into(),
            "link/unreachable",
        ),
    ] {
        let mut bench = Bench::calling(&switch, 1);
        bench.say("010002010000001000120008000000cb");
        assert!(!bench.tester.is_done());
        bench.say(&said);
        assert!(bench.tester.is_done());
        assert_eq!(ids(&bench.report()), [id]);
    }
}

#[test]
fn a_stop_aborts_each_open_dialogue_also_one_that_is_answered_later() {
    let service = open(Side::Responder, "../samples/prepaid.json");
    let mut bench = Bench::serving(&service, |_| {});
    bench.say(&(begin(0xa1) + &begin(0xa2)));
    bench.tester.stop();
    let sent = bench.say("");
    assert!(
        sent.contains("67064904000000a1") && sent.contains("67064904000000a2"),
        "{sent}"
    );
    assert!(bench.tester.is_done());
    assert_eq!(bench.tester.statistics().totals().stopped, 2);

    let switch = open(Side::Initiator, SAMPLE);
    let mut bench = Bench::calling(&switch, 9);
    bench.tester.stop();
    assert_eq!(bench.say(""), "");
    assert!(
        bench
            .say(&udt("650c4804000000b1490410000001"))
            .contains("4904000000b1")
    );
    assert!(bench.tester.is_done());
}
