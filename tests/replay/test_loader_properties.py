"""Whatever a file holds, it runs or is refused with a line. FLEXENGINE_EXAMPLES tries more."""

import os
import re
from pathlib import Path

import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from flexengine.inputs.problems import InputError
from flexengine.inputs.text import decode
from flexengine.replay import loads, run, timeline
from flexengine.replay.document import Document
from flexengine.replay.output import event_lines

SCENARIOS = Path(__file__).parents[2] / "scenarios"
SAMPLES = [
    (SCENARIOS / f"{name}.yaml").read_text(encoding="utf-8")
    for name in (
        "examples/first-trade",
        "contracts/terms-are-fixed",
        "contracts/venue-calendar",
        "limits/owners",
        "listing/imported-rows",
        "protections/mass-quote",
        "reports/flags",
    )
]
AWKWARD = [
    *("", "0", "-1", "1e999999999", "NaN", "sNaN", "9" * 5000, "no", "24:00", "٣", "\x1b[2J"),
    *("2000-01-01", "2027-01-12T00:00+23:59", "LEZ99", "LEG00-20000101-0-C-A", "call", "clearing"),
    *("LEZ99-20991231-1-P-E", "LEH27-20270305", "file", "setup", "series", "by", "<<", "a\0b"),
]

seeded = settings(
    max_examples=int(os.environ.get("FLEXENGINE_EXAMPLES", "120")),
    derandomize=True,
    deadline=None,
    database=None,
)
words = st.sampled_from(AWKWARD) | st.text(max_size=8)


def trees(leaves, keys):
    return st.recursive(
        st.none() | leaves,
        lambda inner: st.lists(inner, max_size=3) | st.dictionaries(keys, inner, max_size=3),
        max_leaves=6,
    )


def runs_or_is_refused(text):
    try:
        result = run(loads(text))
    except InputError as error:
        refusal = str(error)
    else:
        assert all(line.isprintable() for line in timeline(result))
        assert len(list(event_lines(result))) == len(result.events)
        return
    for line in refusal.split("\n"):
        assert line.isprintable()
        assert 1 <= int(re.match(r"scenario:(\d+): \S", line)[1]) <= len(text.splitlines()) + 1


def places(node):
    for key in list(node) if isinstance(node, dict) else range(len(node)):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from places(node[key])


@seeded
@given(st.binary(max_size=200))
def test_any_bytes(data):
    runs_or_is_refused(decode(data))


@seeded
@given(st.sampled_from(SAMPLES), st.randoms(), st.text("-:{}[],&*!|>'\"#%?\t\n .0aé", max_size=3))
def test_slips_of_the_keyboard(text, random, typed):
    start = random.randrange(len(text))
    runs_or_is_refused(text[:start] + typed + text[start + random.randrange(4) :])


@seeded
@given(st.sampled_from(SAMPLES), st.randoms(), words | trees(words, words), st.none() | words)
def test_any_value_or_key_in_any_place(text, random, value, new_key):
    data = Document(text, "sample").data
    node, key = random.choice(list(places(data)))
    if new_key is not None and isinstance(node, dict):
        node[new_key] = node.pop(key)
    else:
        node[key] = value
    runs_or_is_refused(yaml.safe_dump(data, sort_keys=False))


@seeded
@given(trees(st.text(), st.text(min_size=1, max_size=8)), st.booleans())
def test_text_comes_back_as_it_was_written(data, flow):
    assert Document(yaml.safe_dump(data, default_flow_style=flow), "s").data == data
