"""Importing a table from the clipboard."""

from PySide6.QtGui import QGuiApplication

from fmdesk.errors import Refused
from fmdesk.exchange.tables.sheets import parse_text
from fmdesk.ui.widgets.keys import key_name
from fmdesk.ui.workspace import Workspace


def import_clipboard(workspace: Workspace) -> None:
    from fmdesk.ui.importing.tables import import_sheets

    text = QGuiApplication.clipboard().text()
    if len(text.strip().splitlines()) < 2:
        raise Refused(f"Copy a table first, with its header row: select it in Excel and press {key_name('Ctrl+C')}.")
    import_sheets(workspace, [parse_text(text, "the pasted table")], None)
