import pytest
import yaml

from flexengine.inputs.problems import InputError
from flexengine.replay import document
from flexengine.replay.document import Document


@pytest.fixture(autouse=True, params=["the fastest parser", "pure Python"])
def _either_parser(request, monkeypatch):
    if request.param == "pure Python":
        monkeypatch.setattr(document, "_Parser", yaml.BaseLoader)


def read(text):
    return Document(text, "s.yaml").data


def test_scalars_stay_as_they_were_written():
    written = ["08:45", "2.50", "no", "007", "1e3", "2027-01-12", "0x10", "Null"]
    assert read(f"[{', '.join(written)}]") == written


def test_only_an_unquoted_null_is_null():
    assert read("a:\nb: ~\nc: null\nd: 'null'\ne: ''\nf: !!str null") == (
        dict.fromkeys("abc") | {"d": "null", "e": "", "f": "null"}
    )


def test_a_merge_gives_way_to_the_mappings_own_keys_and_to_earlier_merges():
    data = read("a: &a {x: 1, y: 1}\nb: &b {y: 2, z: 2}\nc: {x: 3, <<: [*a, *b]}")
    assert data["c"] == {"x": "3", "y": "1", "z": "2"}


def test_document_markers_are_harmless():
    assert read("%YAML 1.2\n---\na: 1\n...\n---\n") == {"a": "1"}


def laughs(leaf, levels):
    lines = [f"l{n}: &l{n} [{', '.join([f'*l{n - 1}'] * 9)}]" for n in range(1, levels)]
    return "\n".join([f"l0: &l0 {leaf}", *lines])


REFUSED = {
    "duplicate": ("a: 1\nb: 2\na: 3", "3: duplicate key 'a'"),
    "duplicate in a flow": ("a:\n  - {x: 1, 'x': 2}", "2: duplicate key 'x'"),
    "two merges": ("a: &a {}\nb: {<<: *a, <<: *a}", "2: duplicate key '<<'"),
    "merged scalar": ("<<: 1", "1: << takes a mapping"),
    "tab": ("a:\n\t- b", "2: not valid YAML: .*spaces, not tabs"),
    "colon": ("a: 1\nname: this: that", "2: not valid YAML: .*in quotes"),
    "unclosed": ("a: {b: 1\nc: 2", "2: not valid YAML: .*starts on line 1"),
    "two documents": ("a: 1\n---\nb: 2", "2: a file holds one scenario"),
    "tag": ("a: !!python/object:os.system x", "1: the tag"),
    "list as a key": ("[a]: 1", "1: a key should be a plain name"),
    "no anchor": ("a: *b", "1: no anchor &b"),
    "cycle": ("a: &a [*a]", "1: no anchor &a"),
    "control character": ("a: é\nb: \x00", r"2: the character U\+0000"),
    "bad escape": ('a: 1\nb: "\\UFFFFFFFF"', r"\d: not valid YAML"),
    "deep": ("a: 1\nb: " + "[" * 32, "2: nested deeper than the limit of 32"),
    "very deep": ("a: 1\nb: " + "[" * 100_000, "2: .*nest"),
    "deep by alias": ("a: &a " + "[" * 31 + "]" * 31 + "\nb: [*a]", "2: nested deeper"),
    "many aliases": (laughs("x", 12), "7: aliases expand past the limit of 200,000 values"),
    "long aliases": (laughs("x" * 30_000, 5), "4: aliases expand past .* characters"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_what_is_refused_is_given_a_line(case):
    text, message = REFUSED[case]
    with pytest.raises(InputError, match=rf"^s\.yaml:{message}"):
        read(text)


def test_a_line_is_that_of_the_deepest_part_present():
    file = Document("# note\na:\n  - x: 1\n  - x: 2\n    y: [3,\n      4]\n", "s.yaml")
    places = [(), ("a",), ("a", 1), ("a", 1, "y", 1), ("a", 0, "missing")]
    assert [file.line(place) for place in places] == [1, 2, 4, 6, 3]
