"""Which fields each message holds. Validation, encoding and the dictionary all come from here.

In a layout, `!` marks a required field, and brackets hold the entries of a repeating group.
"""

import re
import string
from collections.abc import Iterator
from dataclasses import dataclass

from flexengine.fix.codec.fields import FIELDS, Field

_HEADER = """
    BeginString BodyLength MsgType! SenderCompID! TargetCompID! OnBehalfOfCompID DeliverToCompID
    SecureDataLen SecureData MsgSeqNum! SenderSubID SenderLocationID TargetSubID TargetLocationID
    OnBehalfOfSubID OnBehalfOfLocationID DeliverToSubID DeliverToLocationID PossDupFlag PossResend
    SendingTime! OrigSendingTime XmlDataLen XmlData MessageEncoding LastMsgSeqNumProcessed
    NoHops [ HopCompID HopSendingTime HopRefID ]"""
_TRAILER = "SignatureLength Signature CheckSum"

_TEXT = "Text EncodedTextLen EncodedText"
_INSTRUMENT = """
    Symbol SecurityID SecurityIDSource NoSecurityAltID [ SecurityAltID SecurityAltIDSource ]
    CFICode SecurityType MaturityMonthYear MaturityDate PutOrCall StrikePrice ContractMultiplier
    ExerciseStyle"""
_UNDERLYING = "UnderlyingSymbol UnderlyingMaturityMonthYear"
_SERIES = f"{_INSTRUMENT} NoUnderlyings [ {_UNDERLYING} ]"
_LEGS = """
    NoLegs [ LegSymbol LegSecurityID LegCFICode LegSecurityType LegMaturityMonthYear LegMaturityDate
        LegStrikePrice LegRatioQty LegSide LegQty LegPrice LegLastPx LegBidPx LegOfferPx ]"""
# What a request may choose instruments by.
_INSTRUMENT_FILTER = f"{_INSTRUMENT} Product"
_UNDERLYING_FILTER = f"{_UNDERLYING} UnderlyingSecurityID UnderlyingCFICode UnderlyingSecurityType"
_FILTER = f"{_INSTRUMENT_FILTER} NoUnderlyings [ {_UNDERLYING_FILTER} ] {_LEGS}"
_PARTIES = "NoPartyIDs [ PartyID PartyIDSource PartyRole ]"
_SIDES = "BidPx OfferPx BidSize OfferSize"
_UNITS = "Currency PriceType"
_ORDER = f"""
    {_PARTIES} Account NoAllocs [ AllocAccount AllocQty ] HandlInst ExecInst MinQty MaxFloor
    NoTradingSessions [ TradingSessionID TradingSessionSubID ] {_SERIES} {_LEGS} Side! TransactTime!
    OrderQty OrdType! Price StopPx TimeInForce EffectiveTime ExpireTime MaxShow {_TEXT}
    {_UNITS} CashOrderQty PegOffsetValue DiscretionInst DiscretionOffsetValue TargetStrategy
    Confirm"""
_REQUESTED = f"""
    {_SERIES} Side OrderQty Currency Account {_LEGS} ValidUntilTime ExpireTime TransactTime
    PriceType Price"""
_ENTRY = "MDEntryPx MDEntrySize MDEntryDate OpenCloseSettlFlag"
_QUOTING = "ExecInst ProtectionReset Confirm InPlace"
_PROTECTION = "ProtectionWindowSeconds ProtectionMaxQty ProtectionMaxDelta"

_SESSION_MESSAGES = {
    "0 Heartbeat": "TestReqID",
    "1 TestRequest": "TestReqID!",
    "2 ResendRequest": "BeginSeqNo! EndSeqNo!",
    "3 Reject": f"RefSeqNum! RefTagID RefMsgType SessionRejectReason {_TEXT}",
    "4 SequenceReset": "GapFillFlag NewSeqNo!",
    "5 Logout": _TEXT,
    "A Logon": """
        EncryptMethod! HeartBtInt! RawDataLength RawData ResetSeqNumFlag NextExpectedMsgSeqNum
        MaxMessageSize NoMsgTypes [ RefMsgType MsgDirection ] TestMessageIndicator Username
        Password CancelOnDisconnect""",
}

