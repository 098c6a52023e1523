//! The one driver that has a socket and a clock.

mod sctp;
mod url;

use std::io::{self, ErrorKind, Read, Write};
use std::net::{SocketAddr, UdpSocket};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant, SystemTime};

use mio::net::{TcpListener, TcpStream};
use mio::{Events, Interest, Poll, Token};
use socket2::{Domain, SockRef, Type};
pub use url::Url;

use crate::role::{Role, Transport};
use crate::tester::Tester;

/// The longest that the driver sleeps, so that it sees a stop and shows progress.
const GLANCE: Duration = Duration::from_millis(100);
const RETRY: Duration = Duration::from_millis(200);
const CONNECTING: Duration = Duration::from_secs(2);
/// What is read before timers and writing get their turn.
const BATCH: usize = 64 << 10;

type Watcher<'w> = Box<dyn FnMut(&mut Tester<'_>) + Send + 'w>;

/// Carries a link over TCP or kernel SCTP, on the thread that runs it. It connects again, or takes
/// the next peer, when a connection is lost.
pub struct Socket<'w> {
    url: Url,
    targets: Vec<SocketAddr>,
    local_port: Option<u16>,
    /// An SCTP socket of the one-to-one style accepts and reads as one of TCP does.
    listener: Option<TcpListener>,
    stream: Option<TcpStream>,
    poll: Poll,
    start: Instant,
    epoch: Duration,
    next_attempt: Duration,
    stop: Arc<AtomicBool>,
    watcher: Watcher<'w>,
}

fn open(url: &Url, address: SocketAddr) -> io::Result<socket2::Socket> {
    let domain = Domain::for_address(address);
    let socket = match url.is_sctp {
        true => sctp::socket(domain)?,
        false => socket2::Socket::new(domain, Type::STREAM, None)?,
    };
    // On Windows this would let the socket take a port that another has.
    socket.set_reuse_address(cfg!(unix))?;
    Ok(socket)
}

impl<'w> Socket<'w> {
    fn new(url: &Url) -> io::Result<Self> {
        Ok(Self {
            url: url.clone(),
            targets: url.resolve()?,
            local_port: None,
            listener: None,
            stream: None,
            poll: Poll::new()?,
            start: Instant::now(),
            epoch: SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default(),
            next_attempt: Duration::ZERO,
            stop: Arc::default(),
            watcher: Box::new(|_| {}),
        })
    }

    /// A socket that will connect to `url` when it is run. It fails now if the name is unknown, or
    /// if the system has no SCTP.
    pub fn connect(url: &Url) -> io::Result<Self> {
        let socket = Self::new(url)?;
        let opened = socket.targets.iter().map(|&target| open(url, target));
        opened.reduce(|first, next| first.or(next)).transpose()?;
        Ok(socket)
    }

    /// A socket that listens at `url` from now on. With port 0 the system picks one.
    pub fn listen(url: &Url) -> io::Result<Self> {
        let mut socket = Self::new(url)?;
        let address = *socket.targets.first().ok_or(ErrorKind::AddrNotAvailable)?;
        let listener = open(url, address)?;
        listener.bind(&address.into())?;
        listener.listen(8)?;
        listener.set_nonblocking(true)?;
        let mut listener = TcpListener::from_std(listener.into());
        (socket.poll.registry()).register(&mut listener, Token(0), Interest::READABLE)?;
        (socket.url, socket.listener) = (url.at(listener.local_addr()?), Some(listener));
        Ok(socket)
    }

    /// Where it connects to, or listens.
    pub fn address(&self) -> &Url {
        &self.url
    }

    /// Connects from this port, by which a peer may know the tester.
    #[must_use]
    pub fn local_port(self, port: u16) -> Self {
        let local_port = Some(port);
        Self { local_port, ..self }
    }

    /// [Stops](Tester::stop) the run once another thread sets this flag.
    #[must_use]
    pub fn stop_on(self, stop: Arc<AtomicBool>) -> Self {
        Self { stop, ..self }
    }

