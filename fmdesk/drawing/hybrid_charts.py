"""Charts of the week, and of attendance day by day."""

from __future__ import annotations

from collections.abc import Mapping
from statistics import mean
from typing import TYPE_CHECKING, Any

from fmdesk.drawing.charts import Chart, Look, cell_width, legend_below, show_whole_numbers
from fmdesk.drawing.theme import CATEGORY_COLOURS, LIGHT
from fmdesk.model.seating.weekdays import WORKING_WEEK, Weekday
from fmdesk.planning.hybrid.attendance import Measured
from fmdesk.planning.hybrid.release_text import weeks

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from fmdesk.planning.hybrid.release import Release

Week = Mapping[Weekday, float]
_BAR_SPAN, _DIGIT_POINTS, _LEAST_LABELLED = 0.78, 4.5, 0.12


def _levels(axes: Axes, look: Look, levels: Mapping[str, int]) -> dict[str, Any]:
    """Draw horizontal lines, the first solid, and return them by their legend entries."""
    styles = ((look.theme.bad.name(), "-"), (look.theme.text.name(), "--"), (look.theme.muted.name(), ":"))
    return {
        f"{name}: {value:,}": axes.axhline(value, color=colour, linestyle=style, linewidth=1.3)
        for (name, value), (colour, style) in zip(levels.items(), styles, strict=False)
    }


def _finish(axes: Axes, title: str, entries: Mapping[str, Any]) -> None:
    axes.set_title(title)
    axes.set_ylim(0, max(1.0, axes.dataLim.y1) * 1.12)
    show_whole_numbers(axes.yaxis)
    legend_below(axes, list(entries.values()), list(entries), len(entries))


def week_chart(title: str, series: Mapping[str, Week], levels: Mapping[str, int]) -> Chart:
    """Return a chart with a bar for each series on each weekday, against levels such as the seats."""

    def draw(axes: Axes, look: Look) -> None:
        colours = [look.theme.rule.name(), *CATEGORY_COLOURS] if len(series) > 1 else CATEGORY_COLOURS
        width, entries = _BAR_SPAN / len(series), {}
        tallest = max([1, *levels.values(), *(value for week in series.values() for value in week.values())])
        has_room = width * cell_width(axes) / (len(WORKING_WEEK) + 0.3) >= _DIGIT_POINTS * len(f"{tallest:,.0f}")
        for number, (name, week) in enumerate(series.items()):
            days = [day for day in WORKING_WEEK if day in week]
            places = [day.number + (number + 0.5) * width - _BAR_SPAN / 2 for day in days]
            entries[name] = axes.bar(places, [week[day] for day in days], width, color=colours[number])
            ink = look.theme.text if colours[number] not in CATEGORY_COLOURS else LIGHT.text
            for place, day in zip(places, days, strict=True):
                if has_room:  # At the foot, where no level runs through it. A short bar has it on top.
                    is_short = week[day] < _LEAST_LABELLED * tallest
                    axes.annotate(
                        f"{week[day]:,.0f}",
                        (place, week[day] if is_short else 0),
                        (0, 3),
                        textcoords="offset points",
                        ha="center",
                        fontsize=7,
                        color=(look.theme.text if is_short else ink).name(),
                    )
        axes.set_xticks(range(len(WORKING_WEEK)), WORKING_WEEK)
        axes.tick_params(axis="x", length=0, labelcolor=look.theme.text.name())
        _finish(axes, title, entries | _levels(axes, look, levels))

    return draw


def profile_chart(name: str, measured: Measured, seats: int | None) -> Chart:
    weekdays = measured.by_weekday
    series = {
        "Busiest": {day: float(max(counts)) for day, counts in weekdays.items()},
        "Average": {day: float(mean(counts)) for day, counts in weekdays.items()},
    }
    return week_chart(f"{name}, by weekday", series, {"Seats": seats} if seats else {})


def days_chart(title: str, measured: Measured, seats: int | None, seats_name: str = "Seats") -> Chart:
    """Return a chart of each counted day, against the seats and the percentile days."""

    def draw(axes: Axes, look: Look) -> None:
        from matplotlib import dates

        days: Any = list(measured.by_day)
        axes.bar(days, list(measured.by_day.values()), 0.9, color=CATEGORY_COLOURS[0], linewidth=0)
        locator = dates.AutoDateLocator(minticks=2, maxticks=6)  # type: ignore[no-untyped-call]
        axes.xaxis.set_major_locator(locator)
        axes.xaxis.set_major_formatter(dates.DateFormatter("%d %b %y"))  # type: ignore[no-untyped-call]
        levels = {"95th percentile": measured.percentile(95), "90th percentile": measured.percentile(90)}
        _finish(axes, title, _levels(axes, look, ({seats_name: seats} if seats else {}) | levels))

    return draw


def release_chart(case: Release) -> Chart:
    series = {
        name: {day: float(heads) for day, heads in zip(WORKING_WEEK, week, strict=True) if heads is not None}
        for name, week in weeks(case).items()
    }
    return week_chart("People in", series, {"Seats left": case.seats_left})
