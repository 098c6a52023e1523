"""Runs the sigcodec command."""

import json
import subprocess
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from os import cpu_count
from pathlib import Path
from typing import TypeVar

from .schema import Json, Operation, Part, Subject, root_of

_Item = TypeVar("_Item")
_Outcome = TypeVar("_Outcome")


class CommandError(Exception):
    """The proof cannot go on, as when a program that it needs is missing or has failed."""


def run(command: list[str], text: str = "") -> str:
    try:
        done = subprocess.run(
            command, input=text, capture_output=True, encoding="utf-8", check=False
        )
    except OSError as error:
        raise CommandError(f"cannot run {command[0]}: {error.strerror}") from error
    if done.returncode != 0:
        raise CommandError(f"{' '.join(command)} failed:\n{done.stderr[:2000]}")
    return done.stdout


def for_each(
    items: Iterable[_Item], work: Callable[[_Item], Iterable[_Outcome]]
) -> list[_Outcome]:
    """Joins the outcomes, in order, of work that mostly waits for a program."""
    with ThreadPoolExecutor(cpu_count()) as pool:
        return [each for outcomes in pool.map(work, items) for each in outcomes]


@dataclass(frozen=True)
class Binary:
    """The command. With `stand_in`, that file's variant takes the place of the one it extends."""

    path: Path
    stand_in: Path | None = None

    def operations(self, variant: str | None = None) -> list[Operation]:
        naming = self._variant(variant) if variant else []
        operations = []
        for row in json.loads(self._run(["list", "--json", *naming])[0]):
            is_error = row["kind"] == "error"
            parts: list[Part] = []
            if row["argument"]:
                parts.append("error" if is_error else "argument")
            if row["result"]:
                parts.append("result")
            owner = variant or row["variant"]
            operations.append(
                Operation(owner, row["operation"], row["code"], is_error, (*parts,))
            )
        return operations

    def subjects(self, operations: Iterable[Operation]) -> list[Subject]:
        def describe(operation: Operation, part: Part) -> Subject:
            table = self._run(["describe", *self._naming(operation, part), "--json"])
            return Subject(operation, part, root_of(json.loads(table[0])["attributes"]))

        return for_each(operations, lambda it: [describe(it, at) for at in it.parts])

    def encode(self, subject: Subject, trees: Iterable[Json]) -> list[str]:
        naming = self._naming(subject.operation, subject.part)
        return self._run(["encode", *naming], map(json.dumps, trees))

    def decode(self, subject: Subject, hexes: Iterable[str], *flags: str) -> list[Json]:
        naming = self._naming(subject.operation, subject.part)
        return [*map(json.loads, self._run(["decode", *naming, *flags], hexes))]

    def generate(self, subject: Subject) -> list[str]:
        """The octets of the conformance suite's covering cases."""
        naming = self._naming(subject.operation, subject.part)
        lines = self._run(["generate", *naming, "--standard", "--cover"])
        return [json.loads(line)["hex"] for line in lines]

    def capture(self, messages: Iterable[Json], file: Path) -> None:
        command = ["encode", "TCAP", "--lenient", "--pcap", str(file)]
        self._run(command, map(json.dumps, messages))

    def context_names(self, contexts: Iterable[str]) -> list[str | None]:
        """Our name for each dotted application context."""
        messages = (begin(0, context) for context in contexts)
        hexes = self._run(["encode", "TCAP"], map(json.dumps, messages))
        trees = map(json.loads, self._run(["decode", "TCAP"], hexes))
        return [tree["dialogue"].get("context_name") for tree in trees]

    def _run(self, arguments: list[str], lines: Iterable[str] = ()) -> list[str]:
        schema = ["--schema", str(self.stand_in)] if self.stand_in else []
        output = run([str(self.path), *arguments, *schema], "\n".join(lines))
        return output.split("\n")[:-1]

    def _variant(self, variant: str) -> list[str]:
        return ["--variant", self.stand_in.stem if self.stand_in else variant]

    def _naming(self, operation: Operation, part: Part) -> list[str]:
        result = ["--result"] if part == "result" else []
        return [operation.name, *self._variant(operation.variant), *result]


def begin(number: int, context: str, *components: Json) -> Json:
    """The tree of a TCAP message that opens a transaction of its own."""
    message = {
        "type": "begin",
        "otid": f"{number:08x}",
        "dialogue": {"context": context},
    }
    return message | {"components": components} if components else message
