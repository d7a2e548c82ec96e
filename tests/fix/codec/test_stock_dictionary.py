"""Whatever plain FIX 4.4 lets an engine put in a request, the session layer lets through."""

import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from flexengine.fix.codec.decoding import Message, decode
from flexengine.fix.codec.filters import check_passes_nothing_over
from flexengine.fix.codec.layouts import MESSAGE_TYPES_BY_CODE
from flexengine.fix.codec.refusals import Refused

STOCK = Path(sys.prefix, "share", "quickfix", "FIX44.xml")
REQUESTS = [*"DFGHqRSiZcexVj", "AB", "AC", "AJ", "AE", "AF", "AG", "AR"]
HEADER = [(34, "2"), (49, "A"), (52, "20270112-14:45:00"), (56, "B")]
SAMPLES = {
    "BOOLEAN": "Y",
    "LOCALMKTDATE": "20270120",
    "MONTHYEAR": "202702",
    "UTCTIMESTAMP": "20270112-14:45:00",
}


@pytest.fixture(scope="module")
def stock():
    if not STOCK.exists():
        pytest.skip("QuickFIX's FIX44.xml is not installed")
    root = ElementTree.parse(STOCK).getroot()
    parts = {each.get("name"): each for each in [*root.find("components")]}
    fields = {each.get("name"): each for each in root.find("fields")}
    return {each.get("msgtype"): each for each in root.find("messages")}, parts, fields


def filled(node, parts, fields, turn):
    """Every field, and two entries of every group. Each turn takes the next of a field's values."""
    for member in node:
        if member.tag == "component":
            yield from filled(parts[member.get("name")], parts, fields, turn)
            continue
        field = fields[member.get("name")]
        tag, values = int(field.get("number")), [value.get("enum") for value in field]
        if member.tag == "group":
            yield tag, "2"
            yield from [*filled(member, parts, fields, turn)] * 2
        else:
            yield tag, values[turn % len(values)] if values else SAMPLES.get(field.get("type"), "1")


@pytest.mark.parametrize("code", REQUESTS)
def test_every_optional_field_and_value(stock, code):
    messages, parts, fields = stock
    faults = set()
    for turn in range(20):
        message = decode([(35, code), *HEADER, *filled(messages[code], parts, fields, turn)])
        faults.add(message.fault and message.fault.text)
    assert faults == {None}


def is_refused(code, tag):
    try:
        check_passes_nothing_over(Message(code, "", {}, {}, 1, [(tag, "1")]))
    except Refused:
        return True
    return False


@pytest.mark.parametrize("code", ["q", "AF", "Z", "c", "x", "V"])
def test_no_field_that_describes_an_instrument_is_passed_over_in_a_filter(stock, code):
    """Those listed cannot narrow anything: there is one exchange and one currency."""
    harmless = """
        SecurityExchange UnderlyingSecurityExchange StrikeCurrency UnderlyingStrikeCurrency
        UnderlyingCurrency UnderlyingSecurityIDSource UnderlyingSecurityAltIDSource"""
    messages, parts, fields = stock
    described = ("Instrument", "InstrumentExtension", "UnderlyingInstrument", "FinancingDetails")
    describing = {tag for name in described for tag, _ in filled(parts[name], parts, fields, 0)}
    in_message = {tag for tag, _ in filled(messages[code], parts, fields, 0)}
    unread = (describing & in_message) - MESSAGE_TYPES_BY_CODE[code].layout.tags
    passed_over = {
        name
        for name, field in fields.items()
        if int(field.get("number")) in unread
        and field.get("type") not in ("LENGTH", "NUMINGROUP")
        and not is_refused(code, int(field.get("number")))
    }
    assert passed_over == set(harmless.split())
