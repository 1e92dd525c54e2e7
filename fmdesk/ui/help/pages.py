"""The manual's pages: Markdown from docs/, as HTML to show and as sections to search."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from markdown_it import MarkdownIt
from markdown_it.token import Token

from fmdesk.files import shipped

FRONT = "docs/README.md"
_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")
_REFERENCE = "docs/reference/"
_LITTLE_WORDS = frozenset({"a", "an", "the", "how", "do", "can", "i", "we", "my", "to", "of", "is", "what", "where"})


@dataclass(frozen=True)
class Section:
    """A heading of the manual, with the plain text under it."""

    address: str  # Like "docs/reference/plan.md#drawing".
    title: str
    text: str
    links: tuple[str, ...]  # Relative to the page.


@dataclass(frozen=True)
class Page:
    """One page of the manual."""

    name: str  # Its path from the top of the project.
    html: str
    sections: tuple[Section, ...]
    pictures: tuple[str, ...]  # Relative to the page.

    @property
    def title(self) -> str:
        return self.sections[0].title

    @property
    def links(self) -> list[str]:
        return [link for section in self.sections for link in section.links]


def _plain(token: Token) -> str:
    if token.children is None:
        return token.content
    return "".join(" " if each.type == "softbreak" else each.content for each in token.children)


def _anchor(heading: str) -> str:
    """Return a heading's anchor as code hosts make it, so that one link works both there and here."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


def _targets(tokens: Iterable[Token], attribute: str) -> tuple[str, ...]:
    inline = (child for token in tokens for child in token.children or ())
    return tuple(str(each.attrs[attribute]) for each in inline if attribute in each.attrs)


def parse_page(name: str, markdown: str) -> Page:
    tokens = _MARKDOWN.parse(markdown)
    starts = [number for number, token in enumerate(tokens) if token.type == "heading_open"]
    sections = []
    for start, end in pairwise([*starts, len(tokens)]):
        title = _plain(tokens[start + 1])
        tokens[start].attrSet("id", anchor := _anchor(title))
        text = " ".join(filter(None, map(_plain, tokens[start + 2 : end])))
        sections.append(Section(f"{name}#{anchor}", title, text, _targets(tokens[start:end], "href")))
    return Page(
        name,
        _MARKDOWN.renderer.render(tokens, _MARKDOWN.options, {}),
        tuple(sections),
        _targets(tokens, "src"),
    )


def _read(name: str) -> Page:
    return parse_page(name, shipped(name).read_text(encoding="utf-8"))


def pages_listed(section: Section) -> list[str]:
    """Return the names of the pages that a section of the front page lists."""
    return [f"docs/{link}" for link in section.links]


def manual_pages() -> list[Page]:
    """Return the front page, and then the pages that it lists. The developers' pages are not among them."""
    front = _read(FRONT)
    return [front, *(_read(name) for section in front.sections for name in pages_listed(section))]


def search_words(query: str) -> list[str]:
    """Return what to look for, so that "How do I print labels?" also finds "printing a label"."""
    words = [each.strip('?!.,"“”') for each in query.casefold().split()]
    telling = [each for each in words if each not in _LITTLE_WORDS] or words
    return [each.removesuffix("s") if len(each) > 3 else each for each in telling if each]


def search(pages: Iterable[Page], words: Sequence[str]) -> list[tuple[Page, Section]]:
    """Return the sections that hold every word. Matches in a heading come first, and steps before the reference."""
    found = []
    for page in pages:
        for section in page.sections:
            title, text = section.title.casefold(), section.text.casefold()
            if page.name != FRONT and all(word in title or word in text for word in words):
                in_title, in_text = sum(word in title for word in words), sum(map(text.count, words))
                found.append(((-in_title, page.name.startswith(_REFERENCE), -in_text), page, section))
    return [(page, section) for _, page, section in sorted(found, key=lambda each: each[0])]
