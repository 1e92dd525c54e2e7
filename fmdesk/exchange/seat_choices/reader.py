"""Reading the workbook that a department has sent back. Nothing in it is trusted yet."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import NamedTuple

from fmdesk import limits
from fmdesk.errors import Refused
from fmdesk.exchange.seat_choices import layout
from fmdesk.exchange.tables.cells import Cell, Faulty
from fmdesk.exchange.tables.dates import parse_date
from fmdesk.exchange.tables.sheets import Sheet, cell_text, read_sheets
from fmdesk.model.base import GLOBAL_ID
from fmdesk.model.directory import name_key
from fmdesk.planning.scheduling.worktime import day_of
from fmdesk.progress import Progress, no_progress

_ROWS_SEARCHED = 100  # For the headings, which someone may have pushed down.


class ChoiceRow(NamedTuple):
    """One person's row. The fields called `sent` are as fmdesk wrote them, and are empty in a row that was added."""

    number: int
    name: str
    choice: str
    person_id: str
    sent_name: str
    sent_seat_id: str
    sent_choice: str


@dataclass(frozen=True)
class Answer:
    """What a returned workbook says."""

    workbook_id: str
    department_id: str
    scenario_id: str | None
    rows: list[ChoiceRow]
    desk_ids: dict[str, str]  # By the entries of the drop-down, as `name_key` spells them.
    signed_by: str
    signed_on: date | None
    remarks: str


def _text(row: Sequence[Cell], column: int) -> str:
    cell = row[column] if column < len(row) else ""
    return cell.fault if isinstance(cell, Faulty) else " ".join(cell_text(cell).split())


def _find(sheets: Sequence[Sheet], heading: str) -> tuple[Sheet, int, int] | None:
    """Return the sheet, row and column of the first cell that begins so."""
    for sheet in sheets:
        for number, row in enumerate(sheet.rows[:_ROWS_SEARCHED]):
            for column, cell in enumerate(row):
                if isinstance(cell, str) and cell.startswith(heading):
                    return sheet, number, column
    return None


def is_seat_workbook(sheets: Sequence[Sheet]) -> bool:
    """One that has lost its hidden columns counts too, so that it is refused and not read as a staff list."""
    return bool(_find(sheets, layout.PERSON_ID) or all(_find(sheets, e) for e in (layout.CHOICE, layout.SIGNED_BY)))


def _desk_ids(sheets: Sequence[Sheet]) -> dict[str, str]:
    if not (found := _find(sheets, layout.DESK_ID)):
        return {}
    sheet, top, column = found
    if layout.DESK not in sheet.rows[top]:
        return {}
    names = sheet.rows[top].index(layout.DESK)
    return {name_key(_text(row, names)): _text(row, column) for row in sheet.rows[top + 1 :]}


def _beside(rows: Sequence[Sequence[Cell]], title: str) -> Cell:
    """Return what was entered to the right of a title."""
    row = next((each for each in rows if title in each), [title])
    return next((cell for cell in row[row.index(title) + 1 :] if cell != ""), "")


def _day(cell: Cell) -> date | None:
    """Return the day of the sign-off. It is only shown, so one that cannot be read for sure is left out."""
    with suppress(Refused):
        if when := cell if isinstance(cell, date) else parse_date(cell_text(cell), None):
            return day_of(when)
    return None


def answer_in(sheets: Sequence[Sheet], path: Path) -> Answer:
    limits.require_size(path.name, path.stat().st_size, limits.SEAT_WORKBOOK_BYTES)
    if not (found := _find(sheets, layout.PERSON_ID)):
        raise Refused(f"{path.name} is not a department's workbook from fmdesk, or its hidden columns were deleted.")
    sheet, top, id_column = found
    headings = [name_key(cell_text(each)) for each in sheet.rows[top]]
    wanted = (layout.NAME, layout.CHOICE, layout.SENT_NAME, layout.SENT_SEAT_ID, layout.SENT_CHOICE)
    if lost := [each for each in wanted if headings.count(name_key(each)) != 1]:
        raise Refused(f"{path.name} must have one column “{lost[0]}”, as it had when it was sent.")
    ids = _text(sheet.rows[top], id_column).removeprefix(layout.PERSON_ID).split(layout.ID_SEPARATOR)
    if len(ids) != 3 or not GLOBAL_ID.fullmatch(ids[0]):
        raise Refused(f"{path.name} no longer says whose it is: a hidden heading was changed. Send a new workbook.")
    name, choice, *sent = (headings.index(name_key(each)) for each in wanted)
    rows = [
        ChoiceRow(number, *(_text(row, column) for column in (name, choice, id_column, *sent)))
        for number, row in enumerate(sheet.rows[top + 1 :], top + 2)
        if _text(row, choice) or _text(row, id_column)
    ]
    if len(rows) > limits.SEAT_WORKBOOK_PEOPLE:
        raise Refused(f"{path.name} is too large: the limit is {limits.SEAT_WORKBOOK_PEOPLE:,} people.")
    above = sheet.rows[:top]
    signed_by, remarks = (_text([_beside(above, title)], 0) for title in (layout.SIGNED_BY, layout.REMARKS))
    return Answer(
        ids[0],
        ids[1],
        ids[2] or None,
        rows,
        _desk_ids(sheets),
        signed_by,
        _day(_beside(above, layout.SIGNED_ON)),
        remarks,
    )


def read_answer(path: Path, progress: Progress = no_progress) -> Answer:
    if path.is_file():
        limits.require_size(path.name, path.stat().st_size, limits.SEAT_WORKBOOK_BYTES)
    return answer_in(read_sheets(path, progress), path)
