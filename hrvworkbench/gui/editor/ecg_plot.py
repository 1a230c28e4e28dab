"""The ECG on paper, with a marker on each beat."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF

from hrvworkbench.figures.figure import TIME, limits
from hrvworkbench.gui.editor.beat_plot import BeatPlot
from hrvworkbench.gui.editor.ecg_source import EcgSource, Level, build_pyramid
from hrvworkbench.gui.editor.other_leads import OtherLead, stacked
from hrvworkbench.gui.editor.selection import Selection
from hrvworkbench.gui.plots.items import Captions, Marks, Shading, Trace
from hrvworkbench.gui.plots.paper import IntervalFigures, Paper
from hrvworkbench.gui.tasks import Worker
from hrvworkbench.gui.theme import translucent
from hrvworkbench.gui.widgets.basics import Chooser
from hrvworkbench.model.arrays import Floats
from hrvworkbench.model.beats import Beats, Label
from hrvworkbench.model.progress import Progress
from hrvworkbench.model.recording import Recording
from hrvworkbench.model.signals import Signal
from hrvworkbench.pipeline.periods import event_periods

# In a wider view markers leave the trace, and only abnormal ones are shown, along the top.
_MOST_ON_TRACE, _MOST_SAMPLES_ON_TRACE = 250, 200_000
_TOP = 1e30
_MOST_LEADS = 3
_GRIP_PIXELS = 12


class EcgPlot(BeatPlot):
    def __init__(self, recording: Recording) -> None:
        super().__init__("ECG", "ECG", recording.span)
        assert recording.ecg is not None
        self.source = EcgSource(recording.ecg)
        self.worker = Worker(self)
        self.worker.yielded.connect(self._take_pyramid)
        self._beats = Beats.unlabelled([])
        self._abnormal_s: dict[Label, Floats] = {}
        self._original_s: Floats = np.empty(0)
        if not recording.pulse:
            self.add(Paper(self.colours.paper, recording.ecg.unit == "mV"))
        self.curve = self.add(Trace(self.source.segments, self.colours.text))
        self.figures = self.add(IntervalFigures(self.colours.muted))
        notes = [
            (period.span, f"▏{period.name}")
            for period in event_periods(recording.markers, recording.span.end_s)
        ]
        self.add(Captions(notes, self.colours.accent, at_foot=True))
        self.borrowed = self.add(Shading(translucent(self.colours.sky, 0.18)))
        self._explains_borrowed = False
        self.original = self.add(Marks("o", self.colours.grey, 13, hollow=True))
        self.original.held_in_view = True
        self._leads, self.others = recording.leads, list[OtherLead]()
        self.lead_count = Chooser("Leads shown")
        counts = range(1, min(len(self._leads), _MOST_LEADS) + 1)
        self.lead_count.addItems([f"{count} lead{'s' * (count > 1)}" for count in counts])
        self.lead_count.setCurrentIndex(min(len(counts), 2) - 1)
        self.lead_count.activated.connect(self._show_other_leads)
        self.header.addWidget(self.lead_count)
        self.lead_count.setVisible(len(counts) > 1)
        self.explain_labels()
        self.view.sigXRangeChanged.connect(self._follow_view)
        self.set_lead(recording.ecg)

    def set_lead(self, ecg: Signal) -> None:
        self.source = EcgSource(ecg)
        self.title.setText(ecg.name)
        self.set_axis_titles(TIME, ecg.axis_title)
        self.worker.start(partial(_pyramid_job, ecg))
        self.curve.set_source(self.source.segments)
        self._show_other_leads()

    def _show_other_leads(self) -> None:
        for other in self.others:
            self.canvas.remove(other)
        leads = [lead for lead in self._leads if lead is not self.source.ecg]
        shown = leads[: max(self.lead_count.currentIndex(), 0)]
        self.others = [self.add(OtherLead(lead, self.colours.muted)) for lead in shown]
        self._follow_view()

    def show_beats(self, beats: Beats, original: Beats | None) -> None:
        self._beats = self.figures.beats = beats
        self._abnormal_s = {kind: beats.times_s[beats.labels == kind] for kind in Label if kind}
        self._original_s = np.empty(0) if original is None else original.times_s
        self.noise.set_spans(beats.noise)
        self.borrowed.set_spans(beats.signs.borrowed)
        if len(beats.signs.borrowed) and not self._explains_borrowed:
            self._explains_borrowed = True
            self.explain("from another lead", self.colours.sky, "■")
        self._place_markers()

    def select(self, selection: Selection | None) -> None:
        height = self.source.values_at(np.array([selection.span.start_s]))[0] if selection else 0
        self.show_selection(selection, height)

    def grips_marker(self, point: QPointF) -> bool:
        """Whether the pointer is on a beat's marker. Elsewhere a drag pans."""
        width_s, height = self.view.viewPixelSize()
        for marks in self.marks.values():
            heights = (
                marks.y.clip(*self.view.viewRange()[1])
                if len(marks.x) <= _MOST_ON_TRACE
                else np.inf
            )
            if np.any(
                np.hypot((marks.x - point.x()) / width_s, (heights - point.y()) / height)
                <= _GRIP_PIXELS
            ):
                return len(self._beats.within(self.span)) <= _MOST_ON_TRACE
        return False

    def _take_pyramid(self, pyramid: list[Level]) -> None:
        self.source.pyramid = pyramid
        self.curve.set_source(self.source.segments)
        self._follow_view()

    def _follow_view(self) -> None:
        heights = self.source.segments(self.span, 200)[:, 1::2]
        if len(heights):
            wide = self.span.duration_s > 60
            low, high = np.percentile(heights, (2, 98)) if wide else limits(heights)
            low, high = stacked(self.others, self.span, self.source.ecg, (low, high))
            self.fit_height(low, high, headroom=0.3 if wide else 0.16)
        self._place_markers()

    def _place_markers(self) -> None:
        span = self.span
        inside = self._beats.within(span)
        if (
            len(inside) > _MOST_ON_TRACE
            or span.duration_s * self.source.ecg.rate_hz > _MOST_SAMPLES_ON_TRACE
        ):
            self.original.set_points(np.empty(0), np.empty(0))
            for kind, marks in self.marks.items():
                times_s = self._abnormal_s.get(kind, np.empty(0))
                marks.set_points(times_s, np.broadcast_to(_TOP, len(times_s)))
            return
        part = slice(inside.start, inside.stop)
        times_s, labels = self._beats.times_s[part], self._beats.labels[part]
        heights = np.nan_to_num(self.source.values_at(times_s))
        for kind, marks in self.marks.items():
            marks.set_points(times_s[labels == kind], heights[labels == kind])
        original_s = self._original_s[slice(*np.searchsorted(self._original_s, span))]
        self.original.set_points(original_s, self.source.values_at(original_s))


def _pyramid_job(ecg: Signal, progress: Progress) -> Iterator[list[Level]]:
    yield build_pyramid(ecg, progress)
