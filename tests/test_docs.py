from pathlib import Path

import pytest

from fmdesk.selftest.runner import CHECKS
from fmdesk.ui.help.page_view import resolved
from fmdesk.ui.help.pages import manual_pages, parse_page

ROOT = Path(__file__).parent.parent
NAMES = ["README.md", *sorted(f"docs/{each.name}" for each in (ROOT / "docs").glob("*.md"))]


def page_called(name):
    return parse_page(name, (ROOT / name).read_text(encoding="utf-8"))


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
    text = "# A\n[a](plan.md#drawing) [b](gone.md) [c](plan.md#gone) ![d](../assets/pack.png) ![e](pack.png)"
    assert broken_in(parse_page("docs/new.md", text)) == ["gone.md", "plan.md#gone", "pack.png"]


def test_the_readme_lists_every_page():
    front, *pages = manual_pages()
    assert [each.name for each in pages if each.name not in front.links] == []


def test_every_check_of_the_self_test_is_described():
    text = (ROOT / "docs" / "installing.md").read_text(encoding="utf-8")
    assert [name for name in CHECKS if f"`{name}`" not in text] == []
