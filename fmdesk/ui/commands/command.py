"""Declaring a command once, and deriving its actions, menus and buttons."""

import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QObject, QPoint, QSize, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QAbstractScrollArea, QMenu, QToolBar, QWidget

from fmdesk.errors import Cancelled, Refused
from fmdesk.model.base import Record
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.formatting import literal
from fmdesk.ui.widgets.keys import key_sequences
from fmdesk.ui.widgets.style import icon
from fmdesk.ui.workspace import Aspect, Update, Workspace

Test = Callable[[Workspace], object]


@dataclass(frozen=True, eq=False)
class Command:
    """Something that the user can do from a menu, a button or a shortcut."""

    text: str
    run: Callable[[Workspace], object]
    shortcut: str = ""
    icon: str = ""
    when: Test = bool  # The command is enabled while this holds.
    checked: Test | None = None
    title: Callable[[Workspace], str] | None = None  # It replaces `text`, for a command whose caption changes.
    brief: str = ""  # This shorter caption is used on buttons.
    needs_project: bool = True
    # macOS would otherwise guess from the text which entries to move to its application menu.
    role: QAction.MenuRole = QAction.MenuRole.NoRole


@dataclass(frozen=True)
class ChangingMenu:
    """A submenu whose entries are listed each time that it opens."""

    text: str
    fill: Callable[[Workspace, QMenu], object]


Entries = Sequence["Command | ChangingMenu | tuple[str, Entries] | None"]  # A command, a submenu or a separator.


def command(
    text: str,
    shortcut: str = "",
    icon: str = "",
    when: Test = bool,
    *,
    checked: Test | None = None,
    title: Callable[[Workspace], str] | None = None,
    brief: str = "",
    needs_project: bool = True,
) -> Callable[[Callable[[Workspace], object]], Command]:
    """Return a decorator that turns a function of the workspace into a Command."""
    return lambda run: Command(text, run, shortcut, icon, when, checked, title, brief, needs_project)


def option(text: str, name: str, default: bool, icon: str = "") -> Command:
    """Return a command that turns a display option on or off."""

    def is_on(workspace: Workspace) -> bool:
        return bool(workspace.options.get(name, default))

    return Command(text, lambda workspace: workspace.set_option(name, not is_on(workspace)), icon=icon, checked=is_on)


def request(text: str, name: str, shortcut: str = "", icon: str = "") -> Command:
    """Return a command that asks a pane to do something, through `Workspace.asked`."""
    return Command(text, lambda workspace: workspace.asked.emit(name), shortcut, icon)


def any_selected(*kinds: type[Record]) -> Test:
    return lambda workspace: any(workspace.selected(kind) for kind in kinds)


def guarded(workspace: Workspace, action: Callable[[], object]) -> None:
    """Run an action, and show the user any refusal or error that it raises."""
    try:
        with workspace.working():
            action()
    except Refused as refusal:
        prompts.tell(workspace.window, str(refusal), warning=True)
    except Cancelled:
        pass
    except Exception as error:  # Before the event loop runs, nothing else would report it and carry on.
        sys.excepthook(type(error), error, error.__traceback__)


class Actions(QObject):
    """One QAction for each command, kept enabled and checked as the workspace changes."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace = workspace
        self.all: dict[Command, QAction] = {}
        self.running: list[Command] = []  # The innermost is last.
        self._with_icons: set[QAction] = set()
        workspace.updated.connect(self._refresh)

    def __getitem__(self, wanted: Command) -> QAction:
        if wanted not in self.all:
            action = self.all[wanted] = QAction(wanted.text, self)
            action.setShortcuts(key_sequences(wanted.shortcut))
            action.setMenuRole(wanted.role)
            action.setCheckable(wanted.checked is not None)
            keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
            action.setToolTip(wanted.text.replace("&", "").rstrip("…") + (f" ({keys})" if keys else ""))
            action.setIconText((wanted.brief or wanted.text).replace("&", ""))
            action.triggered.connect(lambda: self._run(wanted))
            self._follow(wanted, action, new_look=True)
        return self.all[wanted]

    def _run(self, wanted: Command) -> None:
        self.running.append(wanted)
        try:
            guarded(self._workspace, lambda: wanted.run(self._workspace))
        finally:
            self.running.pop()
        self._follow(wanted, self.all[wanted], new_look=False)

    def _follow(self, wanted: Command, action: QAction, *, new_look: bool) -> None:
        workspace = self._workspace
        enabled = bool((workspace.document or not wanted.needs_project) and wanted.when(workspace))
        if enabled != action.isEnabled():
            action.setEnabled(enabled)
        if wanted.checked:
            action.setChecked(bool(wanted.checked(workspace)))
        if wanted.title:
            action.setText(literal(wanted.title(workspace)))
        if new_look and action in self._with_icons:
            action.setIcon(icon(wanted.icon, workspace.theme))

    def with_icon(self, wanted: Command) -> QAction:
        """Return a command's action with its icon. Icons are drawn only when they are about to be seen."""
        if wanted.icon and (action := self[wanted]) not in self._with_icons:
            self._with_icons.add(action)
            action.setIcon(icon(wanted.icon, self._workspace.theme))
        return self[wanted]

    def _refresh(self, update: Update) -> None:
        for wanted, action in self.all.items():
            if update.aspects != Aspect.TIME or wanted.checked:  # Sliding the date must stay cheap.
                self._follow(wanted, action, new_look=update.has(Aspect.LOOK) and not update.has(Aspect.OPENED))


def actions_of(workspace: Workspace) -> Actions:
    return workspace.findChild(Actions) or Actions(workspace)


def fill_menu(workspace: Workspace, menu: QMenu, entries: Entries, *, only_enabled: bool = False) -> None:
    actions = actions_of(workspace)

    def load_icons() -> None:
        for entry in entries:
            if isinstance(entry, Command):
                actions.with_icon(entry)

    menu.aboutToShow.connect(load_icons)
    for entry in entries:
        if entry is None:
            menu.addSeparator()
        elif isinstance(entry, ChangingMenu):
            submenu = menu.addMenu(entry.text)
            submenu.aboutToShow.connect(partial(entry.fill, workspace, submenu))
        elif isinstance(entry, tuple):
            fill_menu(workspace, menu.addMenu(entry[0]), entry[1])
        elif (action := actions[entry]).isEnabled() or not only_enabled:
            menu.addAction(action)


def tool_bar(workspace: Workspace, entries: Sequence[Command | None], *, text: bool = False) -> QToolBar:
    bar = QToolBar()
    bar.setIconSize(QSize(18, 18))
    bar.setToolButtonStyle(
        Qt.ToolButtonStyle.ToolButtonTextBesideIcon if text else Qt.ToolButtonStyle.ToolButtonIconOnly
    )
    for entry in entries:
        if entry is None:
            bar.addSeparator()
            continue
        bar.addAction(action := actions_of(workspace).with_icon(entry))
        # Buttons with only an icon are all in the menus, and would double the stops of the Tab key.
        if text and (button := bar.widgetForAction(action)):
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    return bar


def offer_context_menu(workspace: Workspace, widget: QWidget, entries: Entries) -> None:
    def show(at: QPoint) -> None:
        menu = QMenu(widget)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        fill_menu(workspace, menu, entries, only_enabled=True)
        menu.popup((widget.viewport() if isinstance(widget, QAbstractScrollArea) else widget).mapToGlobal(at))

    widget.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
    widget.customContextMenuRequested.connect(show)
