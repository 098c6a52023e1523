"""Has pycrate decode our octets, compares each value, and has it encode them again."""

from typing import Any

from ..cases import Case
from ..differences import Exceptions, Reading
from ..schema import Attribute, Json
from .modules import Type, as_tree, counterpart, is_bare, type_of


def read(case: Case, exceptions: Exceptions) -> Reading:
    reading = Reading(case.subject)
    root, theirs = case.subject.root, type_of(case.subject)
    if theirs is None:
        return reading
    try:
        theirs.from_ber(bytes.fromhex(case.hex))
        value, again = theirs.get_val(), theirs.to_ber().hex()
    except Exception as error:  # noqa: BLE001 (pycrate's errors have no common class)
        reading.differ(root, "refused", f"{case.hex}: {error}")
        return reading
    ours, tree = (
        root.parts(case.tree)[0] if is_bare(root, theirs) else (root, case.tree)
    )
    _compare(reading, ours, tree, theirs, value, exceptions)
    if ours in reading.agreed:
        reading.agreed.add(root)
    # What pycrate has not read it cannot write, and that difference is already noted.
    is_whole = all(each.kind != "unread" for each in reading.differences)
    is_comparable = is_whole and not case.has_unknown
    if is_comparable and not reading.expect(root, "octets", case.canonical, again):
        reading.agreed.clear()
    return reading


def _compare(
    reading: Reading,
    ours: Attribute,
    tree: Json,
    theirs: Type,
    value: Any,
    exceptions: Exceptions,
) -> None:
    if ours.kind == "ANY":
        return
    if ours.is_leaf:
        if reading.expect(ours, "value", tree, as_tree(theirs, value)):
            reading.agreed.add(ours)
    elif not isinstance(value, (dict, tuple, list)):
        reading.differ(ours, "type", f"pycrate reads it as {theirs.TYPE}")
    elif ours.kind == "SEQUENCE OF":
        if reading.expect(ours, "count", len(tree), len(value)):
            reading.agreed.add(ours)
            for entries in zip(tree, value, strict=True):
                entry = ours.members[0]
                _compare(
                    reading, entry, entries[0], theirs._cont, entries[1], exceptions
                )
    else:
        reading.agreed.add(ours)
        for member, part in ours.parts(tree):
            names = counterpart(reading.subject, member, theirs, exceptions)
            if found := _follow(theirs, value, names):
                _compare(reading, member, part, *found, exceptions)
            else:
                reading.differ(member, "unread", f"pycrate reads {value}")


def _follow(theirs: Type, value: Any, names: list[str]) -> tuple[Type, Any] | None:
    for name in names:
        members = dict([value]) if isinstance(value, tuple) else value
        if name not in members:
            return None
        theirs, value = theirs._cont[name], members[name]
    return (theirs, value) if names else None
