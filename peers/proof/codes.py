"""Compares operation codes, error codes and application contexts, in both directions."""

import re
from collections.abc import Iterator

from .binary import Binary
from .differences import Difference
from .peer import Peer
from .schema import Operation

# Every arc under which INAP, CAP and MAP have contexts, with room for later ones.
CANDIDATE_CONTEXTS = [
    *(f"0.4.0.0.1.0.{n}.{version}" for n in range(1, 64) for version in range(6)),
    *(f"0.4.0.0.1.{release}.3.{n}" for release in range(20, 24) for n in range(64)),
    *(f"{arc}.{n}.0" for arc in ("0.4.0.1.1.1", "0.0.17.1218.1") for n in range(16)),
    *(f"{arc}.3.{n}" for arc in ("0.4.0.1.1.20", "0.0.17.1228.2") for n in range(16)),
    *(f"0.0.17.{text}.3.{n}.0" for text in (1238, 1248) for n in range(40)),
    *(f"1.2.826.0.1249.51.1.1.1.{n}.{b}" for n in range(16) for b in range(2)),
]


def compare_operations(peer: Peer, operations: list[Operation]) -> Iterator[Difference]:
    """A code is missing only if no variant of the same protocol has it."""
    for ours in operations:
        name = peer.operations(ours.variant).get(ours.key)
        if name != ours.name:
            kind = "code-name" if name else "code-only-ours"
            yield Difference(ours.variant, ours.name, kind, f"{ours.code} is {name}")
    variants = {protocol(each.variant): each.variant for each in operations}
    for family, variant in variants.items():
        had = {each.key for each in operations if protocol(each.variant) == family}
        for key, name in peer.operations(variant).items():
            if key not in had:
                yield Difference(family, name, "code-only-theirs", f"code {key[1]}")


def protocol(variant: str) -> str:
    """`cs`, `camel` or `map`."""
    return re.split("[-0-9]", variant)[0]


def our_contexts(binary: Binary) -> dict[str, str]:
    pairs = zip(
        CANDIDATE_CONTEXTS, binary.context_names(CANDIDATE_CONTEXTS), strict=True
    )
    return {dotted: name for dotted, name in pairs if name}


def compare_contexts(peer: Peer, ours: dict[str, str]) -> Iterator[Difference]:
    """Names are compared for MAP only: the other standards do not name a context by its version."""
    for dotted, name in peer.contexts().items():
        if dotted not in ours:
            yield Difference("contexts", name, "context-only-theirs", dotted)
        elif "Context-v" in ours[dotted] and ours[dotted] != name:
            yield Difference("contexts", name, "context-name", f"ours {ours[dotted]}")
