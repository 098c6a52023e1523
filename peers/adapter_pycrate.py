"""Serve pycrate's camel4, map2, map3 and TCAP, and its numbers for `unpack` and `pack`.

sigcodec check --against 'python3 peers/adapter_pycrate.py'
"""

import json
import sys
from collections.abc import Iterator
from functools import cache
from importlib import import_module, metadata
from typing import Any

from pycrate_core.charpy import Charpy  # type: ignore[import-untyped]
from pycrate_mobile.TS24008_IE import BufBCD  # type: ignore[import-untyped]

MODULES = {"camel4": "TCAP_CAP", "map2": "TCAP_MAPv2", "map3": "TCAP_MAP"}

# These operations went on growing under contexts of version 2, and map2 has their members of every
# edition. TCAP_MAPv2 stops at GSM 09.02, so they are checked as map3 only.
STILL_GROWING = {10, 11, 12, 13, 14, 37, 59, 60, 61, 63, 64}

# The field that holds a code, and the field that holds a type.
ARGUMENT = ("operationCode", "ArgumentType")
RESULT = ("operationCode", "ResultType")
ERROR = ("errorCode", "ParameterType")


def definitions(package: str) -> Iterator[dict[str, Any]]:
    """Yield every operation and error. CAP's are parameterised, and exist only inside sets."""
    for module in vars(import_module(f"pycrate_asn1dir.{package}")).values():
        for item in getattr(module, "_all_", ()):
            if item.TYPE != "CLASS" or item._param or item._val is None:
                continue
            if item._mode == "VALUE":
                yield item._val
            elif item._mode == "SET":
                yield from item._val.root


@cache
def types_of(variant: str) -> dict[tuple[tuple[str, str], int], Any]:
    """Index a variant's types by part and local code. Loading one takes a second or more."""
    types = {}
    for definition in definitions(MODULES[variant]):
        for part in (ARGUMENT, RESULT, ERROR):
            code, value = (definition.get(field) for field in part)
            if code is not None and value is not None:
                types[part, code[1]] = value
    return types


def type_for(request: dict[str, Any]) -> Any:
    """Find the type that a request names, or None. A vendor's variant gets its parent's."""
    if request["operation"] == "TCAP":
        return import_module("pycrate_asn1dir.TCAP_RAW").TCAP_Messages.TCAP_Message
    if "errorCode" in request:
        part, code = ERROR, request["errorCode"]
    else:
        part, code = RESULT if request["result"] else ARGUMENT, request["opcode"]
    variant = [request["variant"], *request.get("ancestors", ())][-1]
    if variant not in MODULES or (
        variant == "map2" and part != ERROR and code in STILL_GROWING
    ):
        return None
    return types_of(variant).get((part, code))


def recode(asn1_type: Any, octets: bytes) -> bytes:
    """Decode and encode again. pycrate leaves what follows a value for its caller to see."""
    reader = Charpy(octets)
    asn1_type.from_ber(reader)
    if reader.len_bit():
        raise ValueError("octets follow the value")
    return bytes(asn1_type.to_ber())


def unpack(family: str, octets: bytes) -> dict[str, Any] | None:
    """Give the helpers of a packed field, or None for a family that is not mapped."""
    if family == "tbcd":
        return {"digits": BufBCD(val=octets).decode()}
    return None


def pack(family: str, value: dict[str, Any]) -> bytes | None:
    """Do the reverse of `unpack`."""
    if family == "tbcd":
        return bytes(BufBCD(val=value["digits"]).to_bytes())
    return None


def reply_to(request: dict[str, Any]) -> dict[str, Any] | None:
    """Carry out one action. None means unsupported, and an exception a refusal."""
    action, octets = request["action"], bytes.fromhex(request.get("hex", ""))
    if action == "unpack" and (value := unpack(request["family"], octets)):
        return {"value": value}
    if action == "pack" and (packed := pack(request["family"], request["value"])):
        return {"hex": packed.hex()}
    if action == "recode" and (asn1_type := type_for(request)) is not None:
        return {"hex": recode(asn1_type, octets).hex()}
    return None


def answer(request: dict[str, Any]) -> dict[str, Any]:
    """Give the reply to one request."""
    if request["action"] == "hello":
        name = f"pycrate {metadata.version('pycrate')}"
        actions = ["recode", "unpack", "pack"]
        return {"name": name, "actions": actions, "variants": list(MODULES)}
    try:
        return reply_to(request) or {"unsupported": True}
    except Exception as error:  # noqa: BLE001 - pycrate refuses with many kinds of exception
        return {"error": f"{type(error).__name__}: {error}"}


def main() -> None:
    """Answer each line of standard input."""
    # pycrate prints its warnings, and standard output belongs to the protocol.
    replies, sys.stdout = sys.stdout, sys.stderr
    for line in sys.stdin:
        print(json.dumps(answer(json.loads(line))), file=replies, flush=True)


if __name__ == "__main__":
    main()
