import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from flexengine.fix.codec.decoding import RejectReason, decode
from tests.fix.peer import pairs_of

HEADER = "34=2|49=A|52=20270112-14:45:00|56=B|"
ORDER = "11=a|55=X|54=1|40=2|60=20270112-14:45:00.123456|"


def decoded(code, body, header=HEADER):
    return decode(pairs_of(f"35={code}|{header}{body}|".replace("|", "\x01")))


def test_nested_groups_are_read_into_lists():
    message = decoded("i", "296=1|302=s|295=2|299=a|55=X|133=2|132=1|299=b|55=Y|304=2|117=q")
    entries = [
        {"QuoteEntryID": "a", "Symbol": "X", "OfferPx": "2", "BidPx": "1"},
        {"QuoteEntryID": "b", "Symbol": "Y"},
    ]
    quote_set = {"QuoteSetID": "s", "NoQuoteEntries": entries, "TotNoQuoteEntries": "2"}
    assert message.body == {"NoQuoteSets": [quote_set], "QuoteID": "q"}


def test_standard_fields_that_the_venue_does_not_use_are_passed_over():
    parties = "453=2|448=p|447=D|452=1|802=1|523=desk|803=9|448=q|452=11|"
    message = decoded("D", f"{ORDER}63=0|{parties}207=XCME|77=O|528=A|93=2|89=ab")
    assert message.fault is None
    assert [party["PartyID"] for party in message.body["NoPartyIDs"]] == ["p", "q"]


@pytest.mark.parametrize(
    ("code", "body", "reason", "tag"),
    [
        ("D", ORDER + "4999=x", RejectReason.INVALID_TAG, 4999),
        ("D", "55=X|54=1|40=2", RejectReason.REQUIRED_TAG_MISSING, 11),
        ("i", "117=q|296=1|302=s", RejectReason.REQUIRED_TAG_MISSING, 295),
        ("D", ORDER + "112=x", RejectReason.TAG_NOT_IN_MESSAGE, 112),
        ("D", ORDER + "9773=Y", RejectReason.TAG_NOT_IN_MESSAGE, 9773),
        ("0", "55=X", RejectReason.TAG_NOT_IN_MESSAGE, 55),
        ("D", ORDER + "44=", RejectReason.NO_VALUE, 44),
        ("D", ORDER + "77=", RejectReason.NO_VALUE, 77),
        ("D", ORDER + "59=Z", RejectReason.WRONG_VALUE, 59),
        ("D", ORDER + "44=1e3", RejectReason.WRONG_FORMAT, 44),
        ("D", ORDER + "38=²", RejectReason.WRONG_FORMAT, 38),
        ("D", ORDER + "126=20270112", RejectReason.WRONG_FORMAT, 126),
        ("D", ORDER + "126=20270231-00:00:00", RejectReason.WRONG_FORMAT, 126),
        ("D", ORDER + "40=2", RejectReason.REPEATED_TAG, 40),
        ("D", ORDER + "50=desk", RejectReason.OUT_OF_ORDER, 50),
        ("D", "89=a|" + ORDER, RejectReason.OUT_OF_ORDER, 89),
        ("D", ORDER + "78=1|80=5|79=x", RejectReason.GROUP_OUT_OF_ORDER, 80),
        ("R", "146=1|55=X|38=10|131=r|44=2.5", RejectReason.GROUP_OUT_OF_ORDER, 44),
        ("D", ORDER + "78=1|79=x|79=y", RejectReason.WRONG_GROUP_COUNT, 78),
        ("D", ORDER + "78=999999999999|79=x", RejectReason.WRONG_GROUP_COUNT, 78),
    ],
)
def test_a_fault_names_its_field(code, body, reason, tag):
    message = decoded(code, body)
    assert (message.fault.reason, message.fault.tag, message.seq) == (reason, tag, 2)
    assert str(tag) in message.fault.text


@pytest.mark.parametrize("time", ["20161231-23:59:60", "99991231-23:59:60.999"])
def test_a_leap_second_is_a_time(time):
    assert decoded("D", f"{ORDER}126={time}").fault is None


VALUES = ["", "1", "01", "2.", "2.5", "-1", "Y", "x" * 2000, "20270229-00:00:00"]
VALUES += [f"2028{day}-00:00:00" for day in ("0229", "0230", "0431", "0531")]


@settings(derandomize=True, max_examples=300, deadline=None)
@given(
    st.integers(0, 9),
    st.integers(0, 1),
    st.sampled_from(
        [8, 10, 11, 20, 34, 38, 43, 44, 50, 54, 59, 60, 77, 78, 79, 112, 126, 201, 369]
    ),
    st.sampled_from(VALUES),
)
def test_the_short_way_agrees_with_the_long(place, replaced, tag, value):
    """A signature sends a message the long way."""
    pairs = pairs_of(f"35=D|{HEADER}{ORDER}".replace("|", "\x01"))
    pairs[place + 1 : place + 1 + replaced] = [(tag, value)]
    short, long = decode(pairs), decode([*pairs, (93, "1"), (89, "x")])
    assert (short.header, short.body, short.seq) == (long.header, long.body, long.seq)
    assert str(short.fault) == str(long.fault)
