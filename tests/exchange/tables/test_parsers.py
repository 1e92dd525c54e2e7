"""Properties of the parsers. The profile in conftest.py gives every run the same examples."""

import json
from contextlib import suppress
from datetime import date, datetime
from pathlib import Path

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from fmdesk.errors import Refused
from fmdesk.exchange.tables.dates import parse_date
from fmdesk.exchange.tables.headers import TableKind, find_header_row, guess_kind, map_columns
from fmdesk.exchange.tables.sheets import Sheet
from fmdesk.model.scheduling.schedules import Constraint, LagUnit
from fmdesk.planning.scheduling.constraints import parse_constraint
from fmdesk.planning.scheduling.durations import format_duration, parse_duration, parse_lag

TWENTY_YEARS = 20 * 366 * 24 * 60
HEADERS = json.loads(Path(__file__).with_name("released_headers.json").read_text(encoding="utf-8"))
KNOWN_HEADERS = sorted({field for fields in HEADERS.values() for field in fields})


def near_misses(*pieces):
    """Generate texts that are nearly right, which reach further into a parser than arbitrary ones."""
    piece = st.sampled_from(pieces) | st.integers(0, 40).map(str) | st.integers(0, 10**10).map(str) | st.characters()
    return st.lists(piece, max_size=8).map("".join)


@given(st.sampled_from(["Employee ID", "Data Jack", "To Space"]), st.sampled_from(["", "_", " - ", "."]), st.booleans())
def test_headers_ignore_case_and_punctuation(field, joint, upper):
    header = joint.join(field.split())
    kind = TableKind.SPACES if "Jack" in field else TableKind.MOVES
    assert map_columns(kind, [header.upper() if upper else header], {}) == [field]


@given(
    st.dates(date(1970, 1, 1), date(2069, 12, 31)),
    st.sampled_from(["%Y-%m-%d", "%d/%m/%Y", "%d.%m.%y", "%d-%b-%y", "%B %d, %Y", "%a %d %b %Y", "%Y%m%d"]),
)
def test_dates_in_any_spelling(day, form):
    assert parse_date(day.strftime(form), "dmy") == day


@given(st.integers(0, 10**6), st.booleans())
def test_a_duration_is_read_as_it_is_written(minutes, elapsed):
    assert parse_duration(format_duration(minutes, elapsed=elapsed)) == (minutes, elapsed)


@given(
    st.datetimes(datetime(1900, 1, 1), datetime(2199, 12, 31)),
    st.sampled_from(["%Y-%m-%dT%H:%M", "%m/%d/%Y %I:%M %p", "%d %B %Y, %H:%M"]),
)
def test_times_of_day_in_any_spelling(when, form):
    assert parse_date(when.strftime(form), "mdy", keep_midnight=True) == when.replace(second=0, microsecond=0)


@given(st.dates(max_value=date(1899, 12, 31)) | st.dates(min_value=date(2200, 1, 1)))
def test_dates_out_of_range_are_refused(day):
    with pytest.raises(Refused, match="between 1900 and 2199"):
        parse_date(day.isoformat())


@given(near_misses(*"/-.:, T", "2027", "March", "pm", "Mon", "+01:00"), st.sampled_from([None, "dmy", "mdy"]))
@example("2199-12-31 23:59:59", None)
def test_any_text_is_a_date_in_range_or_no_date_or_refused(text, order):
    with suppress(Refused):
        when = parse_date(text, order)
        assert when is None or 1900 <= when.year <= 2199


@given(
    st.integers(0, 50),
    st.integers(0, 99),
    st.integers(0, 99),
    st.sampled_from(["{}w {}d {}h", "{} Weeks {} days {} hrs"]),
)
def test_a_week_is_five_days_of_eight_hours(weeks, days, hours, form):
    minutes = ((weeks * 5 + days) * 8 + hours) * 60
    assert parse_duration(form.format(weeks, days, hours)) == (minutes, False)
    assert parse_lag("-" + form.format(weeks, days, hours)) == (-minutes, LagUnit.WORKING)


@given(near_misses(*".,: dhmwe?%+-", "mo", "ed"), st.sampled_from([parse_duration, parse_lag]))
@example("999999999 months", parse_duration)
@example("-7321ed", parse_lag)
def test_any_text_is_a_duration_of_up_to_twenty_years_or_refused(text, parse):
    with suppress(Refused):
        assert abs(parse(text)[0]) <= TWENTY_YEARS


@given(
    st.lists(st.sampled_from(KNOWN_HEADERS) | near_misses(*"()[]_. ", "Area", "m²"), max_size=8),
    st.sampled_from(TableKind),
)
def test_any_headers_give_each_field_at_most_one_column(headers, kind):
    fields = map_columns(kind, headers, {})
    used = [each for each in fields if each not in ("Ignore", "Custom")]
    assert (len(fields), len(used)) == (len(headers), len(set(used)))
    assert set(headers) & HEADERS.get(kind, {}).keys() <= set(used)
    assert guess_kind("Sheet", headers, {}) in (None, *TableKind)


@given(st.lists(st.lists(st.text(max_size=12), max_size=1), max_size=20), st.permutations(["Name", "Email", "Desk"]))
def test_the_header_row_is_found_under_any_titles(titles, headers):
    assert find_header_row(Sheet("Staff", [*titles, headers, ["a", "b", "c"]]), None) == len(titles)


# Microsoft Project's names for what the window calls otherwise.
_FOREIGN = {
    "Start No Earlier Than": "not start before",
    "Start No Later Than": "must start before",
    "Finish No Earlier Than": "not finish before",
    "Finish No Later Than": "must finish before",
    "ALAP": "as late as possible",
}


@given(
    st.sampled_from([*_FOREIGN, *map(str, Constraint)]),
    st.text(" _-./", max_size=2),
    st.sampled_from([str.upper, str.lower, str.title]),
)
def test_constraints_ignore_case_and_punctuation(name, joint, case):
    assert parse_constraint(case(joint.join(name.split()))) == _FOREIGN.get(name, name)


@given(st.sampled_from(Constraint), st.from_regex(r"[a-z0-9]{1,5}", fullmatch=True), st.booleans())
def test_a_constraint_with_other_words_is_not_guessed_at(constraint, extra, before):
    assert parse_constraint(f"{extra} {constraint}" if before else f"{constraint} {extra}") is None
