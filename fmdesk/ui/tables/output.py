"""Printing and exporting just what a table shows."""

from decimal import Decimal
from functools import partial
from pathlib import Path

from fmdesk.exchange.tables.headers import TableKind
from fmdesk.exchange.tables.writing import Listing, Value, write_listings
from fmdesk.reports.printout import Printout, Request
from fmdesk.reports.table import PrintedColumn, PrintedTable, table_printout
from fmdesk.ui import settings
from fmdesk.ui.tables.column import Cell
from fmdesk.ui.tables.copying import cells_of
from fmdesk.ui.tables.describing import describe_criteria
from fmdesk.ui.tables.grid import GridView
from fmdesk.ui.tables.model import RowKind
from fmdesk.ui.tables.workbook import Sheet, write_workbook
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.jobs import run_job

_SPREADSHEETS = ("Excel workbook (*.xlsx)", "CSV (*.csv)")


def sheet_of(view: GridView) -> Sheet:
    """Return the rows and columns that show, with the groups' headings and the totals."""
    model, columns = view.grid, view.shown_columns()
    rows = [row for row in range(model.rowCount()) if model.row_kind(row) is not RowKind.NEW]
    view.find_workspace().busy.expect(len(rows))
    return Sheet(
        view.name,
        [model.heading(each) for each in columns],
        [view.columnWidth(each) for each in columns],
        cells_of(model, rows, columns),
        frozenset(number for number, row in enumerate(rows) if model.position(row) < 0),
        view.frozen,
    )


def _listing(sheet: Sheet) -> Listing:
    """A CSV file has no formats, so a currency goes into the heading, or beside each amount if they differ."""
    currencies = [{row[at].currency for row in sheet.rows} - {""} for at in range(len(sheet.headings))]

    def value(cell: Cell, used: set[str]) -> Value:
        if isinstance(cell.value, Decimal) and len(used) > 1:
            return f"{cell.value:f} {cell.currency}"
        return cell.text if cell.value is None else cell.value

    pairs = zip(sheet.headings, currencies, strict=True)
    headings = [f"{heading} ({min(used)})" if len(used) == 1 else heading for heading, used in pairs]
    return Listing(sheet.name, headings, [list(map(value, row, currencies)) for row in sheet.rows])


def _printout(view: GridView) -> Printout:
    workspace, model, sheet = view.find_workspace(), view.grid, sheet_of(view)
    count = f"{model.shown_count:,} of {model.total:,}" if model.shown_count < model.total else f"{model.total:,}"
    rows = f"{count} {'row' if model.total == 1 else 'rows'}"
    about = [", ".join(filter(None, (rows, view.subject))), *describe_criteria(model)]
    columns = [PrintedColumn(model.heading(each), model.columns[each].numeric) for each in view.shown_columns()]
    texts = [[each.text for each in row] for row in sheet.rows]
    table = PrintedTable(view.name, "  ·  ".join(about), columns, texts, sheet.summaries)
    paper = settings.recall("paper", "letter" if workspace.feet else "a4")
    request = Request(workspace.project.snapshot(), (), workspace.clock(), paper)
    return run_job(view, "Laying out the pages", lambda progress: table_printout(request, table, progress))


def _write(view: GridView, path: Path) -> None:
    if path.suffix.lower() == ".pdf":
        from fmdesk.reports.output import write_pdf

        run_job(view, "Writing the PDF", partial(write_pdf, _printout(view), path))
    elif path.suffix.lower() == ".xlsx":
        run_job(view, "Exporting", partial(write_workbook, path, sheet_of(view)))
    else:
        sheet = sheet_of(view)
        run_job(view, "Exporting", lambda _: write_listings(path, [_listing(sheet)]))


def export_shown(view: GridView) -> None:
    path = prompts.file_to_save(view, "Export what is shown", view.name, *_SPREADSHEETS, "PDF (*.pdf)")
    _write(view, path)
    view.find_workspace().say(f"Wrote {path.name}.")


def print_shown(view: GridView) -> None:
    from fmdesk.ui.reports.printing import print_pages

    print_pages(view, _printout(view))


def export_for_import(view: GridView, kind: TableKind) -> None:
    """Export the rows that pass the filters with the columns that the import knows, so that the file can come back."""
    from fmdesk.exchange.tables.exporting import listing_of

    workspace, ids = view.find_workspace(), view.grid.member_ids(len(view.grid.ids))
    path = prompts.file_to_save(view, "Export for editing", view.name, *_SPREADSHEETS)
    project, schedules = workspace.project.snapshot(), workspace.shown_schedules
    run_job(view, "Exporting", lambda _: write_listings(path, [listing_of(project, kind, schedules, ids)]))
    workspace.say(f"Wrote {path.name}.")
