"""Compares helper values with what tshark shows of a string's contents."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from math import isclose

from ..differences import Reading
from ..schema import Attribute, Json
from .fields import Field


def _number(ours: Json, field: Field) -> bool:
    return bool(ours == int(field.show, 0))


def _hex_number(ours: Json, field: Field) -> bool:
    return _number(int(ours, 16), field)


def _digits(ours: Json, field: Field) -> bool:
    return bool(ours == field.show.lower())


def _text(ours: Json, field: Field) -> bool:
    # tshark keeps the carriage return that fills seven spare bits (TS 23.038 §6.1.2.3.1).
    return field.show in (ours, ours + "\r", ours + "\\r")


def _same(ours: Json, field: Field) -> bool:
    return bool(ours == field.show)


_OLDER_NAMES = {
    "allBarringSS": "allCallRestrictionSS",
    "allCommunityOfInterest-SS": "allCommunityOfInterestSS",
    "allTeleservices-ExeptSMS": "allTeleservices-ExceptSMS",
    "callSessionRelated": "callrelated",
    "callSessionUnrelated": "callunrelated",
}
"""Where tshark departs from the names of TS 29.002 §17.7."""


def _name(ours: Json, field: Field) -> bool:
    """Against `hold - call hold (66)`."""
    name: str = _OLDER_NAMES.get(ours, str(ours))
    return bool(name.lower() == field.text.split()[0].lower())


def _category(ours: Json, field: Field) -> bool:
    """Q.763 has no identifiers, so the words of ours must be among tshark's."""
    words = re.findall("[A-Z]?[a-z]+", ours)
    return all(word.lower() in field.text.lower() for word in words)


def _network_code(ours: Json, field: Field) -> bool:
    code = field.text.rpartition("(")[2].rstrip(")")
    return bool(code == ours.removesuffix("f"))


def _country_code(ours: Json, field: Field) -> bool:
    return _number(int(ours), field)


def _date(ours: Json, field: Field) -> bool:
    """Against `12:34:56;15/01/2026`."""
    hour, minute, second, day, month, year = re.split("[:;/]", field.show)
    return bool(ours == year + month + day + hour + minute + second)


def _measure(ours: Json, field: Field) -> bool:
    """Against `2423375 (-26.00000 degrees)` or `11 (18.5 m)`. Steps are 0.00001° or twice that."""
    found = re.search(r"\((-?[\d.]+) ", field.text)
    return found is not None and isclose(ours, float(found[1]), abs_tol=3e-5)


@dataclass(frozen=True)
class Shown:
    """The fields in which tshark may show a helper, and how to compare with one."""

    abbreviations: str
    agrees: Callable[[Json, Field], bool] = _number
    applies: Callable[[dict[str, Json]], bool] = lambda _: True
    """Whether the field stands for this helper, given all of ours."""


def _unit(ours: Json, field: Field) -> bool:
    """Against `SMS-STATUS REPORT (2)`."""
    return field.text.startswith(f"SMS-{ours.upper().replace('-', ' ')} (")


def _stamp(ours: Json, field: Field) -> bool:
    return bool(ours == "".join(each.show.zfill(2) for each in field.children[:6]))


def _zone(ours: Json, field: Field) -> bool:
    """Against `GMT - 5 hours 0 minutes`."""
    _, sign, hours, _, minutes, _ = field.children[6].text.split()
    return bool(ours == int(f"{sign}{60 * int(hours) + int(minutes)}"))


def _octets(ours: Json, field: Field) -> bool:
    return bool(ours == field.hex)


def _party(text: str) -> dict[str, Shown]:
    """`text` is the suffix of an alphanumeric address."""
    address = r"gsm_sms\.tp-([odr]a|digits)"
    return {
        "digits": Shown(address, _same, lambda ours: ours["noa"] != 5),
        text: Shown(address, _same, lambda ours: ours["noa"] == 5),
        "noa": Shown(r"gsm_sms\.dis_field_addr\.num_type"),
        "npi": Shown(r"gsm_sms\.dis_field_addr\.num_plan"),
    }


