from prometheus_client.parser import text_string_to_metric_families

from tests.support.desk import CALL
from tests.support.served import bearer, serving


async def test_an_official_moves_a_sandbox_clock(served):
    await served.settle()
    await served.do("a", "submit_rfq", id="r", series=CALL, quantity=10)
    assert (await served.advance(seconds=1.5))["now"] == "2027-01-12T09:00:01.500000-06:00"
    assert (await served.clock(skip=True))["now"] == "2027-01-12T09:05:00-06:00"
    assert (await served.get("a", f"/v1/books/{CALL}"))["phase"] == "open"
    running = await served.clock(paused=False, speed=60)
    assert (running["sandbox"], running["paused"], running["speed"]) == (True, False, 60)
    for role in ("a", "clearing"):
        assert (await served.post(role, {"skip": True}, "/v1/clock")).status_code == 403
    for bad in (
        {"speed": 0},
        {"speed": True},
        {"advance_seconds": -1},
        {"skip": True, "advance_seconds": 1},
        [],
    ):
        assert (await served.post("official", bad, "/v1/clock")).status_code == 422


async def test_nobody_moves_the_real_clock(tmp_path):
    async with serving(tmp_path, start=None) as served:
        assert (await served.get("a", "/v1/clock"))["sandbox"] is False
        assert (await served.post("official", {"skip": True}, "/v1/clock")).status_code == 403


async def test_a_venue_that_is_not_trading_says_so(served):
    for method in ("GET", "HEAD"):
        assert (await served.http.request(method, "/healthz")).status_code == 200
    async with served.stream("a") as socket, served.stream("a", "?events=false") as answers_only:
        await socket.next("snapshot")
        await served.server.venue.close()
        assert await socket.ending() == await answers_only.ending() == ("unavailable", 4503)
    assert (await served.http.get("/healthz")).status_code == 503
    assert (await served.http.get("/v1/orders", headers=bearer("a"))).status_code == 503
    assert (await served.post("a", {"type": "cancel_all"})).json()["error"] == "unavailable"
    async with served.stream("a") as socket:
        assert await socket.ending() == ("unavailable", 4503)
    assert (
        "flexengine_ready 0" in (await served.http.get("/metrics", headers=bearer("clearing"))).text
    )


async def test_metrics(served):
    await served.settle()
    assert (await served.http.get("/metrics", headers=bearer("a"))).status_code == 403
    text = (await served.http.get("/metrics", headers=bearer("official"))).text
    samples = {
        (sample.name, *sample.labels.values()): sample.value
        for family in text_string_to_metric_families(text)
        for sample in family.samples
    }
    assert samples["flexengine_seq",] == samples["flexengine_api_connections",] == 1
    assert samples["flexengine_api_errors_total", "forbidden"] == 1


async def test_the_console_is_served_under_a_content_security_policy(served):
    page, script = await served.http.get("/"), await served.http.get("/js/main.js")
    assert page.headers["content-security-policy"].startswith("default-src 'self';")
    assert page.headers["content-type"].startswith("text/html")
    assert script.headers["content-type"].startswith("text/javascript")
    assert script.headers["cache-control"] == "no-cache"
    for outside in ("/%2e%2e/server.py", "/js/%00", "/" + "x" * 5000):
        assert (await served.http.get(outside)).status_code == 404
