"""Writing a workbook for each department: its people, its desks, its plan and a place to sign off."""

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import date, datetime
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

import xlsxwriter
from xlsxwriter.utility import xl_range_abs

from fmdesk.drawing.plans.desk_picture import desk_picture
from fmdesk.edits.fields import unused_name
from fmdesk.errors import Refused
from fmdesk.exchange.seat_choices import layout
from fmdesk.files import replacing, write_refusal
from fmdesk.model.change import Change
from fmdesk.model.directory import department_path
from fmdesk.model.draft import Draft
from fmdesk.model.naming import counted, date_text, floor_label, label, listed
from fmdesk.model.plans.spaces import Space
from fmdesk.model.project import Project
from fmdesk.model.seating.actors import Organisation, Person
from fmdesk.model.seating.choices import SeatWorkbook
from fmdesk.model.seating.weekdays import days_text
from fmdesk.planning.hybrid.demand import weekday_demand
from fmdesk.planning.hybrid.patterns import pattern_of
from fmdesk.planning.moves.occupancy import scenario_of
from fmdesk.planning.plans.hierarchy import room_of
from fmdesk.planning.seating.allotments import Allotments
from fmdesk.progress import Progress, no_progress
from fmdesk.system.paths import suggested_name

_HEADER_ROW = 8  # Counted from 0, below the instructions and the sign-off.
_CHOICE_COLUMN, _FIRST_DAY_COLUMN = 5, 11
_FIRST_SEATS_COLUMN = 6  # Of the Desks sheet.
_ROW_PIXELS = 20
_INSTRUCTIONS = (
    "Choose a desk for each person from the list in the yellow cells. They start with the desks that are planned. "
    "The Plan sheet shows where the desks are, and the Desks sheet which are still free. "
    "Then sign off below, save this file and send it back."
)


