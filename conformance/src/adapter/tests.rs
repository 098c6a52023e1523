//! Commands that misbehave, written for the shell.

use std::time::Duration;

use sigcodec::{Catalogue, Schema, Subject};

use super::{Adapter, Answer, Breakdown, Declined, Link, Program, Reason, Reply, Request};

const HELLO: &str = r#"read -r line; echo '{"name":"mock","actions":["recode"]}'"#;
const PATIENT: Duration = Duration::from_secs(60);
const HASTY: Duration = Duration::from_secs(2);

fn release() -> &'static Schema {
    Catalogue::builtin().argument("releaseCall", None).unwrap()
}

/// Does `misdeed` when the input is `bad0`, and otherwise answers `0400`.
fn mock(misdeed: &str, timeout: Duration) -> Program {
    let script = format!(
        r#"{HELLO}; while read -r line; do
            case $line in *bad0*) {misdeed};; *) echo '{{"hex":"0400"}}';; esac
        done"#
    );
    Program::start(&script, timeout).unwrap()
}

fn provoke(program: &Program) -> Reason {
    program.recode(release(), &[0xba, 0xd0]).unwrap_err().0
}

#[track_caller]
fn breaks_and_recovers(misdeed: &str, timeout: Duration, expected: Breakdown, words: &str) {
    let program = mock(misdeed, timeout);
    let Reason::Broke(breakdown, complaint) = provoke(&program) else {
        panic!("`{misdeed}` is no breakdown");
    };
    assert_eq!(breakdown, expected, "{complaint}");
    assert!(complaint.contains(words), "{complaint}");
    assert_eq!(program.recode(release(), &[]), Ok(vec![4, 0]));
}

#[test]
fn a_death_is_reported_with_its_status_and_last_words() {
    let words = "(exit status: 3); its standard error ends: no memory";
    breaks_and_recovers(
        "echo no memory >&2; exit 3",
        PATIENT,
        Breakdown::Died,
        words,
    );
}

#[test]
fn a_closed_pipe_is_a_death() {
    breaks_and_recovers(
        "exec >&-; sleep 600",
        PATIENT,
        Breakdown::Died,
        "closed its output",
    );

    let script = r#"read -r line; exec <&-; echo '{"actions":["recode"]}'; sleep 600"#;
    let reason = provoke(&Program::start(script, PATIENT).unwrap());
    assert_eq!(
        reason,
        Reason::Broke(Breakdown::Died, "closed its input".into())
    );
}

#[test]
fn nonsense_is_reported() {
    for misdeed in [
        "echo ready",
        "yes",
        "echo '[]'",
        "echo '{}'",
        r#"echo '{"hex":"0g"}'"#,
        r#"echo '{"hex":4}'"#,
        r#"echo '{"hex":"00","error":"both"}'"#,
        r"printf '\377\n'",
    ] {
        breaks_and_recovers(misdeed, PATIENT, Breakdown::Nonsense, "expected an object");
    }
}

#[test]
fn an_endless_line_is_cut_off() {
    breaks_and_recovers("cat /dev/zero", PATIENT, Breakdown::Nonsense, "16 MiB");
}

#[test]
fn a_flood_on_standard_error_does_no_harm() {
    let program = mock(
        r#"head -c 1000000 /dev/zero >&2; echo '{"error":"no"}'"#,
        PATIENT,
    );
    assert_eq!(provoke(&program), Reason::Refused("no".into()));
}

#[test]
fn a_hang_ends_with_the_whole_process_group() {
    // Opening the pipe here waits for the grandchild, and reading it waits for its death.
    let folder = tempfile::tempdir().unwrap();
    let pipe = folder.path().join("alive");
    let made = std::process::Command::new("mkfifo").arg(&pipe).status();
    assert!(made.unwrap().success());
    let misdeed = format!("(sleep 600; echo survived) >'{}' & wait", pipe.display());
    let watcher = std::thread::spawn(|| std::fs::read_to_string(pipe).unwrap());
    breaks_and_recovers(&misdeed, HASTY, Breakdown::Hung, "no reply within 2 s");
    assert_eq!(watcher.join().unwrap(), "");
}

#[test]
fn an_adapter_that_cannot_be_restarted_is_given_up() {
    let folder = tempfile::tempdir().unwrap();
    let script = format!("mkdir '{}/once' || exit; {HELLO}", folder.path().display());
    let program = Program::start(&script, PATIENT).unwrap();
    assert!(matches!(
        provoke(&program),
        Reason::Broke(Breakdown::Died, _)
    ));
    assert!(matches!(provoke(&program), Reason::Abandoned(why) if why.contains("hello")));
}