_APPLICATION_MESSAGES = {
    "j BusinessMessageReject": f"""
        RefSeqNum RefMsgType! BusinessRejectRefID BusinessRejectReason! {_TEXT}""",
    "R QuoteRequest": f"""
        QuoteReqID! RFQReqID NoRelatedSym! [ {_REQUESTED} ExecInst PrivateLimitPx Confirm ]
        {_TEXT}""",
    "AJ QuoteResponse": f"""
        QuoteRespID! QuoteID QuoteReqID QuoteRespType! ClOrdID {_SERIES} Side OrderQty Account
        {_LEGS} {_SIDES} MinBidSize MinOfferSize ValidUntilTime TransactTime OrdType {_UNITS} Price
        ExecInst Confirm {_TEXT}""",
    "AG QuoteRequestReject": f"""
        QuoteReqID! RFQReqID QuoteRequestRejectReason! NoRelatedSym! [ {_REQUESTED} ] {_TEXT}""",
    "S Quote": f"""
        QuoteReqID QuoteID! QuoteType QuoteResponseLevel {_SERIES} OrderQty Account {_LEGS}
        {_SIDES} MinBidSize MinOfferSize {_UNITS} ValidUntilTime TransactTime {_QUOTING}
        {_TEXT}""",
    "AI QuoteStatusReport": f"""
        QuoteReqID QuoteID! QuoteRespID {_SERIES} Side OrderQty Account Price {_SIDES} TransactTime
        QuoteStatus {_TEXT}""",
    "i MassQuote": f"""
        QuoteReqID QuoteID! QuoteType QuoteResponseLevel Account DefBidSize DefOfferSize
        NoQuoteSets! [ QuoteSetID! {_UNDERLYING} QuoteSetValidUntilTime TotNoQuoteEntries
            NoQuoteEntries! [ QuoteEntryID! {_INSTRUMENT} {_LEGS} {_SIDES} ValidUntilTime
                Currency ] ]
        {_QUOTING}""",
    "b MassQuoteAcknowledgement": f"""
        QuoteReqID QuoteID QuoteStatus! QuoteRejectReason Account {_TEXT}
        NoQuoteSets [ QuoteSetID UnderlyingSymbol ]""",
    "Z QuoteCancel": f"""
        QuoteReqID QuoteID! QuoteCancelType! QuoteResponseLevel {_PARTIES} Account TradingSessionID
        NoQuoteEntries [ {_FILTER} ]""",
    "D NewOrderSingle": f"ClOrdID! {_ORDER} QuoteReqID",
    "AB NewOrderMultileg": f"ClOrdID! {_ORDER} QuoteReqID MultiLegRptTypeReq",
    "AC MultilegOrderCancelReplace": f"OrderID OrigClOrdID! ClOrdID! {_ORDER} MultiLegRptTypeReq",
    "F OrderCancelRequest": f"""
        OrigClOrdID! OrderID ClOrdID! Account {_SERIES} Side TransactTime OrderQty {_TEXT}""",
    "G OrderCancelReplaceRequest": f"OrderID OrigClOrdID! ClOrdID! {_ORDER}",
    "H OrderStatusRequest": f"OrderID ClOrdID! OrdStatusReqID Account {_SERIES} Side",
    "AF OrderMassStatusRequest": f"""
        MassStatusReqID! MassStatusReqType! {_PARTIES} Account TradingSessionID {_INSTRUMENT_FILTER}
        {_UNDERLYING_FILTER} Side""",
    "q OrderMassCancelRequest": f"""
        ClOrdID! MassCancelRequestType! TradingSessionID {_INSTRUMENT_FILTER} {_UNDERLYING_FILTER}
        Side TransactTime Account {_PARTIES} {_TEXT}""",
    "r OrderMassCancelReport": f"""
        ClOrdID OrderID! MassCancelRequestType! MassCancelResponse! MassCancelRejectReason
        TotalAffectedOrders {_TEXT}""",
    "9 OrderCancelReject": f"""
        OrderID! ClOrdID! OrigClOrdID! OrdStatus! CxlRejResponseTo! CxlRejReason {_TEXT}""",
    "8 ExecutionReport": f"""
        OrderID! ClOrdID OrigClOrdID OrdStatusReqID ExecID! ExecRefID ExecType! OrdStatus!
        OrdRejReason Account {_SERIES} Side! OrderQty OrdType Price TimeInForce LastQty LastPx
        LeavesQty! CumQty! AvgPx! TransactTime GrossTradeAmt CopyMsgIndicator {_TEXT}
        MassStatusReqID TotNumReports LastRptRequested MultiLegReportingType {_LEGS}""",
    "c SecurityDefinitionRequest": f"""
        SecurityReqID! SecurityRequestType! {_FILTER} Currency TradingSessionID {_TEXT}""",
    "d SecurityDefinition": f"""
        SecurityReqID! SecurityResponseID! SecurityResponseType! {_SERIES} TradingSessionID
        {_LEGS} MinTradeVol {_TEXT}""",
    "x SecurityListRequest": f"""
        SecurityReqID! SecurityListRequestType! {_FILTER} Currency TradingSessionID {_TEXT}""",
    "y SecurityList": f"""
        SecurityReqID! SecurityResponseID! SecurityRequestResult! TotNoRelatedSym LastFragment
        NoRelatedSym [ {_SERIES} {_LEGS} MinTradeVol Text ]""",
    "e SecurityStatusRequest": f"SecurityStatusReqID! {_SERIES} {_LEGS} SubscriptionRequestType!",
    "f SecurityStatus": f"""
        SecurityStatusReqID {_SERIES} UnsolicitedIndicator SecurityTradingStatus TransactTime
        {_TEXT}""",
    "h TradingSessionStatus": f"TradingSessionID! UnsolicitedIndicator TradSesStatus! {_TEXT}",
    "V MarketDataRequest": f"""
        MDReqID! SubscriptionRequestType! MarketDepth! MDUpdateType AggregatedBook
        OpenCloseSettlFlag NoMDEntryTypes [ MDEntryType! ] NoRelatedSym [ {_FILTER} ]
        NoTradingSessions [ TradingSessionID ]""",
    "W MarketDataSnapshotFullRefresh": f"""
        MDReqID {_SERIES} NoMDEntries! [ MDEntryType! {_ENTRY} ]""",
    "X MarketDataIncrementalRefresh": f"""
        MDReqID NoMDEntries! [ MDUpdateAction! MDEntryType MDEntryID Symbol {_ENTRY} ]""",
    "Y MarketDataRequestReject": f"MDReqID! MDReqRejReason {_TEXT}",
    "AE TradeCaptureReport": f"""
        TradeReportID! TradeReportTransType TradeReportType ExecType TradeReportRefID TrdMatchID
        PreviouslyReported! {_SERIES} LastQty! LastPx! TradeDate! {_LEGS} TransactTime! MatchStatus
        NoSides! [ Side! OrderID ClOrdID {_PARTIES} Account GrossTradeAmt ] CopyMsgIndicator
        PriceType MultiLegReportingType TradeLinkID Confirm""",
    "AR TradeCaptureReportAck": f"""
        TradeReportID! ExecType! TrdRptStatus TradeReportRejectReason {_INSTRUMENT} TransactTime
        Account {_TEXT}""",
    "B News": "Headline! NoLinesOfText! [ Text! ]",
    "UP ProtectionRequest": f"Symbol! Account {_PROTECTION} ProtectionReset",
    "UR ProtectionReport": f"Symbol! ProtectionState! {_TEXT}",
}

