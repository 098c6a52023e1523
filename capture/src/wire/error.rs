//! Why octets cannot be parsed, or a message cannot be emitted.

use std::fmt;

/// Octets that break their layer's format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{layer}: {reason}")]
pub struct Error {
    pub layer: Layer,
    pub reason: Reason,
}

/// How octets break a format. Each displays as a sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the sentence of each says what it means")]
pub enum Reason {
    #[error("a record's length is wrong; later frame numbers may be too")]
    RecordLength,
    #[error("the record cannot be read")]
    Record,
    #[error("the file header cannot be read")]
    FileHeader,
    #[error("the section has too many interfaces")]
    TooManyInterfaces,
    #[error("an interface description cannot be read")]
    Interface,
    #[error("the packet's interface has no description")]
    NoInterface,
    #[error("the packet is longer than its block")]
    BlockLength,
    #[error("the octets start as no known layer does")]
    UnknownLayer,
    #[error("the frame ends inside its header")]
    CutFrameHeader,
    #[error("the header is cut short or malformed")]
    IpHeader,
    #[error("the version is neither 4 nor 6")]
    IpVersion,
    #[error("the packet is shorter than its header says")]
    PacketLength,
    #[error("the packet ends inside its header")]
    CutPacketHeader,
    #[error("the packet is inside more tunnels than any network uses")]
    TooManyTunnels,
    #[error("a chunk's length does not fit the packet")]
    ChunkLength,
    #[error("a data chunk ends inside its header")]
    CutChunkHeader,
    #[error("the message ends inside its header")]
    CutMessageHeader,
    #[error("the version is not 1")]
    Version,
    #[error("the message length does not fit the SCTP data")]
    MessageLength,
    #[error("no message has the length that the header gives")]
    ImpossibleLength,
    #[error("a parameter's length does not fit the message")]
    ParameterLength,
    #[error("a parameter has the wrong size")]
    ParameterSize,
    #[error("the DATA message has no protocol data")]
    NoProtocolData,
    #[error("the protocol data ends inside its label")]
    CutProtocolData,
    #[error("the message ends inside its sequence numbers")]
    CutSequenceNumbers,
    #[error("an address is missing")]
    NoAddress,
    #[error("the CLDR message has no cause")]
    NoCause,
    #[error("the CLDT message has no data")]
    NoData,
    #[error("the signal unit is cut short")]
    CutSignalUnit,
    #[error("the message is empty")]
    Empty,
    #[error("the message ends inside its routing label")]
    CutLabel,
    #[error("the message is malformed with any routing label")]
    NoLabelFits,
    #[error("the message type is missing or unknown")]
    MessageType,
    #[error("the message ends inside its pointers")]
    CutPointers,
    #[error("the called address does not fit the message")]
    CalledLength,
    #[error("the calling address does not fit the message")]
    CallingLength,
    #[error("the data does not fit the message")]
    DataLength,
    #[error("the optional part does not fit the message")]
    OptionalLength,
    #[error("an address is shorter than its indicator says")]
    CutAddress,
}

/// Why a message was not emitted. The buffer is then as it was.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum EmitError {
    #[error("{0} octets are more than the message can carry")]
    TooLong(usize),
    #[error("the point code {code} does not fit {bits} bits")]
    PointCode { code: u32, bits: u32 },
    #[error("the global title does not fit an address")]
    GlobalTitle,
}

/// A layer of the stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layer {
    /// The records of pcap or the blocks of pcapng.
    File,
    /// Ethernet and its kin.
    Link,
    /// IPv4 or IPv6.
    Ip,
    /// GRE, ERSPAN, VXLAN, Geneve or IP in IP.
    Tunnel,
    /// TCP.
    Tcp,
    /// SCTP.
    Sctp,
    /// The header that the four adaptation layers share.
    Sigtran,
    /// M2PA.
    M2pa,
    /// M2UA.
    M2ua,
    /// M3UA.
    M3ua,
    /// SUA.
    Sua,
    /// MTP2.
    Mtp2,
    /// MTP3.
    Mtp3,
    /// SCCP.
    Sccp,
}

impl Layer {
    pub(crate) fn damaged(self, reason: Reason) -> Error {
        Error {
            layer: self,
            reason,
        }
    }

    /// The error of a length that is too large, when what is inside is not whole.
    pub(crate) fn overrun(self) -> Error {
        self.damaged(match self {
            Self::Ip => Reason::PacketLength,
            Self::Sctp => Reason::ChunkLength,
            Self::Sigtran => Reason::MessageLength,
            Self::Sccp => Reason::DataLength,
            _ => Reason::ParameterLength,
        })
    }
}

impl fmt::Display for Layer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::File => "file",
            Self::Link => "link layer",
            Self::Ip => "IP",
            Self::Tunnel => "tunnel",
            Self::Tcp => "TCP",
            Self::Sctp => "SCTP",
            Self::Sigtran => "SIGTRAN",
            Self::M2pa => "M2PA",
            Self::M2ua => "M2UA",
            Self::M3ua => "M3UA",
            Self::Sua => "SUA",
            Self::Mtp2 => "MTP2",
            Self::Mtp3 => "MTP3",
            Self::Sccp => "SCCP",
        })
    }
}

/// The layers whose length reaches past the end of what holds them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Overruns(u16);

impl Overruns {
    pub fn add(&mut self, layer: Layer) {
        self.0 |= 1 << layer as u16;
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn layers(self) -> impl Iterator<Item = Layer> {
        use Layer::{Ip, M2ua, M3ua, Sccp, Sctp, Sigtran, Sua};
        let all = [Ip, Sctp, Sigtran, M2ua, M3ua, Sua, Sccp].into_iter();
        all.filter(move |&layer| self.0 >> layer as u16 & 1 == 1)
    }

    /// What to say of a message that was whole all the same.
    pub fn warning(self) -> Option<String> {
        if self.is_empty() {
            return None;
        }
        let names: Vec<_> = self.layers().map(|layer| layer.to_string()).collect();
        Some(format!(
            "{}: the length is too large, but the message inside is whole",
            names.join(", ")
        ))
    }
}
