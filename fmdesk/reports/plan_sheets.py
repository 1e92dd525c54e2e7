"""One floor on paper: on a sheet, or tiled over several with a key map, and with a legend that leaves nothing out."""

from dataclasses import dataclass, field
from functools import partial
from itertools import accumulate

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPainterPath

from fmdesk.drawing.patterns import Shading, paint_shading
from fmdesk.drawing.plans.callouts import Wish, paint_callouts
from fmdesk.drawing.plans.plan_content import PlanContent
from fmdesk.drawing.plans.plan_painter import PlanPainter
from fmdesk.drawing.plans.tiling import Tile, tile_floor
from fmdesk.drawing.plans.viewport import Viewport
from fmdesk.drawing.text import LabelSpace, draw_text, width_of
from fmdesk.drawing.theme import LIGHT, pen
from fmdesk.model.plans.spaces import Underlay
from fmdesk.reports.printout import GREY, INK, Page, Printout

_HEADING_HEIGHT, _KEY_WIDTH, _KEY_HEIGHT, _SCALE_WIDTH = 44, 210, 92, 170
_LEGEND_SIZE, _LEGEND_ROW, _SWATCH, _WIDEST_NAME = 10, 20, 26, 400


@dataclass
class PrintedPlan:
    """What the sheets of one floor show."""

    title: str
    heading: str
    detail: str
    content: PlanContent
    wishes: list[Wish]  # Each of these labels is sure to be printed.
    legend: dict[str, Shading]
    # For each shaded space, these are its legend entries, each with the share of its width that it takes.
    shaded: dict[str, dict[str, float]] = field(default_factory=dict)
    is_move_plan: bool = False  # Its shaded spaces are outlined heavily, and furniture is left out.


def _legend_cells(plan: PrintedPlan, width: float) -> list[tuple[str, QRectF]]:
    """Lay the legend's entries out in rows, from (0, 0)."""
    cells, x, y = [], 0.0, 0.0
    for name in plan.legend:
        own = _SWATCH + 6 + min(width_of(" ".join(name.split()), _LEGEND_SIZE) + 1, _WIDEST_NAME)
        if x and x + own > width:
            x, y = 0, y + _LEGEND_ROW
        cells.append((name, QRectF(x, y, own, _LEGEND_ROW)))
        x += own + 14
    return cells


def _paint_swatch(box: QRectF, shading: Shading, painter: QPainter) -> None:
    path = QPainterPath()
    path.addRect(box)
    paint_shading(painter, path, shading, box)
    painter.strokePath(path, pen(INK, 0.6))


def _add_legend(printout: Printout, plan: PrintedPlan, cells: list[tuple[str, QRectF]]) -> None:
    for name, cell in cells:
        swatch = QRectF(cell.left(), cell.top() + 2, _SWATCH, cell.height() - 4)
        printout.pages[-1].paints.append(partial(_paint_swatch, swatch, plan.legend[name]))
        printout.write_within(" ".join(name.split()), cell.adjusted(_SWATCH + 6, 0, 0, 0), _LEGEND_SIZE)


def _paint_bands(floor: PlanPainter, plan: PrintedPlan, space_id: str, opacity: float) -> None:
    """Shade a space, in upright bands if several legend entries share it."""
    path = floor.viewport.transform.map(plan.content.layout.region_for(plan.content.project, space_id).path)
    whole, shares = path.boundingRect(), plan.shaded[space_id]
    for (name, share), before in zip(shares.items(), accumulate(shares.values(), initial=0.0), strict=False):
        band = QPainterPath()
        band.addRect(whole.left() + before * whole.width(), whole.top(), share * whole.width(), whole.height())
        part = path if len(shares) == 1 else path.intersected(band)
        paint_shading(floor.painter, part, plan.legend[name], floor.box, opacity)
    floor.painter.strokePath(path, pen(LIGHT.wall, 0.6))


def _paint_tile(plan: PrintedPlan, tile: Tile, box: QRectF, scale_box: QRectF, feet: bool, painter: QPainter) -> None:
    content, callouts = plan.content, tile.labeller.callouts
    floor = PlanPainter(painter, content, tile.viewport, box, LIGHT, on_paper=True)
    if content.layout.is_to_scale:
        floor.scale_bar(scale_box, feet, _LEGEND_SIZE)
    labelled = {each.wish.region.space.id for each in callouts}
    # A move plan highlights no space without its number. One that is cut by the sheet's edge is on the next sheet.
    shaded = [each for each in plan.shaded if each in labelled or not plan.is_move_plan]
    opacity = 0.7 if content.project.where(Underlay, "floor_id", content.floor_id) else 1
    painter.setClipRect(box.adjusted(-2, -2, 2, 2))
    floor.paint_floor(
        lambda space_id: _paint_bands(floor, plan, space_id, opacity), set(shaded), furnished=not plan.is_move_plan
    )
    if plan.is_move_plan:
        for space_id in shaded:
            path = content.layout.region_for(content.project, space_id).path
            painter.strokePath(tile.viewport.transform.map(path), pen(INK, 1.5))
    floor.paint_captions(tile.labeller.taken.copy())
    backings = {each: floor.fill_of(each) for each in labelled if not plan.is_move_plan or opacity < 1}
    for space_id in labelled.intersection(shaded):
        names = list(plan.shaded[space_id])
        backings[space_id] = plan.legend[names[0]].colour if len(names) == 1 else LIGHT.paper
    paint_callouts(painter, callouts, backings)