class _Workbook:
    """Text is only ever written with `write_string`, so that no name can become a formula."""

    def __init__(self, book: Any, project: Project, allotments: Allotments, record: SeatWorkbook) -> None:
        self._book, self._project, self._allotments, self._record = book, project, allotments, record
        self._people, self._desks = allotments.people(record.department_id), allotments.desks(record.department_id)
        self._open = {each.id: allotments.seats_by_day(record.department_id, each.id) for each in self._desks}
        self._names = {key: name + self._limit(key) for key, name in layout.desk_names(project, self._desks).items()}
        entry = {"locked": False, "bg_color": "#FFF7D6", "border": 1, "border_color": "#C9D1DA", "align": "left"}
        self._entry = book.add_format(entry | {"num_format": "@"})
        self._day = book.add_format(entry | {"num_format": "d mmm yyyy"})
        self._title, self._bold = book.add_format({"bold": True, "font_size": 15}), book.add_format({"bold": True})
        self._header = book.add_format({"bold": True, "bg_color": "#E8EDF2"})
        self._warning = book.add_format({"font_color": "#9C2A12", "bold": True})
        self._demand = weekday_demand(project)
        # Each has a hidden column, with 1 for those who are in. Where nobody works from home, one day is enough.
        self._days = self._demand.telling_days(each.id for each in self._people)
        if any(len(set(each.values())) > 1 for each in self._open.values()):
            self._days = allotments.days_of(record.department_id)
        self._desk_list = f"Desks!$A$2:$A${len(self._desks) + 1}"

    def _limit(self, desk_id: str) -> str:
        """Return what the drop-down adds to a desk that another department has on some of this one's days."""
        wanted = self._allotments.days_of(self._record.department_id)
        days = tuple(day for day in wanted if self._open[desk_id][day])
        return "" if days == wanted else f" ({days_text(days)} only)"

    def _columns(self, sheet: Any, row: int, columns: dict[str, int]) -> None:
        """Write the headings. A column with no width is hidden."""
        for number, (heading, width) in enumerate(columns.items()):
            sheet.set_column(number, number, width or 10, None, {"hidden": not width})
            sheet.write_string(row, number, heading, self._header)
        sheet.freeze_panes(row + 1, 0)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(row)
        # There is no password. It guards against slips, and the import checks every choice again.
        sheet.protect("", {"format_columns": True, "format_rows": True, "autofilter": True})

    def _merged(self, sheet: Any, row: int, columns: tuple[int, int], text: str, look: Any) -> None:
        sheet.merge_range(row, columns[0], row, columns[1], "", look)
        sheet.write_string(row, columns[0], text, look)

    def _heading(self, sheet: Any) -> None:
        project, record = self._project, self._record
        assert record.sent_at
        sheet.write_string(0, 0, f"Seats for {label(project, record.department_id)}", self._title)
        counts = f"{counted(len(self._people), 'person')}, {counted(sum(map(self._seats, self._desks)), 'seat')}"
        sheet.write_string(1, 0, f"{project.info.name} · {date_text(record.sent_at.date())} · {counts}".lstrip(" ·"))
        self._merged(sheet, 2, (0, 6), _INSTRUCTIONS, self._book.add_format({"text_wrap": True, "valign": "vcenter"}))
        sheet.set_row(2, 42)
        for row, title in enumerate((layout.SIGNED_BY, layout.SIGNED_ON, layout.REMARKS), 4):
            sheet.write_string(row, 0, title, self._bold)
        self._merged(sheet, 4, (1, 2), "", self._entry)
        sheet.write_blank(5, 1, None, self._day)
        rule = {"validate": "date", "criteria": ">", "value": date(2000, 1, 1), "error_message": "Type a date."}
        sheet.data_validation(5, 1, 5, 1, rule)
        self._merged(sheet, 6, (1, 6), "", self._entry)

    def _cells(self, column: int) -> str:
        return "Seats!" + str(xl_range_abs(_HEADER_ROW + 1, column, _HEADER_ROW + len(self._people), column))

    def _takers(self, cell: str) -> list[str]:
        """Return a formula for each day, for the people who have chosen the desk that a cell names.

        COUNTIF would read * and ? in a desk's number as wildcards.
        """
        days = (self._cells(_FIRST_DAY_COLUMN + number) for number in range(len(self._days)))
        return [f"SUMPRODUCT(({self._cells(_CHOICE_COLUMN)}={cell})*{each})" for each in days]

    def _seats_at(self, cell: str, column: int) -> str:
        """Return a formula for what a column of the Desks sheet says of the desk that a cell names."""
        return f"SUMPRODUCT(({self._desk_list}={cell})*Desks!{xl_range_abs(1, column, len(self._desks), column)})"

    def _check(self, cell: str) -> str:
        excess = ",".join(
            f"{takers}-{self._seats_at(cell, column)}"
            for column, takers in enumerate(self._takers(cell), _FIRST_SEATS_COLUMN)
        )
        verdict = f'IF({self._seats_at(cell, 2)}=0,"Not in the list",IF(MAX({excess})>0,"Too many people",""))'
        return f'=IF({cell}="","",{verdict})'

    def _is_overfull(self, desk_id: str) -> bool:
        heads = self._demand.by_day(self._allotments.own_sitters(self._record.department_id, desk_id))
        return any(count > self._open[desk_id][day] for day, count in heads.items())

    def _seats(self, desk: Space) -> int:
        return self._allotments.seats_for(self._record.department_id, desk.id)

    def _chosen_by(self, desk_id: str) -> int:
        return self._demand.peak(self._allotments.own_sitters(self._record.department_id, desk_id))

    def _person(self, sheet: Any, row: int, person: Person) -> None:
        project, seat = self._project, self._project.find(Space, self._allotments.seats[person.id])
        now = project.find(Space, self._allotments.view.people.space_of(person.id, None))
        starts = (
            f"Starts {date_text(person.start_date)}" if person.start_date and person.start_date > project.today else ""
        )
        name, choice = label(project, person.id), self._names.get(seat.id, "") if seat else ""
        shown = (
            name,
            label(project, person.department_id),
            pattern_of(project, person).text,
            starts or layout.address(project, now),
        )
        for column, text in enumerate((*shown, layout.address(project, seat))):
            sheet.write_string(row, column, text)
        sheet.write_string(row, _CHOICE_COLUMN, choice, self._entry)
        result = "Too many people" if seat and choice and self._is_overfull(seat.id) else ""
        sheet.write_formula(row, 6, self._check(f"F{row + 1}"), self._warning, result)
        for column, text in enumerate((person.id, name, seat.id if seat else "", choice), 7):
            sheet.write_string(row, column, text)
        for column, day in enumerate(self._days, _FIRST_DAY_COLUMN):
            sheet.write_number(row, column, int(day in self._demand.days_of(person.id)))

    def write_seats(self, scenario_id: str | None) -> None:
        sheet, record = self._book.add_worksheet("Seats"), self._record
        marker = layout.PERSON_ID + layout.ID_SEPARATOR.join((record.id, record.department_id, scenario_id or ""))
        shown = {
            layout.NAME: 28,
            "Team": 20,
            "Office days": 16,
            "Desk now": 24,
            "Planned desk": 24,
            layout.CHOICE: 36,
            "Check": 20,
        }
        hidden = dict.fromkeys((marker, layout.SENT_NAME, layout.SENT_SEAT_ID, layout.SENT_CHOICE, *self._days), 0)
        self._columns(sheet, _HEADER_ROW, shown | hidden)
        self._heading(sheet)
        for row, person in enumerate(self._people, _HEADER_ROW + 1):
            self._person(sheet, row, person)
        first, last = _HEADER_ROW + 1, _HEADER_ROW + len(self._people)
        drop_down = {
            "validate": "list",
            "source": f"={self._desk_list}",
            "error_message": "Choose a desk from the list.",
        }
        sheet.data_validation(first, _CHOICE_COLUMN, last, _CHOICE_COLUMN, drop_down)
        sheet.autofilter(_HEADER_ROW, 0, last, len(shown | hidden) - 1)
        sheet.set_selection(first, _CHOICE_COLUMN, first, _CHOICE_COLUMN)

    def write_desks(self) -> None:
        sheet, project = self._book.add_worksheet("Desks"), self._project
        shown = {layout.DESK: 36, "Room": 28, "Seats": 8, "Free": 8, "Accessible": 12}
        self._columns(sheet, 0, shown | dict.fromkeys((layout.DESK_ID, *self._days), 0))
        left = self._book.add_format({"align": "left"})
        for row, desk in enumerate(self._desks, 1):
            room, seats = room_of(project, desk.id), self._seats(desk)
            sheet.write_string(row, 0, self._names[desk.id])
            sheet.write_string(
                row, 1, "Any of its shared desks" if desk.is_neighbourhood else f"{room.code} {room.name}".strip()
            )
            sheet.write_number(row, 2, seats, left)
            free = f"=MAX(0,C{row + 1}-MAX({','.join(self._takers(f'A{row + 1}'))}))"
            sheet.write_formula(row, 3, free, left, max(0, seats - self._chosen_by(desk.id)))
            sheet.write_string(row, 4, "Yes" if desk.accessible else "")
            sheet.write_string(row, 5, desk.id)
            for column, day in enumerate(self._days, _FIRST_SEATS_COLUMN):
                sheet.write_number(row, column, self._open[desk.id][day])
        look = {"type": "formula", "criteria": "=$D2>0", "format": self._book.add_format({"bg_color": "#D5F0E6"})}
        sheet.conditional_format(1, 0, len(self._desks), 4, look)

    def write_plan(self) -> None:
        sheet, row = self._book.add_worksheet("Plan"), 0
        sheet.hide_gridlines(2)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        for floor_id, desks in groupby(self._desks, lambda each: each.floor_id):
            if picture := desk_picture(self._project, list(desks)):
                title = f"{floor_label(self._project, floor_id) or 'No floor'}: your desks are green"
                sheet.write_string(row, 0, title, self._bold)
                options = {"image_data": io.BytesIO(picture.png), "description": f"Plan of {title}"}
                sheet.insert_image(row + 1, 0, "plan.png", options)
                row += picture.height // _ROW_PIXELS + 4


