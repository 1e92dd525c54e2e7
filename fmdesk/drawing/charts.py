"""matplotlib charts for screen and paper. matplotlib is slow to load, so only `render` imports it."""

from __future__ import annotations

import math
import threading
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np
from PySide6.QtGui import QImage

from fmdesk.drawing.theme import CATEGORY_COLOURS, Theme
from fmdesk.planning.seating.allocation.proposal import Option, Proposal
from fmdesk.planning.seating.dashboard import Dashboard
from fmdesk.planning.seating.trends import Balance

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SQUARE_FOOT, _LONGEST_NAME, _MOST_LINES = 0.09290304, 24, 6
_AXIS_POINTS = 44
# These fonts of Windows, macOS and Linux cover the scripts that matplotlib's own font lacks.
_FALLBACK_FONTS = (
    *("Microsoft YaHei", "Yu Gothic", "Malgun Gothic", "Nirmala UI", "Leelawadee UI"),
    *("Hiragino Sans GB", "Hiragino Sans", "Apple SD Gothic Neo", "Arial Unicode MS"),
    *("Noto Sans CJK JP", "WenQuanYi Micro Hei", "Noto Sans Devanagari", "Noto Sans Thai"),
)
_RENDER_LOCK = threading.Lock()  # matplotlib's settings are global, and reports are laid out on another thread.


@dataclass(frozen=True)
class Look:
    """The theme and the area unit in which a chart is drawn."""

    theme: Theme
    feet: bool = False

    @property
    def area_unit(self) -> str:
        return "ft²" if self.feet else "m²"

    def area(self, square_metres: float) -> float:
        return square_metres / _SQUARE_FOOT if self.feet else square_metres


Chart = Callable[["Axes", Look], None]


@cache
def _font_families() -> list[str]:
    from matplotlib.font_manager import get_font_names

    installed = set(get_font_names())
    return ["DejaVu Sans", *(name for name in _FALLBACK_FONTS if name in installed)]


def render(charts: Sequence[Chart], columns: int, width: float, height: float, look: Look, ratio: float = 1) -> QImage:
    """Draw charts in a grid. The size is in 1/96 inch, and `ratio` is the number of image pixels to that unit."""
    from matplotlib import rc_context
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure

    theme = look.theme
    settings: Any = {
        "text.parse_math": False,  # A $ in a user's name is just a $.
        "font.size": 8,
        "font.family": _font_families(),
        "text.color": theme.text.name(),
        "axes.facecolor": theme.paper.name(),
        "axes.edgecolor": theme.rule.name(),
        "axes.labelcolor": theme.muted.name(),
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.titlesize": 9.5,
        "axes.titleweight": "bold",
        "axes.titlelocation": "left",
        "axes.axisbelow": True,
        "axes.formatter.useoffset": False,
        "grid.color": theme.rule.name(),
        "grid.linewidth": 0.5,
        "legend.frameon": False,
        "xtick.color": theme.muted.name(),
        "ytick.color": theme.muted.name(),
    }
    with _RENDER_LOCK, rc_context(settings), warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # A missing glyph or a tight fit is no reason to alarm anyone.
        figure = Figure((width / 96, height / 96), 96 * ratio, facecolor=theme.paper.name(), layout="constrained")
        canvas: Any = FigureCanvasAgg(figure)  # A legend is measured on it.
        figure.get_layout_engine().set(w_pad=0.1, h_pad=0.08)  # type: ignore[union-attr,call-arg]
        for number, chart in enumerate(charts, 1):
            chart(figure.add_subplot(math.ceil(len(charts) / columns), columns, number), look)
        canvas.draw()
        pixels = np.asarray(canvas.buffer_rgba())
    image = QImage(pixels.tobytes(), pixels.shape[1], pixels.shape[0], QImage.Format.Format_RGBA8888)
    return image.convertToFormat(QImage.Format.Format_RGB32)


def _shortened(name: str) -> str:
    name = " ".join(name.split())
    return name if len(name) <= _LONGEST_NAME else f"{name[:11]}…{name[-12:]}"


def cell_width(axes: Axes) -> float:
    """Return the width in points that a chart has for its plot, without the numbers of its axis."""
    grid = axes.get_gridspec()
    return float(axes.figure.bbox.width / axes.figure.dpi * 72 / (grid.ncols if grid else 1) - _AXIS_POINTS)


def legend_below(axes: Axes, handles: Sequence[Any], names: Sequence[str], columns: int = 0) -> None:
    """Add a legend with so many columns, or with fewer where those would not fit."""
    most = columns or (2 if max(map(len, names)) > 14 and len(names) > 2 else 3)
    for count in range(most, 0, -1):
        legend = axes.legend(
            handles,
            names,
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            borderaxespad=2.0,
            ncols=count,
            handlelength=1.2,
            columnspacing=1,
        )
        if legend.get_window_extent().width / axes.figure.dpi * 72 <= cell_width(axes):
            return


def _bars(
    axes: Axes, look: Look, title: str, rows: list[tuple[str, tuple[float, ...]]], parts: Sequence[str], most: int
) -> None:
    """Draw stacked horizontal bars. With too many rows, only those whose last part is largest are shown."""
    if len(rows) > most:
        title += f" (top {most} of {len(rows)})"
        rows = sorted(rows, key=lambda each: -each[1][-1])[:most]
    left, bars = np.zeros(len(rows)), []
    for number, colour in zip(range(max(1, len(parts))), (CATEGORY_COLOURS[0], look.theme.rule.name()), strict=False):
        widths = [values[number] for _, values in rows]
        bars.append(axes.barh(range(len(rows)), widths, 0.7, left, color=colour))
        left = left + widths
    axes.set_yticks(range(len(rows)), [_shortened(name) for name, _ in rows])
    axes.set_ylim(max(len(rows), 3) - 0.4, -0.6)
    axes.set_xlim(0, max(1, left.max(initial=0) * 1.04))
    axes.tick_params(axis="y", length=0, labelcolor=look.theme.text.name())
    show_whole_numbers(axes.xaxis)
    axes.set_title(title)
    if parts and rows:
        legend_below(axes, bars, list(parts))


