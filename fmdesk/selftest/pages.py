"""Checks of the web pages, and of departments' workbooks."""

import json
import re
import zipfile
from pathlib import Path
from typing import Any

from fmdesk import api
from fmdesk.selftest.trial import Trial, require
from fmdesk.selftest.window import application


def _content(page: Path, *parts: str) -> Any:
    """Return a page's data, after checking that it holds a piece of each of its templates, styles and scripts."""
    text = page.read_text(encoding="utf-8")
    for part in ("--paper:", "function reveal(", "class Plan ", *parts):
        require(part in text, f"the page lacks “{part}”, so a file in resources/pages is damaged")
    found = re.search(r'id="content">(.*?)</script>', text)
    require(found, "the page has no data")
    return json.loads(found[1] if found else "")


def web_pages(trial: Trial) -> str:
    project = trial.sample()
    api.export(project, page := trial.path(".html"))
    names = {each["name"] for each in _content(page, 'id="my-move"', "#finding", "function search(")["people"]}
    seated = {each["name"] for each in api.list_records(project, "people") if each["space"]}
    require(seated and seated <= names, "the page does not name everyone")
    api.export(project, page, wave="Move 1")
    moves = _content(page, 'id="saving"', ".snags", "function askThenSave(")["moves"]
    require(moves, "the crew's page lists no move")
    return f"{len(names)} colleagues, and {len(moves)} moves for a crew"


def seat_workbooks(trial: Trial) -> str:
    application()
    api.ask_seats(project := trial.sample(), folder := trial.path(""))
    workbook = min(folder.iterdir())
    with zipfile.ZipFile(workbook) as archive:
        require(any(name.endswith(".png") for name in archive.namelist()), "the workbook has no plan")
    api.import_file(project, workbook)
    statuses = [each["status"] for each in api.list_records(project, "seat-choices")]
    require(statuses.count("answered") == 1, "the workbook did not come back")
    return f"{len(statuses)} written with a plan, and one read back"


CHECKS = (web_pages, seat_workbooks)
