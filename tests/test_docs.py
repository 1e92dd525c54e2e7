import re
from functools import cache

import pytest

from fmdesk import api
from fmdesk.cli.arguments import parser
from fmdesk.cli.summaries import COMMANDS
from fmdesk.reports.catalogue import REPORTS
from fmdesk.selftest.runner import CHECKS
from fmdesk.ui.commands.menus import MENUS
from fmdesk.ui.help.page_view import resolved
from fmdesk.ui.help.pages import manual_pages, parse_page
from fmdesk.ui.help.topics import COMMAND_PAGES, topic_of
from fmdesk.ui.page_ids import LowerTabId, PageId
from tests.support.folders import ROOT

NAMES = ["README.md", *sorted(each.relative_to(ROOT).as_posix() for each in (ROOT / "docs").rglob("*.md"))]


def text_of(*names):
    return "\n".join((ROOT / name).read_text(encoding="utf-8") for name in names)


@cache
def page_called(name):
    return parse_page(name, text_of(name))


def broken_in(page):
    """Only pages and assets/ are shipped, so a link to any other file would be dead in the Help window."""
    addresses = {*NAMES, *(section.address for name in NAMES for section in page_called(name).sections)}
    pictures = {f"assets/{each.name}" for each in (ROOT / "assets").iterdir()}
    links = [each for each in page.links if not each.startswith("https://") and resolved(page, each) not in addresses]
    return links + [each for each in page.pictures if resolved(page, each) not in pictures]


@pytest.mark.parametrize("name", NAMES)
def test_every_link_and_picture_resolves(name):
    assert broken_in(page_called(name)) == []


def test_a_missing_page_heading_or_picture_is_noticed():
    text = "# A\n[a](plan.md#drawing) [b](gone.md) [c](plan.md#gone) ![d](../../assets/pack.png) ![e](pack.png)"
    assert broken_in(parse_page("docs/reference/new.md", text)) == ["gone.md", "plan.md#gone", "pack.png"]


def test_the_manual_holds_every_page_but_those_for_developers():
    for_users = [name for name in NAMES if name.startswith("docs/") and not name.startswith("docs/developers/")]
    assert sorted(page.name for page in manual_pages()) == for_users


def test_no_link_in_the_manual_leads_out_of_it():
    pages = manual_pages()
    targets = {resolved(page, link).partition("#")[0] for page in pages for link in page.links}
    assert targets - {page.name for page in pages} == set()


def test_the_contents_call_each_page_by_its_title():
    contents = text_of("docs/README.md")
    entries = [f"[{page.title}]({page.name.removeprefix('docs/')})" for page in manual_pages()[1:]]
    assert [each for each in entries if each not in contents] == []


def test_the_developers_contents_list_all_their_pages():
    contents = page_called("docs/developers/README.md")
    listed = {contents.name, *(resolved(contents, link) for link in contents.links)}
    assert [name for name in NAMES if name.startswith("docs/developers/") and name not in listed] == []


def test_every_how_to_page_has_numbered_steps():
    assert [name for name in NAMES if name.startswith("docs/how-to/") and "<ol>" not in page_called(name).html] == []


def test_every_picture_is_shown_and_is_made_by_the_script():
    shown = {resolved(page, picture) for page in map(page_called, NAMES) for picture in page.pictures}
    script = text_of("packaging/screenshots.py")
    for picture in (ROOT / "assets").glob("*.png"):
        assert f"assets/{picture.name}" in shown
        assert f'"{picture.stem}"' in script


def test_every_pane_and_dialog_has_a_page_for_f1():
    addresses = {each for page in manual_pages() for each in (page.name, *(part.address for part in page.sections))}
    assert [pane for pane in (*PageId, *LowerTabId) if topic_of(pane) not in addresses] == []
    sources = "".join(each.read_text("utf-8") for each in (ROOT / "fmdesk" / "ui").rglob("*.py"))
    own = re.findall(r'(?:help_page =|TableKind\.\w+:) "(.+\.md.*)"', sources)
    assert own
    assert [each for each in (*COMMAND_PAGES, *own) if f"docs/how-to/{each}" not in addresses] == []


def test_every_check_of_the_self_test_is_described():
    assert [name for name in CHECKS if f"`{name}`" not in text_of("docs/reference/installing.md")] == []


def test_every_report_and_function_of_the_api_is_described():
    assert [each.name for each in REPORTS if f"`{each.name}`" not in text_of("docs/reference/printing.md")] == []
    assert [
        name for name in api.__all__ if not re.search(rf"[`.]{name}\b", text_of("docs/reference/command-line.md"))
    ] == []


@pytest.mark.parametrize("command", COMMANDS)
def test_every_flag_is_described(command, capsys):
    with pytest.raises(SystemExit):
        parser().parse_args([command, "--help"])
    flag = re.compile(r"--[a-z][a-z-]+")
    assert set(flag.findall(capsys.readouterr().out)) - set(flag.findall(text_of(*NAMES))) == set()


def menu_paths(entries, above=""):
    for entry in filter(None, entries):
        title, inner = entry if isinstance(entry, tuple) else (entry.text, ())
        yield (path := above + title.replace("&", ""))
        yield from menu_paths(inner, f"{path} ▸ ")


def test_every_path_through_the_menus_exists():
    paths = list(menu_paths(MENUS.items()))
    named = re.findall(r"\*(\w[^*]* ▸ [^*]+)\*", " ".join(text_of(*NAMES).split()))
    assert len(named) > 30
    assert [each for each in named if not any(path.startswith(each) for path in paths)] == []
