"""Checks of charts and reports."""

from datetime import date
from pathlib import Path

from fmdesk import api
from fmdesk.document import Document
from fmdesk.planning.seating.trends import balances
from fmdesk.selftest.trial import Trial, require
from fmdesk.selftest.window import application, require_drawn


def _pages(path: Path) -> list[str]:
    import pypdfium2

    with pypdfium2.PdfDocument(path) as document:
        return [" ".join(page.get_textpage().get_text_range().split()) for page in document]


def charts(trial: Trial) -> str:
    from fmdesk.drawing.charts import Look, demand_chart, render
    from fmdesk.drawing.theme import LIGHT

    with Document(trial.sample()) as document:
        chart = demand_chart(balances(document.project, None, date.today()))
    require_drawn(render([chart], 1, 480, 320, Look(LIGHT)), "the chart")
    return "demand against supply"


def move_pack(trial: Trial) -> str:
    application()
    api.report(project := trial.sample(), "pack", file := trial.path(".pdf"))
    pages = _pages(file)
    for name in filter(None, (each["name"] for each in api.list_records(project, "moves") if each["employee_id"])):
        require(any(name in page for page in pages), f"{name} is not in the pack. Is any font installed?")
    return f"{len(pages)} pages that name everyone who moves"


def reports(trial: Trial) -> str:
    application()
    project, names = trial.sample(), ("seating", "occupancy", "inventory")  # Those that the pack leaves out.
    for name in names:
        api.report(project, name, file := trial.path(".pdf"))
        require("Generated sample office" in _pages(file)[0], f"the {name} report does not name the project")
    return ", ".join(names)


CHECKS = (charts, move_pack, reports)
