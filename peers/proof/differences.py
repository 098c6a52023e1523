"""Differences from an outside decoder, and the list of those that have a reason."""

import tomllib
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from pathlib import Path

from .schema import Attribute, Subject

EXCEPTIONS = Path(__file__).with_name("exceptions.toml")


@dataclass(frozen=True, order=True)
class Difference:
    variant: str
    place: str
    kind: str
    detail: str = field(compare=False)

    def __str__(self) -> str:
        return f"{self.variant} {self.place}: {self.kind}: {self.detail}"


@dataclass
class Reading:
    """What a decoder made of one case, or of one definition."""

    subject: Subject
    agreed: set[Attribute] = field(default_factory=set)
    differences: list[Difference] = field(default_factory=list)
    helpers: set[tuple[str, str]] = field(default_factory=set)
    """The family and suffix of each helper that had the decoder's value."""

    def differ(
        self, attribute: Attribute, kind: str, detail: str, part: str = ""
    ) -> None:
        """`part` is a named value of the attribute, or a member that it lacks."""
        place = f"{self.subject.place(attribute)}.{part}".rstrip(".")
        self.differences.append(Difference(self.subject.variant, place, kind, detail))

    def expect(
        self, attribute: Attribute, kind: str, ours: object, theirs: object
    ) -> bool:
        if ours != theirs:
            self.differ(attribute, kind, f"ours {ours}, theirs {theirs}")
        return ours == theirs


class Exceptions:
    """One decoder's entries in exceptions.toml, and which of their items were needed."""

    def __init__(self, peer: str) -> None:
        self._entries = tomllib.loads(EXCEPTIONS.read_text("utf-8")).get(peer, [])
        self._needed: set[tuple[int, str]] = set()

    def explains(self, difference: Difference) -> bool:
        for index, entry in enumerate(self._entries):
            if difference.kind in entry.get("kinds", ()):
                pattern = self._match(index, difference.variant, difference.place)
                if pattern:
                    self._needed.add((index, difference.kind))
                    return True
        return False

    def their_name(self, subject: Subject, attribute: Attribute) -> str | None:
        """To be asked only when the decoder does not have our name."""
        for index, entry in enumerate(self._entries):
            if "names" in entry:
                pattern = self._match(index, subject.variant, subject.place(attribute))
                if pattern:
                    return str(entry["names"][pattern])
        return None

    def needless(self) -> list[str]:
        return [
            f"`{item}` in the exception “{entry['reason']}”"
            for index, entry in enumerate(self._entries)
            for key in ("variants", "kinds", "places", "names")
            for item in entry.get(key, ())
            if (index, item) not in self._needed
        ]

    def _match(self, index: int, variant: str, place: str) -> str | None:
        entry = self._entries[index]
        variants = [each for each in entry["variants"] if fnmatchcase(variant, each)]
        for pattern in entry.get("places") or entry["names"] if variants else ():
            if fnmatchcase(place, pattern):
                self._needed |= {(index, variants[0]), (index, pattern)}
                return str(pattern)
        return None
