"""Compares a tree with tshark's fields, name by name and value by value."""

from collections.abc import Iterator
from dataclasses import dataclass

from ..cases import Case
from ..differences import Exceptions, Reading
from ..schema import Attribute, Json
from . import helpers
from .fields import Component, Field


def read(case: Case, component: Component, exceptions: Exceptions) -> Reading:
    reading, root = Reading(case.subject), case.subject.root
    fields = [each for top in component.parameter for each in top.walk()]
    inner = [each for top in component.inner for each in top.walk()]
    _Walk(case, reading, exceptions, fields + inner).members(
        root, case.tree, component.parameter
    )
    if fields and (reading.agreed or not case.counted()):
        reading.agreed.add(root)
    # A complaint about a case that agrees in every value means that a member is required there.
    errors = [each for each in fields if each.abbreviation.startswith("ber.error")]
    if errors and not reading.differences and not case.has_unknown:
        reading.differ(
            root, "complaint", f"{case.hex}: {errors[0].label} {errors[0].text}"
        )
    return reading


@dataclass(frozen=True)
class _Walk:
    case: Case
    reading: Reading
    exceptions: Exceptions
    fields: list[Field]

    def members(self, ours: Attribute, tree: Json, fields: list[Field]) -> None:
        for member, value in ours.parts(tree):
            if member.kind == "ANY":
                continue
            field = self._find(member, fields)
            if field is None:
                shown = [each.label for each in _members(fields)]
                detail = f"tshark shows {shown} of {self.case.hex}"
                self.reading.differ(member, "unread", detail)
                # The members that follow have cases of their own.
                return
            prefix = f"{member.name}_"
            beside = {
                key.removeprefix(prefix): tree[key]
                for key in tree
                if key.startswith(prefix)
            }
            self._value(member, value, beside, field)

    def _find(self, member: Attribute, fields: list[Field]) -> Field | None:
        # The key of a bare value is the name of its type, which tshark spells in its own way.
        if member.name[0].isupper():
            return next((each for each in fields if each.is_asn1), None)
        field = _labelled(member.name, fields)
        if field and (not member.is_leaf or not _is_choice(field)):
            return field
        name = self.exceptions.their_name(self.case.subject, member)
        for step in name.split(".") if name else ():
            field = _labelled(step, fields)
            fields = field.children if field else []
        return field

    def _value(
        self, ours: Attribute, value: Json, beside: dict[str, Json], field: Field
    ) -> None:
        if ours.is_leaf:
            self._leaf(ours, value, beside, field)
        elif ours.kind != "SEQUENCE OF":
            self.reading.agreed.add(ours)
            self.members(ours, value, field.children)
        else:
            entries = [each for each in field.children if each.is_asn1]
            if self.reading.expect(ours, "count", len(value), len(entries)):
                self.reading.agreed.add(ours)
                for entry, shown in zip(value, entries, strict=True):
                    self._value(ours.members[0], entry, beside, shown)
                    beside = {}

    def _leaf(
        self, ours: Attribute, value: Json, beside: dict[str, Json], field: Field
    ) -> None:
        if not self.reading.expect(ours, "value", *_spelled(ours, value, field)):
            return
        self.reading.agreed.add(ours)
        for name, number in ours.facts.get("names", {}).items():
            if number == value and field.text != f"{name} ({number})":
                self.reading.differ(ours, "names", f"theirs {field.text}", name)
        if "bits" in ours.facts and "names" in beside:
            shown = [each.label for each in field.children if each.show == "1"]
            self.reading.expect(ours, "bits", beside["names"], shown)
        if "family" in ours.facts and beside:
            contents = [each for each in self.fields if each.span.start in field.span]
            helpers.compare(self.reading, ours, beside, contents)


def _spelled(leaf: Attribute, value: Json, field: Field) -> tuple[str, str]:
    """Our value and tshark's, in the same spelling."""
    match leaf.kind:
        case "NULL":
            return "", field.show
        case "BOOLEAN":
            return str(bool(value)), field.text
        case "INTEGER" | "ENUMERATED" | "OBJECT IDENTIFIER":
            return str(value), field.show
        case "BIT STRING":
            return value[2:], field.hex
    return value, field.hex


def _members(fields: list[Field]) -> Iterator[Field]:
    """The members among `fields`, and those beneath a line that only names a type."""
    for field in fields:
        if field.is_asn1 and field.label[:1].isupper():
            yield from _members(field.children)
        elif field.is_asn1:
            yield field


def _labelled(name: str, fields: list[Field]) -> Field | None:
    return next((each for each in _members(fields) if each.label == name), None)


def _is_choice(field: Field) -> bool:
    return any(field.text.startswith(f"{each.label} (") for each in field.children)
