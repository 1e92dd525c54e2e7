"""The from-to list, wave by wave."""

from fmdesk.model.moves import Status
from fmdesk.model.naming import counted, label
from fmdesk.planning.manifest import Wave, span_text, waves_of
from fmdesk.reports.flow import BOX, TICKED, Column, Flow
from fmdesk.reports.printout import Printout

_COLUMNS = (
    Column("No.", 4.5, 1),
    Column("Who or what", 19, bold=True),
    Column("Department", 13),
    Column("From", 15),
    Column("To", 15, bold=True),
    Column("Items and notes", 24),
    Column("Crates", 6, 0.5),
    Column("Done", 5.5, 0.5),
)


def list_waves(flow: Flow, waves: list[Wave]) -> None:
    project = flow.printout.request.project
    for wave in waves:
        crates = sum(entry.line.crates for entry in wave.entries)
        amounts = f"{counted(len(wave.entries), 'move')}, {counted(crates, 'crate')}"
        flow.heading(wave.name, f"{span_text(wave.start, wave.finish)}  ·  {amounts}")
        rows = (
            (
                str(entry.number),
                entry.name,
                entry.department,
                str(entry.origin),
                str(entry.target),
                "\n".join(filter(None, (", ".join(label(project, item.id) for item in entry.items), entry.line.note))),
                str(entry.line.crates or ""),
                TICKED if entry.line.status is Status.COMPLETED else BOX,
            )
            for entry in wave.entries
        )
        flow.table(_COLUMNS, rows, wave.name)


def add_move_schedule(printout: Printout) -> None:
    request = printout.request
    flow, waves = (
        Flow(printout, "Move schedule", landscape=True),
        waves_of(request.project, request.rows, request.sort_by),
    )
    if not waves:
        flow.paragraph("No move is planned.", 13)
    list_waves(flow, waves)