def _paint_key_map(
    plan: PrintedPlan, tiles: list[Tile], shown: int, part: QRectF, box: QRectF, painter: QPainter
) -> None:
    """Paint the whole floor small, with this sheet's part shaded and each sheet's number in its place."""
    layout = plan.content.layout
    key = Viewport.fitting(layout.bounds, box.adjusted(6, 6, -6, -6))
    painter.setPen(pen(GREY, 0.6))
    painter.drawRect(box)
    painter.setClipRect(box)
    left, bottom, right, top = tiles[shown].viewport.seen(part)
    frame = key.transform.mapRect(QRectF(left, bottom, right - left, top - bottom)).intersected(box)
    painter.fillRect(frame, LIGHT.tint(LIGHT.accent, 0.25))
    painter.strokePath(key.transform.map(layout.room_edges), pen(GREY, 0.3))
    painter.setPen(pen(INK, 1.4))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRect(frame)
    taken = LabelSpace()
    for number in sorted(range(len(tiles)), key=lambda each: each != shown):
        x, y = key.pixel(tiles[number].viewport.metres(part.center().x(), part.center().y()))
        text = str(number + 1)
        width = width_of(text, 10, True) + 4
        if taken.take(x - width / 2, y - 7, width, 14):
            painter.fillRect(QRectF(x - width / 2, y - 7, width, 14), INK if number == shown else LIGHT.paper)
            painter.setPen(LIGHT.paper if number == shown else INK)
            draw_text(painter, text, x, y - 6.5, 10, True, 0.5)


def add_plan(printout: Printout, plan: PrintedPlan) -> None:
    request, layout = printout.request, plan.content.layout
    left, bottom, right, top = layout.bounds or (0, 0, 1, 1)
    landscape = right - left >= top - bottom
    body = Page(plan.title, request.paper, landscape).body
    cells = _legend_cells(plan, body.width() - _SCALE_WIDTH)
    legend_height = cells[-1][1].bottom() if cells else _LEGEND_ROW
    is_legend_apart = legend_height > body.height() / 3
    foot = body.bottom() - (_LEGEND_ROW if is_legend_apart else legend_height)
    whole = QRectF(body.left(), body.top() + _HEADING_HEIGHT, body.width(), foot - 8 - body.top() - _HEADING_HEIGHT)
    part = whole.adjusted(0, _KEY_HEIGHT + 4 - _HEADING_HEIGHT, 0, 0)
    scale_box = QRectF(body.left(), body.bottom() - _LEGEND_ROW, body.width(), _LEGEND_ROW)
    tiles, is_whole = tile_floor(layout, plan.wishes, whole, part)
    for number, tile in enumerate(tiles):
        page = printout.new_page(plan.title, landscape=landscape)
        width = body.width() - (0 if is_whole else _KEY_WIDTH + 10)
        printout.write_within(plan.heading, QRectF(body.left(), body.top(), width, 20), 14, True)
        printout.write_within(plan.detail, QRectF(body.left(), body.top() + 20, width, 20), 11, colour=GREY)
        printout.uses("".join(text for each in tile.labeller.callouts for text, _ in each.wording))
        page.paints.append(partial(_paint_tile, plan, tile, whole if is_whole else part, scale_box, request.feet))
        if not is_whole:
            text = f"Sheet {number + 1} of {len(tiles)} for this floor" if len(tiles) > 1 else "A part of the floor"
            printout.write_within(
                f"{text}, as framed on the key map", QRectF(body.left(), body.top() + 44, width, 18), 12
            )
            key_box = QRectF(body.right() - _KEY_WIDTH, body.top() - 4, _KEY_WIDTH, _KEY_HEIGHT)
            page.paints.append(partial(_paint_key_map, plan, tiles, number, part, key_box))
            printout.frame(part.adjusted(-2, -2, 2, 2))
        if is_legend_apart:
            printout.write_within("The legend follows this floor's plan.", scale_box, _LEGEND_SIZE)
        else:
            _add_legend(printout, plan, [(name, cell.translated(body.left(), foot)) for name, cell in cells])
    if is_legend_apart:
        _add_legend_pages(printout, plan, cells, landscape=landscape)


def _add_legend_pages(
    printout: Printout, plan: PrintedPlan, cells: list[tuple[str, QRectF]], *, landscape: bool
) -> None:
    while cells:
        body = printout.new_page(plan.title, landscape=landscape).body
        printout.write_within(f"{plan.heading}: legend", QRectF(body.left(), body.top(), body.width(), 20), 14, True)
        shift = body.top() + _HEADING_HEIGHT - cells[0][1].top()
        fitting = [
            (name, cell.translated(body.left(), shift))
            for name, cell in cells
            if cell.bottom() + shift <= body.bottom()
        ]
        _add_legend(printout, plan, fitting)
        cells = cells[len(fitting) :]
