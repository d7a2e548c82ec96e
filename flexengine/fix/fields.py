"""The FIX fields that the venue reads or writes, with their formats and values."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import lru_cache

# A row is a tag, a name, a type and any values, as CODE or CODE=MEANING. It may run on, indented.
_TABLE = """
1 Account STRING
6 AvgPx PRICE
7 BeginSeqNo SEQNUM
8 BeginString STRING
9 BodyLength LENGTH
10 CheckSum STRING
11 ClOrdID STRING
14 CumQty QTY
16 EndSeqNo SEQNUM
17 ExecID STRING
18 ExecInst MULTIPLEVALUESTRING
19 ExecRefID STRING
21 HandlInst CHAR 1=AUTOMATED_PRIVATE 2=AUTOMATED_PUBLIC 3=MANUAL
22 SecurityIDSource STRING
31 LastPx PRICE
32 LastQty QTY
33 NoLinesOfText NUMINGROUP
34 MsgSeqNum SEQNUM
35 MsgType STRING
36 NewSeqNo SEQNUM
37 OrderID STRING
38 OrderQty QTY
39 OrdStatus CHAR 0=NEW 1=PARTIALLY_FILLED 2=FILLED 3=DONE_FOR_DAY 4=CANCELED 8=REJECTED
40 OrdType CHAR 1=MARKET 2=LIMIT 3=STOP 4=STOP_LIMIT 6 7 8 9 D E G I J K L M P
41 OrigClOrdID STRING
43 PossDupFlag BOOLEAN
44 Price PRICE
45 RefSeqNum SEQNUM
48 SecurityID STRING
49 SenderCompID STRING
50 SenderSubID STRING
52 SendingTime UTCTIMESTAMP
54 Side CHAR 1=BUY 2=SELL 3 4 5 6 7=UNDISCLOSED 8 9 A B C D E F G
55 Symbol STRING
56 TargetCompID STRING
57 TargetSubID STRING
58 Text STRING
59 TimeInForce CHAR 0=DAY 1 2 3=IMMEDIATE_OR_CANCEL 4=FILL_OR_KILL 5 6 7
60 TransactTime UTCTIMESTAMP
62 ValidUntilTime UTCTIMESTAMP
75 TradeDate LOCALMKTDATE
78 NoAllocs NUMINGROUP
79 AllocAccount STRING
80 AllocQty QTY
89 Signature DATA
90 SecureDataLen LENGTH
91 SecureData DATA
93 SignatureLength LENGTH
95 RawDataLength LENGTH
96 RawData DATA
97 PossResend BOOLEAN
98 EncryptMethod INT 0=NONE
99 StopPx PRICE
102 CxlRejReason INT 0=TOO_LATE_TO_CANCEL 1=UNKNOWN_ORDER 6=DUPLICATE_CLORDID 99=OTHER
103 OrdRejReason INT 1=UNKNOWN_SYMBOL 2=EXCHANGE_CLOSED 3=ORDER_EXCEEDS_LIMIT 5=UNKNOWN_ORDER
    6=DUPLICATE_ORDER 11=UNSUPPORTED_ORDER_CHARACTERISTIC 13=INCORRECT_QUANTITY 99=OTHER
108 HeartBtInt INT
110 MinQty QTY
111 MaxFloor QTY
112 TestReqID STRING
115 OnBehalfOfCompID STRING
116 OnBehalfOfSubID STRING
117 QuoteID STRING
122 OrigSendingTime UTCTIMESTAMP
123 GapFillFlag BOOLEAN
126 ExpireTime UTCTIMESTAMP
128 DeliverToCompID STRING
129 DeliverToSubID STRING
131 QuoteReqID STRING
132 BidPx PRICE
133 OfferPx PRICE
134 BidSize QTY
135 OfferSize QTY
141 ResetSeqNumFlag BOOLEAN
142 SenderLocationID STRING
143 TargetLocationID STRING
144 OnBehalfOfLocationID STRING
145 DeliverToLocationID STRING
146 NoRelatedSym NUMINGROUP
148 Headline STRING
150 ExecType CHAR 0=NEW 3=DONE_FOR_DAY 4=CANCELED 5=REPLACED 8=REJECTED F=TRADE H=TRADE_CANCEL
    I=ORDER_STATUS
