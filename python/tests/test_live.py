from pathlib import Path

import pytest
import sigcodec

SAMPLES = Path(__file__).parents[2] / "samples"
LOOPBACK = "tcp://127.0.0.1:0"


def test_a_scenario_runs_inside_a_test(tmp_path):
    pcap = tmp_path / "run.pcap"
    link = sigcodec.Link(routing_context=7, remote_pc="0-0-5")
    with sigcodec.serve(SAMPLES / "lookup.json", listen=LOOPBACK, timeout=60) as hlr:
        report = sigcodec.play(
            SAMPLES / "lookup.json",
            connect=hlr.url,
            link=link,
            calls=3,
            pcap=pcap,
            timeout=60,
        )
    report.assert_passed()
    hlr.stop().assert_passed()
    assert (report.load["ended"], hlr.stop().load["ended"]) == (3, 3)
    begins = [line for line in sigcodec.capture(pcap) if line["dpc"] == 5]
    numbers = [
        line["tcap"]["components"][0]["parameter"]["msisdn_digits"] for line in begins
    ]
    assert numbers == (SAMPLES / "subscribers.csv").read_text().split()[1:]


def test_a_wrong_answer_is_a_finding_that_a_baseline_can_hold(tmp_path):
    other = tmp_path / "service.json"
    other.write_text((SAMPLES / "prepaid.json").read_text().replace(":600", ":60", 1))
    known = tmp_path / "known.txt"
    with sigcodec.serve(other, listen=LOOPBACK, timeout=60) as service:
        plan = {"connect": service.url, "timeout": 60}
        report = sigcodec.play(SAMPLES / "prepaid.json", **plan)
        assert not report and report.findings[0]["id"].startswith(
            "changed/applyCharging/"
        )
        sigcodec.play(SAMPLES / "prepaid.json", write_baseline=known, **plan)
        assert sigcodec.play(SAMPLES / "prepaid.json", baseline=known, **plan)


def test_a_mistake_is_raised_before_anything_listens(tmp_path):
    wrong = tmp_path / "wrong.json"
    wrong.write_text(
        '{"scenario":"","variant":"camel2"}\n{"expect":[{"operation":"x"}]}'
    )
    with pytest.raises(ValueError, match="wrong.json:2: "):
        sigcodec.serve(wrong, listen=LOOPBACK)
    with pytest.raises(TypeError, match="either connect= or listen="):
        sigcodec.serve(wrong)
