"""How the window's height is shared between the main tab and the timeline below it."""

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QSplitter, QStackedWidget, QTabWidget, QWidget

from fmdesk.ui import settings
from fmdesk.ui.page_ids import PageId

_USUAL_SHARE, _LEAST_SHARE = 0.33, 0.12
_SHARES = {PageId.PLAN: _USUAL_SHARE, PageId.SCHEDULE: 0.48}  # On other tabs it starts folded away.


class LowerRoom(QObject):
    """Each main tab remembers its own share for the lower tabs, and whether they are folded down to their captions."""

    def __init__(self, upper: QWidget, lower: QTabWidget) -> None:
        self.splitter = QSplitter(Qt.Orientation.Vertical, handleWidth=1, childrenCollapsible=False)
        super().__init__(self.splitter)
        self._upper, self._lower, self._page_id = upper, lower, PageId.PLAN
        self.is_filling = False
        self.splitter.addWidget(upper)
        self.splitter.addWidget(lower)
        self.splitter.splitterMoved.connect(self._remember_share)
        self.show_page(PageId.PLAN)

    @property
    def is_folded(self) -> bool:
        return bool(settings.recall(f"timeline-folded/{self._page_id}", self._page_id not in _SHARES))

    def show_page(self, page_id: PageId) -> None:
        self._page_id, self.is_filling = page_id, False
        self._arrange()

    def set_folded(self, folded: bool) -> None:
        if folded != self.is_folded:
            settings.remember(f"timeline-folded/{self._page_id}", folded)
        self.is_filling &= not folded
        self._arrange()

    def set_filling(self, filling: bool) -> None:
        """Give the lower tabs the whole window, until another main tab is chosen."""
        self.is_filling = filling
        self._arrange()

    def _remember_share(self) -> None:
        upper, lower = self.splitter.sizes()
        if upper and lower and not self.is_folded:
            settings.remember(f"timeline-share/{self._page_id}", max(lower / (upper + lower), _LEAST_SHARE))

    def _arrange(self) -> None:
        is_folded, body = self.is_folded and not self.is_filling, self._lower.findChild(QStackedWidget)
        assert body
        self._upper.setVisible(not self.is_filling)
        body.setVisible(not is_folded)
        captions = self._lower.tabBar().sizeHint().height() + 2
        self._lower.setMinimumHeight(captions if is_folded else 0)
        self._lower.setMaximumHeight(captions if is_folded else 1_000_000)
        share = settings.recall(f"timeline-share/{self._page_id}", _SHARES.get(self._page_id, _USUAL_SHARE))
        self.splitter.setSizes([round(10_000 * (1 - share)), round(10_000 * share)])
