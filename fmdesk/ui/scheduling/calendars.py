"""Editing working hours, exceptions and public holidays."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from PySide6.QtCore import QLocale
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QFormLayout,
    QHeaderView,
    QLineEdit,
    QListWidget,
    QPushButton,
    QTableWidgetItem,
)

from fmdesk.edits.fields import unused_name
from fmdesk.edits.scheduling.calendars import format_hours, parse_hours, save_calendars
from fmdesk.edits.scheduling.holidays import (
    holiday_countries,
    holiday_regions,
    regional_holidays,
    unknown_years,
    with_holidays,
    with_years,
)
from fmdesk.errors import Cancelled, Refused
from fmdesk.model.base import new_id
from fmdesk.model.naming import label, listed, natural_key
from fmdesk.model.scheduling.calendars import Calendar, CalendarException
from fmdesk.planning.problems.holidays import years_in_use
from fmdesk.ui.fields.kinds import DAY, When
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.formatting import show_date
from fmdesk.ui.widgets.lists import entry_table
from fmdesk.ui.widgets.pane import column, named, plain_label, row
from fmdesk.ui.workspace import Workspace


def _button(text: str, action: Callable[[], object]) -> QPushButton:
    button = QPushButton(text, autoDefault=False)
    button.clicked.connect(action)
    return button


class CalendarDialog(QDialog):
    """The dialog for editing the project's calendars. Nothing is saved until it is accepted."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace.window)
        self.setWindowTitle("Calendars")
        self.resize(900, 520)
        self._workspace, self._countries = workspace, holiday_countries()
        self.calendars = sorted(workspace.project.all(Calendar), key=lambda each: natural_key(each.name)) or [
            Calendar(name="Standard")
        ]
        self._default_id = workspace.project.info.calendar_id or self.calendars[0].id
        self._shown = next(number for number, each in enumerate(self.calendars) if each.id == self._default_id)
        self._undecided: set[str] = set()  # Calendars with a new country, whose region matters and is not yet chosen.
        self.list, self.name, self.is_default = (
            named(QListWidget(), "Calendars"),
            QLineEdit(),
            QCheckBox("The project's calendar"),
        )
        self.list.setFixedWidth(170)
        self.days = [QLineEdit(placeholderText="Day off") for _ in range(7)]
        self.country, self.region, self.holidays = QComboBox(), QComboBox(), plain_label(look="muted", wrap=True)
        self.caution = plain_label(wrap=True)
        self.region.setPlaceholderText("Choose a region")
        self.region.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.country.addItem("None", "")
        for code, name in sorted(self._countries.items(), key=lambda entry: entry[1]):
            self.country.addItem(name, code)
        self.country.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.exceptions, self.error = (
            entry_table("Exceptions", ["From", "To", "Why", "Hours"]),
            plain_label(look="error", wrap=True),
        )
        self.exceptions.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.exceptions.verticalHeader().hide()
        self._arrange()
        self._fill_form()
        self.list.currentRowChanged.connect(self._switch_to)
        self.country.activated.connect(lambda: self._read_form_then(lambda: None))
        self.region.activated.connect(lambda: self._read_form_then(lambda: None))

    def _switch_to(self, number: int) -> None:
        def switch() -> None:
            self._shown = max(number, 0)

        self._read_form_then(switch)

    def _arrange(self) -> None:
        form = QFormLayout()
        form.addRow("Name", self.name)
        form.addRow("", self.is_default)
        for number, day in enumerate(self.days, 1):
            form.addRow(QLocale().dayName(number), day)
        form.addRow("Public holidays", self.country)
        form.addRow("Region", self.region)
        self.days[0].setMinimumWidth(185)
        left = column(
            self.list,
            row(_button("Copy", lambda: self._read_form_then(self._copy)), _button("Remove", self._remove)),
            gap=6,
        )
        advice = plain_label(
            "Exceptions overrule the week and the holidays. With no hours, they are days off.", "muted", wrap=True
        )
        exception_buttons = row(
            _button("Add exception", self.add_exception),
            _button("Remove", lambda: self.exceptions.removeRow(self.exceptions.currentRow())),
            None,
        )
        right = column(
            advice, self.exceptions, exception_buttons, self.caution, self.holidays, grow=self.exceptions, gap=6
        )
        self.setLayout(
            column(
                row(left, form, right, grow=right, gap=16),
                self.error,
                prompts.buttons(self, "Save"),
                margin=14,
                gap=8,
            )
        )

    def add_exception(self, exception: CalendarException | None = None) -> None:
        day = self._workspace.cursor.date()
        exception = exception or CalendarException(first=day, last=day)
        self.exceptions.insertRow(number := self.exceptions.rowCount())
        for place, text in enumerate(
            (exception.first.isoformat(), exception.last.isoformat(), exception.name, format_hours(exception.hours))
        ):
            self.exceptions.setItem(number, place, QTableWidgetItem(text))

    def _fill_form(self) -> None:
        calendar = self.calendars[self._shown]
        self.list.blockSignals(True)
        self.list.clear()
        self.list.addItems([each.name for each in self.calendars])
        self.list.setCurrentRow(self._shown)
        self.list.blockSignals(False)
        self.name.setText(calendar.name)
        self.is_default.setChecked(calendar.id == self._default_id)
        self.is_default.setEnabled(calendar.id != self._default_id)
        for editor, hours in zip(self.days, calendar.week, strict=True):
            editor.setText(format_hours(hours))
        self.country.setCurrentIndex(max(0, self.country.findData(calendar.country)))
        self.region.clear()
        regional = self._regional_holidays(calendar)
        self.region.addItem("National holidays only" if regional else "Whole country", "")
        for code, name in sorted(holiday_regions(calendar.country).items(), key=lambda entry: natural_key(entry[1])):
            self.region.addItem(name, code)
        is_open = calendar.id in self._undecided
        self.region.setCurrentIndex(-1 if is_open else max(0, self.region.findData(calendar.region)))
        self.caution.setText("\n".join(self._cautions(calendar, regional)))
        self.caution.setVisible(bool(self.caution.text()))
        self.exceptions.setRowCount(0)
        for exception in calendar.exceptions:
            self.add_exception(exception)
        coming = [
            f"{show_date(each.first)}  {each.name}"
            for each in calendar.holidays
            if each.first >= self._workspace.clock().date()
        ]
        self.holidays.setText("\n".join(["The next public holidays:", *coming[:5]]) if coming else "")
        self.holidays.setVisible(bool(coming))

    def _regional_holidays(self, calendar: Calendar) -> list[str]:
        return (
            regional_holidays(calendar.country, self._workspace.clock().year)
            if calendar.country in self._countries
            else []
        )

    def _years(self, calendar: Calendar) -> set[int]:
        """Return the years that the plan uses the calendar in, and this year."""
        return years_in_use(self._workspace.project).get(calendar.id, set()) | {self._workspace.clock().year}

    def _cautions(self, calendar: Calendar, regional: list[str]) -> Iterator[str]:
        if regional and not calendar.region:
            yield f"With no region, the calendar lacks {listed(regional)}."
        if calendar.country in self._countries and (
            years := unknown_years(calendar.country, calendar.region, self._years(calendar))
        ):
            yield f"The public holidays of {listed(map(str, years))} are not known, or not all. Add them as exceptions."

    def _with_place(self, calendar: Calendar) -> Calendar:
        """Return the calendar with the holidays of the chosen country and region."""
        country, today = self.country.currentData(), self._workspace.clock().date()
        if country != calendar.country:
            calendar = with_holidays(calendar, country, "", today)
            self._undecided.discard(calendar.id)
            if self._regional_holidays(calendar):
                self._undecided.add(calendar.id)
        elif (region := self.region.currentData()) is not None:
            self._undecided.discard(calendar.id)
            if region != calendar.region:
                calendar = with_holidays(calendar, country, region, today)
        return calendar

    def _exception(self, number: int) -> CalendarException:
        workspace = self._workspace
        first, last, name, hours = (
            (cell.text() if (cell := self.exceptions.item(number, place)) else "") for place in range(4)
        )
        start = When("never", required=True).parse(workspace, workspace.project, first)
        return CalendarException(
            first=start,
            last=DAY.parse(workspace, workspace.project, last) or start,
            name=name,
            hours=parse_hours(hours),
        )

    def _read_form(self) -> None:
        calendar = replace(
            self.calendars[self._shown],
            name=self.name.text().strip(),
            week=tuple(parse_hours(each.text()) for each in self.days),
            exceptions=tuple(map(self._exception, range(self.exceptions.rowCount()))),
        )
        self.calendars[self._shown] = self._with_place(calendar)
        self._default_id = calendar.id if self.is_default.isChecked() else self._default_id

    def _read_form_then(self, action: Callable[[], object]) -> bool:
        """Take in what was typed, and then run an action. Returns False, and shows why, if either is refused."""
        try:
            self._read_form()
            action()
        except Refused as refusal:
            self.error.setText(str(refusal))
            self.list.blockSignals(True)
            self.list.setCurrentRow(self._shown)
            self.list.blockSignals(False)
            return False
        self.error.clear()
        self._fill_form()
        return True

    def _copy(self) -> None:
        original = self.calendars[self._shown]
        self.calendars.append(
            replace(original, id=new_id(), name=unused_name(original.name, (each.name for each in self.calendars)))
        )
        self._shown = len(self.calendars) - 1
        if original.id in self._undecided:
            self._undecided.add(self.calendars[-1].id)

    def _remove(self) -> None:
        if self.calendars[self._shown].id == self._default_id:
            self.error.setText("The project's calendar cannot be removed. Make another the project's first.")
        else:
            project, calendar = self._workspace.project, self.calendars[self._shown]
            users = sorted({label(project, each.id) for _, each in project.referrers(calendar)})
            if users:
                question = f"{listed(users)} would get other working hours, and so other dates."
                try:
                    prompts.choose(self, question, ["Remove the calendar"], default=False)
                except Cancelled:
                    return
            del self.calendars[self._shown]
            self._shown = 0
            self._fill_form()

    def _save(self) -> None:
        for number, calendar in enumerate(self.calendars):
            if calendar.id in self._undecided:
                self._shown = number
                self._fill_form()
                self.region.setFocus()
                raise Refused(f"The holidays of {self._countries[calendar.country]} differ by region. Choose one.")
        calendars = [with_years(each, self._years(each)) for each in self.calendars]
        self._workspace.apply(save_calendars(self._workspace.project, calendars, self._default_id))

    def accept(self) -> None:
        if self._read_form_then(self._save):
            super().accept()
