import pytest
import sigcodec

TIMER = {"operation": "ResetTimer", "variant": "camel2"}


def echo(schema, octets):
    return octets


def test_a_changed_reply_fails_until_it_is_accepted(tmp_path):
    def constant(schema, octets):
        return bytes.fromhex("300381011f")

    assert not sigcodec.check(echo, **TIMER, snapshots=tmp_path).passed
    assert sigcodec.check(echo, **TIMER, snapshots=tmp_path, update=True).passed
    assert sigcodec.check(echo, **TIMER, snapshots=tmp_path).passed
    changed = sigcodec.check(constant, **TIMER, snapshots=tmp_path)
    assert not changed.passed
    assert '"timervalue": 31' in changed.findings[0]["message"]


def test_fuzzing_keeps_a_corpus(tmp_path):
    assert not sigcodec.check(echo, **TIMER, fuzz=0.01, corpus=tmp_path).passed
    assert "finding:" in (tmp_path / "camel2" / "resetTimer.corpus").read_text()


@pytest.mark.parametrize("wrong", [{"update": True}, {"corpus": "c"}, {"fuzz": 0}])
def test_keywords_that_do_not_fit_are_refused(wrong):
    with pytest.raises(ValueError, match=next(iter(wrong))):
        sigcodec.check(echo, **TIMER, **wrong)
