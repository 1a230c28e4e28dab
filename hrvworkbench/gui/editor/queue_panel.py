"""The review list: beats, runs and families, those that matter most first."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtWidgets import QHeaderView, QSizePolicy, QWidget

from hrvworkbench.analysis.review.queue import NEGLIGIBLE_SHARE, Item, ReviewQueue
from hrvworkbench.gui.editor.commands import EditCommands
from hrvworkbench.gui.editor.views import BeatViews
from hrvworkbench.gui.widgets.basics import button, column, label, set_role
from hrvworkbench.gui.widgets.grid import Grid, GridCell
from hrvworkbench.model.beats import Label
from hrvworkbench.model.clock import format_time
from hrvworkbench.model.editing import Decision
from hrvworkbench.model.notices import counted
from hrvworkbench.preprocessing.cleaning import Cleaned
from hrvworkbench.preprocessing.flags import UNMEASURED, Flag
from hrvworkbench.preprocessing.stretch import Stretch

_MEANINGS = {
    Decision.NORMAL: "Labelling as normal",
    Decision.VENTRICULAR: "Labelling as ventricular",
    Decision.SUPRAVENTRICULAR: "Labelling as supraventricular",
    Decision.EXCLUDE: "Excluding",
    Decision.SPLIT: "Splitting",
    Decision.MERGE: "Merging",
    Decision.ACCEPT: "Accepting",
}
_SHORT_WORDS = {"supraventricular": "supravent.", "too long or short": "odd length"}


def beat_words(cleaned: Cleaned, index: int) -> str:
    """What a beat is taken for at present."""
    kind = Label(cleaned.beats.labels[index])
    flag = Flag(cleaned.flags[index - 1]) if index else Flag.GOOD
    if kind is not Label.NORMAL or flag is Flag.GOOD:
        return kind.word
    is_long = cleaned.beats.intervals_ms[index - 1] > 1000 * cleaned.settings.rhythm.pause_s
    return "after a pause" if is_long and flag not in UNMEASURED else flag.words


class QueuePanel(QWidget):
    def __init__(self, views: BeatViews, commands: EditCommands) -> None:
        super().__init__()
        self._views, self._commands = views, commands
        self._queue, self.items = ReviewQueue(), list[Item]()
        self._stretch: Stretch | None = None
        # After a key the list is ordered anew, and the reviewer is taken to its head.
        self._follows_head = False
        self.count = label("Finding beats…", "heading")
        self.outlook = label("", "muted", wrap=True)
        self.outlook.setFixedHeight(2 * self.fontMetrics().lineSpacing())
        self.accept_rest = button("Accept the rest", self._accept_rest, "primary")
        self.list = Grid()
        self.list.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Ignored)
        self.list.setSelectionMode(Grid.SelectionMode.SingleSelection)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.clicked.connect(self._choose)
        self.setLayout(column(self.count, self.outlook, self.accept_rest, self.list, spacing=2))
        self.count.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.accept_rest.hide()
        views.selection_changed.connect(self._highlight)

    def show_queue(self, queue: ReviewQueue, stretch: Stretch) -> None:
        if queue is self._queue:
            return
        self._queue, self.items, self._stretch = queue, list(queue.items), stretch
        self._show()
        if self._follows_head and self._row_of_selection() is None:
            self._visit(0)
        self._follows_head = False

    def step(self, onward: int) -> None:
        row = self._row_of_selection()
        self._visit(min(onward, 0) if row is None else row + onward)

    def decide(self, command: Callable[[], None]) -> None:
        """Run a command. If it settles an item of the list, go on to the next one."""
        row, before = self._row_of_selection(), self._views.beats
        command()
        if row is None or self._views.beats is before or not self.isVisible():
            return
        # Taken off at once, so that quick keys need not wait for the analysis.
        del self.items[row]
        self._show()
        self._visit(row)
        self._follows_head = True

    def follow_head(self) -> None:
        self._follows_head = self.isVisible()

    def _accept_rest(self) -> None:
        if self.items:
            self._commands.accept_all(np.concatenate([item.times_s for item in self.items]))
            self._views.choose_group(None)

    def _visit(self, row: int) -> None:
        if not self.items:
            self._views.choose_group(None)
        elif len(times_s := self.items[row % len(self.items)].times_s) > 1:
            self._views.choose_group(times_s)
        else:
            self._views.choose_group(None)
            self._views.go_to(times_s[0])

    def _choose(self, index: QModelIndex) -> None:
        self._visit(index.row())

    def _row_of_selection(self) -> int | None:
        chosen = self._views.selection
        if chosen is None or chosen.is_stretch:
            return None
        times_s = [chosen.span.start_s] if chosen.members_s is None else chosen.members_s
        rows = (
            row
            for row, item in enumerate(self.items)
            if item.times_s[0] == times_s[0] and len(item.times_s) == len(times_s)
        )
        return next(rows, None)

    def _highlight(self) -> None:
        if (row := self._row_of_selection()) is None:
            self.list.clearSelection()
        else:
            self.list.selectRow(row)

    def _show(self) -> None:
        left, is_done = (
            sum(len(item.times_s) for item in self.items),
            self._queue.rest_is_negligible,
        )
        words = f"{counted(left, 'beat')} to review" if left else "Nothing to review"
        is_part = self._stretch is not None and self._stretch.span != self._views.whole
        self.count.setText(words + (" in this stretch" if is_part else ""))
        self.outlook.setText(
            f"The rest cannot move RMSSD or SDNN by {100 * NEGLIGIBLE_SHARE:.0f} %."
            if is_done
            else f"They could move RMSSD or SDNN by {100 * self._queue.reach_share:.0f} %. Press A "
            "to agree, or the key shown to differ."
        )
        set_role(self.outlook, "muted" if is_done else "caution")
        self.outlook.setVisible(bool(left))
        self.accept_rest.setVisible(bool(left) and is_done)
        self.list.fill(["Taken as", "Key", "RMSSD", "SDNN"], len(self.items), self._cell)
        self.list.horizontalHeader().setStretchLastSection(False)
        self.list.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self._highlight()

    def _cell(self, row: int, place: int) -> GridCell:
        if row >= len(self.items) or self._stretch is None:
            return GridCell()
        item, count = self.items[row], len(self.items[row].times_s)
        if place == 0:
            time, words = format_time(item.times_s[0], self._stretch.start), item.taken_as
            what = {"beat": time, "run": f"Run of {count:,}", "family": f"Family of {count:,}"}
            text = f"{what[item.kind]}, {_SHORT_WORDS.get(words, words)}"
            return GridCell(text, tooltip=f"{what[item.kind]}, taken as {words}; first at {time}.")
        key, name = item.decision.value, "SDNN" if place == 3 else "RMSSD"
        if place == 1:
            return GridCell(key, tooltip=_MEANINGS[item.decision])
        effect_ms = round(item.effects_ms[place - 2], 2) + 0.0
        about = "" if item.is_exact else "about "
        tooltip = f"{_MEANINGS[item.decision]} ({key}) moves {name} by {about}{effect_ms:+.2f} ms."
        text = f"{'' if item.is_exact else '≈ '}{effect_ms:+.1f}"
        return GridCell(text, effect_ms, tooltip, right=True, muted=not item.doubtful)