#[test]
fn control_codes_are_spelt_out() {
    let program = mock(
        r#"printf '%s\n' '{"error":"\u001b[2J\u009b\u202e\n."}'"#,
        PATIENT,
    );
    assert_eq!(
        provoke(&program),
        Reason::Refused(r"\u{1b}[2J\u{9b}\u{202e}\n.".into())
    );
}

#[test]
fn an_action_that_is_not_offered_is_not_sent() {
    let answer = mock("exit", PATIENT).decode(release(), &[0xba, 0xd0]);
    assert_eq!(answer, Err(Declined::unsupported()));
}

#[test]
fn a_command_that_does_not_answer_hello_is_an_error() {
    for (command, words) in [
        ("sleep 600", "no reply within 2 s"),
        ("cat", r#"found: {"action":"hello"}"#),
        ("./no-such-adapter", "exit status: 127"),
        (
            r#"read -r line; echo '{"actions":[]}'"#,
            "recode, decode or encode",
        ),
    ] {
        let error = Program::start(command, HASTY).err().unwrap().to_string();
        assert!(
            error.contains("did not answer hello") && error.contains(words),
            "{error}"
        );
    }
}

#[test]
fn an_error_code_is_not_sent_as_an_opcode() {
    let schema = Catalogue::builtin()
        .argument("unknownSubscriber", None)
        .unwrap();
    assert_eq!(
        super::request_line(Subject::Operation(schema), &Request::Recode(vec![0x30, 0])),
        r#"{"action":"recode","operation":"unknownSubscriber","variant":"map3","ancestors":[],"type":"UnknownSubscriberParam","opcode":null,"result":false,"errorCode":1,"hex":"3000"}"#
    );
}

#[test]
fn a_request_names_the_key_of_a_bare_value() {
    let schema = Catalogue::builtin().argument("releaseCall", Some("camel2"));
    let line = super::request_line(
        Subject::Operation(schema.unwrap()),
        &Request::Decode(vec![]),
    );
    assert!(line.contains(r#""key":"initialCallSegment""#), "{line}");
}

/// Gives each input back, and does `misdeed` in place of that for `bad0`.
fn echoing(misdeed: &str) -> String {
    format!(
        r#"{HELLO}; while read -r line; do
            case $line in *bad0*) {misdeed};; *) printf '%s\n' "$line";; esac
        done"#
    )
}

/// Sends a harmless flight, and then one with `bad0` as the fourth of twelve inputs.
fn second_flight(script: &str) -> Vec<Reply> {
    let program = Program::start(script, HASTY).unwrap();
    let mut link = Link::default();
    let mut send = |bad| {
        let input = |at| {
            if at == bad {
                vec![0xba, 0xd0]
            } else {
                vec![at]
            }
        };
        let requests = Vec::from_iter((0..12).map(input).map(Request::Recode));
        let flight = requests
            .iter()
            .map(|one| (Subject::Operation(release()), one));
        link.send(&program, &Vec::from_iter(flight))
    };
    assert_eq!(send(99), echoes(12));
    send(3)
}

fn echoes(count: u8) -> Vec<Reply> {
    Vec::from_iter((0..count).map(|at| Ok(Answer::Octets(vec![at]))))
}

#[test]
fn a_breakdown_among_several_requests_is_pinned_on_its_input() {
    // The last gives no reply and reads on, so that each later reply comes one place early.
    for (misdeed, expected) in [
        ("exit 3", Breakdown::Died),
        ("echo ready", Breakdown::Nonsense),
        ("sleep 600", Breakdown::Hung),
        (":", Breakdown::Hung),
    ] {
        let mut replies = second_flight(&echoing(misdeed));
        let last = replies.pop().unwrap();
        assert!(
            matches!(last, Err(Reason::Broke(how, _)) if how == expected),
            "{misdeed}: {last:?}"
        );
        assert_eq!(replies, echoes(3), "{misdeed}");
    }
}

#[test]
fn an_adapter_that_takes_each_read_for_one_line_gets_one_request_at_a_time() {
    let script = format!(
        r#"{HELLO}; while line=$(dd bs=65536 count=1 2>/dev/null) && [ "$line" ]; do
            printf '%s\n' "$line" | tail -n 1
        done"#
    );
    let mut expected = echoes(12);
    expected[3] = Ok(Answer::Octets(vec![0xba, 0xd0]));
    assert_eq!(second_flight(&script), expected);
}
