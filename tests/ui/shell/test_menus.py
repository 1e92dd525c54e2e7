import importlib
import pkgutil
import re
from collections import defaultdict

import pytest
from PySide6.QtGui import QKeySequence

from fmdesk.ui import commands
from fmdesk.ui.commands import context
from fmdesk.ui.commands.command import Command
from fmdesk.ui.commands.menus import MENUS
from fmdesk.ui.shell.window import MENU_TITLES


def commands_in(value):
    if isinstance(value, tuple | list):
        return {command for each in value for command in commands_in(each)}
    return {value} if isinstance(value, Command) else set()


def menus_in(name, entries):
    yield pytest.param([each[0] if isinstance(each, tuple) else each.text for each in entries if each], id=name)
    for each in entries:
        if isinstance(each, tuple):
            yield from menus_in(f"{name}/{each[0]}", each[1])


def shared(pairs):
    """Return the keys that more than one text uses, each with those texts."""
    owners = defaultdict(list)
    for key, text in pairs:
        owners[key].append(text)
    return {key: texts for key, texts in owners.items() if len(texts) > 1}


def declared_keys():
    modules = [
        importlib.import_module(f"{commands.__name__}.{each.name}") for each in pkgutil.iter_modules(commands.__path__)
    ]
    declared = commands_in([*MENUS.values(), *(value for module in modules for value in vars(module).values())])
    return [(QKeySequence(key).toString(), each.text) for each in declared for key in each.shortcut.split("|") if key]


def test_no_shortcut_is_one_that_a_desktop_keeps_for_itself(qapp):
    macos = "Ctrl+M Ctrl+Alt+M Ctrl+H Ctrl+Alt+H Ctrl+Shift+Q Ctrl+Space Ctrl+Tab Ctrl+` Ctrl+, Ctrl+Alt+D F11"
    macos += " Ctrl+Shift+3 Ctrl+Shift+4 Ctrl+Shift+5 Ctrl+Shift+M Ctrl+Shift+A Ctrl+Shift+/"
    others = "Alt+F4 Alt+Tab Alt+Space Ctrl+Esc Ctrl+Alt+T Ctrl+Alt+L Ctrl+Shift+U"
    kept = {QKeySequence(key).toString() for key in f"{macos} {others}".split()}
    assert [each for each in declared_keys() if each[0] in kept] == []


def test_no_two_commands_share_a_shortcut(qapp):
    keys = declared_keys()
    assert len(keys) > 40 and all(key for key, _ in keys)
    assert shared([*keys, *((QKeySequence.mnemonic(title).toString(), title) for title in MENUS)]) == {}


@pytest.mark.parametrize(
    "texts",
    [
        *menus_in("bar", list(MENUS.items())),
        *(
            menu
            for name, entries in vars(context).items()
            if re.fullmatch("[A-Z][A-Z_]+", name)
            for menu in menus_in(name, entries)
        ),
    ],
)
def test_no_two_entries_of_a_menu_share_a_mnemonic(texts):
    assert (
        shared((letter.lower(), text) for text in texts for letter in re.findall("&(.)", text) if letter != "&") == {}
    )


def test_the_menus_that_show_while_loading_are_those_that_get_filled():
    assert tuple(MENUS) == MENU_TITLES
