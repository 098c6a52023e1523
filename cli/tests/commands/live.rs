//! `play` and `serve`, over TCP on loopback.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::{Child, ChildStderr, Command, Stdio};

use serde_json::Value;

use crate::run::{BINARY, Folder, repository};

/// Long enough for a machine that is busy with other tests.
const PATIENT: &str = "--timeout 60";

/// A command that listens at a port of the system's choice, and is killed if a test fails.
struct Listener {
    child: Child,
    stderr: BufReader<ChildStderr>,
    url: String,
}

impl Listener {
    fn start(arguments: &str) -> Self {
        let all = format!("{arguments} {PATIENT} --json --listen tcp://127.0.0.1:0");
        let mut command = Command::new(BINARY);
        command.args(all.split(' ')).current_dir(repository());
        let mut child = command
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let stderr = BufReader::new(child.stderr.take().unwrap());
        let mut listener = Self {
            child,
            stderr,
            url: String::new(),
        };
        listener.url = listener.says("listening at ");
        listener
    }

    /// Waits for a line with these words, and gives the rest of it.
    fn says(&mut self, words: &str) -> String {
        let mut lines = (&mut self.stderr).lines().map(Result::unwrap);
        lines
            .find_map(|line| Some(line.split_once(words)?.1.to_owned()))
            .expect(words)
    }

    fn interrupt(&self) {
        Folder::new()
            .sh(&format!("kill -INT {}", self.child.id()))
            .quiet();
    }

    /// The exit code and the report.
    fn end(&mut self) -> (i32, Value) {
        let report = serde_json::from_reader(self.child.stdout.take().unwrap()).unwrap();
        (self.child.wait().unwrap().code().unwrap(), report)
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        _ = (self.child.kill(), self.child.wait());
    }
}

fn ids(report: &Value) -> Vec<&str> {
    let findings = report["findings"].as_array().unwrap();
    findings
        .iter()
        .map(|it| it["id"].as_str().unwrap())
        .collect()
}

fn json(text: &str) -> Value {
    text.parse().unwrap_or_else(|_| panic!("{text}"))
}

#[test]
fn a_capture_is_played_once_and_both_ends_stop_by_themselves() {
    let (mut serve, folder) = (
        Listener::start("serve samples/prepaid-call.pcap"),
        Folder::with_sample(),
    );
    let play = format!(
        "sigcodec play samples/prepaid-call.pcap {PATIENT} --connect {}",
        serve.url
    );
    let ran = folder.sh(&format!("{play} --pcap run.pcap --junit run.xml"));
    assert!(
        ran.code == 0 && ran.stdout.contains("passed: 1 call"),
        "{ran:?}"
    );
    let (code, report) = serve.end();
    assert_eq!((code, &report["load"]["received"]), (0, &4.into()));
    assert_eq!(
        folder
            .sh("sigcodec compare samples/prepaid-call.pcap run.pcap")
            .code,
        0
    );
    folder
        .sh(&format!("{play} --pcap run.pcap"))
        .says(2, "--force");
}

#[test]
fn either_command_can_listen_and_a_load_writes_its_table_and_its_chart() {
    let folder = tempfile::tempdir().unwrap();
    let [csv, html] = ["load.csv", "load.html"].map(|name| folder.path().join(name));
    let files = format!("--csv {} --html {}", csv.display(), html.display());
    let mut play = Listener::start(&format!(
        "play samples/prepaid.json --calls 50 --max-open 9 {files} --threshold max=0ms"
    ));
    let sample = repository().join("samples/prepaid.json");
    let served = Folder::new().sh(&format!(
        "sigcodec serve {} {PATIENT} --calls 50 --connect {}",
        sample.display(),
        play.url
    ));
    assert!(
        served.code == 0 && served.stdout.contains("passed: 50 calls"),
        "{served:?}"
    );
    let (code, report) = play.end();
    assert_eq!(
        (code, ids(&report), &report["load"]["mostOpen"]),
        (1, vec!["threshold/max"], &9.into())
    );
    let table = std::fs::read_to_string(csv).unwrap();
    let started = table
        .lines()
        .skip(1)
        .map(|row| row.split(',').nth(1).unwrap().parse::<u32>().unwrap());
    assert_eq!(started.sum::<u32>(), 50);
    assert!(std::fs::read_to_string(html).unwrap().contains("<svg"));
}

#[test]
fn a_written_scenario_is_edited_and_its_finding_goes_into_a_baseline() {
    let (mut serve, folder) = (
        Listener::start("serve samples/prepaid-call.pcap --stay"),
        Folder::with_sample(),
    );
    let write = "sigcodec play samples/prepaid-call.pcap --write-scenario call.json";
    folder.sh(write).says(0, "1 scenario written");
    folder.sh(write).says(2, "--force");
    let text = String::from_utf8(folder.read("call.json")).unwrap();
    let folder = folder.with(
        "call.json",
        text.replace("Duration\":450", "Duration\":{\"$min\":451}"),
    );
    let play = format!("sigcodec play call.json {PATIENT} --connect {}", serve.url);
    let ran = folder.sh(&play);
    assert!(
        ran.code == 1 && ran.stdout.contains("(call.json:6), and 450 came"),
        "{ran:?}"
    );
    assert_eq!(
        folder
            .sh(&format!("{play} --write-baseline known.txt"))
            .code,
        0
    );
    assert_eq!(folder.sh(&format!("{play} --baseline known.txt")).code, 0);
    serve.interrupt();
    let (code, report) = serve.end();
    assert_eq!((code, &report["load"]["ended"]), (0, &3.into()));
}

