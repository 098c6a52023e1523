"""Compares our attribute tables with pycrate's types, fact by fact and in both directions."""

from ..differences import Difference, Exceptions, Reading
from ..schema import Attribute, Json, Operation
from .modules import Type, as_tree, counterpart, definitions, is_bare

_ANY_INTEGER = [-(2**63), 2**63 - 1]
_KINDS = {
    "IA5String": "character string",
    "NumericString": "character string",
    "OPEN_TYPE": "ANY",
    "SET OF": "SEQUENCE OF",
}

# The helper families that fit a type of the standards, or any type that is derived from it.
_FAMILIES = {
    "APN": {"apn"},
    "APN-OI-Replacement": {"apn"},
    "AccessPointName": {"apn"},
    "AdditionalCallingPartyNumber": {"isup-generic-number"},
    "AddressString": {"address"},
    "AllCallSegments": {"cause"},
    "AssistingSSPIPRoutingAddress": {"isup-generic-number"},
    "BearerServiceCode": {"bearer-service"},
    "CalledPartyBCDNumber": {"address"},
    "CalledPartyNumber": {"isup-called"},
    "CallingPartyNumber": {"isup-calling"},
    "CallingPartysCategory": {"category"},
    "Category": {"category"},
    "Cause": {"cause"},
    "CellGlobalIdOrServiceAreaIdFixedLength": {"cell"},
    "cellGlobalIdOrServiceAreaIdOrLAI": {"cell-or-area"},
    "ChargeNumber": {"isup-location"},
    "CorrelationID": {"isup-generic-number", "isup-generic-digits"},
    "DateAndTime": {"date-time"},
    "Digits": {"isup-generic-number", "isup-generic-digits"},
    "E-UTRAN-CGI": {"eutran-cell"},
    "Ext-BearerServiceCode": {"bearer-service"},
    "Ext-TeleserviceCode": {"teleservice"},
    "GSN-Address": {"gsn-address"},
    "GenericNumber": {"isup-generic-number"},
    "GeographicalInformation": {"geographical"},
    "Add-GeographicalInformation": {"geographical"},
    "Ext-GeographicalInformation": {"geographical"},
    "GlobalCellId": {"cell-or-area"},
    "GroupId": {"group-id"},
    "IPRoutingAddress": {"isup-called"},
    "LAIFixedLength": {"lai"},
    "LocationNumber": {"isup-location"},
    "Long-GroupId": {"long-group-id"},
    "NR-CGI": {"nr-cell"},
    "NR-TA-Id": {"nr-tracking-area"},
    "OriginalCalledPartyID": {"isup-redirecting"},
    "PDP-Address": {"pdp-address"},
    "pDPAddress": {"pdp-address"},
    "PLMN-Id": {"plmn"},
    "RAIdentity": {"routing-area"},
    "RedirectingPartyID": {"isup-redirecting"},
    "RedirectionInformation": {"redirection"},
    "SM-RP-SMEA": {"sms-address"},
    "SS-Code": {"ss-code"},
    "diagnosticInfo": {"sms-report"},
    "sm-RP-UI": {"sms", "sms-submit", "sms-deliver", "sms-ack"},
    "TA-Id": {"tracking-area"},
    "TBCD-STRING": {"tbcd"},
    "TeleserviceCode": {"teleservice"},
    "TimeAndTimezone": {"time-zone"},
    "USSD-DataCodingScheme": {"ussd-coding"},
    "USSD-String": {"ussd-string"},
}


def compare_parts(operation: Operation) -> list[Difference]:
    theirs = definitions(operation.variant).get(operation.key)
    if theirs is None or operation.parts == (*theirs.types,):
        return []
    detail = f"ours {operation.parts}, theirs {(*theirs.types,)}"
    return [Difference(operation.variant, operation.name, "parts", detail)]


def compare_root(reading: Reading, theirs: Type, exceptions: Exceptions) -> None:
    root = reading.subject.root
    ours = root.members[0] if is_bare(root, theirs) else root
    _compare(reading, ours, theirs, exceptions)


def _compare(
    reading: Reading, ours: Attribute, theirs: Type, exceptions: Exceptions
) -> None:
    facts = ours.facts
    reading.expect(ours, "tag", ours.tags, theirs._tagc)
    if not reading.expect(
        ours, "type", ours.kind, _KINDS.get(theirs.TYPE, theirs.TYPE)
    ):
        return
    size = _bounds(getattr(theirs, "_const_sz", None))
    reading.expect(ours, "size", facts.get("size"), size)
    match ours.kind:
        case "SEQUENCE" | "CHOICE":
            _compare_members(reading, ours, theirs, exceptions)
        case "SEQUENCE OF":
            _compare(reading, ours.members[0], theirs._cont, exceptions)
        case "INTEGER" | "ENUMERATED":
            names = dict((theirs._cont or {}).items())
            reading.expect(ours, "names", facts.get("names", {}), names)
            if ours.kind == "INTEGER":
                bounds = _bounds(theirs._const_val) or _ANY_INTEGER
                reading.expect(ours, "range", facts["range"], bounds)
        case "BIT STRING":
            bits = dict((theirs._cont or {}).items())
            reading.expect(ours, "bits", facts.get("bits", {}), bits)
        case "OCTET STRING":
            fitting = _families(theirs)
            if facts["family"] not in fitting:
                reading.expect(ours, "family", facts["family"], sorted(fitting))


def _compare_members(
    reading: Reading, ours: Attribute, theirs: Type, exceptions: Exceptions
) -> None:
    is_extensible = theirs._ext is not None
    reading.expect(ours, "extensible", "extensible" in ours.facts, is_extensible)
    paired = {}
    for member in ours.members:
        names = counterpart(reading.subject, member, theirs, exceptions)
        if not names:
            reading.differ(member, "only-ours", "pycrate has no such member")
            continue
        other = paired[names[0]] = theirs._cont[names[0]]
        if ours.kind == "SEQUENCE" and "insteadOf" not in member.facts:
            default = None if other._def is None else as_tree(other, other._def)
            is_required = not other._opt and default is None
            reading.expect(member, "required", member.facts["required"], is_required)
            reading.expect(member, "default", member.facts.get("default"), default)
        for name in names[1:]:
            other = other._cont[name]
        _compare(reading, member, other, exceptions)
    for name in theirs._cont:
        if name not in paired:
            reading.differ(ours, "only-theirs", "we have no such member", name)
    if ours.kind == "SEQUENCE":
        order = [name for name in theirs._cont if name in paired]
        reading.expect(ours, "order", [*paired], order)


def _bounds(constraint: Type) -> Json:
    return [constraint.lb, constraint.ub] if constraint else None


def _families(theirs: Type) -> set[str]:
    while theirs is not None:
        if theirs._name in _FAMILIES:
            return _FAMILIES[theirs._name]
        theirs = theirs._tr if theirs._typeref else None
    return {"octets"}
