"""Compares the ranges of numbers with those in tshark's list of fields.

A field whose type has no name is described by its range, as in `INTEGER_M1_60000`. The list does
not say where a field occurs, so a range must be that of some field of the same name.
"""

import re
from collections import defaultdict

from ..binary import run
from ..codes import protocol
from ..differences import Difference, Reading
from ..schema import Json, Subject

_PROTOCOLS = {"inap": "cs", "camel": "camel"}


class Ranges:
    def __init__(self) -> None:
        self._by_name: defaultdict[tuple[str, str], list[Json]] = defaultdict(list)
        for line in run(["tshark", "-G", "fields"]).splitlines():
            columns = line.split("\t")
            if columns[0] == "F" and columns[4] in _PROTOCOLS and "INT" in columns[3]:
                key = _PROTOCOLS[columns[4]], columns[1]
                self._by_name[key].append(_range(columns[7]))

    def compare(self, subject: Subject) -> list[Difference]:
        reading = Reading(subject)
        for ours in subject.root.walk():
            theirs = self._by_name[protocol(subject.variant), ours.name]
            is_stated = theirs and None not in theirs
            if (
                ours.kind == "INTEGER"
                and is_stated
                and ours.facts["range"] not in theirs
            ):
                reading.expect(ours, "range", ours.facts["range"], theirs)
        return reading.differences


def _range(description: str) -> Json:
    if description == "Integer4":
        return [0, 2**31 - 1]
    found = re.fullmatch(r"INTEGER_(M?\d+)_(M?\d+)", description)
    return found and [int(each.replace("M", "-")) for each in found.groups()]
