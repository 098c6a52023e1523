"""Shows that the comparison can fail: it must see each fault of planted.asn."""

from dataclasses import replace
from pathlib import Path

from .binary import Binary
from .comparison import Catalogue, compare
from .peer import Peer

_BOTH = ("pycrate", "tshark")
FAULTS = {
    "moveLeg": ("a wrong tag", _BOTH),
    "entityReleased": ("an explicit tag for an implicit one", _BOTH),
    "resetTimer": ("a wrong name", _BOTH),
    "connectSMS": ("two tags swapped", _BOTH),
    "connect": ("a member in the order of its tag", _BOTH),
    "requestReportSMSEvent": ("two named values swapped", _BOTH),
    "initiateCallAttempt": ("a wrong helper family", _BOTH),
    "continueSMS": ("a wrong operation code", _BOTH),
    "applyCharging": ("a wrong tag inside an OCTET STRING", ("tshark",)),
    "applyChargingReport": ("a wrong range inside an OCTET STRING", ("tshark",)),
    "splitLeg": ("a missing member", ("pycrate",)),
    "cancel": ("a wrong range", ("pycrate",)),
    "playTone": ("a wrong default", ("pycrate",)),
    "assistRequestInstructions": ("a required member made optional", ("pycrate",)),
}


def unseen(binary: Binary, peers: list[Peer]) -> list[str]:
    """Exceptions apply here too, so one that is too wide shows."""
    faulty = replace(binary, stand_in=Path(__file__).with_name("planted.asn"))
    operations = [each for each in faulty.operations("camel4") if each.name in FAULTS]
    catalogue = Catalogue.of(faulty, operations)
    missed = []
    for peer in peers:
        differences = compare(catalogue, peer).unexplained()
        seen = {
            each.place.partition(".")[0]
            for each in differences
            if each.variant == "camel4"
        }
        missed += [
            f"{peer.name} does not see {fault}, planted in {operation}"
            for operation, (fault, decoders) in FAULTS.items()
            if peer.name in decoders and operation not in seen
        ]
    return missed
