"""The benchmark's peer for `sigcodec decode`: hex lines to JSON lines with pycrate.

    python3 peers/decode_pycrate.py VARIANT OPCODE [explain] < hex > json

With `explain` it lays out each message's elements instead.
The seconds that it took, without pycrate's start-up, go to standard error.
"""

import sys
import time

from adapter_pycrate import ARGUMENT, types_of


def main() -> None:
    """Convert standard input."""
    argument = types_of(sys.argv[1])[ARGUMENT, int(sys.argv[2])]
    start = time.perf_counter()
    for line in sys.stdin:
        if sys.argv[3:] == ["explain"]:
            argument.from_ber_ws(bytes.fromhex(line))
            print(argument._struct.show())
        else:
            argument.from_ber(bytes.fromhex(line))
            print(argument.to_jer().replace("\n", ""))
    print(time.perf_counter() - start, file=sys.stderr)


if __name__ == "__main__":
    main()
