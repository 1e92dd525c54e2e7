"""Who has answered, as `fmdesk list seat-choices` prints it."""

from collections.abc import Iterator

from fmdesk.model.project import Project
from fmdesk.model.seating.choices import SeatChoice
from fmdesk.planning.seating.answers import answer_status, department_name, latest_workbooks


def answer_entries(project: Project) -> Iterator[dict[str, str | int | None]]:
    for each in latest_workbooks(project):
        yield {
            "department": department_name(project, each),
            "status": answer_status(each),
            "sent": each.sent_at.isoformat(timespec="minutes") if each.sent_at else None,
            "imported": each.answered_at.isoformat(timespec="minutes") if each.answered_at else None,
            "new_desks": len(project.where(SeatChoice, "workbook_id", each.id)),
            "signed_by": each.signed_by or None,
            "signed_on": each.signed_on.isoformat() if each.signed_on else None,
            "remarks": each.remarks or None,
        }