    /// Shows the tester to `watcher` about ten times a second, and when a run ends.
    #[must_use]
    pub fn watch(self, watcher: impl FnMut(&mut Tester<'_>) + Send + 'w) -> Self {
        let watcher = Box::new(watcher);
        Self { watcher, ..self }
    }

    fn dial(&self, target: SocketAddr) -> io::Result<socket2::Socket> {
        let socket = open(&self.url, target)?;
        if self.url.is_sctp || self.local_port.is_some() {
            // With no address of its own, SCTP would offer the peer every address of the host.
            // Connecting a UDP socket finds the one on the route, and sends nothing.
            let any = if target.is_ipv4() {
                "0.0.0.0:0"
            } else {
                "[::]:0"
            };
            let probe = UdpSocket::bind(any)?;
            probe.connect(target)?;
            let local = SocketAddr::new(probe.local_addr()?.ip(), self.local_port.unwrap_or(0));
            socket.bind(&local.into())?;
        }
        socket.connect_timeout(&target.into(), CONNECTING)?;
        // With nobody listening, the system may pick the target's port and join it to itself.
        match socket.local_addr()?.as_socket() == Some(target) {
            true => Err(ErrorKind::ConnectionRefused.into()),
            false => Ok(socket),
        }
    }

    /// Takes a peer that waits, or makes an attempt to connect if one is due.
    fn establish(&mut self) -> io::Result<Option<TcpStream>> {
        let mut stream = match &self.listener {
            Some(listener) => match listener.accept() {
                Err(error) if error.kind() == ErrorKind::WouldBlock => return Ok(None),
                accepted => accepted?.0,
            },
            None if self.start.elapsed() < self.next_attempt => return Ok(None),
            None => {
                let mut dialled = Err(ErrorKind::AddrNotAvailable.into());
                for &target in &self.targets {
                    dialled = dialled.or_else(|_: io::Error| self.dial(target));
                }
                self.next_attempt = self.start.elapsed() + RETRY;
                let socket = dialled?;
                socket.set_nonblocking(true)?;
                TcpStream::from_std(socket.into())
            }
        };
        match self.url.is_sctp {
            true => sctp::set_nodelay(&SockRef::from(&stream))?,
            false => stream.set_nodelay(true)?,
        }
        let interests = Interest::READABLE | Interest::WRITABLE;
        self.poll
            .registry()
            .register(&mut stream, Token(1), interests)?;
        Ok(Some(stream))
    }

    fn advice(&self, error: &io::Error) -> String {
        let check = match error.kind() {
            ErrorKind::ConnectionRefused => {
                "check that the peer listens there, and on this transport"
            }
            ErrorKind::AddrInUse | ErrorKind::AddrNotAvailable | ErrorKind::PermissionDenied => {
                "check that --local-port is free and allowed"
            }
            _ => "check the address, the route and any firewall",
        };
        format!("no connection was made to {}: {error}; {check}", self.url)
    }

    fn write(&mut self, tester: &mut Tester<'_>) -> io::Result<()> {
        while let Some(stream) = self.stream.as_mut().filter(|_| !tester.unsent().is_empty()) {
            let written = match self.url.is_sctp {
                true => sctp::send(&SockRef::from(&*stream), tester.unsent()),
                false => stream.write(tester.unsent()),
            };
            match written {
                Ok(count) => tester.mark_sent(count),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) if error.kind() == ErrorKind::WouldBlock => break,
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    /// Reads what has come, up to a full buffer. SCTP gives one message at a time.
    fn read(&mut self, buffer: &mut [u8], filled: &mut usize) -> io::Result<()> {
        while let Some(stream) = self.stream.as_mut().filter(|_| *filled < buffer.len()) {
            match stream.read(&mut buffer[*filled..]) {
                Ok(0) => return Err(io::Error::other("the peer closed the connection")),
                Ok(count) => *filled += count,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) if error.kind() == ErrorKind::WouldBlock => break,
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }
}

impl<'c> Transport<'c> for Socket<'_> {
    fn run(&mut self, tester: &mut Tester<'c>, role: &mut dyn Role<'c>) {
        tester.attach(self.listener.is_none(), self.epoch);
        let (mut buffer, mut events) = (vec![0; BATCH], Events::with_capacity(4));
        let mut next_glance = Duration::ZERO;
        loop {
            let mut filled = 0;
            let read = self.read(&mut buffer, &mut filled);
            let now = self.start.elapsed();
            if filled > 0 {
                tester.receive(now, &buffer[..filled], role);
            }
            if self.stop.load(Ordering::Relaxed) {
                tester.stop();
            }
            if let Err(error) = read {
                tester.disconnected(now, &error.to_string(), role);
            }
            tester.handle_timeout(now, role);
            // A write that fails leaves the last messages of the peer, and then the cause, to be read.
            let has_failed = self.write(tester).is_err();
            if !tester.is_connected() {
                self.stream = None;
            }
            if now >= next_glance || tester.is_done() {
                (self.watcher)(tester);
                next_glance = now + GLANCE;
            }
            if tester.is_done() {
                return;
            }
            if self.stream.is_none() {
                match self.establish() {
                    Ok(None) => {}
                    Ok(stream) => {
                        self.stream = stream;
                        tester.connected(self.start.elapsed());
                        continue;
                    }
                    Err(error) => tester.unreachable(self.advice(&error)),
                }
            }
            let until = tester
                .next_timeout()
                .unwrap_or(Duration::MAX)
                .min(next_glance);
            let wait = until.saturating_sub(self.start.elapsed());
            if filled < BATCH && !has_failed && !wait.is_zero() {
                // A signal ends the wait early, and no other error can last.
                _ = self.poll.poll(&mut events, Some(wait));
            }
        }
    }
}
