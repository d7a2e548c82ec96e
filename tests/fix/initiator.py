"""A market maker on QuickFIX, run as a program in a folder that holds `initiator.cfg`.

It answers each RFQ with a quote, and prints what happens as JSON lines. It obeys `logout` and
`logon` on standard input.
"""

import json
import os
import sys

import quickfix as fix


def say(what, message=None):
    fields = message.toString().split("\x01")[:-1] if message else []
    print(json.dumps({"what": what} | dict(f.split("=", 1) for f in fields)), flush=True)


class Maker(fix.Application):
    def onCreate(self, session):
        self.session = session

    def onLogon(self, session):
        say("logon")

    def onLogout(self, session):
        say("logout")

    def toAdmin(self, message, session):
        if message.getHeader().getField(35) == "A":
            message.setField(fix.Password(os.environ["TOKEN"]))
        elif message.getHeader().getField(35) == "3":
            say("reject", message)

    def fromAdmin(self, message, session):
        if message.getHeader().getField(35) == "3":
            say("reject", message)

    def toApp(self, message, session):
        pass

    def fromApp(self, message, session):
        say("message", message)
        if message.getHeader().getField(35) == "R":
            entry, quote = fix.Group(146, 55), fix.Message()
            message.getGroup(1, entry)
            quote.getHeader().setField(fix.MsgType("S"))
            quote.setField(fix.QuoteReqID(message.getField(131)))
            quote.setField(fix.QuoteID("q" + message.getField(131)))
            quote.setField(fix.Symbol(entry.getField(55)))
            quote.setField(fix.OfferPx(2.6))
            quote.setField(fix.OfferSize(1000))
            fix.Session.sendToTarget(quote, session)


if __name__ == "__main__":
    maker, settings = Maker(), fix.SessionSettings("initiator.cfg")
    stores = fix.FileStoreFactory(settings)
    initiator = fix.SocketInitiator(maker, stores, settings)
    initiator.start()
    for line in sys.stdin:
        getattr(fix.Session.lookupSession(maker.session), line.strip())()
    initiator.stop()
