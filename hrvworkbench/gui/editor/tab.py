"""The ECG & beats tab, which only wires its parts together."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QLayout, QSizePolicy, QWidget

from hrvworkbench.analysis.trust.ranges import RANGED
from hrvworkbench.gui.analyser import Analyser
from hrvworkbench.gui.document import Document
from hrvworkbench.gui.editor.commands import EditCommands
from hrvworkbench.gui.editor.pointer import Mode, Pointer
from hrvworkbench.gui.editor.queue_panel import beat_words
from hrvworkbench.gui.editor.review_panel import ReviewPanel
from hrvworkbench.gui.editor.toolbars import CommandBar, ModeBar
from hrvworkbench.gui.editor.views import BeatViews
from hrvworkbench.gui.tabs.base import Tab, Veil
from hrvworkbench.gui.widgets.basics import (
    STRETCH,
    Chooser,
    ElidedLabel,
    action,
    button,
    column,
    holder,
    label,
    row,
    scrolled,
)
from hrvworkbench.gui.widgets.measures import MeasureTable, ValueColumn
from hrvworkbench.model.catalogue import MEASURES
from hrvworkbench.model.clock import format_duration, format_time

_LIVE_MEASURES = ("average_hr_bpm", "sdnn_ms", "rmssd_ms")


class EditorTab(Tab):
    title = "ECG & beats"
    groups = ("time",)
    reviews = True

    def __init__(self, document: Document, analyser: Analyser) -> None:
        super().__init__(document, analyser)
        self.has_beats = document.recording.ecg is not None or document.recording.beats is not None
        if not self.has_beats:
            reason = label(
                "This file holds averaged heart rate, so there are no beats to show.", "muted"
            )
            self.setLayout(row(STRETCH, reason, STRETCH))
            return
        self.views = BeatViews(document)
        self.commands = EditCommands(document, self.views)
        self.review = ReviewPanel(analyser, self.views, self.commands, self._further_pages())
        self.queue, self.pages = self.review.queue, self.review.pages
        self.views.lower_row.addWidget(self.review.card)
        self.modes = ModeBar(document, self.views, Pointer(self.views, self.commands))
        self.command_bar = CommandBar(self.views, self.commands, self.queue)
        self.selected = ElidedLabel(role="heading")
        self.views.intervals.header.insertWidget(2, self.selected)
        self.results = MeasureTable(explains=False)
        self.results.grid.horizontalHeader().hide()
        self.results.grid.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        row_count = len(_LIVE_MEASURES) + len(RANGED.keys() & _LIVE_MEASURES)
        self.results.setFixedHeight(
            row_count * self.results.grid.verticalHeader().defaultSectionSize() + 4
        )
        self.veil = Veil(self.results, analyser)

        side = holder(column(self.review, self.results))
        side.setFixedWidth(self.fontMetrics().horizontalAdvance("n" * 42))
        # Wrapped text would otherwise ask for every part's full height, and the tab would scroll.
        side.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Ignored)
        self.views.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        layout = column(self.modes, self.command_bar, spacing=2)
        layout.addLayout(row(self.views, side), 1)
        layout.setContentsMargins(0, 4, 0, 0)
        self.setLayout(layout)
        self.addActions([*self._keys(), *self.review.commands])
        for plot in self.views.plots:
            plot.insertActions(plot.actions()[0], self.command_bar.actions())
        self.commands.refused.connect(self.noticed)
        self.review.refused.connect(self.noticed)
        self.views.selection_changed.connect(self._describe_selection)
        document.place_changed.connect(self.views.keep_in_view)

    def refresh(self) -> None:
        if not self.has_beats:
            return
        result, stretch = self.analyser.result_with(self.groups), self.analyser.stretch
        self.veil.set_state(result is None, self.analyser.busy)
        if stretch is not None and stretch.cleaned is not None:
            self.views.intervals.show_flags(stretch.cleaned)
            self._describe_selection()
            if (lead := stretch.recording.ecg) is not None:  # It follows the preset's species.
                self.leads.setCurrentText(lead.name)
            self.review.show_queue()
            kept = stretch.recording.reviewed_beats(stretch.settings)
            self.origin.setVisible(kept is not None)
        if result is not None:
            measures = [replace(MEASURES[key], section="") for key in _LIVE_MEASURES]
            self.results.show_measures(measures, [ValueColumn("Value", result)])

    def go_to(self, start_s: float, end_s: float) -> None:
        if self.has_beats and end_s > start_s:
            self.views.show_span(start_s, end_s - start_s)
        elif self.has_beats:
            self.views.go_to(start_s)

    def shut_down(self) -> None:
        if self.has_beats:
            self.commands.worker.close()
            if self.views.ecg is not None:
                self.views.ecg.worker.close()

    def _further_pages(self) -> dict[str, QWidget]:
        recording = self.document.recording
        kept = label("The beats and labels are those that were saved with the review.", wrap=True)
        again = button("Detect again", self.detect_again, tooltip="Your edits are kept.")
        self.origin = holder(column(kept, again))
        parts: list[QWidget | QLayout] = [self.origin]
        if recording.ecg is not None:
            self.leads = Chooser("Lead")
            self.leads.addItems([lead.name for lead in recording.leads])
            self.leads.setCurrentText(recording.ecg.name)
            self.leads.activated.connect(self._choose_lead)
            options = self.options_form(["beats"])
            options.fields["beats.source"].setEnabled(recording.beats is not None)
            parts += [row(label("Lead", "heading"), self.leads), options]
        elif recording.review.beats is None:
            return {}
        return {"Detection": scrolled(holder(column(*parts, STRETCH)))}

    def detect_again(self) -> None:
        self.document.apply("detect all beats again", beats=None)

    def _choose_lead(self, index: int) -> None:
        self.document.set_lead(self.document.recording.leads[index])

    def _keys(self) -> list[QAction]:
        views = self.views
        bindings: dict[str, Callable[[], object]] = {
            "Left": partial(views.step, -1),
            "Right": partial(views.step, 1),
            "Shift+Left": partial(views.step, -1, True),
            "Shift+Right": partial(views.step, 1, True),
            "Ctrl+Left": partial(self.commands.nudge, -1),
            "Ctrl+Right": partial(self.commands.nudge, 1),
            "PgUp": partial(views.turn_page, -1),
            "PgDown": partial(views.turn_page, 1),
            "Home": partial(views.turn_page, -1e9),
            "End": partial(views.turn_page, 1e9),
            "0": views.main.show_all,
            "Esc": self._escape,
        }
        return [action(self, key, slot, [key]) for key, slot in bindings.items()]

    def _escape(self) -> None:
        self.modes.set_mode(Mode.SELECT)
        self.views.choose_group(None)
        self.views.select(None)

    def _describe_selection(self) -> None:
        chosen, beats, stretch = self.views.selection, self.views.beats, self.analyser.stretch
        index = chosen.beats(beats).tolist() if chosen and chosen.members_s is None else []
        words = ""
        if chosen is not None and chosen.members_s is not None:
            words = f"Selected: {len(chosen.members_s):,} beats"
        elif chosen is not None and chosen.is_stretch:
            words = f"Selected: {format_duration(chosen.span.duration_s)}, {len(index)} beats"
        elif index and stretch and stretch.cleaned:
            interval = f", {beats.intervals_ms[index[0] - 1]:.0f} ms" if index[0] else ""
            time = format_time(beats.times_s[index[0]], stretch.start, 1)
            words = f"Selected: {time}{interval}, {beat_words(stretch.cleaned, index[0])}"
        self.selected.setText(words)
