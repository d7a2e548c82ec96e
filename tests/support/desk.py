"""A bare engine with a clock, for tests that a scenario file cannot express."""

from datetime import datetime, timedelta

from flexengine.contracts.times import DAY, in_chicago
from flexengine.core.codec import parse_command
from flexengine.core.engine import Engine
from flexengine.core.setup import AccountSetup
from flexengine.settings import MarketSettings

CALL = "LEG27-20270120-231.25-C-E"
TRADERS = ["a", "b", "c", "d", "e", "f"]


def make_setup(accounts=None, **settings):
    named = {name: AccountSetup() for name in TRADERS}
    named |= {role: AccountSetup(role=role) for role in ("official", "clearing")}
    named |= {name: AccountSetup(**fields) for name, fields in (accounts or {}).items()}
    return MarketSettings(**{"seed": 1} | settings).setup(named)


def moment(text):
    return in_chicago(datetime.fromisoformat(text))


class Desk:
    def __init__(self, start="2027-01-12 09:00", settlements=None, accounts=None, **settings):
        self.now = moment(start)
        self.engine = Engine.start(make_setup(accounts, **settings), self.now)
        yesterday = self.now.date() - DAY
        for future, price in ({"LEG27": 230} if settlements is None else settlements).items():
            self.do("clearing", "set_settlement", future=future, price=price, date=yesterday)

    @property
    def view(self):
        return self.engine.view

    def send(self, sender, type, **fields):
        return self.engine.handle(parse_command({"type": type, **fields}), sender, self.now)

    def do(self, sender, type, **fields):
        events = self.send(sender, type, **fields)
        assert not of_type(events, "rejected")
        return events

    def go_to(self, text):
        self.now = moment(text if " " in text else f"{self.now.date()} {text}")
        return self.engine.advance(self.now)

    def wait(self, **span):
        self.now = in_chicago(self.now + timedelta(**span))
        return self.engine.advance(self.now)

    def open(self, series=CALL):
        self.do("f", "submit_rfq", id=f"open {series}"[:64], series=series, quantity=1000)
        self.wait(minutes=5)
        return self


def of_type(events, type):
    return [event for event in events if event.type == type]