def _contents(project: Project, allotments: Allotments, record: SeatWorkbook, scenario_id: str | None) -> bytes:
    with xlsxwriter.Workbook(data := io.BytesIO(), {"in_memory": True}) as book:
        workbook = _Workbook(book, project, allotments, record)
        workbook.write_seats(scenario_id)
        workbook.write_desks()
        workbook.write_plan()
    return data.getvalue()


def _free_path(folder: Path, name: str) -> Path:
    """Never replace a file, since it may be a department's answer."""
    taken = {each.stem.casefold() for each in folder.glob("*.xlsx")}
    stem = suggested_name(f"Seats for {name}")
    return folder / f"{stem}{unused_name(stem.casefold(), taken).removeprefix(stem.casefold())}.xlsx"


class Written(NamedTuple):
    """Workbooks that have been written, and the change that records that they are awaited."""

    change: Change
    paths: list[Path]

    @contextmanager
    def removed_on_failure(self) -> Iterator[None]:
        """Delete the workbooks if the block fails, so that a second try does not leave two for a department."""
        try:
            yield
        except BaseException:
            for path in self.paths:
                with suppress(OSError):
                    path.unlink()
            raise


def write_workbooks(
    project: Project,
    folder: Path,
    departments: Sequence[Organisation],
    viewed_id: str | None,
    now: datetime,
    progress: Progress = no_progress,
) -> Written:
    """Write the departments' workbooks, or with none named everyone's."""
    scenario_id = scenario_of(project, viewed_id)
    allotments, draft = Allotments(project, scenario_id), Draft(project)
    wanted = departments or allotments.departments()
    if strangers := [each.name for each in wanted if not allotments.people(each.id)]:
        raise Refused(
            f"There is nobody to choose for in {listed(strangers)}. "
            "A department with no rooms of its own is in the workbook of the one above it, if that has any."
        )
    if without := [each.name for each in wanted if not allotments.desks(each.id)]:
        draft.notes.append(
            f"No desk is allotted to {listed(without, 12)}. Allocate rooms to them, and write theirs then."
        )
    if not (ready := [each for each in wanted if allotments.desks(each.id)]):
        raise Refused(draft.notes[0] if without else "Nobody is in a department, so there is no workbook to write.")
    contents = []
    for number, department in enumerate(ready):
        progress(number / len(ready), f"Writing the workbook of {department.name}")
        record = SeatWorkbook(
            department_id=department.id,
            number=1
            + max((each.number for each in project.where(SeatWorkbook, "department_id", department.id)), default=0),
            sent_at=now.replace(second=0, microsecond=0),
            desk_ids=tuple(each.id for each in allotments.desks(department.id)),
        )
        contents.append(_contents(project, allotments, draft.put(record), scenario_id))
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise write_refusal(folder, error) from error
    written = Written(draft.change("Ask departments to choose seats"), [])
    with written.removed_on_failure():
        for department, data in zip(ready, contents, strict=True):
            with replacing(path := _free_path(folder, department_path(project, department))) as partial:
                partial.write_bytes(data)
            written.paths.append(path)
    return written
