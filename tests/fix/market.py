"""A venue with a FIX port on loopback, and a plain client for it.

Where QuickFIX is installed, it checks every message that a client reads against our dictionary,
and against plain FIX 4.4 too.
"""

import asyncio
import sys
import time
from datetime import timedelta
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from flexengine.core.codec import parse_command
from flexengine.fix import FixAcceptor
from flexengine.fix.codec.dictionary import dictionary_xml
from flexengine.venue.settings import Throttle, VenueSettings
from flexengine.venue.tokens import Tokens, hash_token
from tests.fix.peer import framed, stamp, take_frame, type_code
from tests.support.desk import CALL
from tests.support.venues import PUT, make_venue

try:
    import quickfix
except ImportError:
    quickfix = None

START = "2027-01-12 09:00"
PATIENCE = 20
TWO_SIDED = "132=2.4|133=2.6|134=20|135=20"
_ACCOUNTS = {
    "maker": {"member": "house"},
    "ranch": {},
    "feedlot": {},
    "house": {"role": "member"},
    "official": {"role": "official"},
    "clearing": {"role": "clearing"},
}


def token(account):
    return f"secret-of-{account}"


def make_settings(accounts=None, **more):
    """Each account's CompID is its name in upper case. One given as None is left out."""
    changes = accounts or {}
    named = {
        name: {"token_sha256": hash_token(token(name)), "fix": {"comp_id": name.upper()}}
        | _ACCOUNTS.get(name, {})
        | changes.get(name, {})
        for name in _ACCOUNTS | changes
        if changes.get(name, {}) is not None
    }
    return VenueSettings.model_validate({"seed": 1, "accounts": named} | more)


@cache
def _dictionaries():
    with TemporaryDirectory() as folder:
        path = Path(folder, "ours.xml")
        path.write_text(dictionary_xml())
        ours = quickfix.DataDictionary(str(path))
    plain = Path(sys.prefix, "share", "quickfix", "FIX44.xml")
    return [ours, quickfix.DataDictionary(str(plain))] if plain.exists() else [ours]


def validate(message):
    text = "".join(f"{tag}={value}\x01" for tag, value in message.pairs)
    if quickfix and text.isascii():
        for dictionary in _dictionaries()[: 1 if message["MsgType"] == "UR" else None]:
            dictionary.validate(quickfix.Message(text, dictionary, True))


class Client:
    """It keeps its sequence numbers from one connection to the next."""

    def __init__(self, market, account):
        self.market, self.account = market, account
        self.comp_id, self.target = account.upper(), market.settings.fix.comp_id
        self.next_out = 1
        self.sent, self.heard = {}, []
        self.writer = None

    async def connect(self, **options):
        self.reader, self.writer = await asyncio.open_connection(
            "127.0.0.1", self.market.acceptor.port, **options
        )
        self.market.writers.append(self.writer)
        self._buffer = bytearray()
        return self

    async def log_on(self, fields="", heartbeat=30, **options):
        await self.connect(**options)
        self.next_out = 1 if "141=Y" in fields else self.next_out
        self.send("Logon", f"98=0|108={heartbeat}|554={token(self.account)}|{fields}")
        self.logon = await self.expect("Logon")
        return self

    def frame(self, name, fields=""):
        code, now = type_code(name), stamp(time.time())
        header = f"35={code}|34={self.next_out}|49={self.comp_id}|52={now}|56={self.target}|"
        self.sent[self.next_out] = code, fields
        self.next_out += 1
        return framed(header + fields.replace("NOW", now))

    def send(self, name, fields=""):
        self.writer.write(self.frame(name, fields))

    async def read(self):
        """The next message, or None once the venue has hung up."""
        while (message := take_frame(self._buffer)) is None:
            try:
                data = await asyncio.wait_for(self.reader.read(1 << 16), PATIENCE)
            except ConnectionError:
                data = b""
            if not data:
                return None
            self._buffer += data
        if len(self.heard) < 200:
            validate(message)
        self.heard.append(message)
        return message

    async def expect(self, name):
        message = await self.read()
        assert message is not None
        assert message["MsgType"] == type_code(name), message
        return message

    async def unread(self):
        """All that has been sent so far and not read."""
        marker = str(self.next_out)
        self.send("TestRequest", f"112={marker}")
        found = []
        while (message := await self.read()).pick("MsgType", "TestReqID") != ("0", marker):
            found.append(message)
        return found

    async def ask(self, name, fields):
        """Sends a message, and returns all that has come by the time that it is dealt with."""
        self.send(name, fields)
        return await self.unread()

    async def resend(self, first):
        """The application messages from this number on."""
        return [
            m for m in await self.ask("ResendRequest", f"7={first}|16=0") if m["MsgType"] != "4"
        ]

    async def until_closed(self):
        return [message async for message in self._rest()]

    async def _rest(self):
        while message := await self.read():
            yield message

    async def hang_up(self):
        """Returns once the venue has noticed."""
        self.writer.write_eof()
        await self.until_closed()
        self.writer.close()
        await self.market.commit()

    @property
    def next_in(self):
        return max((int(message["MsgSeqNum"]) for message in self.heard), default=0) + 1


