from datetime import date

import pytest

from flexengine.files.dates import AmbiguousDate, Dates

DAY = date(2027, 1, 11)


@pytest.mark.parametrize(
    "text",
    [
        *("2027-01-11", "2027/1/11", "2027.01.11", "20270111", "2027-Jan-11", "46398", "46398.75"),
        *("11 Jan 2027", "11-JAN-27", "11JAN2027", "11th January, 2027", "11.01.2027", "11.1.27"),
        *("Jan 11, 2027", "January 11 2027", "Jan. 11th, 2027", "Monday, January 11, 2027"),
        *("2027-01-11T23:30:00-06:00", "2027-01-11 00:00:00.000Z", "Mon 11 Jan 2027 6:00 PM CST"),
    ],
)
def test_spellings_of_one_day(text):
    assert Dates([text], None).read(text) == DAY


@pytest.mark.parametrize("text", ["01/11/2027", "1-11-27"])
def test_the_order_is_never_guessed(text):
    with pytest.raises(AmbiguousDate, match="2027-01-11 if the month comes first, 2027-11-01 if"):
        Dates([text], None).read(text)
    assert Dates([text], "mdy").read(text) == DAY
    assert Dates([text], "dmy").read(text) == date(2027, 11, 1)


def test_one_date_shows_the_order_for_all():
    assert Dates(["11/01/2027", "13/01/2027"], None).read("11/01/2027") == DAY
    assert Dates(["01/11/2027", "01/13/2027"], None).read("01/11/2027") == DAY
    assert Dates([], None).read("01/01/2027") == date(2027, 1, 1)


def test_a_file_may_not_mix_the_orders():
    with pytest.raises(ValueError, match="'01/14/2027' is not a date in a file with the day first"):
        Dates(["13/01/2027", "01/14/2027"], None).read("01/14/2027")


@pytest.mark.parametrize("text", ["Jan 2027", "Feb 27", "230.025", "13/13/2027", "11 Ja 2027", "0"])
def test_what_is_no_date(text):
    with pytest.raises(ValueError, match="is not a date"):
        Dates([], "dmy").read(text)
