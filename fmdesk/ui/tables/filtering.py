"""Which rows pass a table's filters: the words in its filter box, and the filters in its headers."""

import re
from collections.abc import Callable, Sequence
from datetime import date, datetime, time
from itertools import compress, repeat
from operator import and_, contains, eq, not_
from typing import Any, NamedTuple

from fmdesk.model.naming import folded
from fmdesk.model.views import ColumnFilter, TextMatch
from fmdesk.ui.tables.column import Column, WholeColumn

_WORD = re.compile(r'["“„]([^"“”]*)["“”]?|([^\s"“„]+)')
_TESTS: dict[TextMatch, Callable[[str, str], bool]] = {
    TextMatch.CONTAINS: contains,
    TextMatch.LACKS: contains,
    TextMatch.BEGINS: str.startswith,
    TextMatch.ENDS: str.endswith,
    TextMatch.EQUALS: eq,
}
_ROUNDING = 1e-9  # A limit that was typed in feet does not convert exactly.


class Term(NamedTuple):
    """A word to look for in every shown column, or in the one that the words before it have named."""

    word: str
    column: int | None = None
    title: str = ""


def terms_of(text: str, titles: Sequence[str]) -> list[Term]:
    """Split a filter's text. A column's title binds the next word to it, and quotation marks keep words together."""
    named = {tuple(folded(title).split()): number for number, title in reversed(list(enumerate(titles)))}
    text = folded(text)
    for title in named:
        text = re.sub(rf"(?<!\S)({re.escape(' '.join(title))}) ?[:=]", r"\1 ", text) if title else text
    found = [(quoted or plain, bool(quoted)) for quoted, plain in _WORD.findall(text) if quoted or plain]
    words, terms, at = [word for word, _ in found], [], 0
    while at < len(words):
        lengths = () if found[at][1] else range(min(4, len(words) - at - 1), 0, -1)
        length = next((each for each in lengths if tuple(words[at : at + each]) in named), 0)
        title = tuple(words[at : at + length])
        terms.append(Term(words[at + length], named[title], " ".join(title)) if length else Term(words[at]))
        at += length + 1
    return terms


def _whole_number(digits: str) -> str:
    """Return a pattern that finds 2 in "Floor 2" and in "02.15", but not in "12", "1.2" or "Floor -2"."""
    return rf"(?<![0-9])(?<![0-9][.,])(?<!\s-)(?<!^-)0*{digits.lstrip('0') or '0'}(?![0-9])"


def _after_title(term: Term) -> re.Pattern[str]:
    word = _whole_number(term.word) if term.word.isdecimal() else re.escape(term.word)
    return re.compile(f"{re.escape(term.title)} {word}")


def _bound_rows(whole: WholeColumn, term: Term) -> int:
    # "Floor 2" is looked for first, so that "Building 2, Floor 1" is left out.
    if whole.has(f"{term.title} ") and (named := whole.matching(_after_title(term))):
        return named
    if term.word.isdecimal():
        return whole.matching(re.compile(_whole_number(term.word)))
    return whole.containing(term.word)


def _term_rows(term: Term, whole: Callable[[int], WholeColumn], searched: Sequence[int], wanted: int) -> int:
    """Return which of the wanted rows have a term. No more columns are read once all of them do."""
    if term.column is not None and (bound := _bound_rows(whole(term.column), term)):
        return bound & wanted
    found = 0
    for each in map(whole, searched):
        if term.column is None:
            found |= each.containing(term.word) & wanted
        elif each.has(term.title):  # The title was an ordinary word after all, as in "Meeting room 2".
            found |= each.matching(_after_title(term)) & wanted
        if found == wanted:
            break
    return found


def tick_keys(whole: WholeColumn) -> list[str]:
    """Return the text by which a filter names each distinct value. It does not depend on units or the locale."""
    column = whole.column
    if not (column.numeric or column.dated):
        return whole.texts

    def key(value: Any) -> str:
        if (measure := column.measure(value)) is None:
            return column.show(value)
        return " ".join([limit_text(measure), *(each.currency for each in column.amounts(value) if each.currency)])

    return list(map(key, whole.distinct))


def limit_text(limit: float | date) -> str:
    """Write a limit as a filter keeps it."""
    return limit.isoformat() if isinstance(limit, date) else repr(float(limit))


def limit_of(column: Column, text: str) -> float | date | None:
    """Read a limit as a filter keeps it. One that does not suit the column is no limit."""
    try:
        if column.dated:
            return datetime.fromisoformat(text) if "T" in text else date.fromisoformat(text)
        return float(text) if column.numeric else None
    except ValueError:
        return None


def _moment(when: date, time_of_day: time) -> datetime:
    return when if isinstance(when, datetime) else datetime.combine(when, time_of_day)


def _is_within(measure: Any, least: Any, most: Any) -> bool:
    """A day with no time stands for all of that day."""
    if measure is None:
        return False
    if isinstance(measure, date):
        is_late_enough = least is None or _moment(measure, time.max) >= _moment(least, time.min)
        return is_late_enough and (most is None or _moment(measure, time.min) <= _moment(most, time.max))
    return (least is None or measure >= least - _ROUNDING) and (most is None or measure <= most + _ROUNDING)


def meeting_conditions(whole: WholeColumn, wanted: ColumnFilter) -> list[bool]:
    """Return, for each distinct value, whether it passes the filter's text and range."""
    passing, column = [True] * len(whole.distinct), whole.column
    if wanted.text:
        found = map(_TESTS[wanted.match], whole.folded_texts, repeat(folded(wanted.text)))
        passing = list(map(not_, found) if wanted.match is TextMatch.LACKS else found)
    least, most = limit_of(column, wanted.least), limit_of(column, wanted.most)
    if (least, most) != (None, None):
        within = map(_is_within, map(column.measure, whole.distinct), repeat(least), repeat(most))
        passing = list(map(and_, passing, within))
    return passing


def _filter_rows(whole: WholeColumn, wanted: ColumnFilter) -> int:
    passing = meeting_conditions(whole, wanted)
    if wanted.values or wanted.only_those:
        listed = map(frozenset(wanted.values).__contains__, tick_keys(whole))
        passing = list(map(and_, passing, listed if wanted.only_those else map(not_, listed)))
    return int.from_bytes(whole.for_rows(passing))


def passing_rows(
    count: int,
    whole: Callable[[int], WholeColumn],
    filters: dict[int, ColumnFilter],
    terms: Sequence[Term],
    searched: Sequence[int],
) -> bytes | None:
    """Return a byte for each row, which is 1 if the row passes everything. None lets all rows through.

    Meanwhile the bytes are held as one long integer, which makes "and" and "or" over all rows a single operation.
    """
    if not (filters or terms):
        return None
    passing = int.from_bytes(b"\1" * count)
    for number, wanted in filters.items():
        passing &= _filter_rows(whole(number), wanted)
    for term in terms:
        passing = passing and _term_rows(term, whole, searched, passing)
    return passing.to_bytes(count)


def narrowed(order: list[int], passing: bytes | None) -> list[int]:
    return order if passing is None else list(compress(order, map(passing.__getitem__, order)))
