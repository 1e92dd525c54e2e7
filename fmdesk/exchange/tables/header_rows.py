"""Headers that take more than one row: group titles above them, or units below."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from fmdesk.exchange.tables import numbers
from fmdesk.exchange.tables.headers import TableKind, field_of, headers_at
from fmdesk.exchange.tables.sheets import Sheet

# What stands under these is about someone or somewhere else than the row.
_OTHERS = re.compile(r"manager|supervisor|reports to|emergency|^(from|old|previous|former)\b", re.IGNORECASE)


class Header(NamedTuple):
    """Each column's header, and the rows that they stand in."""

    texts: list[str]
    rows: range


def _unit(text: str) -> str:
    """Return the unit that a cell under the header gives, or ""."""
    bare = re.sub(r"^in\s+", "", text.strip("()[] "), flags=re.IGNORECASE)
    return (
        bare if numbers.is_unit(bare) or re.fullmatch(r"people|persons?|pers\.?|seats|no\.?|pcs|#", bare, re.I) else ""
    )


def _known(kinds: Sequence[TableKind], headers: Sequence[str]) -> int:
    return max(len({field_of(kind, header) for header in headers} - {None}) for kind in kinds)


def _titles(sheet: Sheet, number: int, below: Sequence[str]) -> list[str]:
    """Return the upper row, with each title repeated over the columns that it stands for."""
    titles = [*headers_at(sheet, number), *[""] * len(below)][: max(len(below), len(sheet.rows[number]))]
    if spans := [each for each in sheet.merged if each.top == number and each.right > each.left]:
        for span in (each for each in spans if each.left < len(titles)):
            for column in range(span.left, min(span.right + 1, len(titles))):
                titles[column] = titles[span.left]
    else:  # A text file has lost its merges, and shows only the blanks that they leave.
        for column in range(1, len(below)):
            if not titles[column] and below[column] and below[column - 1]:
                titles[column] = titles[column - 1]
    return titles


def _joined(sheet: Sheet, top: int, kinds: Sequence[TableKind]) -> list[str]:
    below = headers_at(sheet, top + 1)
    titles = _titles(sheet, top, below)
    pairs = list(zip(titles, [*below, *[""] * (len(titles) - len(below))], strict=True))
    repeats = Counter(below)

    def is_known(text: str) -> bool:
        return any(field_of(kind, text) for kind in kinds)

    headers = []
    for title, part in pairs:
        if not (title and part) or title == part:
            headers.append(title or part)
        elif unit := _unit(part) if not is_known(f"{title} {part}") or numbers.is_unit(part) else "":
            headers.append(f"{title} ({unit})")
        else:
            stands_alone = (
                not _OTHERS.search(title)
                and sum(each == part and not _OTHERS.search(other) for other, each in pairs if repeats[part] > 1) < 2
            )
            choices = [f"{title} {part}", f"{part} {title}", *([part] if stands_alone else [])]
            if titles.count(title) == 1:
                choices.append(title)
            headers.append(next(filter(is_known, choices), choices[0]))
    return headers


def _holds_labels(sheet: Sheet, number: int) -> bool:
    """Whether a row has only words and units, as no row of data with a code or an amount has."""
    cells = [cell for cell in sheet.rows[number] if cell != ""] if 0 <= number < len(sheet.rows) else []
    return bool(cells) and all(
        isinstance(cell, str) and (_unit(cell) or not re.search(r"\d|@", cell)) for cell in cells
    )


def _is_merged_down(sheet: Sheet, top: int) -> bool:
    return any((each.top, each.bottom) == (top, top + 1) for each in sheet.merged)


def _has_group_titles(sheet: Sheet, top: int, below: Sequence[str]) -> bool:
    """Whether a row above the header has titles for groups of its columns, and is not the title of the whole table."""
    if not _holds_labels(sheet, top):
        return False
    titles = _titles(sheet, top, below)
    return len({title for title, part in zip(titles, below, strict=False) if part or title}) > 1


def header_at(sheet: Sheet, number: int, kind: TableKind | None) -> Header:
    """Return the header that a row is, or is a part of."""
    kinds = [kind] if kind else list(TableKind)
    header = Header(headers_at(sheet, number), range(number, number + 1))
    known, filled = _known(kinds, header.texts), [each for each in header.texts if each]
    if _holds_labels(sheet, number + 1):
        joined = _joined(sheet, number, kinds)
        has_gaps = "" in header.texts or len(set(filled)) < len(filled) or len(joined) > len(header.texts)
        if _is_merged_down(sheet, number) or (has_gaps and _known(kinds, joined) > known):
            header = Header(joined, range(number, number + 2))
    if len(header.rows) == 1 and _has_group_titles(sheet, number - 1, header.texts):
        joined = _joined(sheet, number - 1, kinds)
        tells_apart = len(set(filled)) < len(filled) and len(set(joined) - {""}) > len(set(filled))
        says_whose = any(_OTHERS.search(each) or re.match(r"(?i)(to|new) ", each) for each in set(joined) - set(filled))
        if _is_merged_down(sheet, number - 1) or tells_apart or says_whose or _known(kinds, joined) > known:
            header = Header(joined, range(number - 1, number + 1))
    return _with_units(sheet, header)


def _with_units(sheet: Sheet, header: Header) -> Header:
    below = headers_at(sheet, header.rows.stop) if header.rows.stop < len(sheet.rows) else []
    said = [text for text in below if text not in ("", "-", "–") and not re.fullmatch(r"(?i)units?:?", text)]
    if not any(numbers.is_unit(_unit(text)) for text in said) or not all(map(_unit, said)):
        return header
    units = [*map(_unit, below), *[""] * len(header.texts)]
    texts = [f"{text} ({unit})" if unit else text for text, unit in zip(header.texts, units, strict=False)]
    return Header(texts, range(header.rows.start, header.rows.stop + 1))
