"""The pytest plugin's `venue` fixture. It does nothing in a test that does not ask for it."""

import inspect
from collections.abc import AsyncIterator
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from flexengine.testing.sandbox import Sandbox


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line(
        "markers",
        "venue(start=..., settlements=..., **settings): set up flexengine's `venue` fixture",
    )
    plugins = {getattr(each, "__name__", "") for each in config.pluginmanager.get_plugins()}
    fixtures = _with_asyncio() if "pytest_asyncio.plugin" in plugins else _WithoutAsyncio()
    config.pluginmanager.register(fixtures, "flexengine-venue")


def _with_asyncio() -> object:
    import pytest_asyncio

    # The venue must live on the test's own loop, whatever a project's default for fixtures.
    # Before version 0.24 it always does, and `loop_scope` is an error.
    has_loop_scope = "loop_scope" in inspect.signature(pytest_asyncio.fixture).parameters
    fixture = (
        pytest_asyncio.fixture(loop_scope="function") if has_loop_scope else pytest_asyncio.fixture
    )

    class Fixtures:
        @fixture
        async def venue(self, request: pytest.FixtureRequest) -> AsyncIterator["Sandbox"]:
            """A flexengine venue on real sockets, with a clock that only the test moves."""
            from flexengine.testing.sandbox import Sandbox

            options: dict[str, Any] = {"folder": request.path.parent}
            for marker in reversed(list(request.node.iter_markers("venue"))):
                if marker.args:
                    pytest.fail("give the options of the `venue` marker by name", pytrace=False)
                options |= marker.kwargs
            async with Sandbox(**options) as sandbox:
                yield sandbox

    return Fixtures()


class _WithoutAsyncio:
    @pytest.fixture
    def venue(self) -> None:
        """A flexengine venue, once pytest-asyncio is installed."""
        pytest.fail(
            "the `venue` fixture needs pytest-asyncio: install and enable it", pytrace=False
        )
