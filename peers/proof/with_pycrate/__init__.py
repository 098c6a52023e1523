"""The comparison with pycrate, which has compiled the standards' own ASN.1 modules."""

from importlib.metadata import PackageNotFoundError, version

from ..binary import CommandError
from ..cases import Case
from ..differences import Difference, Exceptions, Reading
from ..schema import Attribute, Code, Operation, Subject
from . import definitions, modules, values

# The variants that follow the same text as a module. The others get its decoder only.
_SAME_STANDARD = ("camel4", "map2", "map3")


class Pycrate:
    name = "pycrate"
    reads_any_contents = True

    def __init__(self) -> None:
        try:
            self.version = version("pycrate")
        except PackageNotFoundError as error:
            raise CommandError(
                "run pip install -r peers/proof/requirements.txt"
            ) from error
        self.exceptions = Exceptions(self.name)

    def knows(self, variant: str) -> bool:
        return variant in modules.MODULES

    def operations(self, variant: str) -> dict[Code, str]:
        return {key: each.name for key, each in modules.definitions(variant).items()}

    def contexts(self) -> dict[str, str]:
        return modules.contexts()

    def recorded(self, subject: Subject) -> list[str] | None:
        return None

    def compare_definitions(
        self,
        operations: list[Operation],
        subjects: list[Subject],
        readable: set[Attribute],
    ) -> list[Difference]:
        differences = []
        for operation in operations:
            if operation.variant in _SAME_STANDARD:
                differences += definitions.compare_parts(operation)
        for subject in subjects:
            theirs = modules.type_of(subject)
            if theirs is not None and subject.variant in _SAME_STANDARD:
                reading = Reading(subject)
                definitions.compare_root(reading, theirs, self.exceptions)
                differences += reading.differences
        return differences

    def read(self, cases: list[Case]) -> list[Reading]:
        return [values.read(case, self.exceptions) for case in cases]