class Market:
    """The venue, its FIX port, and the commands that reach it by other gateways."""

    def __init__(self, place, settings=None):
        self.place = place
        self.settings = settings or make_settings()
        self.writers = []
        self.venue = self.acceptor = None

    async def start(self, *, fix=True, ssl=None):
        rate = Throttle(commands_per_second=self.settings.limits.commands_per_second)
        self.venue = make_venue(self.place, self.settings.venue_setup(), START, throttle=rate)
        await self.venue.start()
        self.tokens = Tokens(self.settings.accounts)
        self.acceptor = FixAcceptor(self.venue, self.settings, self.tokens)
        if fix:
            await self.acceptor.start("127.0.0.1", 0, ssl=ssl)
        if self.venue.ready and not self.venue.seq:
            await self.do(
                "clearing", "set_settlement", future="LEG27", price=230, date="2027-01-11"
            )
        return self

    async def stop(self):
        for writer in self.writers:
            writer.transport.abort()
        await self.acceptor.stop()
        await self.venue.close()

    async def restart(self, **options):
        await self.stop()
        await self.start(**options)

    async def reconfigure(self, settings):
        self.settings = settings
        await self.venue.configure(settings.venue_setup())
        self.tokens.replace(settings.accounts)
        self.acceptor.reconfigure(settings)

    async def client(self, account, fields="", **options):
        return await Client(self, account).log_on(fields, **options)

    async def do(self, sender, type, **fields):
        """A command from some other gateway."""
        answer = await self.venue.submit(sender, [parse_command({"type": type, **fields})])
        assert not [event for event in answer.events if event.type == "rejected"]
        return answer.events

    async def order(self, sender, id, side, quantity, price, series=CALL):
        fields = {"id": id, "side": side, "quantity": quantity, "price": price, "series": series}
        return await self.do(sender, "place_order", **fields)

    async def open(self, *series):
        for each in series or [CALL]:
            name = f"open {each}"[:64]
            await self.do("feedlot", "submit_rfq", id=name, series=each, quantity=10)
        await self.wait(minutes=5)

    async def wait(self, **span):
        await self.venue.advance(timedelta(**span))

    async def commit(self):
        await self.venue.commit()

    async def orders(self):
        found = await self.venue.read(lambda view: view.orders())
        return [(order.account, order.id, order.remaining) for order in found]


def rfq(name, more="38=20", series=CALL):
    return f"131={name}|146=1|55={series}|{more}"


def mass_quote(name, call=TWO_SIDED, put=TWO_SIDED, more=""):
    entries = f"299=1|55={CALL}|{call}|299=2|55={PUT}|{put}"
    return f"117={name}|{more}296=1|302=s|304=2|295=2|{entries}"


def order(name, side=1, quantity=10, price="2.5", more="", series=CALL):
    return f"11={name}|55={series}|54={side}|38={quantity}|40=2|44={price}|60=NOW|{more}"


def replace(old_name, new_name, quantity=10, price="2.5", more="", **terms):
    return f"41={old_name}|" + order(new_name, quantity=quantity, price=price, more=more, **terms)


def picks(messages, *fields):
    return [message.pick(*fields) for message in messages]


def only(name, messages):
    return [message for message in messages if message["MsgType"] == type_code(name)]


def reason(message):
    """The word that a refusal's Text starts with."""
    return message["Text"].partition(":")[0]
