"""The comparison with tshark: cases go into a capture, and its fields come back as PDML."""

from ..binary import Binary
from ..cases import Case
from ..codes import CANDIDATE_CONTEXTS, protocol
from ..differences import Difference, Exceptions, Reading
from ..schema import Attribute, Code, Operation, Subject
from . import gaps, values
from .program import CONTEXTS, Program
from .ranges import Ranges


class Tshark:
    name = "tshark"
    reads_any_contents = False

    def __init__(self, binary: Binary) -> None:
        self._program = Program(binary)
        self.version = self._program.version()
        self.exceptions = Exceptions(self.name)
        self._binary = binary
        self._ranges = Ranges()
        self._operations = {
            protocol(each): self._program.code_names(each)
            for each in ("cs1", "camel4", "map3")
        }
        self._contexts = self._program.context_names(CANDIDATE_CONTEXTS)

    def knows(self, variant: str) -> bool:
        return variant in CONTEXTS

    def operations(self, variant: str) -> dict[Code, str]:
        return self._operations[protocol(variant)]

    def contexts(self) -> dict[str, str]:
        return self._contexts

    def recorded(self, subject: Subject) -> list[str] | None:
        return None

    def compare_definitions(
        self,
        operations: list[Operation],
        subjects: list[Subject],
        readable: set[Attribute],
    ) -> list[Difference]:
        """tshark's INAP is searched for gaps: pycrate gives the other definitions in full."""
        differences = [each for it in subjects for each in self._ranges.compare(it)]
        for variant in ("cs1", "cs4"):
            searched = [each for each in subjects if each.variant == variant]
            differences += gaps.find(self._binary, self._program, searched, readable)
        return differences

    def read(self, cases: list[Case]) -> list[Reading]:
        components = self._program.read([(each.subject, each.hex) for each in cases])
        pairs = zip(cases, components, strict=True)
        return [values.read(*pair, self.exceptions) for pair in pairs]
