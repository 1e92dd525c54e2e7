"""The manual's pages: Markdown from docs/, as HTML to show and as sections to search."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

from markdown_it import MarkdownIt
from markdown_it.token import Token

from fmdesk.files import shipped

FRONT = "README.md"
_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")
_README_HEADING = "\n## Manual\n"


@dataclass(frozen=True)
class Section:
    """A heading of the manual, with the plain text under it."""

    address: str  # Like "docs/reference/plan.md#drawing".
    title: str
    text: str


@dataclass(frozen=True)
class Page:
    """One page of the manual."""

    name: str  # Its path from the top of the project.
    html: str
    sections: tuple[Section, ...]
    links: dict[str, str]  # Each target, with its words. Targets and pictures are relative to the page.
    pictures: tuple[str, ...]

    @property
    def title(self) -> str:
        return self.sections[0].title


def _plain(token: Token) -> str:
    if token.children is None:
        return token.content
    return "".join(" " if each.type == "softbreak" else each.content for each in token.children)


def _anchor(heading: str) -> str:
    """Return a heading's anchor as code hosts make it, so that one link works both there and here."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


def parse_page(name: str, markdown: str) -> Page:
    tokens = _MARKDOWN.parse(markdown)
    starts = [number for number, token in enumerate(tokens) if token.type == "heading_open"]
    sections = []
    for start, end in pairwise([*starts, len(tokens)]):
        title = _plain(tokens[start + 1])
        tokens[start].attrSet("id", anchor := _anchor(title))
        text = " ".join(filter(None, map(_plain, tokens[start + 2 : end])))
        sections.append(Section(f"{name}#{anchor}", title, text))
    inline = [child for token in tokens for child in token.children or ()]
    return Page(
        name,
        _MARKDOWN.renderer.render(tokens, _MARKDOWN.options, {}),
        tuple(sections),
        {str(each.attrs["href"]): words.content for each, words in pairwise(inline) if each.type == "link_open"},
        tuple(str(each.attrs["src"]) for each in inline if each.type == "image"),
    )


def _read(name: str) -> str:
    return shipped(name).read_text(encoding="utf-8")


def manual_pages() -> list[Page]:
    """Return all pages. The README's table of pages comes first, and gives the others their order."""
    front = parse_page(FRONT, "# fmdesk manual\n" + _read(FRONT).partition(_README_HEADING)[2])
    order = {name: number for number, name in enumerate(front.links)}
    names = sorted(
        f"{folder}/{path.name}"
        for folder in ("docs", "docs/how-to", "docs/reference")
        for path in shipped(folder).glob("*.md")
    )
    names.sort(key=lambda name: order.get(name, len(order)))
    return [front, *(parse_page(name, _read(name)) for name in names)]


def search(pages: Iterable[Page], words: Iterable[str]) -> list[tuple[Page, Section]]:
    """Return the sections that hold every word, ranked by matches in the heading and then in the text."""
    wanted, found = [each.casefold() for each in words], []
    for page in pages:
        for section in page.sections:
            title, text = section.title.casefold(), section.text.casefold()
            if all(word in title or word in text for word in wanted):
                found.append(((-sum(word in title for word in wanted), -sum(map(text.count, wanted))), page, section))
    return [(page, section) for _, page, section in sorted(found, key=lambda each: each[0])]
