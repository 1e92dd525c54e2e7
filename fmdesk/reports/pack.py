"""The whole move pack, and just what has changed since it was issued."""

from dataclasses import replace

from fmdesk.model.naming import counted, date_text
from fmdesk.planning.moves.manifest import latest_revision
from fmdesk.planning.moves.revisions import differences, root_ids
from fmdesk.reports.checklists import add_it_list, add_punch_list
from fmdesk.reports.flow import Column, Flow
from fmdesk.reports.labels import add_labels, labels_of
from fmdesk.reports.leavers import add_leavers, leavers_with_items
from fmdesk.reports.move_schedule import add_move_schedule, list_waves
from fmdesk.reports.notices import add_notices
from fmdesk.reports.placards import add_placards
from fmdesk.reports.plans import add_plans
from fmdesk.reports.printout import Printout
from fmdesk.reports.timeline import add_timeline


def _labels_last(printout: Printout) -> None:
    if not labels_of(printout):
        return
    first = len(printout.pages) + 1
    add_labels(printout)
    printout.notes.append(f"The labels start on page {first}. Print from there on label sheets, at actual size.")


def add_pack(printout: Printout) -> None:
    add_move_schedule(printout)
    if printout.waves:
        for add in (add_timeline, add_plans, add_it_list, add_punch_list):
            add(printout)
    if leavers_with_items(printout.request.project):
        add_leavers(printout)
    if printout.waves:
        for add in (add_placards, add_notices, _labels_last):
            add(printout)


def add_changes(printout: Printout) -> None:
    """Add what has changed since the last revision, with new notices and labels for those moves."""
    request, flow = printout.request, Flow(printout, "Changes", landscape=True)
    project = request.project
    revisions = [found for each in root_ids(project, request.rows) if (found := latest_revision(project, each))]
    if not revisions:
        flow.paragraph("No pack has been issued yet, so there is nothing to compare with.", 13)
        return
    issues = (f"revision {each.number}, issued on {date_text(each.at)} by {each.by}" for each in revisions)
    since = "; ".join(dict.fromkeys(issues))
    changed = differences(project, request.rows, printout.waves)
    if not changed:
        flow.paragraph(f"Nothing has changed since {since}.", 13)
        return
    flow.heading(
        f"{counted(len(changed), 'move')} changed", f"Since {since}. The pages that follow replace the earlier ones."
    )
    rows = [(str(each.move.number), each.move.name, each.move.wave, str(each)) for each in changed]
    flow.table(
        (Column("No.", 1, 1), Column("Who or what", 4, bold=True), Column("Wave", 3), Column("What changed", 12)),
        rows,
        "Changes",
    )
    whole = printout.waves

    def keep(field: str, wanted: set[str]) -> None:
        narrowed = (
            replace(wave, entries=[each for each in wave.entries if getattr(each.line, field) in wanted])
            for wave in whole
        )
        printout.waves = [wave for wave in narrowed if wave.entries]

    lines = {each.move.line for each in changed if each.changes_labels}
    keep("id", lines)
    list_waves(flow, printout.waves)
    keep("subject_id", {each.move.subject for each in changed})  # A notice shows all of a person's moves.
    if printout.waves:
        add_notices(printout, only_changes=True)
    keep("id", lines)
    if printout.waves:
        _labels_last(printout)
    printout.waves = whole
