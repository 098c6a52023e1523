"""The benchmark of the Python package, beside pycrate.

    python3 peers/dict_pycrate.py VARIANT OPCODE HEX

For each function it prints a line: the name, and the median seconds of sigcodec and of pycrate.
"""

import statistics
import sys
import timeit
from collections.abc import Callable
from typing import Any

import sigcodec
from adapter_pycrate import ARGUMENT, types_of

ROUNDS = 41
BATCH = 100


def holds(ours: dict[str, Any], key: str, theirs: object) -> bool:
    """Whether our tree has pycrate's value of a member."""
    if isinstance(theirs, tuple):
        theirs = dict([theirs])
    if isinstance(theirs, dict):
        return all(holds(ours[key], inner, value) for inner, value in theirs.items())
    plain = theirs.hex() if isinstance(theirs, bytes) else theirs
    return plain in (ours[key], ours.get(f"{key}_name"))


def main() -> None:
    """Compare the two sides' values, then time them by turns."""
    variant, code, octets = sys.argv[1], int(sys.argv[2]), bytes.fromhex(sys.argv[3])
    argument = types_of(variant)[ARGUMENT, code]
    name = sigcodec.describe(code, variant)["operation"]
    tree = sigcodec.decode(name, octets, variant, view="edit", defaults=False)

    def decode() -> object:
        argument.from_ber(octets)
        return argument.get_val()

    def encode() -> object:
        argument.set_val(value)
        return argument.to_ber()

    def explain() -> object:
        argument.from_ber_ws(octets)
        return argument._struct.show()

    value = decode()
    if not holds({"": sigcodec.decode(name, octets, variant)}, "", value):
        sys.exit(f"pycrate gives {value}")
    argument.from_ber(encode())
    if sigcodec.encode(name, tree, variant) != octets or argument.get_val() != value:
        sys.exit("a side writes other values than it read")
    pairs: list[tuple[Callable[[], object], Callable[[], object]]] = [
        (lambda: sigcodec.decode(name, octets, variant), decode),
        (lambda: sigcodec.encode(name, tree, variant), encode),
        (lambda: sigcodec.explain(name, octets, variant), explain),
    ]
    for ours, theirs in pairs:
        rounds = [
            [timeit.timeit(side, number=BATCH) for side in (ours, theirs)]
            for _ in range(ROUNDS)
        ]
        medians = (statistics.median(side) for side in zip(*rounds, strict=True))
        print(theirs.__name__, *(median / BATCH for median in medians))


if __name__ == "__main__":
    main()
