"""Every route and every type of event, against every role.

Routes come from the application and events from the codec, so a new one is tested by itself.
An account's ids and its owner's name hold its own name, which makes any leak a matter of text.
"""

import re
from contextlib import AsyncExitStack
from datetime import date, datetime

import jsonschema_rs
import pytest
import pytest_asyncio

from flexengine.api.app import routes
from flexengine.contracts.times import in_chicago
from flexengine.core.codec import COMMANDS, EVENTS, encode
from flexengine.core.commands import VenueStarted, VenueStopped
from flexengine.core.setup import VENUE
from flexengine.files.reports import REPORTS
from tests.support import flow
from tests.support.desk import CALL
from tests.support.full_flow import FullFlow
from tests.support.served import bearer, events_in, serving, token, venue_settings

SEED = 7_351_946_082_113
TRADERS = ["alder", "birch", "cedar", "outsider"]
ACCOUNTS = {name: {"owners": [f"{name}'s owner"]} for name in TRADERS}
ACCOUNTS["twin"] = ACCOUNTS["cedar"]
ACCOUNTS["alder"]["member"] = "house"
ACCOUNTS |= {"house": {"role": "member"}, "pitboss": {"role": "official"}}
# Whose affairs each may know.
KNOWS = {name: {name} for name in TRADERS} | {"house": {"house", "alder"}}
VIEWERS = [*KNOWS, "pitboss", "clearing"]
VOICE_PARTNERS = {"cedar": "twin", "alder": "birch", "birch": "alder", "house": "birch"}

PUBLIC_EVENTS = {
    *("rfq_accepted", "rfq_cancelled", "trade", "trade_busted", "session_changed", "halted"),
    *("resumed", "day_closed", "series_listed", "series_delisted", "series_converted"),
    *("settlement_set", "settlements_imported", "settlement_missing", "futures_price_recorded"),
    *("risk_factor_set", "clearing_finished", "interval_started", "interval_paused"),
    *("interval_resumed", "interval_lapsed", "interval_ended", "strategy_trade"),
    *("strategy_trade_busted", "series_marked", "option_settlement_set", "expiry_delayed"),
}
PRIVATE_LISTS = (
    "orders",
    "positions",
    "valued_positions",
    "limits",
    "notices",
    "reports",
    "accounts",
)
OPERATIONS = [
    (method.upper(), path, operation)
    for path, methods in routes().openapi()["paths"].items()
    for method, operation in methods.items()
]

AMERICAN = "LEG27-20270205-231.5-C-A"
FAR_STRIKE = "LEG27-20270205-500-C-A"
HEDGED = f"B1:{AMERICAN}_S0.5:LEG27@230"
CHEESE = "CSCG27-20270302-500-C-A"
RFQ = {"type": "submit_rfq", "id": "dry", "series": CALL, "quantity": 10}
STRATEGIES = {"strategies": True}
BODIES = {"/v1/commands": RFQ, "/v1/dry-run": RFQ | {"account": "cedar"}, "/v1/clock": {}}
BODIES["/v1/imports"] = b"future,date,price\nHEG27,2027-01-11,85"


def requests(method, path, operation):
    """The plain request, and others that try to reach another account's affairs."""
    names = {each["name"] for each in operation.get("parameters", [])}
    required = {"/v1/listings": {"product": "LE"}, "/v1/expiries": {"future": "LEG27"}}
    required["/v1/smile"] = {"future": "LEG27", "expiry": "2027-01-20"}
    queries = [required.get(path, {})]
    queries += [{name: "cedar"} for name in ("account", "search") if name in names]
    queries += [{"format": "csv"}] * ("format" in names)
    body = BODIES[path] if method == "POST" else b""
    body = body if isinstance(body, bytes) else encode(body)
    series = HEDGED if "strategies" in path else CALL
    for url in {path.format(series=series, name=name, id="cedar-o") for name in REPORTS}:
        for query in queries:
            yield {"method": method, "url": url, "params": query | STRATEGIES, "content": body}


