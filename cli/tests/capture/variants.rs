//! The variant of a message whose context was not seen.

use crate::build::*;
use crate::run::file;

/// ApplyCharging with `releaseIfdurationExceeded` as the SEQUENCE of phase 2.
const CHARGING_OF_PHASE_2: &str = "300c800aa00880010aa1030101ff";
/// The same with the BOOLEAN of phase 3.
const CHARGING_OF_PHASE_3: &str = "300a8008a00680010a8101ff";
/// Reset with an HLR number, the same in every MAP version.
const RESET: &str = "3009040791447700090010";
/// CancelLocation of versions 1 and 2: a bare IMSI.
const CANCEL_OF_VERSION_2: &str = "040800010121436587f9";

fn between(from: u8, to: u8, message: String) -> Capture<'static> {
    Capture::default().send(untitled(1, from), untitled(2, to), message)
}

#[test]
fn the_subsystem_of_either_end_gives_a_guess() {
    let reset = invoke(37, RESET);
    for (subsystems, component, variant) in [
        (&[146][..], RELEASE, "camel3?"),
        (&[12, 106, 241], RELEASE, "cs1?"),
        (
            &[5, 6, 7, 8, 9, 10, 145, 147, 148, 149, 150],
            &reset,
            "map3?",
        ),
    ] {
        for &ssn in subsystems {
            let capture = between(200, ssn, end(1, component)).send(
                untitled(3, ssn),
                untitled(4, 200),
                end(1, component),
            );
            assert_eq!(capture.variants(&[]), [variant; 2].join(" "), "{ssn}");
        }
    }
}

#[test]
fn a_map_dialogue_that_opens_without_a_context_is_of_version_1() {
    let reset = invoke(37, RESET);
    let capture =
        between(6, 7, begin(1, "", &reset)).send(untitled(2, 7), untitled(1, 6), end(1, &reset));
    assert_eq!(capture.variants(&[]), "map2? map2?");
}

#[test]
fn the_guess_is_the_variant_that_reads_the_message() {
    for (from, to, component, variant) in [
        (146, 146, invoke(35, CHARGING_OF_PHASE_3), "camel3?"),
        (146, 146, invoke(35, CHARGING_OF_PHASE_2), "camel2?"),
        // DisconnectLeg came with phase 4.
        (146, 146, invoke(90, "3005a003800102"), "camel4?"),
        (6, 7, invoke(3, CANCEL_OF_VERSION_2), "map2?"),
        (146, 6, invoke(37, RESET), "map3?"),
    ] {
        assert_eq!(between(from, to, end(1, &component)).variants(&[]), variant);
    }
}

#[test]
fn a_guess_holds_for_its_dialogue_until_a_message_speaks_against_it() {
    let mut capture = Capture::default();
    for component in [
        RELEASE,
        &invoke(35, CHARGING_OF_PHASE_2),
        RELEASE,
        &invoke(35, CHARGING_OF_PHASE_3),
    ] {
        capture = capture.send(SERVICE, SWITCH, proceed(2, 1, "", component));
    }
    assert_eq!(capture.variants(&[]), "camel3? camel2? camel2? camel3?");
}

#[test]
fn an_unknown_subsystem_keeps_the_octets_and_names_the_option() {
    let run = between(200, 152, end(1, RELEASE)).run(&[]);
    assert_eq!(
        run.lines[0]["tcap"]["components"][0]["parameter_hex"],
        "04028090"
    );
    assert!(run.stderr.contains("--ssn 152=VARIANT"), "{}", run.stderr);
}

#[test]
fn an_unusual_subsystem_is_guessed_from_its_other_dialogues() {
    let capture = between(152, 200, begin(1, &request(CAMEL2), RELEASE))
        .send(untitled(2, 200), untitled(3, 201), end(7, RELEASE))
        .send(untitled(2, 202), untitled(3, 201), end(8, RELEASE));
    assert_eq!(capture.variants(&[]), "camel2 camel2? -");
}

#[test]
fn a_context_comes_before_ssn_and_that_before_variant() {
    let capture = between(200, 152, end(1, RELEASE))
        .send(untitled(2, 152), untitled(1, 200), end(2, RELEASE))
        .send(SWITCH, SERVICE, end(3, RELEASE))
        .send(
            untitled(1, 200),
            untitled(2, 152),
            begin(4, &request(CAMEL4), RELEASE),
        )
        .send(untitled(2, 152), untitled(1, 200), end(4, RELEASE));
    let options = ["--ssn", "152=camel2", "--variant", "cs1"];
    assert_eq!(
        capture.variants(&options),
        "camel2 camel2 cs1 camel4 camel4"
    );
}

#[test]
fn a_loaded_variant_serves_for_the_one_that_it_extends() {
    let schemas = [
        "acme EXTENDS camel2",
        "first EXTENDS camel3",
        "last EXTENDS camel3",
    ]
    .map(|heading| file(format!("VARIANT {heading}").as_bytes()));
    let mut options: Vec<_> = schemas
        .iter()
        .flat_map(|schema| ["--schema", schema.path().to_str().unwrap()])
        .collect();
    let capture = Capture::default()
        .send(SWITCH, SERVICE, begin(1, &request(CAMEL2), RELEASE))
        .send(SERVICE, SWITCH, end(1, RELEASE))
        .send(
            SWITCH,
            SERVICE,
            begin(2, &request("04000001150304"), RELEASE),
        )
        .send(SERVICE, SWITCH, end(3, RELEASE));
    assert_eq!(capture.variants(&options), "acme acme last last?");
    options.extend(["--ssn", "146=first"]);
    assert_eq!(capture.variants(&options), "acme acme first first");
}
