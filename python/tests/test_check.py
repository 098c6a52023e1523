import signal

import pytest
import sigcodec

TIMER = {"operation": "ResetTimer", "variant": "camel2", "cases": 5}


def read(schema, octets):
    names = {"variant": schema.variant, "result": schema.result}
    return sigcodec.decode(schema.operation, octets, view="raw", **names)


def write(schema, tree):
    return sigcodec.encode(schema.operation, tree, schema.variant, result=schema.result)


def recode(schema, octets):
    return write(schema, read(schema, octets))


def losing(member):
    def faulty(schema, octets):
        tree = read(schema, octets)
        tree.pop(member, None)
        return write(schema, tree)

    return faulty


def ids(report):
    return [finding["id"] for finding in report.findings]


@pytest.mark.parametrize("operation", ["ResetTimer", "TCAP"])
def test_a_sound_codec_passes(operation):
    report = sigcodec.check(
        recode, operation, "camel1" if operation == "TCAP" else "camel2", cases=2
    )
    assert report and report.passed, report.text


def test_trees_are_checked_in_both_directions():
    assert sigcodec.check(None, decode=read, encode=write, **TIMER)
    assert not sigcodec.check(
        None, decode=lambda *given: read(*given) | {"timervalue": 1}, **TIMER
    )
    assert not sigcodec.check(
        None, encode=lambda s, t: write(s, t | {"timervalue": 1}), **TIMER
    )


def test_a_failure_says_what_is_wrong():
    report = sigcodec.check(losing("extensions"), **TIMER)
    assert "lost/ResetTimerArg.extensions" in ids(report)
    assert "lost/ResetTimerArg.extensions" in repr(report)
    with pytest.raises(AssertionError, match=r"lost/ResetTimerArg\.extensions"):
        report.assert_passed()


def test_an_exception_is_a_refusal():
    def refusing(schema, octets):
        raise IndexError("no room")

    report = sigcodec.check(refusing, **TIMER)
    assert not report
    assert "IndexError: no room" in str(report)


def test_a_baseline_passes_known_findings_and_no_others(tmp_path):
    known = tmp_path / "known.txt"
    assert sigcodec.check(losing("extensions"), write_baseline=known, **TIMER)
    assert sigcodec.check(losing("extensions"), baseline=known, seed=2, **TIMER)
    assert not sigcodec.check(losing("timervalue"), baseline=known, **TIMER)
    assert (
        "lost/ResetTimerArg.extensions"
        in sigcodec.check(recode, baseline=known, **TIMER).stale
    )
    assert sigcodec.check(losing("extensions"), skip="lost/*", **TIMER)
    with pytest.raises(FileNotFoundError):
        sigcodec.check(recode, baseline=tmp_path / "absent.txt", **TIMER)


def test_a_codec_that_has_nothing_fails():
    assert not sigcodec.check(lambda schema, octets: None, **TIMER)


def test_a_vendor_variant_names_its_ancestors():
    seen = []
    acme = sigcodec.Catalogue("VARIANT acme EXTENDS camel2")
    acme.check(lambda schema, octets: seen.append(schema), "ResetTimer")
    assert (seen[0].variant, seen[0].ancestors[0], seen[0].opcode) == (
        "acme",
        "camel2",
        33,
    )


def test_a_mistake_in_the_test_is_raised():
    with pytest.raises(TypeError, match="a callable"):
        sigcodec.check("python3 adapter.py")
    with pytest.raises(TypeError, match="bytes or hex, found dict"):
        sigcodec.check(read, **TIMER)


def test_ctrl_c_stops_the_run_and_keeps_the_baseline(tmp_path):
    calls = []

    def interrupted(schema, octets):
        calls.append(schema)
        if len(calls) == 5:
            signal.raise_signal(signal.SIGINT)
        return recode(schema, octets)

    with pytest.raises(KeyboardInterrupt):
        sigcodec.check(
            interrupted, variant="camel1", cases=10**6, write_baseline=tmp_path / "new"
        )
    assert len(calls) == 5
    assert not (tmp_path / "new").exists()


def test_digits_that_are_swapped_in_both_directions_are_found():
    def unpack(family, octets):
        return {"digits": octets.hex().replace("f", "")} if family == "tbcd" else None

    def pack(family, value):
        digits = value["digits"] + "f" * (len(value["digits"]) % 2)
        return bytes.fromhex(digits) if family == "tbcd" else None

    imsi = {"operation": "sendIMSI", "variant": "map3", "result": True, "cases": 2}
    assert "meaning was not tested" in sigcodec.check(recode, **imsi).text
    report = sigcodec.check(recode, unpack=unpack, pack=pack, **imsi)
    assert ids(report) == ["wrong-meaning/tbcd.digits"], report.text


def test_a_bare_value_comes_with_its_key():
    keys = set()
    sigcodec.check(lambda schema, _: keys.add(schema.key), "ReleaseCall", "camel2")
    assert keys == {"initialCallSegment"}
