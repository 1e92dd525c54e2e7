"""The manual's page of keyboard shortcuts."""

import re
from collections.abc import Iterator
from dataclasses import replace

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QMenuBar

from fmdesk.ui.commands.command import actions_of
from fmdesk.ui.help.pages import Page, parse_page
from fmdesk.ui.tables.actions import WITH_KEYS
from fmdesk.ui.widgets.keys import key_sequences
from fmdesk.ui.workspace import Workspace

_ARROWS = "Left|Right|Up|Down"
# What panes do with keys themselves, while they have the focus. No command declares these.
PANE_KEYS = {
    "On the plan": {
        "Select the next desk or room, or nudge what is being arranged": _ARROWS,
        "Pan": "Shift+Left|Shift+Right|Shift+Up|Shift+Down",
        "Move a drawing tool's crosshair": _ARROWS,
        "Move it a little": "Alt+Left|Alt+Right|Alt+Up|Alt+Down",
        "Begin a drag at the crosshair, and end it": "Space",
        "Finish the room being drawn": "Enter",
        "Cancel a drag, clear the selection, or end a drawing tool or arranging": "Esc",
    },
    "On the timeline": {
        "Move the date by a day, or by an hour when zoomed in": "Left|Right",
        "Edit the selected task": "Enter",
        "Cancel a drag, or let go of the selected task": "Esc",
    },
    "In tables": {
        "Move": f"{_ARROWS}|PgUp|PgDown|Home|End",
        "Go to the edge of the filled cells": "Ctrl+Left|Ctrl+Right|Ctrl+Up|Ctrl+Down",
        "Go to the first cell, or the last": "Ctrl+Home|Ctrl+End",
        "Go to the next cell, or the one before, and then out of the table": "Tab|Shift+Tab",
        "Select more": "Shift+Left|Shift+Right|Shift+Up|Shift+Down",
        "Select all rows": "Ctrl+A",
        "Edit the cell, or just start typing": "F2",
        "Keep the edit, and go down or up": "Enter|Shift+Enter",
        "Put the edit into all selected cells": "Ctrl+Enter",
        "Begin a new line within the cell": "Alt+Enter",
        "Abandon the edit": "Esc",
        "Open the calendar while editing a date": "Alt+Down",
        "Tick a box, or fold a group": "Space",
        "Go from the filter to its first row": "Down|Enter",
        **{each.text: each.keys for each in WITH_KEYS},
        "Open the menu for views, columns and export": "Shift+F10|Menu",
    },
    "In space planning": {
        "Choose a block of the stack plan": _ARROWS,
        "Move people of that block to another floor": "Enter",
        "Clear cells of the adjacency matrix": "Del|Backspace",
    },
    "In the workstation designer": {
        "Choose the next part": "Space",
        "Nudge it": _ARROWS,
        "Turn it": "R",
        "Remove it": "Del|Backspace",
        "Undo and redo": "Ctrl+Z|Ctrl+Y",
    },
    "In the manual": {"Search": "Ctrl+F", "Back and forward": "Alt+Left|Alt+Right", "Close": "Esc"},
}


def _actions_in(menu: QMenu) -> Iterator[QAction]:
    for action in menu.actions():
        yield from _actions_in(inner) if isinstance(inner := action.menu(), QMenu) else (action,)


def _menu_keys(workspace: Workspace) -> dict[str, dict[str, str]]:
    commands = {action: command for command, action in actions_of(workspace).all.items() if command.shortcut}
    bar = workspace.window.findChild(QMenuBar)
    assert bar
    return {
        f"{menu.title()} menu": {
            commands[action].text: commands[action].shortcut for action in _actions_in(menu) if action in commands
        }
        for menu in (each.menu() for each in bar.actions())
        if isinstance(menu, QMenu)
    }


def _caption(text: str) -> str:
    return re.sub("&(.)", r"\1", text).rstrip("…")


def _native_keys(keys: str) -> str:
    """Return shortcuts as this system writes them. Ctrl is ⌘ on macOS."""
    return ", ".join(f"`{each.toString(QKeySequence.SequenceFormat.NativeText)}`" for each in key_sequences(keys))


def shortcuts_page(workspace: Workspace) -> Page:
    lines = ["# Keyboard shortcuts"]
    for place, entries in (_menu_keys(workspace) | PANE_KEYS).items():
        if entries:
            lines += ["", f"## {_caption(place)}", "", "| To | Press |", "|---|---|"]
            lines += [f"| {_caption(text)} | {_native_keys(keys)} |" for text, keys in entries.items()]
    page = parse_page("shortcuts", "\n".join(lines))
    # The same column widths in every table, so that the keys line up down the page.
    return replace(page, html=page.html.replace("<tr>\n<th>", '<tr>\n<th width="55%">'))
