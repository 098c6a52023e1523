//! The kernel's one-to-one SCTP socket (RFC 6458 §4), which only Linux has here.

use std::io;

use socket2::{Domain, Socket};

#[cfg(not(target_os = "linux"))]
pub(super) use absent::{send, set_nodelay, socket};
#[cfg(target_os = "linux")]
pub(super) use linux::{send, set_nodelay, socket};

#[cfg(target_os = "linux")]
mod linux {
    use nix::{libc, setsockopt_impl, sockopt_impl};
    use sigcodec_capture::wire::m3ua;
    use sigcodec_capture::wire::sigtran::Header;
    use socket2::{MsgHdr, Protocol, Type};

    use super::{Domain, Socket, io};

    const SCTP_NODELAY: libc::c_int = 3;
    const SCTP_SNDINFO: libc::c_int = 2;

    sockopt_impl!(NoDelay, SetOnly, libc::IPPROTO_SCTP, SCTP_NODELAY, bool);

    pub fn socket(domain: Domain) -> io::Result<Socket> {
        Socket::new(
            domain,
            Type::STREAM,
            Some(Protocol::from(libc::IPPROTO_SCTP)),
        )
        .map_err(|error| {
            let advice =
                format!("this system has no SCTP ({error}); try `modprobe sctp`, or tcp://");
            io::Error::new(io::ErrorKind::Unsupported, advice)
        })
    }

    pub fn set_nodelay(socket: &Socket) -> io::Result<()> {
        Ok(nix::sys::socket::setsockopt(socket, NoDelay, &true)?)
    }

    /// Sends the first M3UA message of `octets` on its stream, and gives its length.
    pub fn send(socket: &Socket, octets: &[u8]) -> io::Result<usize> {
        let header = Header::parse(octets).map_err(io::Error::other)?;
        let is_data = (header.class, header.kind) == m3ua::DATA;
        let stream = if is_data { m3ua::DATA_STREAM } else { 0 };
        // A `cmsghdr`, and an `sctp_sndinfo`: stream, flags, protocol, context and association.
        let control = [
            &(size_of::<usize>() + 24).to_ne_bytes()[..],
            &libc::IPPROTO_SCTP.to_ne_bytes(),
            &SCTP_SNDINFO.to_ne_bytes(),
            &stream.to_ne_bytes(),
            &[0; 2],
            &m3ua::PAYLOAD_PROTOCOL.to_be_bytes(),
            &[0; 8],
        ]
        .concat();
        let message = [io::IoSlice::new(&octets[..header.length as usize])];
        let message = MsgHdr::new().with_buffers(&message).with_control(&control);
        socket.sendmsg(&message, libc::MSG_NOSIGNAL)
    }
}

#[cfg(not(target_os = "linux"))]
mod absent {
    use super::{Domain, Socket, io};

    fn unsupported() -> io::Error {
        io::Error::new(io::ErrorKind::Unsupported, "SCTP needs Linux; use tcp://")
    }

    pub fn socket(_: Domain) -> io::Result<Socket> {
        Err(unsupported())
    }

    pub fn set_nodelay(_: &Socket) -> io::Result<()> {
        Err(unsupported())
    }

    pub fn send(_: &Socket, _: &[u8]) -> io::Result<usize> {
        Err(unsupported())
    }
}