#[test]
fn ctrl_c_aborts_the_open_dialogues_and_writes_the_report() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("service.json");
    let text = std::fs::read_to_string(repository().join("samples/busy.json")).unwrap();
    std::fs::write(&file, text.replace("\"after\":2,", "\"after\":600,")).unwrap();
    let mut play = Listener::start(&format!("play {} --real-time", file.display()));
    let serve = format!(
        "sigcodec serve {} {PATIENT} --json --calls 1 --connect {}",
        file.display(),
        play.url
    );
    let serving = std::thread::spawn(move || Folder::new().sh(&serve));
    play.says("the link is up");
    play.interrupt();
    let (code, report) = play.end();
    assert_eq!((code, &report["load"]["stopped"]), (1, &1.into()));
    assert_eq!(ids(&json(&serving.join().unwrap().stdout)), ["aborted"]);
}

#[test]
fn a_server_outlives_a_peer_that_sends_rubbish() {
    let mut serve = Listener::start("serve samples/prepaid-call.pcap");
    let address = serve.url.trim_start_matches("tcp://").to_owned();
    drop(TcpStream::connect(&address).unwrap());
    let mut stranger = TcpStream::connect(&address).unwrap();
    stranger.write_all(b"GET / HTTP/1.1\r\n\r\n").unwrap();
    _ = stranger.read_to_end(&mut Vec::new());
    let play = format!(
        "sigcodec play samples/prepaid-call.pcap {PATIENT} --connect {}",
        serve.url
    );
    assert_eq!(Folder::with_sample().sh(&play).code, 0);
    let (code, report) = serve.end();
    assert_eq!((code, ids(&report)), (1, vec!["link/rubbish"]));
}

#[test]
fn nothing_is_sent_without_a_peer_or_with_a_mistake_in_the_file() {
    let (peer, folder) = (
        TcpListener::bind("127.0.0.1:0").unwrap(),
        Folder::with_sample(),
    );
    let connect = format!("--connect tcp://{}", peer.local_addr().unwrap());
    let folder = folder.with(
        "bad.json",
        "{\"scenario\":\"\",\"variant\":\"camel2\"}\n{\"send\":\"start\"}",
    );
    folder
        .sh(&format!("sigcodec play bad.json {connect}"))
        .says(2, "bad.json:2: expected one of begin");
    folder
        .sh("sigcodec play samples/prepaid-call.pcap")
        .says(2, "--connect URL");
    peer.set_nonblocking(true).unwrap();
    assert!(peer.accept().is_err());

    // The peer's system takes the connection, and nobody answers on it.
    let ran = folder.sh(&format!(
        "sigcodec play samples/prepaid-call.pcap {connect} --timeout 0.2"
    ));
    assert!(
        ran.code == 1 && ran.stdout.contains("ASP Up got no answer"),
        "{ran:?}"
    );
}

#[test]
fn generated_calls_pass_the_prepaid_service_and_a_finding_is_saved_as_a_scenario() {
    let (mut serve, folder) = (Listener::start("serve"), Folder::with_sample());
    let check = |url: &str| {
        let flags = "--variant camel1 --like samples/prepaid-call.pcap --cases 5 --rate 400";
        format!("sigcodec check CALL {flags} --connect {url} --json --save found")
    };
    let ran = folder.sh(&format!("{} {PATIENT}", check(&serve.url)));
    let report = json(&ran.stdout);
    assert_eq!((ran.code, ids(&report)), (0, vec![]), "{ran:?}");
    serve.interrupt();
    assert_eq!(serve.end().1["load"]["started"], report["cases"]);

    // This peer reads the Begin and says nothing.
    let silent =
        r#"{"scenario":"silent","variant":"camel1"} {"expect":[{"operation":"initialDP"}]}"#;
    let scenario = tempfile::Builder::new().suffix(".json").tempfile().unwrap();
    std::fs::write(&scenario, silent).unwrap();
    let serve = Listener::start(&format!("serve {} --stay", scenario.path().display()));
    let ran = folder.sh(&format!("{} --timeout 1", check(&serve.url)));
    let report = json(&ran.stdout);
    assert_eq!(
        (ran.code, ids(&report)),
        (1, vec!["no-instruction/initialDP"]),
        "{ran:?}"
    );
    let play = format!(
        "sigcodec play found/no-instruction.initialDP.json --timeout 1 --connect {}",
        serve.url
    );
    let ran = folder.sh(&play);
    assert!(ran.code == 1 && ran.stdout.contains("lost/"), "{ran:?}");
}