151 LeavesQty QTY
167 SecurityType STRING OPT=OPTION FUT=FUTURE ABS AMENDED AN BA BN BOX BRADY BRIDGE BUYSELL CB CD
    CL CMBS CMO COFO COFP CORP CP CPP CS DEFLTED DINP DN DUAL EUCD EUCORP EUCP EUSOV EUSUPRA FAC
    FADN FOR FORWARD GO IET LOFC LQN MATURED MBS MF MIO MLEG MPO MPP MPT MT MTN NONE ONITE PEF
    PFAND PN PS PZFJ RAN REPLACD REPO RETIRED REV RVLV RVLVTRM SECLOAN SECPLEDGE SPCLA SPCLO SPCLT
    STN STRUCT SUPRA SWING TAN TAXA TBA TBILL TBOND TCAL TD TECP TERM TINT TIPS TNOTE TPRN TRAN UST
    USTB VRDN WAR WITHDRN XCN XLINKD YANK YCD
168 EffectiveTime UTCTIMESTAMP
200 MaturityMonthYear MONTHYEAR
201 PutOrCall INT 0=PUT 1=CALL
202 StrikePrice PRICE
210 MaxShow QTY
212 XmlDataLen LENGTH
213 XmlData DATA
231 ContractMultiplier FLOAT
262 MDReqID STRING
263 SubscriptionRequestType CHAR 0=SNAPSHOT 1=SNAPSHOT_AND_UPDATES 2=UNSUBSCRIBE
264 MarketDepth INT
265 MDUpdateType INT 0=FULL_REFRESH 1=INCREMENTAL_REFRESH
266 AggregatedBook BOOLEAN
267 NoMDEntryTypes NUMINGROUP
268 NoMDEntries NUMINGROUP
269 MDEntryType CHAR 0=BID 1=OFFER 2=TRADE 3 4=OPENING_PRICE 5 6 7 8 9 A B C
270 MDEntryPx PRICE
271 MDEntrySize QTY
278 MDEntryID STRING
279 MDUpdateAction CHAR 0=NEW 1=CHANGE 2=DELETE
281 MDReqRejReason CHAR 0=UNKNOWN_SYMBOL 1=DUPLICATE_MDREQID 2=INSUFFICIENT_BANDWIDTH
    5=UNSUPPORTED_MARKETDEPTH 7=UNSUPPORTED_AGGREGATEDBOOK 8=UNSUPPORTED_MDENTRYTYPE
293 DefBidSize QTY
294 DefOfferSize QTY
295 NoQuoteEntries NUMINGROUP
296 NoQuoteSets NUMINGROUP
297 QuoteStatus INT 0=ACCEPTED 1=CANCELED_FOR_SYMBOL 2=CANCELED_FOR_SECURITY_TYPE
    3=CANCELED_FOR_UNDERLYING 4=CANCELED_ALL 5=REJECTED 6=REMOVED_FROM_MARKET 10=PENDING
298 QuoteCancelType INT 1=FOR_SYMBOLS 2=FOR_SECURITY_TYPE 3=FOR_UNDERLYING 4=ALL 5=FOR_QUOTEID
    100=QUOTE_REQUEST
299 QuoteEntryID STRING
300 QuoteRejectReason INT 1=UNKNOWN_SYMBOL 2=EXCHANGE_CLOSED 3=EXCEEDS_LIMIT 5=UNKNOWN_QUOTE
    6=DUPLICATE_QUOTE 8=INVALID_PRICE 9=NOT_AUTHORIZED 99=OTHER
301 QuoteResponseLevel INT 0=NO_ACKNOWLEDGEMENT 1=ONLY_NEGATIVE 2=EACH_MESSAGE
302 QuoteSetID STRING
304 TotNoQuoteEntries INT
311 UnderlyingSymbol STRING
320 SecurityReqID STRING
321 SecurityRequestType INT 0=IDENTITY_AND_SPECIFICATIONS 1=IDENTITY 2=LIST_TYPES 3=LIST_SECURITIES
322 SecurityResponseID STRING
323 SecurityResponseType INT 1=ACCEPTED 2=ACCEPTED_WITH_REVISIONS 5=REJECTED 6=NO_MATCH
324 SecurityStatusReqID STRING
325 UnsolicitedIndicator BOOLEAN
326 SecurityTradingStatus INT 2=TRADING_HALT 3=RESUME 17=READY_TO_TRADE 18=NOT_AVAILABLE
    20=UNKNOWN_OR_INVALID 21=PRE_OPEN