class Day:
    """Drives a venue, and keeps all that each account was told."""

    def __init__(self, served):
        self.served = served
        self.told = {name: [] for name in VIEWERS}
        self.searched = {name: [] for name in VIEWERS}
        self.answered = set()
        self._ids = 0

    async def send(self, sender, type, **fields):
        if "id" in COMMANDS[type].__dataclass_fields__:
            self._ids += 1
            fields = fields | {
                "id": f"{fields.get('account', sender)}-{fields.get('id', self._ids)}"
            }
        self.told[sender].append({"events": await self.served.send(sender, type, **fields)})

    async def go_to(self, time):
        venue = self.served.server.venue
        await venue.advance(in_chicago(datetime.fromisoformat(time)) - venue.now())

    async def look(self):
        for viewer in VIEWERS:
            for method, path, operation in OPERATIONS:
                for request in requests(method, path, operation):
                    response = await self.served.http.request(**request, headers=bearer(viewer))
                    is_json = response.headers["content-type"] == "application/json"
                    body = response.json() if is_json else response.text
                    # An error may repeat the name that the caller itself gave.
                    is_echo = response.is_error and "account" in request["params"]
                    self.told[viewer].append(
                        response.text.replace("'cedar'", "", 1) if is_echo else body
                    )
                    if "search" in request["params"]:
                        self.searched[viewer] += response.json()["events"]
                    if response.status_code == 200:
                        self.answered.add((method, path))
            async with self.served.stream(viewer, "?after=0&strategies=true") as socket:
                self.told[viewer] += await socket.so_far()


async def trade_a_day(day):
    send, call, hedged, le = day.send, {"series": CALL}, {"series": HEDGED}, {"product": "LE"}
    await send("clearing", "set_settlement", future="LEG27", price=230, date="2027-01-11")
    await send("clearing", "set_settlement", future="CSCG27", price=170, date="2027-01-11")
    await send("alder", "submit_rfq", **call, quantity=50, side="buy", price="2.6")
    await send("cedar", "submit_rfq", id="withdrawn", **call, quantity=10)
    await send("cedar", "cancel_rfq", id="withdrawn")
    await day.go_to("2027-01-12 08:41")
    await send("pitboss", "halt", **le)
    await send("pitboss", "resume", **le)
    await send("cedar", "set_protection", **le, window_seconds=60, max_quantity=10)
    await send("cedar", "set_cancel_on_disconnect", enabled=False)
    await send("cedar", "place_quote", **call, ask="2.5", ask_quantity=70)
    await send("cedar", "submit_rfq", series=AMERICAN, quantity=10)
    await send("cedar", "submit_rfq", series=FAR_STRIKE, quantity=10)
    await send("cedar", "submit_rfq", series=HEDGED, quantity=10)
    await send("pitboss", "list_series", series=FAR_STRIKE)
    await send("pitboss", "list_series", series=CHEESE)
    await send("pitboss", "delist_series", series=CHEESE)
    await day.go_to("2027-01-12 09:00")
    await send("cedar", "reset_protection", **le)
    await send("cedar", "place_order", id="o", **call, side="sell", quantity=40, price=3)
    await send("cedar", "amend_order", id="o", price="2.9")
    await send("birch", "place_order", **call, side="buy", quantity=10, price=3)
    await send("pitboss", "bust_trade", trade=2, note="birch and cedar agree")
    deal = {"series": AMERICAN, "quantity": 20, "price": 2}
    await send("pitboss", "record_trade", buyer="cedar", seller="birch", **deal)
    await send("pitboss", "record_trade", buyer="cedar", seller="birch", **deal | {"quantity": 1})
    await send("alder", "report_trade", side="buy", counterparty="birch", **deal)
    await send("birch", "report_trade", side="sell", counterparty="alder", **deal)
    await send("birch", "report_trade", side="buy", counterparty="alder", **deal)
    await send("cedar", "report_trade", id="slip", side="buy", counterparty="twin", **deal)
    await send("cedar", "cancel_report", id="slip")
    await send("pitboss", "record_trade", buyer="cedar", seller="twin", **deal)
    for _ in range(2):
        await send("pitboss", "record_trade", buyer="alder", seller="cedar", **deal | hedged)
    await send(
        "pitboss", "bust_trade", trade=day.served.server.venue.engine.view.trades()[-1].trade
    )
    await send("cedar", "exercise", id="slip-e", series=AMERICAN, quantity=1)
    await send("cedar", "cancel_notice", id="slip-e")
    await send("cedar", "exercise", series=AMERICAN, quantity=5)
    await send("house", "exercise", account="alder", series=AMERICAN, quantity=5)
    await send("pitboss", "cancel_order", account="birch")
    await send("clearing", "set_futures_position", account="cedar", future="LEG27", quantity=99_999)
    await send("cedar", "place_order", **call, side="buy", quantity=10, price=1)
    await send("clearing", "grant_exemption", owner="cedar's owner", **le, limit=200_000)
    await send("clearing", "set_risk_factor", **call, factor="0.5")
    await send("clearing", "record_futures_price", future="LEG27", price=231)
    await send("birch", "submit_rfq", id="limit", **call, quantity=10)
    await send("birch", "execute_rfq", id="limit", side="buy", limit="1.5")
    await day.look()
    await send("pitboss", "suspend_account", account="cedar", note="cedar is over its limit")
    await send("pitboss", "reinstate_account", account="cedar")
    await send("pitboss", "close_day", **le, date="2027-01-15")
    await day.go_to("2027-01-12 19:30")
    row = {"future": "LEG27", "date": "2027-01-12", "price": 230}
    await send("clearing", "import_settlements", settlements=[row])
    correction = {"series": AMERICAN, "quantity": 6, "reason": "clerical_error"}
    await send("clearing", "correct_exercise", account="cedar", **correction)
    await day.go_to("2027-01-12 21:00")
    await day.look()
    await send("clearing", "set_option_settlement", **call, price="2.5")
    await day.go_to("2027-01-20 19:30")
    await day.served.server.venue._send(VenueStopped(), VenueStarted())
    await day.go_to("2027-01-21 09:00")
    for price in (230, 235):
        await send("clearing", "set_settlement", future="LEG27", price=price, date="2027-01-20")
    await day.go_to("2027-02-08 09:00")
    await send("clearing", "set_settlement", future="LEG27", price=230, date="2027-02-05")
    await day.go_to("2027-03-02 09:00")


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def day(tmp_path_factory):
    settings = venue_settings(ACCOUNTS, seed=SEED)
    async with (
        serving(tmp_path_factory.mktemp("data"), settings, start="2027-01-12 08:00") as served,
        AsyncExitStack() as stack,
    ):
        day = Day(served)
        live = {
            name: await stack.enter_async_context(served.stream(name, "?strategies=true"))
            for name in VIEWERS
        }
        await trade_a_day(day)
        day.live = {name: await socket.so_far() for name, socket in live.items()}
        day.history = {}
        for name in VIEWERS:
            history = await served.get(name, "/v1/events", limit=10_000, **STRATEGIES)
            day.history[name] = history["events"]
            day.told[name] += [*day.live[name], history]
    return day