def show_whole_numbers(axis: Any) -> None:
    from matplotlib import ticker

    axis.set_major_locator(ticker.MaxNLocator(5, integer=True))
    axis.set_major_formatter(lambda value, _: f"{value:,.0f}")
    axis.grid(True)


def _ordinals(days: Sequence[date]) -> list[int]:
    return [day.toordinal() for day in days]


def _step_lines(axes: Axes, title: str, days: Sequence[date], series: Sequence[tuple[str, Sequence[float]]]) -> None:
    times = _ordinals(days)
    lines = [
        axes.step(times, values, where="post", color=colour, linewidth=2, clip_on=False, zorder=3)[0]
        for (_, values), colour in zip(series, CATEGORY_COLOURS, strict=False)
    ]
    firsts = [day for day in days if day.day == 1]
    ticks = firsts[:: math.ceil(len(firsts) / 4) or 1]
    axes.set_xticks(_ordinals(ticks), [f"{day:%b %Y}" for day in ticks])
    axes.set_ylim(0, max([1, *(value for _, values in series for value in values)]) * 1.08)
    show_whole_numbers(axes.yaxis)
    axes.set_title(title)
    if lines:
        legend_below(axes, lines, [_shortened(name) for name, _ in series])


def demand_chart(balances: Sequence[Balance]) -> Chart:
    """Return a chart of desk demand against supply, with any shortfall shaded."""

    def draw(axes: Axes, look: Look) -> None:
        days, supply, demand = ([getattr(each, name) for each in balances] for name in ("day", "supply", "demand"))
        _step_lines(
            axes,
            "Desks: demand against supply",
            days,
            [("Supply", supply), ("Demand", demand)],
        )
        short, times = np.maximum(demand, supply), _ordinals(days)
        axes.fill_between(times, supply, short, step="post", color=look.theme.bad.name(), alpha=0.2, linewidth=0)

    return draw


def dashboard_charts(board: Dashboard, grouping: str, most: int) -> dict[str, Chart]:
    """Return the dashboard's charts by name. `most` limits the number of bars in each."""
    groups = board.groups[grouping]

    def seats(axes: Axes, look: Look) -> None:
        rows: list[tuple[str, tuple[float, ...]]] = [
            (name, (e.seats - e.vacant, e.vacant)) for name, e in groups.items()
        ]
        _bars(axes, look, f"Seats by {grouping.lower()}", rows, ("Taken", "Vacant"), most)

    def areas(axes: Axes, look: Look) -> None:
        rows: list[tuple[str, tuple[float, ...]]] = [
            (name, (look.area(e.area_each),)) for name, e in groups.items() if e.area_each
        ]
        _bars(axes, look, f"{look.area_unit} for each person", rows, (), most)

    def charges(axes: Axes, look: Look) -> None:
        rows: list[tuple[str, tuple[float, ...]]] = [
            (name, (look.area(e.direct), look.area(e.common))) for name, e in board.charges
        ]
        _bars(axes, look, f"Chargeback, {look.area_unit}", rows, ("Direct", "Common"), most)

    def totals(axes: Axes, look: Look) -> None:
        series = [
            (name, [getattr(each, field) for each in board.totals_over_time])
            for name, field in (("Seats", "seats"), ("People", "people"), ("Vacant", "vacant"))
        ]
        _step_lines(axes, "Occupancy over time", board.days, series)

    def vacancies(axes: Axes, look: Look) -> None:
        history = [each[grouping] for each in board.groups_over_time]
        names = dict.fromkeys(name for each in history for name in each)
        series = [
            (name, [100 * (each[name].vacancy or 0) if name in each else 0 for each in history]) for name in names
        ]
        title = f"Vacancy by {grouping.lower()}, %"
        if len(series) > _MOST_LINES:
            title = "Vacancy, %: the largest changes"
            series = sorted(series, key=lambda each: min(each[1]) - max(each[1]))[:_MOST_LINES]
        _step_lines(axes, title, board.days, series)

    return {
        "seats": seats,
        "vacancies": vacancies,
        "areas": areas,
        "totals": totals,
        "demand": demand_chart(board.balances),
        "charges": charges,
    }


def benefit_chart(proposal: Proposal, chosen: Option) -> Chart:
    """Return a chart of the gain against the number of people moved, with the chosen option marked."""

    def draw(axes: Axes, look: Look) -> None:
        moves, shares = [each.moves for each in proposal.options], [100 * proposal.share(e) for e in proposal.options]
        accent = look.theme.accent.name()
        axes.plot(moves, shares, color=accent, linewidth=2, marker="o", markersize=2.5)
        axes.fill_between(moves, shares, color=accent, alpha=0.1, linewidth=0)
        axes.plot([chosen.moves], [100 * proposal.share(chosen)], "o", color=look.theme.caution.name(), markersize=9)
        axes.set(xlabel="People moved", ylabel="Share of the gain, %", ylim=(0, 106))
        show_whole_numbers(axes.xaxis)
        show_whole_numbers(axes.yaxis)

    return draw
