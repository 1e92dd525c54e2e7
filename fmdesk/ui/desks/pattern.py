"""Asking for the pattern that workstations are numbered by."""

from typing import Any

from fmdesk.model.project import Project
from fmdesk.planning.desks.numbering import DEFAULT_PATTERN, checked_pattern
from fmdesk.ui import settings
from fmdesk.ui.fields.kinds import Kind
from fmdesk.ui.widgets.forms import Question
from fmdesk.ui.workspace import Workspace

PATTERN_TITLE = "Numbers"
PATTERN_HELP = "In the numbers, # counts up, ### has three digits, and {room} and {floor} are filled in."
_SETTING = "desk-pattern"


class _Pattern(Kind):
    def parse(self, workspace: Workspace, project: Project, text: str) -> Any:
        return checked_pattern(text)


def last_pattern() -> str:
    return str(settings.recall(_SETTING, DEFAULT_PATTERN))


def remember_pattern(pattern: str) -> None:
    settings.remember(_SETTING, pattern)


def pattern_question() -> Question:
    return Question(PATTERN_TITLE, _Pattern(), last_pattern())
