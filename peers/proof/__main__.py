"""python3 -m peers.proof BINARY [--write]"""

import sys
from argparse import ArgumentParser
from pathlib import Path

from . import planted
from .binary import Binary, CommandError
from .comparison import Catalogue, compare
from .page import PAGE, Page
from .peer import Peer
from .vectors import Vectors
from .with_erlang import Erlang
from .with_pycrate import Pycrate
from .with_tshark import Tshark


def prove(binary: Binary, writes: bool) -> list[str]:
    """Gives the faults found. Nothing is written while there is one."""
    peers: list[Peer] = [Pycrate(), Tshark(binary), Erlang()]
    catalogue = Catalogue.of(binary, binary.operations())
    comparisons, faults = [], []
    for peer in peers:
        comparison = compare(catalogue, peer)
        comparisons.append(comparison)
        unexplained = comparison.unexplained()
        print(
            f"{comparison.peer_name}: {comparison.case_count} cases,"
            f" {len(unexplained)} differences without a reason",
            flush=True,
        )
        faults += [f"{peer.name}: {each}" for each in unexplained]
        faults += [
            f"{peer.name} does not need {it}" for it in peer.exceptions.needless()
        ]
    unseen = planted.unseen(binary, peers)
    print(f"{len(planted.FAULTS)} planted faults, {len(unseen)} missed", flush=True)
    if faults or unseen:
        return faults + unseen

    files = Vectors(catalogue, comparisons).files()
    files[PAGE] = Page(catalogue, comparisons).text()
    for path, text in files.items():
        if not path.exists() or path.read_text("utf-8") != text:
            if writes:
                path.parent.mkdir(exist_ok=True)
                path.write_text(text, "utf-8")
            else:
                faults.append(f"{path} is stale; run again with --write")
    return faults


def main() -> int:
    parser = ArgumentParser(
        prog="python3 -m peers.proof",
        description="Compare sigcodec's schemas with pycrate, tshark and Erlang's asn1.",
    )
    parser.add_argument("binary", type=Path, help="the sigcodec command")
    parser.add_argument(
        "--write", action="store_true", help="update README.md and vectors/"
    )
    arguments = parser.parse_args()
    try:
        faults = prove(Binary(arguments.binary), arguments.write)
    except CommandError as error:
        print(error, file=sys.stderr)
        return 2
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
