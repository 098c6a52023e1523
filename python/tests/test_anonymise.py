import json

import pytest
import sigcodec


def calling(path):
    [call] = sigcodec.calls(path)
    first = next(sigcodec.capture(path))["tcap"]["components"][0]["parameter"]
    assert call["findings"] == []
    return first["callingPartyNumber_digits"]


def test_an_anonymous_capture_has_the_call_without_its_numbers(sample, tmp_path):
    output = tmp_path / "shared.pcap"
    counts = sigcodec.anonymise(sample, output=output)
    assert counts["messages"] == 7 and counts["replaced"] > 20
    assert "7700900" not in json.dumps(list(sigcodec.capture(output)))
    assert calling(sample).startswith("44") and not calling(output).startswith("44")
    sigcodec.anonymise(sample, output=output, keep_networks=True, force=True)
    assert calling(output).startswith("44") and calling(output) != calling(sample)


def test_no_file_is_lost(sample, tmp_path):
    copy, text = tmp_path / "copy.pcap", tmp_path / "text"
    copy.write_bytes(sample.read_bytes())
    text.write_text("no capture")
    with pytest.raises(FileExistsError):
        sigcodec.anonymise(sample, output=copy)
    with pytest.raises(ValueError, match="is an input"):
        sigcodec.anonymise(copy, output=copy, force=True)
    with pytest.raises(sigcodec.Error):
        sigcodec.anonymise(text, output=copy, force=True)
    assert copy.read_bytes() == sample.read_bytes()
    assert sorted(tmp_path.iterdir()) == [copy, text]


def test_a_guessed_variant_gives_a_notice(tmp_path):
    frame = tmp_path / "frame.txt"
    frame.write_text("09000305070242920242921364114901016c0ca10a02010102011604028090")
    with pytest.warns(sigcodec.Notice, match="the variant is a guess"):
        sigcodec.anonymise(frame, output=tmp_path / "out.pcap")
