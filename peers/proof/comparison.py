"""Runs the cases of each subject past one decoder and keeps the outcome."""

from dataclasses import dataclass, field
from functools import partial

from . import cases, codes
from .binary import Binary, for_each
from .cases import Case
from .differences import Difference, Reading
from .peer import Peer
from .schema import Attribute, Operation, Subject

_MISREADINGS = ("unread", "value", "count", "type")


@dataclass(frozen=True)
class Catalogue:
    """What sigcodec has, and the cases that every decoder gets."""

    binary: Binary
    operations: list[Operation]
    subjects: list[Subject]
    contexts: dict[str, str]
    alone: list[Case]
    """The smallest case for each member."""

    @classmethod
    def of(cls, binary: Binary, operations: list[Operation]) -> "Catalogue":
        subjects = binary.subjects(operations)
        alone = cases.of_trees(binary, subjects, cases.each_member)
        return cls(binary, operations, subjects, codes.our_contexts(binary), alone)


@dataclass
class Comparison:
    peer: Peer
    confirmed: set[Attribute] = field(default_factory=set)
    helpers: set[tuple[str, str]] = field(default_factory=set)
    differences: set[Difference] = field(default_factory=set)
    case_count: int = 0
    recorded: list[Case] = field(default_factory=list)

    @property
    def peer_name(self) -> str:
        return f"{self.peer.name} {self.peer.version}"

    def add(self, batch: list[Case]) -> None:
        batch = [each for each in batch if self.peer.knows(each.subject.variant)]
        self.case_count += len(batch)
        for reading in self.peer.read(batch):
            self.confirmed |= reading.agreed
            self.helpers |= reading.helpers
            self.differences.update(reading.differences)

    def confirms(self, batch: list[Case]) -> list[bool]:
        """Whether the decoder reads every member of each case as we do."""
        known = [each for each in batch if self.peer.knows(each.subject.variant)]
        readings = dict(zip(known, self.peer.read(known), strict=True))
        return [
            each in readings and self._is_whole(each, readings[each]) for each in batch
        ]

    def _is_whole(self, case: Case, reading: Reading) -> bool:
        return case.counted() | {case.subject.root} <= reading.agreed and all(
            each.kind not in _MISREADINGS for each in reading.differences
        )

    def has_code(self, operation: Operation) -> bool:
        peer, variant = self.peer, operation.variant
        return peer.knows(variant) and operation.key in peer.operations(variant)

    def unexplained(self) -> list[Difference]:
        explains = self.peer.exceptions.explains
        return [each for each in sorted(self.differences) if not explains(each)]


def compare(catalogue: Catalogue, peer: Peer) -> Comparison:
    binary, comparison = catalogue.binary, Comparison(peer)
    operations = [each for each in catalogue.operations if peer.knows(each.variant)]
    subjects = [each for each in catalogue.subjects if peer.knows(each.variant)]
    readable = comparison.confirmed

    def recorded(subject: Subject) -> list[Case]:
        hexes = peer.recorded(subject)
        return cases.of_octets(binary, subject, hexes) if hexes else []

    comparison.recorded = for_each(subjects, recorded)
    if comparison.recorded:
        comparison.add(comparison.recorded)
    else:
        comparison.add(catalogue.alone)
        for make in (cases.each_unread, cases.each_sequence):
            trees = partial(make, readable=readable)
            comparison.add(cases.of_trees(binary, subjects, trees))
    if peer.reads_any_contents:
        generated = for_each(
            subjects, lambda it: cases.of_octets(binary, it, binary.generate(it))
        )
        comparison.add([each for each in generated if each.counted() <= readable])
    comparison.differences.update(
        peer.compare_definitions(operations, subjects, readable),
        codes.compare_operations(peer, operations),
        codes.compare_contexts(peer, catalogue.contexts),
    )
    return comparison
