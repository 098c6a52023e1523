//! The arguments of a link to a running service, and what a terminal shows while it is used.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use sigcodec::display::printable;
use sigcodec_live::{Overrides, Settings, Socket, Tester, Url};

use crate::failure::{Failure, Outcome};
use crate::{interrupt, output};

/// Where the link goes, and how each end is addressed. There is no default peer.
#[derive(clap::Args)]
#[command(next_help_heading = "Link")]
pub struct LinkFlags {
    /// Connect to tcp://HOST:PORT or sctp://HOST:PORT
    #[arg(long, value_name = "URL", conflicts_with = "listen")]
    pub connect: Option<Url>,
    /// Wait for the peer at tcp://HOST:PORT or sctp://HOST:PORT
    #[arg(long, value_name = "URL")]
    pub listen: Option<Url>,
    /// Connect from this port
    #[arg(long, value_name = "PORT", requires = "connect")]
    local_port: Option<u16>,
    /// The routing context of M3UA
    #[arg(long, value_name = "N")]
    routing_context: Option<u32>,
    /// The network appearance of M3UA
    #[arg(long, value_name = "N")]
    network_appearance: Option<u32>,
    /// The ASP identifier in ASP Up
    #[arg(long, value_name = "N", requires = "connect")]
    asp_id: Option<u32>,
    /// The traffic mode in ASP Active
    #[arg(long, value_name = "MODE", requires = "connect")]
    traffic_mode: Option<TrafficMode>,
    /// Send a heartbeat after this much silence; 0 sends none
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = seconds)]
    heartbeat: Duration,
    /// How long the link may take to come up or back [default: --timeout with --connect, else no limit]
    #[arg(long, value_name = "SECONDS", value_parser = wait)]
    link_timeout: Option<Duration>,
    /// The network indicator: 0 is international, 2 is national [default: 0, or that of a Begin]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(0..4))]
    network_indicator: Option<u8>,
    /// The tester's point code, as a number or as 3-8-3 [default: the scenario's]
    #[arg(long, value_name = "CODE")]
    local_pc: Option<String>,
    /// The tester's subsystem number
    #[arg(long, value_name = "N")]
    local_ssn: Option<u8>,
    /// The tester's global title
    #[arg(long, value_name = "DIGITS")]
    local_gt: Option<String>,
    /// The other side's point code
    #[arg(long, value_name = "CODE")]
    remote_pc: Option<String>,
    /// The other side's subsystem number
    #[arg(long, value_name = "N")]
    remote_ssn: Option<u8>,
    /// The other side's global title
    #[arg(long, value_name = "DIGITS")]
    remote_gt: Option<String>,
    /// Route on point codes and subsystems, not on global titles
    #[arg(long)]
    route_on_ssn: bool,
}

/// The numbers are those of RFC 4666 §3.7.1.
#[derive(Clone, Copy, clap::ValueEnum)]
enum TrafficMode {
    Override = 1,
    Loadshare,
    Broadcast,
}

/// Reads a time of up to a year.
pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text
        .parse()
        .ok()
        .filter(|it| (0.0..=31_622_400.0).contains(it));
    (seconds.map(Duration::from_secs_f64)).ok_or("expected a number of seconds, such as 0.5")
}

/// Reads a time that is not zero.
pub fn wait(text: &str) -> Result<Duration, &'static str> {
    let wait = Some(seconds(text)?).filter(|it| it.as_micros() > 0);
    wait.ok_or("expected a number of seconds above 0")
}

/// Reads a count of calls a second.
pub fn rate(text: &str) -> Result<f64, &'static str> {
    let rate = text
        .parse()
        .ok()
        .filter(|rate| (0.001..=1e7).contains(rate));
    rate.ok_or("expected 0.001 to 10000000 calls a second")
}

impl LinkFlags {
    pub fn settings(&self) -> Outcome<Settings> {
        let end = |code: &Option<String>, ssn, title: &Option<String>| {
            Overrides::new(code.as_deref(), ssn, title.as_deref()).map_err(Failure::Usage)
        };
        let mut settings = Settings::default();
        settings.local = end(&self.local_pc, self.local_ssn, &self.local_gt)?;
        settings.remote = end(&self.remote_pc, self.remote_ssn, &self.remote_gt)?;
        settings.routes_on_ssn = self.route_on_ssn;
        settings.routing_context = self.routing_context;
        settings.network_appearance = self.network_appearance;
        settings.network_indicator = self.network_indicator;
        settings.asp_identifier = self.asp_id;
        settings.traffic_mode = self.traffic_mode.map(|mode| mode as u32);
        settings.heartbeat = Some(self.heartbeat).filter(|it| !it.is_zero());
        settings.link_timeout = self.link_timeout;
        Ok(settings)
    }

    /// The socket, which Ctrl-C stops, and which shows what happens on standard error.
    pub fn socket(&self) -> Outcome<Socket<'static>> {
        let socket = match (&self.connect, &self.listen) {
            (Some(url), _) => Socket::connect(url)
                .map_err(|error| Failure::Fault(format!("cannot connect to {url}: {error}")))?,
            (_, Some(url)) => Socket::listen(url)
                .map_err(|error| Failure::Fault(format!("cannot listen at {url}: {error}")))?,
            (None, None) => {
                let advice = "name the peer with --connect URL, or wait for it with --listen URL";
                return Err(Failure::Usage(advice.into()));
            }
        };
        let socket = socket.stop_on(interrupt::flag()).watch(progress());
        if self.listen.is_some() {
            output::note(format_args!("listening at {}", socket.address()));
        }
        Ok(match self.local_port {
            Some(port) => socket.local_port(port),
            None => socket,
        })
    }
}

/// Prints the tester's notices, and its counts: in place on a terminal, and else every ten seconds.
fn progress() -> impl FnMut(&mut Tester<'_>) + Send {
    let style = ProgressStyle::with_template("{wide_msg}").expect("the template is well formed");
    let (bar, mut printed) = (ProgressBar::no_length().with_style(style), 0);
    move |tester| {
        for notice in tester.take_notices() {
            bar.suspend(|| output::note(printable(&notice)));
        }
        let (totals, seconds) = (tester.statistics().totals(), bar.elapsed().as_secs());
        let line = format!(
            "{seconds} s: {} calls started, {} open, {} failed, {} missed",
            totals.started,
            totals.open(),
            totals.failed,
            totals.missed
        );
        if tester.is_done() {
            bar.set_message("");
        } else if !bar.is_hidden() {
            bar.set_message(line);
        } else if totals.started > 0 && std::mem::replace(&mut printed, seconds / 10) < seconds / 10
        {
            output::note(line);
        }
    }
}
