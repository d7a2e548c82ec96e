"""For testing bots: a served venue whose clock the test moves. The `venue` fixture is one."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from flexengine.testing.sandbox import Sandbox

__all__ = ["Sandbox"]


def __getattr__(name: str) -> object:
    # pytest loads the plugin in every project, so the engine is imported only when it is wanted.
    if name == "Sandbox":
        from flexengine.testing.sandbox import Sandbox

        return Sandbox
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
