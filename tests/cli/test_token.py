import stat

import pytest

from flexengine.venue.settings import VenueFile
from flexengine.venue.tokens import Tokens
from tests.support.cli import init, refusal, run


@pytest.fixture
def path(tmp_path):
    init(tmp_path)
    return tmp_path / "venue.toml"


def token(path, *args):
    return run("token", *args, "--config", path).stdout.strip()


def holder(path, secret):
    return Tokens(VenueFile(path).settings.accounts).account(secret)


def test_adding_keeps_the_rest_of_the_file(path):
    path.chmod(0o640)
    before = path.read_text()
    token(path, "add", "fcm", "--role", "member")
    secret = token(path, "add", "J. Doe's", "--owner", "doe", "--owner", "roe", "--member", "fcm")
    added = VenueFile(path).settings.accounts["J. Doe's"]
    assert (added.role, added.owners, added.member) == ("trader", ("doe", "roe"), "fcm")
    assert holder(path, secret) == "J. Doe's"
    assert path.read_text().startswith(before)
    assert stat.S_IMODE(path.stat().st_mode) == 0o640


def test_rotate_revoke_and_add_again(path):
    first, second = token(path, "rotate", "mm1"), token(path, "rotate", "mm1")
    assert (holder(path, first), holder(path, second)) == (None, "mm1")
    token(path, "revoke", "mm1")
    assert holder(path, second) is None
    assert ["mm1", "trader", "no"] in [line.split() for line in token(path, "list").splitlines()]
    assert holder(path, token(path, "add", "mm1")) == "mm1"


@pytest.mark.parametrize(
    "text",
    [
        "",
        "seed = 1",
        "[accounts]\na = { role = 'official' }",
        "accounts = { a = { role = 'official' } }",
        "accounts.a.role = 'official'\nseed = 1",
        "[accounts.a]\n[limits]\n[accounts.b.fix]\ncomp_id = 'B'",
        "\ufeff[accounts.a]\r\nrole = 'official'\r\n",
    ],
)
def test_any_way_of_writing_accounts_can_be_edited(path, text):
    path.write_bytes(text.encode())
    before = list(VenueFile(path).settings.accounts)
    for name in [*before, "new"]:
        assert holder(path, token(path, "add", name)) == name
    assert sorted(VenueFile(path).settings.accounts) == [*before, "new"]


@pytest.mark.parametrize(
    ("args", "cause"),
    [
        (["add", "mm1"], "'mm1' has a token; `token rotate` replaces it"),
        (["rotate", "offical"], "unknown account 'offical'; did you mean 'official'?"),
        (["add", "x", "--role", "boss"], "accounts.x.role: should be 'trader', 'official',"),
        (["add", "x", "--member", "mm1"], "accounts.x.member: 'mm1' is not an account with"),
    ],
)
def test_a_bad_edit_changes_nothing(path, args, cause):
    before = path.read_bytes()
    assert refusal("token", *args, "--config", path).startswith(cause)
    assert path.read_bytes() == before
    assert list(path.parent.iterdir()) == [path]


def test_two_edits_cannot_overlap(path):
    path.with_name("venue.toml.new").touch()
    assert "another edit is under way" in refusal("token", "rotate", "mm1", "--config", path)