336 TradingSessionID STRING
340 TradSesStatus INT 2=OPEN 3=CLOSED 4=PRE_OPEN
347 MessageEncoding STRING
354 EncodedTextLen LENGTH
355 EncodedText DATA
367 QuoteSetValidUntilTime UTCTIMESTAMP
369 LastMsgSeqNumProcessed SEQNUM
371 RefTagID INT
372 RefMsgType STRING
373 SessionRejectReason INT
379 BusinessRejectRefID STRING
380 BusinessRejectReason INT 0=OTHER 1=UNKNOWN_ID 2=UNKNOWN_SECURITY 3=UNSUPPORTED_MESSAGE_TYPE
    4=APPLICATION_NOT_AVAILABLE 5=CONDITIONALLY_REQUIRED_FIELD_MISSING 6=NOT_AUTHORIZED 7
381 GrossTradeAmt AMT
383 MaxMessageSize LENGTH
384 NoMsgTypes NUMINGROUP
385 MsgDirection CHAR S=SEND R=RECEIVE
386 NoTradingSessions NUMINGROUP
434 CxlRejResponseTo CHAR 1=CANCEL 2=CANCEL_REPLACE
447 PartyIDSource CHAR
448 PartyID STRING
452 PartyRole INT
453 NoPartyIDs NUMINGROUP
454 NoSecurityAltID NUMINGROUP
455 SecurityAltID STRING
456 SecurityAltIDSource STRING
461 CFICode STRING
464 TestMessageIndicator BOOLEAN
487 TradeReportTransType INT
530 MassCancelRequestType CHAR 1=FOR_SECURITY 2=FOR_UNDERLYING 3 4 5 6 7=ALL
531 MassCancelResponse CHAR 0=REJECTED 1=FOR_SECURITY 2=FOR_UNDERLYING 7=ALL
532 MassCancelRejectReason CHAR 0=NOT_SUPPORTED 1=UNKNOWN_SECURITY 2=UNKNOWN_UNDERLYING
533 TotalAffectedOrders INT
537 QuoteType INT 0=INDICATIVE 1=TRADEABLE 2=RESTRICTED_TRADEABLE 3=COUNTER
541 MaturityDate LOCALMKTDATE
552 NoSides NUMINGROUP
553 Username STRING
554 Password STRING
555 NoLegs NUMINGROUP
562 MinTradeVol QTY
570 PreviouslyReported BOOLEAN
571 TradeReportID STRING
572 TradeReportRefID STRING
573 MatchStatus CHAR 0=MATCHED 1=UNMATCHED
600 LegSymbol STRING
625 TradingSessionSubID STRING
627 NoHops NUMINGROUP
628 HopCompID STRING
629 HopSendingTime UTCTIMESTAMP
630 HopRefID SEQNUM
644 RFQReqID STRING
658 QuoteRequestRejectReason INT 1=UNKNOWN_SYMBOL 2=EXCHANGE_CLOSED 3=EXCEEDS_LIMIT
    4=TOO_LATE_TO_ENTER 5=INVALID_PRICE 6=NOT_AUTHORIZED 7 8 9 10=PASS 99=OTHER
