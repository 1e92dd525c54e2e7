import pytest

from fmdesk.errors import Refused
from fmdesk.exchange.tables.office_days import parse_days, parse_pattern


@pytest.mark.parametrize(
    ("text", "days"),
    [
        ("Mon/Wed", "Mon Wed"),
        ("Tue-Thu", "Tue Wed Thu"),
        ("Tue – Thurs.", "Tue Wed Thu"),
        ("Monday to Wednesday, Friday", "Mon Tue Wed Fri"),
        ("Thursdays and Tuesdays", "Tue Thu"),
        ("Mon-Wed-Fri", "Mon Wed Fri"),
        ("Sun-Thu", "Mon Tue Wed Thu Sun"),
        ("M,W,F", "Mon Wed Fri"),
        ("M-F", "Mon Tue Wed Thu Fri"),
        ("MTWThF", "Mon Tue Wed Thu Fri"),
        ("MTWTF", "Mon Tue Wed Thu Fri"),
        ("TuTh", "Tue Thu"),
        ("T/Th", "Tue Thu"),
        ("TR", "Tue Thu"),
        ("M T W", "Mon Tue Wed"),
        ("Fr", "Fri"),
        ("Mo Di Mi", "Mon Tue Wed"),
        ("Di-Do", "Tue Wed Thu"),
        ("Do", "Thu"),
        ("lun, mer", "Mon Wed"),
        ("Miércoles y jueves", "Wed Thu"),
        ("Every day", "Mon Tue Wed Thu Fri"),
        ("Remote", ""),
        ("WFH", ""),
    ],
)
def test_days_are_read_as_people_type_them(text, days):
    assert parse_days(text) == tuple(days.split())


@pytest.mark.parametrize("text", ["T", "M/T", "T,F", "MT", "M-T"])
def test_a_letter_that_could_be_two_days_is_named(text):
    with pytest.raises(Refused, match=f"“{text}” is ambiguous.*Thursday"):
        parse_days(text)


@pytest.mark.parametrize(
    "text", ["Hybrid", "Mon or Tue", "not Fri", "Mon-", "Funday", "Mon am", "1,3,5", "?", "9", "1,3"]
)
def test_other_texts_are_refused(text):
    with pytest.raises(Refused, match="“"):
        parse_pattern(text)


@pytest.mark.parametrize("text", ["3 days a week", "1 day a week", "3 days a week, with Tue", "Tue–Thu", "Remote", ""])
def test_what_is_shown_can_be_typed(text):
    assert parse_pattern(text).text == text


@pytest.mark.parametrize("text", ["3", "3.0", "3 days", "3x/week", "2-3", "2.5"])
def test_a_number_of_days_leaves_them_open(text):
    assert parse_pattern(text) == (None, 3)
