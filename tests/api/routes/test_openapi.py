import asyncio
import os
import subprocess
import sys

import jsonschema_rs
import pytest

from flexengine.api.app import routes
from flexengine.core.codec import COMMANDS, EVENTS
from tests.support.desk import CALL
from tests.support.served import bearer, order

DOCUMENT = routes().openapi()
SCHEMAS = DOCUMENT["components"]["schemas"]
# Many examples, and the coverage phase, take minutes.
THOROUGH = bool(os.environ.get("FLEXENGINE_FUZZ"))
CHECKS = (
    "not_a_server_error,status_code_conformance,content_type_conformance,"
    "response_schema_conformance,unsupported_method"
)


def validator(name):
    return jsonschema_rs.validator_for({"$ref": f"#/components/schemas/{name}", **DOCUMENT})


def test_every_command_and_event_is_described():
    assert set(SCHEMAS["Command"]["discriminator"]["mapping"]) == set(COMMANDS)
    events = SCHEMAS["Answer"]["properties"]["events"]["items"]
    assert set(events["discriminator"]["mapping"]) == set(EVENTS)
    assert set(SCHEMAS["PlaceOrder"]["required"]) == set(order("x"))


def test_the_schema_of_a_command_tells_good_from_bad():
    commands = validator("Command")
    assert commands.is_valid(order("x"))
    for change in ({"side": "up"}, {"quantity": 0}, {"prise": 1}, {"type": "venue_stopped"}):
        assert not commands.is_valid(order("x") | change)


def test_every_route_but_health_lists_its_token_and_errors():
    for path, methods in DOCUMENT["paths"].items():
        for method, operation in methods.items():
            expected = {"200", "503"} | ({"413"} if method == "post" else set())
            if path != "/healthz":
                expected |= {"401", "422", "429"}
                assert operation["security"] == [{"token": []}]
            assert expected <= set(operation["responses"]), path


@pytest.mark.timeout(3_600 if THOROUGH else 300)
async def test_schemathesis_finds_no_fault(served, tmp_path):
    await served.open()
    await served.post("a", order("x", quantity=20))
    await served.post("b", order("x", "sell"))
    known = {"series": CALL, "product": "LE", "future": "LEG27", "name": "trades"}
    config = "[parameters]\n" + "".join(f'"path.{k}" = "{v}"\n' for k, v in known.items())
    (tmp_path / "schemathesis.toml").write_text("" if THOROUGH else config)
    options = {
        "--header": f"Authorization: {bearer('official')['Authorization']}",
        "--checks": CHECKS,
        "--phases": "coverage,fuzzing" if THOROUGH else "fuzzing",
        "--max-examples": "300" if THOROUGH else "8",
        "--seed": "1",
        "--generation-database": "none",
        "--suppress-health-check": "all",
    }
    command = [sys.executable, "-m", "schemathesis.cli", "run", f"{served.url}/openapi.json"]
    result = await asyncio.to_thread(
        subprocess.run,
        [*command, *(part for option in options.items() for part in option)],
        cwd=tmp_path,
        env=os.environ | {"no_proxy": "127.0.0.1"},
        capture_output=True,
        encoding="utf-8",
    )
    assert result.returncode == 0, result.stdout + result.stderr
    assert f"Tested: {sum(map(len, DOCUMENT['paths'].values()))}" in result.stdout
