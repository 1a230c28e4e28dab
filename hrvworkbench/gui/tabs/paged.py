"""A tab of several pages, each built when it is first shown."""

from typing import ClassVar

from hrvworkbench.gui.analyser import Analyser
from hrvworkbench.gui.document import Document
from hrvworkbench.gui.tabs.base import ResultTab, Tab
from hrvworkbench.gui.widgets.basics import column, holder
from hrvworkbench.gui.widgets.switcher import Switcher


class PagedTab(Tab):
    kinds: ClassVar[tuple[type[ResultTab], ...]]

    def __init__(self, document: Document, analyser: Analyser) -> None:
        super().__init__(document, analyser)
        self.groups = self.kinds[0].groups
        self._places = {kind: column() for kind in self.kinds}
        self.pages = Switcher({kind.title: holder(place) for kind, place in self._places.items()})
        self.pages.switched.connect(self._switch)
        self._built: dict[type[ResultTab], ResultTab] = {}
        self.page_is_chosen = False
        layout = column(self.pages)
        layout.setContentsMargins(0, 4, 0, 0)
        self.setLayout(layout)

    @property
    def page(self) -> ResultTab:
        kind = self.kinds[self.pages.stack.currentIndex()]
        if kind not in self._built:
            page = self._built[kind] = kind(self.document, self.analyser)
            page.settings_changed.connect(self.settings_changed)
            page.noticed.connect(self.noticed)
            self._places[kind].addWidget(page)
        return self._built[kind]

    def refresh(self) -> None:
        self.page.refresh()

    def _switch(self) -> None:
        self.page_is_chosen = True
        self.groups = self.page.groups
        self.groups_changed.emit()