def listed(day, viewer, key):
    bodies = [body for body in day.told[viewer] if isinstance(body, dict)]
    return [each for body in bodies for each in body.get(key, []) if "title" not in each]


def test_the_day_has_every_event_and_every_route(day):
    assert {event["type"] for event in day.history["pitboss"]} == set(EVENTS)
    assert day.answered == {(method, path) for method, path, _ in OPERATIONS}
    assert all(listed(day, "pitboss", key) for key in PRIVATE_LISTS)


@pytest.mark.parametrize("viewer", KNOWS)
def test_no_name_or_id_of_another_account_is_given(day, viewer):
    text = encode(day.told[viewer]).decode()
    text = text.replace(f'"counterparty":"{VOICE_PARTNERS.get(viewer)}"', "")
    others = {*TRADERS, "twin", "pitboss"} - KNOWS[viewer]
    assert re.findall(f".{{0,80}}(?:{'|'.join(others)}).{{0,40}}", text) == []


@pytest.mark.parametrize("viewer", KNOWS)
def test_nothing_private_is_given_even_without_its_name(day, viewer):
    mine = KNOWS[viewer] | {f"{name}'s owner" for name in KNOWS[viewer]}
    private = [each for each in listed(day, viewer, "events") if each["type"] not in PUBLIC_EVENTS]
    for each in private + [each for key in PRIVATE_LISTS for each in listed(day, viewer, key)]:
        assert mine & {each.get("account"), each.get("owner"), each.get("sender")}, each
    for each in [
        e for key in ("events", "trades", "strategy_trades") for e in listed(day, viewer, key)
    ]:
        assert "buy_order" not in each or each["buyer"] in mine
        assert "sell_order" not in each or each["seller"] in mine
    for rfq in listed(day, viewer, "rfqs"):
        private = [rfq[key] for key in ("price", "limit", "limit_side", "all_or_none", "executed")]
        assert rfq["account"] in mine or not any(private)
    assert bool(day.searched[viewer]) == (viewer == "cedar")


def test_each_view_of_each_event_is_as_the_openapi_document_says(day):
    document = routes().openapi()
    answers = jsonschema_rs.validator_for({"$ref": "#/components/schemas/EventPage", **document})
    for history in day.history.values():
        answers.validate({"events": history, "next": None, "history": "h"})


