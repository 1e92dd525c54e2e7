"""The Gantt chart's time axis."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta

from PySide6.QtCore import QDate, QLineF, QLocale, QRectF
from PySide6.QtGui import QPainter

from fmdesk.drawing.text import draw_text, width_of
from fmdesk.drawing.theme import Theme, pen
from fmdesk.model.scheduling.calendars import MINUTES_PER_DAY
from fmdesk.planning.scheduling.worktime import WorkTime, start_of_day, to_datetime, to_instant

HEADER_HEIGHT = 38
LEAST_DAY_WIDTH, GREATEST_DAY_WIDTH = 0.35, 1500.0


@dataclass(frozen=True)
class TimeScale:
    """Converts between instants, in minutes, and x in pixels."""

    origin: float  # The instant at x = 0.
    day_width: float

    def x(self, instant: float) -> float:
        # Clamped, because Qt draws lines with far-off ends slowly or not at all.
        return min(max((instant - self.origin) * self.day_width / MINUTES_PER_DAY, -20_000), 20_000)

    def instant(self, x: float) -> int:
        return round(self.origin + x * MINUTES_PER_DAY / self.day_width)

    @staticmethod
    def fitting(first: int, last: int, width: float, left: float = 0) -> "TimeScale":
        day_width = min(max(width * MINUTES_PER_DAY / max(last - first, 60), LEAST_DAY_WIDTH / 20), GREATEST_DAY_WIDTH)
        return TimeScale(first - left * MINUTES_PER_DAY / day_width, day_width)


@dataclass(frozen=True)
class _Unit:
    """A unit of time in the header, such as a week."""

    floor: Callable[[datetime], datetime]
    step: timedelta  # A step from the start of one unit lands in the next.
    formats: tuple[str, ...]  # The longest format comes first.


def _hours(count: int) -> _Unit:
    return _Unit(
        lambda at: at.replace(hour=at.hour // count * count, minute=0), timedelta(hours=count), ("{h}:00", "{h}")
    )


def _months(count: int, *formats: str) -> _Unit:
    return _Unit(
        lambda at: datetime(at.year, (at.month - 1) // count * count + 1, 1), timedelta(days=31 * count), formats
    )


def _monday(at: datetime) -> datetime:
    return start_of_day(at) - timedelta(days=at.weekday())


_LONG_DAY = _Unit(start_of_day, timedelta(days=1), ("dddd d MMMM yyyy", "ddd d MMM"))
_DAY = _Unit(start_of_day, timedelta(days=1), ("ddd d", "d"))
_WEEK = _Unit(_monday, timedelta(days=7), ("d MMM", "d"))
_LONG_MONTH, _YEAR = _months(1, "MMMM yyyy", "MMM yyyy", "MMM"), _months(12, "yyyy")
# Each tier is the least day width at which it is used, and the units of the header's upper and lower rows.
_TIERS = (
    (480, _LONG_DAY, _hours(1)),
    (130, _LONG_DAY, _hours(4)),
    (14, _LONG_MONTH, _DAY),
    (3, _LONG_MONTH, _WEEK),
    (0.9, _YEAR, _months(1, "MMMM", "MMM")),
    (0, _YEAR, _months(3, "'Q{q}'")),
)


def _units(scale: TimeScale) -> tuple[_Unit, _Unit]:
    return next((upper, lower) for least, upper, lower in _TIERS if scale.day_width >= least)


def _cells(scale: TimeScale, unit: _Unit, box: QRectF) -> Iterator[tuple[datetime, float, float]]:
    # Each cell is its first moment, and the x of its two ends.
    at = unit.floor(to_datetime(scale.instant(box.left())))
    while (left := scale.x(to_instant(at))) < box.right() and at.year < 9000:
        following = unit.floor(at + unit.step)
        yield at, left, scale.x(to_instant(following))
        at = following


def paint_header(
    painter: QPainter, scale: TimeScale, box: QRectF, theme: Theme, size: int = 11, tag: QRectF | None = None
) -> None:
    """Paint the two rows of dates. With a `tag`, paint only the upper row again, with its words beside the tag."""
    half, locale = box.height() / 2, QLocale()
    for row, unit in enumerate(_units(scale)[: 1 if tag else 2]):
        is_upper = row == 0
        top, cells = box.top() + row * half, list(_cells(scale, unit, box))
        painter.fillRect(QRectF(box.left(), top, box.width(), half), theme.window)

        def spelled(at: datetime, form: str) -> str:
            filled = form.format(h=f"{at.hour:02}", q=(at.month + 2) // 3)
            return filled if "{h}" in form else locale.toString(QDate(at.year, at.month, at.day), filled)

        # The lower row uses one form throughout.
        forms = (
            unit.formats
            if is_upper
            else [
                form
                for form in unit.formats
                if all(width_of(spelled(at, form), size) < right - left - 1 for at, left, right in cells)
            ]
        )
        for at, left, right in cells:
            painter.setPen(pen(theme.rule))
            if left >= box.left():
                painter.drawLine(QLineF(left, top, left, top + half))
            start, end = max(left, box.left()), min(right, box.right())
            if tag and tag.right() > start and tag.left() < start + width_of(spelled(at, forms[0]), size, True) + 8:
                start = tag.right()
            texts = (spelled(at, form) for form in forms)
            room = end - start - (8 if is_upper else 0)
            if text := next((each for each in texts if width_of(each, size, is_upper) < room), ""):
                painter.setPen(theme.text if is_upper else theme.muted)
                x, align = (start + 5, 0.0) if is_upper else ((start + end) / 2, 0.5)
                draw_text(painter, text, x, top + (half - size * 1.25) / 2, size, is_upper, align)
    painter.setPen(pen(theme.rule))
    painter.drawLine(QLineF(box.left(), box.bottom() - 0.5, box.right(), box.bottom() - 0.5))


def paint_calendar(painter: QPainter, scale: TimeScale, box: QRectF, theme: Theme, time: WorkTime) -> None:
    """Shades days off, and in a close view the hours off too."""
    for at, left, right in _cells(scale, _DAY, box) if scale.day_width >= 3 else ():
        hours, midnight = time.hours_on(at.date()), to_instant(at)
        if not hours:
            painter.fillRect(QRectF(left, box.top(), right - left, box.height()).intersected(box), theme.stripe)
        elif scale.day_width >= 130:
            marks = [left, *(scale.x(midnight + minute) for span in hours for minute in span), right]
            for start, end in zip(marks[::2], marks[1::2], strict=True):
                painter.fillRect(QRectF(start, box.top(), end - start, box.height()).intersected(box), theme.stripe)
    painter.setPen(pen(theme.rule, 0.7))
    upper, lower = _units(scale)
    unit = lower if scale.day_width < 3 else _WEEK if scale.day_width < 130 else upper
    painter.drawLines(
        [QLineF(left, box.top(), left, box.bottom()) for _, left, _ in _cells(scale, unit, box) if left >= box.left()]
    )
