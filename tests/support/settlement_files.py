"""Small settlement files in each layout, written for these tests, and other ways to save them."""

import csv
import io
from datetime import date
from functools import cache
from pathlib import Path

import openpyxl
import pytest

from flexengine.files.settlements import read_settlements
from flexengine.settings import MarketSettings

TODAY = date(2027, 1, 12)

DAILY = """\
01/11/27 06:00 PM,C Corn Futures,F,3,0,27,0,450'2,455'0,449'4,----,452'2,900,450'0,800,7000
LC CME LIVE CATTLE FUTURES
01/11/27 06:00 PM,LC CME LIVE CATTLE FUTURES,F,2,0,27,0,229.5,231.100B,229.250A,----,230.025,9,229.0,8,70
01/11/27 06:00 PM,LB CME LUMBER FUTURES,F,3,0,27,0,----,----,----,----,1250.50,0,1249.00,0,0
01/11/27 06:00 PM,LH CME LEAN HOG FUTURES,F,4,0,27,0,----,----,----,----,----,0,----,0,0
01/11/27 06:00 PM,CSC Cash Settled Cheese Future,F,12,0,26,0,----,----,----,----,171230,0,1.712,0,5
01/11/27 06:00 PM,CSC Cash Settled Cheese Future,F,1,0,27,0,----,1.760B,----,----,1.753,0,1.750,0,5
01/11/27 06:00 PM,DY DRY WHEY FUTURES,F,12,0,26,0,----,----,----,----,511300,0,51.1250,0,5
01/11/27 06:00 PM,DY DRY WHEY FUTURES,F,1,0,27,0,----,----,----,----,52.0000,0,52.0000,0,5
01/11/27 06:00 PM,Q02 SYNTH Future - 2 Month Live Cattle CSO,F,2,0,27,0,----,----,----,----,-1.5,0,0,0,0
01/11/27 06:00 PM,OK FEB27 LIVE CATTLE OPTIONS CALL,C,2,0,27,300,----,----,----,----,CAB,0,CAB,0,1
01/11/27 06:00 PM,OK JAN27 LIVE CATTLE OPTIONS PUT,P,1,0,27,230,----,----,----,----,.500,0,.500,0,1
01/11/27 06:00 PM,ZL FEB27 CME LUMBER OPTIONS PUT,P,2,0,27,1200,----,----,----,----,4.50,0,4.00,0,1
01/11/27 06:00 PM,OSC JAN27 Cash Settled Cheese Option CALL,C,1,0,27,1775,----,----,----,----,.010,0,.012,0,0
01/11/27 06:00 PM,DY0 JAN27 DRY WHEY OPTIONS PUT,P,1,0,27,4050,----,----,----,----,.0250,0,.0250,0,0
"""  # noqa: E501

CLEARING = """\
BizDt,Sym,ID,StrkPx,SecTyp,MMY,MatDt,PutCall,Exch,LastTrdDt,SettlePrice,SettleDelta,DHighPrice,DLowPrice,HighBid,LowBid,UndlyID,UndlySecTyp,UndlyMMY
2027-01-11,LE,48,,FUT,202702,2027-02-26,,CME,2027-02-26,230.025,,231.0,229.5,231.1,229.25,,,
2027-01-11,CSC,CSC,,FUT,202701,2027-02-02,,CME,2027-02-02,1.753,,,,,,,,
2027-01-11,HE,LN,,FUT,202704,2027-04-14,,CME,2027-04-14,9999999,,,,,,,,
2027-01-11,LE,48,230.0,OOF,202702,2027-02-05,1,CME,2027-02-05,3.9,0.51234,,,,,48,FUT,202702
2027-01-11,LE,48,230.0,OOF,202702,2027-02-05,0,CME,2027-02-05,3.875,-0.48766,,,,,48,FUT,202702
2027-01-11,L3C,L3C,231.0,OOF,202701,2027-01-15,1,CME,2027-01-15,9999999,0.4,,,,,48,FUT,202702
2027-01-11,L1C,L1C,231.0,OOF,202701,2027-01-19,1,CME,2027-01-19,1.0,0.4,,,,,48,FUT,202702
2027-01-11,CSC,CSC,1.775,OOF,202701,2027-02-02,1,CME,2027-02-02,0.01,0.3,,,,,CSC,FUT,202701
2027-01-11,LNE,LN,3.5,OOF,202702,2027-01-26,1,NYMEX,2027-01-26,0.2,0.5,,,,,NG,FUT,202702
2027-01-11,L0A,L0A,1.0,OOF,202702,2027-02-05,1,CME,2027-02-05,0.2,0.5,,,,,48,MLEG,202702
"""

TABLE = """\
symbol,date,settle,delta
LEG27,2027-01-11,230.025,
LBSH27,2027-01-11,1250.5,
CSCF27,2027-01-08,175.3,
LEG27-20270205-230-P-A,2027-01-11,,-0.488
"""

INVESTING = """\
"Date","Price","Open","High","Low","Vol.","Change %"
"01/11/2027","1,250.50","1,240.00","1,260.00","1,238.10","0.21K","0.60%"
"12/31/2026","998.00","990.00","999.90","989.00","","-1.88%"
"""

YAHOO = """\
Date,Open,High,Low,Close,Adj Close,Volume
2027-01-07,null,null,null,null,null,null
2027-01-08,229.000000,229.925003,228.500000,229.175003,229.175003,1200
2027-01-11,229.5,231.10000610351562,229.25,230.02499389648438,230.02499389648438,900
"""

BARCHART = """\
Symbol,Time,Open,High,Low,Last,Change,%Chg,Volume,Open Int
LEG27,01/11/2027,229.5,231.1,229.25,230.025,0.85,+0.37%,900,7000
LEG27,01/08/2027,229,229.925,228.5,229.175,-0.1,-0.04%,1200,7100
"Downloaded from Barchart.com as of 01-12-2027 08:00am CST"
"""

# Each with the contract that must be named for it.
LAYOUTS = {
    "daily": (DAILY, None),
    "clearing": (CLEARING, None),
    "table": (TABLE, None),
    "investing": (INVESTING, "LBSH27"),
    "yahoo": (YAHOO, "LEG27"),
    "barchart": (BARCHART, None),
}


@cache
def standard_setup():
    return MarketSettings().setup({})


def read(content, *, setup=None, today=TODAY, **options):
    data = content.encode() if isinstance(content, str) else content
    return read_settlements(data, setup or standard_setup(), today=today, **options)


def prices(file):
    return [(row.future, str(row.date), str(row.price)) for row in file.command.settlements]


def skipped(file):
    return {each.reason: each.count for each in file.summary.skipped}


def split(text):
    return list(csv.reader(io.StringIO(text)))


def joined(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


def workbook(*sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for number, rows in enumerate(sheets, 1):
        sheet = book.create_sheet(f"Sheet{number}")
        for row in rows:
            sheet.append(row)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def shared(name):
    path = Path(__file__).parents[3] / "shared" / "data" / name
    if not path.exists():
        pytest.skip(f"other people's data is not part of the project: ../shared/data/{name}")
    return path