711 NoUnderlyings NUMINGROUP
751 TradeReportRejectReason INT 2=UNKNOWN_INSTRUMENT 3=NOT_AUTHORIZED 99=OTHER
789 NextExpectedMsgSeqNum SEQNUM
790 OrdStatusReqID STRING
797 CopyMsgIndicator BOOLEAN
856 TradeReportType INT 0=SUBMIT 1 2 3 4 5 6=CANCEL 7
880 TrdMatchID STRING
939 TrdRptStatus INT 0=ACCEPTED 1=REJECTED
1194 ExerciseStyle INT 0=EUROPEAN 1=AMERICAN
8013 CancelOnDisconnect BOOLEAN
9770 ProtectionWindowSeconds FLOAT
9771 ProtectionMaxQty QTY
9772 ProtectionMaxDelta FLOAT
9773 ProtectionReset BOOLEAN
9774 ProtectionState CHAR 0=SET 1=RESET 2=REJECTED
"""

_LAST_STANDARD_TAG = 956
# Numbers that earlier versions used, or that were never given out.
_NOT_IN_FIX44 = frozenset(
    (20, 24, 46, 47, 51, 76, 86, 92, 101, 105, 109, 125, 166, *range(173, 188), 204, 205, 219)
) | {261, 314, 319, 370, 439, 440, 449, 450, 465, 653, 685, 809, 831}

_COUNT = r"[0-9]{1,18}"
_DECIMAL = r"-?([0-9]+(\.[0-9]*)?|\.[0-9]+)"
_MONTH = r"[0-9]{4}(0[1-9]|1[0-2])"
_DAY = r"(0[1-9]|[12][0-9]|3[01])"
_CLOCK = r"([01][0-9]|2[0-3]):[0-5][0-9]:([0-5][0-9]|60)(\.[0-9]{1,12})?"
_FORMATS = {
    **dict.fromkeys(("STRING", "DATA", "MULTIPLEVALUESTRING"), r"(?s).+"),
    **dict.fromkeys(("SEQNUM", "LENGTH", "NUMINGROUP"), _COUNT),
    **dict.fromkeys(("FLOAT", "PRICE", "QTY", "AMT"), _DECIMAL),
    "INT": f"-?{_COUNT}",
    "CHAR": r"[!-~]",
    "BOOLEAN": r"[YN]",
    "MONTHYEAR": f"{_MONTH}({_DAY}|w[1-5])?",
    "LOCALMKTDATE": f"{_MONTH}{_DAY}",
    "UTCTIMESTAMP": f"{_MONTH}{_DAY}-{_CLOCK}",
}
_PLAIN_FORMATS = _FORMATS | {
    **dict.fromkeys(("STRING", "DATA", "MULTIPLEVALUESTRING"), r".{1,100}"),
    **dict.fromkeys(("FLOAT", "PRICE", "QTY", "AMT"), r"[0-9]{1,18}(?:\.[0-9]{1,18})?"),
    "INT": r"0|[1-9][0-9]{0,17}",
    # Only days that every year has.
    "UTCTIMESTAMP": rf"2[0-9]{{3}}(?!0229|023|0[469]31|1131)(0[1-9]|1[0-2]){_DAY}-{_CLOCK}",
}


@dataclass(frozen=True, slots=True)
class Field:
    tag: int
    name: str
    type: str
    format: re.Pattern[str]
    # Code to meaning. Empty if any value of the type will do.
    values: dict[str, str]
    # Whether a value is surely valid, and needs no rewriting.
    is_plain: Callable[[str], object]


def _field(row: str) -> Field:
    tag, name, type_name, *values = row.split()
    meanings = {value.partition("=")[0]: value.rpartition("=")[2] for value in values}
    is_plain = meanings.get if meanings else re.compile(_PLAIN_FORMATS[type_name]).fullmatch
    return Field(int(tag), name, type_name, re.compile(_FORMATS[type_name]), meanings, is_plain)


FIELDS = {field.name: field for field in map(_field, re.split(r"\n(?! )", _TABLE.strip()))}
FIELDS_BY_TAG = {field.tag: field for field in FIELDS.values()}


def is_standard(tag: int) -> bool:
    return 1 <= tag <= _LAST_STANDARD_TAG and tag not in _NOT_IN_FIX44


def label(name: str) -> str:
    """A field as messages to people name it: `ClOrdID (11)`."""
    return f"{name} ({FIELDS[name].tag})"


def format_time(moment: datetime) -> str:
    return format_seconds(moment.timestamp())


def format_seconds(seconds: float) -> str:
    """From seconds since 1970."""
    minute, milliseconds = divmod(round(seconds * 1e6) // 1000, 60_000)
    return f"{_minute_as_text(minute)}:{milliseconds // 1000:02}.{milliseconds % 1000:03}"


def parse_seconds(text: str) -> float:
    """A valid UTCTIMESTAMP, as seconds since 1970."""
    return _minute_as_seconds(text[:14]) + float(text[15:])


@lru_cache(maxsize=8)
def _minute_as_text(minute: int) -> str:
    return f"{datetime.fromtimestamp(minute * 60, UTC):%Y%m%d-%H:%M}"


@lru_cache(maxsize=8)
def _minute_as_seconds(minute: str) -> float:
    return parse_time(f"{minute}:00").timestamp()


def parse_time(text: str) -> datetime:
    """Reads a well-formed UTCTIMESTAMP. Raises ValueError if there is no such day."""
    minute = datetime.fromisoformat(f"{text[:8]}T{text[9:14]}Z")
    if minute.year == datetime.max.year:
        minute = minute.replace(minute=0)  # "Never" is often 9999-12-31, where a leap overflows.
    return minute + timedelta(seconds=float(text[15:]))