def test_each_role_is_given_all_that_is_its_due(day):
    full = day.history["pitboss"]
    assert [event["seq"] for event in full] == list(range(1, len(full) + 1))
    assert day.history["clearing"] == full
    assert {event["type"] for event in day.history["outsider"]} >= PUBLIC_EVENTS
    assert all(event in day.history["house"] for event in day.history["alder"])
    for name in TRADERS:
        own = {e["seq"] for e in full if e.get("sender", e.get("account")) == name}
        assert own <= {event["seq"] for event in day.history[name]}
    for name in VIEWERS:
        assert events_in(day.live[name]) == day.history[name]


@pytest.mark.parametrize("viewer", VIEWERS)
def test_no_role_is_given_the_seed_or_a_token(day, viewer):
    text = encode(day.told[viewer]).decode()
    hashes = [each.token_sha256 for each in day.served.server.settings.accounts.values()]
    assert not [each for each in (str(SEED), *hashes, *map(token, VIEWERS)) if each in text]


async def test_every_route_shows_others_the_same_with_and_without_a_private_limit(tmp_path):
    async def seen_by_a_responder(folder, limit):
        async with serving(folder, venue_settings(ACCOUNTS)) as served:
            await served.settle()
            await served.do(
                "cedar", "submit_rfq", id="cedar-o", series=CALL, quantity=20, side="buy", **limit
            )
            await served.do("birch", "place_quote", id="q", series=CALL, ask=2, ask_quantity=10)
            if limit:
                await served.do("cedar", "execute_rfq", id="cedar-o", side="buy", limit=4)
            texts = {}
            for method, path, operation in OPERATIONS:
                for request in requests(method, path, operation):
                    response = await served.http.request(**request, headers=bearer("birch"))
                    text = re.sub(r'"(seq|history)":[^,}]+', "", response.text)
                    texts[method, str(response.url.raw_path)] = text
            # Samples of the best prices depend on when the sampler last ran.
            return {key: text for key, text in texts.items() if "best-prices" not in key[1]}

    limited = await seen_by_a_responder(tmp_path / "limited", {"limit": 3, "all_or_none": True})
    assert limited == await seen_by_a_responder(tmp_path / "plain", {})


async def test_a_queued_rfq_shows_on_no_route_of_another_trader(tmp_path):
    settings = venue_settings(ACCOUNTS, acceptance="official")
    async with serving(tmp_path, settings) as served:
        await served.settle()
        for series in (CALL, HEDGED):
            await served.do("cedar", "submit_rfq", id=series[:9], series=series, quantity=10)
        for method, path, operation in OPERATIONS:
            if method == "GET" and "{series}" not in path:
                for request in requests(method, path, operation):
                    response = await served.http.request(**request, headers=bearer("birch"))
                    assert not re.search(f"{CALL}|{AMERICAN}", response.text), path
        for viewer in ("cedar", "pitboss"):
            books = (await served.get(viewer, "/v1/books", **STRATEGIES))["books"]
            assert {book["series"] for book in books} == {CALL, AMERICAN, HEDGED}


async def test_every_route_but_health_needs_a_token(served):
    for method, path, operation in OPERATIONS:
        request = next(requests(method, path, operation))
        request["params"] |= {"token": token("official")}
        for headers in ({}, bearer("nobody"), {"Authorization": token("official")}):
            response = await served.http.request(**request, headers=headers)
            assert response.status_code == (200 if path == "/healthz" else 401), path


async def test_no_refusal_in_a_random_day_names_another_account(tmp_path, monkeypatch):
    """Two of them share an owner, whose limit is low."""
    monkeypatch.setattr(flow, "TRADERS", TRADERS)
    accounts = {name: {"owners": ["x"] if name < "c" else []} for name in TRADERS}
    settings = venue_settings(accounts, products={"LE": {"limits": {"contracts": 200}}})
    told, senders = dict.fromkeys(TRADERS, ""), {}
    async with serving(tmp_path, settings, start="2027-01-12 06:00") as served:
        venue = served.server.venue
        for command, sender, time in FullFlow(venue.engine, 1, ["LE"]).day(date(2027, 1, 12), 250):
            if sender != VENUE:
                await venue.advance(time - venue.now())
                senders.setdefault(getattr(command, "id", None), sender)
                answer = await venue.submit(sender, [command], strategies=True)
                told[sender] = told.get(sender, "") + answer.encoded.decode()
        for name in TRADERS:
            told[name] += encode(await served.get(name, "/v1/events", limit=10_000)).decode()
        refusals = await served.get("official", "/v1/events", type="rejected")
    assert len({each["reason"] for each in refusals["events"]}) >= 10
    for name in TRADERS:
        text = re.sub(r'"counterparty":"\w+"', "", told[name])
        assert not [other for other in TRADERS if other != name and other in text]
        assert {senders[id] for id in re.findall(r"\bn\d+\b", text)} == {name}
