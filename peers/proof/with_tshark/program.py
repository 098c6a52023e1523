"""Writes messages into a capture and runs tshark over it."""

import re
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from ..binary import Binary, begin, run
from ..schema import Code, Json, Subject
from . import fields
from .fields import Component

# tshark takes the protocol and its version from the context, and not the set of operations.
CONTEXTS = {
    **dict.fromkeys(("cs1", "cs1plus", "cs2", "cs3", "cs4"), "0.4.0.1.1.1.0.0"),
    "camel1": "0.4.0.0.1.0.50.0",
    "camel2": "0.4.0.0.1.0.50.1",
    "camel3": "0.4.0.0.1.21.3.4",
    "camel4": "0.4.0.0.1.23.3.4",
    "camel-draft": "0.4.0.0.1.21.3.4",
    "map2": "0.4.0.0.1.0.1.2",
    "map3": "0.4.0.0.1.0.1.3",
    "map3-explicit": "0.4.0.0.1.0.1.3",
}
_KINDS = {"argument": "invoke", "result": "returnResultLast", "error": "returnError"}
# These read messages of other protocols inside ours, and would give up on our samples of them.
_DISABLED = ("gsm_sms", "bssap", "ranap")


class Program:
    def __init__(self, binary: Binary) -> None:
        self._binary = binary

    def version(self) -> str:
        return run(["tshark", "--version"]).split()[2]

    def read(self, parameters: list[tuple[Subject, str]]) -> Iterator[Component]:
        """What tshark shows of each subject's octets. Variants share many, which it reads once."""
        keys = [
            (CONTEXTS[it.variant], _KINDS[it.part], it.operation.code, octets)
            for it, octets in parameters
        ]
        distinct = [*dict.fromkeys(keys)]
        messages = [_message(number, *key) for number, key in enumerate(distinct)]
        shown = dict(zip(distinct, self._components(messages), strict=True))
        return (shown[key] for key in keys)

    def code_names(self, variant: str) -> dict[Code, str]:
        keys = [(is_error, code) for is_error in (False, True) for code in range(160)]
        context = CONTEXTS[variant]
        messages = [
            _message(number, context, "returnError" if is_error else "invoke", code)
            for number, (is_error, code) in enumerate(keys)
        ]
        if variant == "cs1":
            # INAP's codes have their names in the summary line only.
            lines = self._run(messages, "-T", "fields", "-e", "_ws.col.Info")
            names = [line.partition(") ")[2].strip() for line in lines.splitlines()]
        else:
            names = [each.operation for each in self._components(messages)]
        return {
            key: name
            for key, name in zip(keys, names, strict=True)
            if name[:1].islower() and name != "unAllocated"
        }

    def context_names(self, contexts: list[str]) -> dict[str, str]:
        messages = [begin(*each) for each in enumerate(contexts)]
        text = self._run(messages, "-O", "tcap")
        found = re.findall(r"application-context-name: (\S+) \((.*)\)", text)
        # One that it does not know is spelt out from the last arc that it knows.
        return {dotted: name for dotted, name in found if "." not in name}

    def _components(self, messages: list[Json]) -> Iterator[Component]:
        shown = " ".join(fields.PROTOCOLS)
        return fields.components(self._run(messages, "-T", "pdml", "-J", shown))

    def _run(self, messages: list[Json], *output: str) -> str:
        if not messages:
            return ""
        disabled = [word for name in _DISABLED for word in ("--disable-protocol", name)]
        with TemporaryDirectory() as folder:
            capture = Path(folder, "cases.pcap")
            self._binary.capture(messages, capture)
            return run(["tshark", "-n", "-r", str(capture), *disabled, *output])


def _message(number: int, context: str, kind: str, code: int, octets: str = "") -> Json:
    component = {"kind": kind, "invokeID": 1, "code": code}
    parameter = {"parameter_hex": octets} if octets else {}
    return begin(number, context, component | parameter)
