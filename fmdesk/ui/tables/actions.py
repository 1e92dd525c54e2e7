"""What can be done in any table, each with its key. The menus and the list of shortcuts are made from these."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QComboBox, QLineEdit

from fmdesk.model.views import ColumnFilter
from fmdesk.ui.fields.editors import set_text
from fmdesk.ui.tables import copying, filling, finding, pasting
from fmdesk.ui.tables.column import WholeColumn
from fmdesk.ui.tables.filtering import tick_keys
from fmdesk.ui.tables.grid import GridView
from fmdesk.ui.tables.view import RecordView
from fmdesk.ui.widgets.keys import is_pressed
from fmdesk.ui.workspace import Workspace


@dataclass(frozen=True, eq=False)
class TableAction:
    text: str
    run: Callable[[Any], object]  # It takes a GridView of the class that `applies` asks for.
    keys: str = ""
    applies: Callable[[GridView], object] = lambda view: True
    checked: Callable[[GridView], bool] | None = None


def _has_cells(view: GridView) -> bool:
    return not view.is_list


def _has_records(view: GridView) -> bool:
    return isinstance(view, RecordView)


def _is_editable(view: GridView) -> bool:
    return isinstance(view, RecordView) and not view.is_list and any(each.write for each in view.records.fields)


def _is_arrangeable(view: GridView) -> bool:
    return view.is_arrangeable


def _is_grouped(view: GridView) -> bool:
    return view.grid.group_column is not None


def _clear_or_delete(view: RecordView) -> None:
    if view.has_whole_rows():
        filling.delete_rows(view)
    else:
        filling.clear_cells(view)


def _retype(view: RecordView) -> None:
    view.edit(view.currentIndex())
    if isinstance(editor := view.indexWidget(view.currentIndex()), QLineEdit | QComboBox):
        set_text(editor, "")


def _let_go(view: GridView) -> None:
    view.cut = None
    view.grid.mark_refused({})
    view.viewport().update()


def _keep_value(view: GridView) -> None:
    model, number = view.grid, view.current_column()
    whole = model.whole(number)
    texts = set(WholeColumn(whole.column, model.values(view.selected_rows(), number)).texts)
    keys = {key for key, text in zip(tick_keys(whole), whole.texts, strict=True) if text in texts}
    model.set_column_filter(ColumnFilter(column=whole.column.key, values=tuple(sorted(keys)), only_those=True))


def _print(view: GridView) -> None:
    from fmdesk.ui.tables.output import print_shown

    print_shown(view)


def _export(view: GridView) -> None:
    from fmdesk.ui.tables.output import export_shown

    export_shown(view)


CUT = TableAction("Cut", copying.cut, "Ctrl+X|Shift+Del", _is_editable)
COPY = TableAction("Copy", copying.copy, "Ctrl+C|Ctrl+Ins")
COPY_HEADED = TableAction("Copy with the headings", lambda view: copying.copy(view, headings=True), "Ctrl+Shift+C")
PASTE = TableAction("Paste", pasting.paste, "Ctrl+V|Shift+Ins", _has_records)
PASTE_NEW = TableAction(
    "Paste as new rows",
    lambda view: pasting.paste(view, as_new_rows=True),
    "Ctrl+Shift+V",
    lambda view: view.grid.can_add,
)
FILL_DOWN = TableAction("Fill down", filling.fill_down, "Ctrl+D", _is_editable)
FILL_RIGHT = TableAction("Fill right", filling.fill_right, "Ctrl+R", _is_editable)
CLEAR = TableAction("Clear the cells", filling.clear_cells, applies=_is_editable)
FIND = TableAction("Find in the table…", finding.offer_find, "Ctrl+F", _has_cells)
REPLACE = TableAction("Replace…", lambda view: finding.offer_find(view, replacing=True), "Ctrl+H", _is_editable)
FILTER = TableAction(
    "Filter, sort or group by the column…",
    lambda view: view.offer_filter(view.current_column()),
    "Alt+Down",
    _is_arrangeable,
)
KEEP_VALUE = TableAction(
    "Show only rows with this value", _keep_value, applies=lambda view: view.is_arrangeable and view.selected_rows()
)
CLEAR_FILTERS = TableAction(
    "Clear the filters",
    lambda view: view.grid.change(words="", filters=()),
    applies=lambda view: view.grid.criteria.words or view.grid.criteria.filters,
)
REAPPLY = TableAction("Sort and filter again", lambda view: view.grid.arrange(), "Ctrl+Alt+L|Shift+F5", _is_editable)
TOTALS = TableAction(
    "Totals row",
    lambda view: view.grid.change(totals=not view.grid.criteria.totals),
    "Alt+=",
    _is_arrangeable,
    lambda view: view.grid.criteria.totals,
)
FOLD = TableAction("Fold all groups", lambda view: view.grid.fold_groups(folded=True), applies=_is_grouped)
UNFOLD = TableAction("Unfold all groups", lambda view: view.grid.fold_groups(folded=False), applies=_is_grouped)
PRINT = TableAction("Print what is shown…", _print, "Ctrl+P", _has_cells)
EXPORT = TableAction("Export what is shown…", _export)
EXPORT_FOR_IMPORT = TableAction(
    "Export for editing and importing again…",
    lambda view: view.on_export_for_import(),
    applies=lambda view: isinstance(view, RecordView) and view.on_export_for_import,
)

WITH_KEYS = (
    TableAction("Select the whole rows", GridView.select_whole_rows, "Shift+Space", _has_cells),
    TableAction("Select the whole columns", GridView.select_whole_columns, "Ctrl+Space", _has_cells),
    *(CUT, COPY, COPY_HEADED, PASTE, PASTE_NEW, FILL_DOWN, FILL_RIGHT),
    TableAction("Enter today's date", filling.enter_today, "Ctrl+;|Ctrl+Shift+;", _is_editable),
    TableAction("Clear the cells, or delete whole selected rows", _clear_or_delete, "Del|Ctrl+Backspace", _has_records),
    TableAction(
        "Type the cell afresh",
        _retype,
        "Backspace",
        lambda view: view.grid.flags(view.currentIndex()) & Qt.ItemFlag.ItemIsEditable,
    ),
    *(FIND, REPLACE, FILTER, REAPPLY, TOTALS, PRINT),
    TableAction("Forget a cut, and the marks of refused cells", _let_go, "Esc", lambda v: v.cut or v.grid.refusals),
)


def action_for_key(view: GridView, event: QKeyEvent) -> TableAction | None:
    return next((each for each in WITH_KEYS if is_pressed(event, each.keys) and each.applies(view)), None)


def run_in_focused_table(workspace: Workspace, text: str) -> None:
    view, action = workspace.window.focusWidget(), next(each for each in WITH_KEYS if each.text == text)
    if isinstance(view, GridView) and action.applies(view):
        view.select_cursor()
        action.run(view)
    else:
        workspace.say("Select some cells of a table first.")
