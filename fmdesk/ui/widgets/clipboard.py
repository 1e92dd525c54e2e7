"""Copying table rows to the clipboard."""

import csv
import io
from collections.abc import Iterable

from PySide6.QtGui import QGuiApplication

from fmdesk.exchange.tables.writing import Value, plain_text


def copy_rows(rows: Iterable[Iterable[Value]]) -> None:
    """Put rows on the clipboard with tabs between their cells, as a spreadsheet expects them."""
    text = io.StringIO()
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(map(plain_text, row) for row in rows)
    QGuiApplication.clipboard().setText(text.getvalue())
