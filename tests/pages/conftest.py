from dataclasses import replace

import pytest

from fmdesk.model.moves.lines import Destination, Placement
from fmdesk.model.seating.actors import Person
from fmdesk.model.seating.weekdays import Weekday
from tests.support.browser import SIZES, chromium, fetch_axe
from tests.support.office import march

MARKUP = '</script><b>x<img src="//example.invalid/a" onerror="alert(1)"><!-- $data'


@pytest.fixture(scope="module")
def browser():
    with chromium() as started:
        yield started


@pytest.fixture(scope="session")
def axe(tmp_path_factory):
    return fetch_axe(tmp_path_factory.mktemp("axe"))


@pytest.fixture(params=SIZES)
def size(request):
    return request.param


@pytest.fixture
def restack(office):
    """On 5 March, Ann goes to 2.01-2, Bob to her desk, and Cy leaves. Zoë shares Di's. Jo starts on the 8th."""
    office.project.set_today(march(1))
    zoe = Person(name="Zoë Sørensen", department_id=office["Sales"].id, office_days=(Weekday.THU, Weekday.FRI))
    jo = Person(name="Jo", start_date=march(8), department_id=office["Finance"].id)
    office.put(zoe, jo, replace(office["Di"], office_days=(Weekday.MON, Weekday.TUE, Weekday.WED)))
    office.put(Placement(subject_id=zoe.id, space_id=office["2.01-1"].id))
    office.task("Wave 1", on=march(5))
    office.line("Wave 1", "Ann", "2.01-2", crates=3)
    office.line("Wave 1", "Bob", "1.01-1")
    office.line("Wave 1", "Cy", Destination.LEAVING)
    office.task("Joiners", on=march(8))
    office.line("Joiners", "Jo", "1.01-3")
    return office


@pytest.fixture
def markup(restack):
    """Makes every name on a page look like markup, once a test has finished naming things."""

    def rename():
        project = restack.project
        named = [project.info, *(restack[each] for each in ("Ann", "Finance", "Floor 2", "C1"))]
        named += [restack["2.01"], project.lookup(restack["Wave 1"].task_id)]
        restack.put(*(replace(each, name=MARKUP) for each in named), replace(restack["2.01-2"], code=MARKUP))
        return MARKUP

    return rename
