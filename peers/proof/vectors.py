"""Has the decoders confirm the valid vectors, and adds those that the catalogue still lacks."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from . import cases
from .binary import CommandError, for_each
from .cases import Case
from .comparison import Catalogue, Comparison
from .schema import Attribute, Json, Operation, Subject

FOLDER = Path(__file__).parents[2] / "vectors"
_Member = tuple[str, object, str]
"""A member of a type, wherever the type occurs in one variant."""


@dataclass(frozen=True)
class Vectors:
    catalogue: Catalogue
    comparisons: list[Comparison]

    def files(self) -> dict[Path, str]:
        """What each file should hold. The octets and the tree of a vector are never changed."""
        return self._named() | self._of_catalogue()

    def _named(self) -> dict[Path, str]:
        texts = {
            path: path.read_text("utf-8") for path in FOLDER.glob("valid/*/*/*.json")
        }
        vectors = {path: json.loads(text) for path, text in texts.items()}
        vectors = {
            path: each for path, each in vectors.items() if each["operation"] != "TCAP"
        }
        self._confirm([*vectors.values()])
        return {
            path: re.sub(
                r'(?<="confirmed_by": )\[[^]]*]',
                json.dumps(each["confirmed_by"]),
                texts[path],
            )
            for path, each in vectors.items()
        }

    def _of_catalogue(self) -> dict[Path, str]:
        vectors = [
            json.loads(line)
            for path in sorted(FOLDER.glob("catalogue/*.jsonl"))
            for line in path.read_text("utf-8").splitlines()
        ]
        kept = self._confirm([each for each in vectors if "hex" in each])
        vectors = [each for each in vectors if "hex" in each] + self._lacking(kept)
        for operation in self.catalogue.operations:
            if not operation.parts:
                knowing = [
                    each for each in self.comparisons if each.has_code(operation)
                ]
                names = [each.peer_name for each in knowing]
                vectors.append(_heading(operation) | {"confirmed_by": names})
        vectors.sort(
            key=lambda it: (it["kind"] == "error", it["code"], it.get("result", False))
        )
        files: defaultdict[Path, str] = defaultdict(str)
        for vector in vectors:
            path = FOLDER / "catalogue" / f"{vector['variant']}.jsonl"
            files[path] += json.dumps(vector, separators=(",", ":")) + "\n"
        return files

    def _confirm(self, vectors: list[Json]) -> list[Case]:
        """Sets `confirmed_by`, and gives the case of each vector."""
        subjects = {(each.variant, each.name): each for each in self.catalogue.subjects}
        batch = []
        for vector in vectors:
            name = vector["operation"] + ("Result" if vector["result"] else "")
            if (vector["variant"], name) not in subjects:
                raise CommandError(
                    f"a vector is of {name}, which {vector['variant']} lacks"
                )
            batch.append((subjects[vector["variant"], name], vector["hex"]))
        hexes: defaultdict[Subject, list[str]] = defaultdict(list)
        for subject, octets in batch:
            hexes[subject].append(octets)
        binary = self.catalogue.binary
        read = for_each(hexes, lambda it: cases.of_octets(binary, it, hexes[it]))
        by_octets = {(each.subject, each.hex): each for each in read}
        ordered = [
            replace(by_octets[key], canonical=vector.get("canonical", vector["hex"]))
            for key, vector in zip(batch, vectors, strict=True)
        ]
        for vector, names in zip(vectors, self._confirming(ordered), strict=True):
            vector["confirmed_by"] = names
        return ordered

    def _confirming(self, batch: list[Case]) -> list[list[str]]:
        verdicts = [(each.peer_name, each.confirms(batch)) for each in self.comparisons]
        return [
            [name for name, it in verdicts if it[index]] for index in range(len(batch))
        ]

    def _lacking(self, kept: list[Case]) -> list[Json]:
        """Vectors until each subject has one, and each confirmed member of each type is in one."""
        binary, subjects = self.catalogue.binary, self.catalogue.subjects
        reached = {each for case in kept for each in _members(case)}
        served = {case.subject for case in kept}
        added: defaultdict[Subject, list[tuple[str, list[str]]]] = defaultdict(list)

        def is_new(case: Case) -> bool:
            return case.subject not in served or not _members(case) <= reached

        def is_lacking(subject: Subject) -> bool:
            return any(
                _member(subject, each) not in reached for each in subject.counted()
            )

        def keep(batch: list[Case]) -> None:
            batch = [*filter(is_new, batch)]
            for case, names in zip(batch, self._confirming(batch), strict=True):
                if names and is_new(case):
                    reached.update(_members(case))
                    served.add(case.subject)
                    added[case.subject].append((case.hex, names))

        reading_any = [each for each in self.comparisons if not each.recorded]
        for comparison in reading_any:
            planned = set(reached)
            trees = {
                each: [*_reaching(each, comparison.confirmed, planned, each in served)]
                for each in subjects
            }
            keep(cases.of_trees(binary, subjects, trees.__getitem__))
        # A decoder may stumble in a large tree, and so smaller ones follow.
        for comparison in reading_any:
            sequences = partial(cases.each_sequence, readable=comparison.confirmed)
            keep(cases.of_trees(binary, [*filter(is_lacking, subjects)], sequences))
        keep(self.catalogue.alone)
        keep([case for each in self.comparisons for case in each.recorded])

        def vectors(subject: Subject) -> list[Json]:
            hexes = [octets for octets, _ in added[subject]]
            trees = binary.decode(subject, hexes, "--view", "raw")
            heading = _heading(subject.operation) | {"result": subject.part == "result"}
            return [
                heading | {"hex": octets, "tree": tree, "confirmed_by": names}
                for (octets, names), tree in zip(added[subject], trees, strict=True)
            ]

        return for_each([*added], vectors)


def _heading(operation: Operation) -> dict[str, Json]:
    return {
        "operation": operation.name,
        "variant": operation.variant,
        "kind": "error" if operation.is_error else "operation",
        "code": operation.code,
    }


def _member(subject: Subject, attribute: Attribute) -> _Member:
    parent = attribute.parent
    return subject.variant, parent and parent.definition, attribute.name


def _members(case: Case) -> set[_Member]:
    return {_member(case.subject, each) for each in case.counted()}


def _reaching(
    subject: Subject, readable: set[Attribute], planned: set[_Member], is_served: bool
) -> Iterator[Json]:
    """Few trees that hold every readable member not yet in `planned`, to which they are added."""

    def is_wanted(attribute: Attribute) -> bool:
        is_new = attribute.is_counted and _member(subject, attribute) not in planned
        return attribute in readable and (
            is_new or any(map(is_wanted, attribute.members))
        )

    def value(attribute: Attribute) -> Json:
        planned.add(_member(subject, attribute))
        values: dict[Attribute, Json] = {}
        for member in attribute.members:
            is_taken = any(
                each.name == member.facts.get("insteadOf") for each in values
            )
            if is_wanted(member) and not is_taken:
                values[member] = value(member)
                if attribute.kind == "CHOICE":
                    break
        if not values:
            return cases.typical(attribute, readable)
        return cases.holding(attribute, values)

    root = subject.root
    if root in readable and not is_served and not is_wanted(root):
        yield cases.side_by_side(root, readable)
    while is_wanted(root):
        yield value(root)
