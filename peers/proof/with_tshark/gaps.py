"""Finds the members that tshark has and we lack, by offering it every tag that we do not use."""

from collections.abc import Iterator

from .. import cases
from ..binary import Binary, for_each
from ..differences import Difference
from ..schema import Attribute, Json, Subject
from .fields import Component
from .program import Program

_TAGS = range(68)
_PROBE = "03800101"
"""A length, and contents that pass as a number, a string or an element."""


def find(
    binary: Binary, program: Program, subjects: list[Subject], readable: set[Attribute]
) -> list[Difference]:
    first: dict[object, tuple[Subject, Attribute]] = {}
    for subject in subjects:
        for attribute in subject.root.walk():
            is_read = attribute in readable or attribute is subject.root
            if is_read and attribute.kind == "SEQUENCE":
                first.setdefault(attribute.definition, (subject, attribute))

    def encoded(
        place: tuple[Subject, Attribute],
    ) -> list[tuple[Subject, Attribute, str]]:
        return [(*place, each) for each in binary.encode(place[0], _probes(place[1]))]

    probes = for_each(first.values(), encoded)
    components = program.read([(subject, octets) for subject, _, octets in probes])
    without: dict[Attribute, list[str]] = {}
    gaps = []
    for (subject, sequence, octets), component in zip(probes, components, strict=True):
        labels = _labels(component)
        usual = without.setdefault(sequence, labels)
        ours = {each.name for each in sequence.members}
        for label in [it for it in labels if it not in usual and it not in ours][:1]:
            place = f"{subject.place(sequence)}.{label}"
            gaps.append(Difference(subject.variant, place, "only-theirs", octets))
    return gaps


def _probes(sequence: Attribute) -> Iterator[Json]:
    """A tree with no probe, then each free tag in each stretch between required members."""
    used = sequence.member_tags()
    required = [each for each in sequence.members if each.facts["required"]]
    value = {each.name: cases.smallest(each) for each in required}
    yield cases.around(sequence, cases.smallest(sequence))
    for number in _TAGS:
        if (2, number) not in used:
            tag = f"{0x80 | number:02x}" if number < 31 else f"9f{number:02x}"
            for after in (None, *value):
                unknown = [{"after": after, "hex": tag + _PROBE}]
                yield cases.around(sequence, value | {"_unknown": unknown})


def _labels(component: Component) -> list[str]:
    fields = (each for top in component.parameter for each in top.walk())
    return [each.label for each in fields if each.is_asn1 and each.label[:1].islower()]
