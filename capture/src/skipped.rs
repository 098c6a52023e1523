//! What the frames were that held no TCAP message.

use std::fmt;

/// The kinds in the order of [`NAMES`], from the lowest layer up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Skip {
    NoPacket,
    UnknownLink,
    NotIp,
    Fragment,
    Ipsec,
    Tcp,
    Udp,
    OtherIp,
    SctpControl,
    OtherSctp,
    Retransmitted,
    SigtranManagement,
    Mtp2Status,
    Isup,
    OtherMtp3,
    SccpManagement,
    SccpConnection,
    Returned,
    NotTcap,
}

const NAMES: [&str; Skip::NotTcap as usize + 1] = [
    "not a packet",
    "of an unknown link type",
    "not IP",
    "IP fragment",
    "encrypted with IPsec",
    "TCP",
    "UDP",
    "other IP",
    "SCTP control",
    "SCTP with no SIGTRAN",
    "retransmitted",
    "SIGTRAN management",
    "MTP2 fill-in or status",
    "ISUP",
    "other MTP3",
    "SCCP management",
    "connection-oriented SCCP",
    "returned in part",
    "SCCP with no TCAP",
];

/// Counts of skipped frames by kind. It displays as `12 SCTP control, 3 ISUP`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Skipped([u64; NAMES.len()]);

impl Skipped {
    pub(crate) fn add(&mut self, kind: Skip, count: u64) {
        self.0[kind as usize] += count;
    }

    /// The name and the count of each kind that was seen, the most frequent first. The names are
    /// for people, and may change.
    pub fn kinds(&self) -> Vec<(&'static str, u64)> {
        let seen = NAMES
            .into_iter()
            .zip(self.0)
            .filter(|&(_, count)| count > 0);
        let mut kinds = Vec::from_iter(seen);
        kinds.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        kinds
    }
}

impl fmt::Display for Skipped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kinds = self
            .kinds()
            .into_iter()
            .map(|(name, count)| format!("{count} {name}"));
        f.write_str(&Vec::from_iter(kinds).join(", "))
    }
}
