"""Further trees for the strings whose helpers one sample cannot show."""

from collections.abc import Iterator

from .schema import Attribute, Json, Subject

_PARTY = "0c91447700091042"
_STAMP = "62101021436580"
# TS 23.040 §9.2.2. No two flags of a unit are equal in all of its samples.
_FROM_HANDSET = (
    f"f12a{_PARTY}4100a7090500032a0301d069",
    "2507038121f300080d060804123403020416d83dde00",
    f"c507{_PARTY}7ff5090605040b8423f0abcd",
    f"220540022a{_PARTY}01ff",
)
_TO_HANDSET = (
    "a007d0c2a0730900006210102143650a02e834",
    f"2c{_PARTY}0008{_STAMP}020416",
    f"062a{_PARTY}{_STAMP}6210102153004041",
)
_LANGUAGE_FIRST = {"ussd-DataCodingScheme": "10", "ussd-String": "6577035966b3df"}


def trees(subject: Subject) -> Iterator[Json]:
    """tshark tells which way a short message goes by the kind of its origin."""
    match subject.variant, subject.name:
        case "map3", "mo-ForwardSM":
            yield from (_forwarded("msisdn", each) for each in _FROM_HANDSET)
        case "map3", "mt-ForwardSM":
            origin = "serviceCentreAddressOA"
            yield from (_forwarded(origin, each) for each in _TO_HANDSET)
        case "map3", "mo-ForwardSMResult":
            yield {"sm-RP-UI": f"0100{_STAMP}"}
        case "map3", "mt-ForwardSMResult":
            yield {"sm-RP-UI": "40077f000a0500032a0301d0e908"}
            yield {"sm-RP-UI": "400604070301abcdabcdef"}
        case "map3", "sm-DeliveryFailure":
            yield {"sm-EnumeratedDeliveryFailureCause": 0, "diagnosticInfo": "00d300"}
        case "map3", "processUnstructuredSS-Request":
            yield _LANGUAGE_FIRST
        case "map3", "registerSS":
            yield from _named_codes(subject.root)


def _forwarded(origin: str, unit: str) -> Json:
    return {
        "sm-RP-DA": {"noSM-RP-DA": 1},
        "sm-RP-OA": {origin: "91447700091032"},
        "sm-RP-UI": unit,
    }


def _named_codes(root: Attribute) -> Iterator[Json]:
    """Every code of a supplementary or basic service that has a name."""
    for leaf in root.walk():
        for helper in leaf.facts.get("helpers", ()):
            for code in helper.get("names", {}).values():
                given = {leaf.name: f"{code:02x}"}
                is_basic = leaf.parent is not root
                yield {"ss-Code": "21", "basicService": given} if is_basic else given
