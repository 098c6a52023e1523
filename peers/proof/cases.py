"""Trees that reach the members of a schema.

A decoder that stumbles on one member often drops the rest. So each member first gets the smallest
tree that holds it, and only then are the members that were read put side by side.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from . import contents
from .binary import Binary, for_each
from .samples import sample
from .schema import Attribute, Json, Subject


@dataclass(frozen=True, eq=False)
class Case:
    """Octets and our reading of them, with helpers and without defaults."""

    subject: Subject
    hex: str
    tree: Json
    canonical: str
    """The octets as an encoder writes them."""

    @property
    def has_unknown(self) -> bool:
        return "'_unknown'" in repr(self.tree)

    def counted(self) -> set[Attribute]:
        return {each for each in self.subject.root.held(self.tree) if each.is_counted}


def of_octets(binary: Binary, subject: Subject, hexes: list[str]) -> list[Case]:
    hexes = list(dict.fromkeys(hexes))
    trees = binary.decode(subject, hexes, "--no-defaults")
    return [Case(subject, it, tree, it) for it, tree in zip(hexes, trees, strict=True)]


def of_trees(
    binary: Binary, subjects: list[Subject], make: Callable[[Subject], Iterable[Json]]
) -> list[Case]:
    def of_subject(subject: Subject) -> list[Case]:
        trees = [*make(subject)]
        return trees and of_octets(binary, subject, binary.encode(subject, trees))

    return for_each(subjects, of_subject)


def smallest(attribute: Attribute) -> Json:
    """The required members, or else the first."""
    if attribute.is_leaf:
        return sample(attribute)
    required = [each for each in attribute.members if each.facts["required"]]
    members = required or attribute.members[:1]
    return holding(attribute, {each: smallest(each) for each in members})


def each_member(subject: Subject) -> Iterator[Json]:
    """One tree for each leaf, named value, SEQUENCE of no members and kind of contents."""
    for attribute in subject.root.walk():
        if attribute.kind == "SEQUENCE" and not attribute.members:
            yield around(attribute, {})
        elif attribute.is_leaf and not attribute.is_opaque:
            named = attribute.facts.get("names", {}).values()
            for value in named or [smallest(attribute)]:
                yield around(attribute, value)
    yield from contents.trees(subject)


def each_unread(subject: Subject, readable: set[Attribute]) -> Iterator[Json]:
    """The leaves that were not read alone, each after the members that a decoder may insist on."""
    for attribute in subject.root.walk():
        if attribute.is_leaf and attribute.is_counted and attribute not in readable:
            value, member = smallest(attribute), attribute
            while parent := member.parent:
                leaders = {
                    it: typical(it, readable) for it in _leaders(member, readable)
                }
                value, member = holding(parent, leaders | {member: value}), parent
            yield value


def _leaders(member: Attribute, readable: set[Attribute]) -> list[Attribute]:
    """The first member of the SEQUENCE, and the earlier ones that have a default."""
    if not member.parent or member.parent.kind != "SEQUENCE":
        return []
    before = member.parent.members[: member.parent.members.index(member)]
    return [
        each
        for each in before
        if each in readable
        and ("default" in each.facts or each is before[0])
        and each.name != member.facts.get("insteadOf")
    ]


def each_sequence(subject: Subject, readable: set[Attribute]) -> Iterator[Json]:
    """One tree for each SEQUENCE, to show the order of its members."""
    for attribute in subject.root.walk():
        if attribute.kind == "SEQUENCE" and len(_among(attribute, readable)) > 1:
            yield around(attribute, side_by_side(attribute, readable))


def side_by_side(attribute: Attribute, readable: set[Attribute]) -> Json:
    """All the readable members of a SEQUENCE, or the first of a CHOICE."""
    members = _among(attribute, readable)[: None if attribute.kind == "SEQUENCE" else 1]
    return holding(attribute, {each: typical(each, readable) for each in members})


def typical(attribute: Attribute, readable: set[Attribute]) -> Json:
    """A small value of readable members."""
    if not attribute.members:
        return smallest(attribute)
    members = _among(attribute, readable)
    if attribute.kind == "SEQUENCE":
        members = [
            each for each in attribute.members if each.facts["required"]
        ] or members[:1]
    else:
        members = (members or attribute.members)[:1]
    return holding(attribute, {each: typical(each, readable) for each in members})


def _among(attribute: Attribute, readable: set[Attribute]) -> list[Attribute]:
    members = (each for each in attribute.members if "insteadOf" not in each.facts)
    return [each for each in members if each in readable]


def holding(attribute: Attribute, values: dict[Attribute, Json]) -> Json:
    """The smallest value of `attribute` that has these members or this entry."""
    if attribute.kind == "SEQUENCE OF":
        return [*values.values()] * max(attribute.facts.get("size", [1])[0], 1)
    replaced = {each.facts.get("insteadOf") for each in values}
    is_sequence = attribute.kind == "SEQUENCE"
    return {
        each.name: values[each] if each in values else smallest(each)
        for each in attribute.members
        if each in values
        or (is_sequence and each.facts["required"] and each.name not in replaced)
    }


def around(attribute: Attribute, value: Json) -> Json:
    """The smallest tree in which `attribute` has `value`."""
    if attribute.parent is None:
        return value
    return around(attribute.parent, holding(attribute.parent, {attribute: value}))
