"""A synthetic value for each leaf.

Dissectors read the contents of many strings and give up on nonsense, so those have well-formed
samples. Within a sample the qualifiers differ, so that two swapped helpers cannot pass.
"""

import zlib

from .schema import Attribute, Json

_NAME = "076578616d706c6503636f6d"  # example.com, as DNS labels
# The smallest tree has a handset as a message's origin, in either operation.
_SUBMIT = "01000c91447700091042000002e834"

# Numbers are from +44 7700 900xxx, and networks have MCC 001.
BY_FAMILY = {
    "address": "91447700091032",
    "any": "0500",
    "apn": _NAME,
    "ascii": "31323334",
    "bearer-service": "16",
    "category": "0a",
    "cause": "8291",
    "cell": "00f11012345678",
    "cell-or-area": "00f11012345678",
    "date-time": "02621051214365",
    "eutran-cell": "00f11001234567",
    "geographical": "10a4fa4fcd27d20b",
    "group-id": "21f3ff",
    "gsn-address": "04c0000201",
    "isup-called": "0490447700091032",
    "isup-calling": "831777000900010f",
    "isup-generic-digits": "212103",
    "isup-generic-number": "060417447700094065",
    "isup-location": "0497447700097098",
    "isup-redirecting": "0414447700092043",
    "lai": "00f1101234",
    "long-group-id": "2143f5ff",
    "nr-cell": "00f1100123456789",
    "nr-tracking-area": "00f110123456",
    "pdp-address": "c0000202",
    "plmn": "00f110",
    "redirection": "1352",
    "routing-area": "00f110123456",
    "sms": _SUBMIT,
    "sms-address": "039121f3",
    "sms-deliver": _SUBMIT,
    "sms-report": "0000",
    "sms-ack": "0000",
    "sms-submit": _SUBMIT,
    "ss-code": "21",
    "tbcd": "00010121436587f9",
    "teleservice": "11",
    "time-zone": "0262105121436549",
    "tracking-area": "00f1104321",
    "ussd-coding": "0f",
    "ussd-string": "aa180c3602",
}

BY_TYPE_OR_NAME = {
    "DiameterIdentity": _NAME,
    "Ext-QoS-Subscribed": "026b96404074020000",
    "Ext2-QoS-Subscribed": "000000",
    "Ext3-QoS-Subscribed": "0000",
    "FQDN": _NAME,
    "LegType": "02",
    "QoS-Subscribed": "1b921f",
    "RadioResourceInformation": "010801",
    "SignalInfo": "04038090a3",
    "bearerCap": "8090a3",
}


def sample(leaf: Attribute) -> Json:
    facts = leaf.facts
    # Neighbours of one type get different values, so that they cannot stand for each other.
    salt = zlib.crc32(leaf.path.encode())
    if "names" in facts:
        return max(facts["names"].values())
    if "range" in facts:
        least, most = facts["range"]
        return min(max(least, 1) + salt % 100, most)
    if leaf.kind in ("BOOLEAN", "NULL"):
        return int(not facts.get("default"))
    if leaf.kind == "OBJECT IDENTIFIER":
        return "2.999.1"
    least, most = facts.get("size", (1, None))
    if leaf.kind == "BIT STRING":
        unused = -least % 8
        return f"{unused:02x}80" + "00" * ((least + unused) // 8 - 1)
    known = (
        BY_FAMILY.get(facts["family"])
        or BY_TYPE_OR_NAME.get(facts.get("typeName", leaf.name))
        or f"{1 + salt % 15:02x}"
    )
    if facts["family"] == "date-time" and most == 6:
        return known[2:]
    return known.ljust(2 * least, "1")[: most and 2 * most]
