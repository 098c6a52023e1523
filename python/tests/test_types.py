import pytest
import sigcodec

USAGE = sigcodec.Catalogue("""VARIANT usage
    Record ::= CHOICE { seconds [0] INTEGER, note [1] OCTET STRING }""")


def test_a_type_stands_where_an_operation_does():
    assert USAGE.encode("Record", {"seconds": 11}) == b"\x80\x01\x0b"
    assert USAGE.decode("Record", "80010b") == {"seconds": 11}
    assert USAGE.describe("Record")["part"] == "type"
    assert len(USAGE.generate("Record", count=3)) == 3
    report = USAGE.check(lambda schema, octets: octets, "Record", cases=5)
    assert any(one["id"].startswith("accepted/") for one in report.findings)


def test_records_pass_over_filler_and_go_on_after_a_bad_one(tmp_path):
    file = tmp_path / "records.ber"
    file.write_bytes(bytes.fromhex("800101 ffffff 850100 800102 0000"))
    records = USAGE.records("Record", file)
    assert next(records) == {"seconds": 1}
    with pytest.raises(sigcodec.Error, match="unexpected-tag"):
        next(records)
    assert list(records) == [{"seconds": 2}]


def test_max_size_raises_the_limit(tmp_path):
    tree, file = {"note": "07" * 0x110000}, tmp_path / "record.ber"
    octets = b"\x81\x83\x11\x00\x00" + b"\x07" * 0x110000
    file.write_bytes(octets)
    assert USAGE.encode("Record", tree, max_size=2) == octets
    assert USAGE.decode("Record", octets, view="raw", max_size=2) == tree
    assert list(USAGE.records("Record", file, view="raw", max_size=2)) == [tree]
    for refused in (
        lambda: USAGE.encode("Record", tree),
        lambda: USAGE.decode("Record", octets),
        lambda: list(USAGE.records("Record", file)),
    ):
        with pytest.raises(sigcodec.Error, match="limit"):
            refused()
