"""Settling a sheet's scale by checking the pieces of evidence against each other, and finding its rooms."""

import numpy as np

from fmdesk.model.units import length_in_both
from fmdesk.planning.plans.recognition import scale as evidence
from fmdesk.planning.plans.recognition.dimensions import find_dimensions
from fmdesk.planning.plans.recognition.found import Measured, Recognised, Scale
from fmdesk.planning.plans.recognition.rooms import recognise
from fmdesk.planning.plans.recognition.sheet import Sheet
from fmdesk.planning.plans.recognition.swings import USUAL_DOOR, find_swings, usual_width
from fmdesk.planning.plans.recognition.tags import find_tags
from fmdesk.progress import Progress

_DOORS = (0.6, 1.25)  # Metres: what the usual door of a building can be.
_SAME = 0.04
_FEWEST_AREAS = 3


def _agree(one: float, other: float) -> bool:
    return abs(one / other - 1) < _SAME


def _written_scales(sheet: Sheet, paper_metres: float | None, door: float | None) -> tuple[list[Scale], list[str]]:
    """Return the sheet's scales, best first, and notes. Bars and dimensions shrink with it, so they beat a ratio."""
    drawn = [*filter(None, [find_dimensions(sheet).scale]), *(bar for bar, _ in evidence.scale_bars(sheet))]
    drawn = [each for each in drawn if not paper_metres or evidence.is_plan_ratio(each, paper_metres)]
    ratios = evidence.stated_ratios(sheet, paper_metres) if paper_metres else []
    refuted = [each for each in (*drawn, *ratios) if door and not _DOORS[0] < door * each.metres < _DOORS[1]]
    notes = [
        f"By {each.source}, doors would be {length_in_both((door or 0) * each.metres, 2)} wide, so it was not used."
        for each in refuted
    ]
    drawn, ratios = ([each for each in found if each not in refuted] for found in (drawn, ratios))
    confirmed = [ratio for ratio in ratios if any(_agree(ratio.metres, each.metres) for each in drawn)]
    return [*confirmed, *drawn, *(ratios if len(ratios) == 1 and not confirmed else [])], notes


def _trial_scale(sheet: Sheet, door: float | None) -> float | None:
    """Guess a scale to start from on a sheet with printed areas: by doors, or by how far apart the rooms lie."""
    tags = [each for each in find_tags(sheet.words) if each.area]
    if len(tags) < _FEWEST_AREAS:
        return None
    if door:
        return USUAL_DOOR / door
    places = np.array([complex(*each.at) for each in tags])
    apart = np.median(np.sort(abs(places[:, None] - places), axis=1)[:, 1])
    return float(np.sqrt(np.median([each.area or 0 for each in tags])) / apart) if apart else None


def measure(sheet: Sheet, paper_metres: float | None, given: Scale | None, progress: Progress) -> Measured:
    """Settle the scale and find the rooms. `paper_metres` is one unit of the sheet on paper, if that is known."""
    door = usual_width(find_swings(sheet))
    written, notes = _written_scales(sheet, paper_metres, door)
    scale = given or next(iter(written), None)
    trial = scale.metres if scale else _trial_scale(sheet, door)
    if trial is None:
        return Measured(None, Recognised(), notes, door and USUAL_DOOR / door)
    found = recognise(sheet.scaled(trial), progress)
    if correction := evidence.area_correction(found.rooms):
        by_areas = Scale(trial * correction, "the printed areas")
        if not given and not (scale and _agree(correction, 1)):
            scale, found = by_areas, recognise(sheet.scaled(by_areas.metres), progress)
        written.append(by_areas)
    if scale is None:
        return Measured(None, Recognised(), notes, door and USUAL_DOOR / door)
    others = [each for each in written if each.source != scale.source]
    notes += [
        f"By {each.source}, lengths would be {each.metres / scale.metres:.0%} of these. Check the scale."
        for each in others
        if not _agree(each.metres, scale.metres)
    ]
    agreeing = list(dict.fromkeys(each.source for each in others if _agree(each.metres, scale.metres)))
    if door and _DOORS[0] < door * scale.metres < _DOORS[1]:
        agreeing.append("the width of the doors")
    elif door:
        notes.append(f"By {scale.source}, doors are {length_in_both(door * scale.metres, 2)} wide. Check the scale.")
    return Measured(scale, found, notes, agreeing=agreeing)
