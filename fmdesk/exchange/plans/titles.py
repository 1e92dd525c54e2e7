"""The building that a sheet names, and which of the project's buildings that is."""

import re
from collections.abc import Sequence
from statistics import median

import shapely

from fmdesk.model.naming import folded
from fmdesk.model.plans.spaces import Building, Floor, Space
from fmdesk.model.project import Project
from fmdesk.planning.plans.recognition.found import Room
from fmdesk.planning.plans.recognition.sheet import Word

_FLOOR_WORD = r"(?:floor|level|storey|story|étage|etage|niveau|ebene|planta|piso|piano|verdieping)"
FLOOR_TITLE = re.compile(
    rf"\b(?:{_FLOOR_WORD} ?-?\d{{1,3}}[a-z]?|(?:ground|first|second|third|fourth|fifth|sixth|seventh|eighth|ninth|tenth"
    rf"|\d{{1,3}}(?:st|nd|rd|th|er|e|\.)) {_FLOOR_WORD}"
    r"|basement|mezzanine|penthouse|roof(?! below| above)|\d\. ?[ou]g|(?:\d\. ?)?\w+gescho(?:ss|ß))\b",
    re.IGNORECASE,
)
_BUILDING_WORD = re.compile(
    r"\b(?:building|bldg|hall|house|blocks?|tower|cent(?:re|er)|facility|annexe?|pavilion|headquarters"
    r"|\w*gebäude|\w*haus|bâtiment|immeuble|edificio|gebouw)\b",
    re.IGNORECASE,
)
# Notes and captions that speak of a building without naming this one.
_CAPTION = re.compile(
    r"\b(?:to|from|see|plans?|name|no|number|code|area|section|services|key|line|outline|scale)\b", re.IGNORECASE
)
_PARTS = re.compile(r"\s[-–—|/]\s|[,;:]")
_MOST_WORDS = 5
_PROMINENT = 0.5  # Of the largest letters beside the plan.


def _building_in(text: str) -> str:
    if labelled := re.fullmatch(rf"(?:{_BUILDING_WORD.pattern})(?: name)?: *(\w.{{2,40}})", text, re.IGNORECASE):
        return labelled[1]
    for part in _PARTS.split(FLOOR_TITLE.sub(",", text)):
        name = part.strip(" -–—.")
        is_name = _BUILDING_WORD.search(name) and not _BUILDING_WORD.fullmatch(name) and not _CAPTION.search(name)
        if is_name and len(name.split()) <= _MOST_WORDS:
            return name
    return ""


def printed_building(words: Sequence[Word], rooms: Sequence[Room]) -> str:
    """Return the building that is named in large letters beside the plan, or an empty text. Both are in one unit."""
    floor = shapely.STRtree([each.shape for each in rooms])
    beside = [each for each in words if not len(floor.query(shapely.Point(each.at), "within"))]
    if not beside:
        return ""
    least = min(_PROMINENT * max(each.height for each in beside), median(each.height for each in words))
    names = [(each.height, name) for each in beside if each.height >= least and (name := _building_in(each.text))]
    name = max(names, default=(0, ""))[1]
    # Short words in capitals are more often letters, as in "IT Centre".
    return re.sub(r"[^\W\d]{3,}(?:'S)?", lambda word: word[0].capitalize(), name) if name.isupper() else name


def _telling_words(name: str) -> set[str]:
    return set(re.findall(r"\w+", folded(_BUILDING_WORD.sub(" ", name))))


def building_for(project: Project, printed: str) -> str:
    """Return the name of the project's building that a sheet means, or the printed name if it is a new one."""
    buildings, words = list(project.all(Building)), _telling_words(printed)
    exact = [each for each in buildings if folded(each.name) == folded(printed)]
    alike = exact or [each for each in buildings if words and _telling_words(each.name) == words]
    if len(alike) == 1:
        return alike[0].name
    # A building that came from a list is waiting for its drawings, whatever they call it.
    floors = (project.find(Floor, each.floor_id) for each in project.all(Space) if each.outline)
    if len(buildings) == 1 and not any(floor and floor.building_id for floor in floors):
        return buildings[0].name
    return printed
