//! Where a link goes.

use std::fmt;
use std::net::{SocketAddr, ToSocketAddrs};
use std::str::FromStr;

/// `tcp://HOST:PORT` or `sctp://HOST:PORT`. With no port it is M3UA's 2905.
///
/// ```
/// use sigcodec_live::Url;
///
/// assert_eq!("sctp://[::1]".parse::<Url>()?.to_string(), "sctp://[::1]:2905");
/// assert!("tcp://:2905".parse::<Url>().is_err());
/// # Ok::<(), String>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Url {
    pub(super) is_sctp: bool,
    host: String,
    port: u16,
}

impl FromStr for Url {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let wrong = |what: &str| format!("{what}, as in tcp://127.0.0.1:2905 or sctp://[::1]:2905");
        let (is_sctp, rest) = match text.split_once("://") {
            Some((scheme, rest)) if scheme.eq_ignore_ascii_case("tcp") => (false, rest),
            Some((scheme, rest)) if scheme.eq_ignore_ascii_case("sctp") => (true, rest),
            _ => return Err(wrong("expected tcp:// or sctp:// before the address")),
        };
        let rest = rest.trim_end_matches('/');
        let (host, port) = match rest.rsplit_once(':').filter(|_| !rest.ends_with(']')) {
            Some((host, port)) => (
                host,
                port.parse()
                    .map_err(|_| wrong("expected a port of 0 to 65535"))?,
            ),
            None => (rest, sigcodec_capture::wire::m3ua::PORT),
        };
        let bare = host
            .strip_prefix('[')
            .and_then(|host| host.strip_suffix(']'));
        let is_name = |c: char| c.is_ascii_alphanumeric() || "-._".contains(c);
        match bare {
            Some(host) if host.parse::<std::net::Ipv6Addr>().is_ok() => {}
            None if !host.is_empty() && host.chars().all(is_name) => {}
            _ => return Err(wrong("expected a host name or an IP address")),
        }
        let host = bare.unwrap_or(host).to_owned();
        Ok(Self {
            is_sctp,
            host,
            port,
        })
    }
}

impl fmt::Display for Url {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let scheme = if self.is_sctp { "sctp" } else { "tcp" };
        match self.host.contains(':') {
            true => write!(f, "{scheme}://[{}]:{}", self.host, self.port),
            false => write!(f, "{scheme}://{}:{}", self.host, self.port),
        }
    }
}

impl Url {
    pub(super) fn resolve(&self) -> std::io::Result<Vec<SocketAddr>> {
        Ok((&*self.host, self.port).to_socket_addrs()?.collect())
    }

    pub(super) fn at(&self, address: SocketAddr) -> Self {
        Self {
            is_sctp: self.is_sctp,
            host: address.ip().to_string(),
            port: address.port(),
        }
    }
}
