from itertools import combinations

import pytest

from fmdesk.drawing.charts import Look, render
from fmdesk.drawing.hybrid_charts import week_chart
from fmdesk.drawing.theme import LIGHT
from fmdesk.model.seating.weekdays import WORKING_WEEK


@pytest.mark.parametrize(("width", "ratio", "numbers"), [(330, 1, 0), (600, 2, 20), (800, 1, 20)])
def test_the_legend_is_whole_and_the_bars_numbers_are_clear_at_any_width(qapp, width, ratio, numbers):
    names, drawn = ("As stated", "With team days", "Measured average", "Measured peak"), []
    chart = week_chart("People in", {name: dict.fromkeys(WORKING_WEEK, 124) for name in names}, {"Seats left": 62})

    def draw(axes, look):
        chart(axes, look)
        drawn.append(axes)

    image = render([draw], 1, width, 220, Look(LIGHT), ratio)
    (axes,) = drawn
    legend, labels = axes.get_legend().get_window_extent(), [each.get_window_extent() for each in axes.texts]
    assert min(legend.x0, legend.y0, image.width() - legend.x1) >= 0
    assert len(labels) == numbers
    assert not any(one.overlaps(other) for one, other in combinations(labels, 2))
    assert not any(each.containsy(axes.transData.transform((0, 62))[1]) for each in labels)
