"""Which departments have answered the workbook in which they choose their seats."""

from fmdesk.model.directory import department_path
from fmdesk.model.naming import natural_key
from fmdesk.model.project import Project
from fmdesk.model.seating.actors import Organisation
from fmdesk.model.seating.choices import SeatWorkbook


def latest_workbooks(project: Project) -> list[SeatWorkbook]:
    """Return the last workbook of each department that was asked, by the department's name."""
    latest = {each.department_id: each for each in sorted(project.all(SeatWorkbook), key=lambda e: (e.number, e.id))}
    return sorted(latest.values(), key=lambda each: natural_key(department_name(project, each)))


def department_name(project: Project, workbook: SeatWorkbook) -> str:
    return department_path(project, project.get(Organisation, workbook.department_id))


def unanswered_departments(project: Project) -> list[Organisation]:
    """Return the departments whose last workbook has not come back."""
    return [project.get(Organisation, each.department_id) for each in latest_workbooks(project) if not each.answered_at]


def answer_status(workbook: SeatWorkbook) -> str:
    if not workbook.answered_at:
        return "waiting"
    return "signed-off" if workbook.signed_by else "answered"
