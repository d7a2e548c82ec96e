import traceback
from pathlib import Path

import pytest

from flexengine.journal import JournalError, journal_at
from flexengine.journal.urls import Url


@pytest.mark.parametrize(
    ("url", "shown"),
    [
        ("postgresql://flex:hunter2@db:5432/venue", "postgresql://db:5432/venue"),
        ("postgres://flex:a%2Fb@[::1]:1,db2/venue", "postgresql://[::1]:1,db2/venue"),
        ("postgresql:///venue?host=/run/postgresql&password=hunter2", "postgresql:///venue"),
        ("postgresql://db/v?password=hunter2&search_path=le", "postgresql://db/v?search_path=le"),
    ],
)
def test_its_name_has_no_password(url, shown):
    assert Url(url).shown == shown


@pytest.mark.parametrize(
    "url",
    [
        "postgresql://flex:hun/ter@db/venue",
        "postgresql://flex:hun@ter@db/venue",
        "postgresql://flex:hun#ter@db/venue",
        "postgresql://flex:hun?ter@db/venue",
        "postgresql://flex:hunter/venue",
        "postgress://flex:hunter@db/venue",
        "host=db password=hunter",
    ],
)
def test_a_malformed_one_is_refused_without_quoting_it(url):
    with pytest.raises(JournalError, match="URL") as raised:
        journal_at(url)
    assert "hun" not in "".join(traceback.format_exception(raised.value))


def test_a_url_given_as_the_data_folder_is_refused_without_quoting_it():
    with pytest.raises(JournalError, match=r"^a data folder cannot be a URL; give that with"):
        journal_at(Path("postgresql://flex:hunter@db/venue"))


def test_a_drivers_message_is_scrubbed():
    url = Url("postgresql://flex:a%2Fb@db/venue?sslpassword=key")
    assert url.scrubbed("a%2Fb a/b key") == "*** *** ***"
