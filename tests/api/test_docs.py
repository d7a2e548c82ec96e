"""docs/api.md and docs/access.md say what the code does."""

import re
from pathlib import Path

from flexengine.api.app import routes
from flexengine.venue.settings import Limits, VenueFile

DOCS = Path(__file__).parents[2] / "docs"
API = (DOCS / "api.md").read_text(encoding="utf-8")
ACCESS = (DOCS / "access.md").read_text(encoding="utf-8")


async def test_the_example_command_runs(served):
    await served.settle()
    answer = await served.post("a", re.search(r"--json '(.*)'", API)[1])
    assert answer.json()["events"][0]["type"] == "rfq_accepted"


async def test_each_frame_has_the_fields_listed(served):
    async with served.stream("a") as socket:
        frames = [await socket.next()]
        await served.settle()
        frames += [await socket.next(), await socket.ask([]), await socket.ask("?")]
        await served.clock(speed=2)
        frames.append(await socket.next("heartbeat"))
    for frame in frames:
        listed = re.search(rf"(?m)^\| `{frame.pop('type')}` \| `([a-z_ ]+)`", API)[1]
        assert set(listed.split()) == set(frame)


def test_every_route_is_there():
    paths = [path.removesuffix("/{name}") for path in routes().openapi()["paths"]]
    assert [name for name in paths if f"{name}`" not in API] == []


def test_the_example_venue_file_loads(tmp_path):
    path = tmp_path / "venue.toml"
    path.write_text(re.search(r"(?s)```toml\n(.*?)```", ACCESS)[1])
    assert VenueFile(path).setup.accounts["ranch"].member == "fcm"


def test_every_limit_is_stated_with_its_default():
    assert [name for name, value in Limits() if f"| `{name}` | {value:,} |" not in ACCESS] == []