_SHORT_MESSAGE = {
    "type": Shown(r"gsm_sms\.tp-mti", _unit),
    "text": Shown(r"gsm_sms\.sms_text", _same),
    "data": Shown(r"gsm_sms\.(sms_body|tp\.command_data)", _octets),
    "header": Shown(r"IE: (?!Concatenated).*", _octets),
    "concat_reference": Shown(r"gsm_sms\.udh\.mm\.msg_id"),
    "concat_total": Shown(r"gsm_sms\.udh\.mm\.msg_parts"),
    "concat_part": Shown(r"gsm_sms\.udh\.mm\.msg_part"),
    "coding": Shown(r"gsm_sms\.tp-dcs"),
    "protocol": Shown(r"gsm_sms\.tp-pid"),
    "yymmddhhmmss": Shown("TP-Service-Centre-Time-Stamp", _stamp),
    "offset_minutes": Shown("TP-Service-Centre-Time-Stamp", _zone),
    "discharged": Shown("TP-Discharge-Time", _stamp),
    "discharged_offset": Shown("TP-Discharge-Time", _zone),
    "status": Shown("TP-Status", lambda ours, field: ours == int(field.hex, 16)),
    "reference": Shown(r"gsm_sms\.tp-mr"),
    "validity": Shown(r"gsm_sms\.vp\.validity_period"),
    "command": Shown(r"gsm_sms\.tp\.command_type"),
    "message_number": Shown(r"gsm_sms\.tp\.message_number"),
    "status_report": Shown(r"gsm_sms\.tp-sr[irq]"),
    "reply_path": Shown(r"gsm_sms\.tp-rp"),
    "more_messages": Shown(r"gsm_sms\.tp-mms", lambda ours, it: _number(1 - ours, it)),
    "loop_prevention": Shown(r"gsm_sms\.tp-lp"),
    "reject_duplicates": Shown(r"gsm_sms\.tp-rd"),
    "failure": Shown(r"gsm_sms\.tp-fcs"),
    **_party("party_text"),
}
_IP_ADDRESS = r"gsm_map\.gsnaddress_ipv[46]|camel\.PDPAddress_IPv[46]"

