"""Reads tshark's PDML into the fields of each component."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from xml.etree.ElementTree import Element, fromstring

PROTOCOLS = ("camel", "inap", "gsm_map")
INNER_PROTOCOLS = ("gsm_sms",)
_OF_OPERATION = re.compile(f'<proto name="({"|".join(PROTOCOLS)})"')
_CODES = ("opcode", "errcode", "opCode", "errorCode")


@dataclass(slots=True)
class Field:
    """One line of tshark's tree, such as `monitorMode: interrupted (0)`."""

    abbreviation: str
    label: str
    text: str
    show: str
    hex: str
    span: range
    children: list["Field"]

    @property
    def is_asn1(self) -> bool:
        """Whether this is a member, and not a part of a string's contents."""
        protocol = self.abbreviation.partition(".")[0]
        return protocol in (*PROTOCOLS, "gsm_old", "gsm_ss") and " " not in self.label

    def walk(self) -> Iterator["Field"]:
        yield self
        for child in self.children:
            yield from child.walk()


@dataclass(frozen=True)
class Component:
    operation: str
    """The name that tshark gives the code, where it gives one."""
    parameter: list[Field]
    """The fields that follow the code."""
    inner: Sequence[Field] = ()
    """The protocols that tshark reads inside the parameter's strings."""


def components(pdml: str) -> Iterator[Component]:
    """One for each frame."""
    # Parsed frame by frame and from the operation's protocol on, which is a small part of the text.
    for packet in pdml.split("</packet>")[:-1]:
        found = _OF_OPERATION.search(packet)
        text = packet[found.start() :] if found else ""
        protocols = fromstring(f"<packet>{text}</packet>")
        own, inner = (
            [_field(each) for each in protocols if each.get("name") in names]
            for names in (PROTOCOLS, INNER_PROTOCOLS)
        )
        yield replace(_component(own), inner=inner)


def _component(protocols: list[Field]) -> Component:
    for parent in (each for protocol in protocols for each in protocol.walk()):
        for index, child in enumerate(parent.children):
            if child.label in _CODES:
                name = child.children[0].text.rpartition(" (")[0]
                return Component(name, parent.children[index + 1 :])
    return Component("", [])


def _field(element: Element) -> Field:
    label, _, text = element.get("showname", "").partition(": ")
    # A member that is shown as bits has a picture of them before its name.
    label = label.rpartition(" = ")[2].removesuffix(" [0 length]").removesuffix(" item")
    start = int(element.get("pos", 0))
    return Field(
        element.get("name", ""),
        label,
        text,
        element.get("show", ""),
        element.get("unmaskedvalue") or element.get("value", ""),
        range(start, start + int(element.get("size", 0))),
        [_field(child) for child in element],
    )
