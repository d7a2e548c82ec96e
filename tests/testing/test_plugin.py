"""The fixture in somebody else's project, in a process of its own."""

from tests.client.test_docs import example

pytest_plugins = ["pytester"]

UNRELATED = """
import sys

def test_the_engine_is_not_imported():
    assert "flexengine.core" not in sys.modules
"""

# `fixture` as it was up to pytest-asyncio 0.23, which handed `loop_scope` on to pytest.
OLD_PYTEST_ASYNCIO = """
import pytest
import pytest_asyncio

current = pytest_asyncio.fixture

def fixture(fixture_function=None, **kwargs):
    pytest.fixture(**kwargs)
    return current(fixture_function, **kwargs)

pytest_asyncio.fixture = fixture
"""


def test_it_works_beside_a_pytest_asyncio_that_has_no_loop_scope(pytester):
    pytester.makepyfile(
        old=OLD_PYTEST_ASYNCIO,
        test_a=UNRELATED,
        test_b="async def test_it(venue): assert venue.official.role == 'official'",
    )
    pytester.runpytest_subprocess("-p", "old", "--asyncio-mode=auto").assert_outcomes(passed=2)


def test_the_manuals_example_passes_in_strict_mode(pytester):
    pytester.makepyfile(
        maker=example("docs/bots.md", "async def make_markets"),
        test_maker=example("docs/bots.md", "async def test_"),
    )
    pytester.makeini("[pytest]\nasyncio_default_fixture_loop_scope = session")
    result = pytester.runpytest_subprocess("--strict-markers", "-W", "error")
    result.stdout.fnmatch_lines(["asyncio: mode=*STRICT*"])
    result.assert_outcomes(passed=1)


def test_without_pytest_asyncio_only_the_fixtures_users_fail(pytester):
    pytester.makepyfile(
        pytest_asyncio="raise ImportError('not installed')",
        test_other=UNRELATED,
        test_venue="def test_it(venue): pass",
    )
    result = pytester.runpytest_subprocess("-p", "no:asyncio", "-W", "error")
    result.assert_outcomes(passed=1, errors=1)
    result.stdout.fnmatch_lines(["*the `venue` fixture needs pytest-asyncio*"])
