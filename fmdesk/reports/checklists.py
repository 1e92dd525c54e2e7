"""The IT list and the punch list."""

from fmdesk.model.furniture.items import Item, ItemKind
from fmdesk.model.moves.lines import Line
from fmdesk.model.moves.logistics import Snag
from fmdesk.model.naming import label, natural_key, words
from fmdesk.model.seating.actors import Person
from fmdesk.planning.moves.manifest import Place, span_text, welcome_text
from fmdesk.reports.flow import BOX, TICKED, Column, Flow
from fmdesk.reports.printout import Printout

_IT_COLUMNS = (
    Column("No.", 4, 1),
    Column("Who or what", 15, bold=True),
    Column("Equipment and tags", 19),
    Column("From, and its jacks", 19),
    Column("To, and its jacks", 19),
    Column("Disconnected", 9.5, 0.5),
    Column("Reconnected", 9.5, 0.5),
    Column("Tested", 6, 0.5),
)
_PUNCH_COLUMNS = (
    Column("Where", 10),
    Column("Who or what", 20),
    Column("Kind", 9),
    Column("What is wrong", 40),
    Column("Who puts it right", 15),
    Column("Done", 6, 0.5),
)
_BLANK_ROWS = 10


def _with_jacks(place: Place) -> str:
    jacks = {"Data": place.space.data_jack, "Voice": place.space.voice_jack} if place.space else {}
    return "\n".join(filter(None, (str(place), ", ".join(f"{name} {jack}" for name, jack in jacks.items() if jack))))


def add_it_list(printout: Printout) -> None:
    project, flow, empty = printout.request.project, Flow(printout, "IT list", landscape=True), True
    for wave in printout.waves:
        rows = []
        for entry in wave.entries:
            subject = project.lookup(entry.line.subject_id)
            equipment = [
                each
                for each in ([subject] if isinstance(subject, Item) else entry.items)
                if each.kind is ItemKind.EQUIPMENT
            ]
            if equipment or isinstance(subject, Person):
                names = "\n".join(label(project, each.id) for each in equipment)
                rows.append(
                    (
                        str(entry.number),
                        entry.name,
                        names,
                        welcome_text(entry) or _with_jacks(entry.origin),
                        _with_jacks(entry.target),
                        BOX if entry.origin.space else "",  # There may be nothing to disconnect.
                        BOX,
                        BOX,
                    )
                )
        if rows:
            flow.start_wave(wave.name, span_text(wave.start, wave.finish))
            flow.table(_IT_COLUMNS, rows, wave.name)
            empty = False
    if empty:
        flow.paragraph("No person or equipment moves.", 13)


def add_punch_list(printout: Printout) -> None:
    project, flow = printout.request.project, Flow(printout, "Punch list", landscape=True)
    lines, rows = {entry.line.id for wave in printout.waves for entry in wave.entries}, []
    for snag in sorted(
        project.all(Snag), key=lambda each: (each.resolved, natural_key(label(project, each.space_id)), each.name)
    ):
        if snag.line_id is None or snag.line_id in lines:
            line = project.find(Line, snag.line_id)
            who = ", ".join(filter(None, (label(project, line and line.subject_id), label(project, snag.item_id))))
            what = "\n".join(filter(None, (snag.name, snag.description)))
            rows.append(
                (
                    label(project, snag.space_id or (line and line.to_id)),
                    who,
                    words(snag.kind),
                    what,
                    snag.responsible,
                    TICKED if snag.resolved else BOX,
                )
            )
    flow.paragraph(
        "Add what you find on the day below."
        if rows
        else "No snag has been recorded. Write down what you find on the day."
    )
    flow.table(_PUNCH_COLUMNS, [*rows, *[("", "", "", "", "", BOX)] * _BLANK_ROWS], least_height=40)
