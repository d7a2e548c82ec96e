import traceback
from pathlib import Path

import pytest

from flexengine.journal import JournalError, journal_at
from flexengine.journal.postgres.urls import Url
from tests.support.postgres import PASSWORD, free_port


@pytest.mark.parametrize(
    ("url", "shown"),
    [
        ("postgresql://flex:hunter2@db:5432/venue", "postgresql://db:5432/venue"),
        ("postgres://flex:a%2Fb@[::1]:1,db2/venue", "postgresql://[::1]:1,db2/venue"),
        ("postgresql:///venue?host=/run&password=hunter2", "postgresql://%2Frun/venue"),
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


@pytest.mark.parametrize(
    ("url", "hosts"),
    [
        ("postgresql://db/venue?port=6543", ["db:6543"]),
        ("postgresql://db:1/venue?port=6543", ["db:6543"]),
        ("postgresql://db1,db2/venue?port=7", ["db1:7", "db2:7"]),
        ("postgresql://ignored:7/venue?host=db1,::1", ["db1:7", "[::1]:7"]),
        ("postgresql:///venue?host=db1,db2&port=1,2", ["db1:1", "db2:2"]),
    ],
)
def test_a_host_or_port_among_the_parameters_counts_as_it_does_in_psql(url, hosts):
    assert Url(url).hosts == hosts


def test_a_plus_sign_in_a_password_stays_one():
    assert "password=a%2Bb" in Url("postgresql://db/v?password=a+b").with_password("db")


async def test_a_url_made_for_psql_reaches_the_database_that_psql_would(cluster, url):
    parameters = [
        f"port={cluster.port}&user=flex&password={PASSWORD}&dbname=postgres",
        "connect_timeout=20&keepalives=0&channel_binding=prefer&gssencmode=disable",
        "target_session_attrs=read-write&application_name=livestock",
        url.partition("?")[2],
    ]
    journal = journal_at(f"postgresql://nobody@127.0.0.1:{free_port()}/no?{'&'.join(parameters)}")
    await journal.open(create=True)
    try:
        assert (await journal._fetch("SHOW application_name"))[0][0] == "livestock"
    finally:
        await journal.close()


@pytest.mark.parametrize(
    "parameter",
    [
        "channel_binding=require",
        "connect_timeout=soon",
        "gssencmode=require",
        "hostaddr=127.0.0.1",
        "keepalives=1",
        "keepalives_idle=30",
        "port=http",
        "require_auth=scram-sha-256",
        "sslrootcert=system",
        "target_session_attrs=standby",
    ],
)
def test_a_parameter_that_cannot_be_honoured_is_refused_by_name(parameter):
    with pytest.raises(JournalError, match=parameter.partition("=")[0]):
        journal_at(f"postgresql://db/venue?{parameter}")


@pytest.mark.parametrize("parameter", ["sslmode=sometimes", "no_such_setting=1"])
async def test_a_parameter_that_the_driver_or_the_server_refuses_is_named(url, parameter):
    with pytest.raises(JournalError, match=parameter.partition("=")[0]):
        await journal_at(f"{url}&{parameter}").open(create=True)
