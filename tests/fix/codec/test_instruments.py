import pytest

from flexengine.fix.codec.decoding import decode
from flexengine.fix.codec.encoding import encode_body
from flexengine.fix.codec.instruments import instrument_fields, read_instrument
from flexengine.fix.codec.refusals import Refused
from tests.fix.peer import pairs_of
from tests.support.desk import CALL

TERMS = "541=20270120|202=231.250"


def series(fields):
    text = f"35=e|34=2|49=A|52=20270112-14:45:00|56=B|324=r|263=0|{fields}|"
    message = decode(pairs_of(text.replace("|", "\x01")))
    assert message.fault is None
    return read_instrument(message.body)


@pytest.mark.parametrize(
    "fields",
    [
        "55=leg27-20270120-231.250-c-e",
        f"48={CALL}|22=8",
        f"55=[N/A]|48={CALL}",
        f"55=LEG27|{TERMS}|201=1|1194=0",
        f"55=LE|200=202702|167=OPT|{TERMS}|201=1|1194=0",
        f"55=LE|200=202702|{TERMS}|461=OCEFPS",
        f"55=LE|200=202702|{TERMS}|461=OCXXXX|1194=0",
        "55=LEG27|200=20270120|202=231.25|461=OCEXXX",
        f"55=[N/A]|{TERMS}|461=OCEFPX|711=1|311=LEG27",
        f"55={CALL}|200=202701|{TERMS}|201=1",
    ],
)
def test_ways_to_name_a_series(fields):
    assert series(fields) == CALL


@pytest.mark.parametrize("symbol", [CALL, "LBSK27-20270312-605-P-A"])
def test_the_fields_that_we_send_name_the_series_without_its_symbol(symbol):
    body = encode_body("SecurityStatus", instrument_fields(symbol) | {"Symbol": "[N/A]"})
    assert series(body.decode().rstrip("\x01")) == symbol


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ("55=LEG27", "is not a series"),
        (f"55=LEG27|{TERMS}|201=1", "add ExerciseStyle"),
        (f"55=LEG27|{TERMS}|1194=1", "add PutOrCall"),
        (f"55=LE|{TERMS}|461=OCEXXX", "add UnderlyingSymbol"),
        ("55=LEG27|202=230|461=OCEXXX", "add MaturityDate"),
        ("55=LEG27|541=20270231|202=230|461=OCEXXX", "not a date"),
        (f"55=LEG27|{TERMS}|461=OCEXXX|1194=1", "CFICode .* does not agree"),
        (f"55={CALL}|200=202704", "MaturityMonthYear .* does not agree"),
        (f"55={CALL}|711=1|311=LE|313=202704", "UnderlyingSymbol .* does not agree"),
        (f"55={CALL}|201=0", "PutOrCall .* does not agree"),
        (f"55={CALL}|202=231", "StrikePrice .* does not agree"),
        (f"55={CALL}|711=1|311=LEJ27", "UnderlyingSymbol .* does not agree"),
    ],
)
def test_a_series_is_never_guessed(fields, cause):
    with pytest.raises(Refused, match=cause):
        series(fields)
