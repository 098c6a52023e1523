//! Two testers joined in memory, on simulated time.

use std::time::Duration;

use crate::role::{Role, Transport};
use crate::tester::Tester;

/// How long a connection takes to be made again.
const RECONNECTION: Duration = Duration::from_millis(500);
/// The clock starts on 15 January 2025, as that of the sample call does.
const EPOCH: Duration = Duration::from_secs(1_736_942_400);

/// A peer in memory, which listens. No time passes but what the two ends wait for, so a test of an
/// hour's load or of a timeout takes as long as its messages do.
///
/// ```
/// use sigcodec::{Catalogue, Side};
/// use sigcodec_live::{Player, Scenarios, Settings, Simulation, Tester};
///
/// let sample = |side| Scenarios::open(Catalogue::builtin(), side, "../samples/prepaid-call.pcap");
/// let (switch, service) = (sample(Side::Initiator)?, sample(Side::Responder)?);
/// let peer = Tester::new(Catalogue::builtin(), Settings::default());
/// let mut simulation = Simulation::new(peer, Player::new(&service));
///
/// let mut settings = Settings::default();
/// settings.real_time = true;
/// assert!(switch.play(&mut simulation, settings).passed());
/// assert!(simulation.now().as_secs() >= 89);
/// # Ok::<(), sigcodec_live::ScenarioError>(())
/// ```
#[non_exhaustive]
pub struct Simulation<'c, R> {
    /// The other end.
    pub peer: Tester<'c>,
    /// What speaks for it.
    pub role: R,
    /// How long octets take from one end to the other. It is a millisecond unless set.
    pub latency: Duration,
    now: Duration,
    next_connection: Duration,
}

impl<'c, R: Role<'c>> Simulation<'c, R> {
    /// A peer that `role` speaks for.
    pub fn new(mut peer: Tester<'c>, role: R) -> Self {
        peer.attach(false, EPOCH);
        Self {
            peer,
            role,
            latency: Duration::from_millis(1),
            now: Duration::ZERO,
            next_connection: Duration::ZERO,
        }
    }

    /// The simulated time.
    pub fn now(&self) -> Duration {
        self.now
    }
}

impl<'c, R: Role<'c>> Transport<'c> for Simulation<'c, R> {
    fn run(&mut self, tester: &mut Tester<'c>, role: &mut dyn Role<'c>) {
        tester.attach(true, EPOCH);
        loop {
            tester.handle_timeout(self.now, role);
            self.peer.handle_timeout(self.now, &mut self.role);
            let [forth, back] = [&mut *tester, &mut self.peer].map(|end| {
                let octets = end.unsent().to_vec();
                end.mark_sent(octets.len());
                octets
            });
            if !forth.is_empty() || !back.is_empty() {
                self.now += self.latency;
                self.peer.receive(self.now, &forth, &mut self.role);
                tester.receive(self.now, &back, role);
                continue;
            }
            if tester.is_connected() != self.peer.is_connected() {
                let why = "the peer closed the connection";
                tester.disconnected(self.now, why, role);
                self.peer.disconnected(self.now, why, &mut self.role);
                self.next_connection = self.now + RECONNECTION;
                continue;
            }
            if tester.is_done() {
                return;
            }
            let connection = (!tester.is_connected()).then_some(self.next_connection);
            if connection.is_some_and(|time| time <= self.now) {
                tester.connected(self.now);
                self.peer.connected(self.now);
                continue;
            }
            let timeouts = [tester.next_timeout(), self.peer.next_timeout(), connection];
            match timeouts.into_iter().flatten().min() {
                Some(next) => self.now = self.now.max(next),
                // Neither end will ever do anything again.
                None => tester.stop(),
            }
        }
    }
}
