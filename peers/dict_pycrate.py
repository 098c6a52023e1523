"""The benchmark of the Python package: octets to a dict, beside pycrate's `from_ber` and `get_val`.

    python3 peers/dict_pycrate.py VARIANT OPCODE HEX

It prints the median seconds for one message: sigcodec's, then pycrate's.
"""

import statistics
import sys
import timeit
from typing import Any

import sigcodec
from adapter_pycrate import ARGUMENT, types_of

ROUNDS = 41
BATCH = 300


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

    def ours() -> dict[str, Any]:
        return sigcodec.decode(name, octets, variant)

    def theirs() -> object:
        argument.from_ber(octets)
        return argument.get_val()

    if not holds({"": ours()}, "", theirs()):
        sys.exit(f"pycrate gives {theirs()}")
    rounds = [
        [timeit.timeit(side, number=BATCH) for side in (ours, theirs)]
        for _ in range(ROUNDS)
    ]
    print(*(statistics.median(side) / BATCH for side in zip(*rounds, strict=True)))


if __name__ == "__main__":
    main()
