"""The ECG above its tachogram, linked, with the selection that both show."""

from typing import Any, Literal

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from hrvworkbench.gui.document import Document
from hrvworkbench.gui.editor.ecg_plot import EcgPlot
from hrvworkbench.gui.editor.interval_plot import IntervalPlot
from hrvworkbench.gui.editor.selection import Selection
from hrvworkbench.gui.widgets.basics import column, row
from hrvworkbench.model.arrays import Floats, true_runs
from hrvworkbench.model.beats import Beats
from hrvworkbench.model.spans import Span, Spans

_CONTEXT = 8  # The tachogram shows this many times as much as the ECG.
_BEATS_IN_VIEW, _INTERVALS_IN_VIEW = 12, 110


class BeatViews(QWidget):
    """`main` is the ECG if there is one, and otherwise the tachogram, alone."""

    selection_changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, recording = document, document.recording
        self.whole = recording.span
        self.selection: Selection | None = None
        self.group_s: Floats | None = None  # The beats of the family or run last chosen.
        self.intervals = IntervalPlot(recording)
        self.ecg = None if recording.ecg is None else EcgPlot(recording)
        self.main = self.ecg or self.intervals
        self.plots: list[EcgPlot | IntervalPlot] = [*filter(None, [self.ecg]), self.intervals]
        self._compares = self._is_linking = self._has_beats = False
        layout = column(spacing=4)
        self.lower_row = row(spacing=4)
        self.lower_row.addWidget(self.intervals, 1)
        if self.ecg is not None:
            layout.addWidget(self.ecg, 2)
        layout.addLayout(self.lower_row, 1)
        self.setLayout(layout)
        if self.ecg is not None:
            self.ecg.view.sigXRangeChanged.connect(self._link)
            self.intervals.view.sigXRangeChanged.connect(self._link)
        self.show_span(recording.span.start_s, self._working_width_s())
        document.beats_changed.connect(self.show_beats)
        document.changed.connect(self._follow_document)
        document.lead_changed.connect(self._follow_document)
        self._follow_document()
        self.show_beats()

    @property
    def beats(self) -> Beats:
        editor = self._document.editor
        return Beats.unlabelled([]) if editor is None else editor.beats

    def compare(self, shown: bool) -> None:
        self._compares = shown
        self.show_beats()

    def show_beats(self) -> None:
        editor = self._document.editor
        if editor is None:
            return
        for plot in self.plots:
            plot.show_beats(editor.beats, editor.original if self._compares else None)
        if not self._has_beats:
            self._has_beats = True
            start_s, width_s = self.main.span.start_s, self._working_width_s()
            if start_s <= self.whole.start_s:
                start_s = _first_readable_s(editor.beats, self._document.recording.gaps)
            self.show_span(start_s, width_s)
        if self.selection and self.selection.members_s is not None:
            self.select(self.selection)
        elif self.selection and not self.selection.is_stretch:
            self.select_beat(self.selection.span.start_s)

    def select(self, selection: Selection | None) -> None:
        self.selection = selection
        for plot in self.plots:
            plot.select(selection)
            plot.show_members(self.group_s)
        self.selection_changed.emit()

    def select_beat(self, time_s: float) -> None:
        self.select(Selection.beat_near(self.beats, time_s))

    def go_to(self, time_s: float) -> None:
        """Centre on a beat and select it, zooming in if single beats cannot be told apart."""
        self.select_beat(time_s)
        self._centre_on(time_s)

    def _centre_on(self, time_s: float) -> None:
        width_s, working_s = self.main.span.duration_s, self._working_width_s()
        width_s = working_s if width_s > 4 * working_s else width_s
        self.show_span(time_s - width_s / 2, width_s)

    def choose_group(self, times_s: Floats | None, shown_s: float | None = None) -> None:
        """Select these beats together, with one of them in view."""
        self.group_s = times_s
        if times_s is None:
            chosen = self.selection
            self.select(None if chosen and chosen.members_s is not None else chosen)
            return
        shown_s = float(times_s[0]) if shown_s is None else shown_s
        self._centre_on(shown_s)
        self.select(Selection(Span(shown_s, shown_s), times_s))

    def step_among(self, times_s: Floats, onward: int) -> None:
        """Select the next or previous of these beats alone. After the last comes the first."""
        chosen = self.selection
        now_s = chosen.span.start_s if chosen else float(np.mean(self.main.span))
        side: Literal["left", "right"] = (
            "left" if onward < 0 or (chosen and chosen.members_s is not None) else "right"
        )
        self.go_to(times_s[(np.searchsorted(times_s, now_s, side) - (onward < 0)) % len(times_s)])

    def keep_in_view(self, time_s: float) -> None:
        span = self.main.span
        if abs(time_s - np.mean(span)) > 0.46 * span.duration_s:
            self.show_span(time_s - span.duration_s / 2, span.duration_s)

    def show_span(self, start_s: float, width_s: float) -> None:
        self.main.view.setXRange(*self._fitted(start_s, width_s), padding=0)

    def zoom(self, factor: float) -> None:
        span = self.main.span
        chosen_s = float(np.mean(self.selection.span)) if self.selection else np.nan
        centre_s = chosen_s if span.start_s <= chosen_s <= span.end_s else float(np.mean(span))
        self.show_span(centre_s - factor * span.duration_s / 2, factor * span.duration_s)

    def turn_page(self, pages: float) -> None:
        span = self.main.span
        self.show_span(span.start_s + 0.9 * pages * span.duration_s, span.duration_s)

    def step(self, beats_onward: int, extends: bool = False) -> None:
        """Select the next or previous beat, or widen the selection to it."""
        times_s = self.beats.times_s
        if self.selection is None or not len(times_s):
            self.select_beat(float(np.mean(self.main.span)))
            return
        span = self.selection.span
        edge_s = span.end_s if beats_onward > 0 else span.start_s
        index = (
            np.searchsorted(times_s, edge_s, "right")
            if beats_onward > 0
            else np.searchsorted(times_s, edge_s) - 1
        )
        time_s = float(times_s.take(index, mode="clip"))
        self.select(
            Selection(
                Span(min(span.start_s, time_s), max(span.end_s, time_s))
                if extends
                else Span(time_s, time_s)
            )
        )
        self.keep_in_view(time_s)

    def _working_width_s(self) -> float:
        editor = self._document.editor
        typical_s = (editor.original.median_interval_ms if editor else 0) / 1000 or 0.85
        return min(typical_s, 1.2) * (_INTERVALS_IN_VIEW if self.ecg is None else _BEATS_IN_VIEW)

    def _fitted(self, start_s: float, width_s: float) -> Span:
        whole = self.whole
        width_s = min(width_s, whole.duration_s)
        start_s = min(max(start_s, whole.start_s), whole.end_s - width_s)
        return Span(start_s, start_s + width_s)

    def _link(self, view: Any) -> None:
        if self._is_linking:
            return
        self._is_linking = True
        leader, follower = self.plots if view is self.main.view else self.plots[::-1]
        span = leader.span
        if follower is self.intervals:
            width_s = max(_CONTEXT * span.duration_s, 2 * self._working_width_s())
        else:
            width_s = min(span.duration_s / _CONTEXT, follower.span.duration_s)
        follower.view.setXRange(*self._fitted(np.mean(span) - width_s / 2, width_s), padding=0)
        self.intervals.show_window(self.main.span)
        self._is_linking = False

    def _follow_document(self) -> None:
        recording = self._document.recording
        for plot in self.plots:
            plot.set_clock(recording.clock_start)
        if self.ecg and recording.ecg and recording.ecg is not self.ecg.source.ecg:
            self.ecg.set_lead(recording.ecg)


def _first_readable_s(beats: Beats, gaps: Spans) -> float:
    """Just before the first screenful of beats without noise; many recordings begin with some."""
    times_s = beats.times_s
    clear = ~(beats.noise | gaps).overlaps(times_s[:-1], times_s[1:])
    starts, stops = true_runs(clear)
    if not len(starts):
        return 0.0
    first = starts[np.argmax(np.minimum(stops - starts, _BEATS_IN_VIEW))]
    return float(times_s[first] - (times_s[first + 1] - times_s[first]) / 2)
