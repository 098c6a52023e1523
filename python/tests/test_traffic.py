import pytest
import sigcodec


def test_generated_dialogues_of_map_are_read_as_what_they_were_said_to_be(tmp_path):
    path = tmp_path / "map.pcap"
    said = sigcodec.generate("CALL", "map3", count=60, pcap=path)
    seen = sorted(sigcodec.calls(path), key=lambda line: line["dialogue"])
    assert [line["frames"] for line in seen] == [line["frames"] for line in said]
    assert [line["operations"][0].get("error") for line in seen] == [
        line["error"] for line in said
    ]
    assert any(line["error"] for line in said)


def test_only_calls_are_written_as_a_capture(tmp_path):
    with pytest.raises(ValueError, match="only for CALL"):
        sigcodec.generate("InitialDP", pcap=tmp_path / "one.pcap")
