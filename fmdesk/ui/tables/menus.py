"""The menus of a table: on a cell, on a heading, and behind its buttons."""

from collections.abc import Callable, Iterable
from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QMenu

from fmdesk.ui.commands.command import fill_menu, guarded
from fmdesk.ui.tables import actions, named_views
from fmdesk.ui.tables.actions import TableAction
from fmdesk.ui.tables.grid import GridView
from fmdesk.ui.widgets.formatting import literal
from fmdesk.ui.widgets.keys import key_name


def _add(view: GridView, menu: QMenu, text: str, run: Callable[[], object], *, checked: bool | None = None) -> None:
    action = menu.addAction(literal(text))
    action.setCheckable(checked is not None)
    action.setChecked(bool(checked))
    action.triggered.connect(lambda: guarded(view.find_workspace(), run))


def _add_actions(view: GridView, menu: QMenu, wanted: Iterable[TableAction]) -> None:
    for each in wanted:
        if each.applies(view):
            text = f"{each.text}\t{key_name(each.keys)}" if each.keys else each.text
            _add(view, menu, text, partial(each.run, view), checked=each.checked(view) if each.checked else None)


def _add_submenu(view: GridView, menu: QMenu, title: str, fill: Callable[[GridView, QMenu], object]) -> None:
    def refill() -> None:
        submenu.clear()
        fill(view, submenu)

    menu.addMenu(submenu := QMenu(title, menu))
    submenu.aboutToShow.connect(refill)


def fill_column_choices(view: GridView, menu: QMenu) -> None:
    menu.setStyleSheet("QMenu { menu-scrollable: 1; }")
    for number, column in enumerate(view.grid.columns):
        is_shown = not view.isColumnHidden(number)
        _add(view, menu, column.heading, partial(view.show_column, number, not is_shown), checked=is_shown)


def _fill_groups(view: GridView, menu: QMenu) -> None:
    model = view.grid
    _add(view, menu, "Nothing", partial(model.change, group_by=""), checked=model.group_column is None)
    for number in view.shown_columns():
        column, is_chosen = model.columns[number], model.group_column == number
        _add(view, menu, column.title, partial(model.change, group_by=column.key), checked=is_chosen)


def _fill_view(view: GridView, menu: QMenu) -> None:
    saved = named_views.views_of(view)
    _add(view, menu, "The usual view", partial(named_views.show_usual_view, view))
    for each in saved:
        _add(
            view,
            menu,
            each.name,
            partial(named_views.show_view, view, each),
            checked=named_views.is_showing(view, each),
        )
    _add(view, menu, "Save this view…", partial(named_views.save_view, view))
    if saved:
        _add(view, menu, "Delete a view…", partial(named_views.delete_view, view))
    menu.addSeparator()
    _add_submenu(view, menu, "Group by", _fill_groups)
    _add_actions(view, menu, (actions.FOLD, actions.UNFOLD, actions.TOTALS, actions.CLEAR_FILTERS, actions.REAPPLY))


def _fill_export(view: GridView, menu: QMenu) -> None:
    _add_actions(view, menu, (actions.EXPORT, actions.PRINT, actions.EXPORT_FOR_IMPORT))


def _move(view: GridView, column: int, neighbour: int) -> None:
    header = view.horizontalHeader()
    header.moveSection(header.visualIndex(column), header.visualIndex(neighbour))
    view.columns_changed()


def _freeze(view: GridView, count: int) -> None:
    view.frozen = count
    view.columns_changed()
    if count and not view.frozen_columns():
        view.find_workspace().say(
            "Those columns fill the table. They are frozen once it is wider or they are narrower."
        )


def _fill_column(view: GridView, menu: QMenu, column: int) -> None:
    model, shown = view.grid, view.shown_columns()
    place, title = shown.index(column), model.columns[column].title
    if view.is_arrangeable:
        _add(view, menu, "Sort ascending", partial(model.sort, column, Qt.SortOrder.AscendingOrder))
        _add(view, menu, "Sort descending", partial(model.sort, column, Qt.SortOrder.DescendingOrder))
        if model.sort_order.keys() - {column}:
            _add(view, menu, "Then sort ascending", partial(model.then_sort, column, descending=False))
            _add(view, menu, "Then sort descending", partial(model.then_sort, column, descending=True))
        if model.criteria.sort:
            _add(view, menu, "Back to the usual order", partial(model.sort, -1))
        _add(view, menu, f"Filter…\t{key_name(actions.FILTER.keys)}", partial(view.offer_filter, column))
        is_grouped = model.group_column == column
        group = partial(model.change, group_by="" if is_grouped else model.columns[column].key)
        _add(view, menu, f"Group by {title}", group, checked=is_grouped)
        menu.addSeparator()
    if view.frozen != place + 1:
        _add(view, menu, f"Freeze up to {title}", partial(_freeze, view, place + 1))
    if view.frozen:
        _add(view, menu, "Unfreeze", partial(_freeze, view, 0))
    for text, neighbours in (("Move left", shown[:place][-1:]), ("Move right", shown[place + 1 :][:1])):
        if neighbours:
            _add(view, menu, text, partial(_move, view, column, neighbours[0]))
    _add(view, menu, "Fit the width", partial(view.fit_column, column))
    if len(shown) > 1:
        _add(view, menu, f"Hide {title}", partial(view.show_column, column, False))


def _fill_columns(view: GridView, menu: QMenu) -> None:
    view.fill_column_menu(menu)


BUTTON_MENUS = {"View": _fill_view, "Columns": _fill_columns, "Export": _fill_export}


def _new_menu(view: GridView) -> QMenu:
    menu = QMenu(view)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    return menu


def _add_button_menus(view: GridView, menu: QMenu) -> None:
    for title, fill in BUTTON_MENUS.items():
        if view.is_arrangeable or fill is _fill_export:
            _add_submenu(view, menu, title, fill)


def offer_column_menu(view: GridView, column: int, at: QPoint) -> None:
    menu = _new_menu(view)
    if column >= 0:
        _fill_column(view, menu, column)
        menu.addSeparator()
    _add_button_menus(view, menu)
    menu.popup(at)


def _fill_cells(view: GridView, menu: QMenu) -> None:
    _add_actions(view, menu, (actions.COPY_HEADED, actions.PASTE_NEW, actions.FILL_DOWN, actions.FILL_RIGHT))
    _add_actions(view, menu, (actions.CLEAR, actions.FIND, actions.REPLACE, actions.KEEP_VALUE))


def offer_cell_menu(view: GridView, at: QPoint) -> None:
    """Offer the table's own actions, and then the commands for the selected records."""
    menu = _new_menu(view)
    _add_actions(view, menu, (actions.COPY,) if view.is_list else (actions.CUT, actions.COPY, actions.PASTE))
    if not view.is_list:
        _add_submenu(view, menu, "Cells", _fill_cells)
        _add_submenu(view, menu, "This column", lambda _, inner: _fill_column(view, inner, view.current_column()))
    _add_submenu(view, menu, "Table", _add_button_menus)
    menu.addSeparator()
    fill_menu(view.find_workspace(), menu, view.menu_entries, only_enabled=True)
    menu.popup(at)
