from ipaddress import ip_address
from pathlib import Path

import pytest

from flexengine.inputs.problems import InputError
from flexengine.venue.settings import AccountSettings, VenueFile, VenueSettings

HASH = "ab" * 32
FILE = f"""\
seed = 1
[accounts."Müller"]
token_sha256 = "{HASH.upper()}"
fix = {{ comp_id = "MM1", allow_from = ["127.0.0.1", "10.0.0.0/8"] }}
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, encoding):
    path = tmp_path / "venue.toml"
    path.write_bytes(FILE.replace("\n", "\r\n").encode(encoding))
    account = VenueFile(path).settings.accounts["Müller"]
    assert account.token_sha256 == HASH
    assert ip_address("10.1.2.3") in account.fix.allow_from[1]


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ("rolle = 1", "5: accounts.Müller.rolle: unknown field; did you mean 'role'?"),
        ("[limits]\nconections = 5", "6: limits.conections: unknown field; did you mean 'connec"),
        ("[limits]\nconnections = 0", "6: limits.connections: should be greater than or equal"),
        ("[limits]\nsilence_seconds = nan", "6: limits.silence_seconds: should be"),
        (f"[accounts.b]\ntoken_sha256 = '{HASH}'", "6: accounts.b.token_sha256: 'Müller' has the"),
        ("[accounts.b]\nfix.comp_id = 'MM1'", "6: accounts.b.fix.comp_id: 'Müller' has the same"),
        ("[accounts.b]\nmember = 'c'", "6: accounts.b.member: 'c' is not an account with"),
        ("[fix]\ncomp_id = 'é'", "6: fix.comp_id: should be 1 to 64 printable ASCII"),
        ("[products.LX]\nname = 'x'", "5: products.LX: unknown product"),
    ],
)
def test_a_mistake_is_named_with_its_line(tmp_path, more, message):
    path = tmp_path / "venue.toml"
    path.write_text(FILE + more, encoding="utf-8")
    with pytest.raises(InputError) as raised:
        VenueFile(path)
    assert str(raised.value).startswith(f"{path}:{message}")


def test_a_token_pasted_for_its_hash_is_not_repeated(tmp_path):
    path = tmp_path / "venue.toml"
    path.write_text("[accounts.a]\ntoken_sha256 = 'flex_secret'")
    with pytest.raises(InputError, match="64 hex digits") as raised:
        VenueFile(path)
    assert "flex_secret" not in str(raised.value)


def test_a_group_of_products():
    setup = VenueSettings().venue_setup(products=["HE", "LE"])
    assert [product.code for product in setup.products] == ["LE", "HE"]
    with pytest.raises(InputError, match="unknown product 'LB'; did you mean 'LBS'"):
        VenueSettings().venue_setup(products=["LB"])


def test_the_manual_gives_every_key_of_the_venue_file_and_each_limits_default():
    manual = (Path(__file__).parents[2] / "docs" / "access.md").read_text(encoding="utf-8")
    keys = {*VenueSettings.model_fields, *AccountSettings.model_fields} - {"accounts", "limits"}
    assert [key for key in keys if f"`{key}`" not in manual] == []
    limits = {key: value for key, value in VenueSettings() if key.startswith("max_") and value}
    assert [key for key, value in limits.items() if f"| `{key}` | {value:,} |" not in manual] == []
