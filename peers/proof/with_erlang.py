"""The comparison with the recorded readings of Erlang's `asn1`.

The modules of CS2 that it compiled are ETSI's, and cannot be kept here. So `erlang.json` holds what
it read from some octets, and each run compares that with our reading of the same octets. A line is
there only if Erlang also encoded its value back to those octets, defaults aside.
"""

import json
from pathlib import Path

from .cases import Case
from .differences import Difference, Exceptions, Reading
from .schema import Attribute, Code, Json, Operation, Subject


class Erlang:
    name = "erlang-asn1"
    reads_any_contents = False

    def __init__(self) -> None:
        self._record = json.loads(
            Path(__file__).with_name("erlang.json").read_text("utf-8")
        )
        self.version = str(self._record["version"])
        self.exceptions = Exceptions(self.name)

    def knows(self, variant: str) -> bool:
        return variant == "cs2"

    def operations(self, variant: str) -> dict[Code, str]:
        return {
            (kind == "errors", code): name
            for kind in ("operations", "errors")
            for name, code in self._record[kind].items()
        }

    def contexts(self) -> dict[str, str]:
        return dict(self._record["contexts"])

    def recorded(self, subject: Subject) -> list[str] | None:
        return [*self._record["readings"].get(subject.name, ())]

    def compare_definitions(
        self,
        operations: list[Operation],
        subjects: list[Subject],
        readable: set[Attribute],
    ) -> list[Difference]:
        return []

    def read(self, cases: list[Case]) -> list[Reading]:
        readings = [Reading(each.subject) for each in cases]
        for case, reading in zip(cases, readings, strict=True):
            values = self._record["readings"].get(case.subject.name, {})
            if case.hex in values:
                root, theirs = case.subject.root, values[case.hex]
                # The key of a bare value is the name of its type.
                if root.members and root.members[0].name[:1].isupper():
                    theirs = {root.members[0].name: theirs}
                self._compare(reading, root, case.tree, theirs)
        return readings

    def _compare(
        self, reading: Reading, ours: Attribute, value: Json, theirs: Json
    ) -> None:
        if ours.kind == "ANY":
            return
        if ours.is_leaf:
            if not reading.expect(ours, "value", _as_erlang(ours, value), theirs):
                return
        elif ours.kind == "SEQUENCE OF":
            if not reading.expect(ours, "count", len(value), len(theirs)):
                return
            for entry, read in zip(value, theirs, strict=True):
                self._compare(reading, ours.members[0], entry, read)
        else:
            self._members(reading, ours, value, theirs)
        reading.agreed.add(ours)

    def _members(
        self, reading: Reading, ours: Attribute, value: Json, theirs: Json
    ) -> None:
        for member in ours.members:
            read = theirs.get(member.name)
            if member.name not in value:
                # Erlang fills in the defaults, which ours must equal.
                if read is not None and "default" in member.facts:
                    self._compare(reading, member, member.facts["default"], read)
                continue
            is_alternative = member.is_leaf and isinstance(read, dict)
            if read is None or (is_alternative and member.kind != "ANY"):
                read = theirs
                name = self.exceptions.their_name(reading.subject, member)
                for step in (name or member.name).split("."):
                    read = read and read.get(step)
            if read is None:
                reading.differ(member, "unread", f"Erlang has {[*theirs]}")
            else:
                self._compare(reading, member, value[member.name], read)


def _as_erlang(leaf: Attribute, value: Json) -> Json:
    """Erlang gives named values and bits by their names, and text as a list."""
    match leaf.kind:
        case "NULL":
            return "NULL"
        case "BOOLEAN":
            return bool(value)
        case "ENUMERATED":
            return next(it for it, n in leaf.facts["names"].items() if n == value)
        case "OBJECT IDENTIFIER":
            return [*map(int, value.split("."))]
        case "BIT STRING":
            _, *octets = bytes.fromhex(value)
            bits = "".join(f"{it:08b}" for it in octets)
            named = leaf.facts.get("bits", {}).items()
            return [name for name, at in named if bits[at : at + 1] == "1"]
        case "INTEGER" | "OCTET STRING":
            return value
    return [*bytes.fromhex(value)]
