import pytest

from flexengine.inputs.problems import InputError, Problem, shorten
from flexengine.inputs.text import decode, read_text
from flexengine.inputs.toml import TomlFile

TEXT = "name: Café 2¢\nprice: 2.5\n"


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_text_reads_the_same_however_it_was_saved(encoding, ending):
    assert decode(TEXT.replace("\n", ending).encode(encoding)) == TEXT


def test_a_missing_or_oversized_file_is_named(tmp_path):
    path = tmp_path / "big.txt"
    with pytest.raises(InputError, match=r"big\.txt: cannot be read"):
        read_text(path)
    path.write_text("12345")
    assert read_text(path, 5) == "12345"
    with pytest.raises(InputError, match="larger than the limit of 4 bytes"):
        read_text(path, 4)


def test_a_toml_problem_is_given_its_line(tmp_path):
    path = tmp_path / "venue.toml"
    path.write_text('role = 1\n[accounts.a]\nrole = 2\n[accounts."b"]\nrole = 3\n')
    error = TomlFile(path).error([Problem(("accounts", "b", "role"), "is wrong")])
    assert str(error) == f"{path}:5: accounts.b.role: is wrong"


def test_quoted_text_is_short_and_cannot_drive_a_terminal():
    assert shorten("a\x1b[2J\n") == r"a\x1b[2J\n"
    assert shorten("x" * 99) == "x" * 60 + "…"


def test_one_stray_byte_leaves_the_rest_of_a_utf8_file_whole():
    assert decode("Müller ".encode() + b"\x80") == "Müller €"


@pytest.mark.parametrize(
    ("text", "data"), [("\xa0\xa0seed\xa0=\xa01", {"seed": 1}), ("a = 'b\xa0c'", {"a": "b\xa0c"})]
)
def test_a_no_break_space_is_a_space_unless_it_is_quoted(tmp_path, text, data):
    (tmp_path / "venue.toml").write_text(text, encoding="utf-8")
    assert TomlFile(tmp_path / "venue.toml").data == data
