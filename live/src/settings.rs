//! What a run is told.

use std::time::Duration;

use crate::address::Overrides;
use crate::load::Load;
use crate::statistics::Threshold;

/// The settings of a [`Tester`](crate::Tester). By default it passes through its scenarios once.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// How many calls to make or to answer, and how quickly.
    pub load: Load,
    /// The limits that the run must keep to pass.
    pub thresholds: Vec<Threshold>,
    /// The longest wait for an answer, or for the rest of a message.
    pub timeout: Duration,
    /// How long a link may take to come up, or to come back. Unless set, it is `timeout` for a
    /// tester that connects, and one that listens waits for the load's duration or for ever.
    pub link_timeout: Option<Duration>,
    /// How long the link may be silent before a heartbeat is sent.
    pub heartbeat: Option<Duration>,
    /// Whether the tester keeps its own waits. Otherwise only the call's clock shows them.
    pub real_time: bool,
    /// The routing context of M3UA.
    pub routing_context: Option<u32>,
    /// The network appearance of M3UA.
    pub network_appearance: Option<u32>,
    /// The ASP identifier of M3UA.
    pub asp_identifier: Option<u32>,
    /// The traffic mode of M3UA: 1 is override, 2 is loadshare and 3 is broadcast.
    pub traffic_mode: Option<u32>,
    /// The network indicator, 0 to 3. Unless set, a Begin has 0 and an answer has that of its Begin.
    pub network_indicator: Option<u8>,
    /// The tester's own address.
    pub local: Overrides,
    /// The address of the other side.
    pub remote: Overrides,
    /// Whether both ends are routed on their subsystems, and not on global titles.
    pub routes_on_ssn: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            load: Load::default(),
            thresholds: Vec::new(),
            timeout: Duration::from_secs(5),
            link_timeout: None,
            heartbeat: Some(Duration::from_secs(30)),
            real_time: false,
            routing_context: None,
            network_appearance: None,
            asp_identifier: None,
            traffic_mode: None,
            network_indicator: None,
            local: Overrides::default(),
            remote: Overrides::default(),
            routes_on_ssn: false,
        }
    }
}
