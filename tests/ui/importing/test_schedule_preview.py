"""The preview of a Microsoft Project file."""

from fmdesk import api
from tests.support.office import march
from tests.support.user import pick_file, press_ok


def test_a_schedule_is_previewed_and_can_be_cancelled(user, office, tmp_path):
    office.task("Paint")
    office.task("Clean", after="Paint")
    api.export(office.path, file := tmp_path / "plan.xml")
    file.write_text(file.read_text(encoding="utf-8").replace("<Duration>PT8H", "<Duration>PT16H", 1), encoding="utf-8")

    def look(dialog):
        changed = {task: details for what, task, details in dialog.table.rows if what == "Changed"}
        assert "duration 1d → 2d" in changed["Paint"] and "→ Wed 3 Mar 2027 08:00" in changed["Clean"]
        assert sum(what == "Note" and "in the file" in text for what, _, text in dialog.table.rows) == 2
        dialog.reject()

    user.menu("Import", pick_file(file), look)
    assert office.dates("Clean")[0] == march(2, 8)
    user.menu("Import", pick_file(file), press_ok)
    assert office.dates("Clean")[0] == march(3, 8)
