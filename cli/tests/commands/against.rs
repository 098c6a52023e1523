//! `sigcodec check --against`, with adapters that are shell commands.

use serde_json::Value;

use crate::examples::{blocks, page};
use crate::run::{Folder, repository, sh};

const CHECK: &str = "sigcodec check ReleaseCall --variant camel2 --cases 5";

/// An adapter that does `misdeed` for the input `04028081`, and otherwise is sigcodec's.
fn misbehaving(misdeed: &str) -> Folder {
    let script = format!(
        r#"read -r line; echo '{{"name":"<b>mock","actions":["recode"]}}'
        mkfifo in$$ out$$; sigcodec adapter <in$$ >out$$ 2>&1 & exec 3>in$$ 4<out$$; rm in$$ out$$
        while read -r line; do
            case $line in
                *'"04028081"'*) {misdeed};;
                *) printf '%s\n' "$line" >&3; read -r line <&4; printf '%s\n' "$line";;
            esac
        done"#
    );
    Folder::new().with("mock.sh", script)
}

#[track_caller]
fn failure(folder: &Folder, arguments: &str, cause: &str) -> Value {
    let ran = folder.sh(&format!(
        "{CHECK} --against 'sh mock.sh' --json {arguments}"
    ));
    assert_eq!(ran.code, 1, "{ran:#?}");
    let report: Value = ran.stdout.parse().unwrap();
    let cells = report["schemas"][0]["properties"].as_array().unwrap();
    let invalid = cells.iter().find(|cell| cell["name"] == "invalid").unwrap();
    assert!(
        invalid["cases"] != 0 && invalid["failed"] == 0,
        "the run went on: {invalid}"
    );
    let failure = &cells[0]["failures"][0];
    assert_eq!(
        (&failure["cause"], &failure["hex"]),
        (&cause.into(), &"04028081".into())
    );
    failure.clone()
}

#[test]
fn our_own_adapter_passes_without_advice() {
    let vectors = repository().join("vectors");
    for arguments in [
        "--variant camel1 --cases 3".into(),
        format!("--replay '{}'", vectors.display()),
    ] {
        let report = sh(&format!(
            "sigcodec check --against 'sigcodec adapter' --json {arguments}"
        ))
        .json();
        assert!(
            report["passed"] == true && report["advised"] == 0,
            "{report}"
        );
        let cells = report["schemas"][0]["properties"].as_array().unwrap();
        assert!(cells.iter().all(|cell| cell["cases"] != 0), "{cells:?}");
    }
}

#[test]
fn a_death_is_reported_and_its_replay_command_fails_again() {
    let folder = misbehaving("echo out of memory >&2; exit 3");
    let failure = failure(&folder, "", "the adapter dies");
    assert!(
        failure["message"]
            .as_str()
            .unwrap()
            .ends_with("out of memory")
    );
    let again = folder.sh(failure["replay"].as_str().unwrap());
    assert!(
        again.code == 1 && again.stdout.contains("the adapter dies"),
        "{again:#?}"
    );
}

#[test]
fn a_hang_is_reported() {
    let folder = misbehaving("sleep 600");
    let vector = r#"{"operation": "releaseCall", "variant": "camel2", "result": false,
        "hex": "04028081", "tree": {"initialCallSegment": "8081"}}"#;
    let folder = folder.with("cause.json", vector);
    let ran = folder.sh("sigcodec check --against 'sh mock.sh' --timeout 3 --replay cause.json");
    assert_eq!(ran.code, 1, "{ran:#?}");
    for words in ["the adapter hangs", "octets  04028081"] {
        assert!(ran.stdout.contains(words), "{ran:#?}");
    }
}

#[test]
fn a_hang_is_shrunk_to_its_member() {
    let script = r#"read -r line; echo '{"actions":["recode"]}'
        while read -r line; do
            case $line in *9f3800*) sleep 600;; *) echo "$line";; esac
        done"#;
    let check = "sigcodec check Connect --variant camel1 --cases 0 --jobs 1 --only 'hangs/*'";
    let ran = (Folder::new().with("mock.sh", script)).sh(&format!(
        "{check} --against 'sh mock.sh' --timeout 2 --json"
    ));
    let report: Value = ran.stdout.parse().unwrap();
    let finding = &report["findings"][0];
    assert_eq!(finding["id"], "hangs/ConnectArg.oCSIApplicable", "{report}");
    assert_eq!(finding["tree"].as_object().unwrap().len(), 2);
    assert!(
        report["shortfall"].is_null() && report["findings"][1].is_null(),
        "{report}"
    );
}

#[test]
fn nonsense_stays_text_in_every_report() {
    let folder = misbehaving(r"printf '<script>\033[2J\n'");
    let arguments = "--html page.html --junit junit.xml";
    failure(&folder, arguments, "the adapter writes nonsense");
    for file in ["page.html", "junit.xml"] {
        let text = String::from_utf8(folder.read(file)).unwrap();
        assert!(text.contains("&lt;script&gt;"), "{text}");
        assert!(
            !["<script>", "<b>mock", "\x1b"]
                .iter()
                .any(|raw| text.contains(raw)),
            "{text}"
        );
    }
}

