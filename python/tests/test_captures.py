import csv
import datetime
import json
import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
import sigcodec

needs_pipes = pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="no named pipes")


def test_capture_gives_the_messages_that_the_sample_was_made_from(sample):
    sources = sample.with_suffix(".jsonl").read_text().splitlines()
    made = [
        sigcodec.encode("TCAP", json.loads(line)["tcap"], "camel2") for line in sources
    ]
    lines = sigcodec.capture(sample, defaults=False)
    assert [sigcodec.encode("TCAP", line["tcap"], "camel2") for line in lines] == made
    assert next(lines, None) is None


def test_calls_takes_one_subscriber(sample):
    (call,) = sigcodec.calls(str(sample))
    assert call["frames"] == [line["frame"] for line in sigcodec.capture(sample)]
    assert list(sigcodec.calls(sample, number="447700900123")) == [call]
    assert list(sigcodec.calls(sample, number="447700900999")) == []


@pytest.mark.parametrize("read", [sigcodec.capture, sigcodec.calls])
def test_bad_files_and_names_are_refused(read, sample, tmp_path):
    with pytest.raises(FileNotFoundError):
        read(sample, tmp_path / "absent.pcap")
    with pytest.raises(sigcodec.Error, match="no variant"):
        read(sample, ssn={146: "camel9"})
    (tmp_path / "picture").write_bytes(b"\x89PNG\r\n\x1a\n" + bytes(100))
    with pytest.raises(sigcodec.Error, match="picture"):
        list(read(tmp_path / "picture"))


def test_a_cut_capture_gives_its_whole_frames_and_a_notice(sample, tmp_path):
    (tmp_path / "cut.pcap").write_bytes(sample.read_bytes()[:-60])
    with pytest.warns(sigcodec.Notice):
        lines = list(sigcodec.capture(tmp_path / "cut.pcap"))
    assert lines[:6] == list(sigcodec.capture(sample))[:6]


def test_threads_share_one_iterator(sample):
    lines = sigcodec.capture(sample)
    with ThreadPoolExecutor(4) as threads:
        shares = list(threads.map(list, [lines] * 4))
    assert sorted(line["frame"] for share in shares for line in share) == list(
        range(1, 8)
    )


@needs_pipes
@pytest.mark.parametrize("read", [sigcodec.capture, sigcodec.calls])
def test_a_live_pipe_gives_lines_at_once_and_yields_to_ctrl_c(read, sample, tmp_path):
    os.mkfifo(tmp_path / "probe")
    lines = read(tmp_path / "probe")
    with open(tmp_path / "probe", "wb", buffering=0) as probe:
        probe.write(sample.read_bytes())
        for whole in read(sample):
            assert next(lines) == whole
        with pytest.raises(KeyboardInterrupt):
            threading.Timer(0.1, signal.raise_signal, [signal.SIGINT]).start()
            next(lines)
    assert list(lines) == []


def test_two_builds_are_compared(sample, tmp_path):
    old, new = sample, tmp_path / "new.pcap"
    # The first period of 60 s becomes one of 90 s.
    granted = bytes.fromhex("80020258")
    new.write_bytes(old.read_bytes().replace(granted, bytes.fromhex("80020384"), 1))
    assert sigcodec.compare(old, old)
    (finding,) = sigcodec.compare(old, new).findings
    assert finding["cause"] == "applyCharging maxCallPeriodDuration: 600 became 900"
    assert sigcodec.compare(old, new, ignore="maxCallPeriodDuration")


def test_a_baseline_replaces_no_other_file_and_a_pattern_must_fit(sample, tmp_path):
    copy = tmp_path / "a.pcap"
    copy.write_bytes(sample.read_bytes())
    with pytest.raises(FileExistsError, match="is not a baseline"):
        sigcodec.check(lambda _, octets: octets, "ReleaseCall", write_baseline=copy)
    assert copy.read_bytes() == sample.read_bytes()
    with pytest.raises(ValueError, match="matches no id"):
        sigcodec.compare(sample, sample, only="chnaged/*")


def test_calls_are_chosen_and_written_as_the_command_does(sample, tmp_path):
    (call,) = sigcodec.calls(sample)
    start = datetime.datetime.fromtimestamp(call["start"]).astimezone()
    assert list(sigcodec.calls(sample, from_=start, to="12:01")) == [call]
    assert list(sigcodec.calls(sample, to=call["start"])) == []
    assert list(sigcodec.calls(sample, failed=True)) == []
    files = {kind: tmp_path / kind for kind in ["csv", "html", "pcap"]}
    lines = sigcodec.calls(sample, **files)
    assert list(lines) == [call] and lines.summary["dialogues"] == 1
    (row,) = csv.DictReader(files["csv"].read_text().splitlines())
    assert (row["chargedSeconds"], row["calling"]) == ("83.4", "447700900123")
    assert "83.4 s charged" in files["html"].read_text(encoding="utf-8")
    assert list(sigcodec.calls(files["pcap"])) == [call]
    for wrong in [{"pcap": files["pcap"], "force": True}, {"csv": files["html"]}]:
        with pytest.raises(FileExistsError):
            sigcodec.calls(files["pcap"], **wrong)


def test_calls_of_a_capture_with_no_message_are_an_error(sample, tmp_path):
    (tmp_path / "empty").write_bytes(sample.read_bytes()[:24])
    with pytest.raises(sigcodec.Error, match="no TCAP message"):
        list(sigcodec.calls(tmp_path / "empty"))
