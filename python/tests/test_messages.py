import json
import pickle
from types import MappingProxyType

import pytest
import sigcodec

RELEASE = bytes.fromhex("04028090")


def vectors(repository, folder):
    files = sorted((repository / "vectors" / folder).rglob("*.json"))
    assert len(files) > 100
    for file in files:
        vector = json.loads(file.read_text())
        yield file, vector, {"variant": vector["variant"], "result": vector["result"]}


def test_valid_vectors_decode_and_encode(repository):
    for file, vector, names in vectors(repository, "valid"):
        operation, octets = vector["operation"], bytes.fromhex(vector["hex"])
        assert (
            sigcodec.decode(operation, octets, view="raw", **names) == vector["tree"]
        ), file
        given = sigcodec.decode(operation, octets, defaults=False, **names)
        canonical = bytes.fromhex(vector.get("canonical", vector["hex"]))
        for tree in given, *vector.get("sources", ()):
            assert sigcodec.encode(operation, tree, **names) == canonical, file


def test_invalid_vectors_raise_their_kind_path_and_offset(repository):
    for file, vector, names in vectors(repository, "invalid"):
        if "json" in vector:
            continue
        with pytest.raises(sigcodec.Error) as raised:
            if "hex" in vector:
                sigcodec.decode(vector["operation"], vector["hex"], **names)
            else:
                sigcodec.encode(vector["operation"], vector["tree"], **names)
        assert {key: getattr(raised.value, key) for key in vector["error"]} == vector[
            "error"
        ], file


@pytest.mark.parametrize(
    "octets", [bytearray(RELEASE), memoryview(RELEASE), "04 02\n8090"]
)
def test_octets_come_in_any_usual_form(octets):
    assert sigcodec.decode(22, octets, "camel2")["initialCallSegment_cause"] == 16


def test_a_tree_may_be_any_mapping_and_hold_bytes():
    tree = MappingProxyType({"initialCallSegment": b"\x80\x90"})
    assert sigcodec.encode("ReleaseCall", tree, "camel2") == RELEASE


def test_wrong_arguments_are_told_from_refusals():
    with pytest.raises(TypeError, match="bytes or hex, found int"):
        sigcodec.decode("ReleaseCall", 4)
    with pytest.raises(ValueError, match="full, raw, edit"):
        sigcodec.decode("ReleaseCall", RELEASE, view="pretty")
    with pytest.raises(sigcodec.Error, match="did you mean `releaseCall`") as raised:
        sigcodec.decode("ReleaseCal", RELEASE)
    assert (raised.value.kind, raised.value.offset) == ("unknown-name", None)


def test_an_error_crosses_to_another_process():
    with pytest.raises(sigcodec.Error) as raised:
        sigcodec.decode("EventReportBCSM", "30038001ff", "cs1")
    copy = pickle.loads(pickle.dumps(raised.value))
    assert (str(copy), vars(copy)) == (str(raised.value), vars(raised.value))


def test_lenient_reading_warns_of_what_it_lets_pass():
    with pytest.warns(sigcodec.Notice, match="out-of-range at eventTypeBCSM"):
        tree = sigcodec.decode(
            "EventReportBCSM", "30038001ff", "cs1", lenient=True, defaults=False
        )
    assert tree == {"eventTypeBCSM": -1}
    with pytest.warns(sigcodec.Notice):
        assert (
            sigcodec.encode("EventReportBCSM", tree, "cs1", lenient=True).hex()
            == "30038001ff"
        )


def test_lint_names_the_rule():
    findings = sigcodec.lint("EventReportBCSM", "3003800109", "camel3")["findings"]
    assert [finding["rule"] for finding in findings] == ["leg-required"]


def test_explain_gives_the_rows_up_to_the_fault():
    sound = sigcodec.explain("EventReportBCSM", "3003800107", "cs1")
    assert (
        b"".join(row["header"] + row["contents"] for row in sound["rows"]).hex()
        == "3003800107"
    )
    assert (sound["rows"][1]["path"], sound["error"]) == ("eventTypeBCSM", None)
    assert sigcodec.explain("EventReportBCSM", "30038001ff", "cs1")["error"].offset == 2


def test_describe_lists_the_attributes():
    attributes = sigcodec.describe("EventReportBCSM", "cs1")["attributes"]
    assert "legID.receivingSideID" in [attribute["path"] for attribute in attributes]
    schema = sigcodec.describe("EventReportBCSM", "cs1", json_schema=True)
    assert "eventTypeBCSM" in schema["properties"]


@pytest.mark.parametrize("operation", ["InitialDP", "TCAP"])
def test_generated_cases_repeat_by_seed_and_hold(operation):
    cases = sigcodec.generate(operation, "camel2", count=20, seed=7)
    assert len(cases) == 20
    assert cases == sigcodec.generate(operation, "camel2", count=20, seed=7)
    assert cases != sigcodec.generate(operation, "camel2", count=20, seed=8)
    for case in cases:
        assert sigcodec.encode(operation, case["tree"], "camel2") == case["octets"]


def test_invalid_cases_get_their_error():
    cases = sigcodec.generate("ResetTimer", "camel2", invalid=True, cover=True)
    broken = [case for case in cases if case["octets"] is not None]
    assert broken
    for case in broken:
        with pytest.raises(sigcodec.Error) as raised:
            sigcodec.decode("ResetTimer", case["octets"], "camel2")
        assert raised.value.kind == case["error"]["kind"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "latin-1"])
def test_a_vendor_schema_loads_into_its_own_catalogue(tmp_path, encoding):
    file = tmp_path / "acme.asn"
    text = "VARIANT acme -- é\r\ntopUp OPERATION ::= { CODE 120 ARGUMENT SEQUENCE { n [0] INTEGER } }"
    file.write_bytes(text.encode(encoding))
    assert sigcodec.load(file).encode("topUp", {"n": 5}).hex() == "3003800105"
    with pytest.raises(sigcodec.Error):
        sigcodec.encode("topUp", {"n": 5})


def test_a_mistake_in_a_schema_has_its_place(tmp_path):
    file = tmp_path / "acme.asn"
    file.write_text("VARIANT acme\nAmount ::= Missing")
    with pytest.raises(sigcodec.SchemaError, match=r"acme\.asn:2:12: ") as raised:
        sigcodec.load(file)
    assert (raised.value.line, raised.value.column) == (2, 12)
