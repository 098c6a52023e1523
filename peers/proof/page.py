"""Writes README.md from page.md and the outcome of the comparisons."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from string import Template

from .comparison import Catalogue, Comparison
from .planted import FAULTS
from .schema import Attribute, Operation, Subject

PAGE = Path(__file__).with_name("README.md")


@dataclass(frozen=True)
class Page:
    catalogue: Catalogue
    comparisons: list[Comparison]

    def text(self) -> str:
        variants = [*dict.fromkeys(each.variant for each in self.catalogue.operations)]
        contexts = self.catalogue.contexts
        known = {dotted for each in self.comparisons for dotted in each.peer.contexts()}
        return Template(
            Path(__file__).with_name("page.md").read_text("utf-8")
        ).substitute(
            decoders=", ".join(each.peer_name for each in self.comparisons),
            variants="\n".join(map(self._summary, variants)),
            operations="\n".join(
                row for each in variants for row in self._verdicts(each)
            ),
            unconfirmed="\n".join(self._unconfirmed()),
            helpers="\n".join(self._helpers()),
            context_count=len(contexts),
            unconfirmed_contexts=_codes(
                contexts[it] for it in contexts if it not in known
            ),
            fault_count=len(FAULTS),
        )

    def _is_confirmed(self, attribute: Attribute) -> bool:
        return any(attribute in each.confirmed for each in self.comparisons)

    def _summary(self, variant: str) -> str:
        operations = [
            each for each in self.catalogue.operations if each.variant == variant
        ]
        errors = sum(each.is_error for each in operations)
        subjects = (each for each in self.catalogue.subjects if each.variant == variant)
        members = [member for each in subjects for member in each.counted()]
        confirmed = sum(map(self._is_confirmed, members))
        counts = (len(operations) - errors, errors, len(members), confirmed)
        return _row(f"`{variant}`", *map(str, counts))

    def _verdicts(self, variant: str) -> Iterator[str]:
        groups: defaultdict[tuple[bool, str], list[Operation]] = defaultdict(list)
        for operation in sorted(self.catalogue.operations, key=lambda each: each.key):
            if operation.variant == variant:
                groups[operation.is_error, self._verdict(operation)].append(operation)
        for (is_error, verdict), operations in sorted(groups.items()):
            names = ", ".join(f"{each.name} {each.code}" for each in operations)
            yield _row(f"`{variant}`", verdict, "Errors: " * is_error + names)

    def _verdict(self, operation: Operation) -> str:
        subjects = (
            each for each in self.catalogue.subjects if each.operation == operation
        )
        members = {member for each in subjects for member in each.counted()}
        knowing = [each for each in self.comparisons if each.has_code(operation)]
        if whole := [each.peer.name for each in knowing if members <= each.confirmed]:
            return ", ".join(whole)
        some = " with ".join(
            each.peer.name for each in knowing if members & each.confirmed
        )
        if all(map(self._is_confirmed, members)):
            return some or "none"
        return f"{some}, in part" if some else "none"

    def _unconfirmed(self) -> Iterator[str]:
        """The outermost members only, each name once a variant."""
        places: defaultdict[tuple[str, str], list[Subject]] = defaultdict(list)
        for subject in self.catalogue.subjects:
            for each in subject.root.walk():
                is_outermost = each.parent is None or self._is_confirmed(each.parent)
                if each.is_counted and is_outermost and not self._is_confirmed(each):
                    places[subject.variant, each.name].append(subject)
        for (variant, name), subjects in places.items():
            names = dict.fromkeys(each.name for each in subjects)
            yield _row(f"`{variant}`", f"`{name}`", ", ".join(names))

    def _helpers(self) -> Iterator[str]:
        suffixes = {
            (each.facts["family"], helper["suffix"]): None
            for subject in self.catalogue.subjects
            for each in subject.root.walk()
            for helper in each.facts.get("helpers", ())
            if each.kind == "OCTET STRING" and helper["suffix"] != "hex"
            if helper["role"] != "alias"
        }
        shown = {helper for each in self.comparisons for helper in each.helpers}
        for family in sorted({family for family, _ in suffixes}):
            own = [each for each in suffixes if each[0] == family]
            yield _row(
                f"`{family}`",
                _codes(f"_{each[1]}" for each in own if each in shown) or "none",
                _codes(f"_{each[1]}" for each in own if each not in shown),
            )


def _row(*cells: str) -> str:
    return f"| {' | '.join(cells)} |"


def _codes(names: Iterable[str]) -> str:
    return ", ".join(f"`{each}`" for each in names)