_ISUP_NUMBER = {
    "digits": Shown(
        r"isup\.(called|calling|redirecting|(original_called|location|generic)_number)",
        _digits,
    ),
    "noa": Shown(r"isup\.call(ed|ing)_party_nature_of_address_indicator"),
    "inn": Shown(r"isup\.inn_indicator"),
    "ni": Shown(r"isup\.ni_indicator"),
    "npi": Shown(r"isup\.numbering_plan_indicator"),
    "pri": Shown(r"isup\.address_presentation_restricted_indicator"),
    "si": Shown(r"isup\.screening_indicator(_enhanced)?"),
    "nqi": Shown(r"isup\.number_qualifier_indicator"),
}
_AREA = {
    "mcc": Shown(r"e212\.(\w+\.)?mcc", _country_code),
    "mnc": Shown(r"e212\.(\w+\.)?mnc", _network_code),
    "lac": Shown(r"gsm_a\.(bssmap\.cell_)?lac", _hex_number),
    "ci_sac": Shown(r"gsm_a\.bssmap\.cell_ci", _hex_number),
    "eci": Shown(r"sgsap\.eci", _hex_number),
    "rac": Shown(r"gsm_a\.gm\.gmm\.rac", _hex_number),
    "tac": Shown(r"nas_eps\.emm\.tai_tac", _hex_number),
}
_ADDRESS_DIGITS = (
    r"e164\.msisdn|gsm_map\.address\.digits|gsm_a\.dtap\.cld_party_bcd_num"
)
_TBCD_DIGITS = r"e212\.imsi|gsm_map\.tbcd_digits"
_CAUSE = r"(camel|inap)\.cause_indicator"
_USSD = r"gsm_map\.ussd_string"
_FAMILIES = {
    "address": {
        "digits": Shown(_ADDRESS_DIGITS, _digits),
        "noa": Shown(r"gsm_map\.nature_of_number|gsm_a\.dtap\.type_of_number"),
        "npi": Shown(r"gsm_map\.number_plan|gsm_a\.dtap\.numbering_plan_id"),
    },
    "apn": {"text": Shown(r"gsm_map\.apn_str|gsm_a\.gm\.sm\.apn", _same)},
    "bearer-service": {"name": Shown(r"gsm_map\.bearerService", _name)},
    "category": {"name": Shown(r"isup\.calling_partys_category", _category)},
    "cause": {
        "cause": Shown(_CAUSE),
        "location": Shown(r"q931\.cause_location"),
        "standard": Shown(r"q931\.coding_standard"),
    },
    "date-time": {"yyyymmddhhmmss": Shown(r"camel\.callStopTimeValue", _date)},
    "geographical": {
        "latitude": Shown(r"gsm_a\.gad\.deg_of_latitude", _measure),
        "longitude": Shown(r"gsm_a\.gad\.deg_of_longitude", _measure),
        "uncertainty": Shown(r"gsm_a\.gad\.uncertainty_code", _measure),
    },
    "redirection": {
        "indicator": Shown(r"isup\.redirecting_ind"),
        "original_reason": Shown(r"isup\.original_redirection_reason"),
        "counter": Shown(r"isup\.redirection_counter"),
        "reason": Shown(r"isup\.redirection_reason"),
    },
    "sms-address": _party("text"),
    "ss-code": {"name": Shown(r"gsm_map\.(\w+\.)?ss_Code", _name)},
    "teleservice": {"name": Shown(r"gsm_map\.teleservice", _name)},
    "ussd-coding": {
        "group": Shown(r"gsm_map\.cbs\.coding_grp"),
        "language": Shown(r"gsm_map\.cbs\.coding_grp0_lang"),
    },
    "ussd-string": {
        "text": Shown(_USSD, _text, lambda ours: "language" not in ours),
        "language": Shown(
            _USSD,
            lambda ours, field: field.text.startswith(f"{ours}\\r"),
            lambda ours: "language" in ours,
        ),
    },
    **dict.fromkeys(("cell", "cell-or-area", "lai", "routing-area", "plmn"), _AREA),
    **dict.fromkeys(("eutran-cell", "tracking-area"), _AREA),
    **dict.fromkeys(
        ("sms", "sms-submit", "sms-deliver", "sms-report", "sms-ack"), _SHORT_MESSAGE
    ),
    **{
        each: {"address": Shown(_IP_ADDRESS, _same)}
        for each in ("gsn-address", "pdp-address")
    },
    **{
        each: {"digits": Shown(_TBCD_DIGITS, _digits)}
        for each in ("tbcd", "group-id", "long-group-id")
    },
    **{
        f"isup-{each}": _ISUP_NUMBER
        for each in ("called", "calling", "location", "redirecting", "generic-number")
    },
}
_ISUP_DIGITS = _ISUP_NUMBER["digits"].abbreviations
_NEEDS_HELPERS = f"{_ADDRESS_DIGITS}|{_TBCD_DIGITS}|{_CAUSE}|{_ISUP_DIGITS}"


def compare(
    reading: Reading, leaf: Attribute, helpers: dict[str, Json], contents: list[Field]
) -> None:
    """`helpers` are ours by suffix, and `contents` the fields within the leaf's octets."""
    family = leaf.facts["family"]
    if family == "octets" and (field := _find(_NEEDS_HELPERS, contents)):
        reading.differ(leaf, "family", f"tshark shows {field.abbreviation}")
    for suffix, shown in _FAMILIES.get(family, {}).items():
        field = _find(shown.abbreviations, contents)
        if field and shown.applies(helpers):
            ours = helpers.get(suffix)
            if ours is not None and shown.agrees(ours, field):
                reading.helpers.add((family, suffix))
            else:
                detail = f"_{suffix}: ours {ours}, theirs {field.label}: {field.text}"
                reading.differ(leaf, "helper", detail)


def _find(abbreviations: str, fields: list[Field]) -> Field | None:
    """A line that has no abbreviation is known by its words."""
    pattern = re.compile(abbreviations)
    found = (it for it in fields if pattern.fullmatch(it.abbreviation or it.show))
    return next(found, None)
