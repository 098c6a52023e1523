"""What the proof asks of an outside decoder."""

from typing import Protocol

from .cases import Case
from .differences import Difference, Exceptions, Reading
from .schema import Attribute, Code, Operation, Subject


class Peer(Protocol):
    name: str
    version: str
    exceptions: Exceptions
    reads_any_contents: bool
    """Whether it goes on past a string whose contents are nonsense, as generated ones are."""

    def knows(self, variant: str) -> bool:
        """Whether this variant is to be compared with the decoder."""

    def operations(self, variant: str) -> dict[Code, str]:
        """The names of the operations and errors that it reads under this variant."""

    def contexts(self) -> dict[str, str]:
        """The names of its application contexts, by dotted value."""

    def recorded(self, subject: Subject) -> list[str] | None:
        """The only octets of which it has a reading, or None if it can read any."""

    def compare_definitions(
        self,
        operations: list[Operation],
        subjects: list[Subject],
        readable: set[Attribute],
    ) -> list[Difference]:
        """What no case of ours can show, such as a member that we lack."""

    def read(self, cases: list[Case]) -> list[Reading]:
        """One reading for each case."""
