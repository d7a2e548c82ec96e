"""A trading firm on QuickFIX, run as a program in a folder that holds `initiator.cfg`.

It answers each RFQ with an offer, and prints what happens as JSON lines. It obeys these lines on
standard input: `start` with an optional time zone, `logout`, `logon`, and `send` with a message.
"""

import json
import os
import sys
import time

import quickfix as fix

NO_RELATED_SYM, NO_LEGS = 146, 555
LEG_SYMBOL, LEG_RATIO, LEG_SIDE = 600, 623, 624


def say(what, message=None):
    fields = message.toString().split("\x01")[:-1] if message else []
    print(json.dumps({"what": what, "pairs": [each.split("=", 1) for each in fields]}), flush=True)


def message_type(message):
    return message.getHeader().getField(35)


def quote_for(request):
    """A series is offered at 2.6. A strategy is named by its legs alone, and offered at -0.5."""
    entry, quote = fix.Group(NO_RELATED_SYM, 55), fix.Message()
    request.getGroup(1, entry)
    quote.getHeader().setField(fix.MsgType("S"))
    quote.setField(fix.QuoteReqID(request.getField(131)))
    quote.setField(fix.QuoteID("q" + request.getField(131)))
    leg_count = entry.groupCount(NO_LEGS)
    for number in range(1, leg_count + 1):
        asked, quoted = fix.Group(NO_LEGS, LEG_SYMBOL), fix.Group(NO_LEGS, LEG_SYMBOL)
        entry.getGroup(number, asked)
        for tag in (LEG_SYMBOL, LEG_RATIO, LEG_SIDE):
            quoted.setField(fix.StringField(tag, asked.getField(tag)))
        quote.addGroup(quoted)
    quote.setField(fix.Symbol("[N/A]" if leg_count else entry.getField(55)))
    quote.setField(fix.OfferPx(-0.5 if leg_count else 2.6))
    quote.setField(fix.OfferSize(4000))
    return quote


class Firm(fix.Application):
    def onCreate(self, session):
        self.session = session

    def onLogon(self, session):
        say("logon")

    def onLogout(self, session):
        say("logout")

    def toAdmin(self, message, session):
        if message_type(message) == "A":
            message.setField(fix.Password(os.environ["TOKEN"]))
        elif message_type(message) == "3":
            say("reject", message)

    def fromAdmin(self, message, session):
        say("reject" if message_type(message) == "3" else "admin", message)

    def toApp(self, message, session):
        pass

    def fromApp(self, message, session):
        say("message", message)
        if message_type(message) == "R":
            fix.Session.sendToTarget(quote_for(message), session)


def start(firm, time_zone):
    if time_zone:
        os.environ["TZ"] = time_zone
        time.tzset()
    settings = fix.SessionSettings("initiator.cfg")
    stores = fix.FileStoreFactory(settings)
    initiator = fix.SocketInitiator(firm, stores, settings)
    initiator.start()
    # QuickFIX does not keep the other two alive.
    return initiator, stores, settings


def send(firm, fields):
    text = f"8=FIX.4.4|9=0|{fields}|10=000|".replace("|", "\x01")
    message = fix.Message(text, fix.DataDictionary("FLEX44.xml"), False)
    fix.Session.sendToTarget(message, firm.session)


if __name__ == "__main__":
    firm = Firm()
    say("ready")
    for line in sys.stdin:
        word, _, rest = line.strip().partition(" ")
        if word == "start":
            running = start(firm, rest)
        elif word == "send":
            send(firm, rest)
        else:
            getattr(fix.Session.lookupSession(firm.session), word)()