#[test]
fn saved_vectors_are_replayed() {
    let folder = misbehaving(r#"echo '{"hex":"04028082"}'"#);
    failure(
        &folder,
        "--save found",
        "a value changes at initialCallSegment",
    );
    let replay = |adapter| {
        folder.sh(&format!(
            "sigcodec check --against '{adapter}' --replay found"
        ))
    };
    assert!(
        replay("sh mock.sh")
            .stdout
            .contains("found/valid/camel2/releaseCall/a-value-changes")
    );
    assert_eq!(
        (replay("sh mock.sh").code, replay("sigcodec adapter").code),
        (1, 0)
    );
}

#[test]
fn an_adapter_that_supports_nothing_fails() {
    let ran = sh(&format!(
        r#"{CHECK} --against 'while read -r l; do echo "{{\"actions\":[\"recode\"],\"unsupported\":true}}"; done'"#
    ));
    assert!(
        ran.code == 1 && ran.stdout.contains("supports none"),
        "{ran:#?}"
    );
}

#[test]
fn an_adapter_that_cannot_be_restarted_is_given_up() {
    let ran =
        misbehaving("rm mock.sh; exit").sh(&format!("{CHECK} --against 'sh mock.sh' --jobs 1"));
    assert!(
        ran.code == 1 && ran.stdout.contains("the adapter was given up"),
        "{ran:#?}"
    );
}

#[test]
fn wrong_arguments_are_explained() {
    let own = format!("{CHECK} --against 'sigcodec adapter'");
    sh(&format!("{CHECK} --against no-such-adapter")).says(1, "did not answer hello");
    sh(&format!("{CHECK} --save found")).says(2, "--against");
    sh(&format!("{own} --timeout 0")).says(2, "seconds above 0");
    sh(&format!("{own} --replay .")).says(2, "no vector");
    let folder = Folder::new().with(
        "bad.json",
        r#"{"operation":"releaseCall","variant":"camel2"}"#,
    );
    folder
        .sh(&format!("{own} --replay bad.json"))
        .says(2, "bad.json: a valid vector needs `hex`");
    folder
        .sh(&format!("{own} --save bad.json/found"))
        .says(1, "cannot write");
}

#[test]
fn the_manual_shows_a_test_that_runs() {
    let test =
        std::fs::read_to_string(repository().join("conformance/tests/own_codec.rs")).unwrap();
    assert!(test.contains(blocks(&page("adapters.md"), "rust")[0]));
}

#[test]
fn fuzzing_finds_a_crash_that_is_saved_and_can_be_known() {
    let script = r#"read -r line; echo '{"name":"mock","actions":["recode"]}'
        while read -r line; do
            case $line in *84ffffffff*) exit 3;; *) echo '{"error":"no"}';; esac
        done"#;
    let folder = Folder::new().with("mock.sh", script);
    let check = "sigcodec check ResetTimer --variant camel2 --against 'sh mock.sh' --only 'dies/*'";
    // However short the time, a message with this length is sent.
    let ran = folder.sh(&format!("{check} --fuzz 0.001 --save found --json"));
    assert_eq!(ran.code, 1, "{ran:#?}");
    let report: Value = ran.stdout.parse().unwrap();
    assert_eq!(report["findings"][0]["id"], "dies/huge-length");

    let replayed = folder.sh(&format!("{check} --replay found"));
    assert!(
        replayed.code == 1 && replayed.stdout.contains("dies/huge-length"),
        "{replayed:#?}"
    );
    let known = folder.sh(&format!(
        "echo dies/huge-length >known.txt; {check} --replay found --baseline known.txt"
    ));
    assert_eq!(known.code, 0, "{known:#?}");
    for misuse in [
        "--fuzz 1",
        "--against x --fuzz 0",
        "--against x --fuzz 1 --cases 1",
    ] {
        assert_eq!(sh(&format!("sigcodec check {misuse}")).code, 2, "{misuse}");
    }
}

#[test]
fn a_random_seed_differs_each_time_and_the_report_gives_it() {
    let seed = || {
        sh("sigcodec check ResetTimer --cases 1 --seed random --json").json()["seed"]
            .as_u64()
            .unwrap()
    };
    assert_ne!(seed(), seed());
    sh("sigcodec check --seed any").says(2, "`random`");
}

/// The ids that a run finds in an adapter that does `step` before it passes each request on.
fn ids_with(step: &str) -> Vec<String> {
    let script = format!(
        r#"read -r line; echo '{{"actions":["recode"]}}'
        mkfifo in$$ out$$; sigcodec adapter <in$$ >out$$ 2>&1 & exec 3>in$$ 4<out$$; rm in$$ out$$
        while read -r line; do
            {step}
            printf '%s\n' "$line" >&3; read -r reply <&4; printf '%s\n' "$reply"
        done"#
    );
    let check =
        "sigcodec check ReleaseCall --variant camel2 --jobs 1 --against 'sh mock.sh' --json";
    let report: Value = Folder::new()
        .with("mock.sh", script)
        .sh(check)
        .stdout
        .parse()
        .unwrap();
    let findings = report["findings"].as_array().unwrap().iter();
    findings
        .map(|one| one["id"].as_str().unwrap().into())
        .collect()
}

#[test]
fn a_crash_on_the_message_after_a_refusal_is_leftover_state() {
    let step = r#"case $reply$line in *error*04028*) exit 3;; esac"#;
    assert_eq!(ids_with(step), ["leftover-state/dies"]);
}

#[test]
#[cfg(target_os = "linux")]
fn memory_that_grows_with_each_message_is_advice() {
    let step = r#"n=$((n + 1)); : "${big:=$(printf %16000s .)}"; eval "kept$n=\$big""#;
    assert!(ids_with(step).contains(&"advice/grows/memory".into()));
    assert_eq!(ids_with(":"), [""; 0]);
}

#[test]
fn time_that_grows_with_each_message_is_advice() {
    let step = r#"n=$((n + 1)); [ $n -lt 400 ] || [ $((n % 16)) != 0 ] || sleep 0.4"#;
    assert_eq!(ids_with(step), ["advice/grows/time"]);
}
