"""Finds pycrate's operations and types, and pairs its members with ours."""

import re
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from typing import Any, TypeAlias

from ..differences import Exceptions
from ..schema import Attribute, Code, Json, Part, Subject

Type: TypeAlias = Any
"""An object of pycrate's runtime, which has no annotations."""

MODULES = {
    **dict.fromkeys(("camel1", "camel2", "camel3", "camel4"), "TCAP_CAP"),
    "map2": "TCAP_MAPv2",
    "map3": "TCAP_MAP",
}
_PARTS: dict[str, Part] = {
    "ArgumentType": "argument",
    "ResultType": "result",
    "ParameterType": "error",
}


@dataclass(frozen=True)
class Definition:
    name: str
    types: dict[Part, Type]


@cache
def definitions(variant: str) -> dict[Code, Definition]:
    runtime = import_module("pycrate_asn1rt.asnobj").ASN1Obj
    # An extension's code need not be one that the module lists.
    runtime._SAFE_BNDTAB = False
    runtime._SILENT = True
    package = import_module(f"pycrate_asn1dir.{MODULES[variant]}")
    named = [
        (name, value)
        for title, module in vars(package).items()
        if title.startswith(("MAP", "CAP"))
        for name, value in _values(module)
    ]
    if MODULES[variant] == "TCAP_CAP":
        # An operation that takes CAP's bounds as a parameter is compiled only within this set.
        compiled = {
            each["operationCode"]: each
            for each in package.TCAP_CAP_Messages.AllCAPInvokable._val.root
        }
        named += [
            (name.removeprefix("opcode-"), compiled.get(code, {"operationCode": code}))
            for name, code in _values(package.CAP_operationcodes)
        ]
    found: dict[Code, Definition] = {}
    for name, value in named:
        for key in ("operationCode", "errorCode"):
            if isinstance(value, dict) and key in value:
                types = {part: value[at] for at, part in _PARTS.items() if at in value}
                identity = (key == "errorCode", value[key][1])
                found.setdefault(identity, Definition(name, types))
    return found


@cache
def contexts() -> dict[str, str]:
    return {
        ".".join(map(str, value)): name
        for package in {*MODULES.values()}
        for module in vars(import_module(f"pycrate_asn1dir.{package}")).values()
        for name, value in _values(module)
        if re.search(r"^id-ac-|Context-v\d$", name)
    }


def _values(module: Any) -> list[tuple[str, Any]]:
    objects = getattr(module, "_all_", [])
    return [(each._name, each._val) for each in objects if each._mode == "VALUE"]


def type_of(subject: Subject) -> Type | None:
    found = definitions(subject.variant).get(subject.operation.key)
    return found.types.get(subject.part) if found else None


def is_bare(root: Attribute, theirs: Type) -> bool:
    """Whether our root only gives a key to an argument that is a single value or a list."""
    untagged = root.kind == "CHOICE" and not root.facts["identifiers"]
    return untagged and len(root.members) == 1 and theirs.TYPE != "CHOICE"


def counterpart(
    subject: Subject, member: Attribute, theirs: Type, exceptions: Exceptions
) -> list[str]:
    """The names that lead from `theirs` to its form of `member`, or none."""
    if member.name in theirs._cont and (
        not member.is_leaf or theirs._cont[member.name].TYPE != "CHOICE"
    ):
        return [member.name]
    name = exceptions.their_name(subject, member) or member.name
    return name.split(".") if name.partition(".")[0] in theirs._cont else []


def as_tree(theirs: Type, value: Any) -> Json:
    """A leaf or a default of pycrate's, as an attribute tree spells it."""
    match theirs.TYPE:
        case "SEQUENCE":
            return {key: as_tree(theirs._cont[key], value[key]) for key in value}
        case "CHOICE":
            return {value[0]: as_tree(theirs._cont[value[0]], value[1])}
        case "ENUMERATED":
            return dict(theirs._cont.items()).get(value, value)
        case "NULL":
            return 1
        case "BOOLEAN" | "INTEGER":
            return int(value)
        case "OBJECT IDENTIFIER":
            return ".".join(map(str, value))
        case "BIT STRING":
            bits, count = value
            unused = -count % 8
            return f"{unused:02x}" + (bits << unused).to_bytes((count + 7) // 8).hex()
    return (value.encode() if isinstance(value, str) else value).hex()