_STANDARD_TYPES = frozenset(
    {*string.digits, *string.ascii_letters} - {"I", "O", "U"}
    | {f"A{letter}" for letter in string.ascii_uppercase}
    | {f"B{letter}" for letter in "ABCDEFGH"}
)


@dataclass(frozen=True, slots=True)
class Member:
    field: Field
    required: bool
    entry: "Layout | None"


@dataclass(frozen=True, slots=True, eq=False)
class Layout:
    """Members by tag. In a group's entry, the first one marks where each entry starts."""

    members: dict[int, Member]
    required: tuple[Field, ...]
    # Those of its groups too.
    tags: frozenset[int]
    # Those that are not groups.
    single: dict[int, Field]


@dataclass(frozen=True, slots=True)
class MessageType:
    code: str
    name: str
    is_session_level: bool
    layout: Layout


def _read_layout(words: Iterator[str]) -> Layout:
    members: dict[int, Member] = {}
    tags: set[int] = set()
    for word in words:
        if word == "]":
            break
        field = FIELDS[word.rstrip("![ ")]
        entry = _read_layout(words) if word.endswith("[") else None
        members[field.tag] = Member(field, "!" in word, entry)
        tags |= {field.tag, *(entry.tags if entry else ())}
    required = tuple(member.field for member in members.values() if member.required)
    single = {tag: member.field for tag, member in members.items() if not member.entry}
    return Layout(members, required, frozenset(tags), single)


def _layout(text: str) -> Layout:
    return _read_layout(iter(re.findall(r"\w+!?(?: \[)?|\]", text)))


def _message_types() -> Iterator[MessageType]:
    for title, text in (_SESSION_MESSAGES | _APPLICATION_MESSAGES).items():
        code, name = title.split()
        yield MessageType(code, name, title in _SESSION_MESSAGES, _layout(text))


HEADER = _layout(_HEADER)
TRAILER = _layout(_TRAILER)
MESSAGE_TYPES = {kind.name: kind for kind in _message_types()}
MESSAGE_TYPES_BY_CODE = {kind.code: kind for kind in MESSAGE_TYPES.values()}


def is_valid_type(code: str) -> bool:
    """Whether FIX 4.4 has this MsgType. Those that start with U are left to private agreement."""
    return code in _STANDARD_TYPES or code.startswith("U")
