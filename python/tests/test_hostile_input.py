import random
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor

import pytest
import sigcodec


def refusal(tree, operation="InitialDP"):
    with pytest.raises(sigcodec.Error) as raised:
        sigcodec.encode(operation, tree)
    return raised.value.kind, raised.value.path


@pytest.mark.parametrize("operation", ["InitialDP", "TCAP"])
def test_endless_and_vast_trees_are_refused(operation):
    circle, ring, deep, doubling = {}, [], {}, []
    circle["extensions"] = circle
    ring.append(ring)
    for _ in range(100_000):
        deep = {"extensions": deep}
    for _ in range(60):
        doubling = [doubling, doubling]
    for tree in circle, ring, deep, doubling, ["0" * 2**20] * 2**20:
        assert refusal(tree, operation) == ("limit", "")


@pytest.mark.parametrize(
    ("value", "kind"),
    [
        (2**64, "out-of-range"),
        (float("nan"), "invalid-value"),
        ("\ud800", "invalid-value"),
        (object(), "wrong-type"),
        ({1, 2}, "wrong-type"),
        ({1: 2}, "wrong-type"),
    ],
)
def test_what_json_cannot_hold_is_refused_with_its_path(value, kind):
    assert refusal({"extensions": [{"type": value}]}) == (kind, "extensions[0].type")


def test_a_tree_may_change_while_it_is_read():
    tree = {}

    class Clearing:
        def __index__(self):
            tree.clear()
            return 7

    tree.update(eventTypeBCSM=Clearing(), legID={"receivingSideID": "02"})
    assert (
        sigcodec.encode("EventReportBCSM", tree, "cs1").hex() == "3008800107a303810102"
    )


def test_a_mapping_that_fails_passes_its_exception_on():
    class Failing(Mapping):
        __getitem__ = __len__ = None

        def __iter__(self):
            raise LookupError

    with pytest.raises((LookupError, TypeError)):
        sigcodec.encode("InitialDP", Failing())


def test_deeply_nested_octets_are_refused():
    with pytest.raises(sigcodec.Error) as raised:
        sigcodec.decode("InitialDP", b"\x30\x80" + b"\xbf\x63\x80" * 100_000)
    assert raised.value.kind == "limit"


def test_threads_get_the_same_answers_on_damaged_messages():
    dice = random.Random(1)
    messages = [
        bytearray(case["octets"]) for case in sigcodec.generate("TCAP", count=300)
    ]
    for message in messages:
        message[dice.randrange(len(message))] ^= 1 << dice.randrange(8)

    def answer(message):
        try:
            tree = sigcodec.decode("TCAP", message)
            return tree, sigcodec.encode("TCAP", tree), sigcodec.lint("TCAP", message)
        except sigcodec.Error as error:
            return str(error), sigcodec.explain("TCAP", message)["rows"]

    alone = [answer(message) for message in messages]
    assert {type(first) for first, *_ in alone} == {dict, str}
    with ThreadPoolExecutor(8) as threads:
        assert list(threads.map(answer, messages * 3)) == alone * 3
