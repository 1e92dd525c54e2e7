from fmdesk.drawing.scheduling import gantt
from fmdesk.model.moves.lines import Status
from fmdesk.ui.fields.tasks import TASK
from tests.support.office import march


def test_a_wave_does_not_count_moves_that_will_not_happen(user, office, monkeypatch):
    wave = office.task("Wave", on=march(8, 8))
    office.line("Wave", "Ann", "2.01-2")
    office.line("Wave", "Bob", "2.01-3", status=Status.CANCELLED)
    office.line("Wave", "Cy", "2.02", status=Status.REJECTED)
    captions, measure = [], gantt.width_of
    monkeypatch.setattr(gantt, "width_of", lambda text, *rest: captions.append(text) or measure(text, *rest))
    user.window.grab()
    assert {each for each in captions if "move" in each} == {"1 move"}
    (moves,) = (each for each in TASK if each.title == "Moves")
    assert moves.reader(user.workspace)(wave) == 1
