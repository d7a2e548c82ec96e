"""Framing, with bytes split, joined and damaged."""

from contextlib import suppress
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from flexengine.fix.codec.framing import (
    Frame,
    FrameReader,
    FrameTooLargeError,
    Garbled,
    add_framing,
    join_fields,
    split_fields,
)
from tests.fix.peer import Acceptor, framed, stamp

seeded = settings(derandomize=True, max_examples=150, deadline=None)
values = st.text(st.characters(min_codepoint=2, max_codepoint=255), max_size=12)
bodies = st.lists(st.tuples(st.integers(400, 440), values), max_size=6).map(
    lambda pairs: [(35, "D"), *pairs]
)
cuts = st.lists(st.integers(0, 400), max_size=20)
edits = st.lists(
    st.tuples(st.integers(0, 400), st.integers(0, 6), st.binary(max_size=6)), max_size=5
)


def read(data, cuts=(), limit=1000):
    reader = FrameReader(limit)
    pieces = [data[a:b] for a, b in pairwise([0, *sorted(cuts), None])]
    return [item for piece in pieces for item in reader.feed(piece)]


def frames(items):
    return [item.pairs for item in items if isinstance(item, Frame)]


def damaged(data, edits):
    for position, length, replacement in edits:
        position %= len(data) + 1
        data = data[:position] + replacement + data[position + length :]
    return data


def test_sealing_agrees_with_an_independent_encoder():
    assert add_framing(join_fields([(35, "0"), (112, "é")])) == framed("35=0|112=é")


@pytest.mark.parametrize("letter", "\x7f\xff")
def test_the_checksum_is_right_at_every_length(letter):
    for length in range(1, 600):
        fields = f"35=0|112={letter * length}|"
        assert add_framing(fields.replace("|", "\x01").encode("latin-1")) == framed(fields)


@pytest.mark.parametrize(
    ("body", "pairs"),
    [
        (b"35=0|58=1=2|", [(35, "0"), (58, "1=2")]),
        (b"35=0|058=|9773=Y|", [(35, "0"), (58, ""), (9773, "Y")]),
        (b"35=0=58|1|", None),
        (b"35=0|58", None),
        (b"35=0|58=1", None),
    ],
)
def test_an_equals_sign_in_a_value_starts_no_field(body, pairs):
    assert split_fields(body.replace(b"|", b"\x01")) == pairs


def test_text_cannot_forge_a_field():
    assert join_fields([(58, "a\x0144=1 €")]) == b"58=a 44=1 \\u20ac\x01"


def test_a_data_field_may_hold_delimiters_and_a_false_trailer():
    assert frames(read(framed("35=A|95=9|96=a|10=000||98=0"))) == [
        [(35, "A"), (95, "9"), (96, "a\x0110=000\x01"), (98, "0")]
    ]


@pytest.mark.parametrize(
    "bad",
    [
        b"noise",
        b"8=FIX",
        b"8=FIX.4.4\x019=x\x01",
        b"8=FIX.4.4\x019=-5\x01",
        b"8=FIX.4.4\x019=0\x0110=200\x01",
        framed("35=0|34=1").replace(b"34=1", b"34=2"),
        framed("35=0|34=1").replace(b"9=10", b"9=7"),
        framed("34=1|35=0"),
        framed("35=0|3x=1"),
        framed("35=0|novalue"),
        framed("35=A|95=99|96=short"),
    ],
)
def test_damage_costs_only_the_damaged_message(bad):
    items = read(bad + framed("35=1|112=next"))
    assert isinstance(items[0], Garbled)
    assert frames(items) == [[(35, "1"), (112, "next")]]


@pytest.mark.parametrize(
    "data", [b"8=FIX.4.4\x019=1001\x01", b"8=FIX.4.4\x019=5\x01" + b"x" * 1100]
)
def test_a_message_past_the_limit_is_refused_without_waiting_for_its_end(data):
    with pytest.raises(FrameTooLargeError, match="at most 1000 bytes"):
        read(data)


@seeded
@given(st.lists(bodies, max_size=5), cuts)
def test_splitting_and_joining_change_nothing(messages, cuts):
    items = read(b"".join(add_framing(join_fields(pairs)) for pairs in messages), cuts)
    assert [item.pairs for item in items] == messages


@seeded
@given(st.lists(bodies, min_size=1, max_size=4), edits, cuts)
def test_the_reader_recovers_from_any_damage_however_it_is_split(messages, edits, cuts):
    data = damaged(b"".join(add_framing(join_fields(pairs)) for pairs in messages), edits)
    data += framed("35=0|112=after") * 40
    with suppress(FrameTooLargeError):
        whole = frames(read(data))
        assert whole[-1] == [(35, "0"), (112, "after")]
        assert frames(read(data, cuts)) == whole


@seeded
@given(
    st.sampled_from(
        [
            "35=D|HEAD11=a|453=1|448=x|447=D|452=1|55=X|54=1|40=2|44=2.5|60=NOW",
            "35=i|HEAD117=q|296=1|302=s|304=1|295=2|299=a|55=X|132=1|299=b|55=Y",
            "35=2|HEAD7=1|16=0",
            "35=4|HEAD43=Y|122=NOW|123=Y|36=5",
            "35=A|HEAD98=0|108=30|141=Y|789=1|95=2|96=ab",
        ]
    ),
    edits,
)
def test_damage_under_a_good_checksum_leaves_the_session_alive_or_logged_out(text, edits):
    acceptor = Acceptor()
    wire = acceptor.connect()
    wire.send("A", 1, "98=0|108=30")
    text = text.replace("HEAD", "34=2|49=CLIENT|52=NOW|56=VENUE|")
    text = text.replace("NOW", stamp(acceptor.now))
    wire.write(framed(damaged(text.encode(), edits).decode("latin-1")))
    answers = wire.read() + wire.send("4", 1, "36=9999999") + wire.send("1", 9999999, "112=alive")
    assert answers[-1][35] == "5" or answers[-1][112] == "alive"
