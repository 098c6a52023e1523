//! Finding an operation by the names that people use.

use sigcodec::Catalogue;

use crate::fixture::refused;

fn found(operation: &str, variant: Option<&str>) -> Result<(String, i64, String), sigcodec::Error> {
    let schema = Catalogue::builtin().argument(operation, variant)?;
    Ok((schema.name(), schema.code(), schema.variant().to_owned()))
}

#[test]
fn names_codes_and_aliases_lead_to_one_schema() {
    let expected = found("eventReportBCSM", Some("cs1")).unwrap();
    assert_eq!((expected.1, &*expected.2), (24, "cs1"));
    for (operation, variant) in [
        ("EventReportBCSM", "etsi"),
        ("event-report-bcsm", "CS1"),
        ("24", "cs1"),
    ] {
        assert_eq!(found(operation, Some(variant)).unwrap(), expected);
    }
    let result = Catalogue::builtin()
        .result("anyTimeInterrogation", Some("map3"))
        .unwrap();
    assert_eq!(
        found("AnyTimeInterrogationResult", Some("map3")).unwrap().0,
        result.name()
    );
}

#[test]
fn an_unnamed_variant_is_the_usual_one_or_the_newest() {
    for (operation, variant) in [
        ("InitialDP", "camel3"),
        ("updateLocation", "map3"),
        ("moveLeg", "camel4"),
        ("activateServiceFiltering", "cs1"),
        ("sendParameters", "map2"),
        ("AnyTimeInterrogationRequestResult", "map3-explicit"),
        ("anyTimeInterrogationResult", "map3"),
    ] {
        assert_eq!(found(operation, None).unwrap().2, variant, "{operation}");
    }
}

#[test]
fn a_wrong_name_gets_the_nearest_right_one() {
    for (operation, variant, words) in [
        ("InitalDP", None, "did you mean `initialDP`?"),
        ("InitialDP", Some("camle2"), "did you mean `camel2`?"),
        ("moveLeg", Some("camel2"), "it is in camel4"),
        ("ConnectResult", Some("camel2"), "no result"),
        ("activityTest", Some("camel2"), "no argument"),
    ] {
        refused(found(operation, variant), "unknown-name", words);
    }
}
