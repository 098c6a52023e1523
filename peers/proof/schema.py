"""What `sigcodec describe --json` says of an argument, a result or an error parameter."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, TypeAlias

Json: TypeAlias = Any
Part: TypeAlias = Literal["argument", "result", "error"]
Code: TypeAlias = tuple[bool, int]
"""Whether it is an error's, and the local code."""


@dataclass(eq=False)
class Attribute:
    """A root, a member, an alternative or the entry of a list."""

    facts: dict[str, Json]
    parent: "Attribute | None"
    members: list["Attribute"] = field(default_factory=list)

    @cached_property
    def path(self) -> str:
        return str(self.facts["path"])

    @cached_property
    def kind(self) -> str:
        return str(self.facts["type"])

    @cached_property
    def name(self) -> str:
        """The key in a tree. A root and a list's entry have none."""
        return "" if self.path.endswith("]") else self.path.rpartition(".")[2]

    @cached_property
    def is_leaf(self) -> bool:
        return self.kind not in ("SEQUENCE", "CHOICE", "SEQUENCE OF")

    @cached_property
    def is_opaque(self) -> bool:
        """Whether this is a member that is kept whole, which takes only its own tag."""
        return self.kind == "ANY" and self.facts["family"] != "any"

    @cached_property
    def is_counted(self) -> bool:
        """Whether a decoder can confirm this. None has a definition for an open type."""
        return bool(self.name) and self.kind != "ANY"

    @property
    def tags(self) -> list[tuple[int, int]]:
        """The class and number of each identifier, outermost first (X.690 §8.1.2)."""
        tags = []
        for identifier in self.facts["identifiers"]:
            first, *rest = bytes.fromhex(identifier)
            number = 0 if rest else first & 0x1F
            for octet in rest:
                number = number << 7 | octet & 0x7F
            tags.append((first >> 6, number))
        return tags

    @cached_property
    def definition(self) -> tuple[object, ...]:
        """Equal wherever the same type occurs."""
        shape = [(each.name, each.kind, *each.tags) for each in self.members]
        return (self.facts.get("typeName"), *shape)

    def member_tags(self) -> set[tuple[int, int]]:
        """The tags with which a member can begin."""
        return {
            tag for each in self.members for tag in each.tags[:1] or each.member_tags()
        }

    def held(self, value: Json) -> Iterator["Attribute"]:
        """This and every attribute that occurs in its value."""
        yield self
        for member, part in self.parts(value):
            yield from member.held(part)

    def walk(self) -> Iterator["Attribute"]:
        yield self
        for member in self.members:
            yield from member.walk()

    def parts(self, value: Json) -> list[tuple["Attribute", Json]]:
        """The members or entries that a value of this attribute holds, in order."""
        if self.kind == "SEQUENCE OF":
            return [(self.members[0], entry) for entry in value]
        return [(each, value[each.name]) for each in self.members if each.name in value]


@dataclass(frozen=True)
class Operation:
    """One row of `sigcodec list --json`: an operation or an error."""

    variant: str
    name: str
    code: int
    is_error: bool
    parts: tuple[Part, ...]

    @property
    def key(self) -> Code:
        return self.is_error, self.code


@dataclass(frozen=True, eq=False)
class Subject:
    """One part of an operation, with its attributes."""

    operation: Operation
    part: Part
    root: Attribute

    @property
    def variant(self) -> str:
        return self.operation.variant

    @cached_property
    def name(self) -> str:
        return self.operation.name + ("Result" if self.part == "result" else "")

    def place(self, attribute: Attribute) -> str:
        """As in `connect.extensions.type`. A list's entry shares the place of the list."""
        return f"{self.name}.{attribute.path.replace('[]', '')}".rstrip(".")

    def counted(self) -> set[Attribute]:
        return {each for each in self.root.walk() if each.is_counted}


def root_of(rows: list[dict[str, Json]]) -> Attribute:
    """Links the rows of an attribute table, in which each row precedes its members."""
    by_path = {"": Attribute(rows[0], None)}
    for row in rows[1:]:
        path = row["path"]
        parent = by_path[path[:-2] if path.endswith("[]") else path.rpartition(".")[0]]
        by_path[path] = Attribute(row, parent)
        parent.members.append(by_path[path])
    return by_path[""]
