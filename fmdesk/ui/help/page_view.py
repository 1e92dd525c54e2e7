"""Showing one page of the manual."""

import posixpath
from collections.abc import Sequence

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QResizeEvent, QTextCursor, QTextDocument, QTextOption
from PySide6.QtWidgets import QFrame, QTextBrowser, QTextEdit

from fmdesk.drawing.theme import Theme
from fmdesk.files import shipped
from fmdesk.ui.help.pages import Page
from fmdesk.ui.widgets.containment import contained

_MARGIN = 22
_SHEET = """
body {{ color: {text}; }}
h1, h2, h3 {{ font-weight: 600; }}
h2, h3 {{ margin-top: 22px; margin-bottom: 8px; }}
p, li {{ line-height: 125%; }}
li {{ margin-bottom: 5px; }}
a {{ color: {accent}; }}
code {{ background-color: {stripe}; }}
pre {{ white-space: pre-wrap; }}
table {{ border-collapse: collapse; margin-top: 6px; margin-bottom: 10px; }}
th, td {{ border-bottom: 1px solid {rule}; padding: 5px 8px; }}
th {{ background-color: {stripe}; text-align: left; font-weight: 600; }}
td.code {{ background-color: {stripe}; border: none; padding: 10px; }}
"""
# Qt's rich text takes a table's width only as an attribute, and pads nothing but cells.
_FOR_QT = {
    "<table>": '<table width="99%">',  # Its columns are rounded up, and at 100% would bring a scroll bar.
    "<pre>": '<table width="100%"><tr><td class="code"><pre>',
    "\n</code></pre>": "</code></pre></td></tr></table>",
    "<p><img": '<p style="line-height: 100%"><img',
}


def resolved(page: Page, link: str) -> str:
    """Return the target of a page's link or picture, as a path from the top of the project."""
    if link.startswith("#"):
        return page.name + link
    return posixpath.normpath(posixpath.join(posixpath.dirname(page.name), link))


class PageView(QTextBrowser):
    """Shows one page of the manual in the window's theme."""

    def __init__(self) -> None:
        super().__init__(openLinks=False)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setWordWrapMode(QTextOption.WrapMode.WordWrap)
        # Without a permanent scroll bar, a picture that only just fits would make it come and go for ever.
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.document().setDocumentMargin(_MARGIN)
        font = self.font()
        font.setPointSizeF(font.pointSizeF() + 1)
        self.setFont(font)
        self.pictures: dict[str, QImage] = {}

    def show_page(self, page: Page, theme: Theme) -> None:
        colours = {name: getattr(theme, name).name() for name in ("text", "accent", "stripe", "rule")}
        self.document().setDefaultStyleSheet(_SHEET.format(**colours))
        html = page.html
        for usual, own in _FOR_QT.items():
            html = html.replace(usual, own)
        self.pictures = {each: QImage(str(shipped(resolved(page, each)))) for each in page.pictures}
        self.setHtml(f"<body>{html}</body>")
        self._fit_pictures()

    def _fit_pictures(self) -> None:
        """Scale the pictures smoothly. Qt's own scaling drops pixels, and with them a screenshot's small print."""
        document, ratio = self.document(), self.devicePixelRatioF()
        room = max(self.viewport().width() - 2 * _MARGIN, _MARGIN)
        for name, picture in self.pictures.items():
            if not picture.isNull():
                width = int(min(room, picture.width()) * ratio)
                fitted = picture.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)
                fitted.setDevicePixelRatio(ratio)
                document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(name), fitted)
                document.markContentsDirty(0, document.characterCount())

    @contained
    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_pictures()
        super().resizeEvent(event)

    def mark(self, words: Sequence[str], theme: Theme) -> None:
        """Highlight every occurrence of the words."""
        marks = []
        for word in words:
            found = QTextCursor(self.document())
            while not (found := self.document().find(word, found)).isNull():
                marks.append(mark := QTextEdit.ExtraSelection())
                mark.cursor = found
                mark.format.setBackground(theme.tint("#FFC247", 0.6))
        self.setExtraSelections(marks)

    def scroll_to_mark(self) -> None:
        """Scroll down to the first highlighted word, if a long section has it out of view."""
        tops = (self.cursorRect(each.cursor).top() for each in self.extraSelections())
        first, height = min((top for top in tops if top >= 0), default=0), self.viewport().height()
        if first > height - 2 * _MARGIN:
            self.verticalScrollBar().setValue(self.verticalScrollBar().value() + first - height // 3)
