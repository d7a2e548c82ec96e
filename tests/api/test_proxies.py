"""Requests as a wrongly set reverse proxy would pass them on. The answer and the log say why."""

from structlog.testing import capture_logs

HANDSHAKE = {"Sec-WebSocket-Key": "dGhlIHNhbXBsZSBub25jZQ==", "Sec-WebSocket-Version": "13"}
UPGRADE = HANDSHAKE | {"Upgrade": "websocket", "Connection": "Upgrade"}


async def test_a_dropped_upgrade_header(served):
    with capture_logs() as logs:
        for _ in range(3):
            response = await served.http.get("/v1/stream", headers=HANDSHAKE)
    assert (response.status_code, response.json()["error"]) == (426, "upgrade_required")
    assert "reverse proxy pass on Upgrade and Connection" in response.json()["message"]
    assert {each["event"] for each in logs} == {"upgrade_dropped"}


async def test_a_dropped_connection_header(served):
    response = await served.http.get("/v1/stream", headers=HANDSHAKE | {"Upgrade": "websocket"})
    assert "Connection" in response.json()["message"]


async def test_a_host_header_without_its_port(served):
    headers = {"Host": "pit.example", "Origin": "https://pit.example:8443"}
    with capture_logs() as logs:
        response = await served.http.get("/v1/stream", headers=UPGRADE | headers)
    assert response.status_code == 403
    assert "lacks the page's port" in response.json()["message"]
    assert [each["event"] for each in logs] == ["origin_refused"]


async def test_a_page_that_cannot_read_its_refusal_can_ask_again_in_plain_http(served):
    async def cause(origin):
        request = {"params": {"origin": origin}, "headers": {"Host": "pit.example"}}
        return (await served.http.get("/v1/stream", **request)).json()["message"]

    assert "lacks the page's port" in await cause("https://pit.example:8443")
    assert "must pass Host on unchanged" in await cause("https://public.example")
    assert "no Upgrade header" in await cause("https://pit.example")
